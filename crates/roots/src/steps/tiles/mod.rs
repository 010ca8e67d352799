//! The roots in a small region, at a cost that ignores the degree. With few terms, the region may also be the whole line.
//!
//! Tiles are halved until each has no root, or lies where one disk has the only roots. Quick tests decide nearly all of them,
//! and local models the rest.

mod function;
mod models;
mod scout;
mod sparse;

use bigfloat_series::Ball;
use numeric_runtime::share;

use super::step::{Aim, Context, Offer, Outcome, Step};
use crate::control::{Shortfall, Stage};
use crate::costs::{self, Nanoseconds};
use crate::ledger::{Ledger, Sight, Tiling};
use crate::settings::{Method, memory};
use function::Evaluated;
use models::Models;
use scout::Scout;
use sparse::Sparse;

#[derive(Default)]
pub(crate) struct Tiles {
    /// Whether it has run on the terms, or has seen them and declined.
    has_seen_terms: bool,
    has_run: bool,
    /// About how many roots it has to deal with.
    roots: f64,
    /// What they cost by the input's values, once that has been asked.
    cost: Option<Nanoseconds>,
    /// The time for a first try, which does not trust that estimate.
    trial: Option<Nanoseconds>,
}

impl Step for Tiles {
    fn name(&self) -> &'static str {
        "tiles"
    }

    fn offer(&mut self, context: &Context, ledger: &Ledger) -> Option<Offer> {
        let Context { input, task, job, .. } = context;
        if self.has_seen_terms || task.areas.len() != 1 || task.method != Method::Auto {
            return None;
        }
        let Some((source, powers)) = input.few_terms() else {
            if self.has_run || input.table().is_some() {
                return None;
            }
            if self.cost.is_none() {
                let scout = Evaluated::new(context, ledger)?;
                let (roots, cost) = scout.estimate(task.is_on_line());
                self.roots = roots;
                self.cost = Some(cost);
                self.trial = scout.trial(cost);
            }
            return self.trial.or(self.cost).map(|cost| Aim::Shortcut.at(cost));
        };
        self.has_seen_terms = true;
        self.roots = Sparse::new(source, powers)?.roots_in(task);
        let degree = ledger.census().degree();
        let cost = costs::tiles(powers.len(), self.roots);
        let has_no_table = || job.settings.check_table(degree, source.is_real(), 0).is_err();
        let is_worth_it = cost < costs::sparse_table(degree, self.roots)
            || has_no_table() && self.roots < 1e-2 * degree as f64;
        self.has_seen_terms = !is_worth_it;
        is_worth_it.then(|| Aim::Search.at(cost))
    }

    fn run(&mut self, context: &Context, ledger: &mut Ledger, budget: Nanoseconds) -> Outcome {
        let Context { input, job, .. } = context;
        let trial = self.trial.take();
        self.has_run = true;
        self.has_seen_terms = input.few_terms().is_some();
        let roots = self.roots as usize;
        let bytes = memory::of_iteration(roots, job.settings.digits);
        if let (None, Err(error)) = (trial, job.settings.check_memory(bytes)) {
            return Outcome::Refused(error);
        }
        let scout: Option<Box<dyn Scout>> = match input.few_terms() {
            Some((source, powers)) => Sparse::new(source, powers).map(|scout| Box::new(scout) as _),
            None => Evaluated::new(context, ledger).map(|scout| Box::new(scout) as _),
        };
        let Some(scout) = scout else { return Outcome::Done };
        let is_real = ledger.census().is_real();
        let mut tiling = Tiling::new(scout.bound(), context.task.is_on_line(), is_real);
        let search = Search { scout: &*scout, context, is_real, roots };
        let shortfall = search.run(&mut tiling, trial.unwrap_or(budget)).err();
        if trial.is_some() && !tiling.is_done() {
            self.has_run = false;
            return Outcome::Prepared;
        }
        ledger.enter_tiling(tiling, shortfall);
        Outcome::Spent(scout.spent())
    }
}

struct Search<'a, 's, 'i> {
    scout: &'a dyn Scout,
    context: &'a Context<'s, 'i>,
    is_real: bool,
    /// About how many it will find.
    roots: usize,
}

impl Search<'_, '_, '_> {
    /// Whether a ball misses the region, and for a real input its mirror image too.
    fn is_outside(&self, ball: &Ball) -> bool {
        let Some(outline) = &self.context.task.areas[0].outline else { return false };
        let z = ball.centre().to_wide();
        let radius = ball.radius().to_f64();
        let misses = |z| outline.holds(z, radius) == Some(false);
        let is_ordinary = z.exponent().abs() < 900 && radius < 1e270;
        is_ordinary && misses(z.in_units(0)) && (!self.is_real || misses(z.in_units(0).conj()))
    }

    /// Goes through the tiles until none is left, or the budget is spent. The error is why it has had to stop.
    fn run(&self, tiling: &mut Tiling, budget: Nanoseconds) -> Result<(), Shortfall> {
        let &Context { input, task, job, .. } = self.context;
        let control = job.control;
        control.record(|stats| _ = stats.cover.get_or_insert("tiles"));
        let models = Models { scout: self.scout, input, task, control };
        let mut unreported = 0;
        while !tiling.is_done() && self.scout.spent() <= budget {
            let mut tiles = tiling.take(self.scout.width());
            unreported += tiles.len();
            for tile in tiles.extract_if(.., |tile| self.is_outside(tile.cover())) {
                let cover = tile.cover().clone();
                tiling.settle(tile, Sight::Empty(cover));
            }
            let screened = self.scout.screen(&tiles);
            let unclear = tiles.iter_mut().zip(&screened).filter(|(_, sight)| sight.is_none());
            let mut modelled = share::map(unclear, |(tile, _)| models.look(tile)).into_iter();
            for (tile, sight) in tiles.into_iter().zip(screened) {
                let sight = sight.map(Ok).or_else(|| modelled.next()).transpose()?;
                tiling.settle(tile, sight.unwrap_or(Sight::Nothing));
            }
            if unreported >= 256 || self.scout.width() > 1 || tiling.is_done() {
                control.record(|stats| stats.cells += std::mem::take(&mut unreported));
                control.report(Stage::Proofs, tiling.found().min(self.roots), self.roots);
                control.interruption().map_or(Ok(()), Err)?;
            }
        }
        Ok(())
    }
}
