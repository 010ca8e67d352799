//! Which exception stands for which failure.

use std::fmt::Display;

use pyo3::exceptions::{
    PyArithmeticError, PyMemoryError, PyOSError, PyOverflowError, PyValueError,
};
use pyo3::prelude::*;
use roots::{Error, OutOfRange, Refusal, RowError, Shortfall};

pyo3::create_exception!(
    proved_roots,
    IncompleteError,
    PyArithmeticError,
    "Not every root could be proved."
);

/// Why a job gave no result. Unlike an exception, it can be made without the interpreter.
pub enum Failure {
    Refused(Refusal),
    Incomplete(Shortfall),
    /// The value of a formula at a root lacks its digits.
    ValueShort(Shortfall),
    OutOfRange(OutOfRange),
    /// The coefficient in this column of a row is NaN or infinite.
    NotFinite(usize),
}

impl Failure {
    pub fn refused(error: impl Into<Refusal>) -> Self {
        Self::Refused(error.into())
    }

    /// The exception, with `place` in front of its message.
    pub fn at(self, place: &str) -> PyErr {
        match self {
            Self::Refused(Refusal::Job(
                Error::Stopped(shortfall) | Error::Incomplete(shortfall),
            )) => Self::Incomplete(shortfall).at(place),
            Self::Refused(Refusal::Job(Error::OutOfRange(error))) => {
                Self::OutOfRange(error).at(place)
            }
            Self::Refused(Refusal::Job(Error::Piece(index, error))) => {
                Self::refused(*error).at(&format!("{place}piece {index}: "))
            }
            Self::Refused(refusal) => {
                let message = format!("{place}{}", refusal.describe(argument));
                match refusal {
                    _ if refusal.is_out_of_memory() => PyMemoryError::new_err(message),
                    Refusal::Job(Error::Threads(_)) => PyOSError::new_err(message),
                    _ => invalid(message),
                }
            }
            Self::Incomplete(shortfall) => {
                let message =
                    format!("{place}not every root is proved, because {}", reason(shortfall));
                match shortfall {
                    Shortfall::MemoryLimit => PyMemoryError::new_err(message),
                    _ => IncompleteError::new_err(message),
                }
            }
            Self::ValueShort(shortfall) => IncompleteError::new_err(format!(
                "{place}not every value is proved, because {}",
                reason(shortfall)
            )),
            Self::NotFinite(column) => {
                invalid(format_args!("{place}coefficient {column} is not a finite number"))
            }
            Self::OutOfRange(error) => {
                PyOverflowError::new_err(format!("{place}{error}; solve(...).exact() has it"))
            }
        }
    }

    /// The exception for a row. `name` gives the start of its message.
    pub fn in_row(self, name: &Bound<PyAny>, row: usize) -> PyErr {
        match name.call1((row,)) {
            Ok(place) => self.at(&place.to_string()),
            Err(error) => error,
        }
    }
}

/// An option as an argument here.
fn argument(name: &str, value: &str) -> Option<String> {
    if !roots::Options::NAMES.contains(&name) {
        return None;
    }
    let name = name.replace('-', "_");
    Some(match value {
        "" if matches!(&*name, "matrix" | "poles") => format!("{name}=True"),
        "" => format!("`{name}`"),
        _ if value.parse::<f64>().is_ok() => format!("{name}={value}"),
        _ => format!("{name}=\"{value}\""),
    })
}

/// Why an answer is incomplete. Only the time limit cancels a job that is still waited for.
pub fn reason(shortfall: Shortfall) -> String {
    if shortfall == Shortfall::Cancelled { Shortfall::TimeLimit } else { shortfall }.to_string()
}

impl From<RowError> for Failure {
    fn from(fault: RowError) -> Self {
        match fault {
            RowError::Refused(error) => Self::Refused(error.into()),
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

pub fn refused(error: impl Into<Refusal>) -> PyErr {
    Failure::refused(error).into()
}

pub fn invalid(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}
