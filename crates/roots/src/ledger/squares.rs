//! The tree of squares over the open places of a search. On the line, the squares are segments.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use bigfloat_series::{Bound, Complex64, IBig, Point, Wide, scale};
use cover::Domain;
use fastevals::precise::Subdisk;
use numeric_runtime::Sort;

use super::evidence::RootCount;
use super::places::Cover;
use super::spots::Spot;
use crate::settings::region::Area;

/// No square comes from more than so many halvings below the rings that it lies in, or below a contraction.
const DEEPEST: i64 = 200;
/// Open cells of the line get squares of their own if they are so many times their radii apart, in at most so many groups.
const APART: f64 = 8.0;
const MOST_GROUPS: usize = 8;

/// Ranges of the real parts and of the imaginary parts.
type Rectangle = [Range<f64>; 2];

/// A square or a segment of side 2^scale.
pub(crate) struct Square {
    domain: Domain,
    centre: Point,
    scale: i64,
    /// The scale at which it is halved no more.
    finest: i64,
    /// The open cells that it meets, in units of 2^`unit`.
    spots: Vec<Spot>,
    unit: i64,
}

/// What tells one square from another.
type Key = (bool, i64, IBig, IBig, i64);

/// Evidence that all the roots of a square lie in a far smaller one.
pub(crate) struct Contraction {
    outer: Key,
    subdisk: Subdisk,
}

impl Square {
    /// The side of a square that can have a Taylor series is less than this share of the modulus of its centre.
    pub const WIDEST: f64 = 0.7;

    /// The squares that a tree over the open places of a cover starts from. `None` unless all the rings are fitted.
    pub fn over(cover: &Cover) -> Option<Vec<Self>> {
        Self::all_fitted(cover).or_else(|| Self::around_zero(cover))
    }

    /// A square for each group of open cells, if they are few, and each is so small that one series can serve it.
    fn all_fitted(cover: &Cover) -> Option<Vec<Self>> {
        let domain = cover.places.first()?.domain();
        if cover.places.iter().any(|place| place.domain() != domain) {
            return None;
        }
        let mut spots = Spot::all(cover)?;
        spots.order_by(|a, b| a.centre.re.total_cmp(&b.centre.re));
        let are_near = |a: &Spot, b: &Spot| {
            domain == Domain::Plane || b.centre.re - a.centre.re < APART * (a.radius + b.radius)
        };
        let groups: Vec<_> = spots.chunk_by(are_near).collect();
        if groups.len() > MOST_GROUPS {
            return None;
        }
        groups.into_iter().map(|spots| Self::fitted(spots, domain, cover)).collect()
    }

    /// One square for all that some spots have of the areas, unless it would be too wide for a series.
    fn fitted(spots: &[Spot], domain: Domain, cover: &Cover) -> Option<Self> {
        let [re, mut im] = open_rectangle(spots, cover)?;
        if domain == Domain::Line {
            im = 0.0..0.0;
        } else if cover.is_real && im.start <= 0.0 {
            // A real centre has a real series.
            im = -im.end..im.end;
        }
        let middle = Complex64::new(re.start.midpoint(re.end), im.start.midpoint(im.end));
        let length = (re.end - re.start).max(im.end - im.start) + 1e-13 * middle.l1_norm();
        // A centre of few bits is cheap to multiply by. Rounding moves it by 1/64 of the side, and 1/32 is to spare at each end.
        let side = (length * (16.0 / 15.0)).log2().ceil().max(-1000.0) as i64;
        let grid = scale(1.0, side - 5);
        let centre = Complex64::new((middle.re / grid).round(), (middle.im / grid).round()) * grid;
        if scale(1.0, side) >= Self::WIDEST * centre.norm() {
            return None;
        }
        let finest = side - DEEPEST;
        Some(Self {
            domain,
            centre: centre.into(),
            scale: side,
            finest,
            spots: spots.to_vec(),
            unit: 0,
        })
    }

    /// Squares around zero, each with the open cells of one size.
    fn around_zero(cover: &Cover) -> Option<Vec<Self>> {
        let mut groups = BTreeMap::<_, Vec<Spot>>::new();
        for place in &cover.places {
            if !place.is_fitted() {
                return None;
            }
            // Rings of the line go together, so that those of one octave share its series.
            let is_line = place.domain() == Domain::Line;
            let unit = place.ring.exponent() & !63;
            groups.entry((is_line, unit)).or_default().extend(Spot::of(cover, place, unit));
        }
        let square = |((is_line, unit), spots)| {
            let domain = if is_line { Domain::Line } else { Domain::Plane };
            let finest = unit - DEEPEST;
            Self { domain, centre: Point::ZERO, scale: unit + 68, finest, spots, unit }
        };
        Some(groups.into_iter().map(square).collect())
    }

    pub fn domain(&self) -> Domain {
        self.domain
    }

    pub fn centre(&self) -> &Point {
        &self.centre
    }

    pub fn scale(&self) -> i64 {
        self.scale
    }

    pub fn cells(&self) -> usize {
        self.spots.len()
    }

    /// The radius of a disk around it, over its side.
    pub fn reach(&self) -> f64 {
        if self.domain == Domain::Line { 0.5 } else { 0.7072 }
    }

    /// That of a wider disk, which has room for a cluster on its border.
    pub fn surroundings(&self) -> f64 {
        if self.domain == Domain::Line { 0.5625 } else { 0.75 }
    }

    /// The halves or quarters that meet an open cell and an area, each with its direction. For a `real` polynomial,
    /// an area's mirror image counts too, and what is below the axis does not. `None` if it is too small to be halved.
    pub fn parts(&self, areas: &[Area], real: bool) -> Option<Vec<([i8; 2], Self)>> {
        let is_centre_above = self.centre.im().to_wide().mantissa().re > 0.0;
        let directions: &[[i8; 2]] = match self.domain {
            Domain::Line => &[[-1, 0], [1, 0]],
            _ if real && !is_centre_above => &[[-1, 1], [1, 1]],
            _ => &[[-1, -1], [1, -1], [-1, 1], [1, 1]],
        };
        let part = |&[x, y]: &[i8; 2]| {
            let centre = &self.centre + &Point::new(x.into(), y.into(), self.scale - 2);
            let scale = self.scale - 1;
            let radius = Wide::new(self.reach().into(), scale);
            let z = centre.to_wide().in_units(self.unit);
            let reach = radius.in_units(self.unit).re;
            let spots: Vec<_> =
                self.spots.iter().copied().filter(|spot| spot.meets(z, reach)).collect();
            let z = centre.to_wide().in_units(0);
            let reach = radius.in_units(0).re;
            let images = [z, if real { z.conj() } else { z }];
            let misses = |outline: &cover::Region| {
                images.iter().all(|&z| outline.holds(z, reach) == Some(false))
            };
            let is_outside = self.unit.abs() < 800
                && areas.iter().all(|area| area.outline.as_ref().is_some_and(misses));
            (!spots.is_empty() && !is_outside)
                .then(|| ([x, y], Self { centre, scale, spots, ..*self }))
        };
        (self.scale > self.finest).then(|| directions.iter().filter_map(part).collect())
    }

    /// The square whose side is the radius of a subdisk of its series. It has no open cell if it lies outside this one.
    pub fn inner(&self, subdisk: &Subdisk) -> Self {
        let offset = subdisk.offset.to_wide().in_units(0);
        let is_outside =
            offset.re.abs().max(offset.im.abs()) > 0.5 + scale(0.5, -subdisk.levels) + 1e-9;
        let scale = self.scale - subdisk.levels;
        Self {
            centre: &self.centre + &subdisk.offset.clone().shifted(self.scale),
            scale,
            finest: scale - DEEPEST,
            spots: if is_outside { Vec::new() } else { self.spots.clone() },
            ..*self
        }
    }

    fn key(&self) -> Key {
        let (re, im, exponent) = self.centre.parts();
        (self.domain == Domain::Line, self.scale, re.clone(), im.clone(), exponent)
    }
}

impl Contraction {
    /// It takes the counts in the [surroundings](Square::surroundings) of a square, and in the disk that is inscribed in an
    /// [inner](Square::inner) one. If the second disk lies in the first and has as many roots, it has them all.
    pub fn new(square: &Square, subdisk: Subdisk, [outer, inner]: [RootCount; 2]) -> Option<Self> {
        let is_inside = subdisk.levels > 0
            && subdisk.reach(0.5) < Bound::from(square.surroundings())
            && (square.domain == Domain::Plane || subdisk.offset.is_real());
        (is_inside && outer.get() == inner.get()).then(|| Self { outer: square.key(), subdisk })
    }
}

/// A rectangle that holds all that the spots have of the areas. For a real polynomial, the areas are folded onto the upper half plane.
fn open_rectangle(spots: &[Spot], cover: &Cover) -> Option<Rectangle> {
    let extent = |area: &Area| {
        let everywhere = || [(); 2].map(|()| f64::NEG_INFINITY..f64::INFINITY);
        let [re, im] = area.outline.as_ref().map_or_else(everywhere, cover::Region::extent);
        let folded = im.start.max(-im.end).max(0.0)..im.end.max(-im.start);
        [re, if cover.is_real { folded } else { im }]
    };
    let hull = |a: Rectangle, b: Rectangle| {
        [0, 1].map(|i| a[i].start.min(b[i].start)..a[i].end.max(b[i].end))
    };
    let wanted = cover.areas.iter().map(extent).reduce(hull)?;
    let open = spots.iter().map(Spot::extent).reduce(hull)?;
    let both = [0, 1].map(|i| open[i].start.max(wanted[i].start)..open[i].end.min(wanted[i].end));
    both.iter().all(|range| range.start <= range.end).then_some(both)
}

/// Whether the `closed` squares hold all the roots that the open places of a cover have in its areas.
pub(super) fn close(cover: &Cover, closed: &[Square], contractions: &[Contraction]) -> bool {
    let closed: BTreeSet<_> = closed.iter().map(Square::key).collect();
    let contractions: BTreeMap<_, _> =
        contractions.iter().map(|each| (&each.outer, &each.subdisk)).collect();
    let Some(mut open) = Square::over(cover) else { return false };
    while let Some(square) = open.pop() {
        let key = square.key();
        if closed.contains(&key) {
            continue;
        }
        if let Some(subdisk) = contractions.get(&key) {
            open.push(square.inner(subdisk));
        } else if let Some(parts) = square.parts(&cover.areas, cover.is_real) {
            open.extend(parts.into_iter().map(|(_, part)| part));
        } else {
            return false;
        }
    }
    true
}
