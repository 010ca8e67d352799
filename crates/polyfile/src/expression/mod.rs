//! Typed formulas. The text is [split](lex) into statements, the [names] in them are told apart, each is
//! [parsed](parse), and the last is [built](build) into a formula. That is checked before any of it is expanded.

mod bound;
mod build;
mod heading;
pub(crate) mod lex;
mod names;
mod numbers;
mod parse;
mod remarks;
mod tree;
mod words;

use bigfloat_series::{Complex, Number};
use polyformula::{Equation, Formula};

use crate::error::{ReadError, check_memory};
use crate::input::{Form, Input};
use crate::reader::Reader;
pub(crate) use bound::{is_formula, standing_alone};
pub(crate) use parse::Lines;
pub(crate) use remarks::without_remarks;
use tree::Fault;
pub(crate) use tree::{fault_of, located};
pub(crate) use words::{is_reserved, is_unit};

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
) -> Result<Parsed<'a>, Fault> {
    let named = names::resolve(text, statements, declared)?;
    let last = named.statements.len() - 1;
    let parse =
        |(index, tokens): (usize, &Vec<_>)| parse::statement(tokens, text, index == last, lines);
    let statements =
        named.statements.iter().enumerate().map(parse).collect::<Result<Vec<_>, _>>()?;
    let unit =
        named.statements.iter().flatten().find(|token| matches!(token.1, names::Token::Unit));
    Ok(Parsed {
        formula: build::formula(&statements, &named.symbols, offset)?,
        variable: named.variable,
        unit: unit.map(|token| token.0),
    })
}

/// The value of a text that is one constant, and starts at byte `offset` of a longer one.
pub(crate) fn constant(text: &str, offset: usize) -> Option<Formula> {
    let read = parsed(text, lex::statements(text), None, Lines::MayPart, offset).ok()?;
    Some(read.formula).filter(Formula::is_constant)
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
) -> Result<Input, ReadError> {
    let (clean, notes) = without_remarks(text)?;
    let clean = clean.trim_end().trim_end_matches(';');
    let locate = |fault| located(clean, fault);
    let read =
        parsed(clean, lex::statements(clean), variable, Lines::MayPart, 0).map_err(locate)?;
    check_unknown(clean, &read).map_err(locate)?;
    let mut input = of_formula(&read.formula, Form::Expression, reader, &locate)?;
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
    located: &dyn Fn(Fault) -> ReadError,
) -> Result<Input, ReadError> {
    let x = Formula::variable();
    let written = format!("a sum of {} fractions = 1", terms.len());
    let terms = terms.into_iter().map(|[a, b]| Formula::from(a) / (&x - b));
    let input = of_formula(&terms.chain([(-1).into()]).sum(), Form::Pol, reader, located)?;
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
    located: &dyn Fn(Fault) -> ReadError,
) -> Result<Input, ReadError> {
    let refused = |error| located(fault_of(error));
    let equation = Equation::new(formula).map_err(refused)?;
    if reader.formulas && !equation.is_plain() {
        let name = match () {
            () if equation.has_fractional_powers() => "a formula with fractional powers",
            () if equation.has_poles() => "a rational equation",
            () => "a formula",
        };
        return Ok(Input { name, equation: Some(equation), ..Input::new(Vec::<f64>::new(), form) });
    }
    check_memory(reader.memory, equation.expansion_bytes().map_err(refused)?)?;
    let polynomial = equation
        .expand()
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
