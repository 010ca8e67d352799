//! A polynomial that is kept as it is written: a formula, a series with a recurrence, or a few terms.

use std::sync::{Arc, OnceLock};

use bigfloat_series::exact::ExactError;
use bigfloat_series::{Ball, Coefficients, RBig};
use fastevals::Table;
use polyformula::{Expansion, Graph};

use super::dense::Dense;
use super::function::{Compiled, Deflated};
use super::guess::Rational;
use super::strided::strided;
use super::traits::{Form, Input, Shared, Source};
use super::values::Values;
use super::zeros::with_zeros;
use crate::costs::{FLAT_TERMS, SMALL_DEGREE};
use crate::error::Error;
use crate::settings::Job;

/// It is without its roots at zero.
struct Written<'a> {
    compiled: Arc<Compiled<'a>>,
    function: Deflated<'a>,
    expansion: OnceLock<Result<Terms<'a>, Error>>,
    dense: OnceLock<Dense<'a>>,
    job: Job<'a>,
}

/// Coefficients, and their powers if those are few.
struct Terms<'a>(Source<'a>, Option<Vec<usize>>);

/// The powers of a source, if it has few, and each of their coefficients is clear of zero.
pub(crate) fn few_powers(source: &dyn Coefficients) -> Option<Vec<usize>> {
    let degree = source.terms().saturating_sub(1);
    if degree <= SMALL_DEGREE || degree > polyformula::MAX_DEGREE {
        return None;
    }
    let is_clear = |&power: &usize| source.ball(power, 64).is_clear_of_zero();
    let powers = source.sparse_powers().filter(|powers| powers.len().pow(2) < degree)?;
    (!powers.is_empty() && powers.iter().all(is_clear)).then_some(powers)
}

/// The input of the coefficients of powers.
pub(crate) fn of_powers<'a>(
    source: &'a dyn Coefficients,
    job: Job<'a>,
) -> Result<Shared<'a>, Error> {
    match few_powers(source) {
        Some(powers) => {
            Ok(of_terms(Graph::of_terms(source, &powers)?, Arc::new(source), powers, job))
        }
        None => Dense::whole(Arc::new(source), job),
    }
}

/// The input of a graph. The terms of one that is written out in powers are only collected.
pub(crate) fn of_graph<'a>(graph: &Graph<'a>, job: Job<'a>) -> Result<Shared<'a>, Error> {
    let is_written_out = graph.is_flat() && graph.operations() < FLAT_TERMS;
    if (is_written_out || graph.degree_bound() <= 2)
        && !job.control.skips("expansion")
        && let Ok(expansion) = expanded(graph, job)
    {
        return match few_powers(&expansion) {
            Some(powers) => Ok(of_terms(graph.clone(), Arc::new(expansion), powers, job)),
            None => Dense::whole(Arc::new(expansion), job),
        };
    }
    job.settings.check_memory(graph.evaluation_bytes())?;
    // An incomplete answer needs the degree too.
    let degree = job.budgeted(|budget| graph.degree_within(budget.unstoppable()))?;
    let zeros = job.budgeted(|budget| Ok(graph.zeros_within(budget)))?;
    let mut written = Written::new(graph.clone(), degree, zeros.unwrap_or_else(|least| least), job);
    written.function.is_clear_at_zero = zeros.is_ok();
    Ok(with_zeros(written.function.zeros, Arc::new(written)))
}

fn expanded<'a>(graph: &Graph<'a>, job: Job<'a>) -> Result<Expansion<'a>, Error> {
    let expansion = job.budgeted(|budget| graph.expand_within(budget))?;
    Ok(expansion.stopped_by(move || job.control.stopped()))
}

fn of_terms<'a>(
    graph: Graph<'a>,
    source: Source<'a>,
    powers: Vec<usize>,
    job: Job<'a>,
) -> Shared<'a> {
    let zeros = powers[0];
    let degree = powers[powers.len() - 1];
    let mut written = Written::new(graph, degree, zeros, job);
    written.function.is_real = source.is_real();
    written.expansion = Ok(Terms(source, Some(powers))).into();
    with_zeros(zeros, Arc::new(written))
}

impl<'a> Written<'a> {
    fn new(graph: Graph<'a>, degree: usize, zeros: usize, job: Job<'a>) -> Self {
        let is_real = graph.is_real();
        let has_parity = graph.has_parity();
        let compiled = Arc::new(Compiled::new(graph));
        let mut function = Deflated::new(compiled.clone(), degree, zeros.min(degree), is_real);
        function.is_even = has_parity && function.degree.is_multiple_of(2);
        Self { compiled, function, expansion: OnceLock::new(), dense: OnceLock::new(), job }
    }

    fn expand(&self) -> Result<Terms<'a>, Error> {
        let graph = self.compiled.graph();
        if self.job.control.skips("expansion") {
            return Err(ExactError::Inexact.into());
        }
        let expansion = expanded(graph, self.job)?;
        let powers = few_powers(&expansion).filter(|powers| {
            let [first, last] = [powers[0], powers[powers.len() - 1]];
            first == self.function.zeros && last - first == self.function.degree
        });
        Ok(Terms(Arc::new(expansion), powers))
    }
}

impl<'a> Input<'a> for Written<'a> {
    fn form(&self) -> Form<'_, 'a> {
        Form::Plain(self.dense.get().map_or(&self.function as &dyn Values, |dense| dense.rounded()))
    }

    fn is_exact(&self) -> bool {
        self.compiled.graph().is_exact()
    }

    fn table(&self) -> Option<(&Table<'_>, &dyn Coefficients)> {
        self.dense.get()?.table()
    }

    fn tabulate(&self) -> Result<bool, Error> {
        if self.dense.get().is_none() {
            let dense = Dense::new(self.coefficients()?, self.job)?;
            let table = dense.rounded();
            if table.degree() == self.function.degree && table.is_real() == self.function.is_real {
                self.dense.get_or_init(|| dense);
            }
        }
        Ok(self.dense.get().is_some())
    }

    fn function(&self) -> Option<&Deflated<'a>> {
        Some(&self.function)
    }

    fn graph(&self) -> Option<&Graph<'_>> {
        Some(self.compiled.graph())
    }

    fn few_terms(&self) -> Option<(&dyn Coefficients, &[usize])> {
        let Terms(source, powers) = self.expansion.get()?.as_ref().ok()?;
        Some((&**source, powers.as_ref()?))
    }

    fn coefficients(&self) -> Result<Source<'a>, Error> {
        let Terms(source, _) =
            self.expansion.get_or_init(|| self.expand()).as_ref().map_err(Error::clone)?;
        Ok(strided(source.clone(), self.function.zeros, self.function.degree, 1))
    }

    fn order_at(&self, point: &Rational) -> Option<usize> {
        if point.iter().all(RBig::is_zero) {
            return self.function.is_clear_at_zero.then_some(0);
        }
        self.compiled.graph().multiplicity_at(point)
    }

    fn value(&self, z: &Ball, bits: usize) -> Ball {
        self.function.function.value(z, bits)
    }
}
