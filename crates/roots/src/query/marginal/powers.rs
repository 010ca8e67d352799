//! Where rounding the coefficients of powers can put a root.

use bigfloat_series::exact::Stop;
use bigfloat_series::{Ball, Bound, Coefficients, Complex64, Point, ROUNDOFF, Wide, scale};
use fastevals::{Table, evaluate, precise};
use kantorovich::Disk;
use numeric_runtime::lanes::dispatch;
use smallvec::SmallVec;

use super::{Test, half_ulp};
use crate::query::tolerance::Majorant;
use crate::settings::curve::Curve;
use crate::settings::uncertainty::Distances;

/// Up to so many points, Horner's rule costs less than a multipoint evaluation.
const FEW: usize = 1024;
const LANES: usize = 8;

/// Drops most of the disks whose roots are far from marginal, by Horner's rule in floats at the nearest point of the curve.
///
/// With that of the point, its error is below 8n·u·Σ|aₖ||w|ᵏ. An overflow leaves the disk in the list.
pub fn sift(
    source: &dyn Coefficients,
    bits: i64,
    curve: &Curve,
    disks: &mut SmallVec<[&Disk; 16]>,
) {
    if disks.is_empty() || disks.len() > FEW || source.sparse_powers().is_some() {
        return;
    }
    let share = 8.0 * source.terms() as f64 * ROUNDOFF + scale(2.0, -bits);
    if let Some(floats) = source.floats() {
        return sift_by(floats, share, curve, disks);
    }
    let mut rounded: SmallVec<[_; 24]> = smallvec::smallvec![Wide::default(); source.terms()];
    if source.rounded(0, &mut rounded).is_some() && rounded.iter().all(|a| a.exponent().abs() < 900)
    {
        sift_by(
            &rounded.iter().map(|a| a.in_units(0)).collect::<SmallVec<[_; 24]>>(),
            share,
            curve,
            disks,
        );
    }
}

#[inline(always)]
fn sift_by<T: Copy + Into<Complex64>>(
    terms: &[T],
    share: f64,
    curve: &Curve,
    disks: &mut SmallVec<[&Disk; 16]>,
) {
    let mut kept = 0;
    dispatch!(_ => for first in (0..disks.len()).step_by(LANES) {
        let count = (disks.len() - first).min(LANES);
        let [mut x, mut y, mut re, mut im, mut sums] = [[0.0; LANES]; 5];
        for (lane, disk) in disks[first..first + count].iter().enumerate() {
            Complex64 { re: x[lane], im: y[lane] } = curve.rough_foot(disk.to_complex().unwrap_or(f64::NAN.into()));
        }
        let moduli: [f64; LANES] = std::array::from_fn(|l| (x[l] * x[l] + y[l] * y[l]).sqrt());
        for &term in terms.iter().rev() {
            let term: Complex64 = term.into();
            for l in 0..LANES {
                (re[l], im[l]) = (re[l] * x[l] - im[l] * y[l] + term.re, re[l] * y[l] + im[l] * x[l] + term.im);
                sums[l] = sums[l] * moduli[l] + term.l1_norm();
            }
        }
        for l in 0..count {
            let is_clear = re[l].abs() + im[l].abs() > 2.0 * share * sums[l] + 1e-290;
            disks[kept] = disks[first + l];
            kept += usize::from(!is_clear);
        }
    });
    disks.truncate(kept);
}

/// Gives `work` the test for these coefficients.
pub fn with_test(
    source: &dyn Coefficients,
    bits: i64,
    stop: Stop,
    work: impl FnOnce(Test) -> usize,
) -> usize {
    let prepared = Table::new(source).ok().and_then(|table| {
        let distances =
            (0..=table.degree()).map(|k| half_ulp(table.coefficient(k), bits)).collect();
        Some((Majorant::new(&Distances(distances), 0).ok()?.0, table))
    });
    let Some((majorant, table)) = prepared else { return work(&|points| vec![true; points.len()]) };
    let noise = |w: &Point| Bound::exp2(majorant.at(w.to_wide().log2_norm()).0);
    work(&|points| {
        let mut passes = vec![true; points.len()];
        if points.len() > FEW {
            let floats: Vec<_> = points.iter().map(|w| w.to_wide().in_units(0)).collect();
            for ((passes, at), w) in passes.iter_mut().zip(evaluate(&table, &floats)).zip(points) {
                let moved = (Bound::norm(at.slope()) + at.slope_error()) * w.norm() * f64::EPSILON;
                *passes = Bound::norm(at.value()) <= at.value_error() + moved + noise(w);
            }
        }
        let open: Vec<_> = (0..points.len()).filter(|&i| passes[i]).collect();
        let balls: Vec<_> = open.iter().map(|&i| Ball::from(points[i].clone())).collect();
        for (i, at) in
            open.into_iter().zip(precise::linearise(&table, &balls, bits as usize + 12, stop))
        {
            passes[i] = at.value().centre().norm() <= noise(&points[i]);
        }
        passes
    })
}
