//! Operators on balls, which take their precision from their operands.

use std::borrow::Borrow;
use std::iter::{Product, Sum};
use std::ops::Neg;

use num_traits::{One, Zero};

use crate::Ball;

/// The least precision of an operator.
const LEAST_BITS: usize = 128;

/// The bits of the centre that the radius leaves a meaning, and a few more.
fn precision(ball: &Ball) -> usize {
    let meaningful = (-ball.relative_radius().log2()).clamp(0.0, 1e18) as usize + 8;
    if ball.radius().is_zero() { ball.centre().precision() } else { meaningful }
}

/// Implements an operator on values and on references, and its assignment, by a function of two references.
macro_rules! operator {
    ($type:ty: $trait:ident $method:ident, $assign:ident $assigning:ident = $work:expr) => {
        operator!(@on $type, $trait $method, $work, &$type, &$type);
        operator!(@on $type, $trait $method, $work, &$type, $type);
        operator!(@on $type, $trait $method, $work, $type, &$type);
        operator!(@on $type, $trait $method, $work, $type, $type);

        impl<T: std::borrow::Borrow<$type>> std::ops::$assign<T> for $type {
            fn $assigning(&mut self, other: T) {
                *self = $work(self, other.borrow());
            }
        }
    };
    (@on $type:ty, $trait:ident $method:ident, $work:expr, $left:ty, $right:ty) => {
        impl std::ops::$trait<$right> for $left {
            type Output = $type;

            #[inline]
            fn $method(self, other: $right) -> $type {
                $work(&self, &other)
            }
        }
    };
}
pub(crate) use operator;

/// An operation at the precision of its operands.
fn fitted(operation: fn(&Ball, &Ball, usize) -> Ball) -> impl Fn(&Ball, &Ball) -> Ball {
    move |a, b| operation(a, b, precision(a).max(precision(b)).max(LEAST_BITS))
}

operator!(Ball: Add add, AddAssign add_assign = fitted(Ball::add));
operator!(Ball: Sub sub, SubAssign sub_assign = fitted(Ball::sub));
operator!(Ball: Mul mul, MulAssign mul_assign = fitted(Ball::mul));
operator!(Ball: Div div, DivAssign div_assign = fitted(Ball::div));

impl<T: Borrow<Self>> Sum<T> for Ball {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term.borrow())
    }
}

impl<T: Borrow<Self>> Product<T> for Ball {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.fold(Self::ONE, |product, factor| product * factor.borrow())
    }
}

impl Zero for Ball {
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        Self::is_zero(self)
    }
}

impl One for Ball {
    fn one() -> Self {
        Self::ONE
    }
}

impl Neg for &Ball {
    type Output = Ball;

    fn neg(self) -> Ball {
        Ball::new(-self.centre(), self.radius())
    }
}

impl Neg for Ball {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl Ball {
    /// The conjugate.
    pub fn conj(&self) -> Self {
        Self::new(self.centre().conj(), self.radius())
    }

    /// The modulus, at the precision of an operator.
    pub fn abs(&self) -> Self {
        // Moving a number by r moves its modulus by r at most.
        let bits = precision(self).max(LEAST_BITS);
        let square = Self::from(self.centre() * &self.centre().conj());
        square.sqrt(bits).rounded(bits + 2).widened(self.radius())
    }
}
