//! The one loop that shrinks disks until a test holds.

use bigfloat_series::Bound;

use super::picked::Picked;
use crate::control::{Control, Shortfall};
use crate::steps::newton::finer;

/// The relative radius at which disks are first compared with curves, and with those of other factors.
pub(crate) const USUAL: f64 = 1e-12;

/// Ever smaller relative radii.
#[derive(Clone, Copy)]
pub(crate) struct Ladder {
    /// The last that was tried, or the first to try.
    goal: Bound,
    tried: usize,
    /// Where it gives up, and the reason for that.
    floor: Option<(Bound, Shortfall)>,
}

impl Ladder {
    /// For a test that this goal is likely to pass, or one just below it.
    pub fn from(goal: Bound) -> Self {
        Self { goal, tried: 0, floor: None }
    }

    /// For a test that disks of this goal have failed.
    pub fn below(goal: Bound) -> Self {
        Self { goal, tried: 2, floor: None }
    }

    /// The same, but it gives up for this reason once it has passed so many bits.
    pub fn down_to(self, bits: i64, reason: Shortfall) -> Self {
        Self { floor: Some((Bound::power_of_two(-bits), reason)), ..self }
    }

    fn descend(&mut self, control: &Control) -> Result<Bound, Shortfall> {
        control.interruption().map_or(Ok(()), Err)?;
        if let Some((_, reason)) = self.floor.filter(|&(floor, _)| self.goal < floor) {
            return Err(reason);
        }
        self.goal = match self.tried {
            0 => self.goal,
            _ if self.goal.log2() < -(control.ceiling as f64) => return Err(control.at_ceiling),
            1 => self.goal.shifted(-6),
            _ => finer(self.goal),
        };
        self.tried += 1;
        Ok(self.goal)
    }
}

/// Disks that can be made smaller.
pub(crate) trait Shrink {
    fn control(&self) -> &Control<'_>;

    /// Brings the picked disks to about this relative radius. One that cannot get there stays, and the error says why.
    fn tighten(&mut self, picked: &Picked, goal: Bound) -> Result<(), Shortfall>;

    /// Tightens the disks that `failing` picks, rung by rung, until it picks none. It is told the goal of the last round.
    fn shrink_until(
        &mut self,
        mut ladder: Ladder,
        mut failing: impl FnMut(&mut Self, Bound) -> Picked,
    ) -> Result<(), Shortfall> {
        let mut outcome = Ok(());
        loop {
            let picked = failing(self, ladder.goal);
            if picked.is_empty() {
                return Ok(());
            }
            outcome.map_err(|why| {
                ladder.floor.filter(|_| why == Shortfall::Stalled).map_or(why, |(_, reason)| reason)
            })?;
            let goal = ladder.descend(self.control())?;
            outcome = self.tighten(&picked, goal);
        }
    }
}
