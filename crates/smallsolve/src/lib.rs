#![doc = include_str!("../README.md")]

mod aberth;
mod eight;
mod flow;
mod newton;
mod secular;
mod seek;
mod starts;

pub use aberth::all_roots;
pub use bigfloat_series::{Batch, Candidate, Complex64};
pub use eight::Aberth;
pub use flow::{Probe, spread};
pub use newton::polish;
pub use secular::secular_roots;
pub use seek::Seeker;
pub use starts::starting_points;
