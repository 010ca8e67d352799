//! Printouts that have lost terms, and lines that only look so.

use super::plain::Plain;
use crate::error::{ReadError, quoted, refuse};
use crate::text::comments::{bare_lines, uncommented};
use crate::text::words::has_digit;

/// What tools print in the place of the values that they leave out.
const MARKS: [&str; 8] = ["...", "…", "⋮", "⋯", "\\dots", "\\cdots", "\\ldots", "max.print"];

/// Refuses a text that has lost terms. MATLAB's `...` at the end of a line is taken out.
pub(super) fn check(plain: &mut Plain) -> Result<(), ReadError> {
    if !MARKS.iter().any(|mark| plain.text.contains(mark)) {
        return Ok(());
    }
    let lines: Vec<_> = bare_lines(&plain.text).collect();
    let has_digit = |line: &&str| has_digit(line);
    let is_title =
        |i: usize| !lines[..=i].iter().any(has_digit) && lines[i].starts_with(char::is_alphabetic);
    let mut continued = Vec::new();
    for (i, line) in lines.iter().enumerate() {
        let Some(mark) = MARKS.iter().find(|mark| line.contains(**mark)) else { continue };
        let before = line.strip_suffix("...").filter(|before| !before.contains("..."));
        let goes_on = before.is_some_and(|before| has_digit(&before) || before.contains('['))
            && lines[i + 1..].iter().any(|line| !line.is_empty());
        if goes_on && is_continuation(&lines, i) {
            continued.push(i);
        } else if goes_on || !is_title(i) {
            let message = format!(
                "{} shows that values were elided; print them all, or save them to a file",
                quoted(mark)
            );
            return refuse(i + 1, message);
        }
    }
    let mut text = String::new();
    // A continued line and the next are one row. The line ends that this saves come after it.
    let mut owed = 0;
    for (i, line) in plain.text.split('\n').enumerate() {
        if continued.binary_search(&i).is_ok() {
            text.extend([uncommented(line).trim_end().strip_suffix("...").unwrap_or(line), " "]);
            owed += 1;
        } else {
            text.push_str(line);
            text.extend(std::iter::repeat_n('\n', 1 + std::mem::take(&mut owed)));
        }
    }
    plain.text = text.into();
    Ok(())
}

/// Whether the `...` that ends line `i` continues it. Where numpy leaves values out, it shows as many
/// before its only `...` as after it. In a sum, or outside an assignment, the dots may stand for terms.
fn is_continuation(lines: &[&str], i: usize) -> bool {
    let values = |lines: &[&str]| {
        let is_value = |word: &&str| has_digit(word) && !word.ends_with(['j', 'i']);
        let words = lines.iter().flat_map(|line| line.rsplit('=').next());
        words.flat_map(|line| line.split([' ', ',', '[', ']'])).filter(is_value).count()
    };
    let several = lines.iter().filter(|line| line.ends_with("...")).count() > 1;
    let in_sum = lines[i].trim_end_matches(['.', ' ']).ends_with(['+', '-']);
    // No printout ends like a statement of MATLAB.
    if lines.iter().rfind(|line| !line.is_empty()).is_some_and(|last| last.ends_with([';', '\''])) {
        return true;
    }
    let is_assigned = lines[..=i].iter().any(|line| line.contains('='));
    is_assigned && !in_sum && (several || values(&lines[..=i]) != values(&lines[i + 1..]))
}
