#![doc = include_str!("../README.md")]

pub mod elliptic;
pub mod fitted;
pub mod hyperbolic;
mod polygon;
mod region;
mod ring;

pub use num_complex::Complex64;
pub use polygon::{Annulus, Polygon};
pub use region::Region;
pub use ring::{CELL_RADIUS, Chart, Domain, Ring, smooth_length};
