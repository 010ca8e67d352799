//! Learning more about the disks of a solution, each at its own index.

use std::cmp::Ordering;

use bigfloat_series::Coefficients;
use kantorovich::{Census, Disk};
use numeric_runtime::environment;

use super::listed::{self, counterparts};
use super::solution::Solution;
use super::solver::Solver;
use super::subject::Subject;
use crate::control::Shortfall;
use crate::error::Error;
use crate::isolated::Isolated;
use crate::isolated::witness::Witness;
use crate::ledger::problem::Task;
use crate::planner;
use crate::settings::curve::Curve;
use crate::settings::region::{Region, Side};
use crate::settings::{DEFAULT_DIGITS, Job, Settings};
use crate::steps::origin::is_around_zero;

impl Solver {
    /// Shrinks the disks of a solution to this solver's digits. Each root keeps its index, its multiplicity, and whether it is real.
    ///
    /// This takes only the steps of Newton's iteration that are still missing, also for a series. A bit stream or a cluster is
    /// solved again. A disk that cannot reach the digits stays, and makes the answer incomplete.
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
        environment::standard(|| {
            self.refine_subject(solution, Subject::Coefficients(&coefficients))
        })
    }

    /// The same solution with each disk's [side](Solution::sides) of a curve. A disk without one makes it incomplete. The
    /// coefficients must be those that were solved, as for [`refine`](Self::refine).
    pub fn place<C: Coefficients + ?Sized>(
        &self,
        solution: &Solution,
        coefficients: &C,
        curve: &Curve,
    ) -> Result<Solution, Error> {
        environment::standard(|| {
            self.place_subject(solution, Subject::Coefficients(&coefficients), curve)
        })
    }

    pub(super) fn refine_subject(
        &self,
        solution: &Solution,
        subject: Subject,
    ) -> Result<Solution, Error> {
        // The disks of a family have no margin to shrink in, and no one root to shrink to.
        let is_exact = self.settings.uncertainty.is_none() && !solution.origin.is_family;
        Error::unless(is_exact, "a solution that is refined", "without an uncertainty")?;
        let goal = self.settings.goal();
        self.revisit(solution, subject, |isolated, is_same| {
            let (disks, shortfall) = listed::shrink(isolated, solution.roots(), goal);
            let control = isolated.job().control;
            let shortfall = shortfall.map(|reason| control.interruption().unwrap_or(reason));
            // A record is of use only with the input that it was made for.
            let record =
                if is_same { Some(isolated.record().into()) } else { solution.record().cloned() };
            Ok(solution
                .with_disks(disks, goal, shortfall)
                .with_history(control.take_stats(), record))
        })
    }

    pub(super) fn place_subject(
        &self,
        solution: &Solution,
        subject: Subject,
        curve: &Curve,
    ) -> Result<Solution, Error> {
        let old = solution.roots();
        let mut sides: Vec<_> = old.iter().map(|disk| Witness::plain_side(curve, disk)).collect();
        let open: Vec<_> = (0..old.len()).filter(|&i| sides[i].is_none()).collect();
        let mut solver = self.clone().sides(curve.clone());
        let (found, shortfall) = if open.is_empty() {
            self.is_same(solution, subject)?;
            (Vec::new(), Shortfall::Undecidable)
        } else if solution.origin.is_family {
            solver.sides_in_family(&solution.only(&open), subject)?
        } else {
            (solver.settings.digits, solver.settings.uncertainty) = (DEFAULT_DIGITS, None);
            let open = solution.only(&open);
            solver.revisit(&open, subject, |isolated, _| {
                Ok(sides_of(isolated, open.roots(), curve))
            })?
        };
        open.into_iter().zip(found).for_each(|(index, side)| sides[index] = side);
        Ok(solution.with_sides(sides, shortfall))
    }

    /// The sides of the disks of all the polynomials within a tolerance, and why one may have none.
    fn sides_in_family(
        mut self,
        old: &Solution,
        subject: Subject,
    ) -> Result<(Vec<Option<Ordering>>, Shortfall), Error> {
        (self.settings.real_only, self.settings.region) = (false, None);
        let new = self.ask(subject, ())?;
        old.origin.check(&new.origin)?;
        let side = |(disk, parts): (&Disk, Vec<usize>)| {
            // Without a margin, disks that meet need not share a root. Those with one centre do.
            let is_same = |&i: &usize| new.roots()[i].centre() == disk.centre();
            let has_all =
                parts.iter().all(is_same) && roots_in(new.roots(), &parts) == disk.multiplicity();
            common(parts.iter().map(|&i| new.sides()[i])).filter(|_| has_all || new.is_complete())
        };
        let parts = self.on_threads_for(subject, || counterparts(old.roots(), new.roots()))?;
        Ok((
            old.roots().iter().zip(parts).map(side).collect(),
            new.shortfall().unwrap_or(Shortfall::Straddling),
        ))
    }

    /// Whether a subject is known to be that of a solution. It is an error if it is known to be another.
    pub(super) fn is_same(&self, old: &Solution, subject: Subject) -> Result<bool, Error> {
        self.settings.check()?;
        let origin = || subject.origin(&self.settings, old.origin.is_known());
        old.origin.check(&self.on_threads_for(subject, origin)?)
    }

    /// Does `work` on the isolated roots of a solution's input, and tells it whether the subject is known to be that. It is an error if
    /// the subject is shown to be another.
    pub(super) fn revisit<T: Send>(
        &self,
        old: &Solution,
        subject: Subject,
        work: impl FnOnce(&mut Isolated, bool) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let is_same = self.is_same(old, subject)?;
        let mut settings = self.settings.clone();
        if let Some((region, real_only)) = old.search() {
            (settings.region, settings.real_only) = (Some(region.clone()), *real_only);
        }
        settings.real_only |= old.has_degree() && old.roots().iter().all(Disk::is_real);
        // The roots of a search among few terms are refined without a table, whatever this solver looks for.
        let limits = Settings { real_only: settings.real_only || is_same, ..settings.clone() };
        self.run(subject, &limits, 0, |Job { control, .. }| {
            let job = Job { settings: &settings, control };
            if is_same
                && !old.roots().iter().any(|disk| disk.is_cluster() || is_around_zero(disk))
                && let Some(mut isolated) = Isolated::recalled(
                    subject.input(job)?,
                    old.record().map(|record| &**record),
                    old.roots(),
                    planner::workshop(job),
                )?
            {
                return work(&mut isolated, is_same);
            }
            // A disk on the border of a region may have a root outside it.
            let mut isolated = anew(old, subject, job, is_same)?;
            let new = isolated.disks();
            let wider = Settings { region: None, ..settings.clone() };
            let is_lost =
                |(disk, parts): (&Disk, Vec<usize>)| roots_in(&new, &parts) < disk.multiplicity();
            let is_search = settings.region.is_some()
                && old.has_degree()
                && isolated.ledger().proof().is_some();
            if is_search && old.roots().iter().zip(counterparts(old.roots(), &new)).any(is_lost) {
                return work(
                    &mut anew(old, subject, Job { settings: &wider, control }, is_same)?,
                    is_same,
                );
            }
            work(&mut isolated, is_same)
        })
    }
}

/// Isolates the roots of a subject again. Unless it is known to be the same, they must agree with the old ones.
fn anew<'a>(
    old: &Solution,
    subject: Subject<'a>,
    job: Job<'a>,
    is_same: bool,
) -> Result<Isolated<'a>, Error> {
    let isolated =
        planner::isolate(subject.input(job)?, &Task::new(job.settings, job.settings.goal()), job)?;
    if is_same {
        return Ok(isolated);
    }
    let new = isolated.disks();
    let is_complete = isolated.verdict().is_ok();
    let contradicts = |(disk, parts): (&Disk, Vec<usize>)| {
        let found = roots_in(&new, &parts);
        // Only a cluster can reach out of the old disk's margin for more roots.
        let is_wide = |&i: &usize| new[i].is_cluster();
        let has_more = found > disk.multiplicity() && !parts.iter().any(is_wide);
        has_more || found < disk.multiplicity() && is_complete && searches(job.settings, disk)
    };
    // The degree of a quotient is known only when its roots are parted from its poles.
    let degree = if old.has_degree() { old.degree() } else { Census::NO_DEGREE };
    let is_other_degree =
        isolated.census().degree() + isolated.zeros() != degree && is_complete && old.is_complete();
    if is_other_degree || old.roots().iter().zip(counterparts(old.roots(), &new)).any(contradicts) {
        return Err(Error::OtherPolynomial);
    }
    Ok(isolated)
}

/// The side that all the roots of each old disk have, and why one may have none.
fn sides_of(
    isolated: &mut Isolated,
    old: &[Disk],
    curve: &Curve,
) -> (Vec<Option<Ordering>>, Shortfall) {
    let is_listed = listed::among(old, isolated.census().is_real());
    let outcome = isolated.place(curve, &is_listed);
    let new = isolated.disks();
    let side = |(disk, parts): (&Disk, Vec<usize>)| {
        // A search or a limit may have left out some of the roots, and those may be on another side.
        let has_all = roots_in(&new, &parts) >= disk.multiplicity();
        common(parts.iter().map(|&i| isolated.side(curve, &new[i]))).filter(|_| has_all)
    };
    let reason =
        outcome.err().or(isolated.job().control.interruption()).unwrap_or(Shortfall::SplitCluster);
    (old.iter().zip(counterparts(old, &new)).map(side).collect(), reason)
}

/// The one side that all of these are.
fn common(mut sides: impl Iterator<Item = Option<Ordering>>) -> Option<Ordering> {
    sides.next()?.filter(|&first| sides.all(|side| side == Some(first)))
}

/// How many roots some of the disks hold.
fn roots_in(disks: &[Disk], parts: &[usize]) -> usize {
    parts.iter().map(|&i| disks[i].multiplicity()).sum()
}

/// Whether a complete answer with these settings has all the roots of a disk.
fn searches(settings: &Settings, disk: &Disk) -> bool {
    let is_inside =
        |region: &Region| region.as_circle().is_none() && region.side(disk, false) == Side::Inside;
    (disk.is_real() || !settings.on_line()) && settings.region.as_ref().is_none_or(is_inside)
}
