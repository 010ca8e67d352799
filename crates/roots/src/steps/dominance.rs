//! A count by a circle on which one term outweighs all the others. By Rouché's theorem, that term's power is the number of roots
//! inside, so none of them need be found.

use bigfloat_series::PowersOfTen;
use kantorovich::sparse::Terms;

use super::step::{Aim, Context, Offer, Outcome, Step};
use crate::costs::Nanoseconds;
use crate::ledger::Ledger;

#[derive(Default)]
pub(crate) struct DominantTerm {
    has_run: bool,
}

impl Step for DominantTerm {
    fn name(&self) -> &'static str {
        "dominant term"
    }

    fn offer(&mut self, Context { input, task, .. }: &Context, _: &Ledger) -> Option<Offer> {
        let applies = !self.has_run && task.counted_within.is_some() && input.few_terms().is_some();
        applies.then(|| Aim::Search.at(0.0))
    }

    fn run(
        &mut self,
        Context { input, task, .. }: &Context,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        self.has_run = true;
        // The moduli of the terms are the same all around the circle.
        if let Some((source, powers)) = input.few_terms()
            && let Some(radius) = &task.counted_within
            && let Some(terms) = Terms::new(source, powers)
            && let Some(power) =
                terms.dominant_power(&radius.to_ball(64, &mut PowersOfTen::default()))
        {
            ledger.enter_count(power - powers[0]);
        }
        Outcome::Prepared
    }
}
