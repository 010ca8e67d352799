//! Newton's last step and Kantorovich's test at a point of the positive axis, with a real polynomial in each lane.

use bigfloat_series::{Double, ROUNDOFF};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Real, dispatch, fused, two_sum};

use crate::{DOWN, Enclosure, FineEnclosure, TINY, UP};

const MAX_STEPS: usize = 4;

/// Sixteen proofs: the two floats of each centre, its radius, which is infinite if it has failed, and its clearance.
pub(super) struct Proofs([[Real; 4]; 2]);

impl Proofs {
    #[inline(always)]
    pub fn get(&self, index: usize) -> FineEnclosure {
        let [high, low, radius, clearance] = &self.0[index / 8];
        let re = Double(high.0[index % 8], low.0[index % 8]);
        let lane = index % 8;
        FineEnclosure { re, im: Double::ZERO, radius: radius.0[lane], clearance: clearance.0[lane] }
    }
}

/// Proves a root near each of the first `count` points, to a relative radius of `goal` if a few steps reach that. `terms` has
/// the high parts, and any low parts and errors. The root is real, as the only one in a disk around the axis.
pub(super) fn prove(
    terms: [&[[Real; 2]]; 3],
    points: [Real; 2],
    count: usize,
    goal: f64,
) -> Proofs {
    // A centre should round to the float that is nearest to its root.
    let goal = (goal / 4.0).min(ROUNDOFF / 64.0);
    let mut found = [[Real::ZERO; 4]; 2];
    dispatch!(simd => for half in 0..count.div_ceil(8) {
        let mut x = points[half].load(simd);
        for steps in 1..=MAX_STEPS {
            let (step, [residual, slope, curvature, reach]) = step(simd, terms, half, x);
            let is_done = residual.simd_le(slope * x * goal) | step.abs().simd_le(x * (2.0 * ROUNDOFF));
            if steps < MAX_STEPS && !is_done.all_true() {
                x = is_done.select(x, x + step);
                continue;
            }
            let (high, low) = two_sum(x, step);
            let [centres, lows, radii, clearances] = &mut found[half];
            *centres = high.into();
            *lows = low.into();
            let [residual, slope, curvature, reach]: [Real; 4] = [residual.into(), slope.into(), curvature.into(), reach.into()];
            for l in 0..8 {
                (radii.0[l], clearances.0[l]) = Enclosure::radii(residual.0[l], slope.0[l], curvature.0[l], reach.0[l]);
            }
            break;
        }
    });
    Proofs(found)
}

/// Newton's step δ from x, and the residual, slope, curvature and reach of Kantorovich's test at exactly x + δ.
#[inline(always)]
pub(super) fn step<S: Simd>(
    simd: S,
    [high, low, errors]: [&[[Real; 2]]; 3],
    half: usize,
    x: f64x8<S>,
) -> (f64x8<S>, [f64x8<S>; 4]) {
    // There are n terms, M = Σ|aₖ|·tᵏ and E = Σ errorₖ·tᵏ, at a t above |x| + reach.
    let n = high.len() as f64;
    let zero = f64x8::splat(simd, 0.0);
    let reach = x * (0.25 / n);
    let t = (x.abs() + reach.abs()) * UP + TINY;
    let [mut value, mut lost, mut slope, mut majorant, mut doubt] = [zero; 5];
    for (k, high) in high.iter().enumerate().rev() {
        let low = low.get(k).unwrap_or(&[Real::ZERO; 2]);
        let a = high[half].load(simd);
        let product = value * x;
        let (sum, rounding) = two_sum(product, a);
        lost = lost.mul_add(x, fused(value, x, product) + rounding + low[half].load(simd));
        slope = slope.mul_add(x, value);
        value = sum;
        // This constant, times u², is above what a step can lose to underflow.
        majorant = majorant.mul_add(t, a.abs() + 1e-270);
    }
    for errors in errors.iter().rev() {
        doubt = doubt.mul_add(t, errors[half].load(simd));
    }
    // Each step loses 2u·M at most, and the low parts are u·M together. Adding all that up costs (2n + 2)·u of it, and the
    // coefficients have 64u²·M. The slope lacks what was lost, and has 2n·u of its own. A derivative of M or of E is at most
    // n/t times the one before.
    let second_order = ((2.0 * n + 2.0) * (2.0 * n + 2.0) + 64.0) * ROUNDOFF * ROUNDOFF;
    let value = value + lost;
    let rate = t.recip() * n;
    let value_error = majorant.mul_add(second_order, doubt);
    let slope_error = majorant.mul_add((4.0 * n + 2.0) * ROUNDOFF, doubt) * rate;
    let curvature = (majorant + doubt) * rate * rate * (0.5 * UP);
    // The last sum and the quotient leave u·|value| each. What is linear in the distance from x + δ is taken from the slope.
    let step = -value / slope;
    let moved = curvature.mul_add(step.abs(), slope_error) * step.abs();
    let residual = (value.abs().mul_add(2.0 * ROUNDOFF, value_error) + moved) * UP;
    let linear = (curvature * 2.0).mul_add(step.abs(), slope_error) * UP;
    (step, [residual, (slope.abs() * DOWN - linear) * DOWN, curvature, (reach - step.abs()) * DOWN])
}
