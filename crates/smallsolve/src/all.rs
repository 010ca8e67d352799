//! All the roots of one polynomial, at any scale.
//!
//! Aberth's iteration squares the roots and their distances, so it needs them well inside the range of floats. Roots of very
//! different sizes are therefore found apart, each group in a variable of its own scale.

use bigfloat_series::{Complex64, Wide};

use crate::aberth::Guesses;
use crate::starts::circles;

const NAN: Complex64 = Complex64::new(f64::NAN, f64::NAN);
/// Where neighbouring circles of the Newton polygon are so many bits apart, the terms of each side are below the rounding
/// errors of the other.
const GAP: f64 = 64.0;
/// The first and last coefficients of a group must be within so many bits of its largest.
const MAX_RANGE: i64 = 800;
/// The iteration has failed at a point where the value is above this share of its terms.
const MAX_RESIDUAL: f64 = 1e-9;

/// Approximations to all the roots of a polynomial, lowest degree first, in O(d²) operations.
///
/// Leading zeros lower the degree, and roots at zero are exact. An ill-conditioned root comes out only as well as `f64` allows.
///
/// A root that is not found is NaN. That is every root if a coefficient is not finite, one that is outside the range of `f64`,
/// and those of a run of coefficients that no scaling of the variable brings within 2⁸⁰⁰ of one another.
///
/// ```
/// use smallsolve::{Complex64, all_roots};
///
/// assert_eq!(all_roots(&[0.0, -6.0, 2.0, 0.0].map(Complex64::from)), [3.0.into(), Complex64::ZERO]);
/// assert!(all_roots(&[1.0, f64::NAN, 1.0].map(Complex64::from)).iter().all(|z| z.is_nan()));
/// ```
pub fn all_roots(coefficients: &[Complex64]) -> Vec<Complex64> {
    let counts = |a: &Complex64| *a != Complex64::ZERO;
    let (Some(zeros), Some(degree)) =
        (coefficients.iter().position(counts), coefficients.iter().rposition(counts))
    else {
        return Vec::new();
    };
    if !coefficients.iter().all(|a| a.is_finite()) {
        return vec![NAN; degree];
    }
    let terms: Vec<_> = coefficients[zeros..=degree].iter().map(|&a| Wide::from(a)).collect();
    let heights: Vec<_> = terms.iter().map(|a| a.log2_norm()).collect();
    let circles: Vec<_> = circles(&heights).collect();
    let mut roots = Vec::with_capacity(degree);
    for group in circles.chunk_by(|inner, outer| (outer.1 / inner.1).log2_norm() < GAP) {
        let count: usize = group.iter().map(|circle| circle.0).sum();
        roots.extend(roots_of_group(&terms[roots.len()..][..=count]));
    }
    roots.resize(degree, Complex64::ZERO);
    roots
}

/// The roots of a polynomial whose first and last coefficients are not zero.
fn roots_of_group(terms: &[Wide]) -> Vec<Complex64> {
    let degree = terms.len() - 1;
    // In the variable z/2^shift, the geometric mean of the roots is about 1.
    let shift = (terms[0].exponent() - terms[degree].exponent()) / degree as i64;
    let tilt = |(a, k): (&Wide, i64)| Wide::new(a.mantissa(), a.exponent() + k * shift);
    let tilted: Vec<_> = terms.iter().zip(0..).map(tilt).collect();
    let lowest = tilted[0].exponent().min(tilted[degree].exponent());
    let top = tilted.iter().filter(|a| !a.is_zero()).map(|a| a.exponent()).fold(lowest, i64::max);
    if top - lowest > MAX_RANGE {
        return vec![NAN; degree];
    }
    let scaled: Vec<_> = tilted.iter().map(|a| a.in_units(top.midpoint(lowest))).collect();
    let mut roots = Guesses::rough(&scaled, false).finish();
    for root in &mut roots {
        let z = Wide::new(*root, shift).in_units(0);
        let is_in_range = z.is_finite() && z != Complex64::ZERO;
        *root = if is_in_range && is_root(&scaled, *root) { z } else { NAN };
    }
    roots
}

/// Whether |p(z)| is small beside Σ|aₖ||z|ᵏ. Outside the unit circle both are divided by |z|ᵈ, so that nothing overflows.
fn is_root(terms: &[Complex64], z: Complex64) -> bool {
    let is_inside = z.norm() <= 1.0;
    let w = if is_inside { z } else { z.finv() };
    let modulus = w.norm();
    let step = |(value, size): (Complex64, f64), a: &Complex64| {
        (value * w + a, size * modulus + a.l1_norm())
    };
    let start = (Complex64::ZERO, 0.0);
    let (value, size) =
        if is_inside { terms.iter().rfold(start, step) } else { terms.iter().fold(start, step) };
    value.l1_norm() <= MAX_RESIDUAL * size
}
