//! The path of every job: the fast path in floats if that finishes it, and otherwise the planner.

use bigfloat_series::{Coefficients, Polynomial};
use numeric_runtime::environment;

use super::answer::Answer;
use super::count::Count;
use super::marginal::Rounding;
use super::question::Question;
use super::solution::Solution;
use super::solver::Solver;
use super::subject::Subject;
use super::tolerance;
use crate::error::Error;
use crate::ledger::problem::Task;
use crate::planner;
use crate::settings::curve::Curve;
use crate::settings::{Job, Settings, Uncertainty};

impl Solver {
    /// Finds and proves the roots. Coefficients go from the constant term up.
    ///
    /// Every disk returned is proved. Ask [`Solution::is_complete`] whether they are all there.
    ///
    /// A list of [balls](crate::Ball) is solved as their centres, with their radii as the [uncertainty](Self::uncertainty).
    pub fn solve<C: Coefficients + ?Sized>(&self, coefficients: &C) -> Result<Solution, Error> {
        self.ask(Subject::Coefficients(&coefficients), ())
    }

    /// The answer of [`solve`](Self::solve), if hardware floats give it on the calling thread. That takes a few
    /// milliseconds at most, and works for nearly all polynomials up to degree 320 without a repeated root. With
    /// wide vectors, it works for well-conditioned ones up to two or three times that degree.
    pub fn solve_in_floats<C: Coefficients + ?Sized>(&self, coefficients: &C) -> Option<Solution> {
        environment::standard(|| self.in_floats(&coefficients, ()))
    }

    /// Counts the roots on each side of a curve, and on it. The digits play no part, and by
    /// [default](Self::count_in_region) neither does a region.
    ///
    /// ```
    /// // (x² + x + 1)(2x − 1)(x − 3)
    /// let count = roots::Solver::new().count(&[3, -4, -2, -5, 2], &roots::Curve::unit_circle())?;
    /// assert_eq!((count.inside(), count.on(), count.outside()), (1, 2, 1));
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn count<C: Coefficients + ?Sized>(
        &self,
        coefficients: &C,
        curve: &Curve,
    ) -> Result<Count, Error> {
        self.ask(Subject::Coefficients(&coefficients), curve)
    }

    pub(crate) fn ask<Q: Question>(
        &self,
        subject: Subject,
        question: Q,
    ) -> Result<Q::Output, Error> {
        environment::standard(|| {
            if let Some(result) = question.by_others(self, subject) {
                return result;
            }
            // The radii of balls are an uncertainty of their centres. A series can have none, so there they are a bit stream.
            if let Subject::Coefficients(source) = subject
                && self.settings.uncertainty.is_none()
                && self.settings.series.is_none()
                && let Some((centres, radii)) = source.midpoints()
            {
                let solver = self.clone().uncertainty(Uncertainty::of_radii(radii).complex());
                return solver.ask(Subject::Coefficients(&Polynomial::from(centres)), question);
            }
            if let Subject::Coefficients(source) = subject
                && let Some(output) = self.in_floats(source, question)
            {
                return Ok(output);
            }
            self.in_full(subject, question)
        })
    }

    /// The result by way of the planner.
    pub(crate) fn in_full<Q: Question>(
        &self,
        subject: Subject,
        question: Q,
    ) -> Result<Q::Output, Error> {
        let settings = &question.settings(&self.settings);
        let family = match (subject, &settings.uncertainty) {
            (Subject::Coefficients(source), Some(uncertainty)) => {
                uncertainty.check(source.terms())?;
                settings.has_tolerance().then_some((source, uncertainty))
            }
            _ => None,
        };
        let extra = family.map_or(0, |(source, _)| tolerance::BYTES_A_ROOT * source.terms() as u64);
        self.run(subject, settings, extra, |job| {
            let goal = question.radius(settings);
            let output = if let Some((source, uncertainty)) = family {
                question.of_family(
                    tolerance::solve(source, uncertainty, (goal, Q::IS_COUNT), job)?,
                    job,
                )
            } else {
                let circle = settings.sides.as_ref().filter(|_| Q::IS_COUNT);
                let counted_within = circle.and_then(Curve::circle_radius).cloned();
                let task = Task { counted_within, ..Task::new(settings, goal) };
                let isolated = planner::isolate(subject.input(job)?, &task, job)?;
                let rounding =
                    subject.coefficients().and_then(|source| Rounding::of::<Q>(source, settings));
                let rounding = rounding.map(|rounding| (rounding.reach(&isolated), rounding));
                let mut answer = Answer::of(isolated, goal, question.curves(settings));
                if let Some((reach, rounding)) = rounding {
                    answer.marginal =
                        Some(rounding.marginal(&answer, reach, &|| job.control.stopped()));
                }
                question.finish(answer, job)
            };
            Ok(question.signed(output, subject, settings))
        })
    }

    /// Runs one job on the threads that it is worth, with these settings. It needs `extra` bytes besides those of a solve.
    pub(super) fn run<T: Send>(
        &self,
        subject: Subject,
        settings: &Settings,
        extra: u64,
        work: impl FnOnce(Job) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let control = &settings.start(subject.scale(settings, extra)?);
        self.on_threads_for(subject, || work(Job { settings, control }))?
    }
}
