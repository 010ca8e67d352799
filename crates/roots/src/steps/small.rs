//! A polynomial of low degree is its own local model. This needs no plan, no transform and no thread.

use kantorovich::Small;

use crate::costs;
use crate::costs::{Nanoseconds, SMALL_DEGREE};
use crate::ledger::{Finding, Hint, Ledger};
use crate::settings::Method;
use crate::steps::step::{Aim, Offer, OnTable, Outcome, TableStep};

#[derive(Default)]
pub(crate) struct SmallModel {
    has_run: bool,
}

impl TableStep for SmallModel {
    fn name(&self) -> &'static str {
        "small model"
    }

    fn offer(&mut self, OnTable { problem, .. }: &OnTable, ledger: &Ledger) -> Option<Offer> {
        let degree = problem.table.degree();
        let applies =
            problem.method == Method::Auto && degree <= SMALL_DEGREE && ledger.plane().is_none();
        (applies && !self.has_run).then(|| Aim::Plane.at(costs::small_model(degree)))
    }

    fn run(&mut self, context: &OnTable, ledger: &mut Ledger, _: Nanoseconds) -> Outcome {
        let mut small = Small::default();
        self.has_run = true;
        if small.load(context.problem.source, SMALL_DEGREE) {
            let found = small.solve(context.problem.goal);
            let hints = found.unproved.map(|points| points.into_iter().map(Hint::vague).collect());
            // Rings in `f64` would see no more than this model does, so it counts as the survey of the plane.
            ledger.enter(Finding {
                disks: found.disks,
                open: Some(Vec::new()),
                hints,
                ..Finding::default()
            });
        }
        Outcome::Done
    }
}
