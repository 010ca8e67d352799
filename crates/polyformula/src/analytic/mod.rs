//! Formulas with elementary functions of the variable, and what a search for their roots needs to know of them.
//!
//! Denominators are cleared, so that a pole of the formula is no singularity. The series here are those of the product of the
//! numerator's different factors. Its zeros include all the roots, and [`Analytic::multiplicity`] tells which they are.

mod exact;
mod germ;
pub(crate) mod numbers;
mod series;
mod survey;

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use bigfloat_series::{Ball, Bound, FloatBall};
pub use exact::ExactPoint;
use exact::{Exact, Exactly};
use germ::Germs;
use numbers::Arithmetic;
use series::{Fault, Taylor};
use survey::Surveyor;
pub use survey::{Points, Survey};

use crate::graph::Node;
use crate::rings::balls::Balls;
use crate::tape::Tape;
use crate::{Budget, Formula, FormulaError, lower};

/// Up to this precision, values are computed in hardware floats.
pub const FLOAT_BITS: usize = 53;
/// The numbers of terms that are tried for a germ.
const GERM_TERMS: [usize; 3] = [4, 10, 28];

/// A formula that is analytic but for its poles, cuts and singular points.
///
/// ```
/// use polyformula::analytic::{Points, Survey};
/// use polyformula::{Ball, Equation, Form};
///
/// let equation = Equation::new(&"s + exp(-s)".parse()?)?;
/// let Form::Analytic(function) = equation.form() else { unreachable!() };
/// let far_left = Ball::from(-2000.0).widened(1000.0.into());
/// assert_eq!(function.survey(&far_left, 53, Points::Plane), Survey::Clear);
/// # Ok::<(), polyformula::FormulaError>(())
/// ```
#[derive(Debug)]
pub struct Analytic {
    tape: Tape,
    is_unguarded: bool,
    /// The constants in floats, and at each precision that was asked for.
    floats: Vec<FloatBall>,
    balls: Mutex<BTreeMap<usize, Arc<[Ball]>>>,
}

impl Hash for Analytic {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.tape.hash(hasher);
    }
}

impl Analytic {
    pub(crate) fn new(
        formula: &Formula,
        of_poles: bool,
        budget: Budget,
    ) -> Result<Self, FormulaError> {
        let tape = lower::tape(formula, of_poles, budget)?;
        let mut own = Self {
            is_unguarded: tape.is_unguarded(),
            tape,
            floats: Vec::new(),
            balls: Mutex::default(),
        };
        own.floats = own.constants(Node::BITS).iter().map(FloatBall::from).collect();
        Ok(own)
    }

    /// Whether all its constants are known to be real.
    pub fn is_real(&self) -> bool {
        self.tape.is_real
    }

    /// About how many operations a value takes.
    pub fn operations(&self) -> usize {
        self.tape.operations
    }

    /// About the bytes of a series for each of its steps.
    pub(crate) fn evaluation_bytes(&self) -> u64 {
        4096 * self.tape.steps.len() as u64
    }

    /// Precisions are rounded up to four in each octave, so that the constants are computed for few.
    fn constants(&self, bits: usize) -> Arc<[Ball]> {
        let bits = bits.next_multiple_of(1 << (bits.max(64).ilog2() - 2));
        let graph = &self.tape.constants;
        let compute = || {
            graph
                .constants(&Balls::new(graph, bits))
                .into_iter()
                .map(|ball| ball.unwrap_or(Ball::UNKNOWN))
                .collect()
        };
        self.balls
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(bits)
            .or_insert_with(compute)
            .clone()
    }

    /// A first look at some points of a disk.
    pub fn survey(&self, z: &Ball, bits: usize, points: Points) -> Survey {
        match bits {
            ..=FLOAT_BITS => Surveyor::survey(&self.tape, &self.floats, &z.into(), bits, points),
            _ => Surveyor::survey(&self.tape, &self.constants(bits), z, bits, points),
        }
    }

    /// Whether a cut seems to pass among some points that are close together. It proves nothing.
    pub fn has_cut_among(&self, points: &[Ball], bits: usize) -> bool {
        let arguments = |z: &Ball| match bits {
            ..=FLOAT_BITS => Surveyor::arguments(&self.tape, &self.floats, &z.into(), bits),
            _ => Surveyor::arguments(&self.tape, &self.constants(bits), z, bits),
        };
        let all: Vec<_> = points.iter().map(arguments).collect();
        (0..all.first().map_or(0, Vec::len)).any(|k| {
            let left = all.iter().map(|own| own[k]).filter(|u| u.centre().mantissa().re <= 0.0);
            let [low, high] = left
                .map(|u| u.times_i().real_range())
                .fold([1.0, -1.0], |[a, b]: [f64; 2], [c, d]| [a.min(c), b.max(d)]);
            low <= 0.0 && high >= 0.0
        })
    }

    /// Balls that hold the first Taylor coefficients at every point of `z`. `None` unless it is proved to be analytic there.
    pub fn series(&self, z: &Ball, terms: usize, bits: usize) -> Option<Vec<Ball>> {
        let taylor =
            Taylor { constants: &self.constants(bits), terms: terms.max(2), bits, is_real: false };
        let mut series = taylor.of_factors(&self.tape, &[z.clone(), Ball::ONE]).ok()?;
        series.truncate(terms);
        Some(series)
    }

    /// The same in floats, for at least two terms. Coefficient k is multiplied by `step`ᵏ.
    pub fn float_series(&self, z: FloatBall, step: Bound, terms: usize) -> Option<Vec<FloatBall>> {
        let taylor = Taylor {
            constants: &self.floats,
            terms: terms.max(2),
            bits: FLOAT_BITS,
            is_real: false,
        };
        taylor.of_factors(&self.tape, &[z, step.to_wide().into()]).ok()
    }

    /// For a ball in which the series has `count` zeros, how many roots those are, with multiplicity. That is none for a pole, or
    /// outside the domain. `None` if the ball is too wide to tell.
    ///
    /// With `is_real`, only real zeros matter, and the formula is a real function.
    pub fn multiplicity(
        &self,
        z: &Ball,
        count: usize,
        bits: usize,
        is_real: bool,
    ) -> Option<usize> {
        match (&self.tape.factors[..], bits) {
            ([(_, times)], _) if self.is_unguarded => Some(count * times),
            (_, ..=FLOAT_BITS) => self.weigh(&self.floats, z.into(), count, bits, is_real),
            _ => self.weigh(&self.constants(bits), z.clone(), count, bits, is_real),
        }
    }

    fn weigh<N: Arithmetic>(
        &self,
        constants: &[N],
        z: N,
        count: usize,
        bits: usize,
        is_real: bool,
    ) -> Option<usize> {
        let taylor = Taylor { constants, terms: 1, bits, is_real };
        let values = taylor.needed(&self.tape, std::slice::from_ref(&z)).ok()?;
        let live = self
            .tape
            .factors
            .iter()
            .filter(|&&(factor, _)| !values[factor][0].rough().is_clear_of_zero());
        let (factors, times): (Vec<usize>, Vec<usize>) = live.copied().unzip();
        // Each zero is one of a factor that may vanish. If only one may, it does.
        let vanishing = if factors.len() == 1 { &factors[..] } else { &[] };
        let is_uncancelled = |numerator: &Vec<(usize, usize)>| {
            numerator.iter().all(|&(factor, _)| values[factor][0].rough().is_clear_of_zero())
        };
        match taylor.check_domain(&self.tape, z, vanishing) {
            // Only where both parts are analytic is a zero of the denominator known to be a pole.
            domain
                if self
                    .tape
                    .cancelling
                    .as_ref()
                    .is_some_and(|own| domain != Ok(false) || !is_uncancelled(own)) =>
            {
                None
            }
            Err(Fault::Undefined) => Some(0),
            Ok(true) => (count == 1).then_some(1),
            Ok(false) if times.iter().all(|&own| own == times[0]) => Some(count * times.first()?),
            _ => None,
        }
    }

    /// Shows that no root but an exact point lies within 2^`size` of that, and gives its multiplicity, which is 0 if it is no root.
    /// A root at a branch point counts once. `None` if that cannot be shown.
    ///
    /// With `is_real`, only real roots matter, and the formula is a real function.
    pub fn alone_at(
        &self,
        point: &ExactPoint,
        size: i64,
        bits: usize,
        is_real: bool,
    ) -> Option<usize> {
        let graph = &self.tape.constants;
        let constants: Vec<_> = graph
            .constants(&Exactly(Balls::new(graph, bits)))
            .into_iter()
            .collect::<Option<_>>()?;
        let at = Exact::from(point);
        let is_real = is_real && point.parts[1].is_zero();
        let taylor = Taylor { constants: &constants, terms: 1, bits, is_real };
        let is_branch_point = match taylor.check_domain(&self.tape, at.clone(), &[]) {
            Err(Fault::Unknown) => return None,
            outcome => outcome.ok(),
        };
        // For each factor, whether it vanishes at the point. That must be known, if the formula has a value there.
        let mut vanishes = Vec::new();
        if is_branch_point.is_some() {
            let values = taylor.needed(&self.tape, std::slice::from_ref(&at)).ok()?;
            let is_zero = |value: &Exact| {
                Some(value.is_zero()).filter(|&is_zero| is_zero || value.rough().is_clear_of_zero())
            };
            vanishes = self
                .tape
                .factors
                .iter()
                .map(|&(factor, _)| is_zero(&values[factor][0]))
                .collect::<Option<_>>()?;
        }
        let orders = |is_real, direction| {
            let orders = |terms| {
                Germs { constants: &constants, size, terms, bits, is_real }
                    .orders(&self.tape, &at, direction)
            };
            GERM_TERMS
                .into_iter()
                .map(orders)
                .find(|outcome| *outcome != Err(Fault::Short))
                .unwrap_or(Err(Fault::Unknown))
        };
        let is_clear = |direction| matches!(orders(true, direction), Ok(_) | Err(Fault::Undefined));
        match (orders(false, 1), is_branch_point) {
            (Ok(orders), Some(false)) => {
                let own = self.tape.factors.iter().map(|factor| factor.1 as i64);
                let others = self.tape.cancelling.iter().flatten().map(|factor| -(factor.1 as i64));
                let total: i64 =
                    orders.iter().zip(own.chain(others)).map(|(order, times)| order * times).sum();
                Some(total.max(0) as usize)
            }
            _ if self.tape.cancelling.is_some() => None,
            (orders, _) => (orders.is_ok() || is_real && is_clear(1) && is_clear(-1))
                .then(|| vanishes.contains(&true).into()),
        }
    }
}
