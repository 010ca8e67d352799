//! Two equations in two unknowns. Each is read as a formula in the first, where the second stands for a power of that.

use std::collections::BTreeSet;

use polyformula::{Formula, FormulaError};

use super::lex::{self, Piece, Placed, sign};
use super::{fault_of, located, names, of_statements, without_remarks};
use crate::error::quoted;
use crate::{ReadError, Reader};

/// The text of two equations, and the names of their unknowns.
#[derive(Clone, Debug)]
pub struct Equations {
    text: String,
    unknowns: [String; 2],
}

/// The pieces of each equation. A line that starts with a sign goes on from the one above, unless that leaves too few equations.
fn equations(text: &str) -> Vec<Vec<Placed<'_>>> {
    let pieces = lex::split(text);
    let parted = |joining: &str| {
        let (mut all, mut depth) = (vec![Vec::new()], 0);
        for (i, piece) in pieces.iter().enumerate() {
            let (own, before) = (sign(&pieces, i), sign(&pieces, i.wrapping_sub(1)));
            let is_new_line = i > 0 && text[pieces[i - 1].0..piece.0].contains('\n');
            let is_end = depth == 0 && ";,".contains(own);
            if is_end
                || (depth == 0
                    && is_new_line
                    && !"+-*/^=".contains(before)
                    && !joining.contains(own))
            {
                all.push(Vec::new());
            }
            depth += i32::from("([".contains(own)) - i32::from(")]".contains(own));
            all.last_mut()
                .into_iter()
                .filter(|_| !is_end)
                .for_each(|last| last.push(piece.clone()));
        }
        all.retain(|pieces| !pieces.is_empty());
        all
    };
    Some(parted("+-*/^=")).filter(|all| all.len() >= 2).unwrap_or_else(|| parted("*/^="))
}

/// The letters of a name such as `xy`, if it is a product of unknowns that are `alone` elsewhere, or of x and y.
fn letters<'a>(name: &'a str, alone: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    let letters: Vec<_> = name.split_inclusive(|_| true).collect();
    let is_known = |letter: &&str| alone(letter) || ["x", "y"].contains(letter);
    if letters.iter().all(is_known) { letters } else { vec![name] }
}

impl Equations {
    /// Reads a file's bytes. It is an error unless there are two equations, with two unknowns between them.
    pub fn read(bytes: &[u8]) -> Result<Self, ReadError> {
        let (text, _) = without_remarks(&Reader::new().text_of(bytes)?)?;
        let all = equations(&text);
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
        let alone: BTreeSet<_> =
            all.iter().flat_map(|pieces| names::standing_alone(pieces)).collect();
        let unknowns: BTreeSet<_> =
            alone.iter().flat_map(|name| letters(name, &|letter| alone.contains(letter))).collect();
        let mut unknowns: Vec<_> = unknowns.into_iter().map(str::to_owned).collect();
        unknowns.sort_by_key(|name| name.to_lowercase());
        let unknowns = unknowns.try_into().map_err(|names: Vec<String>| {
            let names: Vec<_> = names.iter().take(8).map(|name| quoted(name)).collect();
            ReadError::new(format!(
                "a system needs two unknowns, and this has {}",
                if names.is_empty() { "none".into() } else { names.join(", ") }
            ))
        })?;
        Ok(Self { text, unknowns })
    }

    /// In alphabetical order.
    pub fn unknowns(&self) -> &[String; 2] {
        &self.unknowns
    }

    /// The difference of the sides of equation 0 or 1, where the second unknown is this power of the first.
    pub fn formula(&self, index: usize, power: usize) -> Result<Formula, ReadError> {
        let ([x, y], mut pieces) = (self.unknowns.each_ref().map(String::as_str), Vec::new());
        let written = equations(&self.text).swap_remove(index);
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
        let end = equations(&self.text).get(index + 1).map_or(self.text.len(), |next| next[0].0);
        let read = of_statements(self.text[..end].trim_end(), statements.collect(), Some(x), 0);
        read.map(|read| read.0).map_err(|fault| located(&self.text, fault))
    }

    /// The error for a fault of one of those formulas.
    pub fn locate(&self, error: &FormulaError) -> ReadError {
        located(&self.text, fault_of(error.clone()))
    }
}
