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
    /// The roots that rounding the input could move across the curve, if it was rounded. CSV and `.npy` have no room for it.
    pub marginal: Option<usize>,
}

impl Counts {
    /// The three `int64` of `.npy`.
    pub(crate) fn words(&self) -> [[u8; 8]; 3] {
        self.counts.map(|count| if self.complete { count as i64 } else { -1 }.to_le_bytes())
    }

    pub(crate) fn json_fields(&self, space: &str) -> String {
        let Self { unplaced, complete, marginal, .. } = self;
        let degree = self.counts.iter().sum::<usize>() + unplaced;
        let degree = if self.in_region { "null".into() } else { degree.to_string() };
        let field = |(name, count)| format!("\"{name}\": {count},{space}");
        let sides = self.sides.names().into_iter().zip(self.counts);
        let counts: String =
            sides.chain(marginal.map(|count| ("marginal", count))).map(field).collect();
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
            Sides::Line => ("left of", "right of", "the line", ""),
        };
        let verdict =
            |word: &str| if time.is_empty() { String::new() } else { format!(" ({word} {time})") };
        let marginal = self.marginal.unwrap_or(0);
        let meaning = match self.counts {
            _ if marginal > 0 && marginal >= self.counts[2] => {
                format!(
                    "the last bits of the input may decide whether all roots are {good} {curve}"
                )
            }
            [_, _, (1..)] => {
                let verdict = if marginal == 0 { verdict("unstable") } else { String::new() };
                format!("not all roots are {good} {curve}: some are {bad} it{verdict}")
            }
            [_, on, _] if self.complete && self.in_region => {
                let but = if on > 0 { ", but some are on it" } else { "" };
                format!(
                    "no root in the region is {bad} {curve}{but}; nothing is shown of any outside the region"
                )
            }
            [_, (1..), _] if self.complete => {
                format!(
                    "no root is {bad} {curve}, but some are on it{}",
                    verdict("not strictly stable")
                )
            }
            _ if self.complete => {
                format!("all roots are strictly {good} {curve}{}", verdict("stable"))
            }
            _ => format!("it is not known whether all roots are strictly {good} {curve}"),
        };
        let lines =
            [(marginal > 0, "marginal", marginal), (!self.complete, "unplaced", self.unplaced)];
        lines
            .iter()
            .filter(|line| line.0)
            .map(|(_, name, count)| format!("{name} {count}\n"))
            .chain([meaning])
            .collect()
    }
}
