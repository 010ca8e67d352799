//! From text to statements, each a list of numbers, names and signs.

use bigfloat_series::Number;

use super::quote::quoted;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const MOST_STRAYS: usize = 8;

/// A word or a sign of a formula.
#[derive(Clone, Debug)]
pub enum Piece<'a> {
    /// A decimal, without a sign.
    Number(Number),
    /// Letters, and perhaps digits after them.
    Name(&'a str),
    /// One of `+ - * / ^ ( ) [ ] , ; ! =`.
    Sign(char),
    /// A character that has no place in an expression, and why.
    Stray(String),
}

/// A piece, and the byte at which it starts.
pub type Placed<'a> = (usize, Piece<'a>);

/// The sign at an index, or a blank.
pub fn sign(pieces: &[Placed], index: usize) -> char {
    if let Some((_, Piece::Sign(sign))) = pieces.get(index) { *sign } else { ' ' }
}

/// The name at an index, if there is one.
pub fn name<'a>(pieces: &[Placed<'a>], index: usize) -> Option<&'a str> {
    if let Some((_, Piece::Name(name))) = pieces.get(index) { Some(name) } else { None }
}

/// The names among some pieces.
pub fn names<'a>(pieces: &[Placed<'a>]) -> impl Iterator<Item = &'a str> {
    (0..pieces.len()).filter_map(|i| name(pieces, i))
}

/// Whether the piece at an index is on a later line of the text than the one before it.
pub fn starts_line(text: &str, pieces: &[Placed], index: usize) -> bool {
    index > 0 && text[pieces[index - 1].0..pieces[index].0].contains('\n')
}

/// By how much a sign changes the number of open brackets.
pub fn nesting(sign: char) -> i32 {
    match sign {
        '(' | '[' => 1,
        ')' | ']' => -1,
        _ => 0,
    }
}

/// The name that some pieces start to define, as in `q =` or `p[n + 1] =`.
pub fn defined<'a>(pieces: &[Placed<'a>]) -> Option<&'a str> {
    let end = if sign(pieces, 1) == '[' { (2..16).find(|&i| sign(pieces, i) == ']')? } else { 0 };
    name(pieces, 0).filter(|_| sign(pieces, end + 1) == '=')
}

/// Whether a line end before piece `next` of `pieces` ends the statement that they start with.
///
/// Only a definition can end there, since only the last statement is none. It goes on beside an operator. And
/// `y = …` over several lines defines nothing, unless a later line uses y.
fn ends_statement(pieces: &[Placed], next: usize, text: &str) -> bool {
    let Some(own) = defined(pieces).filter(|_| !"+-*/^=".contains(sign(pieces, next - 1))) else {
        return false;
    };
    let rest = &pieces[next..];
    let is_used = || names(rest).any(|name| name == own);
    match sign(pieces, next) {
        '*' | '/' | '^' | '=' => false,
        '+' | '-' => {
            !text[rest[0].0..].contains(['\n', ';'])
                && is_used()
                && names(pieces).any(|name| name != own)
        }
        _ => defined(rest).is_some() || is_used(),
    }
}

/// The statements of a text. There is at least one.
pub fn statements(text: &str) -> Vec<Vec<Placed<'_>>> {
    let mut pieces = split(text);
    let mut starts = vec![0];
    let mut depth = 0;
    for i in 1..pieces.len() {
        let before = sign(&pieces, i - 1);
        let start = starts[starts.len() - 1];
        depth += nesting(before);
        if depth == 0
            && (before == ';'
                || starts_line(text, &pieces, i)
                    && ends_statement(&pieces[start..], i - start, text))
        {
            starts.push(i);
        }
    }
    let mut statements: Vec<_> =
        starts.into_iter().rev().map(|start| pieces.split_off(start)).collect();
    statements.reverse();
    statements
        .iter_mut()
        .for_each(|pieces| _ = pieces.pop_if(|piece| matches!(piece.1, Piece::Sign(';'))));
    statements.retain(|pieces| !pieces.is_empty());
    statements.resize(statements.len().max(1), Vec::new());
    statements
}

/// The pieces of a text, each with its place. It gives up on one that is plainly no expression.
pub fn split(text: &str) -> Vec<Placed<'_>> {
    let superscript = |c: char| SUPERSCRIPTS.chars().position(|digit| digit == c);
    let mut pieces = Vec::new();
    let mut rest = text.trim_start();
    let mut strays = 0;
    while let Some(first) = rest.chars().next().filter(|_| strays < MOST_STRAYS) {
        let at = text.len() - rest.len();
        let run = |keep: &dyn Fn(char) -> bool| rest.find(|c| !keep(c)).unwrap_or(rest.len());
        let number = |text: &str| match Number::parse_prefix(text.as_bytes()) {
            Ok((number, length)) => (Piece::Number(number), length),
            // What is left of its digits is no number of its own.
            Err(error) => {
                let digits = run(&|c| c.is_ascii_digit() || c == '.');
                (Piece::Stray(format!("{} {error}", quoted(text))), digits.max(1))
            }
        };
        let pair = [("**", '^'), (".^", '^'), (".*", '*'), ("./", '/'), (":=", '='), ("==", '=')]
            .into_iter()
            .find(|(pair, _)| rest.starts_with(pair));
        let (token, length) = match (first, pair) {
            (_, Some((_, sign))) => (Piece::Sign(sign), 2),
            ('+' | '-' | '*' | '/' | '^' | '(' | ')' | '=' | '[' | ']' | ',' | ';' | '!', _) => {
                (Piece::Sign(first), 1)
            }
            ('−', _) => (Piece::Sign('-'), first.len_utf8()),
            ('·' | '×' | '⋅', _) => (Piece::Sign('*'), first.len_utf8()),
            // The point of MATLAB's `2.^3` belongs to the operator.
            ('0'..='9' | '.', _) => match number(rest) {
                (number, length) if rest[length - 1..].starts_with(".^") => (number, length - 1),
                found => found,
            },
            _ if superscript(first).is_some() || first == '⁻' => {
                let length = run(&|c| superscript(c).is_some() || c == '⁻');
                let digits: String = rest[..length]
                    .chars()
                    .filter_map(|c| char::from_digit(superscript(c)? as u32, 10))
                    .collect();
                pieces.push((at, Piece::Sign('^')));
                pieces.extend(rest[..length].matches('⁻').map(|_| (at, Piece::Sign('-'))));
                (number(&digits).0, length)
            }
            _ if first.is_alphabetic() || first == '_' => {
                let length = run(&|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
                (Piece::Name(&rest[..length]), length)
            }
            _ => {
                let why = format!("{} has no meaning in an expression", quoted(&first.to_string()));
                (Piece::Stray(why), first.len_utf8())
            }
        };
        strays += usize::from(matches!(token, Piece::Stray(..)));
        pieces.push((at, token));
        rest = rest[length..].trim_start();
    }
    pieces
}
