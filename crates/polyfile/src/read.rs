//! Recognising a format by its content.

use bigfloat_series::exact::Stop;
use bigfloat_series::{Coefficients, Number, Polynomial};
use polyformula::Budget;

use crate::answer::Answer;
use crate::choose::Text;
use crate::constants::Constants;
use crate::error::{ReadError, check_memory};
use crate::input::{Form, Input};
use crate::order::{self, mirrors};
use crate::reader::Reader;
use crate::text::decode::{decode, normalise};
use crate::text::{foreign, undecoded};
use crate::values::Purpose;
use crate::{dialect, json, list, matrix, npy, pol};

/// This many bytes from the middle of a text show how many numbers it has.
const SAMPLE: usize = 1 << 16;
/// The bytes that reading takes for each number of a `.pol` file, and of a list.
const POL_BYTES: u64 = 32;
const LIST_BYTES: u64 = 160;

impl Reader {
    /// Reads a polynomial in any of the formats. The zero polynomial is an error.
    pub fn read(&self, bytes: &[u8]) -> Result<Input, ReadError> {
        self.read_until(bytes, &|| false)
    }

    /// The same, which [gives up](ReadError::is_stopped) on writing out or expanding a formula once `stop` returns true.
    pub fn read_until(&self, bytes: &[u8], stop: Stop) -> Result<Input, ReadError> {
        let budget = Budget::new(self.memory, stop);
        if self.matrix {
            return matrix::read(bytes, self);
        } else if matrix::is_market(bytes) {
            return Err(ReadError::on_line(1, "this is a file of Matrix Market").choice(
                "matrix",
                "",
                "for its eigenvalues",
            ));
        } else if bytes.starts_with(npy::MAGIC) {
            return self.finish(
                npy::read(bytes, self.memory, Purpose::Coefficients)?,
                None,
                budget,
                None,
            );
        }
        self.read_text(bytes, |text| {
            if pol::recognises(text) {
                return self.finish(pol::read(text, self, budget)?, None, budget, Some(text));
            }
            self.json_or_plain(text, false, budget)
        })
    }

    /// Reads a typed expression such as `(x - 1/2)^2 + 3i`, a list, or JSON.
    pub fn read_expression(&self, text: &str) -> Result<Input, ReadError> {
        self.read_expression_until(text, &|| false)
    }

    /// The same, which gives up as [`read_until`](Self::read_until) does.
    pub fn read_expression_until(&self, text: &str, stop: Stop) -> Result<Input, ReadError> {
        if self.matrix {
            return matrix::read(text.as_bytes(), self);
        }
        self.json_or_plain(&normalise(text), true, Budget::new(self.memory, stop))
    }

    /// Reads a list of numbers that are not coefficients, such as approximations to roots. They come
    /// back as the terms of a [`Polynomial`], in their own order. A row with a
    /// multiplicity is repeated.
    pub fn read_numbers(&self, bytes: &[u8]) -> Result<Input, ReadError> {
        if bytes.starts_with(npy::MAGIC) {
            return npy::read(bytes, self.memory, Purpose::Numbers);
        }
        let input = self.read_text(bytes, |text| self.list(text, Purpose::Numbers))?;
        if input.form.is_bare() {
            Ok(input)
        } else {
            Err(ReadError::new("these are coefficients with their powers, not a list of numbers"))
        }
    }

    /// Reads disks from CSV or JSON. Each needs `re`, `im` and `radius`, and may have a `multiplicity` and a `side`.
    pub fn read_answer(&self, bytes: &[u8]) -> Result<Answer, ReadError> {
        if bytes.starts_with(npy::MAGIC) {
            return Err(ReadError::new("a .npy file has no radii; write the roots as CSV or JSON"));
        }
        self.read_text(bytes, |text| {
            if json::has_objects(text) {
                json::read_answer(text)
            } else {
                list::read_answer(text, self)
            }
        })
    }

    /// Gives `read` the text of a file that is not binary, and whose numbers will fit in memory.
    pub(crate) fn read_text<T>(
        &self,
        bytes: &[u8],
        read: impl FnOnce(&str) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        foreign::check(bytes)?;
        if bytes.len() > SAMPLE {
            let sample = &bytes[(bytes.len() - SAMPLE) / 2..][..SAMPLE];
            let ends = sample
                .array_windows()
                .filter(|[a, b]| a.is_ascii_digit() && b",; \t\r\n\0\"".contains(b));
            let each =
                if pol::recognises(&decode(&bytes[..SAMPLE])) { POL_BYTES } else { LIST_BYTES };
            let numbers = (ends.count() * (bytes.len() / SAMPLE + 1)) as u64;
            check_memory(self.memory, bytes.len() as u64 / 2 + each * numbers)?;
        }
        let text = decode(bytes);
        foreign::check_text(&text)?;
        let blame = |error: ReadError| match error.is_past_budget() {
            true => error,
            false => undecoded::blame(&text, error),
        };
        read(&text).map_err(blame)
    }

    fn finish(
        &self,
        mut input: Input,
        constants: Option<Constants>,
        budget: Budget,
        text: Option<&str>,
    ) -> Result<Input, ReadError> {
        if input.form.is_bare() && self.is_descending() {
            input = input.reversed();
        }
        // Irrational values are equal only if they are written alike, and that shows while numbers stand for them.
        let needs_order =
            input.form.is_bare() && self.needs_order() && !self.poles && !is_symmetric(&input);
        if let Some(constants) = constants {
            constants.put_back(&mut input, self, budget)?;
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
        match input.fractions.take() {
            Some(powers) => powers.equation(input, self, budget),
            None if self.poles && input.names.quotient.is_none() => Ok(without_poles(input)),
            None => Ok(input),
        }
    }

    /// The values of a text, if it is a list of plain numbers that does not show its order. No formula is built.
    pub(crate) fn bare_list(&self, text: &str) -> Option<Polynomial> {
        let input = self.list(text, Purpose::Coefficients).ok()?;
        (input.form.is_bare() && input.polynomial.terms() > 1).then_some(input.polynomial)
    }

    /// A list in JSON or in any dialect.
    fn list(&self, text: &str, purpose: Purpose) -> Result<Input, ReadError> {
        if json::has_objects(text) {
            return json::read(text, purpose, None);
        }
        let plain = dialect::plain(text)?;
        let list = list::read(&plain.text, self, purpose)?;
        plain.apply(list, None)
    }

    fn json_or_plain(
        &self,
        text: &str,
        is_typed: bool,
        budget: Budget,
    ) -> Result<Input, ReadError> {
        if json::has_objects(text) {
            return self.finish(
                json::read(text, Purpose::Coefficients, self.order)?,
                None,
                budget,
                Some(text),
            );
        }
        let mut plain = dialect::plain(text)?;
        let variable = plain.variable.as_deref();
        let (input, constants) =
            Text { reader: self, budget, text: &plain.text, variable, is_typed }.read()?;
        plain.has_constants = constants.is_some();

        self.finish(plain.apply(input, self.order)?, constants, budget, Some(text))
    }
}

/// The denominator of coefficients.
fn without_poles(mut input: Input) -> Input {
    input.notes.push(
        "coefficients make a polynomial, which has no poles; its roots are those of a denominator"
            .into(),
    );
    Input { notes: input.notes, ..Input::new(vec![Number::from(1)], Form::Expression) }
}

/// Whether a list means the same in both orders.
fn is_symmetric(input: &Input) -> bool {
    let has_even_radii = input.radii.as_ref().is_none_or(|radii| mirrors(radii, |x| x));
    has_even_radii && order::is_symmetric(&input.polynomial)
}
