//! What the lines above a list may say about it that its values alone would not honour.

use super::cells::{self, bare};
use super::dropped::names_labels;
use super::line::Line;
use super::numbering::Numbering;
use crate::basis::names_series;
use crate::columns::Column;
use crate::error::{ReadError, quoted, refuse};
use crate::reader::Reader;

/// Refuses the one row of a table whose header, or the comment above it, has powers or a column of labels.
pub(super) fn check_one_row(text: &str, lines: &[Line], options: &Reader) -> Result<(), ReadError> {
    let Some((row, above)) = lines.split_last() else { return Ok(()) };
    let starts_with_name = |line: &Line| bare(line.text).starts_with(char::is_alphabetic);
    if row.number < 2 || !above.iter().all(starts_with_name) {
        return Ok(());
    }
    let heading = text.split('\n').nth(row.number - 2).unwrap_or_default();
    let names = cells::split(heading.trim_start_matches(['#', '%', ' ']));
    let names: Vec<_> = names.into_iter().map(bare).collect();
    let is_header = names.len() > 1
        && names.len() == cells::split(row.text.trim()).len()
        && names.iter().all(|name| !name.contains(' ') && Column::named(name) != Column::Re)
        && !heading.contains(['=', '+', '(']);
    let is_labelled = names.iter().any(|name| names_labels(name));
    let is_numbered = || !Numbering::of(&names, options.order).is_ok_and(|found| found.is_none());
    if is_header && (is_labelled || is_numbered()) {
        let cause = "this is the header of a table with one polynomial in each row";
        return Err(ReadError::on_line(row.number - 1, cause).choice("many", "", "to read it so"));
    }
    Ok(())
}

/// Refuses a title such as `Chebyshev coefficients` above a list that is read in powers.
pub(super) fn check_basis(titles: &[Line], options: &Reader) -> Result<(), ReadError> {
    let named = |line: &Line| {
        let text = line.text.to_lowercase();
        let words: Vec<_> = text.split_whitespace().collect();
        let is_noun = |word: &str| {
            ["coef", "series", "basis", "expansion"].iter().any(|noun| word.starts_with(noun))
        };
        let mut pairs = words.array_windows();
        pairs
            .find(|[name, noun]| names_series(name) && is_noun(noun))
            .map(|[name, _]| name.to_string())
    };
    let mut titles = titles.iter().filter(|_| !options.ascends);
    let Some((line, name)) = titles.find_map(|line| Some((line, named(line)?))) else {
        return Ok(());
    };
    let cause = format!(
        "{} names another basis than the powers; remove this line",
        quoted(line.text.trim())
    );
    Err(ReadError::on_line(line.number, cause).choice("basis", name, "for that series"))
}

/// Refuses a first line `0` or `0,1` above floats. pandas writes it as the header of unnamed columns.
pub(super) fn check_pandas(rows: &[Line]) -> Result<(), ReadError> {
    let [first, rest @ ..] = rows else { return Ok(()) };
    let is_float = |row: &Line| row.text.contains(['.', 'e']);
    let is_numbers = first.number == 1 && matches!(first.text.trim(), "0" | "0,1");
    if !is_numbers || rest.len() < 2 || !rest.iter().all(is_float) {
        return Ok(());
    }
    let cell = quoted(first.text.trim());
    let cause = format!("{cell} may be pandas' header or a value; remove it, or write `0.0`");
    refuse(first.number, cause)
}
