//! From the lines of a text to a grid of values under its header.

use super::cells::{self, bare, without_cells};
use super::grid::Grid;
use super::names::{self, Column, separator};
use super::{Line, Purpose, comma, dropped, has_any, heading, scan, spaces, times, title};
use crate::decode::uncommented;
use crate::error::quoted;
use crate::{Comma, ReadError, Reader};

const BRACKETS: &[u8] = b"[({})]";

/// The values of a text, the columns that its header names, and the parts that were passed over.
pub(super) struct Table {
    pub grid: Grid,
    pub header: Vec<Column>,
    /// Whether its rows had labels in words.
    pub has_labels: bool,
    pub notes: Vec<String>,
}

/// The lines that are not blank, without their comments.
pub(super) fn content(text: &str) -> Vec<Line<'_>> {
    // A spreadsheet of one column writes an empty cell as `""`, which is a missing value.
    let is_blank = |line: &str| {
        line.trim() != "\"\"" && line.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
    };
    let commented = has_any(text, b"#%!/");
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    let lines = ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end]));
    let lines = lines.zip(1..).map(|(line, number)| Line {
        number,
        text: if commented { uncommented(line) } else { line },
    });
    lines.filter(|line| !is_blank(line.text)).collect()
}

/// The names of the columns.
struct Names<'a> {
    header: Vec<Column>,
    /// A line whose cells are the columns, if the rows are known to have those.
    sample: Option<&'a str>,
    /// The columns of times.
    times: Vec<usize>,
}

impl<'a> Names<'a> {
    fn of(
        heading: Option<Line<'a>>,
        rows: &[Line<'a>],
        options: &Reader,
        purpose: Purpose,
    ) -> Result<Self, ReadError> {
        let first = rows[0].text.trim_end();
        let width = names::cells(first).len();
        if let Some(columns) = options.columns {
            let header = columns.to_vec();
            if width != header.len() && !has_any(first, b"[({\"") {
                let message =
                    format!("{} columns are named, but this row has {width}", header.len());
                return Err(ReadError::on_line(rows[0].number, message));
            }
            return Ok(Self { header, sample: Some(first), times: Vec::new() });
        }
        let Some(Line { text, .. }) = heading else {
            return Ok(Self { header: Vec::new(), sample: None, times: Vec::new() });
        };
        let mut header = names::columns(text);
        let times = match purpose {
            Purpose::Coefficients => times::set_aside(text, &mut header, rows, options.order)?,
            Purpose::Numbers => Vec::new(),
        };
        let is_header = separator(text).is_some()
            || (width > 1 && header.len() == width && header.contains(&Column::Re));
        Ok(Self { header, sample: is_header.then_some(text), times })
    }

    /// The positions of the columns that are left out.
    fn dropped(&self) -> impl Iterator<Item = usize> {
        let has_values = self.sample.is_some() && self.header.contains(&Column::Re);
        (0..self.header.len()).filter(move |&i| has_values && self.header[i] == Column::Unknown)
    }
}

impl Table {
    pub fn read(text: &str, options: &Reader, purpose: Purpose) -> Result<Self, ReadError> {
        let mut lines = content(text);
        if purpose == Purpose::Coefficients && options.columns.is_none() {
            heading::check_one_row(text, &lines, options)?;
        }
        let (titles, heading) = title::split(&lines);
        let (titles, rows) = lines.split_at_mut(titles);
        let Some(first) = rows.first_mut() else { return Err(no_rows(titles)) };
        first.text = title::without_assignment(first.text);
        let heading = heading.map(|i| titles[i]).or_else(|| title::in_comment(text, first));
        heading::check_pandas(rows)?;
        if purpose == Purpose::Coefficients {
            heading::check_basis(titles, options)?;
        }
        let mut notes = notes_on(titles, heading);

        let names = Names::of(heading, rows, options, purpose)?;
        let sample = names.sample.unwrap_or_default();
        let mut has_labels = false;
        for i in names.dropped().filter(|i| !names.times.contains(i)) {
            let cells = cells::column(rows, separator(sample), i);
            for (cell, row) in cells.iter().zip(&*rows) {
                dropped::check_label(cell, row.number)?;
            }
            if options.columns.is_none() {
                let name = bare(names::cells(sample)[i]);
                dropped::check(name, &cells, &names.header, i, purpose)
                    .map_err(|error| error.placed(rows[0].number))?;
                has_labels |= !dropped::counts_rows(&cells);
                notes.push(format!(
                    "the column {} holds no coefficients, and is left out",
                    quoted(name)
                ));
            }
        }
        let dropped: Vec<_> = names.dropped().collect();
        let shorten =
            |row: &Line| without_cells(row.text, separator(sample), |i| dropped.contains(&i));
        let shortened: Vec<_> =
            rows.iter().take_while(|_| !dropped.is_empty()).map(shorten).collect();
        let mut rows = rows.to_vec();
        rows.iter_mut().zip(&shortened).for_each(|(row, text)| row.text = text);
        let mut header = names.header;
        header.retain(|&column| column != Column::Unknown || dropped.is_empty());

        let is_bracketed =
            has_any(text, BRACKETS) && rows.iter().any(|row| has_any(row.text, BRACKETS));
        let has_columns = header.len() > 1 && header.contains(&Column::Re);
        spaces::check(&rows, is_bracketed, has_columns && separator(sample).is_none())?;
        let is_csv =
            options.columns.is_some() && has_columns && separator(rows[0].text) == Some(',');
        let options = if is_csv && options.comma.is_none() {
            options.comma(Comma::Separator)
        } else {
            *options
        };
        let marking = comma::marking(&rows, heading.map(|line| line.text), &options)?;
        let grid = match is_bracketed {
            true => Grid::of_tree(scan::scan(&rows, marking)?)?,
            false => Grid::of_rows(&rows, marking)?,
        };
        Ok(Self { grid, header, has_labels, notes })
    }
}

fn no_rows(titles: &[Line]) -> ReadError {
    let Some(Line { number, text }) = titles.first() else {
        return ReadError::on_line(1, "the input is empty");
    };
    ReadError::on_line(
        *number,
        format!("{} is not a number, and none follows", quoted(text.trim())),
    )
}

/// A note on each title. A header of single words that names the values is understood, and needs none.
fn notes_on(titles: &[Line], heading: Option<Line>) -> Vec<String> {
    let is_understood = |heading: &Line| {
        let names = names::cells(heading.text);
        names.len() > 1
            && names.iter().any(|name| Column::named(name) == Column::Re)
            && names.iter().all(|name| !bare(name).contains(' '))
    };
    let silent = heading.filter(is_understood).map(|line| line.number);
    let note = |line: &Line| {
        format!("line {}: {} is taken as a title or header", line.number, quoted(line.text.trim()))
    };
    titles.iter().filter(|line| Some(line.number) != silent).map(note).collect()
}
