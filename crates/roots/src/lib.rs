#![doc = include_str!("../README.md")]

mod algebraic;
mod certify;
mod condition;
mod control;
mod costs;
mod count;
mod curve;
mod digits;
mod equations;
mod error;
mod find;
mod formula;
mod goal;
mod job;
mod ledger;
mod many;
mod memory;
mod nearby;
mod options;
mod origin;
mod pipeline;
mod placing;
mod planner;
mod problem;
pub mod random;
mod reduce;
mod refine;
mod region;
mod revisit;
mod sensitivity;
mod solution;
mod solver;
mod spline;
mod step;
mod threads;
mod uncertain;
mod values;

pub use algebraic::Algebraic;
#[cfg(feature = "fbig")]
pub use bigfloat_series::FBig;
pub use bigfloat_series::environment;
pub use bigfloat_series::exact::ExactError;
pub use bigfloat_series::lanes::InstructionSet;
pub use bigfloat_series::{
    Ball, Basis, Bound, Coefficients, Complex, Complex64, DomainError, Fingerprint, IBig, Memory,
    Number, Point, Polynomial, RBig, Scalar, Series, SeriesKind, Stream, Weighted, Wide,
};
pub use certify::{Certification, Status, Verdict};
pub use condition::Condition;
pub use control::{Cancel, Progress, Shortfall, Stage, Stats, StepRun};
pub use count::Count;
pub use curve::Curve;
pub use error::Error;
pub use fastevals::{TableError as PolynomialError, from_roots};
pub use formula::Evaluator;
pub use kantorovich::{Disk, OutOfRange};
pub use many::{RowError, Slots};
#[cfg(feature = "system-memory")]
pub use memory::available_memory;
pub use polyformula::{Equation, Expansion, Family, Formula, FormulaError};
pub use problem::Method;
pub use region::Region;
pub use solution::Solution;
pub use solver::Solver;
pub use spline::{Spline, SplineRoots};
pub use uncertain::Uncertainty;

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
