//! Columns that are left out of a table. They must not be able to change its polynomial.

use super::grid::Grid;
use super::title::is_numeric;
use crate::columns::{Column, listed};
use crate::error::{ReadError, quoted, refuse};
use crate::text::words::{has_digit, is_among, words};
use crate::values::{self, Purpose};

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

/// Words in the name of a row or a column that a spreadsheet computes from the others.
const SUMMARIES: [&str; 8] =
    ["total", "totals", "subtotal", "sum", "mean", "average", "npv", "irr"];

/// Labels that give a term its power.
const TERMS: [&str; 9] =
    ["x", "const", "constant", "intercept", "linear", "quadratic", "cubic", "quartic", "quintic"];

/// Whether a row or a column of this name sums up the others.
pub(crate) fn is_summary(name: &str) -> bool {
    words(name).any(|word| is_among(&SUMMARIES, word))
}

/// Refuses a column of labelled values whose last is the sum of the others, in whatever language its label says so.
pub(super) fn check_sum(grid: &Grid) -> Result<(), ReadError> {
    let [_, _, .., last] = &grid.rows[..] else { return Ok(()) };
    if grid.rows.iter().any(|row| row.width != 1) {
        return Ok(());
    }
    let values: Vec<_> = grid.cells().map(|cells| cells[0].re.to_f64()).collect();
    let [ref terms @ .., total] = values[..] else { return Ok(()) };
    let size: f64 = terms.iter().map(|x| x.abs()).sum();
    let is_sum = total != 0.0 && (terms.iter().sum::<f64>() - total).abs() <= 1e-12 * size;
    if is_sum && terms.iter().filter(|&&x| x != 0.0).count() > 1 {
        let cause = "this row is the sum of those above; remove it if it is their total, and otherwise the labels";
        return refuse(last.line, cause);
    }
    Ok(())
}

/// Whether a column of this name labels the rows.
pub(crate) fn names_labels(name: &str) -> bool {
    let name = name.to_lowercase();
    let last = words(&name).next_back();
    name == "#" || last.is_some_and(|word| LABELS.contains(&word))
}

/// Refuses the label of a row that sums up the others.
pub(crate) fn check_label(label: &str, line: usize) -> Result<(), ReadError> {
    if is_summary(label) {
        let cause = format!(
            "the row {} seems to sum up the others; remove it, or rename it",
            quoted(label)
        );
        return refuse(line, cause);
    }
    Ok(())
}

/// Whether the cells count the rows from 0 or from 1, perhaps after a word.
pub(super) fn counts_rows(cells: &[&str]) -> bool {
    let number = |cell: &str| {
        cell.trim_start_matches(|c: char| c.is_alphabetic() || " _".contains(c)).parse().ok()
    };
    values::counts_rows(|| cells.iter().copied().map(number))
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
    let is_term = |cell: &&str| {
        cell.contains(['^', '²', '³'])
            || cell.contains("**")
            || TERMS.contains(&&*cell.to_lowercase())
    };
    let names_terms =
        !is_placed && (cells.iter().any(is_term) || cells.iter().all(|cell| has_digit(cell)));
    let may_be_data = names_terms || cells.iter().any(|cell| is_numeric(cell));
    let is_idle = counts_rows(cells)
        || (is_placed && names_labels(name))
        || (purpose == Purpose::Numbers && header.contains(&Column::Im));
    if !may_be_data || is_idle {
        return Ok(());
    }
    if names_terms && !cells.iter().all(|cell| is_numeric(cell)) {
        let name = quoted(name);
        return Err(ReadError::new(format!(
            "the column {name} may name the terms; write each one's power as a number in a column `power`, or remove it"
        )));
    }
    let with = |column: Column| {
        let mut header = header.to_vec();
        header[index] = column;
        listed(&header)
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
