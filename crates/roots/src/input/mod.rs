//! What is solved. Each kind of input offers what it has, and a step declines without what it needs.

pub(crate) mod dense;
pub(crate) mod evaluator;
pub(crate) mod function;
pub(crate) mod powers;
pub(crate) mod quotient;
pub(crate) mod series;
pub(crate) mod strided;
mod traits;
pub(crate) mod values;
pub(crate) mod written;
pub(crate) mod zeros;

pub(crate) use traits::{Factor, Form, Rational, Shared, Source};
