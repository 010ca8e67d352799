#![doc = include_str!("../README.md")]

mod aberth;
mod all;
mod bracket;
mod cloud;
mod flow;
pub mod iteration;
mod newton;
mod part;
mod precision;
mod secular;
mod seek;
mod sixteen;
mod starts;
mod step;
mod swarm;
mod tree;

pub use aberth::Guesses;
pub use all::all_roots;
pub use bigfloat_series::{Ball, Batch, Candidate, Complex64, Point, Wide};
pub use bracket::{Brackets, bracketed_roots};
pub use cloud::Member;
pub use flow::{Probe, spread};
pub use newton::polish;
pub use numeric_runtime::lanes::Eight;
pub use part::part_roots;
pub use secular::secular_roots;
pub use seek::Seeker;
pub use sixteen::Aberth;
pub use starts::{starting_points, turn};
