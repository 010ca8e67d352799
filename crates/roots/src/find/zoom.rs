//! Closing the open places of a search without the rest of the plane, however much the terms cancel.
//!
//! Squares, or segments of the line, are halved until the polynomial on each is tame enough for one local
//! model in `f64`. The series of a square comes from that of the one around it, and gets shorter each time.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::atomic::{AtomicI64, Ordering};

use bigfloat_series::{Bound, Complex64, Point, Wide};
use cover::{CELL_RADIUS, Domain};
use fastevals::precise::Patch;
use kantorovich::{Disk, Enclosure};
use rayon::prelude::*;
use smallsolve::Seeker;

use super::cells::{Atlas, solve_one};
use crate::control::{Control, Stage};
use crate::ledger::{Finding, Ledger, Place};
use crate::problem::Problem;

/// Roots that share this many bits are left to the steps that close in on a cluster quadratically.
const DEEPEST: i64 = 200;
/// The bits that a new series has in hand, and the fewest that it may go on with.
const MARGIN: usize = 140;
const LEAST_ACCURACY: f64 = 44.0;
/// A model is tried if its coefficients rise by at most so many bits, and it has at most so many terms.
const TAME: (f64, usize) = (12.0, 64);

/// About the nanoseconds of a visit, besides its series.
const VISIT: f64 = 2e4;

/// The nanoseconds that the step may still take, as estimated from its operations and not by a clock.
struct Budget(AtomicI64);

impl Budget {
    fn spend(&self, cost: f64) -> bool {
        self.0.fetch_sub(cost.min(1e15) as i64, Ordering::Relaxed);
        !self.is_spent()
    }

    fn is_spent(&self) -> bool {
        self.0.load(Ordering::Relaxed) < 0
    }
}

/// An open cell: its centre and radius, in the units of its squares.
type Spot = (Complex64, f64);

/// A square, or a segment of the line, of side 2^scale. Its series holds on the disk of radius 2^scale.
struct Square {
    domain: Domain,
    centre: Point,
    scale: i64,
    /// The open cells that it meets, in units of 2^`unit`.
    spots: Vec<Spot>,
    unit: i64,
    patch: Option<Patch>,
    /// The bits that its next series from the coefficients is to have in hand.
    margin: usize,
}

/// What became of a square.
#[derive(Default)]
struct Outcome {
    disks: Vec<Disk>,
    parts: Vec<Square>,
}

/// Zooms for about as long as a pass over the whole plane in `f64` would take.
pub(crate) fn briefly(problem: &Problem, ledger: &Ledger, control: &Control) -> Finding {
    zoom(problem, ledger, control, 3e7 + 2e3 * problem.table.degree() as f64)
}

/// Zooms for about as long as it would take to recover all the roots that the plane lacks. The more
/// they are, the more bits they tend to need.
pub(crate) fn at_length(problem: &Problem, ledger: &Ledger, control: &Control) -> Finding {
    let missing = ledger.missing() as f64;
    zoom(
        problem,
        ledger,
        control,
        missing * problem.table.degree() as f64 * (100.0 + missing / 3.0),
    )
}

fn zoom(problem: &Problem, ledger: &Ledger, control: &Control, nanoseconds: f64) -> Finding {
    control.timed(Stage::Recovery, || {
        let budget = Budget(AtomicI64::new(nanoseconds.min(1e17) as i64));
        let (mut squares, mut disks) = (first_squares(ledger.places()), Vec::new());
        while !squares.is_empty() {
            let visit = |seeker: &mut Seeker, square: Square| {
                square.visit(problem, control, &budget, seeker)
            };
            let visits = squares.into_par_iter().with_max_len(1).map_init(Seeker::default, visit);
            // Which squares of a failed round were visited depends on the threads, so none of them counts.
            let Some(outcomes) = visits.collect::<Option<Vec<_>>>() else {
                return Finding { disks, ..Finding::default() };
            };
            squares = Vec::new();
            for outcome in outcomes {
                disks.extend(outcome.disks);
                squares.extend(outcome.parts);
            }
            control.report(Stage::Recovery, disks.len(), disks.len() + squares.len());
        }
        Finding { disks, open: Some(Vec::new()), is_counted: true, ..Finding::default() }
    })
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

/// Squares around zero, each with the open cells of one size.
fn first_squares(places: &[Place]) -> Vec<Square> {
    let mut groups = BTreeMap::<_, Vec<Spot>>::new();
    for place in places {
        let ring = &place.ring;
        // Rings of the line go together, so that those of one octave share its series.
        let is_line = place.domain() == Domain::Line;
        let unit = ring.exponent() & !63;
        let stretch = bigfloat_series::scale(1.0, ring.exponent() - unit);
        let spot = |share: f64| {
            let centre = Complex64::from_polar(ring.centre(), TAU * share);
            // A piece of an arc is at most 1.01 cells long, so it lies well within 1.5 radii of its middle.
            (centre * stretch, ring.radius() * stretch * if is_line { CELL_RADIUS } else { 1.5 })
        };
        let shares = place.arcs.iter().flat_map(|arc| directions(arc, ring.cells(), is_line));
        groups.entry((is_line, unit)).or_default().extend(shares.map(spot));
    }
    let square = |((is_line, unit), spots): ((bool, i64), Vec<Spot>)| {
        let domain = if is_line { Domain::Line } else { Domain::Plane };
        Square {
            domain,
            centre: Point::ZERO,
            scale: unit + 68,
            spots,
            unit,
            patch: None,
            margin: MARGIN,
        }
    };
    groups.into_iter().map(square).collect()
}

impl Square {
    /// The radius of a disk around it, over its side.
    fn reach(&self) -> f64 {
        if self.domain == Domain::Line { 0.5 } else { 0.7072 }
    }

    fn visit(
        mut self,
        problem: &Problem,
        control: &Control,
        budget: &Budget,
        seeker: &mut Seeker,
    ) -> Option<Outcome> {
        let depth = self.centre.to_wide().exponent() - self.scale;
        if control.stopped() || !budget.spend(VISIT) || (depth > DEEPEST && !self.centre.is_zero())
        {
            return None;
        }
        let (stop, mut parts) = (|| control.stopped(), self.parts(problem));
        if self
            .patch
            .as_ref()
            .is_some_and(|patch| patch.accuracy() < LEAST_ACCURACY + patch.steepness())
        {
            (self.patch, self.margin) = (None, 2 * self.margin);
        }
        // A series pays only where it serves more than one part, and it must keep clear of zero.
        let share = (Bound::power_of_two(self.scale) * self.centre.inverse_norm()).to_f64();
        if self.patch.is_none() && parts.len() > 1 && share < 0.7 {
            let allow = |bits: usize| control.allow(bits);
            self.patch = Patch::new(
                problem.table,
                (&self.centre, self.scale),
                self.margin,
                &allow,
                &|cost| budget.spend(cost),
                &stop,
            );
            if self.patch.is_none()
                && (budget.is_spent() || share * (problem.table.degree() as f64) < 1.0)
            {
                return None;
            }
        }
        if let Some(patch) = self.patch.as_ref().filter(|_| !parts.is_empty()) {
            if let Some(disks) = self.solve(patch, problem.goal, seeker) {
                return Some(Outcome { disks, ..Outcome::default() });
            }
            if !budget.spend(patch.cost() * parts.len() as f64) {
                return None;
            }
            parts.par_iter_mut().for_each(|([x, y], part)| {
                (part.patch, part.margin) = (patch.part(*x, *y, &stop), self.margin)
            });
        }
        Some(Outcome {
            parts: parts.into_iter().map(|(_, part)| part).collect(),
            ..Outcome::default()
        })
    }

    /// The halves or quarters that meet an open cell and an area, each with its direction.
    fn parts(&self, problem: &Problem) -> Vec<([i8; 2], Self)> {
        let directions: &[[i8; 2]] = if self.domain == Domain::Line {
            &[[-1, 0], [1, 0]]
        } else {
            &[[-1, -1], [1, -1], [-1, 1], [1, 1]]
        };
        let part = |&[x, y]: &[i8; 2]| {
            let (centre, scale) =
                (&self.centre + &Point::new(x.into(), y.into(), self.scale - 2), self.scale - 1);
            let radius = Wide::new(self.reach().into(), scale);
            let (z, reach) = (centre.to_wide().in_units(self.unit), radius.in_units(self.unit).re);
            let meets = |(spot, size): &Spot| {
                (spot - z).norm_sqr().sqrt() <= (reach + size) * (1.0 + 1e-9) + 1e-14 * z.l1_norm()
            };
            let spots: Vec<_> = self.spots.iter().copied().filter(meets).collect();
            let (z, reach) = (centre.to_wide().in_units(0), radius.in_units(0).re);
            let images = [z, if problem.table.is_real() { z.conj() } else { z }];
            let misses = |outline: &cover::Region| {
                images.iter().all(|&z| outline.holds(z, reach) == Some(false))
            };
            let is_outside = self.unit.abs() < 800
                && problem.areas.iter().all(|area| area.outline.as_ref().is_some_and(misses));
            (!spots.is_empty() && !is_outside)
                .then(|| ([x, y], Self { centre, scale, spots, patch: None, ..*self }))
        };
        directions.iter().filter_map(part).collect()
    }

    /// Every root of a disk around it, if a model in `f64` can prove that there are no others.
    fn solve(&self, patch: &Patch, goal: Bound, seeker: &mut Seeker) -> Option<Vec<Disk>> {
        // The square then lies within the radius of a cell.
        let stretch = (self.reach() / CELL_RADIUS * 64.0).ceil() / 64.0;
        let (model, error) = (patch.steepness() <= TAME.0).then(|| patch.rounded(stretch))?;
        if model.len() > TAME.1 {
            return None;
        }
        let factor = Point::from(stretch).shifted(self.scale);
        let chart = Chart { origin: &self.centre, factor, goal };
        let (harvest, is_closed) = solve_one((&model, error), chart, true, seeker);
        is_closed.then_some(harvest.disks)
    }
}

/// z = origin + factor·w.
struct Chart<'a> {
    origin: &'a Point,
    factor: Point,
    goal: Bound,
}

impl Atlas for Chart<'_> {
    fn certify(&self, _: usize, enclosure: Enclosure) -> Option<Disk> {
        enclosure.certify_at(self.origin, &self.factor, self.goal)
    }

    fn locate(&self, _: usize, _: Complex64) -> Wide {
        self.origin.to_wide()
    }

    fn owns(&self, w: Complex64) -> bool {
        w.norm_sqr() < 1.0
    }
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
