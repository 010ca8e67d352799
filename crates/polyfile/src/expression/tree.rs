//! The tree of an expression, and the faults in its text.

use polyformula::{Family, Formula, FormulaError};

use crate::error::ReadError;

/// A fault, and the byte at which it was found.
pub(crate) type Fault = (usize, String);

/// A name that a formula defines or counts with, by its place among those.
pub(super) type Symbol = usize;

#[derive(Clone, Copy)]
pub(super) enum Function {
    /// A square root, an exponential, a logarithm, a sine or a cosine.
    Elementary(fn(&Formula) -> Formula),
    Factorial,
    Binomial,
    Sum,
    Product,
    Determinant,
    Member(Family),
}

pub(super) enum Node {
    /// A number, π, i or the variable.
    Leaf(Formula),
    Name(Symbol),
    /// A term of a sequence.
    Term(Symbol, Box<Tree>),
    Sum(Vec<Tree>),
    Product(Vec<Tree>),
    Negative(Box<Tree>),
    Inverse(Box<Tree>),
    /// A base and an exponent.
    Power(Box<[Tree; 2]>),
    Call(Function, Vec<Tree>),
    /// Only a determinant takes one.
    List(Vec<Tree>),
}

/// A part of an expression, and the byte at which it was written.
pub(super) struct Tree(pub Node, pub usize);

/// The error for a fault at a byte of a text.
pub(crate) fn located(text: &str, (at, message): Fault) -> ReadError {
    let column = 1 + text[..at].rsplit('\n').next().unwrap_or_default().chars().count();
    ReadError::at(text, at, format!("column {column}: {message}"))
}

pub(crate) fn fault_of(error: FormulaError) -> Fault {
    (error.place().unwrap_or(0), error.to_string())
}
