//! Horner's rule in fixed point, rescaled at each step.
//!
//! A step takes one term, or in a long sum a stride of them, each multiplied by its power of z from a
//! table. The higher orders then need only one product for each stride.

use std::ops::Range;

use bigfloat_series::ladder::{Kernel, Rung};
use bigfloat_series::{Ball, Bound, IBig, Point, ladder};
use numeric_runtime::share;

use crate::table::BLOCK;
use crate::{Stop, Table};

/// The most terms of a stride.
const STRIDE: usize = 64;
/// Fewer terms than this do not repay the table of powers.
const STRIDED: usize = 1 << 11;
/// From so many bits on, a product by a short coefficient costs so little that any table is repaid.
pub(super) const LONG: usize = 700;

/// Sums of the terms aₖ·(z·(1 + σx))^(k − start) over a range of k, as series in x.
pub(super) struct Horner<'a> {
    table: &'a Table<'a>,
    z: &'a Point,
    order: usize,
    /// log2 σ.
    step: i64,
    /// The precision of the coefficients, and that of the rung.
    bits: usize,
    work: usize,
    /// z⁰ up to z^stride.
    powers: Vec<Point>,
    stop: Stop<'a>,
}

impl<'a> Horner<'a> {
    /// For sums of up to `length` terms, with σ·`length` < 1/2, to `bits` bits of their moduli's sum.
    pub fn new(
        table: &'a Table<'a>,
        z: &'a Point,
        order: usize,
        step: i64,
        bits: usize,
        length: usize,
        stop: Stop<'a>,
    ) -> Self {
        let work =
            (bits + length.min(Self::longest(order)).ilog2() as usize + 6).max(z.precision() + 3);
        let work = ladder::precision(work);
        // A product by a short z is cheap, and one by a power never is.
        let plain_cost = (order + 1) * (z.precision() + 58) * if table.is_real() { 4 } else { 2 };
        let is_strided = (length >= STRIDED || work >= LONG) && plain_cost >= work;
        // The table takes m products, and each order length/m.
        let best = 1 << ((length * (order + 1)).isqrt() * 3 / 2).max(1).ilog2();
        let stride = if is_strided { STRIDE.min(best) } else { 1 };
        let mut powers = vec![Point::ONE];
        for k in 1..=stride {
            let (left, right) =
                if k % 2 == 0 { (&powers[k / 2], &powers[k / 2]) } else { (&powers[k - 1], z) };
            powers.push((left * right).rounded(work + 24).0);
        }
        Self { table, z, order, step, bits: bits + 2, work, powers, stop }
    }

    /// More terms than this are split among the threads. Joining costs order² products of balls.
    fn longest(order: usize) -> usize {
        (256 * order).max(1 << 14)
    }

    /// The coefficients of the sum over `range`, from x⁰ up.
    pub fn sum(&self, range: Range<usize>) -> Option<Vec<Ball>> {
        if range.len() <= Self::longest(self.order) {
            return ladder::run(self.work, Run { horner: self, range });
        }
        let middle = range.start.midpoint(range.end).next_multiple_of(BLOCK);
        let sums = share::map([range.start..middle, middle..range.end], |half| self.sum(half));
        Some(self.join(sums[0].as_ref()?, sums[1].as_ref()?, middle - range.start))
    }

    /// `low` + (z·(1 + σx))ᵐ·`high`.
    fn join(&self, low: &[Ball], high: &[Ball], m: usize) -> Vec<Ball> {
        let bits = self.work + 8;
        let whole = |n: usize| Ball::from(IBig::from(n));
        let mut factors = vec![Ball::from(self.z.clone()).pow(m as u64, bits)];
        for n in 0..self.order {
            let factor = factors[n].mul(&whole(m - n), bits).div(&whole(n + 1), bits);
            factors.push(factor.shifted(self.step));
        }
        let coefficient = |(n, low): (usize, &Ball)| {
            (0..=n).fold(low.clone(), |sum, j| sum.add(&high[n - j].mul(&factors[j], bits), bits))
        };
        low.iter().enumerate().map(coefficient).collect()
    }
}

/// One thread's share of a sum.
struct Run<'a> {
    horner: &'a Horner<'a>,
    range: Range<usize>,
}

impl Kernel for Run<'_> {
    type Output = Option<Vec<Ball>>;

    fn run<R: Rung>(self, rung: R) -> Self::Output {
        let Self { horner: &Horner { table, z, order, step, bits, work, ref powers, stop }, range } =
            self;
        let wide = z.to_wide();
        let stride = powers.len() - 1;
        let scale = table.polygon().sum(range.clone(), wide.log2_norm(), range.start).ceil() as i64;
        // In the stride from power start + i, the sums are in units of 2^(scale − ⌊i·L⌋), where L is
        // log2 |z| to 32 binary places. So they stay below 2, and each step multiplies by one of two
        // shifts of z^stride.
        let places = (wide.mantissa().norm_sqr().log2() * (1u64 << 31) as f64).round() as i64;
        let whole = wide.exponent() + (places >> 32);
        let fraction = places & 0xffff_ffff;
        let lowered = |i: usize| i as i64 * whole + ((i as i64 * fraction) >> 32);
        let power = |i: usize, more: i64| rung.load(&powers[i], -lowered(i) - more);
        let steps = [0, 1].map(|more| rung.factor(&power(stride, more)));
        let weights: Vec<_> = (0..stride).map(|i| (power(i, 0), lowered(i) - scale)).collect();
        let sigma = bigfloat_series::scale(1.0, step);
        let precise = table.precise(bits);

        let mut sums = vec![rung.zero(); order + 1];
        let mut level = lowered((range.len() - 1) / stride * stride);
        let blocks = range.start / BLOCK..range.end.div_ceil(BLOCK);
        precise.prefetch(blocks.clone(), stop);
        for index in blocks.rev() {
            let block = precise.block(index)?;
            let base = index * BLOCK;
            let part = range.start.max(base)..range.end.min(base + BLOCK);
            for (k, coefficient) in
                part.clone().zip(&block[part.start - base..part.end - base]).rev()
            {
                if (k == base || work > 4096) && stop() {
                    return None;
                }
                // Multiply by 1 + σx, and by z^stride on entering a stride. Then add aₖ·z^offset.
                for n in (0..order).rev() {
                    let (lower, higher) = sums.split_at_mut(n + 1);
                    rung.add_scaled(&mut higher[0], &lower[n], sigma);
                }
                let i = k - range.start;
                let offset = (k - range.start) & (stride - 1);
                if offset + 1 == stride {
                    level = lowered(i - offset);
                    let step = &steps[(lowered(i + 1) - level - lowered(stride)) as usize];
                    for sum in &mut sums[1..] {
                        *sum = rung.mul(sum, step);
                    }
                    if stride == 1 {
                        let term = rung.load(coefficient, level - scale);
                        sums[0] = rung.mul_add(&sums[0], step, &term);
                        continue;
                    }
                    sums[0] = rung.mul(&sums[0], step);
                }
                let (weight, shift) = &weights[offset];
                rung.add_product(&mut sums[0], weight, coefficient, level + shift);
            }
        }
        // A term adds at most 3.1 units of error to a sum, and a stride 3.1 more, or 1 if z itself is the
        // factor. Later steps multiply an error by less than 2.1, and spread it over the orders with a
        // gain below e^(1/2). The weights add 2 units in all, and the coefficients twice their precision.
        let error =
            rung.error() * (20 * range.len() + 2) as f64 + Bound::power_of_two(1 - bits as i64);
        let error = error.shifted(scale);
        Some(sums.iter().map(|sum| Ball::new(rung.to_point(sum).shifted(scale), error)).collect())
    }
}
