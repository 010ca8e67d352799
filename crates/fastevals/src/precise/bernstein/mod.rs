//! The Bernstein form of a real polynomial on pieces of one half of the real axis, in fixed point.
//!
//! With z = ±2ᵉ·t/(1 − t), the function (1 − t)ᵈ·p(z) has the Bernstein coefficients aₖ·(±2ᵉ)ᵏ/C(d, k) for t from 0 to 1.
//! Each value is a mean of the coefficients, so where they all have one sign there is no root. De Casteljau's rule
//! gives the coefficients of both halves of a piece, by additions alone.

mod planes;
#[cfg(test)]
mod tests;

use std::ops::Range;

use bigfloat_series::{Ball, Bound, IBig, scale};

use crate::{Stop, Table};
use planes::Planes;

/// The ends of a piece are exact floats in t as long as it is no shorter than this.
const SHORTEST: f64 = 1e-12;

/// The coefficients on one piece.
#[derive(Clone, Debug)]
pub struct Bernstein {
    coefficients: Planes,
    /// No coefficient is off by more than so many units.
    error: f64,
    /// ±2ᵉ.
    factor: f64,
    /// The range of t.
    piece: Range<f64>,
}

/// The e that makes the first and the last coefficient about equal.
fn balance(table: &Table) -> i64 {
    let polygon = table.polygon();
    let degree = table.degree();
    ((polygon.height(0) - polygon.height(degree)) / degree as f64).round() as i64
}

/// About log2 of the largest coefficient on a whole half of the axis.
fn top(table: &Table) -> f64 {
    let degree = table.degree();
    let t = balance(table) as f64;
    let mut binomial = 0.0;
    let mut top = f64::NEG_INFINITY;
    for k in 0..=degree {
        top = top.max(table.polygon().term(k, t, 0) - binomial);
        binomial += ((degree - k) as f64 / (k + 1) as f64).log2();
    }
    top
}

impl Bernstein {
    /// Whether a table has such a form.
    pub fn applies(table: &Table) -> bool {
        table.is_real()
            && (1..Planes::MOST_NUMBERS).contains(&table.degree())
            && balance(table).abs() < 500
    }

    /// The bits that the form needs to show the signs of some values. Each is given as log2 |z| and log2 |p(z)|.
    pub fn bits_for(table: &Table, values: impl IntoIterator<Item = [f64; 2]>) -> usize {
        let e = balance(table) as f64;
        let degree = table.degree() as f64;
        let height =
            |[radius, value]: [f64; 2]| value - degree * (1.0 + (radius - e).exp2()).log2();
        let lowest = values.into_iter().map(height).fold(f64::INFINITY, f64::min);
        (top(table) - lowest) as usize + 2 * planes::WIDTH as usize
    }

    /// The form on the positive or the `negative` half of the axis, with about `bits` bits of its largest coefficient.
    /// `None` unless it [applies](Self::applies).
    pub fn new(table: &Table, negative: bool, bits: usize, stop: Stop) -> Option<Self> {
        if !Self::applies(table) {
            return None;
        }
        let degree = table.degree();
        let unit = top(table) as i64 - bits as i64;
        let bits = bits + degree.ilog2() as usize + 8;
        let factor = scale(if negative { -1.0 } else { 1.0 }, balance(table));
        let whole = |n: usize| Ball::from(IBig::from(n));
        let mut weight = Ball::ONE;
        let mut error = Bound::ZERO;
        let mut points = Vec::with_capacity(degree + 1);
        for k in 0..=degree {
            if k % 64 == 0 && stop() {
                return None;
            }
            let term = table.ball(k, bits).mul(&weight, bits);
            error = error.max(term.radius());
            points.push(term.into_centre());
            if k < degree {
                let ratio = whole(k + 1).mul(&factor.into(), bits);
                weight = weight.mul(&ratio, bits).div(&whole(degree - k), bits);
            }
        }
        // Cutting a coefficient into limbs drops less than a unit.
        let error = (error.shifted(-unit) + Bound::ONE).to_f64().ceil();
        Some(Self { coefficients: Planes::new(&points, unit), error, factor, piece: 0.0..1.0 })
    }

    /// The forms on the two halves of its piece, the one nearer to zero first. `None` if the piece is too short.
    pub fn halves(self, stop: Stop) -> Option<[Self; 2]> {
        let Range { start, end } = self.piece;
        if end - start < SHORTEST {
            return None;
        }
        // A mean errs by no more than its worst term.
        let error = self.error + self.coefficients.loss() as f64;
        let factor = self.factor;
        let half = |coefficients, piece| Self { coefficients, error, factor, piece };
        let [near, far] = self.coefficients.halves(stop)?;
        let middle = start.midpoint(end);
        Some([half(near, start..middle), half(far, middle..end)])
    }

    /// The ends of its piece in z, in increasing order. Each has one rounding, and neighbours have the same float for their common end.
    pub fn interval(&self) -> Range<f64> {
        let [near, far] = [self.piece.start, self.piece.end].map(|t| self.factor * (t / (1.0 - t)));
        near.min(far)..near.max(far)
    }

    /// Whether it is proved that the piece has no root, not even at an end.
    pub fn is_root_free(&self) -> bool {
        self.error < Planes::LEAST_SIGNED && self.coefficients.have_one_sign()
    }

    /// Whether so few bits are left that halving it is of no use.
    pub fn is_noise(&self) -> bool {
        self.coefficients.limbs() < 2
    }

    /// About how many nanoseconds its [halves](Self::halves) take.
    pub fn cost(&self) -> f64 {
        Self::halving_cost(
            self.coefficients.len(),
            self.coefficients.limbs() * planes::WIDTH as usize,
        )
    }

    /// The same for any form of this degree and precision.
    pub fn halving_cost(degree: usize, bits: usize) -> f64 {
        let limbs = bits as f64 / planes::WIDTH as f64;
        degree as f64 * (20.0 + 0.08 * degree as f64) * limbs
    }
}
