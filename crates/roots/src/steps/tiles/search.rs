//! The loop that goes through a tiling with a scout.

use bigfloat_series::Ball;
use numeric_runtime::share;

use super::scout::{Scout, Setting};
use crate::control::{Shortfall, Stage};
use crate::costs::Nanoseconds;
use crate::ledger::{Sight, Tile, Tiling};
use crate::settings::memory;

/// Once a search cannot be complete, it may spend as much again as it has, and this much more.
const SALVAGE: Nanoseconds = 2e8;

pub(super) struct Search<'a, 'i> {
    pub scout: &'a dyn Scout,
    pub setting: Setting<'a, 'i>,
    pub is_real: bool,
    /// About how many it will find, and to how many digits.
    pub roots: usize,
    pub digits: usize,
}

impl Search<'_, '_> {
    /// Goes through the tiles until none is left, or the budget is spent. The error is why it has had to stop.
    pub fn run(&self, tiling: &mut Tiling, mut budget: Nanoseconds) -> Result<(), Shortfall> {
        let Self { scout, setting: Setting { control, .. }, .. } = *self;
        control.record(|stats| _ = stats.cover.get_or_insert("tiles"));
        let mut unreported = 0;
        while !tiling.is_over() && scout.spent() <= budget {
            let had_loss = tiling.loss().is_some();
            let is_forked = scout.run_length() > 0 && tiling.is_routine();
            let tiles = tiling.take(scout.width());
            unreported +=
                if is_forked { self.follow(tiling, tiles) } else { self.visit(tiling, tiles) }?;
            if !had_loss && tiling.loss().is_some() {
                tiling.salvage(scout.give_up());
                budget = budget.min(2.0 * scout.spent() + SALVAGE);
            }
            if unreported >= 256 || tiling.is_over() {
                control.record(|stats| stats.cells += std::mem::take(&mut unreported));
                self.report(tiling);
            }
            if unreported == 0 || scout.width() > 1 {
                control.interruption().map_or(Ok(()), Err)?;
            }
        }
        Ok(())
    }

    /// Settles some tiles together. Returns their number.
    fn visit(&self, tiling: &mut Tiling, mut tiles: Vec<Tile>) -> Result<usize, Shortfall> {
        let count = tiles.len();
        for tile in tiles.extract_if(.., |tile| self.is_outside(tile.cover())) {
            let cover = tile.cover().clone();
            tiling.settle(tile, Sight::Empty(cover));
        }
        let screened = self.scout.screen(&tiles);
        let unclear = tiles.iter_mut().zip(&screened).filter(|(_, sight)| sight.is_none());
        let mut looked =
            share::map(unclear, |(tile, _)| self.scout.look(tile, self.setting)).into_iter();
        for (tile, sight) in tiles.into_iter().zip(screened) {
            let sight = sight.map(Ok).or_else(|| looked.next()).transpose()?;
            tiling.settle(tile, sight.unwrap_or(Sight::Nothing));
        }
        Ok(count)
    }

    /// Follows each tile down for a while, on one thread. Returns how many tiles that has settled.
    fn follow(&self, tiling: &mut Tiling, tiles: Vec<Tile>) -> Result<usize, Shortfall> {
        let run = |tile| {
            let mut fork = tiling.fork(tile);
            let mut settled = Ok(0);
            while let Ok(count) = settled
                && count < self.scout.run_length()
                && fork.is_routine()
                && !self.setting.control.stopped()
            {
                let tiles = fork.take(4);
                settled = share::alone(|| self.visit(&mut fork, tiles)).map(|more| count + more);
            }
            (fork, settled)
        };
        let (forks, settled): (Vec<_>, Vec<_>) = share::map(tiles, run).into_iter().unzip();
        forks.into_iter().for_each(|fork| tiling.join(fork));
        settled.into_iter().sum()
    }

    /// Whether a ball misses the region, and for a real input its mirror image too.
    fn is_outside(&self, ball: &Ball) -> bool {
        let Some(outline) = &self.setting.task.areas[0].outline else { return false };
        let z = ball.centre().to_wide();
        let radius = ball.radius().to_f64();
        let misses = |z| outline.holds(z, radius) == Some(false);
        let is_ordinary = z.exponent().abs() < 900 && radius < 1e270;
        is_ordinary && misses(z.in_units(0)) && (!self.is_real || misses(z.in_units(0).conj()))
    }

    /// Tells of its progress. Roots that could not be foreseen must still fit in memory.
    fn report(&self, tiling: &Tiling) {
        let control = self.setting.control;
        let expected = self.scout.expected(tiling);
        let roots = expected.unwrap_or(self.roots);
        control.report(Stage::Proofs, tiling.found().min(roots), roots);
        let held = tiling.found() + tiling.open().len();
        if expected.is_some() && held > share::RUN {
            control.may_take(memory::of_iteration(held, self.digits));
        }
    }
}
