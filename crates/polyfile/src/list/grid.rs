//! From items to rows of values, by lines or by brackets.

use bigfloat_series::{Complex, Number};
use numeric_runtime::share;

use super::line::Line;
use super::marks::Marking;
use super::scan::{Item, scan};
use crate::error::{ReadError, refuse};

/// Brackets may nest this deep: `array([[(1+2j)]])`.
const MAX_DEPTH: usize = 8;
/// One thread reads this many lines at a time.
const RUN: usize = 1024;

pub(super) type Value = Complex<Number>;

#[derive(Default)]
pub(super) struct Grid {
    /// The values, in runs of whole rows.
    pub runs: Vec<Vec<Value>>,
    pub rows: Vec<Row>,
    /// Whether any values were written with an imaginary unit, and whether any were not.
    pub complex: bool,
    pub real: bool,
    /// The line of the first number that could be two.
    pub loose: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub line: usize,
    pub width: usize,
    /// Separators before the first value, and whether one follows the last.
    pub indent: usize,
    pub trailing: bool,
}

impl Row {
    fn new(line: usize, width: usize) -> Self {
        Self { line, width, indent: 0, trailing: false }
    }
}

/// A value, or a group in brackets, and its line.
enum Node {
    Value(Value, usize),
    Group(Vec<Node>, usize),
}

/// Brackets around one thing are that thing.
fn collapse(mut nodes: Vec<Node>, line: usize) -> Node {
    if nodes.len() == 1 { nodes.remove(0) } else { Node::Group(nodes, line) }
}

pub(crate) fn gap(line: usize) -> ReadError {
    ReadError::on_line(
        line,
        "a value is missing between two separators; write 0 for a zero coefficient",
    )
}

impl Grid {
    /// The values of each row, if all the rows are as wide as the first.
    pub fn cells(&self) -> impl Iterator<Item = &[Value]> {
        self.runs.iter().flat_map(|run| run.chunks(self.rows[0].width))
    }

    /// Each line is a row.
    pub fn of_rows(lines: &[Line], marks: Marking) -> Result<Self, ReadError> {
        let run = |lines: &[Line]| Self::of_run(scan(lines, marks)?);
        let runs: Vec<_> =
            if lines.len() > RUN { share::map(lines.chunks(RUN), run) } else { vec![run(lines)] };
        let mut all = Self::default();
        let mut rows = Vec::new();
        for run in runs {
            let run = run?;
            let count = run.rows.len();
            rows.push((run.rows, count));
            all.runs.extend(run.runs);
            all.complex |= run.complex;
            all.real |= run.real;
            all.loose = all.loose.or(run.loose);
        }
        all.rows = share::concat(rows, Row::new(0, 0), |rows, place| place.copy_from_slice(&rows));
        Ok(all)
    }

    fn of_run(items: Vec<Item>) -> Result<Self, ReadError> {
        let mut grid = Self::default();
        let mut values = Vec::with_capacity(items.len() / 2);
        let mut row = Row::new(1, 0);
        let mut separators = 0;
        for item in items {
            match item {
                Item::Start(line) => (row, separators) = (Row::new(line, 0), 0),
                Item::End => grid.rows.push(Row { trailing: separators > 0, ..row }),
                Item::Separator | Item::Semicolon => separators += 1,
                _ if row.width > 0 && separators > 1 => return Err(gap(row.line)),
                value => {
                    values.extend(grid.note(value, row.line));
                    row.indent = if row.width == 0 { separators } else { row.indent };
                    (row.width, separators) = (row.width + 1, 0);
                }
            }
        }
        grid.runs.push(values);
        Ok(grid)
    }

    /// Each element of the outermost list is a row.
    pub fn of_tree(items: Vec<Item>) -> Result<Self, ReadError> {
        let mut grid = Self::default();
        let mut values = Vec::new();
        let nodes = match grid.group(&mut items.into_iter(), &mut 1, None, 0)? {
            Node::Group(nodes, _) => nodes,
            value => vec![value],
        };
        for node in nodes {
            let (cells, line) = match node {
                Node::Value(_, line) => (vec![node], line),
                Node::Group(cells, line) => (cells, line),
            };
            grid.rows.push(Row::new(line, cells.len()));
            for cell in cells {
                let Node::Value(value, _) = cell else {
                    return refuse(line, "the list has more than two dimensions");
                };
                values.push(value);
            }
        }
        grid.runs.push(values);
        Ok(grid)
    }

    /// The items up to the `closing` bracket. Inside brackets, semicolons end rows, as in
    /// MATLAB; outside, lines do.
    fn group(
        &mut self,
        items: &mut impl Iterator<Item = Item>,
        line: &mut usize,
        closing: Option<u8>,
        depth: usize,
    ) -> Result<Node, ReadError> {
        let start = *line;
        let mut nodes = Vec::new();
        let mut rows = Vec::new();
        let mut separated = true;
        loop {
            let item = items.next();
            let ends_row = matches!(
                (&item, closing),
                (Some(Item::Semicolon), Some(_)) | (Some(Item::End), None)
            );
            match item {
                Some(Item::Start(number)) => *line = number,
                Some(Item::End) => {}
                Some(Item::Separator | Item::Semicolon) if separated && closing.is_some() => {
                    return Err(gap(*line));
                }
                Some(Item::Separator | Item::Semicolon) => separated = true,
                Some(Item::Open(_)) if depth >= MAX_DEPTH => {
                    return refuse(
                        *line,
                        format!("the brackets of a list nest deeper than the limit of {MAX_DEPTH}"),
                    );
                }
                Some(Item::Open(bracket)) => {
                    let real_before = std::mem::take(&mut self.real);
                    let node = self.group(items, line, Some(bracket), depth + 1)?;
                    if bracket == b')' && self.real && matches!(node, Node::Value(..)) {
                        return refuse(
                            *line,
                            "a real number in parentheses may be an accountant's negative; write it without them",
                        );
                    }
                    self.real |= real_before;
                    nodes.push(node);
                    separated = false;
                }
                Some(Item::Close(bracket)) if closing == Some(bracket) => break,
                Some(Item::Close(bracket)) => {
                    return refuse(*line, format!("`{}` closes nothing", char::from(bracket)));
                }
                Some(value) => {
                    nodes.extend(self.note(value, *line).map(|value| Node::Value(value, *line)));
                    separated = false;
                }
                None if closing.is_some() => {
                    return refuse(start, "a bracket is not closed");
                }
                None => break,
            }
            if ends_row && !nodes.is_empty() {
                rows.push(collapse(std::mem::take(&mut nodes), *line));
            }
        }
        if rows.is_empty() {
            return Ok(collapse(nodes, start));
        }
        rows.extend((!nodes.is_empty()).then(|| collapse(nodes, *line)));
        Ok(collapse(rows, start))
    }

    /// The value of an item, if it has one.
    fn note(&mut self, item: Item, line: usize) -> Option<Value> {
        match item {
            Item::Real(re) => {
                self.real = true;
                Some(Complex::new(re, Number::ZERO))
            }
            Item::Complex(written) => {
                self.complex = true;
                self.loose = self.loose.or(written.loose.then_some(line));
                Some(written.value)
            }
            _ => None,
        }
    }
}
