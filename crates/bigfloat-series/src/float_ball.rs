//! Ball arithmetic in hardware floats, with an exponent of its own.

use std::f64::consts::{FRAC_PI_2, LN_2, LOG2_E};
use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use crate::wide::exponent_of;
use crate::{Ball, Bound, ROUNDOFF, Wide, scale};

/// 1 + 2⁻⁴⁸, which outweighs 30 roundings of a radius.
const UP: f64 = 1.0 + 32.0 * ROUNDOFF;
/// The size of a ball in its own units stays in this range. An underflow in a product or a square is then far below either the
/// rounding of the centre or that of the radius.
const SIZES: std::ops::Range<f64> = 1e-60..1e60;
/// The largest exponent. Sums of a few such cannot overflow.
const LIMIT: i64 = 1 << 58;
/// 1/n!, each to a relative error of u, since the factorials are exact.
const RECIPROCALS: [f64; 19] = {
    let mut all = [1.0; 19];
    let (mut n, mut factorial) = (1, 1.0);
    while n < all.len() {
        factorial *= n as f64;
        all[n] = 1.0 / factorial;
        n += 1;
    }
    all
};

/// A [`Ball`] whose centre has the precision of `f64`, without its limits of range. It is some twenty times as fast.
///
/// ```
/// use bigfloat_series::FloatBall;
///
/// let huge = FloatBall::from(5000.0).exp();
/// assert!((huge.log() - FloatBall::from(5000.0)).norm() < 1e-10.into());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FloatBall {
    /// Both are in units of 2^`exponent`.
    centre: Complex64,
    radius: f64,
    exponent: i64,
}

#[inline]
fn modulus(z: Complex64) -> f64 {
    if z.im == 0.0 { z.re.abs() } else { z.norm_sqr().sqrt() }
}

impl FloatBall {
    /// Exactly zero.
    pub const ZERO: Self = Self { centre: Complex64::ZERO, radius: 0.0, exponent: -2 * LIMIT };
    /// Exactly one.
    pub const ONE: Self = Self { centre: Complex64::ONE, radius: 0.0, exponent: 0 };
    /// The whole plane: the result of whatever is undefined.
    pub const UNKNOWN: Self = Self { centre: Complex64::ZERO, radius: f64::INFINITY, exponent: 0 };

    #[inline]
    fn new(centre: Complex64, radius: f64, exponent: i64) -> Self {
        let ball = Self { centre, radius, exponent };
        if SIZES.contains(&(centre.l1_norm() + radius)) && exponent.abs() < LIMIT {
            ball
        } else {
            ball.rescaled()
        }
    }

    #[cold]
    fn rescaled(self) -> Self {
        let size = self.centre.l1_norm() + self.radius;
        if size == 0.0 || !size.is_finite() {
            return if size == 0.0 { Self::ZERO } else { Self::UNKNOWN };
        }
        let shift = exponent_of(size);
        match self.exponent + shift {
            LIMIT.. => Self::UNKNOWN,
            exponent if exponent <= -LIMIT => {
                Self { centre: Complex64::ZERO, radius: 2.0, exponent: 1 - LIMIT }
            }
            exponent => self.in_units(exponent),
        }
    }

    /// The same in other units, which must not make it overflow. The radius covers what underflows.
    fn in_units(self, exponent: i64) -> Self {
        let [re, im, radius] = [self.centre.re, self.centre.im, self.radius]
            .map(|x| scale(x, self.exponent - exponent));
        Self { centre: Complex64::new(re, im), radius: radius + 1e-150, exponent }
    }

    fn add_in_other_units(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        match (self.is_zero(), other.is_zero()) {
            _ if !(self.radius + other.radius).is_finite() => Self::UNKNOWN,
            (true, _) => other,
            (_, true) => self,
            _ => self.in_units(exponent) + other.in_units(exponent),
        }
    }

    /// The ball of this radius around zero.
    pub fn around_zero(radius: Bound) -> Self {
        let radius = radius.to_wide();
        let exponent = if radius.exponent().abs() < 150 { 0 } else { radius.exponent() };
        Self::new(Complex64::ZERO, radius.in_units(exponent).re, exponent)
    }

    /// The centre.
    pub fn centre(self) -> Wide {
        Wide::new(self.centre, self.exponent)
    }

    /// The radius.
    pub fn radius(self) -> Bound {
        Bound::new(self.radius, self.exponent)
    }

    /// Whether the ball is the single point zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.exponent == Self::ZERO.exponent
    }

    /// Whether the ball is the single point one.
    pub fn is_one(self) -> bool {
        (self.centre, self.radius, self.exponent) == (Complex64::ONE, 0.0, 0)
    }

    /// At least |z| for every z in the ball.
    #[inline]
    pub fn norm(self) -> Bound {
        Bound::new((modulus(self.centre) + self.radius) * UP, self.exponent)
    }

    /// At most |z| for every z in the ball, in its units.
    fn least(self) -> f64 {
        (modulus(self.centre) / UP - self.radius).max(0.0)
    }

    /// At least 1/|z| for every z in the ball; infinite if it holds zero.
    #[inline]
    pub fn inverse_norm(self) -> Bound {
        Bound::new(UP / self.least(), -self.exponent)
    }

    /// Whether it is proved not to hold zero.
    pub fn is_clear_of_zero(self) -> bool {
        self.least() > 0.0
    }

    /// Floats that the real parts of its points lie between. They may be infinite, but only outwards.
    pub fn real_range(self) -> [f64; 2] {
        let reach = self.radius + 4.0 * ROUNDOFF * (self.centre.re.abs() + self.radius);
        let end = |x: f64| (scale(x + reach, self.exponent) + f64::MIN_POSITIVE).max(f64::MIN);
        [-end(-self.centre.re), end(self.centre.re)]
    }

    /// The ball with `more` added to its radius.
    pub fn widened(self, more: Bound) -> Self {
        self + Self::around_zero(more)
    }

    /// The product by i.
    pub fn times_i(self) -> Self {
        Self { centre: Complex64::new(-self.centre.im, self.centre.re), ..self }
    }

    /// The product by a fraction of two whole numbers below 2⁵³.
    #[inline]
    pub fn times_ratio(self, top: i64, bottom: u64) -> Self {
        // The fraction and each part of the product have an error of u.
        let ratio = top as f64 / bottom as f64;
        let radius = (self.radius + 2.0 * ROUNDOFF * self.centre.l1_norm()) * ratio.abs() * UP;
        Self::new(self.centre * ratio, radius, self.exponent)
    }

    /// Its products by `rate`ᵏ/k!, for k from 0 up: the series of an exponential.
    pub fn growing(self, rate: Self) -> impl Iterator<Item = Self> {
        // As in a product, with an error of 2u more for the division. `size` is at least the modulus of the centre.
        let speed = modulus(rate.centre);
        let [gain, loss] = [speed + rate.radius, rate.radius + 4.5 * ROUNDOFF * speed];
        let next = move |&(term, size, k): &(Self, f64, f64)| {
            let share = k.recip();
            let radius = (term.radius * gain + size * loss) * share * UP;
            let exponent = term.exponent + rate.exponent;
            let next = Self::new(term.centre * rate.centre * share, radius, exponent);
            let size = if next.exponent == exponent {
                size * speed * share * UP
            } else {
                modulus(next.centre)
            };
            Some((next, size, k + 1.0))
        };
        std::iter::successors(Some((self, modulus(self.centre), 1.0)), next).map(|(term, ..)| term)
    }

    /// The reciprocal.
    pub fn inverse(self) -> Self {
        // |1/z − 1/c| ≤ r/(|c|·(|c| − r)). The square has an error of 2u, and each part of the quotient one more.
        if !self.is_clear_of_zero() {
            return Self::UNKNOWN;
        }
        let radius = (self.radius / self.least() + 3.0 * ROUNDOFF) / modulus(self.centre) * UP;
        Self::new(self.centre.conj() / self.centre.norm_sqr(), radius, -self.exponent)
    }

    /// The exponential.
    pub fn exp(self) -> Self {
        if self.norm() > Bound::power_of_two(44) {
            return Self::around_zero(Bound::exp(self.real_range()[1]));
        }
        // With z = k·log 2 + i·q·π/2 + t, it is 2ᵏ·i^q·eᵗ, and |t| < 0.87. The two constants and their multiples have errors of u
        // each, and so does t. That moves z by less than 2.1u·(|x| + |y|) + 4u.
        let Self { centre: z, radius, .. } = self.in_units(0);
        let k = (z.re * LOG2_E).round_ties_even();
        let q = (z.im / FRAC_PI_2).round_ties_even();
        let t = Complex64::new(z.re - k * LN_2, z.im - q * FRAC_PI_2);
        let shift = (radius + ROUNDOFF * (2.1 * z.l1_norm() + 4.0)) * UP;
        // In Horner's rule, term n has n products of √5·u, and n + 2 other roundings. They add up to (3.3·0.87 + 2)·e^0.87·u < 12u,
        // and the terms that are left out to less than u/100. As |eᵗ| > 0.7, that is below 18u of it.
        let series = RECIPROCALS.iter().rev().fold(Complex64::ZERO, |sum, a| sum * t + a);
        let turned = (0..(q as i64).rem_euclid(4)).fold(series, |w, _| Complex64::new(-w.im, w.re));
        // Ordinary numbers share the exponent 0, so that their sums need no scaling.
        let (turned, k) =
            if k.abs() < 150.0 { (turned * scale(1.0, k as i64), 0) } else { (turned, k as i64) };
        if shift < 0.01 {
            // |e^δ − 1| ≤ δ + δ² for |δ| ≤ 1.
            return Self::new(
                turned,
                (shift + shift * shift + 19.0 * ROUNDOFF) * modulus(turned) * UP * UP,
                k,
            );
        }
        let value = Self::new(turned, 19.0 * ROUNDOFF * modulus(turned), k);
        value.widened(value.norm() * Bound::exp_m1(shift))
    }

    /// The principal logarithm. It is [unknown](Self::UNKNOWN) for a ball that may hold zero or a negative number.
    pub fn log(self) -> Self {
        if !self.is_clear_of_zero() || self.centre.re < 0.0 && self.centre.im.abs() <= self.radius {
            return Self::UNKNOWN;
        }
        // For any y, z = e^y·(1 + t), and |log(1 + t) − t| ≤ |t|² if |t| ≤ 1/2. The guess y is the centre's principal logarithm up to
        // rounding, so y + log(1 + t) is that branch. Over the ball, which misses the cut, |1/z| ≤ 1/(|c| − r).
        let centre = Self::new(self.centre, 0.0, self.exponent);
        let guess = Self::from(Complex64::new(self.centre().log2_norm() * LN_2, self.centre.arg()));
        let t = centre * (-guess).exp() - Self::ONE;
        if t.norm() > 0.5.into() {
            return Self::UNKNOWN;
        }
        (guess + t).widened(t.norm() * t.norm() + (self.radius / self.least() * UP).into())
    }
}

impl Add for FloatBall {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.exponent != other.exponent {
            return self.add_in_other_units(other);
        }
        let centre = self.centre + other.centre;
        Self::new(
            centre,
            (self.radius + other.radius + ROUNDOFF * centre.l1_norm()) * UP,
            self.exponent,
        )
    }
}

impl Neg for FloatBall {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { centre: -self.centre, ..self }
    }
}

impl Sub for FloatBall {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for FloatBall {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        // |xy − ab| ≤ r·(|b| + s) + s·|a|, and a complex product has an error of √5·u.
        let [a, b] = [modulus(self.centre), modulus(other.centre)];
        let radius = self.radius * (b + other.radius) + a * (other.radius + 2.25 * ROUNDOFF * b);
        Self::new(self.centre * other.centre, radius * UP, self.exponent + other.exponent)
    }
}

impl From<Wide> for FloatBall {
    /// The exact value, or [`FloatBall::UNKNOWN`] for NaN and infinity.
    fn from(z: Wide) -> Self {
        let ball = Self::new(z.mantissa(), 0.0, z.exponent());
        // Ordinary numbers share the exponent 0, so that their sums need no scaling.
        if z.exponent().abs() < 100 && !ball.is_zero() { ball.in_units(0) } else { ball }
    }
}

impl From<Complex64> for FloatBall {
    /// The exact value, or [`FloatBall::UNKNOWN`] for NaN and infinity.
    fn from(z: Complex64) -> Self {
        Self::new(z, 0.0, 0)
    }
}

impl From<f64> for FloatBall {
    /// The exact value, or [`FloatBall::UNKNOWN`] for NaN and infinity.
    fn from(x: f64) -> Self {
        Complex64::from(x).into()
    }
}

impl From<&Ball> for FloatBall {
    fn from(ball: &Ball) -> Self {
        let centre = ball.centre().to_wide();
        let is_float = ball.centre().precision() <= 53;
        let rounding = if is_float { Bound::ZERO } else { Bound::norm(centre) * (1.02 * ROUNDOFF) };
        let radius = ball.radius() + rounding;
        if centre.exponent().abs() < 100 && radius < Bound::power_of_two(100) && !centre.is_zero() {
            let is_exact = radius.is_zero() && centre.mantissa().im == 0.0;
            let underflow = if is_exact { 0.0 } else { 1e-150 };
            return Self::new(centre.in_units(0), radius.to_f64() + underflow, 0);
        }
        Self::from(centre).widened(radius)
    }
}

impl From<FloatBall> for Ball {
    fn from(ball: FloatBall) -> Self {
        if ball.is_zero() {
            return Self::ZERO;
        }
        Self::new(crate::Point::from(ball.centre).shifted(ball.exponent), ball.radius())
    }
}
