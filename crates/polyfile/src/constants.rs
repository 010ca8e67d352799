//! Constants such as `sqrt(2)` among the values of a list.
//!
//! Each is replaced by a number that stands for it, so that every layout of a list is read as it always is. The
//! numbers are then replaced by their constants again.

use std::collections::HashMap;
use std::ops::Range;

use bigfloat_series::{Coefficients, Complex, Number};
use polyformula::{Budget, Expansion, Formula, Meter};

use crate::error::ReadError;
use crate::expression::{self, IRRATIONAL, refused};
use crate::input::Input;
use crate::reader::Reader;
use crate::text::comments::uncommented;
use crate::text::words::offset_in;

/// Each constant has one of these in it.
const CLUES: [&str; 10] = ["pi", "π", "sqrt", "exp", "log", "ln", "sin", "cos", "^", "!"];
/// Constant k is replaced by this number plus k. If the list has such a number of its own, it is refused.
const FIRST: i128 = 7_310_594_826_153_047_918_365_000_000_000_000;

/// The most values of a list with constants, and the bytes that each takes as a number and as a formula.
const MOST_VALUES: usize = polyformula::MAX_OPERATIONS / 4;
const VALUE_BYTES: u64 = 192;

pub(crate) struct Constants {
    text: String,
    /// Each constant, and how many cells have it.
    values: Vec<(Formula, usize)>,
}

/// Where a line may have constants: between its separators and the brackets of a list, but across those of a call.
fn spans(line: &str) -> Vec<Range<usize>> {
    let by_spaces = !line.contains([',', ';', '\t']);
    let mut is_border = vec![false; line.len() + 1];
    // Round brackets belong to the list if they have a separator in them, or no partner on their line.
    let mut open = Vec::<(usize, bool)>::new();
    for (at, byte) in line.bytes().enumerate() {
        match byte {
            b'(' => open.push((at, false)),
            b')' => match open.pop() {
                Some((_, false)) => {}
                Some((start, true)) => {
                    is_border[start] = true;
                    is_border[at] = true;
                }
                None => is_border[at] = true,
            },
            b',' | b';' | b'\t' | b'[' | b']' | b'{' | b'}' | b'"' | b'=' => {
                is_border[at] = true;
                open.iter_mut()
                    .rev()
                    .take_while(|bracket| !bracket.1)
                    .for_each(|bracket| bracket.1 = true);
            }
            b' ' if by_spaces && open.is_empty() => {
                let before = line[..at].trim_end();
                let after = line[at..].trim_start();
                let is_operator =
                    ["+ ", "- ", "*", "/", "^"].iter().any(|sign| after.starts_with(sign));
                is_border[at] = !is_operator && !before.ends_with(['+', '-', '*', '/', '^']);
            }
            _ => {}
        }
    }
    open.iter().for_each(|bracket| is_border[bracket.0] = true);
    is_border[line.len()] = true;
    let mut start = 0;
    (0..=line.len())
        .filter(|&at| is_border[at])
        .map(|end| std::mem::replace(&mut start, end + 1)..end)
        .collect()
}

impl Constants {
    /// The constants in the cells of a text, and the text with numbers in their places. `None` if it has none.
    pub fn take_out(text: &str, budget: Budget) -> Result<Option<(Self, String)>, ReadError> {
        let has_clue = |text: &str| {
            let text = text.to_lowercase();
            CLUES.iter().any(|clue| text.contains(clue))
        };
        let mut values = Vec::new();
        let mut plain = String::new();
        let mut copied = 0;
        let mut known = HashMap::new();
        let mut meter = Meter::new(budget);
        for line in text.split('\n').map(uncommented).filter(|line| has_clue(line)) {
            let offset = offset_in(text, line);
            for cell in spans(line).into_iter().filter(|cell| has_clue(&line[cell.clone()])) {
                // In `1 -2^3`, the sign may belong to a value or subtract it.
                let is_term = !line[..cell.start].trim().is_empty()
                    && line[..cell.start].ends_with(' ')
                    && line[cell.clone()].starts_with(['+', '-']);
                if is_term && !text.contains(['[', ',', ';', '\t']) {
                    return Ok(None);
                }
                // Cells that differ in their sign alone share a number, so that a symmetric list stays so.
                let written = line[cell.clone()].trim_start();
                let unsigned = written.strip_prefix('-').filter(|rest| !rest.contains(['+', '-']));
                let start = offset + cell.end - unsigned.unwrap_or(written).len();
                let own = text[start..offset + cell.end].trim_end();
                if !known.contains_key(own) {
                    let Some(value) = expression::constant(own, start, &mut meter)? else {
                        continue;
                    };
                    known.insert(own, values.len());
                    values.push((value, 0));
                }
                let index = known[own];
                values[index].1 += 1;
                plain.extend([&text[copied..start], &(FIRST + index as i128).to_string()]);
                copied = offset + cell.end;
            }
        }
        if values.is_empty() {
            return Ok(None);
        }
        Ok(Some((Self { text: text.to_owned(), values }, plain + &text[copied..])))
    }

    /// Puts the constants in the places of their numbers.
    pub fn put_back(
        self,
        input: &mut Input,
        reader: &Reader,
        budget: Budget,
    ) -> Result<(), ReadError> {
        let mut uses = vec![0; self.values.len()];
        let mut part = |x: Number| {
            let (digits, denominator, exponent) = x.to_parts();
            let is_whole = denominator.is_one() && exponent == 0;
            let is_negative = x.to_f64() < 0.0;
            let index = usize::try_from(if is_negative { -digits } else { digits } - FIRST);
            match index.ok().filter(|&index| is_whole && index < uses.len()) {
                Some(index) => {
                    uses[index] += 1;
                    let value = self.values[index].0.clone();
                    if is_negative { -value } else { value }
                }
                None => x.into(),
            }
        };
        let entry = |Complex { re, im }: Complex<Number>| {
            if im.is_zero() { part(re) } else { part(re) + part(im) * Formula::i() }
        };
        if input.polynomial.terms() > MOST_VALUES {
            return Err(ReadError::new(
                "a list with constants is past the limit of 2 million values",
            ));
        }
        let refused = |error| refused(&self.text, error);
        let mut meter = Meter::new(budget);
        meter.take(VALUE_BYTES * input.polynomial.terms() as u64).map_err(refused)?;
        let entries: Vec<_> =
            input.polynomial.clone().into_values().into_iter().map(entry).collect();
        if uses.iter().zip(&self.values).any(|(&count, value)| count != value.1) {
            return Err(ReadError::new("a constant stands where only a plain number can"));
        }
        let list = Expansion::of_constants_within(&entries, meter.left()).map_err(refused)?;
        if let Some(exact) = list.as_exact() {
            input.polynomial = exact.clone();
            return Ok(());
        }
        if !reader.formulas {
            return Err(ReadError::new(IRRATIONAL));
        }
        let rounded = |k: usize| {
            let (re, im) = list.ball(k, 64).centre().to_rationals();
            Complex::new(Number::from(re), im.into())
        };
        input.polynomial = (0..list.terms()).map(rounded).collect::<Vec<_>>().into();
        input.stream = Some(list);
        Ok(())
    }
}
