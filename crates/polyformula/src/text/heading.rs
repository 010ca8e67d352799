//! The left side of the last statement, which may only name the polynomial.

use super::bound::Bound;
use super::lex::{Placed, name, names, sign};
use super::quote::quoted;
use super::tree::{Fault, Function};
use super::words::{function, is_reserved};

/// The argument of a last statement that starts like `p(x) =`.
pub(super) fn argument<'a>(last: &[Placed<'a>], bound: &Bound) -> Result<Option<&'a str>, Fault> {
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
pub(super) fn has_name(statements: &mut [Vec<Placed>], bound: &Bound) -> Result<bool, Fault> {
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
pub(super) fn check_new(last: &[Placed], bound: &Bound) -> Result<(), Fault> {
    let Some(own) =
        name(last, 0).filter(|own| bound.names.contains_key(own) && sign(last, 1) == '=')
    else {
        return Ok(());
    };
    let uses_it = names(&last[2..]).any(|name| name == own);
    if uses_it || bound.free(&last[2..]).next().is_none() {
        return Ok(());
    }
    let cause = format!(
        "{} is defined above, so this may be a second polynomial or an equation; for an equation, write the difference of its sides",
        quoted(own)
    );
    Err((last[0].0, cause))
}
