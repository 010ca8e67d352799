//! What was given: coefficients in their basis, a formula or a matrix.

use std::fmt;
use std::sync::Arc;

use numeric_runtime::Instant;
use polyfile::{Form, Input, NamedBasis, Names, Order};

use super::options::Options;
use super::refusal::Refusal;
use super::values::Tolerance;
use crate::settings::original::{Mapped, Original};
use crate::{
    Basis, Cancel, Coefficients, Equation, ExactError, Matrix, Number, Polynomial, RBig, Series,
    Solution, Solver, Uncertainty,
};

/// A polynomial as it was given, which answers every question. Clones share it.
///
/// Its basis is fixed by the options that it is made with. Each question takes options of its own for the rest.
///
/// ```
/// use roots::{Curve, Given, Options};
///
/// let mut options = Options::default();
/// options.set("basis", "chebyshev")?;
/// let given = Given::new([1, 0, 3], &options)?;
/// let solution = given.solve(&options)?;
/// assert_eq!(given.count(&Curve::unit_circle(), &options)?.inside(), 2);
/// options.set("digits", "40")?;
/// assert!(given.refine(&solution, &options)?.is_complete());
/// # Ok::<(), roots::Refusal>(())
/// ```
#[derive(Clone)]
pub struct Given {
    pub(super) body: Body,
    weights: Basis,
    series: Option<Series>,
    /// The column `radius` of a table.
    radii: Option<Arc<[Number]>>,
    notes: Vec<String>,
    pub(super) original: Option<Original>,
    pub(super) names: Names,
    pub(super) is_of_poles: bool,
    /// Whether it is a table of fractional powers, whose roots are the positive ones in any region.
    is_on_line: bool,
    /// The bits of a file's floats, or 0. The type that holds its numbers does not tell.
    float_bits: Option<usize>,
}

/// A formula has neither weights nor a series.
#[derive(Clone)]
pub(super) enum Body {
    List(Arc<dyn Coefficients + Send>),
    Formula(Equation),
}

impl fmt::Debug for Given {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Given").field("degree", &self.degree()).finish_non_exhaustive()
    }
}

impl Given {
    /// Coefficients in the basis of the options, from degree 0 up.
    pub fn new(
        coefficients: impl Coefficients + Send + 'static,
        options: &Options,
    ) -> Result<Self, Refusal> {
        options.check_for_list()?;
        Ok(Self::of_series(coefficients, options.series(None)?).weighted(options))
    }

    /// The same with the weights of the options. If those ask for poles, it is 1, since a polynomial has none.
    fn weighted(self, options: &Options) -> Self {
        match options.poles {
            Some(true) if self.names.quotient.is_none() => Self::of_series([1], None),
            poles => Self { weights: options.weights(), is_of_poles: poles == Some(true), ..self },
        }
    }

    /// A bare list, in the order of the options. Without one, the coefficients of powers must read the same both ways up to
    /// their sign.
    pub fn of_list(list: Polynomial, options: &Options) -> Result<Self, Refusal> {
        match options.order {
            Some(Order::Descending) => return Self::new(list.reversed(), options),
            None if options.basis.as_ref().is_none_or(NamedBasis::is_monomial)
                && options.poles != Some(true) =>
            {
                polyfile::check_symmetric(&list)?;
            }
            _ => {}
        }
        Self::new(list, options)
    }

    /// The coefficients of a series, or without one, of the powers.
    pub fn of_series(
        coefficients: impl Coefficients + Send + 'static,
        series: Option<Series>,
    ) -> Self {
        Self { series, ..Self::of_body(Body::List(Arc::new(coefficients))) }
    }

    fn of_body(body: Body) -> Self {
        Self {
            body,
            weights: Basis::Monomial,
            series: None,
            radii: None,
            notes: Vec::new(),
            original: None,
            names: Names::default(),
            is_of_poles: false,
            is_on_line: false,
            float_bits: None,
        }
    }

    /// The characteristic polynomial of a matrix, which is computed now. Its uncertainty and its rounding are those of the entries.
    pub fn of_matrix(matrix: Matrix, options: &Options) -> Result<Self, Refusal> {
        if options.basis.as_ref().is_some_and(|basis| !basis.is_monomial())
            || options.domain.is_some()
            || options.poles == Some(true)
        {
            return Err(Refusal::NoCoefficients);
        }
        let polynomial = options.solver_in(None, Basis::Monomial, None)?.characteristic(&matrix)?;
        Ok(Self { original: Some(Original::Matrix(matrix)), ..Self::of_series(polynomial, None) })
    }

    /// A polynomial in a + b·x for the `line` [a, b], by its coefficients in the powers or in a series on its usual interval. It is
    /// [expanded](bigfloat_series::expand_series) now, until the token of the options is cancelled, and takes no uncertainty.
    pub fn of_mapped(
        coefficients: Polynomial,
        series: Option<Series>,
        line: [RBig; 2],
        options: &Options,
    ) -> Result<Self, ExactError> {
        let stop = || options.cancel.as_ref().is_some_and(Cancel::is_cancelled);
        let expanded = bigfloat_series::expand_series(
            &coefficients,
            series.as_ref(),
            line.clone(),
            options.memory(),
            &stop,
        )?;
        let original = Some(Original::Mapped(Arc::new(Mapped { coefficients, series, line })));
        Ok(Self { original, ..Self::of_series(expanded, None) })
    }

    /// One row of a batch, which the [reader](Options::list_reader) of these options has read.
    pub fn of_row(
        polynomial: Polynomial,
        names: Names,
        options: &Options,
    ) -> Result<Self, Refusal> {
        Ok(Self { names, ..Self::of_series(polynomial, options.series(None)?) }.weighted(options))
    }

    /// A formula. Weights belong to coefficients, so in a basis that has them it is expanded.
    pub fn of_equation(equation: Equation, options: &Options) -> Result<Self, Refusal> {
        if options.series(None)?.is_some() {
            return Err(Refusal::NoSeries);
        }
        let equation = match options.poles == Some(true) && !equation.is_of_poles() {
            true => options.budgeted(|budget| Equation::of_poles(equation.formula(), budget))?,
            false => equation,
        };
        let mut given = Self {
            weights: options.weights(),
            is_of_poles: equation.is_of_poles(),
            ..Self::of_body(Body::Formula(equation))
        };
        if given.weights != Basis::Monomial {
            given.body = Body::List(given.coefficients(options)?);
        }
        Ok(given)
    }

    /// What the [reader](Options::reader) of these options has read.
    pub fn of_input(input: Input, options: &Options) -> Result<Self, Refusal> {
        let notes = input.notes().to_vec();
        let names = input.names().clone();
        let float_bits = Some(input.float_bits().unwrap_or(0) as usize);
        if let Some(matrix) = input.matrix() {
            return Ok(Self { notes, float_bits, ..Self::of_matrix(matrix.clone(), options)? });
        } else if let Some(equation) = input.equation() {
            let is_on_line = input.form() == Form::Terms && equation.has_fractional_powers();
            return Ok(Self {
                notes,
                names,
                is_on_line,
                ..Self::of_equation(equation.clone(), options)?
            });
        }
        let series = options.series(input.series())?;
        if series.is_some() && input.form() == Form::Expression && input.variable().is_some() {
            return Err(Refusal::NoSeries);
        }
        let radii = input.radii().map(Arc::from);
        let list = Self::of_series(input.into_coefficients(), series);
        Ok(Self { radii, notes, names, float_bits, ..list }.weighted(options))
    }

    /// A formula, a list or JSON on one line, or else the content of a file.
    pub fn parse(text: &str, options: &Options) -> Result<Self, Refusal> {
        let started = Instant::now();
        let input = if text.trim().contains('\n') {
            options.read(text.as_bytes())
        } else {
            options.read_expression(text)
        };
        Self::of_input(input?, &options.since(started))
    }

    /// What the reader has passed over, such as a title.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The degree as it is written.
    pub fn degree(&self) -> usize {
        match &self.body {
            Body::List(list) => list.terms().saturating_sub(1),
            Body::Formula(equation) => equation.degree(),
        }
    }

    /// Whether it is a formula that [has no degree](Equation::is_analytic).
    pub fn is_analytic(&self) -> bool {
        matches!(&self.body, Body::Formula(equation) if equation.is_analytic())
    }

    /// The number of leading zeros, if the true degree is this. A formula has none.
    pub fn at_infinity(&self, degree: usize) -> usize {
        match &self.body {
            Body::List(_) => self.degree().saturating_sub(degree),
            Body::Formula(_) => 0,
        }
    }

    /// Whether its numbers are exact, as they are written. An irrational constant or a bit stream is not.
    pub fn is_exact(&self) -> bool {
        match &self.body {
            Body::List(list) => list.terms() == 0 || list.exact(0).is_some(),
            Body::Formula(equation) => equation.is_exact(),
        }
    }

    /// The weights of its powers.
    pub fn weights(&self) -> Basis {
        self.weights
    }

    /// The series that its coefficients belong to.
    pub fn series(&self) -> Option<&Series> {
        self.series.as_ref()
    }

    /// The coefficients, without their weights. A formula is expanded, within the limits of the options.
    pub fn coefficients(&self, options: &Options) -> Result<Arc<dyn Coefficients + Send>, Refusal> {
        match &self.body {
            Body::List(list) => Ok(list.clone()),
            Body::Formula(equation) => {
                Ok(Arc::new(options.budgeted(|budget| equation.expand_within(budget))?))
            }
        }
    }

    /// For a picture: the poles of a quotient if its zeros are the roots, and the other way round. `None` if it is no quotient, or if
    /// that job is refused.
    pub fn solve_counterpart(&self, options: &Options) -> Option<Solution> {
        let formula = match &self.body {
            Body::Formula(equation) if equation.is_analytic() => equation.formula(),
            _ => self.names.quotient.as_ref()?,
        };
        let checked = if self.is_of_poles { Equation::within } else { Equation::of_poles };
        let other =
            Self::of_body(Body::Formula(options.budgeted(|budget| checked(formula, budget)).ok()?));
        other.solve(&Options { uncertainty: None, digits: None, ..options.clone() }).ok()
    }

    /// A solver for its basis and its radii, with the other options.
    pub(super) fn solver(&self, options: &Options) -> Result<Solver, Refusal> {
        let own;
        let tolerance = match (&self.radii, &options.uncertainty) {
            (Some(radii), Some(Tolerance::Column)) => {
                own = Tolerance::Stated(Uncertainty::each(radii.iter().cloned())?);
                Some(&own)
            }
            (Some(radii), _) if !radii.iter().all(Number::is_zero) => {
                return Err(Refusal::UnusedRadii);
            }
            (_, stated) => stated.as_ref(),
        };
        let mut solver = options.solver_in(self.series.clone(), self.weights, tolerance)?;
        solver.settings.float_bits = solver.settings.float_bits.or(self.float_bits);
        solver.settings.real_only |= self.is_on_line && solver.settings.is_planar();
        match &self.original {
            Some(Original::Matrix(matrix)) => Ok(solver.for_matrix(matrix)?),
            Some(_) if tolerance.is_some() => Err(Refusal::UncertainBasis("mapped".into())),
            original => {
                solver.settings.original.clone_from(original);
                Ok(solver)
            }
        }
    }
}
