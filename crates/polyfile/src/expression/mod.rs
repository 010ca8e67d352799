//! Typed expressions, expanded exactly.
//!
//! The whole expression is parsed and its size bounded before any of it is expanded, so that one past
//! a limit is refused at once.

mod expand;
mod lex;
mod parse;
mod size;

use bigfloat_series::Number;

use crate::decode::uncommented;
use crate::error::quoted;
use crate::{Form, Input, ReadError};

/// A fault, and the byte at which it was found.
type Fault = (usize, String);

#[derive(Clone, Debug)]
enum Tree {
    Number(Number),
    Unit,
    Variable,
    Sum(Vec<Tree>),
    Product(Vec<Tree>),
    Power(Box<Tree>, u64),
    /// The reciprocal of a constant, and where it was written.
    Inverse(Box<Tree>, usize),
}

pub(crate) fn read(text: &str) -> Result<Input, ReadError> {
    // Comments and titles become blanks, so that places keep their lines and columns.
    let is_title = |line: &str| {
        line.split_whitespace().count() > 1
            && !line.contains(['+', '-', '*', '^', '(', '=', '/', '²', '³'])
    };
    let (mut notes, mut clean, count) =
        (Vec::new(), String::new(), text.trim_end().lines().count());
    let mut started = false;
    for (line, number) in text.lines().map(uncommented).zip(1..) {
        if !started
            && number < count
            && is_title(line)
            && line.trim_start().starts_with(char::is_alphabetic)
        {
            notes.push(format!("line {number}: {} is taken as a title", quoted(line.trim())));
        } else {
            started |= !line.trim().is_empty();
            clean.push_str(line);
        }
        clean.push('\n');
    }
    let clean = clean.trim_end().trim_end_matches(';');
    let expanded = lex::tokens(clean)
        .and_then(|tokens| parse::equation(&tokens, clean.len()))
        .and_then(|tree| expand::expand(&tree));
    let expansion = expanded.map_err(|(at, message)| {
        let column = 1 + clean[..at].rsplit('\n').next().unwrap_or_default().chars().count();
        ReadError::at(clean, at, format!("column {column}: {message}"))
    })?;
    Ok(Input::new(expansion.into_polynomial(), Form::Expression, notes))
}
