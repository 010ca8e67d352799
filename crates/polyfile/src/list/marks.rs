//! Decimal marks and marks of thousands.

use std::borrow::Cow;

use crate::text::words::is_between_digits;

/// What the commas and points between digits mean.
#[derive(Clone, Copy, PartialEq)]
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

        let mut is_inside = false;

        let convert = |(at, c): (usize, char)| {
            is_inside ^= c == '"';
            match (c, self.marks) {
                _ if !is_between_digits(line, at) => Some(c),
                (',', _) if self.is_quoted && !is_inside => Some(c),
                (',', Marks::GroupingCommas) | ('.', Marks::GroupingPoints) => None,
                (',', _) => Some('.'),
                _ => Some(c),
            }
        };
        line.char_indices().filter_map(convert).collect()
    }
}
