//! The lines above a list, and the names of its columns.

use super::cells::{self, bare, cells, columns};
use super::line::Line;
use super::scan::complex_of;
use super::steps::{is_date, month_named};
use crate::columns::Column;
use crate::text::undecoded::{MARK, guessed};
use crate::text::words::{has_digit, has_word, is_among, words};

/// What programs and people put where a number is missing. A line with one is data, and is refused.
const MISSING: [&str; 12] = [
    "nan", "inf", "infinity", "na", "n/a", "null", "none", "nil", "true", "false", "missing",
    "nanj",
];

/// pandas heads unnamed columns with their numbers, after an empty cell for the index.
const PANDAS: [&str; 2] = [",0", ",0,1"];

/// How many of the lines are titles, and which of those names the columns.
///
/// That is the last, unless it lies under a plain header with as many cells. Then it is a row of units,
/// or a faulty row of data if it has a number.
pub(super) fn split(lines: &[Line]) -> (usize, Option<usize>) {
    // A row may start with the name of a month.
    let is_dated = |line: &Line| {
        let cells = cells::split(line.text);
        matches!(cells[..], [first, .., last] if cells::separator(line.text).is_some() && is_date(first.trim_matches('"')) && complex_of(last).is_ok())
    };
    let is_above = |&(i, line): &(usize, &Line)| is_title(line.text) && !(i > 0 && is_dated(line));
    let mut count = lines.iter().enumerate().take_while(is_above).count();
    // The lines next to the rows are titles only if they cannot be rows themselves.
    while count > 0 {
        let neighbour = lines.get(count).or(lines.get(count.wrapping_sub(2)));
        if !may_be_data(lines[count - 1].text, neighbour.map(|line| line.text)) {
            break;
        }
        count -= 1;
    }
    for (i, [above, line]) in lines[..count].array_windows().enumerate() {
        let names = columns(above.text);
        let below = columns(line.text);
        let plain = names.contains(&Column::Re) && !names.contains(&Column::Unknown);
        if !plain || names.len() < 2 || names.len() != below.len() || below.contains(&Column::Re) {
            continue;
        }
        if cells::split(line.text).iter().any(|cell| has_digit(cell) && complex_of(cell).is_ok()) {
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
    if line.contains(MARK) {
        let rest = guessed(line, "");
        return has_word(&rest) && is_title(&rest);
    }
    let line = without_assignment(line);
    let words: Vec<_> = line
        .split(|c: char| c.is_whitespace() || ",;\"'()[]{}".contains(c))
        .filter(|word| !word.is_empty())
        .take(64)
        .collect();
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
        _ if PANDAS.contains(&line.trim()) => true,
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

/// Whether a cell is a number, with whatever marks and sign of currency.
pub(crate) fn is_numeric(cell: &str) -> bool {
    let cell = bare(cell).trim_matches(['(', ')', '$', '€', '£', '%', ' ']);
    has_digit(cell) && complex_of(&cell.replace([',', '.', '$', '€', '£', MARK], "")).is_ok()
}

/// Whether a cell stands in the place of a missing number.
pub(crate) fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['+', '-']);
    cell.starts_with('#') || is_among(&MISSING, word)
}

/// Whether a line that starts with a word may all the same hold values. `row` is the line beside it.
pub(crate) fn may_be_data(line: &str, row: Option<&str>) -> bool {
    if PANDAS.contains(&line.trim()) {
        return false;
    }
    if line.contains(MARK) {
        return ["-", " "].iter().any(|guess| may_be_data(&guessed(line, guess), row));
    }
    let is_like = |row: &str| {
        let separator = cells::separator(row);
        let own: Vec<_> = cells(line, separator).collect();
        own.len() > 1
            && own.len() == cells(row, separator).count()
            && own.iter().any(|cell| is_numeric(cell))
    };
    row.is_some_and(is_like) || ends_in_numbers(line) || labels_a_value(line) || is_formula(line)
}

/// As `alpha 1 2` does, and `March 5, 2024` does not.
fn ends_in_numbers(line: &str) -> bool {
    let words = line.split(|c: char| c.is_whitespace() || ",;:=[]{}".contains(c));
    let mut words = words.filter(|word| !word.is_empty()).rev().peekable();
    let numbers = std::iter::from_fn(|| words.next_if(|word| is_numeric(word))).count();
    numbers > 2 || (numbers == 2 && words.next().and_then(month_named).is_none())
}

/// Words whose numbers describe a list.
const DESCRIPTIONS: [&str; 16] = [
    "version",
    "order",
    "degree",
    "n",
    "d",
    "length",
    "size",
    "count",
    "seed",
    "fs",
    "rate",
    "date",
    "time",
    "timestamp",
    "year",
    "created",
];

/// Whether a number under this name describes a list, and is no part of it. A name counts by its last word.
pub(crate) fn is_description(name: &str) -> bool {
    let last = words(name).next_back();
    last.is_some_and(|word| DESCRIPTIONS.contains(&&*word.to_lowercase()))
}

/// As `p = 6`, `Outlay -100` and `100 in cash` do, which may start a column. `Table 3`, `Report 2024` and
/// `rate = 8000` do not.
fn labels_a_value(line: &str) -> bool {
    let is_gap = |c: char| c.is_whitespace() || ",;:=".contains(c);
    let is_year = |word: &str| word.parse().is_ok_and(|n: u32| (1900..2100).contains(&n));
    let line = line.trim_matches(is_gap);
    let first = line.split(is_gap).next().unwrap_or_default();
    let Some((name, last)) = line.rsplit_once(is_gap) else { return false };
    let is_heading = line[name.len()..].starts_with(' ')
        && name.ends_with(char::is_alphabetic)
        && last.bytes().all(|byte| byte.is_ascii_digit())
        && last.len() < 3;
    let leads = is_numeric(first) && !is_year(first);
    leads || (is_numeric(last) && !is_heading && !is_year(last) && !is_description(name))
}

/// Whether a line has digits and operators, and no word but the name of a function, as `tan(1)` and `a + 1`.
fn is_formula(line: &str) -> bool {
    let mut parts = line.split_inclusive(|c: char| !c.is_alphabetic());
    let is_symbol = |part: &str| {
        let name = part.trim_end_matches(|c: char| !c.is_alphabetic());
        name.chars().count() < 2 || name == "pi" || part.ends_with('(')
    };
    has_digit(line) && line.contains(['+', '-', '*', '/', '^', '(']) && parts.all(is_symbol)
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
    let fits = names.len() > 1 && names.len() == cells::split(first.text.trim()).len();
    (fits && !names.contains(&Column::Unknown)).then_some(Line { number, text })
}
