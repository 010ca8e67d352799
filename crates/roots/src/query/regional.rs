//! A count of the roots in a region, from their disks and sides.

use std::cmp::Ordering;

use bigfloat_series::{Bound, Point, RBig};
use kantorovich::Disk;

use super::count::Count;
use super::listed;
use super::solution::Solution;
use super::solver::Solver;
use super::subject::Subject;
use crate::control::Shortfall;
use crate::error::Error;
use crate::input::guess;
use crate::settings::curve::Curve;
use crate::settings::region::{Region, Side};
use crate::settings::{DEFAULT_DIGITS, Settings};

/// A disk on the border is shrunk to so many bits.
const BORDER_BITS: i64 = 256;

impl Solver {
    pub(super) fn count_within(
        &self,
        region: &Region,
        subject: Subject,
        curve: &Curve,
    ) -> Result<Count, Error> {
        let alarm = self.settings.limits.start();
        let settings = Settings {
            digits: DEFAULT_DIGITS,
            sides: Some(curve.clone()),
            is_single_use: false,
            ..self.settings.clone()
        };
        let mut solver = Self { settings, basis: self.basis.clone() };
        let solution = solver.ask(subject, ())?;
        let side = |index: usize| solution.sides()[index];
        let is_open = |&index: &usize| {
            side(index).is_some()
                && !is_inside(region, curve, &solution.roots()[index], side(index))
        };
        let open: Vec<_> = solution.border().iter().copied().filter(is_open).collect();
        solver.settings.limits.time = alarm.left();
        let mut places = vec![Some(true); solution.roots().len()];
        for (&index, place) in
            open.iter().zip(solver.decide_border(region, subject, &solution.only(&open))?)
        {
            places[index] = place;
        }

        let mut counts = [0; 3];
        let mut unsure = 0;
        for (index, disk) in solution.iter().enumerate() {
            match (side(index), places[index]) {
                (Some(side), Some(true)) => {
                    counts[(side as isize + 1) as usize] += disk.multiplicity()
                }
                (Some(_), None) => unsure += disk.multiplicity(),
                _ => {}
            }
        }
        let reason = alarm.reason().unwrap_or(Shortfall::OnBorder);
        let verdict =
            solution.verdict.and_then(|proof| if unsure == 0 { Ok(proof) } else { Err(reason) });
        Ok(Count::of_region(counts, solution.missing() + unsure, solution.marginal(), verdict))
    }

    /// For each disk, whether its roots are in the region, if a smaller disk or an exact point tells.
    fn decide_border(
        &self,
        region: &Region,
        subject: Subject,
        open: &Solution,
    ) -> Result<Vec<Option<bool>>, Error> {
        if open.roots().is_empty() || open.origin.is_family {
            return Ok(vec![None; open.roots().len()]);
        }
        self.revisit(open, subject, |isolated, _| {
            let (disks, _) =
                listed::shrink(isolated, open.roots(), Bound::power_of_two(-BORDER_BITS));
            let place = |disk: &Disk| match region.side(disk, false) {
                Side::Border => guess::rational(&disk.to_ball())
                    .filter(|point| isolated.is_at(disk, point) == Some(true))
                    .map(|point| region.has(point)),
                side => Some(side == Side::Inside),
            };
            Ok(disks.iter().map(place).collect())
        })
    }
}

/// Whether the roots of a disk on the border are in the region, because they are on a line or a circle along which that runs.
fn is_inside(region: &Region, curve: &Curve, disk: &Disk, side: Option<Ordering>) -> bool {
    let is_on_curve = side == Some(Ordering::Equal);
    if is_on_curve && region.is_bordered_by(curve) {
        return true;
    }
    // On either axis, a segment that misses zero lies in the region if its ends do, since the only hole is around zero.
    // Any segment does so in a rectangle.
    let radius = Point::from(disk.radius().to_wide());
    let ends = |x: Point| [&x - &radius, &x + &radius].map(|end| end.to_rationals().0);
    let is_small = disk.meets(0.5.into()) && disk.to_wide().exponent().abs() < 1 << 16;
    is_small
        && (disk.is_real()
            && ends(disk.centre().re()).into_iter().all(|x| region.has([x, RBig::ZERO]))
            || is_on_curve
                && curve.abscissa().is_some_and(|x| {
                    (x.is_zero() || region.as_rectangle().is_some())
                        && ends(disk.centre().im())
                            .into_iter()
                            .all(|y| region.has([x.to_rational(), y]))
                }))
}
