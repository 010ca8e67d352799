//! Proofs from Horner's rule in plain `f64`, with one root of one polynomial in each lane.
//!
//! It costs a quarter of the [compensated](crate::sharp) scheme, and gives 12 digits of a well-conditioned root.

use bigfloat_series::{Candidate, Complex64, Jets, ROUNDOFF};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, dispatch};

use crate::model::MAX_TERMS;
use crate::{Enclosure, TINY, UP, prove_from_jets};

/// Moves one to eight points to roots of a polynomial, and proves each where it can. Only roots in the unit disk,
/// or within 1/(2n) of it for n terms, are proved. Each coefficient may be off by the share `error` of itself, and by the smallest
/// normal number.
pub fn prove_by_horner(
    coefficients: &[Complex64],
    error: f64,
    group: &[Candidate],
) -> [Option<Enclosure>; 8] {
    if coefficients.len() > MAX_TERMS {
        return [None; 8];
    }
    prove_from_jets(group, &|points| dispatch!(simd => jets(simd, coefficients, error, points)))
}

#[inline(always)]
fn jets<S: Simd>(simd: S, coefficients: &[Complex64], error: f64, points: &Eight) -> Jets {
    let w = points.load::<S, f64x8<S>>(simd, 0);
    let terms = coefficients.len() as f64;
    let modulus = w.norm_sqr().sqrt() * UP + TINY;
    let reach = modulus * (0.25 / terms);
    let t = (modulus + reach) * UP;
    // p = E(w²) + w·O(w²), in two chains that do not wait for each other. So too M(t) ≥ Σ|aₖ|tᵏ.
    let zero = Lanes::<f64x8<S>>::splat(simd, 0.0, 0.0);
    let square = w.mul(w);
    let t_square = t * t;
    let [mut values, mut slopes] = [[zero; 2]; 2];
    let [mut sizes, mut rates] = [[zero.re; 2]; 2];
    let (pairs, last) = coefficients.as_chunks::<2>();
    let top = [last.first().copied().unwrap_or_default(), Complex64::ZERO];
    for pair in std::iter::once(&top).chain(pairs.iter().rev()) {
        for (i, a) in pair.iter().enumerate() {
            slopes[i] = slopes[i].mul_add(square, values[i]);
            values[i] = values[i].mul_add(square, Lanes::splat(simd, a.re, a.im));
            rates[i] = rates[i].mul_add(t_square, sizes[i]);
            sizes[i] = sizes[i].mul_add(t_square, a.l1_norm());
        }
    }
    let value = values[1].mul_add(w, values[0]);
    let size = sizes[1].mul_add(t, sizes[0]);
    let slope = slopes[1].mul_add(w, slopes[0]).mul_add(w.add(w), values[1]);
    let steepest = rates[1].mul_add(t, rates[0]).mul_add(t + t, sizes[1]);
    // For t ≤ 1 + 1/n, this outweighs all that underflow loses, and the absolute errors of the coefficients.
    let size = size * UP + TINY;
    let steepest = steepest * UP + TINY;
    let reach = t.simd_le(1.0 + 1.0 / terms).select(reach, zero.re);
    // Coefficient k passes k/2 steps on its way into the value, of 4.25u each and 3u for w², and 9u more in its own
    // step and the last. On its way into the slope it has under twice that, and 5u more. And M″(t) ≤ n·M′(t)/t.
    let mut jets = Jets {
        value: Eight::ZERO,
        slope: Eight::ZERO,
        value_error: (t * steepest * (4.0 * ROUNDOFF) + size * (9.0 * ROUNDOFF + error)).to_array(),
        slope_error: (steepest * ((8.0 * terms + 23.0) * ROUNDOFF + error)).to_array(),
        curvature: (steepest / t * (terms / 2.0 * (1.0 + error))).to_array(),
        reach: reach.to_array(),
    };
    jets.value.store(0, value);
    jets.slope.store(0, slope);
    jets
}
