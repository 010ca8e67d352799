#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![cfg_attr(
    not(feature = "formulas"),
    allow(dead_code, unused_imports, reason = "formulas need more of the ledger and the costs")
)]

mod batch;
mod control;
mod costs;
mod error;
#[cfg(feature = "text")]
mod given;
mod input;
mod isolated;
mod ledger;
mod planner;
mod query;
#[cfg(feature = "random")]
pub mod random;
mod reduce;
mod settings;
mod steps;

pub use batch::Slots;
pub use batch::spline::{Spline, SplineRoots};
#[cfg(feature = "fbig")]
pub use bigfloat_series::FBig;
pub use bigfloat_series::exact::ExactError;
pub use bigfloat_series::{
    Ball, Basis, Bound, Coefficients, Complex, Complex64, DomainError, Fingerprint, IBig, Matrix,
    MatrixError, Memory, Number, NumberError, Point, Polynomial, RBig, Scalar, Series, SeriesKind,
    Stream, Weighted, Wide,
};
#[cfg(feature = "system-memory")]
pub use control::system::available_memory;
pub use control::{Cancel, Location, Progress, Shortfall, Stage, Stats, StepRun};
pub use error::{Error, RowError};
pub use fastevals::{TableError as PolynomialError, from_roots};
#[cfg(feature = "text")]
pub use given::{Given, Options, Refusal, Tolerance};
#[cfg(feature = "formulas")]
pub use input::evaluator::Evaluator;
pub use kantorovich::{Disk, OutOfRange};
pub use numeric_runtime::environment;
pub use numeric_runtime::lanes::InstructionSet;
#[doc(hidden)]
pub use numeric_runtime::share;
#[cfg(feature = "formulas")]
pub use polyformula::{Budget, Equation, Expansion, Family, Formula, FormulaError};
pub use query::algebraic::Algebraic;
pub use query::certify::{Certification, Status, Verdict};
pub use query::condition::Condition;
pub use query::count::Count;
pub use query::solution::Solution;
pub use query::solver::Solver;
#[cfg(feature = "formulas")]
pub use query::values::{PartialFractions, Values};
pub use settings::curve::Curve;
pub use settings::region::{Coordinate, Region};
pub use settings::{Method, Uncertainty};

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

/// The examples of the manual.
#[cfg(all(doctest, feature = "text"))]
mod manual {
    #[doc = include_str!("../../../README.md")]
    mod readme {}
    #[doc = include_str!("../../../docs/analytic.md")]
    mod analytic {}
    #[doc = include_str!("../../../docs/applications.md")]
    mod applications {}
    #[doc = include_str!("../../../docs/formulas.md")]
    mod formulas {}
    #[doc = include_str!("../../../docs/library.md")]
    mod library {}
    #[doc = include_str!("../../../docs/tutorial.md")]
    mod tutorial {}
}
