//! Runs the cheapest step that may help, until the ledger is closed or no step is left.
//!
//! A search competes with the whole plane. Steps that would be wasted if the plane had to be solved after all get
//! only a [share](SHORTCUT_SHARE) of what the plane is known to cost.

use crate::control::Control;
use crate::costs::{INSTANT, Nanoseconds, SHORTCUT_SHARE};
use crate::ledger::Ledger;
use crate::ledger::problem::Problem;
use crate::reduce::{power, square_free};
use crate::steps::step::{Aim, Context, Offer, Outcome, Step};
use crate::steps::{magnify, recover, rings, small, zoom};

/// Their order decides only between equal costs.
fn steps() -> Vec<Box<dyn Step>> {
    vec![
        Box::new(small::SmallModel::default()),
        Box::new(rings::PlaneRings::default()),
        Box::new(rings::SearchRings::default()),
        Box::new(rings::DoubleRings::default()),
        Box::new(zoom::Zoom::default()),
        Box::new(magnify::Magnify::default()),
        Box::new(square_free::SquareFree),
        Box::new(power::SubstitutePower::default()),
        Box::new(recover::Recover::default()),
    ]
}

/// Gives each wanted root a disk of its own, as far as that can be done.
pub(crate) fn isolate(problem: &Problem, control: &Control) -> Ledger {
    let (context, mut ledger, mut steps) =
        (Context { problem, control, isolate }, Ledger::new(problem), steps());
    steps.retain(|step| !control.skips(step.name()));
    let (mut on_plane, mut on_shortcuts, mut first) = (0.0, 0.0, None);
    loop {
        let is_open = ledger.proof().is_none();
        let offers =
            steps.iter_mut().filter_map(|step| Some((step.offer(&context, &ledger)?, step)));
        let (plane, others): (Vec<_>, Vec<_>) = offers
            .filter(|(offer, _)| is_open || offer.aim == Aim::Digits)
            .partition(|(offer, _)| offer.aim == Aim::Plane);
        let plane = cheapest(plane);
        let credit = SHORTCUT_SHARE
            * (on_plane + plane.as_ref().map_or(0.0, |(offer, _)| offer.cost))
            - on_shortcuts;
        let affordable = others
            .into_iter()
            .filter(|(offer, _)| offer.aim != Aim::Shortcut || offer.cost <= credit);
        let Some((offer, step)) = cheapest(affordable).or(plane) else { break };
        if control.stopped() && (first.is_some() || offer.cost > INSTANT) {
            break;
        }

        let entry = control.begin(step.name(), problem.depth, Some(offer.cost));
        let outcome = step.run(&context, &mut ledger, credit.max(offer.cost));
        control.end(entry, ledger.census().count());
        first = first.or(Some(ledger.census().count()));
        let spent: Nanoseconds = match outcome {
            Outcome::Done => offer.cost,
            Outcome::Spent(spent) => spent,
            Outcome::Final => break,
        };
        *(if offer.aim == Aim::Shortcut { &mut on_shortcuts } else { &mut on_plane }) += spent;
    }
    control.record(|stats| {
        stats.fallback = ledger.census().count().saturating_sub(first.unwrap_or(0))
    });
    ledger
}

fn cheapest<T>(offers: impl IntoIterator<Item = (Offer, T)>) -> Option<(Offer, T)> {
    offers.into_iter().min_by(|a, b| a.0.cost.total_cmp(&b.0.cost))
}
