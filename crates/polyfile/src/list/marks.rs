//! Decimal marks and marks of thousands.

use std::borrow::Cow;

/// What the commas and points between digits mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Marks {
    /// `1.5,2` is two numbers.
    Plain,
    /// As in `1,5`.
    DecimalCommas,
    /// As in `1,200.5`.
    GroupingCommas,
    /// As in `1.200,5`.
    GroupingPoints,
}

/// The marks of a table, and where they hold.
#[derive(Clone, Copy)]
pub(super) struct Marking {
    pub marks: Marks,
    /// Whether the cells with commas are in quotation marks, so that any other comma is a separator.
    pub is_quoted: bool,
}

impl Marking {
    /// The line with plain marks.
    pub fn plain(self, line: &str) -> Cow<'_, str> {
        if self.marks == Marks::Plain {
            return line.into();
        }
        let bytes = line.as_bytes();
        let mut is_inside = false;
        let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
        let convert = |(at, c): (usize, char)| {
            is_inside ^= c == '"';
            let is_inner = is_digit(at.wrapping_sub(1)) && is_digit(at + 1);
            match (c, self.marks) {
                _ if !is_inner => Some(c),
                (',', _) if self.is_quoted && !is_inside => Some(c),
                (',', Marks::GroupingCommas) | ('.', Marks::GroupingPoints) => None,
                (',', _) => Some('.'),
                _ => Some(c),
            }
        };
        line.char_indices().filter_map(convert).collect()
    }
}
