//! The terms aₖ·zᵏ of a window, brought into the range of `f64`.

use std::ops::Range;

use bigfloat_series::{Complex64, Extended, ROUNDOFF, Wide};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::Buffer;
use numeric_runtime::lanes::dispatch;

use crate::{Table, UP};

/// Terms with an exponent below this are flushed to zero.
const FLUSH: i64 = -400;
/// What flushing can lose in all: 2³⁰ terms below 2^(FLUSH + 5).
pub(crate) const FLUSHED: f64 = 1e-109;

/// 2^`exponent` for an exponent below 1024, or zero if such terms are flushed.
#[inline(always)]
pub(crate) fn unit(exponent: i64) -> f64 {
    f64::from_bits(if exponent < FLUSH { 0 } else { ((exponent + 1023) as u64) << 52 })
}

/// A run of terms: one float for each if they are real, and two if not.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    /// It may be longer than the run, with zeros just after it.
    pub flat: Buffer<f64>,
    pub len: usize,
    pub width: usize,
    /// The length of a block of terms, and the norms of the leading blocks, if they are known.
    block: usize,
    norms: Vec<f64>,
}

impl Terms {
    /// Vector code may read this far past the end.
    const PADDING: usize = 64;

    /// Makes room for `len` terms, and returns them.
    pub fn reshape(&mut self, len: usize, width: usize) -> &mut [f64] {
        let end = len * width;
        self.flat.reserve(end + Self::PADDING);
        self.norms.clear();
        self.flat[end..end + Self::PADDING].fill(0.0);
        self.len = len;
        self.width = width;
        &mut self.flat[..end]
    }

    /// Sets term i to aₖ·`first`·zⁱ, for k = `window.start` + i. None may be above 2¹⁰⁰⁰.
    ///
    /// Returns a bound on their relative error; flushing adds [`FLUSHED`] to the total.
    pub fn weigh(
        &mut self,
        table: &Table,
        window: Range<usize>,
        first: Extended,
        z: Extended,
    ) -> f64 {
        let is_real = |x: Extended| x.to_wide().mantissa().im == 0.0;
        let real = table.is_real() && is_real(first) && is_real(z);
        // zⁱ is the product of an entry from a table of low powers and a high power.
        let block = (2 * window.len().isqrt()).next_multiple_of(8).min(window.len()).min(2048);
        let mut low = Low::default();
        let mut power = Extended::from(1.0);
        for _ in 0..block {
            low.push(power.to_wide());
            power = power * z;
        }
        let width = if real { 1 } else { 2 };
        let mut high = first;
        self.reshape(window.len(), width);
        self.block = block;
        for (out, start) in
            self.flat[..window.len() * width].chunks_mut(block * width).zip(window.step_by(block))
        {
            dispatch!(_ => low.weigh(table, start, high.to_wide(), out, real));
            self.norms.push(sum_of_moduli(out));
            high = high * power;
        }
        // 1.1u for each of the two powers, and 3u for each of the two products.
        table.rounding + 9.0 * ROUNDOFF
    }

    /// At least the sum of the moduli of the terms in `range`.
    pub fn norm(&self, range: Range<usize>) -> f64 {
        let direct = |range: Range<usize>| {
            sum_of_moduli(&self.flat[range.start * self.width..range.end * self.width])
        };
        let block = self.block.max(1);
        let blocks = range.start.div_ceil(block)..self.norms.len().min(range.end / block);
        if blocks.is_empty() {
            return direct(range) * UP;
        }
        let ends =
            direct(range.start..blocks.start * block) + direct(blocks.end * block..range.end);
        (ends + self.norms[blocks].iter().sum::<f64>()) * UP
    }
}

fn sum_of_moduli(values: &[f64]) -> f64 {
    let (vectors, rest) = values.as_chunks::<16>();
    let sum = dispatch!(simd => {
        let mut sums = [f64x8::splat(simd, 0.0); 2];
        for vector in vectors {
            sums[0] += f64x8::from_slice(simd, &vector[..8]).abs();
            sums[1] += f64x8::from_slice(simd, &vector[8..]).abs();
        }
        (sums[0] + sums[1]).reduce_sum()
    });
    sum + rest.iter().map(|x| x.abs()).sum::<f64>()
}

/// The low powers of z.
#[derive(Default)]
struct Low {
    re: Vec<f64>,
    im: Vec<f64>,
    exponents: Vec<i64>,
}

impl Low {
    fn push(&mut self, power: Wide) {
        self.re.push(power.mantissa().re);
        self.im.push(power.mantissa().im);
        self.exponents.push(power.exponent());
    }

    #[inline(always)]
    fn weigh(&self, table: &Table, start: usize, high: Wide, out: &mut [f64], real: bool) {
        let len = if real { out.len() } else { out.len() / 2 };
        let re = &table.re[start..][..len];
        let exponents = &table.exponents[start..][..len];
        let low_re = &self.re[..len];
        let low_im = &self.im[..len];
        let low_exponents = &self.exponents[..len];
        let unit = |i: usize| unit(exponents[i] + low_exponents[i] + high.exponent());
        if real {
            for (i, term) in out.iter_mut().enumerate() {
                *term = re[i] * (low_re[i] * high.mantissa().re) * unit(i);
            }
            return;
        }
        let power = |i: usize| Complex64::new(low_re[i], low_im[i]) * high.mantissa();
        let out = &mut bytemuck::cast_slice_mut::<f64, Complex64>(out)[..len];
        if table.is_real() {
            for (i, term) in out.iter_mut().enumerate() {
                *term = power(i) * (re[i] * unit(i));
            }
        } else {
            let im = &table.im[start..][..len];
            for (i, term) in out.iter_mut().enumerate() {
                *term = power(i) * (Complex64::new(re[i], im[i]) * unit(i));
            }
        }
    }
}
