//! The one way from an input to its isolated roots.
//!
//! An input whose form calls for a reduction gets that. On any other, the cheapest step that may help runs, until the ledger is
//! closed or no step is left. A search competes with the whole plane: steps that would be wasted if the plane had to be solved
//! after all get only a [share](SHORTCUT_SHARE) of what the plane is known to cost.

use kantorovich::{Census, Disk};
use smallvec::SmallVec;

use crate::control::Shortfall;
use crate::costs::{INSTANT, Nanoseconds, SHORTCUT_SHARE, UNTRACED};
use crate::error::Error;
use crate::input::Shared;
use crate::isolated::{Isolated, Shrink, Workshop};
use crate::ledger::Ledger;
use crate::ledger::problem::{Repeats, Task};
use crate::reduce::{self, Reduced};
use crate::settings::Job;
use crate::steps::step::{Aim, Context, Offer, Outcome, Step};
use crate::steps::{
    dominance, magnify, origin, rational, recover, reducing, rings, signs, small, zoom,
};
#[cfg(feature = "formulas")]
use crate::steps::{expansion, iterate, tiles};

/// Does `work` with a fresh copy of each step. Their order decides only between equal costs.
fn with_steps<T>(work: impl FnOnce(&mut [&mut dyn Step]) -> T) -> T {
    work(&mut [
        &mut origin::AroundZero::default(),
        &mut dominance::DominantTerm::default(),
        &mut small::SmallModel::default(),
        &mut rings::PlaneRings::default(),
        &mut rings::SearchRings::default(),
        &mut rings::DoubleRings::default(),
        &mut signs::RuleOfSigns::default(),
        &mut zoom::Zoom::default(),
        &mut magnify::Magnify::default(),
        &mut reducing::FindRepeats,
        &mut reducing::SubstitutePower::default(),
        #[cfg(feature = "formulas")]
        &mut tiles::Tiles::default(),
        #[cfg(feature = "formulas")]
        &mut iterate::Iterate::default(),
        &mut rational::MultipleRoots::default(),
        #[cfg(feature = "formulas")]
        &mut expansion::Expansion::default(),
        &mut recover::Recover::default(),
    ])
}

/// What an [`Isolated`] of this job needs to go on.
pub(crate) fn workshop(job: Job<'_>) -> Workshop<'_> {
    Workshop { job, isolate }
}

/// Gives each wanted root a disk of its own, as far as that can be done.
pub(crate) fn isolate<'a>(
    input: Shared<'a>,
    task: &Task,
    job: Job<'a>,
) -> Result<Isolated<'a>, Error> {
    let Some(reduced) = reduce::by_form(&input, job)? else {
        return with_steps(|steps| by_steps(steps, input, task, job));
    };
    let entry = reduced.reduction.name().map(|name| job.control.begin(name, task.depth, None));
    let isolated = Isolated::reduced(input, reduced, task, workshop(job))?;
    entry.into_iter().for_each(|entry| job.control.end(entry, isolated.census().count()));
    Ok(isolated)
}

fn all_roots<'a>(input: Shared<'a>, task: &Task, job: Job<'a>) -> Option<Vec<Disk>> {
    let mut isolated = isolate(input, task, job).ok()?;
    _ = isolated.tighten(&isolated.pick(|disk| !disk.meets(task.goal)), task.goal);
    (isolated.verdict().is_ok() && isolated.census().is_complete()).then(|| isolated.disks())
}

fn by_steps<'a>(
    steps: &mut [&mut dyn Step],
    input: Shared<'a>,
    task: &Task,
    job: Job<'a>,
) -> Result<Isolated<'a>, Error> {
    let context = Context::new(&input, task, job, all_roots);
    let control = job.control;
    let mut ledger = empty_ledger(&input, task);
    let mut account = Account::default();
    let mut first = None;
    let mut refusal = None;
    // The parts that a step has made are counted with their product.
    let note_fallback = |count: usize, first: Option<usize>| {
        let is_left_out = task.is_square_free || task.is_auxiliary;
        let later = if is_left_out { 0 } else { count.saturating_sub(first.unwrap_or(0)) };
        control.record(|stats| stats.fallback += later);
    };
    while let Some((offer, index, budget)) = account.choose(steps, &context, &ledger) {
        let step = &mut steps[index];
        if control.stopped() && (first.is_some() || offer.cost > INSTANT) {
            break;
        }
        let is_traced = !task.is_one_of_many || offer.cost > UNTRACED;
        let entry = is_traced.then(|| control.begin(step.name(), task.depth, Some(offer.cost)));
        let mut reduced = None;
        match step.run(&context, &mut ledger, budget) {
            Outcome::Prepared => {}
            Outcome::Refused(error) => _ = refusal.get_or_insert(error),
            Outcome::Reduce(reduction) => {
                let parts = Reduced::new(reduction, &input, job);
                reduced = Some(parts.and_then(|parts| {
                    Isolated::reduced(input.clone(), parts, task, workshop(job))
                }));
            }
            outcome => {
                account.charge(
                    offer,
                    if let Outcome::Spent(spent) = outcome { spent } else { offer.cost },
                );
                first.get_or_insert(ledger.census().count());
            }
        }
        let count = match &reduced {
            Some(Ok(isolated)) => isolated.census().count(),
            _ => ledger.census().count(),
        };
        entry.into_iter().for_each(|entry| control.end(entry, count));
        match reduced {
            None => continue,
            Some(Ok(isolated)) if gains(isolated.ledger(), &ledger) => {
                note_fallback(count, first);
                return Ok(isolated);
            }
            Some(Ok(isolated)) => {
                ledger.blame(isolated.ledger().verdict().err().unwrap_or(Shortfall::Stalled))
            }
            Some(Err(error)) => _ = refusal.get_or_insert(error),
        }
        break;
    }
    match (refusal.filter(|_| !control.stopped()), first) {
        (Some(error), None) => return Err(error),
        (Some(Error::Memory { .. }), _) => ledger.blame(Shortfall::MemoryLimit),
        _ => {}
    }
    note_fallback(ledger.census().count(), first);
    Ok(Isolated::plain(input.clone(), ledger, workshop(job)))
}

fn empty_ledger(input: &Shared, task: &Task) -> Ledger {
    let values = input.values().expect("an input without a reduction is plain");
    let repeats = match input.table().is_some() && input.is_exact() {
        _ if task.is_square_free => Repeats::Excluded,
        true => Repeats::Unchecked,
        false => Repeats::Undecidable,
    };
    Ledger::new(Census::new(values.degree(), values.is_real()), repeats, task.is_palindrome)
}

/// Whether a reduction has proved as much as the steps before it. It may not have, if a limit stopped it.
fn gains(reduced: &Ledger, before: &Ledger) -> bool {
    let has_as_many = reduced.census().count() >= before.census().count();
    reduced.proof().is_some() || before.proof().is_none() && has_as_many
}

/// What the steps have cost so far.
#[derive(Default)]
struct Account {
    on_plane: Nanoseconds,
    on_shortcuts: Nanoseconds,
}

impl Account {
    /// The next offer, with the index of its step and its budget.
    fn choose(
        &self,
        steps: &mut [&mut dyn Step],
        context: &Context,
        ledger: &Ledger,
    ) -> Option<(Offer, usize, Nanoseconds)> {
        let is_open = ledger.proof().is_none();
        let allowed =
            steps.iter_mut().zip(0..).filter(|(step, _)| !context.job.control.skips(step.name()));
        let offers =
            allowed.filter_map(|(step, index)| Some((step.offer(context, ledger)?, index)));
        let (plane, others): (SmallVec<[_; 4]>, SmallVec<[_; 4]>) = offers
            .filter(|(offer, _)| is_open || offer.aim == Aim::Finish)
            .partition(|(offer, _)| offer.aim == Aim::Plane);
        let plane = cheapest(plane);
        let ahead = plane.as_ref().map_or(0.0, |(offer, _)| offer.cost);
        let credit = SHORTCUT_SHARE * (self.on_plane + ahead) - self.on_shortcuts;
        let affordable = others
            .into_iter()
            .filter(|(offer, _)| offer.aim != Aim::Shortcut || offer.cost <= credit);
        let (offer, step) = cheapest(affordable).or(plane)?;
        Some((offer, step, credit.max(offer.cost)))
    }

    fn charge(&mut self, offer: Offer, spent: Nanoseconds) {
        *(if offer.aim == Aim::Shortcut { &mut self.on_shortcuts } else { &mut self.on_plane }) +=
            spent;
    }
}

fn cheapest<T>(offers: impl IntoIterator<Item = (Offer, T)>) -> Option<(Offer, T)> {
    offers.into_iter().min_by(|a, b| a.0.cost.total_cmp(&b.0.cost))
}
