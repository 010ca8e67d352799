//! What the planner knows of a step.

use std::sync::Arc;

use kantorovich::Disk;

use crate::control::Control;
use crate::costs::Nanoseconds;
use crate::error::Error;
use crate::input::Shared;
use crate::ledger::Ledger;
use crate::ledger::problem::{Problem, Task};
use crate::reduce::Reduction;
use crate::settings::Job;

/// One way to prove roots. It is made anew for each input, and may remember what it has done for that one.
pub(crate) trait Step {
    /// Its name in the trace.
    fn name(&self) -> &'static str;

    /// What it would cost to run now, or `None` if it cannot help. A step must not offer the same work twice.
    fn offer(&mut self, context: &Context, ledger: &Ledger) -> Option<Offer>;

    /// Does the work of its last offer, and enters what it proves. A step that can pause keeps within the `budget`,
    /// which is at least the cost of that offer.
    fn run(&mut self, context: &Context, ledger: &mut Ledger, budget: Nanoseconds) -> Outcome;
}

/// The planner, for a step that needs every root of another input. Their disks are as near to the task's goal as they can get.
pub(crate) type AllRoots = for<'i> fn(Shared<'i>, &Task, Job<'i>) -> Option<Vec<Disk>>;

/// What stays the same while an input is solved.
pub(crate) struct Context<'s, 'a> {
    /// It is plain.
    pub input: &'s Shared<'a>,
    pub task: &'s Task,
    pub job: Job<'a>,
    pub(super) all_roots: AllRoots,
    /// What expanding its graph would take, once a step has asked.
    #[cfg(feature = "formulas")]
    pub(super) expansion: std::cell::OnceCell<Option<polyformula::ExpansionCost>>,
}

impl<'s, 'a> Context<'s, 'a> {
    pub fn new(input: &'s Shared<'a>, task: &'s Task, job: Job<'a>, all_roots: AllRoots) -> Self {
        Self {
            input,
            task,
            job,
            all_roots,
            #[cfg(feature = "formulas")]
            expansion: Default::default(),
        }
    }

    fn problem(&self) -> Option<Problem<'_>> {
        let (table, source) = self.input.table()?;
        let &Task { goal, is_palindrome, method, .. } = self.task;
        let areas = self.task.searched();
        let kappa = self.job.settings.kappa;
        Some(Problem { table, source, areas, goal, is_palindrome, method, kappa })
    }
}

/// A [`Step`] that needs a table, and declines without one.
pub(crate) trait TableStep {
    fn name(&self) -> &'static str;

    fn offer(&mut self, context: &OnTable, ledger: &Ledger) -> Option<Offer>;

    fn run(&mut self, context: &OnTable, ledger: &mut Ledger, budget: Nanoseconds) -> Outcome;
}

/// The context of such a step.
pub(crate) struct OnTable<'a> {
    pub problem: &'a Problem<'a>,
    pub control: &'a Control<'a>,
}

impl<S: TableStep> Step for S {
    fn name(&self) -> &'static str {
        TableStep::name(self)
    }

    fn offer(&mut self, context: &Context, ledger: &Ledger) -> Option<Offer> {
        TableStep::offer(
            self,
            &OnTable { problem: &context.problem()?, control: context.job.control },
            ledger,
        )
    }

    fn run(&mut self, context: &Context, ledger: &mut Ledger, budget: Nanoseconds) -> Outcome {
        let problem = &context.problem().expect("it had a table when it made its offer");
        TableStep::run(self, &OnTable { problem, control: context.job.control }, ledger, budget)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Offer {
    pub aim: Aim,
    pub cost: Nanoseconds,
}

/// What a step's work is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// To find all the roots, which settles any search too.
    Plane,
    /// To close a search, by work that costs less than the plane's or is part of it.
    Search,
    /// To close a search, by work that is lost if it fails.
    Shortcut,
    /// To improve disks that are there, which may be worth doing even when no root is missing.
    Finish,
}

impl Aim {
    pub fn at(self, cost: Nanoseconds) -> Offer {
        Offer { aim: self, cost }
    }
}

/// How a run ended.
pub(crate) enum Outcome {
    /// The work that was offered is done.
    Done,
    /// It paused or ended after about this much work, which may be more than it offered.
    Spent(Nanoseconds),
    /// It has proved nothing, but the input now has what other steps need.
    Prepared,
    /// It cannot be done within the limits. That is the job's error if no other step runs.
    Refused(Error),
    /// These simpler inputs are to be solved in the place of this one. No other step could do better.
    Reduce(Arc<dyn Reduction>),
}
