//! A text without its dialect.

use std::borrow::Cow;

use bigfloat_series::{Coefficients, Complex, Number, NumberError, Series};

use crate::error::{ReadError, refuse};
use crate::input::Input;
use crate::order::{Order, check_order};
use crate::text::words::blank;
use crate::values::narrowed;

/// A text in the plain grammars, and what its dialect said about it.
#[derive(Default)]
pub(crate) struct Plain<'a> {
    pub text: Cow<'a, str>,
    /// The name of the dialect, for the summary.
    pub(super) name: Option<&'static str>,
    /// The order that the dialect fixes, and the one that a line states.
    pub(super) order: Option<Order>,
    pub(super) stated: Option<(Order, usize)>,
    pub(super) series: Option<Series>,
    /// A factor of every value.
    pub(super) scale: Option<Number>,
    /// The line of a final `'`.
    pub(super) transposed: Option<usize>,
    /// How many values there are said to be, and on which line.
    pub(super) count: Option<(usize, usize)>,
    /// Whether some numbers stand for constants.
    pub has_constants: bool,
    /// The variable, if it was declared.
    pub variable: Option<String>,
}

impl Plain<'_> {
    /// Applies what the dialect said to what the grammar read. `given` is the order that the reader was told.
    pub fn apply(self, mut input: Input, given: Option<Order>) -> Result<Input, ReadError> {
        let terms = input.polynomial.terms();
        if let Some((count, line)) = self.count.filter(|&(count, _)| count != terms) {
            let message = format!("this says that there are {count} values, but {terms} follow");
            return refuse(line, message);
        }
        // A constant's own parts are not known yet.
        let may_be_complex = !input.polynomial.is_real() || self.has_constants;
        if let Some(line) = self.transposed.filter(|_| may_be_complex) {
            let cause = "in MATLAB the final `'` conjugates the values too; write `.'` to keep them, or write the conjugates";
            return refuse(line, cause);
        }
        if let Some(scale) = self.scale {
            let change = |Complex { re, im }: Complex<Number>| {
                Ok(Complex::new(re.times(&scale)?, im.times(&scale)?))
            };
            let values = input.polynomial.into_values().into_iter().map(change);
            let values = values.collect::<Result<_, NumberError>>();
            input.polynomial =
                narrowed(vec![values.map_err(|error| ReadError::new(format!("a value {error}")))?]);
        }
        if let Some((stated, line)) = self.stated.filter(|_| input.form.is_bare()) {
            check_order(stated, self.order.or(given), line)?;
        }
        let order = self.order.or(self.stated.map(|stated| stated.0));
        input = input.in_order(order);
        input.name = self.name.unwrap_or(input.name);
        input.series = self.series;
        Ok(input)
    }

    /// Turns the bytes of `range` into spaces, but for its line ends.
    pub(super) fn blank(&mut self, range: std::ops::Range<usize>) {
        blank(self.text.to_mut(), range);
    }
}
