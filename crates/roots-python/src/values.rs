//! Values at the roots, and partial fractions.

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use roots::{Ball, Bound as Upper, Complex64, Error, Refusal};

use crate::errors::refused;
use crate::options::Options;
use crate::{scalars, threads};

/// The nearest floats to a centre, and a bound on the distance from those to the points of its ball. An unknown ball has NaN.
pub fn rounded(ball: &Ball) -> PyResult<(Complex64, f64)> {
    match ball.centre().to_wide().in_units(0) {
        _ if !ball.radius().is_finite() => Ok((Complex64::new(f64::NAN, f64::NAN), f64::INFINITY)),
        z if z.is_finite() => {
            Ok((z, (ball.radius() + Upper::norm(ball.centre().difference(&z.into()))).to_f64()))
        }
        _ => Err(PyOverflowError::new_err(
            "a value is outside the range of doubles; exact=True gives it",
        )),
    }
}

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// For b/a, each from its constant term up: the poles, their multiplicities, the residues of one after another, and the polynomial.
#[pyfunction]
pub fn partial_fractions<'py>(
    b: &Bound<'py, PyAny>,
    a: &Bound<'py, PyAny>,
    options: &Options,
) -> PyResult<([Array<'py, Complex64>; 3], Vec<usize>)> {
    let py = a.py();
    let (b, a) = (
        scalars::numbers(b, "the numerator's coefficient")?,
        scalars::numbers(a, "the denominator's coefficient")?,
    );
    let job = move |options: roots::Options| {
        let fractions = options.solver()?.partial_fractions(b, a)?;
        let poles = fractions
            .poles()
            .iter()
            .map(|disk| disk.to_complex())
            .collect::<Result<Vec<_>, _>>()
            .map_err(Error::from)?;
        let centre = |ball: &Ball| ball.centre().to_wide().in_units(0);
        let residues = fractions.residues().iter().flatten().map(centre).collect();
        let counts = fractions.residues().iter().map(Vec::len).collect();
        Ok::<_, Refusal>((
            [poles, residues, fractions.polynomial().iter().map(centre).collect()],
            counts,
        ))
    };
    let (arrays, counts) = threads::run(py, options, job)?.map_err(refused)?;
    if !arrays.iter().flatten().all(|z| z.is_finite()) {
        return Err(PyOverflowError::new_err("a residue is outside the range of doubles"));
    }
    Ok((arrays.map(|array| array.into_pyarray(py)), counts))
}
