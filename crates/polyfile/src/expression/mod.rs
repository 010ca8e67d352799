//! Typed formulas, without their [remarks], as inputs.

mod remarks;
mod table;

use bigfloat_series::{Complex, Number};
use polyformula::text::{Lines, lex, parsed, position, splitting_bytes};
use polyformula::{Budget, Equation, Formula, FormulaError, Meter};

use crate::error::ReadError;
use crate::input::{Form, Input, Names};
use crate::reader::Reader;
pub(crate) use remarks::without_remarks;

/// A fault, and the byte at which it was found.
type Fault = (usize, String);

/// The formula of a/(x − b).
const FRACTION_BYTES: u64 = 800;

/// The error for a fault at a byte of a text.
pub(crate) fn located(text: &str, (at, message): Fault) -> ReadError {
    let [line, column] = position(text, at);
    ReadError::on_line(line, format!("column {column}: {message}"))
}

/// The error for that of a formula whose marks are bytes of a text.
pub(crate) fn refused(text: &str, error: FormulaError) -> ReadError {
    ReadError::of_formula(error, |fault| located(text, fault))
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
        Err(error) if error.is_past_budget() => Err(refused(text, error)),
        Err(_) => Ok(None),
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
    let read = polyformula::text::read(clean, variable, &mut meter)
        .map_err(|error| refused(clean, error))?;
    let mut input = of_formula(&read.formula, Form::Expression, reader, meter.left(), &locate)?;
    input.notes = notes;
    input.names.scope = read.scope();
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
    let name = if reader.poles {
        input.name
    } else if input.equation.is_some() {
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
    let checked = if reader.poles { Equation::of_poles } else { Equation::within };
    let equation = checked(formula, budget).map_err(refused)?;
    let names = Names {
        quotient: (reader.poles || equation.has_poles()).then(|| formula.clone()),
        ..Names::default()
    };
    if reader.formulas && !equation.is_plain() {
        let name = match () {
            () if equation.is_analytic() => "an analytic function",
            () if reader.poles => DENOMINATOR,
            () if equation.has_fractional_powers() => "a formula with fractional powers",
            () if equation.has_poles() => "a rational equation",
            () => "a formula",
        };
        return Ok(Input {
            name,
            names,
            equation: Some(equation),
            ..Input::new(Vec::<f64>::new(), form)
        });
    }
    let polynomial = equation
        .expand_within(budget)
        .map_err(refused)?
        .into_exact()
        .ok_or_else(|| located((0, IRRATIONAL.into())))?;
    let mut input = Input { names, ..Input::new(polynomial, form) };
    if reader.poles {
        input.name = DENOMINATOR;
    } else if equation.has_poles() {
        input.name = "a rational equation, as its numerator without the poles";
    }
    Ok(input)
}

pub(crate) const IRRATIONAL: &str =
    "an irrational constant is not allowed here: coefficients must be rational";
const DENOMINATOR: &str = "a quotient, as its denominator in lowest terms";
