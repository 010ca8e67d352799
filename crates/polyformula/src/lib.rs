#![doc = include_str!("../README.md")]

mod determinant;
mod equation;
mod error;
mod expansion;
mod families;
mod formula;
mod graph;
mod lower;
mod operators;
mod order;
mod program;
mod radical;
mod rings;
mod series;

pub use bigfloat_series::{Ball, Coefficients, Number, Polynomial};
pub use equation::Equation;
#[doc(hidden)]
pub use equation::Form;
pub use error::FormulaError;
pub use expansion::Expansion;
#[doc(hidden)]
pub use expansion::ExpansionCost;
pub use families::Family;
pub use formula::Formula;
#[doc(hidden)]
pub use graph::Graph;
#[doc(hidden)]
pub use program::{Precise, Program, Site};
#[doc(hidden)]
pub use radical::Radical;
#[doc(hidden)]
pub use series::{Ultraspherical, basis_in_powers};

/// The largest degree that a formula, or any part of it, may have.
pub const MAX_DEGREE: usize = 1_000_000_000;
/// The most operations that a formula may have, once its families and determinants are written out.
pub const MAX_OPERATIONS: usize = 1 << 23;
/// The most rows of a determinant.
pub const MAX_ROWS: usize = 32;
