//! The cells of one ring that a survey is to visit.

use std::ops::Range;

use cover::Ring;
use fastevals::{Comb, Grid, Table};

use crate::ledger::Place;
use crate::ledger::arcs::joined;
use crate::steps::cells::CHUNK;

/// From this length on, all the threads work on one grid, so that only one is in memory.
const SHARED: usize = 1 << 18;

/// Where the models of a visit come from.
pub(super) enum Source {
    /// One transform in `f64` for each Taylor coefficient.
    Rows,
    Grid(Grid),
}

/// Some cells of one ring.
pub(super) struct Visit<'a> {
    pub table: &'a Table<'a>,
    pub ring: &'a Ring,
    pub comb: Comb,
    pub source: Source,
}

impl Visit<'_> {
    pub fn cells(&self) -> usize {
        self.comb.outputs().iter().map(Range::len).sum()
    }

    pub fn chunks(&self) -> Vec<Range<usize>> {
        let chunks = |outputs: &Range<usize>| {
            let end = outputs.end;
            outputs.clone().step_by(CHUNK).map(move |start| start..end.min(start + CHUNK))
        };
        self.comb.outputs().iter().flat_map(chunks).collect()
    }

    /// The part of the ring that these outputs have. A cell's disk has a hundredth of its radius in hand, so it
    /// covers far more than the thousandth of a cell by which the arcs overlap.
    pub fn place(&self, outputs: impl Iterator<Item = usize>) -> Place {
        let half = 0.5005 / self.ring.cells() as f64;
        let arcs =
            outputs.map(|output| self.comb.share(output)).map(|share| share - half..share + half);
        Place::new(self.ring, joined(arcs.collect(), 0.0))
    }

    /// The length of its grid's transform, or zero.
    pub fn grid_length(&self) -> usize {
        if let Source::Grid(grid) = &self.source { grid.length() } else { 0 }
    }

    /// Whether it takes all the threads.
    pub fn is_shared(&self) -> bool {
        self.grid_length() >= SHARED
    }
}
