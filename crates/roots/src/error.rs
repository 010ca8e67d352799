//! Why a job is refused.

use bigfloat_series::exact::ExactError;
use fastevals::TableError;
use numeric_runtime::environment::EnvironmentError;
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
    #[error(transparent)]
    Formula(FormulaError),
    /// An option has a value that makes no sense.
    #[error("{option} must be {expected}")]
    #[non_exhaustive]
    Option {
        /// Which option.
        option: &'static str,
        /// What it accepts.
        expected: &'static str,
    },
    /// The job would not fit in the memory allowed.
    #[error("this job needs about {:.2} GiB of memory, and {:.2} GiB is available", gibibytes(*needed), gibibytes(*limit))]
    #[non_exhaustive]
    Memory {
        /// The estimate, in bytes.
        needed: u64,
        /// The limit, in bytes.
        limit: u64,
    },
    /// The time limit or a token ended the work on a formula, before there was a polynomial to give an incomplete answer for.
    #[error("the formula was still being written out when {0}")]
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
}

impl From<FormulaError> for Error {
    fn from(error: FormulaError) -> Self {
        match error.shortage() {
            Some([needed, limit]) => Self::Memory { needed, limit },
            None => Self::Formula(error),
        }
    }
}

impl Error {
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
