//! The sums in `f64`.

use bigfloat_series::{Ball, Complex64, Extended, ROUNDOFF, Wide};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{dispatch, two_sum};

use super::{Sums, Terms};
use crate::UP;
use crate::terms::weigh::{FLUSHED, unit};

/// Terms are added in plain `f64` in runs this long, an eighth of them in each lane.
const RUN: usize = 128;

pub(super) fn sums(Terms { table, window, scale, .. }: &Terms, z: Wide) -> Sums {
    let low = Powers::new(z, window.len());
    let mut high = Extended::from(Wide::power_of_two(-scale));
    // The value keeps what its additions lose (Ogita, Rump and Oishi's Sum2).
    let [mut value, mut lost, mut slope] = [Complex64::ZERO; 3];
    let mut norm = 0.0;
    dispatch!(simd => for start in window.clone().step_by(RUN) {
        let run = start..window.end.min(start + RUN);
        let first = high.to_wide();
        let exponents = &table.exponents[run.clone()];
        let mantissa = first.mantissa();
        for (part, factor) in [(&table.re, mantissa), (&table.im, mantissa * Complex64::I)] {
            if let Some(part) = part.get(run.clone()) {
                let (sum, moment, size) = low.sums(simd, part, exponents, first.exponent());
                let (total, rounding) = two_sum(value, sum * factor);
                value = total;
                lost += rounding;
                slope += (moment + sum * (start - window.start) as f64) * factor;
                norm += size * factor.norm_sqr().sqrt();
            }
        }
        high = high.product(low.stride);
    });
    let length = window.len() as f64;
    // The two powers add 1.1u each, a lane 17u, joining the lanes 7u, the product by the high power 3u,
    // and the compensated sum of n runs u + (nu)² < 2u. The slope is summed plainly.
    let error = (table.rounding + 32.0 * ROUNDOFF) * norm * UP + FLUSHED;
    let slope_error = (error + (2.0 * length / RUN as f64 + 8.0) * ROUNDOFF * norm) * length * UP;
    Sums {
        value: Ball::new((value + lost).into(), error.into()),
        slope: Ball::new(slope.into(), slope_error.into()),
        norm: norm * UP + error,
    }
}

/// The powers zⁱ of a run.
struct Powers {
    /// Of each mantissa: its two parts, those times i, and its modulus.
    columns: [[f64; RUN]; 5],
    exponents: [i64; RUN],
    /// The power after the last.
    stride: Extended,
}

impl Powers {
    /// As many as a sum of `length` terms needs.
    fn new(z: Wide, length: usize) -> Self {
        let mut columns = [[0.0; RUN]; 5];
        let mut exponents = [0; RUN];
        let mut stride = Extended::from(1.0);
        for (i, exponent) in exponents.iter_mut().enumerate().take(length) {
            let power = stride.to_wide();
            let n = i as f64;
            let Complex64 { re, im } = power.mantissa();
            for (column, entry) in
                columns.iter_mut().zip([re, im, n * re, n * im, (re * re + im * im).sqrt()])
            {
                column[i] = entry;
            }
            *exponent = power.exponent();
            stride = stride * z.into();
        }
        Self { columns, exponents, stride }
    }

    /// Σ tᵢ, Σ i·tᵢ and Σ |tᵢ|, for tᵢ = `mantissas`ᵢ·2^(`exponents`ᵢ + `shift`)·zⁱ.
    #[inline(always)]
    fn sums<S: Simd>(
        &self,
        simd: S,
        mantissas: &[f64],
        exponents: &[i64],
        shift: i64,
    ) -> (Complex64, Complex64, f64) {
        let mut scaled = [0.0; RUN];
        for (((slot, mantissa), exponent), low) in
            scaled.iter_mut().zip(mantissas).zip(exponents).zip(&self.exponents)
        {
            *slot = mantissa * unit(exponent + low + shift);
        }
        let mut sums = [f64x8::splat(simd, 0.0); 5];
        for at in (0..RUN).step_by(8) {
            let term = f64x8::from_slice(simd, &scaled[at..at + 8]);
            for (n, (sum, column)) in sums.iter_mut().zip(&self.columns).enumerate() {
                let term = if n == 4 { term.abs() } else { term };
                *sum = term.mul_add(f64x8::from_slice(simd, &column[at..at + 8]), *sum);
            }
        }
        let [a, b, c, d, size] = sums;
        let complex = Complex64::new;
        (
            complex(a.reduce_sum(), b.reduce_sum()),
            complex(c.reduce_sum(), d.reduce_sum()),
            size.reduce_sum(),
        )
    }
}
