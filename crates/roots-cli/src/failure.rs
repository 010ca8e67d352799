//! Errors, their exit codes, and the lines for standard error.

use std::fmt::Display;
use std::io::Write;

use polyfile::ReadError;

/// The exit code of a job that ran, but did not account for every root.
pub const INCOMPLETE: u8 = 3;

/// Why the program could not do what was asked.
pub enum Failure {
    /// A file could not be read or written: exit 1.
    File(String),
    /// Bad usage or input: exit 2.
    Input(String),
}

impl Failure {
    pub fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    /// Tells the user, and returns the exit code.
    pub fn report(self) -> u8 {
        let (code, message) = match self {
            Self::File(message) => (1, message),
            Self::Input(message) => (2, message),
        };
        say(format_args!("error: {message}"));
        code
    }
}

impl From<roots::Error> for Failure {
    fn from(error: roots::Error) -> Self {
        Self::input(error)
    }
}

/// Refuses a job for its usage or its input.
pub fn refuse<T>(cause: impl Display) -> Result<T, Failure> {
    Err(Failure::input(cause))
}

/// Text that came from the user, made unable to steer a terminal or break a document.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { '�' } else { c })
        .collect()
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn say(line: impl Display) {
    crate::progress::aside(|| _ = writeln!(std::io::stderr(), "{}", printable(&line.to_string())));
}

/// Names the parts of an input that the reader passed over.
pub fn warn(name: &str, notes: &[String]) {
    notes.iter().for_each(|note| say(format_args!("warning: {name}: {note}")));
}

/// An option of the reader, as it is typed here.
pub fn flag(option: &str, value: &str) -> Option<String> {
    Some(format!("`{}`", format!("--{option} {value}").trim_end()))
}

/// The failure for an input that the reader refused.
pub fn refusal(name: &str, error: &ReadError) -> Failure {
    Failure::Input(format!("{name}: {}", error.describe(flag)))
}

/// `1 root` or `2 roots`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The details that apply, in brackets after a space. It is empty if none does.
pub fn bracketed(details: &[(bool, String)]) -> String {
    let shown: Vec<_> = details.iter().filter(|detail| detail.0).map(|detail| &*detail.1).collect();
    if shown.is_empty() { String::new() } else { format!(" ({})", shown.join(", ")) }
}
