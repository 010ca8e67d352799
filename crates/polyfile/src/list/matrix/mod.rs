//! A square matrix, as a table or in brackets.

mod frame;

use bigfloat_series::{Matrix, MatrixError};

use super::comma;
use super::grid::{Value, gap};
use super::line::{content, has_any};
use super::marks::{Marking, Marks};
use super::scan::{Item, scan};
use crate::error::{ReadError, refuse};
use crate::reader::Reader;
use crate::text::comments;
use crate::values::Rows;
use frame::{Suffix, check_dense, unwrap, without_labels};

/// Commas part the entries, unless only another reading of them makes the matrix square.
pub(crate) fn read(
    text: &str,
    reader: &Reader,
    notes: &mut Vec<String>,
) -> Result<Matrix, ReadError> {
    comments::check(text)?;
    check_dense(text)?;
    let mut lines = content(text);
    let shortened;
    let mut suffix = Suffix::Idle;
    let has_brackets = lines.iter().any(|line| opens_numbers(line.text));
    if has_brackets {
        suffix = unwrap(&mut lines, notes)?;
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
        if suffix == Suffix::Apostrophe && rows.iter().flatten().any(|z| !z.im.is_zero()) {
            return refuse(
                first.number,
                "an apostrophe after a complex matrix may conjugate it; write the matrix out",
            );
        }
        let is_whole =
            |z: &Value| z.im.is_zero() && z.re.rational_bits() < 128 && z.re.to_rational().is_int();
        if suffix == Suffix::Integers && !rows.iter().flatten().all(is_whole) {
            return refuse(
                first.number,
                "the `dtype` would change entries that are not whole; write them out",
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
