//! What can go wrong, and where.

use std::fmt;

use bigfloat_series::Memory;
use polyformula::FormulaError;
pub(crate) use polyformula::text::quoted;

/// Input that cannot be read, with the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    line: Option<usize>,
    message: String,
    kind: Kind,
    choices: Vec<Choice>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// The input is at fault.
    Fault,
    Memory,
    Stopped,
}

/// One reading of an ambiguous text, and the option that picks it.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Choice {
    option: &'static str,
    value: String,
    reading: String,
}

impl ReadError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into(), kind: Kind::Fault, choices: Vec::new() }
    }

    /// The error for that of a formula. `located` gives a fault its place.
    pub(crate) fn of_formula(
        error: FormulaError,
        located: impl FnOnce((usize, String)) -> Self,
    ) -> Self {
        if !error.is_past_budget() {
            return located((error.place().unwrap_or(0), error.to_string()));
        }
        let kind = if error.is_stopped() { Kind::Stopped } else { Kind::Memory };
        Self { kind, ..Self::new(error.to_string()) }
    }

    /// Adds a way out. `reading` goes on from the option, as in "if they are decimal marks".
    pub(crate) fn choice(
        mut self,
        option: &'static str,
        value: impl ToString,
        reading: impl Into<String>,
    ) -> Self {
        self.choices.push(Choice { option, value: value.to_string(), reading: reading.into() });
        self
    }

    pub(crate) fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    pub(crate) fn on_line(line: usize, message: impl Into<String>) -> Self {
        Self::new(message).placed(line)
    }

    pub(crate) fn placed(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// An error at a byte of a text.
    pub(crate) fn at(text: &str, offset: usize, message: impl Into<String>) -> Self {
        Self::on_line(line_of(text, offset), message)
    }

    /// The cause and the options that would settle it, without the line.
    ///
    /// `spell` writes an option, such as `order`, and its value as the caller's users would. A switch has an empty
    /// value. It returns `None` for
    /// one that they do not have.
    pub fn explain(&self, spell: impl Fn(&str, &str) -> Option<String>) -> String {
        let way = |choice: &Choice| {
            Some(format!("{} {}", spell(choice.option, &choice.value)?, choice.reading))
        };
        let ways: Vec<_> = self.choices.iter().filter_map(way).collect();
        if ways.is_empty() {
            return self.message.clone();
        }
        // A cause that says what to write is one way out already.
        let joint = if self.message.contains("; ") { ", or else" } else { ":" };
        format!("{}{joint} pass {}", self.message, ways.join(", or "))
    }

    /// The same after the line.
    pub fn describe(&self, spell: impl Fn(&str, &str) -> Option<String>) -> String {
        let place = self.line.map_or(String::new(), |line| format!("line {line}: "));
        place + &self.explain(spell)
    }

    /// Whether the input was refused only because it would not fit in the [memory](crate::Reader::memory).
    pub fn is_out_of_memory(&self) -> bool {
        self.kind == Kind::Memory
    }

    /// Whether reading ended only because it was [told to stop](crate::Reader::read_until).
    pub fn is_stopped(&self) -> bool {
        self.kind == Kind::Stopped
    }

    /// Whether it is either of those, so that no other reading of the input is to be tried.
    pub(crate) fn is_past_budget(&self) -> bool {
        self.kind != Kind::Fault
    }

    /// The line of the fault, counted from 1, if the input has lines.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|option, value| {
            (!value.is_empty()).then(|| format!("the {option} `{value}`"))
        }))
    }
}

/// Refuses an input for what stands on one of its lines.
pub(crate) fn refuse<T>(line: usize, cause: impl Into<String>) -> Result<T, ReadError> {
    Err(ReadError::on_line(line, cause))
}

pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
}

/// Why the rest of a file cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum StreamError {
    /// Its source failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// It is damaged, and not just in one polynomial.
    #[error(transparent)]
    Content(#[from] ReadError),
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
    let Some(room) = memory.short_of(needed) else { return Ok(()) };
    let [needed, room] = [needed, room].map(|bytes| bytes as f64 / f64::from(1 << 30));
    let message = format!(
        "reading this needs about {needed:.2} GiB of memory, and {room:.2} GiB is available"
    );
    Err(ReadError { kind: Kind::Memory, ..ReadError::new(message) })
}
