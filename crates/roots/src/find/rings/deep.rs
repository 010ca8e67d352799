//! Rings in double-double, for where the polynomial's values lie far below its terms.
//!
//! That is so in the stop band of a filter, all around smooth coefficients, and beside a cluster.

use std::f64::consts::TAU;
use std::ops::Range;

use bigfloat_series::Bound;
use bigfloat_series::ladder::DOUBLE_BITS;
use cover::{Domain, Ring};
use fastevals::{Depth, Grid};
use kantorovich::Disk;
use rayon::prelude::*;

use super::survey::{Source, Survey, Visit, joined};
use crate::control::{Control, Stage};
use crate::find::{FEW, REACHABLE};
use crate::layout;
use crate::ledger::{Finding, Ledger, Place};
use crate::problem::Problem;

/// A direct sum is sure to shrink a disk this many times. A looser disk needs sums in double-double.
const DIRECT_GAIN: f64 = 16.0;
/// Costs for each term, in units of a direct sum's: of those, and of a ring.
const DOUBLE_COST: usize = 8;
const RING_COST: usize = 100;
/// In the same units: the cost of a ring's kernel, and for each degree that of preparing the coefficients.
const SET_UP: (usize, usize) = (400_000, 20);

/// A disk that lacks digits.
struct Loose {
    /// log2 of its modulus, and its angle as a share of a turn.
    radius: f64,
    share: f64,
    /// The terms that matter there, and what refining it would cost for each.
    terms: usize,
    cost: usize,
}

/// Visits the open places of the plane, and the cells of loose disks where that is cheaper than refining them.
pub(crate) fn double(problem: &Problem, ledger: &Ledger, control: &Control) -> Finding {
    let (table, goal) = (problem.table, problem.goal.max(Bound::from(REACHABLE)));
    let describe = |disk: &Disk| Loose {
        radius: disk.to_wide().log2_norm(),
        share: (disk.to_wide().mantissa().arg() / TAU).rem_euclid(1.0),
        terms: table.polygon().window(disk.to_wide().log2_norm(), 53.0).len(),
        cost: if disk.meets(goal * DIRECT_GAIN) { 1 } else { DOUBLE_COST },
    };
    let disks = ledger.census().disks().par_iter().with_min_len(4096);
    let mut loose: Vec<_> = disks.filter(|disk| !disk.meets(goal)).map(describe).collect();
    let is_worth = problem.is_search() || ledger.missing() > FEW;
    let is_planar = |place: &Place| place.domain() == Domain::Plane;
    let open = ledger.places().iter().filter(|_| ledger.proof().is_none());
    let (planar, mut left): (Vec<_>, Vec<_>) = open.cloned().partition(is_planar);
    let pays = |loose: &[Loose]| {
        let ring = RING_COST * loose.first().map_or(0, |disk| disk.terms)
            + SET_UP.0
            + SET_UP.1 * table.degree();
        loose.iter().map(|disk| (disk.cost * disk.terms) as u64).sum::<u64>() > ring as u64
    };
    if ((planar.is_empty() || !is_worth) && !pays(&loose)) || control.ceiling < DOUBLE_BITS {
        return Finding::default();
    }
    loose.par_sort_unstable_by(|a, b| a.radius.total_cmp(&b.radius));
    let ends = planar.iter().flat_map(|place| [place.ring.radii().start, place.ring.radii().end]);
    let ends = ends.chain(loose.first().into_iter().chain(loose.last()).map(|disk| disk.radius));
    let radii = ends.clone().fold(f64::INFINITY, f64::min)..ends.fold(f64::NEG_INFINITY, f64::max);
    let (is_whole, rings) = control.timed(Stage::Cover, || {
        layout::fitted(table.polygon(), radii, &Depth::Double, Domain::Plane)
    });
    if !is_whole {
        return Finding::default();
    }

    let mut visits = Vec::new();
    for ring in &rings {
        let Range { start, end } = ring.radii();
        let meets =
            |place: &&Place| place.ring.radii().start < end && start < place.ring.radii().end;
        let open = planar.iter().filter(meets).flat_map(|place| place.arcs.iter().cloned());
        let open: Vec<_> = open.filter(|_| is_wanted(problem, ring)).collect();
        let loose = &loose[loose.partition_point(|disk| disk.radius < start)..];
        let loose = &loose[..loose.partition_point(|disk| disk.radius <= end)];
        let grid = ((is_worth && !open.is_empty()) || pays(loose))
            .then(|| Grid::new(table, ring, Depth::Double));
        let Some(grid) = grid.flatten() else {
            left.extend(
                (!open.is_empty()).then(|| Place { ring: ring.clone(), arcs: joined(open, 0.0) }),
            );
            continue;
        };
        let arcs = joined(
            open.into_iter().chain(loose.iter().map(|disk| disk.share..disk.share)).collect(),
            8.0 / ring.cells() as f64,
        );
        let mirrors =
            arcs.iter().filter(|_| table.is_real()).map(|arc| 1.0 - arc.end..1.0 - arc.start);
        let comb = grid.comb(table, &arcs.iter().cloned().chain(mirrors).collect::<Vec<_>>());
        visits.push(Visit { table, ring, comb, source: Source::Grid(grid) });
    }
    // A grid's two buffers hold double-doubles, and the coefficients get their low parts.
    let length =
        |visit: &Visit| if let Source::Grid(grid) = &visit.source { grid.length() } else { 0 };
    let longest = visits.iter().map(length).max().unwrap_or(0);
    let needed = longest * if table.is_real() { 32 } else { 64 } + 16 * table.degree();
    if visits.is_empty() || !control.may_take(needed as u64) {
        return Finding::default();
    }
    control.allow(DOUBLE_BITS);
    let mut finding = Survey::new(problem, control).run(visits);
    if ledger.proof().is_some() {
        return Finding { disks: finding.disks, ..Finding::default() };
    }
    // The hints of the rings that were not visited still hold.
    let is_left = |t: f64| left.iter().any(|place| place.ring.radii().contains(&t));
    let kept = ledger.hints().iter().filter(|hint| is_left(hint.point.log2_norm()));
    finding.hints.get_or_insert_default().extend(kept);
    finding.open.get_or_insert_default().extend(left);
    finding
}

/// Whether a ring meets the moduli of an area.
fn is_wanted(problem: &Problem, ring: &Ring) -> bool {
    let Range { start, end } = ring.radii();
    !problem.is_search()
        || problem.areas.iter().any(|area| area.radii.start <= end && start <= area.radii.end)
}
