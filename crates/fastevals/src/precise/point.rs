//! The Taylor series at one point.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use bigfloat_series::{Ball, Bound, Jet, Point, scale};

use super::horner::Horner;
use crate::{Stop, Table};

/// The first Taylor coefficients in x of F(x) = p(ζ)/ζ^pivot, where ζ = centre + z·σx.
///
/// The centre is the point z at which it was made, until it is [moved](Self::moved).
#[derive(Clone, Debug)]
pub struct Taylor {
    z: Point,
    centre: Point,
    coefficients: Vec<Ball>,
    pivot: usize,
    step: i64,
    /// A bound on |F| within |z|·σ of z.
    size: Bound,
    /// A bound on each coefficient at z of the window's part that is left out.
    omitted: Bound,
}

impl Taylor {
    /// The coefficients, from x⁰ up. Once it is moved, they lack what the terms left out would add.
    pub fn coefficients(&self) -> &[Ball] {
        &self.coefficients
    }

    pub(super) fn pivot(&self) -> usize {
        self.pivot
    }

    /// log2 σ.
    pub fn step(&self) -> i64 {
        self.step
    }

    /// The point ζ of this x, exactly.
    pub fn point(&self, x: &Point) -> Point {
        &self.centre + &(&self.z * x).shifted(self.step)
    }

    /// The precision of its values near `point`, in the bits that [`taylor`] is asked for.
    pub fn precision_at(&self, point: &Point) -> f64 {
        self.size.log2() - (self.coefficients[0].radius() + self.rest(point)).log2()
    }

    /// At least what the terms left out add up to at a point: Σ omitted·|x|ⁿ, with x measured from z.
    fn rest(&self, point: &Point) -> Bound {
        let x =
            (Bound::norm(point.difference(&self.z)) * self.z.inverse_norm()).shifted(-self.step);
        if x >= Bound::ONE {
            return Bound::INFINITE;
        }
        self.coefficients.iter().fold(self.omitted * x.geometric(), |rest, _| rest * x)
    }

    /// The x of a point, to about `bits` bits.
    fn offset(&self, point: &Point, bits: usize) -> Ball {
        let gap = Ball::from(point - &self.centre).rounded(bits + 2);
        gap.div(&Ball::from(self.z.clone()).rounded(bits + 2), bits).shifted(-self.step)
    }

    /// The same series with its centre within about 2^`unit`·|z| of `target`, for use within 2^`reach`·|z| of there.
    ///
    /// Inside a cluster this is far cheaper than a new series. The offset is short, and so are the
    /// coefficients, since the bits that cancel are gone.
    pub fn moved(&self, target: &Point, unit: i64, reach: i64, stop: Stop) -> Option<Self> {
        let distance = (target.difference(&self.centre).log2_norm() - self.z.to_wide().log2_norm())
            .max(unit as f64) as i64;
        let offset = self.offset(target, (distance - unit) as usize + 4).into_centre();
        let length = offset.norm();
        let order = self.coefficients.len() - 1;
        // Coefficient n needs no bits below the error of the first, over the n-th power of the reach.
        let floor = self.coefficients[0].radius().to_wide().exponent() - order as i64 - 8;
        let unit = |n: usize| floor - n as i64 * (reach.max(distance) - self.step).min(0);
        let cut = |(n, term): (usize, &Ball)| {
            let (point, error) = term.centre().clone().rounded_to(unit(n));
            (point, term.radius() + error)
        };
        let mut terms: Vec<_> = self.coefficients.iter().enumerate().map(cut).collect();
        // Horner's shift. In cₙ += cₙ₊₁·offset, the error of cₙ grows by that of cₙ₊₁ times |offset|, and by the rounding.
        for n in (0..order).flat_map(|first| (first..order).rev()) {
            if n + 1 == order && stop() {
                return None;
            }
            let (product, rounding) = (&terms[n + 1].0 * &offset).rounded_to(unit(n));
            terms[n] = (&terms[n].0 + &product, terms[n].1 + terms[n + 1].1 * length + rounding);
        }
        Some(Self {
            z: self.z.clone(),
            centre: self.point(&offset),
            coefficients: terms.into_iter().map(|(point, error)| Ball::new(point, error)).collect(),
            ..*self
        })
    }

    /// p(z), with up to 2^−`bits` added to its relative error. Away from the series' own point, the ball
    /// grows like the first term left out, and is infinite from |x| = 1 on.
    pub fn value(&self, z: &Point, bits: usize) -> Ball {
        let power = Ball::from(z.clone()).rounded(bits + 40).pow(self.pivot as u64, bits + 4);
        self.sum_at(z, bits + 4).rounded(bits + 4).mul(&power, bits + 4)
    }

    /// F at a point. The precision rises until the sum has `bits`, or all that the series has.
    fn sum_at(&self, z: &Point, bits: usize) -> Ball {
        let rest = self.rest(z);
        let mut work = 2 * bits + 128;
        if *z == self.centre {
            return self.coefficients[0].clone().widened(rest);
        }
        let least = self.coefficients[0].radius() + rest;
        let most = self.precision_at(z);
        loop {
            let x = self.offset(z, work);
            let sum = self
                .coefficients
                .iter()
                .rfold(Ball::ZERO, |sum, term| sum.mul(&x, work).add(term, work))
                .widened(rest);
            if sum.radius() <= least.shifted(1).max(sum.norm().shifted(-(bits as i64)))
                || work as f64 > most + 16.0
            {
                return sum;
            }
            work *= 4;
        }
    }

    pub(super) fn into_jet(mut self) -> Option<Jet> {
        let slope = self.coefficients.pop()?;
        let value = self.coefficients.pop()?;
        Some(Jet::new(
            value,
            slope.shifted(-self.step),
            self.pivot,
            scale(1.0, self.step),
            self.size,
        ))
    }
}

/// The Taylor coefficients up to `order` at a point that is not zero. The cost is that of the terms
/// that matter at this precision, and is less for a point of few bits.
pub fn taylor(table: &Table, z: &Point, order: usize, bits: usize, stop: Stop) -> Option<Taylor> {
    if z.is_zero() {
        return None;
    }
    let polygon = table.polygon();
    let t = z.to_wide().log2_norm();
    let step_for = |window: &Range<usize>| -i64::from(window.len().ilog2() + 2);
    let first_step = step_for(&table.window([t; 2], bits));
    let shift = |step: i64, sign: f64| scale(sign, step).ln_1p() * LOG2_E;
    let window = table.window([-1.0, 1.0].map(|sign| t + shift(first_step, sign)), bits);
    // σ·W < 1/2, so the coefficients of the window's part of F add up to less than 2·2^scale.
    let step = first_step.min(step_for(&window));
    let scale = polygon.sum(window.clone(), t, window.start).ceil() as i64;
    let side = |range, sign| Bound::exp2(polygon.sum(range, t + shift(step, sign), window.start));
    let outside = side(0..window.start, -1.0) + side(window.end..usize::MAX, 1.0);

    // By Cauchy's estimate, the terms outside add their bound to each order.
    let sums = Horner::new(table, z, order, step, bits, window.len(), stop).sum(window.clone())?;

    // It bounds each coefficient that is left out too. The terms outside are all in the first one's radius.
    let size = Bound::power_of_two(scale + 1) + outside;
    Some(Taylor {
        z: z.clone(),
        centre: z.clone(),
        coefficients: sums.into_iter().map(|sum| sum.widened(outside)).collect(),
        pivot: window.start,
        step,
        size,
        omitted: if order + 1 < window.len() { size } else { Bound::ZERO },
    })
}
