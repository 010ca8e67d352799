//! The Taylor series at one point.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use bigfloat_series::{Ball, Bound, Jet, Point, scale};

use super::Stop;
use super::horner::Horner;
use crate::Table;

/// The first Taylor coefficients in x of F(x) = p(ζ)/ζ^pivot, where ζ = z·(1 + σx).
#[derive(Clone, Debug)]
pub struct Taylor {
    z: Point,
    coefficients: Vec<Ball>,
    pivot: usize,
    step: i64,
    /// A bound on |F| for |x| ≤ 1.
    size: Bound,
}

impl Taylor {
    /// The coefficients, from x⁰ up.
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

    /// p(z), with up to 2^−`bits` added to its relative error. Away from the series' own point, the ball
    /// grows like the first term left out, and is infinite from |x| = 1 on.
    pub fn value(&self, z: &Point, bits: usize) -> Ball {
        let power = Ball::from(z.clone()).rounded(bits + 40).pow(self.pivot as u64, bits + 4);
        let sum = if *z == self.z { self.coefficients[0].clone() } else { self.sum_at(z) };
        sum.rounded(bits + 4).mul(&power, bits + 4)
    }

    /// F at another point.
    fn sum_at(&self, z: &Point) -> Ball {
        let bits =
            (self.size.log2() - self.coefficients[0].radius().log2()).min(1e15) as usize + 16;
        let offset = Ball::from(z.clone()).sub(&self.z.clone().into(), bits + 64);
        let x = offset.div(&self.z.clone().into(), bits).shifted(-self.step);
        // By Cauchy's estimate each coefficient is at most `size`, which bounds the rest of the series.
        let rest = Ball::new(Point::ZERO, self.size * x.norm().geometric());
        self.coefficients.iter().rfold(rest, |sum, term| sum.mul(&x, bits).add(term, bits))
    }

    pub(super) fn into_jet(mut self) -> Option<Jet> {
        let (slope, value) = (self.coefficients.pop()?, self.coefficients.pop()?);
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
pub fn taylor(
    table: &Table,
    z: &Point,
    order: usize,
    bits: usize,
    stop: Stop<'_>,
) -> Option<Taylor> {
    if z.is_zero() {
        return None;
    }
    let (polygon, t) = (table.polygon(), z.to_wide().log2_norm());
    let depth = (bits + table.degree().max(1).ilog2() as usize + 2) as f64;
    let step_for = |window: &Range<usize>| -i64::from(window.len().ilog2() + 2);
    let first_step = step_for(&polygon.window(t, depth));
    let shift = |step: i64, sign: f64| scale(sign, step).ln_1p() * LOG2_E;
    let window = polygon.window(t + shift(first_step, -1.0), depth).start
        ..polygon.window(t + shift(first_step, 1.0), depth).end;
    // σ·W < 1/2, so the coefficients of the window's part of F add up to less than 2·2^scale.
    let step = first_step.min(step_for(&window));
    let scale = polygon.sum(window.clone(), t, window.start).ceil() as i64;
    let side = |range, sign| Bound::exp2(polygon.sum(range, t + shift(step, sign), window.start));
    let outside = side(0..window.start, -1.0) + side(window.end..usize::MAX, 1.0);

    // By Cauchy's estimate, the terms outside add their bound to each order.
    let sums = Horner::new(table, z, order, step, bits, window.len(), stop).sum(window.clone())?;
    let widen = |sum: Ball| Ball::new(sum.centre().clone(), sum.radius() + outside);
    Some(Taylor {
        z: z.clone(),
        coefficients: sums.into_iter().map(widen).collect(),
        pivot: window.start,
        step,
        size: Bound::power_of_two(scale + 1) + outside,
    })
}
