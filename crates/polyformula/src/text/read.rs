//! From the pieces of a text to its formula.

use std::str::FromStr;

use super::build::Inherited;
use super::parse::{self, Lines};
use super::tree::Fault;
use super::{build, lex, names, rehearse};
use crate::{Formula, FormulaError, Meter};

/// The name of what was solved, unless its text has another use for it.
pub(super) const POLYNOMIAL: &str = "p";

/// The bytes that a word or a sign takes in a growing list of pieces or of tokens, and in a tree.
const PIECE_BYTES: u64 = 96;
const TREE_BYTES: u64 = 144;

/// A text as it was read.
#[derive(Debug)]
pub struct Parsed<'a> {
    /// The last statement, or the difference of its two sides.
    pub formula: Formula,
    /// It is empty if no name stands for the variable.
    pub variable: &'a str,
    /// The place of the first imaginary unit.
    unit: Option<usize>,
    /// The text before the last statement.
    pub(super) definitions: &'a str,
    /// The names that stand for its formula.
    pub(super) names: Vec<&'a str>,
}

/// Reads the pieces of some statements. The marks of the formula count from `offset`.
pub fn parsed<'a>(
    text: &'a str,
    statements: Vec<Vec<lex::Placed<'a>>>,
    declared: Option<&'a str>,
    lines: Lines,
    offset: usize,
    meter: &mut Meter,
) -> Result<Parsed<'a>, FormulaError> {
    parsed_after(None, text, statements, declared, lines, offset, meter)
}

/// The same for a text that may inherit from another.
pub(super) fn parsed_after<'a>(
    inherited: Option<&Inherited<'a>>,
    text: &'a str,
    statements: Vec<Vec<lex::Placed<'a>>>,
    declared: Option<&'a str>,
    lines: Lines,
    offset: usize,
    meter: &mut Meter,
) -> Result<Parsed<'a>, FormulaError> {
    let start = |pieces: &Vec<lex::Placed>| pieces.first().map_or(0, |piece| piece.0);
    let definitions = &text[start(&statements[0])..start(&statements[statements.len() - 1])];
    let given = inherited.map_or(&[][..], |inherited| inherited.names);
    let pieces = statements.iter().map(Vec::len).sum::<usize>() as u64;
    meter.take(PIECE_BYTES * pieces)?;
    let named = names::resolve(text, statements, declared, given).map_err(FormulaError::of_text)?;
    meter.take(TREE_BYTES * pieces)?;
    let last = named.statements.len() - 1;
    let parse =
        |(index, tokens): (usize, &Vec<_>)| parse::statement(tokens, text, index == last, lines);
    let statements = named
        .statements
        .iter()
        .enumerate()
        .map(parse)
        .collect::<Result<Vec<_>, _>>()
        .map_err(FormulaError::of_text)?;
    // Without a name to count with or to define, a formula is no longer than its text.
    if !named.symbols.is_empty() {
        rehearse::rehearse(&statements).map_err(FormulaError::of_text)?;
    }
    let unit =
        named.statements.iter().flatten().find(|token| matches!(token.1, names::Token::Unit));
    let is_free = named.variable != POLYNOMIAL && !named.symbols.contains(&POLYNOMIAL);
    Ok(Parsed {
        formula: build::formula(&statements, &named.symbols, offset, inherited, meter)?,
        variable: named.variable,
        unit: unit.map(|token| token.0),
        definitions,
        names: named.own.into_iter().chain(is_free.then_some(POLYNOMIAL)).collect(),
    })
}

/// About the bytes that splitting a text into pieces takes.
pub fn splitting_bytes(text: &str) -> u64 {
    let is_in_number = |byte: u8| byte.is_ascii_digit() || b".eE".contains(&byte);
    let starts = text.as_bytes().array_windows().filter(|&&[before, byte]| {
        let goes_on = is_in_number(before) && is_in_number(byte);
        !goes_on && !byte.is_ascii_whitespace()
    });
    PIECE_BYTES * starts.count() as u64
}

/// Refuses a constant that was meant to have an unknown: an equation, or one with an `i` in it.
fn check_unknown(text: &str, read: &Parsed) -> Result<(), Fault> {
    if !read.formula.is_constant() {
        return Ok(());
    }
    match (read.unit, text.rfind('=')) {
        (Some(at), _) => {
            let unit = &text[at..=at];
            Err((
                at,
                format!(
                    "there is no unknown, since `{unit}` is the imaginary unit; to solve for it, rename it, or write one side minus the other as `f({unit}) = …`"
                ),
            ))
        }
        (None, Some(at)) if read.variable.is_empty() || !text[at..].contains(read.variable) => {
            Err((at, "this equation has no unknown".into()))
        }
        _ => Ok(()),
    }
}

/// Reads a text that is to have an unknown. `variable` is the name that it must use, if one was declared.
pub fn read<'a>(
    text: &'a str,
    variable: Option<&'a str>,
    meter: &mut Meter,
) -> Result<Parsed<'a>, FormulaError> {
    let read = parsed(text, lex::statements(text), variable, Lines::MayPart, 0, meter)?;
    check_unknown(text, &read).map_err(FormulaError::of_text)?;
    Ok(read)
}

/// The line and the column of a byte, both from 1.
pub fn position(text: &str, at: usize) -> [usize; 2] {
    let mut lines = text[..text.floor_char_boundary(at)].split('\n');
    [lines.clone().count(), 1 + lines.next_back().map_or(0, |line| line.chars().count())]
}

impl FromStr for Formula {
    type Err = FormulaError;

    /// Reads definitions, and then an expression or an equation. Numbers are exact. Comments, titles and the printouts of other
    /// tools need the reader of `polyfile`.
    ///
    /// ```
    /// use polyformula::{Equation, Formula};
    ///
    /// let formula: Formula = "p[0] = 1; p[n] = x*p[n-1]^2 + 1; p[4] = 0.1".parse()?;
    /// assert_eq!(Equation::new(&formula)?.degree(), 15);
    ///
    /// let error = "x^2 − foo(x)".parse::<Formula>().unwrap_err();
    /// assert!(error.to_string().starts_with("line 1: column 7: `foo` is an unknown function"));
    /// # Ok::<(), polyformula::FormulaError>(())
    /// ```
    fn from_str(text: &str) -> Result<Self, FormulaError> {
        let located = |error: FormulaError| {
            let Some(at) = error.place() else { return error };
            let [line, column] = position(text, at);
            FormulaError::of_text((at, format!("line {line}: column {column}: {error}")))
        };
        read(text, None, &mut Meter::default()).map(|read| read.formula).map_err(located)
    }
}
