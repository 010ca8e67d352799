//! The integers modulo a prime. A rational number whose residue is not zero is not zero.

use bigfloat_series::IBig;

use super::Ring;
use crate::graph::{Id, Node, Op};

const PRIME: u64 = 0xffff_ffff_0000_0001;
/// 2⁹⁶ is −1.
const I: u64 = 1 << 48;

/// A residue without a pattern.
const POINT: u64 = 0x9e37_79b9_7f4a_7c15;

/// The variable is at [`POINT`]. Each irrational constant stands for an unknown of its own, so for a graph that has any, only a
/// residue of zero says something.
pub(crate) struct Modular;

/// Modulo the prime, 2⁶⁴ is 2³² − 1 and 2⁹⁶ is −1.
fn reduced(x: u128) -> u64 {
    let (low, middle, high) = (x as u64, u64::from((x >> 64) as u32), (x >> 96) as u64);
    let sum = u128::from(low) + u128::from(middle * 0xffff_ffff) + u128::from(PRIME - high);
    let sum = u128::from(sum as u64) + (sum >> 64) * 0xffff_ffff;
    (if sum >= PRIME.into() { sum - u128::from(PRIME) } else { sum }) as u64
}

fn times(a: u64, b: u64) -> u64 {
    reduced(u128::from(a) * u128::from(b))
}

fn power(base: u64, n: u64) -> u64 {
    (0..u64::BITS - n.leading_zeros()).rev().fold(1, |power, bit| {
        let square = times(power, power);
        if n >> bit & 1 == 1 { times(square, base) } else { square }
    })
}

fn residue(n: &IBig) -> u64 {
    (n % i128::from(PRIME)).rem_euclid(PRIME.into()) as u64
}

/// A numerator and a denominator, so that no inverse need be taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residue([u64; 2]);

impl Residue {
    pub const ONE: Self = Self([1, 1]);

    /// Whether it is proved not to be zero. After a division by a multiple of the prime, nothing is.
    pub fn is_clear_of_zero(self) -> bool {
        !self.0.contains(&0)
    }
}

impl Ring for Modular {
    type Value = Residue;

    fn leaf(&self, id: Id, node: &Node, operand: Option<&Residue>) -> Residue {
        Residue(match (&node.op, operand) {
            (Op::Number(parts), _) => {
                let (digits, denominator, exponent) = &**parts;
                let ([top, bottom], tens) = (
                    [digits, denominator.as_ibig()].map(residue),
                    power(10, exponent.unsigned_abs()),
                );
                if *exponent < 0 { [top, times(bottom, tens)] } else { [times(top, tens), bottom] }
            }
            (Op::Unit, _) => [I, 1],
            (Op::Variable, _) => [POINT, 1],
            (Op::Inverse, Some(&x @ Residue([top, bottom]))) if x.is_clear_of_zero() => {
                [bottom, top]
            }
            (Op::Inverse, _) => [0, 0],
            _ => [power(POINT, (id as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9) | 1 << 40), 1],
        })
    }

    fn add(&self, &Residue([a, b]): &Residue, &Residue([c, d]): &Residue) -> Residue {
        Residue([reduced(u128::from(times(a, d)) + u128::from(times(c, b))), times(b, d)])
    }

    fn mul(&self, &Residue([a, b]): &Residue, &Residue([c, d]): &Residue) -> Residue {
        Residue([times(a, c), times(b, d)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reduction_is_the_remainder() {
        let words =
            || [0, 1, 0xffff_ffff, 1 << 32, PRIME - 1, PRIME, u64::MAX, POINT].map(u128::from);
        for x in words().into_iter().flat_map(|high| words().map(|low| high << 64 | low)) {
            assert_eq!(u128::from(reduced(x)), x % u128::from(PRIME));
        }
        assert_eq!(times(I, I), PRIME - 1);
    }
}
