//! Telling from one ring in `f64` which others would have to be visited again in double-double.
//!
//! Those are better left open at once. A wrong forecast costs only time.

use bigfloat_series::RoughBatch;
use bigfloat_series::ladder::DOUBLE_BITS;
use fastevals::{Samples, Tiles};

use super::double;
use super::visit::Visit;
use crate::control::Control;
use crate::ledger::problem::Problem;
use crate::steps::REACHABLE;
use crate::steps::cells::NOISY;

/// A shorter transform is over before a forecast could save much.
const SHORTEST: usize = 1 << 16;
/// So many runs of so many cells are looked at.
const PROBES: (usize, usize) = (48, 32);
/// With so many poor cells, a ring is sure to be visited again.
const TOO_MANY: f64 = 200.0;
/// A ring whose transform is below this share of the scout's has other terms, of which that tells little.
const ALIKE: f64 = 1.0 / 16.0;

#[derive(Clone, Copy)]
pub(super) struct Forecast {
    /// The relative radius above which a disk is loose.
    goal: f64,
}

/// What a scout has seen.
#[derive(Default)]
pub(super) struct Outlook {
    /// The share of its cells in which `f64` is not enough, and the length of its transform.
    poor: f64,
    length: usize,
}

impl Forecast {
    /// `None` unless rings in double-double are sure to take over what is left to them.
    pub fn new(problem: &Problem, control: &Control) -> Option<Self> {
        let needed = double::memory(problem.table, 8 * problem.table.degree());
        let is_sure = problem.table.degree() >= SHORTEST / 4
            && control.ceiling >= DOUBLE_BITS
            && !control.skips(double::NAME)
            && control.memory.fits(needed);
        is_sure.then(|| Self { goal: problem.goal.to_f64().max(REACHABLE) })
    }

    pub fn can_scout(visit: &Visit) -> bool {
        visit.grid_length() >= SHORTEST && visit.cells() >= 4 * PROBES.0 * PROBES.1
    }

    pub fn outlook(self, visit: &Visit, samples: &Samples) -> Outlook {
        let spread = visit.ring.radius() / visit.ring.centre();
        // A root's error is about that of its model, in the cell's variable.
        let tolerated = (self.goal / spread).min(NOISY);
        let (mut tiles, mut batch) = (Tiles::default(), RoughBatch::default());
        let chunks = visit.chunks();
        let [mut poor, mut all] = [0; 2];
        for chunk in chunks.iter().step_by(chunks.len().div_ceil(PROBES.0).max(1)) {
            let cells = chunk.start..chunk.end.min(chunk.start + PROBES.1);
            all += cells.len();
            poor += samples.run(cells, &mut tiles).rough(tolerated, &mut batch).faint.len();
        }
        // One run may have met a cluster.
        Outlook {
            poor: poor.saturating_sub(PROBES.1) as f64 / all as f64,
            length: visit.grid_length(),
        }
    }
}

impl Outlook {
    pub fn defers(&self, visit: &Visit) -> bool {
        self.poor * visit.cells() as f64 > TOO_MANY
            && visit.grid_length() as f64 > ALIKE * self.length as f64
    }
}
