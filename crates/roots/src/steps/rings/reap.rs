//! One thread's work on a chunk of a ring's cells.

use std::ops::Range;
use std::time::Duration;

use bigfloat_series::{Complex64, Wide};
use cover::Ring;
use fastevals::{Models, Rotations, Samples, Tiles};
use kantorovich::{Disk, Enclosure, ModelError};
use numeric_runtime::Instant;
use smallsolve::Seeker;

use super::guess::Guesser;
use super::visit::Visit;
use crate::ledger::{Counted, Place};
use crate::steps::cells::{Atlas, Cells, Harvest, MARGIN};

/// A visit that is under way.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    /// Its number in the survey.
    pub index: usize,
    pub visit: &'a Visit<'a>,
    pub rotations: &'a Rotations,
    /// Whether each cell is to prove that it has no other roots.
    pub exhaustive: bool,
}

/// What has been computed for all the cells of a visit.
#[derive(Clone, Copy)]
pub(super) enum Supply<'a> {
    Models(&'a Models),
    Samples(&'a Samples<'a>),
}

/// Scratch space, and what has been found since it was last handed in.
#[derive(Default)]
pub(super) struct Reaper {
    tiles: Tiles,
    seeker: Seeker,
    guesser: Guesser,
    pub found: Tally,
}

#[derive(Default)]
pub(super) struct Tally {
    pub harvest: Harvest,
    /// Outputs that may hold more roots, each with its visit.
    pub open: Vec<(usize, Range<usize>)>,
    pub counted: Vec<Counted<Place>>,
    pub transforming: Duration,
}

/// The cells of a comb, where model 0 is that of output `first`.
struct OnRing<'a, F> {
    ring: &'a Ring,
    rotations: &'a Rotations,
    first: usize,
    owns: F,
}

impl<F: Fn(Complex64) -> bool> Atlas for OnRing<'_, F> {
    #[inline(always)]
    fn certify(&self, index: usize, enclosure: Enclosure) -> Option<Disk> {
        enclosure.certify_on(self.ring, self.rotations.get(self.first + index), Rotations::ERROR)
    }

    fn locate(&self, index: usize, w: Complex64) -> Wide {
        let z = self.ring.position(w) * self.rotations.get(self.first + index);
        Wide::new(if self.ring.is_inverted() { z.inv() } else { z }, self.ring.exponent())
    }

    #[inline]
    fn owns(&self, w: Complex64) -> bool {
        (self.owns)(w)
    }
}

impl<'a> Field<'a> {
    fn atlas(self, first: usize) -> impl Atlas + use<'a> {
        let ring = self.visit.ring;
        OnRing { ring, rotations: self.rotations, first, owns: ring.ownership(MARGIN) }
    }
}

impl Reaper {
    pub fn reap(&mut self, field: Field, supply: Supply, chunk: Range<usize>) {
        let Self { tiles, seeker, guesser, found } = self;
        let samples = match supply {
            Supply::Models(models) => return found.solve(field, (models, 0), chunk, seeker),
            Supply::Samples(samples) => samples,
        };
        let first = chunk.start;
        let mut doubtful = vec![Range { start: 0, end: chunk.len() }];
        if !field.exhaustive {
            let run = found.modelling(|| samples.run(chunk, tiles));
            let noisy;
            (noisy, doubtful) = guesser.solve(run, &field.atlas(first), seeker, &mut found.harvest);
            found.leave_open(field.index, first, &noisy);
        }
        for cells in doubtful {
            let outputs = first + cells.start..first + cells.end;
            let models = found.modelling(|| samples.models(outputs.clone(), tiles));
            found.solve(field, (models, outputs.start), outputs, seeker);
        }
    }
}

impl Tally {
    /// Solves some outputs, from models that start at output `first`.
    fn solve(
        &mut self,
        field: Field,
        (models, first): (&Models, usize),
        outputs: Range<usize>,
        seeker: &mut Seeker,
    ) {
        let (local, sizes) = models.local_errors();
        let cells = Cells {
            batch: models.batch(),
            model_error: ModelError::new(models.errors(), models.relative_error(), 1.0)
                .with_local(local, sizes),
            errors: [models.absolute_error(), local.iter().sum()],
            sizes,
            exhaustive: field.exhaustive,
            atlas: &field.atlas(first),
        };
        let open =
            cells.solve(outputs.start - first..outputs.end - first, seeker, &mut self.harvest);
        let closed =
            self.harvest.take_counted(|cells| field.visit.place(cells.map(|cell| first + cell)));
        self.counted.extend(closed);
        self.leave_open(field.index, first, &open);
    }

    fn modelling<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.harvest.modelling += started.elapsed();
        result
    }

    /// Takes some cells of a visit, in order, where cell 0 is output `first`.
    fn leave_open(&mut self, visit: usize, first: usize, cells: &[usize]) {
        let runs = cells.chunk_by(|a, b| a + 1 == *b);
        self.open.extend(runs.map(|run| (visit, first + run[0]..first + run[0] + run.len())));
    }

    /// Thread time for the models, the transforms, the candidates and the proofs.
    pub fn times(&mut self) -> [&mut Duration; 4] {
        let Harvest { modelling, seeking, proving, .. } = &mut self.harvest;
        [modelling, &mut self.transforming, seeking, proving]
    }

    /// Takes the time that a visit's models took, or `None` if there were none.
    pub fn note(&mut self, index: usize, visit: &Visit, times: Option<(Duration, Duration)>) {
        match times {
            Some((folding, transforming)) => {
                self.harvest.modelling += folding;
                self.transforming += transforming;
            }
            None => self
                .open
                .extend(visit.comb.outputs().iter().map(|outputs| (index, outputs.clone()))),
        }
    }
}
