//! The steps of a plan, in ball arithmetic.

use bigfloat_series::{Ball, Bound, FloatBall};

use super::{Plan, Step};
use crate::analytic::FLOAT_BITS;
use crate::analytic::numbers::{Arithmetic, atan_of_logs, is_negative};
use crate::formula::{Function, Kind};
use crate::rings::by_squaring;

/// A [`Plan`] at one precision.
pub struct Evaluator<'p, 'a> {
    pub(super) plan: &'p Plan<'a>,
    pub(super) constants: Vec<Ball>,
    pub(super) bits: usize,
}

/// A ball, and whether the number that it holds is known to be real.
type Value<N> = (N, bool);

impl Evaluator<'_, '_> {
    /// A ball for each formula, which holds its values on `z`. Branches are the principal ones. It is [unknown](Ball::UNKNOWN) if the
    /// formula may be undefined there, and `None` if it is known to be.
    ///
    /// `leaf` gives a ball for the leaf at an index. With `is_real`, only the real points of `z` count.
    pub fn on<'l>(
        &self,
        z: &Ball,
        is_real: bool,
        leaf: impl Fn(usize) -> &'l Ball,
    ) -> Option<Vec<Ball>> {
        match self.bits <= FLOAT_BITS {
            true => self.run(z, is_real, leaf, |ball| FloatBall::from(ball)),
            false => self.run(z, is_real, leaf, Ball::clone),
        }
    }

    fn run<'l, N: Arithmetic + Into<Ball>>(
        &self,
        z: &Ball,
        is_real: bool,
        leaf: impl Fn(usize) -> &'l Ball,
        of: fn(&Ball) -> N,
    ) -> Option<Vec<Ball>> {
        let mut values = Vec::<Value<N>>::with_capacity(self.plan.steps.len());
        for step in &self.plan.steps {
            values.push(match *step {
                Step::Constant(index, is_real) => (of(&self.constants[index]), is_real),
                Step::Leaf(index, has_real_terms) => (of(leaf(index)), is_real && has_real_terms),
                Step::Of(Kind::Variable, _) => (of(z), is_real),
                Step::Of(ref kind, ref operands) => self.apply(kind, operands, &values)?,
            });
        }
        let result = |&step: &usize| match values[step].clone() {
            (value, true) => value.into().re(),
            (value, false) => value.into(),
        };
        Some(self.plan.results.iter().map(result).collect())
    }

    fn apply<N: Arithmetic>(
        &self,
        kind: &Kind,
        operands: &[usize],
        values: &[Value<N>],
    ) -> Option<Value<N>> {
        let bits = self.bits;
        let is_real = operands.iter().all(|&step| values[step].1);
        let Some((first, others)) = operands.split_first() else { return Some((N::ZERO, true)) };
        let (u, others) = (&values[*first], others.iter().map(|&step| &values[step].0));
        let x = &u.0;
        let unknown = || N::ZERO.widened(Bound::INFINITE);
        if !operands.iter().all(|&step| values[step].0.rough().radius().is_finite()) {
            return Some((unknown(), false));
        }
        let root = |n: u64| Some(self.raised(u, &(N::ONE.times_ratio(1, n, bits), true)));
        let ball = match *kind {
            Kind::Sum => others.fold(x.clone(), |sum, term| sum.plus(term, bits)),
            Kind::Product => others.fold(x.clone(), |product, factor| product.times(factor, bits)),
            Kind::Power(0) => N::ONE,
            Kind::Power(n) => by_squaring(x, n, |a, b| a.times(b, bits)),
            Kind::Inverse | Kind::Call(Function::Log) if x.is_zero() => return None,
            Kind::Inverse => x.inverse(bits),
            Kind::Call(Function::Exp) => x.exp(bits),
            Kind::Call(Function::Sin) => x.sin_cos(bits)[0].clone(),
            Kind::Call(Function::Cos) => x.sin_cos(bits)[1].clone(),
            Kind::Call(Function::Atan) => {
                atan_of_logs(x.atan_arguments(bits).map(|w| w.log(bits)), bits)
            }
            Kind::Call(Function::Log) => return Some(self.log(u)),
            Kind::Call(Function::Sqrt) => return root(2),
            Kind::Root(n) => return root(n),
            Kind::Raise => return Some(self.raised(u, &values[operands[1]])),
            _ => unknown(),
        };
        Some((ball, is_real))
    }

    /// A negative number is on the cut, whose upper side it belongs to.
    fn log<N: Arithmetic>(&self, (x, is_real): &Value<N>) -> Value<N> {
        let bits = self.bits;
        if !is_real || !is_negative(x.rough()) {
            return (x.log(bits), *is_real);
        }
        let half_turn = N::ONE.times_i().log(bits).times_ratio(2, 1, bits);
        (x.negated(bits).log(bits).plus(&half_turn, bits), false)
    }

    /// Near zero, a positive power of x is at most that power of |x|.
    fn raised<N: Arithmetic>(&self, base: &Value<N>, (exponent, is_real): &Value<N>) -> Value<N> {
        let [least, _] = exponent.rough().real_range();
        let size = base.0.rough().norm();
        if *is_real && least > 0.0 && size < 0.5.into() && !base.0.rough().is_clear_of_zero() {
            let radius = if size.is_zero() {
                size
            } else {
                Bound::exp2((size.log2() * least * (1.0 - 1e-9)).max(-1e15))
            };
            return (N::ZERO.widened(radius), false);
        }
        let (log, is_positive) = self.log(base);
        (log.times(exponent, self.bits).exp(self.bits), is_positive && *is_real)
    }
}
