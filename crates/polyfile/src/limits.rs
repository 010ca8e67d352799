//! The limits on every input.

/// The largest degree that any input may have.
pub const MAX_DEGREE: usize = polyformula::MAX_DEGREE;
