//! A formula that has been checked, and is ready to be solved.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use bigfloat_series::Coefficients;

use crate::analytic::Analytic;
use crate::expansion::{SLIGHT_WORK, afford};
use crate::lower::{Lowered, NO_POLYNOMIAL, denominator, lower};
use crate::order::ZERO;
use crate::rings::size::{Size, Sizes, TOO_LONG};
use crate::{Budget, Divisors, Expansion, Formula, FormulaError, Graph, Radical, Ultraspherical};

/// Up to this degree, the cancellation in an expansion costs little.
const SMALL_DEGREE: usize = 48;

/// The equation f(x) = 0, for a [`Formula`] f.
///
/// Its roots are those of the numerator of f, less any point where f as written divides by zero or is otherwise undefined.
#[derive(Clone, Debug)]
pub struct Equation(Arc<Checked>);

#[derive(Debug)]
struct Checked {
    formula: Formula,
    body: Body,
    degree: usize,
    /// Whether its roots are the poles of that formula.
    is_of_poles: bool,
}

#[derive(Debug)]
enum Body {
    Series(Ultraspherical),
    Quotient(Lowered<'static>, Option<Radical>),
    Analytic(Analytic),
}

/// What an equation has turned out to be.
#[derive(Clone, Copy, Debug)]
pub enum Form<'a> {
    /// A Chebyshev series.
    Series(&'a Ultraspherical),
    /// A numerator, and the divisors whose roots are not wanted. With a radical, they are in its variable.
    Quotient(&'a Graph<'static>, &'a Divisors<'static>, Option<&'a Radical>),
    /// A function that has no degree.
    Analytic(&'a Analytic),
}

impl Equation {
    /// Checks a formula, and finds its degree if it has one. It is an error if the formula is zero, or is past a limit.
    pub fn new(formula: &Formula) -> Result<Self, FormulaError> {
        Self::within(formula, Budget::default())
    }

    /// The same within a budget.
    pub fn within(formula: &Formula, budget: Budget) -> Result<Self, FormulaError> {
        Self::checked(formula, false, budget)
    }

    /// The equation whose roots are the poles of a formula, each as often as its order once the quotient is in lowest terms.
    ///
    /// ```
    /// use polyformula::{Budget, Equation};
    ///
    /// let quotient = "(s^2 - 1)/(s*(s + 1)^3)".parse()?;
    /// assert_eq!(Equation::of_poles(&quotient, Budget::default())?.degree(), 3);
    /// # Ok::<(), polyformula::FormulaError>(())
    /// ```
    pub fn of_poles(formula: &Formula, budget: Budget) -> Result<Self, FormulaError> {
        Self::checked(formula, true, budget)
    }

    fn checked(formula: &Formula, is_of_poles: bool, budget: Budget) -> Result<Self, FormulaError> {
        let series = Ultraspherical::of_formula(formula)
            .filter(|series| series.terms() > SMALL_DEGREE + 1 && !is_of_poles);
        let (degree, body) = match (series, Radical::of(formula)) {
            (Some(series), _) => (series.terms() - 1, Body::Series(series)),
            (None, Ok(radical)) if !formula.is_transcendental() => {
                let lowered = match is_of_poles {
                    true => denominator(formula, radical.as_ref(), budget),
                    false => lower(formula, radical.as_ref(), None, budget),
                };
                let placed = |error: FormulaError| error.at(formula.place());
                let lowered = lowered.map_err(placed)?;
                (lowered.degree(budget).map_err(placed)?, Body::Quotient(lowered, radical))
            }
            _ => return Self::analytic(formula, is_of_poles, budget),
        };
        Ok(Self(Arc::new(Checked { formula: formula.clone(), body, degree, is_of_poles })))
    }

    fn analytic(
        formula: &Formula,
        is_of_poles: bool,
        budget: Budget,
    ) -> Result<Self, FormulaError> {
        let body = Body::Analytic(Analytic::new(formula, is_of_poles, budget)?);
        Ok(Self(Arc::new(Checked { formula: formula.clone(), body, degree: 0, is_of_poles })))
    }

    /// The formula that it was made from.
    pub fn formula(&self) -> &Formula {
        &self.0.formula
    }

    /// Whether its roots are the [poles](Self::of_poles) of that.
    pub fn is_of_poles(&self) -> bool {
        self.0.is_of_poles
    }

    /// The same formula as an [analytic](Self::is_analytic) function. Its fractional powers then have their principal values.
    pub fn to_analytic(&self, budget: Budget) -> Result<Self, FormulaError> {
        if self.is_analytic() {
            Ok(self.clone())
        } else {
            Self::analytic(self.formula(), self.is_of_poles(), budget)
        }
    }

    /// Whether it has elementary functions or general powers of the variable. It then has no degree, and is solved in a
    /// bounded region.
    pub fn is_analytic(&self) -> bool {
        matches!(self.0.body, Body::Analytic(_))
    }

    /// A hash that is the same for formulas that are written alike, and almost surely differs for others.
    pub fn signature(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        match &self.0.body {
            Body::Series(series) => series.hash(&mut hasher),
            Body::Analytic(function) => function.hash(&mut hasher),
            Body::Quotient(lowered, radical) => {
                radical.as_ref().map(|radical| (radical.line(), radical.order())).hash(&mut hasher);
                lowered.graphs().for_each(|graph| graph.hash(&mut hasher));
            }
        }
        hasher.finish()
    }

    /// The degree of the numerator. Roots that it shares with a divisor may still be counted. With fractional powers, it
    /// is the degree in the root of their base. It is 0 for an [analytic](Self::is_analytic) function.
    pub fn degree(&self) -> usize {
        self.0.degree
    }

    /// Whether it has no irrational constant. Only then can equal roots be told from close ones.
    pub fn is_exact(&self) -> bool {
        match &self.0.body {
            Body::Series(_) => true,
            Body::Analytic(_) => false,
            Body::Quotient(lowered, _) => lowered.graphs().all(Graph::is_exact),
        }
    }

    /// Whether the variable divides anything.
    pub fn has_poles(&self) -> bool {
        matches!(&self.0.body, Body::Quotient(lowered, _) if !lowered.divisors.is_empty())
    }

    /// Whether it is a quotient of polynomials in the root of a linear base.
    pub fn has_fractional_powers(&self) -> bool {
        matches!(self.0.body, Body::Quotient(_, Some(_)))
    }

    /// What a solver has to work on.
    pub fn form(&self) -> Form<'_> {
        match &self.0.body {
            Body::Series(series) => Form::Series(series),
            Body::Analytic(function) => Form::Analytic(function),
            Body::Quotient(lowered, radical) => {
                Form::Quotient(&lowered.numerator, &lowered.divisors, radical.as_ref())
            }
        }
    }

    /// Whether it is an exact polynomial that is small or written out, so that nothing is gained by keeping its form.
    pub fn is_plain(&self) -> bool {
        let Body::Quotient(lowered, None) = &self.0.body else { return false };
        let is_small = |graph: &Graph| {
            graph.degree_bound() <= SMALL_DEGREE
                && graph.expansion_cost().is_ok_and(|cost| cost.work < SLIGHT_WORK)
        };
        let is_written_out = lowered.divisors.is_empty() && lowered.numerator.is_flat();
        let has_small_divisors = || {
            lowered.divisors.degrees().all(|degree| degree <= SMALL_DEGREE)
                && lowered.divisors.each().is_ok_and(|each| each.iter().all(is_small))
        };
        self.is_exact() && (is_written_out || is_small(&lowered.numerator) && has_small_divisors())
    }

    /// About the bytes that it takes to convert its series, or to copy the factors out of its graphs by way of a table of their nodes.
    pub fn preparation_bytes(&self) -> u64 {
        match &self.0.body {
            Body::Series(series) => series.conversion_bytes(),
            Body::Analytic(function) => function.evaluation_bytes(),
            Body::Quotient(lowered, _) => 2 * lowered.bytes(),
        }
    }

    /// About the bytes that [expanding](Self::expand) it takes, or the limit that it would be past.
    pub fn expansion_bytes(&self) -> Result<u64, FormulaError> {
        self.with_graphs(Budget::default(), |lowered, budget| {
            let divisors = lowered.divisors.each()?;
            let graphs = std::iter::once(&lowered.numerator).chain(&divisors);
            graphs.map(|graph| Ok(graph.cost_within(budget)?.bytes)).sum()
        })
    }

    /// The coefficients of a polynomial that has the same roots. It is an error if they are past the limits on an
    /// expansion, if the equation has fractional powers, or if it has both poles and irrational constants.
    pub fn expand(&self) -> Result<Expansion<'static>, FormulaError> {
        self.expand_within(Budget::default())
    }

    /// The same within a budget.
    pub fn expand_within(&self, budget: Budget) -> Result<Expansion<'static>, FormulaError> {
        self.with_graphs(budget, |lowered, budget| {
            if lowered.divisors.is_empty() {
                return lowered.numerator.expand_within(budget);
            }
            if !self.is_exact() {
                return Err(FormulaError::new(
                    "a quotient with irrational constants cannot be brought to lowest terms",
                ));
            }
            let own = lowered.numerator.cost_within(budget)?;
            // Only some of the divisors are expanded, so their product may be past the limits.
            let budget = match lowered.divisors.product().cost_within(budget) {
                Ok(theirs) => afford(&[own, theirs], budget)?,
                Err(_) => budget.check(own.bytes).map(|()| budget)?,
            };
            let polynomial = lowered.without_poles(budget.stop);
            budget.poll()?;
            Ok(polynomial?.into())
        })
    }

    fn with_graphs<T>(
        &self,
        budget: Budget,
        work: impl FnOnce(&Lowered<'static>, Budget) -> Result<T, FormulaError>,
    ) -> Result<T, FormulaError> {
        let result = match &self.0.body {
            Body::Series(_) => {
                let lowered = lower(&self.0.formula, None, None, budget)?;
                work(&lowered, budget.beside(lowered.bytes()))
            }
            Body::Quotient(lowered, None) => work(lowered, budget.beside(lowered.bytes())),
            Body::Analytic(_) => Err(FormulaError::new(NO_POLYNOMIAL)),
            Body::Quotient(..) => {
                Err(FormulaError::new("a formula with fractional powers is no polynomial"))
            }
        };
        result.map_err(|error| error.at(self.0.formula.place()))
    }
}

impl Lowered<'_> {
    fn graphs(&self) -> impl Iterator<Item = &Graph<'_>> {
        [&self.numerator, self.divisors.product()].into_iter()
    }

    fn bytes(&self) -> u64 {
        self.graphs().map(Graph::bytes).sum()
    }

    /// The degree of a numerator that is not zero, and has no constant past the limit.
    fn degree(&self, budget: Budget) -> Result<usize, FormulaError> {
        // A pass over a graph may hold a value for each node, and the digits of each number twice.
        let bytes = self.bytes();
        let budget = budget.beside(bytes);
        budget.check(2 * bytes)?;
        for graph in self.graphs() {
            let sizes = graph.constants(&Sizes::default());
            if let Some(id) =
                sizes.iter().position(|size| size.as_ref().is_some_and(Size::is_too_long))
            {
                return Err(FormulaError::new(TOO_LONG).at(graph.nodes[id].place));
            }
        }
        let graph = &self.numerator;
        match graph.seems_zero() {
            true if self.divisors.is_empty() => Err(FormulaError::new(ZERO)),
            true => {
                Err(FormulaError::new("the equation is an identity, so every number is a root"))
            }
            false => graph.degree_within(budget),
        }
    }
}
