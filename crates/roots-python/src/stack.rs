//! Many polynomials of one basis and length, and the jobs on them.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use roots::{
    Cancel, Coefficients, Complex64, Curve, Error, PolynomialError, RowError, Shortfall, Slots,
    Solver, Weighted,
};

use crate::answers::{Columns, Limits, Wanted};
use crate::errors::{Failure, invalid, refused};
use crate::flat::descend;
use crate::problem::{Ends, Problem};
use crate::scalars::Floats;
use crate::threads;

/// A failure, and its row.
type Fault = (usize, Failure);

#[pyclass(frozen, module = "proved_roots._native")]
#[derive(Clone)]
pub struct Stack {
    rows: Arc<Rows>,
    /// A polynomial that has the basis of all.
    model: Problem,
    terms: usize,
    descending: bool,
}

/// Each goes from its constant term up.
enum Rows {
    Floats(Floats),
    Exact(Vec<Problem>),
}

impl Stack {
    fn with_rows<T>(&self, work: impl FnOnce(&[&dyn Coefficients]) -> T) -> T {
        fn erased<C: Coefficients, T>(
            rows: Vec<C>,
            work: impl FnOnce(&[&dyn Coefficients]) -> T,
        ) -> T {
            work(&rows.iter().map(|row| row as _).collect::<Vec<_>>())
        }
        let weights = self.model.weights();
        match &*self.rows {
            Rows::Exact(problems) => {
                erased(problems.iter().map(Problem::coefficients).collect(), work)
            }
            Rows::Floats(Floats::Real(values)) if weights == roots::Basis::Monomial => {
                erased(values.chunks(self.terms).collect(), work)
            }
            Rows::Floats(Floats::Real(values)) => erased(
                values.chunks(self.terms).map(|row| Weighted::new(row, weights)).collect(),
                work,
            ),
            Rows::Floats(Floats::Complex(values)) => erased(
                values.chunks(self.terms).map(|row| Weighted::new(row, weights)).collect(),
                work,
            ),
        }
    }

    fn len(&self) -> usize {
        match &*self.rows {
            Rows::Floats(floats) => floats.len() / self.terms,
            Rows::Exact(problems) => problems.len(),
        }
    }

    /// Runs a job on the rows. At the time limit it is cancelled, and gives what it has.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        Limits(threads, seconds): Limits,
        job: impl FnOnce(Solver, &[&dyn Coefficients]) -> T + Send + 'static,
    ) -> PyResult<T> {
        let stack = self.clone();
        let job =
            move |cancel: Cancel| stack.with_rows(|rows| job(stack.model.solver(cancel), rows));
        threads::run_until(py, threads, threads::time_limit(seconds)?, job)
    }

    /// The exception for a row. `name` gives the start of its message.
    fn raise(&self, name: &Bound<PyAny>, (row, failure): Fault) -> PyErr {
        let place = match name.call1((row,)) {
            Ok(place) => place.to_string(),
            Err(error) => return error,
        };
        let column = self.with_rows(|rows| {
            (0..rows[row].terms()).find(|&k| !rows[row].ball(k, 53).radius().is_finite())
        });
        match column.map(|k| if self.descending { self.terms - 1 - k } else { k }) {
            Some(column) => {
                invalid(format_args!("{place}coefficient {column} is not a finite number"))
            }
            None => failure.at(&place),
        }
    }
}

/// Only the time limit cancels a job that is still waited for.
fn as_waited_for(reason: Shortfall) -> Shortfall {
    if reason == Shortfall::Cancelled { Shortfall::TimeLimit } else { reason }
}

#[pymethods]
impl Stack {
    /// From a flat array of rows of so many terms.
    #[staticmethod]
    fn of_floats(
        values: &Bound<PyAny>,
        terms: usize,
        descending: bool,
        basis: &str,
        domain: Option<Ends>,
    ) -> PyResult<Self> {
        let floats = Floats::of(values)?.filter(|floats| terms > 0 && floats.len() % terms == 0);
        let mut floats = floats.ok_or_else(|| invalid("expected rows of floats"))?;
        match &mut floats {
            _ if !descending => {}
            Floats::Real(values) => values.chunks_mut(terms).for_each(<[_]>::reverse),
            Floats::Complex(values) => values.chunks_mut(terms).for_each(<[_]>::reverse),
        }
        let model = Problem::in_basis(roots::Polynomial::from(vec![1.0]), basis, domain, None)?;
        Ok(Self { rows: Arc::new(Rows::Floats(floats)), model, terms, descending })
    }

    /// From one or more problems in one basis.
    #[staticmethod]
    fn of_problems(problems: Vec<PyRef<Problem>>, descending: bool) -> PyResult<Self> {
        let solver = Solver::new().within_available_memory();
        let problems = problems.iter().map(|problem| problem.expanded(&solver));
        let problems = problems.collect::<Result<Vec<_>, _>>().map_err(refused)?;
        let model = problems.first().cloned().ok_or_else(|| invalid("expected a polynomial"))?;
        let terms =
            problems.iter().map(|problem| problem.coefficients().terms()).fold(1, usize::max);
        Ok(Self { rows: Arc::new(Rows::Exact(problems)), model, terms, descending })
    }

    /// The most roots that a row can have.
    fn slots(&self) -> usize {
        self.terms - 1
    }

    /// The roots of each row in one flat array, which NaN pads. With a `name` for the rows, a fault in one is an error.
    /// `intervals` has two floats for each row, or none.
    fn roots<'py>(
        &self,
        wanted: Wanted,
        intervals: PyReadonlyArray1<'py, f64>,
        threads: Option<i64>,
        name: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, width, descending) = (intervals.py(), self.slots(), self.descending);
        let intervals = intervals.as_slice()?.as_chunks().0.to_vec();
        let mut floats = match wanted.is_real() {
            true => Floats::Real(vec![0.0; self.len() * width]),
            false => Floats::Complex(vec![Complex64::ZERO; self.len() * width]),
        };
        let job = move |solver: Solver, rows: &[&dyn Coefficients]| {
            let (solver, rows) = (wanted.on(solver).relative_radii(true), rows.iter().copied());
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
        let (roots, faults) = self.run(py, Limits(threads, None), job)?.map_err(refused)?;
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
        wanted: Wanted,
        limits: Limits,
        name: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (py, width) = (name.py(), self.slots());
        let job = move |solver: Solver, rows: &[&dyn Coefficients]| {
            let (mut columns, mut counts, mut shortfalls) =
                (Columns::default(), [Vec::new(), Vec::new()], Vec::new());
            for (row, answer) in wanted.on(solver).solve_many(rows.iter().copied()).enumerate() {
                let solution = answer.map_err(|error| (row, Failure::Refused(error)))?;
                columns.push(&solution);
                columns.pad((row + 1) * width);
                counts[0].push(solution.degree() as i64);
                counts[1].push(solution.missing() as i64);
                shortfalls.extend(
                    solution.shortfall().map(|reason| (row, as_waited_for(reason).to_string())),
                );
            }
            Ok((columns, counts, shortfalls))
        };
        let (columns, [degrees, missing], shortfalls) =
            self.run(py, limits, job)?.map_err(|fault| self.raise(name, fault))?;
        let fields = columns.into_dict(py)?;
        fields.set_item("degree", degrees.into_pyarray(py))?;
        fields.set_item("missing", missing.into_pyarray(py))?;
        fields.set_item("shortfall", shortfalls)?;
        Ok(fields)
    }

    /// For each row in turn, its roots inside, on and outside a curve.
    fn count<'py>(
        &self,
        wanted: Wanted,
        by: &str,
        limits: Limits,
        name: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let curve: Curve = by.parse().map_err(refused)?;
        let job = move |solver: Solver, rows: &[&dyn Coefficients]| {
            let mut counts = Vec::with_capacity(3 * rows.len());
            for (row, answer) in
                wanted.on(solver).count_many(rows.iter().copied(), &curve).enumerate()
            {
                let count = answer.map_err(|error| (row, Failure::Refused(error)))?;
                if let Some(reason) = count.shortfall() {
                    return Err((row, Failure::Incomplete(as_waited_for(reason))));
                }
                counts.extend([count.inside(), count.on(), count.outside()].map(|n| n as i64));
            }
            Ok(counts)
        };
        let counts = self.run(name.py(), limits, job)?.map_err(|fault| self.raise(name, fault))?;
        Ok(counts.into_pyarray(name.py()))
    }
}
