//! Typed formulas. The text is [split](lex) into statements, the [names] in them are told apart, each is
//! [parsed](parse), and the last is [built](build) into a formula. That is checked before any of it is expanded.

mod bound;
mod build;
mod heading;
pub(crate) mod lex;
mod limits;
mod names;
mod numbers;
mod parse;
mod rehearse;
mod remarks;
mod tree;
mod words;

use bigfloat_series::{Complex, Number};
use polyformula::{Budget, Equation, Formula, Meter};

use crate::error::ReadError;
use crate::input::{Form, Input};
use crate::reader::Reader;
pub(crate) use bound::{is_formula, standing_alone};
pub(crate) use parse::Lines;
pub(crate) use remarks::without_remarks;
use tree::Fault;
pub(crate) use tree::{located, refused};
pub(crate) use words::{is_reserved, is_unit};

/// The bytes that a word or a sign takes in a growing list of pieces or of tokens, and in a tree.
const PIECE_BYTES: u64 = 96;
const TREE_BYTES: u64 = 144;
/// The formula of a/(x − b).
const FRACTION_BYTES: u64 = 800;

/// A text as it was read.
pub(crate) struct Parsed<'a> {
    pub formula: Formula,
    /// It is empty if no name stands for the variable.
    variable: &'a str,
    /// The place of the first imaginary unit.
    unit: Option<usize>,
}

/// Reads the pieces of some statements. The marks of the formula count from `offset`.
pub(crate) fn parsed<'a>(
    text: &'a str,
    statements: Vec<Vec<lex::Placed<'a>>>,
    declared: Option<&'a str>,
    lines: Lines,
    offset: usize,
    meter: &mut Meter,
) -> Result<Parsed<'a>, ReadError> {
    let locate = |fault| located(text, fault);
    let pieces = statements.iter().map(Vec::len).sum::<usize>() as u64;
    meter.take(PIECE_BYTES * pieces).map_err(|error| refused(text, error))?;
    let named = names::resolve(text, statements, declared).map_err(locate)?;
    meter.take(TREE_BYTES * pieces).map_err(|error| refused(text, error))?;
    let last = named.statements.len() - 1;
    let parse =
        |(index, tokens): (usize, &Vec<_>)| parse::statement(tokens, text, index == last, lines);
    let statements = named
        .statements
        .iter()
        .enumerate()
        .map(parse)
        .collect::<Result<Vec<_>, _>>()
        .map_err(locate)?;
    // Without a name to count with or to define, a formula is no longer than its text.
    if !named.symbols.is_empty() {
        rehearse::rehearse(&statements).map_err(locate)?;
    }
    let unit =
        named.statements.iter().flatten().find(|token| matches!(token.1, names::Token::Unit));
    Ok(Parsed {
        formula: build::formula(text, &statements, &named.symbols, offset, meter)?,
        variable: named.variable,
        unit: unit.map(|token| token.0),
    })
}

/// The value of a text that is one constant, and starts at byte `offset` of a longer one.
pub(crate) fn constant(
    text: &str,
    offset: usize,
    meter: &mut Meter,
) -> Result<Option<Formula>, ReadError> {
    meter.left().check(splitting_bytes(text)).map_err(|error| refused(text, error))?;
    match parsed(text, lex::statements(text), None, Lines::MayPart, offset, meter) {
        Ok(read) => Ok(Some(read.formula).filter(Formula::is_constant)),
        Err(error) if error.is_past_budget() => Err(error),
        Err(_) => Ok(None),
    }
}

/// About the bytes that splitting a text into pieces takes.
fn splitting_bytes(text: &str) -> u64 {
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

/// `variable` is the name that the text must use, if one was declared.
pub(crate) fn read(
    text: &str,
    variable: Option<&str>,
    reader: &Reader,
    budget: Budget,
) -> Result<Input, ReadError> {
    budget.check(splitting_bytes(text)).map_err(|error| refused(text, error))?;
    let (clean, notes) = without_remarks(text)?;
    let clean = clean.trim_end().trim_end_matches(';');
    let locate = |fault| located(clean, fault);
    let mut meter = Meter::new(budget);
    let read = parsed(clean, lex::statements(clean), variable, Lines::MayPart, 0, &mut meter)?;
    check_unknown(clean, &read).map_err(locate)?;
    let mut input = of_formula(&read.formula, Form::Expression, reader, meter.left(), &locate)?;
    input.notes = notes;
    input.variable = match read.variable {
        "" if read.formula.is_constant() => None,
        "" => Some("x".into()),
        name => Some(name.into()),
    };
    input.written = clean.split_whitespace().take(40).collect::<Vec<_>>().join(" ");
    Ok(input)
}

/// The equation Σ a/(x − b) = 1, from each a and b. `located` gives a fault its place.
pub(crate) fn secular(
    terms: Vec<[Complex<Number>; 2]>,
    reader: &Reader,
    budget: Budget,
    located: &dyn Fn(Fault) -> ReadError,
) -> Result<Input, ReadError> {
    let mut meter = Meter::new(budget);
    meter
        .take(FRACTION_BYTES * terms.len() as u64)
        .map_err(|error| ReadError::of_formula(error, located))?;
    let x = Formula::variable();
    let written = format!("a sum of {} fractions = 1", terms.len());
    let terms = terms.into_iter().map(|[a, b]| Formula::from(a) / (&x - b));
    let input =
        of_formula(&terms.chain([(-1).into()]).sum(), Form::Pol, reader, meter.left(), located)?;
    let name = if input.equation.is_some() {
        "a secular equation"
    } else {
        "a secular equation, as its numerator without the poles"
    };
    Ok(Input { name, written, ..input })
}

/// Keeps a formula as it is if the reader takes formulas and its form may be of use, and otherwise expands it.
fn of_formula(
    formula: &Formula,
    form: Form,
    reader: &Reader,
    budget: Budget,
    located: &dyn Fn(Fault) -> ReadError,
) -> Result<Input, ReadError> {
    let refused = |error| ReadError::of_formula(error, located);
    let equation = Equation::within(formula, budget).map_err(refused)?;
    if reader.formulas && !equation.is_plain() {
        let name = match () {
            () if equation.has_fractional_powers() => "a formula with fractional powers",
            () if equation.has_poles() => "a rational equation",
            () => "a formula",
        };
        return Ok(Input { name, equation: Some(equation), ..Input::new(Vec::<f64>::new(), form) });
    }
    let polynomial = equation
        .expand_within(budget)
        .map_err(refused)?
        .into_exact()
        .ok_or_else(|| located((0, IRRATIONAL.into())))?;
    let mut input = Input::new(polynomial, form);
    if equation.has_poles() {
        input.name = "a rational equation, as its numerator without the poles";
    }
    Ok(input)
}

pub(crate) const IRRATIONAL: &str =
    "an irrational constant is not allowed here: coefficients must be rational";
