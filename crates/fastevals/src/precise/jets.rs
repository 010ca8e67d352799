//! Values and derivatives at many points, each by the cheapest method.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use bigfloat_series::{Jet, Point};
use numeric_runtime::share;

use super::gridding::Emit;
use super::{HARDWARE_BITS, direct, gridding, horner, taylor};
use crate::values::placing::by_modulus;
use crate::{Stop, Table};

/// With fewer points or terms than this, rings never pay.
const FEW: usize = 16;
/// Horner's rule in limbs costs no less for fewer bits than this, and the spare ones may save a second pass.
const LEAST_BITS: usize = 90;

/// A [`Jet`] at each point, in time quasi-linear in the degree and the number of points.
/// A point at zero gets `None`.
pub fn jets(table: &Table, points: &[Point], bits: usize, stop: Stop) -> Vec<Option<Jet>> {
    let jets = vec![OnceLock::new(); points.len()];
    for_each_jet(table, points, bits, stop, &|index, jet| _ = jets[index].set(jet));
    jets.into_iter().map(OnceLock::into_inner).collect()
}

/// As [`jets`], but each is passed on with the index of its point as soon as it is known, and none is kept.
pub fn for_each_jet(
    table: &Table,
    points: &[Point],
    bits: usize,
    stop: Stop,
    emit: &(dyn Fn(usize, Jet) + Sync),
) {
    let is_done: Vec<_> = points.iter().map(|_| AtomicBool::new(false)).collect();
    // Where so many points need a second look in `f64`, that is seldom enough for all.
    let of_rings = if bits <= HARDWARE_BITS { LEAST_BITS } else { bits };
    let emit_once = |index: usize, jet, _| {
        is_done[index].store(true, Ordering::Relaxed);
        emit(index, jet);
    };
    on_rings(table, points, [bits, of_rings], stop, Emit { has_factors: false, to: &emit_once });
    let left: Vec<_> =
        (0..points.len()).filter(|&index| !is_done[index].load(Ordering::Relaxed)).collect();
    // Threads that met the lack of these at once would each compute them.
    if left.iter().any(|&index| direct::is_double(table, points[index].to_wide().log2_norm(), bits))
    {
        table.low_parts(stop);
    }
    share::map(left, |index| {
        let z = (!stop()).then_some(&points[index])?;
        let quick = direct::jet(table, z, bits, stop);
        quick
            .or_else(|| taylor(table, z, 1, bits.max(LEAST_BITS), stop)?.into_jet())
            .map(|jet| emit(index, jet))
    });
}

/// Emits the jets of those points for which a ring at the second precision costs less than each by itself at the first.
pub(super) fn on_rings(
    table: &Table,
    points: &[Point],
    [bits, of_rings]: [usize; 2],
    stop: Stop,
    emit: Emit,
) {
    if points.len() >= FEW && table.degree() >= FEW {
        let sorted = by_modulus(points.len(), &|index| points[index].to_wide());
        let is_short = bits >= horner::LONG && has_short_coefficients(table, bits);
        let alone = |t: f64| cost_alone(table, t, bits, is_short);
        gridding::jets(table, (points, &sorted), of_rings, &alone, stop, emit);
    }
}

/// Whether a few coefficients are all exact in far fewer bits than these.
fn has_short_coefficients(table: &Table, bits: usize) -> bool {
    (0..=4).all(|i| table.ball(table.degree() * i / 4, bits).centre().precision() < bits / 8)
}

/// The nanoseconds for one point of modulus 2ᵗ by itself.
fn cost_alone(table: &Table, t: f64, bits: usize, is_short: bool) -> f64 {
    let terms = table.polygon().window(t, bits as f64).len() as f64;
    let limbs = (bits + 40) as f64 / 58.0;
    match bits {
        ..=HARDWARE_BITS => 0.8 * terms,
        _ if direct::is_double(table, t, bits) => 4.0 * terms,
        // Short coefficients leave few long products.
        _ if is_short => {
            (100.0 + 8.0 * limbs) * terms
                + 4.0 * limbs * limbs * (3.0 * terms.sqrt() + terms / 32.0)
        }
        _ => (20.0 + limbs * (10.5 + 1.5 * limbs)) * terms,
    }
}
