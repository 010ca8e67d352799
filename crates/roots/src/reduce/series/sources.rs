//! The coefficients of a series' polynomial in z, computed as they are asked for.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use bigfloat_series::{Ball, Basis, Coefficients, Complex, IBig, Number, Weighted, Wide};

use crate::input::Source;

/// cₙ … c₁, 2c₀, c₁ … cₙ.
pub(super) struct Palindrome<'a> {
    series: Source<'a>,
    degree: usize,
}

impl<'a> Palindrome<'a> {
    pub fn new(series: Source<'a>) -> Self {
        let degree = (0..series.terms()).rfind(|&k| !series.ball(k, 64).is_zero()).unwrap_or(0);
        Self { series, degree }
    }

    /// The indices of the series for a range of powers: those up to the middle, in reverse, and the rest.
    fn halves(&self, powers: Range<usize>) -> [Range<usize>; 2] {
        let n = self.degree;
        let cut = (self.degree + 1).clamp(powers.start, powers.end);
        [
            (n + 1).saturating_sub(cut)..(n + 1).saturating_sub(powers.start),
            cut.saturating_sub(n)..powers.end.saturating_sub(n),
        ]
    }
}

fn scaled(z: Complex<Number>, factor: Number) -> Option<Complex<Number>> {
    Some(Complex::new(z.re.times(&factor).ok()?, z.im.times(&factor).ok()?))
}

impl Coefficients for Palindrome<'_> {
    fn terms(&self) -> usize {
        (2 * self.degree + 1).min(2 * self.series.terms())
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.series.ball(k.abs_diff(self.degree), bits).shifted((k == self.degree).into())
    }

    fn is_real(&self) -> bool {
        self.series.is_real()
    }

    fn exact(&self, k: usize) -> Option<Complex<Number>> {
        let value = self.series.exact(k.abs_diff(self.degree))?;
        if k == self.degree { scaled(value, 2.into()) } else { Some(value) }
    }

    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        let [low, high] = self.halves(range.clone()).map(|half| self.series.balls(half, bits));
        let double = |(ball, k): (Ball, usize)| ball.shifted((k == self.degree).into());
        low.into_iter().rev().chain(high).zip(range).map(double).collect()
    }

    fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
        let [low, high] = self.halves(start..start + out.len());
        let (left, right) = out.split_at_mut(low.len());
        let error =
            self.series.rounded(low.start, left)?.max(self.series.rounded(high.start, right)?);
        if let Some(middle) = left.first_mut().filter(|_| low.start == 0) {
            *middle = Wide::new(middle.mantissa(), middle.exponent() + 1);
        }
        left.reverse();
        Some(error)
    }
}

/// C(n, k)·bₖ.
pub(super) struct Binomial<'a> {
    series: Source<'a>,
    /// Each elliptic weight is the root of a binomial coefficient.
    weighted: Weighted<Weighted<Source<'a>>>,
    /// The last exact C(n, k) that was asked for, with its k.
    last: Mutex<(usize, IBig)>,
}

impl<'a> Binomial<'a> {
    pub fn new(series: Source<'a>) -> Self {
        let weighted =
            Weighted::new(Weighted::new(series.clone(), Basis::Elliptic), Basis::Elliptic);
        Self { series, weighted, last: Mutex::new((0, IBig::ONE)) }
    }
}

impl Coefficients for Binomial<'_> {
    fn terms(&self) -> usize {
        self.series.terms()
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.weighted.ball(k, bits)
    }

    fn is_real(&self) -> bool {
        self.series.is_real()
    }

    /// From degree 10⁵ on, they would take gigabytes.
    fn exact(&self, k: usize) -> Option<Complex<Number>> {
        let value = self.series.exact(k).filter(|_| self.terms() <= 100_000)?;
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if last.0 > k {
            *last = (0, IBig::ONE);
        }
        while last.0 < k {
            *last = (last.0 + 1, &last.1 * (self.terms() - 1 - last.0) / (last.0 + 1));
        }
        scaled(value, last.1.clone().into())
    }

    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        self.weighted.balls(range, bits)
    }

    fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
        self.weighted.rounded(start, out)
    }
}
