//! Matrices, and their characteristic polynomials.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use roots::{Error, Given, IBig, Matrix, Number};

use crate::errors::refused;
use crate::options::Options;
use crate::problem::Problem;
use crate::{scalars, threads};

/// Up to so many rows, a matrix of floats is a small job.
const SMALL: usize = 12;

/// Refuses a matrix of this shape, before its entries are converted.
#[pyfunction]
pub fn check_shape(rows: usize, columns: usize) -> PyResult<()> {
    Matrix::check_shape(rows, columns).map_err(|error| refused(Error::from(error)))
}

/// From the entries of A and of any B, row after row.
#[pyfunction]
pub fn of_matrix(
    a: &Bound<PyAny>,
    b: Option<&Bound<PyAny>>,
    options: &Options,
) -> PyResult<Problem> {
    let mut is_small = true;
    let mut matrix = |entries: &Bound<PyAny>| {
        let entries = scalars::numbers(entries, "entry")?;
        is_small &= roots::Coefficients::float_bits(&entries).is_some();
        let entries = entries.into_values();
        Matrix::new(entries.chunks(entries.len().isqrt().max(1)))
            .map_err(|error| refused(Error::from(error)))
    };
    let own = matrix(a)?;
    let pencil = match b {
        Some(b) => own.over(matrix(b)?).map_err(|error| refused(Error::from(error)))?,
        None => own,
    };
    let is_small = is_small && pencil.rows() <= SMALL;
    threads::run_sized(a.py(), options, is_small, move |options| {
        Given::of_matrix(pencil, &options)
    })?
    .map(Problem)
    .map_err(refused)
}

/// The numerator and the denominator of a number, as bytes with the least significant first.
fn fraction<'py>(py: Python<'py>, x: &Number) -> [Bound<'py, PyBytes>; 2] {
    let (top, bottom) = x.to_rational().into_parts();
    [top, IBig::from(bottom)].map(|n| PyBytes::new(py, &n.to_le_bytes()))
}

/// The two parts of each coefficient of a characteristic polynomial, from the constant term up.
#[pyfunction]
pub fn coefficients<'py>(
    py: Python<'py>,
    problem: &Problem,
    options: &Options,
) -> PyResult<Vec<[[Bound<'py, PyBytes>; 2]; 2]>> {
    let list = problem.0.coefficients(&options.named).map_err(refused)?;
    Ok((0..list.terms())
        .filter_map(|k| list.exact(k))
        .map(|z| [fraction(py, &z.re), fraction(py, &z.im)])
        .collect())
}
