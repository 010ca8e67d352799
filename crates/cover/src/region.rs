//! Regions of the plane, and the parts of a ring that they meet.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use crate::Ring;

/// A region's numbers are taken to be known to this relative error, which also covers rounding.
const SLACK: f64 = 1e-13;

/// A closed region of the plane.
///
/// ```
/// let square = cover::Region::rectangle(0.0..1.0, 0.0..1.0);
/// let z = cover::Complex64::new(0.5, 0.9);
/// assert_eq!([square.holds(z, 0.05), square.holds(z, 0.2), square.holds(-z, 0.2)], [Some(true), None, Some(false)]);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Region(Shape);

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    /// The points whose distance from a centre lies in a range.
    Round(Complex64, Range<f64>),
    Rectangle(Range<f64>, Range<f64>),
}

impl Region {
    /// The points at distances from `radii.start` to `radii.end` of `centre`. For a disk, start
    /// at −∞.
    pub fn round(centre: Complex64, radii: Range<f64>) -> Self {
        Self(Shape::Round(centre, radii))
    }

    /// The points with real and imaginary parts in these ranges, ends included.
    pub fn rectangle(re: Range<f64>, im: Range<f64>) -> Self {
        Self(Shape::Rectangle(re, im))
    }

    /// `Some(true)` if the disk around `z` is surely inside, `Some(false)` if it is surely outside,
    /// and `None` if it may meet the border.
    pub fn holds(&self, z: Complex64, radius: f64) -> Option<bool> {
        let size = z.l1_norm() + radius;
        let within = |x: f64, range: &Range<f64>, size: f64| {
            let reach = radius + SLACK * size + f64::MIN_POSITIVE;
            if x + reach < range.start || x - reach > range.end {
                return Some(false);
            }
            (range.start < x - reach && x + reach < range.end).then_some(true)
        };
        match &self.0 {
            Shape::Round(centre, radii) => {
                within((z - centre).norm(), radii, size + centre.l1_norm())
            }
            Shape::Rectangle(re, im) => match (within(z.re, re, size), within(z.im, im, size)) {
                (Some(false), _) | (_, Some(false)) => Some(false),
                (first, second) => first.and(second),
            },
        }
    }

    /// Ranges that hold the real parts and the imaginary parts of all its points.
    ///
    /// ```
    /// let [re, im] = cover::Region::round(3.0.into(), 0.5..1.0).extent();
    /// assert!(re.start <= 2.0 && re.start > 1.99 && im.end >= 1.0 && im.end < 1.01);
    /// ```
    pub fn extent(&self) -> [Range<f64>; 2] {
        let ranges = match &self.0 {
            Shape::Round(centre, radii) => {
                [centre.re, centre.im].map(|x| x - radii.end..x + radii.end)
            }
            Shape::Rectangle(re, im) => [re.clone(), im.clone()],
        };
        let ends = ranges.iter().flat_map(|range| [range.start, range.end]);
        let size: f64 = ends.filter(|end| end.is_finite()).map(f64::abs).sum();
        let slack = 2.0 * SLACK * size + f64::MIN_POSITIVE;
        ranges.map(|range| range.start - slack..range.end + slack)
    }

    /// Increasing ranges of angles, as shares of a turn in the ring's chart, outside which the ring
    /// misses the region. With `mirrored`, it misses the region's conjugate there too.
    pub fn arcs(&self, ring: &Ring, mirrored: bool) -> Vec<Range<f64>> {
        let radii = ring.radii();
        let inner = radii.start.exp2() * (1.0 - 1e-12);
        let outer = radii.end.exp2() * (1.0 + 1e-12);
        if let Shape::Round(Complex64::ZERO, wanted) = &self.0 {
            let misses = (outer > 1e-290 && outer < wanted.start)
                || (inner < 1e290 && inner > wanted.end.max(1e-290));
            return if misses { Vec::new() } else { vec![Range { start: 0.0, end: 1.0 }] };
        }
        let direction = if ring.is_inverted() { -TAU } else { TAU };
        let mut arcs = Vec::<Range<f64>>::new();
        let mut pending = vec![Range { start: 0.0f64, end: 1.0 }];
        while let Some(arc) = pending.pop() {
            let middle = arc.start.midpoint(arc.end);
            let width = arc.end - arc.start;
            let z = Complex64::from_polar(inner.midpoint(outer), direction * middle);
            let across = (outer - inner) / 2.0;
            let along = outer * width * TAU / 2.0;
            let holds =
                [z, if mirrored { z.conj() } else { z }].map(|z| self.holds(z, across + along));
            if holds == [Some(false); 2] {
                continue;
            }
            if !holds.contains(&Some(true)) && along > across && outer > 1e-290 {
                pending.extend([middle..arc.end, arc.start..middle]);
            } else if let Some(last) = arcs.last_mut().filter(|last| last.end == arc.start) {
                last.end = arc.end;
            } else {
                arcs.push(arc);
            }
        }
        arcs
    }
}
