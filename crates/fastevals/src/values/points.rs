//! Values at arbitrary points, from the models of the rings that they lie in.

use std::sync::{Mutex, PoisonError};

use bigfloat_series::{Complex64, ROUNDOFF, Wide};

use super::cells::Cells;
use super::evaluation::Evaluation;
use crate::models::comb::Interleaving;
use crate::share;
use crate::values::placing::{by_modulus, place, rings_through};
use crate::{Hardware, Modeller, Table};

/// The polynomial and its derivative at each of the points, with error bounds, in time quasi-linear
/// in the degree and the number of points.
///
/// The errors are about those of moving z by a few ulps, plus 10⁻¹⁰ of Σ|aₖ||z|ᵏ or less. A point
/// that is not finite gets infinite bounds.
///
/// ```
/// use fastevals::{Complex64, Table, evaluate};
///
/// // 1 + 2z + 3z² at i.
/// let at = evaluate(&Table::new(&[1, 2, 3])?, &[Complex64::I])[0];
/// assert!((at.value().in_units(0) - Complex64::new(-2.0, 2.0)).norm() <= at.value_error().to_f64());
/// # Ok::<(), fastevals::TableError>(())
/// ```
pub fn evaluate(table: &Table, points: &[Complex64]) -> Vec<Evaluation> {
    let sorted = by_modulus(points.len(), &|index| points[index].into());
    let jobs = share::map(rings_through(table.polygon(), &Hardware, &sorted), |(ring, share)| {
        let interleaving = Interleaving::of(&ring, table.is_real());
        let combs =
            place(interleaving, share.iter().map(|&(_, index)| (index, points[index].arg())));
        combs
            .into_iter()
            .map(move |(comb, members)| (ring.clone(), interleaving.comb(comb), members))
    });

    let at_zero = at_zero(table);
    let start = |z: &Complex64| if *z == Complex64::ZERO { at_zero } else { Evaluation::unknown() };
    let results = Mutex::new(points.iter().map(start).collect::<Vec<_>>());
    let (jobs, modeller) =
        (Mutex::new(jobs.into_iter().flatten().collect::<Vec<_>>()), Modeller::default());
    share::map(0..rayon::current_num_threads(), |_| {
        let mut modeller = modeller.clone();
        let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).pop();
        while let Some((ring, comb, members)) = next() {
            let (models, rotations) = (modeller.models(table, &ring, &comb), comb.rotations());
            let Some(cells) = Cells::new(models, &ring, &rotations) else { continue };
            for group in members.chunks(1024) {
                let zs: Vec<_> =
                    group.iter().map(|member| Wide::from(points[member.index])).collect();
                let found = cells.evaluate(group, &zs);
                let mut results = results.lock().unwrap_or_else(PoisonError::into_inner);
                group
                    .iter()
                    .zip(found)
                    .for_each(|(member, evaluation)| results[member.index] = evaluation);
            }
        }
    });
    results.into_inner().unwrap_or_else(PoisonError::into_inner)
}

fn at_zero(table: &Table) -> Evaluation {
    let [(value, value_error), (slope, slope_error)] = [0, 1].map(|k| {
        let ball =
            if k <= table.degree() { table.ball(k, 60) } else { bigfloat_series::Ball::ZERO };
        (ball.centre().to_wide(), ball.radius() + ball.centre().norm() * (2.0 * ROUNDOFF))
    });
    Evaluation { value, slope, value_error, slope_error, ..Evaluation::unknown() }
}
