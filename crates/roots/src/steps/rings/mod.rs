//! The main path: rings → local models → candidates → certified disks, in `f64` and in double-double.

mod double;
mod forecast;
mod guess;
mod hardware;
mod reap;
mod survey;
mod visit;

pub(crate) use double::DoubleRings;
pub(crate) use hardware::{PlaneRings, SearchRings};
