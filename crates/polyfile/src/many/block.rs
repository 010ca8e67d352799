//! A block of polynomials, and reading its rows.

use std::ops::Range;
use std::sync::Arc;

use bigfloat_series::Polynomial;
use bigfloat_series::exact::Stop;

use super::header::{Header, is_setting};
use super::plain;
use super::split::Piece;
use crate::error::{ReadError, refuse};
use crate::input::Names;
use crate::npy::{Array, Values};
use crate::reader::Reader;

/// Some polynomials that are yet to be read.
pub struct Block {
    pub(super) reader: Reader,
    /// The numbers of its polynomials, counted from 1.
    pub numbers: Range<usize>,
    pub(super) content: Content,
}

pub(super) enum Content {
    Text { pieces: Vec<Piece>, header: Arc<Header> },
    Array { array: Array, bytes: Vec<u8>, terms: usize },
}

/// One polynomial of many.
#[derive(Debug)]
pub struct Row {
    /// Its position, counted from 1.
    pub number: usize,
    /// The line that it starts on, if the input has lines.
    pub line: Option<usize>,
    /// The polynomial, or why it cannot be read. The error's own line counts from the row's.
    pub polynomial: Result<Polynomial, ReadError>,
    /// The name of its variable, if it is a formula.
    pub variable: Option<String>,
    /// The parts of its text that were passed over.
    pub notes: Vec<String>,
    /// What a later formula may refer to, if it is a formula.
    pub names: Option<Names>,
}

impl Row {
    fn of_text(piece: &Piece, number: usize, reader: &Reader, header: &Header, stop: Stop) -> Self {
        let mut variable = None;
        let mut notes = Vec::new();
        let mut names = None;
        let mut read = || {
            if let Some(fault) = &piece.fault {
                return Err((**fault).clone());
            }
            if let Some(list) = plain::read(piece.text.as_bytes(), reader).filter(|_| !reader.poles)
            {
                return header.place(list, reader.is_descending());
            }
            if is_setting(&piece.text) {
                let cause = "this may be a remark or an equation; put `#` before it, or write it as a difference";
                return refuse(1, cause);
            }
            let input = reader
                .read_until(piece.text.as_bytes(), stop)
                .map_err(|error| piece.open_quote().unwrap_or(error))?;
            (variable, notes, names) = (input.variable, input.notes, Some(input.names));
            match input.form.is_bare() {
                true => header.place(input.polynomial, reader.is_descending()),
                false => Ok(input.polynomial),
            }
        };
        Self { number, line: Some(piece.line), polynomial: read(), variable, notes, names }
    }
}

impl Block {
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
        self.rows_until(|| || false)
    }

    /// The same. As each row of text starts, `start` gives what [stops](Reader::read_until) the reading of that row.
    pub fn rows_until<S: Fn() -> bool + Sync>(&self, start: impl Fn() -> S) -> Vec<Row> {
        let numbers = self.numbers.clone();
        match &self.content {
            Content::Array { array, bytes, terms } => {
                let row = |(bytes, number)| {
                    let mut polynomial = array.decode(bytes);
                    if self.reader.is_descending() {
                        polynomial = polynomial.map(Polynomial::reversed);
                    }
                    Row {
                        number,
                        line: None,
                        polynomial,
                        variable: None,
                        notes: Vec::new(),
                        names: None,
                    }
                };
                bytes.chunks(terms * array.size).zip(numbers).map(row).collect()
            }
            Content::Text { pieces, header } => {
                // Under a header of powers, the values are placed after they are read.
                let reader = match header.has_powers() {
                    true => Reader { order: None, ascends: true, ..self.reader },
                    false => self.reader,
                };
                let row = |(piece, number)| Row::of_text(piece, number, &reader, header, &start());
                pieces.iter().zip(numbers).map(row).collect()
            }
        }
    }
}
