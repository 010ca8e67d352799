#![doc = include_str!("../README.md")]

mod answer;
mod disk;
mod gaussian;
mod pellet;
mod polynomial;
mod series;

pub use answer::{Failure, Options, Report, recheck};
pub use dashu_ratio::RBig;
pub use disk::Disk;
pub use polynomial::{Basis, Polynomial, PolynomialError};

/// An exact complex number: its real part and its imaginary part.
pub type Complex = (RBig, RBig);
