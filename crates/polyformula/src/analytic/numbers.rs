//! What a tape needs of its numbers, and the two kinds of balls as such.

use bigfloat_series::{Ball, Bound, FloatBall, IBig};

/// Numbers that enclose their true values. Those of a fixed precision ignore `bits`.
pub(crate) trait Arithmetic: Clone {
    const ZERO: Self;
    const ONE: Self;

    fn plus(&self, other: &Self, bits: usize) -> Self;
    fn times(&self, other: &Self, bits: usize) -> Self;
    fn times_ratio(&self, top: i64, bottom: u64, bits: usize) -> Self;
    fn times_i(&self) -> Self;
    fn inverse(&self, bits: usize) -> Self;
    fn exp(&self, bits: usize) -> Self;
    /// The principal value, which is unknown if the cut may be met.
    fn log(&self, bits: usize) -> Self;
    fn widened(&self, more: Bound) -> Self;
    /// Whether it is exactly zero.
    fn is_zero(&self) -> bool;
    fn rough(&self) -> FloatBall;

    fn negated(&self, bits: usize) -> Self {
        self.times_ratio(-1, 1, bits)
    }

    /// Its products by `rate`ᵏ/k!, for so many k from 0 up.
    fn growing(self, rate: &Self, terms: usize, bits: usize) -> Vec<Self> {
        let mut series = vec![self];
        for k in 1..terms {
            series.push(series[k - 1].times(rate, bits).times_ratio(1, k as u64, bits));
        }
        series
    }

    /// Adds a multiple of one series to another.
    fn add_multiple(&self, series: &[Self], sum: &mut Vec<Self>, bits: usize) {
        add_terms(series.iter().map(|a| a.times(self, bits)), sum, bits);
    }

    /// The sine and the cosine.
    fn sin_cos(&self, bits: usize) -> [Self; 2] {
        by_exponentials(self, bits)
    }

    /// The principal value, for a positive exponent.
    fn raised(&self, exponent: &Self, bits: usize) -> Self {
        self.log(bits).times(exponent, bits).exp(bits)
    }

    /// 1 − i·z and 1 + i·z. The arctangent is i/2 times the difference of their principal logarithms.
    fn atan_arguments(&self, bits: usize) -> [Self; 2] {
        let turned = self.times_i();
        [turned.negated(bits), turned].map(|z| z.plus(&Self::ONE, bits))
    }
}

#[inline(always)]
fn add_terms<N: Arithmetic>(mut terms: impl Iterator<Item = N>, sum: &mut Vec<N>, bits: usize) {
    sum.iter_mut().zip(&mut terms).for_each(|(total, a)| *total = total.plus(&a, bits));
    sum.extend(terms);
}

/// sin z = (e^(−iz) − e^(iz))·i/2 and cos z = (e^(iz) + e^(−iz))/2.
pub(super) fn by_exponentials<N: Arithmetic>(z: &N, bits: usize) -> [N; 2] {
    let turned = z.times_i();
    let [forward, backward] =
        [turned.exp(bits), turned.negated(bits).exp(bits)].map(|w| w.times_ratio(1, 2, bits));
    [backward.plus(&forward.negated(bits), bits).times_i(), forward.plus(&backward, bits)]
}

/// The arctangent, from the logarithms of its [arguments](Arithmetic::atan_arguments).
pub(crate) fn atan_of_logs<N: Arithmetic>([below, above]: [N; 2], bits: usize) -> N {
    below.plus(&above.negated(bits), bits).times_i().times_ratio(1, 2, bits)
}

/// Whether a ball that holds a real number shows it to be negative.
pub(crate) fn is_negative(ball: FloatBall) -> bool {
    ball.is_clear_of_zero() && ball.centre().mantissa().re < 0.0
}

impl Arithmetic for FloatBall {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    #[inline(always)]
    fn plus(&self, other: &Self, _: usize) -> Self {
        *self + *other
    }

    #[inline(always)]
    fn times(&self, other: &Self, _: usize) -> Self {
        *self * *other
    }

    #[inline(always)]
    fn times_ratio(&self, top: i64, bottom: u64, _: usize) -> Self {
        Self::times_ratio(*self, top, bottom)
    }

    fn times_i(&self) -> Self {
        Self::times_i(*self)
    }

    fn inverse(&self, _: usize) -> Self {
        Self::inverse(*self)
    }

    fn exp(&self, _: usize) -> Self {
        Self::exp(*self)
    }

    fn log(&self, _: usize) -> Self {
        Self::log(*self)
    }

    fn widened(&self, more: Bound) -> Self {
        Self::widened(*self, more)
    }

    fn is_zero(&self) -> bool {
        Self::is_zero(*self)
    }

    fn rough(&self) -> FloatBall {
        *self
    }

    fn negated(&self, _: usize) -> Self {
        -*self
    }

    fn growing(self, rate: &Self, terms: usize, _: usize) -> Vec<Self> {
        let mut series = Vec::with_capacity(terms);
        Self::growing(self, *rate).take(terms).for_each(|term| series.push(term));
        series
    }

    fn add_multiple(&self, series: &[Self], sum: &mut Vec<Self>, bits: usize) {
        if self.is_one() {
            add_terms(series.iter().copied(), sum, bits);
        } else {
            add_terms(series.iter().map(|&a| a * *self), sum, bits);
        }
    }
}

impl Arithmetic for Ball {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    fn plus(&self, other: &Self, bits: usize) -> Self {
        self.add(other, bits)
    }

    fn times(&self, other: &Self, bits: usize) -> Self {
        self.mul(other, bits)
    }

    fn times_ratio(&self, top: i64, bottom: u64, bits: usize) -> Self {
        let multiple =
            if top == 1 { self.clone() } else { self.mul(&IBig::from(top).into(), bits) };
        if bottom.is_power_of_two() {
            multiple.shifted(-i64::from(bottom.ilog2()))
        } else {
            multiple.div(&IBig::from(bottom).into(), bits)
        }
    }

    fn times_i(&self) -> Self {
        Self::times_i(self)
    }

    fn inverse(&self, bits: usize) -> Self {
        Self::ONE.div(self, bits)
    }

    /// Where the argument is too large for more, floats still bound the modulus.
    fn exp(&self, bits: usize) -> Self {
        Some(Self::exp(self, bits))
            .filter(|value| value.radius().is_finite())
            .unwrap_or_else(|| self.rough().exp().into())
    }

    fn log(&self, bits: usize) -> Self {
        Self::log(self, bits)
    }

    fn widened(&self, more: Bound) -> Self {
        Self::widened(self.clone(), more)
    }

    fn is_zero(&self) -> bool {
        Self::is_zero(self)
    }

    fn rough(&self) -> FloatBall {
        self.into()
    }

    fn negated(&self, _: usize) -> Self {
        -self
    }
}
