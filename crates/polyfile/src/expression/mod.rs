//! Typed formulas. The text is [split](lex) into statements, the [names](names) in them are told apart, each is
//! [parsed](parse), and the last is [built](build) into a formula. That is checked before any of it is expanded.

mod build;
mod lex;
mod names;
mod numbers;
mod parse;
mod several;

use bigfloat_series::{Complex, Number};
use polyformula::{Equation, Family, Formula, FormulaError};

use crate::decode::uncommented;
use crate::error::{check_memory, line_of, quoted};
use crate::{Form, Input, ReadError, Reader};
pub(crate) use names::is_formula;
pub use several::Equations;

/// A fault, and the byte at which it was found.
type Fault = (usize, String);

/// A name that a formula defines or counts with, by its place among those.
type Symbol = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Function {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Factorial,
    Binomial,
    Sum,
    Product,
    Determinant,
    Member(Family),
}

#[derive(Clone, Debug)]
enum Node {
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
    /// Only a determinant takes one.
    List(Vec<Tree>),
}

/// A part of an expression, and the byte at which it was written.
#[derive(Clone, Debug)]
struct Tree(Node, usize);

/// The error for a fault at a byte of a text.
pub(crate) fn located(text: &str, (at, message): Fault) -> ReadError {
    let column = 1 + text[..at].rsplit('\n').next().unwrap_or_default().chars().count();
    ReadError::at(text, at, format!("column {column}: {message}"))
}

pub(crate) fn fault_of(error: FormulaError) -> Fault {
    (error.place().unwrap_or(0), error.to_string())
}

/// The formula of a text, the name of its variable, and remarks on how it was read. Its marks count from `offset`.
fn formula<'a>(
    text: &'a str,
    declared: Option<&'a str>,
    offset: usize,
) -> Result<(Formula, &'a str, Vec<Fault>), Fault> {
    of_statements(text, lex::statements(text), declared, offset)
}

/// The same from the pieces of its statements.
fn of_statements<'a>(
    text: &'a str,
    statements: Vec<Vec<lex::Placed<'a>>>,
    declared: Option<&'a str>,
    offset: usize,
) -> Result<(Formula, &'a str, Vec<Fault>), Fault> {
    let named = names::resolve(text, statements, declared)?;
    let (mut statements, mut remarks) = (Vec::new(), Vec::new());
    for (index, tokens) in named.statements.iter().enumerate() {
        let is_last = index + 1 == named.statements.len();
        statements.push(parse::statement(tokens, text, is_last, &mut remarks)?);
    }
    remarks.dedup_by(|a, b| a.1 == b.1);
    Ok((build::formula(&statements, &named.symbols, offset)?, named.variable, remarks))
}

/// The value of a text that is one constant, and starts at byte `offset` of a longer one.
pub(crate) fn constant(text: &str, offset: usize) -> Option<Formula> {
    formula(text, None, offset).ok().map(|read| read.0).filter(Formula::is_constant)
}

/// `variable` is the name that the text must use, if one was declared.
pub(crate) fn read(
    text: &str,
    variable: Option<&str>,
    reader: &Reader,
) -> Result<Input, ReadError> {
    let (clean, mut notes) = without_remarks(text)?;
    let clean = clean.trim_end().trim_end_matches(';');
    let (formula, name, remarks) =
        formula(clean, variable, 0).map_err(|fault| located(clean, fault))?;
    notes.extend(
        remarks.iter().map(|(at, remark)| format!("line {}: {remark}", line_of(clean, *at))),
    );
    let mut input = of_formula(&formula, Form::Expression, reader, &|fault| located(clean, fault))?;
    let name = if name.is_empty() && !formula.is_constant() { "x" } else { name };
    (input.notes, input.variable) = (notes, Some(name.to_owned()).filter(|name| !name.is_empty()));
    input.written = clean.split_whitespace().take(40).collect::<Vec<_>>().join(" ");
    Ok(input)
}

/// The equation Σ a/(x − b) = 1, from each a and b. `located` gives a fault its place.
pub(crate) fn secular(
    terms: Vec<[Complex<Number>; 2]>,
    reader: &Reader,
    located: &dyn Fn(Fault) -> ReadError,
) -> Result<Input, ReadError> {
    let (x, written) = (Formula::variable(), format!("a sum of {} fractions = 1", terms.len()));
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
        return Ok(Input {
            name,
            equation: Some(equation),
            ..Input::new(Vec::<f64>::new(), form, Vec::new())
        });
    }
    check_memory(reader.memory, equation.expansion_bytes().map_err(refused)?)?;
    let polynomial = equation
        .expand()
        .map_err(refused)?
        .into_exact()
        .ok_or_else(|| located((0, IRRATIONAL.into())))?;
    let mut input = Input::new(polynomial, form, Vec::new());
    if equation.has_poles() {
        input.name = "a rational equation, as its numerator without the poles";
    }
    Ok(input)
}

pub(crate) const IRRATIONAL: &str =
    "an irrational constant is not allowed here: coefficients must be rational";

/// The text with blanks for its comments and titles, so that places keep their lines and columns.
fn without_remarks(text: &str) -> Result<(String, Vec<String>), ReadError> {
    let is_word = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count() > 1;
    let is_title = |line: &str| {
        line.split_whitespace().count() > 1
            && line.trim_start().starts_with(char::is_alphabetic)
            && !line.contains(['+', '-', '*', '^', '(', '=', '/', '²', '³'])
    };
    let (mut notes, mut clean, count) =
        (Vec::new(), String::new(), text.trim_end().lines().count());
    let mut started = false;
    for (whole, number) in text.lines().zip(1..) {
        let line = uncommented(whole);
        if let Some(rest) = whole[line.len()..].strip_prefix("//")
            && !line.trim().is_empty()
            && rest.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '(')
            && !rest.split(|c: char| !c.is_alphabetic()).any(is_word)
        {
            let message = "`//` may divide or start a comment here; write `/` or `#`";
            return Err(ReadError::on_line(number, message));
        }
        if !started && number < count && is_title(line) {
            notes.push(format!("line {number}: {} is taken as a title", quoted(line.trim())));
        } else {
            started |= !line.trim().is_empty();
            clean.push_str(line);
        }
        clean.push('\n');
    }
    Ok((clean, notes))
}
