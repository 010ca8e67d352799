//! The questions that can be asked of what was given.

use std::sync::Arc;

use numeric_runtime::environment;
use polyformula::Meter;

use super::input::{Body, Given};
use super::options::Options;
use super::refusal::Refusal;
use crate::query::subject::Subject;
use crate::settings::original::Original;
use crate::{
    Basis, Certification, Coefficients, Condition, Count, Curve, Equation, Error, Formula, Scalar,
    Solution, Solver, Values, Weighted, share,
};

/// A formula is expanded for bounds on its condition numbers only up to this degree, which takes seconds.
const MOST_EXPANDED: usize = 2000;

impl Given {
    /// Puts a question to the solver, in its form for coefficients or in that for formulas.
    fn ask<T>(
        &self,
        options: &Options,
        of_list: impl FnOnce(&Solver, &dyn Coefficients) -> Result<T, Error>,
        of_formula: impl FnOnce(&Solver, &Equation) -> Result<T, Error>,
    ) -> Result<T, Refusal> {
        let solver = self.solver(options)?;
        match &self.body {
            Body::List(list) => Ok(of_list(&solver, &Weighted::new(&**list, self.weights()))?),
            Body::Formula(equation) => of_formula(&solver, equation).map_err(|error| match error {
                Error::Formula(error) if options.uncertainty.is_some() => {
                    Refusal::UncertainFormula(error)
                }
                error => error.into(),
            }),
        }
    }

    /// See [`Solver::solve`].
    pub fn solve(&self, options: &Options) -> Result<Solution, Refusal> {
        self.ask(options, |solver, list| solver.solve(list), Solver::solve_equation)
    }

    /// See [`Solver::solve_in_floats`]. It is `None` for a formula.
    pub fn solve_in_floats(&self, options: &Options) -> Result<Option<Solution>, Refusal> {
        self.ask(options, |solver, list| Ok(solver.solve_in_floats(list)), |_, _| Ok(None))
    }

    /// Whether a question about it is a [small job](Solver::are_small), which needs no other thread.
    pub fn is_small(&self, options: &Options) -> bool {
        let is_small = self.ask(
            options,
            |solver, list| Ok(solver.are_small([list])),
            |solver, equation| Ok(solver.is_small_equation(equation)),
        );
        is_small.unwrap_or(false)
    }

    /// See [`Solver::count`].
    pub fn count(&self, curve: &Curve, options: &Options) -> Result<Count, Refusal> {
        self.ask(
            options,
            |solver, list| solver.count(list, curve),
            |solver, equation| solver.count_equation(equation, curve),
        )
    }

    /// See [`Solver::refine`].
    pub fn refine(&self, solution: &Solution, options: &Options) -> Result<Solution, Refusal> {
        self.ask(
            options,
            |solver, list| solver.refine(solution, list),
            |solver, equation| solver.refine_equation(solution, equation),
        )
    }

    /// See [`Solver::place`].
    pub fn place(
        &self,
        solution: &Solution,
        curve: &Curve,
        options: &Options,
    ) -> Result<Solution, Refusal> {
        self.ask(
            options,
            |solver, list| solver.place(solution, list, curve),
            |solver, equation| solver.place_equation(solution, equation, curve),
        )
    }

    /// See [`Solver::certify`].
    pub fn certify<T: Scalar>(
        &self,
        approximations: &[T],
        tolerance: f64,
        options: &Options,
    ) -> Result<Certification, Refusal> {
        self.ask(
            options,
            |solver, list| solver.certify(list, approximations, tolerance),
            |solver, equation| solver.certify_equation(equation, approximations, tolerance),
        )
    }

    /// Refuses a text that [`evaluate`](Self::evaluate) cannot read, before any roots are sought.
    pub fn check_formula(&self, text: &str, options: &Options) -> Result<(), Refusal> {
        self.formulas(text, options).map(drop)
    }

    /// The formula of a text, and that which stands in it for what was given.
    fn formulas(&self, text: &str, options: &Options) -> Result<[Formula; 2], Refusal> {
        let own = match (&self.names.quotient, &self.body) {
            _ if let Some(Original::Mapped(mapped)) = &self.original => {
                let [offset, slope] = mapped.line.clone();
                (Formula::variable() * slope + offset)
                    .in_series(&mapped.coefficients, mapped.series.as_ref())
            }
            (Some(quotient), _) if self.weights() == Basis::Monomial => quotient.clone(),
            (_, Body::Formula(equation)) => equation.formula().clone(),
            (_, Body::List(list)) if self.weights() == Basis::Monomial => {
                Formula::of_coefficients(list.clone(), self.series().cloned())
            }
            (_, Body::List(list)) => Formula::of_coefficients(
                Arc::new(Weighted::new(list.clone(), self.weights())),
                None,
            ),
        };
        let settings = self.solver(options)?.settings;
        let own = match &settings.uncertainty {
            Some(uncertainty) if settings.has_tolerance() && self.names.quotient.is_none() => {
                let source = self.coefficients(options)?;
                own + Formula::of_majorant(Arc::new(environment::standard(|| {
                    uncertainty.around(&*source)
                })?))
            }
            _ => own,
        };
        let formula = options
            .budgeted(|budget| self.names.scope.read(text, &own, &mut Meter::new(budget)))
            .map_err(|refusal| match refusal {
                Refusal::Job(Error::Formula(error)) => Refusal::Evaluated(error),
                refusal => refusal,
            })?;
        Ok([formula, own])
    }

    /// See [`Solver::evaluate`]. The formula may use the names in the text that was given, and `p` for that itself.
    ///
    /// ```
    /// use roots::{Given, Options};
    ///
    /// let options = Options::default();
    /// let given = Given::parse("p = legendre(2); p", &options)?;
    /// let weights = given.evaluate(&given.solve(&options)?, "2/((1 - x^2)*diff(p)^2)", &options)?;
    /// assert!(weights.balls().iter().all(|weight| weight.holds(&roots::Ball::ONE)));
    /// # Ok::<(), roots::Refusal>(())
    /// ```
    pub fn evaluate(
        &self,
        solution: &Solution,
        text: &str,
        options: &Options,
    ) -> Result<Values, Refusal> {
        let [formula, own] = &self.formulas(text, options)?;
        let vanishing = Some(own).filter(|_| !self.is_of_poles);
        self.ask(
            options,
            |solver, list| {
                solver.evaluate_subject(solution, Subject::Coefficients(list), formula, vanishing)
            },
            |solver, equation| solver.evaluate_equation(solution, equation, formula),
        )
    }

    /// See [`Solution::conditions`]. A formula is expanded, and there must be memory for every power.
    pub fn conditions(&self, solution: &Solution, options: &Options) -> Result<Vec<f64>, Refusal> {
        self.check_table(options)?;
        Ok(solution.conditions(&Weighted::new(&*self.coefficients(options)?, self.weights()))?)
    }

    /// See [`Solution::condition`]. It is also `None` for a series, and for a formula above degree 2000 or without coefficients.
    pub fn condition(
        &self,
        solution: &Solution,
        options: &Options,
    ) -> Result<Option<Condition>, Refusal> {
        let is_long = matches!(self.body, Body::Formula(_)) && self.degree() > MOST_EXPANDED;
        if is_long || self.series().is_some() {
            return Ok(None);
        }
        let Ok(list) = self.coefficients(options) else { return Ok(None) };
        let condition = || solution.condition(&Weighted::new(&*list, self.weights()));
        Ok(if self.is_small(options) { share::alone(condition) } else { condition() }?)
    }

    /// See [`Solution::near_misses`]. It is 0 for a series or a formula, and without memory for every power.
    pub fn near_misses(&self, solution: &Solution, options: &Options) -> Result<usize, Refusal> {
        if self.series().is_some() || self.check_table(options).is_err() {
            return Ok(0);
        }
        self.ask(options, |_, list| solution.near_misses(list), |_, _| Ok(0))
    }

    /// Refuses work that keeps a table with an entry for each power, if there is no memory for one.
    fn check_table(&self, options: &Options) -> Result<(), Refusal> {
        let check = |solver: &Solver, is_real| {
            solver.check_memory(solver.memory_estimate(self.degree(), is_real))
        };
        self.ask(
            options,
            |solver, list| check(solver, list.is_real()),
            |solver, _| check(solver, true),
        )
    }
}
