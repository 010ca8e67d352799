//! The lines above a list, and the names of its columns.

use super::{Line, complex_of};

/// What programs and people put where a number is missing. A line with one is data, and is refused.
const MISSING: [&str; 12] = [
    "nan", "inf", "infinity", "na", "n/a", "null", "none", "nil", "true", "false", "missing",
    "nanj",
];

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Re,
    Im,
    Power,
    /// Row numbers.
    Index,
    Multiplicity,
    Radius,
    Unknown,
}

/// How many of the lines are titles, and which of those names the columns.
///
/// That is the last, unless it lies under a plain header with as many cells. Then it is a row of units,
/// or a faulty row of data if it has a number.
pub(super) fn split(lines: &[Line]) -> (usize, Option<usize>) {
    let count = lines.iter().take_while(|line| is_title(line.text)).count();
    for (i, [above, line]) in lines[..count].array_windows().enumerate() {
        let (names, below) = (columns(above.text), columns(line.text));
        let plain = names.contains(&Column::Re) && !names.contains(&Column::Unknown);
        if !plain || names.len() < 2 || names.len() != below.len() || below.contains(&Column::Re) {
            continue;
        }
        if cells(line.text)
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
fn is_title(line: &str) -> bool {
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

fn separator(header: &str) -> Option<char> {
    [';', '\t', ','].into_iter().find(|&c| header.contains(c))
}

/// If the header says which column has the values, the rows without the columns that it gives
/// other names, such as one of remarks. `None` if there is nothing to drop.
pub(super) fn without_unknown(header: &str, rows: &[Line]) -> Option<Vec<String>> {
    let (columns, separator) = (columns(header), separator(header)?);
    let shorten = |row: &Line| {
        let mut inside = false;
        let cells = row.text.split(|c| {
            inside ^= c == '"';
            c == separator && !inside
        });
        let kept = cells.enumerate().filter(|(i, _)| columns.get(*i) != Some(&Column::Unknown));
        kept.map(|(_, cell)| cell).collect::<Vec<_>>().join(separator.encode_utf8(&mut [0; 4]))
    };
    (columns.contains(&Column::Re) && columns.contains(&Column::Unknown))
        .then(|| rows.iter().map(shorten).collect())
}

fn cells(line: &str) -> Vec<&str> {
    separator(line).map_or_else(
        || line.split_whitespace().collect(),
        |separator| line.split(separator).collect(),
    )
}

/// The columns that a header names.
pub(super) fn columns(header: &str) -> Vec<Column> {
    let column = |name: &&str| {
        let name = name.trim().trim_matches(['"', '\'']).to_lowercase();
        match name
            .split(|c: char| !c.is_alphabetic())
            .find(|word| !word.is_empty())
            .unwrap_or_default()
        {
            "re" | "real" | "coefficient" | "coeff" | "value" => Column::Re,
            "im" | "imag" | "imaginary" => Column::Im,
            "power" | "degree" | "exponent" => Column::Power,
            "index" | "idx" | "k" | "n" | "i" | "row" | "tap" | "unnamed" => Column::Index,
            "multiplicity" => Column::Multiplicity,
            "radius" => Column::Radius,
            _ if name.is_empty() => Column::Index,
            _ => Column::Unknown,
        }
    };
    cells(header).iter().map(column).collect()
}
