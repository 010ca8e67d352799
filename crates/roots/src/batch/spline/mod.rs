//! The roots of piecewise polynomials.

mod forms;
mod piece;
mod solve;
mod window;

pub use forms::Spline;
pub use solve::SplineRoots;
