//! Steps that find a reduction for a table.

use std::sync::Arc;

use bigfloat_series::exact::{ExactError, square_free_factors_within};

use super::step::{Aim, Context, Offer, Outcome, Step};
use crate::control::Stage;
use crate::costs::{self, Nanoseconds};
use crate::ledger::Ledger;
use crate::ledger::problem::Repeats;
use crate::reduce::power::{MANY_DIGITS, Power, common_divisor};
use crate::reduce::square_free::SquareFree;

/// Tests for repeated roots. If there are any, each factor is solved.
pub(crate) struct FindRepeats;

impl Step for FindRepeats {
    fn name(&self) -> &'static str {
        "square-free factors"
    }

    fn offer(&mut self, _: &Context, ledger: &Ledger) -> Option<Offer> {
        // A repeated root shows as a missing one, so until the plane is surveyed there is no sign of any.
        ledger.plane().filter(|_| ledger.repeats() == Repeats::Unchecked)?;
        Some(Aim::Plane.at(costs::square_free(ledger.census().degree())))
    }

    fn run(&mut self, context: &Context, ledger: &mut Ledger, _: Nanoseconds) -> Outcome {
        let control = context.job.control;
        let factorise = || {
            let source = context.input.coefficients().map_err(|_| ExactError::Inexact)?;
            control.exactly(|memory, stop| square_free_factors_within(&source, memory, stop))
        };
        match control.timed(Stage::Recovery, factorise) {
            Ok(Some(factors)) => return Outcome::Reduce(Arc::new(SquareFree::new(factors))),
            Ok(None) => ledger.learn(Repeats::Excluded),
            Err(_) => ledger.learn(Repeats::Undecidable),
        }
        Outcome::Done
    }
}

/// Finds out whether the table is a polynomial in a power of the variable.
#[derive(Default)]
pub(crate) struct SubstitutePower {
    k: Option<usize>,
}

impl Step for SubstitutePower {
    fn name(&self) -> &'static str {
        "substitute power"
    }

    fn offer(&mut self, Context { input, task, .. }: &Context, ledger: &Ledger) -> Option<Offer> {
        let (table, _) = input.table()?;
        let disks = ledger.census().disks();
        let aim = if ledger.proof().is_none() {
            ledger.plane().filter(|_| ledger.repeats() == Repeats::Excluded).map(|_| Aim::Plane)?
        } else {
            let is_simple =
                task.goal < MANY_DIGITS.into() && disks.iter().all(|disk| disk.multiplicity() == 1);
            (is_simple && task.searched().iter().all(|area| area.outline.is_none()))
                .then_some(Aim::Finish)?
        };
        let k =
            *self.k.get_or_insert_with(|| if table.is_sharp() { common_divisor(table) } else { 1 });
        (k > 1).then(|| aim.at(costs::substitute_power(table.degree(), k, table.is_real())))
    }

    fn run(
        &mut self,
        Context { input, task, .. }: &Context,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        let (Some((table, _)), Some(k)) = (input.table(), self.k.replace(1)) else {
            return Outcome::Done;
        };
        let is_square_free = ledger.census().is_complete() || ledger.repeats() == Repeats::Excluded;
        Outcome::Reduce(Arc::new(Power::new(table, k, task, is_square_free)))
    }
}
