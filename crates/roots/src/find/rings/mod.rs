//! The main path: rings → local models → candidates → certified disks, at three kinds of precision.

mod chart;
mod deep;
mod survey;

use fastevals::{Comb, Depth, Grid, precise};
use rayon::prelude::*;

use crate::control::{Control, Stage};
use crate::find::FEW;
use crate::ledger::{Finding, Ledger, Place};
use crate::problem::Problem;
pub(crate) use deep::double;
use survey::{Source, Survey, Visit};

/// The precisions of the rings beyond double-double.
const LIMB_BITS: [usize; 2] = [150, 350];

/// Visits the open places in `f64`.
pub(crate) fn hardware(problem: &Problem, ledger: &Ledger, control: &Control) -> Finding {
    let (table, places) = (problem.table, ledger.places());
    let reversed = places.iter().any(|place| place.ring.is_inverted()).then(|| table.reversed());
    let visits = |index: usize| {
        let Place { ring, arcs } = &places[index];
        let table = reversed.as_ref().filter(|_| ring.is_inverted()).unwrap_or(table);
        let combs = Comb::covering(table, ring, arcs);
        match Grid::new(table, ring, Depth::Hardware).filter(|_| !combs.iter().any(Comb::is_zoomed))
        {
            Some(grid) => vec![Visit {
                table,
                ring,
                comb: grid.comb(table, arcs),
                source: Source::Grid(grid),
            }],
            None => combs
                .into_iter()
                .map(|comb| Visit { table, ring, comb, source: Source::Rows })
                .collect(),
        }
    };
    let indices = (0..places.len()).into_par_iter().with_min_len(64);
    let visits: Vec<_> = control.timed(Stage::Cover, || indices.flat_map_iter(visits).collect());
    control.record(|stats| {
        if stats.rings == 0 {
            stats.rings = visits.chunk_by(|a, b| a.ring == b.ring).count();
            stats.cells = visits.iter().map(Visit::cells).sum();
        }
    });
    Survey::new(problem, control).run(visits)
}

/// Visits the rings of the open places in limbs, if that costs less than recovering the missing roots.
pub(crate) fn limbs<const RUNG: usize>(
    problem: &Problem,
    ledger: &Ledger,
    control: &Control,
) -> Finding {
    // Rings cost about `bits` for each cell, and recovery about d/5 for each root.
    let (table, bits) = (problem.table, LIMB_BITS[RUNG]);
    let cells: usize = ledger.places().iter().map(|place| place.ring.cells()).sum();
    if cells == 0
        || ledger.missing() <= FEW
        || 5 * cells * bits > ledger.missing() * table.degree()
        || bits > control.ceiling
        || !control.may_take(precise::least_memory(table.degree(), bits))
    {
        return Finding::default();
    }
    let bits = control.allow(bits);
    let mut visits = Vec::new();
    for Place { ring, .. } in ledger.places() {
        let combs = precise::combs(table, ring, bits).into_iter();
        visits.extend(combs.map(|comb| Visit { table, ring, comb, source: Source::Limbs(bits) }));
    }
    Survey::new(problem, control).run(visits)
}
