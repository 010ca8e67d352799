//! Horner's rule in fixed point, rescaled at each step.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use bigfloat_series::ladder::{self, Kernel, Rung};
use bigfloat_series::{Ball, Bound, Jet, Point};

use super::Stop;
use crate::Table;
use crate::table::BLOCK;

/// The first Taylor coefficients in x of F(x) = p(ζ)/ζ^pivot, where ζ = z·(1 + σx).
#[derive(Clone, Debug)]
pub struct Taylor {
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

    /// log2 σ.
    pub fn step(&self) -> i64 {
        self.step
    }

    /// p(z), with up to 2^−`bits` added to its relative error.
    pub fn value(&self, z: &Point, bits: usize) -> Ball {
        let power = Ball::from(z.clone()).rounded(bits + 40).pow(self.pivot as u64, bits + 4);
        self.coefficients[0].clone().rounded(bits + 4).mul(&power, bits + 4)
    }

    pub(super) fn into_jet(mut self) -> Option<Jet> {
        let (slope, value) = (self.coefficients.pop()?, self.coefficients.pop()?);
        Some(Jet::new(
            value,
            slope.shifted(-self.step),
            self.pivot,
            (self.step as f64).exp2(),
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
    let shift = |step: i64, sign: f64| (sign * (step as f64).exp2()).ln_1p() * LOG2_E;
    let window = polygon.window(t + shift(first_step, -1.0), depth).start
        ..polygon.window(t + shift(first_step, 1.0), depth).end;
    // σ·W < 1/2, so the coefficients of the window's part of F add up to less than 2·2^scale.
    let step = first_step.min(step_for(&window));
    let scale = polygon.sum(window.clone(), t, window.start).ceil() as i64;
    let side = |range, sign| Bound::exp2(polygon.sum(range, t + shift(step, sign), window.start));
    let outside = side(0..window.start, -1.0) + side(window.end..usize::MAX, 1.0);

    let work = (bits + window.len().ilog2() as usize + 6).max(z.precision() + 3);
    let kernel = Horner {
        table,
        z,
        order,
        window: window.clone(),
        step,
        scale,
        bits: ladder::scalar_precision(work),
        stop,
    };
    let (sums, unit) = ladder::run_scalar(work, kernel)?;
    // A step adds up to 5 units of error to each sum. Later steps multiply an error by less than 2.4 in
    // all, and spread it over the orders with a gain below e^(1/2). The coefficients' own errors add
    // two units in all. By Cauchy's estimate, the terms outside add their bound to each order.
    let error = (unit * (24 * window.len()) as f64).shifted(scale) + outside;
    let coefficients = sums.into_iter().map(|sum| Ball::new(sum.shifted(scale), error)).collect();
    Some(Taylor {
        coefficients,
        pivot: window.start,
        step,
        size: Bound::power_of_two(scale + 1) + outside,
    })
}

struct Horner<'a> {
    table: &'a Table<'a>,
    z: &'a Point,
    order: usize,
    window: Range<usize>,
    step: i64,
    scale: i64,
    bits: usize,
    stop: Stop<'a>,
}

impl Kernel for Horner<'_> {
    type Output = Option<(Vec<Point>, Bound)>;

    fn run<R: Rung>(self, rung: R) -> Self::Output {
        // After power k₀ + i, the sums are in units of 2^(scale − ⌊i·L⌋), where L is log2 |z| to 32
        // binary places. So they stay below 2, and each step multiplies by one of two shifts of z.
        let wide = self.z.to_wide();
        let places = (wide.mantissa().norm_sqr().log2() * (1u64 << 31) as f64).round() as i64;
        let (whole, fraction) = (wide.exponent() + (places >> 32), places & 0xffff_ffff);
        let lowered = |i: i64| i * whole + ((i * fraction) >> 32);
        let factors = [0, 1].map(|more| rung.factor(&rung.load(|_| (self.z, -whole - more))));
        let (sigma, precise) = ((self.step as f64).exp2(), self.table.precise(self.bits));

        let (mut value, mut higher) = (rung.zero(), vec![rung.zero(); self.order]);
        for index in (self.window.start / BLOCK..self.window.end.div_ceil(BLOCK)).rev() {
            let block = precise.block(index)?;
            for k in (self.window.start.max(index * BLOCK)
                ..self.window.end.min((index + 1) * BLOCK))
                .rev()
            {
                if (k % BLOCK == 0 || self.bits > 4096) && (self.stop)() {
                    return None;
                }
                let i = (k - self.window.start) as i64;
                let factor = &factors[(lowered(i + 1) - lowered(i) - whole) as usize];
                // Multiply by z·(1 + σx), and add aₖ.
                for n in (0..self.order).rev() {
                    let below =
                        rung.scale(if n == 0 { &value } else { &higher[n - 1] }, sigma, 0.0);
                    higher[n] = rung.mul(&rung.add(&higher[n], &below), factor);
                }
                let coefficient = rung.load(|_| (&block[k % BLOCK], lowered(i) - self.scale));
                value = rung.mul_add(&value, factor, &coefficient);
            }
        }
        Some((
            std::iter::once(&value).chain(&higher).map(|sum| rung.total(sum)).collect(),
            rung.absolute(),
        ))
    }
}
