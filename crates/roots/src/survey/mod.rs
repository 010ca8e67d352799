//! The main path: cover → local models → candidates → certified disks, spread over the threads.

mod cells;
mod chart;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use cover::{Domain, Ring};
use fastevals::{Comb, Hardware, Modeller, Models, Table, precise};
use rayon::prelude::*;

use crate::control::Control;
use crate::isolate::Findings;
use crate::{Method, Region, Stage};
use cells::{CellSolver, Harvest};

/// A visit to the cells of some rings.
pub(crate) struct Survey<'a> {
    pub table: &'a Table<'a>,
    pub control: &'a Control<'a>,
    pub domain: Domain,
    pub region: Option<&'a Region>,
}

impl Survey<'_> {
    /// The rings of a method.
    pub fn cover(&self, method: Method) -> Vec<Ring> {
        let (degree, domain, line) =
            (self.table.degree(), self.domain, self.domain == Domain::Line);
        let tau = self.control.solver.tau(degree);
        let (rings, names) = self.control.timed(Stage::Cover, || match method {
            Method::Auto => (
                cover::fitted::rings(self.table.polygon(), &Hardware::new(), domain),
                ["fitted rings", "fitted intervals"],
            ),
            Method::Hyperbolic => (
                cover::hyperbolic::rings(degree, tau, domain),
                ["hyperbolic disks", "hyperbolic intervals"],
            ),
            Method::Elliptic => (
                cover::elliptic::rings(degree, tau, domain),
                ["elliptic disks", "elliptic intervals"],
            ),
        });
        self.control.record(|stats| stats.cover = stats.cover.or(Some(names[usize::from(line)])));
        rings
    }

    /// Whether each cell must prove that it has no other roots, since they cannot be counted to d.
    fn is_exhaustive(&self) -> bool {
        self.domain == Domain::Line || self.region.is_some()
    }

    /// Visits the rings in `f64`, adds to the findings, and returns the rings with unresolved cells.
    pub fn visit(&self, rings: Vec<Ring>, findings: &mut Findings) -> Vec<Ring> {
        let arcs = |ring: &Ring| match self.region {
            Some(region) => region.outline.arcs(ring, self.table.is_real()),
            None => vec![Range { start: 0.0, end: 1.0 }],
        };
        self.visit_arcs(rings, &arcs, findings)
    }

    /// The same for some arcs of each ring, in increasing shares of a turn.
    pub fn visit_arcs(
        &self,
        rings: Vec<Ring>,
        arcs: &(dyn Fn(&Ring) -> Vec<Range<f64>> + Sync),
        findings: &mut Findings,
    ) -> Vec<Ring> {
        let reversed = rings.iter().any(Ring::is_inverted).then(|| self.table.reversed());
        let table =
            |ring: &Ring| reversed.as_ref().filter(|_| ring.is_inverted()).unwrap_or(self.table);
        let combs = |(index, ring): (usize, &Ring)| {
            let arcs = arcs(ring);
            let combs =
                if arcs.is_empty() { Vec::new() } else { Comb::covering(table(ring), ring, &arcs) };
            combs.into_iter().map(move |comb| (index, comb))
        };
        let mut jobs: Vec<_> = self
            .control
            .timed(Stage::Cover, || rings.par_iter().enumerate().flat_map_iter(combs).collect());
        let size = |comb: &Comb| comb.outputs().iter().map(|outputs| outputs.len()).sum::<usize>();
        let total = jobs.iter().map(|(_, comb)| size(comb)).sum();
        self.control.record(|stats| {
            if stats.rings == 0 {
                (stats.rings, stats.cells) = (jobs.chunk_by(|a, b| a.0 == b.0).count(), total);
            }
        });
        // The longest go first, so that the threads finish together and buffers never regrow.
        jobs.sort_by_key(|(_, comb)| std::cmp::Reverse(comb.length()));

        let started = Instant::now();
        let (next, done, modeller) =
            (AtomicUsize::new(0), AtomicUsize::new(0), Modeller::default());
        let tally = Mutex::new(Tally::new(
            &rings,
            if self.is_exhaustive() { 0 } else { self.table.degree() },
        ));
        (0..rayon::current_num_threads().min(jobs.len())).into_par_iter().for_each(|_| {
            let (mut modeller, mut solver) =
                (modeller.clone(), CellSolver::new(self.is_exhaustive()));
            while let Some((index, comb)) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                let ring = &rings[*index];
                let models =
                    (!self.control.stopped()).then(|| modeller.models(table(ring), ring, comb));
                let harvest = models.map(|models| solver.solve(ring, comb, models, self.control));
                tally
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .add(*index, models.zip(harvest));
                self.control.report(
                    Stage::Proofs,
                    done.fetch_add(size(comb), Ordering::Relaxed) + size(comb),
                    total,
                );
            }
        });
        tally.into_inner().unwrap_or_else(PoisonError::into_inner).close(
            rings,
            started,
            findings,
            self.control,
        )
    }

    /// Visits whole fitted rings again, with models computed at `bits` bits.
    pub fn revisit(&self, rings: Vec<Ring>, bits: usize, findings: &mut Findings) -> Vec<Ring> {
        let (started, mut tally, mut solver) =
            (Instant::now(), Tally::new(&rings, 0), CellSolver::new(false));
        for (index, ring) in rings.iter().enumerate() {
            for comb in precise::combs(self.table, ring, bits) {
                let models =
                    precise::models(self.table, ring, &comb, bits, &|| self.control.stopped());
                tally.add(
                    index,
                    models
                        .as_ref()
                        .map(|models| (models, solver.solve(ring, &comb, models, self.control))),
                );
            }
            self.control.report(Stage::Proofs, index + 1, rings.len());
        }
        tally.close(rings, started, findings, self.control)
    }
}

/// The harvests of all the combs so far.
struct Tally {
    all: Harvest,
    troubled: Vec<bool>,
    /// Thread time for the fold, the transforms, the candidates and the proofs.
    times: [Duration; 4],
}

impl Tally {
    fn new(rings: &[Ring], expected: usize) -> Self {
        let all =
            Harvest { disks: Vec::with_capacity(expected + expected / 8), ..Harvest::default() };
        Self { all, troubled: vec![false; rings.len()], times: [Duration::ZERO; 4] }
    }

    /// Takes the harvest of a comb of a ring, or `None` if it was not visited.
    fn add(&mut self, ring: usize, visited: Option<(&Models, &mut Harvest)>) {
        let Some((models, harvest)) = visited else { return self.troubled[ring] = true };
        self.all.disks.append(&mut harvest.disks);
        self.all.hints.append(&mut harvest.hints);
        self.troubled[ring] |= harvest.troubled;
        let spent = [models.times().0, models.times().1, harvest.seeking, harvest.proving];
        self.times.iter_mut().zip(spent).for_each(|(total, time)| *total += time);
    }

    fn close(
        mut self,
        rings: Vec<Ring>,
        started: Instant,
        findings: &mut Findings,
        control: &Control,
    ) -> Vec<Ring> {
        let share = started
            .elapsed()
            .div_duration_f64(self.times.iter().sum::<Duration>().max(Duration::from_nanos(1)));
        for (stage, time) in [Stage::Fold, Stage::Transform, Stage::Candidates, Stage::Proofs]
            .into_iter()
            .zip(self.times)
        {
            control.spend(stage, time.mul_f64(share));
        }
        control.timed(Stage::Merge, || findings.census.extend(self.all.disks));
        // The threads finished in any order, and what follows must not depend on it.
        self.all
            .hints
            .sort_by_key(|z| (z.exponent(), z.mantissa().re.to_bits(), z.mantissa().im.to_bits()));
        findings.hints = self.all.hints;
        rings
            .into_iter()
            .zip(self.troubled)
            .filter_map(|(ring, troubled)| troubled.then_some(ring))
            .collect()
    }
}
