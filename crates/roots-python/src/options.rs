//! The options of a job, from Python's values.

use numpy::PyUntypedArray;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyList, PyString};
use roots::{Coefficients, Number, Tolerance, Uncertainty};

use crate::errors::{invalid, refused};
use crate::scalars;

/// The ends of an interval, each as [`scalars::real`] takes it.
pub type Ends<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

pub fn ends((from, to): &Ends) -> PyResult<[Number; 2]> {
    Ok([scalars::real(from)?, scalars::real(to)?])
}

#[pyclass(frozen, module = "proved_roots._native")]
pub struct Options {
    pub named: roots::Options,
    /// These are kept apart, since this module has its own pools.
    pub threads: Option<usize>,
}

/// From a share of each coefficient, or a vector of distances.
fn tolerance(value: &Bound<PyAny>, is_complex: bool) -> PyResult<Tolerance> {
    let uncertainty = if let Ok(share) = value.cast::<PyFloat>() {
        Uncertainty::relative(share.value())
    } else if !value.is_instance_of::<PyList>() && !value.is_instance_of::<PyUntypedArray>() {
        Uncertainty::relative(scalars::real(value)?)
    } else {
        let distances = scalars::numbers(value, "tolerance")?;
        match distances.floats() {
            Some(floats) => Uncertainty::each(floats.iter().copied()),
            None if distances.is_real() => {
                Uncertainty::each(distances.into_values().into_iter().map(|z| z.re))
            }
            None => return Err(invalid("a tolerance must be a real number")),
        }
    };
    let uncertainty = uncertainty.map_err(refused)?;
    Ok(Tolerance::Stated(if is_complex { uncertainty.complex() } else { uncertainty }))
}

/// The text of the region between two ends, which may be infinite.
fn interval((from, to): &Ends) -> PyResult<String> {
    let end = |end: &Bound<PyAny>| match end.cast::<PyFloat>().map(|x| x.value()) {
        Ok(x) if x.is_infinite() => Ok(x.to_string()),
        _ => scalars::real(end).map(|x| x.to_string()),
    };
    Ok(format!("interval:{},{}", end(from)?, end(to)?))
}

#[pymethods]
impl Options {
    /// From the values of the options that were given, by their names in Python.
    #[new]
    fn new(values: &Bound<PyDict>) -> PyResult<Self> {
        let mut named = roots::Options::default();
        for (name, value) in values {
            let name = name.extract::<String>()?.replace('_', "-");
            let text = match name.as_str() {
                "complex-errors" => continue,
                _ if value.is_instance_of::<PyString>() => value.extract()?,
                "region" => interval(&value.extract()?)?,
                "domain" => {
                    named.domain = Some(ends(&value.extract()?)?);
                    continue;
                }
                "uncertainty" => {
                    named.uncertainty =
                        Some(tolerance(&value, values.contains("complex_errors")?)?);
                    continue;
                }
                _ => value.to_string().to_lowercase(),
            };
            named.set(&name, &text).map_err(refused)?;
        }
        Ok(Self { threads: named.threads.take(), named })
    }

    /// Refuses options that cannot serve a stack.
    fn check_for_rows(&self) -> PyResult<()> {
        self.named.solver().map(drop).map_err(refused)
    }
}
