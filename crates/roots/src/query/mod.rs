//! The questions that a caller can ask, and their answers.

pub(crate) mod algebraic;
mod answer;
pub(crate) mod certify;
pub(crate) mod condition;
pub(crate) mod count;
mod digits;
mod floats;
#[cfg(feature = "formulas")]
mod formulas;
pub(crate) mod gate;
mod listed;
mod marginal;
mod matrices;
mod origin;
mod path;
pub(crate) mod question;
mod regional;
mod revisit;
mod sensitivity;
mod small;
pub(crate) mod solution;
pub(crate) mod solver;
pub(crate) mod subject;
mod tolerance;
#[cfg(feature = "formulas")]
pub(crate) mod values;
