//! Operators on balls, which take their precision from their operands.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::Ball;

/// The least precision of an operator.
const LEAST_BITS: usize = 128;

/// The bits of the centre that the radius leaves a meaning, and a few more.
fn precision(ball: &Ball) -> usize {
    let meaningful = (-ball.relative_radius().log2()).clamp(0.0, 1e18) as usize + 8;
    if ball.radius().is_zero() { ball.centre().precision() } else { meaningful }
}

// The left side is always a reference. With a ball there, `ball.add(&other, bits)` would name the operator wherever its trait
// is in scope.
macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator<&Ball> for &Ball {
            type Output = Ball;

            fn $method(self, other: &Ball) -> Ball {
                Ball::$method(self, other, precision(self).max(precision(other)).max(LEAST_BITS))
            }
        }

        impl $operator<Ball> for &Ball {
            type Output = Ball;

            fn $method(self, other: Ball) -> Ball {
                $operator::$method(self, &other)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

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
