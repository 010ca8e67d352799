//! Ball arithmetic at any precision.

use dashu_base::SquareRoot;
use dashu_int::{IBig, UBig};
use num_complex::Complex64;

use crate::point::{shifted, split};
use crate::{Bound, Double, Extended, Point};

/// The largest exponent of a centre. Sums of a few such cannot overflow.
const LIMIT: u64 = 1 << 59;

/// A disk of the complex plane that is known to hold a number.
///
/// Each operation takes a precision in bits, and returns a ball that holds the result for every
/// choice of operands from the balls given. The operators `+ - * /` work at the precision of the more precise operand, and at 128
/// bits at least. Where their traits are imported, write the methods with a precision as `Ball::add(&a, &b, bits)`.
///
/// ```
/// use bigfloat_series::Ball;
///
/// let root = Ball::from(5.0).sqrt(300);
/// let golden = (root + Ball::ONE) / Ball::from(2.0);
/// assert_eq!(format!("{:.10}", (-&golden).abs()), "1.6180339887 ± 7.1e-11");
/// assert!((&golden * &golden - golden - Ball::ONE).norm().log2() < -290.0);
/// ```
#[derive(Clone, Debug)]
pub struct Ball {
    centre: Point,
    radius: Bound,
}

impl Ball {
    /// Exactly zero.
    pub const ZERO: Self = Self { centre: Point::ZERO, radius: Bound::ZERO };
    /// Exactly one.
    pub const ONE: Self = Self { centre: Point::ONE, radius: Bound::ZERO };
    /// The whole plane: the result of whatever is undefined.
    pub const UNKNOWN: Self = Self { centre: Point::ZERO, radius: Bound::INFINITE };

    /// The ball of this centre and radius. Past 2^±2⁵⁹, it is a ball around zero that holds that one.
    #[inline]
    pub fn new(centre: Point, radius: Bound) -> Self {
        if centre.parts().2.unsigned_abs() > LIMIT {
            return Self { centre: Point::ZERO, radius: radius + centre.norm() };
        }
        Self { centre, radius }
    }

    fn rounded_with(centre: Point, radius: Bound, bits: usize) -> Self {
        let (centre, error) = centre.rounded(bits);
        Self::new(centre, radius + error)
    }

    /// The centre.
    pub fn centre(&self) -> &Point {
        &self.centre
    }

    /// The centre, without the radius.
    pub fn into_centre(self) -> Point {
        self.centre
    }

    /// The radius.
    pub fn radius(&self) -> Bound {
        self.radius
    }

    /// Whether the ball is the single point zero.
    pub fn is_zero(&self) -> bool {
        self.centre.is_zero() && self.radius.is_zero()
    }

    /// At least |z| for every z in the ball.
    pub fn norm(&self) -> Bound {
        self.centre.norm() + self.radius
    }

    /// At least 1/|z| for every z in the ball; infinite if it holds zero.
    pub fn inverse_norm(&self) -> Bound {
        // 1/(|c| − r) = (1/|c|)/(1 − r/|c|)
        let inverse = self.centre.inverse_norm();
        inverse * (self.radius * inverse).geometric()
    }

    /// Whether it is proved not to hold zero.
    pub fn is_clear_of_zero(&self) -> bool {
        // Most balls are far smaller than their centres, which the exponents show.
        let is_narrow = || self.radius < Bound::power_of_two(self.centre.top() - 2);
        !self.centre.is_zero() && (is_narrow() || self.inverse_norm().is_finite())
    }

    /// Whether another ball is proved to lie within it.
    pub fn holds(&self, other: &Self) -> bool {
        Bound::norm(other.centre.difference(&self.centre)) + other.radius <= self.radius
    }

    /// The radius over the modulus of the centre.
    pub fn relative_radius(&self) -> Bound {
        if self.radius.is_zero() { Bound::ZERO } else { self.radius * self.centre.inverse_norm() }
    }

    /// The ball with a centre of about `bits` bits.
    pub fn rounded(self, bits: usize) -> Self {
        Self::rounded_with(self.centre, self.radius, bits)
    }

    /// The ball times 2^`shift`.
    pub fn shifted(self, shift: i64) -> Self {
        if shift.unsigned_abs() > 4 * LIMIT {
            return Self::new(Point::ZERO, self.norm().shifted(shift));
        }
        Self::new(self.centre.shifted(shift), self.radius.shifted(shift))
    }

    /// The sum.
    pub fn add(&self, other: &Self, bits: usize) -> Self {
        let unit = self.centre.top().max(other.centre.top()) - bits as i64;
        let (left, left_error) = self.centre.clone().rounded_to(unit);
        let (right, right_error) = other.centre.clone().rounded_to(unit);
        Self::new(&left + &right, self.radius + other.radius + left_error + right_error)
    }

    /// The difference.
    pub fn sub(&self, other: &Self, bits: usize) -> Self {
        self.add(&-other, bits)
    }

    /// The product.
    pub fn mul(&self, other: &Self, bits: usize) -> Self {
        // |xy − ab| ≤ r·(|b| + s) + s·|a|, for |x − a| ≤ r and |y − b| ≤ s.
        let mut radius = Bound::ZERO;
        if !self.radius.is_zero() {
            radius = self.radius * other.norm();
        }
        if !other.radius.is_zero() {
            radius = radius + other.radius * self.centre.norm();
        }
        Self::rounded_with(&self.centre * &other.centre, radius, bits)
    }

    /// The quotient.
    pub fn div(&self, divisor: &Self, bits: usize) -> Self {
        let inverse = divisor.inverse_norm();
        if !inverse.is_finite() {
            return Self::UNKNOWN;
        }
        // |x/y − a/b| ≤ (r + s·|a/b|)/|y|
        let (centre, error) = self.centre.quotient(&divisor.centre, bits);
        let spread = (self.radius + divisor.radius * (centre.norm() + error)) * inverse;
        Self::rounded_with(centre, spread + error, bits + 2)
    }

    /// The n-th power.
    pub fn pow(&self, n: u64, bits: usize) -> Self {
        let length = u64::BITS - n.leading_zeros();
        let bits = bits + length as usize + 2;
        (0..length).rev().fold(Self::ONE, |power, bit| {
            let square = power.mul(&power, bits);
            if n >> bit & 1 == 1 { square.mul(self, bits) } else { square }
        })
    }

    /// The principal square root of a ball whose centre is real and positive, or of zero.
    pub fn sqrt(&self, bits: usize) -> Self {
        if self.is_zero() {
            return Self::ZERO;
        }
        let (re, im, exponent) = self.centre.parts();
        let relative = self.relative_radius();
        if !im.is_zero() || *re <= IBig::ZERO || relative >= Bound::ONE {
            return Self::UNKNOWN;
        }
        let unit = (self.centre.top() / 2 - bits as i64 - 2).min(exponent.div_euclid(2));
        let root: UBig = shifted(re, exponent - 2 * unit).sqrt();
        let centre = Point::new(root.into(), IBig::ZERO, unit);
        // |√x − √a| = |x − a|/|√x + √a| ≤ (r/a)·√a, as √x has a positive real part.
        let error = Bound::power_of_two(unit);
        let radius = relative * (centre.norm() + error) + error;
        Self::new(centre, radius)
    }

    /// The root of unity e^(2πi/`order`), for an order below 2⁴⁰.
    pub fn root_of_unity(order: u64, bits: usize) -> Self {
        let guess = Extended::turn(1, order);
        let start = &Point::from(guess.to_wide()) + &Point::from(guess.low_part());
        let length = (u64::BITS - order.leading_zeros()) as usize;
        let mut root = Self::from(start.rounded(100).0);
        let mut good = 90;
        loop {
            // Newton's step for zⁿ = 1 is z·e/n with e = 1 − z⁻ⁿ, and some root lies within n steps
            // of z. That root is the one sought, since the others are 4/n away from the guess.
            let work = (2 * good).min(bits + length + 8) + 2 * length + 8;
            let power = root.pow(order, work);
            let excess = power.sub(&Self::ONE, work).div(&power, work);
            if good >= bits + length + 4 {
                let radius = root.norm() * excess.norm();
                return Self::rounded_with(root.centre, radius, bits + 4);
            }
            let step = root.mul(&excess, work).div(&IBig::from(order).into(), work);
            root = root.sub(&step, work).centre.into();
            good = (2 * good - length - 2).min(work - 8);
        }
    }

    /// The double that stands for its real number. `None` unless it has 104 bits, and its centre is zero or within 2^±900.
    pub(crate) fn to_double(&self) -> Option<Double> {
        if self.is_zero() {
            return Some(Double::ZERO);
        }
        let is_in_range = self.centre().to_wide().exponent().abs() <= 900;
        if !is_in_range || self.relative_radius() > Bound::power_of_two(-104) {
            return None;
        }
        // The two floats have the first 106 bits.
        let (digits, _, exponent) = self.centre().parts();
        let (high, low) = split(digits, exponent);
        let double = Double::sum(high, low);
        let is_exact = self.radius().is_zero() && self.centre().precision() <= 106;
        Some(if is_exact { double } else { double.rounded() })
    }
}

impl From<Point> for Ball {
    fn from(centre: Point) -> Self {
        Self::new(centre, Bound::ZERO)
    }
}

impl From<IBig> for Ball {
    fn from(n: IBig) -> Self {
        Point::from(n).into()
    }
}

impl From<Complex64> for Ball {
    /// The exact value, or [`Ball::UNKNOWN`] for NaN and infinity.
    fn from(z: Complex64) -> Self {
        Point::from(z).into()
    }
}

impl From<f64> for Ball {
    /// The exact value, or [`Ball::UNKNOWN`] for NaN and infinity.
    fn from(x: f64) -> Self {
        Complex64::from(x).into()
    }
}
