//! The sums in double-double. Runs of terms share a table of powers, and are added up by halves.

use std::ops::Range;

use bigfloat_series::{Ball, Complex64, Extended, Point, ROUNDOFF, Wide};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, dispatch};

use super::{Sums, Terms};
use crate::terms::weigh::{FLUSHED, unit};
use crate::transform::powers::{BITS, powers};
use crate::transform::real::{Pair, Real, constant, product, splat};
use crate::{Stop, UP};

/// The terms of a run, and the runs that are added up in lanes.
const RUN: usize = 256;
const LEAF: usize = 8;
/// The error of the value in u², over Σ |tₛ|.
///
/// A low power has 41 and its product 16, and a lane adds 32 terms at 5 each. The high power has 41 and its
/// product 37, and 16 runs add 5 each. Joining the lanes takes 8 sums of 8, and the halves at most 20.
const ROUNDING: f64 = (41 + 16 + 32 * 5 + 41 + 37 + 16 * 5 + 28 * 8) as f64;

/// `None` if the coefficients lack the precision, or `stop` returns true.
pub(super) fn sums(terms: &Terms, z: &Point, stop: Stop) -> Option<Sums> {
    let z = Ball::from(z.clone()).rounded(BITS);
    let length = terms.window.len();
    let summer = Summer {
        terms,
        low_parts: terms.table.low_parts(stop)?,
        low: Low::new(&z),
        high: powers(&z.pow(RUN as u64, BITS), length.div_ceil(RUN)),
    };
    let (totals, norm) = summer.halves(0..summer.high.len(), stop)?;
    // The slope takes two more products and a sum, which is under 100u², and each s is below the length.
    let lacking = terms.table.low_error();
    let error =
        |more: f64| ((ROUNDING + more) * ROUNDOFF * ROUNDOFF + lacking) * norm * UP + FLUSHED;
    let ball = |sum: Extended, error: f64| {
        Ball::new(&Point::from(sum.to_wide()) + &sum.low_part().into(), error.into())
    };
    Some(Sums {
        value: ball(totals[0], error(0.0)),
        slope: ball(totals[1], error(100.0) * length as f64 * UP),
        norm: norm * UP + FLUSHED,
    })
}

/// The powers zⁱ of a run.
struct Low {
    /// The high and the low floats of the two parts of each mantissa, and of those times i.
    columns: [[[f64; RUN]; 2]; 4],
    moduli: [f64; RUN],
    exponents: [i64; RUN],
}

impl Low {
    fn new(z: &Ball) -> Self {
        let mut low =
            Self { columns: [[[0.0; RUN]; 2]; 4], moduli: [0.0; RUN], exponents: [0; RUN] };
        for (i, power) in powers(z, RUN).into_iter().enumerate() {
            let wide = power.to_wide();
            let moment = power * Extended::from(i as f64);
            let parts = [power, moment].map(|number| constant(number, wide.exponent()));
            for ([high, low], floats) in low.columns.iter_mut().zip(parts.as_flattened()) {
                [high[i], low[i]] = *floats;
            }
            low.moduli[i] = wide.mantissa().norm_sqr().sqrt();
            low.exponents[i] = wide.exponent();
        }
        low
    }
}

struct Summer<'a> {
    terms: &'a Terms<'a>,
    low_parts: &'a [[f64; 2]],
    low: Low,
    /// The power at the start of each run.
    high: Vec<Extended>,
}

/// Σ tₛ and Σ s·tₛ, and Σ |tₛ|.
type Totals = ([Extended; 2], f64);

impl Summer<'_> {
    fn halves(&self, runs: Range<usize>, stop: Stop) -> Option<Totals> {
        if runs.len() <= LEAF {
            return Some(dispatch!(simd => self.leaf(simd, runs)));
        }
        let middle = runs.start + (runs.len() / 2).next_multiple_of(LEAF);
        let [mut a, mut b] = [None; 2];
        let mut first = || a = self.halves(runs.start..middle, stop);
        let mut second = || b = self.halves(middle..runs.end, stop);
        match runs.len() > 16 * LEAF {
            true if stop() => return None,
            true => numeric_runtime::share::join(&mut first, &mut second),
            false => _ = (first(), second()),
        }
        let (a, a_norm) = a?;
        let (b, b_norm) = b?;
        Some(([a[0] + b[0], a[1] + b[1]], a_norm + b_norm))
    }

    #[inline(always)]
    fn leaf<S: Simd>(&self, simd: S, runs: Range<usize>) -> Totals {
        let mut totals = [[Pair::constant(simd, [0.0; 2]); 2]; 2];
        let mut norm = 0.0;
        for run in runs {
            let first = self.high[run].to_wide();
            let offset = Pair::constant(simd, [(run * RUN) as f64, 0.0]);
            for part in 0..if self.terms.table.is_real() { 1 } else { 2 } {
                let ([a, b, c, d], size) = self.run(simd, run, part, first.exponent());
                let [re, im] = constant(self.high[run], first.exponent());
                let factor = splat(simd, &if part == 0 { [re, im] } else { [im.map(|x| -x), re] });
                let moment = [a.mul(offset).add(c).normalised(), b.mul(offset).add(d).normalised()];
                for (total, [re, im]) in totals.iter_mut().zip([[a, b], moment]) {
                    let Lanes { re, im } = product(simd, Lanes { re, im }, factor);
                    *total = [total[0].add(re).normalised(), total[1].add(im).normalised()];
                }
                norm += size * first.mantissa().norm_sqr().sqrt();
            }
        }
        (totals.map(joined), norm)
    }

    /// For the real or the imaginary `part` of a run's coefficients, in units of 2^`shift`: the sums along
    /// each column of the powers, and that of the terms' moduli.
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, run: usize, part: usize, shift: i64) -> ([Pair<S>; 4], f64) {
        let Terms { table, window, scale, .. } = self.terms;
        let range = window.start + run * RUN..window.end.min(window.start + (run + 1) * RUN);
        let [mut units, mut highs, mut lows] = [[0.0; RUN]; 3];
        let exponents = table.exponents[range.clone()].iter().zip(&self.low.exponents);
        for (slot, (exponent, low)) in units.iter_mut().zip(exponents) {
            *slot = unit(exponent + low + shift - scale);
        }
        highs[..range.len()].copy_from_slice(&[&table.re, &table.im][part][range.clone()]);
        for (slot, both) in lows.iter_mut().zip(self.low_parts.get(range).unwrap_or_default()) {
            *slot = both[part];
        }
        let mut sums = [Pair::constant(simd, [0.0; 2]); 4];
        let mut size = f64x8::splat(simd, 0.0);
        for at in (0..RUN).step_by(8) {
            let term = Pair::of_parts(simd, &highs[at..], &lows[at..]).normalised();
            let term = term.scaled(Real::load(simd, &units[at..]));
            for (sum, [high, low]) in sums.iter_mut().zip(&self.low.columns) {
                *sum =
                    sum.add(term.mul(Pair::of_parts(simd, &high[at..], &low[at..]))).normalised();
            }
            size += term.high.abs() * f64x8::from_slice(simd, &self.low.moduli[at..at + 8]);
        }
        (sums, size.reduce_sum())
    }
}

/// The sum of the lanes.
fn joined<S: Simd>([re, im]: [Pair<S>; 2]) -> Extended {
    let number = |re: f64, im: f64| Extended::from(Wide::from(Complex64::new(re, im)));
    let lane = |l: usize| number(re.high[l], im.high[l]) + number(re.low[l], im.low[l]);
    (1..8).fold(lane(0), |sum, l| sum + lane(l))
}
