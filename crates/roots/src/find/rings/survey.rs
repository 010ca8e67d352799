//! Visiting cells of rings, spread over the threads.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bigfloat_series::{Complex64, Wide};
use cover::Ring;
use fastevals::{Comb, Grid, Modeller, Models, Rotations, Sampler, Samples, Table, Tiles};
use kantorovich::{Disk, Enclosure, ModelError};
use rayon::prelude::*;
use smallsolve::Seeker;

use super::chart;
use super::guess::Guesser;
use crate::control::{Control, Stage};
use crate::find::cells::{Atlas, CHUNK, Cells, Harvest, MARGIN};
use crate::ledger::arcs::joined;
use crate::ledger::{Counted, Finding, Hint, Place};

/// From this length on, all the threads work on one grid, so that only one is in memory.
const SHARED: usize = 1 << 18;
/// A thread hands in its disks when it has this many.
const HANDFUL: usize = 1 << 13;

/// Where the models of a visit come from.
pub(super) enum Source {
    /// One transform in `f64` for each Taylor coefficient.
    Rows,
    Grid(Grid),
}

/// Some cells of one ring.
pub(super) struct Visit<'a> {
    pub table: &'a Table<'a>,
    pub ring: &'a Ring,
    pub comb: Comb,
    pub source: Source,
}

impl Visit<'_> {
    pub fn cells(&self) -> usize {
        self.comb.outputs().iter().map(Range::len).sum()
    }

    fn chunks(&self) -> Vec<Range<usize>> {
        let chunks = |outputs: &Range<usize>| {
            let end = outputs.end;
            outputs.clone().step_by(CHUNK).map(move |start| start..end.min(start + CHUNK))
        };
        self.comb.outputs().iter().flat_map(chunks).collect()
    }

    /// The part of the ring that these outputs have. A cell's disk has a hundredth of its radius in hand, so it
    /// covers far more than the thousandth of a cell by which the arcs overlap.
    fn place(&self, outputs: impl Iterator<Item = usize>) -> Place {
        let half = 0.5005 / self.ring.cells() as f64;
        let arcs =
            outputs.map(|output| self.comb.share(output)).map(|share| share - half..share + half);
        Place::new(self.ring, joined(arcs.collect(), 0.0))
    }

    /// Whether it takes all the threads.
    fn is_shared(&self) -> bool {
        match &self.source {
            Source::Rows => false,
            Source::Grid(grid) => grid.length() >= SHARED,
        }
    }
}

/// The cells of a comb, where model 0 is that of output `first`.
struct OnRing<'a, F> {
    ring: &'a Ring,
    rotations: &'a Rotations,
    first: usize,
    owns: F,
}

impl<F: Fn(Complex64) -> bool> Atlas for OnRing<'_, F> {
    #[inline]
    fn certify(&self, index: usize, enclosure: Enclosure) -> Option<Disk> {
        chart::certify(self.ring, self.rotations.get(self.first + index), enclosure)
    }

    fn locate(&self, index: usize, w: Complex64) -> Wide {
        chart::locate(self.ring, self.rotations.get(self.first + index), w)
    }

    #[inline]
    fn owns(&self, w: Complex64) -> bool {
        (self.owns)(w)
    }
}

/// One thread's scratch space, and what it has found since it last handed that in.
#[derive(Default)]
struct Worker {
    modeller: Modeller,
    sampler: Sampler,
    reaper: Reaper,
}

#[derive(Default)]
struct Reaper {
    tiles: Tiles,
    seeker: Seeker,
    guesser: Guesser,
    found: Tally,
}

#[derive(Default)]
struct Tally {
    harvest: Harvest,
    /// Outputs that may hold more roots, each with its visit.
    open: Vec<(usize, Range<usize>)>,
    counted: Vec<Counted<Place>>,
    transforming: Duration,
}

pub(super) struct Survey<'a> {
    control: &'a Control<'a>,
    /// Whether each cell is to prove that it has no other roots.
    exhaustive: bool,
    tally: Mutex<Tally>,
    /// The cells that are done, and all that are to be.
    done: AtomicUsize,
    total: usize,
}

/// Calls `work` on each item, on as many threads as there are `states`, with one of those for each.
fn share<S: Send, T: Sync>(states: &mut [S], items: &[T], work: impl Fn(&mut S, &T) + Sync) {
    let (next, count) = (AtomicUsize::new(0), states.len().min(items.len()));
    fastevals::share::map(&mut states[..count], |state| {
        while let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
            work(state, item);
        }
    });
}

impl<'a> Survey<'a> {
    pub fn new(control: &'a Control<'a>, exhaustive: bool) -> Self {
        Self { control, exhaustive, tally: Mutex::default(), done: AtomicUsize::new(0), total: 0 }
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn run(mut self, visits: Vec<Visit>) -> Finding {
        let (started, degree) =
            (Instant::now(), visits.first().map_or(0, |visit| visit.table.degree()));
        self.total = visits.iter().map(Visit::cells).sum();
        self.tally().harvest.disks.reserve((degree + degree / 8).min(self.total));
        // The longest go first, so that the threads finish together and buffers seldom regrow.
        let mut order: Vec<_> = visits.iter().enumerate().collect();
        order.sort_by_key(|(_, visit)| match &visit.source {
            Source::Grid(grid) => Reverse(grid.length()),
            _ => Reverse(visit.comb.length()),
        });
        let (shared, single): (Vec<_>, Vec<_>) =
            order.into_iter().partition(|(_, visit)| visit.is_shared());
        let (modeller, threads) = (Modeller::default(), rayon::current_num_threads());
        let worker = |_| Worker { modeller: modeller.clone(), ..Worker::default() };
        let (mut workers, mut sampler): (Vec<_>, _) =
            ((0..threads).map(worker).collect(), Sampler::default());
        for (index, visit) in shared {
            self.visit_together(index, visit, &mut sampler, &mut workers);
        }
        drop(sampler);
        share(&mut workers, &single, |worker, &(index, visit)| {
            self.visit_alone(index, visit, worker)
        });
        workers.iter_mut().for_each(|worker| self.hand_in(&mut worker.reaper.found));
        self.close(&visits, started)
    }

    fn visit_together(
        &self,
        index: usize,
        visit: &Visit,
        sampler: &mut Sampler,
        workers: &mut [Worker],
    ) {
        let (stop, rotations, threads) =
            (|| self.control.stopped(), visit.comb.rotations(), workers.len() as u32);
        let times = match &visit.source {
            Source::Grid(grid) => grid.sample(visit.table, sampler, &stop).map(|samples| {
                share(workers, &visit.chunks(), |worker, chunk| {
                    self.reap_samples(
                        (index, visit),
                        &rotations,
                        &samples,
                        chunk,
                        &mut worker.reaper,
                    );
                });
                samples.times()
            }),
            Source::Rows => None,
        };
        workers[0].reaper.found.note(index, visit, times.map(|(a, b)| (a * threads, b * threads)));
    }

    fn visit_alone(
        &self,
        index: usize,
        visit: &Visit,
        Worker { modeller, sampler, reaper }: &mut Worker,
    ) {
        let (stop, rotations) = (|| self.control.stopped(), visit.comb.rotations());
        let times = match &visit.source {
            _ if stop() => None,
            Source::Grid(grid) => grid.sample(visit.table, sampler, &stop).map(|samples| {
                for chunk in visit.chunks() {
                    self.reap_samples((index, visit), &rotations, &samples, &chunk, reaper);
                }
                samples.times()
            }),
            _ => {
                let models = modeller.models(visit.table, visit.ring, &visit.comb);
                for chunk in visit.chunks() {
                    self.reap(
                        (index, visit),
                        &rotations,
                        (models, 0),
                        &chunk,
                        &mut reaper.seeker,
                        &mut reaper.found,
                    );
                    self.advance(&chunk, &mut reaper.found);
                }
                Some(models.times())
            }
        };
        reaper.found.note(index, visit, times);
    }

    fn reap_samples(
        &self,
        visit: (usize, &Visit),
        rotations: &Rotations,
        samples: &Samples,
        chunk: &Range<usize>,
        reaper: &mut Reaper,
    ) {
        if self.control.stopped() {
            return reaper.found.open.push((visit.0, chunk.clone()));
        }
        let Reaper { tiles, seeker, guesser, found } = reaper;
        let mut doubtful = vec![0..chunk.len()];
        if !self.exhaustive {
            let (ring, first) = (visit.1.ring, chunk.start);
            let atlas = OnRing { ring, rotations, first, owns: ring.ownership(MARGIN) };
            let started = Instant::now();
            let run = samples.run(chunk.clone(), tiles);
            found.harvest.modelling += started.elapsed();
            let noisy;
            (noisy, doubtful) = guesser.solve(run, &atlas, seeker, &mut found.harvest);
            found.leave_open(visit.0, first, &noisy);
        }
        for cells in doubtful {
            let (started, outputs) =
                (Instant::now(), chunk.start + cells.start..chunk.start + cells.end);
            let models = samples.models(outputs.clone(), tiles);
            found.harvest.modelling += started.elapsed();
            self.reap(visit, rotations, (models, outputs.start), &outputs, seeker, found);
        }
        self.advance(chunk, found);
    }

    /// Solves a chunk of outputs, from models that start at output `first`.
    fn reap(
        &self,
        (index, visit): (usize, &Visit),
        rotations: &Rotations,
        (models, first): (&Models, usize),
        chunk: &Range<usize>,
        seeker: &mut Seeker,
        found: &mut Tally,
    ) {
        if self.control.stopped() {
            return found.open.push((index, chunk.clone()));
        }
        let (local, sizes) = models.local_errors();
        let cells = Cells {
            batch: models.batch(),
            model_error: ModelError::new(models.errors(), models.relative_error(), 1.0)
                .with_local(local, sizes),
            errors: [models.absolute_error(), local.iter().sum()],
            sizes,
            exhaustive: self.exhaustive,
            atlas: &OnRing {
                ring: visit.ring,
                rotations,
                first,
                owns: visit.ring.ownership(MARGIN),
            },
        };
        let open = cells.solve(chunk.start - first..chunk.end - first, seeker, &mut found.harvest);
        found.counted.extend(
            found.harvest.take_counted(|cells| visit.place(cells.map(|cell| first + cell))),
        );
        found.leave_open(index, first, &open);
    }

    fn advance(&self, chunk: &Range<usize>, found: &mut Tally) {
        if found.harvest.disks.len() >= HANDFUL {
            self.hand_in(found);
        }
        let done = self.done.fetch_add(chunk.len(), Ordering::Relaxed) + chunk.len();
        self.control.report(Stage::Proofs, done, self.total);
    }

    fn hand_in(&self, found: &mut Tally) {
        let mut tally = self.tally();
        tally.harvest.disks.append(&mut found.harvest.disks);
        tally.harvest.hints.append(&mut found.harvest.hints);
        tally.open.append(&mut found.open);
        tally.counted.append(&mut found.counted);
        tally
            .times()
            .into_iter()
            .zip(found.times())
            .for_each(|(total, time)| *total += std::mem::take(time));
    }

    fn close(self, visits: &[Visit], started: Instant) -> Finding {
        let mut tally = std::mem::take(&mut *self.tally());
        let times = tally.times().map(|time| *time);
        let share = started
            .elapsed()
            .div_duration_f64(times.iter().sum::<Duration>().max(Duration::from_nanos(1)));
        for (stage, time) in
            [Stage::Fold, Stage::Transform, Stage::Candidates, Stage::Proofs].into_iter().zip(times)
        {
            self.control.spend(stage, time.mul_f64(share));
        }
        // The threads finished in any order, and what follows must not depend on it.
        let Tally { harvest: Harvest { disks, mut hints, .. }, mut open, counted, .. } = tally;
        hints.par_sort_unstable_by_key(|&Hint { point: z, is_root }| {
            (z.exponent(), z.mantissa().re.to_bits(), z.mantissa().im.to_bits(), is_root)
        });
        open.sort_unstable_by_key(|(visit, outputs)| (*visit, outputs.start));
        let place = |runs: &[(usize, Range<usize>)]| {
            let arcs =
                runs.iter().flat_map(|(visit, outputs)| visits[*visit].place(outputs.clone()).arcs);
            Place::new(visits[runs[0].0].ring, joined(arcs.collect(), 0.0))
        };
        // What is left of a search is for the ledger to work out.
        let places = open.chunk_by(|a, b| visits[a.0].ring == visits[b.0].ring).map(place);
        let open = (!self.exhaustive).then(|| places.collect());
        Finding { disks, counted, open, hints: Some(hints), shortfall: None }
    }
}

impl Tally {
    /// Thread time for the models, the transforms, the candidates and the proofs.
    fn times(&mut self) -> [&mut Duration; 4] {
        [
            &mut self.harvest.modelling,
            &mut self.transforming,
            &mut self.harvest.seeking,
            &mut self.harvest.proving,
        ]
    }

    /// Takes some cells of a visit, in order, where cell 0 is output `first`.
    fn leave_open(&mut self, visit: usize, first: usize, cells: &[usize]) {
        let runs = cells.chunk_by(|a, b| a + 1 == *b);
        self.open.extend(runs.map(|run| (visit, first + run[0]..first + run[0] + run.len())));
    }

    /// Takes the time that a visit's models took, or `None` if there were none.
    fn note(&mut self, index: usize, visit: &Visit, times: Option<(Duration, Duration)>) {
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
