//! Counting the roots in a disk: Pellet's test after Graeffe's root squaring.

use bigfloat_series::{Batch, Complex64, ROUNDOFF};

use crate::model::MAX_TERMS;
use crate::{DOWN, Fidelity, TINY, UP};

/// Squarings widen a root-free annulus around the circle: this many cope with a width of 1/1000.
const MAX_SQUARINGS: usize = 13;

/// The exact number of roots with |w| < `radius` of the function that polynomial `index` models.
/// There are then none on the circle. `None` if a root is too near the circle to tell.
pub fn count_roots(batch: &Batch, index: usize, fidelity: Fidelity, radius: f64) -> Option<usize> {
    if !(radius > 0.0 && radius <= fidelity.domain) || batch.terms() > MAX_TERMS {
        return None;
    }
    let powers = std::iter::successors(Some(1.0), |power| Some(power * radius));
    let mut g: Vec<_> = batch.polynomial(index).zip(powers).map(|(a, power)| a * power).collect();
    let norm = |g: &[Complex64]| g.iter().map(Complex64::l1_norm).sum::<f64>() * UP;
    if radius.powi(g.len() as i32) < TINY {
        return None;
    }
    // Throughout, |f − g| ≤ error on the unit circle, and f has the roots that are to be counted.
    let mut error = fidelity.errors.iter().rev().fold(0.0, |sum, e| sum * radius + e)
        + (fidelity.relative + (g.len() + 1) as f64 * ROUNDOFF) * norm(&g)
        + TINY;
    let mut squared = Vec::with_capacity(g.len());
    for _ in 0..=MAX_SQUARINGS {
        // Scale to a norm of 1, and move a negligible tail into the error.
        let unit = 1.0 / norm(&g);
        g.iter_mut().for_each(|a| *a *= unit);
        error = (error * unit + ROUNDOFF) * UP;
        if error.is_nan() || error > 0.5 {
            return None;
        }
        let negligible = error / 8.0;
        while let Some(last) = g.pop_if(|a| a.l1_norm() < negligible) {
            error = (error + last.l1_norm()) * UP;
        }
        // Pellet: if |gₖ| > Σ|gₙ| over n ≠ k, plus the error, then f has k roots, like gₖ·wᵏ.
        let (k, largest) =
            g.iter().map(Complex64::norm_sqr).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
        if largest.sqrt() * DOWN > (norm(&g[..k]) + norm(&g[k + 1..]) + error) * UP {
            return Some(k);
        }
        // Graeffe: F(w²) = f(w)·f(−w) has the squares of the roots of f, and
        // |F − G| ≤ 2‖g‖·error + error² + rounding, where ‖g‖ ≤ 1.
        error = (error * (2.0 + error) + (g.len() + 4) as f64 * ROUNDOFF) * UP;
        square_roots(&g, &mut squared);
        std::mem::swap(&mut g, &mut squared);
    }
    None
}

/// The coefficients of G, where G(w²) = g(w)·g(−w): Gₙ = ±gₙ² + 2·Σ ±gᵢ·g₂ₙ₋ᵢ over i < n.
fn square_roots(g: &[Complex64], out: &mut Vec<Complex64>) {
    out.clear();
    out.extend((0..g.len()).map(|n| {
        let pairs = g[..n].iter().rev().zip(&g[n + 1..]).rev();
        let alternating = pairs.fold(Complex64::ZERO, |sum, (a, b)| a * b - sum);
        let coefficient = g[n] * g[n] - alternating * 2.0;
        if n % 2 == 0 { coefficient } else { -coefficient }
    }));
}
