#![doc = include_str!("../README.md")]

mod certify;
mod condition;
mod control;
mod deflate;
mod error;
mod isolate;
mod memory;
mod pipeline;
pub mod random;
mod recover;
mod refine;
mod region;
mod small;
mod smooth;
mod solution;
mod solver;
mod survey;

pub use bigfloat_series::lanes::InstructionSet;
pub use bigfloat_series::{
    Ball, Basis, Bound, Coefficients, Complex, Complex64, IBig, Number, Point, Polynomial, RBig,
    Scalar, Stream, Weighted,
};
pub use certify::{Certification, Status, Verdict};
pub use condition::Condition;
pub use control::{Cancel, Progress, Stage};
pub use error::Error;
pub use fastevals::TableError as PolynomialError;
pub use kantorovich::{Disk, OutOfRange};
pub use region::Region;
pub use solution::{Shortfall, Solution, Stats};
pub use solver::{Method, Solver};

/// Finds and proves all the roots of a polynomial, to 12 digits. Coefficients go from the constant
/// term up. For options, see [`Solver`].
///
/// ```
/// let solution = roots::solve(&[-2.0, 0.0, 1.0])?;
/// assert!(solution.is_complete());
/// assert!((solution.to_complex()?[1].re - 2f64.sqrt()).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<C: Coefficients + ?Sized>(coefficients: &C) -> Result<Solution, Error> {
    Solver::new().solve(coefficients)
}
