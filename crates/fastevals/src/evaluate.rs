//! Values at arbitrary points, from the models of the rings that they lie in.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use bigfloat_series::{Bound, Complex64, ROUNDOFF, Wide};
use cover::fitted::{Capacity, across};
use cover::{CELL_RADIUS, Domain, Polygon, Ring};
use rayon::prelude::*;

use crate::comb::Interleaving;
use crate::series::Frame;
use crate::{Hardware, Modeller, Models, Rotations, Table, UP};

/// Points are evaluated only this near the centre of their cell, which rounding cannot pass.
pub(crate) const FARTHEST: f64 = CELL_RADIUS + 0.01;

/// A polynomial's value and derivative at a point z, with bounds on their errors.
#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    value: Wide,
    slope: Wide,
    value_error: Bound,
    slope_error: Bound,
    curvature: Bound,
    pivot: usize,
    reach: f64,
}

impl Evaluation {
    /// What is returned for a point that is not finite.
    const UNKNOWN: fn() -> Self = || Self {
        value: Wide::default(),
        slope: Wide::default(),
        value_error: Bound::INFINITE,
        slope_error: Bound::INFINITE,
        curvature: Bound::INFINITE,
        pivot: 0,
        reach: 0.0,
    };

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
        |(ring, range)| {
            let interleaving = Interleaving::of(&ring, table.is_real());
            let combs = place(
                interleaving,
                sorted[range].iter().map(|&(_, index)| (index, points[index].arg())),
            );
            combs
                .into_iter()
                .map(move |(comb, members)| (ring.clone(), interleaving.comb(comb), members))
        },
    );

    let at_zero = at_zero(table);
    let start = |z: &Complex64| if *z == Complex64::ZERO { at_zero } else { Evaluation::UNKNOWN() };
    let results = Mutex::new(points.par_iter().map(start).collect::<Vec<_>>());
    let (jobs, modeller) = (Mutex::new(jobs.collect::<Vec<_>>()), Modeller::default());
    (0..rayon::current_num_threads()).into_par_iter().for_each(|_| {
        let mut modeller = modeller.clone();
        let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).pop();
        while let Some((ring, comb, members)) = next() {
            let (models, rotations) = (modeller.models(table, &ring, &comb), comb.rotations());
            let at = |member: &Member| {
                let mirror = |z: Wide| {
                    if member.mirrored { Wide::new(z.mantissa().conj(), z.exponent()) } else { z }
                };
                let found = in_cell(
                    models,
                    &ring,
                    member.output,
                    rotations.get(member.output),
                    mirror(points[member.index].into()),
                )?;
                Some((
                    member.index,
                    Evaluation { value: mirror(found.value), slope: mirror(found.slope), ..found },
                ))
            };
            for group in members.chunks(1024) {
                let found: Vec<_> = group.iter().filter_map(at).collect();
                let mut results = results.lock().unwrap_or_else(PoisonError::into_inner);
                found.into_iter().for_each(|(index, evaluation)| results[index] = evaluation);
            }
        }
    });
    results.into_inner().unwrap_or_else(PoisonError::into_inner)
}

/// Rings through points that are sorted by log2 |z|, each with its range of the points.
///
/// The first is centred on the median, where the points are densest, and so on for each side.
pub(crate) fn rings_through(
    polygon: &Polygon,
    capacity: &impl Capacity,
    sorted: &[(f64, usize)],
) -> Vec<(Ring, Range<usize>)> {
    let ring_from = |t: f64| across(polygon, t..t, capacity, Domain::Plane).remove(0);
    let (mut rings, mut pending) = (Vec::new(), vec![Range { start: 0, end: sorted.len() }]);
    while let Some(range) = pending.pop() {
        if range.is_empty() {
            continue;
        }
        let (points, middle) = (&sorted[range.clone()], range.len() / 2);
        let (median, mut ring) = (points[middle].0, ring_from(points[middle].0));
        let width = ring.radii().end - median;
        if middle > 0 {
            let centred = ring_from((median - width / 2.0).max(points[0].0));
            ring = if centred.radii().end >= median { centred } else { ring };
        }
        let radii = ring.radii();
        let first = range.start
            + points.partition_point(|point| point.0 < radii.start - width * 1e-3).min(middle);
        let end =
            range.start + points.partition_point(|point| point.0 <= radii.end).max(middle + 1);
        pending.extend([range.start..first, end..range.end]);
        rings.push((ring, first..end));
    }
    rings
}

/// A point in a comb.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub index: usize,
    pub output: usize,
    /// Whether it is the point's mirror image that lies in that output's cell.
    pub mirrored: bool,
}

/// Sorts points, given by index and angle, into the combs that hold any.
pub(crate) fn place(
    interleaving: Interleaving,
    points: impl Iterator<Item = (usize, f64)>,
) -> Vec<(usize, Vec<Member>)> {
    let mut combs = vec![Vec::new(); interleaving.count()];
    for (index, angle) in points {
        let (comb, output, mirrored) = interleaving.locate(angle);
        combs[comb].push(Member { index, output, mirrored });
    }
    combs.par_iter_mut().for_each(|members| members.sort_unstable_by_key(|member| member.output));
    combs.into_iter().enumerate().filter(|(_, members)| !members.is_empty()).collect()
}

fn at_zero(table: &Table) -> Evaluation {
    let [(value, value_error), (slope, slope_error)] = [0, 1].map(|k| {
        let ball =
            if k <= table.degree() { table.ball(k, 60) } else { bigfloat_series::Ball::ZERO };
        (ball.centre().to_wide(), ball.radius() + ball.centre().norm() * (2.0 * ROUNDOFF))
    });
    Evaluation { value, slope, value_error, slope_error, ..Evaluation::UNKNOWN() }
}

/// zⁿ, to a relative error of 3nu.
fn power(z: Wide, n: usize) -> Wide {
    let mut power = Wide::from(1.0);
    // Four bits at a time cannot overflow, so normalising once for each will do.
    for nibble in (0..(usize::BITS - n.leading_zeros()).div_ceil(4)).rev() {
        let (mut mantissa, mut exponent) = (power.mantissa(), power.exponent());
        for bit in (4 * nibble..4 * nibble + 4).rev() {
            (mantissa, exponent) = (mantissa * mantissa, 2 * exponent);
            if n >> bit & 1 == 1 {
                (mantissa, exponent) = (mantissa * z.mantissa(), exponent + z.exponent());
            }
        }
        power = Wide::new(mantissa, exponent);
    }
    power
}

/// With q = z/C = 1 + ρw, p(z) = Z·f(w) for Z = 2^scale·z^start·q^(pivot − start).
fn in_cell(
    models: &Models,
    ring: &Ring,
    output: usize,
    rotation: Complex64,
    z: Wide,
) -> Option<Evaluation> {
    let Frame { spread, pivot, .. } = Frame::of(ring)?;
    let q = z.in_units(ring.exponent()) * rotation.conj() / ring.centre();
    let w = (q - 1.0) / spread;
    // q has a relative error of 14u, and |q| ≤ 1.25.
    let drift = 1.25 * (Rotations::ERROR + 4.0 * ROUNDOFF) / spread + 3.0 * ROUNDOFF;
    if w.norm_sqr().sqrt() + drift > FARTHEST {
        return None;
    }
    let (mut value, mut slope) = (Complex64::ZERO, Complex64::ZERO);
    let (mut m0, mut m1, mut m2) = (0.0, 0.0, 0.0);
    for coefficient in models.batch.polynomial(output).rev() {
        (slope, value) = (slope * w + value, value * w + coefficient);
        (m2, m1, m0) = (m2 + m1, m1 + m0, m0 + coefficient.l1_norm());
    }
    // For |w| ≤ 0.96, |f|, |f′| and |f″|/2 are at most these, by Cauchy's estimate for f − g.
    let (error, room) = (models.absolute_error(), 0.04);
    let (m0, m1, m2) = (m0 + error, m1 + error / room, m2 + error / (room * room));
    let value_error = error + 5.0 * ROUNDOFF * (m0 + m1) + drift * m1;
    let slope_error = error / (1.0 - FARTHEST)
        + 10.0 * ROUNDOFF * models.batch.terms() as f64 * m1
        + drift * 2.0 * m2;

    let (c, stretch) = (pivot as f64, 1.25 / spread);
    let factor = power(z, models.start) * power(q.into(), pivot - models.start);
    let factor = Wide::new(factor.mantissa(), factor.exponent() + models.scale);
    let relative = (3 * models.start + 18 * (pivot - models.start) + 40) as f64 * ROUNDOFF;
    // z·p′(z) = Z·(f′·q/ρ + c·f), and F(ζ) = Z·f(w + (ζ/z − 1)·q/ρ).
    let derivative = slope * q / spread + value * c;
    let derivative_error = slope_error * stretch
        + value_error * c
        + relative * (slope.l1_norm() * stretch + value.l1_norm() * c);
    let (size, inverse) = (Bound::norm(factor) * UP, Bound::inverse_norm(z));
    Some(Evaluation {
        value: factor * value.into(),
        slope: factor * derivative.into() / z,
        value_error: size * (value_error + relative * value.l1_norm()),
        slope_error: size * inverse * derivative_error,
        curvature: size * inverse * inverse * (stretch * stretch * m2),
        pivot,
        reach: 0.02 * spread,
    })
}
