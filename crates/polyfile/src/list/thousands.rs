//! Numbers whose digits are grouped in threes, as in `1,200.5` and `1.200,5`.

use super::marks::Marks;
use super::{Line, has_any};
use crate::ReadError;
use crate::error::quoted;

/// So many rows are searched for a sign that only calls for a remark.
const SAMPLE: usize = 1000;

/// What stands between two numbers of a line besides a bare comma, from the weakest sign of a second
/// separator to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    CommaAndSpace,
    Space,
    /// A tab, a semicolon, or the quotation marks of a cell.
    Firm,
}

/// The runs of digits, points and commas in a line, or in its quoted cells if it has any.
fn runs(line: &str) -> impl Iterator<Item = &str> {
    let has_quotes = line.contains('"');
    let cells = line.split('"').enumerate().filter(move |(i, _)| !has_quotes || i % 2 == 1);
    let runs = cells.flat_map(|(_, cell)| cell.split(|c| !matches!(c, '0'..='9' | '.' | ',')));
    runs.map(|run| run.trim_matches(',')).filter(|run| !run.is_empty())
}

/// Whether a run is one number, with these marks for its thousands and its decimals.
fn is_number(run: &str, thousands: char, decimals: char) -> bool {
    let (whole, fraction) = run.split_once(decimals).unwrap_or((run, ""));
    let is_grouped = |(first, rest): (&str, &str)| {
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && rest.split(thousands).all(|group| group.len() == 3)
    };
    !fraction.contains(['.', ',']) && whole.split_once(thousands).is_none_or(is_grouped)
}

/// Whether a comma stands before three digits that would be an odd way to start a number, as in `1,050`.
fn is_padded(run: &str) -> bool {
    let is_odd =
        |field: &str| field.starts_with('0') && field.find('.').unwrap_or(field.len()) == 3;
    run.split(',').skip(1).any(is_odd)
}

/// The strongest gap between two numbers of a line.
fn gap(line: &str, bracketed: bool) -> Option<Gap> {
    if !has_any(line, b" \t;\"") {
        return None;
    }
    if line.contains('"') {
        return runs(line).any(|run| run.contains(',')).then_some(Gap::Firm);
    }
    let is_gap = |c: char| " \t;,".contains(c);
    // With an imaginary unit about, `1 -2i` may be one number.
    let signs: &[char] = if line.contains(['i', 'j', 'I', 'J']) { &[] } else { &['+', '-'] };
    let ends = line.match_indices(is_gap).map(|(at, _)| at);
    let ends = ends.filter(|&at| line[..at].ends_with(|c: char| c.is_alphanumeric() || c == '.'));
    let gap_at = |at: usize| {
        let rest = line[at..].trim_start_matches(is_gap);
        let between = &line[at..line.len() - rest.len()];
        let starts_number = rest
            .strip_prefix(signs)
            .unwrap_or(rest)
            .starts_with(|c: char| c.is_ascii_digit() || c == '.');
        match between {
            _ if rest.is_empty() || between == "," => None,
            // In brackets, semicolons end the rows of a matrix, and commas are those of a program.
            _ if bracketed && between.contains([',', ';']) => None,
            _ if between.contains(';') => Some(Gap::Firm),
            _ if between.contains(',') => Some(Gap::CommaAndSpace),
            _ if between.contains('\t') => Some(Gap::Firm),
            _ => starts_number.then_some(Gap::Space),
        }
    };
    ends.filter_map(gap_at).max()
}

/// Whether there are points in the rows, and all of them may group thousands.
pub(super) fn points_may_group(rows: &[Line]) -> bool {
    let all = || rows.iter().flat_map(|row| runs(row.text));
    all().all(|run| is_number(run, '.', ',')) && all().any(|run| run.contains('.'))
}

/// For rows whose commas cannot all be plain decimal marks: the marks that group their thousands, if any do.
/// It is an error if the commas may be separators, but a row has another separator too.
///
/// `has_cells` says that a header shows the rows to be one column, or parted by something other than commas.
pub(super) fn judge(
    rows: &[Line],
    has_cells: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Marks>, ReadError> {
    let has_comma = |row: &Line| runs(row.text).any(|run| run.contains(','));
    let Some(first) = rows.iter().find(|row| has_comma(row)) else { return Ok(None) };
    let all = || rows.iter().flat_map(|row| runs(row.text));
    let bracketed = has_any(rows[0].text, b"[({");
    let (by_commas, by_points) =
        (all().all(|run| is_number(run, ',', '.')), points_may_group(rows));
    let is_plausible = by_commas && all().any(|run| run.contains('.'));
    let padded = all().take(SAMPLE).any(is_padded);
    let is_column = rows.len() > 1 && !bracketed && !rows.iter().all(has_comma);
    let widest = rows.iter().filter_map(|row| gap(row.text, bracketed)).max();

    let is_firm = widest == Some(Gap::Firm)
        || (is_plausible && (padded || is_column))
        || ((is_plausible || by_points) && has_cells && rows.len() > 1);
    if is_firm && by_commas != by_points {
        return Ok(Some(if by_commas { Marks::GroupingCommas } else { Marks::GroupingPoints }));
    }
    if is_firm || (widest.is_some() && is_plausible) || (widest == Some(Gap::Space) && !bracketed) {
        let message = format!(
            "the commas in {} may mark thousands or decimals, or separate numbers: remove any marks of thousands, or pass `--comma decimal` or `--comma separator`",
            quoted(first.text.trim())
        );
        return Err(ReadError::on_line(first.number, message));
    }
    if !bracketed && (padded || (is_plausible && rows.len() > 1)) {
        notes.push("commas are read as separators, and not as marks of thousands".into());
    }
    Ok(None)
}
