//! Finding the roots that the rings missed, however ill-conditioned they are. It needs only [`Values`].

mod cluster;
mod group;
mod node;
mod rounds;
mod spread;
mod starts;
#[cfg(test)]
mod tests;

use bigfloat_series::Bound;
use kantorovich::Disk;

use crate::control::{Control, Shortfall, Stage};
use crate::costs::{self, Nanoseconds};
use crate::input::values::Values;
use crate::ledger::Ledger;
use crate::ledger::problem::Repeats;
use crate::steps::newton::refine;
use crate::steps::origin::is_around_zero;
use crate::steps::step::{Aim, Context, Offer, Outcome, Step};
use rounds::{Terms, recover};

/// Disks must be about this small, relative to their centres, before they are divided out. A good
/// model's disks are so already.
const DEFLATABLE: f64 = super::REACHABLE;

#[derive(Default)]
pub(crate) struct Recover {
    /// Whether there was a table when it last ran, and what was known of repeated roots. It can get further only with more.
    tried_with: Option<(bool, Repeats)>,
    has_given_up: bool,
}

impl Step for Recover {
    fn name(&self) -> &'static str {
        "recovery"
    }

    fn offer(&mut self, Context { input, .. }: &Context, ledger: &Ledger) -> Option<Offer> {
        let has_table = input.table().is_some();
        let is_tried = self.tried_with.is_some_and(|(had_table, repeats)| {
            had_table == has_table && (self.has_given_up || repeats == ledger.repeats())
        });
        if is_tried {
            return None;
        }
        let missing = ledger.missing();
        let degree = ledger.census().degree();
        #[cfg(feature = "formulas")]
        if !has_table {
            let operations = input.graph().map_or(degree, polyformula::Graph::operations);
            let cost = costs::formula_recovery(missing, degree, operations);
            return ledger.has_hints().then(|| Aim::Plane.at(cost));
        }
        ledger.plane()?;
        let may_repeat = ledger.repeats() == Repeats::Unchecked && missing > 1;
        let risk = if may_repeat { costs::following_a_repeated_root(missing, degree) } else { 0.0 };
        Some(Aim::Plane.at(costs::recovery(missing, degree) + risk))
    }

    fn run(
        &mut self,
        Context { input, task, job, .. }: &Context,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        let terms = Terms {
            goal: task.goal,
            clusters: task.clusters,
            repeats: ledger.repeats(),
            areas: task.searched(),
        };
        self.tried_with = Some((input.table().is_some(), terms.repeats));
        self.has_given_up = input
            .values()
            .is_none_or(|values| find_missing(values, ledger, terms, job.control).is_some());
        Outcome::Done
    }
}

/// Enters the missing roots. Returns why it gave up, unless that was to have repeated roots tested for.
fn find_missing(
    polynomial: &dyn Values,
    ledger: &mut Ledger,
    terms: Terms,
    control: &Control,
) -> Option<Shortfall> {
    // A loose disk only slows the recovery. So if there are far more of them than missing roots, they stay loose.
    let loose = ledger.census().disks().iter().filter(|disk| !disk.meets(DEFLATABLE.into()));
    let stay_loose = ledger.missing() <= 64 && loose.count() > 16 * ledger.missing() + 64;
    if !stay_loose {
        refine(polynomial, ledger, DEFLATABLE.into(), |_| true, control);
    }
    let finding = recover(polynomial, ledger, terms, stay_loose, control);
    let shortfall = finding.shortfall;
    control.timed(Stage::Merge, || ledger.enter(finding));
    shortfall
}

/// Newton's iteration cannot shrink a cluster. So if a picked one is wider than the goal, the wide ones are found
/// anew, and come back as tighter clusters or as single roots. Returns why any do not.
pub(crate) fn tighten_clusters(
    polynomial: &dyn Values,
    ledger: &mut Ledger,
    goal: Bound,
    picked: impl Fn(&Disk) -> bool,
    control: &Control,
) -> Option<Shortfall> {
    // A cluster that is divided out blurs the values near it by its radius, so all the wide ones go together.
    let is_wide = |disk: &Disk| disk.is_cluster() && !disk.meets(goal) && !is_around_zero(disk);
    let is_needed = ledger.census().disks().iter().any(|disk| is_wide(disk) && picked(disk));
    if !is_needed || !ledger.reopen(is_wide) {
        return None;
    }
    find_missing(
        polynomial,
        ledger,
        Terms { goal, clusters: true, repeats: Repeats::Undecidable, areas: &[] },
        control,
    );
    ledger.verdict().err()
}
