//! Solving and proving local models, wherever they come from.

use std::cell::RefCell;
use std::ops::Range;
use std::time::Duration;

use bigfloat_series::{Batch, Candidate, Complex64, RoughBatch, Wide};
use cover::CELL_RADIUS;
use kantorovich::{Disk, Enclosure, ModelError, prove};
use numeric_runtime::{Instant, Sort};
use smallsolve::{Seeker, all_roots, part_roots, polish};

use crate::ledger::{Counted, Hint, RootCount};

/// Cells that go through all the steps together, while their models are in cache.
pub(super) const CHUNK: usize = RoughBatch::CAPACITY;
/// Candidates this far outside their cell are kept, since a rough one can be on the wrong side.
pub(super) const MARGIN: f64 = 0.008;
/// A model whose error is above this share of its size is not worth a second try.
pub(super) const NOISY: f64 = 1e-3;
/// After so many second tries have failed in a chunk, its other doubtful cells are left open.
const PATIENCE: usize = 6;
/// A proof whose clearance is below this, over the terms of its model, may be of a root with a close neighbour. If the
/// rough candidate was off by much of that clearance, two candidates may have led to one root.
const CROWDED: f64 = 0.2;
/// An exhaustive search looks for candidates out to this radius.
const SURROUNDINGS: f64 = 1.02;

type Proof = (Candidate, Option<Enclosure>);

/// The way from the variable of each model back to the plane.
pub(super) trait Atlas {
    fn certify(&self, index: usize, enclosure: Enclosure) -> Option<Disk>;
    /// Roughly where w lies.
    fn locate(&self, index: usize, w: Complex64) -> Wide;
    /// Whether w is in its own cell, or within [`MARGIN`] of it.
    fn owns(&self, w: Complex64) -> bool;

    /// Keeps the candidates that it [owns](Self::owns). That is about every second, so this has no branch.
    fn keep_own(&self, candidates: &mut Vec<Candidate>) {
        let mut kept = 0;
        for i in 0..candidates.len() {
            let candidate = candidates[i];
            candidates[kept] = candidate;
            kept += usize::from(self.owns(candidate.point));
        }
        candidates.truncate(kept);
    }
}

/// What some cells gave.
#[derive(Default)]
pub(super) struct Harvest {
    pub disks: Vec<Disk>,
    /// Candidates that could not be proved, and the centres of cells that are mostly noise.
    pub hints: Vec<Hint>,
    pub modelling: Duration,
    pub seeking: Duration,
    pub proving: Duration,
    /// The cells whose roots are all proved, with the count of each, and those roots.
    closed: Vec<(usize, RootCount)>,
    enclosed: Vec<Disk>,
}

impl Harvest {
    /// Takes out the closed cells as evidence, if there are any. `outline` is given their indices.
    pub fn take_counted<O>(
        &mut self,
        outline: impl FnOnce(&mut dyn Iterator<Item = usize>) -> O,
    ) -> Option<Counted<O>> {
        let count = self.closed.iter().map(|cell| cell.1).reduce(RootCount::plus)?;
        let outline = outline(&mut self.closed.drain(..).map(|cell| cell.0));
        Some(Counted { outline, count, disks: std::mem::take(&mut self.enclosed) })
    }
}

/// Some models, and all that is known about them.
pub(super) struct Cells<'a, A: ?Sized> {
    pub batch: &'a Batch,
    pub model_error: ModelError<'a>,
    /// The error of a model at its largest: the first, plus the second times its entry of `sizes`.
    pub errors: [f64; 2],
    pub sizes: &'a [f64],
    /// Whether each cell must prove that it has no other roots.
    pub exhaustive: bool,
    pub atlas: &'a A,
}

thread_local! {
    /// Its buffers are aligned, and glibc cannot reuse the holes that those leave between the disks. A new one
    /// for each model would take ten times the memory of the rest of a step.
    static SEEKER: RefCell<Seeker> = RefCell::default();
}

/// Lends this thread's seeker.
pub(super) fn with_seeker<T>(work: impl FnOnce(&mut Seeker) -> T) -> T {
    SEEKER.with_borrow_mut(work)
}

/// Harvests and counts the roots of one model, which has this error for |w| ≤ 1.
pub(super) fn solve_one((model, error): (&[Complex64], f64), atlas: &dyn Atlas) -> Harvest {
    let cells = Cells {
        batch: &Batch::from_polynomials(&[model]),
        model_error: ModelError::new(std::slice::from_ref(&error), 0.0, 1.0),
        errors: [error, 0.0],
        sizes: &[],
        exhaustive: true,
        atlas,
    };
    let mut harvest = Harvest::default();
    with_seeker(|seeker| cells.solve(0..1, seeker, &mut harvest));
    harvest
}

impl<A: Atlas + ?Sized> Cells<'_, A> {
    /// Harvests the roots of a chunk, and returns the cells that may hold others, in order.
    pub fn solve(
        &self,
        chunk: Range<usize>,
        seeker: &mut Seeker,
        harvest: &mut Harvest,
    ) -> Vec<usize> {
        let started = Instant::now();
        let noisy: Vec<_> = chunk.clone().filter(|&index| self.is_noisy(index)).collect();
        let radius = if self.exhaustive { SURROUNDINGS } else { CELL_RADIUS + MARGIN };
        let (candidates, abandoned) = seeker.seek(
            self.batch,
            if noisy.len() < chunk.len() { chunk.clone() } else { 0..0 },
            radius,
        );
        candidates.retain(|candidate| self.wants(candidate.point));
        let mut rough = candidates.clone().into_iter();
        polish(self.batch, candidates);
        let proving = Instant::now();
        harvest.seeking += proving - started;

        let mut open = abandoned.to_vec();
        let mut unproved = Vec::new();
        let mut crowded = Vec::new();
        if self.exhaustive {
            candidates.order_by_key(|candidate| candidate.index);
            open = self.exhaust(chunk, &proofs(self.batch, self.model_error, candidates), harvest);
        } else {
            let room = CROWDED / self.batch.terms() as f64;
            prove(self.batch, self.model_error, candidates, |candidate, proof| {
                let moved =
                    rough.next().map_or(0.0, |rough| (rough.point - candidate.point).l1_norm());
                if proof.is_some_and(|proof| proof.clearance() < room.min(4.0 * moved)) {
                    crowded.push(candidate.index);
                }
                match self.certify(candidate, proof) {
                    Some(disk) => harvest.disks.push(disk),
                    None => unproved.push(candidate),
                }
            });
            open.extend(
                noisy.iter().copied().chain(unproved.iter().map(|candidate| candidate.index)),
            );
            crowded.order();
            open.extend(&crowded);
            open.order();
            open.dedup();
        }
        let mut failures = 0;
        open.retain(|&index| {
            let own = || unproved.iter().filter(|candidate| candidate.index == index);
            let is_only_crowded = crowded.binary_search(&index).is_ok() && own().next().is_none();
            if noisy.binary_search(&index).is_ok() {
                harvest.hints.push(Hint::vague(self.atlas.locate(index, Complex64::ZERO)));
            } else if failures >= PATIENCE && !is_only_crowded {
                harvest.hints.extend(
                    own().map(|candidate| Hint::root(self.atlas.locate(index, candidate.point))),
                );
            } else if self.retry(index, seeker, harvest) {
                return false;
            } else {
                failures += 1;
            }
            true
        });
        harvest.proving += proving.elapsed();
        open
    }

    /// To count the roots of a cell, those around it must be known too.
    #[inline]
    fn wants(&self, w: Complex64) -> bool {
        if self.exhaustive { w.norm_sqr() < 1.1 } else { self.atlas.owns(w) }
    }

    #[inline]
    fn certify(&self, candidate: Candidate, proof: Option<Enclosure>) -> Option<Disk> {
        self.atlas.certify(candidate.index, proof?)
    }

    #[inline]
    fn error(&self, index: usize) -> f64 {
        self.errors[0] + self.sizes.get(index).map_or(0.0, |size| size * self.errors[1])
    }

    #[inline]
    fn is_noisy(&self, index: usize) -> bool {
        let least = self.error(index) / NOISY;
        least.is_nan() || self.batch.polynomial(index).take(4).all(|a| a.l1_norm() < least)
    }

    /// Solves a cell again, with care for close roots. Returns whether that resolved it.
    fn retry(&self, index: usize, seeker: &mut Seeker, harvest: &mut Harvest) -> bool {
        let batch = self.batch;
        let model = self.batch.polynomial(index).collect::<Vec<_>>();
        let (guesses, abandoned) = seeker.seek(batch, index..index + 1, SURROUNDINGS);
        // A count has failed on such guesses already.
        let guesses = (abandoned.is_empty() && !self.exhaustive)
            .then(|| guesses.iter().map(|guess| guess.point).collect());
        let roots = roots_of(&model, self.error(index), guesses, 0);
        let roots = roots.into_iter().map(|root| root.0).filter(|&w| self.wants(w));
        let candidates: Vec<_> = roots.map(|point| Candidate { index, point }).collect();
        let proofs = proofs(batch, self.model_error, &candidates);
        if self.exhaustive {
            return self.exhaust(index..index + 1, &proofs, harvest).is_empty();
        }
        let hints = harvest.hints.len();
        for (candidate, proof) in proofs {
            match self.certify(candidate, proof) {
                Some(disk) => harvest.disks.push(disk),
                None => harvest.hints.push(Hint::root(self.atlas.locate(index, candidate.point))),
            }
        }
        harvest.hints.len() == hints
    }

    /// Proves that a disk around each cell has exactly the roots that are enclosed, and harvests them.
    /// The proofs are in the order of the cells. Returns the cells for which that failed.
    fn exhaust(
        &self,
        cells: Range<usize>,
        mut proofs: &[Proof],
        harvest: &mut Harvest,
    ) -> Vec<usize> {
        let own = |index: usize| {
            proofs.split_off(
                ..proofs.iter().take_while(|(candidate, _)| candidate.index == index).count(),
            )
        };
        let groups: Vec<&[Proof]> = cells.clone().filter_map(own).collect();
        let circles: Vec<_> =
            cells.zip(&groups).map(|(index, proofs)| (index, clearest_radius(proofs))).collect();
        let counts = RootCount::of(self.batch, self.model_error, &circles);
        let mut open = Vec::new();
        for (((index, radius), proofs), count) in circles.into_iter().zip(groups).zip(counts) {
            let found = self.gather(proofs, radius, harvest);
            match count.filter(|count| count.get() == found) {
                Some(count) => {
                    harvest.closed.push((index, count));
                    harvest.enclosed.extend(harvest.disks.drain(harvest.disks.len() - found..));
                }
                None => open.push(index),
            }
        }
        open
    }

    /// Harvests the distinct roots that are proved to lie within `radius`, and returns their number.
    fn gather(&self, proofs: &[Proof], radius: f64, harvest: &mut Harvest) -> usize {
        // The factors of 2 leave room for the rounding of these two tests.
        let mut inside: Vec<Enclosure> = Vec::new();
        for &(candidate, proof) in proofs {
            let Some(proof) = proof.filter(|proof| {
                proof.centre().norm_sqr().sqrt() + 2.0 * proof.radius() + 1e-9 < radius
            }) else {
                continue;
            };
            let apart = |other: &Enclosure| {
                (other.centre() - proof.centre()).norm() > 2.0 * (other.radius() + proof.radius())
            };
            if inside.iter().all(apart)
                && let Some(disk) = self.certify(candidate, Some(proof))
            {
                inside.push(proof);
                harvest.disks.push(disk);
            }
        }
        inside.len()
    }
}

/// The roots of a model in and near the unit disk, each with how far the model's `error` may move it. `guesses` spare
/// finding all the others, unless they lead to fewer than are `expected` inside.
pub(super) fn roots_of(
    model: &[Complex64],
    error: f64,
    guesses: Option<Vec<Complex64>>,
    expected: usize,
) -> Vec<(Complex64, f64)> {
    let inside =
        |found: &[(Complex64, f64)]| found.iter().filter(|root| root.0.norm_sqr() < 1.0).count();
    let quick = guesses.and_then(|guesses| part_roots(model, error, &guesses));
    quick.filter(|found| inside(found) >= expected).unwrap_or_else(|| {
        let mut model = model.to_vec();
        while model.pop_if(|a| a.l1_norm() < error / 64.0).is_some() {}
        let Some(first) = model.first_mut() else { return Vec::new() };
        if first.l1_norm() < error / 64.0 {
            *first = (error / 64.0).into();
        }
        let mut all = all_roots(&model);
        all.retain(|w| w.norm_sqr() < 1.2);
        part_roots(&model, error, &all).unwrap_or_else(|| all.iter().map(|&w| (w, 0.0)).collect())
    })
}

fn proofs(batch: &Batch, error: ModelError, candidates: &[Candidate]) -> Vec<Proof> {
    let mut proofs = Vec::with_capacity(candidates.len());
    prove(batch, error, candidates, |candidate, proof| proofs.push((candidate, proof)));
    proofs
}

/// A circle around the cell that is far from every candidate, where roots are easiest to count.
fn clearest_radius(proofs: &[Proof]) -> f64 {
    let room = |radius: f64| {
        proofs
            .iter()
            .map(|(c, _)| (c.point.norm_sqr().sqrt() - radius).abs())
            .fold(SURROUNDINGS - radius, f64::min)
    };
    let radii =
        (0..if proofs.is_empty() { 1 } else { 8 }).map(|step| CELL_RADIUS + 0.01 * f64::from(step));
    radii
        .map(|radius| (room(radius), radius))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(CELL_RADIUS, |best| best.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Identity;

    impl Atlas for Identity {
        fn certify(&self, _: usize, enclosure: Enclosure) -> Option<Disk> {
            enclosure.certify(0)
        }

        fn locate(&self, _: usize, w: Complex64) -> Wide {
            w.into()
        }

        fn owns(&self, w: Complex64) -> bool {
            w.norm() < CELL_RADIUS
        }
    }

    #[test]
    fn a_cell_that_is_not_left_open_has_each_root_of_a_group() {
        for seed in 0..300 {
            let centre = Complex64::from_polar(0.5, f64::from(seed));
            let spread = 1e-3 * 1.01f64.powi(seed);
            let roots = [0.0, 2.1, 4.2]
                .map(|angle| centre + Complex64::from_polar(spread, angle + 0.3 * f64::from(seed)));
            // The exponential series, times a factor for each root.
            let mut model: Vec<Complex64> = (1..=30)
                .scan(1.0, |term, n| {
                    Some(std::mem::replace(term, *term * 2.0 / f64::from(n)).into())
                })
                .collect();
            for root in roots {
                model.insert(0, Complex64::ZERO);
                (1..model.len()).for_each(|k| model[k - 1] = model[k - 1] - root * model[k]);
            }
            let cells = Cells {
                batch: &Batch::from_polynomials(&[model]),
                model_error: ModelError::new(&[1e-15], 0.0, 1.0),
                errors: [1e-15, 0.0],
                sizes: &[],
                exhaustive: false,
                atlas: &Identity,
            };
            let mut harvest = Harvest::default();
            let open = cells.solve(0..1, &mut Seeker::default(), &mut harvest);
            let is_found = |root: &Complex64| {
                harvest.disks.iter().any(|disk| (disk.to_complex().unwrap() - root).norm() < 1e-6)
            };
            assert!(!open.is_empty() || roots.iter().all(is_found), "{seed}");
        }
    }
}
