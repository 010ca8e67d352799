//! Checking approximations that came from somewhere else.

mod pairing;
mod proving;

use std::ops::Range;

use bigfloat_series::{Bound, Coefficients, PowersOfTen, Scalar, Wide};
use kantorovich::Disk;
use numeric_runtime::share::RUN;
use numeric_runtime::{environment, share};
use pairing::{Pairing, pair_up};
use proving::test_each;

use super::digits;
use super::gate::{self, Claims};
use super::solver::Solver;
use super::subject::Subject;
use crate::control::Shortfall;
use crate::error::Error;
use crate::isolated::{Ladder, Picked, Shrink};
use crate::ledger::problem::Task;
use crate::settings::Settings;
use crate::{ledger, planner};

/// What became of an approximation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It accounts for a root, or for one copy of a repeated root.
    Matched,
    /// Its nearest root is accounted for already, by the approximation at this index.
    Doubled(usize),
    /// No root is proved to be within the tolerance.
    Far,
}

/// The verdict on one approximation.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    status: Status,
    distance: Bound,
}

impl Verdict {
    /// What became of it.
    pub fn status(&self) -> Status {
        self.status
    }

    /// A true root is proved to lie within this distance of it.
    pub fn distance(&self) -> Bound {
        self.distance
    }
}

/// How a list of approximations compares with the true roots.
#[derive(Clone, Debug)]
pub struct Certification {
    verdicts: Vec<Verdict>,
    missing: Vec<(Disk, usize)>,
    /// Whether all the true roots were found.
    plane: ledger::Verdict,
}

impl Certification {
    /// One verdict for each approximation, in their order.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    /// The roots that lack approximations, and how many each lacks.
    pub fn missing(&self) -> &[(Disk, usize)] {
        &self.missing
    }

    /// Why not all the true roots could be found, if so.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.plane.err()
    }

    /// Whether the approximations and the roots are proved to match one to one.
    pub fn is_complete(&self) -> bool {
        self.plane.is_ok()
            && self.missing.is_empty()
            && self.verdicts.iter().all(|verdict| verdict.status == Status::Matched)
    }
}

/// Approximations of any type, so that the work on them is compiled once.
struct Approximations<'a> {
    count: usize,
    /// The relative error of their floats.
    rounding: f64,
    round: &'a (dyn Fn(Range<usize>) -> Vec<Wide> + Sync),
    pair: &'a (dyn Fn(&[Disk], &[Wide]) -> Pairing + Sync),
}

impl Solver {
    /// Proves how far each approximation is from a root, and finds those that are doubled or missing.
    ///
    /// An approximation can account only for its nearest root, and only from within `tolerance` times
    /// the modulus of that root, or within `tolerance` of a root at zero. If Kantorovich's test at the
    /// approximations does not settle everything, the whole plane is solved with these options.
    pub fn certify<C: Coefficients + ?Sized, T: Scalar>(
        &self,
        coefficients: &C,
        approximations: &[T],
        tolerance: f64,
    ) -> Result<Certification, Error> {
        environment::standard(|| {
            self.compare(Subject::Coefficients(&coefficients), approximations, tolerance)
        })
    }

    pub(super) fn compare<T: Scalar>(
        &self,
        subject: Subject,
        approximations: &[T],
        tolerance: f64,
    ) -> Result<Certification, Error> {
        let round = |run: Range<usize>| {
            let mut tens = PowersOfTen::default();
            approximations[run].iter().map(|z| z.to_wide(&mut tens)).collect()
        };
        let pair =
            |roots: &[Disk], rounded: &[Wide]| pair_up(roots, approximations, rounded, tolerance);
        let claims = Approximations {
            count: approximations.len(),
            rounding: T::ROUNDING,
            round: &round,
            pair: &pair,
        };
        self.judge(subject, &claims, tolerance)
    }

    fn judge(
        &self,
        subject: Subject,
        approximations: &Approximations,
        tolerance: f64,
    ) -> Result<Certification, Error> {
        let &Approximations { count, rounding, round, pair } = approximations;
        Error::unless(
            self.settings.uncertainty.is_none(),
            "an uncertainty",
            "for a solve or a count",
        )?;
        Error::unless(
            !subject.is_analytic(),
            "the input that approximations are checked against",
            "a polynomial",
        )?;
        Error::unless(tolerance > 0.0 && tolerance < 1.0, "the tolerance", "between 0 and 1")?;
        let enough = (2.0 - tolerance.log10()).ceil() as usize;
        self.settings.check()?;
        let settings =
            Settings { digits: self.settings.digits.max(enough), ..self.settings.everywhere() };
        // Each approximation gets a point, an evaluation, a disk and a verdict.
        self.run(subject, &settings, 280 * count as u64, |job| {
            let run = |index: usize| round(index * RUN..count.min((index + 1) * RUN));
            let rounded = share::gather(count.div_ceil(RUN), 1, run);
            if let Some(index) = rounded
                .iter()
                .position(|z| !z.mantissa().is_finite() || z.exponent().abs() > 1 << 40)
            {
                return Err(Error::Approximation(index));
            }
            let input = subject.input(job)?;
            if input.few_terms().is_some() {
                input.tabulate()?;
            }
            if let Some((table, _)) = input.table()
                && let Some((verdicts, proof)) =
                    test_each(table, &rounded, rounding, tolerance, job.control)
            {
                return Ok(Certification { verdicts, missing: Vec::new(), plane: Ok(proof) });
            }
            let goal = job.settings.goal();
            let mut isolated = planner::isolate(input, &Task::new(job.settings, goal), job)?;
            let has_digits = digits::reach(&mut isolated, goal, &|_| true);
            let verdict = isolated.verdict().and_then(|proof| has_digits.map(|()| proof));
            let mut roots = Vec::new();
            let mut pairing = None;
            let is_ranked = isolated.shrink_until(Ladder::below(goal), |isolated, _| {
                roots = isolated.disks();
                let needed = pairing.insert(pair(&roots, &rounded)).digits;
                let Some(digits) = needed.filter(|_| verdict.is_ok()) else {
                    return Picked::default();
                };
                let goal = Settings { digits, ..Settings::default() }.goal();
                let has_digits = digits::test(isolated, goal);
                isolated.pick(|disk| !has_digits(disk))
            });
            let census = isolated.census();
            let degree = census.degree() + isolated.zeros();
            let claims = Claims::of_disks(&roots, degree, census.is_real(), true);
            let verdict = verdict.and(is_ranked).and(isolated.verdict());
            let verdict = verdict.map_err(|reason| job.control.interruption().unwrap_or(reason));
            let Pairing { verdicts, missing, .. } = pairing.expect("the test is always run");
            Ok(Certification { verdicts, missing, plane: gate::pass(verdict, claims) })
        })
    }
}
