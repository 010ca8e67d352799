//! Columns of times beside the coefficients. The rows stand for the powers 0, 1, 2, …, which is right only
//! if their times are evenly spaced.

use super::cells;
use super::line::Line;
use super::steps::{Steps, is_date};
use crate::columns::{Column, listed};
use crate::error::{ReadError, quoted};
use crate::order::Order;
use crate::text::words::words;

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

pub(crate) fn names_time(name: &str) -> bool {
    let is_time = |word: &str| WORDS.contains(&word.strip_suffix('s').unwrap_or(word));
    words(&name.to_lowercase()).any(is_time)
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
    order: Option<Order>,
) -> Result<Vec<usize>, ReadError> {
    let names = cells::split(heading);
    let separator = cells::separator(heading);
    let first: Vec<_> = cells::cells(rows[0].text, separator).collect();
    if names.len() < 2 || first.len() != names.len() || header.contains(&Column::Power) {
        return Ok(Vec::new());
    }
    let is_time = |&i: &usize| {
        matches!(header[i], Column::Unknown | Column::Index)
            && (names_time(names[i]) || is_date(cells::bare(first[i])))
    };
    let times: Vec<_> = (0..names.len()).filter(is_time).collect();
    let mut others =
        (0..names.len()).filter(|i| header[*i] == Column::Unknown && !times.contains(i));
    let values = match (Column::Re.among(header), others.next(), others.next()) {
        (Some(values), ..) | (None, Some(values), None) if !times.is_empty() => values,
        _ => return Ok(Vec::new()),
    };
    let mut settled = header.to_vec();
    settled[values] = Column::Re;
    times.iter().for_each(|&i| settled[i] = Column::Unknown);

    for &i in &times {
        let cells = cells::column(rows, separator, i);
        let name = quoted(cells::bare(names[i]));
        let fault = |cause| ReadError::on_line(rows[0].number, cause);
        return Err(match Steps::of(&cells) {
            Steps::Even => continue,
            Steps::Backwards if order == Some(Order::Descending) => continue,
            Steps::Backwards => {
                fault(format!("the column {name} goes backwards; sort the rows by it")).choice(
                    "order",
                    Order::Descending,
                    "if the earliest row is the constant term",
                )
            }
            Steps::Uneven => {
                let cause = format!(
                    "the column {name} does not go in even steps, so its rows are not the powers 0, 1, 2, …"
                );
                settled[i] = Column::Power;
                fault(cause).choice(
                    "columns",
                    listed(&settled),
                    "to take its times as the powers, with dates in years of 365 days",
                )
            }
            // A row of totals under the dates, for example.
            Steps::Unknown
                if is_point(cells[0])
                    && let Some(row) = cells.iter().position(|cell| !is_point(cell)) =>
            {
                let cell = quoted(cells[row]);
                let cause = format!("{cell} in the column {name} is no time; remove this row");
                ReadError::on_line(rows[row].number, cause)
            }
            Steps::Unknown => {
                let cause = format!(
                    "the steps of the column {name} cannot be checked; write its times as numbers or dates"
                );
                fault(cause).choice("columns", listed(&settled), "if they are even")
            }
        });
    }
    header.copy_from_slice(&settled);
    Ok(times)
}
