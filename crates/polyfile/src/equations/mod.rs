//! Two equations in two unknowns. Each is read as a formula in the first, where the second stands for a power of that.

mod frame;
mod split;

use polyformula::text::lex::{Piece, names, sign};
use polyformula::text::{Lines, parsed};
use polyformula::{Formula, FormulaError, Meter};

use crate::error::{ReadError, quoted};
use crate::expression::{located, refused, without_remarks};
use crate::reader::Reader;
use frame::{msolve_unknowns, unname, unwrap};
use split::{equations, letters, unknowns};

/// The text of two equations, and the names of their unknowns.
#[derive(Clone, Debug)]
pub struct Equations {
    text: String,
    unknowns: [String; 2],
    lines: Lines,
    notes: Vec<String>,
}

impl Equations {
    /// Reads a file's bytes. It is an error unless there are two equations, with two unknowns between them.
    pub fn read(bytes: &[u8]) -> Result<Self, ReadError> {
        Reader::new().read_text(bytes, |text| Self::of(text.to_owned()))
    }

    fn of(mut text: String) -> Result<Self, ReadError> {
        let listed = msolve_unknowns(&mut text)?;
        let lines = if listed.is_some() { Lines::GoOn } else { Lines::MayPart };
        let (mut text, notes) = without_remarks(&text)?;
        unwrap(&mut text);
        let declared = listed.or_else(|| unname(&mut text, lines));
        let all = equations(&text, lines);
        for (at, piece) in all.iter().flatten() {
            if let Piece::Stray(why) = piece {
                return Err(located(&text, (*at, why.clone())));
            }
        }
        if all.len() != 2 {
            let count = if all.len() == 1 {
                "is 1 equation".into()
            } else {
                format!("are {} equations", all.len())
            };
            return Err(ReadError::new(format!(
                "there {count}, and a system needs two, parted by `;` or a line end"
            )));
        }
        let mut unknowns = declared.unwrap_or_else(|| unknowns(&all));
        unknowns.dedup();
        let unknowns = unknowns.try_into().map_err(|names: Vec<String>| {
            let names: Vec<_> = names.iter().take(8).map(|name| quoted(name)).collect();
            ReadError::new(format!(
                "a system needs two unknowns, and this has {}",
                if names.is_empty() { "none".into() } else { names.join(", ") }
            ))
        })?;
        Ok(Self { text, unknowns, lines, notes })
    }

    /// The titles that were passed over.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// In the order in which they are declared, or else in that of the alphabet.
    pub fn unknowns(&self) -> &[String; 2] {
        &self.unknowns
    }

    /// The difference of the sides of equation 0 or 1, where the second unknown is this power of the first.
    pub fn formula(&self, index: usize, power: usize) -> Result<Formula, ReadError> {
        let [x, y] = self.unknowns.each_ref().map(String::as_str);
        let is_unknown = |name: &str| name == x || name == y;
        let all = equations(&self.text, self.lines);
        let mut pieces = Vec::new();
        for (i, &(at, ref piece)) in all[index].iter().enumerate() {
            let &Piece::Name(name) = piece else {
                pieces.push((at, piece.clone()));
                continue;
            };
            let factors = if is_unknown(name) { vec![name] } else { letters(name, &is_unknown) };
            pieces.extend(factors.iter().map(|factor| (at, Piece::Name(factor))));
            if factors.into_iter().all(is_unknown) && sign(&all[index], i + 1) == '(' {
                pieces.push((at, Piece::Sign('*')));
            }
        }
        let mut statements = Vec::new();
        if names(&pieces).any(|name| name == y) {
            let definition = [
                Piece::Name(y),
                Piece::Sign('='),
                Piece::Name(x),
                Piece::Sign('^'),
                Piece::Number((power as i64).into()),
            ];
            statements.push(definition.map(|piece| (pieces[0].0, piece)).into());
        }
        statements.push(pieces);
        let end = all.get(index + 1).map_or(self.text.len(), |next| next[0].0);
        let text = self.text[..end].trim_end();
        let read = parsed(text, statements, Some(x), self.lines, 0, &mut Meter::default());
        read.map(|read| read.formula).map_err(|error| refused(text, error))
    }

    /// The error for a fault of one of those formulas.
    pub fn locate(&self, error: &FormulaError) -> ReadError {
        refused(&self.text, error.clone())
    }
}
