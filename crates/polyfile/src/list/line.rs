//! The lines of a list.

use numeric_runtime::share;

use crate::text::comments::uncommented;
use crate::text::{PIECE, pieces};

/// A line that is not blank, without its comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

/// The lines that are not blank, without their comments.
pub(super) fn content(text: &str) -> Vec<Line<'_>> {
    // A spreadsheet of one column writes an empty cell as `""`, which is a missing value.
    let is_blank = |line: &str| {
        line.trim() != "\"\"" && line.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
    };
    let commented = has_any(text, b"#%!/");
    let pieces = pieces(text);
    let counts = share::map(&pieces, |piece| ends(piece).count());
    let numbered = pieces.iter().zip(counts).scan(1, |next, (&piece, count)| {
        Some(((piece, std::mem::replace(next, *next + count)), count))
    });
    let blank = Line { number: 0, text: "" };
    let mut lines = share::concat(numbered.collect(), blank, |(piece, first), lines| {
        let mut start = 0;
        for ((end, number), place) in ends(piece).zip(first..).zip(lines) {
            let line = &piece[std::mem::replace(&mut start, end + 1)..end];
            let text = if commented { uncommented(line) } else { line };
            if !is_blank(text) {
                *place = Line { number, text };
            }
        }
    });
    if let Some(first) = share::position(&lines, |line| line.number == 0) {
        lines.extract_if(first.., |line| line.number == 0).for_each(drop);
    }
    lines
}

/// Where each line ends.
fn ends(text: &str) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()])
}

/// Whether a text has any of these bytes.
pub(super) fn has_any(text: &str, marks: &[u8]) -> bool {
    let has = |bytes: &[u8]| {
        let find =
            |few: &[u8]| memchr::memchr3(few[0], few[few.len() / 2], few[few.len() - 1], bytes);
        marks.chunks(3).any(|few| find(few).is_some())
    };
    if text.len() <= PIECE {
        return has(text.as_bytes());
    }
    share::map(text.as_bytes().chunks(PIECE), has).contains(&true)
}
