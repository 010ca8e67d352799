//! What can go wrong, and where.

use std::fmt;

use bigfloat_series::Memory;

use crate::Readings;

/// Input that cannot be read, with the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    line: Option<usize>,
    message: String,
    is_out_of_memory: bool,
    readings: Option<Box<Readings>>,
}

impl ReadError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into(), is_out_of_memory: false, readings: None }
    }

    pub(crate) fn of_order(readings: Readings) -> Self {
        let message = "the list does not show its order";
        Self { readings: Some(Box::new(readings)), ..Self::new(message) }
    }

    /// Both readings of a list that was refused because it does not show its order.
    pub fn readings(&self) -> Option<&Readings> {
        self.readings.as_deref()
    }

    fn of_memory(needed: u64, room: u64) -> Self {
        let [needed, room] = [needed, room].map(|bytes| bytes as f64 / f64::from(1 << 30));
        let message = format!(
            "reading this needs about {needed:.2} GiB of memory, and {room:.2} GiB is available"
        );
        Self { is_out_of_memory: true, ..Self::new(message) }
    }

    pub(crate) fn on_line(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(message) }
    }

    /// An error at a byte of a text.
    pub(crate) fn at(text: &str, offset: usize, message: impl Into<String>) -> Self {
        Self::on_line(line_of(text, offset), message)
    }

    /// What is wrong, without the line.
    pub fn cause(&self) -> &str {
        &self.message
    }

    /// Whether the input was refused only because it would not fit in the [memory](crate::Reader::memory).
    pub fn is_out_of_memory(&self) -> bool {
        self.is_out_of_memory
    }

    /// The line of the fault, counted from 1, if the input has lines.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
}

/// A piece of the input for a message: short, and unable to steer a terminal.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(40).map(|c| if c.is_control() { '�' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "…" } else { "" })
}

/// Why something could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The destination failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A number does not fit the floats of an `.npy` file. Nothing was written.
    #[error("{0} is outside the range of f64, which is all that .npy holds; use a text format")]
    OutOfRange(String),
    /// The coefficient at this index has no exact value. Nothing was written.
    #[error("coefficient {0} has no exact value")]
    Inexact(usize),
}

/// Refuses to take this many bytes if they are not there.
pub(crate) fn check_memory(memory: Memory, needed: u64) -> Result<(), ReadError> {
    memory.short_of(needed).map_or(Ok(()), |room| Err(ReadError::of_memory(needed, room)))
}
