//! Proofs whose centres have twice the precision of floats.

use bigfloat_series::{Ball, Complex64, Double, IBig, Point, ROUNDOFF, scale};

use crate::disk::{Disk, Form, GUARD, ORDINARY};
use crate::{DOWN, Enclosure, UP, exponent_of};

/// A proof that a polynomial has exactly one root within `clearance` of a centre, and that this root is within `radius`
/// of it. One that has failed has an infinite radius.
#[derive(Clone, Copy, Debug)]
pub struct FineEnclosure {
    pub(crate) re: Double,
    pub(crate) im: Double,
    pub(crate) radius: f64,
    pub(crate) clearance: f64,
}

/// The map from z to `origin` + `factor`·z. Both stand for exact numbers within 10^±60, and the factor is positive.
#[derive(Clone, Copy, Debug)]
pub struct Affine {
    /// The image of zero, which may be zero.
    pub origin: Double,
    /// The slope.
    pub factor: Double,
}

impl Affine {
    /// Ends that hold every z whose image is between these.
    #[inline]
    pub fn around_preimage(self, [from, to]: [f64; 2]) -> [f64; 2] {
        // The origin, the difference, the factor and the quotient have 1.01u each. Zero stays where the origin is exact.
        let Self { origin, factor } = self;
        let moved = |x: f64, outwards: f64| {
            let x = if x * outwards < 0.0 { x.clamp(-1e200, 1e200) } else { x };
            if x.is_infinite() || (x == origin.0 && origin.1 == 0.0) {
                return x - origin.0;
            }
            let slack = 8.0 * ROUNDOFF * x.abs() + 8.0 * ROUNDOFF * origin.0.abs() + 1e-240;
            (x - origin.0 + outwards * slack) / factor.0
        };
        [moved(from, -1.0), moved(to, 1.0)]
    }
}

impl FineEnclosure {
    /// Compact disks cannot have a smaller relative radius than this.
    pub const COMPACT_GOAL: f64 = 5e-16;
    /// No proof in lanes has a smaller one than this.
    pub const FINEST_GOAL: f64 = 1e-29;

    pub(crate) const FAILED: Self =
        Self { re: Double::ZERO, im: Double::ZERO, radius: f64::INFINITY, clearance: 0.0 };

    /// The real part of the centre.
    #[inline(always)]
    pub fn re(&self) -> Double {
        self.re
    }

    /// The root is within this distance of the centre.
    #[inline(always)]
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The centre in floats, and the distance from those to the root at most.
    #[inline(always)]
    pub fn rounded(&self) -> (Complex64, f64) {
        let centre = Complex64::new(self.re.0 + 0.0, self.im.0 + 0.0);
        (centre, (self.radius + self.re.1.abs() + self.im.1.abs()) * UP)
    }

    /// Whether it is a proof, with a relative radius of half `goal` at most, and room for a disk around its floats.
    #[inline(always)]
    pub fn meets(&self, goal: f64) -> bool {
        // Within this range, the second floats are too small to count only where the radius outweighs them.
        let size = self.re.0.abs().max(self.im.0.abs());
        (self.radius <= size * (goal / 2.0))
            & (2.0 * GUARD * (self.radius + 6.0 * ROUNDOFF * size) < self.clearance)
            & (1e-250..1e250).contains(&size)
    }

    /// The same root in the variable `map`(z).
    #[inline(always)]
    pub fn mapped(self, map: Affine) -> Self {
        // The origin and the factor have 64u², a product 8u² and the sum 3u².
        let Affine { origin, factor } = map;
        let size = origin.0.abs() + factor.0 * (self.re.0.abs() + self.im.0.abs());
        let error = 80.0 * ROUNDOFF * ROUNDOFF * size + 1e-300;
        Self {
            re: self.re * factor + origin,
            im: self.im * factor,
            radius: (self.radius * factor.0 + error) * UP,
            clearance: (self.clearance * factor.0 * DOWN - error) * DOWN,
        }
    }

    /// A real root times 2^`exponent`, and negated if `is_negated`.
    #[inline(always)]
    pub(crate) fn scaled(self, exponent: i64, is_negated: bool) -> Self {
        let factor = scale(if is_negated { -1.0 } else { 1.0 }, exponent);
        Self {
            re: Double(self.re.0 * factor, self.re.1 * factor),
            im: Double::ZERO,
            // The constant is above what the second float and the radius can lose to underflow.
            radius: (self.radius * factor.abs()).max(1e-300) * UP,
            clearance: self.clearance * factor.abs(),
        }
    }

    /// A root on the positive axis in the variable 1/y, for a centre y within 10^±150.
    #[inline(always)]
    pub(crate) fn reciprocal(self) -> Self {
        // With x = 1/y in floats and e = 1 − x·y, |e| ≤ 2.1u, and 1/y = x·(1 + e + e² + …). Leaving out e² and computing x·e
        // cost less than 12u²·x. For |t| ≤ y/4, the distance from 1/(y + t) to 1/y is between 0.8|t|/y² and 1.34|t|/y².
        let y = self.re;
        let x = self.re.0.recip();
        let error = 12.0 * ROUNDOFF * ROUNDOFF * x;
        Self {
            re: Double::sum(x, x * ((-x).mul_add(y.0, 1.0) - x * y.1)),
            im: Double::ZERO,
            radius: self.radius * 1.34 * x * x + error,
            clearance: self.clearance.min(y.0 * 0.249) * 0.799 * x * x - error,
        }
    }

    /// Drops a part of the centre that the radius reaches. For the imaginary part of a `real` polynomial's root, that costs
    /// nothing: its mirror image is within the clearance, so it is real.
    #[inline(always)]
    pub(crate) fn tidied(mut self, real: bool) -> Self {
        let [re, im] = [self.re.0.abs() * UP, self.im.0.abs() * UP];
        if real & (im <= self.radius) & (GUARD * self.radius < self.clearance) {
            self.im = Double::ZERO;
            self.clearance = (self.clearance - im) * DOWN;
        }
        if re <= self.radius {
            self.re = Double::ZERO;
            self.radius = (self.radius + re) * UP;
            self.clearance = (self.clearance - re) * DOWN;
        }
        self
    }

    /// The simplest certified disk that has a relative radius of `goal` at most, if it [meets](Self::meets) that. In a `real`
    /// polynomial, a centre on the axis proves a real root.
    #[inline(always)]
    pub fn disk(&self, goal: f64, real: bool) -> Option<Disk> {
        let real = real && self.im.0 == 0.0;
        if !self.meets(goal) {
            return None;
        }
        if goal < Self::COMPACT_GOAL {
            return Some(self.precise_disk(goal, real));
        }
        let (centre, radius) = self.rounded();
        if real && ORDINARY.contains(&centre.re.abs()) {
            // Since it meets the goal, the clearance is above 16 of these radii.
            let radius = radius.max(Disk::least_radius(centre));
            let clear = exponent_of(self.clearance * 0.9).min(1000) as i16;
            let disk = Disk(Form::Compact { centre, radius, real, clear });
            return (radius * UP <= goal * centre.re.abs()).then_some(disk);
        }
        let mut disk = Enclosure::new(centre, radius, self.clearance * 0.9)?.certify(0)?;
        if real {
            disk.fold_up();
        }
        disk.meets(goal.into()).then_some(disk)
    }

    fn precise_disk(&self, goal: f64, real: bool) -> Disk {
        let size = self.re.0.abs().max(self.im.0.abs());
        let radius = self.radius.max(size * (goal / 4096.0).max(Double::ROUNDING / 64.0));
        // The four floats are cut to multiples of a unit below radius/256. The centre then has at most 116 bits, and moves
        // by less than 3 units.
        let unit = exponent_of(radius) - 8;
        let part = |x: Double| IBig::from(scale(x.0, -unit) as i128 + scale(x.1, -unit) as i128);
        let ball =
            Ball::new(Point::new(part(self.re), part(self.im), unit), (radius * 1.02).into());
        Disk::precise_simple(ball, real, exponent_of(self.clearance * 0.9))
    }
}
