//! Files of many polynomials, read and written a block at a time.
//!
//! One thread cuts the input into [`Block`]s, which is cheap. Any thread can then read a block's rows, and
//! print their answers as [`Entries`], which a [`ManyWriter`] puts in order.

mod header;
mod plain;
mod split;
mod write;

use std::io::{self, BufRead, Cursor, Read};
use std::ops::Range;

use bigfloat_series::Polynomial;

use crate::decode::{decode, is_wide};
use crate::error::quoted;
use crate::npy::{self, Array, Values};
use crate::{Order, ReadError, Reader, list};
use header::{Header, is_heading};
use split::{Piece, Splitter};
pub use write::{Entries, Layout, ManyWriter};

/// A block has about this many bytes of input.
const BLOCK: usize = 1 << 15;
/// So many rows show what the columns of a file are, and whether it [looks like many](Reader::has_many).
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
    /// The header is known once the first block has been cut.
    Text {
        splitter: Splitter,
        header: Option<Header>,
    },
    Array {
        array: Array,
        rows: usize,
        terms: usize,
    },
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
            self.text_of(&head)?;
            if is_wide(&head) {
                input.read_to_end(&mut head)?;
                head = decode(&head).into_owned().into_bytes();
            }
            head.drain(..if head.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 });
            Source::Text { splitter: Splitter::new(&head), header: None }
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

    /// The order of its lists, if the reader was given one or the lines so far have shown it.
    pub fn order(&self) -> Option<Order> {
        self.reader.order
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
            Source::Text { splitter, header } => {
                let (mut pieces, mut heading, mut size) = (Vec::new(), None, 0);
                let is_first = header.is_none() && splitter.is_by_lines();
                while (size < BLOCK || (is_first && pieces.len() < SAMPLE))
                    && let Some(piece) = splitter.next(&mut self.input)?
                {
                    size += piece.text.len() + 16;
                    if is_first && pieces.is_empty() && is_heading(piece.text.trim(), &self.reader)
                    {
                        let (line, text) = (piece.line, quoted(piece.text.trim()));
                        self.notes
                            .push(format!("line {line}: {text} is taken as a title or header"));
                        heading = Some(piece);
                    } else {
                        pieces.push(piece);
                    }
                }
                if is_first {
                    let sample = &pieces[..pieces.len().min(SAMPLE)];
                    let found =
                        header.insert(Header::of(heading.as_ref(), sample, &mut self.notes));
                    if found.descends && self.reader.order.is_none() {
                        self.notes.push(
                            "the header counts down, so the highest power is read first".into(),
                        );
                        self.reader.order = Some(Order::Descending);
                    }
                }
                if let Some(header) = header {
                    pieces.iter_mut().for_each(|piece| header.strip(piece));
                }
                if is_first && self.reader.comma.is_none() {
                    self.reader.points_group =
                        pieces.iter().any(|piece| list::points_group(&piece.text));
                }
                Ok((pieces.len(), Content::Text(pieces)))
            }
        }
    }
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
        let mut values = array.values(bytes);
        if self.reader.is_descending() {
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
                    let polynomial = if self.reader.is_descending() {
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
                    let in_full = || {
                        self.reader
                            .read(piece.text.as_bytes())
                            .map(|input| (input.polynomial, input.notes))
                    };
                    let plain = plain::read(piece.text.as_bytes(), &self.reader);
                    let (polynomial, notes) =
                        match plain.map_or_else(in_full, |plain| Ok((plain, Vec::new()))) {
                            Ok(_) if piece.has_gap => (Err(list::gap(1)), Vec::new()),
                            Ok((polynomial, notes)) => (Ok(polynomial), notes),
                            Err(error) => (Err(error), Vec::new()),
                        };
                    Row { number, line: Some(piece.line), polynomial, notes }
                };
                pieces.iter().zip(numbers).map(row).collect()
            }
        }
    }
}
