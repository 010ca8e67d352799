//! The main path: rings → local models → candidates → certified disks, at three kinds of precision.

mod chart;
mod double;
mod hardware;
mod limbs;
mod survey;

pub(crate) use double::DoubleRings;
pub(crate) use hardware::{PlaneRings, SearchRings};
pub(crate) use limbs::LimbRings;
