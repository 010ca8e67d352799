//! Two equations in two unknowns. Each is read as a formula in the first, where the second stands for a power of that.

mod frame;
mod split;

use polyformula::{Formula, FormulaError};

use crate::error::{ReadError, quoted};
use crate::expression::lex::{Piece, sign};
use crate::expression::{Lines, fault_of, located, parsed, without_remarks};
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
        if let Some((at, Piece::Stray(why))) =
            all.iter().flatten().find(|piece| matches!(piece.1, Piece::Stray(_)))
        {
            return Err(located(&text, (*at, why.clone())));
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
        let ([x, y], mut pieces) = (self.unknowns.each_ref().map(String::as_str), Vec::new());
        let written = equations(&self.text, self.lines).swap_remove(index);
        for (i, (at, piece)) in written.iter().enumerate() {
            let Piece::Name(name) = piece else {
                pieces.push((*at, piece.clone()));
                continue;
            };
            let factors = if [x, y].contains(name) {
                vec![*name]
            } else {
                letters(name, &|letter| [x, y].contains(&letter))
            };
            let is_product = factors.iter().all(|factor| [x, y].contains(factor))
                && sign(&written, i + 1) == '(';
            pieces.extend(
                factors
                    .into_iter()
                    .map(|factor| (*at, Piece::Name(factor)))
                    .chain(is_product.then_some((*at, Piece::Sign('*')))),
            );
        }
        let (at, has_second) = (
            pieces[0].0,
            pieces.iter().any(|piece| matches!(piece.1, Piece::Name(name) if name == y)),
        );
        let definition = [
            Piece::Name(y),
            Piece::Sign('='),
            Piece::Name(x),
            Piece::Sign('^'),
            Piece::Number((power as i64).into()),
        ];
        let statements = has_second
            .then(|| definition.map(|piece| (at, piece)).into())
            .into_iter()
            .chain([pieces]);
        let end = equations(&self.text, self.lines)
            .get(index + 1)
            .map_or(self.text.len(), |next| next[0].0);
        let read =
            parsed(self.text[..end].trim_end(), statements.collect(), Some(x), self.lines, 0);
        read.map(|read| read.formula).map_err(|fault| located(&self.text, fault))
    }

    /// The error for a fault of one of those formulas.
    pub fn locate(&self, error: &FormulaError) -> ReadError {
        located(&self.text, fault_of(error.clone()))
    }
}
