//! Where rounding the entries of a matrix can put an eigenvalue.
//!
//! Let R be the inverse of wB − A. To first order, changes of at most δᵢⱼ in its entries move its determinant by the share
//! Σ|Rⱼᵢ|·δᵢⱼ. Where that reaches 1, w can be an eigenvalue.

use bigfloat_series::exact::Stop;
use bigfloat_series::{Complex, Complex64, Matrix, Number, PowersOfTen, Scalar, Wide};
use kantorovich::Disk;

use super::{Suspect, WAY, half_ulp, step};
use crate::settings::curve::Curve;

/// Floats cannot invert within this share of an eigenvalue. The sum is taken so far from it, and falls like 1/distance.
const NEAREST: f64 = 1e-13;
/// An inverse takes cubic time. So the search, from the curve outwards, ends after so many products in vain, or so many roots.
const PATIENCE: (usize, usize) = (1 << 22, 8);

/// The entries of a matrix in floats, each with half its ulp.
fn rounded(entries: &[Complex<Number>], bits: i64) -> Vec<(Complex64, f64)> {
    let mut tens = PowersOfTen::default();
    entries
        .iter()
        .map(|z| z.to_wide(&mut tens))
        .map(|z| (z.in_units(0), half_ulp(z, bits).to_f64()))
        .collect()
}

/// The marginal eigenvalues among the suspects, and among so many `zeros`.
pub fn marginal(
    matrix: &Matrix,
    bits: i64,
    curve: &Curve,
    suspects: Vec<Suspect>,
    zeros: usize,
    stop: Stop,
) -> usize {
    let n = matrix.rows();
    let a = rounded(matrix.a(), bits);
    let identity = || (0..n * n).map(|k| (f64::from(k % (n + 1) == 0).into(), 0.0)).collect();
    let b = matrix.b().map_or_else(identity, |b| rounded(b, bits));
    let share_at = |w: Complex64| {
        let inverse = inverse(a.iter().zip(&b).map(|(a, b)| w * b.0 - a.0).collect(), n);
        let distance = |k: usize| a[k].1 + w.norm() * b[k].1;
        (0..n * n).map(|k| inverse[k % n * n + k / n].norm() * distance(k)).sum::<f64>()
    };
    let origin = Disk::origin(zeros);
    let at_zero = (zeros > 0 && curve.side_of_zero().is_ne()).then_some((&origin, zeros));
    let with_step = |(disk, roots): Suspect| (disk.to_wide().in_units(0), step(curve, disk), roots);
    let mut suspects: Vec<_> = suspects.into_iter().chain(at_zero).map(with_step).collect();
    suspects.sort_by(|a, b| a.1.log2_norm().total_cmp(&b.1.log2_norm()));
    let mut patience = (PATIENCE.0 / n.pow(3).max(1)).max(PATIENCE.1);
    let mut marginal = 0;
    for (z, step, roots) in suspects {
        let is_reached = |share: &f64| {
            let step = step * Wide::from(*share);
            let stretch = (NEAREST.log2() + z.norm().log2() - step.log2_norm()).max(0.0);
            let sum = share_at(z + (step * Wide::exp2(stretch)).in_units(0));
            sum.is_nan() || sum.log2() + stretch >= 0.0
        };
        match stop() || WAY.iter().all(is_reached) {
            true => marginal += roots,
            false if patience == 1 => break,
            false => patience -= 1,
        }
    }
    marginal
}

/// By Gauss and Jordan's elimination, with the largest pivot of each column.
fn inverse(mut m: Vec<Complex64>, n: usize) -> Vec<Complex64> {
    let mut exchanged = Vec::with_capacity(n);
    for k in 0..n {
        let larger =
            |&i: &usize, &j: &usize| m[i * n + k].l1_norm().total_cmp(&m[j * n + k].l1_norm());
        let pivot = (k..n).max_by(larger).unwrap_or(k);
        (0..n).for_each(|j| m.swap(k * n + j, pivot * n + j));
        exchanged.push(pivot);
        let factor = std::mem::replace(&mut m[k * n + k], Complex64::ONE).finv();
        let own: Vec<_> = m[k * n..][..n].iter().map(|x| x * factor).collect();
        for row in m.chunks_mut(n) {
            let factor = std::mem::take(&mut row[k]);
            row.iter_mut().zip(&own).for_each(|(x, y)| *x -= factor * y);
        }
        m[k * n..][..n].copy_from_slice(&own);
    }
    for (k, &pivot) in exchanged.iter().enumerate().rev() {
        m.chunks_mut(n).for_each(|row| row.swap(k, pivot));
    }
    m
}
