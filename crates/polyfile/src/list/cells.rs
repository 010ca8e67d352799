//! The cells of a row.

use super::line::Line;
use crate::columns::{Column, VALUE_COLUMNS};

/// The cells of a row. Without a separator, spaces part them. Neither does so within quotation marks.
pub(crate) fn cells(row: &str, separator: Option<char>) -> impl Iterator<Item = &str> {
    let mut inside = false;
    let cells = row.split(move |c: char| {
        inside ^= c == '"';
        separator.map_or(c.is_whitespace(), |separator| c == separator) && !inside
    });
    cells.filter(move |cell| separator.is_some() || !cell.is_empty())
}

/// The mark that parts the cells of a line, unless spaces do.
pub(crate) fn separator(line: &str) -> Option<char> {
    [';', '\t', ','].into_iter().find(|&c| line.contains(c))
}

/// The cells of a line, by its own separator.
pub(crate) fn split(line: &str) -> Vec<&str> {
    cells(line, separator(line)).collect()
}

/// The columns that a header names.
pub(super) fn columns(header: &str) -> Vec<Column> {
    let names = split(header);
    let has_values = names.iter().any(|name| bare(name) == VALUE_COLUMNS[2]);
    let named = |name: &str| {
        if has_values && VALUE_COLUMNS.contains(&bare(name)) {
            Column::Unknown
        } else {
            Column::named(name)
        }
    };
    names.into_iter().map(named).collect()
}

/// A row without the cells at the positions that `dropped` picks.
pub(crate) fn without_cells(
    row: &str,
    separator: Option<char>,
    dropped: impl Fn(usize) -> bool,
) -> String {
    let kept = cells(row, separator).enumerate().filter(|(i, _)| !dropped(*i));
    kept.map(|(_, cell)| cell)
        .collect::<Vec<_>>()
        .join(separator.unwrap_or(' ').encode_utf8(&mut [0; 4]))
}

/// A cell without its padding and its quotation marks.
pub(crate) fn bare(cell: &str) -> &str {
    cell.trim().trim_matches(['"', '\''])
}

/// The bare cells of one column. A row that is too short has an empty one.
pub(super) fn column<'a>(rows: &[Line<'a>], separator: Option<char>, index: usize) -> Vec<&'a str> {
    rows.iter().map(|row| cells(row.text, separator).nth(index).map_or("", bare)).collect()
}
