//! The lines above a table of polynomials: which columns hold labels, and which power each other one has.

use bigfloat_series::{Coefficients, Polynomial};

use super::split::Piece;
use crate::columns::Column;
use crate::error::{ReadError, quoted, refuse};
use crate::list::{self, Numbering, bare, names_labels, subscripts};
use crate::order::Order;
use crate::reader::Reader;
use crate::text::undecoded::guessed;
use crate::values::counts_rows;

/// Names of a number that belongs to its row's polynomial, but is no coefficient.
const PARTS: [&str; 8] =
    ["order", "err", "error", "tol", "tolerance", "sigma", "std", "uncertainty"];

/// What the first lines of a table say about its columns.
#[derive(Default)]
pub(super) struct Header {
    /// `None` for spaces.
    separator: Option<char>,
    /// The increasing positions of the cells that are no coefficients.
    labels: Vec<usize>,
    /// How many coefficients it names, if it names them.
    width: Option<usize>,
    numbering: Option<Numbering>,
}

/// Whether the cells are the numbers 0, 1, 2, …, with which pandas heads unnamed columns.
fn is_counting(cells: &[&str]) -> bool {
    cells.iter().zip(0..).all(|(cell, n)| cell.parse() == Ok(n))
}

fn cells_of(text: &str) -> Vec<&str> {
    list::cells(text.trim_end(), list::separator(text)).map(bare).collect()
}

fn are_numbered(names: &[&str]) -> bool {
    subscripts(names).iter().flatten().count() > 1
}

/// Whether a line is names, of which several have numbers, as in `id,a1,a0`.
pub(super) fn is_numbered(text: &str) -> bool {
    let names = cells_of(text);
    let is_name = |name: &&str| {
        *name == "1" || !name.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
    };
    let has_powers = list::separator(text).is_some() && text.contains(['^', '²', '³']);
    (are_numbered(&names) || has_powers) && names.iter().all(is_name)
}

/// Whether a comment is a header: its names are numbered, or one is that of labels.
pub(super) fn is_commented(text: &str) -> bool {
    let names = cells_of(text);
    let has_cells = list::separator(text).is_some() && names.iter().all(|name| !name.contains(' '));
    is_numbered(text) || (has_cells && names.iter().any(|name| names_labels(name)))
}

/// Whether a line above the first polynomial is a title or a header. `above` is the heading before it.
pub(super) fn is_heading(text: &str, above: Option<&str>, reader: &Reader) -> bool {
    let cells = cells_of(text);
    let has_separator = list::separator(text).is_some();
    if let [first, rest @ ..] = &cells[..]
        && has_separator
        && (first.is_empty() || names_labels(first))
        && is_counting(rest)
    {
        return true;
    }
    let is_value = |cell: &&str| list::is_numeric(cell) || list::is_missing(cell);
    let has_values = has_separator && cells.iter().skip(1).any(is_value);
    let may_be_row = has_values || text.contains(['^', '*']) || list::may_be_data(text, above);
    let is_title = list::is_title(text) && !may_be_row;
    is_setting(text) || ((is_numbered(text) || is_title) && !may_be_polynomial(text, reader))
}

/// Whether a line is a polynomial, or is one if its undecoded bytes are operators or, in a sum, exponents.
fn may_be_polynomial(text: &str, reader: &Reader) -> bool {
    let reads = |guess| reader.read(guessed(text, guess).as_bytes()).is_ok();
    reads("-1+") || (text.contains(['+', '-']) && reads("²"))
}

/// Whether a line gives a word its value, as `Total = 12` and `n = 3` do. That is no equation to solve.
pub(super) fn is_setting(text: &str) -> bool {
    text.split_once('=').is_some_and(|(name, value)| {
        let name = name.trim();
        name.chars().all(char::is_alphabetic)
            && (name.chars().count() > 1 || ["n", "N", "d"].contains(&name))
            && list::is_numeric(value)
    })
}

/// The first rows of a table, as cells.
struct Sample<'a>(Vec<Vec<&'a str>>);

impl Sample<'_> {
    fn counts_rows(&self, column: usize) -> bool {
        let number = |row: &Vec<&str>| bare(row.get(column)?).parse().ok();
        counts_rows(|| self.0.iter().map(number))
    }

    fn has_words(&self, column: usize) -> bool {
        let is_word = |cell: &&str| {
            let cell = bare(cell);
            cell.starts_with(char::is_alphabetic)
                && list::complex_of(cell).is_err()
                && !list::is_missing(cell)
        };
        self.0.iter().all(|row| row.len() > 1 && row.get(column).is_some_and(is_word))
    }

    /// Whether the first column holds the names of the rows, and the header does not head it. R puts those in
    /// quotes, and pandas' printout counts the rows.
    fn has_row_names(&self, names: &[&str]) -> bool {
        let is_quoted = |cell: &&str| cell.trim_start().starts_with('"');
        let are_quoted =
            self.0.iter().all(|row| row.len() > 1 && row.iter().rposition(is_quoted) == Some(0));
        let lacks_a_name = self.0.iter().all(|row| row.len() == names.len() + 1);
        (are_quoted && (lacks_a_name || (names.is_empty() && self.counts_rows(0))))
            || (names.len() > 1 && lacks_a_name && self.0.len() > 1 && self.counts_rows(0))
    }

    /// The names that a line above the rows gives their columns. A title gives none.
    fn names<'a>(&self, heading: &'a str, separator: Option<char>) -> Vec<&'a str> {
        let names = cells_of(heading);
        let fits = self.0.iter().any(|row| row.len() == names.len()) || self.has_row_names(&names);
        // Words that only spaces part are a title, unless they are quoted, short, or name a column of labels.
        let are_names = separator.is_some()
            || heading.starts_with('"')
            || names.iter().any(|name| names_labels(name))
            || names.iter().all(|name| name.chars().count() < 3)
            || self.has_row_names(&names);
        let is_header = are_numbered(&names)
            || (list::separator(heading) == separator
                && names.iter().skip(1).any(|name| !name.is_empty())
                && are_names
                && fits);
        if is_header { names } else { Vec::new() }
    }

    /// The columns that hold labels, or why one may hold either.
    fn labels(&self, names: &[&str]) -> Result<Vec<usize>, String> {
        let subscripts = subscripts(names);
        // Where the numbered columns have a constant term, no other column has a power.
        let has_all = are_numbered(names) && subscripts.iter().flatten().any(|own| own.number == 0);
        let margin = names.iter().take_while(|name| name.is_empty()).count();
        let mut labels: Vec<_> = (0..margin).collect();
        for (i, &name) in names.iter().enumerate().skip(margin) {
            if names_labels(name) || (subscripts[i].is_none() && self.has_words(i)) {
                labels.push(i);
                continue;
            }
            if subscripts[i].is_some() || name.is_empty() {
                continue;
            }
            let is_part =
                matches!(Column::named(name), Column::Im | Column::Radius | Column::Power)
                    || PARTS.contains(&&*name.to_lowercase())
                    || list::is_summary(name);
            let may_label = (list::names_time(name) && (has_all || name.len() > 1))
                || (i == 0 && (has_all || self.0.len() > 2) && self.counts_rows(0));
            if has_all && may_label && !is_part {
                labels.push(i);
            } else if has_all || may_label || is_part {
                return Err(format!(
                    "the column {} may or may not be a coefficient; name each coefficient by its power, as in `a2,a1,a0`, and any other column `id`",
                    quoted(name)
                ));
            }
        }
        Ok(labels)
    }
}

impl Header {
    /// From the line that may name the columns, and the first few `rows`. It notes the columns that it leaves out.
    pub fn of(
        heading: Option<&Piece>,
        rows: &[Piece],
        order: Option<Order>,
        notes: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let Some(first) = rows.first() else { return Ok(Self::default()) };
        // A label may have any character in it, so the header's separator counts if it fits the first row.
        let fitting = heading.and_then(|Piece { text, .. }| {
            let own = list::separator(text);
            own.filter(|_| list::cells(&first.text, own).count() == cells_of(text).len())
        });
        let separator = fitting.or_else(|| list::separator(&first.text));
        let sample = rows.iter().map(|row| list::cells(&row.text, separator).collect());
        let sample = Sample(sample.collect());
        let mut names = heading.map_or(Vec::new(), |line| sample.names(&line.text, separator));
        let has_index = sample.0[1..].iter().all(|row| row.len() == sample.0[0].len() + 1);
        let may_be_header = rows.len() > 1 && sample.0[0].len() > 2 && is_counting(&sample.0[0]);
        if names.is_empty() && may_be_header && (separator.is_some() || has_index) {
            let cause =
                "this may be pandas' header or a polynomial; remove it, or write `0.0` for its `0`";
            return refuse(first.line, cause);
        }
        if sample.has_row_names(&names) {
            names.insert(0, "");
        }
        let fault = |cause| ReadError::on_line(heading.unwrap_or(first).line, cause);
        let labels = sample.labels(&names).map_err(fault)?;
        let named = labels.iter().map(|&i| names[i]).filter(|name| !name.is_empty());
        notes.extend(
            named.map(|name| format!("the column {} holds labels, and is left out", quoted(name))),
        );

        let kept = (0..names.len()).filter(|i| !labels.contains(i)).map(|i| names[i]);
        let kept: Vec<_> = kept.take_while(|name| !name.is_empty()).collect();
        let numbering = Numbering::of(&kept, order).map_err(fault)?;
        let width = (!kept.is_empty()).then_some(kept.len());
        Ok(Self { separator, labels, width, numbering })
    }

    /// Whether it gives each coefficient its power.
    pub fn has_powers(&self) -> bool {
        self.numbering.is_some()
    }

    /// Takes the labels out of a row.
    pub fn strip(&self, piece: &mut Piece) {
        if self.labels.is_empty() {
            return;
        }
        let columns = self.labels.len() + self.width.unwrap_or(1);
        if let Some(fault) = piece.open_quote()
            && list::cells(&piece.text, self.separator).count() < columns
        {
            piece.text.clear();
            piece.fault = Some(Box::new(fault));
            return;
        }
        let cells = list::cells(&piece.text, self.separator).enumerate();
        let mut labels = cells.filter(|(i, _)| self.labels.contains(i));
        let checked = labels.try_for_each(|(_, label)| list::check_label(bare(label), 1));
        drop(labels);
        piece.text = list::without_cells(&piece.text, self.separator, |i| self.labels.contains(&i));
        let has_gap = self
            .separator
            .is_some_and(|separator| piece.text.trim_start_matches(' ').starts_with(separator));
        piece.fault = checked.err().or_else(|| has_gap.then(|| list::gap(1))).map(Box::new);
    }

    /// The polynomial of a bare row, which was read in this order.
    pub fn place(&self, row: Polynomial, is_descending: bool) -> Result<Polynomial, ReadError> {
        let terms = row.terms();
        let width = self.width.unwrap_or(row.terms());
        let falls = self.numbering.as_ref().map_or(is_descending, |numbering| !numbering.rises());
        // A row that ends early has lost its highest powers only if they come last.
        if terms > width || (terms < width && falls) {
            let cause = format!("this row has {terms} values, but the header names {width}");
            return refuse(1, cause);
        }
        Ok(match &self.numbering {
            Some(numbering) => numbering.place(row),
            None => row,
        })
    }
}
