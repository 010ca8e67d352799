//! The integers modulo a prime. A rational number whose residue is not zero is not zero.

use bigfloat_series::IBig;

use super::Ring;
use crate::graph::{Id, Node, Op};

const PRIME: u64 = 0xffff_ffff_0000_0001;
/// 2⁹⁶ is −1.
const I: u64 = 1 << 48;

/// The variable takes the value `at`. Each irrational constant stands for an unknown of its own, so for a graph
/// that has any, only a residue of zero says something.
pub(crate) struct Modular {
    pub at: u64,
}

/// A residue without a pattern, for each seed.
pub(crate) fn scrambled(seed: u64) -> u64 {
    power(0x9e37_79b9_7f4a_7c15, seed.wrapping_mul(0xbf58_476d_1ce4_e5b9) | 1 << 40)
}

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn power(base: u64, n: u64) -> u64 {
    (0..u64::BITS - n.leading_zeros()).rev().fold(1, |power, bit| {
        let square = times(power, power);
        if n >> bit & 1 == 1 { times(square, base) } else { square }
    })
}

fn inverse(x: u64) -> Option<u64> {
    (x != 0).then(|| if x == 1 { 1 } else { power(x, PRIME - 2) })
}

fn residue(n: &IBig) -> u64 {
    (n % i128::from(PRIME)).rem_euclid(PRIME.into()) as u64
}

impl Ring for Modular {
    /// `None` after a division by a multiple of the prime.
    type Value = Option<u64>;

    fn leaf(&self, id: Id, node: &Node, operand: Option<&Option<u64>>) -> Option<u64> {
        match &node.op {
            Op::Number(parts) => {
                let (digits, denominator, exponent) = &**parts;
                let (top, bottom) = (residue(digits), residue(denominator.as_ibig()));
                let tens = power(10, exponent.unsigned_abs());
                let (top, bottom) = if *exponent < 0 {
                    (top, times(bottom, tens))
                } else {
                    (times(top, tens), bottom)
                };
                Some(times(top, inverse(bottom)?))
            }
            Op::Unit => Some(I),
            Op::Variable => Some(self.at),
            Op::Inverse => inverse((*operand?)?),
            _ => Some(scrambled(id as u64)),
        }
    }

    fn add(&self, a: &Option<u64>, b: &Option<u64>) -> Option<u64> {
        Some(((u128::from((*a)?) + u128::from((*b)?)) % u128::from(PRIME)) as u64)
    }

    fn mul(&self, a: &Option<u64>, b: &Option<u64>) -> Option<u64> {
        Some(times((*a)?, (*b)?))
    }
}
