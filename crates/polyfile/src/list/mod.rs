//! Lists of numbers, as programs print them and spreadsheets save them.
//!
//! Reading goes in five steps: pass over titles, decide what commas mean, scan the lines into
//! items, lay those out in a grid, and decide what its columns are.

mod cells;
mod columns;
mod comma;
mod digits;
mod dropped;
mod grid;
mod heading;
mod marks;
mod names;
mod numbering;
mod pairs;
mod scan;
mod spaces;
mod steps;
mod table;
mod times;
mod title;

use bigfloat_series::{Complex, Number, Polynomial};
use dashu_base::BitTest;

use crate::{Answer, Input, ReadError, Reader};
pub(crate) use cells::{bare, cells, without_cells};
pub(crate) use dropped::{check_label, is_summary, names_labels};
pub(crate) use grid::gap;
pub use names::Columns;
pub(crate) use names::{Column, separator};
pub(crate) use numbering::{Numbering, subscripts};
pub(crate) use pairs::may_place_rows;
pub(crate) use scan::complex_of;
use table::Table;
pub(crate) use times::names_time;
pub(crate) use title::{is_description, is_missing, is_numeric, is_title, may_be_data};

/// A column of multiplicities may bring a list to this length at most.
const MAX_REPEATS: usize = 10_000_000;

/// And if all its values were as long as a repeated one, it may take this many bits.
const MAX_REPEATED_BITS: u64 = 1 << 31;

/// A line that is not blank, without its comment.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

/// What the values of a list are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The place of each row gives its power.
    Coefficients,
    Numbers,
}

pub(crate) fn read(text: &str, options: &Reader, purpose: Purpose) -> Result<Input, ReadError> {
    columns::arrange(Table::read(text, options, purpose)?, purpose)
}

/// Reads a table of disks. A header alone is one without rows.
pub(crate) fn read_answer(text: &str, options: &Reader) -> Result<Answer, ReadError> {
    if let [line] = table::content(text)[..]
        && names::columns(line.text).contains(&Column::Radius)
    {
        return Ok(Answer { claims: Vec::new(), degree: None, notes: Vec::new() });
    }
    columns::disks(Table::read(text, options, Purpose::Numbers)?)
}

/// Whether a line is numbers whose commas can only be decimal marks.
pub(crate) fn has_decimal_commas(text: &str) -> bool {
    let marks = comma::marking(&[Line { number: 1, text }], None, &Reader::new())
        .map(|marking| marking.marks);
    matches!(marks, Ok(marks::Marks::DecimalCommas | marks::Marks::GroupingPoints))
}

fn has_any(text: &str, marks: &[u8]) -> bool {
    marks.chunks(3).any(|few| {
        memchr::memchr3(few[0], few[few.len() / 2], few[few.len() - 1], text.as_bytes()).is_some()
    })
}

/// The values as a polynomial, which is real if they all are.
pub(crate) fn narrowed(values: Vec<Complex<Number>>) -> Polynomial {
    if values.iter().all(|z| z.im.is_zero()) {
        values.into_iter().map(|z| z.re).collect::<Vec<_>>().into()
    } else {
        values.into()
    }
}

/// Adds a value as often as its multiplicity says.
pub(crate) fn repeat(
    list: &mut Vec<Complex<Number>>,
    value: Complex<Number>,
    multiplicity: Option<usize>,
) -> Result<(), String> {
    let count = multiplicity.filter(|&count| {
        count == 1 || (1..=MAX_REPEATS.saturating_sub(list.len())).contains(&count)
    });
    let count = count.ok_or_else(|| {
        format!("multiplicities must be whole numbers, with a limit of {MAX_REPEATS} in all")
    })?;
    let length = |x: &Number| {
        let (numerator, denominator, _) = x.to_parts();
        (numerator.bit_len() + denominator.bit_len()) as u64
    };
    if count > 1
        && (length(&value.re) + length(&value.im)) * (list.len() + count) as u64 > MAX_REPEATED_BITS
    {
        return Err("so many copies of so long a value would be past the limit of 256 MiB".into());
    }
    list.extend(std::iter::repeat_n(value, count));
    Ok(())
}
