//! Partial fractions, whose numerators are values at the poles.

use std::collections::BTreeMap;
use std::sync::Arc;

use bigfloat_series::{Ball, Bound, Coefficients, Polynomial};
use numeric_runtime::environment;
use polyformula::Formula;
use polyformula::values::Plan;

use super::leaves::Prepared;
use super::{Goal, LAST_BITS, Row, SPARE_BITS};
use crate::control::{Alarm, Shortfall};
use crate::error::Error;
use crate::query::solution::Solution;
use crate::query::solver::Solver;
use crate::query::subject::Subject;

/// A quotient b/a, as a polynomial plus a sum of terms r/(x − z)ᵏ.
#[derive(Clone, Debug)]
pub struct PartialFractions {
    poles: Solution,
    residues: Vec<Vec<Ball>>,
    polynomial: Vec<Ball>,
}

impl PartialFractions {
    /// The roots z of the denominator. Those that it shares with the numerator are kept, and have terms that vanish.
    pub fn poles(&self) -> &Solution {
        &self.poles
    }

    /// For each disk, the r of the powers k from 1 up to its multiplicity.
    ///
    /// With an uncertainty, each disk is taken for one pole at its centre. That proves nothing, so the radii are then infinite.
    pub fn residues(&self) -> &[Vec<Ball>] {
        &self.residues
    }

    /// The coefficients of the polynomial, from the constant term up.
    pub fn polynomial(&self) -> &[Ball] {
        &self.polynomial
    }
}

/// The first Taylor coefficients at x of a formula, from the power `first` on.
fn taylor(formula: &Formula, first: usize, count: usize) -> Vec<Formula> {
    let next = |(derivative, factorial, k): &(Formula, bigfloat_series::IBig, usize)| {
        Some((derivative.diff(), factorial * (k + 1), k + 1))
    };
    let all = std::iter::successors(Some((formula.clone(), 1.into(), 0)), next);
    all.skip(first).take(count).map(|(derivative, factorial, _)| derivative / factorial).collect()
}

/// The r at a root of multiplicity m. They are the first Taylor coefficients of b(x + h)·hᵐ/a(x + h), in reverse.
fn numerators([b, a]: &[Formula; 2], m: usize) -> Vec<Formula> {
    let below = taylor(a, m, m);
    let inverse = below[0].pow(-1);
    let mut quotient = Vec::<Formula>::new();
    for term in taylor(b, 0, m) {
        let known: Formula = quotient.iter().rev().zip(&below[1..]).map(|(r, a)| r * a).sum();
        quotient.push((term - known) * &inverse);
    }
    quotient.reverse();
    quotient
}

/// The quotient of a long division, at the precision that gives it its digits.
fn whole_part(
    b: &Polynomial,
    a: &Polynomial,
    goal: Goal,
    alarm: Alarm,
) -> Result<Vec<Ball>, Error> {
    let [above, below] = [b, a].map(|p| p.support().next_back().map_or(0, |degree| degree + 1));
    let mut bits = goal.bits + SPARE_BITS;
    loop {
        let divisor = a.balls(0..below, bits);
        let mut quotient = b.balls((below - 1).min(above)..above, bits);
        for k in (0..quotient.len()).rev() {
            alarm.reason().map_or(Ok(()), |reason| Err(Error::Incomplete(reason)))?;
            let term = quotient[k].div(&divisor[below - 1], bits);
            for (rest, a) in quotient[..k].iter_mut().rev().zip(divisor.iter().rev().skip(1)) {
                *rest = rest.sub(&term.mul(a, bits), bits);
            }
            quotient[k] = term;
        }
        if quotient.iter().all(|ball| goal.is_met(ball, bits)) {
            return Ok(quotient.into_iter().map(|ball| goal.trimmed(ball)).collect());
        } else if bits > LAST_BITS + 4 * goal.bits + 64 * above {
            return Err(Error::Incomplete(Shortfall::PrecisionLimit));
        }
        bits *= 2;
    }
}

impl Solver {
    /// The partial fractions of b/a, to this solver's digits. Multiplicities are proved, as those of any roots are. It is an
    /// error if the answer would be incomplete.
    ///
    /// ```
    /// // x/(x − 1)² = 1/(x − 1) + 1/(x − 1)²
    /// let fractions = roots::Solver::new().partial_fractions(vec![0.0, 1.0], vec![1.0, -2.0, 1.0])?;
    /// assert_eq!(fractions.poles().roots()[0].multiplicity(), 2);
    /// assert!(fractions.residues()[0].iter().all(|r| r.holds(&roots::Ball::ONE)));
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn partial_fractions(
        &self,
        b: impl Into<Polynomial>,
        a: impl Into<Polynomial>,
    ) -> Result<PartialFractions, Error> {
        let [b, a] = [b.into(), a.into()].map(Arc::new);
        environment::standard(|| self.fractions_of(b, a))
    }

    fn fractions_of(
        &self,
        b: Arc<Polynomial>,
        a: Arc<Polynomial>,
    ) -> Result<PartialFractions, Error> {
        Error::unless(
            self.settings.series.is_none(),
            "a quotient",
            "given in powers, and not as a series",
        )?;
        if let Some(k) = (0..b.terms()).find(|&k| b.exact(k).is_none()) {
            return Err(fastevals::TableError::NotFinite(k).into());
        }
        let alarm = self.settings.limits.start();
        let goal = Goal::new(self.settings.goal());
        let mut solver = self.clone().single_use(false).clusters(false);
        let poles = solver.solve(&a)?;
        poles.shortfall().map_or(Ok(()), |reason| Err(Error::Incomplete(reason)))?;
        let mut by_multiplicity = BTreeMap::<_, Vec<_>>::new();
        poles
            .iter()
            .enumerate()
            .for_each(|(i, disk)| by_multiplicity.entry(disk.multiplicity()).or_default().push(i));
        let parts = [&b, &a].map(|p| Formula::of_coefficients(p.clone(), None));
        let mut residues = vec![Vec::new(); poles.roots().len()];
        for (m, indices) in by_multiplicity {
            solver.settings.limits.time = alarm.left();
            let (own, formulas) = (poles.only(&indices), numerators(&parts, m));
            let (rows, shortfall) = match poles.origin.is_family {
                true => (solver.at_centres(&own, &formulas, 2 * goal.bits + 64)?, alarm.reason()),
                false => solver.rows(&own, Subject::Coefficients(&a), &formulas, None)?,
            };
            shortfall.map_or(Ok(()), |reason| Err(Error::Incomplete(reason)))?;
            for (i, row) in indices.into_iter().zip(rows) {
                residues[i] = row.ok_or(Error::Incomplete(Shortfall::Undefined))?;
            }
        }
        Ok(PartialFractions { poles, residues, polynomial: whole_part(&b, &a, goal, alarm)? })
    }

    /// Estimates of the formulas at the centres of the disks.
    fn at_centres(
        &self,
        solution: &Solution,
        formulas: &[Formula],
        bits: usize,
    ) -> Result<Vec<Row>, Error> {
        let alarm = self.settings.limits.start();
        let plan = self.settings.budgeted(alarm, |budget| Plan::new(formulas, None, budget))?;
        let places: Vec<_> =
            solution.iter().map(|disk| (disk.centre().into(), disk.is_on_axis())).collect();
        let rows = self.on_threads(|| {
            Prepared::new(&plan, self.settings.memory)
                .at(&places, bits, &|| alarm.reason().is_some())
        })?;
        let unproved =
            |ball: Ball| ball.radius().is_finite().then(|| ball.widened(Bound::INFINITE));
        Ok(rows.into_iter().map(|row| row?.into_iter().map(unproved).collect()).collect())
    }
}
