//! What the planner knows of a step.

use crate::control::Control;
use crate::costs::Nanoseconds;
use crate::ledger::Ledger;
use crate::ledger::problem::Problem;

/// One way to prove roots. It is made anew for each problem, and may remember what it has done for that one.
pub(crate) trait Step {
    /// Its name in the trace.
    fn name(&self) -> &'static str;

    /// What it would cost to run now, or `None` if it cannot help. A step must not offer the same work twice.
    fn offer(&mut self, context: &Context, ledger: &Ledger) -> Option<Offer>;

    /// Does the work of its last offer, and enters what it proves. A step that can pause keeps within the `budget`,
    /// which is at least the cost of that offer.
    fn run(&mut self, context: &Context, ledger: &mut Ledger, budget: Nanoseconds) -> Outcome;
}

/// What stays the same while a problem is solved.
pub(crate) struct Context<'a> {
    pub problem: &'a Problem<'a>,
    pub control: &'a Control<'a>,
    /// The planner, for the simpler problems that a reduction makes.
    pub isolate: fn(&Problem, &Control) -> Ledger,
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
    /// To shrink many disks at once, which may be worth doing even when no root is missing.
    Digits,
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
    /// It solved a simpler problem in the place of this one. No other step could do better.
    Final,
}
