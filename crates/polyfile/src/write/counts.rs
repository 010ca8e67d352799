//! Writing the numbers of roots on each side of a curve.

use std::io::Write;

use super::format::{Format, JSON_VERSION, Sides};
use crate::error::WriteError;
use crate::npy::{INTEGER, write_array};

/// The proved counts of one polynomial.
#[derive(Clone, Copy, Debug)]
pub struct Counts {
    /// The curve.
    pub sides: Sides,
    /// The roots on each of its three sides.
    pub counts: [usize; 3],
    /// The roots that are in none of those counts.
    pub unplaced: usize,
    /// Whether it is proved that there are no such roots.
    pub complete: bool,
    /// Whether only the roots in a region are counted. JSON then has `null` for the degree.
    pub in_region: bool,
}

impl Counts {
    /// The three `int64` of `.npy`.
    pub(crate) fn words(&self) -> [[u8; 8]; 3] {
        self.counts.map(|count| if self.complete { count as i64 } else { -1 }.to_le_bytes())
    }

    pub(crate) fn json_fields(&self, space: &str) -> String {
        let Self { unplaced, complete, .. } = self;
        let degree = self.counts.iter().sum::<usize>() + unplaced;
        let degree = if self.in_region { "null".into() } else { degree.to_string() };
        let field = |(name, count)| format!("\"{name}\": {count},{space}");
        let counts: String = self.sides.names().into_iter().zip(self.counts).map(field).collect();
        format!(
            "\"degree\": {degree},{space}\"complete\": {complete},{space}{counts}\"unplaced\": {unplaced}"
        )
    }

    /// Writes them. In `.npy` they are three `int64`, which are −1 unless every root is placed.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), WriteError> {
        let [a, b, c] = self.sides.names();
        let [first, second, third] = self.counts;
        match format {
            Format::Csv => write!(out, "{a},{b},{c}\n{first},{second},{third}\n")?,
            Format::Json => write!(
                out,
                "{{\n  \"format_version\": {JSON_VERSION},\n  {}\n}}\n",
                self.json_fields("\n  ")
            )?,
            Format::Npy => write_array(INTEGER, "3, ", self.words().into_iter(), out)?,
            Format::Text => {
                write!(out, "{a:9}{first}\n{b:9}{second}\n{c:9}{third}\n{}\n", self.verdict())?
            }
        }
        Ok(out.flush()?)
    }

    /// What the counts mean for a system with these poles.
    fn verdict(&self) -> String {
        let (good, bad, curve, time) = match self.sides {
            Sides::Circle => {
                ("inside", "outside", "the circle", "as poles in discrete time, if the radius is 1")
            }
            Sides::Axis => {
                ("left of", "right of", "the imaginary axis", "as poles in continuous time")
            }
        };
        let meaning = match self.counts {
            [_, _, (1..)] => {
                format!("not all roots are {good} {curve}: some are {bad} it (unstable {time})")
            }
            [_, on, _] if self.complete && self.in_region => {
                let but = if on > 0 { ", but some are on it" } else { "" };
                format!(
                    "no root in the region is {bad} {curve}{but}; nothing is shown of any outside the region"
                )
            }
            [_, (1..), _] if self.complete => {
                format!("no root is {bad} {curve}, but some are on it (not strictly stable {time})")
            }
            _ if self.complete => format!("all roots are strictly {good} {curve} (stable {time})"),
            _ => format!("it is not known whether all roots are strictly {good} {curve}"),
        };
        if self.complete { meaning } else { format!("unplaced {}\n{meaning}", self.unplaced) }
    }
}
