//! Telling two equations apart, and finding their unknowns.

use std::collections::BTreeSet;

use numeric_runtime::Sort;
use polyformula::text::lex::{self, Placed, sign};
use polyformula::text::{Lines, standing_alone};

/// The names that stand alone, in alphabetical order.
pub(super) fn unknowns(all: &[Vec<Placed>]) -> Vec<String> {
    let alone: BTreeSet<_> = all.iter().flat_map(|pieces| standing_alone(pieces)).collect();
    let unknowns: BTreeSet<_> =
        alone.iter().flat_map(|name| letters(name, &|letter| alone.contains(letter))).collect();
    let mut unknowns: Vec<_> = unknowns.into_iter().map(str::to_owned).collect();
    unknowns.order_by_key(|name| name.to_lowercase());
    unknowns
}

/// The pieces of each equation. A line that starts with a sign goes on from the one above, unless that leaves too few equations.
pub(super) fn equations(text: &str, lines: Lines) -> Vec<Vec<Placed<'_>>> {
    let pieces = lex::split(text);
    let parted = |joining: &str| {
        let mut all = Vec::new();
        let mut current = Vec::new();
        let mut depth = 0;
        for (i, piece) in pieces.iter().enumerate() {
            let own = sign(&pieces, i);
            let is_end = depth == 0 && ";,".contains(own);
            let is_start = depth == 0
                && lines == Lines::MayPart
                && lex::starts_line(text, &pieces, i)
                && !"+-*/^=".contains(sign(&pieces, i - 1))
                && !joining.contains(own);
            if is_end || is_start {
                all.push(std::mem::take(&mut current));
            }
            if !is_end {
                current.push(piece.clone());
            }
            depth += lex::nesting(own);
        }
        all.push(current);
        all.retain(|pieces| !pieces.is_empty());
        all
    };
    Some(parted("+-*/^=")).filter(|all| all.len() >= 2).unwrap_or_else(|| parted("*/^="))
}

/// The letters of a name such as `xy`, if it is a product of unknowns that are `alone` elsewhere, or of x and y.
pub(super) fn letters<'a>(name: &'a str, alone: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    let letters: Vec<_> = name.split_inclusive(|_| true).collect();
    let is_known = |letter: &&str| alone(letter) || ["x", "y"].contains(letter);
    if letters.iter().all(is_known) { letters } else { vec![name] }
}
