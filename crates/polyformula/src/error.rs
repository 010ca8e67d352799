//! Why a formula is refused.

use crate::MAX_DEGREE;

/// A formula that has no polynomial, or is past a limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct FormulaError {
    cause: String,
    place: Option<usize>,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// The formula is at fault, whatever its budget is.
    Fault,
    Memory([u64; 2]),
    Stopped,
}

impl FormulaError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), place: None, kind: Kind::Fault }
    }

    /// A fault at a byte of a text.
    pub(crate) fn of_text((place, cause): (usize, String)) -> Self {
        Self::new(cause).at(Some(place))
    }

    pub(crate) fn out_of_memory(needed: u64, limit: u64) -> Self {
        let room = limit as f64 / f64::from(1 << 30);
        let cause =
            format!("the formula needs more memory than the {room:.2} GiB that is available");
        Self { kind: Kind::Memory([needed, limit]), ..Self::new(cause) }
    }

    pub(crate) fn stopped() -> Self {
        Self { kind: Kind::Stopped, ..Self::new("the work on the formula was stopped") }
    }

    /// If its [budget](crate::Budget) lacked memory: the bytes that were needed at the least, and those that there were.
    pub fn shortage(&self) -> Option<[u64; 2]> {
        if let Kind::Memory(bytes) = self.kind { Some(bytes) } else { None }
    }

    /// Whether its [budget](crate::Budget) told the work to stop.
    pub fn is_stopped(&self) -> bool {
        self.kind == Kind::Stopped
    }

    /// Whether it is either of those, so that the formula itself may have no fault.
    pub fn is_past_budget(&self) -> bool {
        self.kind != Kind::Fault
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
