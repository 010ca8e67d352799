//! Values at arbitrary points, from the models of the rings that they lie in.

use std::sync::{Mutex, PoisonError};

use bigfloat_series::{Bound, Complex64, ROUNDOFF, Wide};
use rayon::prelude::*;

use super::cells::Cells;
use crate::models::comb::Interleaving;
use crate::values::placing::{place, rings_through};
use crate::{Hardware, Modeller, Table};

/// A polynomial's value and derivative at a point z, with bounds on their errors.
#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    pub(super) value: Wide,
    pub(super) slope: Wide,
    pub(super) value_error: Bound,
    pub(super) slope_error: Bound,
    pub(super) curvature: Bound,
    pub(super) pivot: usize,
    pub(super) reach: f64,
}

impl Evaluation {
    /// What is returned for a point that is not finite.
    pub(super) fn unknown() -> Self {
        Self {
            value: Wide::default(),
            slope: Wide::default(),
            value_error: Bound::INFINITE,
            slope_error: Bound::INFINITE,
            curvature: Bound::INFINITE,
            pivot: 0,
            reach: 0.0,
        }
    }

    /// p(z), to within [`value_error`](Self::value_error).
    pub fn value(&self) -> Wide {
        self.value
    }

    /// A bound on the error of the value.
    pub fn value_error(&self) -> Bound {
        self.value_error
    }

    /// p′(z), to within [`slope_error`](Self::slope_error).
    pub fn slope(&self) -> Wide {
        self.slope
    }

    /// A bound on the error of the slope.
    pub fn slope_error(&self) -> Bound {
        self.slope_error
    }

    /// The power c in F(ζ) = p(ζ)·(z/ζ)^c, which has the roots of p near z but bends far less.
    pub fn pivot(&self) -> usize {
        self.pivot
    }

    /// A bound on |F″|/2 within [`reach`](Self::reach)·|z| of z.
    pub fn curvature(&self) -> Bound {
        self.curvature
    }

    /// How far the bound on the curvature holds, relative to |z|.
    pub fn reach(&self) -> f64 {
        self.reach
    }
}

/// The polynomial and its derivative at each of the points, with error bounds, in time quasi-linear
/// in the degree and the number of points.
///
/// The errors are about those of moving z by a few ulps, plus 10⁻¹⁰ of Σ|aₖ||z|ᵏ or less. A point
/// that is not finite gets infinite bounds.
pub fn evaluate(table: &Table, points: &[Complex64]) -> Vec<Evaluation> {
    let usable =
        points.par_iter().enumerate().filter(|(_, z)| z.is_finite() && **z != Complex64::ZERO);
    let mut sorted: Vec<_> = usable.map(|(index, &z)| (Wide::from(z).log2_norm(), index)).collect();
    sorted.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let jobs = rings_through(table.polygon(), &Hardware, &sorted).into_par_iter().flat_map_iter(
        |(ring, share)| {
            let interleaving = Interleaving::of(&ring, table.is_real());
            let combs =
                place(interleaving, share.iter().map(|&(_, index)| (index, points[index].arg())));
            combs
                .into_iter()
                .map(move |(comb, members)| (ring.clone(), interleaving.comb(comb), members))
        },
    );

    let at_zero = at_zero(table);
    let start = |z: &Complex64| if *z == Complex64::ZERO { at_zero } else { Evaluation::unknown() };
    let results = Mutex::new(points.par_iter().map(start).collect::<Vec<_>>());
    let (jobs, modeller) = (Mutex::new(jobs.collect::<Vec<_>>()), Modeller::default());
    (0..rayon::current_num_threads()).into_par_iter().for_each(|_| {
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
