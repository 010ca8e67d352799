//! Values at arbitrary points, from the models of the rings that they lie in.

use std::sync::{Mutex, PoisonError};

use bigfloat_series::{Complex64, ROUNDOFF};
use cover::Ring;
use numeric_runtime::share;

use super::cells::Cells;
use super::evaluation::Evaluation;
use crate::models::comb::Interleaving;
use crate::models::grid::{Sampler, Tiles};
use crate::values::placing::{Member, by_modulus, place, rings_through};
use crate::{Comb, Depth, Grid, Modeller, Table};

/// One task takes so many points.
const TASK: usize = 1024;
/// The cells that a grid models at once are at most so many, and end where so many in a row hold no point.
const RUN: usize = 128;
const GAP: usize = 16;
/// Grids of this length take their turns, since each has work for all the threads.
const SHARED: usize = 1 << 18;

/// The polynomial and its derivative at each of the points, with error bounds, in time quasi-linear
/// in the degree and the number of points.
///
/// The errors are about those of moving z by a few ulps, plus 10⁻¹⁰ of Σ|aₖ||z|ᵏ or less. A point
/// that is not finite gets infinite bounds.
///
/// ```
/// use fastevals::{Complex64, Table, evaluate};
///
/// // 1 + 2z + 3z² at i.
/// let at = evaluate(&Table::new(&[1, 2, 3])?, &[Complex64::I])[0];
/// assert!((at.value().in_units(0) - Complex64::new(-2.0, 2.0)).norm() <= at.value_error().to_f64());
/// # Ok::<(), fastevals::TableError>(())
/// ```
pub fn evaluate(table: &Table, points: &[Complex64]) -> Vec<Evaluation> {
    let sorted = by_modulus(points.len(), &|index| points[index].into());
    let jobs = share::map(rings_through(table.polygon(), &sorted), |(ring, share)| {
        let grid = Grid::new(table, &ring, Depth::Hardware);
        let usual = Interleaving::of(&ring, table.is_real());
        let interleaving = if grid.is_some() { Interleaving { parts: 1, ..usual } } else { usual };
        let angles = share.iter().map(|&(_, index)| (index, points[index].arg()));
        place(interleaving, angles).into_iter().map(move |(comb, members)| Job {
            ring: ring.clone(),
            comb: interleaving.comb(comb),
            grid: grid.clone(),
            members,
        })
    });

    let at_zero = at_zero(table);
    let start = |z: &Complex64| if *z == Complex64::ZERO { at_zero } else { Evaluation::unknown() };
    let results = Mutex::new(points.iter().map(start).collect::<Vec<_>>());
    let record = |cells: &Cells, members: &[Member]| {
        let found = cells.evaluate(members, points);
        let mut results = results.lock().unwrap_or_else(PoisonError::into_inner);
        members.iter().zip(found).for_each(|(member, at)| results[member.index] = at);
    };
    let is_long = |job: &Job| job.grid.as_ref().is_some_and(|grid| grid.length() >= SHARED);
    let (long, short): (Vec<_>, Vec<_>) = jobs.into_iter().flatten().partition(is_long);
    let modeller = Modeller::default();
    for (jobs, threads) in [(long, 1), (short, share::threads())] {
        let jobs = Mutex::new(jobs);
        share::map(0..threads, |_| {
            let mut scratch = (modeller.clone(), Sampler::default());
            let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).pop();
            while let Some(job) = next() {
                job.run(table, &mut scratch, &record);
            }
        });
    }
    results.into_inner().unwrap_or_else(PoisonError::into_inner)
}

/// The points in one comb of a ring.
struct Job {
    ring: Ring,
    comb: Comb,
    grid: Option<Grid>,
    members: Vec<Member>,
}

impl Job {
    fn run(
        &self,
        table: &Table,
        (modeller, sampler): &mut (Modeller, Sampler),
        record: &(dyn Fn(&Cells, &[Member]) + Sync),
    ) -> Option<()> {
        let Self { ring, members, .. } = self;
        let rotations = self.comb.rotations();
        let Some(grid) = &self.grid else {
            let cells = Cells::new(modeller.models(table, ring, &self.comb), 0, ring, &rotations)?;
            members.chunks(TASK).for_each(|members| record(&cells, members));
            return Some(());
        };
        // A grid makes models only where there are points.
        let samples = grid.sample(table, sampler, &|| false)?;
        share::map(members.chunks(TASK), |members| {
            let mut tiles = Tiles::default();
            for run in members
                .chunk_by(|a, b| b.output < a.output + GAP && a.output / RUN == b.output / RUN)
            {
                let outputs = run[0].output..run[run.len() - 1].output + 1;
                let models = samples.models(outputs, &mut tiles);
                record(&Cells::new(models, run[0].output, ring, &rotations)?, run);
            }
            Some(())
        });
        Some(())
    }
}

fn at_zero(table: &Table) -> Evaluation {
    let [(value, value_error), (slope, slope_error)] = [0, 1].map(|k| {
        let ball = table.ball(k, 60);
        (ball.centre().to_wide(), ball.radius() + ball.centre().norm() * (2.0 * ROUNDOFF))
    });
    Evaluation { value, slope, value_error, slope_error, ..Evaluation::unknown() }
}
