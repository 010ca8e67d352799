//! The limits on every input.

/// The largest degree that any input may have.
pub const MAX_DEGREE: usize = polyformula::MAX_DEGREE;
/// The deepest that an expression may nest its parentheses and powers.
pub const MAX_NESTING: usize = 200;
