//! Deciding whether commas are decimal marks, marks of thousands or separators.

use super::marks::Marks;
use super::names::{Column, columns};
use super::{Line, has_any, thousands};
use crate::error::quoted;
use crate::{Comma, ReadError, Reader};

/// The marks of these rows, or an error if they can be read in two ways.
pub(super) fn marks(
    rows: &[Line],
    header: Option<&str>,
    options: &Reader,
    notes: &mut Vec<String>,
) -> Result<Marks, ReadError> {
    let has_comma = || rows.iter().any(|row| row.text.contains(','));
    let is_european =
        options.points_group || (options.comma == Some(Comma::Decimal) && has_comma());
    let marks = match options.comma {
        _ if is_european && thousands::points_may_group(rows) => Marks::GroupingPoints,
        Some(Comma::Decimal) => Marks::DecimalCommas,
        Some(Comma::Separator) => Marks::Plain,
        None => judge(rows, header, notes)?,
    };
    match marks {
        Marks::GroupingCommas => {
            notes.push("commas between digits are read as marks of thousands".into())
        }
        Marks::GroupingPoints => {
            notes.push("points are read as marks of thousands, and commas as decimal marks".into())
        }
        Marks::Plain | Marks::DecimalCommas => {}
    }
    Ok(marks)
}

/// Whether each comma of a line has digits on both sides, and is the only mark of its number.
fn may_be_decimal(line: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    !line.contains('.')
        && line.match_indices(',').all(|(at, _)| {
            let before = line[..at].trim_end_matches(is_digit);
            let in_exponent = before.trim_end_matches(['+', '-']).ends_with(['e', 'E', 'd', 'D']);
            before.len() < at
                && line[at + 1..].starts_with(is_digit)
                && !before.ends_with([',', '/'])
                && !in_exponent
        })
}

/// Whether each comma of a line could group thousands, as in `12,345`.
fn may_group_thousands(line: &str) -> bool {
    line.match_indices(',').all(|(at, _)| {
        let before = &line[line[..at].trim_end_matches(|c: char| c.is_ascii_digit()).len()..at];
        before.len() <= 3
            && !before.starts_with('0')
            && line[at + 1..].bytes().take_while(u8::is_ascii_digit).count() == 3
    })
}

/// The marks that the rows themselves show.
fn judge(rows: &[Line], header: Option<&str>, notes: &mut Vec<String>) -> Result<Marks, ReadError> {
    let texts = || rows.iter().map(|row| row.text.trim());
    let Some(first) = rows.iter().find(|row| row.text.contains(',')) else {
        return Ok(Marks::Plain);
    };
    let named = header.is_some_and(|header| {
        header.contains(',') && columns(header).iter().any(|&column| column != Column::Unknown)
    });
    let in_quotes = |text: &str| text.split('"').skip(1).step_by(2).any(|cell| cell.contains(','));
    let quoted_commas = rows.iter().any(|row| has_any(row.text, b"\"") && in_quotes(row.text));
    let only_quoted = |text: &str| text.split('"').skip(1).step_by(2).all(may_be_decimal);
    let decimal = if quoted_commas {
        texts().all(only_quoted)
    } else {
        !named && texts().all(may_be_decimal)
    };
    if !decimal && named && !quoted_commas {
        return Ok(Marks::Plain);
    }
    if !decimal {
        let names_cells = |header: &str| {
            let columns = columns(header);
            columns == [Column::Re] || (columns.len() > 1 && header.contains([';', '\t']))
        };
        return Ok(
            thousands::judge(rows, header.is_some_and(names_cells), notes)?.unwrap_or(Marks::Plain)
        );
    }
    let bracketed = texts().any(|text| text.contains(['[', '(', '{']));
    let semicolons = texts().chain(header).any(|text| text.contains(';'));
    let several =
        semicolons || quoted_commas || texts().any(|text| text.contains(char::is_whitespace));
    let ambiguous = if bracketed && !quoted_commas {
        if !semicolons && !texts().any(|text| text.contains(['i', 'j'])) {
            return Ok(Marks::Plain);
        }
        texts().all(|text| !text.contains("; ") && !text.contains(['i', 'j']))
    } else if !several && rows.len() == 1 {
        return Ok(Marks::Plain);
    } else {
        let thousands = |text: &str| {
            if quoted_commas {
                text.split('"').skip(1).step_by(2).all(may_group_thousands)
            } else {
                may_group_thousands(text)
            }
        };
        (!several && texts().all(|text| text.matches(',').count() == 1))
            || (!semicolons && texts().all(thousands))
    };
    if ambiguous {
        let message = format!(
            "the comma in {} is ambiguous: pass `--comma decimal` if it is a decimal mark, or `--comma separator` if it separates two numbers; if it marks thousands, remove it",
            quoted(first.text.trim())
        );
        return Err(ReadError::on_line(first.number, message));
    }
    notes.push("commas between digits are read as decimal marks".into());
    Ok(Marks::DecimalCommas)
}
