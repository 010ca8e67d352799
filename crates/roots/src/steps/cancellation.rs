//! How many bits cancel where roots are missing. It tells beforehand whether rings at some precision can see them.

use std::f64::consts::TAU;

use bigfloat_series::{Complex64, Wide};
use fastevals::Table;
use fastevals::precise::magnitude;
use numeric_runtime::Sort;

use crate::control::Control;
use crate::costs::{self, Nanoseconds};
use crate::ledger::Place;

const PROBES: usize = 8;

/// Whether a step of this cost is worth a look first. It is not where recovery would cost far more, or the look
/// nearly as much.
pub(super) fn matters(cost: Nanoseconds, missing: usize, degree: usize) -> bool {
    cost > costs::TRIFLING_SHARE * costs::recovery(missing, degree)
        && cost > 2.0 * PROBES as f64 * costs::precise_value(degree)
}

/// The bits by which the values lie below the terms at most, on three quarters of these places. Beyond `bits`, it
/// says only that they are more.
pub(super) fn depth(table: &Table, places: &[Place], bits: usize, control: &Control) -> f64 {
    let total = places.iter().map(Place::cells).sum::<usize>();
    let polygon = table.polygon();
    let probe = |i: usize| {
        let mut skipped = (2 * i + 1) * total / (2 * PROBES);
        let place = places.iter().find(|place| {
            skipped.checked_sub(place.cells()).inspect(|&rest| skipped = rest).is_none()
        })?;
        // The golden ratio spreads the probes over the arcs, and along each.
        let along = (0.618 * (i + 1) as f64).fract() * place.arcs.len() as f64;
        let arc = place.arcs.get(along as usize)?;
        let t = place.radii.start.midpoint(place.radii.end);
        let share = arc.start + (arc.end - arc.start) * along.fract();
        let z = Wide::exp2(t) * Complex64::cis(TAU * share).into();
        let value = magnitude(table, z, bits, &|| control.stopped())?;
        Some(polygon.sum(0..usize::MAX, t, 0) - value.log2())
    };
    let mut depths: Vec<_> = (0..PROBES).filter_map(probe).collect();
    depths.order_by(f64::total_cmp);
    depths.get(PROBES * 3 / 4 - 1).copied().unwrap_or(0.0)
}
