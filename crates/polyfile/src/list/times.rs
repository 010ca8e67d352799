//! Columns of times beside the coefficients. The rows stand for the powers 0, 1, 2, …, which is right only
//! if their times are evenly spaced.

use super::names::{self, Column};
use super::steps::{Steps, is_date};
use super::{Line, title};
use crate::ReadError;
use crate::error::quoted;

/// Words that name a column of times, with or without a plural's `s`.
const WORDS: [&str; 20] = [
    "date",
    "datetime",
    "timestamp",
    "time",
    "t",
    "period",
    "year",
    "yr",
    "quarter",
    "month",
    "week",
    "day",
    "hour",
    "minute",
    "second",
    "lag",
    "delay",
    "maturity",
    "tenor",
    "age",
];

fn names_time(name: &str) -> bool {
    let is_time = |word: &str| WORDS.contains(&word.strip_suffix('s').unwrap_or(word));
    name.to_lowercase().split(|c: char| !c.is_alphabetic()).any(is_time)
}

fn is_point(cell: &str) -> bool {
    Steps::of(&[cell]) != Steps::Unknown
}

/// Checks each column of times, and marks it as one to drop. If one other column is left without a
/// known name, it holds the values. Returns the columns of times.
pub(super) fn set_aside(
    heading: &str,
    header: &mut [Column],
    rows: &[Line],
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, ReadError> {
    let (names, separator) = (names::cells(heading), names::separator(heading));
    let first: Vec<_> = title::cells(rows[0].text, separator).collect();
    if names.len() < 2 || first.len() != names.len() || header.contains(&Column::Power) {
        return Ok(Vec::new());
    }
    let bare = |cell: &'_ str| cell.trim().trim_matches('"').to_owned();
    let is_time = |&i: &usize| {
        matches!(header[i], Column::Unknown | Column::Index)
            && (names_time(names[i]) || is_date(&bare(first[i])))
    };
    let times: Vec<_> = (0..names.len()).filter(is_time).collect();
    // Words that only spaces part may be a title, such as `time series`, above real and imaginary parts.
    let may_be_title = separator.is_none() && !header.contains(&Column::Re);
    let mut others =
        (0..names.len()).filter(|i| header[*i] == Column::Unknown && !times.contains(i));
    let values = match (
        header.iter().position(|&column| column == Column::Re),
        others.next(),
        others.next(),
    ) {
        (Some(values), ..) | (None, Some(values), None) if !times.is_empty() => values,
        _ => return Ok(Vec::new()),
    };
    let mut settled = header.to_vec();
    settled[values] = Column::Re;
    times.iter().for_each(|&i| settled[i] = Column::Unknown);

    for &i in &times {
        let cell =
            |row: &Line| title::cells(row.text, separator).nth(i).map(bare).unwrap_or_default();
        let (cells, name) = (rows.iter().map(cell).collect::<Vec<_>>(), quoted(&bare(names[i])));
        let rows_are = "the rows are read as one power each, in the order of the file";
        notes.push(match Steps::of(&cells.iter().map(String::as_str).collect::<Vec<_>>()) {
            Steps::Even => format!("the column {name} goes in even steps, so {rows_are}"),
            _ if may_be_title => return Ok(Vec::new()),
            Steps::Backwards => format!(
                "the column {name} goes backwards, and {rows_are}; if the last is the constant term, pass `--order descending`"
            ),
            // A row of totals under the dates, for example.
            Steps::Unknown if is_point(&cells[0]) && let Some(row) = cells.iter().position(|cell| !is_point(cell)) => {
                let message = format!("{} in the column {name} is no time; remove this row, or pass {}", quoted(&cells[row]), names::option(&settled));
                return Err(ReadError::on_line(rows[row].number, message));
            }
            Steps::Unknown => format!("the steps of the column {name} are not checked, and {rows_are}"),
            Steps::Uneven => {
                let plain = names::option(&settled);
                settled[i] = Column::Power;
                let message = format!(
                    "the column {name} does not go in even steps, so its rows are not the powers 0, 1, 2, …: pass {plain} to read them so all the same, or give each row's power there as a whole number and pass {}",
                    names::option(&settled)
                );
                return Err(ReadError::on_line(rows[0].number, message));
            }
        });
    }
    header.copy_from_slice(&settled);
    Ok(times)
}
