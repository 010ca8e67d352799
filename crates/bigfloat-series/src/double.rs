//! Double-double real numbers.

use std::ops::{Add, Mul, Neg};

use numeric_runtime::lanes::two_sum;

use crate::ROUNDOFF;
use crate::wide::scale;

/// The unevaluated sum of two floats, the second at most half an ulp of the first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Double(pub f64, pub f64);

impl Double {
    /// Zero.
    pub const ZERO: Self = Self(0.0, 0.0);
    /// 2⁻¹⁰⁰. A double that stands for an exact number is off by this share of it at most, and by nothing if its second
    /// float is zero.
    pub const ROUNDING: f64 = 64.0 * ROUNDOFF * ROUNDOFF;

    /// Exactly a + b.
    #[inline(always)]
    pub fn sum(a: f64, b: f64) -> Self {
        let (high, low) = two_sum(a, b);
        Self(high, low)
    }

    /// Exactly a·b, unless that overflows or is below 2⁻⁹⁶⁸.
    #[inline(always)]
    pub fn product(a: f64, b: f64) -> Self {
        Self(a * b, a.mul_add(b, -(a * b)))
    }

    /// Marks it as not exact, at a cost of 2⁻¹¹⁰.
    #[inline]
    pub(crate) fn rounded(self) -> Self {
        if self.1 == 0.0 { Self(self.0, scale(self.0, -110)) } else { self }
    }

    /// The quotient by a float. Error ≤ 6u²|x/y|.
    pub(crate) fn divided(self, divisor: f64) -> Self {
        let high = self.0 / divisor;
        Self::sum(high, ((-high).mul_add(divisor, self.0) + self.1) / divisor)
    }

    /// Times 2^`shift`.
    #[inline(always)]
    pub fn scaled(self, shift: i64) -> Self {
        Self(scale(self.0, shift), scale(self.1, shift))
    }
}

impl Add for Double {
    type Output = Self;

    /// Error ≤ 3u²(|x| + |y|).
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let Self(high, low) = Self::sum(self.0, other.0);
        Self::sum(high, low + (self.1 + other.1))
    }
}

impl Mul for Double {
    type Output = Self;

    /// Error ≤ 8u²|x||y|.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let Self(high, low) = Self::product(self.0, other.0);
        Self::sum(high, low + (self.0 * other.1 + self.1 * other.0))
    }
}

impl Neg for Double {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}
