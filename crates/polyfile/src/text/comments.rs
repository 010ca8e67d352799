//! Comments, and the marks that may start one or be an operator.

use bigfloat_series::Number;

use super::words::has_word;
use crate::error::{ReadError, refuse};

/// Whether the `#` at an index starts what a spreadsheet shows for a value, in any language: `#DIV/0!`, `#NAME?`, `#NV`,
/// or `####` beside other cells. C's `1.#INF` counts too.
fn is_error_value(line: &str, at: usize) -> bool {
    let cell = line[at + 1..].split([',', ';', '\t', '"']).next().unwrap_or_default().trim_end();
    if cell.is_empty() || cell.contains(|c: char| c.is_lowercase() || c == ' ') {
        return false;
    }
    let is_unavailable = cell.starts_with(['N', 'Н', 'I']) && cell.chars().count() < 4;
    let has_neighbour = line[..at].ends_with([',', ';', '.'])
        || line[at + 1 + cell.len()..].starts_with([',', ';']);
    cell.ends_with(['!', '?']) || is_unavailable || has_neighbour
}

/// A line without its comment, which starts with `#`, `%`, `!` or `//`.
///
/// A spreadsheet's error values start with `#` too, and `50%` is a number. Both stay, and are refused.
pub(crate) fn uncommented(line: &str) -> &str {
    let bytes = line.as_bytes();
    let after_value =
        |i: usize| i > 0 && (bytes[i - 1].is_ascii_alphanumeric() || b")!".contains(&bytes[i - 1]));
    let starts_comment = |&i: &usize| match bytes[i] {
        b'#' => !is_error_value(line, i),
        b'%' => !after_value(i),
        b'!' => !after_value(i) && !line[..i].ends_with(']'),
        b'/' => {
            bytes.get(i + 1) == Some(&b'/')
                && !(after_value(i) && bytes.get(i + 2).is_some_and(u8::is_ascii_digit))
        }
        _ => false,
    };
    &line[..(0..bytes.len()).find(starts_comment).unwrap_or(bytes.len())]
}

/// Each line without its comment and its padding.
pub(crate) fn bare_lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split('\n').map(|line| uncommented(line).trim())
}

/// Those of them that are not empty, with their numbers.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(bare_lines(text)).filter(|(_, line)| !line.is_empty())
}

/// Refuses a `//`, `%` or `!` after a value, if what follows reads as arithmetic and not as a remark.
pub(crate) fn check(text: &str) -> Result<(), ReadError> {
    check_hashes(text)?;
    if !text.contains("//") && memchr::memchr2(b'%', b'!', text.as_bytes()).is_none() {
        return Ok(());
    }
    for (line, number) in text.lines().zip(1..) {
        let (value, comment) = line.split_at(uncommented(line).len());
        let follows_value = value.trim_end().ends_with(|c: char| c.is_alphanumeric() || c == ')');
        if !follows_value || has_word(comment) {
            continue;
        }
        let rest = comment.trim_start_matches(['/', '%', '!']).trim_start();
        let has_operand = rest.starts_with(|c: char| c.is_ascii_digit() || c == '(');
        let goes_on = rest.is_empty() || rest.starts_with(|c| "+-*/^=,;)]".contains(c));
        let cause = match comment.chars().next() {
            Some('/') if has_operand => "`//` may divide or start a comment here; write `/` or `#`",
            Some('%') if has_operand || goes_on => {
                "`%` may be a percentage, a remainder or a comment here; write the number out, or `#`"
            }
            Some('!') if goes_on => {
                "`!` may be an operator or start a comment here; remove the space before a factorial, or write `#`"
            }
            _ => continue,
        };
        return refuse(number, cause);
    }
    Ok(())
}

/// Refuses a line of `###` between two numbers. A spreadsheet shows that for a value that is too wide.
fn check_hashes(text: &str) -> Result<(), ReadError> {
    let is_number =
        |line: Option<&str>| line.is_some_and(|line| line.trim().parse::<Number>().is_ok());
    for (at, _) in text.match_indices("\n###") {
        let mut after = text[at + 1..].lines();
        let is_hashes =
            after.next().is_some_and(|line| line.trim_end().bytes().all(|byte| byte == b'#'));
        if is_hashes && is_number(text[..at].lines().next_back()) && is_number(after.next()) {
            return Err(ReadError::at(
                text,
                at + 1,
                "this may be a value that a spreadsheet did not show; widen its column, or remove this line",
            ));
        }
    }
    Ok(())
}
