//! Models and values on a whole fitted ring from one transform, by Gaussian gridding.
//!
//! Let f(θ) = Σ tₛ·e^(isθ), with s = k − pivot. Take a length L, h = 2π/L and v = σh². One transform gives
//! the samples uⱼ = Σ tₛ·e^(s²v/2)·e^(isjh), and by Poisson's formula
//!
//! ```text
//! (2πσ)^(−1/2)·Σⱼ uⱼ·e^(−(θ − jh)²/2v) = f(θ) + Σₛ Σ_{m≠0} tₛ·e^((s² − n²)v/2)·e^(inθ),  n = s + mL.
//! ```
//!
//! On a cell e^(iθ) is a rotation times 1 + ρw. So one small [kernel](kernel) turns the samples near any
//! cell into its Taylor coefficients, and a [short sum](pointwise) gives a value at any point. Everything after the
//! transform is relative to those samples, and stays in `f64` even where the transform needs double-double.

mod apply;
mod defects;
mod kernel;
mod plan;
mod pointwise;
mod rough;
mod run;
mod shape;
#[cfg(test)]
mod tests;

use std::f64::consts::LN_2;
use std::ops::Range;
use std::time::Duration;

use cover::{CELL_RADIUS, Ring};
use numeric_runtime::Instant;

use crate::terms::gaussian::{LOST, Seeds, Weights};
use crate::terms::series::Frame;
use crate::transform::long::{Long, Signal};
use crate::transform::real::{Double, Format, Single};
use crate::{Comb, Depth, Models, Stop, Table, UP};
use defects::Defects;
use kernel::Kernel;
use pointwise::Pointwise;
pub use rough::Blurred;
use rough::RoughKernel;
pub use run::{Run, Tiles};
use shape::Plan;

/// Rough models and jets serve points that are this far outside their cell, in its variable.
const MARGINS: [f64; 2] = [0.008, 0.02];

/// How one ring is to be sampled.
#[derive(Clone, Debug)]
pub struct Grid {
    ring: Ring,
    frame: Frame,
    plan: Plan,
    depth: Depth,
}

/// All that a grid's samples need first, and that takes only one thread. Several grids can prepare theirs side by side.
pub struct Prepared<'g> {
    grid: &'g Grid,
    weights: Weights,
    seeds: Seeds,
    kernel: Kernel,
    time: Duration,
}

/// The memory for the samples of a ring. It is large, so use one for many rings.
#[derive(Default)]
pub struct Sampler(Long);

/// The samples of a ring, from which any number of threads can take models.
pub struct Samples<'a> {
    values: &'a Long,
    kernel: Kernel,
    rough: RoughKernel,
    pointwise: Pointwise,
    /// The samples from one cell to the next.
    spacing: usize,
    /// Models without any cells.
    blank: Models,
}

impl Grid {
    /// `None` if the ring is not a fitted one of the plane, if it is too short to gain from a grid, or if the
    /// table is not [sharp](Table::is_sharp). The ring must come from the table's own polygon.
    pub fn new(table: &Table, ring: &Ring, depth: Depth) -> Option<Self> {
        let frame = Frame::of(ring).filter(|_| table.is_sharp())?;
        let plan = Plan::new(table.polygon(), frame, ring.cells(), depth)?;
        Some(Self { ring: ring.clone(), frame, plan, depth })
    }

    /// The length of its transform.
    pub fn length(&self) -> usize {
        self.plan.length
    }

    /// Its cells that meet `arcs`, as for [`Comb::covering`].
    pub fn comb(&self, table: &Table, arcs: &[Range<f64>]) -> Comb {
        Comb::whole(&self.ring, table.is_real(), arcs)
    }

    /// Computes the samples. `None` if `stop` returns true, or the coefficients lack the precision.
    pub fn sample<'a>(
        &self,
        table: &Table,
        sampler: &'a mut Sampler,
        stop: Stop,
    ) -> Option<Samples<'a>> {
        self.prepare(table).sample(table, sampler, stop)
    }

    /// The first part of that.
    pub fn prepare(&self, table: &Table) -> Prepared<'_> {
        let started = Instant::now();
        let Self { frame, plan, .. } = self;
        let weights = Weights {
            window: plan.window.clone(),
            first: (plan.window.start as i64 - frame.pivot as i64) & !15,
            pivot: frame.pivot,
            radius: frame.centre.into(),
            kappa: plan.kappa,
            scale: table.polygon().top(frame.t, plan.window.start).floor() as i64,
        };
        let seeds = match self.depth {
            Depth::Hardware => weights.seeds::<Single>(),
            Depth::Double => weights.seeds::<Double>(),
        };
        Long::plan(plan.length);
        let kernel = Kernel::new(plan, frame.spread);
        Prepared { grid: self, weights, seeds, kernel, time: started.elapsed() }
    }
}

impl Prepared<'_> {
    /// The rest of [`Grid::sample`], for the same table.
    pub fn sample<'a>(
        self,
        table: &Table,
        sampler: &'a mut Sampler,
        stop: Stop,
    ) -> Option<Samples<'a>> {
        match self.grid.depth {
            Depth::Hardware => self.sample_in::<Single>(table, &[], &mut sampler.0, stop),
            Depth::Double => {
                self.sample_in::<Double>(table, table.low_parts(stop)?, &mut sampler.0, stop)
            }
        }
    }

    fn sample_in<'a, F: Format>(
        self,
        table: &Table,
        low: &[[f64; 2]],
        values: &'a mut Long,
        stop: Stop,
    ) -> Option<Samples<'a>> {
        let started = Instant::now();
        let Self { grid: Grid { ring, frame, plan, depth }, weights, seeds, kernel, time } = self;
        let polygon = table.polygon();
        let scale = weights.scale as f64;
        let start = weights.first.rem_euclid(plan.length as i64) as usize;
        let signal = Signal { start, terms: weights.len(), real: table.is_real() };
        let group = (weights.len() / 48).next_power_of_two().max(8);
        let norms =
            weights.weigh::<F>(table, low, &seeds, group, values.prepare::<F>(plan.length, signal));
        let folding = started.elapsed();
        let rounding = Weights::error::<F>(table) + values.transform::<F>(signal, stop)?;

        let span = |(i, norm): (usize, &f64)| {
            let first = weights.first + (i * group) as i64;
            let last = (first + group as i64).min(weights.first + weights.len() as i64) - 1;
            (
                norm * UP + LOST,
                0.clamp(first, last).abs() as f64,
                first.abs().max(last.abs()) as f64,
            )
        };
        let groups = norms.iter().enumerate().map(span).collect();
        let defects = Defects::new((polygon, *frame, plan), scale, groups, rounding);
        let [errors, local] = defects.of_models(&kernel, *depth);
        let rough = RoughKernel::new(plan, frame.spread, CELL_RADIUS + MARGINS[0], defects.norm);
        let half_width = (frame.t - ring.radii().start) * LN_2 + MARGINS[1] * frame.spread;
        let pointwise = Pointwise::new(plan, frame.spread, half_width, &defects);
        let blank = Models {
            errors,
            local,
            start: plan.window.start,
            scale: scale as i64,
            folding: time + folding,
            transforming: started.elapsed() - folding,
            ..Models::default()
        };
        let spacing = plan.length / ring.cells();
        Some(Samples { values, kernel, rough, pointwise, spacing, blank })
    }
}

impl Samples<'_> {
    /// The time that went into weighing the terms, and into the transform.
    pub fn times(&self) -> (Duration, Duration) {
        self.blank.times()
    }
}
