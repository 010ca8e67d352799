#![doc = include_str!("../README.md")]

mod circle;
mod comb;
mod evaluate;
mod fft;
mod fold;
mod interpolate;
mod models;
mod placing;
mod powers;
pub mod precise;
mod series;
mod table;
mod taylor;
mod zoom;

pub use bigfloat_series::{Bound, Coefficients, Complex64, Wide};
pub use circle::{CircleError, CircleValues, on_circle};
pub use comb::{Comb, Rotations};
pub use evaluate::{Evaluation, evaluate};
pub use models::{Modeller, Models};
pub use table::{Table, TableError};
pub use taylor::Hardware;

/// 1 + 2⁻¹⁶. A factor of it outweighs the rounding of any sum of positive floats here, the system's
/// `exp2` and `log2`, and the products of errors that first-order bounds leave out.
const UP: f64 = 1.0 + 1.0 / 65536.0;

#[cfg(test)]
mod tests;
