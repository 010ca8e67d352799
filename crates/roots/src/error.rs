//! Why a job is refused.

use bigfloat_series::exact::ExactError;
use bigfloat_series::{DomainError, MatrixError, NumberError};
use fastevals::TableError;
use kantorovich::OutOfRange;
use numeric_runtime::environment::EnvironmentError;
#[cfg(feature = "formulas")]
use polyformula::FormulaError;

use crate::control::Shortfall;

/// Why a job was refused. A job that starts and cannot finish gives an incomplete
/// [`Solution`](crate::Solution) instead.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The polynomial is zero, not finite, or past a limit.
    #[error(transparent)]
    Polynomial(#[from] TableError),
    /// A formula is past a limit.
    #[cfg(feature = "formulas")]
    #[error(transparent)]
    Formula(FormulaError),
    /// A matrix has no characteristic polynomial, or is past a limit.
    #[error(transparent)]
    Matrix(#[from] MatrixError),
    /// An option has a value that makes no sense.
    #[error("{option} must be {expected}")]
    #[non_exhaustive]
    Option {
        /// Which option.
        option: &'static str,
        /// What it accepts.
        expected: &'static str,
    },
    /// A function that is no polynomial came without a bounded region.
    #[error(
        "a function that is no polynomial may have infinitely many roots, so it needs a bounded region"
    )]
    Unbounded,
    /// The job would not fit in the memory allowed.
    #[error("this job needs about {:.2} GiB of memory, and {:.2} GiB is available", gibibytes(*needed), gibibytes(*limit))]
    #[non_exhaustive]
    Memory {
        /// The estimate, in bytes.
        needed: u64,
        /// The limit, in bytes.
        limit: u64,
    },
    /// The time limit or a token ended the work on a formula or a matrix, before there was a polynomial to give an incomplete answer for.
    #[error("the polynomial was still being written out when {0}")]
    Stopped(Shortfall),
    /// The approximation at this index is NaN or infinite.
    #[error("approximation {0} is not a finite number")]
    Approximation(usize),
    /// The system would not start the threads.
    #[error("cannot start threads: {0}")]
    Threads(String),
    /// The tolerance of the coefficient of this power is negative or not finite.
    #[error("the tolerance of the coefficient of power {0} must be finite, and not negative")]
    Tolerance(usize),
    /// Exact algebra cannot be done on these coefficients.
    #[error(transparent)]
    Exact(#[from] ExactError),
    /// An exact question about a root was left open.
    #[error("the root could not be refined, because {0}")]
    Unrefined(Shortfall),
    /// A solution was given with another polynomial than its own, or in another basis.
    #[error("the polynomial and its basis must be those that were solved")]
    OtherPolynomial,
    /// The arithmetic is not what the error bounds assume, and cannot be made so.
    #[error(transparent)]
    Environment(#[from] EnvironmentError),
    /// An answer is incomplete, where only a complete one can be given.
    #[error("not every root is proved, because {0}")]
    Incomplete(Shortfall),
    /// Floats cannot hold a root.
    #[error(transparent)]
    OutOfRange(#[from] OutOfRange),
    /// A text or a float is no number.
    #[error("a value {0}")]
    Number(#[from] NumberError),
    /// A series cannot have this domain, or these parameters.
    #[error(transparent)]
    Domain(#[from] DomainError),
    /// The piece of a spline at this index has no complete answer, for this reason.
    #[error("piece {0}: {1}")]
    Piece(usize, Box<Self>),
}

#[cfg(feature = "formulas")]
impl From<FormulaError> for Error {
    fn from(error: FormulaError) -> Self {
        match error.shortage() {
            Some([needed, limit]) => Self::Memory { needed, limit },
            None => Self::Formula(error),
        }
    }
}

/// Why a row of [`Slots`](crate::Slots) is all NaN.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RowError {
    /// Its polynomial or its interval was refused.
    #[error(transparent)]
    Refused(#[from] Error),
    /// Its answer is incomplete.
    #[error("not every root is proved, because {0}")]
    Incomplete(Shortfall),
    /// Floats cannot hold one of its roots.
    #[error(transparent)]
    OutOfRange(#[from] OutOfRange),
    /// It has more roots than slots.
    #[error("there are more roots than slots")]
    Full,
}

impl From<RowError> for Error {
    fn from(error: RowError) -> Self {
        match error {
            RowError::Refused(error) => error,
            RowError::Incomplete(reason) => Self::Incomplete(reason),
            RowError::OutOfRange(error) => error.into(),
            RowError::Full => {
                Self::Option { option: "the slots of a row", expected: "as many as its roots" }
            }
        }
    }
}

impl Error {
    pub(crate) fn of_threads(error: std::io::Error) -> Self {
        Self::Threads(error.to_string())
    }

    pub(crate) fn unless(
        valid: bool,
        option: &'static str,
        expected: &'static str,
    ) -> Result<(), Self> {
        if valid { Ok(()) } else { Err(Self::Option { option, expected }) }
    }
}

fn gibibytes(bytes: u64) -> f64 {
    bytes as f64 / f64::from(1 << 30)
}
