//! Complex floats with a separate exponent.

use std::ops::{Div, Mul, Sub};

use num_complex::Complex64;

/// Exponents stop here, so that none wraps around. A [`Bound`](crate::Bound) ends before that.
pub(crate) const SATURATED: i64 = (1 << 61) - 1;

/// 2ⁿ for −1022 ≤ n ≤ 1023.
#[inline(always)]
pub(crate) fn power_of_two(n: i64) -> f64 {
    f64::from_bits(((n + 1023) as u64) << 52)
}

/// x·2ⁿ for any n. It is exact unless the result overflows or is subnormal.
#[inline]
pub fn scale(x: f64, n: i64) -> f64 {
    if n.unsigned_abs() <= 1022 {
        return x * power_of_two(n);
    }
    let n = n.clamp(-3000, 3000);
    let third = power_of_two(n / 3);
    x * third * third * power_of_two(n - 2 * (n / 3))
}

/// ⌊log2 |x|⌋ for finite, nonzero x.
#[inline]
pub(crate) fn exponent_of(x: f64) -> i64 {
    let bits = x.abs().to_bits();
    match bits >> 52 {
        0 => -1011 - i64::from(bits.leading_zeros()),
        biased => biased as i64 - 1023,
    }
}

/// A complex number `mantissa`·2^`exponent`: the precision of `f64` without its limits of range.
///
/// The larger part of a nonzero mantissa lies in [1, 2). Arithmetic rounds and tracks no error,
/// and the exponent saturates near ±2⁶¹.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wide {
    mantissa: Complex64,
    exponent: i64,
}

impl Wide {
    /// The number `value`·2^`exponent`. A part below 2⁻¹⁰²² of the other may be rounded.
    #[inline]
    pub fn new(value: Complex64, exponent: i64) -> Self {
        let larger = value.re.abs().max(value.im.abs());
        if larger == 0.0 || !value.is_finite() {
            return Self { mantissa: value, exponent: 0 };
        }
        let shift = exponent_of(larger);
        let mantissa = Complex64::new(scale(value.re, -shift), scale(value.im, -shift));
        Self { mantissa, exponent: exponent.clamp(-SATURATED, SATURATED) + shift }
    }

    /// Exactly 2^`exponent`.
    #[inline]
    pub fn power_of_two(exponent: i64) -> Self {
        Self::new(Complex64::ONE, exponent)
    }

    /// The real number 2^`log2`, to about the precision of its argument.
    pub fn exp2(log2: f64) -> Self {
        let whole = log2.floor();
        Self::new((log2 - whole).exp2().into(), whole as i64)
    }

    /// re + i·im, from two real numbers.
    #[inline]
    pub(crate) fn from_parts(re: Self, im: Self) -> Self {
        let exponent = match (re.is_zero(), im.is_zero()) {
            (_, true) => return re,
            (true, false) => im.exponent,
            (false, false) => re.exponent.max(im.exponent),
        };
        let part = |x: Self| scale(x.mantissa.re, x.exponent - exponent);
        Self { mantissa: Complex64::new(part(re), part(im)), exponent }
    }

    /// The mantissa.
    #[inline]
    pub fn mantissa(self) -> Complex64 {
        self.mantissa
    }

    /// The binary exponent.
    #[inline]
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa.re == 0.0 && self.mantissa.im == 0.0
    }

    /// log2 of the modulus; −∞ for zero.
    #[inline]
    pub fn log2_norm(self) -> f64 {
        self.exponent as f64 + 0.5 * self.mantissa.norm_sqr().log2()
    }

    /// This number in units of 2^`exponent`, which may overflow or underflow.
    #[inline]
    pub fn in_units(self, exponent: i64) -> Complex64 {
        let shift = self.exponent.saturating_sub(exponent);
        Complex64::new(scale(self.mantissa.re, shift), scale(self.mantissa.im, shift))
    }
}

impl From<Complex64> for Wide {
    #[inline]
    fn from(value: Complex64) -> Self {
        Self::new(value, 0)
    }
}

impl From<f64> for Wide {
    #[inline]
    fn from(value: f64) -> Self {
        if !value.is_normal() {
            return Self::new(value.into(), 0);
        }
        const FIELD: u64 = 0x7ff << 52;
        let mantissa = f64::from_bits(value.to_bits() & !FIELD | 1f64.to_bits());
        Self { mantissa: mantissa.into(), exponent: exponent_of(value) }
    }
}

impl Mul for Wide {
    type Output = Self;

    /// The product, with a relative error of at most 3u.
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;

    /// The quotient, with a relative error of at most 7u.
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl Sub for Wide {
    type Output = Self;

    /// The difference, with a relative error of at most 1.01u.
    #[inline]
    fn sub(self, other: Self) -> Self {
        let unit = if other.is_zero() || (!self.is_zero() && self.exponent > other.exponent) {
            self.exponent
        } else {
            other.exponent
        };
        Self::new(self.in_units(unit) - other.in_units(unit), unit)
    }
}
