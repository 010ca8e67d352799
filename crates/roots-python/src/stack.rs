//! Many polynomials of one basis and length, and the jobs on them.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use roots::{
    Cancel, Coefficients, Complex64, Curve, Error, Given, PolynomialError, Refusal, RowError,
    Shortfall, Slots, Solver, Weighted,
};

use crate::columns::Columns;
use crate::errors::{Failure, invalid, refused};
use crate::flat::descend;
use crate::found::Described;
use crate::options::Options;
use crate::problem::Problem;
use crate::scalars::Floats;
use crate::threads;

/// So many small rows that are not floats are still a small job.
const FEW: usize = 12;

/// A failure, and its row.
type Fault = (usize, Failure);

#[pyclass(frozen, module = "proved_roots._native")]
#[derive(Clone)]
pub struct Stack {
    rows: Arc<Rows>,
    terms: usize,
    descending: bool,
}

/// Each goes from its constant term up.
enum Rows {
    Floats(Floats),
    Exact(Vec<Given>),
}

impl Stack {
    fn with_rows<T>(
        &self,
        options: &roots::Options,
        work: impl FnOnce(&[&dyn Coefficients]) -> T,
    ) -> Result<T, Refusal> {
        fn erased<C: Coefficients, T>(
            rows: impl Iterator<Item = C>,
            work: impl FnOnce(&[&dyn Coefficients]) -> T,
        ) -> T {
            let rows: Vec<_> = rows.collect();
            work(&rows.iter().map(|row| row as _).collect::<Vec<_>>())
        }
        let weights = options.weights();
        Ok(match &*self.rows {
            Rows::Exact(rows) => {
                let lists = rows.iter().map(|given| given.coefficients(options));
                let lists = lists.collect::<Result<Vec<_>, _>>()?;
                erased(lists.iter().map(|list| Weighted::new(&**list, weights)), work)
            }
            Rows::Floats(Floats::Real(values)) if weights == roots::Basis::Monomial => {
                erased(values.chunks(self.terms), work)
            }
            Rows::Floats(Floats::Real(values)) => {
                erased(values.chunks(self.terms).map(|row| Weighted::new(row, weights)), work)
            }
            Rows::Floats(Floats::Complex(values)) => {
                erased(values.chunks(self.terms).map(|row| Weighted::new(row, weights)), work)
            }
        })
    }

    fn len(&self) -> usize {
        match &*self.rows {
            Rows::Floats(floats) => floats.len() / self.terms,
            Rows::Exact(rows) => rows.len(),
        }
    }

    fn row(&self, row: usize, options: &roots::Options) -> Result<Given, Refusal> {
        let own = row * self.terms..(row + 1) * self.terms;
        match &*self.rows {
            Rows::Floats(Floats::Real(values)) => Given::new(values[own].to_vec(), options),
            Rows::Floats(Floats::Complex(values)) => Given::new(values[own].to_vec(), options),
            Rows::Exact(rows) => Ok(rows[row].clone()),
        }
    }

    /// Runs a job on the rows. At the time limit it is cancelled, and gives what it has.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        options: &Options,
        job: impl FnOnce(Solver, &roots::Options, &[&dyn Coefficients]) -> T + Send + 'static,
    ) -> PyResult<T> {
        let stack = self.clone();
        let job = move |options: roots::Options| {
            let solver = options.solver()?;
            stack.with_rows(&options, |rows| job(solver, &options, rows))
        };
        threads::run_sized(py, options, self.is_small(&options.named), job)?.map_err(refused)
    }

    fn is_small(&self, options: &roots::Options) -> bool {
        let Ok(solver) = options.solver() else { return false };
        match &*self.rows {
            Rows::Floats(Floats::Real(values)) => solver.are_small(values.chunks(self.terms)),
            Rows::Floats(Floats::Complex(values)) => solver.are_small(values.chunks(self.terms)),
            Rows::Exact(rows) => rows.len() <= FEW && rows.iter().all(|row| row.is_small(options)),
        }
    }

    /// The exception for a row. `name` gives the start of its message.
    fn raise(&self, name: &Bound<PyAny>, (row, failure): Fault) -> PyErr {
        let is_finite = |k: usize| match &*self.rows {
            Rows::Floats(Floats::Real(values)) => values[row * self.terms + k].is_finite(),
            Rows::Floats(Floats::Complex(values)) => values[row * self.terms + k].is_finite(),
            Rows::Exact(_) => true,
        };
        let failure = match (0..self.terms).find(|&k| !is_finite(k)) {
            Some(k) if self.descending => Failure::NotFinite(self.terms - 1 - k),
            Some(k) => Failure::NotFinite(k),
            None => failure,
        };
        failure.in_row(name, row)
    }
}

/// Whether the time is up. Small rows are solved without a look at the limits, so this is asked between them.
fn is_over(options: &roots::Options) -> bool {
    options.cancel.as_ref().is_some_and(Cancel::is_cancelled)
}

#[pymethods]
impl Stack {
    /// From a flat array of rows of so many terms.
    #[staticmethod]
    fn of_floats(values: &Bound<PyAny>, terms: usize, descending: bool) -> PyResult<Self> {
        let floats = Floats::of(values)?.filter(|floats| terms > 0 && floats.len() % terms == 0);
        let mut floats = floats.ok_or_else(|| invalid("expected rows of floats"))?;
        match &mut floats {
            _ if !descending => {}
            Floats::Real(values) => values.chunks_mut(terms).for_each(<[_]>::reverse),
            Floats::Complex(values) => values.chunks_mut(terms).for_each(<[_]>::reverse),
        }
        Ok(Self { rows: Arc::new(Rows::Floats(floats)), terms, descending })
    }

    /// From problems in one basis.
    #[staticmethod]
    fn of_problems(problems: Vec<PyRef<Problem>>, descending: bool) -> Self {
        let rows: Vec<_> = problems.iter().map(|problem| problem.0.clone()).collect();
        let terms = 1 + rows.iter().map(Given::degree).fold(0, usize::max);
        Self { rows: Arc::new(Rows::Exact(rows)), terms, descending }
    }

    /// The stack of one of its rows.
    fn only(&self, row: usize, options: &Options) -> PyResult<Self> {
        let rows = Rows::Exact(vec![self.row(row, &options.named).map_err(refused)?]);
        Ok(Self { rows: Arc::new(rows), ..*self })
    }

    /// The most roots that a row can have.
    fn slots(&self) -> usize {
        self.terms - 1
    }

    /// The roots of each row in one flat array, which NaN pads. With a `name` for the rows, a fault in one is an error.
    /// `intervals` has two floats for each row, or none.
    fn roots<'py>(
        &self,
        options: &Options,
        intervals: PyReadonlyArray1<'py, f64>,
        name: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = intervals.py();
        let width = self.slots();
        let descending = self.descending;
        let intervals = intervals.as_slice()?.as_chunks().0.to_vec();
        let mut floats = match options.named.real == Some(true) {
            true => Floats::Real(vec![0.0; self.len() * width]),
            false => Floats::Complex(vec![Complex64::ZERO; self.len() * width]),
        };
        let job = move |solver: Solver, _: &roots::Options, rows: &[&dyn Coefficients]| {
            let solver = solver.relative_radii(true).single_use(true);
            let rows = rows.iter().copied();
            let faults = match &mut floats {
                Floats::Real(roots) => {
                    solver.solve_real_into(rows, &intervals, Slots::new(roots, width))
                }
                Floats::Complex(roots) => solver.solve_into(rows, Slots::new(roots, width)),
            };
            if descending && let Floats::Complex(roots) = &mut floats {
                for row in roots.chunks_mut(width.max(1)) {
                    let count = row.partition_point(|z| !z.is_nan());
                    descend(&mut row[..count]);
                }
            }
            faults.map(|faults| (floats, faults))
        };
        let (roots, faults) = self.run(py, options, job)?.map_err(refused)?;
        // A zero polynomial has no roots, as in numpy.
        let is_zero = |fault: &RowError| {
            *fault == RowError::Refused(Error::Polynomial(PolynomialError::Zero))
        };
        if let Some((name, (row, fault))) =
            name.zip(faults.into_iter().find(|(_, fault)| !is_zero(fault)))
        {
            return Err(self.raise(name, (row, fault.into())));
        }
        Ok(match roots {
            Floats::Real(roots) => roots.into_pyarray(py).into_any(),
            Floats::Complex(roots) => roots.into_pyarray(py).into_any(),
        })
    }

    /// The fields of each row's `Solution` in flat arrays, with a slot for each possible disk. Those that few rows have come as
    /// lists of a row and its value.
    fn solve<'py>(
        &self,
        options: &Options,
        name: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let width = self.slots();
        let job = move |solver: Solver, options: &roots::Options, rows: &[&dyn Coefficients]| {
            let mut columns = Columns::new(width);
            let mut answers = solver.solve_many(rows.iter().copied());
            for row in 0..rows.len() {
                if is_over(options) {
                    columns.close(width, width, Some(Shortfall::TimeLimit));
                } else if let Some(answer) = answers.next() {
                    columns.push(&answer.map_err(|error| (row, Failure::refused(error)))?);
                }
            }
            Ok(columns)
        };
        let columns = self.run(name.py(), options, job)?;
        columns.map_err(|fault| self.raise(name, fault))?.into_dict(name.py())
    }

    /// The same with what further questions need, and with so many slots for each row.
    fn found<'py>(
        &self,
        py: Python<'py>,
        options: &Options,
        width: usize,
    ) -> PyResult<Bound<'py, PyDict>> {
        let stack = self.clone();
        let job = move |solver: Solver, options: &roots::Options, rows: &[&dyn Coefficients]| {
            let mut kept = Vec::new();
            for (row, answer) in solver.solve_many(rows.iter().copied()).enumerate() {
                if is_over(options) {
                    return Err(Failure::Incomplete(Shortfall::TimeLimit));
                }
                let given = stack.row(row, options).map_err(Failure::Refused)?;
                kept.push((given, answer.map_err(Failure::refused)?));
            }
            Ok(Described::new(kept, width))
        };
        self.run(py, options, job)??.into_dict(py)
    }

    /// For each row in turn, its roots inside, on and outside a curve, and the marginal ones.
    fn count<'py>(
        &self,
        options: &Options,
        by: &str,
        name: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let curve: Curve = by.parse().map_err(refused)?;
        let job = move |solver: Solver, options: &roots::Options, rows: &[&dyn Coefficients]| {
            let mut counts = Vec::with_capacity(4 * rows.len());
            for (row, answer) in solver.count_many(rows.iter().copied(), &curve).enumerate() {
                let count = answer.map_err(|error| (row, Failure::refused(error)))?;
                let shortfall =
                    if is_over(options) { Some(Shortfall::TimeLimit) } else { count.shortfall() };
                if let Some(reason) = shortfall {
                    return Err((row, Failure::Incomplete(reason)));
                }
                counts.extend(
                    [count.inside(), count.on(), count.outside(), count.marginal()]
                        .map(|n| n as i64),
                );
            }
            Ok(counts)
        };
        let counts = self.run(name.py(), options, job)?.map_err(|fault| self.raise(name, fault))?;
        Ok(counts.into_pyarray(name.py()))
    }
}
