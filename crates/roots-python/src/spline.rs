//! The roots of splines.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use roots::Spline;

use crate::errors::refused;
use crate::options::Options;
use crate::threads;

/// The roots, and the start of each piece that is zero. `form` is the name of SciPy's class.
#[pyfunction]
pub fn roots_of_spline<'py>(
    form: &str,
    knots: PyReadonlyArray1<'py, f64>,
    coefficients: PyReadonlyArray1<'py, f64>,
    options: &Options,
) -> PyResult<[Bound<'py, PyArray1<f64>>; 2]> {
    let py = knots.py();
    let knots = knots.as_slice()?;
    let coefficients = coefficients.as_slice()?;
    let spline = match form {
        "PPoly" => Spline::of_powers(knots.to_vec(), coefficients.to_vec()),
        "BPoly" => Spline::of_bernstein(knots.to_vec(), coefficients.to_vec()),
        _ => Spline::of_b_splines(knots, coefficients),
    };
    let spline = spline.map_err(refused)?;
    let is_small = options.named.solver().is_ok_and(|solver| solver.is_small_spline(&spline));
    let job =
        move |options: roots::Options| options.solver().map(|solver| solver.solve_spline(&spline));
    let found =
        threads::run_sized(py, options, is_small, job)?.map_err(refused)?.map_err(refused)?;
    let starts = found.zero_pieces().iter().map(|&[start, _]| start).collect();
    Ok([found.points().to_vec(), starts].map(|list: Vec<f64>| list.into_pyarray(py)))
}
