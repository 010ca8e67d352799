//! What a job returns.

use std::fmt;
use std::time::Duration;

use bigfloat_series::Complex64;
use kantorovich::{Disk, OutOfRange};

use crate::Stage;

/// Why a solution is incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Shortfall {
    /// The job was cancelled.
    Cancelled,
    /// The time limit was reached.
    TimeLimit,
    /// The precision limit was reached.
    PrecisionLimit,
    /// The precision that the bound κ allows was not enough.
    KappaTooLow,
    /// The iteration stopped making progress, or a bit stream stopped giving bits.
    Stalled,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cancelled => "the job was interrupted",
            Self::TimeLimit => "the time limit was reached",
            Self::PrecisionLimit => "the precision limit was reached",
            Self::KappaTooLow => "the bound kappa is too low for this polynomial",
            Self::Stalled => "the iteration stopped making progress",
        })
    }
}

/// Disjoint disks, each proved to hold exactly the roots that it states.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Solution {
    pub(crate) degree: usize,
    pub(crate) shortfall: Option<Shortfall>,
    pub(crate) missing: usize,
    pub(crate) roots: Vec<Disk>,
    pub(crate) border: Vec<usize>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) stats: Stats,
}

impl Solution {
    /// One disk for each distinct root, ordered by real part and then by imaginary part.
    pub fn roots(&self) -> &[Disk] {
        &self.roots
    }

    /// The centres in `f64`, each as often as its multiplicity, or an error if one does not fit.
    pub fn to_complex(&self) -> Result<Vec<Complex64>, OutOfRange> {
        self.roots
            .iter()
            .flat_map(|disk| std::iter::repeat_n(disk.to_complex(), disk.multiplicity()))
            .collect()
    }

    /// The degree, without any zero leading coefficients.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Whether it is proved that no root is missing: from the plane, or from the line or region searched.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why it is incomplete, if it is.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// How many roots are unaccounted for, or short of the digits asked for. After a search of a line
    /// or region, they may lie outside it.
    pub fn missing(&self) -> usize {
        self.missing
    }

    /// The increasing indices of the disks that cross the border of the line or region searched, so
    /// that their roots may lie outside it.
    pub fn border(&self) -> &[usize] {
        &self.border
    }

    /// How the work went.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}

/// How the work went. Counts may differ from one release to the next.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub(crate) cover: Option<&'static str>,
    pub(crate) rings: usize,
    pub(crate) cells: usize,
    pub(crate) fallback: usize,
    pub(crate) refined: usize,
    pub(crate) precision: usize,
    pub(crate) times: [Duration; Stage::ALL.len()],
}

impl Stats {
    /// The name of the first cover used.
    pub fn cover(&self) -> &'static str {
        self.cover.unwrap_or("one cell")
    }

    /// How many of its rings were visited.
    pub fn rings(&self) -> usize {
        self.rings
    }

    /// How many of its cells were visited.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// How many roots that cover did not isolate in `f64`, so that a fallback had to.
    pub fn fallback(&self) -> usize {
        self.fallback
    }

    /// How many disks had to be shrunk at a higher precision.
    pub fn refined(&self) -> usize {
        self.refined
    }

    /// The highest working precision, in bits.
    pub fn precision(&self) -> usize {
        self.precision.max(53)
    }

    /// The elapsed time of each stage. A polynomial solved as one cell is not timed.
    pub fn times(&self) -> impl Iterator<Item = (Stage, Duration)> {
        Stage::ALL.into_iter().zip(self.times)
    }
}
