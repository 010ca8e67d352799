//! Evaluation at any precision: by Horner's rule for a few points, and by one transform of each ring for many.
//!
//! A precision of `bits` means errors of about 2^−`bits`·Σ|aₖ||z|ᵏ. Every function polls `stop`, and
//! returns `None` once that is true, or if the coefficients cannot be had precisely enough.

mod bernstein;
mod direct;
mod evaluator;
mod gridding;
mod horner;
mod jets;
mod patch;
mod point;
pub(crate) mod values;

pub use bernstein::Bernstein;
pub use direct::{DIRECT_BITS, HARDWARE_BITS, magnitude, magnitudes};
pub use evaluator::Evaluator;
pub use gridding::{BENT_BITS, LocalSeries, View};
pub use jets::{for_each_jet, jets};
pub use patch::{Patch, Subdisk};
pub use point::{Taylor, taylor};
pub use values::{evaluate_parts, linearise};

/// About the fewest bytes with which many points can be evaluated at this precision. They hold a ring's
/// terms, twice.
pub fn least_memory(degree: usize, bits: usize) -> u64 {
    degree as u64 * (32 + bits as u64)
}

/// Drops a model's last terms while they are far below its error on the unit disk. Returns the error with theirs.
fn trim(model: &mut Vec<bigfloat_series::Complex64>, mut error: f64) -> f64 {
    while model.len() > 1
        && let Some(last) = model.pop_if(|term| term.l1_norm() < error / 16.0)
    {
        error += last.l1_norm();
    }
    error * crate::UP
}
