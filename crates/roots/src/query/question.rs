//! What a job is for, and how its answer becomes a result.

use bigfloat_series::Bound;
use kantorovich::LineRoots;

use super::answer::Answer;
use super::count::Count;
use super::solution::Solution;
use super::solver::Solver;
use super::subject::Subject;
use super::tolerance::Family;
use crate::control::Stage;
use crate::error::Error;
use crate::settings::curve::Curve;
use crate::settings::{Job, Settings};

/// What a job is for: `()` for the roots, or a curve for a count.
pub(crate) trait Question: Copy + Send + Sync {
    type Output: Send;
    const IS_COUNT: bool;

    /// The settings that play a part in it.
    fn settings(self, settings: &Settings) -> Settings;
    /// The relative radius that disks must reach.
    fn radius(self, settings: &Settings) -> Bound;
    fn curves(self, settings: &Settings) -> impl Iterator<Item = Curve>;
    fn finish(self, answer: Answer, job: Job) -> Self::Output;
    /// The result of an answer from floats alone, unless that leaves something to decide.
    fn at_once(self, answer: Answer, settings: &Settings) -> Option<Self::Output>;
    /// The result for the polynomials within a tolerance.
    fn of_family(self, family: Family, job: Job) -> Self::Output;
    /// The same from floats alone, which takes no job.
    fn of_small_family(self, family: Family, settings: &Settings) -> Self::Output;

    /// The result, if it is made from the answers to other questions.
    fn by_others(self, _: &Solver, _: Subject) -> Option<Result<Self::Output, Error>> {
        None
    }

    /// The result, with what it is to remember of its subject.
    #[inline]
    fn signed(self, output: Self::Output, _: Subject, _: &Settings) -> Self::Output {
        output
    }

    /// The result, if the real roots in an interval are all that it needs, and their disks have this relative radius.
    fn on_line(self, _: LineRoots, _radius: f64, _: &Settings) -> Option<Self::Output> {
        None
    }
}

impl Question for () {
    type Output = Solution;
    const IS_COUNT: bool = false;

    fn settings(self, settings: &Settings) -> Settings {
        settings.clone()
    }

    #[inline]
    fn radius(self, settings: &Settings) -> Bound {
        settings.goal()
    }

    #[inline]
    fn curves(self, settings: &Settings) -> impl Iterator<Item = Curve> {
        settings.curves().chain(&settings.sides).cloned()
    }

    fn finish(self, mut answer: Answer, Job { settings, control }: Job) -> Solution {
        let record = answer.record.take();
        let finish = || Solution::new(answer, settings, control.interruption());
        control.timed(Stage::Merge, finish).with_history(control.take_stats(), record)
    }

    #[inline(always)]
    fn at_once(self, answer: Answer, settings: &Settings) -> Option<Solution> {
        Some(Solution::new(answer, settings, None))
            .filter(|solution| solution.border().is_empty() || settings.interval().is_none())
    }

    fn of_family(self, family: Family, Job { settings, control }: Job) -> Solution {
        Solution::of_family(family, settings, control.interruption())
            .with_history(control.take_stats(), None)
    }

    fn of_small_family(self, family: Family, settings: &Settings) -> Solution {
        Solution::of_family(family, settings, None)
    }

    #[inline]
    fn signed(self, mut solution: Solution, subject: Subject, settings: &Settings) -> Solution {
        solution.origin = subject.origin(settings, !settings.is_single_use);
        solution
    }

    #[inline(always)]
    fn on_line(self, roots: LineRoots, radius: f64, settings: &Settings) -> Option<Solution> {
        settings.sides.is_none().then(|| Solution::on_line(roots, radius, settings))?
    }
}

impl Question for &Curve {
    type Output = Count;
    const IS_COUNT: bool = true;

    fn settings(self, settings: &Settings) -> Settings {
        Settings { sides: Some(self.clone()), is_single_use: true, ..settings.everywhere() }
    }

    fn radius(self, _: &Settings) -> Bound {
        1e-5.into()
    }

    fn curves(self, _: &Settings) -> impl Iterator<Item = Curve> {
        std::iter::once(self.clone())
    }

    fn by_others(self, solver: &Solver, subject: Subject) -> Option<Result<Count, Error>> {
        let region = solver
            .settings
            .region
            .as_ref()
            .filter(|_| solver.settings.counts_in_region || subject.is_analytic())?;
        Some(solver.count_within(region, subject, self))
    }

    fn finish(self, answer: Answer, job: Job) -> Count {
        Count::new(&answer, job.control.interruption())
    }

    fn at_once(self, answer: Answer, _: &Settings) -> Option<Count> {
        Some(Count::new(&answer, None))
    }

    fn of_family(self, family: Family, job: Job) -> Count {
        Count::of_family(family, job.control.interruption())
    }

    fn of_small_family(self, family: Family, _: &Settings) -> Count {
        Count::of_family(family, None)
    }
}
