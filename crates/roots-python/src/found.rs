//! A solution that is kept with its problem, so that more can be asked of it.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use roots::{Curve, Error, Solution, Solver};

use crate::answers::{Limits, Wanted, fields_of, run};
use crate::errors::{Failure, invalid, refused};
use crate::problem::Problem;

#[pyclass(frozen, module = "proved_roots._native")]
#[derive(Clone)]
pub struct Found {
    pub problem: Problem,
    pub wanted: Wanted,
    pub solution: Arc<Solution>,
}

impl Found {
    /// The side of each disk that can be given one.
    ///
    /// The solver places a set of disks all or none. So a set that fails is halved, and the solves of the first try are
    /// replayed, since they do not depend on the set.
    fn place(&self, solver: &Solver, curve: &Curve) -> Result<Vec<Option<Ordering>>, Error> {
        let solved = RefCell::new(Vec::<Solution>::new());
        let turn = Cell::new(0);
        let solve = |solver: &Solver| {
            let index = turn.replace(turn.get() + 1);
            let mut solved = solved.borrow_mut();
            if index == solved.len() {
                solved.push(self.problem.solve(solver)?);
            }
            Ok(solved[index].clone())
        };
        if let Ok(sides) = solver.sides_of(&self.solution, curve, &solve)? {
            return Ok(sides.into_iter().map(Some).collect());
        }
        let disks = self.solution.roots();
        let last = solved.borrow().last().cloned();
        // A disk that was found again and not placed, as under a tolerance, is not worth the halving.
        let is_hopeless = |index: usize| {
            last.as_ref().is_some_and(|new| {
                new.sides().get(index) == Some(&None)
                    && new.roots()[index].centre() == disks[index].centre()
                    && new.roots()[index].radius() == disks[index].radius()
            })
        };
        let open: Vec<usize> = (0..disks.len()).filter(|&index| !is_hopeless(index)).collect();
        let mut sides = vec![None; disks.len()];
        let mut pending = vec![&open[..]];
        while let Some(set) = pending.pop() {
            turn.set(0);
            match solver.sides_of(&self.solution.only(set), curve, &solve)? {
                Ok(placed) => {
                    for (&index, side) in set.iter().zip(placed) {
                        sides[index] = Some(side);
                    }
                }
                Err(_) if set.len() > 1 => pending.extend(set.chunks(set.len().div_ceil(2))),
                Err(_) => {}
            }
        }
        Ok(sides)
    }
}

#[pymethods]
impl Found {
    /// −1, 0 or 1 for each disk.
    fn sides<'py>(
        &self,
        py: Python<'py>,
        by: &str,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let (curve, Self { wanted, solution, .. }): (Curve, _) =
            (by.parse().map_err(refused)?, self.clone());
        let sides = run(py, &self.problem, limits, move |solver, problem| {
            wanted.on(solver).sides_of(&solution, &curve, &|solver| problem.solve(solver))
        })?;
        Ok(PyArray1::from_iter(
            py,
            sides.map_err(Failure::Incomplete)?.into_iter().map(|side| side as i64),
        ))
    }

    /// The same as floats, with NaN for a disk that cannot be given one side.
    fn known_sides<'py>(
        &self,
        py: Python<'py>,
        by: &str,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let curve: Curve = by.parse().map_err(refused)?;
        let found = self.clone();
        let sides = run(py, &self.problem, limits, move |solver, _| {
            found.place(&found.wanted.on(solver), &curve)
        })?;
        let number = |side: Option<Ordering>| side.map_or(f64::NAN, |side| f64::from(side as i8));
        Ok(PyArray1::from_iter(py, sides.into_iter().map(number)))
    }

    /// The fields of the same solution to more digits.
    fn refine<'py>(
        &self,
        py: Python<'py>,
        digits: i64,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (wanted, solution) = (self.wanted.clone().with_digits(digits), self.solution.clone());
        fields_of(py, &self.problem, wanted, limits, move |solver, problem| {
            problem.refine(solver, &solution)
        })
    }

    fn conditions<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        if self.problem.is_series() {
            return Err(invalid(
                "condition numbers are for the coefficients of powers, and not for a series",
            ));
        }
        let solution = self.solution.clone();
        let conditions = run(py, &self.problem, Limits(None, None), move |solver, problem| {
            problem.check_table(&solver)?;
            solution.conditions(&problem.expanded(&solver)?.coefficients())
        })?;
        Ok(conditions.into_pyarray(py))
    }
}
