//! Learning more about the disks of a solution, each at its own index.

use std::cmp::Ordering;

use fastevals::share;
use kantorovich::Disk;

use crate::control::Shortfall;
use crate::curve::Curve;
use crate::error::Error;
use crate::nearby::Tree;
use crate::options::DEFAULT_DIGITS;
use crate::reduce::symmetry::Witness;
use crate::solution::Solution;
use crate::solver::Solver;

/// For each old disk, the new disks of the same polynomial that share roots with it.
///
/// Those are the ones that meet it: the smaller of two such disks lies within the margin of the larger.
fn counterparts(old: &[Disk], new: &[Disk]) -> Vec<Vec<usize>> {
    let tree = Tree::<()>::new(new);
    share::gather(old.len(), 256, |i| {
        let (centre, radius) = (old[i].centre(), old[i].radius());
        let is_same =
            |disk: &Disk| disk.multiplicity() == old[i].multiplicity() && disk.centre() == centre;
        [if new.get(i).is_some_and(is_same) {
            vec![i]
        } else {
            tree.within(&centre.into(), radius)
        }]
    })
}

impl Solver {
    /// The [sides](Solution::sides) of a solution that this solver gave without them. `solve` does that job again, with the
    /// solver that it is given, if a disk meets the curve.
    #[doc(hidden)]
    pub fn sides_of(
        &self,
        solution: &Solution,
        curve: &Curve,
        solve: &dyn Fn(&Self) -> Result<Solution, Error>,
    ) -> Result<Result<Vec<Ordering>, Shortfall>, Error> {
        let disks = solution.roots();
        let mut sides: Vec<_> =
            disks.iter().map(|disk| Witness::Nothing.side(curve, disk)).collect();
        let (mut solver, mut shortfall) = (self.clone().sides(curve.clone()), None);
        if self.options.uncertainty.is_none() {
            solver.options.digits = self.options.digits.min(DEFAULT_DIGITS);
        }
        // A disk on the border of a region may fall out of it when it shrinks.
        while sides.contains(&None) {
            let new = solve(&solver)?;
            for (side, parts) in sides.iter_mut().zip(counterparts(disks, new.roots())) {
                let first = parts.first().and_then(|&i| new.sides()[i]);
                *side = side.or(first.filter(|_| parts.iter().all(|&i| new.sides()[i] == first)));
            }
            shortfall = new.shortfall();
            if shortfall.is_some() || solver.options.region.take().is_none() {
                break;
            }
        }
        Ok(sides
            .into_iter()
            .collect::<Option<_>>()
            .ok_or(shortfall.unwrap_or(Shortfall::Straddling)))
    }
}
