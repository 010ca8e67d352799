//! A value and its derivative at eight points, with or without an exponent of their own.
//!
//! The derivative is in t, where the variable is z + 2ᵉ·t and 2ᵉ is about |z|. It is then of the value's own scale.

use bigfloat_series::{Ball, Bound, Complex64, Extended};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};
use numeric_runtime::lanes::Lanes;

pub(super) type Real<S> = f64x8<S>;
pub(super) type Complex<S> = Lanes<f64x8<S>>;

/// The exponent of zero. Sums of exponents are exact in floats, since those of a graph are below 2⁵⁰ in modulus.
const FLOOR: f64 = -1e15;
/// Adding this to a small whole number leaves it in the last bits, with the bias of an exponent.
const BIASED: f64 = (1u64 << 52) as f64 + 1023.0;

/// (high + low)·2^exponent, to within error·2^exponent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Constant {
    pub high: Complex64,
    pub low: Complex64,
    pub error: f64,
    /// At least |high| and |high + low|.
    pub modulus: f64,
    pub exponent: f64,
    pub is_one: bool,
}

impl Constant {
    pub const ONE: Self = Self {
        high: Complex64::ONE,
        low: Complex64::ZERO,
        error: 0.0,
        modulus: 1.0,
        exponent: 0.0,
        is_one: true,
    };

    /// With this exponent, which is not far below its own.
    pub fn in_units(ball: &Ball, exponent: i64) -> Self {
        // Two floats have 2⁻¹⁰⁴ of the centre, and what underflows is far below the last term.
        let centre = Extended::near(ball.centre());
        let error = (ball.radius() + ball.centre().norm().shifted(-103)).shifted(-exponent)
            + Bound::power_of_two(-900);
        let is_within = exponent.abs() < 1 << 40;
        Self {
            high: centre.to_wide().in_units(exponent),
            low: centre.low_part().in_units(exponent),
            error: if is_within { error.to_f64() } else { f64::INFINITY },
            modulus: (ball.centre().norm().shifted(-exponent) * (1.0 + 1e-15)).to_f64(),
            exponent: exponent as f64,
            is_one: ball.radius().is_zero() && ball.centre() == Ball::ONE.centre(),
        }
    }

    /// With a modulus near 1.
    pub fn scaled(ball: &Ball) -> Self {
        Self::in_units(
            ball,
            if ball.is_zero() { -1 << 30 } else { ball.norm().to_wide().exponent() },
        )
    }

    /// With the exponent zero, if that leaves room for a few products.
    pub fn unscaled(ball: &Ball) -> Option<Self> {
        (ball.norm() < Bound::power_of_two(100)).then(|| Self::in_units(ball, 0))
    }
}

/// Runs `work`. Where a register holds only two floats, its code is four times as long, and is kept out of line.
#[inline(always)]
pub(super) fn outlined_if_portable<S: Simd, T>(work: impl FnOnce() -> T) -> T {
    #[inline(never)]
    fn call<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    if const { S::f64s::LEN == 2 } { call(work) } else { work() }
}

/// The arithmetic of one precision. `reach` is the radius in t on which a bounded jet holds.
pub(super) trait Jet<S: Simd>: Copy {
    const IS_BOUNDED: bool;

    /// It ignores the exponent.
    fn constant(simd: S, constant: &Constant) -> Self;

    fn add(self, other: Self) -> Self;

    fn mul(self, other: Self, reach: Real<S>) -> Self;

    /// The product by a constant, without its exponent.
    fn times(self, constant: &Constant) -> Self;

    /// The product by a power of two.
    fn scaled(self, factor: Real<S>) -> Self;

    /// About the largest of its numbers.
    fn size(self) -> Real<S>;

    /// The value, in `f64`.
    fn value(self) -> Complex<S>;

    /// The product by an earlier term of a recurrence. Its errors leave out those of that term times [`value`](Self::value).
    #[inline(always)]
    fn mul_term(self, term: Self, reach: Real<S>) -> Self {
        self.mul(term, reach)
    }

    /// The bounds on the errors of the value and of the slope, if it has any.
    #[inline(always)]
    fn errors(&mut self) -> Option<&mut [Real<S>; 2]> {
        None
    }
}

/// In `f64`, without bounds.
#[derive(Clone, Copy)]
pub(super) struct Rough<S: Simd> {
    pub value: Complex<S>,
    pub slope: Complex<S>,
}

impl<S: Simd> Jet<S> for Rough<S> {
    const IS_BOUNDED: bool = false;

    #[inline(always)]
    fn constant(simd: S, constant: &Constant) -> Self {
        Self {
            value: Lanes::splat(simd, constant.high.re, constant.high.im),
            slope: Lanes::splat(simd, 0.0, 0.0),
        }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { value: self.value.add(other.value), slope: self.slope.add(other.slope) }
    }

    #[inline(always)]
    fn mul(self, other: Self, _: Real<S>) -> Self {
        let slope = self.value.mul_add(other.slope, self.slope.mul(other.value));
        Self { value: self.value.mul(other.value), slope }
    }

    #[inline(always)]
    fn times(self, constant: &Constant) -> Self {
        let factor = Self::constant(self.value.re.simd, constant).value;
        if constant.high.im == 0.0 {
            return self.scaled(factor.re);
        }
        Self { value: self.value.mul(factor), slope: self.slope.mul(factor) }
    }

    #[inline(always)]
    fn scaled(self, factor: Real<S>) -> Self {
        Self { value: self.value.scale(factor), slope: self.slope.scale(factor) }
    }

    #[inline(always)]
    fn size(self) -> Real<S> {
        self.value.taxicab() + self.slope.taxicab()
    }

    #[inline(always)]
    fn value(self) -> Complex<S> {
        self.value
    }
}

/// 2ⁿ for whole n. Below −1000 it is 2⁻¹⁰⁰⁰, and above 1023 it is infinite.
#[inline(always)]
pub(super) fn exp2<S: Simd>(n: Real<S>) -> Real<S> {
    Real::from_bits((n.max(-1000.0).min(1024.0) + BIASED).to_bits() << 52)
}

/// ⌊log2 x⌋ for x ≥ 0, brought within ±1000.
#[inline(always)]
pub(super) fn log2<S: Simd>(x: Real<S>) -> Real<S> {
    let field: u64x8<S> = x.to_bits() >> 52;
    (Real::from_bits(field | ((1u64 << 52) as f64).to_bits()) - BIASED).max(-1000.0).min(1000.0)
}

/// jet·2^exponent, where the jet's size is near 1.
#[derive(Clone, Copy)]
pub(super) struct Scaled<S: Simd, J> {
    pub jet: J,
    pub exponent: Real<S>,
}

impl<S: Simd, J: Jet<S>> Scaled<S, J> {
    #[inline(always)]
    pub fn new(jet: J, exponent: Real<S>) -> Self {
        let shift = log2(jet.size());
        Self { jet: jet.scaled(exp2(-shift)), exponent: exponent + shift }
    }

    #[inline(always)]
    pub fn constant(simd: S, constant: &Constant) -> Self {
        Self { jet: J::constant(simd, constant), exponent: Real::splat(simd, constant.exponent) }
    }

    /// Zero, to within what underflows.
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        let zero = Constant {
            high: Complex64::ZERO,
            modulus: 0.0,
            exponent: FLOOR,
            is_one: false,
            ..Constant::ONE
        };
        Self::constant(simd, &zero)
    }

    /// The jet in units of 2^exponent. A factor that is too small for floats errs by less than a bounded jet allows
    /// for underflow, and one that is too large makes it infinite or NaN.
    #[inline(always)]
    pub fn in_units(self, exponent: Real<S>) -> J {
        self.jet.scaled(exp2(self.exponent - exponent))
    }

    #[inline(always)]
    pub fn add(self, other: Self) -> Self {
        self.outlined(
            #[inline(always)]
            || {
                let exponent = self.exponent.max(other.exponent);
                Self::new(self.in_units(exponent).add(other.in_units(exponent)), exponent)
            },
        )
    }

    #[inline(always)]
    pub fn mul(self, other: Self, reach: Real<S>) -> Self {
        self.outlined(
            #[inline(always)]
            || Self::new(self.jet.mul(other.jet, reach), self.exponent + other.exponent).limited(),
        )
    }

    #[inline(always)]
    pub fn times(self, constant: &Constant) -> Self {
        self.outlined(
            #[inline(always)]
            || Self::new(self.jet.times(constant), self.exponent + constant.exponent),
        )
    }

    /// Runs an operation. For a bounded jet it is a function of its own, since a copy at each use would take minutes to
    /// compile.
    #[inline(always)]
    fn outlined(self, work: impl FnOnce() -> Self) -> Self {
        match J::IS_BOUNDED {
            true => self.exponent.simd.vectorize(work),
            false => outlined_if_portable::<S, _>(work),
        }
    }

    /// The same, or NaN if its exponent is so large that a sum of a few such could be rounded.
    #[inline(always)]
    fn limited(self) -> Self {
        if !J::IS_BOUNDED {
            return self;
        }
        let one = Real::splat(self.exponent.simd, 1.0);
        let lost = Real::splat(self.exponent.simd, f64::NAN);
        Self { jet: self.jet.scaled(self.exponent.abs().simd_lt(-FLOOR).select(one, lost)), ..self }
    }
}
