#![doc = include_str!("../README.md")]

pub mod analytic;
mod budget;
mod composition;
mod derivative;
mod determinant;
mod equation;
mod error;
mod expansion;
mod family;
mod footprint;
mod formula;
mod graph;
mod listed;
mod lower;
mod operators;
mod order;
mod program;
mod radical;
mod rings;
mod series;
mod stream;
mod tape;
pub mod text;
pub mod values;

pub use bigfloat_series::{Ball, Coefficients, Number, Polynomial};
pub use budget::{Budget, Meter};
pub use composition::Composition;
pub use equation::{Equation, Form};
pub use error::FormulaError;
pub use expansion::{Expansion, ExpansionCost};
pub use family::Family;
pub use formula::Formula;
pub use formula::Shared;
pub use graph::Graph;
pub use lower::{Divisors, Sifted};
pub use program::{Precise, Program, Site};
pub use radical::Radical;
pub use series::Ultraspherical;

/// The largest degree that a formula, or any part of it, may have.
pub const MAX_DEGREE: usize = 1_000_000_000;
/// The most operations that a formula may have, once its families and determinants are written out.
pub const MAX_OPERATIONS: usize = 1 << 23;
/// The most rows of a determinant whose entries are not all polynomials with rational coefficients.
pub const MAX_ROWS: usize = 32;
