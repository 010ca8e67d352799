//! The start of a text of many polynomials, which settles how all of its rows are read.

use std::io::BufRead;

use super::header::{Header, is_commented, is_heading, is_numbered};
use super::split::{Piece, Splitter};
use crate::error::{ReadError, StreamError, quoted};
use crate::list;
use crate::order::{self, Order, check_order};
use crate::reader::Reader;

/// A block has about this many bytes of input.
pub(super) const BLOCK: usize = 1 << 15;
/// So many rows show what the columns of a file are, and whether it [looks like many](Reader::has_many).
pub(super) const SAMPLE: usize = 8;

pub(super) struct Start {
    /// The reader, with what the start has shown about the order and the commas.
    pub reader: Reader,
    pub header: Header,
    /// The rows of the first block, without their labels.
    pub pieces: Vec<Piece>,
    pub notes: Vec<String>,
}

impl Start {
    pub fn read(
        mut reader: Reader,
        splitter: &mut Splitter,
        input: &mut dyn BufRead,
    ) -> Result<Self, StreamError> {
        let mut notes = Vec::new();
        let mut headings = Vec::<Piece>::new();
        let mut next = splitter.next(input)?;
        let judge = reader.order(Order::Ascending);
        while let Some(piece) = next.take_if(|piece| {
            splitter.is_by_lines()
                && is_heading(piece.text.trim(), headings.last().map(|above| &*above.text), &judge)
        }) {
            headings.push(piece);
            next = splitter.next(input)?;
        }
        let comments = splitter.take_comments();
        for Piece { line, text, .. } in comments.iter().chain(&headings) {
            if let Some(stated) = Order::stated_in(text) {
                check_order(stated, reader.order, *line)?;
                reader.order = Some(stated);
            }
        }

        let mut pieces = Vec::from_iter(next);
        let mut size = 0;
        while (size < BLOCK || pieces.len() < SAMPLE)
            && let Some(piece) = splitter.next(input)?
        {
            size += piece.size();
            pieces.push(piece);
        }
        // A row of units may follow the header, and numpy's `savetxt` writes the header as a comment.
        let in_comment =
            comments.last().map(Piece::commented).filter(|piece| is_commented(&piece.text));
        let numbered = headings.iter().rfind(|piece| is_numbered(&piece.text));
        let heading = numbered.or(headings.last()).or(in_comment.as_ref());
        let header = if splitter.is_by_lines() {
            Header::of(heading, &pieces[..pieces.len().min(SAMPLE)], reader.order, &mut notes)?
        } else {
            Header::default()
        };
        let is_heeded = |line| header.has_powers() && heading.is_some_and(|own| own.line == line);
        for Piece { line, text, .. } in headings.iter().filter(|piece| !is_heeded(piece.line)) {
            notes.push(format!(
                "line {line}: {} is taken as a title or header",
                quoted(text.trim())
            ));
        }

        pieces.iter_mut().for_each(|piece| header.strip(piece));
        reader.has_decimal_commas =
            pieces.iter().any(|piece| list::has_decimal_commas(&piece.text));
        if reader.needs_order() && !header.has_powers() {
            check_bare_rows(&reader, &pieces)?;
        }
        Ok(Self { reader, header, pieces, notes })
    }
}

/// Refuses the whole file if one of these rows is a bare list. It shows the first that has two readings.
fn check_bare_rows(reader: &Reader, pieces: &[Piece]) -> Result<(), ReadError> {
    let mut bare =
        pieces.iter().filter_map(|piece| Some((piece.line, reader.bare_list(&piece.text)?)));
    let Some(first) = bare.next() else { return Ok(()) };
    let telling =
        [first.clone()].into_iter().chain(bare).find(|(_, list)| !order::is_symmetric(list));
    let (line, list) = telling.unwrap_or(first);
    Err(order::unordered(&list).placed(line))
}
