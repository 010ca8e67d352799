//! Lists of numbers, as programs print them and spreadsheets save them.
//!
//! Reading goes in five steps: pass over titles, decide what commas mean, scan the lines into
//! items, lay those out in a grid, and decide what its columns are.

mod arrange;
mod cells;
mod comma;
mod digits;
mod dropped;
mod grid;
mod heading;
mod line;
mod marks;
mod matrix;
mod numbering;
mod pairs;
mod scan;
mod spaces;
mod steps;
mod table;
mod times;
mod title;

use crate::answer::Answer;
use crate::columns::Column;
use crate::error::ReadError;
use crate::input::Input;
use crate::reader::Reader;
use crate::values::Purpose;
pub(crate) use cells::{bare, cells, separator, without_cells};
pub(crate) use dropped::{check_label, is_summary, names_labels};
pub(crate) use grid::gap;
use line::Line;
pub(crate) use matrix::read as read_matrix;
pub(crate) use numbering::{Numbering, subscripts};
pub(crate) use pairs::may_place_rows;
pub(crate) use scan::complex_of;
use table::Table;
pub(crate) use times::names_time;
pub(crate) use title::{is_description, is_missing, is_numeric, is_title, may_be_data};

pub(crate) fn read(text: &str, options: &Reader, purpose: Purpose) -> Result<Input, ReadError> {
    arrange::values(Table::read(text, options, purpose)?, purpose)
}

/// Reads a table of disks. A header alone is one without rows.
pub(crate) fn read_answer(text: &str, options: &Reader) -> Result<Answer, ReadError> {
    if let [line] = line::content(text)[..]
        && cells::columns(line.text).contains(&Column::Radius)
    {
        return Ok(Answer::default());
    }
    arrange::disks(Table::read(text, options, Purpose::Numbers)?)
}

/// Whether a line is numbers whose commas can only be decimal marks.
pub(crate) fn has_decimal_commas(text: &str) -> bool {
    let marks = comma::marking(text, &[Line { number: 1, text }], None, &Reader::new())
        .map(|marking| marking.marks);
    matches!(marks, Ok(marks::Marks::DecimalCommas | marks::Marks::GroupingPoints))
}
