//! The questions of a [`Solver`], for formulas and evaluators.

use bigfloat_series::Scalar;
use numeric_runtime::environment;
use polyformula::Equation;

use super::certify::Certification;
use super::count::Count;
use super::solution::Solution;
use super::solver::Solver;
use super::subject::Subject;
use crate::control::Alarm;
use crate::error::Error;
use crate::input::evaluator::Evaluator;
use crate::settings::Settings;
use crate::settings::curve::Curve;

impl Solver {
    /// Finds and proves the roots of a formula. It is expanded only where that is expected to cost less. One that
    /// [is analytic](Equation::is_analytic) needs a bounded [region](Self::region).
    ///
    /// ```
    /// use roots::{Equation, Formula, Solver};
    ///
    /// // The centres of the Mandelbrot set's components whose periods divide 11, other than zero.
    /// let x = Formula::variable();
    /// let p = (0..10).fold(Formula::from(1), |p, _| &x * p.pow(2) + 1);
    /// let solution = Solver::new().solve_equation(&Equation::new(&p)?)?;
    /// assert!(solution.is_complete() && solution.roots().len() == 1023);
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn solve_equation(&self, equation: &Equation) -> Result<Solution, Error> {
        self.on_equation(equation, self.settings.is_planar(), |solver, subject| {
            solver.ask(subject, ())
        })
    }

    /// Finds and proves the roots of a function from its values alone.
    pub fn solve_evaluator(&self, evaluator: &dyn Evaluator) -> Result<Solution, Error> {
        self.ask(Subject::Evaluator(evaluator), ())
    }

    /// [`count`](Self::count) for a formula. With fractional powers, only its real roots are counted. An analytic one is
    /// counted [in the region](Self::count_in_region).
    pub fn count_equation(&self, equation: &Equation, curve: &Curve) -> Result<Count, Error> {
        let is_planar = self.settings.counts_in_region && self.settings.is_planar();
        self.on_equation(equation, is_planar, |solver, subject| solver.ask(subject, curve))
    }

    /// [`count`](Self::count) for an [`Evaluator`].
    pub fn count_evaluator(
        &self,
        evaluator: &dyn Evaluator,
        curve: &Curve,
    ) -> Result<Count, Error> {
        self.ask(Subject::Evaluator(evaluator), curve)
    }

    /// [`refine`](Self::refine) for a formula. It is solved again only if it is written in another way than the one that was solved.
    pub fn refine_equation(
        &self,
        solution: &Solution,
        equation: &Equation,
    ) -> Result<Solution, Error> {
        self.on_equation(equation, !solution.has_degree(), |solver, subject| {
            solver.refine_subject(solution, subject)
        })
    }

    /// [`refine`](Self::refine) for an [`Evaluator`]. It is known only by its roots, and so is solved again.
    pub fn refine_evaluator(
        &self,
        solution: &Solution,
        evaluator: &dyn Evaluator,
    ) -> Result<Solution, Error> {
        environment::standard(|| self.refine_subject(solution, Subject::Evaluator(evaluator)))
    }

    /// [`place`](Self::place) for a formula.
    pub fn place_equation(
        &self,
        solution: &Solution,
        equation: &Equation,
        curve: &Curve,
    ) -> Result<Solution, Error> {
        self.on_equation(equation, !solution.has_degree(), |solver, subject| {
            solver.place_subject(solution, subject, curve)
        })
    }

    /// [`place`](Self::place) for an [`Evaluator`].
    pub fn place_evaluator(
        &self,
        solution: &Solution,
        evaluator: &dyn Evaluator,
        curve: &Curve,
    ) -> Result<Solution, Error> {
        environment::standard(|| self.place_subject(solution, Subject::Evaluator(evaluator), curve))
    }

    /// [`certify`](Self::certify) for a formula.
    pub fn certify_equation<T: Scalar>(
        &self,
        equation: &Equation,
        approximations: &[T],
        tolerance: f64,
    ) -> Result<Certification, Error> {
        self.on_equation(equation, false, |solver, subject| {
            solver.compare(subject, approximations, tolerance)
        })
    }

    /// [`certify`](Self::certify) for an [`Evaluator`].
    pub fn certify_evaluator<T: Scalar>(
        &self,
        evaluator: &dyn Evaluator,
        approximations: &[T],
        tolerance: f64,
    ) -> Result<Certification, Error> {
        environment::standard(|| {
            self.compare(Subject::Evaluator(evaluator), approximations, tolerance)
        })
    }

    /// Gives `work` the subject of a formula, and a solver with the time that any expansion has left. If `is_planar`, fractional powers
    /// have their principal values.
    pub(super) fn on_equation<T>(
        &self,
        equation: &Equation,
        is_planar: bool,
        work: impl FnOnce(&Self, Subject) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let alarm = self.settings.limits.start();
        let work = |subject: Subject| match alarm.left() {
            Some(left) => work(&self.clone().time_limit(left), subject),
            None => work(self, subject),
        };
        environment::standard(|| {
            let principal = || self.settings.budgeted(alarm, |budget| equation.to_analytic(budget));
            let principal =
                (is_planar && equation.has_fractional_powers()).then(principal).transpose()?;
            Subject::of_equation(
                principal.as_ref().unwrap_or(equation),
                &self.settings,
                alarm,
                work,
            )
        })
    }
}

impl Subject<'_> {
    /// Does `work` on a formula. One that gains nothing by its form is its coefficients, and so is one with a tolerance.
    fn of_equation<T>(
        equation: &Equation,
        settings: &Settings,
        alarm: Alarm,
        work: impl FnOnce(Subject) -> Result<T, Error>,
    ) -> Result<T, Error> {
        Subject::Equation(equation).check(settings)?;
        let expand = || settings.budgeted(alarm, |budget| equation.expand_within(budget));
        let result = match (settings.uncertainty.is_some() || equation.is_plain()).then(expand) {
            Some(Ok(expansion)) => {
                work(Subject::Coefficients(&expansion.stopped_by(move || alarm.reason().is_some())))
            }
            Some(Err(error)) if settings.uncertainty.is_some() => Err(error),
            _ => work(Subject::Equation(equation)),
        };
        // A bit stream that was stopped may have been too imprecise for a table.
        match (result, alarm.reason()) {
            (Err(Error::Polynomial(_)), Some(reason)) => Err(Error::Stopped(reason)),
            (result, _) => result,
        }
    }
}
