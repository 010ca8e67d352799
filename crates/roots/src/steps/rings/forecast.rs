//! Telling which rings in `f64` would have to be visited again in double-double.
//!
//! Those are better left open at once. A wrong forecast costs only time.

use bigfloat_series::RoughBatch;
use fastevals::{Samples, Tiles};

use super::visit::Visit;
use crate::ledger::problem::Problem;
use crate::steps::REACHABLE;
use crate::steps::cells::{NOISY, with_seeker};

/// Below this degree, the rings are done before a forecast could save much.
const LEAST_DEGREE: usize = 25_000;
/// So many runs of so many cells are looked at.
const PROBES: (usize, usize) = (48, 32);
/// With so many poor cells, a ring is sure to be visited again.
const TOO_MANY: usize = 200;

/// The longest ring is looked at first, and then one of a quarter of its length. If the first is good, so are all. If both are poor, so are
/// those between. Any other ring is judged by its own samples.
pub(super) struct Forecast {
    /// The relative radius above which a disk is loose. It is `None` while no ring is to be left open.
    goal: Option<f64>,
    /// A ring of this length is poor without a look.
    surely_poor: usize,
}

impl Forecast {
    pub const NONE: Self = Self { goal: None, surely_poor: usize::MAX };

    /// It leaves a ring open only if `can_take_over` says that the rings in double-double will visit it.
    pub fn new(problem: &Problem, can_take_over: impl FnOnce() -> bool) -> Self {
        let pays = problem.table.degree() >= LEAST_DEGREE && can_take_over();
        Self { goal: pays.then(|| problem.goal.to_f64().max(REACHABLE)), ..Self::NONE }
    }

    /// Moves its two rings to the front of a list that has the longest first. Returns how many must be done before the others.
    pub fn put_first(&mut self, order: &mut [(usize, &Visit)]) -> usize {
        let longest = order.first().map_or(0, |(_, visit)| visit.grid_length());
        let is_second =
            |(_, visit): &(usize, &Visit)| (1..=longest / 4).contains(&visit.grid_length());
        let second = order.iter().position(is_second);
        let Some(second) = second.filter(|_| longest >= LEAST_DEGREE && self.goal.is_some()) else {
            self.goal = None;
            return 0;
        };
        order[1..=second].rotate_right(1);
        2
    }

    /// Takes the verdict on the ring at this `turn` of that list.
    pub fn learn(&mut self, turn: usize, visit: &Visit, is_poor: bool) {
        match (turn, is_poor) {
            (0, false) => self.goal = None,
            (1, true) if self.goal.is_some() => self.surely_poor = visit.grid_length(),
            _ => {}
        }
    }

    pub fn is_surely_poor(&self, visit: &Visit) -> bool {
        visit.grid_length() >= self.surely_poor
    }

    /// Whether many of its cells show only noise, or have a root that would be loose.
    pub fn is_poor(&self, visit: &Visit, samples: &Samples) -> bool {
        let Some(goal) = self.goal.filter(|_| visit.cells() > 10 * TOO_MANY) else { return false };
        // A root's error is about that of its model, in the cell's variable.
        let tolerated = (goal * visit.ring.centre() / visit.ring.radius()).min(NOISY);
        let owns = visit.ring.ownership(0.0);
        let mut tiles = Tiles::default();
        let mut batch = RoughBatch::default();
        let chunks = visit.chunks();
        let [mut poor, mut all] = [0; 2];
        for chunk in chunks.iter().step_by(chunks.len().div_ceil(PROBES.0)) {
            let cells = chunk.start..chunk.end.min(chunk.start + PROBES.1);
            all += cells.len();
            let mut run = samples.run(cells, &mut tiles);
            let faint = run.rough(tolerated, &mut batch).faint;
            if faint.is_empty() {
                continue;
            }
            // A faint cell does no harm if it shows that it has no root, as those beside a filter's stop band do.
            poor += run.rough(NOISY, &mut batch).faint.len();
            poor += with_seeker(|seeker| {
                let (roots, _) = seeker.seek_rough(&mut batch);
                run.straighten(roots);
                roots.iter().filter(|root| owns(root.point) && faint.contains(&root.index)).count()
            });
        }
        // One run may have met a cluster.
        poor.saturating_sub(PROBES.1) * visit.cells() > TOO_MANY * all
    }
}
