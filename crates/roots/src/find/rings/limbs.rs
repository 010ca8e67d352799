//! Whole rings in limbs, for many missing roots that cancel by a few hundred bits.

use fastevals::precise;

use super::survey::{Source, Survey, Visit};
use crate::control::Stage;
use crate::costs::{self, FEW_ROOTS, Nanoseconds};
use crate::ledger::{Ledger, Place};
use crate::step::{Aim, Context, Offer, Outcome, Step};

/// The precisions, which are tried in turn.
const BITS: [usize; 2] = [150, 350];

#[derive(Default)]
pub(crate) struct LimbRings {
    runs: usize,
}

impl Step for LimbRings {
    fn name(&self) -> &'static str {
        "rings in limbs"
    }

    fn offer(
        &mut self,
        Context { problem, control, .. }: &Context,
        ledger: &Ledger,
    ) -> Option<Offer> {
        let bits = *BITS
            .get(self.runs)
            .filter(|&&bits| bits <= control.ceiling && ledger.missing() > FEW_ROOTS)?;
        let cells: usize = ledger.plane()?.iter().map(|place| place.ring.cells()).sum();
        // They prove nothing where more bits cancel, so they must cost less than recovery at its very cheapest.
        let cost = costs::limb_rings(cells, bits);
        (cells > 0 && cost <= costs::least_recovery(ledger.missing(), problem.table.degree()))
            .then(|| Aim::Plane.at(cost))
    }

    fn run(
        &mut self,
        &Context { problem, control, .. }: &Context,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        let (table, bits) = (problem.table, control.allow(BITS[self.runs]));
        self.runs += 1;
        if control.may_take(precise::least_memory(table.degree(), bits)) {
            let mut visits = Vec::new();
            for Place { ring, .. } in ledger.plane().unwrap_or_default() {
                let combs = precise::combs(table, ring, bits).into_iter();
                visits.extend(combs.map(|comb| Visit {
                    table,
                    ring,
                    comb,
                    source: Source::Limbs(bits),
                }));
            }
            let finding = Survey::new(control, false).run(visits);
            control.timed(Stage::Merge, || ledger.enter(finding));
        }
        Outcome::Done
    }
}
