//! Learning more about the disks of a solution, each at its own index.

use std::cmp::Ordering;
use std::collections::HashMap;

use bigfloat_series::exact::square_free_factors_within;
use bigfloat_series::{Coefficients, Polynomial};
use kantorovich::Disk;
use numeric_runtime::{environment, share};
use polyformula::Equation;

use crate::control::{Control, Shortfall, threads};
use crate::error::Error;
use crate::isolated::witness::Witness;
use crate::options::curve::Curve;
use crate::options::region::{Region, Side};
use crate::options::{DEFAULT_DIGITS, Options, Scale};
use crate::query::nearby::Tree;
use crate::query::solution::Solution;
use crate::query::solver::Solver;
use crate::steps::newton::shrink;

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

/// How many roots some disks of a solution hold.
fn roots_in(solution: &Solution, parts: &[usize]) -> usize {
    parts.iter().map(|&i| solution.roots()[i].multiplicity()).sum()
}

/// Whether a complete answer with these options has all the roots of a disk.
fn searches(options: &Options, disk: &Disk) -> bool {
    let is_inside =
        |region: &Region| region.as_circle().is_none() && region.side(disk, false) == Side::Inside;
    (disk.is_real() || !options.on_line()) && options.region.as_ref().is_none_or(is_inside)
}

/// The side that all the roots of an old disk have in a new solution, where these are its [`counterparts`].
fn common_side(disk: &Disk, new: &Solution, parts: &[usize], is_whole: bool) -> Option<Ordering> {
    // A search or a limit may have left out some of the roots, and those may be on another side.
    let has_all = if new.origin.is_family {
        // Without a margin, disks that meet need not share a root. Those with one centre do.
        let is_same = |&i: &usize| new.roots()[i].centre() == disk.centre();
        is_whole || (parts.iter().all(is_same) && roots_in(new, parts) == disk.multiplicity())
    } else {
        roots_in(new, parts) >= disk.multiplicity()
    };
    let side = new.sides()[*parts.first()?];
    side.filter(|_| has_all && parts.iter().all(|&i| new.sides()[i] == side))
}

/// For each disk, the earlier one that it is the mirror image of.
fn mirrors(disks: &[Disk]) -> Vec<Option<usize>> {
    let mut seen = HashMap::new();
    let mirror = |(index, disk): (usize, &Disk)| {
        let (z, exponent) = (disk.to_wide().mantissa(), disk.to_wide().exponent());
        let other = seen.insert((z.re.to_bits(), z.im.abs().to_bits(), exponent), index)?;
        let is_mirror =
            disks[other].centre() == disk.centre().conj() && disks[other].radius() == disk.radius();
        is_mirror.then_some(other)
    };
    disks.iter().enumerate().map(mirror).collect()
}

/// For each multiplicity, the factor that has those roots once each, if any of the disks needs that.
pub(crate) fn factors_for(
    disks: &[Disk],
    source: &dyn Coefficients,
    control: &Control,
) -> Vec<(Polynomial, usize)> {
    let is_repeated =
        |disk: &Disk| disk.multiplicity() > 1 && !disk.is_cluster() && !disk.radius().is_zero();
    let split =
        || control.exactly(|memory, stop| square_free_factors_within(source, memory, stop)).ok()?;
    disks.iter().any(is_repeated).then(split).flatten().unwrap_or_default()
}

impl Solver {
    /// Shrinks the disks of a solution to this solver's digits. Each root keeps its index, its multiplicity, and whether it is real.
    ///
    /// For exact coefficients of powers this takes only the steps of Newton's iteration that are still missing. A series, a bit
    /// stream, a cluster or a sparse search is solved again. A disk that cannot reach the digits stays, and makes the answer
    /// incomplete.
    ///
    /// The coefficients, and any series, must be those that were solved, though their type may be another. Others give
    /// [`Error::OtherPolynomial`]. Exact ones are known by their [fingerprint](crate::Fingerprint), and the rest by their roots.
    ///
    /// ```
    /// use roots::Solver;
    ///
    /// let p = [-2, 0, 1];
    /// let fine = Solver::new().digits(40).refine(&roots::solve(&p)?, &p)?;
    /// assert_eq!(format!("{:.30}", fine.roots()[1]), "1.414213562373095048801688724210 ± 7.1e-31");
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn refine<C: Coefficients + ?Sized>(
        &self,
        solution: &Solution,
        coefficients: &C,
    ) -> Result<Solution, Error> {
        environment::standard(|| self.refine_source(solution, &coefficients))
    }

    /// [`refine`](Self::refine) for a formula. One that is not written out in powers is solved again.
    pub fn refine_equation(
        &self,
        solution: &Solution,
        equation: &Equation,
    ) -> Result<Solution, Error> {
        environment::standard(|| match equation.is_plain().then(|| equation.expand()) {
            Some(Ok(expansion)) => self.refine(solution, &expansion),
            _ => self.refine_anew(solution, &|solver| solver.solve_equation(equation)),
        })
    }

    /// The disks of a family have no margin to shrink in, and no one root to shrink to.
    fn check_refinable(&self, solution: &Solution) -> Result<(), Error> {
        Error::unless(
            self.options.uncertainty.is_none() && !solution.origin.is_family,
            "a solution that is refined",
            "without an uncertainty",
        )
    }

    fn refine_source(
        &self,
        solution: &Solution,
        source: &dyn Coefficients,
    ) -> Result<Solution, Error> {
        self.check_refinable(solution)?;
        let is_same = solution.origin.check(&self.options.origin(source))?;
        let (old, goal) = (solution.roots(), self.options.goal());
        let is_sparse =
            source.sparse_powers().is_some_and(|powers| powers.len() < source.terms() / 1000);
        if !is_same
            || self.options.series.is_some()
            || is_sparse
            || old.iter().any(Disk::is_cluster)
        {
            let mut solver = self.clone();
            solver.options.real_only |= old.iter().all(Disk::is_real);
            return solver.refine_anew(solution, &|solver| solver.solve(source));
        }
        self.check(source, 0)?;
        self.install(Scale::of(source), |control| {
            let mut table = control.table(source)?;
            table.remove_zero_roots();
            let (mut disks, mirrors) =
                (old.to_vec(), if table.is_real() { mirrors(old) } else { vec![None; old.len()] });
            let loose: Vec<_> =
                (0..old.len()).filter(|&i| mirrors[i].is_none() && !old[i].meets(goal)).collect();
            let factors =
                if loose.is_empty() { Vec::new() } else { factors_for(old, source, &control) };
            let shortfall = shrink(&table, &factors, &mut disks, &loose, goal, &control);
            for (index, mirror) in mirrors.into_iter().enumerate() {
                if let Some(mirror) = mirror {
                    disks[index] = disks[mirror].conj();
                }
            }
            let shortfall = shortfall.or(control.interruption()).unwrap_or(Shortfall::Stalled);
            Ok(solution.with_disks(disks, goal, Some(shortfall)).with_stats(control.into_stats()))
        })
    }

    /// Solves the polynomial of a solution again, and gives each old disk its [`counterparts`]. It is an error if the new roots
    /// show that the polynomial is another.
    pub(crate) fn solve_again(
        &self,
        old: &Solution,
        solve: &dyn Fn(&Self) -> Result<Solution, Error>,
    ) -> Result<(Solution, Vec<Vec<usize>>), Error> {
        let new = solve(self)?;
        let is_same = old.origin.check(&new.origin)?;
        let parts = threads::on_standard(|| counterparts(old.roots(), new.roots()))?;
        if is_same {
            return Ok((new, parts));
        }
        let contradicts = |(disk, parts): (&Disk, &Vec<usize>)| {
            let found = roots_in(&new, parts);
            // Only a cluster can reach out of the old disk's margin for more roots.
            let has_more =
                found > disk.multiplicity() && !parts.iter().any(|&i| new.roots()[i].is_cluster());
            let has_fewer =
                found < disk.multiplicity() && new.is_complete() && searches(&self.options, disk);
            !old.origin.is_family && (has_more || has_fewer)
        };
        // The degree of a quotient is known only when its roots are parted from its poles.
        let is_other_degree =
            new.degree() != old.degree() && new.is_complete() && old.is_complete();
        if is_other_degree || old.roots().iter().zip(&parts).any(contradicts) {
            return Err(Error::OtherPolynomial);
        }
        Ok((new, parts))
    }

    fn refine_anew(
        &self,
        solution: &Solution,
        solve: &dyn Fn(&Self) -> Result<Solution, Error>,
    ) -> Result<Solution, Error> {
        self.check_refinable(solution)?;
        let old = solution.roots();
        let (new, parts) = self.solve_again(solution, solve)?;
        let mut shortfall = None;
        let better = |(disk, parts): (&Disk, Vec<usize>)| match parts[..] {
            [i] if new.roots()[i].multiplicity() == disk.multiplicity() => {
                let mut smaller = new.roots()[i].clone();
                if disk.is_real() && !smaller.is_real() {
                    smaller.fold_up();
                }
                if smaller.radius() < disk.radius() { smaller } else { disk.clone() }
            }
            _ => {
                shortfall = new.shortfall().or(Some(Shortfall::Stalled));
                disk.clone()
            }
        };
        let disks = old.iter().zip(parts).map(better).collect();
        Ok(solution
            .with_disks(disks, self.options.goal(), shortfall)
            .with_stats(new.stats().clone()))
    }

    /// The [sides](Solution::sides) of a solution that this solver gave without them. `solve` does that job again, with the
    /// solver that it is given, if a disk meets the curve.
    #[doc(hidden)]
    pub fn sides_of(
        &self,
        solution: &Solution,
        curve: &Curve,
        solve: &dyn Fn(&Self) -> Result<Solution, Error>,
    ) -> Result<Result<Vec<Ordering>, Shortfall>, Error> {
        environment::standard(|| self.place_again(solution, curve, solve))
    }

    /// The same solution with each disk's [side](Solution::sides) of a curve. A disk without one makes it incomplete.
    pub fn place<C: Coefficients + ?Sized>(
        &self,
        solution: &Solution,
        coefficients: &C,
        curve: &Curve,
    ) -> Result<Solution, Error> {
        Ok(solution
            .with_sides(self.sides_of(solution, curve, &|solver| solver.solve(coefficients))?))
    }

    /// [`place`](Self::place) for a formula.
    pub fn place_equation(
        &self,
        solution: &Solution,
        equation: &Equation,
        curve: &Curve,
    ) -> Result<Solution, Error> {
        Ok(solution
            .with_sides(self.sides_of(solution, curve, &|solver| solver.solve_equation(equation))?))
    }

    fn place_again(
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
            let (new, parts) = solver.solve_again(solution, solve)?;
            let is_whole = new.is_complete() && !solver.options.is_search();
            for ((side, disk), parts) in sides.iter_mut().zip(disks).zip(parts) {
                *side = side.or_else(|| common_side(disk, &new, &parts, is_whole));
            }
            shortfall = new.shortfall();
            if shortfall.is_some() || solver.options.region.take().is_none() {
                break;
            }
        }
        let split =
            if solution.origin.is_family { Shortfall::Straddling } else { Shortfall::SplitCluster };
        Ok(sides.into_iter().collect::<Option<_>>().ok_or(shortfall.unwrap_or(split)))
    }
}
