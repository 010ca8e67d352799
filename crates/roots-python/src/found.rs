//! Solutions that are kept with their polynomials, so that more can be asked of them.

use std::sync::Arc;

use bigfloat_series::text::meaningful;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use roots::share;
use roots::{Curve, Given, Refusal, Solution, Values};

use crate::columns::Columns;
use crate::errors::{Failure, refused};
use crate::options::Options;
use crate::{threads, values};

/// One polynomial, or the rows of a stack.
#[pyclass(frozen, module = "proved_roots._native")]
#[derive(Clone)]
pub struct Found {
    rows: Arc<[(Given, Solution)]>,
    /// The slots that each row has in an array, or 0 for no more than its disks.
    width: usize,
}

/// The same with its fields, which are made off the interpreter's thread.
pub struct Described(Found, Columns);

/// −1, 0 or 1 for each disk, and NaN for one that has no one side.
fn side_numbers(solution: &Solution) -> impl Iterator<Item = f64> {
    solution.sides().iter().map(|side| side.map_or(f64::NAN, |side| f64::from(side as i8)))
}

impl Described {
    pub fn new(rows: Vec<(Given, Solution)>, width: usize) -> Self {
        let mut columns = Columns::new(width);
        for (_, solution) in &rows {
            columns.push(solution);
        }
        Self(Found { rows: rows.into(), width }, columns)
    }

    pub fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let fields = self.1.into_dict(py)?;
        if self.0.rows.iter().any(|(_, solution)| solution.is_degree_bound()) {
            fields.set_item("_is_degree_bound", true)?;
        }
        if self.0.rows.iter().any(|(_, solution)| !solution.has_degree()) {
            fields.set_item("degree", py.None())?;
        }
        fields.set_item("found", self.0)?;
        Ok(fields)
    }
}

impl Found {
    fn each<T: Send>(
        &self,
        question: impl Fn(&Given, &Solution) -> Result<T, Refusal> + Sync,
    ) -> Result<Vec<T>, Refusal> {
        share::map(&*self.rows, |(given, solution)| question(given, solution)).into_iter().collect()
    }

    fn values(
        &self,
        py: Python<'_>,
        text: String,
        options: &Options,
        name: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Vec<Values>> {
        let found = self.clone();
        let job = move |options: roots::Options| {
            found.each(|given, solution| given.evaluate(solution, &text, &options))
        };
        let rows = threads::run(py, options, job)?.map_err(refused)?;
        match name
            .zip(rows.iter().enumerate().find_map(|(row, values)| Some((row, values.shortfall()?))))
        {
            Some((name, (row, reason))) => Err(Failure::ValueShort(reason).in_row(name, row)),
            None => Ok(rows),
        }
    }

    fn is_small(&self, options: &Options) -> bool {
        matches!(&self.rows[..], [(given, _)] if given.is_small(&options.named))
    }
}

#[pymethods]
impl Found {
    /// −1, 0 or 1 for each disk, and NaN for one that has no one side. With a `name` for the rows, that is an error.
    fn sides<'py>(
        &self,
        py: Python<'py>,
        by: &str,
        options: &Options,
        name: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let curve: Curve = by.parse().map_err(refused)?;
        let found = self.clone();
        let job = move |options: roots::Options| {
            found.each(|given, solution| given.place(solution, &curve, &options))
        };
        let placed =
            threads::run_sized(py, options, self.is_small(options), job)?.map_err(refused)?;
        let mut sides = Vec::new();
        for (row, placed) in placed.iter().enumerate() {
            if let Some((name, reason)) = name.zip(placed.shortfall())
                && placed.sides().contains(&None)
            {
                return Err(Failure::Incomplete(reason).in_row(name, row));
            }
            sides.extend(side_numbers(placed));
            sides.resize(sides.len().max((row + 1) * self.width), f64::NAN);
        }
        Ok(sides.into_pyarray(py))
    }

    /// The fields of the same solutions, to the digits of these options.
    fn refine<'py>(&self, py: Python<'py>, options: &Options) -> PyResult<Bound<'py, PyDict>> {
        let found = self.clone();
        let job = move |options: roots::Options| {
            let rows = found
                .each(|given, solution| Ok((given.clone(), given.refine(solution, &options)?)));
            rows.map(|rows| Described::new(rows, found.width))
        };
        threads::run_sized(py, options, self.is_small(options), job)?
            .map_err(refused)?
            .into_dict(py)
    }

    /// The real part, the imaginary part and the radius of a formula's value at each disk. With a `name` for the rows, a value that
    /// falls short is an error.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        text: String,
        options: &Options,
        name: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let mut numbers = Vec::new();
        for (row, values) in self.values(py, text, options, name)?.iter().enumerate() {
            for ball in values.balls() {
                let (centre, radius) = values::rounded(ball)?;
                numbers.extend([centre.re, centre.im, radius]);
            }
            numbers.resize(numbers.len().max(3 * (row + 1) * self.width), f64::NAN);
        }
        Ok(numbers.into_pyarray(py))
    }

    /// The same in decimal, with all their digits.
    fn evaluate_exactly(
        &self,
        py: Python<'_>,
        text: String,
        options: &Options,
        name: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Vec<[String; 3]>> {
        Ok(self
            .values(py, text, options, name)?
            .iter()
            .flat_map(Values::balls)
            .map(meaningful)
            .collect())
    }

    /// For a quotient, the fields of its poles if these are its zeros, and the other way round. With a curve, they have `sides`.
    fn counterpart<'py>(
        &self,
        py: Python<'py>,
        by: Option<&str>,
        options: &Options,
    ) -> PyResult<Option<Bound<'py, PyDict>>> {
        let curve = by.map(str::parse).transpose().map_err(refused)?;
        let found = self.clone();
        let job = move |mut options: roots::Options| {
            options.sides = curve;
            found.rows.first()?.0.solve_counterpart(&options)
        };
        let Some(solution) = threads::run(py, options, job)? else { return Ok(None) };
        let mut columns = Columns::new(0);
        columns.push(&solution);
        let fields = columns.into_dict(py)?;
        fields.set_item("sides", by.map(|_| side_numbers(&solution).collect::<Vec<_>>()))?;
        Ok(Some(fields))
    }

    /// The marginal roots of each row. It is an error if a root of floats is missing, since that may be one.
    fn marginal<'py>(
        &self,
        py: Python<'py>,
        by: &str,
        options: &Options,
        name: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let curve: Curve = by.parse().map_err(refused)?;
        let found = self.clone();
        let job = move |mut options: roots::Options| {
            options.sides = Some(curve);
            found.each(|given, _| {
                given.solve(&options).map(|solution| (solution.marginal(), solution.shortfall()))
            })
        };
        let rows =
            threads::run_sized(py, options, self.is_small(options), job)?.map_err(refused)?;
        let count = |(row, found): (usize, (Option<usize>, _))| match found {
            (Some(_), Some(reason)) => Err(Failure::Incomplete(reason).in_row(name, row)),
            (count, _) => Ok(count.unwrap_or(0) as i64),
        };
        Ok(rows.into_iter().enumerate().map(count).collect::<PyResult<Vec<_>>>()?.into_pyarray(py))
    }

    /// The condition number of each disk, and NaN in the other slots.
    fn conditions<'py>(
        &self,
        py: Python<'py>,
        options: &Options,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let found = self.clone();
        let job = move |options: roots::Options| {
            found.each(|given, solution| {
                let mut conditions = given.conditions(solution, &options)?;
                conditions.resize(conditions.len().max(found.width), f64::NAN);
                Ok(conditions)
            })
        };
        let rows =
            threads::run_sized(py, options, self.is_small(options), job)?.map_err(refused)?;
        Ok(rows.concat().into_pyarray(py))
    }
}
