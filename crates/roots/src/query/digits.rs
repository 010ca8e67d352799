//! Bringing disks to the digits that were asked for.

use bigfloat_series::{Ball, Bound};
use fastevals::{Table, precise};
use kantorovich::Disk;

use crate::control::Shortfall;
use crate::costs::SMALL_DEGREE;
use crate::isolated::{Isolated, Ladder, Picked, Shrink, Wanted};
use crate::steps::origin;

/// A simple root of a small polynomial is brought to this relative radius, so that its floats are the nearest.
const LAST_BIT: f64 = 7.5e-16;
/// Above this degree, that is not done for a root whose condition number has more than so many bits.
const SPARED: (usize, f64) = (32, 30.0);

/// Whether a disk of this input has its digits. One of a bit stream may hold zero instead, if it is tiny.
pub(super) fn test(isolated: &Isolated, goal: Bound) -> impl Fn(&Disk) -> bool + Sync + use<> {
    let least = isolated.input().unit() * goal;
    let at_zero = isolated.may_end_at_zero().then(|| origin::widest(goal));
    let is_at_zero = move |disk: &Disk| {
        at_zero.is_some_and(|widest| disk.radius() <= widest) && disk.to_ball().holds(&Ball::ZERO)
    };
    move |disk| disk.meets(goal) || disk.radius() <= least || is_at_zero(disk)
}

/// Shrinks the wanted disks to their digits. The error is why any is left short.
pub(super) fn reach(isolated: &mut Isolated, goal: Bound, wanted: Wanted) -> Result<(), Shortfall> {
    let last_bit = Bound::from(LAST_BIT);
    if let Some((table, is_own)) = isolated.table()
        && table.degree() <= SMALL_DEGREE
        && goal > last_bit
    {
        let is_spared =
            |disk: &Disk| is_own && table.degree() > SPARED.0 && is_ill_conditioned(table, disk);
        let is_loose =
            |disk: &Disk| !disk.meets(last_bit) && disk.meets(0.5.into()) && !disk.is_cluster();
        let loose = isolated.pick(|disk| is_loose(disk) && wanted(disk) && !is_spared(disk));
        _ = isolated.tighten(&loose, last_bit);
    }
    let has_digits = test(isolated, goal);
    let is_short = |disk: &Disk| !has_digits(disk) && wanted(disk);
    if !isolated.has_any(is_short) {
        return Ok(());
    }
    refine(isolated, goal, |isolated| isolated.pick(is_short))
}

/// Shrinks the disks that are `short` of the goal, as a line of the trace.
pub(super) fn refine(
    isolated: &mut Isolated,
    goal: Bound,
    short: impl Fn(&Isolated) -> Picked,
) -> Result<(), Shortfall> {
    isolated.traced("refinement", |isolated| {
        isolated.shrink_until(Ladder::from(goal), |isolated, _| short(isolated))
    })
}

/// Whether floats show that Σ|aₖ||z|ᵏ is far above |z·p′(z)| at a simple root.
fn is_ill_conditioned(table: &Table, disk: &Disk) -> bool {
    let z = disk.to_wide();
    let t = disk.to_wide().log2_norm();
    let term = |k: usize| table.coefficient(k).log2_norm() + k as f64 * t;
    let is_flat =
        |[_, slope]: [Bound; 2]| term(table.polygon().peak(t)) - t - slope.log2() > SPARED.1;
    disk.multiplicity() == 1 && precise::magnitudes(table, z).is_some_and(is_flat)
}
