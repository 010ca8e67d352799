//! Lower bounds on the paper's condition numbers.

use std::f64::consts::{LOG2_E, LOG10_2};

use bigfloat_series::{Basis, Bound, Coefficients};
use fastevals::{Table, evaluate};

use crate::{Error, Solution};

/// Of more roots than this, only an even sample is used, which bounds the memory.
const MAX_POINTS: usize = 1 << 21;

/// Lower bounds on a polynomial's condition numbers, as logarithms to base 10.
///
/// Each number is a maximum over points, of min(‖·‖/|f|, scale·‖·‖/|f′|), and these are its values
/// at the roots found. Outside the unit disk, the hyperbolic and elliptic ones are those of the
/// reversed polynomial. They are computed in `f64`, so for a very ill-conditioned polynomial they
/// are far below the truth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Condition {
    log2: [f64; 3],
}

impl Condition {
    /// log10 of the bound for perturbations of the aₖ.
    pub fn log10_hyperbolic(&self) -> f64 {
        self.log2[0] * LOG10_2
    }

    /// log10 of the bound for perturbations of the aₖ/√C(d, k).
    pub fn log10_elliptic(&self) -> f64 {
        self.log2[1] * LOG10_2
    }

    /// log10 of the bound for perturbations of the aₖ·√k!.
    pub fn log10_flat(&self) -> f64 {
        self.log2[2] * LOG10_2
    }
}

impl Solution {
    /// Lower bounds on the condition numbers of the polynomial that was solved, at about the cost of
    /// solving it. `None` if no root lies in the range of `f64`.
    pub fn condition<C: Coefficients + ?Sized>(
        &self,
        coefficients: &C,
    ) -> Result<Option<Condition>, Error> {
        let table = Table::new(&coefficients)?;
        let points: Vec<_> = self
            .roots()
            .iter()
            .step_by(self.roots().len() / MAX_POINTS + 1)
            .filter_map(|disk| disk.to_complex().ok())
            .collect();
        let d = table.degree() as f64;
        let norms = [(Basis::Monomial, 1), (Basis::Elliptic, 2), (Basis::Flat, 2)]
            .map(|(basis, power)| table.log2_norm(basis, power) - 0.01);
        let mut log2 = [f64::NEG_INFINITY; 3];
        for (z, at) in points.iter().zip(evaluate(&table, &points)) {
            let (value, slope) = (
                Bound::norm(at.value()) + at.value_error(),
                Bound::norm(at.slope()) + at.slope_error(),
            );
            let r = z.norm();
            // Each f is p times a weight. These are log2 of the weight, |f′| over the weight, and the scale.
            let hyperbolic = if r <= 1.0 {
                (0.0, slope, d)
            } else {
                (-d * r.log2(), (slope * r + value * d) * r, d)
            };
            let secant = 1f64.hypot(r);
            let elliptic = (-d * secant.log2(), slope * secant * secant + value * d * r, d.sqrt());
            let flat = (-r * r / 2.0 * LOG2_E, slope + value * r, 1.0);
            for ((best, norm), (weight, slope, scale)) in
                log2.iter_mut().zip(norms).zip([hyperbolic, elliptic, flat])
            {
                *best = best.max(norm - weight + (-value.log2()).min(scale.log2() - slope.log2()));
            }
        }
        Ok((!points.is_empty()).then_some(Condition { log2 }))
    }
}
