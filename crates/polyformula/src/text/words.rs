//! The names that mean the same in every formula.

use super::lex::{Placed, name, sign};
use super::tree::Function;
use crate::{Family, Formula};

const UNITS: [&str; 3] = ["i", "I", "j"];
/// Names that would otherwise pass for the variable, though nobody means them so.
pub(super) const NOT_FINITE: [&str; 4] = ["nan", "inf", "infinity", "null"];
pub(super) const NEVER_VARIABLES: [&str; 12] =
    ["sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "exp", "log", "ln", "abs"];

pub(super) const FUNCTIONS: [(&str, Function); 28] = [
    ("sqrt", Function::Elementary(Formula::sqrt)),
    ("exp", Function::Elementary(Formula::exp)),
    ("log", Function::Elementary(Formula::log)),
    ("ln", Function::Elementary(Formula::log)),
    ("sin", Function::Elementary(Formula::sin)),
    ("cos", Function::Elementary(Formula::cos)),
    ("tan", Function::Elementary(Formula::tan)),
    ("sinh", Function::Elementary(Formula::sinh)),
    ("cosh", Function::Elementary(Formula::cosh)),
    ("tanh", Function::Elementary(Formula::tanh)),
    ("atan", Function::Elementary(Formula::atan)),
    ("arctan", Function::Elementary(Formula::atan)),
    ("factorial", Function::Factorial),
    ("binomial", Function::Binomial),
    ("sum", Function::Sum),
    ("prod", Function::Product),
    ("det", Function::Determinant),
    ("eye", Function::Identity),
    ("diff", Function::Derivative),
    ("legendre", Function::Member(Family::Legendre)),
    ("chebyshevt", Function::Member(Family::ChebyshevT)),
    ("chebyshevu", Function::Member(Family::ChebyshevU)),
    ("hermite", Function::Member(Family::Hermite)),
    ("hermite_prob", Function::Member(Family::HermiteE)),
    ("laguerre", Function::Member(Family::Laguerre)),
    ("gegenbauer", Function::Member(Family::Gegenbauer)),
    ("jacobi", Function::Member(Family::Jacobi)),
    ("cyclotomic", Function::Member(Family::Cyclotomic)),
];

pub(super) fn is_pi(name: &str) -> bool {
    is_among(&["pi", "π"], name)
}

/// Whether a name is that of the imaginary unit.
pub fn is_unit(name: &str) -> bool {
    UNITS.contains(&name)
}

/// Whether a name can never be the variable.
pub fn is_reserved(name: &str) -> bool {
    is_pi(name) || is_among(&NOT_FINITE, name) || is_among(&NEVER_VARIABLES, name)
}

/// The function that is called at an index.
pub(super) fn function(pieces: &[Placed], index: usize) -> Option<Function> {
    let name = name(pieces, index).filter(|_| sign(pieces, index + 1) == '(')?;
    FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|known| known.1)
}

/// Whether a word is one of these, in any case of its ASCII letters.
pub fn is_among(known: &[&str], word: &str) -> bool {
    known.iter().any(|known| known.eq_ignore_ascii_case(word))
}
