//! The entry points for formulas, and for polynomials that only the caller can evaluate.

use numeric_runtime::environment;
use polyformula::Equation;

use crate::error::Error;
use crate::isolated::formula;
use crate::isolated::formula::Evaluator;
use crate::options::Scale;
use crate::options::curve::Curve;
use crate::query::count::Count;
use crate::query::goal::Goal;
use crate::query::solution::Solution;
use crate::query::solver::Solver;

impl Solver {
    /// Finds and proves the roots of a formula. It is expanded only where that is expected to cost less.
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
        environment::standard(|| self.reach_equation(equation, ()))
    }

    /// [`count`](Self::count) for a formula. With fractional powers, only its real roots are counted.
    pub fn count_equation(&self, equation: &Equation, curve: &Curve) -> Result<Count, Error> {
        environment::standard(|| self.reach_equation(equation, curve))
    }

    /// Finds and proves the roots of a polynomial from its values alone.
    pub fn solve_evaluator(&self, evaluator: &dyn Evaluator) -> Result<Solution, Error> {
        self.reach_evaluator(evaluator, ())
    }

    /// [`count`](Self::count) for an [`Evaluator`].
    pub fn count_evaluator(
        &self,
        evaluator: &dyn Evaluator,
        curve: &Curve,
    ) -> Result<Count, Error> {
        self.reach_evaluator(evaluator, curve)
    }

    fn check_without_series(&self) -> Result<(), Error> {
        self.check_options()?;
        Error::unless(self.options.series.is_none(), "a series", "given by its coefficients")
    }

    fn reach_equation<G: Goal>(&self, equation: &Equation, goal: G) -> Result<G::Output, Error> {
        self.check_without_series()?;
        if self.options.uncertainty.is_some() {
            return self.reach(&equation.expand()?, goal);
        }
        if equation.is_plain()
            && let Ok(expansion) = equation.expand()
        {
            return self.reach(&expansion, goal);
        }
        let scale = Scale { degree: equation.degree(), exact: equation.is_exact(), table: None };
        self.pursue(scale, goal, &|task, control| formula::of_equation(task, equation, control))
    }

    fn reach_evaluator<G: Goal>(
        &self,
        evaluator: &dyn Evaluator,
        goal: G,
    ) -> Result<G::Output, Error> {
        self.check_without_series()?;
        Error::unless(
            self.options.uncertainty.is_none(),
            "an uncertainty",
            "that of a list of coefficients",
        )?;
        let scale = Scale { degree: evaluator.degree(), exact: false, table: None };
        self.pursue(scale, goal, &|task, control| formula::of_evaluator(task, evaluator, control))
    }
}
