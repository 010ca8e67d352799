//! Which exception stands for which failure.

use std::fmt::Display;

use pyo3::exceptions::{
    PyArithmeticError, PyMemoryError, PyOSError, PyOverflowError, PyValueError,
};
use pyo3::prelude::*;
use roots::{Error, OutOfRange, RowError, Shortfall};

pyo3::create_exception!(
    proved_roots,
    IncompleteError,
    PyArithmeticError,
    "Not every root could be proved."
);

/// Why a job gave no result. Unlike an exception, it can be made without the interpreter.
pub enum Failure {
    Refused(Error),
    Incomplete(Shortfall),
    OutOfRange(OutOfRange),
}

impl Failure {
    /// The exception, with `place` in front of its message.
    pub fn at(self, place: &str) -> PyErr {
        match self {
            Self::Refused(error @ Error::Memory { .. }) => {
                PyMemoryError::new_err(format!("{place}{error}"))
            }
            Self::Refused(error @ Error::Threads(_)) => {
                PyOSError::new_err(format!("{place}{error}"))
            }
            Self::Refused(error) => invalid(format_args!("{place}{error}")),
            Self::Incomplete(reason @ Shortfall::MemoryLimit) => {
                PyMemoryError::new_err(format!("{place}not every root is proved, because {reason}"))
            }
            Self::Incomplete(reason) => IncompleteError::new_err(format!(
                "{place}not every root is proved, because {reason}"
            )),
            Self::OutOfRange(error) => {
                PyOverflowError::new_err(format!("{place}{error}; solve(...).exact() has it"))
            }
        }
    }
}

impl From<RowError> for Failure {
    fn from(fault: RowError) -> Self {
        match fault {
            RowError::Refused(error) => Self::Refused(error),
            RowError::Incomplete(reason) => Self::Incomplete(reason),
            RowError::OutOfRange(error) => Self::OutOfRange(error),
            fault => unreachable!("each row has a slot for each root, and yet {fault}"),
        }
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.at("")
    }
}

pub fn refused(error: Error) -> PyErr {
    Failure::Refused(error).into()
}

pub fn invalid(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}
