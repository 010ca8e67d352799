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

impl Marks {
    /// The line with plain marks. If it has quoted cells, only those have any others.
    pub fn plain(self, line: &str) -> Cow<'_, str> {
        if self == Self::Plain {
            return line.into();
        }
        let (bytes, mut inside, quotes) = (line.as_bytes(), false, line.contains('"'));
        let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
        let convert = |(at, c): (usize, char)| {
            inside ^= c == '"';
            let is_mark = (inside || !quotes) && is_digit(at.wrapping_sub(1)) && is_digit(at + 1);
            match (c, self) {
                (',', Self::GroupingCommas) | ('.', Self::GroupingPoints) if is_mark => None,
                (',', _) if is_mark => Some('.'),
                _ => Some(c),
            }
        };
        line.char_indices().filter_map(convert).collect()
    }
}
