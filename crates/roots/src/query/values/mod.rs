//! The values of formulas at the roots.
//!
//! A formula is evaluated on each root's disk, in ball arithmetic. Where that leaves too few digits, the disk shrinks and the
//! precision doubles.

mod chebyshev;
mod fractions;
mod leaves;

use std::slice;

use bigfloat_series::{Ball, Bound, Coefficients};
use kantorovich::Disk;
use numeric_runtime::environment;
use polyformula::values::Plan;
use polyformula::{Equation, Formula};

use super::listed;
use super::solution::Solution;
use super::solver::Solver;
use super::subject::Subject;
use crate::control::Shortfall;
use crate::error::Error;
pub use fractions::PartialFractions;
use leaves::Prepared;

/// The bits that the operations have beyond those of the digits at first, and beyond those of the disks later.
const SPARE_BITS: usize = 26;
/// The least bits of a disk that has shrunk. It is the most that double-double gives.
const FIRST_BITS: usize = 70;
/// A value vanishes if it cannot be told from zero to so many bits and twice the digits.
const VANISHING_BITS: usize = 256;
/// A value is given up at so many bits and four times the digits, besides what a recurrence in it may lose.
const LAST_BITS: usize = 4096;

/// A formula's value at the roots of each disk of a [`Solution`].
#[derive(Clone, Debug)]
pub struct Values {
    balls: Vec<Ball>,
    shortfall: Option<Shortfall>,
}

impl Values {
    /// For each disk, a ball that holds the value at each of its roots. Its radius is infinite if nothing is proved.
    pub fn balls(&self) -> &[Ball] {
        &self.balls
    }

    /// Whether each value has its digits, or vanishes. With an uncertainty, it need only be bounded.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why a value falls short, if one does.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }
}

/// The values of some formulas at one disk. `None` if they are known to be undefined.
type Row = Option<Vec<Ball>>;

/// A ball, and whether only its real points count.
type Place = (Ball, bool);

/// A ball that holds a function on a ball of this radius, from its value at the centre and its slopes.
fn around(value: &Ball, slope: &Ball, radius: Bound) -> Ball {
    value.clone().widened(if radius.is_zero() { radius } else { slope.norm() * radius })
}

/// When a value is good enough.
#[derive(Clone, Copy)]
struct Goal {
    radius: Bound,
    bits: usize,
}

impl Goal {
    fn new(radius: Bound) -> Self {
        Self { radius, bits: -radius.log2() as usize + 1 }
    }

    /// For a value from numbers of so many bits.
    fn is_met(self, ball: &Ball, bits: usize) -> bool {
        let depth = VANISHING_BITS + 2 * self.bits;
        let vanishes = bits >= depth
            && !ball.is_clear_of_zero()
            && ball.norm() <= Bound::power_of_two(-(depth as i64));
        ball.relative_radius() <= self.radius * 0.99 || vanishes
    }

    /// The same value without digits that nobody has asked for. One that vanishes is around zero.
    fn trimmed(self, ball: Ball) -> Ball {
        match ball.is_clear_of_zero() {
            // An exact value gets a radius too, which tells how many of its digits to print.
            true => {
                let least = ball.centre().norm().shifted(-(self.bits as i64) - 16);
                ball.rounded(self.bits + 16).widened(least)
            }
            false
                if ball.relative_radius().is_finite()
                    && ball.norm() > self.radius * self.radius =>
            {
                ball
            }
            false => Ball::new(bigfloat_series::Point::ZERO, ball.norm()),
        }
    }
}

impl Solver {
    /// Proves the value of a formula at each root of a solution, to this solver's digits unless it vanishes. The coefficients must be
    /// those that were solved, as for [`refine`](Self::refine). [`Formula::of_coefficients`] lets the formula refer to them.
    ///
    /// A solution with an uncertainty gets balls that hold the formula on its whole disks.
    ///
    /// ```
    /// use roots::{Formula, Solver};
    ///
    /// let p = [-2, 0, 1];
    /// let cube = Formula::variable().pow(3);
    /// let values = Solver::new().digits(30).evaluate(&roots::solve(&p)?, &p, &cube)?;
    /// assert!(format!("{:.20}", values.balls()[1]).starts_with("2.82842712474619009760"));
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn evaluate<C: Coefficients + ?Sized>(
        &self,
        solution: &Solution,
        coefficients: &C,
        formula: &Formula,
    ) -> Result<Values, Error> {
        self.evaluate_subject(solution, Subject::Coefficients(&coefficients), formula, None)
    }

    /// [`evaluate`](Self::evaluate) at the roots of a formula.
    pub fn evaluate_equation(
        &self,
        solution: &Solution,
        equation: &Equation,
        formula: &Formula,
    ) -> Result<Values, Error> {
        let vanishing = Some(equation.formula()).filter(|_| !equation.is_of_poles());
        self.on_equation(equation, !solution.has_degree(), |solver, subject| {
            solver.evaluate_subject(solution, subject, formula, vanishing)
        })
    }

    /// `vanishing` is a part of the formula that is known to be zero at the roots.
    pub(crate) fn evaluate_subject(
        &self,
        solution: &Solution,
        subject: Subject,
        formula: &Formula,
        vanishing: Option<&Formula>,
    ) -> Result<Values, Error> {
        let (rows, shortfall) = environment::standard(|| {
            self.rows(solution, subject, slice::from_ref(formula), vanishing)
        })?;
        let ball = |row: Row| row.and_then(|mut row| row.pop()).unwrap_or(Ball::UNKNOWN);
        Ok(Values { balls: rows.into_iter().map(ball).collect(), shortfall })
    }

    /// The values at each disk, and why any falls short.
    fn rows(
        &self,
        solution: &Solution,
        subject: Subject,
        formulas: &[Formula],
        vanishing: Option<&Formula>,
    ) -> Result<(Vec<Row>, Option<Shortfall>), Error> {
        self.is_same(solution, subject)?;
        let alarm = self.settings.limits.start();
        let stop = &|| alarm.reason().is_some();
        let goal = Goal::new(self.settings.goal());
        let is_family = solution.origin.is_family;
        let vanishing = vanishing.filter(|_| !is_family);
        let plan =
            match self.settings.budgeted(alarm, |budget| Plan::new(formulas, vanishing, budget)) {
                Err(Error::Stopped(reason)) => {
                    return Ok((vec![None; solution.roots().len()], Some(reason)));
                }
                plan => plan?,
            };
        let first = goal.bits + SPARE_BITS;
        let (prepared, mut rows) = self.on_threads_for(subject, || {
            let prepared = Prepared::new(&plan, self.settings.memory);
            let rows = prepared.on(solution.roots(), is_family, first, stop);
            (prepared, rows)
        })?;
        let is_open =
            |row: &Row, bits: usize| row.iter().flatten().any(|ball| !goal.is_met(ball, bits));
        let mut open: Vec<_> =
            (0..rows.len()).filter(|&i| !is_family && is_open(&rows[i], 0)).collect();
        let mut reason = None;
        if !open.is_empty() && !stop() {
            let mut solver = self.clone();
            (solver.settings.limits.time, solver.settings.uncertainty) = (alarm.left(), None);
            let last = LAST_BITS + 4 * goal.bits + prepared.loss();
            let loose = solution.only(&open);
            solver.revisit(&loose, subject, |isolated, _| {
                let ceiling = isolated.job().control.ceiling;
                let mut disks = loose.roots().to_vec();
                let mut bits = first.max(FIRST_BITS);
                while !open.is_empty() && reason.is_none() {
                    (disks, reason) =
                        listed::shrink(isolated, &disks, Bound::power_of_two(-(bits as i64)));
                    let found = prepared.on(&disks, false, (bits + SPARE_BITS).min(ceiling), stop);
                    if stop() {
                        break;
                    }
                    open.iter().zip(found).for_each(|(&i, row)| rows[i] = row);
                    let still = |&(i, _): &(usize, Disk)| is_open(&rows[i], bits);
                    (open, disks) = open.iter().copied().zip(disks).filter(still).unzip();
                    reason =
                        reason.or((bits >= last.min(ceiling)).then_some(Shortfall::PrecisionLimit));
                    bits *= 2;
                }
                Ok(())
            })?;
        }
        let is_unknown = |row: &Row| {
            row.as_ref().is_none_or(|row| row.iter().any(|ball| !ball.radius().is_finite()))
        };
        let shortfall = match rows.iter().any(is_unknown) {
            true => Some(Shortfall::Undefined),
            false => (!open.is_empty()).then(|| reason.unwrap_or(Shortfall::Stalled)),
        };
        let trimmed =
            |row: Row| row.map(|row| row.into_iter().map(|ball| goal.trimmed(ball)).collect());
        Ok((
            rows.into_iter().map(trimmed).collect(),
            shortfall.map(|own| alarm.reason().unwrap_or(own)),
        ))
    }
}
