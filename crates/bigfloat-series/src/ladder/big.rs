//! Fixed-point arithmetic on integers of any length.

use dashu_int::IBig;

use super::Rung;
use crate::point::shifted;
use crate::{Bound, Point};

/// The rung that is good for this many bits. It keeps one more, as both parts are rounded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Big(pub usize);

impl Big {
    fn unit(self) -> i64 {
        -(self.0 as i64) - 1
    }
}

impl Rung for Big {
    /// Multiples of the unit.
    type Value = [IBig; 2];
    /// Without its trailing zeros.
    type Factor = Point;

    fn error(self) -> Bound {
        Bound::power_of_two(self.unit() + 1)
    }

    fn zero(self) -> Self::Value {
        [IBig::ZERO; 2]
    }

    fn load(self, point: &Point, shift: i64) -> Self::Value {
        let (re, im, exponent) = point.parts();
        [re, im].map(|part| shifted(part, exponent + shift - self.unit()))
    }

    fn to_point(self, [re, im]: &Self::Value) -> Point {
        Point::new(re.clone(), im.clone(), self.unit())
    }

    fn factor(self, [re, im]: &Self::Value) -> Point {
        let zeros = re.trailing_zeros().into_iter().chain(im.trailing_zeros()).min().unwrap_or(0);
        Point::new(re >> zeros, im >> zeros, self.unit() + zeros as i64)
    }

    fn mul_add(self, [a, b]: &Self::Value, factor: &Point, y: &Self::Value) -> Self::Value {
        let (c, d, exponent) = factor.parts();
        if factor.is_real() {
            return [shifted(&(a * c), exponent) + &y[0], shifted(&(b * c), exponent) + &y[1]];
        }
        let ac = a * c;
        let bd = b * d;
        // Three products instead of four.
        let im = (a + b) * (c + d) - &ac - &bd;
        [shifted(&(ac - bd), exponent) + &y[0], shifted(&im, exponent) + &y[1]]
    }

    fn add_product(self, sum: &mut Self::Value, x: &Self::Value, point: &Point, shift: i64) {
        // A short point stays short, and what it has below the unit is dropped.
        let (factor, _) = point.clone().shifted(shift).rounded_to(self.unit());
        let (c, _, exponent) = factor.parts();
        if !factor.is_real() {
            *sum = self.mul_add(x, &factor, sum);
        } else if !c.is_zero() {
            for (sum, x) in sum.iter_mut().zip(x) {
                *sum += if exponent < 0 {
                    (x * c) >> -exponent as usize
                } else {
                    (x * c) << exponent as usize
                };
            }
        }
    }

    fn add_scaled(self, sum: &mut Self::Value, x: &Self::Value, multiplier: f64) {
        let factor = Point::from(multiplier);
        match factor.parts() {
            (c, _, exponent @ ..0) if c.is_one() => {
                sum.iter_mut().zip(x).for_each(|(sum, x)| *sum += x >> -exponent as usize)
            }
            _ => self.add_product(sum, x, &factor, 0),
        }
    }
}
