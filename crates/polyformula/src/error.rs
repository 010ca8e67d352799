//! Why a formula is refused.

use crate::MAX_DEGREE;

/// A formula that has no polynomial, or is past a limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct FormulaError {
    cause: String,
    place: Option<usize>,
}

impl FormulaError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), place: None }
    }

    /// The same error, at this place unless it has one.
    pub(crate) fn at(self, place: Option<usize>) -> Self {
        Self { place: self.place.or(place), ..self }
    }

    /// The [mark](crate::Formula::at) of the part that is at fault, if it has one.
    pub fn place(&self) -> Option<usize> {
        self.place
    }
}

pub(crate) fn past_degree() -> FormulaError {
    FormulaError::new(format!("the degree is past the limit of {MAX_DEGREE}"))
}
