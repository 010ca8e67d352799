//! Regions to search, with exact borders.

mod area;
mod bounds;
mod ends;

use std::cmp::Ordering;
use std::str::FromStr;

use bigfloat_series::{Complex64, Double, Number, Point, RBig};
use cover::Domain;
use kantorovich::Disk;
use numeric_runtime::environment;

use crate::error::Error;
use crate::settings::curve::Curve;
pub(crate) use area::Area;
pub(crate) use bounds::Bounds;
pub use ends::Coordinate;
use ends::{End, Span, span};

/// A closed region of the plane. Its numbers are exact: `interval:0.1,1` ends at exactly 1/10.
///
/// Text is one of `disk:X,Y,R`, `annulus:R1,R2`, `box:X1,X2,Y1,Y2`, `interval:A,B`, `circle` and `circle:R`.
/// There, `inf` or `-inf` leaves an end or a side open.
#[derive(Clone, Debug)]
pub struct Region {
    shape: Box<Shape>,
    /// The same in floats, which decides all but the close cases.
    outline: cover::Region,
    /// The circles around zero in its border. All the roots of a filter may lie on one.
    circles: Vec<Curve>,
    /// At least the bits of all its numbers.
    bits: u64,
}

#[derive(Clone, Debug)]
enum Shape {
    Round { centre: [RBig; 2], inner: RBig, outer: Option<RBig> },
    Rectangle { re: Span, im: Span },
    Interval(Span, Bounds),
    Circle(Curve),
}

/// Where a disk lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Side {
    Outside,
    Border,
    Inside,
}

impl Region {
    /// The points within `radius` of `x` + i·`y`.
    pub fn disk<T: Coordinate>(x: T, y: T, radius: T) -> Result<Self, Error> {
        Self::of_ends("disk", &[x.into_end()?, y.into_end()?, radius.into_end()?])
    }

    /// The points with `inner` ≤ |z| ≤ `outer`.
    pub fn annulus<T: Coordinate>(inner: T, outer: T) -> Result<Self, Error> {
        Self::of_ends("annulus", &[inner.into_end()?, outer.into_end()?])
    }

    /// The points with `x1` ≤ Re z ≤ `x2` and `y1` ≤ Im z ≤ `y2`.
    pub fn rectangle<T: Coordinate>(x1: T, x2: T, y1: T, y2: T) -> Result<Self, Error> {
        Self::of_ends("box", &[x1.into_end()?, x2.into_end()?, y1.into_end()?, y2.into_end()?])
    }

    /// The real numbers from `a` to `b`, which may be infinite.
    pub fn interval<T: Coordinate>(a: T, b: T) -> Result<Self, Error> {
        Self::of_ends("interval", &[a.into_end()?, b.into_end()?])
    }

    /// The points with |z| = `radius`. Each root that is returned is proved to lie on it.
    pub fn circle(radius: impl TryInto<Number>) -> Result<Self, Error> {
        let curve = Curve::circle(radius)?;
        let radius = curve.radius().to_f64();
        let bits = curve.radius().rational_bits();
        let outline =
            environment::standard(|| cover::Region::round(Complex64::ZERO, radius..radius));
        Ok(Self { shape: Box::new(Shape::Circle(curve)), outline, circles: Vec::new(), bits })
    }

    fn of_ends(kind: &str, ends: &[End]) -> Result<Self, Error> {
        environment::standard(|| Self::of_kind(kind, ends))
    }

    fn of_kind(kind: &str, ends: &[End]) -> Result<Self, Error> {
        let zero = End::new(0)?;
        let fault = |option, expected| Error::Option { option, expected };
        let (shape, outline) = match (kind, ends) {
            ("disk", [x, y, radius]) => {
                let [_, outer] =
                    span(&zero, radius).ok_or(fault("the radius of a region", "zero or more"))?;
                let centre = [x.clone().finite()?, y.clone().finite()?];
                let outline = cover::Region::round(
                    Complex64::new(x.rounded, y.rounded),
                    f64::NEG_INFINITY..radius.rounded,
                );
                (Shape::Round { centre, inner: RBig::ZERO, outer }, outline)
            }
            ("annulus", [inner, outer]) => {
                let radii = span(&zero, inner).and(span(inner, outer));
                let [_, end] = radii
                    .ok_or(fault("the radii of an annulus", "zero or more, the smaller first"))?;
                let outline = cover::Region::round(Complex64::ZERO, inner.rounded..outer.rounded);
                (
                    Shape::Round {
                        centre: [RBig::ZERO; 2],
                        inner: inner.clone().finite()?,
                        outer: end,
                    },
                    outline,
                )
            }
            ("box", [x1, x2, y1, y2]) => {
                let sides = span(x1, x2).zip(span(y1, y2));
                let (re, im) = sides
                    .ok_or(fault("the sides of a box", "in the order left, right, bottom, top"))?;
                (
                    Shape::Rectangle { re, im },
                    cover::Region::rectangle(x1.rounded..x2.rounded, y1.rounded..y2.rounded),
                )
            }
            ("interval", [a, b]) => {
                let ends =
                    span(a, b).ok_or(fault("the ends of an interval", "in increasing order"))?;
                let bounds = Bounds::of_exact(&ends);
                (
                    Shape::Interval(ends, bounds),
                    cover::Region::rectangle(a.rounded..b.rounded, -0.0..0.0),
                )
            }
            _ => return Err(MALFORMED),
        };
        let radii = match &shape {
            Shape::Round { centre, inner, outer } if centre.iter().all(RBig::is_zero) => {
                [Some(inner), outer.as_ref()]
            }
            _ => [None; 2],
        };
        let circles = radii
            .into_iter()
            .filter_map(|radius| Curve::circle(Number::from(radius?.clone())).ok())
            .collect();
        Ok(Self {
            shape: Box::new(shape),
            outline,
            circles,
            bits: ends.iter().map(|end| end.bits).sum(),
        })
    }

    /// Whether it lies within 10²⁵⁰ of zero.
    pub(crate) fn is_bounded(&self) -> bool {
        self.outline.extent().iter().all(|range| range.start > -1e250 && range.end < 1e250)
    }

    pub(crate) fn is_interval(&self) -> bool {
        self.bounds().is_some()
    }

    #[inline]
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        if let Shape::Interval(_, bounds) = *self.shape { Some(bounds) } else { None }
    }

    /// The ends of an interval.
    pub(crate) fn ends(&self) -> Option<[Option<&RBig>; 2]> {
        if let Shape::Interval(ends, _) = &*self.shape {
            Some(ends.each_ref().map(Option::as_ref))
        } else {
            None
        }
    }

    pub(crate) fn as_circle(&self) -> Option<&Curve> {
        if let Shape::Circle(curve) = &*self.shape { Some(curve) } else { None }
    }

    /// If it is a rectangle, the lower and upper ends of its real part and of its imaginary part. An open end is `None`.
    pub fn as_rectangle(&self) -> Option<[[Option<RBig>; 2]; 2]> {
        let Shape::Rectangle { re, im } = &*self.shape else { return None };
        Some([re.clone(), im.clone()])
    }

    /// Its part of the line or the plane.
    pub(crate) fn area(&self, domain: Domain) -> Area {
        let mut area = Area { outline: Some(self.outline.clone()), ..Area::all(domain) };
        if let Some(circle) = self.as_circle() {
            let t = circle.radius().to_wide(&mut Default::default()).log2_norm();
            area.radii = t - 1e-13 * (1.0 + t.abs())..t + 1e-13 * (1.0 + t.abs());
        }
        area
    }

    /// Where a disk lies, or its mirror image. For an interval or a circle, the caller sees to that curve.
    #[inline]
    pub(crate) fn side(&self, disk: &Disk, mirrored: bool) -> Side {
        if let Some(bounds) = self.bounds()
            && disk.is_on_axis()
            && let Ok((z, radius)) = disk.to_floats()
        {
            match bounds.holds(Double(z.re, 0.0), radius) {
                Some(true) => return Side::Inside,
                Some(false) => return Side::Outside,
                None if disk.as_floats().is_some() && bounds.has_end(z.re) => return Side::Border,
                None => {}
            }
        }
        self.side_in_full(disk, mirrored)
    }

    fn side_in_full(&self, disk: &Disk, mirrored: bool) -> Side {
        if let Ok(z) = disk.to_complex()
            && let Some(inside) =
                self.outline.holds(if mirrored { z.conj() } else { z }, disk.radius().to_f64())
        {
            return if inside { Side::Inside } else { Side::Outside };
        }
        if self.circles.iter().any(|circle| circle.is_crossed_by(disk)) {
            return Side::Border;
        }
        // Far enough beyond the scale of all its numbers, a region looks the same at every scale.
        let centre = disk.centre();
        let exponent = disk.to_wide().exponent();
        let depth = (disk.to_wide().log2_norm() - disk.radius().log2()).clamp(0.0, 1e9) as i64;
        let limit = 8 * (self.bits as i64 + centre.precision() as i64 + depth + 64);
        let shift = exponent.clamp(-limit, limit) - exponent;
        let (x, y) = if mirrored { centre.conj() } else { centre }.shifted(shift).to_rationals();
        let radius = Point::from(disk.radius().shifted(shift).to_wide()).to_rationals().0;
        self.side_exactly([x, y], radius)
    }

    /// Whether a point lies in it. For an interval or a circle, the caller sees to that curve.
    pub(crate) fn has(&self, point: [RBig; 2]) -> bool {
        self.side_exactly(point, RBig::ZERO) == Side::Inside
    }

    /// Whether a circle is part of its border.
    pub(crate) fn is_bordered_by(&self, curve: &Curve) -> bool {
        self.circles.iter().any(|own| own.mirror == curve.mirror)
    }

    fn side_exactly(&self, [x, y]: [RBig; 2], radius: RBig) -> Side {
        let square = |x: RBig| &x * &x;
        // How far a coordinate is outside a span; negative inside it.
        let beyond = |x: &RBig, [low, high]: &Span| {
            let gaps = [low.as_ref().map(|low| low - x), high.as_ref().map(|high| x - high)];
            gaps.into_iter().flatten().max().unwrap_or_else(|| -&radius)
        };
        let side = |outside: bool, inside: bool| match (outside, inside) {
            (true, _) => Side::Outside,
            (false, true) => Side::Inside,
            (false, false) => Side::Border,
        };
        match &*self.shape {
            Shape::Circle(_) => Side::Border,
            Shape::Interval(ends, _) => {
                side(beyond(&x, ends) > radius, -beyond(&x, ends) >= radius)
            }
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
                let outside = outer.as_ref().is_some_and(|outer| against(outer + &radius).is_gt())
                    || against(inner - &radius).is_lt();
                side(
                    outside,
                    outer.as_ref().is_none_or(|outer| against(outer - &radius).is_le())
                        && (inner.is_zero() || against(inner + &radius).is_ge()),
                )
            }
        }
    }
}

const MALFORMED: Error = Error::Option {
    option: "a region",
    expected: "disk:X,Y,R or annulus:R1,R2 or box:X1,X2,Y1,Y2 or interval:A,B or circle or circle:R",
};

impl FromStr for Region {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (kind, list) = text.split_once(':').unwrap_or((text, "1"));
        if kind.trim() == "circle" {
            return Self::circle(list.trim().parse::<Number>().map_err(|_| MALFORMED)?);
        }
        let ends: Option<Result<Vec<_>, _>> = list.split(',').map(End::parse).collect();
        Self::of_ends(kind.trim(), &ends.ok_or(MALFORMED)??)
    }
}
