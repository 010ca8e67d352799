//! Lists of numbers, as programs print them and spreadsheets save them.
//!
//! Reading goes in five steps: pass over titles, decide what commas mean, scan the lines into
//! items, lay those out in a grid, and decide what its columns are.

mod columns;
mod comma;
mod grid;
mod names;
mod scan;
mod title;

use bigfloat_series::{Complex, Number, Polynomial};
use dashu::base::BitTest;

use crate::decode::uncommented;
use crate::error::quoted;
use crate::{Comma, Input, ReadError, Reader};
pub(crate) use grid::gap;
pub(crate) use names::Column;
pub use names::Columns;
pub(crate) use scan::complex_of;
pub(crate) use title::is_title;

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

pub(crate) fn read(text: &str, options: &Reader) -> Result<Input, ReadError> {
    // A spreadsheet of one column writes an empty cell as `""`, which is a missing value.
    let is_blank = |line: &str| {
        line.trim() != "\"\"" && line.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
    };
    let commented = has_any(text, b"#%!/");
    let lines = lines_of(text).zip(1..).map(|(line, number)| Line {
        number,
        text: if commented { uncommented(line) } else { line },
    });
    let mut lines: Vec<_> = lines.filter(|line| !is_blank(line.text)).collect();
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
    let has_unknown = header.contains(&Column::Re) && header.contains(&Column::Unknown);
    let dropped = |i: usize| header.get(i) == Some(&Column::Unknown);
    let shortened =
        sample.filter(|_| has_unknown).map(|sample| title::without_columns(sample, rows, dropped));
    let mut rows = rows.to_vec();
    if let Some(texts) = &shortened {
        rows.iter_mut().zip(texts).for_each(|(row, text)| row.text = text);
        header.retain(|&column| column != Column::Unknown);
        let note =
            "columns that the header does not name as values, `re`, `im` or powers are ignored";
        notes.extend(options.columns.is_none().then(|| note.into()));
    }
    let rows = &rows[..];
    let bracketed = has_any(text, BRACKETS) && rows.iter().any(|row| has_any(row.text, BRACKETS));
    let comma = match options.comma {
        Some(comma) => comma,
        None if options.columns.is_some()
            && names::separator(rows[0].text) == Some(',')
            && header.len() > 1 =>
        {
            Comma::Separator
        }
        None => comma::judge(rows, heading.map(|line| line.text), &mut notes)?,
    };
    let grid = if bracketed {
        grid::Grid::of_tree(scan::scan(rows, comma)?)
    } else {
        grid::Grid::of_rows(rows, comma)
    }?;
    columns::arrange(grid, &header, notes)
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
