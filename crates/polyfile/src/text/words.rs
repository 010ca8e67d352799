//! The words and digits in a piece of text.

use std::ops::Range;

pub(crate) use polyformula::text::is_among;

/// The runs of letters.
pub(crate) fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// Whether it has two letters in a row.
pub(crate) fn has_word(text: &str) -> bool {
    words(text).any(|word| word.chars().count() > 1)
}

#[inline]
pub(crate) fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

pub(crate) fn has_digit(text: &str) -> bool {
    text.contains(is_digit)
}

/// Whether the byte at this index has a digit on either side.
#[inline]
pub(crate) fn is_between_digits(text: &str, at: usize) -> bool {
    matches!(text.as_bytes().get(at.wrapping_sub(1)..at + 2), Some([b'0'..=b'9', _, b'0'..=b'9']))
}

/// Whether a text has a letter that no number has.
pub(crate) fn has_name(text: &str) -> bool {
    text.contains(|c: char| c.is_alphabetic() && !"eEdDiIj".contains(c))
}

/// The byte of a text at which a slice of it starts.
pub(crate) fn offset_in(text: &str, slice: &str) -> usize {
    slice.as_ptr().addr() - text.as_ptr().addr()
}

/// Turns these bytes into spaces, but for the line ends, so that every place stays.
pub(crate) fn blank(text: &mut String, range: Range<usize>) {
    let blanks: String =
        text[range.clone()].bytes().map(|b| if b == b'\n' { '\n' } else { ' ' }).collect();
    text.replace_range(range, &blanks);
}
