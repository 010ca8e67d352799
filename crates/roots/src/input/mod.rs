//! What is solved. Each kind of input offers what it has, and a step declines without what it needs.

#[cfg(feature = "formulas")]
pub(crate) mod analytic;
#[cfg(feature = "formulas")]
mod budget;
pub(crate) mod dense;
#[cfg(feature = "formulas")]
pub(crate) mod evaluator;
#[cfg(feature = "formulas")]
pub(crate) mod function;
pub(crate) mod guess;
pub(crate) mod powers;
#[cfg(feature = "formulas")]
pub(crate) mod quotient;
#[cfg(feature = "formulas")]
mod sampled;
pub(crate) mod series;
pub(crate) mod strided;
mod traits;
pub(crate) mod values;
#[cfg(feature = "formulas")]
mod without_degree;
#[cfg(feature = "formulas")]
pub(crate) mod written;
pub(crate) mod zeros;

pub(crate) use guess::Rational;
#[cfg(feature = "formulas")]
pub(crate) use traits::Factor;
pub(crate) use traits::{Form, Shared, Source};
