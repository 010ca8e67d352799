//! Why a system is refused.

use crate::MAX_DEGREE;

/// Why a system was refused. A job that starts and cannot finish gives incomplete [`Solutions`](crate::Solutions) instead.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is no pair of equations in two unknowns.
    #[error(transparent)]
    Read(#[from] polyfile::ReadError),
    /// The equation of this number, from 1, is not of the kind that can be solved.
    #[error("equation {0} {1}")]
    Equation(usize, &'static str),
    /// The equation of this number has a total degree above [`MAX_DEGREE`].
    #[error("equation {0} is past the limit of {MAX_DEGREE} on the total degree")]
    Degree(usize),
    /// Both equations have this factor.
    #[error("the equations have the common factor {0}, and so infinitely many solutions")]
    CommonFactor(String),
    /// A rectangle makes no sense.
    #[error("a region must be box:X1,X2,Y1,Y2, with each pair of ends in order")]
    Region,
    /// The option of this name is for one polynomial, and means nothing for a system.
    #[error("the option {0} is not for a system")]
    Option(&'static str),
    /// An option makes no sense, or the job would not fit in memory.
    #[error(transparent)]
    Solver(#[from] roots::Error),
}
