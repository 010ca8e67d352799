//! The integers modulo one prime of 63 bits, one at a time. For many primes in vector lanes, there is [`Field`](crate::exact::Field).

use dashu_int::IBig;

/// The first prime above π·2⁶¹ that is 5 modulo 8.
pub(crate) const PRIME: u64 = 0x6487_ed51_10b4_61c5;

/// The least remainder that is not negative.
pub(crate) fn remainder(n: &IBig) -> u64 {
    (n % PRIME as i64).rem_euclid(PRIME as i64) as u64
}

/// The sum of two remainders.
#[inline]
pub(crate) fn add(a: u64, b: u64) -> u64 {
    let sum = a + b;
    sum.min(sum.wrapping_sub(PRIME))
}

/// An integer modulo a fixed prime of 63 bits. It is held times 2⁶⁴, which is Montgomery's form, in which a product takes no division.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Residue(u64);

impl Residue {
    /// Zero.
    pub const ZERO: Self = Self(0);
    /// One.
    pub const ONE: Self = Self::of(1);
    /// A square root of −1. As the prime is 5 modulo 8, 2 is no square, and its power (p − 1)/2 is −1.
    pub const I: Self = Self::of(2).pow(PRIME / 4);
    /// The inverse of the prime modulo 2⁶⁴. Each step of Newton's iteration doubles the bits that are right.
    const INVERSE: u64 = {
        let mut inverse = 1u64;
        while inverse.wrapping_mul(PRIME) != 1 {
            inverse = inverse.wrapping_mul(2u64.wrapping_sub(inverse.wrapping_mul(PRIME)));
        }
        inverse
    };

    /// That of a word.
    pub const fn of(word: u64) -> Self {
        const WORD: u128 = (1 << 64) % PRIME as u128;
        Self(Self((WORD * WORD % PRIME as u128) as u64).scale(word))
    }

    /// That of any integer.
    pub fn of_integer(n: &IBig) -> Self {
        Self::of(remainder(n))
    }

    /// The sum.
    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self(add(self.0, other.0))
    }

    /// The remainder of its product with a word.
    #[inline]
    pub(crate) const fn scale(self, n: u64) -> u64 {
        let product = self.0 as u128 * n as u128;
        // This multiple of the prime has the same low word, and both high words are below the prime.
        let multiple = (product as u64).wrapping_mul(Self::INVERSE) as u128 * PRIME as u128;
        let (difference, borrows) =
            ((product >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
        if borrows { difference.wrapping_add(PRIME) } else { difference }
    }

    /// The product.
    #[inline]
    pub const fn times(self, other: Self) -> Self {
        Self(self.scale(other.0))
    }

    /// The n-th power.
    pub const fn pow(mut self, mut n: u64) -> Self {
        let mut result = Self::ONE;
        while n > 0 {
            if n % 2 == 1 {
                result = result.times(self);
            }
            self = self.times(self);
            n /= 2;
        }
        result
    }

    pub(crate) const fn inverse(self) -> Self {
        self.pow(PRIME - 2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_follow_the_integers() {
        let words = [0, 1, 1 << 32, PRIME - 1, PRIME, u64::MAX];
        for (a, b) in words.into_iter().flat_map(|a| words.map(|b| (a, b))) {
            let [x, y] = [a, b].map(Residue::of);
            assert_eq!(x.times(y), Residue::of_integer(&(IBig::from(a) * b)));
            assert_eq!(x.plus(y), Residue::of_integer(&(IBig::from(a) + b)));
        }
        assert_eq!(Residue::I.times(Residue::I), Residue::of_integer(&IBig::NEG_ONE));
        assert_eq!(Residue::of(10).inverse().scale(10), 1);
    }
}
