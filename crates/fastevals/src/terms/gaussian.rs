//! The terms of a window, times the reciprocal of a Gaussian: tₛ·κ^(s²), with s = k − pivot.
//!
//! The ratio of one weight to the next is itself geometric. The first weight and ratio of each block are its
//! [seeds](Seed), and the rest follow in double-double, eight at a time.

use std::ops::Range;

use bigfloat_series::{Ball, Extended, Point, ROUNDOFF, Wide};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::dispatch;
use numeric_runtime::share;

use crate::Table;
use crate::transform::long::SHARE;
use crate::transform::powers::{Seed, powers};
use crate::transform::real::{Format, Pair, Real, constant};

/// The floats of a block of real terms: 1024 terms in `f64`, and 512 in double-double.
const BLOCK: usize = 1024;
/// Up to so many terms in `f64`, double-double is enough for the seeds. A weight is then a product of fewer than
/// 5·(terms + BLOCK)² factors, and so is good to u/128.
const SHORT: usize = 1 << 16;
/// A term whose power of two is below this is dropped. The rest of its weight is below 2⁸⁰⁰.
const FLUSH: i64 = -1000;
/// What dropping and underflow can lose in all: 2³⁰ terms below 2⁻¹⁹⁸.
pub(crate) const LOST: f64 = 1e-50;

/// The weights rᵏ⁻ˢᵗᵃʳᵗ·κ^(s²)/2^scale of the powers in a window. No term is above 2¹⁰⁰, and ln κ times the
/// square of the window's length is at most 200.
pub(crate) struct Weights {
    pub window: Range<usize>,
    /// The s of the first term that is stored, a multiple of 16. Terms outside the window are zero.
    pub first: i64,
    pub pivot: usize,
    pub radius: Point,
    pub kappa: f64,
    pub scale: i64,
}

/// The powers of κ that take a block's first weight and ratio into lanes.
struct Steps {
    /// κ^(l(l − 1)) and κ^(16l + 56).
    weights: [Extended; 8],
    ratios: [Extended; 8],
    /// κ^(128j): how far the ratios have grown after j vectors.
    growth: Vec<[f64; 2]>,
}

/// What is worked out one after the other: those powers, and the start of each block.
pub(crate) struct Seeds(Steps, Vec<[Extended; 3]>);

impl Weights {
    /// How many terms are stored, a multiple of 16.
    pub fn len(&self) -> usize {
        ((self.window.end as i64 - self.pivot as i64 - self.first) as usize).next_multiple_of(16)
    }

    /// The relative error of a term.
    ///
    /// In u²: a lane's first weight has 100. Each later one takes a ratio (16) times its growth (17), and two
    /// products (8 each), and the term takes one more. In `f64`, rounding the weight and the product add u each,
    /// and the seeds of a short window u/128.
    pub fn error<F: Format>(table: &Table) -> f64 {
        let weight = (108 + 49 * BLOCK / F::FLOATS) as f64 * ROUNDOFF * ROUNDOFF;
        weight + if F::FLOATS == 8 { table.rounding + 2.01 * F::UNIT } else { table.low_error() }
    }

    /// Fills `out` as a [signal](crate::transform::long::Signal). Returns a bound on the sum of the
    /// moduli of each `group` terms, but for its own rounding. `group` is a power of two from 8 up.
    pub fn weigh<F: Format>(
        &self,
        table: &Table,
        low: &[[f64; 2]],
        Seeds(steps, starts): &Seeds,
        group: usize,
        out: &mut [f64],
    ) -> Vec<f64> {
        let size = 8 * BLOCK / F::FLOATS;
        let width = out.len() / self.len();
        let part = group.min(size);
        let mut norms = vec![0.0; self.len().div_ceil(part)];
        let tasks = out.chunks_mut(SHARE * width).zip(norms.chunks_mut(SHARE / part));
        share::map(tasks.zip((0..).step_by(SHARE / size)), |((out, norms), first)| {
            let blocks = out.chunks_mut(size * width).zip(norms.chunks_mut(size / part));
            for (i, (out, norms)) in (first..).zip(blocks) {
                let first = self.pivot as i64 + self.first + (i * size) as i64;
                let block = Block { table, low, window: &self.window, first, part };
                dispatch!(simd => block.weigh::<_, F::Real<_>>(simd, starts[i], steps, out, norms));
            }
        });
        norms.chunks(group / part).map(|norms| norms.iter().sum()).collect()
    }

    pub fn seeds<F: Format>(&self) -> Seeds {
        let size = 8 * BLOCK / F::FLOATS;
        if F::FLOATS == 8 && self.len() <= SHORT {
            self.seeds_in::<Extended>(size)
        } else {
            self.seeds_in::<Ball>(size)
        }
    }

    fn seeds_in<T: Seed>(&self, size: usize) -> Seeds {
        let kappa = T::exact(&self.kappa.into());
        let mut weight = kappa.power(0);
        let mut ratio = kappa.power(0);
        let square = kappa.power(2);
        let weights = std::array::from_fn(|_| {
            let before = weight.near();
            weight = weight.times(&ratio);
            ratio = ratio.times(&square);
            before
        });
        let mut ratio = kappa.power(40);
        let step = kappa.power(16);
        let ratios = std::array::from_fn(|_| {
            ratio = ratio.times(&step);
            ratio.near()
        });
        let growth = powers(&kappa.power(128), size.min(self.len()) / 8);
        let growth = growth.into_iter().map(|power| constant(power, 0)[0]).collect();
        Seeds(Steps { weights, ratios, growth }, self.starts(&kappa, size as u64))
    }

    /// For each block of `size` terms: its first weight, the ratio of the second to that, and the eighth
    /// power of the ratio.
    fn starts<T: Seed>(&self, kappa: &T, size: u64) -> Vec<[Extended; 3]> {
        let radius = T::exact(&self.radius);
        let s = self.first;
        let signed = |base: &T, n: i64| {
            let power = base.power(n.unsigned_abs());
            if n < 0 { power.reciprocal() } else { power }
        };
        let lead = signed(&radius, self.pivot as i64 + s - self.window.start as i64);
        let unit = T::exact(&Wide::power_of_two(-self.scale).into());
        let mut weight = lead.times(&signed(kappa, s * s)).times(&unit);
        let mut ratio = radius.times(&signed(kappa, 2 * s + 1));
        // Over a block, the ratio grows by κ^(2B), and the weight by a stride that grows by κ^(2B²).
        let ratio_growth = kappa.power(2 * size);
        let stride_growth = ratio_growth.power(size);
        let mut stride = ratio.power(size).times(&kappa.power(size * (size - 1)));
        let mut eighth = ratio.power(8);
        let eighth_growth = ratio_growth.power(8);
        let block = |_| {
            let start = [&weight, &ratio, &eighth].map(T::near);
            weight = weight.times(&stride);
            ratio = ratio.times(&ratio_growth);
            eighth = eighth.times(&eighth_growth);
            stride = stride.times(&stride_growth);
            start
        };
        (0..self.len().div_ceil(size as usize)).map(block).collect()
    }
}

struct Block<'a> {
    table: &'a Table<'a>,
    low: &'a [[f64; 2]],
    window: &'a Range<usize>,
    /// The power of its first term, which may lie before the window.
    first: i64,
    /// So many terms share a norm.
    part: usize,
}

impl Block<'_> {
    #[inline(always)]
    fn weigh<S: Simd, R: Real<S>>(
        &self,
        simd: S,
        [weight, ratio, eighth]: [Extended; 3],
        steps: &Steps,
        out: &mut [f64],
        norms: &mut [f64],
    ) {
        // Powers of two are kept apart, so that what is left of the ratio lies in [1/√2, √2].
        let level = weight.to_wide().exponent();
        let slope = ratio.to_wide().log2_norm().round() as i64;
        let mut lanes = [[[0.0; 8]; 2]; 2];
        let mut power = weight;
        for l in 0..8 {
            let parts = [
                (power.product(steps.weights[l]), level + slope * l as i64),
                (eighth.product(steps.ratios[l]), 8 * slope),
            ];
            for ([high, low], (value, exponent)) in lanes.iter_mut().zip(parts) {
                [high[l], low[l]] = constant(value, exponent)[0];
            }
            power = power.product(ratio);
        }
        let [[a, b], [c, d]] = lanes;
        let mut weights = Pair::of_parts(simd, &a, &b);
        let ratios = Pair::of_parts(simd, &c, &d);
        let zero = f64x8::splat(simd, 0.0);

        let parts = [&self.table.re[..], &self.table.im];
        let parts = &parts[..if self.table.is_real() { 1 } else { 2 }];
        let size = parts.len() * R::FLOATS;
        let mut norm = zero;
        let count = 8 * (out.len() / size);
        for (i, element) in (0..count).step_by(8).zip(out.chunks_exact_mut(size)) {
            let k = self.first + i as i64;
            let exponents = self.eight(&self.table.exponents, k, i64::MIN / 4);
            let mut units = [0.0; 8];
            for l in 0..8 {
                let exponent = exponents[l] + level + slope * (i + l) as i64;
                units[l] = f64::from_bits(if exponent < FLUSH {
                    0
                } else {
                    ((exponent + 1023) as u64) << 52
                });
            }
            for (p, (part, element)) in
                parts.iter().zip(element.chunks_exact_mut(R::FLOATS)).enumerate()
            {
                let mut low = [0.0; 8];
                if !self.low.is_empty() {
                    let both = self.eight(self.low, k, [0.0; 2]);
                    (0..8).for_each(|l| low[l] = both[l][p]);
                }
                let term = R::of_parts(simd, &self.eight(part, k, 0.0), &low)
                    .normalised()
                    .mul(R::new(weights.high, weights.low));
                let term = term.normalised().scaled(f64x8::load_array(simd, units));
                term.store(element);
                norm += term.rounded().abs();
            }
            let grown = ratios.mul(Pair::constant(simd, steps.growth[i / 8])).normalised();
            weights = weights.mul(grown).normalised();
            if (i + 8) & (self.part - 1) == 0 || i + 8 == count {
                norms[i >> self.part.trailing_zeros()] =
                    std::mem::replace(&mut norm, zero).reduce_sum();
            }
        }
    }

    /// The entries from power `k` on, with `outside` for those outside the window.
    #[inline(always)]
    fn eight<T: Copy>(&self, entries: &[T], k: i64, outside: T) -> [T; 8] {
        let mut values = [outside; 8];
        if k >= self.window.start as i64 && k + 8 <= self.window.end as i64 {
            values.copy_from_slice(&entries[k as usize..][..8]);
            return values;
        }
        for (value, k) in values.iter_mut().zip(k..) {
            if let Some(k) = usize::try_from(k).ok().filter(|k| self.window.contains(k)) {
                *value = entries[k];
            }
        }
        values
    }
}
