//! Recognising a format by its content.

use std::borrow::Cow;
use std::fmt;

use bigfloat_series::{Coefficients, Memory, Polynomial};

use crate::choose::Text;
use crate::decode::{decode, normalise};
use crate::dialect::Plain;
use crate::error::check_memory;
use crate::list::Purpose;
use crate::order::{self, mirrors};
use crate::{Columns, Input, NamedBasis, Order, ReadError, foreign, json, list, npy, pol};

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
    /// `1,500` is fifteen hundred.
    Thousands,
}

impl fmt::Display for Comma {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Decimal => "decimal",
            Self::Separator => "separator",
            Self::Thousands => "thousands",
        })
    }
}

/// Options for reading.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Reader {
    pub(crate) order: Option<Order>,
    /// Whether a bare list needs no order, since its basis has only one.
    pub(crate) ascends: bool,
    pub(crate) series: bool,
    pub(crate) radii: bool,
    pub(crate) formulas: bool,
    pub(crate) memory: Memory,
    pub(crate) comma: Option<Comma>,
    /// Whether other rows of the file have shown that commas are decimal marks.
    pub(crate) has_decimal_commas: bool,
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

    /// Says which basis the coefficients belong to. In any but the powers, a bare list starts at degree 0, unless
    /// it is given another [order](Self::order).
    pub fn basis(self, basis: &NamedBasis) -> Self {
        Self { ascends: !basis.is_monomial(), ..self }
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

    /// Says that the caller heeds [`Input::radii`], and so accepts coefficients that have them.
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
            return self.finish(npy::read(bytes, self.memory, Purpose::Coefficients)?, None);
        }
        let text = self.text_of(bytes)?;
        let input = if pol::recognises(&text) {
            pol::read(&text, self)?
        } else if json::has_objects(&text) {
            json::read(&text, Purpose::Coefficients, self.order)?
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
            return npy::read(bytes, self.memory, Purpose::Numbers);
        }
        let text = self.text_of(bytes)?;
        let input = if json::has_objects(&text) {
            json::read(&text, Purpose::Numbers, None)?
        } else {
            let plain = Plain::of(&text)?;
            let list = list::read(&plain.text, self, Purpose::Numbers)?;
            plain.apply(list, None)?
        };
        if input.form.is_bare() {
            Ok(input)
        } else {
            Err(ReadError::new("these are coefficients with their powers, not a list of numbers"))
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
        // Irrational values are equal only if they are written alike, and that shows while numbers stand for them.
        let needs_order = input.form.is_bare() && self.needs_order() && !is_symmetric(&input);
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
        if input.series.is_some() && !self.series {
            return Err(ReadError::new("this is a Chebyshev series, and only powers are expected"));
        }
        if self.columns.is_some() && !input.is_table {
            return Err(ReadError::new(format!("columns are named, but this is {}", input.name)));
        }
        if !self.radii && input.radii.as_ref().is_some_and(|radii| !radii.is_zero()) {
            let cause = "the coefficients have a `radius`, and would be taken as exact; remove it, or name its column `skip`";
            return Err(ReadError::new(cause).choice(
                "uncertainty",
                "column",
                "to prove the answer within it",
            ));
        }
        if needs_order && (input.stream.is_some() || !is_symmetric(&input)) {
            return Err(order::unordered(&input.polynomial));
        }
        Ok(input)
    }

    pub(crate) fn needs_order(&self) -> bool {
        self.order.is_none() && !self.ascends
    }

    /// The values of a text, if it is a list of plain numbers that does not show its order. No formula is built.
    pub(crate) fn bare_list(&self, text: &str) -> Option<Polynomial> {
        let input = if json::has_objects(text) {
            json::read(text, Purpose::Coefficients, None).ok()?
        } else {
            let plain = Plain::of(text).ok()?;
            let list = list::read(&plain.text, self, Purpose::Coefficients).ok()?;
            plain.apply(list, None).ok()?
        };
        (input.form.is_bare() && input.polynomial.terms() > 1).then_some(input.polynomial)
    }

    fn list_or_expression(&self, text: &str, is_typed: bool) -> Result<Input, ReadError> {
        let plain = Plain::of(text)?;
        let input =
            Text { text: &plain.text, variable: plain.variable.as_deref(), is_typed }.read(self)?;
        plain.apply(input, self.order)
    }
}

/// Whether a list means the same in both orders.
fn is_symmetric(input: &Input) -> bool {
    let has_even_radii = input.radii.as_ref().is_none_or(|radii| mirrors(radii, |x| x));
    has_even_radii && order::is_symmetric(&input.polynomial)
}
