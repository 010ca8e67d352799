//! Two equations in two unknowns.

use numpy::PyArray1;
use polysystem::{Error, Rectangle, Row, Solver, System};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use roots::Memory;

use crate::answers::Limits;
use crate::errors::{invalid, refused};
use crate::threads;

/// The fields of a `SystemSolution`, with flat arrays. Each of `symbols` must be read as an unknown.
#[pyfunction]
pub fn solve_system<'py>(
    py: Python<'py>,
    text: String,
    symbols: Vec<String>,
    options: (i64, bool, Option<String>),
    limits: Limits,
) -> PyResult<Bound<'py, PyDict>> {
    let ((digits, real, region), Limits(threads, seconds)) = (options, limits);
    let solver = Solver::new()
        .digits(digits.try_into().unwrap_or(0))
        .real_only(real)
        .memory(Memory::default().within(roots::available_memory));
    let solver = threads::time_limit(seconds)?.into_iter().fold(solver, Solver::time_limit);
    let solver = region
        .map(|text| text.parse::<Rectangle>())
        .transpose()
        .map_err(invalid)?
        .into_iter()
        .fold(solver, Solver::region);
    let exception = |error| match error {
        Error::Solver(error) => refused(error),
        error => invalid(error),
    };
    let system = threads::run(py, threads, move |_| text.parse::<System>())?.map_err(exception)?;
    if let Some(symbol) = symbols.iter().find(|name| !system.unknowns().contains(&name.as_str())) {
        return Err(invalid(format_args!(
            "the symbol `{symbol}` is not read as one of the two unknowns; give it another name"
        )));
    }
    let job = move |cancel| {
        let found = solver.cancel_with(cancel).solve(&system)?;
        let texts: Vec<_> = found.rows().iter().map(Row::to_decimals).collect();
        Ok((system, found, texts))
    };
    let (system, found, texts) = threads::run(py, threads, job)?.map_err(exception)?;
    let (rows, fields) = (found.rows(), PyDict::new(py));
    let floats =
        || rows.iter().flat_map(|row| row.to_floats().unwrap_or([(f64::NAN.into(), f64::NAN); 2]));
    fields.set_item("notes", system.notes())?;
    fields.set_item("unknowns", <(_, _)>::from(system.unknowns()))?;
    fields.set_item("_centres", PyArray1::from_iter(py, floats().map(|disk| disk.0)))?;
    fields.set_item("_radii", PyArray1::from_iter(py, floats().map(|disk| disk.1)))?;
    fields.set_item(
        "multiplicities",
        PyArray1::from_iter(py, rows.iter().map(|row| row.multiplicity() as i64)),
    )?;
    fields.set_item("is_real", PyArray1::from_iter(py, rows.iter().map(Row::is_real)))?;
    fields.set_item("on_border", PyArray1::from_iter(py, rows.iter().map(Row::on_border)))?;
    fields.set_item("at_infinity", found.at_infinity())?;
    fields.set_item("shortfall", found.shortfall().map(|reason| reason.to_string()))?;
    fields.set_item("_texts", texts)?;
    Ok(fields)
}
