//! Double-double complex numbers with a separate exponent, for power tables.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;
use num_traits::One;
use numeric_runtime::lanes::dispatch;

use crate::point::split;
use crate::wide::{SATURATED, Wide, exponent_of};
use crate::{Double, Point};

/// A complex number with about 100 bits and an unlimited exponent.
///
/// A product has a relative error of at most 2⁻¹⁰¹, and a sum an error of at most
/// 2⁻¹⁰³(|x| + |y|). Powers up to 2³⁰ of a number that is good to 2⁻⁹⁰ are therefore good to 2⁻⁵⁹,
/// and round to `f64` with an error below 1.1u.
#[derive(Clone, Copy, Debug)]
pub struct Extended {
    re: Double,
    im: Double,
    exponent: i64,
}

impl Extended {
    /// The exponent of zero: below all others, so that sums need no special case.
    const FLOOR: i64 = i64::MIN / 4;

    #[inline(always)]
    fn new(re: Double, im: Double, exponent: i64) -> Self {
        let larger = re.0.abs().max(im.0.abs());
        if larger == 0.0 {
            return Self { re, im, exponent: Self::FLOOR };
        }
        let shift = exponent_of(larger);
        let exponent = exponent.clamp(-SATURATED, SATURATED) + shift;
        Self { re: re.scaled(-shift), im: im.scaled(-shift), exponent }
    }

    /// A point, to a relative error of 2⁻¹⁰⁴.
    pub fn near(point: &Point) -> Self {
        if !point.is_finite() {
            return f64::NAN.into();
        }
        let (re, im, exponent) = point.parts();
        let top = point.precision() as i64;
        let [re, im] = [re, im].map(|part| split(part, -top)).map(|(a, b)| Double::sum(a, b));
        Self::new(re, im, exponent.saturating_add(top))
    }

    /// e^(2πi·`numerator`/`denominator`), to 2⁻⁹², for a denominator below 2⁵³.
    pub fn turn(numerator: i64, denominator: u64) -> Self {
        const TAU_LOW: f64 = 2.449_293_598_294_706_4e-16;
        // Whole quarter turns are exact, and leave an angle of at most π/4.
        let fourfold = 4 * i128::from(numerator);
        let whole = i128::from(denominator);
        let quarters = (2 * fourfold + whole).div_euclid(2 * whole);
        let rest = Double((fourfold - quarters * whole) as f64, 0.0).divided(denominator as f64);
        let angle = Self::new(rest.mul(Double(TAU, TAU_LOW)), Double::ZERO, -2);
        let (sin, cos) = angle.sin_cos();
        let start = cos + sin.times_i();
        (0..quarters.rem_euclid(4)).fold(start, |z, _| z.times_i())
    }

    /// Sine and cosine, each to a relative error of 2⁻⁹⁴, for |x| ≤ 1.3.
    pub fn sin_cos(self) -> (Self, Self) {
        // The first term left out is below 1.3³²/32! < 2⁻¹⁰⁵, and |cos x| > 1/4.
        let square = self * self;
        let series = |parity: u32| {
            (1..=15).rev().fold(Self::one(), |tail, n: u32| {
                Self::one()
                    - (tail * square).divided(((2 * n + parity - 1) * (2 * n + parity)).into())
            })
        };
        (self * series(1), series(0))
    }

    /// The product, for code that has [dispatched](dispatch) already. Elsewhere each fused multiply-add would be a call.
    #[inline(always)]
    pub fn product(self, other: Self) -> Self {
        let exponent = self.exponent + other.exponent;
        if self.im.0 == 0.0 && other.im.0 == 0.0 {
            return Self::new(self.re.mul(other.re), Double::ZERO, exponent);
        }
        let re = self.re.mul(other.re).add(self.im.mul(other.im).neg());
        let im = self.re.mul(other.im).add(self.im.mul(other.re));
        Self::new(re, im, exponent)
    }

    /// 1/x, to a relative error of 2⁻⁹⁷.
    pub fn inverse(self) -> Self {
        // Newton's step squares the 8u of the first guess.
        let guess = Self::from(Wide::from(1.0) / self.to_wide());
        guess + guess * (Self::one() - self * guess)
    }

    /// xⁿ, to a relative error of n·2⁻¹⁰¹ plus n times that of x.
    pub fn pow(self, n: usize) -> Self {
        num_traits::pow(self, n)
    }

    /// The nearest [`Wide`]: each part has a relative error of at most u.
    #[inline]
    pub fn to_wide(self) -> Wide {
        Wide::new(Complex64::new(self.re.0, self.im.0), self.exponent)
    }

    /// What [`to_wide`](Self::to_wide) leaves out.
    pub fn low_part(self) -> Wide {
        Wide::new(Complex64::new(self.re.1, self.im.1), self.exponent)
    }

    fn divided(self, divisor: f64) -> Self {
        Self::new(self.re.divided(divisor), self.im.divided(divisor), self.exponent)
    }

    fn times_i(self) -> Self {
        Self { re: self.im.neg(), im: self.re, ..self }
    }
}

impl From<Wide> for Extended {
    fn from(wide: Wide) -> Self {
        let Complex64 { re, im } = wide.mantissa();
        Self::new(Double(re, 0.0), Double(im, 0.0), wide.exponent())
    }
}

impl From<f64> for Extended {
    fn from(value: f64) -> Self {
        Wide::from(value).into()
    }
}

impl One for Extended {
    fn one() -> Self {
        Self { re: Double(1.0, 0.0), im: Double::ZERO, exponent: 0 }
    }
}

impl Mul for Extended {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        dispatch!(_ => self.product(other))
    }
}

impl Add for Extended {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let (left, right) = (self.exponent - exponent, other.exponent - exponent);
        let sum = |a: Double, b: Double| a.scaled(left).add(b.scaled(right));
        Self::new(sum(self.re, other.re), sum(self.im, other.im), exponent)
    }
}

impl Neg for Extended {
    type Output = Self;

    fn neg(self) -> Self {
        Self { re: self.re.neg(), im: self.im.neg(), ..self }
    }
}

impl Sub for Extended {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
