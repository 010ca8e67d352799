//! The tree of squares over the open places of a search. On the line, the squares are segments.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;
use std::ops::Range;

use bigfloat_series::{Complex64, IBig, Point, Wide};
use cover::{CELL_RADIUS, Domain};

use super::places::Place;
use crate::settings::region::Area;

/// No square is more than so many bits smaller than the rings that it lies in.
const DEEPEST: i64 = 200;

/// An open cell: its centre and radius, in the units of its squares.
type Spot = (Complex64, f64);

/// A square or a segment of side 2^scale.
pub(crate) struct Square {
    domain: Domain,
    centre: Point,
    scale: i64,
    /// The open cells that it meets, in units of 2^`unit`.
    spots: Vec<Spot>,
    unit: i64,
}

/// What tells one square from another.
type Key = (bool, i64, IBig, IBig, i64);

/// Where to put the cells that cover an arc, in shares of a turn. However short the arc is, there is one.
///
/// In the plane they are the middles of equal pieces. On the line they are the directions of the real axis that
/// the arc holds, or else the nearest.
fn directions(arc: &Range<f64>, cells: usize, is_line: bool) -> Vec<f64> {
    if is_line {
        let nearest = (arc.start + arc.end).round() as i64;
        let first = nearest.min((2.0 * arc.start).ceil() as i64);
        let last = nearest.max((2.0 * arc.end).floor() as i64);
        return (first..=last).take(2).map(|half_turns| half_turns as f64 / 2.0).collect();
    }
    let length = arc.end - arc.start;
    let pieces = (length * cells as f64 - 0.01).ceil().max(1.0);
    (0..pieces as usize).map(|i| arc.start + length * (i as f64 + 0.5) / pieces).collect()
}

impl Square {
    /// Squares around zero, each with the open cells of one size. `None` unless all the rings are fitted.
    pub fn around(places: &[Place]) -> Option<Vec<Self>> {
        let mut groups = BTreeMap::<_, Vec<Spot>>::new();
        for place in places {
            let ring = Some(&place.ring).filter(|_| place.is_fitted())?;
            // Rings of the line go together, so that those of one octave share its series.
            let is_line = place.domain() == Domain::Line;
            let unit = ring.exponent() & !63;
            let stretch = bigfloat_series::scale(1.0, ring.exponent() - unit);
            let spot = |share: f64| {
                let centre = Complex64::from_polar(ring.centre(), TAU * share);
                // A piece of an arc is at most 1.01 cells long, so it lies well within 1.5 radii of its middle.
                (
                    centre * stretch,
                    ring.radius() * stretch * if is_line { CELL_RADIUS } else { 1.5 },
                )
            };
            let shares = place.arcs.iter().flat_map(|arc| directions(arc, ring.cells(), is_line));
            groups.entry((is_line, unit)).or_default().extend(shares.map(spot));
        }
        let square = |((is_line, unit), spots)| {
            let domain = if is_line { Domain::Line } else { Domain::Plane };
            Self { domain, centre: Point::ZERO, scale: unit + 68, spots, unit }
        };
        Some(groups.into_iter().map(square).collect())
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

    /// The halves or quarters that meet an open cell and an area, each with its direction. For a `real` polynomial,
    /// an area's mirror image counts too. `None` if it is too small to be halved.
    pub fn parts(&self, areas: &[Area], real: bool) -> Option<Vec<([i8; 2], Self)>> {
        let directions: &[[i8; 2]] = if self.domain == Domain::Line {
            &[[-1, 0], [1, 0]]
        } else {
            &[[-1, -1], [1, -1], [-1, 1], [1, 1]]
        };
        let part = |&[x, y]: &[i8; 2]| {
            let centre = &self.centre + &Point::new(x.into(), y.into(), self.scale - 2);
            let scale = self.scale - 1;
            let radius = Wide::new(self.reach().into(), scale);
            let z = centre.to_wide().in_units(self.unit);
            let reach = radius.in_units(self.unit).re;
            let meets = |(spot, size): &Spot| {
                (spot - z).norm_sqr().sqrt() <= (reach + size) * (1.0 + 1e-9) + 1e-14 * z.l1_norm()
            };
            let spots: Vec<_> = self.spots.iter().copied().filter(meets).collect();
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
        (self.scale > self.unit - DEEPEST).then(|| directions.iter().filter_map(part).collect())
    }

    fn key(&self) -> Key {
        let (re, im, exponent) = self.centre.parts();
        (self.domain == Domain::Line, self.scale, re.clone(), im.clone(), exponent)
    }
}

/// Whether the `closed` squares cover all that the places have of the areas.
pub(super) fn cover(closed: &[Square], places: &[Place], areas: &[Area], real: bool) -> bool {
    let closed: BTreeSet<_> = closed.iter().map(Square::key).collect();
    let Some(mut open) = Square::around(places) else { return false };
    while let Some(square) = open.pop() {
        if !closed.contains(&square.key()) {
            let Some(parts) = square.parts(areas, real) else { return false };
            open.extend(parts.into_iter().map(|(_, part)| part));
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_point_of_an_arc_is_within_half_a_cell_of_a_direction() {
        // In cells, of which a turn has 16. The first three lie between two centres.
        for (start, end) in
            [(2.3, 2.7), (2.05, 2.95), (2.5, 2.5), (-0.501, 0.501), (2.6, 7.2), (0.0, 16.0)]
        {
            let directions = directions(&(start / 16.0..end / 16.0), 16, false);
            for point in (0..=100).map(|i| start + (end - start) * f64::from(i) / 100.0) {
                assert!(
                    directions.iter().any(|share| (16.0 * share - point).abs() <= 0.505),
                    "{point}"
                );
            }
        }
    }

    #[test]
    fn an_arc_of_the_line_has_each_real_direction_that_it_holds() {
        let on_line = |arc: Range<f64>| directions(&arc, 2, true);
        assert_eq!(on_line(-0.2505..0.2505), [0.0]);
        assert_eq!(on_line(0.3..0.4), [0.5]);
        assert_eq!(on_line(0.0..1.0), [0.0, 0.5]);
    }
}
