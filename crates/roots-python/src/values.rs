//! Values at the roots, and partial fractions.

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use roots::{Ball, Bound as Upper, Coefficients, Complex64, Refusal};

use crate::errors::{invalid, refused};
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

/// The bits with which residues are scaled.
const BITS: usize = 96;

/// The centre of a ball, if doubles hold its digits.
fn in_doubles(ball: &Ball) -> PyResult<Complex64> {
    let z = ball.centre().to_wide().in_units(0);
    if z.is_finite() && (ball.centre().is_zero() || z.l1_norm() >= f64::MIN_POSITIVE) {
        Ok(z)
    } else {
        Err(PyOverflowError::new_err("a pole or a residue is outside the range of doubles"))
    }
}

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// For b/a, each from its constant term up: the poles, their multiplicities, the residues of one after another, and the polynomial.
///
/// With `inverted`, the terms are r/(1 − p·x)ᵏ, for the inverses p of the poles.
#[pyfunction]
pub fn partial_fractions<'py>(
    b: &Bound<'py, PyAny>,
    a: &Bound<'py, PyAny>,
    inverted: bool,
    options: &Options,
) -> PyResult<([Array<'py, Complex64>; 3], Vec<usize>)> {
    let py = a.py();
    let (b, a) = (
        scalars::numbers(b, "the numerator's coefficient")?,
        scalars::numbers(a, "the denominator's coefficient")?,
    );
    let job = move |mut options: roots::Options| {
        // A power of a pole has as many times its error.
        options.digits = Some(
            options.digits() + if inverted { 1 + a.terms().max(1).ilog10() as usize } else { 0 },
        );
        options.solver()?.partial_fractions(b, a).map_err(Refusal::from)
    };
    let fractions = threads::run(py, options, job)?.map_err(refused)?;
    let [mut poles, mut residues] = [Vec::new(), Vec::new()];
    for (disk, own) in fractions.poles().iter().zip(fractions.residues()) {
        let pole = Ball::from(disk.centre());
        if inverted && pole.is_zero() {
            return Err(invalid("First coefficient of determinant `a` must be non-zero."));
        }
        // For p = 1/q, the factor x − q is −(1 − p·x)/p.
        let pole = if inverted { Ball::ONE.div(&pole, BITS) } else { pole };
        let step = if inverted { Ball::ZERO.sub(&pole, BITS) } else { Ball::ONE };
        let mut factor = Ball::ONE;
        for residue in own {
            factor = factor.mul(&step, BITS);
            residues.push(Ball::from(residue.centre().clone()).mul(&factor, BITS));
        }
        poles.push(pole);
    }
    let in_doubles = |balls: &[Ball]| balls.iter().map(in_doubles).collect::<PyResult<Vec<_>>>();
    let arrays = [in_doubles(&poles)?, in_doubles(&residues)?, in_doubles(fractions.polynomial())?];
    let counts = fractions.residues().iter().map(Vec::len).collect();
    Ok((arrays.map(|array| array.into_pyarray(py)), counts))
}
