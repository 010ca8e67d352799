//! From text to tokens, and finding the one variable.

use bigfloat_series::Number;

use super::Fault;
use crate::error::quoted;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const UNITS: [char; 3] = ['i', 'I', 'j'];
const MOST_STRAYS: usize = 8;
/// Names that would otherwise pass for the variable, though nobody means them so.
const RESERVED: [&str; 14] = [
    "sqrt", "sin", "cos", "tan", "exp", "log", "ln", "abs", "pi", "π", "nan", "inf", "infinity",
    "null",
];

#[derive(Clone, Debug)]
pub(super) enum Token {
    Number(Number),
    Unit,
    Variable,
    /// One of `+ - * / ^ ( ) =`.
    Sign(char),
}

enum Raw<'a> {
    Token(Token),
    Name(&'a str),
    /// A character that has no place in an expression, and why.
    Stray(char, String),
}

/// Tokens, each with its place.
type Tokens = Vec<(usize, Token)>;

/// The tokens, and the name of the variable. A definition such as `p(x) =` at the start is left out.
pub(super) fn tokens<'a>(
    text: &'a str,
    declared: Option<&'a str>,
) -> Result<(Tokens, &'a str), Fault> {
    let mut raw = split(text);
    let names = |raw: &[(usize, Raw<'_>)], other: &str| {
        raw.iter()
            .any(|(_, raw)| matches!(raw, Raw::Name(name) if *name != other && !is_unit(name)))
    };
    let sign = |i: usize, wanted: char| matches!(raw.get(i), Some((_, Raw::Token(Token::Sign(c)))) if *c == wanted);
    let defined = match (raw.first(), raw.get(2)) {
        (Some((_, Raw::Name(f))), Some((_, Raw::Name(x))))
            if sign(1, '(') && sign(3, ')') && sign(4, '=') && f != x && !is_reserved(f) =>
        {
            5
        }
        (Some((_, Raw::Name(name))), _) if sign(1, '=') && names(&raw[2..], name) => 2,
        _ => 0,
    };
    raw.drain(..defined);
    if let Some((at, name)) = unknown_function(&raw, declared) {
        return Err((
            at,
            format!(
                "{} is an unknown function; if it is the variable, write `*` before the bracket",
                quoted(name)
            ),
        ));
    }
    if let Some((at, Raw::Stray(_, why))) =
        raw.iter().find(|(_, raw)| matches!(raw, Raw::Stray(..)))
    {
        return Err((*at, why.clone()));
    }

    let stems = raw
        .iter()
        .filter_map(|(_, raw)| if let Raw::Name(name) = raw { Some(*name) } else { None })
        .filter(|name| !is_unit(name));
    let variable = declared.or(stems.map(stem).min_by_key(|name| name.len())).unwrap_or_default();
    let mut tokens = Vec::with_capacity(raw.len());
    for (at, raw) in raw {
        match raw {
            Raw::Token(Token::Number(_))
                if matches!(variable, "e" | "E" | "d" | "D")
                    && number_has(&text[at..], variable) =>
            {
                return Err((
                    at,
                    format!(
                        "`{variable}` may be the variable or mark an exponent here; write `*` before the variable"
                    ),
                ));
            }
            Raw::Token(token) => tokens.push((at, token)),
            Raw::Stray(..) => {}
            Raw::Name(name) if is_reserved(name) => {
                return Err((
                    at,
                    format!(
                        "{} is not allowed: coefficients must be finite and rational",
                        quoted(name)
                    ),
                ));
            }
            Raw::Name(name) => {
                let mut rest = name;
                while !rest.is_empty() {
                    let as_variable = rest
                        .strip_prefix(variable)
                        .filter(|_| !variable.is_empty())
                        .map(|rest| (Token::Variable, rest));
                    let piece =
                        as_variable.or_else(|| Some((Token::Unit, rest.strip_prefix(UNITS)?)));
                    let token;
                    (token, rest) = piece.ok_or_else(|| {
                        (
                            at,
                            format!(
                                "there can be only one variable, not both {} and {}",
                                quoted(variable),
                                quoted(name)
                            ),
                        )
                    })?;
                    tokens.push((at, token));
                }
            }
        }
    }
    Ok((tokens, variable))
}

/// Whether the text has a call of a function.
pub(crate) fn calls_function(text: &str) -> bool {
    unknown_function(&split(text), None).is_some()
}

/// The first name before a bracket, unless it also stands alone as the variable, as in `x(x + 1)`.
fn unknown_function<'a>(
    raw: &[(usize, Raw<'a>)],
    declared: Option<&str>,
) -> Option<(usize, &'a str)> {
    let opens = |i: usize| {
        matches!(raw.get(i), Some((_, Raw::Token(Token::Sign('(')) | Raw::Stray('[' | '{', _))))
    };
    let names = |called: bool| {
        raw.iter().enumerate().filter_map(move |(i, (at, raw))| match raw {
            Raw::Name(name) if opens(i + 1) == called && !is_unit(name) => Some((*at, *name)),
            _ => None,
        })
    };
    let variable =
        declared.or(names(false).map(|(_, name)| stem(name)).min_by_key(|name| name.len()));
    let is_product = |name: &str| {
        variable
            .is_some_and(|variable| name.replace(variable, "").chars().all(|c| UNITS.contains(&c)))
    };
    names(true).find(|(_, name)| !is_reserved(name) && !is_product(name))
}

/// In `2ix`, the variable is x.
fn stem(name: &str) -> &str {
    name.strip_prefix(UNITS).filter(|rest| rest.chars().count() == 1).unwrap_or(name)
}

fn is_unit(name: &str) -> bool {
    name.strip_prefix(UNITS) == Some("")
}

fn is_reserved(name: &str) -> bool {
    RESERVED.iter().any(|reserved| reserved.eq_ignore_ascii_case(name))
}

/// Whether the number at the start of the text has this letter in it.
fn number_has(text: &str, letter: &str) -> bool {
    Number::parse_prefix(text.as_bytes()).is_ok_and(|(_, length)| text[..length].contains(letter))
}

/// The pieces of a text, each with its place. It gives up on one that is plainly no expression.
fn split(text: &str) -> Vec<(usize, Raw<'_>)> {
    let superscript = |c: char| SUPERSCRIPTS.chars().position(|digit| digit == c);
    let (mut raw, mut rest, mut strays) = (Vec::new(), text.trim_start(), 0);
    while let Some(first) = rest.chars().next().filter(|_| strays < MOST_STRAYS) {
        let at = text.len() - rest.len();
        let run = |keep: &dyn Fn(char) -> bool| rest.find(|c| !keep(c)).unwrap_or(rest.len());
        let number = |text: &str| match Number::parse_prefix(text.as_bytes()) {
            Ok((number, length)) => (Raw::Token(Token::Number(number)), length),
            Err(error) => (Raw::Stray(first, format!("{} {error}", quoted(text))), 1),
        };
        let pair = [("**", '^'), (".^", '^'), (".*", '*'), ("./", '/'), (":=", '='), ("==", '=')]
            .into_iter()
            .find(|(pair, _)| rest.starts_with(pair));
        let (token, length) = match (first, pair) {
            (_, Some((_, sign))) => (Raw::Token(Token::Sign(sign)), 2),
            ('+' | '-' | '*' | '/' | '^' | '(' | ')' | '=', _) => {
                (Raw::Token(Token::Sign(first)), 1)
            }
            ('·' | '×' | '⋅', _) => (Raw::Token(Token::Sign('*')), first.len_utf8()),
            ('0'..='9' | '.', _) => number(rest),
            _ if superscript(first).is_some() || first == '⁻' => {
                let length = run(&|c| superscript(c).is_some() || c == '⁻');
                let digits: String = rest[..length]
                    .chars()
                    .filter_map(|c| char::from_digit(superscript(c)? as u32, 10))
                    .collect();
                raw.push((at, Raw::Token(Token::Sign('^'))));
                raw.extend(rest[..length].matches('⁻').map(|_| (at, Raw::Token(Token::Sign('-')))));
                (number(&digits).0, length)
            }
            _ if first.is_alphabetic() || first == '_' => {
                let length = run(&|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
                (Raw::Name(&rest[..length]), length)
            }
            _ => {
                let why = format!("{} has no meaning in an expression", quoted(&first.to_string()));
                (Raw::Stray(first, why), first.len_utf8())
            }
        };
        strays += usize::from(matches!(token, Raw::Stray(..)));
        raw.push((at, token));
        rest = rest[length..].trim_start();
    }
    raw
}
