//! The formats of answers, and the words in them.

/// The version of the JSON format.
pub(crate) const JSON_VERSION: u32 = 1;

/// A format for roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns for people, with only the digits that mean something.
    Text,
    /// `re,im,radius,multiplicity`, one row for each distinct root.
    Csv,
    /// An object with `format_version`, `degree`, `complete` and `roots`.
    Json,
    /// A `complex128` vector of the centres, each as often as its multiplicity. It has no radii.
    Npy,
}

/// What roots are counted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sides {
    /// `inside`, `on` and `outside`.
    Circle,
    /// `left`, `on` and `right`.
    Axis,
    /// The same, for another vertical line.
    Line,
}

impl Sides {
    pub(crate) fn names(self) -> [&'static str; 3] {
        match self {
            Self::Circle => ["inside", "on", "outside"],
            Self::Axis | Self::Line => ["left", "on", "right"],
        }
    }
}
