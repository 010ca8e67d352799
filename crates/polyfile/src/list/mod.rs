//! Lists of numbers, as programs print them and spreadsheets save them.
//!
//! Reading goes in five steps: pass over titles, decide what commas mean, scan the lines into
//! items, lay those out in a grid, and decide what its columns are.

mod columns;
mod comma;
mod grid;
mod scan;
mod title;

use bigfloat_series::{Complex, Number, Polynomial};

use crate::decode::uncommented;
use crate::error::quoted;
use crate::{Comma, Input, ReadError};
pub(crate) use scan::complex_of;

/// A column of multiplicities may bring a list to this length at most.
const MAX_REPEATS: usize = 10_000_000;

const BRACKETS: &[u8] = b"[({})]";

/// A line that is not blank, without its comment.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

pub(crate) fn read(text: &str, comma: Option<Comma>) -> Result<Input, ReadError> {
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
    let heading = heading.map(|i| titles[i]);
    let mut header = heading.map_or(Vec::new(), |line| title::columns(line.text));
    let understood = header.starts_with(&[title::Column::Re, title::Column::Im]);
    let note = |line: &Line| {
        format!("line {}: {} is taken as a title or header", line.number, quoted(line.text.trim()))
    };
    let silent = heading.filter(|_| understood).map(|line| line.number);
    let mut notes: Vec<_> =
        titles.iter().filter(|line| Some(line.number) != silent).map(note).collect();
    let shortened = heading.and_then(|line| title::without_unknown(line.text, rows));
    let mut rows = rows.to_vec();
    if let Some(texts) = &shortened {
        rows.iter_mut().zip(texts).for_each(|(row, text)| row.text = text);
        header.retain(|&column| column != title::Column::Unknown);
        notes.push(
            "columns that the header does not name as values, `re`, `im` or powers are ignored"
                .into(),
        );
    }
    let rows = &rows[..];
    let bracketed = has_any(text, BRACKETS) && rows.iter().any(|row| has_any(row.text, BRACKETS));
    let comma = match comma {
        Some(comma) => comma,
        None => comma::judge(rows, heading.map(|line| line.text), &mut notes)?,
    };
    let grid = if bracketed {
        grid::Grid::of_tree(scan::scan(rows, comma)?)
    } else {
        grid::Grid::of_rows(rows, comma)
    }?;
    columns::arrange(grid, &header, notes)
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
    list.extend(std::iter::repeat_n(value, count));
    Ok(())
}
