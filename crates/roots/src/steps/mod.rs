//! The steps that prove roots. Each is a [`Step`](step::Step), and none runs another.

mod cancellation;
mod cells;
#[cfg(feature = "formulas")]
mod composed;
pub(crate) mod dominance;
#[cfg(feature = "formulas")]
pub(crate) mod expansion;
#[cfg(feature = "formulas")]
mod interval;
#[cfg(feature = "formulas")]
pub(crate) mod iterate;
pub(crate) mod magnify;
pub(crate) mod newton;
pub(crate) mod origin;
pub(crate) mod rational;
pub(crate) mod recover;
pub(crate) mod reducing;
pub(crate) mod rings;
pub(crate) mod signs;
pub(crate) mod small;
pub(crate) mod step;
#[cfg(feature = "formulas")]
pub(crate) mod tiles;
mod workload;
pub(crate) mod zoom;

/// The relative radius that a model in `f64` can be counted on for.
const REACHABLE: f64 = 6e-13;
