#![doc = include_str!("../README.md")]

mod bivariate;
mod curve;
mod error;
mod lifting;
mod limits;
mod modular;
mod projection;
mod region;
mod solutions;
mod solver;
mod subresultants;
mod system;

pub use curve::Curve;
pub use error::Error;
pub use roots::{Ball, Bound, Cancel, Complex64, Options, RBig, Shortfall};
pub use solutions::{Row, Solutions};
pub use solver::Solver;
pub use system::System;

/// The largest total degree of an equation.
pub const MAX_DEGREE: usize = 200;
