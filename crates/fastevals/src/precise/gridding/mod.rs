//! The polynomial near many points of a ring, at any precision, by Gaussian gridding in limbs.
//!
//! On the circle z = r·e^(iθ), let f(θ) = Σ tₛ·e^(isθ) be p(z)/z^pivot. Take a length L, h = 2π/L and v = σh². One
//! transform gives the [samples](samples) uⱼ = Σ tₛ·e^(s²v/2)·e^(isθⱼ) at θⱼ = (j + 1/2)·h. For any complex
//! θ = θₙ + δh, Poisson's formula gives
//!
//! ```text
//! Σⱼ uₙ₊ⱼ·e^(−j²/2σ)·Eʲ = √(2πσ)·e^(δ²/2σ)·(f(θ) + aliases),   E = e^(δ/σ).
//! ```
//!
//! So near each point, p is a short [local](local) sum, times a factor that is never zero. Its moments give a
//! [jet](jets) at full precision, or a [series](series) in floats. A value takes about as many products as it has bits,
//! whatever the degree.

mod chart;
mod constants;
mod factor;
mod jets;
mod local;
mod plan;
mod samples;
mod series;
#[cfg(test)]
mod tests;
mod weigh;

use std::ops::Range;

use bigfloat_series::{Ball, Jet, Point};
use factor::Factors;
use local::Local;
use numeric_runtime::share;
use plan::Plan;

use crate::{Stop, Table};
pub use jets::BENT_BITS;
pub use series::{LocalSeries, View};

/// Rings of more bytes than this take their turns, since each has work for all the threads.
const LARGE: u64 = 1 << 23;
/// One task takes so many points.
const RUN: usize = 256;

/// Where the jets go.
#[derive(Clone, Copy)]
pub(super) struct Emit<'a> {
    /// Takes the index of a point, its jet F, and a ball around the factor p(z)/(z·F(0)).
    pub to: &'a (dyn Fn(usize, Jet, Ball) + Sync),
    /// If not, the factors are left unknown.
    pub has_factors: bool,
}

/// Emits the jets of those points for which a ring costs less than `alone` says that each would, at its log2 |z|.
/// `sorted` has that and the index of each point, from the smallest on.
pub(super) fn jets(
    table: &Table,
    (points, sorted): (&[Point], &[(f64, usize)]),
    bits: usize,
    alone: &dyn Fn(f64) -> f64,
    stop: Stop,
    emit: Emit,
) {
    let rings = plan::rings(table, sorted, bits, alone);
    let turns = if rings.is_empty() { Vec::new() } else { share::convert(points, turn) };
    let visit = |(plan, share): (Plan, Range<usize>)| {
        // Neighbours share most of their samples.
        let mut order: Vec<_> = sorted[share].iter().map(|&(_, index)| index).collect();
        order.sort_unstable_by_key(|&index| turns[index]);
        on_ring(table, plan, (points, &order), stop, emit)
    };
    let (large, small): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|(plan, _)| plan.bytes() > LARGE);
    share::map(small, visit);
    large.into_iter().for_each(|ring| _ = visit(ring));
}

/// A number that grows with the modulus of a point's angle.
fn turn(point: &Point) -> u32 {
    let z = point.to_wide().mantissa();
    ((1.0 - z.re / z.l1_norm()) * f64::from(u32::MAX / 2)) as u32
}

/// Emits the jets of the points with these indices.
fn on_ring(
    table: &Table,
    plan: Plan,
    (points, indices): (&[Point], &[usize]),
    stop: Stop,
    emit: Emit,
) -> Option<()> {
    let local = Local::new(table, plan, stop)?;
    let factors = if emit.has_factors { Some(Factors::new(&local)?) } else { None };
    share::map(indices.chunks(RUN), |run| {
        let lanes: Vec<_> = run.iter().map(|&index| &points[index]).collect();
        let pass_on = |i: usize, jet, factor| (emit.to)(run[i], jet, factor);
        (!stop()).then(|| local.jets(&lanes, factors.as_ref(), &pass_on))
    });
    Some(())
}
