//! One polynomial, from numbers, from text or from one of numpy's classes.

use bigfloat_series::exact::ExactError;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use roots::{Given, Number, RBig, Refusal, Series, Solver};

use crate::errors::{invalid, refused};
use crate::layout::Layout;
use crate::options::{Ends, Options, ends};
use crate::{scalars, threads};

#[pyclass(frozen, module = "proved_roots._native")]
pub struct Problem(pub Given);

#[pymethods]
impl Problem {
    /// Without an order, a list of the coefficients of powers must read the same both ways up to its sign.
    #[new]
    fn new(values: &Bound<PyAny>, options: &Options) -> PyResult<Self> {
        let list = scalars::numbers(values, "coefficient")?;
        Given::of_list(list, &options.named).map(Self).map_err(refused)
    }

    /// The degree as it is written.
    fn degree(&self) -> usize {
        self.0.degree()
    }

    /// From the bytes of a file, or of an expression that was `typed`.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        bytes: &[u8],
        typed: bool,
        options: &Options,
    ) -> PyResult<(Self, Layout)> {
        let read = move |bytes: &[u8], options: &roots::Options| {
            let input = match typed {
                true => options.read_expression(&String::from_utf8_lossy(bytes))?,
                false => options.read(bytes)?,
            };
            let layout = Layout::of(&input, options.order.is_some());
            Ok::<_, Refusal>((Self(Given::of_input(input, options)?), layout))
        };
        if let Some(found) = options.named.in_a_moment(bytes.len(), |options| read(bytes, options))
        {
            return Ok(found);
        }
        let bytes = bytes.to_vec();
        let job = move |mut options: roots::Options| {
            // The thread that waits keeps the time, and cancels the token.
            options.time_limit = None;
            read(&bytes, &options)
        };
        threads::run_whole(py, options, job)?.map_err(refused)
    }

    /// From one of numpy's classes: a series in t, where t runs over `window` as x runs over `domain`.
    #[staticmethod]
    fn of_class(
        py: Python<'_>,
        values: &Bound<PyAny>,
        class: &str,
        domain: Ends,
        window: Ends,
        options: &Options,
    ) -> PyResult<Self> {
        if options.named.poles == Some(true) {
            return Self::new(values, options);
        }
        let series = match class {
            "Polynomial" => None,
            "Chebyshev" => Some(Series::chebyshev()),
            "Legendre" => Some(Series::legendre()),
            "Laguerre" => Some(Series::laguerre()),
            "Hermite" => Some(Series::hermite()),
            "HermiteE" => Some(Series::hermite_e()),
            _ => return Err(invalid(format_args!("the basis of {class} is not known"))),
        };
        let [[a, b], [c, d]] =
            [ends(&domain)?, ends(&window)?].map(|ends| ends.map(|end| end.to_rational()));
        if a == b || c == d {
            return Err(invalid("the domain or the window is empty"));
        }
        let slope = (&d - &c) / (&b - &a);
        let offset = c - &a * &slope;
        let polynomial = scalars::numbers(values, "coefficient")?;
        let given = match series {
            None if offset == RBig::ZERO && slope == RBig::ONE => {
                Given::of_series(polynomial, None)
            }
            Some(series) if slope > RBig::ZERO => {
                let [from, to] = [-1, 1].map(|t| Number::from((RBig::from(t) - &offset) / &slope));
                Given::of_series(polynomial, Some(series.on(from, to).map_err(invalid)?))
            }
            _ => {
                let is_small = Solver::new().are_small([&polynomial]);
                let job = move |options: roots::Options| {
                    Given::of_mapped(polynomial, series, [offset, slope], &options)
                };
                let given = if is_small {
                    threads::run_sized(py, options, true, job)?
                } else {
                    threads::run_whole(py, options, job)?
                };
                given.map_err(|error| match error {
                    ExactError::Memory => PyMemoryError::new_err(error.to_string()),
                    _ => invalid(error),
                })?
            }
        };
        Ok(Self(given))
    }
}

/// Refuses a degree that cannot fit in memory, before anything of its size is made.
#[pyfunction]
pub fn check_degree(degree: usize) -> PyResult<()> {
    let needed = Solver::new().memory_estimate(degree, true);
    match roots::available_memory().filter(|&left| needed > left) {
        Some(left) => Err(PyMemoryError::new_err(format!(
            "degree {degree} needs about {} MiB of memory, and {} MiB is available",
            needed >> 20,
            left >> 20
        ))),
        None => Ok(()),
    }
}

/// Refuses a result of so many bytes, if they are not there.
#[pyfunction]
pub fn check_bytes(bytes: u128) -> PyResult<()> {
    if bytes > 1 << 28 && roots::available_memory().is_some_and(|left| bytes > left.into()) {
        return Err(PyMemoryError::new_err(format!(
            "there is no memory for {} MiB of roots",
            bytes >> 20
        )));
    }
    Ok(())
}
