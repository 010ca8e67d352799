//! Evaluation at any precision: by Horner's rule for a few points, and by the same rings as in
//! `f64`, on a higher rung of the ladder, for many.
//!
//! A precision of `bits` means errors of about 2^−`bits`·Σ|aₖ||z|ᵏ. Every function polls `stop`, and
//! returns `None` once that is true, or if the coefficients cannot be had precisely enough.

mod direct;
mod evaluator;
mod expansion;
mod gridding;
mod horner;
mod jets;
mod lens;
mod patch;
mod plan;
mod point;
mod rounded;

pub use direct::{DIRECT_BITS, HARDWARE_BITS, magnitudes};
pub use evaluator::Evaluator;
pub use jets::{for_each_jet, jets};
pub use lens::{Lens, View, lenses};
pub use patch::Patch;
pub use point::{Taylor, taylor};
pub use rounded::{MAX_MODEL_BITS, combs, models};

/// About the fewest bytes with which many points can be evaluated at this precision. They hold a ring's
/// terms, twice.
pub fn least_memory(degree: usize, bits: usize) -> u64 {
    degree as u64 * (32 + bits as u64)
}

/// Asked now and then whether to give up.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);
