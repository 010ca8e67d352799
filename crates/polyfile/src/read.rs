//! Recognising a format by its content.

use std::borrow::Cow;

use bigfloat_series::{Coefficients, Memory};

use crate::constants::Constants;
use crate::decode::{decode, normalise, uncommented};
use crate::dialect::Plain;
use crate::error::check_memory;
use crate::list::Purpose;
use crate::order::mirrors;
use crate::{
    Columns, Input, Order, ReadError, Readings, expression, foreign, json, list, npy, pol,
};

/// This many bytes from the middle of a text show how many numbers it has.
const SAMPLE: usize = 1 << 16;
/// The bytes that reading takes for each number: of a `.pol` file, and of a list.
const BYTES_A_NUMBER: (u64, u64) = (32, 160);

/// What a comma between digits means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comma {
    /// `1,5` is one and a half.
    Decimal,
    /// `1,5` is two numbers.
    Separator,
}

/// Options for reading.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Reader {
    pub(crate) order: Option<Order>,
    series: bool,
    radii: bool,
    pub(crate) formulas: bool,
    pub(crate) memory: Memory,
    pub(crate) comma: Option<Comma>,
    /// Whether other rows of the file have shown that points group thousands.
    pub(crate) points_group: bool,
    pub(crate) columns: Option<Columns>,
}

impl Reader {
    /// A reader that refuses a list whose order it cannot see, and judges commas by the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the order of bare lists.
    pub fn order(self, order: Order) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Says what a comma between digits means, for a list that could be read both ways.
    pub fn comma(self, comma: Comma) -> Self {
        Self { comma: Some(comma), ..self }
    }

    /// Accepts input that declares another basis. The caller must then heed [`Input::series`].
    pub fn series(self, series: bool) -> Self {
        Self { series, ..self }
    }

    /// Keeps a formula as it is written where that may save work, and accepts irrational constants and fractional powers.
    /// The caller must then heed [`Input::equation`] and [`Input::into_coefficients`].
    pub fn formulas(self, formulas: bool) -> Self {
        Self { formulas, ..self }
    }

    /// Says that the caller heeds [`Input::radii`], so that no note warns of them.
    pub fn radii(self, radii: bool) -> Self {
        Self { radii, ..self }
    }

    /// Names the columns of a table, in the place of any header that it has.
    pub fn columns(self, columns: Columns) -> Self {
        Self { columns: Some(columns), ..self }
    }

    /// Refuses input that would not fit in this memory while it is read.
    pub fn memory(self, memory: Memory) -> Self {
        Self { memory, ..self }
    }

    /// Reads a polynomial in any of the formats. The zero polynomial is an error.
    pub fn read(&self, bytes: &[u8]) -> Result<Input, ReadError> {
        if bytes.starts_with(npy::MAGIC) {
            return self.finish(npy::read(bytes, self.memory)?, None);
        }
        let text = self.text_of(bytes)?;
        let input = if pol::recognises(&text) {
            pol::read(&text, self)?
        } else if json::has_objects(&text) {
            json::read(&text)?
        } else {
            self.list_or_expression(&text, false)?
        };
        self.finish(input, Some(&text))
    }

    /// Reads a typed expression such as `(x - 1/2)^2 + 3i`, or a list.
    pub fn read_expression(&self, text: &str) -> Result<Input, ReadError> {
        let text = normalise(text);
        let input = self.list_or_expression(&text, true)?;
        self.finish(input, Some(&text))
    }

    /// Reads a list of numbers that are not coefficients, such as approximations to roots. They come
    /// back as the terms of a [`Polynomial`](crate::Polynomial), in their own order. A row with a
    /// multiplicity is repeated.
    pub fn read_numbers(&self, bytes: &[u8]) -> Result<Input, ReadError> {
        if bytes.starts_with(npy::MAGIC) {
            return npy::read(bytes, self.memory);
        }
        let text = self.text_of(bytes)?;
        let input = if json::has_objects(&text) {
            json::read(&text)?
        } else {
            let plain = Plain::of(&text)?;
            let list = list::read(&plain.text, self, Purpose::Numbers)?;
            plain.apply(list)?
        };
        if input.form.is_bare() {
            Ok(input)
        } else {
            Err(ReadError::new("this is a table of powers, not a list of numbers"))
        }
    }

    /// The text of a file that is not binary, and whose numbers will fit in memory.
    pub(crate) fn text_of<'a>(&self, bytes: &'a [u8]) -> Result<Cow<'a, str>, ReadError> {
        foreign::check(bytes)?;
        if bytes.len() > SAMPLE {
            let sample = &bytes[(bytes.len() - SAMPLE) / 2..][..SAMPLE];
            let ends = sample
                .array_windows()
                .filter(|[a, b]| a.is_ascii_digit() && b",; \t\r\n\0\"".contains(b));
            let each = if pol::recognises(&decode(&bytes[..SAMPLE])) {
                BYTES_A_NUMBER.0
            } else {
                BYTES_A_NUMBER.1
            };
            let numbers = (ends.count() * (bytes.len() / SAMPLE + 1)) as u64;
            check_memory(self.memory, bytes.len() as u64 / 2 + each * numbers)?;
        }
        let text = decode(bytes);
        foreign::check_text(&text).map(|()| text)
    }

    pub(crate) fn is_descending(&self) -> bool {
        self.order == Some(Order::Descending)
    }

    pub(crate) fn finish(&self, mut input: Input, text: Option<&str>) -> Result<Input, ReadError> {
        if input.form.is_bare() && self.is_descending() {
            input = input.reversed();
        }
        if let Some(constants) = input.constants.take() {
            constants.put_back(&mut input, self)?;
        }
        if input.equation.is_none() && input.polynomial.is_zero() {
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
        if input.form.is_bare() && self.order.is_none() {
            let has_even_radii = input.radii.as_ref().is_none_or(|radii| mirrors(radii, |x| x));
            if !has_even_radii || input.stream.is_some() {
                return Err(ReadError::of_order(Readings::both(&input.polynomial)));
            }
            if let Some(readings) = Readings::of(&input.polynomial) {
                return Err(ReadError::of_order(readings));
            }
        }
        if input.series.is_some() && !self.series {
            return Err(ReadError::new("this is a Chebyshev series, and only powers are expected"));
        }
        if self.columns.is_some() && !input.is_table {
            return Err(ReadError::new(format!("columns are named, but this is {}", input.name)));
        }
        if !self.radii && input.radii.as_ref().is_some_and(|radii| !radii.is_zero()) {
            return Err(ReadError::new(
                "the coefficients have a `radius`, which nothing here uses",
            ));
        }
        Ok(input)
    }

    /// `typed` says that the text was given as an expression, and is no file.
    fn list_or_expression(&self, text: &str, typed: bool) -> Result<Input, ReadError> {
        let plain = Plain::of(text)?;
        let input = self.choose(&plain.text, plain.variable.as_deref(), typed)?;
        plain.apply(input)
    }

    /// Reads a plain text by the one grammar that fits it. If neither does, the error is the nearer one's.
    fn choose(&self, text: &str, variable: Option<&str>, typed: bool) -> Result<Input, ReadError> {
        let lines = || text.lines().map(uncommented).map(str::trim).filter(|line| !line.is_empty());
        let Some(last) = lines().next_back() else {
            return Err(ReadError::on_line(1, "the input is empty"));
        };
        let list = list::read(text, self, Purpose::Coefficients);
        // What a list takes for its title may be the start of an expression that goes on below.
        let is_formula = |line: &str| {
            line.contains(['+', '-', '*', '^', '(', '²', '³'])
                && line.contains(|c: char| c.is_alphabetic() && !"eEdDiIj".contains(c))
        };
        let has_formula = lines().take(8).any(is_formula);
        if !list.as_ref().is_ok_and(|list| list.notes.is_empty())
            && let Some((constants, plain)) = Constants::take_out(text)
            && !plain
                .lines()
                .map(uncommented)
                .filter(|line| !line.trim().is_empty())
                .take(8)
                .any(is_formula)
            && !(typed && plain.contains('='))
            && let Ok(list) = list::read(&plain, self, Purpose::Coefficients)
        {
            return Ok(Input { constants: Some(constants), ..list });
        }
        if list.as_ref().is_ok_and(|list| !has_formula && (!typed || list.notes.is_empty())) {
            return list;
        }
        // Signs that cling to their numbers, as in `1 -3 -4`, are those of a list.
        let clings = |line: &str| {
            line.split_whitespace()
                .skip(1)
                .any(|word| word.len() > 1 && word.starts_with(['+', '-']))
        };
        let is_constant =
            (typed || text.contains(['^', '*'])) && lines().count() == 1 && !clings(last);
        let is_header = !typed
            && last.chars().count() > 1
            && lines().all(|line| line.chars().all(char::is_alphabetic));
        match (expression::read(text, variable, self), list) {
            (Ok(expression), list) if expression.variable.is_none() && !is_constant => list,
            (Ok(_), list) if is_header => list,
            (Ok(expression), _) => Ok(expression),
            (Err(error), _) if error.is_out_of_memory() => Err(error),
            (Err(_), Ok(list)) if list.polynomial.terms() > 1 && !typed => Ok(list),
            (Err(error), Ok(_)) => Err(error),
            (Err(expression), Err(list)) => {
                let listed = last.trim_end_matches(';').contains([',', ';', '[', ']']);
                let written = typed
                    || lines().take(8).any(|line| line.contains('^'))
                    || last.contains(['*', '='])
                    || is_formula(last)
                    || last.starts_with("((((");
                let is_plainly_formula = expression::is_formula(
                    &lines().take(1000).collect::<Vec<_>>().join("\n"),
                    lines().count() == 1,
                );
                Err(if is_plainly_formula || (written && !listed) { expression } else { list })
            }
        }
    }
}
