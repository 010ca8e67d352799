//! Spaces that may group the digits of one number, as in `12 500`, or part two.

use super::digits::{Gap, gaps};
use super::line::Line;
use crate::error::{ReadError, quoted, refuse};
use crate::text::words::{is_between_digits, is_digit};

/// For each space between two digits: the group after it, if it may mark thousands.
fn groups(line: &str) -> impl Iterator<Item = Option<&str>> {
    let spaces = memchr::memchr_iter(b' ', line.as_bytes());
    spaces.filter(|&at| is_between_digits(line, at)).map(|at| {
        let before = line[..at].trim_end_matches(is_digit);
        let after = line[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
        let may_lead = at - before.len() <= 3 && !before.ends_with(['.', 'e', 'E', '/']);
        (may_lead && after == 3).then(|| &line[at + 1..at + 4])
    })
}

/// Refuses rows whose spaces have two readings. `has_columns` says that names show how many values a row has.
pub(super) fn check(rows: &[Line], is_bracketed: bool, has_columns: bool) -> Result<(), ReadError> {
    let fault = |row: &Line| {
        let cause = format!(
            "the spaces in {} may mark thousands or part numbers; remove any marks of thousands, and use one separator",
            quoted(row.text.trim())
        );
        refuse(row.number, cause)
    };
    let mut spaced = rows.iter().filter(|row| groups(row.text).next().is_some()).peekable();
    let first = spaced.peek().copied();
    let mut may_all_group = rows.len() > 1 && !is_bracketed && !has_columns;
    for row in spaced {
        let may_group = groups(row.text).any(|group| group.is_some());
        let is_padded = may_group && groups(row.text).flatten().any(|group| group.starts_with('0'));
        let has_gap = |kind: Gap| gaps(row.text).any(|gap| gap == kind);
        // In brackets, a semicolon ends a row of a matrix.
        let has_cells = !is_bracketed && row.text.contains([';', '\t']) && has_gap(Gap::Firm);
        if is_padded || has_cells || (may_group && has_gap(Gap::CommaAndSpace)) {
            return fault(row);
        }
        may_all_group &= may_group;
    }
    first.filter(|_| may_all_group).map_or(Ok(()), fault)
}
