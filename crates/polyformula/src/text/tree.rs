//! The tree of an expression, and the faults in its text.

use crate::{Family, Formula};

/// A fault, and the byte at which it was found.
pub(super) type Fault = (usize, String);

/// A name that a formula defines or counts with, by its place among those.
pub(super) type Symbol = usize;

#[derive(Clone, Copy)]
pub(super) enum Function {
    /// One such as the exponential, which takes any formula.
    Elementary(fn(&Formula) -> Formula),
    Factorial,
    Binomial,
    Sum,
    Product,
    Determinant,
    /// The identity matrix.
    Identity,
    Derivative,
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
    /// By rows.
    Matrix(Vec<Vec<Tree>>),
}

/// A part of an expression, and the byte at which it was written.
pub(super) struct Tree(pub Node, pub usize);

impl Tree {
    /// Whether it has only numbers, sums, products and whole powers, so that its value is rational.
    pub fn is_arithmetic(&self) -> bool {
        match &self.0 {
            Node::Leaf(leaf) => leaf.as_number().is_some(),
            Node::Sum(parts) | Node::Product(parts) => parts.iter().all(Self::is_arithmetic),
            Node::Negative(part) => part.is_arithmetic(),
            Node::Power(parts) => parts[0].is_arithmetic() && parts[1].is_natural(),
            _ => false,
        }
    }

    fn is_natural(&self) -> bool {
        match &self.0 {
            Node::Leaf(leaf) => {
                leaf.as_number().is_some_and(|n| n.rational_bits() < 64 && n.to_rational().is_int())
            }
            Node::Power(parts) => parts.iter().all(Self::is_natural),
            _ => false,
        }
    }

    /// If it is `n` or `n + 1`, as the index of a rule is: the name, and what is added to it.
    pub fn counter(&self) -> Option<(Symbol, Option<&Self>)> {
        let (first, shift) = match &self.0 {
            Node::Sum(terms) if terms.len() == 2 => (&terms[0], Some(&terms[1])),
            _ => (self, None),
        };
        if let Node::Name(symbol) = first.0 { Some((symbol, shift)) } else { None }
    }
}
