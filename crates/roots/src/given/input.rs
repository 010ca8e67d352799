//! What was given: coefficients in their basis, or a formula.

use std::fmt;
use std::sync::Arc;

use numeric_runtime::Instant;
use polyfile::{Form, Input, NamedBasis, Order};
use polyformula::Budget;

use super::options::Options;
use super::refusal::Refusal;
use super::values::Tolerance;
use crate::{Basis, Coefficients, Equation, Number, Polynomial, Series, Solver, Uncertainty};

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
        let list = Self::of_series(coefficients, options.series(None)?);
        Ok(Self { weights: options.weights(), ..list })
    }

    /// A bare list, in the order of the options. Without one, the coefficients of powers must read the same both ways up to
    /// their sign.
    pub fn of_list(list: Polynomial, options: &Options) -> Result<Self, Refusal> {
        match options.order {
            Some(Order::Descending) => return Self::new(list.reversed(), options),
            None if options.basis.as_ref().is_none_or(NamedBasis::is_monomial) => {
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
        let body = Body::List(Arc::new(coefficients));
        Self { body, weights: Basis::Monomial, series, radii: None, notes: Vec::new() }
    }

    /// A formula. Weights belong to coefficients, so in a basis that has them it is expanded.
    pub fn of_equation(equation: Equation, options: &Options) -> Result<Self, Refusal> {
        if options.series(None)?.is_some() {
            return Err(Refusal::NoSeries);
        }
        let body = Body::Formula(equation);
        let mut given =
            Self { body, weights: options.weights(), series: None, radii: None, notes: Vec::new() };
        if given.weights != Basis::Monomial {
            given.body = Body::List(given.coefficients(options)?);
        }
        Ok(given)
    }

    /// What the [reader](Options::reader) of these options has read.
    pub fn of_input(input: Input, options: &Options) -> Result<Self, Refusal> {
        let notes = input.notes().to_vec();
        if let Some(equation) = input.equation() {
            return Ok(Self { notes, ..Self::of_equation(equation.clone(), options)? });
        }
        let series = options.series(input.series())?;
        if series.is_some() && input.form() == Form::Expression && input.variable().is_some() {
            return Err(Refusal::NoSeries);
        }
        let radii = input.radii().map(Arc::from);
        let list = Self::of_series(input.into_coefficients(), series);
        Ok(Self { weights: options.weights(), radii, notes, ..list })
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
                let settings = options.solver_in(None, Basis::Monomial, None)?.settings;
                let expand = |budget: Budget| equation.expand_within(budget);
                Ok(Arc::new(settings.budgeted(settings.limits.start(), expand)?))
            }
        }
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
        options.solver_in(self.series.clone(), self.weights, tolerance)
    }
}
