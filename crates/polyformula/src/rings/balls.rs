//! Ball arithmetic, on values and on values with their derivatives.

use std::cell::RefCell;

use bigfloat_series::{Ball, Coefficients, Point, PowersOfTen};

use super::{Ring, by_squaring};
use crate::formula::Function;
use crate::graph::{Graph, Id, Node, Op};

pub(crate) struct Balls<'a> {
    pub bits: usize,
    /// The value of the variable.
    at: Ball,
    source: Option<&'a dyn Coefficients>,
    tens: RefCell<PowersOfTen>,
}

impl<'a> Balls<'a> {
    pub fn new(graph: &Graph<'a>, bits: usize) -> Self {
        Self { bits, at: Ball::UNKNOWN, source: graph.source, tens: RefCell::default() }
    }

    /// The same, where the variable has this value.
    pub fn at(self, at: Ball) -> Self {
        Self { at, ..self }
    }
}

impl Graph<'_> {
    /// A ball that holds its values on a ball.
    pub(crate) fn value_at(&self, at: Ball, bits: usize) -> Ball {
        self.evaluate(&Balls::new(self, bits).at(at)).unwrap_or(Ball::UNKNOWN)
    }
}

impl Ring for Balls<'_> {
    type Value = Ball;

    fn leaf(&self, _: Id, node: &Node, operand: Option<&Ball>) -> Ball {
        let bits = self.bits;
        if let Some(known) = node.value.as_ref().filter(|_| bits <= Node::BITS) {
            return without_surplus(known, Node::BITS - bits);
        }
        let value = match (&node.op, operand) {
            (Op::Variable, _) => return self.at.clone(),
            (Op::Unit, _) => Some(Ball::ONE.times_i()),
            (Op::Pi, _) => Some(Ball::pi(bits)),
            (Op::Given(k), _) => self.source.map(|source| source.ball(*k, bits)),
            (Op::Inverse, Some(x)) => Some(Ball::ONE.div(x, bits)),
            (Op::Root(n), Some(x)) => Some(x.root(*n, bits)),
            (Op::Call(Function::Exp), Some(x)) => Some(x.exp(bits)),
            (Op::Call(Function::Log), Some(x)) => Some(x.log(bits)),
            (Op::Call(Function::Sin), Some(x)) => Some(x.sin(bits)),
            (Op::Call(Function::Cos), Some(x)) => Some(x.cos(bits)),
            (Op::Call(Function::Atan), Some(x)) => Some(x.atan(bits)),
            _ => node.number().map(|x| x.to_ball(bits, &mut self.tens.borrow_mut())),
        };
        value.map_or(Ball::UNKNOWN, |value| if node.is_real { value.re() } else { value })
    }

    fn add(&self, a: &Ball, b: &Ball) -> Ball {
        a.add(b, self.bits)
    }

    fn mul(&self, a: &Ball, b: &Ball) -> Ball {
        a.mul(b, self.bits)
    }

    fn power(&self, base: &Ball, n: u64) -> Ball {
        let is_one = base.radius().is_zero() && *base.centre() == Point::ONE;
        if is_one { Ball::ONE } else { by_squaring(base, n, |a, b| self.mul(a, b)) }
    }

    fn is_zero(&self, a: &Ball) -> bool {
        a.is_zero()
    }
}

/// A coefficient that was computed with `surplus` more bits than were asked for, as it is to be handed out.
///
/// If it cannot be told from zero, it is widened by those bits. Its radius is then its only measure of size, and callers
/// need that to shrink when they ask for more bits, whatever they have asked for before.
pub(crate) fn without_surplus(ball: &Ball, surplus: usize) -> Ball {
    if ball.is_clear_of_zero() {
        return ball.clone();
    }
    ball.clone().widened(ball.radius().shifted(surplus as i64))
}

/// A value and its derivative.
pub(crate) struct Slopes<'a>(pub Balls<'a>);

impl Ring for Slopes<'_> {
    type Value = [Ball; 2];

    fn leaf(&self, id: Id, node: &Node, operand: Option<&[Ball; 2]>) -> [Ball; 2] {
        let slope = if node.op == Op::Variable { Ball::ONE } else { Ball::ZERO };
        [self.0.leaf(id, node, operand.map(|[value, _]| value)), slope]
    }

    fn add(&self, [a, da]: &[Ball; 2], [b, db]: &[Ball; 2]) -> [Ball; 2] {
        [self.0.add(a, b), self.0.add(da, db)]
    }

    fn mul(&self, [a, da]: &[Ball; 2], [b, db]: &[Ball; 2]) -> [Ball; 2] {
        let ring = &self.0;
        let slope = match (da.is_zero(), db.is_zero()) {
            (true, _) => ring.mul(a, db),
            (_, true) => ring.mul(da, b),
            _ => ring.add(&ring.mul(a, db), &ring.mul(da, b)),
        };
        [ring.mul(a, b), slope]
    }
}
