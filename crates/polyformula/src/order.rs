//! The exact degree of a graph, and its multiplicity at a point, from the first terms of its series there.

use bigfloat_series::{Ball, Complex64, RBig, Residue};

use crate::graph::Graph;
use crate::rings::balls::Balls;
use crate::rings::hybrid::{Hybrid, Value};
use crate::rings::modular::{Modular, Ratio};
use crate::rings::truncated::{Terms, Truncated};
use crate::{Budget, FormulaError};

/// The most bits that are spent on telling a number from zero, if it is irrational, and if it is rational.
const MOST_BITS: (usize, usize) = (1 << 14, 1 << 22);
/// The most products of words that one try may take.
const MOST_WORK: f64 = 1e9;
/// A try with fewer is not stopped.
const MOMENT: f64 = 1e7;

/// What the series shows.
enum First {
    /// The power of the first term, and its coefficient, which is not zero.
    Term(i64, Value),
    /// No power is below this one, and no more can be told.
    Unknown(i64),
    Zero,
}

impl Graph<'_> {
    /// The first term, where the variable is `point` + t, or without a point 1/t.
    fn first(&self, point: Option<&[RBig; 2]>, is_good: impl Fn(&Value) -> bool) -> First {
        self.first_within(point, is_good, Budget::default())
    }

    /// The same, which is unknown if the budget stops it.
    fn first_within(
        &self,
        point: Option<&[RBig; 2]>,
        is_good: impl Fn(&Value) -> bool,
        budget: Budget,
    ) -> First {
        let one = Value::Exact([RBig::ONE, RBig::ZERO]);
        let variable = Terms::whole(match point {
            Some(point) => vec![(0, Value::Exact(point.clone())), (1, one)],
            None => vec![(-1, one)],
        });
        let most_bits = if self.is_exact() { MOST_BITS.1 } else { MOST_BITS.0 };
        let mut most = 1usize;
        // Rational numbers stay exact for as long as they fit in these bits.
        let mut bits: usize = if self.is_exact() { 256 } else { 64 };
        loop {
            let ring = Hybrid(Balls::new(self, bits));
            let ring = Truncated::new(ring, variable.clone(), most);
            let Ok(Ok(series)) = self.evaluate_within(&ring, budget) else {
                return First::Unknown(i64::MIN);
            };
            match series.terms.first() {
                Some((k, a)) if is_good(a) => return First::Term(*k, a.clone()),
                Some(_) => bits *= 4,
                None if series.is_whole() => return First::Zero,
                None => most *= 2,
            }
            let each = 200.0 + (bits as f64 / 64.0).powf(1.5);
            let work = (self.operations() + self.nodes.len()) as f64 * (most * most) as f64 * each;
            let is_stopped = work > MOMENT && budget.poll().is_err();
            if is_stopped || bits > most_bits || work > MOST_WORK && (most, bits) > (4, 1024) {
                return First::Unknown(series.lowest());
            }
        }
    }

    /// The first power, where the variable is t to this `power`, if a residue shows that its term does not cancel.
    fn plain_first(&self, power: i64) -> Option<i64> {
        let variable = Terms::whole(vec![(power, Ratio::whole(Residue::ONE))]);
        let ring = Truncated::new(Modular, variable, 1);
        let series = self.is_exact().then(|| self.evaluate(&ring).ok())??;
        series.terms.first().filter(|(_, a)| a.is_clear_of_zero()).map(|term| term.0)
    }

    /// Whether it seems to be the zero polynomial. A residue at a point without a pattern is zero, and so is a value
    /// as far as balls can tell.
    pub(crate) fn seems_zero(&self) -> bool {
        let point = Complex64::new(0.591_384_257, 0.713_942_861);
        self.evaluate(&Modular).is_ok_and(|residue| !residue.is_clear_of_zero())
            && !self.value_at(point.into(), 256).is_clear_of_zero()
    }

    /// Whether it is proved to be the zero polynomial.
    pub(crate) fn is_zero(&self) -> bool {
        self.seems_zero() && matches!(self.first(None, Value::is_clear_of_zero), First::Zero)
    }

    /// The lowest and the highest power of its exact expansion, if it has one within the limits.
    fn expanded_ends(&self, budget: Budget) -> Result<Option<[usize; 2]>, FormulaError> {
        match self.is_exact().then(|| self.polynomial_within(budget)) {
            Some(Ok(p)) => Ok(p.support().next().zip(p.support().next_back()).map(Into::into)),
            Some(Err(error)) if error.is_past_budget() => Err(error),
            _ => Ok(None),
        }
    }

    /// The true degree.
    pub fn degree(&self) -> Result<usize, FormulaError> {
        self.degree_within(Budget::default())
    }

    /// The same within a budget.
    pub fn degree_within(&self, budget: Budget) -> Result<usize, FormulaError> {
        if let Some(k) = self.plain_first(-1) {
            return Ok(k.unsigned_abs() as usize);
        }
        let degree = match self.first_within(None, Value::is_clear_of_zero, budget) {
            First::Term(k, _) => Ok(k.unsigned_abs() as usize),
            First::Zero => Err(ZERO),
            First::Unknown(_) if self.is_exact() => {
                self.expanded_ends(budget)?.map(|ends| ends[1]).ok_or(CANCELS)
            }
            First::Unknown(_) => Err("the leading coefficient cannot be told from zero"),
        };
        degree.or_else(|cause| {
            budget.poll()?;
            Err(FormulaError::new(cause).at(self.top().place))
        })
    }

    /// A ball around the leading coefficient, to 64 bits if that can be had.
    pub fn leading(&self) -> Ball {
        match self.first(None, |a| a.to_ball(80).relative_radius() < 1e-20.into()) {
            First::Term(_, a) => a.to_ball(80),
            _ => Ball::UNKNOWN,
        }
    }

    /// How often zero is a root. If that cannot be told, the error is how often it is one at the least.
    pub fn zeros(&self) -> Result<usize, usize> {
        self.zeros_within(Budget::default())
    }

    /// The same, as far as it can be told within a budget.
    pub fn zeros_within(&self, budget: Budget) -> Result<usize, usize> {
        if let Some(k) = self.plain_first(1) {
            return Ok(k as usize);
        }
        match self.first_within(Some(&[RBig::ZERO; 2]), Value::is_clear_of_zero, budget) {
            First::Term(k, _) => Ok(k as usize),
            First::Unknown(k) => match self.expanded_ends(budget) {
                Ok(Some([lowest, _])) => Ok(lowest),
                _ => Err(k.max(0) as usize),
            },
            First::Zero => Err(0),
        }
    }

    /// How often a point is a root, if that can be told.
    pub fn multiplicity_at(&self, point: &[RBig; 2]) -> Option<usize> {
        match self.first(Some(point), Value::is_clear_of_zero) {
            First::Term(k, _) => Some(k as usize),
            _ => None,
        }
    }

    /// The value of a constant, exact or in a ball that is clear of zero. `None` if it cannot be told from zero.
    pub(crate) fn nonzero_value(&self) -> Option<Value> {
        if let First::Term(_, a) = self.first(None, Value::is_clear_of_zero) {
            Some(a)
        } else {
            None
        }
    }
}

pub(crate) const ZERO: &str = "the formula is the zero polynomial, so every number is a root";
const CANCELS: &str =
    "so many leading terms cancel that the degree cannot be found within the limits";
