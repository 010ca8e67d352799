#![doc = include_str!("../README.md")]

mod algebra;
mod answer;
mod curve;
mod disk;
mod gaussian;
mod labels;
mod pellet;
mod polynomial;
mod series;

pub use answer::{Failure, Options, Report, recheck, recheck_with_sides};
pub use curve::Curve;
pub use dashu_ratio::RBig;
pub use disk::Disk;
pub use polynomial::{Basis, Polynomial, PolynomialError};

/// An exact complex number: its real part and its imaginary part.
pub type Complex = (RBig, RBig);
