//! What stands around the entries of a matrix: titles, labels, a name or a call.

use crate::error::{ReadError, quoted, refuse};
use crate::list::cells::{self, bare, without_cells};
use crate::list::line::{Line, has_any};
use crate::list::{complex_of, title};
use crate::text::comments::uncommented;

/// The calls that may stand before the brackets, and leave the matrix as it is.
const CALLS: [&str; 10] = [
    "",
    "array(",
    "np.array(",
    "numpy.array(",
    "matrix(",
    "np.matrix(",
    "Matrix(",
    "sympy.Matrix(",
    "tensor(",
    "torch.tensor(",
];

/// What follows the brackets, as far as it may change the entries.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Suffix {
    Idle,
    Apostrophe,
    /// A `dtype` of integers.
    Integers,
}

impl Suffix {
    fn of(text: &str) -> Option<Self> {
        let Some(dtype) = text.trim_start_matches([',', ' ']).strip_prefix("dtype=") else {
            return match text {
                "" | ".'" => Some(Self::Idle),
                "'" => Some(Self::Apostrophe),
                _ => None,
            };
        };
        let name = ["np.", "numpy.", "torch."]
            .iter()
            .fold(dtype.trim_matches(['"', '\'']), |name, module| name.trim_start_matches(module));
        match name.trim_end_matches(char::is_numeric) {
            "float" | "double" | "longdouble" | "complex" | "object" => Some(Self::Idle),
            "int" | "uint" => Some(Self::Integers),
            _ => None,
        }
    }
}

const SPARSE: &str = "these may be the coordinates of a sparse matrix; write it out, or as Matrix Market with the banner on the first line";

/// Refuses a text whose comments show that its rows are not those of one matrix, as Octave's do.
pub(super) fn check_dense(text: &str) -> Result<(), ReadError> {
    let mut names = 0;
    for (line, number) in text.lines().zip(1..) {
        let comment = line[uncommented(line).len()..].to_lowercase();
        names += usize::from(comment.starts_with("# name:"));
        if comment.contains("%matrixmarket") || comment.starts_with("# type: sparse") {
            return refuse(number, SPARSE);
        } else if names > 1 {
            return refuse(number, "a second variable starts here; save the matrix alone");
        }
    }
    Ok(())
}

/// Refuses all but a name and a harmless call before the brackets.
fn check_prefix(line: usize, before: &str) -> Result<(), ReadError> {
    let (name, call) = before.split_once('=').unwrap_or(("", before));
    let name = name.trim().trim_end_matches(':').trim();
    if CALLS.contains(&call.trim()) && name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Ok(());
    }
    refuse(
        line,
        format!("{} stands before the matrix; write its entries out", quoted(before.trim())),
    )
}

/// Whether an expression goes on below this line.
fn goes_on(line: &str) -> bool {
    let line = line.trim().trim_end_matches("...").trim_end();
    // A rule, or the decoration of a title, starts as it ends.
    let is_rule =
        ["--", "**", "++"].iter().any(|mark| line.starts_with(mark) && line.ends_with(mark));
    line.matches('(').count() > line.matches(')').count()
        || line.ends_with(['+', '-', '*', '/', '^', '\\', '@']) && !is_rule
}

/// Takes away so many lines at the top, unless one starts an expression that changes the matrix.
fn drop_titles(
    lines: &mut Vec<Line>,
    count: usize,
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    for Line { number, text } in lines.drain(..count) {
        if goes_on(text) {
            check_prefix(number, text)?;
        } else {
            notes.push(format!(
                "line {number}: {} is taken as a title or header",
                quoted(text.trim())
            ));
        }
    }
    Ok(())
}

/// Keeps only the brackets and what is in them.
pub(super) fn unwrap(lines: &mut Vec<Line>, notes: &mut Vec<String>) -> Result<Suffix, ReadError> {
    let titles = lines
        .iter()
        .take_while(|line| {
            !has_any(line.text, b"[{") && (title::is_title(line.text) || goes_on(line.text))
        })
        .count();
    drop_titles(lines, titles, notes)?;
    let Some(first) = lines.first_mut() else { return Ok(Suffix::Idle) };
    let (before, rest) = first.text.split_at(first.text.find(['[', '{']).unwrap_or(0));
    check_prefix(first.number, before)?;
    first.text = rest;
    while lines.pop_if(|line| line.text.trim().trim_matches([')', ';']).is_empty()).is_some() {}
    let Some(last) = lines.last_mut() else { return Ok(Suffix::Idle) };
    let (rest, after) =
        last.text.split_at(last.text.rfind([']', '}']).map_or(last.text.len(), |at| at + 1));
    let after = after.trim().trim_end_matches([';', ')']);
    last.text = rest;
    Suffix::of(after).ok_or_else(|| {
        ReadError::on_line(
            last.number,
            format!("{} follows the matrix; write its entries out", quoted(after)),
        )
    })
}

fn is_label(cell: &str) -> bool {
    !title::is_numeric(cell)
        && !title::is_missing(cell)
        && cell.starts_with(char::is_alphabetic)
        && complex_of(cell).is_err()
}

/// Whether some cells count up from this number.
fn count_from(first: usize, cells: &[&str]) -> bool {
    cells.iter().zip(first..).all(|(cell, k)| *cell == k.to_string())
}

/// Whether these are the columns of a sparse matrix's coordinates.
fn names_coordinates(names: &[&str]) -> bool {
    let [.., row, column, value] = names else { return false };
    let [row, column, value] = [row, column, value].map(|name| name.to_lowercase());
    row.starts_with("row") && column.starts_with("col")
        || [row, column] == ["i", "j"] && value != "k"
}

/// Takes away any titles and header. If the rows start with labels, returns them without those.
pub(super) fn without_labels<'a>(
    lines: &mut Vec<Line<'a>>,
    notes: &mut Vec<String>,
) -> Result<Option<Vec<String>>, ReadError> {
    let Some(&last) = lines.last() else { return Ok(None) };
    let separator = cells::separator(last.text);
    let split = |line: &Line<'a>| cells::cells(line.text, separator).map(bare).collect::<Vec<_>>();
    let first_cells = |rows: &[Line<'a>]| {
        rows.iter().map(|row| split(row).first().copied().unwrap_or("")).collect::<Vec<_>>()
    };
    let width = split(&last).len();
    let is_heading = |line: &&Line<'a>| {
        let names = split(line);
        title::is_title(line.text) && !title::may_be_data(line.text, Some(last.text))
            || names.len() > 1
                && names
                    .iter()
                    .enumerate()
                    .all(|(i, name)| is_label(name) || i == 0 && name.is_empty())
    };
    let mut titles = lines.iter().take_while(is_heading).count();
    // A data frame may number its columns. It then numbers its rows alike, or has floats below.
    if let [header, rows @ ..] = &lines[titles..]
        && rows.len() > 1
    {
        let names = split(header);
        let numbers = &names[usize::from(names.first() == Some(&""))..];
        let is_indexed =
            |first: usize| count_from(first, numbers) && count_from(first, &first_cells(rows));
        let is_float = |row: &Line| row.text.contains(['.', 'e']);
        let has_floats =
            numbers.len() == rows.len() && count_from(0, numbers) && rows.iter().all(is_float);
        titles += usize::from(has_floats || numbers.len() + 1 == width && (0..2).any(is_indexed));
    }
    let firsts = first_cells(&lines[titles..]);
    let mut has_index =
        firsts.iter().all(|cell| is_label(cell)) || firsts.iter().all(|cell| cell.is_empty());
    if let Some(header) = titles.checked_sub(1).map(|i| &lines[i]) {
        let names = split(header);
        if names_coordinates(&names) {
            return refuse(header.number, SPARSE);
        }
        let has_corner = names.len() == width && matches!(names[0], "" | "Unnamed: 0" | "index");
        let is_short = names.len() + 1 == width
            && !header.text.contains(['=', ':'])
            && (0..2).any(|first| count_from(first, &firsts));
        has_index |= width > 1 && (has_corner || is_short);
    }
    drop_titles(lines, titles, notes)?;
    if !has_index {
        return Ok(None);
    }
    notes.push("the first column labels the rows, and is left out".into());
    Ok(Some(lines.iter().map(|line| without_cells(line.text, separator, |i| i == 0)).collect()))
}
