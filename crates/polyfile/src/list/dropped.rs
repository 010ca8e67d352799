//! Columns that are left out of a table. They must not be able to change its polynomial.

use super::Purpose;
use super::names::{self, Column};
use super::title::is_numeric;
use crate::ReadError;
use crate::error::quoted;

/// Names of a column that labels the rows. A name counts by its last word, as in `poly_id`.
const LABELS: [&str; 15] = [
    "id",
    "index",
    "idx",
    "row",
    "unnamed",
    "name",
    "label",
    "key",
    "no",
    "nr",
    "number",
    "case",
    "sample",
    "poly",
    "polynomial",
];

/// Labels of a row that a spreadsheet computes from the others.
const SUMMARIES: [&str; 9] =
    ["total", "totals", "subtotal", "grand total", "sum", "mean", "average", "npv", "irr"];

/// Whether a column of this name labels the rows.
pub(crate) fn names_labels(name: &str) -> bool {
    let name = name.to_lowercase();
    let last = name.split(|c: char| !c.is_alphabetic()).rfind(|word| !word.is_empty());
    name == "#" || last.is_some_and(|word| LABELS.contains(&word))
}

/// Refuses the label of a row that sums up the others.
pub(crate) fn check_label(label: &str, line: usize) -> Result<(), ReadError> {
    let word = label.trim_end_matches(':');
    if SUMMARIES.iter().any(|summary| summary.eq_ignore_ascii_case(word)) {
        let cause = format!(
            "the row {} seems to sum up the others; remove it, or rename it",
            quoted(label)
        );
        return Err(ReadError::on_line(line, cause));
    }
    Ok(())
}

/// Whether the cells count the rows from 0 or from 1, perhaps after a word.
fn counts_rows(cells: &[&str]) -> bool {
    let number = |cell: &str| {
        cell.trim_start_matches(|c: char| c.is_alphabetic() || " _".contains(c)).parse().ok()
    };
    (0..2).any(|from: usize| cells.iter().zip(from..).all(|(cell, k)| number(cell) == Some(k)))
}

/// Refuses to leave out the column at an index if it may hold powers, parts or tolerances.
pub(super) fn check(
    name: &str,
    cells: &[&str],
    header: &[Column],
    index: usize,
    purpose: Purpose,
) -> Result<(), ReadError> {
    let is_placed = purpose == Purpose::Numbers || header.contains(&Column::Power);
    let has_digit = |cell: &&str| cell.contains(|c: char| c.is_ascii_digit());
    let names_terms =
        cells.iter().any(|cell| cell.contains(['^', '²', '³']) || cell.contains("**"))
            || cells.iter().all(has_digit);
    let may_be_data = cells.iter().any(|cell| is_numeric(cell)) || (names_terms && !is_placed);
    let is_idle = counts_rows(cells)
        || (is_placed && names_labels(name))
        || (purpose == Purpose::Numbers && header.contains(&Column::Im));
    if !may_be_data || is_idle {
        return Ok(());
    }
    let with = |column: Column| {
        let mut header = header.to_vec();
        header[index] = column;
        names::listed(&header)
    };
    let cause = format!(
        "the column {} has numbers, but no known meaning; remove it, or name it `power`, `im` or `radius`",
        quoted(name)
    );
    let mut error = ReadError::new(cause);
    if !is_placed {
        error = error.choice("columns", with(Column::Power), "if it holds the powers");
    }
    Err(error.choice("columns", with(Column::Unknown), "to leave it out"))
}
