//! Where rounding the coefficients of powers can put a root.

use bigfloat_series::exact::Stop;
use bigfloat_series::{Ball, Bound, Coefficients, Complex64, Point, ROUNDOFF, Wide, scale};
use fastevals::{Evaluation, Table, evaluate, precise};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use kantorovich::{Census, Disk};
use numeric_runtime::lanes::{Eight, Lanes, dispatch};
use numeric_runtime::share;
use smallvec::SmallVec;

use super::{Suspect, along, half_ulp, step};
use crate::query::tolerance::Majorant;
use crate::settings::curve::Curve;
use crate::settings::uncertainty::Distances;

/// Up to so many points, Horner's rule costs less than a multipoint evaluation.
const FEW: usize = 1024;
const LANES: usize = 24;
/// Above this degree, a bound from the distances of the roots is seldom enough.
const SHORT: usize = 12;

/// Whether the roots of a short polynomial are so far from the curve that rounding can put none on it.
///
/// At a point w of the curve, Σ|aₖ||w|ᵏ/|p(w)| ≤ Π(|w| + |z|)/|w − z| ≤ Π(1 + 2|z|/|w − z|), over the roots z.
#[inline(always)]
pub fn is_far(census: &Census, bits: i64, curve: &Curve) -> bool {
    let Some(own) = curve.rough_size().filter(|_| census.degree() <= SHORT && census.is_complete())
    else {
        return false;
    };
    let (mut above, mut below) = (1.0, 1.0);
    for disk in census.disks() {
        let Some((z, radius)) = disk.as_floats() else { return false };
        let size = z.l1_norm() + radius;
        let (gap, size) = if curve.is_circle() {
            ((z.norm_sqr() - own * own).abs(), size * (size + own))
        } else {
            ((z.re - own).abs(), size)
        };
        let [top, bottom] = [gap + 2.0 * size, gap]
            .map(|x| if census.is_real() && z.im != 0.0 { x * x } else { x });
        (above, below) = (above * top, below * bottom);
    }
    above < scale(below, bits - 4) && below > 1e-290
}

/// Drops most of the disks whose roots are far from marginal, by Horner's rule in floats at the nearest point of the curve.
///
/// With that of the point, its error is below 8n·u·Σ|aₖ||w|ᵏ. An overflow leaves the disk in the list.
pub fn sift(
    source: &dyn Coefficients,
    bits: i64,
    curve: &Curve,
    disks: &mut SmallVec<[&Disk; 32]>,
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
    disks: &mut SmallVec<[&Disk; 32]>,
) {
    let mut kept = 0;
    dispatch!(simd => for first in (0..disks.len()).step_by(LANES) {
        let count = (disks.len() - first).min(LANES);
        let mut points = [Eight::ZERO; LANES / 8];
        for (i, disk) in disks[first..first + count].iter().enumerate() {
            points[i / 8].set(i % 8, disk.to_complex().unwrap_or(f64::NAN.into()));
        }
        let margins = margins(simd, terms, share, curve, &points);
        for i in 0..count {
            disks[kept] = disks[first + i];
            kept += usize::from(!(1e-290..f64::INFINITY).contains(&margins[i / 8][i % 8]));
        }
    });
    disks.truncate(kept);
}

/// About |p(w)| − 2·`share`·Σ|aₖ||w|ᵏ, at the point w of the curve that is nearest to each of these.
#[inline(always)]
fn margins<S: Simd, T: Copy + Into<Complex64>>(
    simd: S,
    terms: &[T],
    share: f64,
    curve: &Curve,
    points: &[Eight; LANES / 8],
) -> [[f64; 8]; LANES / 8] {
    let own = f64x8::splat(simd, curve.rough_size().unwrap_or(f64::NAN));
    let zero = Lanes::<f64x8<S>>::splat(simd, 0.0, 0.0);
    let mut lanes = [(zero, own, zero, zero.re); LANES / 8];
    for ((w, modulus, ..), points) in lanes.iter_mut().zip(points) {
        let z: Lanes<f64x8<S>> = points.load(simd, 0);
        *w = if curve.is_circle() {
            z.scale(own / z.norm_sqr().sqrt())
        } else {
            Lanes { re: own, im: z.im }
        };
        *modulus = if curve.is_circle() { own } else { w.norm_sqr().sqrt() };
    }
    for &term in terms.iter().rev() {
        let term: Complex64 = term.into();
        for (w, modulus, value, sum) in &mut lanes {
            *value = value.mul_add(*w, Lanes::splat(simd, term.re, term.im));
            *sum = sum.mul_add(*modulus, term.l1_norm());
        }
    }
    let mut margins = [[0.0; 8]; LANES / 8];
    for (margin, (_, _, value, sum)) in margins.iter_mut().zip(lanes) {
        *margin = (value.taxicab() - sum * (2.0 * share)).to_array();
    }
    margins
}

/// The point of the curve that is nearest to a disk, if floats hold it.
fn rough_foot(curve: &Curve, disk: &Disk) -> Option<Complex64> {
    let (own, z) = (curve.rough_size()?, disk.to_complex().ok()?);
    let foot =
        if curve.is_circle() { z * (own / z.norm_sqr().sqrt()) } else { Complex64::new(own, z.im) };
    Some(foot)
        .filter(|w| w.is_finite() && (!curve.is_circle() || (1e-150..1e150).contains(&z.l1_norm())))
}

/// Whether a root is marginal, if the values in floats at its foot w tell. Rounding to so many `bits` moves p(w) by `noise`.
///
/// Since |p″| ≤ (n/|w|)²·Σ|aₖ||w|ᵏ, p is nearly linear on the way from a root that is very near. Its slope then gives the value,
/// which floats could not tell from zero.
fn by_floats(
    at: &Evaluation,
    w: Complex64,
    (noise, bits): (Bound, i64),
    degree: usize,
    gap: impl FnOnce() -> Bound,
) -> Option<bool> {
    let slope = Bound::norm(at.slope());
    let offset = Bound::from(w.l1_norm()) * (2.0 * f64::EPSILON);
    if Bound::norm(at.value()) > at.value_error() + (slope + at.slope_error()) * offset + noise {
        return Some(false);
    }
    let gap = gap();
    let growth = Bound::inverse_norm(w.into()) * degree as f64;
    let doubt = at.slope_error() + growth * growth * noise.shifted(bits + 1) * (gap + offset);
    (doubt < slope * 0.05).then(|| slope * gap <= noise)
}

/// The marginal roots among the suspects.
pub fn marginal(
    source: &dyn Coefficients,
    bits: i64,
    curve: &Curve,
    suspects: Vec<Suspect>,
    stop: Stop,
) -> usize {
    let prepared = Table::new(source).ok().and_then(|table| {
        let distances =
            (0..=table.degree()).map(|k| half_ulp(table.coefficient(k), bits)).collect();
        Some((Majorant::new(&Distances(distances), 0).ok()?.0, table))
    });
    let Some((majorant, table)) = prepared else {
        return suspects.iter().map(|suspect| suspect.1).sum();
    };
    let noise = |log_modulus: f64| Bound::exp2(majorant.at(log_modulus).0);
    let on_circle =
        curve.rough_size().filter(|_| curve.is_circle()).map(|radius| noise(radius.log2()));

    let feet: Vec<_> = suspects.iter().map(|suspect| rough_foot(curve, suspect.0)).collect();
    let values = evaluate(&table, &feet.iter().map(|w| w.unwrap_or_default()).collect::<Vec<_>>());
    let verdicts = share::gather(suspects.len(), 256, |i| {
        [feet[i].and_then(|w| {
            let noise = on_circle.unwrap_or_else(|| noise(Wide::from(w).log2_norm()));
            by_floats(&values[i], w, (noise, bits), table.degree(), || {
                Bound::norm(step(curve, suspects[i].0))
            })
        })]
    });
    let with = |verdict: Option<bool>| {
        suspects.iter().zip(&verdicts).filter(move |own| *own.1 == verdict).map(|own| *own.0)
    };
    let test = |points: &[Point]| {
        let balls: Vec<_> = points.iter().cloned().map(Ball::from).collect();
        let values = precise::linearise(&table, &balls, bits as usize + 12, stop);
        values
            .iter()
            .zip(points)
            .map(|(at, w)| at.value().centre().norm() <= noise(w.to_wide().log2_norm()))
            .collect()
    };
    with(Some(true)).map(|suspect| suspect.1).sum::<usize>()
        + along(curve, with(None).collect(), &test)
}
