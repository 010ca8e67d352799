//! Chebyshev and Bernstein series, as polynomials in another variable that are as well conditioned.
//!
//! - With x = (z + 1/z)/2, 2zⁿ·Σ cₖ·Tₖ(x) is the palindrome cₙ … c₁, 2c₀, c₁ … cₙ. The domain is the unit circle.
//! - With t = z/(1 + z), the Bernstein form is a multiple of Σ C(n, k)·bₖ·zᵏ. The domain is the positive axis.
//!
//! Each map is singular at a point or two. Roots there are divided out exactly.

mod back;
mod exact;
mod sources;

use std::sync::Arc;

use bigfloat_series::{Number, Series, SeriesKind};
use cover::Domain;

use super::traits::{Map, Reduced, Reduction};
use crate::error::Error;
use crate::input::dense::Dense;
use crate::input::{Form, Shared, Source};
use crate::ledger::problem::Task;
use crate::settings::region::Area;
use crate::settings::{Job, Settings};
use back::Back;
use sources::{Binomial, Palindrome};

struct Substitution {
    series: Series,
    back: Back,
}

pub(super) fn reduce<'a>(
    series: &Series,
    source: &Source<'a>,
    job: Job<'a>,
) -> Result<Reduced<'a>, Error> {
    let (dense, divided) = in_z(series, source, job)?;
    let back = Back::new(series, source.terms(), divided, dense.rounded(), job.control);
    let reduction = Arc::new(Substitution { series: series.clone(), back });
    Ok(Reduced { reduction, parts: vec![Arc::new(dense)] })
}

/// The polynomial in z without its singular roots, and the multiplicities of those at −1 and 1.
fn in_z<'a>(
    series: &Series,
    source: &Source<'a>,
    job: Job<'a>,
) -> Result<(Dense<'a>, [usize; 2]), Error> {
    let (whole, singular): (Source, _) = match series.kind() {
        SeriesKind::Chebyshev => (Arc::new(Palindrome::new(source.clone())), [true; 2]),
        _ => (Arc::new(Binomial::new(source.clone())), [true, false]),
    };
    let (rest, divided) = match exact::without_units(&whole, singular, job.control) {
        Some((quotient, divided)) => (Arc::new(quotient) as Source, divided),
        None => (whole, [0; 2]),
    };
    Ok((Dense::new(rest, job)?, divided))
}

impl Substitution {
    /// Areas in z that hold every real root in the region.
    fn real_areas(&self, settings: &Settings) -> Vec<Area> {
        let [from, to] = self.series.domain().each_ref().map(Number::to_rational);
        let ends = settings.region.as_ref().and_then(|region| region.ends());
        let is_inside = matches!(ends, Some([Some(a), Some(b)]) if from <= *a && *b <= to);
        let circle = Area {
            domain: Domain::Plane,
            outline: Some(cover::Region::round(0.0.into(), 1.0..1.0)),
            radii: -1e-13..1e-13,
        };
        match (self.series.kind(), is_inside) {
            (SeriesKind::Chebyshev, true) => vec![circle],
            (SeriesKind::Chebyshev, false) => vec![circle, Area::all(Domain::Line)],
            (_, true) => vec![Area::positive_axis()],
            (_, false) => vec![Area::all(Domain::Line)],
        }
    }
}

impl Reduction for Substitution {
    fn parts<'a>(&self, input: &Shared<'a>, job: Job<'a>) -> Result<Vec<Shared<'a>>, Error> {
        let Form::Series(series, source) = input.form() else { return Err(Error::OtherPolynomial) };
        Ok(vec![Arc::new(in_z(series, source, job)?.0)])
    }

    fn task(&self, task: &Task, settings: &Settings) -> Task {
        let areas = if task.is_on_line() { self.real_areas(settings) } else { Vec::new() };
        Task { areas, is_palindrome: self.series.kind() == SeriesKind::Chebyshev, ..task.clone() }
    }

    fn map(&self) -> Option<&dyn Map> {
        Some(&self.back)
    }
}
