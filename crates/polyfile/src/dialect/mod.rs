//! The ways in which tools print polynomials, brought to the two grammars: lists and expressions.
//!
//! A text passes through the [layouts](layouts), the [spellings](spellings) and the
//! [statement](statement) around its value. Each takes only what it recognises as a whole, and keeps
//! the lines where they were. The grammars must then account for every character that is left.

mod elision;
mod layouts;
mod pattern;
mod powers;
mod spellings;
mod statement;

use std::borrow::Cow;

use bigfloat_series::{Coefficients, Complex, Number, NumberError, Series};

use crate::list::narrowed;
use crate::{Form, Input, Order, ReadError, comments};

/// A text in the plain grammars, and what its dialect said about it.
#[derive(Default)]
pub(crate) struct Plain<'a> {
    pub text: Cow<'a, str>,
    /// The name of the dialect, for the summary.
    name: Option<&'static str>,
    /// The order that the dialect fixes, and the one that a line states.
    order: Option<Order>,
    stated: Option<(Order, usize)>,
    series: Option<Series>,
    /// A factor of every value.
    scale: Option<Number>,
    /// The line of a final `'`.
    transposed: Option<usize>,
    /// How many values there are said to be, and on which line.
    count: Option<(usize, usize)>,
    /// The variable, if it was declared.
    pub variable: Option<String>,
}

impl<'a> Plain<'a> {
    pub fn of(text: &'a str) -> Result<Self, ReadError> {
        let mut plain =
            Self { text: text.into(), stated: comments::stated_order(text)?, ..Self::default() };
        layouts::flatten(&mut plain)?;
        // Long files are nearly always bare numbers under comments and a header, which no other dialect can change.
        let is_wordy = |c: char| c.is_alphabetic() || ",_ \t".contains(c);
        let mut body = &*plain.text;
        while let Some((first, rest)) = body.split_once('\n')
            && (first.starts_with("# ") || first.chars().all(is_wordy))
        {
            body = rest;
        }
        let bare =
            |byte: &u8| matches!(byte, b'0'..=b'9' | b'+'..=b'.' | b'\t' | b'\n' | b' ' | b'e');
        if !body
            .as_bytes()
            .chunks(64)
            .all(|run| run.iter().fold(true, |all, byte| all & bare(byte)))
            || body.contains("..")
        {
            elision::check(&mut plain)?;
            spellings::respell(&mut plain);
            comments::check(&plain.text)?;
            statement::unwrap(&mut plain)?;
        }
        Ok(plain)
    }

    /// Applies what the dialect said to what the grammar read. `given` is the order that the reader was told.
    pub fn apply(self, mut input: Input, given: Option<Order>) -> Result<Input, ReadError> {
        let terms = input.polynomial.terms();
        if let Some((count, line)) = self.count.filter(|&(count, _)| count != terms) {
            let message = format!("this says that there are {count} values, but {terms} follow");
            return Err(ReadError::on_line(line, message));
        }
        // A constant's own parts are not known yet.
        let may_be_complex = !input.polynomial.is_real() || input.constants.is_some();
        if let Some(line) = self.transposed.filter(|_| may_be_complex) {
            let cause = "in MATLAB the final `'` conjugates the values too; write `.'` to keep them, or write the conjugates";
            return Err(ReadError::on_line(line, cause));
        }
        if let Some(scale) = self.scale {
            let change = |Complex { re, im }: Complex<Number>| {
                Ok(Complex::new(re.times(&scale)?, im.times(&scale)?))
            };
            let values = input.polynomial.into_values().into_iter().map(change);
            let values = values.collect::<Result<_, NumberError>>();
            input.polynomial =
                narrowed(values.map_err(|error| ReadError::new(format!("a value {error}")))?);
        }
        if let Some((stated, line)) = self.stated.filter(|_| input.form.is_bare()) {
            comments::check_order(stated, self.order.or(given), line)?;
        }
        let order = self.order.or(self.stated.map(|stated| stated.0));
        if let Some(order) = order.filter(|_| input.form.is_bare()) {
            input.form = Form::Printout;
            if order == Order::Descending {
                input = input.reversed();
            }
        }
        input.name = self.name.unwrap_or(input.name);
        input.series = self.series;
        Ok(input)
    }

    /// Turns the bytes of `range` into spaces, but for its line ends.
    fn blank(&mut self, range: std::ops::Range<usize>) {
        let blanks: String =
            self.text[range.clone()].bytes().map(|b| if b == b'\n' { '\n' } else { ' ' }).collect();
        self.text.to_mut().replace_range(range, &blanks);
    }
}
