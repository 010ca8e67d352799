//! `--uncertainty`.

use std::str::FromStr;

use roots::{Basis, Series, SeriesKind, Solver, Uncertainty};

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
    let series = match given {
        Some(given) => given.series.clone(),
        None => reading.series(None)?,
    };
    if let Some(basis) = other_basis(series.as_ref().map(Series::kind), reading.weights()) {
        return Err(refused(&format!(
            "is for the coefficients of powers, and does not go with another basis, here {basis}"
        )));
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

/// The name of a basis, unless it is that of the plain powers.
fn other_basis(series: Option<SeriesKind>, weights: Basis) -> Option<String> {
    match (series, weights) {
        (None, Basis::Monomial) => None,
        (None, weights) => Some(format!("{weights:?}").to_lowercase()),
        (Some(SeriesKind::HermiteE), _) => Some("hermite-e".into()),
        (Some(kind), _) => Some(format!("{kind:?}").to_lowercase()),
    }
}
