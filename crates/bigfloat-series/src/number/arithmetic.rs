//! Exact comparisons, sums and products of numbers.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::f64::consts::LOG2_10;
use std::iter::Sum;
use std::ops::Neg;

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Number;
use crate::fraction::Fraction;
use crate::operators::operator;
use crate::point::length;

/// The numerators of two fractions over their least common denominator and the lower power of ten, and one of that unit.
fn aligned(a: &Fraction, b: &Fraction) -> ([IBig; 2], Fraction) {
    let exponent = a.exponent.min(b.exponent);
    let denominator = &a.denominator / (&a.denominator).gcd(&b.denominator) * &b.denominator;
    let numerator = |x: &Fraction| {
        let places =
            usize::try_from(x.exponent.abs_diff(exponent)).expect("the digits fit in memory");
        &x.numerator * (&denominator / &x.denominator) * UBig::from(10u8).pow(places)
    };
    ([a, b].map(numerator), Fraction { numerator: IBig::ONE, denominator, exponent })
}

fn sum(a: &Number, b: &Number) -> Number {
    if a.is_zero() || b.is_zero() {
        return if a.is_zero() { b } else { a }.clone();
    }
    let ([x, y], unit) = aligned(&a.to_fraction(), &b.to_fraction());
    let (numerator, denominator) = RBig::from_parts(x + y, unit.denominator).into_parts();
    if denominator.is_one() {
        return Number::scaled(numerator, unit.exponent);
    }
    Fraction { numerator, denominator, ..unit }.into()
}

fn difference(a: &Number, b: &Number) -> Number {
    sum(a, &-b)
}

fn product(a: &Number, b: &Number) -> Number {
    a.times(b).expect("the exponent fits in 64 bits")
}

operator!(Number: Add add, AddAssign add_assign = sum);
operator!(Number: Sub sub, SubAssign sub_assign = difference);
operator!(Number: Mul mul, MulAssign mul_assign = product);

impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        self.negated()
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        self.clone().negated()
    }
}

impl<T: Borrow<Self>> Sum<T> for Number {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term.borrow())
    }
}

impl Ord for Number {
    /// Its cost does not depend on the exponents.
    fn cmp(&self, other: &Self) -> Ordering {
        let [a, b] = [self, other].map(Self::to_fraction);
        let [sign, other_sign] = [&a, &b].map(|x| x.numerator.cmp(&IBig::ZERO));
        if sign != other_sign || sign.is_eq() {
            return sign.cmp(&other_sign);
        }
        // Each of the four lengths is within 1 of its logarithm, so this is within 2 of log2 |a/b|.
        let bits = |x: &Fraction| (length(&x.numerator) - length(x.denominator.as_ibig())) as f64;
        let gap = bits(&a) - bits(&b) + a.exponent.saturating_sub(b.exponent) as f64 * LOG2_10;
        if gap.abs() > 3.0 {
            return if gap > 0.0 { sign } else { sign.reverse() };
        }
        let ([x, y], _) = aligned(&a, &b);
        x.cmp(&y)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}
