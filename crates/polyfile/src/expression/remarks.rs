//! The comments and titles around a formula.

use std::collections::HashSet;

use polyformula::text::is_reserved;

use crate::error::{ReadError, quoted, refuse};
use crate::text::comments::{self, uncommented};
use crate::text::undecoded::guessed;
use crate::text::words::words;

/// Whether a line is several words without an operator.
fn may_be_title(line: &str) -> bool {
    let is_operator = |c: char| "+-*^(=/·×⋅⁻".contains(c) || (c.is_numeric() && !c.is_ascii());
    line.split_whitespace().count() > 1
        && line.trim_start().starts_with(char::is_alphabetic)
        && !line.contains(is_operator)
}

/// Refuses what may be the number of an equation, or a factor: `(2)` beside a line, or `2.` before an equation.
fn check_numbers(lines: &[&str]) -> Result<(), ReadError> {
    let is_whole = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_bracketed = |word: &str| {
        word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).is_some_and(is_whole)
    };
    let is_ordinal = |line: &&str| {
        line.trim_start().split_once(". ").is_some_and(|(number, _)| is_whole(number))
    };
    let are_listed = lines.iter().filter(|line| is_ordinal(line)).count() > 1;
    for (line, number) in lines.iter().zip(1..) {
        let words: Vec<_> = line.split_whitespace().collect();
        let is_operand = |word: &str| word.ends_with(|c: char| c.is_alphanumeric() || c == ')');
        let leads = matches!(words[..], [first, next, ..] if is_bracketed(first) && !next.starts_with(['+', '-', '*', '/', '^', '=']));
        let trails =
            matches!(words[..], [.., before, last] if is_bracketed(last) && is_operand(before));
        let is_listed =
            is_ordinal(line) && (are_listed || (line.contains('=') && !line.contains("==")));
        if leads || trails || is_listed {
            let cause =
                "this line may be numbered, or have that factor; remove the number, or write `*`";
            return refuse(number, cause);
        }
    }
    Ok(())
}

/// The text with blanks for its comments and titles, so that places keep their lines and columns; and a note on
/// each title.
///
/// A title must have a word that the formula below it does not know. So `x y` is none.
pub(crate) fn without_remarks(text: &str) -> Result<(String, Vec<String>), ReadError> {
    comments::check(text)?;
    let mut lines: Vec<_> = text.lines().map(uncommented).collect();
    check_numbers(&lines)?;
    let last = lines.iter().rposition(|line| !line.trim().is_empty()).unwrap_or(0);
    let is_above = |line: &&&str| line.trim().is_empty() || may_be_title(&guessed(line, ""));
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
            if !words(&guessed(line, "")).any(is_foreign) {
                break;
            }
            notes.push(format!("line {number}: {} is taken as a title", quoted(line.trim())));
            *line = "";
        }
    }
    Ok((lines.into_iter().flat_map(|line| [line, "\n"]).collect(), notes))
}
