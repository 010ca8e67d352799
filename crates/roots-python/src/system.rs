//! Two equations in two unknowns.

use numpy::PyArray1;
use polysystem::{Error, Row, Solver, System};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{invalid, reason, refused};
use crate::options::Options;
use crate::threads;

/// The fields of a `SystemSolution`, with flat arrays. Each of `symbols` must be read as an unknown.
#[pyfunction]
pub fn solve_system<'py>(
    py: Python<'py>,
    text: String,
    symbols: Vec<String>,
    options: &Options,
) -> PyResult<Bound<'py, PyDict>> {
    let exception = |error| match error {
        Error::Solver(error) => refused(error),
        error => invalid(error),
    };
    let system = match roots::environment::standard(|| System::read_in_a_moment(text.as_bytes())) {
        Some(system) => system,
        None => threads::run(py, options, move |_| text.parse())?.map_err(exception)?,
    };
    let is_small = system.is_small(&options.named);
    if let Some(symbol) = symbols.iter().find(|name| !system.unknowns().contains(&name.as_str())) {
        return Err(invalid(format_args!(
            "the symbol `{symbol}` is not read as one of the two unknowns; give it another name"
        )));
    }
    let job = move |options| {
        let found = Solver::of_options(options)?.solve(&system)?;
        let texts: Vec<_> = found.rows().iter().map(Row::to_decimals).collect();
        Ok((system, found, texts))
    };
    let (system, found, texts) =
        threads::run_sized(py, options, is_small, job)?.map_err(exception)?;
    let rows = found.rows();
    let fields = PyDict::new(py);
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
    fields.set_item("shortfall", found.shortfall().map(reason))?;
    fields.set_item("_texts", texts)?;
    Ok(fields)
}
