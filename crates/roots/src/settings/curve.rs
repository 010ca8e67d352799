//! Lines and circles that roots are placed against.

use std::cmp::Ordering;
use std::str::FromStr;

use bigfloat_series::exact::Mirror;
use bigfloat_series::{Ball, Bound, Complex64, Number, Point, PowersOfTen, RBig, ROUNDOFF};
use kantorovich::Disk;
use numeric_runtime::environment;

use crate::error::Error;

/// A curve to [count](crate::Solver::count) roots by. Its radius or its abscissa is exact.
///
/// Text is one of `circle`, `circle:R`, `axis` and `axis:X`.
#[derive(Clone, Debug)]
pub struct Curve {
    pub(crate) mirror: Mirror,
    /// The radius of a circle or the abscissa of a line, and that to within 6u if floats can hold it.
    radius: Number,
    rounded: Option<f64>,
}

/// Where a disk lies against a curve.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Position {
    /// Wholly inside, to the left or below (`Less`), or wholly on the other side.
    Clear(Ordering),
    /// It may meet the curve. The mirror image of each of its points is within this distance of its centre.
    Touching(Bound),
}

impl Curve {
    /// The circle |z| = 1.
    pub fn unit_circle() -> Self {
        Self { mirror: Mirror::Circle(1.into()), radius: 1.into(), rounded: Some(1.0) }
    }

    /// The circle |z| = `radius`, which is an `f64`, an `i64` or a [`Number`].
    pub fn circle(radius: impl TryInto<Number>) -> Result<Self, Error> {
        let radius = radius
            .try_into()
            .ok()
            .filter(|x| x.rational_bits() < 1 << 20 && x.to_rational() > 0.into());
        let expected = "positive, finite, and of at most 300000 digits";
        let radius = radius.ok_or(Error::Option { option: "the radius of a circle", expected })?;
        let rounded =
            environment::standard(|| Some(radius.to_f64()).filter(|x| (1e-100..1e100).contains(x)));
        Ok(Self { mirror: Mirror::Circle(radius.to_rational()), radius, rounded })
    }

    /// The imaginary axis. Its inside is the left half plane.
    pub fn imaginary_axis() -> Self {
        Self { mirror: Mirror::ImaginaryAxis, radius: Number::ZERO, rounded: Some(0.0) }
    }

    /// The line Re z = `x`. Its inside is its left.
    pub fn vertical_line(x: impl TryInto<Number>) -> Result<Self, Error> {
        let x = x.try_into().ok().filter(|x| x.rational_bits() < 1 << 20);
        let expected = "finite, and of at most 300000 digits";
        let x = x.ok_or(Error::Option { option: "the abscissa of a line", expected })?;
        if x.is_zero() {
            return Ok(Self::imaginary_axis());
        }
        let rounded = environment::standard(|| {
            Some(x.to_f64()).filter(|x| (1e-100..1e100).contains(&x.abs()))
        });
        Ok(Self { mirror: Mirror::Line(x.to_rational()), radius: x, rounded })
    }

    pub(crate) const REAL_AXIS: Self =
        Self { mirror: Mirror::RealAxis, radius: Number::ZERO, rounded: None };

    /// Whether it is a circle.
    pub fn is_circle(&self) -> bool {
        matches!(self.mirror, Mirror::Circle(_))
    }

    /// Its radius, if it is a circle.
    pub fn circle_radius(&self) -> Option<&Number> {
        self.is_circle().then_some(&self.radius)
    }

    /// The real part of its points, if it is a vertical line.
    pub fn abscissa(&self) -> Option<&Number> {
        matches!(self.mirror, Mirror::ImaginaryAxis | Mirror::Line(_)).then_some(&self.radius)
    }

    /// The side that zero is on.
    pub(crate) fn side_of_zero(&self) -> Ordering {
        match &self.mirror {
            Mirror::Circle(_) => Ordering::Less,
            Mirror::Line(x) => RBig::ZERO.cmp(x),
            _ => Ordering::Equal,
        }
    }

    /// About the radius of a circle or the abscissa of a line, if floats can hold it.
    #[inline]
    pub(crate) fn rough_size(&self) -> Option<f64> {
        self.rounded
    }

    /// The point of a circle or a vertical line that is nearest to `z`, to so many bits.
    pub(crate) fn foot(&self, z: &Point, bits: usize) -> Ball {
        let own = self.radius.to_ball(bits, &mut PowersOfTen::default());
        match self.is_circle() {
            true if z.is_zero() => own,
            true => Ball::from(z.clone())
                .mul(&own, bits)
                .div(&Ball::from(z * &z.conj()).sqrt(bits), bits),
            false => Ball::new(&(z - &z.re()) + own.centre(), own.radius()),
        }
    }

    pub(crate) fn is_real_axis(&self) -> bool {
        self.mirror == Mirror::RealAxis
    }

    pub(crate) fn radius(&self) -> &Number {
        &self.radius
    }

    /// Whether a point, given by its two parts, lies on it.
    pub(crate) fn holds(&self, [re, im]: &[RBig; 2]) -> bool {
        match &self.mirror {
            Mirror::Circle(radius) => re.sqr() + im.sqr() == radius.sqr(),
            Mirror::RealAxis => im.is_zero(),
            Mirror::Line(x) => re == x,
            _ => re.is_zero(),
        }
    }

    /// The points at which it crosses the real axis.
    pub(crate) fn real_points(&self) -> Vec<RBig> {
        match &self.mirror {
            Mirror::Circle(radius) => vec![-radius, radius.clone()],
            Mirror::RealAxis => Vec::new(),
            _ => vec![self.radius.to_rational()],
        }
    }

    /// A number that changes little between nearby points of the curve.
    pub(crate) fn key(&self, disk: &Disk) -> f64 {
        if self.is_circle() {
            disk.to_wide().mantissa().arg().abs()
        } else {
            disk.to_wide().log2_norm()
        }
    }

    #[inline]
    pub(crate) fn position(&self, disk: &Disk) -> Position {
        self.roughly(disk).unwrap_or_else(|| self.precisely(disk))
    }

    /// For a circle, about the distance from it to the centre of a disk, over its radius, if that is below `most`.
    pub(crate) fn gap_below(&self, disk: &Disk, most: f64) -> Option<f64> {
        let log2 = self.radius.to_wide(&mut PowersOfTen::default()).log2_norm();
        let is_near = (disk.to_wide().log2_norm() - log2).abs() < most;
        if !is_near || !self.is_circle() {
            return None;
        }
        let centre = disk.centre();
        let bits = 2 * centre.precision() + 64;
        let square = self.radius.to_ball(bits, &mut PowersOfTen::default()).pow(2, bits);
        Some(
            (square.sub(&(&centre * &centre.conj()).into(), bits).norm() * square.inverse_norm())
                .to_f64()
                / 2.0,
        )
    }

    /// Whether a small disk meets it, or misses it by less than 2⁻²⁰ of its radius.
    pub(crate) fn is_crossed_by(&self, disk: &Disk) -> bool {
        // The centre has 1.01u, its modulus 2u, and the circle's radius 6u.
        let is_sure = |(z, radius): (Complex64, f64)| {
            self.rounded.is_some_and(|own| {
                (z.norm_sqr().sqrt() - own).abs() + 10.0 * ROUNDOFF * own < radius
            })
        };
        disk.as_floats().is_some_and(is_sure)
            || disk.meets(1e-7.into()) && matches!(self.precisely(disk), Position::Touching(_))
    }

    /// The position, where floats tell it and leave the disk's clearance enough for its mirror image.
    #[inline]
    fn roughly(&self, disk: &Disk) -> Option<Position> {
        let z = disk.to_complex().ok().filter(|z| (1e-100..1e100).contains(&z.l1_norm()))?;
        let gap = match self.mirror {
            Mirror::RealAxis => z.im,
            Mirror::ImaginaryAxis | Mirror::Line(_) => z.re - self.rounded?,
            _ => z.norm_sqr().sqrt() - self.rounded?,
        };
        // The centre has 1.01u, its modulus 2u, and the circle's radius 6u.
        let reach =
            disk.radius().to_f64() * (1.0 + 1e-9) + 10.0 * ROUNDOFF * (z.l1_norm() + gap.abs());
        if gap.abs() > reach {
            return Some(Position::Clear(gap.total_cmp(&0.0)));
        }
        // Each point is within δ = 2·reach of the curve. For δ ≤ |z|/20, its image is within 2.2δ of it.
        let image = Bound::from(5.5 * reach);
        let is_useful =
            2.0 * reach < 0.03 * z.l1_norm() && image < Bound::power_of_two(disk.clearance());
        (is_useful && disk.radius().to_f64() > ROUNDOFF * z.l1_norm())
            .then_some(Position::Touching(image))
    }

    fn precisely(&self, disk: &Disk) -> Position {
        let centre = disk.centre();
        let radius = disk.radius();
        let bits = || match radius.is_zero() {
            true => 64,
            false => (centre.norm().log2() - radius.log2()).clamp(0.0, 1e9) as usize + 64,
        };
        // A ball that holds the signed distance of each point, or that times |z| + R.
        let (gap, stretch) = match self.mirror {
            Mirror::RealAxis => (Ball::new(centre.im(), radius), Bound::ONE),
            Mirror::ImaginaryAxis => (Ball::new(centre.re(), radius), Bound::ONE),
            Mirror::Line(_) => {
                let x = self.radius.to_ball(bits(), &mut PowersOfTen::default());
                (Ball::new(centre.re(), radius).sub(&x, bits()), Bound::ONE)
            }
            _ => {
                let bits = bits();
                let circle = self.radius.to_ball(bits, &mut PowersOfTen::default());
                let square = disk.to_ball().mul(&Ball::new(centre.conj(), radius), bits);
                let is_small = radius * circle.inverse_norm() < 0.02.into();
                let stretch = if is_small { circle.inverse_norm() * 0.52 } else { Bound::INFINITE };
                (square.sub(&circle.mul(&circle, bits), bits), stretch)
            }
        };
        if gap.is_clear_of_zero() {
            return Position::Clear(gap.centre().to_wide().mantissa().re.total_cmp(&0.0));
        }
        Position::Touching(gap.norm() * stretch * 2.1 + radius)
    }
}

impl FromStr for Curve {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let malformed =
            Error::Option { option: "a curve", expected: "circle, circle:R, axis or axis:X" };
        match text.split_once(':').unwrap_or((text, "1")) {
            _ if text == "axis" => Ok(Self::imaginary_axis()),
            ("circle", radius) => {
                Self::circle(radius.trim().parse::<Number>().map_err(|_| malformed)?)
            }
            ("axis", x) => Self::vertical_line(
                x.trim().replace('−', "-").parse::<Number>().map_err(|_| malformed)?,
            ),
            _ => Err(malformed),
        }
    }
}

#[cfg(test)]
mod tests {
    use bigfloat_series::Point;
    use kantorovich::Enclosure;

    use super::*;

    #[test]
    fn a_disk_that_just_reaches_a_circle_touches_it_and_bounds_its_mirror_image() {
        let curve: Curve = "circle:0.7".parse().unwrap();
        let circle = curve.radius.to_ball(200, &mut PowersOfTen::default());
        for (n, gap) in (0..300).zip([-8e-16, 8e-16, -1e-3].into_iter().cycle()) {
            let centre = Complex64::from_polar(0.7 + gap, f64::from(n));
            let modulus = Ball::from(&Point::from(centre) * &centre.conj().into()).sqrt(200);
            let radius = modulus.sub(&circle, 200).norm().to_f64();
            let disk = Enclosure::test(centre, radius, 1.0, 0.0, 0.5).unwrap().certify(0).unwrap();
            // The point farthest from the circle has the farthest image.
            let far = modulus.add(&radius.copysign(gap).into(), 200);
            let distance = circle.mul(&circle, 200).div(&far, 200).sub(&modulus, 200).norm();
            for position in [curve.position(&disk), curve.precisely(&disk)] {
                assert!(
                    matches!(position, Position::Touching(bound) if distance <= bound),
                    "{position:?}"
                );
            }
        }
    }
}
