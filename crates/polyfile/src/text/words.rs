//! The words and digits in a piece of text.

use std::ops::Range;

/// The runs of letters.
pub(crate) fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// Whether it has two letters in a row.
pub(crate) fn has_word(text: &str) -> bool {
    words(text).any(|word| word.chars().count() > 1)
}

pub(crate) fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

/// Turns these bytes into spaces, but for the line ends, so that every place stays.
pub(crate) fn blank(text: &mut String, range: Range<usize>) {
    let blanks: String =
        text[range.clone()].bytes().map(|b| if b == b'\n' { '\n' } else { ' ' }).collect();
    text.replace_range(range, &blanks);
}
