//! Roots as plain arrays, each as often as its multiplicity.

use numpy::{IntoPyArray, PyArray1};
use polyfile::NamedBasis;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use rayon::prelude::*;
use roots::{
    Cancel, Complex64, Disk, Error, Polynomial, PolynomialError, Scalar, Shortfall, Solution,
    Solver,
};

use crate::errors::{Failure, invalid};
use crate::problem::Problem;
use crate::scalars::Floats;
use crate::threads;

/// Longer lists are not tried on the calling thread.
const QUICK: usize = 321;
/// From this length on, a quick solve is worth releasing the interpreter for.
const LONG: usize = 24;
/// A thread takes rows of about this many coefficients at a time.
const RUN: usize = 4096;

const NOTHING: Complex64 = Complex64::new(f64::NAN, f64::NAN);

/// The roots in the order of their real parts. A zero polynomial has none, as in numpy.
fn centres(answer: Result<Solution, Error>) -> Result<(Vec<Complex64>, bool), Failure> {
    let solution = match answer {
        Err(Error::Polynomial(PolynomialError::Zero)) => return Ok((Vec::new(), true)),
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
fn descend(roots: &mut [Complex64]) {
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
        descend(&mut roots);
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
    let (py, length) = (values.py(), values.len().unwrap_or(usize::MAX));
    let Some(floats) = (length <= QUICK).then(|| Floats::of(values)).transpose()?.flatten() else {
        return Ok(None);
    };
    let polynomial = Polynomial::from(floats);
    let polynomial = if descending { polynomial.reversed() } else { polynomial };
    let solve = || Solver::new().solve_in_floats(&polynomial);
    let solution = if length < LONG { solve() } else { py.detach(solve) };
    let roots =
        solution.filter(|solution| !may_be_real(solution)).map(|solution| centres(Ok(solution)));
    Ok(roots.transpose()?.map(|roots| array(py, roots, descending)))
}

fn solve(problem: &Problem, cancel: Cancel) -> Result<(Vec<Complex64>, bool), Failure> {
    let (solver, coefficients) =
        (problem.solver(cancel).relative_radii(true), problem.coefficients());
    let answer = solver.solve(&coefficients);
    if answer.as_ref().is_ok_and(may_be_real)
        && let Ok(real) = solver.real_only(true).solve(&coefficients)
        && real.roots().iter().map(Disk::multiplicity).sum::<usize>() == real.degree()
    {
        return centres(Ok(real));
    }
    centres(answer)
}

/// The roots of any one polynomial.
#[pyfunction]
pub fn roots_of<'py>(
    py: Python<'py>,
    problem: &Problem,
    descending: bool,
    threads: Option<i64>,
) -> PyResult<Bound<'py, PyAny>> {
    let problem = problem.clone();
    Ok(array(py, threads::run(py, threads, move |cancel| solve(&problem, cancel))??, descending))
}

/// Rows of equal length, which NaN pads.
struct Table {
    roots: Vec<Complex64>,
    width: usize,
    descending: bool,
}

/// A failure, and its row.
type Fault = (usize, Failure);

impl Table {
    fn new(rows: usize, width: usize, descending: bool) -> PyResult<Self> {
        let (mut roots, count) = (Vec::new(), rows.saturating_mul(width));
        let bytes = (count as u64).saturating_mul(size_of::<Complex64>() as u64);
        let is_past = bytes > 1 << 28 && roots::available_memory().is_some_and(|left| bytes > left);
        if is_past || roots.try_reserve_exact(count).is_err() {
            return Err(PyMemoryError::new_err(format!("there is no memory for {count} roots")));
        }
        roots.resize(count, NOTHING);
        Ok(Self { roots, width, descending })
    }

    /// Fills runs of `step` rows in parallel. `answers` is given the first row of each.
    fn fill<I>(
        mut self,
        step: usize,
        cancel: &Cancel,
        answers: impl Fn(usize) -> I + Sync,
    ) -> Result<Vec<Complex64>, Fault>
    where
        I: Iterator<Item = Result<Solution, Error>>,
    {
        let Self { width, descending, .. } = self;
        let run = |(index, out): (usize, &mut [Complex64])| {
            if cancel.is_cancelled() {
                return Some((index * step, Failure::Incomplete(Shortfall::Cancelled)));
            }
            for ((row, out), answer) in
                (index * step..).zip(out.chunks_mut(width)).zip(answers(index * step))
            {
                let roots = match centres(answer) {
                    Ok((roots, _)) => roots,
                    Err(failure) => return Some((row, failure)),
                };
                out[..roots.len()].copy_from_slice(&roots);
                if descending {
                    descend(&mut out[..roots.len()]);
                }
            }
            None
        };
        let fault =
            self.roots.par_chunks_mut((step * width).max(1)).enumerate().find_map_first(run);
        fault.map_or(Ok(self.roots), Err)
    }

    fn solve_rows<T: Scalar>(
        self,
        mut values: Vec<T>,
        solver: &Solver,
        cancel: &Cancel,
    ) -> Result<Vec<Complex64>, Fault> {
        let terms = self.width + 1;
        if self.descending {
            values.chunks_mut(terms).for_each(<[T]>::reverse);
        }
        let step = RUN.div_ceil(terms);
        self.fill(step, cancel, |row| {
            solver.solve_many(values[row * terms..].chunks(terms).take(step))
        })
    }
}

/// The start of a message about a row, by the caller's function that names rows.
fn place(name: &Bound<PyAny>, row: usize) -> PyResult<String> {
    Ok(format!("{}: ", name.call1((row,))?))
}

fn finish<'py>(
    name: &Bound<'py, PyAny>,
    roots: Result<Vec<Complex64>, Fault>,
) -> PyResult<Bound<'py, PyArray1<Complex64>>> {
    match roots {
        Ok(roots) => Ok(roots.into_pyarray(name.py())),
        Err((row, failure)) => Err(failure.at(&place(name, row)?)),
    }
}

/// The roots of each run of `terms` floats, in one flat array.
#[pyfunction]
pub fn roots_of_rows<'py>(
    values: &Bound<'py, PyAny>,
    terms: usize,
    descending: bool,
    basis: &str,
    threads: Option<i64>,
    name: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyArray1<Complex64>>> {
    let floats = Floats::of(values)?
        .filter(|_| terms > 0)
        .ok_or_else(|| invalid("expected rows of floats"))?;
    if let Some(index) = floats.first_fault() {
        let (place, column) = (place(name, index / terms)?, index % terms);
        return Err(invalid(format_args!("{place}coefficient {column} is not a finite number")));
    }
    let table = Table::new(values.len()? / terms, terms - 1, descending)?;
    let series =
        basis.parse::<NamedBasis>().and_then(|basis| basis.series(None, None)).map_err(invalid)?;
    let job = move |cancel: Cancel| {
        let solver = Solver::new().cancel_with(cancel.clone()).within_available_memory();
        let solver = series.into_iter().fold(solver, Solver::series).relative_radii(true);
        match floats {
            Floats::Real(values) => table.solve_rows(values, &solver, &cancel),
            Floats::Complex(values) => table.solve_rows(values, &solver, &cancel),
        }
    };
    finish(name, threads::run(values.py(), threads, job)?)
}

/// The same for exact polynomials of one basis and at most `terms` terms.
#[pyfunction]
pub fn roots_of_each<'py>(
    py: Python<'py>,
    problems: Vec<PyRef<'py, Problem>>,
    terms: usize,
    descending: bool,
    threads: Option<i64>,
    name: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyArray1<Complex64>>> {
    let problems: Vec<Problem> = problems.iter().map(|problem| Problem::clone(problem)).collect();
    let table = Table::new(problems.len(), terms.saturating_sub(1), descending)?;
    let job = move |cancel: Cancel| {
        let Some(solver) =
            problems.first().map(|problem| problem.solver(cancel.clone()).relative_radii(true))
        else {
            return Ok(Vec::new());
        };
        let step = RUN.div_ceil(terms.max(1));
        table.fill(step, &cancel, |row| {
            solver.solve_many(problems[row..].iter().take(step).map(Problem::coefficients))
        })
    };
    finish(name, threads::run(py, threads, job)?)
}
