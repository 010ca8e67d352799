//! The lines above a table of polynomials, and the columns that hold labels instead of coefficients.

use bigfloat_series::Number;

use super::split::Piece;
use crate::error::quoted;
use crate::{Reader, list};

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

/// What the first lines of a table say about its columns.
#[derive(Default)]
pub(super) struct Header {
    /// `None` for spaces.
    separator: Option<char>,
    /// The increasing positions of the cells that are no coefficients.
    labels: Vec<usize>,
    /// Whether the columns are numbered from the highest down, as in `a2,a1,a0`.
    pub descends: bool,
}

fn bare(cell: &str) -> &str {
    cell.trim().trim_matches(['"', '\''])
}

/// The number in a name such as `a2`, `c_2`, `p[2]` or `x^2`.
fn subscript(name: &str) -> Option<usize> {
    let rest = name.strip_prefix(char::is_alphabetic)?;
    let digits = rest.trim_start_matches(|c: char| c.is_alphabetic() || "_^*[( .".contains(c));
    digits.trim_end_matches([']', ')']).parse().ok()
}

/// The number of each column that has one. Beside `x^2`, the names `x` and `1` are powers too.
fn subscripts(names: &[&str]) -> Vec<Option<usize>> {
    let base = names.iter().find_map(|name| Some(name.split_once('^')?.0));
    let number = |&name: &&str| match base {
        Some(_) if name == "1" => Some(0),
        Some(base) if name == base => Some(1),
        _ => subscript(name),
    };
    names.iter().map(number).collect()
}

/// Whether the cells are the numbers 0, 1, 2, …, with which pandas heads unnamed columns.
fn is_counting(cells: &[&str]) -> bool {
    cells.iter().zip(0..).all(|(cell, n)| cell.parse() == Ok(n))
}

fn cells_of(text: &str, separator: Option<char>) -> Vec<&str> {
    list::cells(text, separator).map(bare).collect()
}

/// Whether a line above the first polynomial is a title or a header.
pub(super) fn is_heading(text: &str, reader: &Reader) -> bool {
    let separator = list::separator(text);
    let cells = cells_of(text, separator);
    let is_number = |cell: &&str| cell.parse::<Number>().is_ok();
    let numbers = subscripts(&cells);
    let is_name = |(cell, number): (&&str, &Option<usize>)| {
        number.is_some() || cell.chars().all(|c| c.is_alphabetic() || "_#".contains(c))
    };
    let is_numbered =
        numbers.iter().flatten().count() > 1 && cells.iter().zip(&numbers).all(is_name);
    let is_pandas = separator.is_some()
        && matches!(&cells[..], [first, rest @ ..] if (first.is_empty() || is_label(first)) && is_counting(rest));
    let is_title = list::is_title(text)
        && !text.contains(['^', '*'])
        && (separator.is_none() || !cells.iter().skip(1).any(is_number));
    is_pandas || ((is_numbered || is_title) && reader.read(text.as_bytes()).is_err())
}

fn is_label(name: &str) -> bool {
    let name = name.to_lowercase();
    let last = name.split(|c: char| !c.is_alphabetic()).rfind(|word| !word.is_empty());
    name == "#" || last.is_some_and(|word| LABELS.contains(&word))
}

impl Header {
    /// From the last line above the rows, if there is one, and the first few `rows`.
    pub fn of(heading: Option<&Piece>, rows: &[Piece], notes: &mut Vec<String>) -> Self {
        let Some(first) = rows.first() else { return Self::default() };
        let separator = list::separator(&first.text);
        let rows: Vec<Vec<_>> =
            rows.iter().map(|row| list::cells(&row.text, separator).collect()).collect();
        let counts_rows = |i: usize| {
            let number = |row: &Vec<&str>| bare(row.get(i)?).parse::<usize>().ok();
            (0..2).any(|from| rows.iter().zip(from..).all(|(row, n)| number(row) == Some(n)))
        };
        let heading = heading
            .map(|piece| piece.text.trim_end())
            .filter(|text| list::separator(text) == separator);
        let mut names = heading.map_or(Vec::new(), |text| cells_of(text, separator));
        let is_numbered = subscripts(&names).iter().flatten().count() > 1;
        // Words that only spaces part are a title, unless they are numbered or quoted.
        if separator.is_none() && !is_numbered && !heading.is_some_and(|text| text.starts_with('"'))
        {
            names.clear();
        }
        // R puts its row names in quotes, and pandas' printout counts the rows. Neither need head that column.
        let is_quoted = |cell: &&str| cell.trim_start().starts_with('"');
        let has_row_names =
            rows.iter().all(|row| row.len() > 1 && row.iter().rposition(is_quoted) == Some(0));
        let lacks_a_name = rows.iter().all(|row| row.len() == names.len() + 1);
        if (has_row_names && (lacks_a_name || names.is_empty() && counts_rows(0)))
            || (is_numbered && lacks_a_name && rows.len() > 1 && counts_rows(0))
        {
            names.insert(0, "");
        }

        let numbers = subscripts(&names);
        // Where the numbered columns have a constant term, no other column can be a coefficient.
        let is_whole = is_numbered && numbers.contains(&Some(0));
        let margin = names.iter().take_while(|name| name.is_empty()).count();
        let is_text = |i: usize| {
            let is_word = |cell: &&str| {
                bare(cell).starts_with(char::is_alphabetic) && list::complex_of(bare(cell)).is_err()
            };
            rows.iter().all(|row| row.len() > 1 && row.get(i).is_some_and(is_word))
        };
        let holds_labels = |&i: &usize| {
            let is_other = numbers[i].is_none() && !names[i].is_empty() && names.len() > 1;
            i < margin
                || (is_label(names[i]) && names.len() > 1)
                || (is_other && (is_whole || is_text(i)))
        };
        let labels: Vec<_> = (0..names.len()).filter(holds_labels).collect();
        notes.extend(
            labels
                .iter()
                .filter(|&&i| i >= margin || heading.is_none())
                .map(|&i| format!("column {} holds labels, and is left out", i + 1)),
        );
        if labels.is_empty() && numbers.first() == Some(&None) && rows.len() > 2 && counts_rows(0) {
            let name = quoted(names[0]);
            notes.push(format!(
                "the column {name} is read as a coefficient; if it numbers the rows, name it `id`"
            ));
        }
        if heading.is_none() && rows[0].len() > 2 && is_counting(&rows[0]) {
            notes.push(format!(
                "line {}: this is read as a polynomial; if it is pandas' header, remove it",
                first.line
            ));
        }
        let numbered = (0..names.len()).filter(|i| !labels.contains(i)).filter_map(|i| numbers[i]);
        let descends = is_numbered && numbered.is_sorted_by(|a, b| a > b);
        Self { separator, labels, descends }
    }

    /// Takes the labels out of a row.
    pub fn strip(&self, piece: &mut Piece) {
        if self.labels.is_empty() {
            return;
        }
        piece.text = list::without_cells(&piece.text, self.separator, |i| self.labels.contains(&i));
        piece.has_gap = self
            .separator
            .is_some_and(|separator| piece.text.trim_start_matches(' ').starts_with(separator));
    }
}
