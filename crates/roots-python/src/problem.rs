//! A polynomial as the solver takes it: exact coefficients, and their basis.

use std::sync::Arc;

use bigfloat_series::exact::{ExactError, Family, expand_within};
use polyfile::{Form, NamedBasis, Order, ReadError, Reader};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use roots::{
    Basis, Cancel, Coefficients, Count, Curve, Equation, Expansion, Memory, Number, RBig, Series,
    Solution, Solver, Weighted,
};

use crate::errors::invalid;
use crate::layout::Layout;
use crate::{scalars, threads};

/// The ends of an interval, each as [`scalars::real`] takes it.
pub type Ends<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

/// Coefficients from the constant term up, and what they multiply; or else a formula.
#[pyclass(frozen, module = "proved_roots._native")]
#[derive(Clone)]
pub struct Problem {
    written: Arc<Expansion<'static>>,
    weights: Basis,
    series: Option<Series>,
    equation: Option<Equation>,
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

/// The exception for text that the reader refuses, with those ways out that are arguments here.
fn unread(error: &ReadError) -> PyErr {
    let argument = |option: &str, value: &str| {
        ["order", "uncertainty"].contains(&option).then(|| format!("{option}=\"{value}\""))
    };
    refusal(error.describe(argument), error.is_out_of_memory())
}

fn ends((from, to): &Ends) -> PyResult<[Number; 2]> {
    Ok([scalars::real(from)?, scalars::real(to)?])
}

impl Problem {
    /// `declared` is the series that a file says it holds.
    pub fn in_basis(
        written: impl Into<Expansion<'static>>,
        basis: &str,
        domain: Option<Ends>,
        declared: Option<Series>,
    ) -> PyResult<Self> {
        let basis: NamedBasis = basis.parse().map_err(invalid)?;
        let series = basis
            .series(declared.as_ref(), domain.as_ref().map(ends).transpose()?)
            .map_err(invalid)?;
        Ok(Self {
            written: Arc::new(written.into()),
            weights: basis.weights(),
            series,
            equation: None,
        })
    }

    pub fn is_series(&self) -> bool {
        self.series.is_some()
    }

    /// Whether it has the coefficients of powers.
    pub fn is_in_powers(&self) -> bool {
        self.series.is_none() && self.equation.is_none()
    }

    pub fn weights(&self) -> Basis {
        self.weights
    }

    pub fn coefficients(&self) -> Weighted<&Expansion<'static>> {
        Weighted::new(&self.written, self.weights)
    }

    /// The same with a formula expanded, for a job that needs coefficients, if the solver has the memory for that.
    pub fn expanded(&self, solver: &Solver) -> Result<Self, roots::Error> {
        let Some(equation) = &self.equation else { return Ok(self.clone()) };
        solver.check_memory(equation.expansion_bytes()?)?;
        Ok(Self { written: Arc::new(equation.expand()?), equation: None, ..self.clone() })
    }

    /// Refuses a job that keeps a table with an entry for each power, if the solver has no memory for one.
    pub fn check_table(&self, solver: &Solver) -> Result<(), roots::Error> {
        solver.check_memory(solver.memory_estimate(self.degree(), self.written.is_real()))
    }

    pub fn solve(&self, solver: &Solver) -> Result<Solution, roots::Error> {
        match &self.equation {
            Some(equation) if self.weights == Basis::Monomial => solver.solve_equation(equation),
            _ => solver.solve(&self.expanded(solver)?.coefficients()),
        }
    }

    pub fn refine(&self, solver: &Solver, solution: &Solution) -> Result<Solution, roots::Error> {
        match &self.equation {
            Some(equation) if self.weights == Basis::Monomial => {
                solver.refine_equation(solution, equation)
            }
            _ => solver.refine(solution, &self.expanded(solver)?.coefficients()),
        }
    }

    pub fn count(&self, solver: &Solver, curve: &Curve) -> Result<Count, roots::Error> {
        match &self.equation {
            Some(equation) if self.weights == Basis::Monomial => {
                solver.count_equation(equation, curve)
            }
            _ => solver.count(&self.expanded(solver)?.coefficients(), curve),
        }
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

    /// The degree as it is written.
    fn degree(&self) -> usize {
        self.equation.as_ref().map_or(self.written.terms().saturating_sub(1), Equation::degree)
    }

    /// Refuses a list that was given without an order, unless it reads the same both ways up to its sign.
    fn check_reversible(&self) -> PyResult<()> {
        let checked = self.written.as_exact().map_or(Ok(()), polyfile::check_symmetric);
        checked.map_err(|error| unread(&error))
    }

    /// From the bytes of a file, or of an expression that was `typed`. The caller must heed the layout's radii.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        bytes: &[u8],
        typed: bool,
        descending: Option<bool>,
        basis: &str,
        domain: Option<Ends>,
        seconds: Option<f64>,
    ) -> PyResult<(Self, Layout)> {
        let reader = Reader::new().series(true).formulas(true).radii(true).memory(memory());
        let reader = reader.basis(&basis.parse().map_err(invalid)?);
        let reader = match descending {
            Some(true) => reader.order(Order::Descending),
            Some(false) => reader.order(Order::Ascending),
            None => reader,
        };
        let bytes = bytes.to_vec();
        let read = move |_| match typed {
            true => reader.read_expression(&String::from_utf8_lossy(&bytes)),
            false => reader.read(&bytes),
        };
        let input = threads::run_for(py, None, threads::time_limit(seconds)?, read)?;
        let input = input.map_err(|error| unread(&error))?;
        let equation = input.equation().cloned();
        let in_powers =
            equation.is_some() || input.form() == Form::Expression && input.variable().is_some();
        let layout = Layout::of(&input, descending.is_some());
        let declared = input.series().cloned();
        let problem = Self::in_basis(input.into_coefficients(), basis, domain, declared)?;
        if in_powers && problem.series.is_some() {
            return Err(invalid(
                "this is written in powers; a series takes a list of its coefficients",
            ));
        }
        Ok((Self { equation, ..problem }, layout))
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
        let (family, series) = match class {
            "Polynomial" => (Family::Powers, None),
            "Chebyshev" => (Family::Chebyshev, Some(Series::chebyshev())),
            "Legendre" => (Family::Legendre, Some(Series::legendre())),
            "Laguerre" => (Family::Laguerre, Some(Series::laguerre())),
            "Hermite" => (Family::Hermite, Some(Series::hermite())),
            "HermiteE" => (Family::HermiteE, Some(Series::hermite_e())),
            _ => return Err(invalid(format_args!("the basis of {class} is not known"))),
        };
        let [[a, b], [c, d]] =
            [ends(&domain)?, ends(&window)?].map(|ends| ends.map(|end| end.to_rational()));
        if a == b || c == d {
            return Err(invalid("the domain or the window is empty"));
        }
        let slope = (&d - &c) / (&b - &a);
        let (offset, polynomial) = (c - &a * &slope, scalars::numbers(values, "coefficient")?);
        let (polynomial, series) = match series {
            None if offset == RBig::ZERO && slope == RBig::ONE => (polynomial, None),
            Some(series) if slope > RBig::ZERO => {
                let [from, to] = [-1, 1].map(|t| Number::from((RBig::from(t) - &offset) / &slope));
                (polynomial, Some(series.on(from, to).map_err(invalid)?))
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
        Ok(Self {
            written: Arc::new(polynomial.into()),
            weights: Basis::Monomial,
            series,
            equation: None,
        })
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
