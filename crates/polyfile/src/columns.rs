//! The names of a table's columns.

use std::str::FromStr;

use crate::error::{ReadError, quoted};
use crate::text::undecoded::MARK;

/// So many columns can be named.
const MOST: usize = 64;

/// The columns in which an answer has the values of a formula at its roots.
pub(crate) const VALUE_COLUMNS: [&str; 3] = ["value_re", "value_im", "value_radius"];

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Re,
    Im,
    Power,
    /// Row numbers.
    Index,
    Multiplicity,
    Radius,
    /// The side of a curve that a disk is on, in words.
    Side,
    Unknown,
}

impl Column {
    pub fn named(name: &str) -> Self {
        let name = name.trim().trim_matches(['"', '\'']).to_lowercase();
        let word =
            name.split(|c: char| !c.is_alphabetic() && c != MARK).find(|word| !word.is_empty());
        match word.unwrap_or_default() {
            "re" | "real" | "value" | "values" => Self::Re,
            "coefficient" | "coefficients" | "coeff" | "coeffs" => Self::Re,
            "im" | "imag" | "imaginary" => Self::Im,
            "power" | "powers" | "degree" | "exponent" | "exponents" => Self::Power,
            "index" | "idx" | "k" | "n" | "i" | "row" | "tap" | "unnamed" => Self::Index,
            "multiplicity" => Self::Multiplicity,
            "radius" | "radii" => Self::Radius,
            "side" => Self::Side,
            _ if name.is_empty() => Self::Index,
            _ => Self::Unknown,
        }
    }

    /// The position of the first column of this kind.
    pub fn among(self, columns: &[Self]) -> Option<usize> {
        columns.iter().position(|&column| column == self)
    }
}

/// Names for the columns of a table, parsed from text such as `power,skip,value`.
///
/// They are those of a header, and `skip` for a column to leave out.
#[derive(Clone, Copy, Debug)]
pub struct Columns([Option<Column>; MOST]);

impl Columns {
    pub(crate) fn to_vec(self) -> Vec<Column> {
        self.0.into_iter().flatten().collect()
    }
}

impl FromStr for Columns {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        let mut columns = [None; MOST];
        for (i, name) in text.split(',').map(str::trim).enumerate() {
            let column = Column::named(name);
            if name.is_empty() || (column == Column::Unknown && name != "skip") {
                let names = "value, re, im, power, index, multiplicity, radius, side or skip";
                return Err(ReadError::new(format!("{} is not one of {names}", quoted(name))));
            }
            if i == MOST || (column != Column::Unknown && columns.contains(&Some(column))) {
                return Err(ReadError::new(format!("{} is one column too many", quoted(name))));
            }
            columns[i] = Some(column);
        }
        if !columns.contains(&Some(Column::Re)) {
            return Err(ReadError::new("one column must be `value` or `re`"));
        }
        Ok(Self(columns))
    }
}

/// The text of the [`Columns`] that are these.
pub(crate) fn listed(columns: &[Column]) -> String {
    let name = |column: &Column| match column {
        Column::Re if columns.contains(&Column::Im) => "re",
        Column::Re => "value",
        Column::Im => "im",
        Column::Power => "power",
        Column::Multiplicity => "multiplicity",
        Column::Radius => "radius",
        Column::Side => "side",
        Column::Index | Column::Unknown => "skip",
    };
    columns.iter().map(name).collect::<Vec<_>>().join(",")
}
