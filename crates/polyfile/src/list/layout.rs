//! From items to coefficients: brackets, rows and columns.

use std::collections::BTreeMap;

use bigfloat_series::{Complex, Number};

use super::scan::Item;
use super::title::Column;
use super::{MAX_REPEATS, narrowed};
use crate::{Form, Input, MAX_DEGREE, ReadError};

/// Brackets may nest this deep: `array([[(1+2j)]])`.
const MAX_DEPTH: usize = 8;

type Value = Complex<Number>;

/// Rows of numbers.
#[derive(Default)]
struct Grid {
    values: Vec<Value>,
    rows: Vec<Row>,
    /// Whether any values were written with an imaginary unit or as a pair, and whether any were not.
    complex: bool,
    real: bool,
    /// The line of the first number that could be two.
    loose: Option<usize>,
}

#[derive(Clone, Copy)]
struct Row {
    line: usize,
    width: usize,
    /// Separators before the first value, and whether one follows the last.
    indent: usize,
    trailing: bool,
}

pub(super) fn arrange(
    runs: Vec<Vec<Item>>,
    header: &[Column],
    mut notes: Vec<String>,
) -> Result<Input, ReadError> {
    let mut grid = Grid::default();
    grid.values.reserve(runs.iter().map(Vec::len).sum::<usize>() / 2);
    let bracketed =
        runs.iter().flatten().any(|item| matches!(item, Item::Open(_) | Item::Close(_)));
    let line_starts = runs
        .iter()
        .flatten()
        .filter_map(|item| if let Item::End(line) = item { Some(*line) } else { None });
    let mut lines = line_starts.collect::<Vec<_>>().into_iter();
    let mut stream =
        Stream { items: &mut runs.into_iter().flatten(), line: lines.next().unwrap_or(1), lines };
    if bracketed {
        let (nodes, _) = stream.group(None, 0, &mut grid)?;
        grid.fill_from_tree(nodes)?;
    } else {
        grid.fill_from_rows(&mut stream)?;
    }
    if let Some(line) = grid.loose.filter(|_| grid.real) {
        return Err(ReadError::on_line(
            line,
            "a value like `1 -2i` may be one number or two; put commas between the numbers",
        ));
    }
    grid.into_input(header, &mut notes)
        .map(|(polynomial, form)| Input::new(polynomial, form, notes))
}

struct Stream<'a> {
    items: &'a mut dyn Iterator<Item = Item>,
    line: usize,
    lines: std::vec::IntoIter<usize>,
}

/// A value, or a group in brackets, and its line.
enum Node {
    Value(Value, usize),
    Group(Vec<Node>, usize),
}

fn gap(line: usize) -> ReadError {
    ReadError::on_line(
        line,
        "a value is missing between two separators; write 0 for a zero coefficient",
    )
}

impl Stream<'_> {
    fn next_line(&mut self) {
        self.line = self.lines.next().unwrap_or(self.line);
    }

    /// The nodes up to the bracket that closes `open`. Semicolons split them into rows, as in MATLAB.
    fn group(
        &mut self,
        open: Option<u8>,
        depth: usize,
        grid: &mut Grid,
    ) -> Result<(Vec<Node>, usize), ReadError> {
        let (start, mut nodes, mut rows, mut separated) =
            (self.line, Vec::new(), Vec::new(), open.is_some());
        loop {
            let item = self.items.next();
            match item {
                Some(Item::Separator | Item::Semicolon) if separated && open.is_some() => {
                    return Err(gap(self.line));
                }
                Some(Item::Separator) => separated = true,
                Some(Item::Semicolon) => {
                    rows.extend(
                        (!nodes.is_empty() && open.is_some())
                            .then(|| collapse(std::mem::take(&mut nodes), self.line)),
                    );
                    separated = true;
                }
                Some(Item::End(_)) => {
                    // Outside brackets, a line of several values is a row.
                    if open.is_none() && !nodes.is_empty() {
                        rows.push(collapse(std::mem::take(&mut nodes), self.line));
                    }
                    self.next_line();
                }
                Some(Item::Open(_)) if depth >= MAX_DEPTH => {
                    return Err(ReadError::on_line(
                        self.line,
                        format!("the brackets of a list nest deeper than the limit of {MAX_DEPTH}"),
                    ));
                }
                Some(Item::Open(bracket)) => {
                    let (inner, line) = self.group(Some(bracket), depth + 1, grid)?;
                    nodes.push(collapse(inner, line));
                    separated = false;
                }
                Some(Item::Close(bracket))
                    if matches!(
                        (open, bracket),
                        (Some(b'['), b']') | (Some(b'('), b')') | (Some(b'{'), b'}')
                    ) =>
                {
                    break;
                }
                Some(Item::Close(bracket)) => {
                    return Err(ReadError::on_line(
                        self.line,
                        format!("`{}` closes nothing", char::from(bracket)),
                    ));
                }
                Some(value) => {
                    nodes.extend(
                        grid.note(value, self.line).map(|value| Node::Value(value, self.line)),
                    );
                    separated = false;
                }
                None if open.is_some() => {
                    return Err(ReadError::on_line(start, "a bracket is not closed"));
                }
                None => break,
            }
        }
        if rows.is_empty() {
            return Ok((nodes, start));
        }
        rows.extend((!nodes.is_empty()).then(|| collapse(nodes, self.line)));
        Ok((rows, start))
    }
}

/// Brackets around one thing are that thing.
fn collapse(mut nodes: Vec<Node>, line: usize) -> Node {
    if nodes.len() == 1 { nodes.remove(0) } else { Node::Group(nodes, line) }
}

impl Grid {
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

    fn fill_from_tree(&mut self, nodes: Vec<Node>) -> Result<(), ReadError> {
        let nodes = match collapse(nodes, 1) {
            Node::Group(nodes, _) => nodes,
            value => vec![value],
        };
        for node in nodes {
            let (cells, line) = match node {
                Node::Value(value, line) => (vec![Node::Value(value, line)], line),
                Node::Group(cells, line) => (cells, line),
            };
            self.rows.push(Row { line, width: cells.len(), indent: 0, trailing: false });
            for cell in cells {
                let Node::Value(value, _) = cell else {
                    return Err(ReadError::on_line(line, "the list has more than two dimensions"));
                };
                self.values.push(value);
            }
        }
        Ok(())
    }

    fn fill_from_rows(&mut self, stream: &mut Stream) -> Result<(), ReadError> {
        let (mut width, mut indent, mut pending) = (0, 0, 0);
        while let Some(item) = stream.items.next() {
            match item {
                Item::Separator | Item::Semicolon => pending += 1,
                Item::End(line) => {
                    self.rows.push(Row { line, width, indent, trailing: pending > 0 });
                    (width, indent, pending) = (0, 0, 0);
                    stream.next_line();
                }
                _ if width > 0 && pending > 1 => return Err(gap(stream.line)),
                value => {
                    indent = if width == 0 { pending } else { indent };
                    let value = self.note(value, stream.line);
                    self.values.extend(value);
                    (width, pending) = (width + 1, 0);
                }
            }
        }
        Ok(())
    }

    fn into_input(
        self,
        header: &[Column],
        notes: &mut Vec<String>,
    ) -> Result<(bigfloat_series::Polynomial, Form), ReadError> {
        let Some((last, others)) = self.rows.split_last() else {
            return Ok((narrowed(self.values), Form::List));
        };
        let first = self.rows[0];
        // Empty columns to the left and right of the table are not part of it.
        let mut header = header.get(first.indent..).unwrap_or_default();
        while header.len() > first.width && header.last() == Some(&Column::Index) {
            header = &header[..header.len() - 1];
        }
        let named = header.len() == first.width
            && header.iter().any(|&column| column != Column::Unknown)
            && first.width > 1;
        // One line is a list, and so are lines that each end in a separator but for the last.
        if !named && !last.trailing && others.iter().all(|row| row.trailing)
            || !named && others.is_empty()
        {
            return Ok((narrowed(self.values), Form::List));
        }
        if let Some(row) =
            self.rows.iter().find(|row| (row.width, row.indent) != (first.width, first.indent))
        {
            let message = format!(
                "this row has {} values or an empty cell, but line {} has {}",
                row.width, first.line, first.width
            );
            return Err(ReadError::on_line(row.line, message));
        }
        let columns = match first.width {
            1 => return Ok((narrowed(self.values), Form::List)),
            _ if named => header,
            2 if !self.complex => &[Column::Re, Column::Im],
            2 => {
                return Err(ReadError::on_line(
                    first.line,
                    "two columns must be the real and imaginary parts, but these hold complex numbers",
                ));
            }
            width => {
                let message = format!(
                    "rows of {width} values are not a list; give one value a row, or name the columns `re` and `im`"
                );
                return Err(ReadError::on_line(first.line, message));
            }
        };
        if !named {
            let counts = self.rows.len() > 2 && [0, 1].iter().any(|from| self.counts(0, 2, *from));
            let warning = if counts {
                "; if the first holds powers, put the header `power,value` above them"
            } else {
                ""
            };
            notes.push(format!("the two columns are read as real and imaginary parts{warning}"));
        }
        self.read_columns(columns)
    }

    /// Whether a column counts the rows, starting at `from`.
    fn counts(&self, column: usize, width: usize, from: usize) -> bool {
        self.values
            .iter()
            .skip(column)
            .step_by(width)
            .zip(from..)
            .all(|(value, n)| whole(value) == Some(n))
    }

    fn read_columns(
        self,
        columns: &[Column],
    ) -> Result<(bigfloat_series::Polynomial, Form), ReadError> {
        let (line, width) = (self.rows[0].line, columns.len());
        let find = |kind: Column| columns.iter().position(|&column| column == kind);
        let unknown = columns.iter().filter(|&&column| column == Column::Unknown).count();
        let twice =
            (0..width).any(|i| columns[i] != Column::Index && columns[..i].contains(&columns[i]));
        let (Some(re), false) = (
            find(Column::Re).or(find(Column::Unknown)),
            twice || (unknown > 0 && find(Column::Re).is_some()),
        ) else {
            return Err(ReadError::on_line(
                line,
                "the header does not say which columns hold the values; name them `re` and `im`",
            ));
        };
        if find(Column::Index).is_some_and(|index| {
            find(Column::Power).is_none()
                && ![0, 1].iter().any(|from| self.counts(index, width, *from))
        }) {
            return Err(ReadError::on_line(
                line,
                "the index column does not count the rows; name it `power` if it holds the powers",
            ));
        }
        let (im, power, repeats) =
            (find(Column::Im), find(Column::Power), find(Column::Multiplicity));
        let (mut list, mut terms) = (Vec::with_capacity(self.rows.len()), BTreeMap::new());
        for (cells, row) in self.values.chunks(width).zip(&self.rows) {
            let fault = |message: String| ReadError::on_line(row.line, message);
            let value = match im {
                None => cells[re].clone(),
                Some(im) if cells[re].im.is_zero() && cells[im].im.is_zero() => {
                    Complex::new(cells[re].re.clone(), cells[im].re.clone())
                }
                Some(_) => return Err(fault("a real or imaginary part is itself complex".into())),
            };
            if let Some(power) = power {
                let power = whole(&cells[power]).ok_or_else(|| {
                    fault(format!(
                        "a power must be a whole number, up to the limit of {MAX_DEGREE}"
                    ))
                })?;
                if terms.insert(power, value).is_some() {
                    return Err(fault(format!("power {power} occurs twice")));
                }
                continue;
            }
            let count = repeats.map_or(Some(1), |column| whole(&cells[column]));
            let count = count.filter(|&count| {
                count == 1 || (1..=MAX_REPEATS.saturating_sub(list.len())).contains(&count)
            });
            let count = count.ok_or_else(|| {
                fault(format!(
                    "multiplicities must be whole numbers, of {MAX_REPEATS} at most in all"
                ))
            })?;
            list.extend(std::iter::repeat_n(value, count));
        }
        Ok(if power.is_some() { (terms.into(), Form::Terms) } else { (narrowed(list), Form::List) })
    }
}

fn whole(value: &Value) -> Option<usize> {
    value.re.to_count().filter(|&n| value.im.is_zero() && n <= MAX_DEGREE)
}
