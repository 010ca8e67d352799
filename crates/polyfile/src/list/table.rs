//! From the lines of a text to a grid of values under its header.

use super::cells::{self, bare, separator, without_cells};
use super::grid::Grid;
use super::line::{Line, content, has_any};
use super::{comma, dropped, heading, scan, spaces, steps, times, title};
use crate::columns::Column;
use crate::error::{ReadError, quoted, refuse};
use crate::reader::{Comma, Reader};
use crate::values::Purpose;

const BRACKETS: &[u8] = b"[({})]";

/// The values of a text, the columns that its header names, and the parts that were passed over.
pub(super) struct Table {
    pub grid: Grid,
    pub header: Vec<Column>,
    /// Whether its rows had labels in words.
    pub has_labels: bool,
    /// The word in each row's `side`, if there is such a column.
    pub sides: Vec<String>,
    /// The day of each row, if the powers are dates.
    pub days: Option<Vec<i64>>,
    pub notes: Vec<String>,
}

/// The names of the columns.
#[derive(Default)]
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
        let width = cells::split(first).len();
        if let Some(columns) = options.columns {
            let header = heeded(columns.to_vec(), purpose);
            let is_padded = cells::split(first)
                .get(header.len()..)
                .is_some_and(|rest| rest.iter().all(|cell| cell.is_empty()));
            if !is_padded && !has_any(first, b"[({\"") {
                let message =
                    format!("{} columns are named, but this row has {width}", header.len());
                return refuse(rows[0].number, message);
            }
            return Ok(Self { header, sample: Some(first), times: Vec::new() });
        }
        let Some(Line { text, .. }) = heading else {
            return Ok(Self::default());
        };
        let mut header = heeded(cells::columns(text), purpose);
        let times = match purpose {
            Purpose::Coefficients => times::set_aside(text, &mut header, rows, options.order)?,
            Purpose::Numbers => Vec::new(),
        };
        let is_header = separator(text).is_some()
            || header.contains(&Column::Side)
            || (width > 1 && header.len() == width && header.contains(&Column::Re));
        Ok(Self { header, sample: is_header.then_some(text), times })
    }

    /// The positions of the columns that are left out.
    fn dropped(&self) -> impl Iterator<Item = usize> {
        let has_values = self.sample.is_some() && self.header.contains(&Column::Re);
        (0..self.header.len()).filter(move |&i| has_values && self.header[i] == Column::Unknown)
    }
}

/// The columns, of which `side` has a meaning only beside disks.
fn heeded(mut header: Vec<Column>, purpose: Purpose) -> Vec<Column> {
    let has_disks = purpose == Purpose::Numbers
        && header.contains(&Column::Re)
        && header.contains(&Column::Radius);
    for column in &mut header {
        if *column == Column::Side && !has_disks {
            *column = Column::Unknown;
        }
    }
    header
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
        let own_separator = separator(sample);
        let mut has_labels = false;
        for i in names.dropped().filter(|i| !names.times.contains(i)) {
            let cells = cells::column(rows, own_separator, i);
            for (cell, row) in cells.iter().zip(&*rows) {
                dropped::check_label(cell, row.number)?;
            }
            if options.columns.is_none() {
                let name = bare(cells::split(sample)[i]);
                dropped::check(name, &cells, &names.header, i, purpose)
                    .map_err(|error| error.placed(rows[0].number))?;
                has_labels |= !dropped::counts_rows(&cells);
                notes.push(format!(
                    "the column {} holds no coefficients, and is left out",
                    quoted(name)
                ));
            }
        }
        let side = Column::Side.among(&names.header);
        let sides = side.map_or(Vec::new(), |i| cells::column(rows, own_separator, i));
        let sides = sides.iter().map(|word| word.trim().to_lowercase()).collect();
        let power = Column::Power.among(&names.header).filter(|_| names.sample.is_some());
        let is_dated = |&i: &usize| {
            steps::are_dates(
                rows.iter()
                    .flat_map(|row| cells::column(std::slice::from_ref(row), own_separator, i)),
            )
        };
        let dated = power.filter(is_dated);
        if let Some((i, heading)) = power.zip(heading).filter(|_| dated.is_none()) {
            let name = cells::split(heading.text).get(i).copied().unwrap_or_default();
            if let Some(cell) = cells::column(&rows[..1], own_separator, i)
                .into_iter()
                .find(|cell| steps::is_serial(name, cell))
            {
                return refuse(
                    rows[0].number,
                    format!(
                        "{} may be a spreadsheet's number for a date; write the dates as 2024-03-31",
                        quoted(cell)
                    ),
                );
            }
        }
        let days = dated.map(|i| {
            let cells = cells::column(rows, own_separator, i);
            steps::days(&cells).map_err(|(row, cause)| {
                ReadError::on_line(rows[row].number, format!("{} {cause}", quoted(cells[row])))
            })
        });
        let days = days.transpose()?;
        let dropped: Vec<_> = names.dropped().chain(side).chain(dated).collect();
        let shorten = |row: &Line| without_cells(row.text, own_separator, |i| dropped.contains(&i));
        let shortened: Vec<_> =
            rows.iter().take_while(|_| !dropped.is_empty()).map(shorten).collect();
        rows.iter_mut().zip(&shortened).for_each(|(row, text)| row.text = text);
        let kept = (0..names.header.len()).filter(|i| !dropped.contains(i));
        let header: Vec<_> = kept.map(|i| names.header[i]).collect();

        let is_bracketed =
            has_any(text, BRACKETS) && rows.iter().any(|row| has_any(row.text, BRACKETS));
        let has_columns = header.len() > 1 && header.contains(&Column::Re);
        if has_any(text, b" ") {
            spaces::check(rows, is_bracketed, has_columns && own_separator.is_none())?;
        }
        let is_csv =
            options.columns.is_some() && has_columns && separator(rows[0].text) == Some(',');
        let comma = options.comma.or(is_csv.then_some(Comma::Separator));
        let options = Reader { comma, ..*options };
        let marking = comma::marking(text, rows, heading.map(|line| line.text), &options)?;
        let grid = match is_bracketed {
            true => Grid::of_tree(scan::scan(rows, marking)?)?,
            false => Grid::of_rows(rows, marking)?,
        };
        Ok(Self { grid, header, has_labels, sides, days, notes })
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
        let names = cells::split(heading.text);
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
