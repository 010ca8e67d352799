//! Deciding exactly whether a root near an end is in an interval: it is that end, or enough digits show its side.

use std::cell::OnceCell;

use bigfloat_series::exact::{Family, expand};
use bigfloat_series::{Coefficients, Number, PowersOfTen, RBig, SeriesKind};
use kantorovich::Disk;
use polyformula::Graph;

use super::RowError;
use super::flat::{Rounded, rounded};
use crate::control::Shortfall;
use crate::options::region::Region;
use crate::query::solver::Solver;

/// A root that agrees with an end to so many more digits than were asked for, and is not proved to be it, is given up.
const MOST_DIGITS: usize = 20_000;

/// The roots that are proved to lie in a region that is an interval.
pub(super) fn in_interval(
    solver: &Solver,
    source: &dyn Coefficients,
    region: &Region,
) -> Result<Vec<Rounded>, RowError> {
    let (mut solver, asked) = (solver.clone().region(region.clone()), solver.options.digits);
    let ends: Vec<_> =
        region.ends().into_iter().flatten().flatten().map(|end| (end, OnceCell::new())).collect();
    loop {
        let solution = solver.reach(source, ())?;
        solution.shortfall().map_or(Ok(()), |reason| Err(RowError::Incomplete(reason)))?;
        let mut roots = solution.roots().iter().map(rounded).collect::<Result<Vec<_>, _>>()?;
        let mut is_decided = true;
        for &index in solution.border() {
            let disk = &solution.roots()[index];
            let is_it = |(end, is_root): &&(&RBig, OnceCell<bool>)| {
                claims(disk, end)
                    && *is_root.get_or_init(|| vanishes(&solver, source, end) == Some(true))
            };
            match ends.iter().find(is_it) {
                Some((end, _)) => {
                    let x = end.to_f64().value();
                    roots[index] = (x.into(), x.abs().next_up() - x.abs(), disk.multiplicity());
                }
                None => is_decided = false,
            }
        }
        if is_decided {
            return Ok(roots);
        }
        let digits = 2 * solver.options.digits + 16;
        if digits > (2 * asked + MOST_DIGITS).min(Solver::MAX_DIGITS) {
            return Err(RowError::Incomplete(Shortfall::Undecidable));
        }
        solver = solver.digits(digits);
    }
}

/// Whether a root at this point would be the disk's own.
fn claims(disk: &Disk, point: &RBig) -> bool {
    let bits = (disk.to_wide().log2_norm() - disk.radius().log2()).clamp(0.0, 1e9) as usize + 64;
    !disk.is_cluster()
        && disk.claims(&Number::from(point.clone()).to_ball(bits, &mut PowersOfTen::default()))
}

/// Whether the polynomial is zero at a point, if exact arithmetic can tell.
fn vanishes(solver: &Solver, source: &dyn Coefficients, point: &RBig) -> Option<bool> {
    let graph = match &solver.options.series {
        None => {
            let powers = source.sparse_powers().unwrap_or_else(|| (0..source.terms()).collect());
            Graph::of_terms(source, &powers)
        }
        Some(series) if series.kind() == SeriesKind::Bernstein => {
            let powers = expand(source, Family::Bernstein, series.line().each_ref(), &|| false);
            Graph::of_polynomial(&powers.ok()?)
        }
        Some(series) => Graph::of_series(series, source),
    };
    let graph = graph.ok().filter(Graph::is_exact)?;
    Some(graph.multiplicity_at(&[point.clone(), RBig::ZERO])? > 0)
}
