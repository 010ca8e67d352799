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
mod marks;
mod names;
mod numbering;
mod pairs;
mod scan;
mod steps;
mod times;
mod title;

use bigfloat_series::{Complex, Number, Polynomial};
use dashu_base::BitTest;

use crate::decode::uncommented;
use crate::error::quoted;
use crate::{Answer, Comma, Input, ReadError, Reader};
pub(crate) use cells::{bare, cells, without_cells};
pub(crate) use dropped::{check_label, names_labels};
pub(crate) use grid::gap;
pub use names::Columns;
pub(crate) use names::{Column, separator};
pub(crate) use numbering::{Numbering, subscripts};
pub(crate) use pairs::may_place_rows;
pub(crate) use scan::complex_of;
pub(crate) use times::names_time;
pub(crate) use title::{is_missing, is_numeric, is_title, may_be_data};

/// A column of multiplicities may bring a list to this length at most.
const MAX_REPEATS: usize = 10_000_000;

/// And if all its values were as long as a repeated one, it may take this many bits.
const MAX_REPEATED_BITS: u64 = 1 << 31;

const BRACKETS: &[u8] = b"[({})]";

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

/// The values of a text, the columns that its header names, and the lines that were passed over.
struct Table {
    grid: grid::Grid,
    header: Vec<Column>,
    purpose: Purpose,
    notes: Vec<String>,
}

pub(crate) fn read(text: &str, options: &Reader, purpose: Purpose) -> Result<Input, ReadError> {
    columns::arrange(table(text, options, purpose)?)
}

/// Reads a table of disks. A header alone is one without rows.
pub(crate) fn read_answer(text: &str, options: &Reader) -> Result<Answer, ReadError> {
    if let [line] = content(text)[..]
        && names::columns(line.text).contains(&Column::Radius)
    {
        return Ok(Answer { claims: Vec::new(), degree: None, notes: Vec::new() });
    }
    columns::disks(table(text, options, Purpose::Numbers)?)
}

/// Whether a line is numbers whose commas can only be decimal marks.
pub(crate) fn has_decimal_commas(text: &str) -> bool {
    let marks = comma::marking(&[Line { number: 1, text }], None, &Reader::new())
        .map(|marking| marking.marks);
    matches!(marks, Ok(marks::Marks::DecimalCommas | marks::Marks::GroupingPoints))
}

fn content(text: &str) -> Vec<Line<'_>> {
    // A spreadsheet of one column writes an empty cell as `""`, which is a missing value.
    let is_blank = |line: &str| {
        line.trim() != "\"\"" && line.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
    };
    let commented = has_any(text, b"#%!/");
    let lines = lines_of(text).zip(1..).map(|(line, number)| Line {
        number,
        text: if commented { uncommented(line) } else { line },
    });
    lines.filter(|line| !is_blank(line.text)).collect()
}

fn table(text: &str, options: &Reader, purpose: Purpose) -> Result<Table, ReadError> {
    let mut lines = content(text);
    let (titles, heading) = title::split(&lines);
    let (titles, rows) = lines.split_at_mut(titles);
    let Some(first) = rows.first_mut() else {
        let (line, text) = titles.first().map_or((1, ""), |line| (line.number, line.text.trim()));
        return Err(ReadError::on_line(
            line,
            if text.is_empty() {
                "the input is empty".into()
            } else {
                format!("{} is not a number, and none follows", quoted(text))
            },
        ));
    };
    first.text = title::without_assignment(first.text);

    // A header that names the columns is understood, and needs no remark.
    let heading = heading.map(|i| titles[i]).or_else(|| title::in_comment(text, first));
    let mut header = heading.map_or(Vec::new(), |line| names::columns(line.text));
    let understood = header.len() > 1
        && header.contains(&Column::Re)
        && heading.is_some_and(|line| is_plain_header(line.text));
    let note = |line: &Line| {
        format!("line {}: {} is taken as a title or header", line.number, quoted(line.text.trim()))
    };
    let silent = heading.filter(|_| understood).map(|line| line.number);
    let mut notes: Vec<_> =
        titles.iter().filter(|line| Some(line.number) != silent).map(note).collect();
    check_pandas_header(rows)?;

    let mut sample = heading.map(|line| line.text).filter(|text| names::separator(text).is_some());
    if let Some(columns) = options.columns {
        (header, sample) = (columns.to_vec(), Some(rows[0].text.trim_end()));
        let found = names::cells(rows[0].text.trim_end()).len();
        if found != header.len() && !has_any(rows[0].text, b"[({\"") {
            let message = format!("{} columns are named, but this row has {found}", header.len());
            return Err(ReadError::on_line(rows[0].number, message));
        }
    }
    let mut times = Vec::new();
    if let Some(heading) = heading.filter(|_| options.columns.is_none()) {
        if purpose == Purpose::Coefficients {
            check_one_row(heading, rows, options)?;
            times = times::set_aside(heading.text, &mut header, rows, options.order)?;
        }
        let is_header = header.len() > 1
            && header.contains(&Column::Re)
            && header.len() == names::cells(rows[0].text).len();
        sample = sample.or(is_header.then_some(heading.text));
    }
    let has_unknown = header.contains(&Column::Re) && header.contains(&Column::Unknown);
    let mut shortened = None;
    if let Some(sample) = sample.filter(|_| has_unknown) {
        let separator = separator(sample);
        let is_dropped = |i| header.get(i) == Some(&Column::Unknown);
        for i in (0..header.len()).filter(|i| is_dropped(*i) && !times.contains(i)) {
            let cells = cells::column(rows, separator, i);
            cells.iter().zip(&*rows).try_for_each(|(cell, row)| check_label(cell, row.number))?;
            if options.columns.is_none() {
                let name = bare(names::cells(sample)[i]);
                dropped::check(name, &cells, &header, i, purpose)
                    .map_err(|error| error.placed(rows[0].number))?;
                notes.push(format!(
                    "the column {} holds no coefficients, and is left out",
                    quoted(name)
                ));
            }
        }
        let shorten = |row: &Line| without_cells(row.text, separator, is_dropped);
        shortened = Some(rows.iter().map(shorten).collect::<Vec<_>>());
    }
    let mut rows = rows.to_vec();
    if let Some(texts) = &shortened {
        rows.iter_mut().zip(texts).for_each(|(row, text)| row.text = text);
        header.retain(|&column| column != Column::Unknown);
    }
    let rows = &rows[..];
    let bracketed = has_any(text, BRACKETS) && rows.iter().any(|row| has_any(row.text, BRACKETS));
    let is_csv =
        options.columns.is_some() && separator(rows[0].text) == Some(',') && header.len() > 1;
    let options =
        if is_csv && options.comma.is_none() { options.comma(Comma::Separator) } else { *options };
    let marks = comma::marking(rows, heading.map(|line| line.text), &options)?;
    let grid = if bracketed {
        grid::Grid::of_tree(scan::scan(rows, marks)?)
    } else {
        grid::Grid::of_rows(rows, marks)
    }?;
    Ok(Table { grid, header, purpose, notes })
}

/// Whether each name in a line is one word, as in a header. A title may start like one, as `Real roots, 2024` does.
fn is_plain_header(line: &str) -> bool {
    names::cells(line).into_iter().all(|name| !bare(name).contains(' '))
}

/// Refuses one row under the header of a table of many polynomials, which its values alone would not honour.
fn check_one_row(heading: Line, rows: &[Line], options: &Reader) -> Result<(), ReadError> {
    let [row] = rows else { return Ok(()) };
    let names: Vec<_> = names::cells(heading.text).into_iter().map(bare).collect();
    if names.len() < 2 || names.iter().any(|name| Column::named(name) == Column::Re) {
        return Ok(());
    }
    let is_labelled =
        names.len() == names::cells(row.text).len() && names.iter().any(|name| names_labels(name));
    let is_numbered = !Numbering::of(&names, options.order).is_ok_and(|found| found.is_none());
    if is_labelled || is_numbered {
        let cause = "this is the header of a table with one polynomial in each row";
        return Err(ReadError::on_line(heading.number, cause).choice("many", "", "to read it so"));
    }
    Ok(())
}

/// Refuses a first line `0` or `0,1` above floats. pandas writes it as the header of unnamed columns.
fn check_pandas_header(rows: &[Line]) -> Result<(), ReadError> {
    let [first, rest @ ..] = rows else { return Ok(()) };
    let is_float = |row: &Line| row.text.contains(['.', 'e']);
    let is_numbers = first.number == 1 && matches!(first.text.trim(), "0" | "0,1");
    if !is_numbers || rest.len() < 2 || !rest.iter().all(is_float) {
        return Ok(());
    }
    let cell = quoted(first.text.trim());
    let cause = format!("{cell} may be pandas' header or a value; remove it, or write `0.0`");
    Err(ReadError::on_line(first.number, cause))
}

fn lines_of(text: &str) -> impl Iterator<Item = &str> {
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end]))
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
