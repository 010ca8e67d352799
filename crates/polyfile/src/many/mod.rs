//! Files of many polynomials, read and written a block at a time.
//!
//! One thread cuts the input into [`Block`]s, which is cheap. Any thread can then read a block's rows, and
//! print their answers as [`Entries`], which a [`ManyWriter`] puts in order.

mod split;
mod write;

use std::io::{self, BufRead, Cursor, Read};

use std::ops::Range;

use bigfloat_series::{Number, Polynomial};

use crate::decode::{decode, is_wide};
use crate::error::quoted;
use crate::npy::{self, Array, Values};
use crate::{Order, ReadError, Reader, list};
use split::{Piece, Splitter};
pub use write::{Entries, Layout, ManyWriter};

/// A block has about this many bytes of input.
const BLOCK: usize = 1 << 15;
/// So many rows must be polynomials for a file to [look like many](Reader::has_many).
const SAMPLE: usize = 8;

/// Why the rest of a file cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StreamError {
    /// Its source failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is damaged, and not just in one polynomial.
    #[error(transparent)]
    Content(#[from] ReadError),
}

/// A file of many polynomials. As an iterator, it gives its blocks in order.
pub struct Many<'a> {
    reader: Reader,
    input: Box<dyn BufRead + 'a>,
    source: Source,
    /// The polynomials so far.
    count: usize,
    notes: Vec<String>,
}

enum Source {
    Text { splitter: Splitter, has_index: bool },
    Array { array: Array, rows: usize, terms: usize },
}

/// Some polynomials that are yet to be read.
pub struct Block {
    reader: Reader,
    /// How many come before it.
    before: usize,
    count: usize,

    content: Content,
}

enum Content {
    Text(Vec<Piece>),
    Array { array: Array, bytes: Vec<u8>, terms: usize },
}

/// One polynomial of many.
#[derive(Clone, Debug)]
pub struct Row {
    number: usize,
    line: Option<usize>,
    polynomial: Result<Polynomial, ReadError>,
    notes: Vec<String>,
}

impl Row {
    /// Its position, counted from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The line that it starts on, if the input has lines.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The polynomial, or why it cannot be read. The error's own line counts from the row's.
    pub fn polynomial(&self) -> Result<&Polynomial, &ReadError> {
        self.polynomial.as_ref()
    }

    /// The choices that were made in reading it.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl Reader {
    /// Starts on a file with one polynomial a line, a JSON array of arrays, or a `.npy` file of rows.
    ///
    /// Only UTF-16, UTF-32 and an array in Fortran's order are held in memory whole.
    pub fn read_many<'a>(&self, mut input: impl Read + 'a) -> Result<Many<'a>, StreamError> {
        let mut head = Vec::new();
        input.by_ref().take(2 * BLOCK as u64).read_to_end(&mut head)?;
        let source = if head.starts_with(npy::MAGIC) {
            let (array, length) = Array::of(&head)?;
            let (rows, terms) = array.rows()?;
            head.drain(..length);
            if array.is_by_column() {
                input.read_to_end(&mut head)?;
                head = array.by_rows(&head)?;
            }
            Source::Array { array, rows, terms }
        } else {
            if is_wide(&head) {
                input.read_to_end(&mut head)?;
                head = decode(&head).into_owned().into_bytes();
            }
            head.drain(..if head.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 });
            Source::Text { splitter: Splitter::new(&head), has_index: false }
        };
        let input =
            Box::new(io::BufReader::with_capacity(4 * BLOCK, Cursor::new(head).chain(input)));
        Ok(Many { reader: self.series(false), input, source, count: 0, notes: Vec::new() })
    }

    /// Whether a file starts with several polynomials that are not constants.
    pub fn has_many(&self, bytes: &[u8]) -> bool {
        let block = self
            .read_many(bytes)
            .ok()
            .map(|many| many.map_while(Result::ok).flat_map(|block| block.rows()));
        let rows: Vec<_> = block.into_iter().flatten().take(SAMPLE).collect();
        let is_polynomial = |row: &&Row| row.polynomial().is_ok_and(|p| p.support().any(|k| k > 0));
        rows.len() > 1 && 2 * rows.iter().filter(is_polynomial).count() > rows.len()
    }
}

impl Many<'_> {
    /// The number of polynomials and of the coefficients of each, if the file declares them.
    pub fn shape(&self) -> Option<(usize, usize)> {
        if let Source::Array { rows, terms, .. } = self.source { Some((rows, terms)) } else { None }
    }

    /// Takes the remarks on the file as a whole that have come up so far.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    fn next_content(&mut self) -> Result<(usize, Content), StreamError> {
        match &mut self.source {
            Source::Array { array, rows, terms } => {
                let size = *terms * array.item_size();
                let (count, mut bytes) = (BLOCK.div_ceil(size).min(*rows - self.count), Vec::new());
                bytes.reserve_exact((count * size).min(4 * BLOCK));
                self.input.by_ref().take((count * size).max(1) as u64).read_to_end(&mut bytes)?;
                if bytes.len() != count * size {
                    let cause =
                        format!("its header promises {rows} rows, and it has another length");
                    return Err(npy::fault(cause).into());
                }
                Ok((count, Content::Array { array: array.clone(), bytes, terms: *terms }))
            }
            Source::Text { splitter, has_index } => {
                let (mut pieces, mut size) = (Vec::new(), 0);
                while size < BLOCK
                    && let Some(mut piece) = splitter.next(&mut self.input)?
                {
                    size += piece.text.len() + 16;
                    if self.count == 0 && pieces.is_empty() && splitter.is_by_lines() {
                        let text = piece.text.trim();
                        // pandas heads the columns with their numbers, after an empty cell for the index.
                        let counts = |cells: &str| {
                            cells.split(',').zip(0..).all(|(cell, n)| cell.parse() == Ok(n))
                        };
                        let is_number = |cell: &str| cell.trim().parse::<Number>().is_ok();
                        let is_header = text.strip_prefix(',').is_some_and(counts)
                            || names_powers(text, self.reader.order)
                            || list::is_title(text)
                                && !text.contains(['^', '*'])
                                && !text.split([',', ';', '\t']).skip(1).any(is_number)
                                && self.reader.read(text.as_bytes()).is_err();
                        if is_header {
                            *has_index = text.starts_with(',');
                            self.notes.push(format!(
                                "line {}: {} is taken as a title or header",
                                piece.line,
                                quoted(text)
                            ));
                            continue;
                        }
                        if text.len() > 4 && counts(text) {
                            self.notes.push(format!("line {}: this is read as a polynomial; if it is pandas' header, remove it", piece.line));
                        }
                    }
                    if *has_index {
                        piece.text.drain(..piece.text.find(',').map_or(0, |comma| comma + 1));
                    }
                    pieces.push(piece);
                }
                Ok((pieces.len(), Content::Text(pieces)))
            }
        }
    }
}

/// Whether a line is like `a0,a1,a2`, with the powers in this order.
fn names_powers(line: &str, order: Order) -> bool {
    let power = |cell: &str| {
        let digits = cell.trim_start_matches(|c: char| c.is_alphabetic() || c == '_');
        digits.parse::<usize>().ok().filter(|_| digits.len() < cell.len())
    };
    let mut powers: Vec<_> = line.split([',', ';', '\t']).map(|cell| power(cell.trim())).collect();
    if order == Order::Descending {
        powers.reverse();
    }
    powers.len() > 1 && powers.into_iter().zip(0..).all(|(power, k)| power == Some(k))
}

impl Iterator for Many<'_> {
    type Item = Result<Block, StreamError>;

    fn next(&mut self) -> Option<Self::Item> {
        let (count, content) = match self.next_content() {
            Ok(found) => found,
            Err(error) => return Some(Err(error)),
        };
        self.count += count;
        (count > 0)
            .then(|| Ok(Block { reader: self.reader, before: self.count - count, count, content }))
    }
}

impl Block {
    /// The numbers of its polynomials, counted from 1.
    pub fn numbers(&self) -> Range<usize> {
        self.before + 1..self.before + 1 + self.count
    }

    /// If it is part of an array: all its coefficients in one list, each polynomial from its constant term up.
    /// That is faster than [`rows`](Self::rows).
    pub fn values(&self) -> Option<Values> {
        let Content::Array { array, bytes, terms } = &self.content else { return None };
        let mut values = array.values(bytes).ok()?;
        if self.reader.order == Order::Descending {
            values.reverse(*terms);
        }
        Some(values)
    }

    /// Reads its polynomials.
    pub fn rows(&self) -> Vec<Row> {
        let numbers = self.numbers();
        match &self.content {
            Content::Array { array, bytes, terms } => {
                let row = |(bytes, number)| {
                    let polynomial = array.decode(bytes);
                    let polynomial = if self.reader.order == Order::Descending {
                        polynomial.map(Polynomial::reversed)
                    } else {
                        polynomial
                    };
                    Row { number, line: None, polynomial, notes: Vec::new() }
                };
                bytes.chunks(terms * array.item_size()).zip(numbers).map(row).collect()
            }
            Content::Text(pieces) => {
                let row = |(piece, number): (&Piece, usize)| {
                    let (polynomial, notes) = match self.reader.read(piece.text.as_bytes()) {
                        Ok(_) if piece.has_gap => (Err(list::gap(1)), Vec::new()),
                        Ok(input) => (Ok(input.polynomial), input.notes),
                        Err(error) => (Err(error), Vec::new()),
                    };
                    Row { number, line: Some(piece.line), polynomial, notes }
                };
                pieces.iter().zip(numbers).map(row).collect()
            }
        }
    }
}
