//! Lists of numbers, as programs print them and spreadsheets save them.
//!
//! Reading goes in five steps: pass over titles, decide what commas mean, scan the lines into
//! items, lay those out in a grid, and decide what its columns are.

mod columns;
mod comma;
mod grid;
mod marks;
mod names;
mod scan;
mod steps;
mod thousands;
mod times;
mod title;

use bigfloat_series::{Complex, Number, Polynomial};
use dashu_base::BitTest;

use crate::decode::uncommented;
use crate::error::quoted;
use crate::{Answer, Comma, Input, ReadError, Reader};
pub(crate) use grid::gap;
pub use names::Columns;
pub(crate) use names::{Column, separator};
pub(crate) use scan::complex_of;
pub(crate) use title::{cells, is_title, without_cells};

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

/// The values of a text, the columns that its header names, and the remarks so far.
struct Table {
    grid: grid::Grid,
    header: Vec<Column>,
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

/// Whether a line is numbers whose points can only group thousands.
pub(crate) fn points_group(text: &str) -> bool {
    let marks = comma::marks(&[Line { number: 1, text }], None, &Reader::new(), &mut Vec::new());
    marks == Ok(marks::Marks::GroupingPoints)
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
    let understood = header.starts_with(&[Column::Re, Column::Im]);
    let note = |line: &Line| {
        format!("line {}: {} is taken as a title or header", line.number, quoted(line.text.trim()))
    };
    let silent = heading.filter(|_| understood).map(|line| line.number);
    let mut notes: Vec<_> =
        titles.iter().filter(|line| Some(line.number) != silent).map(note).collect();
    notes.extend(doubt(text, rows));

    let mut sample = heading.map(|line| line.text).filter(|text| names::separator(text).is_some());
    if let Some(columns) = options.columns {
        (header, sample) = (columns.to_vec(), Some(rows[0].text.trim_end()));
        let found = names::cells(rows[0].text.trim_end()).len();
        if found != header.len() && !has_any(rows[0].text, b"[({\"") {
            let message = format!("{} columns are named, but this row has {found}", header.len());
            return Err(ReadError::on_line(rows[0].number, message));
        }
    }
    if let Some(heading) = heading.filter(|_| options.columns.is_none()) {
        let times = match purpose {
            Purpose::Coefficients => times::set_aside(heading.text, &mut header, rows, &mut notes)?,
            Purpose::Numbers => Vec::new(),
        };
        sample = sample.or((!times.is_empty()).then_some(heading.text));
        notes.extend(sample.and_then(|sample| ignored(sample, &header, &times, purpose)));
    }
    let has_unknown = header.contains(&Column::Re) && header.contains(&Column::Unknown);
    let shortened = sample.filter(|_| has_unknown).map(|sample| {
        let (separator, dropped) = (separator(sample), |i| header.get(i) == Some(&Column::Unknown));
        rows.iter().map(|row| without_cells(row.text, separator, dropped)).collect::<Vec<_>>()
    });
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
    let marks = comma::marks(rows, heading.map(|line| line.text), &options, &mut notes)?;
    let grid = if bracketed {
        grid::Grid::of_tree(scan::scan(rows, marks)?)
    } else {
        grid::Grid::of_rows(rows, marks)
    }?;
    Ok(Table { grid, header, notes })
}

/// A remark on the columns that are dropped for their unknown names, other than those of `times`.
fn ignored(heading: &str, header: &[Column], times: &[usize], purpose: Purpose) -> Option<String> {
    let is_ignored = |i: &usize| header[*i] == Column::Unknown && !times.contains(i);
    let first = (0..header.len()).find(is_ignored).filter(|_| header.contains(&Column::Re))?;
    let note = "columns that the header does not name as values, `re`, `im` or powers are ignored";
    if purpose == Purpose::Numbers || header.contains(&Column::Power) {
        return Some(note.into());
    }
    let mut with_powers = header.to_vec();
    with_powers[first] = Column::Power;
    let name = quoted(names::cells(heading)[first].trim());
    Some(format!("{note}; if {name} holds the powers, pass {}", names::option(&with_powers)))
}

/// A remark on rows that are read as numbers, but may have been meant otherwise.
fn doubt(text: &str, rows: &[Line]) -> Option<String> {
    let (first, rest) = rows.split_first()?;
    let is_float = |row: &Line| row.text.contains(['.', 'e']);
    if matches!(first.text.trim(), "0" | "0,1") && rest.len() > 1 && rest.iter().all(is_float) {
        let (line, cell) = (first.number, quoted(first.text.trim()));
        return Some(format!(
            "line {line}: {cell} is read as a value; if it is pandas' header, remove it"
        ));
    }
    let divides = |line: &str| {
        let (value, rest) = line.split_once("//").unwrap_or_default();
        value.trim_end().ends_with(|c: char| c.is_ascii_digit())
            && rest
                .trim_start()
                .split([' ', ',', ']'])
                .next()
                .is_some_and(|word| word.parse::<u64>().is_ok())
    };
    let line = text.contains("//").then(|| text.lines().position(divides))??;
    Some(format!("line {}: `//` is taken to start a comment, not to divide", line + 1))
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
