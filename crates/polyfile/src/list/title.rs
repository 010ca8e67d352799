//! The lines above a list, and the names of its columns.

use super::names::{self, Column, columns};
use super::steps::is_date;
use super::{Line, complex_of};

/// What programs and people put where a number is missing. A line with one is data, and is refused.
const MISSING: [&str; 12] = [
    "nan", "inf", "infinity", "na", "n/a", "null", "none", "nil", "true", "false", "missing",
    "nanj",
];

/// How many of the lines are titles, and which of those names the columns.
///
/// That is the last, unless it lies under a plain header with as many cells. Then it is a row of units,
/// or a faulty row of data if it has a number.
pub(super) fn split(lines: &[Line]) -> (usize, Option<usize>) {
    // A row may start with the name of a month.
    let is_dated = |line: &Line| {
        let cells = names::cells(line.text);
        matches!(cells[..], [first, .., last] if names::separator(line.text).is_some() && is_date(first.trim_matches('"')) && complex_of(last).is_ok())
    };
    let is_above = |&(i, line): &(usize, &Line)| is_title(line.text) && !(i > 0 && is_dated(line));
    let count = lines.iter().enumerate().take_while(is_above).count();
    for (i, [above, line]) in lines[..count].array_windows().enumerate() {
        let (names, below) = (columns(above.text), columns(line.text));
        let plain = names.contains(&Column::Re) && !names.contains(&Column::Unknown);
        if !plain || names.len() < 2 || names.len() != below.len() || below.contains(&Column::Re) {
            continue;
        }
        if names::cells(line.text)
            .iter()
            .any(|cell| cell.contains(|c: char| c.is_ascii_digit()) && complex_of(cell).is_ok())
        {
            return (i + 1, Some(i));
        }
        if i + 2 == count {
            return (count, Some(i));
        }
    }
    (count, count.checked_sub(1))
}

/// Whether a line before the first number is a title or a header. A mistyped number is neither.
pub(crate) fn is_title(line: &str) -> bool {
    let line = without_assignment(line);
    let words: Vec<_> = line
        .split(|c: char| c.is_whitespace() || ",;\"'()[]{}".contains(c))
        .filter(|word| !word.is_empty())
        .take(64)
        .collect();
    let is_missing = |word: &&str| {
        word.starts_with('#')
            || MISSING
                .iter()
                .any(|name| name.eq_ignore_ascii_case(word.trim_start_matches(['+', '-'])))
    };
    let is_word = |word: &&&str| {
        let letters = word.chars().take_while(|c| c.is_alphabetic() || *c == '_').count();
        (letters >= 2 || (letters == 1 && !word.contains(|c: char| c.is_ascii_digit() || c == '.')))
            && (**word == "im" || complex_of(word).is_err())
            && !is_missing(word)
    };
    let count = words.iter().filter(is_word).count();
    match words.first() {
        _ if line.trim_start().starts_with(['[', '{']) => false,
        // Values that are assigned to a name are data, even where no dialect fits them.
        _ if line.split_once('=').is_some_and(|(_, value)| starts_list(value)) => false,
        // pandas heads unnamed columns with their numbers, after an empty cell for the index.
        _ if matches!(line.trim(), ",0" | ",0,1") => true,
        // A rule under a title.
        _ if line.trim().len() > 2 && line.trim().chars().all(|c| "-=_*".contains(c)) => true,
        Some(first) if is_word(&first) => true,
        // Decoration around words.
        Some(first) if first.len() > 1 && first.chars().all(|c| "-=_*".contains(c)) => count > 0,
        // A title may start with a count or a year, but a row with a remark is not one.
        Some(first) => {
            let rest =
                line.trim_start().strip_prefix(first).and_then(|rest| rest.strip_prefix(' '));
            count >= 2
                && first.bytes().all(|byte| byte.is_ascii_digit())
                && rest.is_some_and(|rest| rest.starts_with(char::is_alphabetic))
        }
        None => false,
    }
}

/// Whether a text is numbers only, and more than one.
fn starts_list(text: &str) -> bool {
    let words = || text.split([' ', '\t', ',', ';', '[', ']']).filter(|word| !word.is_empty());
    words().all(|word| complex_of(word).is_ok())
        && (words().count() > 2 || (words().count() > 0 && text.trim_end().ends_with(',')))
}

/// A line without the `p =` or `np.array` in front of its opening bracket.
pub(super) fn without_assignment(line: &str) -> &str {
    let Some(open) = line.find(['[', '(', '{']) else { return line };
    let (before, rest) = line.split_at(open);
    let (name, call) = before.split_once('=').unwrap_or(("", before));
    let is_name = |text: &str| {
        text.trim()
            .trim_end_matches(':')
            .trim_end()
            .chars()
            .all(|c| c.is_alphanumeric() || c == '_')
    };
    let is_call = matches!(call.trim(), "" | "array" | "np.array" | "numpy.array" | "vec!" | "c");
    let opens_list = rest
        .trim_start_matches(['[', '(', '{', ' '])
        .chars()
        .next()
        .is_none_or(|c| c.is_ascii_digit() || "+-.\"'".contains(c));
    if is_name(name) && is_call && opens_list { rest } else { line }
}

/// The comment just above the first row, if it names every column, as numpy's `savetxt` writes a header.
pub(super) fn in_comment<'a>(text: &'a str, first: &Line) -> Option<Line<'a>> {
    let number = first.number - 1;
    let text =
        text.split('\n').nth(number.checked_sub(1)?)?.trim_start().strip_prefix(['#', '%'])?;
    let names = columns(text);
    let fits = names.len() > 1 && names.len() == names::cells(first.text.trim()).len();
    (fits && !names.contains(&Column::Unknown)).then_some(Line { number, text })
}

/// The cells of a row. Without a separator, spaces part them. Neither does so within quotation marks.
pub(crate) fn cells(row: &str, separator: Option<char>) -> impl Iterator<Item = &str> {
    let mut inside = false;
    let cells = row.split(move |c: char| {
        inside ^= c == '"';
        separator.map_or(c.is_whitespace(), |separator| c == separator) && !inside
    });
    cells.filter(move |cell| separator.is_some() || !cell.is_empty())
}

/// A row without the cells at the positions that `dropped` picks.
pub(crate) fn without_cells(
    row: &str,
    separator: Option<char>,
    dropped: impl Fn(usize) -> bool,
) -> String {
    let kept = cells(row, separator).enumerate().filter(|(i, _)| !dropped(*i));
    kept.map(|(_, cell)| cell)
        .collect::<Vec<_>>()
        .join(separator.unwrap_or(' ').encode_utf8(&mut [0; 4]))
}
