//! Visiting cells of rings, spread over the threads.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use fastevals::{Modeller, Sampler, Samples};
use numeric_runtime::{Instant, Sort};

use super::forecast::Forecast;
use super::reap::{Field, Reaper, Supply, Tally};
use super::visit::{Source, Visit};
use crate::control::{Control, Stage};
use crate::ledger::arcs::joined;
use crate::ledger::{Finding, Hint, Place};
use crate::steps::cells::Harvest;

/// A thread hands in its disks when it has this many.
const HANDFUL: usize = 1 << 13;

/// One thread's scratch space, and what it has found since it last handed that in.
#[derive(Default)]
struct Worker {
    modeller: Modeller,
    sampler: Sampler,
    reaper: Reaper,
}

pub(super) struct Survey<'a> {
    pub control: &'a Control<'a>,
    /// Whether each cell is to prove that it has no other roots.
    pub exhaustive: bool,
    forecast: Forecast,
    tally: Mutex<Tally>,
    /// The cells that are done, and all that are to be.
    done: AtomicUsize,
    total: usize,
}

/// Calls `work` on each item, on as many threads as there are `states`, with one of those for each.
fn share<S: Send, T: Sync>(states: &mut [S], items: &[T], work: impl Fn(&mut S, &T) + Sync) {
    let next = AtomicUsize::new(0);
    let count = states.len().min(items.len());
    numeric_runtime::share::map(&mut states[..count], |state| {
        while let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
            work(state, item);
        }
    });
}

impl<'a> Survey<'a> {
    pub fn new(control: &'a Control<'a>, exhaustive: bool) -> Self {
        let (tally, done) = Default::default();
        Self { control, exhaustive, forecast: Forecast::NONE, tally, done, total: 0 }
    }

    /// The same, but it leaves those rings open that would have to be visited again in double-double.
    pub fn deferring(self, forecast: Forecast) -> Self {
        Self { forecast, ..self }
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn run(mut self, visits: Vec<Visit>) -> Finding {
        let started = Instant::now();
        let degree = visits.first().map_or(0, |visit| visit.table.degree());
        self.total = visits.iter().map(Visit::cells).sum();
        self.tally().harvest.disks.reserve((degree + degree / 8).min(self.total));
        // The longest go first, so that the threads finish together and buffers seldom regrow.
        let mut order: Vec<_> = visits.iter().enumerate().collect();
        order.order_by_key(|(_, visit)| Reverse((visit.grid_length(), visit.comb.length())));
        let scouts = self.forecast.put_first(&mut order);
        let together =
            scouts + order[scouts..].iter().take_while(|(_, visit)| visit.is_shared()).count();
        let (shared, single) = order.split_at(together);
        let modeller = Modeller::default();
        let threads = numeric_runtime::share::threads();
        let worker = |_| Worker { modeller: modeller.clone(), ..Worker::default() };
        let (mut workers, mut sampler): (Vec<_>, _) =
            ((0..threads).map(worker).collect(), Sampler::default());
        let grids = numeric_runtime::share::map(shared, |(_, visit)| match &visit.source {
            Source::Grid(grid) if !self.control.stopped() => Some(grid.prepare(visit.table)),
            _ => None,
        });
        let control = self.control;
        let stop = || control.stopped();
        for (turn, (&(index, visit), grid)) in shared.iter().zip(grids).enumerate() {
            let grid = grid.filter(|_| !self.forecast.is_surely_poor(visit));
            let samples = grid.and_then(|grid| grid.sample(visit.table, &mut sampler, &stop));
            let samples = samples.filter(|samples| !self.forecast.is_poor(visit, samples));
            self.forecast.learn(turn, visit, samples.is_none());
            self.visit_together((index, visit), samples, &mut workers);
        }
        drop(sampler);
        share(&mut workers, single, |worker, &(index, visit)| {
            self.visit_alone(index, visit, worker)
        });
        workers.iter_mut().for_each(|worker| self.hand_in(&mut worker.reaper.found));
        self.close(&visits, started)
    }

    fn visit_together(
        &self,
        (index, visit): (usize, &Visit),
        samples: Option<Samples>,
        workers: &mut [Worker],
    ) {
        let rotations = visit.comb.rotations();
        let threads = workers.len() as u32;
        let field = Field { index, visit, rotations: &rotations, exhaustive: self.exhaustive };
        let times = samples.map(|samples| {
            share(workers, &visit.chunks(), |worker, chunk| {
                self.reap(field, Supply::Samples(&samples), chunk, &mut worker.reaper);
            });
            samples.times()
        });
        workers[0].reaper.found.note(index, visit, times.map(|(a, b)| (a * threads, b * threads)));
    }

    fn visit_alone(
        &self,
        index: usize,
        visit: &Visit,
        Worker { modeller, sampler, reaper }: &mut Worker,
    ) {
        let stop = || self.control.stopped();
        let rotations = visit.comb.rotations();
        let field = Field { index, visit, rotations: &rotations, exhaustive: self.exhaustive };
        let mut reap_all = |supply: Supply| {
            visit.chunks().iter().for_each(|chunk| self.reap(field, supply, chunk, reaper));
        };
        let times = match &visit.source {
            _ if stop() || self.forecast.is_surely_poor(visit) => None,
            Source::Grid(grid) => {
                let samples = grid.sample(visit.table, sampler, &stop);
                samples.filter(|samples| !self.forecast.is_poor(visit, samples)).map(|samples| {
                    reap_all(Supply::Samples(&samples));
                    samples.times()
                })
            }
            Source::Rows => {
                let models = modeller.models(visit.table, visit.ring, &visit.comb);
                reap_all(Supply::Models(models));
                Some(models.times())
            }
        };
        reaper.found.note(index, visit, times);
    }

    /// Solves a chunk, unless the job has been stopped.
    fn reap(&self, field: Field, supply: Supply, chunk: &Range<usize>, reaper: &mut Reaper) {
        if self.control.stopped() {
            return reaper.found.open.push((field.index, chunk.clone()));
        }
        reaper.reap(field, supply, chunk.clone());
        if reaper.found.harvest.disks.len() >= HANDFUL {
            self.hand_in(&mut reaper.found);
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
        let key = |&Hint { point: z, is_root }: &Hint| {
            (z.exponent(), z.mantissa().re.to_bits(), z.mantissa().im.to_bits(), is_root)
        };
        hints.order_shared_by(|a, b| key(a).cmp(&key(b)));
        open.order_by_key(|(visit, outputs)| (*visit, outputs.start));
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
