//! What the steps work on: one polynomial, and where its roots are wanted.

use bigfloat_series::{Bound, Coefficients};
use fastevals::Table;

use crate::options::Method;
use crate::options::region::Area;

/// What is known about repeated roots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Repeats {
    /// There may be some, and exact algebra could tell.
    #[default]
    Unchecked,
    /// It is proved that there are none.
    Excluded,
    /// Nothing can tell, so a cluster that is tight enough is reported as one.
    Undecidable,
}

/// What is asked about one polynomial without a root at zero. It never changes: what is found goes into a ledger.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub table: &'a Table<'a>,
    /// Its coefficients, perhaps times a power of z.
    pub source: &'a dyn Coefficients,
    /// Where roots are wanted. If there is none, all roots are, and they are counted to the degree.
    pub areas: &'a [Area],
    /// The relative radius that disks are simplified to, and that a cluster must reach.
    pub goal: Bound,
    /// What is known of them at the start.
    pub repeats: Repeats,
    /// Whether roots that agree to the goal may share a disk.
    pub clusters: bool,
    /// Whether the reciprocal of each root is a root.
    pub is_palindrome: bool,
    pub method: Method,
    pub kappa: Option<f64>,
    /// How many reductions have led to it.
    pub depth: usize,
}

impl Problem<'_> {
    /// Whether only some of the roots are wanted.
    pub fn is_search(&self) -> bool {
        !self.areas.is_empty()
    }

    /// The paper's τ. Without a bound, κ is taken to be d, as for a random polynomial. Cells for a
    /// τ above 48 would be too large for `f64`, and the paper's lemmas need τ ≥ 6e.
    pub fn tau(&self) -> f64 {
        let d = self.table.degree().max(1) as f64;
        (d.log2() + self.kappa.unwrap_or(d).log2()).clamp(6.0 * std::f64::consts::E, 48.0)
    }
}
