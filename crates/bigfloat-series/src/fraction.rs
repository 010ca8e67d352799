//! Numbers that are too long for a machine word.

use std::f64::consts::LOG2_10;

use dashu_base::{DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::point::{bits_at, length, shifted};
use crate::{Ball, Bound, Point, PowersOfTen, Wide, scale};

/// numerator/denominator·10^exponent, not always in lowest terms.
#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    pub numerator: IBig,
    pub denominator: UBig,
    pub exponent: i64,
}

impl Fraction {
    /// A ball around it, of relative radius at most 2^−`bits`.
    pub fn to_ball(&self, bits: usize, tens: &mut PowersOfTen) -> Ball {
        let ratio = self.ratio(bits + 4);
        if self.exponent == 0 { ratio } else { tens.times(&ratio, self.exponent, bits + 1) }
    }

    /// numerator/denominator, with a relative radius of about 2^−`bits`.
    fn ratio(&self, bits: usize) -> Ball {
        let top = &self.numerator;
        let bottom = self.denominator.as_ibig();
        if self.denominator.is_one() || top.is_zero() {
            return Ball::from(top.clone()).rounded(bits + 2);
        }
        // The quotient lies between 2^(bits + 1) and 2^(bits + 3) units. Its own rounding costs less
        // than 1, that of the numerator 1/2, and cutting a long denominator 2⁻⁶⁰.
        let shift = bits as i64 + 2 + length(bottom) - length(top);
        let quotient = match length(bottom) - bits as i64 - 64 {
            ..=0 => shifted(top, shift) / bottom,
            cut => shifted(top, shift - cut) / shifted(bottom, -cut),
        };
        Ball::new(Point::from(quotient).shifted(-shift), Bound::power_of_two(1 - shift))
    }

    /// The nearest float, or of two the even one.
    pub fn to_f64(&self) -> f64 {
        let bits = length(&self.numerator) - length(self.denominator.as_ibig());
        let size = bits as f64 + self.exponent as f64 * LOG2_10;
        if self.numerator.is_zero() || size.abs() > 1100.0 {
            let is_huge = size > 0.0 && !self.numerator.is_zero();
            return self.numerator.sign() * if is_huge { f64::INFINITY } else { 0.0 };
        }
        let tens = |exponent: i64| UBig::from(10u8).pow(exponent.max(0) as usize);
        // In this unit the quotient has from 57 to 61 bits, or else two places below the last of any float.
        let unit = (size as i64 - 59).max(-1076);
        let top =
            ((&self.numerator).unsigned_abs() * tens(self.exponent)) << (-unit).max(0) as usize;
        let bottom = (&self.denominator * tens(-self.exponent)) << unit.max(0) as usize;
        let (quotient, rest) = top.div_rem(bottom);
        let quotient = bits_at(quotient.as_words(), 0) | u64::from(!rest.is_zero());
        let cut = (i64::from(u64::BITS - quotient.leading_zeros()) - 53).max(2);
        let rounded = (quotient + (1 << (cut - 1)) - 1 + (quotient >> cut & 1)) >> cut;
        self.numerator.sign() * scale(rounded as f64, unit + cut)
    }

    /// Its value to a relative error of 5.2u: 2⁻⁶⁰ for the quotient of the leading bits, u for its
    /// rounding, 3.1u for the power of ten and u for the product.
    pub fn to_wide(&self, tens: &mut PowersOfTen) -> Wide {
        let leading = |x: &IBig| (bits_at(x.as_sign_words().1, length(x) - 64), length(x));
        let (top, high) = leading(&self.numerator);
        let (bottom, low) = leading(self.denominator.as_ibig());
        let quotient = ((u128::from(top) << 63) / u128::from(bottom)) as u64 as f64;
        let ratio = Wide::new((self.numerator.sign() * quotient).into(), high - low - 63);
        ratio * tens.wide(self.exponent)
    }
}
