//! Solving and proving the cells of one comb.

use std::ops::Range;
use std::time::{Duration, Instant};

use bigfloat_series::{Candidate, Complex64, Wide};
use cover::{CELL_RADIUS, Ring};
use fastevals::{Comb, Models, Rotations};
use kantorovich::{Disk, Enclosure, Fidelity, count_roots, prove};
use smallsolve::{Seeker, all_roots, polish};

use super::chart;
use crate::control::Control;

/// Cells that go through all the steps together, while their models are in cache.
const CHUNK: usize = 256;
/// Candidates this far outside their cell are kept, since a rough one can be on the wrong side.
const MARGIN: f64 = 0.008;
/// A model whose error is above this share of its size is not worth a second try.
const NOISY: f64 = 1e-3;
/// An exhaustive search looks for candidates out to this radius.
const SURROUNDINGS: f64 = 1.02;

type Proof = (Candidate, Option<Enclosure>);

/// What the cells of a comb gave.
#[derive(Default)]
pub(super) struct Harvest {
    pub disks: Vec<Disk>,
    /// Candidates that could not be proved, and the centres of cells that are mostly noise.
    pub hints: Vec<Wide>,
    /// Whether a cell may hold a root that was not proved.
    pub troubled: bool,
    pub seeking: Duration,
    pub proving: Duration,
}

/// One thread's scratch space for cells.
pub(super) struct CellSolver {
    /// Whether each cell must prove that it has no other roots.
    exhaustive: bool,
    seeker: Seeker,
    harvest: Harvest,
}

/// The cells of one comb.
struct Cells<'a> {
    ring: &'a Ring,
    models: &'a Models,
    fidelity: Fidelity<'a>,
    /// The models' error at its largest.
    error: f64,
    rotations: Rotations,
}

impl CellSolver {
    pub fn new(exhaustive: bool) -> Self {
        Self { exhaustive, seeker: Seeker::default(), harvest: Harvest::default() }
    }

    /// The caller takes the disks and hints out of the harvest.
    pub fn solve(
        &mut self,
        ring: &Ring,
        comb: &Comb,
        models: &Models,
        control: &Control,
    ) -> &mut Harvest {
        let fidelity = Fidelity::new(models.errors(), models.relative_error(), 1.0);
        let cells = Cells {
            ring,
            models,
            fidelity,
            error: models.absolute_error(),
            rotations: comb.rotations(),
        };
        (self.harvest.troubled, self.harvest.seeking, self.harvest.proving) = Default::default();
        for outputs in comb.outputs() {
            for start in outputs.clone().step_by(CHUNK) {
                if control.stopped() {
                    self.harvest.troubled = true;
                    break;
                }
                self.solve_chunk(&cells, start..outputs.end.min(start + CHUNK));
            }
        }
        &mut self.harvest
    }

    fn solve_chunk(&mut self, cells: &Cells, chunk: Range<usize>) {
        let (started, batch, harvest) = (Instant::now(), cells.models.batch(), &mut self.harvest);
        // To count the roots of a cell, those around it must be known too.
        let owns = cells.ring.ownership(MARGIN);
        let wanted = |w: Complex64| if self.exhaustive { w.norm_sqr() < 1.1 } else { owns(w) };
        let (candidates, abandoned) = self.seeker.seek(
            batch,
            chunk.clone(),
            if self.exhaustive { SURROUNDINGS } else { CELL_RADIUS + MARGIN },
        );
        candidates.retain(|candidate| wanted(candidate.point));
        polish(batch, candidates);
        let proving = Instant::now();
        harvest.seeking += proving - started;

        let mut doubtful = abandoned.to_vec();
        if self.exhaustive {
            candidates.sort_by_key(|candidate| candidate.index);
            let mut proofs = Vec::with_capacity(candidates.len());
            prove(batch, cells.fidelity, candidates, |candidate, proof| {
                proofs.push((candidate, proof))
            });
            doubtful = cells.exhaust(chunk, &proofs, harvest);
        } else {
            prove(batch, cells.fidelity, candidates, |candidate, proof| {
                match cells.certify(candidate, proof) {
                    Some(disk) => harvest.disks.push(disk),
                    None => doubtful.push(candidate.index),
                }
            });
            doubtful.extend(chunk.filter(|&index| cells.is_noisy(index)));
            doubtful.sort_unstable();
            doubtful.dedup();
        }
        for index in doubtful {
            if cells.is_noisy(index) {
                harvest.troubled = true;
                harvest.hints.push(cells.locate(index, Complex64::ZERO));
            } else {
                harvest.troubled |= !cells.retry(index, &wanted, self.exhaustive, harvest);
            }
        }
        harvest.proving += proving.elapsed();
    }
}

impl Cells<'_> {
    #[inline]
    fn certify(&self, candidate: Candidate, proof: Option<Enclosure>) -> Option<Disk> {
        chart::certify(self.ring, self.rotations.get(candidate.index), proof?)
    }

    fn locate(&self, index: usize, w: Complex64) -> Wide {
        chart::locate(self.ring, self.rotations.get(index), w)
    }

    #[inline]
    fn is_noisy(&self, index: usize) -> bool {
        let least = self.error / NOISY;
        least.is_nan() || self.models.batch().polynomial(index).take(4).all(|a| a.l1_norm() < least)
    }

    /// Solves a cell again, slowly and in `f64` throughout. Returns whether that resolved it.
    fn retry(
        &self,
        index: usize,
        wanted: &impl Fn(Complex64) -> bool,
        exhaustive: bool,
        harvest: &mut Harvest,
    ) -> bool {
        let (batch, error) = (self.models.batch(), self.error);
        let mut coefficients: Vec<_> = batch.polynomial(index).collect();
        while coefficients.pop_if(|a| a.l1_norm() < error / 64.0).is_some() {}
        let Some(first) = coefficients.first_mut() else { return false };
        if first.l1_norm() < error / 64.0 {
            *first = (error / 64.0).into();
        }
        let roots = all_roots(&coefficients).into_iter().filter(|&w| wanted(w));
        let candidates: Vec<_> = roots.map(|point| Candidate { index, point }).collect();
        let mut proofs = Vec::new();
        prove(batch, self.fidelity, &candidates, |candidate, proof| {
            proofs.push((candidate, proof))
        });
        if exhaustive {
            return self.exhaust(index..index + 1, &proofs, harvest).is_empty();
        }
        let hints = harvest.hints.len();
        for (candidate, proof) in proofs {
            match self.certify(candidate, proof) {
                Some(disk) => harvest.disks.push(disk),
                None => harvest.hints.push(self.locate(index, candidate.point)),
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
        let counts = count_roots(self.models.batch(), self.fidelity, &circles);
        let outcomes = circles.into_iter().zip(groups).zip(counts);
        let failed = outcomes.filter(|&(((_, radius), proofs), count)| {
            count != Some(self.gather(proofs, radius, harvest))
        });
        failed.map(|(((index, _), _), _)| index).collect()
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
