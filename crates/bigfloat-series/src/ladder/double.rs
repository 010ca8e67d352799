//! Double-double arithmetic in vector lanes.

use fearless_simd::f64x4;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use super::{Rung, sealed::Sealed};
use crate::point::split;
use crate::wide::scale;
use crate::{Bound, IBig, Point};

/// The rung of pairs of floats. Each part of a product and sum has an error below 27u² times the
/// terms' moduli, so a complex operation is good to √2·27u² < 2⁻¹⁰⁰.
#[derive(Clone, Copy, Debug)]
pub(super) struct DoubleDouble<S>(pub S);

/// high + low, with |low| ≤ u·|high|.
#[derive(Clone, Copy)]
pub(super) struct Double<S: Simd> {
    high: f64x4<S>,
    low: f64x4<S>,
}

impl<S: Simd> Double<S> {
    /// Exactly a + b.
    #[inline(always)]
    fn sum(a: f64x4<S>, b: f64x4<S>) -> Self {
        let high = a + b;
        let b_part = high - a;
        Self { high, low: (a - (high - b_part)) + (b - b_part) }
    }

    /// The product, with |low| ≤ 3.1u·|high| and an error of at most 8u².
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let high = self.high * other.high;
        let rest = crate::lanes::fused(self.high, other.high, high);
        Self { high, low: self.high.mul_add(other.low, self.low.mul_add(other.high, rest)) }
    }

    /// The sum, with its low part not yet brought below u·|high|.
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let Self { high, low } = Self::sum(self.high, other.high);
        Self { high, low: low + (self.low + other.low) }
    }

    #[inline(always)]
    fn normalised(self) -> Self {
        Self::sum(self.high, self.low)
    }

    /// The sum of the lanes.
    #[inline(always)]
    fn total(self) -> (f64, f64) {
        let pairs =
            self.plus(Self { high: self.high.reverse(), low: self.low.reverse() }).normalised();
        let others = Self {
            high: pairs.high.rotate_elements_left::<1>(),
            low: pairs.low.rotate_elements_left::<1>(),
        };
        let all = pairs.plus(others).normalised();
        (all.high[0], all.low[0])
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl<S> Sealed for DoubleDouble<S> {}

impl<S: Simd> Rung for DoubleDouble<S> {
    type Value = [Double<S>; 2];
    type Factor = Self::Value;
    const LANES: usize = 4;

    /// Covers underflow.
    fn absolute(self) -> Bound {
        Bound::power_of_two(-1000)
    }

    fn relative(self) -> Bound {
        Bound::power_of_two(-(super::DOUBLE_BITS as i64))
    }

    #[inline(always)]
    fn zero(self) -> Self::Value {
        let zero = f64x4::splat(self.0, 0.0);
        [Double { high: zero, low: zero }; 2]
    }

    #[inline(always)]
    fn load<'a>(self, lane: impl Fn(usize) -> (&'a Point, i64)) -> Self::Value {
        let mut parts = [[0.0; 4]; 4];
        for l in 0..4 {
            let (point, shift) = lane(l);
            let (re, im, exponent) = point.parts();
            let (re, im) = (split(re, exponent + shift), split(im, exponent + shift));
            for (part, value) in parts.iter_mut().zip([re.0, re.1, im.0, im.1]) {
                part[l] = value;
            }
        }
        let [a, b, c, d] = parts;
        let re = Double::sum(f64x4::load_array(self.0, a), f64x4::load_array(self.0, b));
        [re, Double::sum(f64x4::load_array(self.0, c), f64x4::load_array(self.0, d))]
    }

    #[inline(always)]
    fn total(self, x: &Self::Value) -> Point {
        let (re, im) = (x[0].total(), x[1].total());
        // On a grid of 2⁻¹¹⁰ of the sum, whose error the last addition has room for.
        let unit = crate::Wide::from(Complex64::new(re.0, im.0)).exponent() - 110;
        let part = |(high, low): (f64, f64)| {
            IBig::from(scale(high, -unit) as i128 + scale(low, -unit) as i128)
        };
        Point::new(part(re), part(im), unit)
    }

    #[inline(always)]
    fn factor(self, x: &Self::Value) -> Self::Factor {
        *x
    }

    #[inline(always)]
    fn add(self, x: &Self::Value, y: &Self::Value) -> Self::Value {
        [x[0].plus(y[0]).normalised(), x[1].plus(y[1]).normalised()]
    }

    #[inline(always)]
    fn sub(self, x: &Self::Value, y: &Self::Value) -> Self::Value {
        self.add(x, &[y[0].negated(), y[1].negated()])
    }

    #[inline(always)]
    fn mul_add(self, [a, b]: &Self::Value, [c, d]: &Self::Factor, y: &Self::Value) -> Self::Value {
        let re = a.times(*c).plus(b.times(*d).negated()).plus(y[0]);
        let im = a.times(*d).plus(b.times(*c)).plus(y[1]);
        [re.normalised(), im.normalised()]
    }

    #[inline(always)]
    fn mul(self, [a, b]: &Self::Value, [c, d]: &Self::Factor) -> Self::Value {
        [
            a.times(*c).plus(b.times(*d).negated()).normalised(),
            a.times(*d).plus(b.times(*c)).normalised(),
        ]
    }

    #[inline(always)]
    fn scale(self, x: &Self::Value, first: f64, step: f64) -> Self::Value {
        let high = f64x4::load_array(self.0, [0.0, 1.0, 2.0, 3.0]) * step + first;
        let factor = Double { high, low: f64x4::splat(self.0, 0.0) };
        [x[0].times(factor).normalised(), x[1].times(factor).normalised()]
    }

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }
}
