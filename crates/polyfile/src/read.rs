//! Recognising a format by its content.

use bigfloat_series::{Coefficients, Polynomial};

use crate::decode::{decode, normalise, uncommented};
use crate::{ReadError, expression, json, list, npy, pol};

/// The order of a bare list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The constant term first.
    #[default]
    Ascending,
    /// The highest power first, as for `numpy.roots` and MATLAB.
    Descending,
}

/// What a comma between digits means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comma {
    /// `1,5` is one and a half.
    Decimal,
    /// `1,5` is two numbers.
    Separator,
}

/// The format that an input turned out to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// MPSolve's `.pol`, in either form.
    Pol,
    /// A typed expression.
    Expression,
    /// A table with a column of powers.
    Terms,
    /// A bare list or JSON array.
    List,
    /// NumPy's `.npy`.
    Npy,
}

impl Form {
    /// Whether the powers come from the [`Order`], and not from the input.
    pub fn is_bare(self) -> bool {
        matches!(self, Self::List | Self::Npy)
    }
}

/// A polynomial that was read.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) polynomial: Polynomial,
    pub(crate) form: Form,
    pub(crate) notes: Vec<String>,
}

impl Input {
    pub(crate) fn new(polynomial: impl Into<Polynomial>, form: Form, notes: Vec<String>) -> Self {
        Self { polynomial: polynomial.into(), form, notes }
    }

    /// The polynomial, exactly as written.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// The polynomial, without the rest.
    pub fn into_polynomial(self) -> Polynomial {
        self.polynomial
    }

    /// The format.
    pub fn form(&self) -> Form {
        self.form
    }

    /// What the user should know: lines that were passed over, and choices that were made.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Options for reading.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Reader {
    order: Order,
    comma: Option<Comma>,
}

impl Reader {
    /// Lists ascend, and commas are judged by the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the order of bare lists.
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Says what a comma between digits means, for a list that could be read both ways.
    pub fn comma(self, comma: Comma) -> Self {
        Self { comma: Some(comma), ..self }
    }

    /// Reads a polynomial in any of the formats. The zero polynomial is an error.
    pub fn read(&self, bytes: &[u8]) -> Result<Input, ReadError> {
        if bytes.starts_with(npy::MAGIC) {
            return self.finish(npy::read(bytes)?, None);
        }
        let text = decode(bytes);
        let input = if pol::recognises(&text) {
            pol::read(&text)?
        } else {
            self.list_or_expression(&text)?
        };
        self.finish(input, Some(&text))
    }

    /// Reads a typed expression such as `(x - 1/2)^2 + 3i`, or a list.
    pub fn read_expression(&self, text: &str) -> Result<Input, ReadError> {
        let text = normalise(text);
        let input = expression::read(&text).or_else(|error| {
            list::read(&text, self.comma).ok().filter(|list| list.notes.is_empty()).ok_or(error)
        })?;
        self.finish(input, Some(&text))
    }

    /// Reads a list of numbers that are not coefficients, such as approximations to roots. They come
    /// back as the terms of a [`Polynomial`], in their own order. A row with a multiplicity is repeated.
    pub fn read_numbers(&self, bytes: &[u8]) -> Result<Input, ReadError> {
        if bytes.starts_with(npy::MAGIC) {
            return npy::read(bytes);
        }
        let text = decode(bytes);
        let input = if json::has_objects(&text) {
            json::read(&text)
        } else {
            list::read(&text, self.comma)
        }?;
        if input.form.is_bare() {
            Ok(input)
        } else {
            Err(ReadError::new("this is a table of powers, not a list of numbers"))
        }
    }

    fn finish(&self, mut input: Input, text: Option<&str>) -> Result<Input, ReadError> {
        if input.polynomial.is_zero() {
            let message = match input.polynomial.terms() {
                0 if input.form.is_bare() => "the list is empty",
                _ => {
                    "every coefficient is zero, and the zero polynomial has every number as a root"
                }
            };
            return Err(text.map_or(ReadError::new(message), |text| {
                ReadError::at(text, text.trim_end().len(), message)
            }));
        }
        if input.form.is_bare() && self.order == Order::Descending {
            input.polynomial = input.polynomial.reversed();
        }
        Ok(input)
    }

    fn list_or_expression(&self, text: &str) -> Result<Input, ReadError> {
        if json::has_objects(text) {
            return json::read(text);
        }
        let lines = || text.lines().map(uncommented).map(str::trim).filter(|line| !line.is_empty());
        let Some(last) = lines().next_back() else {
            return Err(ReadError::on_line(1, "the input is empty"));
        };
        let list = list::read(text, self.comma);
        // What a list takes for its title may be the start of an expression that goes on below.
        let has_operator = |line: &str| line.contains(['+', '-', '*', '^', '(', '²', '³']);
        let has_variable =
            |line: &str| line.contains(|c: char| c.is_alphabetic() && !"eEdDiIj".contains(c));
        let suspect = |line: &str| has_operator(line) && has_variable(line);
        if list.is_ok() && !lines().take(8).any(suspect) {
            return list;
        }
        match (expression::read(text), list) {
            // A faulty list can pass for a constant, and a lone header for a variable.
            (Ok(expression), list)
                if expression.polynomial.terms() == 1 && !text.contains(['^', '*']) =>
            {
                list
            }
            (Ok(_), list)
                if last.chars().count() > 1
                    && lines().all(|line| line.chars().all(char::is_alphabetic)) =>
            {
                list
            }
            (Ok(expression), _) => Ok(expression),
            (Err(_), Ok(list)) if list.polynomial.terms() > 1 => Ok(list),
            (Err(error), Ok(_)) => Err(error),
            (Err(expression), Err(list)) => {
                let listed = last.trim_end_matches(';').contains([',', ';', '[', ']']);
                let typed = lines().take(8).any(|line| line.contains('^'))
                    || last.contains('*')
                    || suspect(last)
                    || last.starts_with("((((");
                Err(if typed && !listed { expression } else { list })
            }
        }
    }
}
