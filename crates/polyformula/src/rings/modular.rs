//! The integers modulo a prime. A rational number whose residue is not zero is not zero.

use bigfloat_series::Residue;

use super::Ring;
use crate::graph::{Id, Node, Op};

/// A residue without a pattern.
const POINT: Residue = Residue::of(0x9e37_79b9_7f4a_7c15);

/// The variable is at [`POINT`]. Each irrational constant stands for an unknown of its own, so for a graph that has any, only a
/// residue of zero says something.
pub(crate) struct Modular;

/// A numerator and a denominator, so that no inverse need be taken.
#[derive(Clone, Copy)]
pub(crate) struct Ratio(Residue, Residue);

impl Ratio {
    pub const fn whole(top: Residue) -> Self {
        Self(top, Residue::ONE)
    }

    /// Whether it is proved not to be zero. After a division by a multiple of the prime, nothing is.
    pub fn is_clear_of_zero(self) -> bool {
        self.0 != Residue::ZERO && self.1 != Residue::ZERO
    }
}

impl Ring for Modular {
    type Value = Ratio;

    fn leaf(&self, id: Id, node: &Node, operand: Option<&Ratio>) -> Ratio {
        match (&node.op, operand) {
            (Op::Number(parts), _) => {
                let (digits, denominator, exponent) = &**parts;
                let [top, bottom] = [digits, denominator.as_ibig()].map(Residue::of_integer);
                let tens = Residue::of(10).pow(exponent.unsigned_abs());
                if *exponent < 0 {
                    Ratio(top, bottom.times(tens))
                } else {
                    Ratio(top.times(tens), bottom)
                }
            }
            (Op::Unit, _) => Ratio::whole(Residue::I),
            (Op::Variable, _) => Ratio::whole(POINT),
            (Op::Inverse, Some(x)) if x.is_clear_of_zero() => Ratio(x.1, x.0),
            (Op::Inverse, _) => Ratio(Residue::ZERO, Residue::ZERO),
            _ => Ratio::whole(POINT.pow((id as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9) | 1 << 40)),
        }
    }

    fn add(&self, &Ratio(a, b): &Ratio, &Ratio(c, d): &Ratio) -> Ratio {
        Ratio(a.times(d).plus(c.times(b)), b.times(d))
    }

    fn mul(&self, &Ratio(a, b): &Ratio, &Ratio(c, d): &Ratio) -> Ratio {
        Ratio(a.times(c), b.times(d))
    }
}
