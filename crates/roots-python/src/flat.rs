//! The roots of one polynomial as a plain array, each as often as its multiplicity, and the way back.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use roots::{
    Complex64, Disk, Error, Given, Polynomial, PolynomialError, Refusal, Shortfall, Solution,
    Solver,
};

use crate::errors::Failure;
use crate::options::Options;
use crate::problem::Problem;
use crate::scalars::Floats;
use crate::threads;

/// Longer lists are not tried on the calling thread.
const QUICK: usize = 321;
/// From this length on, a quick solve is worth releasing the interpreter for.
const LONG: usize = 24;

/// The roots in the order of their real parts. A zero polynomial has none, as in numpy.
fn centres(answer: Result<Solution, Refusal>) -> Result<(Vec<Complex64>, bool), Failure> {
    let solution = match answer {
        Err(Refusal::Job(Error::Polynomial(PolynomialError::Zero))) => {
            return Ok((Vec::new(), true));
        }
        answer => answer.map_err(Failure::Refused)?,
    };
    solution.shortfall().map_or(Ok(()), |reason| Err(Failure::Incomplete(reason)))?;
    Ok((
        solution.to_complex().map_err(Failure::OutOfRange)?,
        solution.roots().iter().all(Disk::is_real),
    ))
}

/// Whether a complex polynomial may yet have only real roots.
fn may_be_real(solution: &Solution) -> bool {
    let disks = solution.roots();
    let touches_axis = |disk: &Disk| disk.centre().im().norm() <= disk.radius().shifted(1);
    disks.iter().all(touches_axis) && !disks.iter().all(Disk::is_real)
}

/// Turns the order around, and puts the roots at zero last, where callers of `numpy.roots` expect them.
pub fn descend(roots: &mut [Complex64]) {
    roots.reverse();
    if let Some(first) = roots.iter().position(|z| *z == Complex64::ZERO) {
        let zeros = roots[first..].iter().take_while(|z| **z == Complex64::ZERO).count();
        roots[first..].rotate_left(zeros);
    }
}

fn array(
    py: Python<'_>,
    (mut roots, real): (Vec<Complex64>, bool),
    descending: bool,
) -> Bound<'_, PyAny> {
    if descending {
        roots::environment::standard(|| descend(&mut roots));
    }
    match real {
        true => PyArray1::from_iter(py, roots.iter().map(|z| z.re)).into_any(),
        false => roots.into_pyarray(py).into_any(),
    }
}

/// The roots of a short list of floats, or `None` if that takes more than floats and this thread.
#[pyfunction]
pub fn quick_roots<'py>(
    values: &Bound<'py, PyAny>,
    descending: bool,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let py = values.py();
    let length = values.len().unwrap_or(usize::MAX);
    if length > QUICK {
        return Ok(None);
    }
    roots::environment::standard(|| {
        let Some(floats) = Floats::of(values)? else { return Ok(None) };
        let polynomial = Polynomial::from(floats);
        let polynomial = if descending { polynomial.reversed() } else { polynomial };
        let solve = || Solver::new().single_use(true).solve_in_floats(&polynomial);
        match if length < LONG { solve() } else { py.detach(solve) } {
            Some(solution) if !may_be_real(&solution) => {
                Ok(Some(array(py, centres(Ok(solution))?, descending)))
            }
            _ => Ok(None),
        }
    })
}

fn solve(given: &Given, mut options: roots::Options) -> Result<(Vec<Complex64>, bool), Failure> {
    options.base = Some(Solver::new().relative_radii(true).single_use(true));
    let answer = given.solve(&options);
    let Ok(solution) = &answer else { return centres(answer) };
    // A short formula may have a root of a vast multiplicity.
    let count =
        |solution: &Solution| solution.roots().iter().map(Disk::multiplicity).sum::<usize>();
    let needed = (count(solution) * size_of::<Complex64>()) as u64;
    let room = Solver::new().within_available_memory().check_memory(needed);
    room.map_err(Failure::refused)?;
    if options.real == Some(true) {
        // An array cannot mark a root that may be on either side of an end.
        let is_open = |&index: &usize| !solution.roots()[index].radius().is_zero();
        if !given.is_exact() && solution.border().iter().any(is_open) {
            return Err(Failure::Incomplete(Shortfall::Undecidable));
        }
    } else if options.uncertainty.is_none() && may_be_real(solution) {
        options.real = Some(true);
        if let Ok(real) = given.solve(&options)
            && real.is_complete()
            && count(&real) == count(solution)
        {
            return centres(Ok(real));
        }
    }
    centres(answer)
}

/// The roots of any one polynomial.
#[pyfunction]
pub fn roots_of<'py>(
    py: Python<'py>,
    problem: &Problem,
    options: &Options,
    descending: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let given = problem.0.clone();
    let is_small = given.is_small(&options.named);
    let roots = threads::run_sized(py, options, is_small, move |options| solve(&given, options))??;
    Ok(array(py, roots, descending))
}

/// The coefficients of the monic polynomial with these roots, from the highest power down.
#[pyfunction]
pub fn from_roots<'py>(
    roots: PyReadonlyArray1<'py, Complex64>,
    options: &Options,
) -> PyResult<Bound<'py, PyAny>> {
    let py = roots.py();
    let roots = roots.as_slice()?.to_vec();
    let is_small = roots.len() < QUICK;
    let coefficients =
        threads::run_sized(py, options, is_small, move |_| roots::from_roots(&roots))?;
    let mut coefficients = coefficients
        .ok_or_else(|| PyOverflowError::new_err("a coefficient is outside the range of doubles"))?;
    coefficients.reverse();
    let is_real = roots::environment::standard(|| coefficients.iter().all(|a| a.im == 0.0));
    Ok(array(py, (coefficients, is_real), false))
}
