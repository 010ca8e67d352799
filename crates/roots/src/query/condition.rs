//! Lower bounds on the paper's condition numbers.

use std::f64::consts::{LOG2_E, LOG10_2};

use bigfloat_series::{Basis, Coefficients, Complex64};
use fastevals::{Table, precise};
use numeric_runtime::share;

use crate::error::Error;
use crate::query::sensitivity::few_powers;
use crate::query::solution::Solution;
use crate::query::solver::Solver;

/// About so many terms are summed in all, but at no fewer points than the second number.
const BUDGET: usize = 1 << 20;
const FEWEST: usize = 24;
/// After a search among few terms, which needs no table, none of a higher degree is made.
const LONGEST_TABLE: usize = 1 << 22;

/// Lower bounds on a polynomial's condition numbers, as logarithms to base 10.
///
/// Each number is a maximum over points, of min(‖·‖/|f|, scale·‖·‖/|f′|), and these are its values
/// at some roots: the least precise, and others of every modulus. Outside the unit disk, the hyperbolic and elliptic ones are those of the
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
    /// Lower bounds on the condition numbers of the polynomial that was solved, at a fraction of the cost of
    /// solving it. `None` if no root lies in the range of `f64`, and for a few roots of a sparse polynomial above degree 2²².
    pub fn condition<C: Coefficients + ?Sized>(
        &self,
        coefficients: &C,
    ) -> Result<Option<Condition>, Error> {
        self.check_powers(&coefficients)?;
        Solver::new().on_threads(|| self.condition_of(&coefficients))?
    }

    fn condition_of(&self, coefficients: &dyn Coefficients) -> Result<Option<Condition>, Error> {
        if coefficients.terms() > LONGEST_TABLE + 1
            && few_powers(coefficients, self.roots().len()).is_some()
        {
            return Ok(None);
        }
        let table = Table::new(coefficients)?;
        let points = self.probes(FEWEST.max(BUDGET / (table.degree() + 1000)));
        let d = table.degree() as f64;
        let bases = [(Basis::Monomial, 1), (Basis::Elliptic, 2), (Basis::Flat, 2)];
        let norm = |(basis, power)| table.log2_norm(basis, power) - 0.01;
        let probe = |&z: &Complex64| match z {
            Complex64::ZERO => Some((z, [0, 1].map(|k| table.ball(k, 60).norm()))),
            _ => Some((z, precise::magnitudes(&table, z.into())?)),
        };
        let norms = share::map(bases, norm);
        let probes = share::gather(points.len(), 1, |index| probe(&points[index]));
        let mut log2 = [f64::NEG_INFINITY; 3];
        for &(z, [value, slope]) in &probes {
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
                log2.iter_mut().zip(&norms).zip([hyperbolic, elliptic, flat])
            {
                *best = best.max(norm - weight + (-value.log2()).min(scale.log2() - slope.log2()));
            }
        }
        Ok((!probes.is_empty()).then_some(Condition { log2 }))
    }

    /// Of so many equal ranges of the roots, the least precise in each. Then the smallest and the largest root.
    fn probes(&self, count: usize) -> Vec<Complex64> {
        let describe =
            |disk: &kantorovich::Disk| Some((disk.to_complex().ok()?, disk.radius().to_f64()));
        let doubt = |(z, radius): &(Complex64, f64)| radius / z.l1_norm();
        let by_size = |a: &Complex64, b: &Complex64| a.norm_sqr().total_cmp(&b.norm_sqr());
        let runs = self.roots().chunks(self.roots().len().div_ceil(count).max(1));
        let extremes = share::map(runs, |run| {
            let roots = || run.iter().filter_map(describe);
            let loosest = roots().max_by(|a, b| doubt(a).total_cmp(&doubt(b)))?.0;
            let centres = || roots().map(|(z, _)| z);
            Some([loosest, centres().min_by(by_size)?, centres().max_by(by_size)?])
        });
        let column = |k: usize| extremes.iter().flatten().map(move |run| run[k]);
        column(0).chain(column(1).min_by(by_size)).chain(column(2).max_by(by_size)).collect()
    }
}
