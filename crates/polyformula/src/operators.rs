//! Arithmetic on formulas.

use std::iter::{Product, Sum};
use std::ops::{Add, Div, Mul, Neg, Sub};

use bigfloat_series::Number;

use crate::formula::{Formula, Kind};

impl Sum for Formula {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        Self::joined(Kind::Sum, terms, 0, |a, b| (a.to_rational() + b.to_rational()).into())
    }
}

impl Product for Formula {
    /// Decimals stay decimals, since an expansion then needs no common denominator.
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        Self::joined(Kind::Product, factors, 1, |a, b| {
            let decimal = (a.is_decimal() && b.is_decimal()).then(|| a.times(b).ok()).flatten();
            decimal.unwrap_or_else(|| Number::from(a.to_rational() * b.to_rational()))
        })
    }
}

impl From<&Self> for Formula {
    fn from(formula: &Self) -> Self {
        formula.clone()
    }
}

impl Neg for Formula {
    type Output = Self;

    fn neg(self) -> Self {
        match self.as_number() {
            Some(number) => number.clone().negated().into(),
            None => self * -1,
        }
    }
}

impl Neg for &Formula {
    type Output = Formula;

    fn neg(self) -> Formula {
        -self.clone()
    }
}

/// Each operator takes a formula or a reference on its left and anything that converts on its right, or else a plain
/// number on its left.
macro_rules! operators {
    ($($trait:ident::$method:ident($a:ident, $b:ident) = $value:expr;)*) => {$(
        impl<T: Into<Formula>> $trait<T> for Formula {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                let ($a, $b): (Self, Self) = (self, other.into());
                $value
            }
        }

        impl<T: Into<Formula>> $trait<T> for &Formula {
            type Output = Formula;

            fn $method(self, other: T) -> Formula {
                self.clone().$method(other)
            }
        }

        operators!(@left $trait::$method: i32, Formula);
        operators!(@left $trait::$method: i32, &Formula);
        operators!(@left $trait::$method: f64, Formula);
        operators!(@left $trait::$method: f64, &Formula);
    )*};
    (@left $trait:ident::$method:ident: $number:ty, $formula:ty) => {
        impl $trait<$formula> for $number {
            type Output = Formula;

            fn $method(self, other: $formula) -> Formula {
                Formula::from(self).$method(other)
            }
        }
    };
}

operators! {
    Add::add(a, b) = [a, b].into_iter().sum();
    Sub::sub(a, b) = [a, b.neg()].into_iter().sum();
    Mul::mul(a, b) = [a, b].into_iter().product();
    Div::div(a, b) = [a, b.inverse()].into_iter().product();
}
