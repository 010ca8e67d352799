//! Telling the names of a formula apart: functions, constants, definitions, indices, and the one variable.

use std::collections::HashMap;

use bigfloat_series::Number;
use polyformula::{Family, Formula};

use super::lex::{Piece, Placed, defined, name, sign, split, statements};
use super::{Fault, Function, Symbol};
use crate::error::quoted;

const UNITS: [&str; 3] = ["i", "I", "j"];
/// Names that would otherwise pass for the variable, though nobody means them so.
const NOT_FINITE: [&str; 4] = ["nan", "inf", "infinity", "null"];
const NEVER_VARIABLES: [&str; 8] = ["sqrt", "sin", "cos", "tan", "exp", "log", "ln", "abs"];

const FUNCTIONS: [(&str, Function); 20] = [
    ("sqrt", Function::Sqrt),
    ("exp", Function::Exp),
    ("log", Function::Log),
    ("ln", Function::Log),
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("factorial", Function::Factorial),
    ("binomial", Function::Binomial),
    ("sum", Function::Sum),
    ("prod", Function::Product),
    ("det", Function::Determinant),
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

#[derive(Clone, Debug)]
pub(super) enum Token {
    Number(Number),
    /// π or the variable.
    Leaf(Formula),
    /// The imaginary one.
    Unit,
    Name(Symbol),
    Function(Function),
    Sign(char),
}

pub(super) struct Named<'a> {
    /// The tokens of each, with their places. The last token is `;`.
    pub statements: Vec<Vec<(usize, Token)>>,
    pub symbols: Vec<&'a str>,
    /// It is empty if there is none.
    pub variable: &'a str,
}

fn is_among(names: &[&str], name: &str) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

fn is_pi(name: &str) -> bool {
    is_among(&["pi", "π"], name)
}

pub(crate) fn is_unit(name: &str) -> bool {
    UNITS.contains(&name)
}

pub(super) fn is_reserved(name: &str) -> bool {
    is_pi(name) || is_among(&NOT_FINITE, name) || is_among(&NEVER_VARIABLES, name)
}

/// The function that is called at an index.
fn function(pieces: &[Placed], index: usize) -> Option<Function> {
    let name = name(pieces, index).filter(|_| sign(pieces, index + 1) == '(')?;
    FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|known| known.1)
}

/// The names that some statements give a meaning.
#[derive(Default)]
struct Bound<'a> {
    /// Each one's symbol, and whether it is only an index.
    names: HashMap<&'a str, (Symbol, bool)>,
    /// The variable, if it was declared. It is then no imaginary unit.
    declared: Option<&'a str>,
}

impl<'a> Bound<'a> {
    fn of(statements: &[Vec<Placed<'a>>]) -> Self {
        let mut bound = Self::default();
        for (index, pieces) in statements.iter().enumerate() {
            if let Some(own) = defined(pieces).filter(|_| index + 1 < statements.len()) {
                bound.add(own, false);
                let counter = name(pieces, 2).filter(|_| sign(pieces, 1) == '[');
                counter.into_iter().for_each(|counter| bound.add(counter, true));
            }
            // For each open bracket: whether the next comma in it comes before the index of a sum or product.
            let mut open = Vec::new();
            for i in 0..pieces.len() {
                match sign(pieces, i) {
                    '(' | '[' => open.push(matches!(
                        function(pieces, i.wrapping_sub(1)),
                        Some(Function::Sum | Function::Product)
                    )),
                    ')' | ']' => _ = open.pop(),
                    ',' if open.last_mut().is_some_and(std::mem::take) => {
                        name(pieces, i + 1)
                            .into_iter()
                            .for_each(|counter| bound.add(counter, true));
                    }
                    _ => {}
                }
            }
        }
        bound
    }

    fn add(&mut self, name: &'a str, is_index: bool) {
        let next = self.names.len();
        self.names.entry(name).or_insert((next, true)).1 &= is_index;
    }

    fn has(&self, name: &str) -> bool {
        self.names.contains_key(name) || (is_unit(name) && self.declared != Some(name))
    }

    /// In `2ix` or `kx`, the variable is x.
    fn stem(&self, name: &'a str) -> &'a str {
        let (first, rest) = name.split_at(name.ceil_char_boundary(1));
        if self.has(first)
            && rest.chars().count() == 1
            && !rest.starts_with(|c: char| c.is_ascii_digit())
        {
            rest
        } else {
            name
        }
    }

    /// The names that have no meaning yet: each with its place, and whether a bracket follows it.
    fn free<'p>(&self, pieces: &'p [Placed<'a>]) -> impl Iterator<Item = (usize, &'a str, bool)> {
        (0..pieces.len()).filter_map(|i| {
            let name = name(pieces, i)
                .filter(|name| !self.has(name) && !is_pi(name) && function(pieces, i).is_none())?;
            let is_brace =
                matches!(pieces.get(i + 1), Some((_, Piece::Stray(why))) if why.starts_with("`{"));
            Some((pieces[i].0, name, is_brace || "([".contains(sign(pieces, i + 1))))
        })
    }

    /// The shortest name that stands alone.
    fn variable(&self, statements: &[Vec<Placed<'a>>]) -> Option<&'a str> {
        let alone = statements
            .iter()
            .flat_map(|pieces| self.free(pieces))
            .filter(|name| !name.2 && !is_reserved(name.1));
        alone
            .map(|name| self.stem(name.1))
            .filter(|name| !self.has(name))
            .min_by_key(|name| name.len())
    }

    /// A name as a product of the variable, imaginary units and names of one letter.
    fn factors(&self, name: &'a str, variable: &'a str) -> Option<Vec<&'a str>> {
        let (mut factors, mut rest) = (Vec::new(), name);
        while !rest.is_empty() {
            let own = Some(variable)
                .filter(|variable| !variable.is_empty() && rest.starts_with(variable));
            let factor = own
                .or(Some(&rest[..rest.ceil_char_boundary(1)]).filter(|letter| self.has(letter)))?;
            factors.push(factor);
            rest = &rest[factor.len()..];
        }
        Some(factors)
    }

    /// The first name before a bracket that is no function, unless it also stands alone as the variable, as in `x(x + 1)`.
    fn unknown_function(
        &self,
        statements: &[Vec<Placed<'a>>],
        variable: &'a str,
    ) -> Option<(usize, &'a str)> {
        let mut called =
            statements.iter().flat_map(|pieces| self.free(pieces)).filter(|name| name.2);
        called.find(|name| self.factors(name.1, variable).is_none()).map(|name| (name.0, name.1))
    }
}

/// The names in one statement that have no meaning yet, and no bracket after them.
pub(super) fn standing_alone<'a>(pieces: &[Placed<'a>]) -> Vec<&'a str> {
    let bound = Bound::of(&[pieces.to_vec()]);
    bound.free(pieces).filter(|name| !name.2 && !is_reserved(name.1)).map(|name| name.1).collect()
}

/// Whether a text is plainly meant as a formula, though it has the commas, semicolons or brackets of a list.
pub(crate) fn is_formula(text: &str, is_one_line: bool) -> bool {
    let pieces = split(&text[..text.floor_char_boundary(1 << 16)]);
    let statements = statements(&text[..text.floor_char_boundary(1 << 16)]);
    let bound = Bound::of(&statements);
    let variable = bound.variable(&statements);
    let is_call = |i: usize| {
        function(&pieces, i).is_some_and(|function| {
            variable.is_some() || !FUNCTIONS[..6].iter().any(|known| known.1 == function)
        })
    };
    let has_definition =
        statements.len() > 1 && defined(&statements[0]).is_some() && variable.is_some();
    let is_unknown_call =
        is_one_line && bound.unknown_function(&statements, variable.unwrap_or_default()).is_some();
    has_definition || is_unknown_call || (0..pieces.len()).any(is_call)
}

/// The argument of a last statement that starts like `p(x) =`.
fn argument<'a>(last: &[Placed<'a>], bound: &Bound) -> Result<Option<&'a str>, Fault> {
    let is_new = |own: &&str| !bound.names.contains_key(own) && !is_reserved(own);
    let signs: String = (1..5).map(|i| sign(last, i)).collect();
    let (Some(own), Some(argument)) = (name(last, 0).filter(is_new), name(last, 2)) else {
        return Ok(None);
    };
    if signs != "( )=" || argument == own || function(last, 0).is_some() {
        return Ok(None);
    }
    if !is_new(&argument) {
        let cause = format!(
            "{} cannot be the unknown, since it has another meaning; for a product, write `*` before the bracket",
            quoted(argument)
        );
        return Err((last[2].0, cause));
    }
    Ok(Some(argument))
}

/// Whether the last statement starts with a name for its right side, as in `y =`, and is no equation.
fn has_name(statements: &mut [Vec<Placed>], bound: &Bound) -> Result<bool, Fault> {
    let last = statements.len() - 1;
    let pieces = &statements[last];
    let own = name(pieces, 0).filter(|own| !bound.names.contains_key(own) && !is_reserved(own));
    let Some(own) = own.filter(|_| sign(pieces, 1) == '=') else { return Ok(false) };
    let has_family =
        (2..pieces.len()).any(|i| matches!(function(pieces, i), Some(Function::Member(_))));

    // The variable is the one that the rest would have by itself.
    let left: Vec<_> = statements[last].drain(..2).collect();
    let variable = bound.variable(statements).or(has_family.then_some("x"));
    let at = left[0].0;
    statements[last].splice(..0, left);
    let Some(variable) = variable.filter(|&variable| variable != own) else { return Ok(false) };

    let meaning = match own {
        _ if bound.has(own) => "the imaginary unit",
        "e" => "Euler's number, which is `exp(1)`",
        _ if bound.factors(own, variable).is_some() => "a product, which needs a `*`",
        _ => return Ok(true),
    };
    let cause = format!(
        "{} may name the right side, or be {meaning}; remove it, or write the difference of the sides",
        quoted(own)
    );
    Err((at, cause))
}

/// Refuses a last statement that may define a name again, as the second of `p = x^2 - 4` and `p = x^2 - 9` does.
fn check_new(last: &[Placed], bound: &Bound) -> Result<(), Fault> {
    let Some(own) =
        name(last, 0).filter(|own| bound.names.contains_key(own) && sign(last, 1) == '=')
    else {
        return Ok(());
    };
    let uses_it = (2..last.len()).any(|i| name(last, i) == Some(own));
    if uses_it || bound.free(&last[2..]).next().is_none() {
        return Ok(());
    }
    let cause = format!(
        "{} is defined above, so this may be a second polynomial or an equation; for an equation, write the difference of its sides",
        quoted(own)
    );
    Err((last[0].0, cause))
}

/// Gives each name its meaning. `declared` is the name that the variable must have, if one was declared.
pub(super) fn resolve<'a>(
    text: &'a str,
    mut statements: Vec<Vec<Placed<'a>>>,
    declared: Option<&'a str>,
) -> Result<Named<'a>, Fault> {
    let last = statements.len() - 1;
    let mut bound = Bound::of(&statements);
    let argument = match declared {
        Some(_) => None,
        None => check_new(&statements[last], &bound)
            .and_then(|()| argument(&statements[last], &bound))?,
    };
    let declared = declared.or(argument);
    bound.declared = declared;
    let heading = match argument {
        Some(_) => 5,
        None if declared.is_none() && has_name(&mut statements, &bound)? => 2,
        None => 0,
    };
    statements[last].drain(..heading);
    let variable = declared.or(bound.variable(&statements)).unwrap_or_default();
    if let Some((at, name)) = bound.unknown_function(&statements, variable) {
        let is_term = text[at + name.len()..].trim_start().starts_with('[');
        let hint =
            match is_term && FUNCTIONS.iter().all(|known| !known.0.eq_ignore_ascii_case(name)) {
                true => "a sequence needs its first terms and its rule, in statements of their own",
                false => "if it is the variable, write `*` before the bracket",
            };
        return Err((at, format!("{} is an unknown function; {hint}", quoted(name))));
    }
    let (x, mut symbols) = (Formula::variable(), vec![""; bound.names.len()]);
    bound.names.iter().for_each(|(name, &(symbol, _))| symbols[symbol] = name);
    let meaning = |name: &str| match bound.names.get(name) {
        Some(&(symbol, _)) => Token::Name(symbol),
        None if name == variable => Token::Leaf(x.clone()),
        None if is_pi(name) => Token::Leaf(Formula::pi()),
        None => Token::Unit,
    };
    let mut resolved = Vec::new();
    for (index, pieces) in statements.iter().enumerate() {
        let mut tokens = Vec::with_capacity(pieces.len() + 1);
        for (i, &(at, ref piece)) in pieces.iter().enumerate() {
            let fault = |message: String| Err((at, message));
            match piece {
                Piece::Stray(why) => return fault(why.clone()),
                Piece::Sign(sign) => tokens.push((at, Token::Sign(*sign))),
                Piece::Number(_)
                    if let Some(letter) = exponent_letter(&text[at..])
                        .filter(|&letter| letter == variable || bound.has(letter)) =>
                {
                    return fault(format!(
                        "`{letter}` may be a name or mark an exponent here; write `*` before the name"
                    ));
                }
                Piece::Number(number) => tokens.push((at, Token::Number(number.clone()))),
                Piece::Name(_) if let Some(function) = function(pieces, i) => {
                    tokens.push((at, Token::Function(function)))
                }
                Piece::Name(name) if is_among(&NOT_FINITE, name) => {
                    return fault(format!(
                        "{} is not allowed: coefficients must be finite",
                        quoted(name)
                    ));
                }
                Piece::Name(name) if is_among(&NEVER_VARIABLES, name) => {
                    return fault(format!("{} is a function, and needs brackets", quoted(name)));
                }
                Piece::Name(name)
                    if bound.names.get(name).is_some_and(|known| !known.1)
                        && sign(pieces, i + 1) == '(' =>
                {
                    return fault(format!(
                        "{} is no function; for a product, write `*` before the bracket",
                        quoted(name)
                    ));
                }
                Piece::Name(name) if bound.has(name) || is_pi(name) => {
                    tokens.push((at, meaning(name)))
                }
                Piece::Name(name) => match bound.factors(name, variable) {
                    Some(factors) => {
                        tokens.extend(factors.into_iter().map(|factor| (at, meaning(factor))))
                    }
                    None => {
                        return fault(format!(
                            "there can be only one variable, not both {} and {}",
                            quoted(variable),
                            quoted(name)
                        ));
                    }
                },
            }
        }
        let next = statements.get(index + 1).and_then(|pieces| pieces.first());
        tokens.push((
            next.map_or(text.len(), |piece| text[..piece.0].trim_end().len()),
            Token::Sign(';'),
        ));
        resolved.push(tokens);
    }
    Ok(Named { statements: resolved, symbols, variable })
}

/// The letter of the exponent in the number that starts a text.
fn exponent_letter(text: &str) -> Option<&str> {
    let at = text
        .find(|c: char| !c.is_ascii_digit() && c != '.')
        .filter(|&at| text[at..].starts_with(['e', 'E', 'd', 'D']))?;
    Number::parse_prefix(text.as_bytes())
        .is_ok_and(|(_, length)| length > at)
        .then(|| &text[at..=at])
}
