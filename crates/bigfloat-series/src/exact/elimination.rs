//! Determinants and characteristic polynomials modulo a prime. A matrix is its rows, one after the other.
//!
//! Each function gives `None` once `stop` returns true.

use numeric_runtime::lanes::dispatch;

use super::{Field, Stop};

/// A sum of products has so many parts, which hide one another's latency.
const PARTS: usize = 16;

/// Takes a multiple of one row from another.
#[inline(always)]
fn subtract(field: Field, row: &mut [f64], factor: f64, other: &[f64]) {
    for (x, &y) in row.iter_mut().zip(other) {
        *x = field.reduced(*x - field.mul(factor, y));
    }
}

#[inline(always)]
fn dot(field: Field, a: &[f64], b: &[f64]) -> f64 {
    let ((runs, rest), (other_runs, other_rest)) = (a.as_chunks::<PARTS>(), b.as_chunks::<PARTS>());
    let mut sums = [0.0; PARTS];
    for (a, b) in runs.iter().zip(other_runs) {
        for l in 0..PARTS {
            sums[l] = field.reduced(sums[l] + field.mul(a[l], b[l]));
        }
    }
    // Each of these sums is below 12p.
    let last: f64 = rest.iter().zip(other_rest).map(|(&a, &b)| field.mul(a, b)).sum();
    field.reduced(field.reduced(sums.iter().sum()) + last)
}

fn swap_rows(entries: &mut [f64], width: usize, upper: usize, lower: usize) {
    let (above, below) = entries.split_at_mut(lower * width);
    above[upper * width..][..width].swap_with_slice(&mut below[..width]);
}

/// The determinant of the first n columns, C, by Gauss's elimination. Unless that is zero, any further columns R become C⁻¹·R.
pub(super) fn eliminate(
    field: Field,
    n: usize,
    entries: &mut [f64],
    stop: Stop<'_>,
) -> Option<f64> {
    let width = entries.len() / n;
    let mut determinant = 1.0;
    let mut pivots = Vec::with_capacity(width);
    for k in 0..n {
        if stop() {
            return None;
        }
        let Some(row) = (k..n).find(|&i| entries[i * width + k] != 0.0) else { return Some(0.0) };
        if row != k {
            swap_rows(entries, width, k, row);
            determinant = -determinant;
        }
        let pivot = entries[k * width + k];
        let inverse = field.inverse(pivot);
        dispatch!(_ => {
            determinant = field.mul(determinant, pivot);
            let own = &mut entries[k * width..][k..width];
            own.iter_mut().for_each(|x| *x = field.mul(*x, inverse));
            pivots.clear();
            pivots.extend_from_slice(own);
            for (i, row) in entries.chunks_exact_mut(width).enumerate() {
                let factor = row[k];
                if factor != 0.0 && (i > k || i < k && width > n) {
                    subtract(field, &mut row[k..], factor, &pivots);
                }
            }
        });
    }
    Some(determinant)
}

/// Brings a matrix to Hessenberg's form, by similarities.
fn reduce(field: Field, n: usize, entries: &mut [f64], stop: Stop<'_>) -> Option<()> {
    for next in 1..n.saturating_sub(1) {
        if stop() {
            return None;
        }
        let k = next - 1;
        let Some(row) = (next..n).find(|&i| entries[i * n + k] != 0.0) else { continue };
        if row != next {
            swap_rows(entries, n, next, row);
            entries.chunks_exact_mut(n).for_each(|own| own.swap(next, row));
        }
        let end = (next..n).rfind(|&i| entries[i * n + k] != 0.0).unwrap_or(next) + 1;
        if end == next + 1 {
            continue;
        }
        let pivots = entries[next * n..][k..n].to_vec();
        let inverse = field.inverse(pivots[0]);
        let mut factors: Vec<_> = (next + 1..end).map(|i| entries[i * n + k]).collect();
        // Row i loses its factor times the pivot's row, and the pivot's column gains that factor times column i.
        dispatch!(_ => {
            factors.iter_mut().for_each(|x| *x = field.mul(*x, inverse));
            for (i, row) in entries.chunks_exact_mut(n).enumerate() {
                if let Some(&factor) = factors.get(i.wrapping_sub(next + 1)) && factor != 0.0 {
                    subtract(field, &mut row[k..], factor, &pivots);
                }
                row[next] = field.reduced(row[next] + dot(field, &factors, &row[next + 1..end]));
            }
        });
    }
    Some(())
}

/// det(x − A), from the constant term up.
///
/// For Hessenberg's form, those of the leading blocks satisfy pₘ₊₁ = x·pₘ − Σ hᵢₘ·hᵢ₊₁,ᵢ⋯hₘ,ₘ₋₁·pᵢ, over i ≤ m.
pub(super) fn characteristic(
    field: Field,
    n: usize,
    mut entries: Vec<f64>,
    stop: Stop<'_>,
) -> Option<Vec<f64>> {
    reduce(field, n, &mut entries, stop)?;
    let mut blocks = vec![vec![1.0]];
    for m in 0..n {
        let mut next = [&[0.0], &blocks[m][..]].concat();
        dispatch!(_ => {
            let mut product = 1.0;
            for i in (0..=m).rev() {
                let factor = field.mul(product, entries[i * n + m]);
                if factor != 0.0 {
                    subtract(field, &mut next, factor, &blocks[i]);
                }
                product = field.mul(product, entries[i * n + i.max(1) - 1]);
            }
        });
        blocks.push(next);
    }
    blocks.pop()
}

/// Multiplies out Newton's form Σ cₖ·(x − x₀)⋯(x − xₖ₋₁), in place.
pub(super) fn from_newton(field: Field, terms: &mut [f64], node: impl Fn(usize) -> f64) {
    for k in (0..terms.len().saturating_sub(1)).rev() {
        let (node, higher) = (node(k), terms[k + 1..].to_vec());
        dispatch!(_ => subtract(field, &mut terms[k..], node, &higher));
    }
}

/// The polynomial that has these values at 0, 1, 2, …, by divided differences.
pub(super) fn interpolated(field: Field, mut terms: Vec<f64>) -> Vec<f64> {
    for k in 1..terms.len() {
        let (inverse, lower) = (field.inverse(k as f64), terms[k - 1..].to_vec());
        dispatch!(_ => for (x, y) in terms[k..].iter_mut().zip(&lower) {
            *x = field.mul(*x - y, inverse);
        });
    }
    from_newton(field, &mut terms, |k| k as f64);
    terms
}
