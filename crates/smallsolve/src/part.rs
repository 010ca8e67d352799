//! Some roots of a polynomial that may lie close together, by the Ehrlich–Aberth iteration among those alone.

use bigfloat_series::Complex64;

use crate::starts::GOLDEN_TURN;

const MAX_SWEEPS: usize = 48;

/// Moves each guess to a root of its own, until the polynomial is below `noise` at all of them. Returns each root and
/// how far that much noise may move it, or `None` if they do not settle.
///
/// The coefficients start with the lowest degree. The roots should lie near the unit disk, and a guess that strays
/// far from it is left there.
pub fn part_roots(
    coefficients: &[Complex64],
    noise: f64,
    guesses: &[Complex64],
) -> Option<Vec<(Complex64, f64)>> {
    // Equal guesses would never part, and a symmetric pair might not.
    let nudged =
        |(i, guess): (usize, &Complex64)| (guess + GOLDEN_TURN.powi(i as i32 + 1) * 1e-9, f64::NAN);
    let mut roots: Vec<_> = guesses.iter().enumerate().map(nudged).collect();
    for _ in 0..MAX_SWEEPS {
        for i in 0..roots.len() {
            let (z, blur) = roots[i];
            if !blur.is_nan() {
                continue;
            }
            let horner = |(value, slope), a| (value * z + a, slope * z + value);
            let (value, slope) =
                coefficients.iter().rfold((Complex64::ZERO, Complex64::ZERO), horner);
            let others = roots.iter().enumerate().filter(|other| other.0 != i);
            let pull: Complex64 = others.map(|(_, other)| (z - other.0).inv()).sum();
            let step = value / (slope - value * pull);
            let next = Some(z - step).filter(|z| z.is_finite());
            roots[i] = if value.l1_norm() <= noise || z.norm_sqr() > 2.0 {
                // The noise is only a bound, so one more short step is likely to gain.
                let last =
                    next.filter(|_| (step * pull).norm_sqr() < 0.01 && step.norm_sqr() < 1e-6);
                (last.unwrap_or(z), (noise / slope.norm_sqr().sqrt()).min(1.0))
            } else {
                (next?, f64::NAN)
            };
        }
        if roots.iter().all(|root| !root.1.is_nan()) {
            return Some(roots);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_guesses_find_both_roots_of_a_close_pair() {
        // (z − 0.3)² − 10⁻¹⁰, times z − 3.
        let c = 0.09 - 1e-10;
        let coefficients = [-3.0 * c, c + 1.8, -3.6, 1.0].map(Complex64::from);
        let roots = part_roots(&coefficients, 1e-15, &[0.31.into(); 2]).unwrap();
        for root in [0.3 - 1e-5, 0.3 + 1e-5] {
            assert!(
                roots.iter().any(|&(z, blur)| (z - root).norm() < 2.0 * blur && blur < 1e-10),
                "{roots:?}"
            );
        }
    }
}
