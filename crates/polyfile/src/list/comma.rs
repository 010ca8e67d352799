//! Deciding whether commas are decimal marks, marks of thousands or separators.
//!
//! Each meaning is tried on the rows. It is an error unless exactly one of them fits.

use super::cells::{bare, cells, columns};
use super::digits::{self, Gap, all_runs, runs};
use super::line::{Line, has_any};
use super::marks::{Marking, Marks};
use crate::columns::Column;
use crate::error::{ReadError, quoted, refuse};
use crate::reader::{Comma, Reader};
use crate::text::words::{is_between_digits, is_digit};

/// The marks of these rows of a text, under this header.
pub(super) fn marking(
    text: &str,
    rows: &[Line],
    header: Option<&str>,
    options: &Reader,
) -> Result<Marking, ReadError> {
    let has_commas = has_any(text, b",");
    let has_quoted_comma = |row: &Line| {
        row.text.contains('"') && row.text.split('"').skip(1).step_by(2).any(has_inner_comma)
    };
    let is_quoted = has_commas && has_any(text, b"\"") && rows.iter().any(has_quoted_comma);
    // Then each cell is judged as a row of its own, in which no comma is a separator.
    let mut own_rows = Vec::new();
    if is_quoted {
        for &row in rows {
            own_rows
                .extend(cells(row.text, Some(',')).map(|cell| Line { text: bare(cell), ..row }));
        }
    }
    let rows = if is_quoted { &own_rows } else { rows };
    let marks = match options.comma {
        Some(Comma::Separator) => Marks::Plain,
        Some(Comma::Decimal) if digits::points_may_group(rows) => Marks::GroupingPoints,
        Some(Comma::Decimal) => Marks::DecimalCommas,
        Some(Comma::Thousands) => match rows.iter().find(|row| !commas_may_group(row.text)) {
            Some(row) => return refuse(row.number, "these commas do not mark thousands"),
            None => Marks::GroupingCommas,
        },
        None if has_commas
            && let Some(first) = rows.iter().find(|row| has_inner_comma(row.text)) =>
        {
            of_commas(
                rows,
                first,
                header.filter(|_| !is_quoted),
                is_quoted,
                options.has_decimal_commas,
            )?
        }
        None => of_points(rows, options.has_decimal_commas)?,
    };
    Ok(Marking { marks, is_quoted })
}

fn has_inner_comma(line: &str) -> bool {
    line.contains(',') && runs(line).any(|run| run.contains(','))
}

/// Whether a comma parts two values without a space, as in `1,-2`. No other comma beside it is a mark then.
fn has_tight_separator(line: &str) -> bool {
    let is_tight = |(at, _): (usize, &str)| {
        let after = line[at + 1..].trim_start_matches(',');
        !is_between_digits(line, at)
            && after.starts_with(|c: char| !c.is_whitespace() && !")]}".contains(c))
    };
    line.match_indices(',').any(is_tight)
}

fn commas_may_group(line: &str) -> bool {
    runs(line).all(|run| digits::is_number(run, ',', '.'))
}

/// Whether each comma between digits is the only mark of its number, and in no exponent or divisor.
fn commas_may_be_decimal(line: &str) -> bool {
    let is_mark = |(at, _): (usize, &str)| {
        let before = line[..at].trim_end_matches(is_digit);
        let is_in_exponent = before.trim_end_matches(['+', '-']).ends_with(['e', 'E', 'd', 'D']);
        let is_inner = line[at + 1..].starts_with(is_digit);
        !is_inner || !(before.ends_with([',', '/']) || is_in_exponent)
    };
    !line.contains('.') && line.match_indices(',').all(is_mark)
}

/// Whether the commas between digits may part numbers, in rows without brackets.
fn commas_may_separate(rows: &[Line], header: Option<&str>, widest: Option<Gap>) -> bool {
    let has_other_cells = header.is_some_and(|header| {
        let columns = columns(header);
        columns == [Column::Re] || (columns.len() > 1 && header.contains([';', '\t']))
    });
    if (has_other_cells && rows.len() > 1) || digits::has_padding(rows) {
        return false;
    }
    let ends_in =
        |mark: char| rows[..rows.len() - 1].iter().any(|row| row.text.trim_end().ends_with(mark));
    match widest {
        Some(Gap::Firm) => false,
        Some(Gap::Space) => all_runs(rows).any(|run| run.contains('.') || !run.contains(',')),
        _ => !ends_in(';') && (ends_in(',') || rows.iter().all(|row| row.text.contains(','))),
    }
}

/// For rows of which `first` has a comma between digits. `are_cells` says that none of their commas is a separator.
/// `is_european` says that other rows have decimal commas.
fn of_commas(
    rows: &[Line],
    first: &Line,
    header: Option<&str>,
    are_cells: bool,
    is_european: bool,
) -> Result<Marks, ReadError> {
    let is_csv = header.is_some_and(|header| {
        header.contains(',') && columns(header).iter().any(|&column| column != Column::Unknown)
    });
    if is_csv {
        return Ok(Marks::Plain);
    }
    let is_bracketed = has_any(rows[0].text, b"[({");
    let widest = rows.iter().filter_map(|row| digits::gap(row.text)).max();
    let may_separate = match is_bracketed {
        _ if are_cells => false,
        true => !digits::has_padding(rows),
        false => commas_may_separate(rows, header, widest),
    };
    // Without a second kind of gap, one row or one bracket would be a single number.
    let is_one_run = !are_cells && widest.is_none() && (is_bracketed || rows.len() == 1);
    let all = |fits: fn(&str) -> bool| rows.iter().all(|row| fits(row.text));
    let may_mark = |fits: bool| fits && !is_one_run && all(|line| !has_tight_separator(line));
    let candidates = [
        (Marks::Plain, may_separate),
        (Marks::DecimalCommas, may_mark(all(commas_may_be_decimal))),
        (Marks::GroupingCommas, may_mark(all(commas_may_group))),
        (Marks::GroupingPoints, may_mark(digits::points_may_group(rows))),
    ];
    let fitting: Vec<_> = candidates.iter().filter(|fit| fit.1).map(|fit| fit.0).collect();
    match fitting[..] {
        // Rows such as `1,2,3 4,5,6` hold several lists.
        [Marks::Plain] if widest == Some(Gap::Space) && !is_bracketed => Err(doubt(first, &[])),
        [marks] => Ok(marks),
        [Marks::DecimalCommas, Marks::GroupingCommas] if is_european => Ok(Marks::DecimalCommas),
        _ => Err(doubt(first, &fitting)),
    }
}

fn doubt(row: &Line, fitting: &[Marks]) -> ReadError {
    let text = quoted(row.text.trim());
    if fitting.is_empty() {
        let cause = format!(
            "the commas in {text} may part numbers or mark thousands; remove any marks of thousands, and use one separator"
        );
        return ReadError::on_line(row.number, cause).choice(
            "comma",
            "separator",
            "if they all part numbers",
        );
    }
    let error = ReadError::on_line(
        row.number,
        format!(
            "the commas in {text} are ambiguous; write plain numbers with one kind of separator"
        ),
    );
    fitting.iter().fold(error, |error, marks| match marks {
        Marks::Plain => error.choice("comma", "separator", "if they part numbers"),
        Marks::GroupingCommas => error.choice("comma", "thousands", "if they mark thousands"),
        _ => error.choice("comma", "decimal", "if they are decimal marks"),
    })
}

/// For rows without a comma between digits, in which `1.200` may still be twelve hundred.
fn of_points(rows: &[Line], is_european: bool) -> Result<Marks, ReadError> {
    let Some(first) = rows.iter().find(|row| row.text.contains('.')) else {
        return Ok(Marks::Plain);
    };
    // Only a spreadsheet groups digits, and where it does so by points, it parts no cells by commas.
    let is_from_program = |row: &Line| has_any(row.text, b",[({eEdDij/");
    if !digits::points_may_group(rows) || rows.iter().any(is_from_program) {
        return Ok(Marks::Plain);
    }
    if is_european {
        return Ok(Marks::GroupingPoints);
    }
    // Decimals are printed to one length for all the numbers, or else without zeros at their ends.

    let has_whole = all_runs(rows).any(|run| !run.contains('.') && run != "0");
    let has_end_zero = all_runs(rows).any(|run| run.contains('.') && run.ends_with('0'));
    if !has_whole || !(has_end_zero || first.text.contains(';')) {
        return Ok(Marks::Plain);
    }
    let cause = format!(
        "the points in {} are ambiguous; remove any marks of thousands, and any zeros that end a number's decimals",
        quoted(first.text.trim())
    );
    Err(ReadError::on_line(first.number, cause)
        .choice("comma", "decimal", "if they mark thousands")
        .choice("comma", "separator", "if they are decimal points"))
}
