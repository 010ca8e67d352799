//! The open cells of a search as disks in floats.

use std::f64::consts::TAU;
use std::ops::Range;

use bigfloat_series::{Complex64, scale};
use cover::{CELL_RADIUS, Domain};
use smallvec::{SmallVec, smallvec};

use super::arcs;
use super::places::{Cover, Place};

/// A disk around an open cell, in some unit.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub centre: Complex64,
    pub radius: f64,
}

impl Spot {
    /// The spots of an arc of a place on a fitted ring, in units of 2^`unit`. On the line, they leave out what is `root_free`.
    pub(super) fn along(
        place: &Place,
        arc: &Range<f64>,
        unit: i64,
        root_free: &[Range<f64>],
    ) -> impl Iterator<Item = Self> {
        let ring = &place.ring;
        let is_line = place.domain() == Domain::Line;
        let stretch = scale(1.0, ring.exponent() - unit);
        // A piece of an arc is at most 1.01 cells long, so it lies well within 1.5 radii of its middle.
        let radius = ring.radius() * stretch * if is_line { CELL_RADIUS } else { 1.5 };
        let is_cut = is_line && is_in_floats(place) && !root_free.is_empty();
        let spots = move |share: f64| {
            let centre = Complex64::from_polar(ring.centre(), TAU * share) * stretch;
            let spot = Self { centre, radius };
            if is_cut { spot.without(root_free, unit) } else { smallvec![spot] }
        };
        directions(arc, ring.cells(), is_line).into_iter().flat_map(spots)
    }

    /// Those of a whole place of a cover.
    pub(super) fn of(cover: &Cover, place: &Place, unit: i64) -> impl Iterator<Item = Self> {
        place.arcs.iter().flat_map(move |arc| Self::along(place, arc, unit, &cover.root_free))
    }

    /// Those of all its places, in units of 1. `None` unless their rings are fitted, and well within the range of floats.
    pub fn all(cover: &Cover) -> Option<Vec<Self>> {
        if !cover.places.iter().all(|place| place.is_fitted() && is_in_floats(place)) {
            return None;
        }
        Some(cover.places.iter().flat_map(|place| Self::of(cover, place, 0)).collect())
    }

    /// Spots around the real points that it has outside some disjoint intervals, which are in order and in units of 1.
    fn without(self, intervals: &[Range<f64>], unit: i64) -> SmallVec<[Self; 1]> {
        let in_units = |x: f64| x * scale(1.0, -unit);
        let intervals: Vec<_> =
            intervals.iter().map(|each| in_units(each.start)..in_units(each.end)).collect();
        // The radius has room for its own rounding, and for that of the intervals' ends.
        let around = |Range { start, end }: Range<f64>| {
            let middle = start.midpoint(end);
            Self { centre: middle.into(), radius: (end - start) / 2.0 + 1e-14 * middle.abs() }
        };
        let [cell, _] = self.extent();
        arcs::without(&[cell], &intervals).into_iter().map(around).collect()
    }

    /// Whether it may meet the disk of this radius around `z`.
    pub(super) fn meets(&self, z: Complex64, radius: f64) -> bool {
        (self.centre - z).norm_sqr().sqrt()
            <= (radius + self.radius) * (1.0 + 1e-9) + 1e-14 * z.l1_norm()
    }

    /// Ranges that hold its real parts and its imaginary parts, with room for the rounding of their ends.
    pub fn extent(&self) -> [Range<f64>; 2] {
        let reach = self.radius * (1.0 + 1e-9) + 1e-14 * self.centre.l1_norm();
        [self.centre.re, self.centre.im].map(|x| x - reach..x + reach)
    }
}

/// Whether its moduli are well within the range of floats.
fn is_in_floats(place: &Place) -> bool {
    place.ring.exponent().abs() < 400
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spot_keeps_all_that_no_interval_has() {
        let spot = Spot { centre: 3.0.into(), radius: 1.0 };
        let rest = spot.without(&[0.0..1.0, 3.0..5.0, 6.0..7.0, 9.0..f64::INFINITY], 1);
        let is_kept = |x: f64| rest.iter().any(|spot| spot.meets(x.into(), 0.0));
        assert!([2.5, 2.75, 3.0, 3.5, 4.0].into_iter().all(is_kept));
        assert!(![2.0, 2.49, 3.01, 3.49].into_iter().any(is_kept));
    }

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
