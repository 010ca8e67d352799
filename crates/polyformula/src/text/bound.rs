//! The names that a formula defines or counts with, and those that are left for its variable.

use std::collections::HashMap;

use super::lex::{Piece, Placed, defined, name, sign, split, statements};
use super::tree::{Function, Symbol};
use super::words::{function, is_pi, is_reserved, is_unit};

/// The names that some statements give a meaning.
#[derive(Default)]
pub(super) struct Bound<'a> {
    /// Each one's symbol, and whether it is only an index.
    pub names: HashMap<&'a str, (Symbol, bool)>,
    /// The variable, if it was declared. It is then no imaginary unit.
    pub declared: Option<&'a str>,
}

impl<'a> Bound<'a> {
    pub fn of(statements: &[Vec<Placed<'a>>]) -> Self {
        let mut bound = Self::default();
        for (index, pieces) in statements.iter().enumerate() {
            if let Some(own) = defined(pieces).filter(|_| index + 1 < statements.len()) {
                bound.add(own, false);
                if sign(pieces, 1) == '['
                    && let Some(counter) = name(pieces, 2)
                {
                    bound.add(counter, true);
                }
            }
            // For each open bracket: whether the next comma in it comes before the index of a sum or product.
            let mut open = Vec::new();
            for i in 0..pieces.len() {
                match sign(pieces, i) {
                    '(' | '[' => open.push(matches!(
                        function(pieces, i.wrapping_sub(1)),
                        Some(Function::Sum | Function::Product)
                    )),
                    ')' | ']' => _ = open.pop(),
                    ',' if open.last_mut().is_some_and(std::mem::take)
                        && let Some(counter) = name(pieces, i + 1) =>
                    {
                        bound.add(counter, true)
                    }
                    _ => {}
                }
            }
        }
        bound
    }

    pub fn add(&mut self, name: &'a str, is_index: bool) {
        let next = self.names.len();
        self.names.entry(name).or_insert((next, true)).1 &= is_index;
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.contains_key(name) || (is_unit(name) && self.declared != Some(name))
    }

    /// In `2ix` or `kx`, the variable is x.
    fn stem(&self, name: &'a str) -> &'a str {
        let (first, rest) = name.split_at(name.ceil_char_boundary(1));
        if self.has(first)
            && rest.chars().count() == 1
            && !rest.starts_with(|c: char| c.is_ascii_digit())
        {
            rest
        } else {
            name
        }
    }

    /// The names that have no meaning yet: each with its place, and whether a bracket follows it.
    pub fn free(&self, pieces: &[Placed<'a>]) -> impl Iterator<Item = (usize, &'a str, bool)> {
        (0..pieces.len()).filter_map(|i| {
            let name = name(pieces, i)
                .filter(|name| !self.has(name) && !is_pi(name) && function(pieces, i).is_none())?;
            let is_brace =
                matches!(pieces.get(i + 1), Some((_, Piece::Stray(why))) if why.starts_with("`{"));
            Some((pieces[i].0, name, is_brace || "([".contains(sign(pieces, i + 1))))
        })
    }

    /// Those of them that may be unknowns: no bracket follows them, and they are not reserved.
    fn alone(&self, pieces: &[Placed<'a>]) -> impl Iterator<Item = &'a str> {
        self.free(pieces).filter(|name| !name.2 && !is_reserved(name.1)).map(|name| name.1)
    }

    /// The shortest name that stands alone.
    pub fn variable(&self, statements: &[Vec<Placed<'a>>]) -> Option<&'a str> {
        statements
            .iter()
            .flat_map(|pieces| self.alone(pieces))
            .map(|name| self.stem(name))
            .filter(|name| !self.has(name))
            .min_by_key(|name| name.len())
    }

    /// A name as a product of the variable, imaginary units and names of one letter.
    pub fn factors(&self, name: &'a str, variable: &'a str) -> Option<Vec<&'a str>> {
        let mut factors = Vec::new();
        let mut rest = name;
        while !rest.is_empty() {
            let own = Some(variable)
                .filter(|variable| !variable.is_empty() && rest.starts_with(variable));
            let factor = own
                .or(Some(&rest[..rest.ceil_char_boundary(1)]).filter(|letter| self.has(letter)))?;
            factors.push(factor);
            rest = &rest[factor.len()..];
        }
        Some(factors)
    }

    /// The first name before a bracket that is no function, unless it also stands alone as the variable, as in `x(x + 1)`.
    pub fn unknown_function(
        &self,
        statements: &[Vec<Placed<'a>>],
        variable: &'a str,
    ) -> Option<(usize, &'a str)> {
        let mut called =
            statements.iter().flat_map(|pieces| self.free(pieces)).filter(|name| name.2);
        called.find(|name| self.factors(name.1, variable).is_none()).map(|name| (name.0, name.1))
    }
}

/// The names in one statement that have no meaning yet, and no bracket after them.
pub fn standing_alone<'a>(pieces: &[Placed<'a>]) -> Vec<&'a str> {
    Bound::of(&[pieces.to_vec()]).alone(pieces).collect()
}

/// Whether a text is plainly meant as a formula, though it has the commas, semicolons or brackets of a list.
pub fn is_formula(text: &str, is_one_line: bool) -> bool {
    let text = &text[..text.floor_char_boundary(1 << 16)];
    let pieces = split(text);
    let statements = statements(text);
    let bound = Bound::of(&statements);
    let variable = bound.variable(&statements);
    let is_call = |i: usize| {
        function(&pieces, i).is_some_and(|function| {
            variable.is_some() || !matches!(function, Function::Elementary(_))
        })
    };
    let has_definition =
        statements.len() > 1 && defined(&statements[0]).is_some() && variable.is_some();
    let is_unknown_call =
        is_one_line && bound.unknown_function(&statements, variable.unwrap_or_default()).is_some();
    has_definition || is_unknown_call || (0..pieces.len()).any(is_call)
}
