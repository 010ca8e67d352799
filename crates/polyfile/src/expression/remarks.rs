//! The comments and titles around a formula.

use std::collections::HashSet;

use super::names::is_reserved;
use crate::decode::uncommented;
use crate::error::quoted;
use crate::{ReadError, comments};

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// Whether a line is several words without an operator.
fn may_be_title(line: &str) -> bool {
    let is_operator = |c: char| "+-*^(=/·×⋅⁻".contains(c) || (c.is_numeric() && !c.is_ascii());
    line.split_whitespace().count() > 1
        && line.trim_start().starts_with(char::is_alphabetic)
        && !line.contains(is_operator)
}

/// The text with blanks for its comments and titles, so that places keep their lines and columns; and a note on
/// each title.
///
/// A title must have a word that the formula below it does not know. So `x y` is none.
pub(super) fn without_remarks(text: &str) -> Result<(String, Vec<String>), ReadError> {
    comments::check(text)?;
    let mut lines: Vec<_> = text.lines().map(uncommented).collect();
    let last = lines.iter().rposition(|line| !line.trim().is_empty()).unwrap_or(0);
    let is_above = |line: &&&str| line.trim().is_empty() || may_be_title(line);
    let above = lines[..last].iter().take_while(is_above).count();
    let mut notes = Vec::new();
    if above > 0 {
        let names: HashSet<_> = lines[above..].iter().flat_map(|line| words(line)).collect();
        let letters: HashSet<_> = names
            .iter()
            .filter(|name| name.chars().count() == 1)
            .flat_map(|name| name.chars())
            .chain(['x', 'y'])
            .collect();
        let is_foreign = |word: &str| {
            word.chars().count() > 1
                && !names.contains(word)
                && !is_reserved(word)
                && !word.chars().all(|letter| letters.contains(&letter))
        };
        for (line, number) in lines[..above].iter_mut().zip(1..) {
            if line.trim().is_empty() {
                continue;
            }
            if !words(line).any(is_foreign) {
                break;
            }
            notes.push(format!("line {number}: {} is taken as a title", quoted(line.trim())));
            *line = "";
        }
    }
    Ok((lines.into_iter().flat_map(|line| [line, "\n"]).collect(), notes))
}
