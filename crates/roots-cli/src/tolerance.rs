//! `--uncertainty`.

use std::str::FromStr;

use roots::{Solver, Uncertainty};

use crate::args::Reading;
use crate::failure::Failure;
use crate::job::Given;

#[derive(Clone)]
pub enum Tolerance {
    Stated(Uncertainty),
    Column,
}

impl FromStr for Tolerance {
    type Err = roots::Error;

    fn from_str(text: &str) -> Result<Self, roots::Error> {
        if text == "column" { Ok(Self::Column) } else { text.parse().map(Self::Stated) }
    }
}

/// Gives the solver a tolerance, if there is one. `given` is the polynomial, unless there are many.
pub fn apply(
    tolerance: Option<&Tolerance>,
    solver: Solver,
    reading: &Reading,
    given: Option<&Given>,
) -> Result<Solver, Failure> {
    let Some(tolerance) = tolerance else { return Ok(solver) };
    let refused = |why: &str| Failure::Input(format!("--uncertainty {why}"));
    if reading.weights() != roots::Basis::Monomial
        || reading.series(given.and_then(|given| given.series.as_ref()))?.is_some()
    {
        return Err(refused(
            "is for the coefficients of powers, and does not go with another basis",
        ));
    }
    if let Some(Err(error)) =
        given.and_then(|given| given.equation.as_ref()).map(roots::Equation::expand)
    {
        return Err(refused(&format!("needs the coefficients of the formula, and {error}")));
    }
    Ok(solver.uncertainty(match (tolerance, given) {
        (Tolerance::Stated(uncertainty), _) => uncertainty.clone(),
        (Tolerance::Column, Some(Given { radii: Some(radii), .. })) => {
            Uncertainty::each(radii.iter().cloned())?
        }
        (Tolerance::Column, Some(_)) => {
            return Err(refused("column needs a table with a column named `radius`"));
        }
        (Tolerance::Column, None) => return Err(refused("column does not go with --many")),
    }))
}
