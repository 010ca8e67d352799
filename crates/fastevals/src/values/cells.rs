//! From the model of a cell back to the polynomial's own values.
//!
//! With q = z/C = 1 + ρw for the cell's centre C, p(z) = Z·f(w), where Z = 2^scale·z^start·q^(pivot − start).

use bigfloat_series::lanes::{Lanes, dispatch};
use bigfloat_series::{Bound, Candidate, Complex64, ROUNDOFF, Wide};
use cover::Ring;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::evaluation::Evaluation;
use crate::terms::series::Frame;
use crate::values::placing::{FARTHEST, Member};
use crate::{Models, Rotations, UP};

/// In a cell's variable, a bound on the curvature reaches this far, if the cell does.
const REACH: f64 = 0.1;

/// The cells of one comb of a fitted ring.
pub(super) struct Cells<'a> {
    models: &'a Models,
    ring: &'a Ring,
    rotations: &'a Rotations,
    frame: Frame,
    /// The models' error at its largest.
    error: f64,
    /// A bound on the error of a computed w.
    drift: f64,
}

/// What Horner's rule gives at one point.
#[derive(Clone, Copy)]
struct Sums {
    value: Complex64,
    slope: Complex64,
    /// Bounds on |g|, |g′| and |g″|/2 within `reach` of the point, which keeps |w| below 0.96.
    sizes: [f64; 3],
    reach: f64,
    /// The model's error at the point.
    error: f64,
}

impl<'a> Cells<'a> {
    pub fn new(models: &'a Models, ring: &'a Ring, rotations: &'a Rotations) -> Option<Self> {
        let frame = Frame::of(ring)?;
        // q has a relative error of 14u, and |q| ≤ 1.25.
        let drift = 1.25 * (Rotations::ERROR + 4.0 * ROUNDOFF) / frame.spread + 3.0 * ROUNDOFF;
        Some(Self { models, ring, rotations, frame, error: models.absolute_error(), drift })
    }

    /// The evaluation at each member's point.
    pub fn evaluate(&self, members: &[Member], points: &[Wide]) -> Vec<Evaluation> {
        let mirror = |member: &Member, z: Wide| {
            if member.mirrored { Wide::new(z.mantissa().conj(), z.exponent()) } else { z }
        };
        let ratio = |(member, &z): (&Member, &Wide)| {
            mirror(member, z).in_units(self.ring.exponent())
                * self.rotations.get(member.output).conj()
                / self.ring.centre()
        };
        let ratios: Vec<Complex64> = members.iter().zip(points).map(ratio).collect();
        let candidate = |(member, q): (&Member, &Complex64)| Candidate {
            index: member.output,
            point: (q - 1.0) / self.frame.spread,
        };
        let candidates: Vec<_> = members.iter().zip(&ratios).map(candidate).collect();
        let mirrored: Vec<_> =
            members.iter().zip(points).map(|(member, &z)| mirror(member, z)).collect();
        let groups = candidates.chunks(8).zip(ratios.chunks(8)).zip(mirrored.chunks(8));
        let sums = groups.flat_map(|((group, ratios), points)| {
            dispatch!(simd => self.horner(simd, group).into_iter().zip(self.factors(simd, ratios, points)))
        });
        let finish = |(i, (sums, factor)): (usize, (Sums, Wide))| {
            if candidates[i].point.norm_sqr().sqrt() + self.drift > FARTHEST {
                return Evaluation::unknown();
            }
            let found = self.unscale(sums, factor, ratios[i], mirrored[i]);
            Evaluation {
                value: mirror(&members[i], found.value),
                slope: mirror(&members[i], found.slope),
                ..found
            }
        };
        sums.take(members.len()).enumerate().map(finish).collect()
    }

    #[inline(always)]
    fn horner<S: Simd>(&self, simd: S, group: &[Candidate]) -> [Sums; 8] {
        let (indices, w) = Candidate::lanes(simd, group);
        let zero = Lanes::<f64x8<S>>::splat(simd, 0.0, 0.0);
        let (mut value, mut slope, [mut m0, mut m1, mut m2, mut error]) =
            (zero, zero, [zero.re; 4]);
        let modulus = w.norm_sqr().sqrt() + self.drift;
        let farthest = (modulus + REACH).min(0.959);
        for n in (0..self.models.batch.terms()).rev() {
            let coefficient = self.models.batch.gather(simd, n, &indices);
            (slope, value) = (slope.mul_add(w, value), value.mul_add(w, coefficient));
            (m2, m1, m0) = (
                m2.mul_add(farthest, m1),
                m1.mul_add(farthest, m0),
                m0.mul_add(farthest, coefficient.taxicab()),
            );
        }
        for &coefficient in self.models.errors.iter().rev() {
            error = error.mul_add(modulus, coefficient);
        }
        let at = |z: &Lanes<f64x8<S>>, lane: usize| Complex64::new(z.re[lane], z.im[lane]);
        std::array::from_fn(|l| Sums {
            value: at(&value, l),
            slope: at(&slope, l),
            sizes: [m0[l], m1[l], m2[l]],
            reach: farthest[l] - modulus[l],
            error: error[l],
        })
    }

    /// Z at up to eight points.
    #[inline(always)]
    fn factors<S: Simd>(&self, simd: S, ratios: &[Complex64], points: &[Wide]) -> [Wide; 8] {
        let (start, last) = (self.models.start, points.len() - 1);
        let outer = powers(simd, std::array::from_fn(|l| points[l.min(last)]), start);
        let ratios = std::array::from_fn(|l| ratios[l.min(last)].into());
        let inner = powers(simd, ratios, self.frame.pivot - start);
        std::array::from_fn(|l| {
            let exponent = outer[l].exponent() + inner[l].exponent() + self.models.scale;
            Wide::new(outer[l].mantissa() * inner[l].mantissa(), exponent)
        })
    }

    fn unscale(
        &self,
        Sums { value, slope, sizes: [m0, m1, m2], reach, error }: Sums,
        factor: Wide,
        q: Complex64,
        z: Wide,
    ) -> Evaluation {
        let (Frame { spread, pivot, .. }, start) = (self.frame, self.models.start);
        // For |w| ≤ 0.96, |f′| and |f″|/2 are at most these, by Cauchy's estimate for f − g.
        let (m1, m2) = (m1 + self.error / 0.04, m2 + self.error / (0.04 * 0.04));
        let value_error = error + 5.0 * ROUNDOFF * (m0 + m1) + self.drift * m1;
        let rounding = 10.0 * ROUNDOFF * self.models.batch.terms() as f64;
        let slope_error = self.error / (1.0 - FARTHEST) + rounding * m1 + self.drift * 2.0 * m2;

        let relative = (3 * start + 18 * (pivot - start) + 40) as f64 * ROUNDOFF;
        // z·p′(z) = Z·(f′·q/ρ + c·f), and F(ζ) = Z·f(w + (ζ/z − 1)·q/ρ).
        let (c, stretch) = (pivot as f64, 1.25 / spread);
        let derivative = slope * q / spread + value * c;
        let derivative_error = slope_error * stretch
            + value_error * c
            + relative * (slope.l1_norm() * stretch + value.l1_norm() * c);
        let (size, inverse) = (Bound::norm(factor) * UP, Bound::inverse_norm(z));
        Evaluation {
            value: factor * value.into(),
            slope: factor * derivative.into() / z,
            value_error: size * (value_error + relative * value.l1_norm()),
            slope_error: size * inverse * derivative_error,
            curvature: size * inverse * inverse * (stretch * stretch * m2),
            pivot,
            reach: reach / (stretch * UP),
        }
    }
}

/// zⁿ for each z, to a relative error of 3nu.
#[inline(always)]
fn powers<S: Simd>(simd: S, z: [Wide; 8], n: usize) -> [Wide; 8] {
    let mantissas = |z: &[Wide; 8]| (z.map(|z| z.mantissa().re), z.map(|z| z.mantissa().im));
    let ((re, im), length) = (mantissas(&z), usize::BITS - n.leading_zeros());
    let (base, mut powers) = (Lanes::<f64x8<S>>::load(simd, &re, &im), [Wide::from(1.0); 8]);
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
