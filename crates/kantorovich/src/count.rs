//! Counting the roots in a disk: Pellet's test after Graeffe's root squaring, one disk in each lane.

use bigfloat_series::{Batch, ROUNDOFF};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, dispatch};

use crate::model::MAX_TERMS;
use crate::{DOWN, ModelError, TINY, UP};

/// Squarings widen a root-free annulus around the circle: this many cope with a width of 1/1000.
const MAX_SQUARINGS: usize = 13;

/// For each (index, radius), the exact number of roots with |w| < radius of the function that the
/// polynomial at this index models. There are then none on the circle.
///
/// `None` says that a root is too near the circle to tell.
///
/// ```
/// use kantorovich::{Batch, Complex64, ModelError, count_roots};
///
/// // (w − 1/4)(w − 3/4)
/// let batch = Batch::from_polynomials(&[[0.1875, -1.0, 1.0].map(Complex64::from)]);
/// assert_eq!(count_roots(&batch, ModelError::exact(), &[(0, 0.5), (0, 0.75), (0, 0.9)]), [Some(1), None, Some(2)]);
/// ```
///
/// # Panics
/// If an index is past the end of the batch.
pub fn count_roots(
    batch: &Batch,
    model_error: ModelError,
    circles: &[(usize, f64)],
) -> Vec<Option<usize>> {
    let mut counts = Vec::with_capacity(circles.len());
    dispatch!(simd => {
        let mut scratch = [Vec::new(), Vec::new()];
        for group in circles.chunks(8) {
            let lanes: [_; 8] = std::array::from_fn(|lane| group[lane.min(group.len() - 1)]);
            let found = count(simd, batch, model_error, lanes, &mut scratch);
            counts.extend(found.into_iter().take(group.len()));
        }
    });
    counts
}

#[inline(always)]
fn count<S: Simd>(
    simd: S,
    batch: &Batch,
    model_error: ModelError,
    circles: [(usize, f64); 8],
    [g, squared]: &mut [Vec<Lanes<f64x8<S>>>; 2],
) -> [Option<usize>; 8] {
    let indices = circles.map(|circle| circle.0);
    let radius = f64x8::load_array(simd, circles.map(|circle| circle.1));
    let zero = f64x8::splat(simd, 0.0);
    let mut power = f64x8::splat(simd, 1.0);
    g.clear();
    for n in 0..batch.terms().min(MAX_TERMS) {
        g.push(batch.gather(simd, n, &indices).scale(power));
        power *= radius;
    }
    let mut open = radius.simd_gt(0.0) & radius.simd_le(model_error.domain) & power.simd_gt(TINY);
    // Throughout, |f − g| ≤ error on the unit circle, and f has the roots that are to be counted.
    let mut error = model_error.error(simd, &indices, radius);
    error += norm(zero, g) * (model_error.relative + (g.len() + 1) as f64 * ROUNDOFF) + TINY;

    let mut counts = [None; 8];
    for _ in 0..if batch.terms() <= MAX_TERMS { MAX_SQUARINGS + 1 } else { 0 } {
        // Scale to a norm of at most 1, and move a negligible tail into the error.
        let unit = norm(zero, g).recip();
        for a in g.iter_mut() {
            *a = a.scale(unit);
        }
        error = error.mul_add(unit, ROUNDOFF) * UP;
        open &= error.simd_lt(0.5);
        let negligible = error * 0.125;
        while g.len() > 1 && (g[g.len() - 1].taxicab().simd_lt(negligible) | !open).all_true() {
            error = (error + g[g.len() - 1].taxicab()) * UP;
            g.pop();
        }
        // Pellet: if |gₖ| > Σ|gₙ| over n ≠ k, plus the error, then f has k roots, like gₖ·wᵏ.
        let mut largest = zero;
        let mut share = zero;
        let mut k = zero;
        for (n, a) in g.iter().enumerate() {
            let larger = a.norm_sqr().simd_gt(largest);
            largest = larger.select(a.norm_sqr(), largest);
            share = larger.select(a.taxicab(), share);
            k = larger.select(zero + n as f64, k);
        }
        let proved =
            open & (largest.sqrt() * DOWN).simd_gt((norm(zero, g) - share * DOWN + error) * UP);
        for lane in (0..8).filter(|&lane| proved.test(lane)) {
            counts[lane] = Some(k[lane] as usize);
        }
        open &= !proved;
        if !open.any_true() {
            break;
        }
        // Graeffe: F(w²) = f(w)·f(−w) has the squares of the roots of f, and
        // |F − G| ≤ 2‖g‖·error + error² + rounding, where ‖g‖ ≤ 1.
        error = error.mul_add(error + 2.0, (2 * g.len() + 4) as f64 * ROUNDOFF) * UP;
        square_roots(g, squared, zero);
        std::mem::swap(g, squared);
    }
    counts
}

/// At least Σ|gₙ|.
#[inline(always)]
fn norm<S: Simd>(mut sum: f64x8<S>, g: &[Lanes<f64x8<S>>]) -> f64x8<S> {
    for a in g {
        sum += a.taxicab();
    }
    sum * UP
}

/// The coefficients of G, where G(w²) = g(w)·g(−w): Gₙ = (−1)ⁿ·(gₙ² + 2·Σ (−1)ʲ·gₙ₋ⱼ·gₙ₊ⱼ).
#[inline(always)]
fn square_roots<S: Simd>(g: &[Lanes<f64x8<S>>], out: &mut Vec<Lanes<f64x8<S>>>, zero: f64x8<S>) {
    out.clear();
    for n in 0..g.len() {
        let mut alternating = Lanes { re: zero, im: zero };
        for (a, b) in g[..n].iter().rev().zip(&g[n + 1..]).rev() {
            alternating = a.mul(*b).sub(alternating);
        }
        let coefficient = g[n].mul(g[n]).sub(alternating.add(alternating));
        out.push(if n % 2 == 0 {
            coefficient
        } else {
            Lanes { re: -coefficient.re, im: -coefficient.im }
        });
    }
}
