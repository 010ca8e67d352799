//! The limits on writing out sums, products and recurrences.

use super::tree::Fault;
use crate::MAX_OPERATIONS;

/// The deepest that an expression may nest its parentheses and powers.
pub const MAX_NESTING: usize = 200;
/// The most terms of a sum or a product, counting those of the sums around it.
pub(super) const MOST_TERMS: i64 = 1_000_000;
/// The most steps from a term of a sequence down to its first terms.
pub(super) const MOST_STEPS: u64 = 200_000;
/// The largest n of n!, and the most factors of a binomial coefficient.
pub(super) const MOST_FACTORS: i64 = 100_000;
/// The most bits of all factorials and binomial coefficients together.
pub(super) const MOST_BITS: usize = 1 << 30;

/// A limit that many small parts can pass together.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum Past {
    #[error("the formula is past the limit of {MAX_OPERATIONS} operations")]
    Operations,
    #[error("the sum or product is past the limit of {MOST_TERMS} terms")]
    Terms,
    #[error("the factorials and binomial coefficients are past the limit of 128 MiB")]
    Bits,
}

impl Past {
    pub fn at(self, at: usize) -> Fault {
        (at, self.to_string())
    }
}
