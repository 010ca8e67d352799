//! The questions that a caller can ask, and their answers.

pub(crate) mod algebraic;
pub(crate) mod certify;
pub(crate) mod condition;
pub(crate) mod count;
pub(crate) mod equations;
pub(crate) mod goal;
pub(crate) mod origin;
pub(crate) mod revisit;
pub(crate) mod sensitivity;
pub(crate) mod solution;
pub(crate) mod solver;
pub(crate) mod tolerance;
