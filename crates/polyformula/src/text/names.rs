//! Telling the names of a formula apart: functions, constants, definitions, indices, and the one variable.

use bigfloat_series::Number;

use super::bound::Bound;
use super::heading::{argument, check_new, has_name};
use super::lex::{Piece, Placed, name, sign};
use super::quote::quoted;
use super::tree::{Fault, Function, Symbol};
use super::words::is_among;
use super::words::{FUNCTIONS, NEVER_VARIABLES, NOT_FINITE, function, is_pi};
use crate::Formula;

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
    /// The name that the last statement gives its formula, or that it consists of.
    pub own: Option<&'a str>,
}

/// Gives each name its meaning. `declared` is the name that the variable must have, if one was declared. The `given`
/// names have values without a definition.
pub(super) fn resolve<'a>(
    text: &'a str,
    mut statements: Vec<Vec<Placed<'a>>>,
    declared: Option<&'a str>,
    given: &[&'a str],
) -> Result<Named<'a>, Fault> {
    let last = statements.len() - 1;
    let mut bound = Bound::of(&statements);
    given.iter().for_each(|name| bound.add(name, false));
    let argument = match declared {
        Some(_) => None,
        None => {
            check_new(&statements[last], &bound)?;
            argument(&statements[last], &bound)?
        }
    };
    let declared = declared.or(argument);
    bound.declared = declared;
    let heading = match argument {
        Some(_) => 5,
        None if declared.is_none() && has_name(&mut statements, &bound)? => 2,
        None => 0,
    };
    let is_own =
        |own: &&str| heading > 0 || statements[last].len() == 1 && bound.names.contains_key(own);
    let own = name(&statements[last], 0).filter(is_own);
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
    let x = Formula::variable();
    let mut symbols = vec![""; bound.names.len()];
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
            let misused = |name: &str, how: &str| fault(format!("{} {how}", quoted(name)));
            let token = match piece {
                Piece::Stray(why) => return fault(why.clone()),
                Piece::Sign(sign) => Token::Sign(*sign),
                Piece::Number(_)
                    if let Some(letter) = exponent_letter(&text[at..])
                        .filter(|&letter| letter == variable || bound.has(letter)) =>
                {
                    return misused(
                        letter,
                        "may be a name or mark an exponent here; write `*` before the name",
                    );
                }
                Piece::Number(number) => Token::Number(number.clone()),
                Piece::Name(_) if let Some(function) = function(pieces, i) => {
                    Token::Function(function)
                }
                Piece::Name(name) if is_among(&NOT_FINITE, name) => {
                    return misused(name, "is not allowed: coefficients must be finite");
                }
                Piece::Name(name) if is_among(&NEVER_VARIABLES, name) => {
                    return misused(name, "is a function, and needs brackets");
                }
                Piece::Name(name)
                    if bound.names.get(name).is_some_and(|known| !known.1)
                        && sign(pieces, i + 1) == '(' =>
                {
                    return misused(
                        name,
                        "is no function; for a product, write `*` before the bracket",
                    );
                }
                Piece::Name(name) if bound.has(name) || is_pi(name) => meaning(name),
                Piece::Name(name) if let Some(factors) = bound.factors(name, variable) => {
                    tokens.extend(factors.into_iter().map(|factor| (at, meaning(factor))));
                    continue;
                }
                Piece::Name(name) => {
                    let hint = if [variable, name].contains(&"e") {
                        "; for Euler's number to a power, write `exp(…)`"
                    } else {
                        ""
                    };
                    return fault(format!(
                        "there can be only one variable, not both {} and {}{hint}",
                        quoted(variable),
                        quoted(name)
                    ));
                }
            };
            tokens.push((at, token));
        }
        let next = statements.get(index + 1).and_then(|pieces| pieces.first());
        tokens.push((
            next.map_or(text.len(), |piece| text[..piece.0].trim_end().len()),
            Token::Sign(';'),
        ));
        resolved.push(tokens);
    }
    Ok(Named { statements: resolved, symbols, variable, own })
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
