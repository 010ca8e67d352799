//! The runs of digits in a row, how they are grouped, and what stands between them.

use super::line::{Line, has_any};

/// So many runs are searched for padding.
const SAMPLE: usize = 1000;

/// What stands between two numbers of a line besides a bare comma, from the weakest sign of a second
/// separator to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    CommaAndSpace,
    Space,
    /// A tab or a semicolon.
    Firm,
}

/// The runs of digits, points and commas in a line.
pub(super) fn runs(line: &str) -> impl Iterator<Item = &str> {
    let runs = line.split(|c| !matches!(c, '0'..='9' | '.' | ','));
    runs.map(|run| run.trim_matches(',')).filter(|run| !run.is_empty())
}

/// Those of all the rows.
pub(super) fn all_runs<'a>(rows: &[Line<'a>]) -> impl Iterator<Item = &'a str> {
    rows.iter().flat_map(|row| runs(row.text))
}

/// Whether a run is one number, with these marks for its thousands and its decimals.
pub(super) fn is_number(run: &str, thousands: char, decimals: char) -> bool {
    let (whole, fraction) = run.split_once(decimals).unwrap_or((run, ""));
    let is_grouped = |(first, rest): (&str, &str)| {
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && rest.split(thousands).all(|group| group.len() == 3)
    };
    !fraction.contains(['.', ',']) && whole.split_once(thousands).is_none_or(is_grouped)
}

/// Whether a comma stands before three digits that would be an odd way to start a number, as in `1,050`.
pub(super) fn has_padding(rows: &[Line]) -> bool {
    let is_odd =
        |field: &str| field.starts_with('0') && field.find('.').unwrap_or(field.len()) == 3;
    all_runs(rows).take(SAMPLE).any(|run| run.split(',').skip(1).any(is_odd))
}

/// The strongest gap between two numbers of a line.
pub(super) fn gap(line: &str) -> Option<Gap> {
    has_any(line, b" \t;").then(|| gaps(line).max())?
}

/// The gaps between the numbers of a line, other than bare commas.
pub(super) fn gaps(line: &str) -> impl Iterator<Item = Gap> {
    let is_gap = |c: char| " \t;,".contains(c);
    // With an imaginary unit about, `1 -2i` may be one number.
    let signs: &[char] = if line.contains(['i', 'j', 'I', 'J']) { &[] } else { &['+', '-'] };
    let ends = line.match_indices(is_gap).map(|(at, _)| at);
    let ends =
        ends.filter(|&at| line[..at].ends_with(|c: char| c.is_alphanumeric() || ".\"".contains(c)));
    let gap_at = move |at: usize| {
        let rest = line[at..].trim_start_matches(is_gap);
        let between = &line[at..line.len() - rest.len()];
        let starts_number = rest
            .strip_prefix(signs)
            .unwrap_or(rest)
            .starts_with(|c: char| c.is_ascii_digit() || c == '.');
        match between {
            _ if rest.is_empty() || rest.starts_with([']', ')', '}']) || between == "," => None,
            _ if between.contains(';') => Some(Gap::Firm),
            _ if between.contains(',') => Some(Gap::CommaAndSpace),
            _ if between.contains('\t') => Some(Gap::Firm),
            _ => starts_number.then_some(Gap::Space),
        }
    };
    ends.filter_map(gap_at)
}

/// Whether there are points in the rows, and all of them may group thousands.
pub(super) fn points_may_group(rows: &[Line]) -> bool {
    all_runs(rows).all(|run| is_number(run, '.', ','))
        && all_runs(rows).any(|run| run.contains('.'))
}
