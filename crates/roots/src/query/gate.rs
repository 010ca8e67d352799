//! The one gate that every answer leaves through. It checks what is cheap to check, and proves nothing: an answer that fails
//! here shows a fault in what came before.

use kantorovich::{Disk, LineRoots};
use numeric_runtime::share;

use crate::control::Shortfall;
use crate::ledger::Verdict;

/// What an answer says of the roots, before any are left out for lying outside a region.
#[derive(Clone, Copy, Default)]
pub(crate) struct Claims {
    pub degree: usize,
    /// How many roots it accounts for, with multiplicity.
    pub roots: usize,
    /// Whether a complete answer has all of them.
    pub is_whole: bool,
    /// For a real polynomial, how many more of them are above the axis than below.
    pub excess: isize,
    /// How many disks lack a side that was asked for.
    pub unplaced: usize,
}

impl Claims {
    #[inline(always)]
    pub fn of_disks(disks: &[Disk], degree: usize, is_real: bool, is_whole: bool) -> Self {
        let of_run = |run: &[Disk]| {
            let mut roots = 0;
            let mut excess = 0;
            for disk in run {
                roots += disk.multiplicity();
                excess += disk.multiplicity() as isize * disk.half_plane() as isize;
            }
            (roots, excess)
        };
        let (roots, excess) = share::reduce(disks, of_run, |a, b| (a.0 + b.0, a.1 + b.1));
        Self { degree, roots, is_whole, excess: if is_real { excess } else { 0 }, unplaced: 0 }
    }

    #[inline(always)]
    pub fn of_line(found: LineRoots) -> Self {
        Self {
            degree: found.degree(),
            roots: found.zeros() + found.others().len(),
            ..Self::default()
        }
    }
}

/// The verdict that an answer may leave with.
#[inline(always)]
pub(crate) fn pass(verdict: Verdict, claims: Claims) -> Verdict {
    let is_possible = claims.roots <= claims.degree && claims.excess == 0;
    let is_all = (claims.roots == claims.degree || !claims.is_whole) && claims.unplaced == 0;
    if is_possible && (is_all || verdict.is_err()) { verdict } else { Err(Shortfall::Inconsistent) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The verdict for some of the disks of (x² + 1)(x − 2)², which are those of −i, i and 2.
    fn verdict(
        picked: &[usize],
        degree: usize,
        [is_real, is_whole]: [bool; 2],
    ) -> Option<Shortfall> {
        let solution = crate::solve(&[4, -4, 5, -4, 1]).unwrap();
        let claims = Claims::of_disks(solution.only(picked).roots(), degree, is_real, is_whole);
        pass(solution.verdict, claims).err()
    }

    const FAILED: Option<Shortfall> = Some(Shortfall::Inconsistent);

    #[test]
    fn a_complete_answer_for_the_plane_has_as_many_roots_as_the_degree() {
        assert_eq!(verdict(&[0, 1, 2], 4, [true, true]), None);
        assert_eq!(verdict(&[0, 1], 4, [true, true]), FAILED);
        assert_eq!(verdict(&[0, 1], 4, [true, false]), None);
    }

    #[test]
    fn no_answer_has_more_roots_than_the_degree() {
        assert_eq!(verdict(&[0, 1, 2], 3, [true, false]), FAILED);
        let claims = Claims { degree: 1, roots: 2, ..Claims::default() };
        assert_eq!(pass(Err(Shortfall::TimeLimit), claims).err(), FAILED);
    }

    #[test]
    fn the_roots_of_a_real_polynomial_come_with_their_mirror_images() {
        assert_eq!(verdict(&[1, 2], 3, [true, true]), FAILED);
        assert_eq!(verdict(&[1, 2], 3, [false, true]), None);
    }

    #[test]
    fn a_revised_answer_has_the_roots_that_it_had() {
        let solution = crate::solve(&[2, -3, 1]).unwrap();
        let with = |disks: &[Disk]| solution.with_disks(disks.to_vec(), 0.5.into(), None);
        assert_eq!(with(solution.roots()).shortfall(), None);
        assert_eq!(with(&solution.roots()[1..]).shortfall(), FAILED);
        let placed = solution.with_sides(vec![None; 2], Shortfall::Undecidable);
        assert_eq!((placed.shortfall(), placed.missing()), (Some(Shortfall::Undecidable), 2));
    }

    #[test]
    fn only_an_incomplete_answer_has_a_disk_without_its_side() {
        let claims = Claims { degree: 1, roots: 1, unplaced: 1, ..Claims::default() };
        assert_eq!(pass(crate::solve(&[1, 1]).unwrap().verdict, claims).err(), FAILED);
        assert_eq!(pass(Err(Shortfall::Undecidable), claims), Err(Shortfall::Undecidable));
    }
}
