//! The jobs on one polynomial.

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use roots::{Curve, Refusal, Solver, Status};

use crate::errors::{Failure, reason, refused};
use crate::found::Described;
use crate::options::Options;
use crate::problem::Problem;
use crate::{scalars, threads};

/// The fields of a `Solution`, and how many roots just miss the circle that was searched.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    problem: &Problem,
    options: &Options,
) -> PyResult<(Bound<'py, PyDict>, usize)> {
    let given = problem.0.clone();
    let is_small = given.is_small(&options.named);
    let job = move |options| {
        let solution = given.solve(&options)?;
        let near_misses = given.near_misses(&solution, &options)?;
        Ok::<_, Refusal>((Described::new(vec![(given, solution)], 0), near_misses))
    };
    let (described, near_misses) =
        threads::run_sized(py, options, is_small, job)?.map_err(refused)?;
    Ok((described.into_dict(py)?, near_misses))
}

/// Refuses text that names no curve.
#[pyfunction]
pub fn check_curve(by: &str) -> PyResult<()> {
    by.parse::<Curve>().map(drop).map_err(refused)
}

/// The roots inside, on and outside a curve, the marginal ones, and whether the leading coefficient may vanish.
#[pyfunction]
pub fn count(
    py: Python<'_>,
    problem: &Problem,
    by: &str,
    options: &Options,
) -> PyResult<([usize; 4], bool)> {
    let curve: Curve = by.parse().map_err(refused)?;
    let given = problem.0.clone();
    let is_small = given.is_small(&options.named);
    let job = move |options| given.count(&curve, &options);
    let count = threads::run_sized(py, options, is_small, job)?.map_err(refused)?;
    count.shortfall().map_or(Ok(()), |reason| Err(Failure::Incomplete(reason)))?;
    Ok(([count.inside(), count.on(), count.outside(), count.marginal()], count.may_drop_degree()))
}

/// The fields of a `Certification`.
#[pyfunction]
pub fn certify<'py>(
    problem: &Problem,
    approximations: &Bound<'py, PyAny>,
    tolerance: f64,
    options: &Options,
) -> PyResult<Bound<'py, PyDict>> {
    let py = approximations.py();
    let points = scalars::numbers(approximations, "approximation")?;
    let given = problem.0.clone();
    let is_small = given.is_small(&options.named) && Solver::new().are_small([&points]);
    let job = move |options| given.certify(&points.into_values(), tolerance, &options);
    let found = threads::run_sized(py, options, is_small, job)?.map_err(refused)?;
    let statuses = || found.verdicts().iter().map(|verdict| verdict.status());
    let twin = |status| if let Status::Doubled(index) = status { index as i64 } else { -1 };
    let distances = found.verdicts().iter().map(|verdict| verdict.distance().to_f64());
    let lacking = found
        .missing()
        .iter()
        .flat_map(|(disk, count)| std::iter::repeat_n(disk.to_wide().in_units(0), *count));
    let fields = PyDict::new(py);
    fields.set_item("distances", PyArray1::from_iter(py, distances))?;
    fields.set_item(
        "matched",
        PyArray1::from_iter(py, statuses().map(|status| status == Status::Matched)),
    )?;
    fields.set_item("same_as", PyArray1::from_iter(py, statuses().map(twin)))?;
    fields.set_item("missing", PyArray1::from_iter(py, lacking))?;
    fields.set_item("complete", found.is_complete())?;
    fields.set_item("shortfall", found.shortfall().map(reason))?;
    Ok(fields)
}
