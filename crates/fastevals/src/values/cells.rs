//! From the model of a cell back to the polynomial's own values.
//!
//! With q = z/C = 1 + ρw for the cell's centre C, p(z) = Z·f(w), where Z = 2^scale·z^start·q^(pivot − start).
//! The models of a grid are not turned with their cells, so their Z has z/|C| in the place of q.

use bigfloat_series::{Bound, Candidate, Complex64, HornerSums, ROUNDOFF, Wide};
use cover::Ring;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, dispatch};

use super::evaluation::Evaluation;
use crate::models::comb::Rotations;
use crate::terms::series::Frame;
use crate::values::placing::{FARTHEST, Member};
use crate::{Models, UP};

/// In a cell's variable, a bound on the curvature reaches this far, if the cell does.
const REACH: f64 = 0.1;

/// Cells of one comb of a fitted ring.
pub(super) struct Cells<'a> {
    models: &'a Models,
    /// The output that model 0 is for.
    first: usize,
    ring: &'a Ring,
    rotations: &'a Rotations,
    frame: Frame,
    /// The models' common error at its largest, and their local one over the size of a cell.
    errors: [f64; 2],
    /// A bound on the error of a computed w.
    drift: f64,
}

/// What Horner's rule gives at one point.
#[derive(Clone, Copy)]
struct Sums {
    value: Complex64,
    slope: Complex64,
    /// About |g″|/2.
    bend: f64,
    /// Bounds on |g|, |g′|, |g″|/2 and |g‴|/6 within `reach` of the point, which keeps |w| below 0.96.
    sizes: [f64; 4],
    reach: f64,
    /// The model's error at the point, and at its largest.
    errors: [f64; 2],
}

impl<'a> Cells<'a> {
    pub fn new(
        models: &'a Models,
        first: usize,
        ring: &'a Ring,
        rotations: &'a Rotations,
    ) -> Option<Self> {
        let frame = Frame::of(ring)?;
        // q has a relative error of 14u, and |q| ≤ 1.25.
        let drift = 1.25 * (Rotations::ERROR + 4.0 * ROUNDOFF) / frame.spread + 3.0 * ROUNDOFF;
        let errors = [models.absolute_error(), models.local.iter().sum::<f64>() * UP];
        Some(Self { models, first, ring, rotations, frame, errors, drift })
    }

    /// The evaluation at each member's point.
    pub fn evaluate(&self, members: &[Member], points: &[Complex64]) -> Vec<Evaluation> {
        let mut found = Vec::with_capacity(members.len());
        for group in members.chunks(8) {
            let lanes: [_; 8] = std::array::from_fn(|l| group[l.min(group.len() - 1)]);
            let zs = lanes.map(|Member { index, mirrored, .. }| {
                Wide::from(if mirrored { points[index].conj() } else { points[index] })
            });
            let unturned = zs.map(|z| z.in_units(self.ring.exponent()) / self.ring.centre());
            let ratios: [_; 8] =
                std::array::from_fn(|l| unturned[l] * self.rotations.get(lanes[l].output).conj());
            let candidates: [_; 8] = std::array::from_fn(|l| Candidate {
                index: lanes[l].output - self.first,
                point: (ratios[l] - 1.0) / self.frame.spread,
            });
            let bases = if self.models.sizes.is_empty() { ratios } else { unturned };
            let (sums, factors) =
                dispatch!(simd => (self.horner(simd, &candidates), self.factors(simd, bases, zs)));
            found.extend(group.iter().enumerate().map(|(l, member)| {
                if candidates[l].point.norm_sqr().sqrt() + self.drift > FARTHEST {
                    return Evaluation::unknown();
                }
                let at = self.unscale(sums[l], factors[l], ratios[l], zs[l]);
                if member.mirrored { at.conj() } else { at }
            }));
        }
        found
    }

    #[inline(always)]
    fn horner<S: Simd>(&self, simd: S, group: &[Candidate]) -> [Sums; 8] {
        let (indices, w) = Candidate::lanes(simd, group);
        let modulus = w.norm_sqr().sqrt() + self.drift;
        let farthest = (modulus + REACH).min(0.959);
        let HornerSums { taylor: [value, slope, bend], sizes: [m0, m1, m2, m3] } =
            self.models.batch.horner(simd, &indices, w, farthest);
        let [mut error, mut local] = [f64x8::splat(simd, 0.0); 2];
        for &coefficient in self.models.errors.iter().rev() {
            error = error.mul_add(modulus, coefficient);
        }
        for &coefficient in self.models.local.iter().rev() {
            local = local.mul_add(modulus, coefficient);
        }
        let size = |lane: usize| self.models.sizes.get(indices[lane]).copied().unwrap_or(0.0);
        let at = |z: &Lanes<f64x8<S>>, lane: usize| Complex64::new(z.re[lane], z.im[lane]);
        std::array::from_fn(|l| Sums {
            value: at(&value, l),
            slope: at(&slope, l),
            bend: at(&bend, l).l1_norm(),
            sizes: [m0[l], m1[l], m2[l], m3[l]],
            reach: farthest[l] - modulus[l],
            errors: [error[l] + size(l) * local[l], self.errors[0] + size(l) * self.errors[1]],
        })
    }

    /// Z at eight points.
    #[inline(always)]
    fn factors<S: Simd>(&self, simd: S, ratios: [Complex64; 8], points: [Wide; 8]) -> [Wide; 8] {
        let start = self.models.start;
        let outer = powers(simd, points, start);
        let inner = powers(simd, ratios.map(Wide::from), self.frame.pivot - start);
        std::array::from_fn(|l| {
            let exponent = outer[l].exponent() + inner[l].exponent() + self.models.scale;
            Wide::new(outer[l].mantissa() * inner[l].mantissa(), exponent)
        })
    }

    fn unscale(
        &self,
        Sums { value, slope, bend, sizes: [m0, m1, m2, m3], reach, errors: [error, largest] }: Sums,
        factor: Wide,
        q: Complex64,
        z: Wide,
    ) -> Evaluation {
        let Frame { spread, pivot, .. } = self.frame;
        let start = self.models.start;
        // For |w| ≤ 0.96, |f′| and |f″|/2 are at most these, by Cauchy's estimate for f − g.
        let of_model = largest / (0.04 * 0.04);
        let m1 = m1 + largest / 0.04;
        let m2 = m2 + of_model;
        let value_error = error + 5.0 * ROUNDOFF * (m0 + m1) + self.drift * m1;
        let rounding = 10.0 * ROUNDOFF * self.models.batch.terms() as f64;
        let slope_error = largest / (1.0 - FARTHEST) + rounding * m1 + self.drift * 2.0 * m2;

        let relative = (3 * start + 18 * (pivot - start) + 40) as f64 * ROUNDOFF;
        // z·p′(z) = Z·(f′·q/ρ + c·f), and F(ζ) = Z·f(w + (ζ/z − 1)·q/ρ).
        let c = pivot as f64;
        let stretch = 1.25 / spread;
        let derivative = slope * q / spread + value * c;
        let derivative_error = slope_error * stretch
            + value_error * c
            + relative * (slope.l1_norm() * stretch + value.l1_norm() * c);
        // As w moves by d, g″/2 moves by at most 3·m₃·d.
        let at_point = bend + 2.0 * rounding * m2 + 3.0 * m3 * self.drift + of_model;
        let size = Bound::norm(factor) * UP;
        let inverse = Bound::inverse_norm(z);
        Evaluation {
            value: factor * value.into(),
            slope: factor * derivative.into() / z,
            value_error: size * (value_error + relative * value.l1_norm()),
            slope_error: size * inverse * derivative_error,
            curvature: size * inverse * inverse * (stretch * stretch * m2),
            shares: [at_point, 3.0 * m3 * stretch].map(|part| part * (UP / m2)),
            pivot,
            reach: reach / (stretch * UP),
        }
    }
}

/// zⁿ for each z, to a relative error of 3nu.
#[inline(always)]
fn powers<S: Simd>(simd: S, z: [Wide; 8], n: usize) -> [Wide; 8] {
    let mantissas = |z: &[Wide; 8]| (z.map(|z| z.mantissa().re), z.map(|z| z.mantissa().im));
    let (re, im) = mantissas(&z);
    let length = usize::BITS - n.leading_zeros();
    let base = Lanes::<f64x8<S>>::load(simd, &re, &im);
    let mut powers = [Wide::from(1.0); 8];
    // Eight bits at a time keep the mantissa below 2⁷⁷⁰, so normalising once for each will do.
    for byte in (0..length.div_ceil(8)).rev() {
        let (re, im) = mantissas(&powers);
        let mut power = Lanes::<f64x8<S>>::load(simd, &re, &im);
        for bit in (8 * byte..(8 * byte + 8).min(length)).rev() {
            power = power.mul(power);
            if n >> bit & 1 == 1 {
                power = power.mul(base);
            }
        }
        let digit = (n >> (8 * byte) & 0xff) as i64;
        for (l, (slot, z)) in powers.iter_mut().zip(&z).enumerate() {
            let exponent = 256 * slot.exponent() + digit * z.exponent();
            *slot = Wide::new(Complex64::new(power.re[l], power.im[l]), exponent);
        }
    }
    powers
}
