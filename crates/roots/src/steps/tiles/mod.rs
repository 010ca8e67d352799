//! The roots in a small region, at a cost that ignores the degree. With few terms, the region may also be the whole line.
//! An analytic function has no other search.
//!
//! Tiles are halved until each has no root, or lies where one disk has the only roots. Quick tests decide nearly all of them,
//! and local models the rest.

mod analytic;
mod function;
mod models;
mod scout;
mod search;
mod sparse;

use super::step::{Aim, Context, Offer, Outcome, Step};
use crate::costs::{self, Nanoseconds};
use crate::ledger::{Ledger, Tiling};
use crate::settings::{Method, memory};
use analytic::Transcendental;
use function::Evaluated;
use scout::{Scout, Setting};
use search::Search;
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
        if input.analytic().is_some() {
            return (!self.has_run).then(|| Aim::Search.at(costs::ANALYTIC_SEARCH));
        }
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
            _ if input.analytic().is_some() => {
                Transcendental::new(context).map(|scout| Box::new(scout) as _)
            }
            Some((source, powers)) => Sparse::new(source, powers).map(|scout| Box::new(scout) as _),
            None => Evaluated::new(context, ledger).map(|scout| Box::new(scout) as _),
        };
        let Some(scout) = scout else { return Outcome::Done };
        let is_real = ledger.census().is_real();
        let mut tiling = Tiling::new(scout.bound(), context.task.is_on_line(), is_real);
        let setting = Setting { input, task: context.task, control: job.control };
        let search =
            Search { scout: &*scout, setting, is_real, roots, digits: job.settings.digits };
        let budget =
            if input.analytic().is_some() { f64::INFINITY } else { trial.unwrap_or(budget) };
        let shortfall = search.run(&mut tiling, budget).err();
        if trial.is_some() && !tiling.is_done() {
            self.has_run = false;
            return Outcome::Prepared;
        }
        ledger.enter_tiling(tiling, shortfall);
        Outcome::Spent(scout.spent())
    }
}
