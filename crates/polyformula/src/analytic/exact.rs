//! Numbers that stay exact while they are Gaussian rationals times a power of π, and are balls from then on.

use bigfloat_series::{Ball, Bound, FloatBall, RBig};
use dashu_base::BitTest;

use super::numbers::{Arithmetic, by_exponentials};
use crate::formula::exact_root;
use crate::graph::{Id, Node, Op};
use crate::lower::{cosine, sine};
use crate::rings::Ring;
use crate::rings::balls::Balls;
use crate::rings::hybrid::Value;

/// An exact part has no more bits than this.
const MOST_BITS: usize = 1 << 13;

/// A point at which the elementary functions may have rational values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExactPoint {
    /// The real and the imaginary part of a number.
    pub parts: [RBig; 2],
    /// Whether the point is that number times π.
    pub times_pi: bool,
}

impl ExactPoint {
    /// A ball around it, of about so many bits.
    pub fn to_ball(&self, bits: usize) -> Ball {
        Exact::from(self).to_ball(bits)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Exact {
    /// The two parts of a number, and the power of π that it is multiplied by.
    Known([RBig; 2], i32),
    Near(Ball),
}

impl From<&ExactPoint> for Exact {
    fn from(point: &ExactPoint) -> Self {
        Self::Known(point.parts.clone(), point.times_pi.into())
    }
}

impl Exact {
    fn new(parts: [RBig; 2], power: i32, bits: usize) -> Self {
        let is_short =
            parts.iter().all(|x| x.numerator().bit_len() + x.denominator().bit_len() <= MOST_BITS);
        let known = Self::Known(parts, power);
        if is_short && power.abs() < 1 << 10 { known } else { Self::Near(known.to_ball(bits)) }
    }

    fn real(x: RBig) -> Self {
        Self::Known([x, RBig::ZERO], 0)
    }

    pub fn to_ball(&self, bits: usize) -> Ball {
        match self {
            Self::Near(ball) => ball.clone(),
            Self::Known(parts, power) => {
                let number = Value::Exact(parts.clone()).to_ball(bits);
                let pi = || Ball::pi(bits).pow(power.unsigned_abs().into(), bits);
                match power {
                    0 => number,
                    1.. => number.mul(&pi(), bits),
                    _ => number.div(&pi(), bits),
                }
            }
        }
    }

    /// Its value, if that is a real rational number.
    pub fn as_rational(&self) -> Option<&RBig> {
        match self {
            Self::Known([re, im], power) if im.is_zero() && (*power == 0 || re.is_zero()) => {
                Some(re)
            }
            _ => None,
        }
    }

    /// The parts of its quotient by π, if those are rational.
    fn over_pi(&self) -> Option<&[RBig; 2]> {
        match self {
            Self::Known(parts, power) if *power == 1 || self.is_zero() => Some(parts),
            _ => None,
        }
    }
}

impl Arithmetic for Exact {
    const ZERO: Self = Self::Known([RBig::ZERO, RBig::ZERO], 0);
    const ONE: Self = Self::Known([RBig::ONE, RBig::ZERO], 0);

    fn plus(&self, other: &Self, bits: usize) -> Self {
        match (self, other) {
            _ if self.is_zero() => other.clone(),
            _ if other.is_zero() => self.clone(),
            (Self::Known([a, b], m), Self::Known([c, d], n)) if m == n => {
                Self::new([a + c, b + d], *m, bits)
            }
            _ => Self::Near(self.to_ball(bits).add(&other.to_ball(bits), bits)),
        }
    }

    fn times(&self, other: &Self, bits: usize) -> Self {
        match (self, other) {
            (Self::Known([a, b], m), Self::Known([c, d], n)) => {
                Self::new([a * c - b * d, a * d + b * c], m + n, bits)
            }
            _ => match self.to_ball(bits).mul(&other.to_ball(bits), bits) {
                product if product.is_zero() => Self::ZERO,
                product => Self::Near(product),
            },
        }
    }

    fn times_ratio(&self, top: i64, bottom: u64, bits: usize) -> Self {
        self.times(&Self::real(RBig::from_parts(top.into(), bottom.into())), bits)
    }

    fn times_i(&self) -> Self {
        match self {
            Self::Known([re, im], power) => Self::Known([-im, re.clone()], *power),
            Self::Near(ball) => Self::Near(ball.times_i()),
        }
    }

    fn inverse(&self, bits: usize) -> Self {
        match self {
            Self::Known([re, im], power) if !self.is_zero() => {
                let square = re.sqr() + im.sqr();
                Self::new([re / &square, -im / square], -power, bits)
            }
            _ => Self::Near(self.to_ball(bits).inverse(bits)),
        }
    }

    fn exp(&self, bits: usize) -> Self {
        let turn = self.over_pi().filter(|[re, _]| re.is_zero());
        match turn.and_then(|[_, im]| cosine(im).zip(sine(im))) {
            Some(parts) => Self::Known(parts.into(), 0),
            None => Self::Near(Arithmetic::exp(&self.to_ball(bits), bits)),
        }
    }

    fn log(&self, bits: usize) -> Self {
        if self.as_rational().is_some_and(RBig::is_one) {
            Self::ZERO
        } else {
            Self::Near(self.to_ball(bits).log(bits))
        }
    }

    fn widened(&self, more: Bound) -> Self {
        if more.is_zero() {
            return self.clone();
        }
        let depth = (self.rough().norm().log2() - more.log2()).clamp(0.0, MOST_BITS as f64);
        Self::Near(self.to_ball(depth as usize + 64).widened(more))
    }

    fn is_zero(&self) -> bool {
        match self {
            Self::Known(parts, _) => parts.iter().all(RBig::is_zero),
            Self::Near(ball) => ball.is_zero(),
        }
    }

    fn rough(&self) -> FloatBall {
        (&self.to_ball(64)).into()
    }

    fn sin_cos(&self, bits: usize) -> [Self; 2] {
        let turn = self.over_pi().filter(|[_, im]| im.is_zero());
        let known =
            [sine, cosine].map(|function| turn.and_then(|[re, _]| function(re)).map(Self::real));
        if let [Some(sine), Some(cosine)] = known {
            return [sine, cosine];
        }
        let ([sine, cosine], [near_sine, near_cosine]) = (known, by_exponentials(self, bits));
        [sine.unwrap_or(near_sine), cosine.unwrap_or(near_cosine)]
    }

    fn raised(&self, exponent: &Self, bits: usize) -> Self {
        let exactly = |(x, c): (&RBig, &RBig)| {
            let top = isize::try_from(c.numerator())
                .ok()
                .filter(|top| top.abs() < 64 && *x > RBig::ZERO)?;
            Some(Self::new(
                [exact_root(x, c.denominator().try_into().ok()?)?.pow(top), RBig::ZERO],
                0,
                bits,
            ))
        };
        let known = self.as_rational().zip(exponent.as_rational()).and_then(exactly);
        known.unwrap_or_else(|| self.log(bits).times(exponent, bits).exp(bits))
    }
}

/// The ring that gives the constants of a graph as such numbers.
pub(super) struct Exactly<'a>(pub Balls<'a>);

impl Ring for Exactly<'_> {
    type Value = Exact;

    fn leaf(&self, id: Id, node: &Node, operand: Option<&Exact>) -> Exact {
        let bits = self.0.bits;
        match (&node.op, operand, node.number().filter(|x| x.rational_bits() <= MOST_BITS as u64)) {
            (_, _, Some(x)) => Exact::real(x.to_rational()),
            (Op::Unit, ..) => Exact::ONE.times_i(),
            (Op::Pi, ..) => Exact::Known([RBig::ONE, RBig::ZERO], 1),
            (Op::Inverse, Some(x), _) => x.inverse(bits),
            _ => Exact::Near(self.0.leaf(id, node, operand.map(|x| x.to_ball(bits)).as_ref())),
        }
    }

    fn add(&self, a: &Exact, b: &Exact) -> Exact {
        a.plus(b, self.0.bits)
    }

    fn mul(&self, a: &Exact, b: &Exact) -> Exact {
        a.times(b, self.0.bits)
    }
}
