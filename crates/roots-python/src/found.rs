//! A solution that is kept with its problem, so that more can be asked of it.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use roots::{Curve, Solution};

use crate::answers::{Limits, Wanted, fields_of, run};
use crate::errors::{Failure, invalid, refused};
use crate::problem::Problem;

#[pyclass(frozen, module = "proved_roots._native")]
#[derive(Clone)]
pub struct Found {
    pub problem: Problem,
    pub wanted: Wanted,
    pub solution: Arc<Solution>,
}

#[pymethods]
impl Found {
    /// −1, 0 or 1 for each disk.
    fn sides<'py>(
        &self,
        py: Python<'py>,
        by: &str,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let (curve, Self { wanted, solution, .. }): (Curve, _) =
            (by.parse().map_err(refused)?, self.clone());
        let sides = run(py, &self.problem, limits, move |solver, problem| {
            wanted.on(solver).sides_of(&solution, &curve, &|solver| problem.solve(solver))
        })?;
        Ok(PyArray1::from_iter(
            py,
            sides.map_err(Failure::Incomplete)?.into_iter().map(|side| side as i64),
        ))
    }

    /// The fields of the same solution to more digits.
    fn refine<'py>(
        &self,
        py: Python<'py>,
        digits: i64,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (wanted, solution) = (self.wanted.clone().with_digits(digits), self.solution.clone());
        fields_of(py, &self.problem, wanted, limits, move |solver, problem| {
            problem.refine(solver, &solution)
        })
    }

    fn conditions<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        if self.problem.is_series() {
            return Err(invalid(
                "condition numbers are for the coefficients of powers, and not for a series",
            ));
        }
        let solution = self.solution.clone();
        let conditions = run(py, &self.problem, Limits(None, None), move |_, problem| {
            solution.conditions(&problem.expanded()?.coefficients())
        })?;
        Ok(conditions.into_pyarray(py))
    }
}
