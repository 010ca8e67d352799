//! What is solved.

pub(crate) mod evaluator;
pub(crate) mod function;
pub(crate) mod powers;
pub(crate) mod values;
