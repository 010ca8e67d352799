//! A square matrix, as a table or in brackets.

use bigfloat_series::{Matrix, MatrixError};

use super::cells::{self, bare, without_cells};
use super::grid::{Value, gap};
use super::line::{Line, content, has_any};
use super::marks::{Marking, Marks};
use super::scan::{Item, scan};
use super::{comma, title};
use crate::error::{ReadError, quoted, refuse};
use crate::matrix::Rows;
use crate::reader::Reader;
use crate::text::comments;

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

/// Commas part the entries, unless only another reading of them makes the matrix square.
pub(crate) fn read(
    text: &str,
    reader: &Reader,
    notes: &mut Vec<String>,
) -> Result<Matrix, ReadError> {
    comments::check(text)?;
    let mut lines = content(text);
    let shortened;
    let mut is_adjoint = false;
    let has_brackets = lines.iter().any(|line| opens_numbers(line.text));
    if has_brackets {
        is_adjoint = unwrap(&mut lines, notes)?;
    } else if let Some(rest) = without_labels(&mut lines, notes)? {
        shortened = rest;
        lines.iter_mut().zip(&shortened).for_each(|(line, text)| line.text = text);
    }
    let Some(first) = lines.first() else { return refuse(1, "the matrix is empty") };
    if !has_brackets && lines.len() > Matrix::MAX_ROWS {
        return refuse(first.number, MatrixError::TooManyRows.to_string());
    }
    let by = |marking: Marking| {
        let rows = rows(scan(&lines, marking)?, has_brackets || lines.len() == 1)?;
        if is_adjoint && rows.iter().flatten().any(|z| !z.im.is_zero()) {
            return refuse(
                first.number,
                "an apostrophe after a complex matrix may conjugate it; write the matrix out",
            );
        }
        Ok::<_, ReadError>(Matrix::new(rows)?)
    };
    let marked = || by(comma::marking(text, &lines, None, reader)?);
    if reader.comma.is_some() || !has_any(text, b",") {
        return if has_brackets && reader.comma.is_none() { by(PLAIN) } else { marked() };
    }
    by(PLAIN).or_else(|plain| {
        marked().map_err(|other| {
            if other.has_choices() && has_any(text, b";\t") && !has_brackets {
                other
            } else {
                plain
            }
        })
    })
}

const PLAIN: Marking = Marking { marks: Marks::Plain, is_quoted: false };

/// Whether a line has a bracket that does not hold words, as that of a unit in a header does.
fn opens_numbers(line: &str) -> bool {
    line.split_once(['[', '{']).is_some_and(|(_, rest)| {
        !rest.starts_with(char::is_alphabetic)
            || !rest.contains([']', '}'])
            || rest.contains(char::is_numeric)
    })
}

fn note_title(line: &Line, notes: &mut Vec<String>) {
    notes.push(format!(
        "line {}: {} is taken as a title or header",
        line.number,
        quoted(line.text.trim())
    ));
}

/// Keeps only the brackets and what is in them. Returns whether an apostrophe follows.
fn unwrap(lines: &mut Vec<Line>, notes: &mut Vec<String>) -> Result<bool, ReadError> {
    let titles = lines
        .iter()
        .take_while(|line| !has_any(line.text, b"[{") && title::is_title(line.text))
        .count();
    lines.drain(..titles).for_each(|line| note_title(&line, notes));
    let Some(first) = lines.first_mut() else { return Ok(false) };
    let (before, rest) = first.text.split_at(first.text.find(['[', '{']).unwrap_or(0));
    let (name, call) = before.split_once('=').unwrap_or(("", before));
    if !CALLS.contains(&call.trim())
        || !name
            .trim()
            .trim_end_matches(':')
            .trim()
            .chars()
            .all(|c| c.is_alphanumeric() || c == '_')
    {
        return refuse(
            first.number,
            format!("{} stands before the matrix; write its entries out", quoted(before.trim())),
        );
    }
    first.text = rest;
    while lines.pop_if(|line| line.text.trim().trim_matches([')', ';']).is_empty()).is_some() {}
    let Some(last) = lines.last_mut() else { return Ok(false) };
    let (rest, after) =
        last.text.split_at(last.text.rfind([']', '}']).map_or(last.text.len(), |at| at + 1));
    let after = after.trim().trim_end_matches([';', ')']);
    if !matches!(after, "" | "'" | ".'")
        && !after.trim_start_matches([',', ' ']).starts_with("dtype=")
    {
        return refuse(
            last.number,
            format!("{} follows the matrix; write its entries out", quoted(after)),
        );
    }
    last.text = rest;
    Ok(after == "'")
}

/// Takes away any titles and header. If the rows start with labels, returns them without those.
fn without_labels(
    lines: &mut Vec<Line>,
    notes: &mut Vec<String>,
) -> Result<Option<Vec<String>>, ReadError> {
    let Some(&last) = lines.last() else { return Ok(None) };
    let separator = cells::separator(last.text);
    let split = |line: &Line| {
        cells::cells(line.text, separator).map(bare).map(str::to_owned).collect::<Vec<_>>()
    };
    let counts = |cells: &[String]| cells.iter().zip(0..).all(|(cell, k)| *cell == k.to_string());
    let is_label = |cell: &String| {
        !title::is_numeric(cell)
            && !title::is_missing(cell)
            && cell.starts_with(char::is_alphabetic)
            && super::complex_of(cell).is_err()
    };
    let is_heading = |line: &&Line| {
        title::is_title(line.text) && !title::may_be_data(line.text, Some(last.text))
    };
    let mut titles = lines.iter().take_while(is_heading).count();
    // pandas numbers the columns, and either starts each row with its index or has floats below.
    let mut has_index = false;
    if let [header, rest @ ..] = &lines[titles..]
        && rest.len() > 1
    {
        let names = split(header);
        let numbers = &names[usize::from(names[0].is_empty())..];
        let firsts: Vec<_> = rest.iter().map(|row| split(row).swap_remove(0)).collect();
        let is_float = |row: &Line| row.text.contains(['.', 'e']);
        let is_indexed = counts(&firsts) && split(&last).len() == rest.len() + 1;
        if numbers.len() == rest.len()
            && counts(numbers)
            && (is_indexed || rest.iter().all(is_float))
        {
            (titles, has_index) = (titles + 1, is_indexed);
        }
    }
    let header = titles.checked_sub(1).map(|i| split(&lines[i]));
    lines.drain(..titles).for_each(|line| note_title(&line, notes));
    let has_corner =
        header.is_some_and(|names| names.len() == lines.len() + 1 && names[0].is_empty());
    if !has_index && !has_corner && !lines.iter().all(|line| is_label(&split(line)[0])) {
        return Ok(None);
    }
    notes.push("the first column labels the rows, and is left out".into());
    Ok(Some(lines.iter().map(|line| without_cells(line.text, separator, |i| i == 0)).collect()))
}

/// The rows end with the innermost brackets if there are several, and otherwise with the lines, or also at each semicolon.
fn rows(items: Vec<Item>, by_semicolons: bool) -> Result<Rows, ReadError> {
    let is_nested = items.iter().filter(|item| matches!(item, Item::Open(b']' | b'}'))).count() > 1;
    let has_reals = items.iter().any(|item| matches!(item, Item::Real(_)));
    let mut rows = vec![(1, Vec::new())];
    let mut open = Vec::new();
    let (mut line, mut depth, mut is_parted) = (1, None, true);
    for item in items {
        let mut ends_row = false;
        let mut value: Option<Value> = None;
        match item {
            Item::Start(number) => line = number,
            Item::End => ends_row = !is_nested,
            Item::Semicolon if by_semicolons => ends_row = true,
            Item::Separator | Item::Semicolon
                if is_parted && (!is_nested || depth == Some(open.len())) =>
            {
                return Err(gap(line));
            }
            Item::Separator | Item::Semicolon => is_parted = true,
            Item::Open(bracket) => open.push(bracket),
            Item::Close(bracket) if open.pop() == Some(bracket) => ends_row = bracket != b')',
            Item::Close(bracket) => {
                return refuse(line, format!("`{}` closes nothing", char::from(bracket)));
            }
            Item::Real(_) if open.last() == Some(&b')') => {
                return refuse(
                    line,
                    "a real number stands in parentheses; write rows in square brackets, and a negative number with a minus",
                );
            }
            Item::Real(re) => value = Some(Value::new(re, 0.into())),
            Item::Complex(written) if written.loose && has_reals => {
                return refuse(
                    line,
                    "a value like `1 -2i` may be one number or two; put commas between the numbers",
                );
            }
            Item::Complex(written) => value = Some(written.value),
        }
        let last = rows.len() - 1;
        if let Some(value) = value {
            let own = open.iter().filter(|&&bracket| bracket != b')').count();
            if *depth.get_or_insert(own) != own || own > 2 || is_nested && own < 2 {
                return refuse(line, "the brackets do not make the rows of one matrix");
            }
            rows[last].0 = line;
            rows[last].1.push(value);
            is_parted = false;
        } else if ends_row {
            is_parted = true;
            rows.extend((!rows[last].1.is_empty()).then(|| (line, Vec::new())));
        }
    }
    rows.pop_if(|row| row.1.is_empty());
    if !open.is_empty() {
        return refuse(line, "a bracket is not closed");
    }
    for (line, row) in &rows {
        Matrix::check_shape(rows.len(), row.len())
            .map_err(|error| ReadError::from(error).placed(*line))?;
    }
    Ok(rows.into_iter().map(|row| row.1).collect())
}
