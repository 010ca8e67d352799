//! From the coefficients of a short series to those of powers, in double-double with a bound on each error.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Real, dispatch, fused, two_sum};

use super::basis::Series;
use super::expand::basis_in_powers;
use crate::{Double, Number, ROUNDOFF};

/// The matrix that takes a series to powers of its basis' own variable.
pub struct BasisChange {
    /// For each eight powers, and each member of the basis: the two floats of its coefficients.
    entries: Vec<[Real; 2]>,
    terms: usize,
}

impl BasisChange {
    /// The most terms for which the error bound holds. Powers lose up to 1.6 bits for each.
    pub const MAX_TERMS: usize = 33;

    /// `None` if the terms are too many, or the matrix is out of range.
    pub fn new(series: &Series, terms: usize) -> Option<Self> {
        if terms > Self::MAX_TERMS {
            return None;
        }
        let mut entries = vec![[Real::ZERO; 2]; terms.div_ceil(8) * terms];
        for (j, member) in basis_in_powers(series, terms)?.into_iter().enumerate() {
            for (k, a) in member.into_iter().enumerate() {
                let a = Number::from(a).to_double().filter(|&a| is_moderate(a))?;
                let [high, low] = &mut entries[k / 8 * terms + j];
                (high.0[k % 8], low.0[k % 8]) = (a.0, a.1);
            }
        }
        Some(Self { entries, terms })
    }

    /// Converts the real and imaginary `parts` in place, and sets how far each coefficient may be off. A part may be empty.
    /// Returns false if one has another length than the matrix, or is out of range.
    pub fn apply(
        &self,
        parts: [&mut [Double]; 2],
        errors: &mut Vec<f64>,
        scratch: &mut Vec<Double>,
    ) -> bool {
        let fits = |part: &[Double]| {
            (part.is_empty() || part.len() == self.terms) && part.iter().all(|&a| is_moderate(a))
        };
        if !fits(parts[0]) || !fits(parts[1]) {
            return false;
        }
        errors.clear();
        errors.resize(self.terms, 0.0);
        dispatch!(simd => for part in parts {
            part.clone_into(scratch);
            multiply(simd, self, scratch, part, errors);
        });
        true
    }
}

/// The product of two such numbers and its error neither overflow nor underflow.
#[inline(always)]
fn is_moderate(x: Double) -> bool {
    x.0 == 0.0 || (1e-120..1e120).contains(&x.0.abs())
}

/// Writes the product of the matrix and `given` into `out`, and adds a running bound to `errors`.
#[inline(always)]
fn multiply<S: Simd>(
    simd: S,
    matrix: &BasisChange,
    given: &[Double],
    out: &mut [Double],
    errors: &mut [f64],
) {
    // What the products and sums of the high parts lose is known exactly, and adding that up costs (n + 3)·u of it. A term
    // with a low part has more: 64u² for each factor, u² for the product of the low parts, and (n + 4)·u of its cross terms,
    // which are 2u of it. For n ≤ 33 that is less than 256u².
    let terms = given.len();
    let zero = f64x8::splat(simd, 0.0);
    let outputs = out.chunks_mut(8).zip(errors.chunks_mut(8));
    for ((out, errors), entries) in outputs.zip(matrix.entries.chunks(terms.max(1))) {
        let [mut sum, mut lost, mut losses, mut inexact] = [zero; 4];
        for ([high, low], c) in entries.iter().zip(given) {
            let high = high.load(simd);
            let low = low.load(simd);
            let factor = f64x8::splat(simd, c.0);
            let product = high * factor;
            let (next, second) = two_sum(sum, product);
            let first = fused(high, factor, product);
            (sum, lost) = (next, lost + (first + second + high.mul_add(c.1, low * factor)));
            losses += first.abs() + second.abs();
            inexact += (low.abs() + c.1.abs()).simd_gt(0.0).select(product.abs(), zero);
        }
        let error =
            losses.mul_add((terms as f64 + 4.0) * ROUNDOFF, inexact * (4.0 * Double::ROUNDING));
        let (high, low) = two_sum(sum, lost);
        let [high, low, error] = [Real::from(high), low.into(), error.into()];
        for (lane, (out, total)) in out.iter_mut().zip(errors).enumerate() {
            (*out, *total) = (Double(high.0[lane], low.0[lane]), *total + error.0[lane]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_series_of_the_right_length_becomes_its_powers() {
        let change = BasisChange::new(&Series::chebyshev(), 4).unwrap();
        let mut errors = Vec::new();
        let mut series = [1.0, 0.0, 0.0, 1.0].map(|a| Double(a, 0.0));
        assert!(!change.apply([&mut series[..3], &mut []], &mut errors, &mut Vec::new()));
        assert!(change.apply([&mut series, &mut []], &mut errors, &mut Vec::new()));
        assert_eq!(series, [1.0, -3.0, 0.0, 4.0].map(|a| Double(a, 0.0)));
        assert_eq!(errors, [0.0; 4]);
        assert!(BasisChange::new(&Series::chebyshev(), BasisChange::MAX_TERMS + 1).is_none());
    }
}
