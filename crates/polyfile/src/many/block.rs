//! A block of polynomials, and reading its rows.

use std::ops::Range;
use std::sync::Arc;

use bigfloat_series::Polynomial;

use super::header::{Header, is_setting};
use super::plain;
use super::split::Piece;
use crate::error::ReadError;
use crate::npy::{Array, Values};
use crate::reader::Reader;

/// Some polynomials that are yet to be read.
pub struct Block {
    pub(super) reader: Reader,
    /// How many come before it.
    pub(super) before: usize,
    pub(super) count: usize,
    pub(super) content: Content,
}

pub(super) enum Content {
    Text { pieces: Vec<Piece>, header: Arc<Header> },
    Array { array: Array, bytes: Vec<u8>, terms: usize },
}

/// One polynomial of many.
#[derive(Clone, Debug)]
pub struct Row {
    number: usize,
    line: Option<usize>,
    polynomial: Result<Polynomial, ReadError>,
    variable: Option<String>,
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

    /// The name of its variable, if it is a formula.
    pub fn variable(&self) -> Option<&str> {
        self.variable.as_deref()
    }

    /// The parts of its text that were passed over.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn of_text(piece: &Piece, number: usize, reader: &Reader, header: &Header) -> Self {
        let mut variable = None;
        let mut notes = Vec::new();
        let mut read = || {
            if let Some(fault) = &piece.fault {
                return Err((**fault).clone());
            }
            if let Some(list) = plain::read(piece.text.as_bytes(), reader) {
                return header.place(list, reader.is_descending());
            }
            if is_setting(&piece.text) {
                let cause = "this may be a remark or an equation; put `#` before it, or write it as a difference";
                return Err(ReadError::on_line(1, cause));
            }
            let input = reader.read(piece.text.as_bytes())?;
            (variable, notes) = (input.variable, input.notes);
            match input.form.is_bare() {
                true => header.place(input.polynomial, reader.is_descending()),
                false => Ok(input.polynomial),
            }
        };
        Self { number, line: Some(piece.line), polynomial: read(), variable, notes }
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
                    Row { number, line: None, polynomial, variable: None, notes: Vec::new() }
                };
                bytes.chunks(terms * array.item_size()).zip(numbers).map(row).collect()
            }
            Content::Text { pieces, header } => {
                // Under a header of powers, the values are placed after they are read.
                let reader = match header.has_powers() {
                    true => Reader { order: None, ascends: true, ..self.reader },
                    false => self.reader,
                };
                let row = |(piece, number)| Row::of_text(piece, number, &reader, header);
                pieces.iter().zip(numbers).map(row).collect()
            }
        }
    }
}
