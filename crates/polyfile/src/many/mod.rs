//! Files of many polynomials, read and written a block at a time.
//!
//! One thread cuts the input into [`Block`]s, which is cheap. Any thread can then read a block's rows, and
//! print their answers as [`Entries`](crate::Entries), which a [`ManyWriter`](crate::ManyWriter) puts in order.

mod block;
mod header;
mod plain;
mod split;
mod start;

use std::io::{self, BufRead, Cursor, Read};
use std::sync::Arc;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{ReadError, StreamError};
use crate::npy::{self, Array};
use crate::order::{self, Order, check_order};
use crate::reader::Reader;
use block::Content;
pub use block::{Block, Row};
use header::Header;
use split::{Piece, Splitter};
use start::{BLOCK, SAMPLE, Start};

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
    Text {
        splitter: Splitter,
        header: Arc<Header>,
        /// The rows that were read with the header.
        first: Vec<Piece>,
    },
    Array {
        array: Array,
        rows: usize,
        terms: usize,
    },
}

impl Reader {
    /// Starts on a file with one polynomial a line, a JSON array of arrays, or a `.npy` file of rows.
    ///
    /// Only an array in Fortran's order is held in memory whole.
    pub fn read_many<'a>(&self, mut input: impl Read + 'a) -> Result<Many<'a>, StreamError> {
        let mut head = head_of(&mut input)?;
        let reader = self.series(false);
        if head.starts_with(npy::MAGIC) {
            let (array, length) = Array::of(&head)?;
            let (rows, terms) = array.rows()?;
            if reader.poles {
                return Err(npy::fault("it holds polynomials, which have no poles").into());
            }
            head.drain(..length);
            if array.by_column {
                input.read_to_end(&mut head)?;
                head = array.by_rows(&head)?;
            }
            if reader.needs_order() && rows > 0 && terms > 1 {
                return Err(unordered(&array, &head, terms).into());
            }
            let source = Source::Array { array, rows, terms };
            return Ok(Many {
                reader,
                input: buffered(head, input),
                source,
                count: 0,
                notes: Vec::new(),
            });
        }
        self.read_text(&head, |_| Ok(()))?;
        let mut input = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(buffered(head, input));
        let head = head_of(&mut input)?;
        let mut splitter = Splitter::new(&head);
        let mut input = buffered(head, input);
        let Start { reader, header, pieces, notes } =
            Start::read(reader, &mut splitter, &mut input)?;
        let source = Source::Text { splitter, header: Arc::new(header), first: pieces };
        Ok(Many { reader, input, source, count: 0, notes })
    }

    /// Whether a file starts with several polynomials that are not constants.
    pub fn has_many(&self, bytes: &[u8]) -> bool {
        let Ok(many) = (Self { ascends: true, ..*self }).read_many(bytes) else { return false };
        // No long formula is written out for a guess.
        let rows = many.map_while(Result::ok).flat_map(|block| block.rows_until(|| || true));
        let rows: Vec<_> = rows.take(SAMPLE).collect();
        let is_polynomial =
            |row: &&Row| row.polynomial.as_ref().is_ok_and(|p| p.support().any(|k| k > 0));
        rows.len() > 1 && 2 * rows.iter().filter(is_polynomial).count() > rows.len()
    }
}

/// The first blocks of an input.
fn head_of(input: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    input.take(2 * BLOCK as u64).read_to_end(&mut head)?;
    Ok(head)
}

/// An input with its head put back.
fn buffered<'a>(head: Vec<u8>, input: impl Read + 'a) -> Box<dyn BufRead + 'a> {
    Box::new(io::BufReader::with_capacity(4 * BLOCK, Cursor::new(head).chain(input)))
}

/// The refusal of an array without an order. It shows the first row that has two readings, if `head` holds one.
fn unordered(array: &Array, head: &[u8], terms: usize) -> ReadError {
    let mut rows = head.chunks_exact(terms * array.size);
    let shown = rows.find_map(|row| order::check_symmetric(&array.decode(row).ok()?).err());
    shown.unwrap_or_else(|| {
        order::readings(&format!("c_0 x^{} + ...", terms - 1), "... + c_1 x + c_0")
    })
}

impl Many<'_> {
    /// The number of polynomials and their degree as it is written, if the file declares them.
    pub fn shape(&self) -> Option<(usize, usize)> {
        if let Source::Array { rows, terms, .. } = self.source {
            Some((rows, terms - 1))
        } else {
            None
        }
    }

    /// The bits of the significands, if it holds binary floats. Text and integers are exact.
    pub fn float_bits(&self) -> Option<u32> {
        if let Source::Array { array, .. } = &self.source { array.float_bits() } else { None }
    }

    /// The order of its bare lists, unless it has none, or a header or the basis fixes their powers.
    pub fn order(&self) -> Option<Order> {
        let has_powers = matches!(&self.source, Source::Text { header, .. } if header.has_powers());
        self.reader.order.filter(|_| !has_powers)
    }

    /// The lines and columns of the file that are passed over.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn next_block(&mut self) -> Result<Option<Block>, StreamError> {
        let (count, content) = match &mut self.source {
            Source::Array { array, rows, terms } => {
                let size = *terms * array.size;
                let count = BLOCK.div_ceil(size).min(*rows - self.count);
                let mut bytes = Vec::new();
                bytes.reserve_exact((count * size).min(4 * BLOCK));
                self.input.by_ref().take((count * size).max(1) as u64).read_to_end(&mut bytes)?;
                if bytes.len() != count * size {
                    let cause =
                        format!("its header promises {rows} rows, and it has another length");
                    return Err(npy::fault(cause).into());
                }
                (count, Content::Array { array: array.clone(), bytes, terms: *terms })
            }
            Source::Text { splitter, header, first } => {
                let mut pieces = std::mem::take(first);
                let mut size = if pieces.is_empty() { 0 } else { BLOCK };
                while size < BLOCK
                    && let Some(mut piece) = splitter.next(&mut self.input)?
                {
                    size += piece.size();
                    header.strip(&mut piece);
                    pieces.push(piece);
                }
                for Piece { line, text, .. } in splitter.take_comments() {
                    if let Some(stated) = Order::stated_in(&text) {
                        let order =
                            self.reader.order.or(self.reader.ascends.then_some(Order::Ascending));
                        check_order(stated, order, line)?;
                    }
                }
                (pieces.len(), Content::Text { pieces, header: header.clone() })
            }
        };
        let numbers = self.count + 1..self.count + 1 + count;
        self.count += count;
        Ok((count > 0).then_some(Block { reader: self.reader, numbers, content }))
    }
}

impl Iterator for Many<'_> {
    type Item = Result<Block, StreamError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_block().transpose()
    }
}
