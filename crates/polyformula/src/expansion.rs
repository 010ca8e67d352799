//! The coefficients of a graph: exact ones, or a bit stream.

use std::ops::Range;
use std::sync::Arc;

use bigfloat_series::exact::Stop;
use bigfloat_series::{Ball, Coefficients, Complex, Double, Memory, Number, Polynomial, Wide};

use crate::footprint::TERM_BYTES;
use crate::graph::Graph;
use crate::lower::lower;
use crate::rings::exact::{Exact, Sparse};
use crate::rings::size::Sizes;
use crate::stream::Stream;
use crate::{Budget, Formula, FormulaError, Meter};

/// With less [work](ExpansionCost::work) than this, an expansion is over in a moment.
pub(crate) const SLIGHT_WORK: f64 = 1e8;

/// The coefficients of a formula, from the constant term up.
///
/// They are exact, unless the formula has an irrational constant. Then they are a bit stream.
#[derive(Clone, Debug)]
pub struct Expansion<'a>(Source<'a>);

#[derive(Clone, Debug)]
enum Source<'a> {
    Exact(Polynomial),
    Stream(Stream<'a>),
}

/// What expanding a graph is expected to take.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ExpansionCost {
    /// The bits that pass through sums and products.
    pub work: f64,
    /// The terms of the result.
    pub terms: f64,
    /// The bits of one coefficient.
    pub bits: f64,
    /// The memory at the peak.
    pub bytes: u64,
}

/// Refuses expansions that would not fit together. Returns their budget, which does not stop slight work.
pub(crate) fn afford<'b>(
    costs: &[ExpansionCost],
    budget: Budget<'b>,
) -> Result<Budget<'b>, FormulaError> {
    budget.check(costs.iter().map(|cost| cost.bytes).sum())?;
    let work: f64 = costs.iter().map(|cost| cost.work).sum();
    Ok(if work < SLIGHT_WORK { budget.unstoppable() } else { budget })
}

impl<'a> Graph<'a> {
    /// What an expansion would cost, or the limit that it would be past.
    pub fn expansion_cost(&self) -> Result<ExpansionCost, FormulaError> {
        self.cost_within(Budget::default())
    }

    pub(crate) fn cost_within(&self, budget: Budget) -> Result<ExpansionCost, FormulaError> {
        let ring = Sizes { is_naive: !self.is_exact(), ..Sizes::default() };
        let past = |id: usize| FormulaError::new(ring.fault.get()).at(self.nodes[id].place);
        let size = self.evaluate_within(&ring, budget)?.map_err(past)?;
        Ok(ExpansionCost {
            work: ring.work.get(),
            terms: size.terms,
            bits: size.bits(),
            bytes: size.bytes() + ring.held.get() as u64 + Sparse::SLOT * self.nodes.len() as u64,
        })
    }

    pub(crate) fn expand_exactly(&self, stop: &dyn Fn() -> bool) -> Result<Sparse, FormulaError> {
        self.expansion_cost()?;
        self.evaluate(&Exact(stop)).map_err(|_| FormulaError::stopped())
    }

    /// Its coefficients. It gives up when `stop` returns true.
    pub fn expand(&self, stop: Stop) -> Result<Expansion<'a>, FormulaError> {
        self.expand_within(Budget::new(Memory::default(), stop))
    }

    /// The same within a budget.
    pub fn expand_within(&self, budget: Budget) -> Result<Expansion<'a>, FormulaError> {
        if self.is_exact() {
            return Ok(self.polynomial_within(budget)?.into());
        }
        let budget = afford(&[self.cost_within(budget)?], budget.beside(self.bytes()))?;
        let zeros = self.zeros_within(budget).unwrap_or_else(|least| least);
        Expansion::stream(self.clone(), zeros..self.degree_within(budget)? + 1, budget)
    }

    /// The expansion of an exact graph.
    pub(crate) fn polynomial_within(&self, budget: Budget) -> Result<Polynomial, FormulaError> {
        let budget = afford(&[self.cost_within(budget)?], budget)?;
        let terms = self.evaluate(&Exact(budget.stop)).map_err(|_| FormulaError::stopped())?;
        Ok(terms.into_polynomial())
    }

    /// The graph of the terms of a source that have these powers.
    pub fn of_terms(source: &'a dyn Coefficients, powers: &[usize]) -> Result<Self, FormulaError> {
        let formula = Formula::of_terms(source, powers.iter().copied());
        Ok(lower(&formula, None, Some(source), Budget::default())?.numerator)
    }

    /// The graph of an exact polynomial.
    pub fn of_polynomial(polynomial: &Polynomial) -> Result<Self, FormulaError> {
        let formula = Formula::of_terms(polynomial, polynomial.support());
        Ok(lower(&formula, None, None, Budget::default())?.numerator)
    }
}

impl Formula {
    pub(crate) fn of_terms(source: &dyn Coefficients, powers: impl Iterator<Item = usize>) -> Self {
        let x = Self::variable();
        powers.map(|k| Self::coefficient(source, k) * x.pow(k as i64)).sum()
    }

    /// A coefficient of a source: its exact value, or else a reference to it.
    pub(crate) fn coefficient(source: &dyn Coefficients, k: usize) -> Self {
        match source.exact(k) {
            Some(value) => value.into(),
            None if source.ball(k, 64).is_zero() => 0.into(),
            None => Self::new(crate::formula::Kind::Given(k), Vec::new()),
        }
    }
}

impl<'a> Expansion<'a> {
    fn stream(
        graph: Graph<'a>,
        powers: Range<usize>,
        budget: Budget,
    ) -> Result<Self, FormulaError> {
        let stream = Stream::new(graph, powers, budget.stop).ok_or_else(FormulaError::stopped)?;
        Ok(Self(Source::Stream(stream)))
    }

    /// The same coefficients. Those of a bit stream gain no more precision once `stop` returns true.
    #[must_use]
    pub fn stopped_by(self, stop: impl Fn() -> bool + Send + Sync + 'a) -> Self {
        match self.0 {
            Source::Stream(stream) => Self(Source::Stream(stream.stopped_by(Arc::new(stop)))),
            exact => Self(exact),
        }
    }

    /// The list of these constants. Zeros at its end are kept.
    pub fn of_constants(constants: &[Formula]) -> Result<Self, FormulaError> {
        Self::of_constants_within(constants, Budget::default())
    }

    /// The same within a budget.
    pub fn of_constants_within(
        constants: &[Formula],
        budget: Budget,
    ) -> Result<Self, FormulaError> {
        if let Some(entry) = constants.iter().find(|entry| !entry.is_constant()) {
            return Err(
                FormulaError::new("an entry of a list must be a constant").at(entry.place())
            );
        }
        let mut meter = Meter::new(budget);
        meter.take(TERM_BYTES * constants.len() as u64)?;
        let x = Formula::variable();
        let sum = constants.iter().zip(0..).map(|(a, k)| a * x.pow(k)).sum();
        let graph = lower(&sum, None, None, meter.left())?.numerator;
        let budget = meter.left().beside(graph.bytes());
        budget.check(graph.bytes())?;
        if !graph.is_exact() {
            let budget = afford(&[graph.cost_within(budget)?], budget)?;
            return Self::stream(graph, 0..constants.len(), budget);
        }
        let mut values = graph.polynomial_within(budget)?.into_values();
        values.resize(constants.len(), Complex::new(Number::ZERO, Number::ZERO));
        Ok(Polynomial::from(values).into())
    }

    /// The polynomial, if its coefficients are exact.
    pub fn as_exact(&self) -> Option<&Polynomial> {
        if let Source::Exact(polynomial) = &self.0 { Some(polynomial) } else { None }
    }

    /// The same, without a copy.
    pub fn into_exact(self) -> Option<Polynomial> {
        if let Source::Exact(polynomial) = self.0 { Some(polynomial) } else { None }
    }

    fn source(&self) -> &dyn Coefficients {
        match &self.0 {
            Source::Exact(polynomial) => polynomial,
            Source::Stream(stream) => stream,
        }
    }
}

impl From<Polynomial> for Expansion<'_> {
    fn from(polynomial: Polynomial) -> Self {
        Self(Source::Exact(polynomial))
    }
}

impl Coefficients for Expansion<'_> {
    fn terms(&self) -> usize {
        self.source().terms()
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.source().ball(k, bits)
    }

    fn is_real(&self) -> bool {
        self.source().is_real()
    }

    fn exact(&self, k: usize) -> Option<Complex<Number>> {
        self.source().exact(k)
    }

    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        self.source().balls(range, bits)
    }

    fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
        self.source().rounded(start, out)
    }

    fn sparse_powers(&self) -> Option<Vec<usize>> {
        self.source().sparse_powers()
    }

    #[inline]
    fn doubles(&self, re: &mut [Double], im: &mut [Double]) -> bool {
        self.source().doubles(re, im)
    }

    #[inline]
    fn float_bits(&self) -> Option<u32> {
        self.source().float_bits()
    }

    fn floats(&self) -> Option<&[f64]> {
        self.source().floats()
    }
}
