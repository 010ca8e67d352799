//! A polynomial as the solver takes it: exact coefficients, and their basis.

use std::sync::Arc;

use bigfloat_series::exact::{ExactError, Family, expand_within};
use polyfile::{Form, Order, Reader};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use roots::{Basis, Cancel, Memory, Number, Polynomial, RBig, Series, Solver, Weighted};

use crate::errors::invalid;
use crate::{scalars, threads};

/// The ends of an interval, each as [`scalars::real`] takes it.
type Ends<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

/// Coefficients from the constant term up, and what they multiply.
#[pyclass(frozen, module = "proved_roots._native")]
#[derive(Clone)]
pub struct Problem {
    polynomial: Arc<Polynomial>,
    weights: Basis,
    series: Option<Series>,
}

fn memory() -> Memory {
    Memory::default().within(roots::available_memory)
}

/// The exception for input that is refused, perhaps only for its size.
fn refusal(cause: impl ToString, is_out_of_memory: bool) -> PyErr {
    if is_out_of_memory {
        PyMemoryError::new_err(cause.to_string())
    } else {
        invalid(cause.to_string())
    }
}

fn ends((from, to): &Ends) -> PyResult<[Number; 2]> {
    Ok([scalars::real(from)?, scalars::real(to)?])
}

impl Problem {
    /// `declared` is the series that a file says it holds.
    fn in_basis(
        polynomial: Polynomial,
        basis: &str,
        domain: Option<Ends>,
        declared: Option<Series>,
    ) -> PyResult<Self> {
        let (weights, series) = match (basis, declared) {
            ("monomial" | "chebyshev", Some(series)) => (Basis::Monomial, Some(series)),
            (_, Some(_)) => {
                return Err(invalid(
                    "the file declares the Chebyshev basis, and basis= names another",
                ));
            }
            ("monomial", _) => (Basis::Monomial, None),
            ("elliptic", _) => (Basis::Elliptic, None),
            ("flat", _) => (Basis::Flat, None),
            ("chebyshev", _) => (Basis::Monomial, Some(Series::chebyshev())),
            ("bernstein", _) => (Basis::Monomial, Some(Series::bernstein())),
            _ => {
                return Err(invalid(
                    "the basis must be monomial, chebyshev, bernstein, elliptic or flat",
                ));
            }
        };
        let series = match (series, domain.as_ref().map(ends).transpose()?) {
            (Some(series), Some([from, to])) => Some(series.on(from, to).map_err(invalid)?),
            (None, Some(_)) => {
                return Err(invalid("a domain needs the basis chebyshev or bernstein"));
            }
            (series, None) => series,
        };
        Ok(Self { polynomial: polynomial.into(), weights, series })
    }

    pub fn coefficients(&self) -> Weighted<&Polynomial> {
        Weighted::new(&self.polynomial, self.weights)
    }

    /// A solver for its basis, which heeds the token and the memory that is left.
    pub fn solver(&self, cancel: Cancel) -> Solver {
        let solver = Solver::new().cancel_with(cancel).within_available_memory();
        self.series.clone().into_iter().fold(solver, Solver::series)
    }
}

#[pymethods]
impl Problem {
    #[new]
    fn new(
        values: &Bound<PyAny>,
        descending: bool,
        basis: &str,
        domain: Option<Ends>,
    ) -> PyResult<Self> {
        let polynomial = scalars::numbers(values, "coefficient")?;
        Self::in_basis(
            if descending { polynomial.reversed() } else { polynomial },
            basis,
            domain,
            None,
        )
    }

    /// From the bytes of a file, or of an expression that was `typed`, with the reader's notes.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        bytes: &[u8],
        typed: bool,
        descending: bool,
        basis: &str,
        domain: Option<Ends>,
        seconds: Option<f64>,
    ) -> PyResult<(Self, Vec<String>)> {
        let order = if descending { Order::Descending } else { Order::Ascending };
        let (reader, bytes) =
            (Reader::new().series(true).order(order).memory(memory()), bytes.to_vec());
        let read = move |_| match typed {
            true => reader.read_expression(&String::from_utf8_lossy(&bytes)),
            false => reader.read(&bytes),
        };
        let input = threads::run_for(py, None, threads::time_limit(seconds)?, read)?;
        let input = input.map_err(|error| refusal(&error, error.is_out_of_memory()))?;
        let in_powers = input.form() == Form::Expression && input.variable().is_some();
        let (notes, declared) = (input.notes().to_vec(), input.series().cloned());
        let problem = Self::in_basis(input.into_polynomial(), basis, domain, declared)?;
        if in_powers && problem.series.is_some() {
            return Err(invalid(
                "this is written in powers; a series takes a list of its coefficients",
            ));
        }
        Ok((problem, notes))
    }

    /// From one of numpy's classes: a series in t, where t runs over `window` as x runs over `domain`.
    #[staticmethod]
    fn of_class(
        py: Python<'_>,
        values: &Bound<PyAny>,
        class: &str,
        domain: Ends,
        window: Ends,
        seconds: Option<f64>,
    ) -> PyResult<Self> {
        let family = match class {
            "Polynomial" => Family::Powers,
            "Chebyshev" => Family::Chebyshev,
            "Legendre" => Family::Legendre,
            "Laguerre" => Family::Laguerre,
            "Hermite" => Family::Hermite,
            "HermiteE" => Family::HermiteE,
            _ => return Err(invalid(format_args!("the basis of {class} is not known"))),
        };
        let [[a, b], [c, d]] =
            [ends(&domain)?, ends(&window)?].map(|ends| ends.map(|end| end.to_rational()));
        if a == b || c == d {
            return Err(invalid("the domain or the window is empty"));
        }
        let slope = (&d - &c) / (&b - &a);
        let (offset, polynomial) = (c - &a * &slope, scalars::numbers(values, "coefficient")?);
        let (polynomial, series) = match family {
            Family::Powers if offset == RBig::ZERO && slope == RBig::ONE => (polynomial, None),
            Family::Chebyshev if slope > RBig::ZERO => {
                let [from, to] = [-1, 1].map(|t| Number::from((RBig::from(t) - &offset) / &slope));
                (polynomial, Some(Series::chebyshev().on(from, to).map_err(invalid)?))
            }
            _ => {
                let job = move |cancel: Cancel| {
                    expand_within(&polynomial, family, [&offset, &slope], memory(), &|| {
                        cancel.is_cancelled()
                    })
                };
                let expanded = threads::run_for(py, None, threads::time_limit(seconds)?, job)?;
                (expanded.map_err(|error| refusal(error, error == ExactError::Memory))?, None)
            }
        };
        Ok(Self { polynomial: polynomial.into(), weights: Basis::Monomial, series })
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
