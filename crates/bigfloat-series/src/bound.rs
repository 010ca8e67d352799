//! Upper bounds: a number type that only rounds up.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::iter::Sum;
use std::ops::{Add, Mul};

use crate::wide::{Wide, exponent_of, power_of_two, scale};

/// 1 + 2⁻⁵⁰. Multiplying by it makes up for its own rounding and for six before it.
const UP: f64 = 1.0 + 4.0 * f64::EPSILON;

/// Above this exponent a bound is infinite, and below its negative it is rounded up to there.
const LIMIT: i64 = 1 << 60;

/// An upper bound on a nonnegative quantity, of any magnitude. Every operation rounds up.
///
/// A lower bound on x is kept as an upper bound on 1/x. Whatever is undefined becomes infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    /// In [1, 2), or 0 or ∞ with an exponent beyond all others.
    mantissa: f64,
    exponent: i64,
}

impl Bound {
    /// Zero.
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 4 };
    /// One.
    pub const ONE: Self = Self::power_of_two(0);
    /// No bound at all.
    pub const INFINITE: Self = Self { mantissa: f64::INFINITY, exponent: i64::MAX / 4 };

    /// Exactly |`value`|·2^`exponent`, if that lies within 2^±2⁶⁰.
    #[inline]
    pub fn new(value: f64, exponent: i64) -> Self {
        let bits = value.abs().to_bits();
        let biased = (bits >> 52) as i64;
        if (1..2047).contains(&biased) && (-LIMIT / 2..LIMIT / 2).contains(&exponent) {
            let mantissa = f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits());
            return Self { mantissa, exponent: exponent + biased - 1023 };
        }
        if bits == 0 { Self::ZERO } else { Self::unusual(value, exponent) }
    }

    #[cold]
    fn unusual(value: f64, exponent: i64) -> Self {
        if value == 0.0 {
            Self::ZERO
        } else if value.is_finite() {
            let shift = exponent_of(value);
            Self::limited(scale(value.abs(), -shift), exponent.saturating_add(shift))
        } else {
            Self::INFINITE
        }
    }

    #[inline]
    const fn limited(mantissa: f64, exponent: i64) -> Self {
        if exponent > LIMIT {
            return Self::INFINITE;
        }
        Self { mantissa, exponent: if exponent < -LIMIT { -LIMIT } else { exponent } }
    }

    /// Exactly 2^`exponent`, if that lies within 2^±2⁶⁰.
    pub const fn power_of_two(exponent: i64) -> Self {
        Self::limited(1.0, exponent)
    }

    /// At least 2^`log2`.
    pub fn exp2(log2: f64) -> Self {
        if log2 == f64::NEG_INFINITY {
            return Self::ZERO;
        }
        if log2.is_nan() || log2 > 1e17 {
            return Self::INFINITE;
        }
        // The system's exp2 is trusted to 2⁻⁴⁰.
        let wide = Wide::exp2(log2.max(-1e17));
        Self::new(wide.mantissa().re * (1.0 + power_of_two(-39)), wide.exponent())
    }

    /// At least eˣ.
    pub fn exp(x: f64) -> Self {
        // The constant and the product have an error of u each.
        let x = if x < -1e16 { -1e16 } else { x };
        Self::exp2(x * std::f64::consts::LOG2_E + x.abs() * 1e-15)
    }

    /// At least eˣ − 1, for x ≥ 0. That bounds |e^z − 1| for |z| ≤ x.
    pub fn exp_m1(x: f64) -> Self {
        match x {
            ..0.01 => Self::from(x * (1.0 + x) * UP),
            ..30.0 => Self::from((Self::exp(x).to_f64() - 1.0) * UP),
            _ => Self::exp(x),
        }
    }

    /// At least |z|, for any z within 2u·|`wide`| of `wide`.
    #[inline]
    pub fn norm(wide: Wide) -> Self {
        Self::new(wide.mantissa().norm_sqr().sqrt() * UP, wide.exponent())
    }

    /// At least 1/|z|, for any z within 2u·|`wide`| of `wide`.
    #[inline]
    pub fn inverse_norm(wide: Wide) -> Self {
        if !wide.mantissa().is_finite() {
            return Self::INFINITE;
        }
        Self::new(UP / wide.mantissa().norm_sqr().sqrt(), -wide.exponent())
    }

    /// At least 1/(1 − x), and infinite from x = 1 on.
    #[inline]
    pub fn geometric(self) -> Self {
        if self < Self::ONE { Self::new(UP / (1.0 - self.to_f64()), 0) } else { Self::INFINITE }
    }

    /// This bound times 2^`shift`.
    #[inline]
    pub fn shifted(self, shift: i64) -> Self {
        Self::new(self.mantissa, self.exponent.saturating_add(shift))
    }

    /// The larger of two bounds.
    #[inline]
    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    /// The smaller of two bounds.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    /// Whether the bound is zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// Whether it bounds anything.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    /// log2 of the bound, rounded to nearest: for planning and display.
    pub fn log2(self) -> f64 {
        self.exponent as f64 + self.mantissa.log2()
    }

    /// The bound's own value.
    #[inline]
    pub fn to_wide(self) -> Wide {
        Wide::new(self.mantissa.into(), self.exponent)
    }

    /// An `f64` that is at least the bound.
    #[inline]
    pub fn to_f64(self) -> f64 {
        if self.is_zero() {
            0.0
        } else {
            scale(self.mantissa, self.exponent).max(f64::MIN_POSITIVE)
        }
    }
}

impl From<f64> for Bound {
    #[inline]
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl PartialOrd for Bound {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.exponent, self.mantissa).partial_cmp(&(other.exponent, other.mantissa))
    }
}

/// A positive float or the next above it. Infinity and NaN stay no finite numbers.
#[inline(always)]
fn raised(x: f64, is_raised: bool) -> f64 {
    f64::from_bits(x.to_bits() + u64::from(is_raised))
}

impl Add for Bound {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let is_less = self.exponent < other.exponent;
        let (large, small) = select_unpredictable(is_less, (other, self), (self, other));
        if small.is_zero() {
            return large;
        }
        let aligned = small.mantissa * power_of_two((small.exponent - large.exponent).max(-100));
        Self::new(raised(large.mantissa + aligned, true), large.exponent)
    }
}

impl Mul for Bound {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let product = self.mantissa * other.mantissa;
        let exact = (product == 0.0) | (self.mantissa == 1.0) | (other.mantissa == 1.0);
        Self::new(raised(product, !exact), self.exponent + other.exponent)
    }
}

impl Mul<f64> for Bound {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        self * Self::from(factor)
    }
}

impl Sum for Bound {
    fn sum<I: Iterator<Item = Self>>(bounds: I) -> Self {
        bounds.fold(Self::ZERO, Add::add)
    }
}
