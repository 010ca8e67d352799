//! A grid's length, Gaussian and kernel as numbers, and the bounds that follow from them alone.

use std::f64::consts::{LOG2_E, TAU};
use std::ops::Range;

use bigfloat_series::Bound;

use crate::UP;

/// The rows of the matrix are stored in bands of this many.
pub(super) const BAND: usize = 6;

/// The most inputs that a kernel may have.
pub(super) const INPUTS: usize = 160;

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub window: Range<usize>,
    pub length: usize,
    /// e^(v/2), exactly. It defines v and σ, which are good to 4u and 10u.
    pub kappa: f64,
    pub variance: f64,
    pub sigma: f64,
    /// The samples on each side of a cell's own, and the Taylor coefficients.
    pub width: usize,
    pub terms: usize,
}

/// At least eˣ, for an x that is good to 2⁻³⁰.
pub(super) fn exp_above(x: f64) -> f64 {
    Bound::exp2(x * LOG2_E).to_f64() * UP
}

/// `height`·e^(−j²/2σ) from j = 0 on, for σ ≥ 2. Each adds at most 6j²·u to the error of the first.
pub(super) fn gaussian(sigma: f64, height: f64) -> impl Iterator<Item = f64> {
    // e^(−1/2σ) by its series, to 4u with the error of σ. The seventeenth term is below 2⁻⁸⁰.
    let eta = (1..=16).rev().fold(1.0, |tail, n| 1.0 - tail / (2.0 * sigma * f64::from(n)));
    let next = move |&(height, fall): &(f64, f64)| Some((height * fall, fall * (eta * eta)));
    std::iter::successors(Some((height, eta)), next).map(|(height, _)| height)
}

/// In steps h, the most that θ moves for |w| ≤ `radius`.
pub(super) fn reach(plan: &Plan, spread: f64, radius: f64) -> f64 {
    -(-spread * radius).ln_1p() * plan.length as f64 / TAU * UP
}

/// With θ = (x + iy)·h and x² + y² ≤ Y², |Kⱼ| = C·e^((y² − (x − j)²)/2σ) ≤ C·e^(Y²/2σ)·ωⱼ. Cauchy's estimate
/// on |w| = R then bounds the coefficients from P on.
pub(super) fn truncation(plan: &Plan, spread: f64) -> f64 {
    let on_circle = |radius: f64| {
        let log = reach(plan, spread, radius).powi(2) / (2.0 * plan.sigma)
            - plan.terms as f64 * radius.log2() / LOG2_E;
        exp_above(log) / (1.0 - 1.0 / radius)
    };
    let radii =
        [1.3, 1.6, 2.0, 2.5, 3.2, 4.0, 5.0, 7.0].into_iter().filter(|radius| radius * spread < 0.9);
    radii.map(on_circle).fold(f64::INFINITY, f64::min) / (TAU * plan.sigma).sqrt() * UP
}
