//! Giving a formula its table, so that the steps on tables can go on with its ledger.

use std::sync::Arc;

use kantorovich::Disk;

use super::step::{Aim, Context, Offer, Outcome, Step};
use crate::control::Shortfall;
use crate::costs::{self, ALGEBRA_DEGREE, Nanoseconds};
use crate::ledger::Ledger;
use crate::ledger::problem::Repeats;
use crate::reduce::Expanded;

#[derive(Default)]
pub(crate) struct Expansion {
    has_run: bool,
}

impl Step for Expansion {
    fn name(&self) -> &'static str {
        "expansion"
    }

    fn offer(&mut self, context: &Context, ledger: &Ledger) -> Option<Offer> {
        let Context { input, task, .. } = context;
        let census = ledger.census();
        if self.has_run || input.table().is_some() {
            return None;
        }
        if ledger.proof().is_none() {
            return Some(Aim::Plane.at(context.expanded_cost()?));
        }
        // Only exact algebra on a table can tell whether a cluster is one repeated root.
        let has_clusters = !task.clusters && census.disks().iter().any(Disk::is_cluster);
        let is_of_use = has_clusters && input.is_exact() && census.degree() <= ALGEBRA_DEGREE;
        Some(Aim::Finish.at(is_of_use.then(|| context.expanded_cost())??))
    }

    fn run(
        &mut self,
        Context { input, task, .. }: &Context,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        // A search may need no table, if the terms turn out to be few.
        let is_news =
            input.few_terms().is_none() && !task.areas.is_empty() && ledger.proof().is_none();
        if is_news && input.coefficients().is_ok() && input.few_terms().is_some() {
            return Outcome::Prepared;
        }
        self.has_run = true;
        match input.tabulate() {
            Ok(true) if input.is_exact() => {
                ledger.learn(Repeats::Unchecked);
                ledger.discard(|disk| disk.is_cluster() && !task.clusters, Shortfall::Stalled);
                Outcome::Prepared
            }
            Ok(true) => Outcome::Prepared,
            Ok(false) => Outcome::Reduce(Arc::new(Expanded)),
            Err(error) => Outcome::Refused(error),
        }
    }
}

impl Context<'_, '_> {
    /// What expanding the input and solving its table would cost, if that can be done.
    pub fn expanded_cost(&self) -> Option<Nanoseconds> {
        let Self { input, task, job, .. } = self;
        let values = self.input.values()?;
        let degree = values.degree();
        let is_real = values.is_real();
        if input.few_terms().is_some() {
            return Some(costs::plane_rings(degree, is_real));
        }
        let graph = input.graph().filter(|_| !job.control.skips("expansion"))?;
        let cost = (*self.expansion.get_or_init(|| graph.expansion_cost().ok()))?;
        job.settings.check_memory(cost.bytes).ok()?;
        if !task.areas.is_empty() && cost.terms.powi(2) < degree as f64 {
            return Some(costs::expansion(cost.work));
        }
        job.settings.check_table(degree, is_real, cost.bytes).ok()?;
        let solving = costs::expanded_plane(degree, is_real, cost.bits);
        Some(
            costs::expansion(cost.work)
                + solving
                + costs::table_digits(degree, job.settings.digits),
        )
    }
}
