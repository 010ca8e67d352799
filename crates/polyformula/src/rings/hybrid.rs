//! Numbers that are exact while they are rational and short, and balls from then on.

use bigfloat_series::{Ball, Number, PowersOfTen, RBig};
use dashu_base::BitTest;

use super::balls::Balls;
use super::{Ring, by_squaring};
use crate::graph::{Id, Node, Op};

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// The real and the imaginary part.
    Exact([RBig; 2]),
    Near(Ball),
}

impl Value {
    pub fn to_ball(&self, bits: usize) -> Ball {
        match self {
            Self::Near(ball) => ball.clone(),
            Self::Exact(parts) => {
                let ball =
                    |x: &RBig| Number::from(x.clone()).to_ball(bits, &mut PowersOfTen::default());
                ball(&parts[0]).add(&ball(&parts[1]).times_i(), bits)
            }
        }
    }

    /// Whether it is proved not to be zero.
    pub fn is_clear_of_zero(&self) -> bool {
        self.to_ball(64).is_clear_of_zero()
    }
}

/// Exact numbers may have as many bits as the balls.
pub(crate) struct Hybrid<'a>(pub Balls<'a>);

impl Hybrid<'_> {
    fn exact(&self, parts: [RBig; 2]) -> Value {
        let is_short =
            |x: &RBig| x.numerator().bit_len() + x.denominator().bit_len() <= self.0.bits;
        let is_short = parts.iter().all(is_short);
        let value = Value::Exact(parts);
        if is_short { value } else { Value::Near(value.to_ball(self.0.bits)) }
    }

    fn near(&self, operation: fn(&Ball, &Ball, usize) -> Ball, a: &Value, b: &Value) -> Value {
        let bits = self.0.bits;
        Value::Near(operation(&a.to_ball(bits), &b.to_ball(bits), bits))
    }
}

impl Ring for Hybrid<'_> {
    type Value = Value;

    fn leaf(&self, id: Id, node: &Node, operand: Option<&Value>) -> Value {
        let short = node.number().filter(|x| x.rational_bits() <= self.0.bits as u64);
        match (&node.op, operand, short) {
            (_, _, Some(x)) => Value::Exact([x.to_rational(), RBig::ZERO]),
            (Op::Unit, ..) => Value::Exact([RBig::ZERO, RBig::ONE]),
            (Op::Inverse, Some(x @ Value::Exact([re, im])), _) if !self.is_zero(x) => {
                let square = re.sqr() + im.sqr();
                self.exact([re / &square, -im / square])
            }
            _ => {
                Value::Near(self.0.leaf(id, node, operand.map(|x| x.to_ball(self.0.bits)).as_ref()))
            }
        }
    }

    fn add(&self, a: &Value, b: &Value) -> Value {
        match (a, b) {
            (Value::Exact([a, b]), Value::Exact([c, d])) => self.exact([a + c, b + d]),
            _ => self.near(Ball::add, a, b),
        }
    }

    fn mul(&self, a: &Value, b: &Value) -> Value {
        match (a, b) {
            (Value::Exact([a, b]), Value::Exact([c, d])) => {
                self.exact([a * c - b * d, a * d + b * c])
            }
            _ => self.near(Ball::mul, a, b),
        }
    }

    fn power(&self, base: &Value, n: u64) -> Value {
        match base {
            Value::Exact([re, im]) if re.is_one() && im.is_zero() => base.clone(),
            _ => by_squaring(base, n, |a, b| self.mul(a, b)),
        }
    }

    fn is_zero(&self, a: &Value) -> bool {
        match a {
            Value::Exact(parts) => parts.iter().all(RBig::is_zero),
            Value::Near(ball) => ball.is_zero(),
        }
    }
}
