//! Regions to search, with exact borders.

use std::cmp::Ordering;
use std::str::FromStr;

use bigfloat_series::{Complex64, Number, Point, RBig};
use kantorovich::Disk;

use crate::Error;

/// A closed region of the plane. Its numbers are exact: `interval:0.1,1` ends at exactly 1/10.
///
/// Text is one of `disk:X,Y,R`, `annulus:R1,R2`, `box:X1,X2,Y1,Y2` and `interval:A,B`.
#[derive(Clone, Debug)]
pub struct Region {
    shape: Box<Shape>,
    /// The same in floats, which decides all but the close cases.
    pub(crate) outline: cover::Region,
}

#[derive(Clone, Debug)]
enum Shape {
    Round { centre: [RBig; 2], inner: RBig, outer: RBig },
    Rectangle { re: [RBig; 2], im: [RBig; 2] },
    Interval([RBig; 2]),
}

/// Where a disk lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Side {
    Outside,
    Border,
    Inside,
}

/// The exact and the rounded values of a region's numbers.
fn convert<const N: usize>(
    numbers: [impl TryInto<Number>; N],
) -> Result<([RBig; N], [f64; N]), Error> {
    let numbers = numbers.map(|x| x.try_into().ok().filter(|x| x.rational_bits() < 1 << 20));
    Error::unless(
        numbers.iter().all(Option::is_some),
        "each number of a region",
        "finite, and of at most 300000 digits",
    )?;
    let numbers = numbers.map(|x| x.unwrap_or(Number::ZERO));
    Ok((numbers.each_ref().map(Number::to_rational), numbers.each_ref().map(Number::to_f64)))
}

impl Region {
    /// The points within `radius` of `x` + i·`y`. The numbers are `f64`, `i64` or [`Number`].
    pub fn disk<T: TryInto<Number>>(x: T, y: T, radius: T) -> Result<Self, Error> {
        let ([re, im, outer], [x, y, radius]) = convert([x, y, radius])?;
        Error::unless(outer >= RBig::ZERO, "the radius of a region", "zero or more")?;
        let outline = cover::Region::round(Complex64::new(x, y), f64::NEG_INFINITY..radius);
        Ok(Self {
            shape: Box::new(Shape::Round { centre: [re, im], inner: RBig::ZERO, outer }),
            outline,
        })
    }

    /// The points with `inner` ≤ |z| ≤ `outer`.
    pub fn annulus<T: TryInto<Number>>(inner: T, outer: T) -> Result<Self, Error> {
        let ([inner, outer], [from, to]) = convert([inner, outer])?;
        Error::unless(
            RBig::ZERO <= inner && inner <= outer,
            "the radii of an annulus",
            "zero or more, the smaller first",
        )?;
        let outline = cover::Region::round(Complex64::ZERO, from..to);
        Ok(Self {
            shape: Box::new(Shape::Round { centre: [RBig::ZERO; 2], inner, outer }),
            outline,
        })
    }

    /// The points with `x1` ≤ Re z ≤ `x2` and `y1` ≤ Im z ≤ `y2`.
    pub fn rectangle<T: TryInto<Number>>(x1: T, x2: T, y1: T, y2: T) -> Result<Self, Error> {
        let ([left, right, bottom, top], [x1, x2, y1, y2]) = convert([x1, x2, y1, y2])?;
        Error::unless(
            left <= right && bottom <= top,
            "the sides of a box",
            "in the order left, right, bottom, top",
        )?;
        let outline = cover::Region::rectangle(x1..x2, y1..y2);
        Ok(Self {
            shape: Box::new(Shape::Rectangle { re: [left, right], im: [bottom, top] }),
            outline,
        })
    }

    /// The real numbers from `a` to `b`.
    pub fn interval<T: TryInto<Number>>(a: T, b: T) -> Result<Self, Error> {
        let (ends, [a, b]) = convert([a, b])?;
        Error::unless(ends[0] <= ends[1], "the ends of an interval", "in increasing order")?;
        Ok(Self {
            shape: Box::new(Shape::Interval(ends)),
            outline: cover::Region::rectangle(a..b, -0.0..0.0),
        })
    }

    pub(crate) fn is_interval(&self) -> bool {
        matches!(*self.shape, Shape::Interval(_))
    }

    /// Where a disk lies, or its mirror image. For an interval, the caller sees to the imaginary part.
    pub(crate) fn side(&self, disk: &Disk, mirrored: bool) -> Side {
        if let Ok(z) = disk.to_complex()
            && let Some(inside) =
                self.outline.holds(if mirrored { z.conj() } else { z }, disk.radius().to_f64())
        {
            return if inside { Side::Inside } else { Side::Outside };
        }
        let (x, y) = if mirrored { disk.centre().conj() } else { disk.centre() }.to_rationals();
        let radius = Point::from(disk.radius().to_wide()).to_rationals().0;
        let square = |x: RBig| &x * &x;
        // How far a coordinate is outside a range; negative inside it.
        let beyond = |x: &RBig, [low, high]: &[RBig; 2]| (low - x).max(x - high);
        let side = |outside: bool, inside: bool| match (outside, inside) {
            (true, _) => Side::Outside,
            (false, true) => Side::Inside,
            (false, false) => Side::Border,
        };
        match &*self.shape {
            Shape::Interval(ends) => side(beyond(&x, ends) > radius, -beyond(&x, ends) >= radius),
            Shape::Rectangle { re, im } => {
                let gaps = [beyond(&x, re), beyond(&y, im)];
                let [dx, dy] = gaps.clone().map(|gap| square(gap.max(RBig::ZERO)));
                side(dx + dy > square(radius.clone()), gaps.iter().all(|gap| -gap >= radius))
            }
            Shape::Round { centre, inner, outer } => {
                let distance = square(x - &centre[0]) + square(y - &centre[1]);
                let against = |r: RBig| {
                    if r < RBig::ZERO { Ordering::Greater } else { distance.cmp(&square(r)) }
                };
                let outside = against(outer + &radius).is_gt() || against(inner - &radius).is_lt();
                side(
                    outside,
                    against(outer - &radius).is_le()
                        && (inner.is_zero() || against(inner + &radius).is_ge()),
                )
            }
        }
    }
}

impl FromStr for Region {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let malformed = Error::Option {
            option: "a region",
            expected: "disk:X,Y,R or annulus:R1,R2 or box:X1,X2,Y1,Y2 or interval:A,B",
        };
        let (kind, list) = text.split_once(':').ok_or(malformed.clone())?;
        let numbers: Result<Vec<Number>, _> =
            list.split(',').map(|x| x.trim().replace('−', "-").parse()).collect();
        match (kind.trim(), numbers.as_deref()) {
            ("disk", Ok([x, y, r])) => Self::disk(x.clone(), y.clone(), r.clone()),
            ("annulus", Ok([a, b])) => Self::annulus(a.clone(), b.clone()),
            ("box", Ok([a, b, c, d])) => {
                Self::rectangle(a.clone(), b.clone(), c.clone(), d.clone())
            }
            ("interval", Ok([a, b])) => Self::interval(a.clone(), b.clone()),
            _ => Err(malformed),
        }
    }
}
