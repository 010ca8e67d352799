//! Printouts with the powers on a line above the terms, as from numpy's poly1d and sympy's pprint.

use bigfloat_series::Memory;
use polyformula::Budget;

use super::plain::Plain;
use crate::constants::Constants;
use crate::error::{ReadError, refuse};
use crate::text::words::{has_digit, has_name};

/// The constants of one line are not written out past this many bytes, only to see whether it has other names.
const GLANCE: u64 = 16 << 20;

/// Writes the powers into the lines below them, if the whole text has that form.
pub(super) fn lower(plain: &mut Plain) -> Result<bool, ReadError> {
    let is_powers =
        |line: &str| has_digit(line) && line.chars().all(|c| matches!(c, ' ' | '↪' | '0'..='9'));
    let mut filled = plain.text.split('\n').filter(|line| !line.trim().is_empty());
    let (Some(first), Some(second)) = (filled.next(), filled.next()) else { return Ok(false) };

    // The names in a constant, such as `-2*sqrt(3)` in a column, are no variable.
    let budget = Budget::new(Memory::default().at_most(GLANCE), &|| false);
    let has_variable = |line: &str| {
        has_name(line)
            && Constants::take_out(line, budget)
                .ok()
                .flatten()
                .is_none_or(|(_, rest)| has_name(&rest))
    };
    if !is_powers(first) || !has_variable(second) {
        return Ok(false);
    }
    let mut text = String::new();
    let mut above = None;
    for (line, number) in plain.text.split('\n').zip(1..) {
        // sympy marks where it breaks a long line.
        let line = line.replace('↪', " ");
        match above.take() {
            None if is_powers(&line) => above = Some(line),
            None => text.push_str(&line),
            Some(powers) => match merged(&powers, &line) {
                Some(merged) => text.push_str(&merged),
                None if text.trim().is_empty() && !line.contains(['+', '-']) => return Ok(false),
                None => {
                    let message = "the powers on the line above do not stand after the variable";
                    return refuse(number, message);
                }
            },
        }
        text.push('\n');
    }
    if above.is_some() {
        return Ok(false);
    }
    plain.text = text.into();
    plain.name = Some("a printout with raised powers");
    Ok(true)
}

/// The line with each power in its place: over blanks, just after a letter or a closing bracket.
fn merged(powers: &str, line: &str) -> Option<String> {
    let powers = powers.as_bytes();
    let line: Vec<_> = line.chars().collect();
    let mut text = String::new();
    for column in 0..powers.len().max(line.len()) {
        let below = line.get(column).copied().unwrap_or(' ');
        let Some(&digit) = powers.get(column).filter(|byte| byte.is_ascii_digit()) else {
            text.push(below);
            continue;
        };
        if below != ' ' || column == 0 {
            return None;
        }
        if !powers[column - 1].is_ascii_digit() {
            line.get(column - 1).filter(|&&c| c.is_alphabetic() || c == ')')?;
            text.push('^');
        }
        text.push(digit.into());
        if !powers.get(column + 1).is_some_and(u8::is_ascii_digit) {
            text.push(' ');
        }
    }
    Some(text)
}
