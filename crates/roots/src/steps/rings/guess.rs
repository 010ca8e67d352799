//! Guessing the roots of a run of cells in `f32`, and proving them where they lie.
//!
//! A count to the degree needs no proof about the rest of a cell. So only a cell that is in doubt needs its model.

use std::ops::Range;

use bigfloat_series::{Complex64, RoughBatch};
use fastevals::{Blurred, Run};
use kantorovich::prove_from_jets;
use numeric_runtime::{Instant, Sort};
use smallsolve::Seeker;

use crate::ledger::Hint;
use crate::steps::cells::{Atlas, Harvest, MARGIN, NOISY};

/// With more cells in doubt than this, the models of the whole run cost less than theirs one by one.
const SCATTERED: usize = 24;

/// One thread's scratch space.
#[derive(Default)]
pub(super) struct Guesser(RoughBatch);

impl Guesser {
    /// Harvests the roots that are plain to see. Returns the cells that show only noise, and those in doubt.
    pub fn solve(
        &mut self,
        mut run: Run,
        atlas: &impl Atlas,
        seeker: &mut Seeker,
        harvest: &mut Harvest,
    ) -> (Vec<usize>, Vec<Range<usize>>) {
        let started = Instant::now();
        let before = harvest.disks.len();
        let Blurred { faint, mut doubtful } = run.rough(NOISY, &mut self.0);
        let seeking = Instant::now();
        harvest.modelling += seeking - started;

        if doubtful.len() <= SCATTERED {
            let (candidates, abandoned) = seeker.seek_rough(&mut self.0);
            run.straighten(candidates);
            atlas.keep_own(candidates);
            doubtful.extend(abandoned);
            let proving = Instant::now();
            harvest.seeking += proving - seeking;
            for group in candidates.chunks(8) {
                for (guess, proof) in group.iter().zip(prove_from_jets(group, &run.near(group))) {
                    // Where a guess is off by much of the margin, a root may have been left to the wrong cell.
                    if let Some(proof) = proof
                        && (proof.centre() - guess.point).l1_norm() < MARGIN
                        && let Some(disk) = atlas.certify(guess.index, proof)
                    {
                        harvest.disks.push(disk);
                    } else {
                        doubtful.push(guess.index);
                    }
                }
            }
            harvest.proving += proving.elapsed();
        }
        doubtful.order();
        doubtful.dedup();
        if doubtful.len() > SCATTERED {
            harvest.disks.truncate(before);
            return (Vec::new(), vec![Range { start: 0, end: run.cells() }]);
        }
        let vague = |&cell: &usize| Hint::vague(atlas.locate(cell, Complex64::ZERO));
        harvest.hints.extend(faint.iter().map(vague));
        let runs = doubtful.chunk_by(|a, b| a + 1 == *b);
        (faint, runs.map(|run| run[0]..run[0] + run.len()).collect())
    }
}
