#![doc = include_str!("../README.md")]

mod models;
pub mod precise;
mod product;
mod table;
mod terms;
mod transform;
mod values;

pub use bigfloat_series::{
    Ball, Basis, Batch, Bound, Coefficients, Complex64, Jet, Memory, Point, Wide,
};
pub use cover::{Polygon, Ring};
pub use models::comb::{Comb, Rotations};
pub use models::depth::Depth;
pub use models::grid::{Blurred, Grid, Prepared, Run, Sampler, Samples, Tiles};
pub use models::{Modeller, Models};
pub use precise::values::{PreciseEvaluation, evaluate_precisely};
pub use product::from_roots;
pub use table::{Table, TableError};
pub use values::circle::{CircleError, CircleValues, on_circle};
pub use values::evaluation::Evaluation;
pub use values::points::evaluate;

/// 1 + 2⁻¹⁶. A factor of it outweighs the rounding of any sum of positive floats here, the system's
/// `exp2` and `log2`, and the products of errors that first-order bounds leave out.
const UP: f64 = 1.0 + 1.0 / 65536.0;

/// Asked now and then whether to give up.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

#[cfg(test)]
mod tests;
