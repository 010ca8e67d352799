//! Models of a whole fitted ring from one transform, by Gaussian gridding.
//!
//! Let f(θ) = Σ tₛ·e^(isθ), with s = k − pivot. Take a length L, h = 2π/L and v = σh². One transform gives
//! the samples uⱼ = Σ tₛ·e^(s²v/2)·e^(isjh), and by Poisson's formula
//!
//! ```text
//! (2πσ)^(−1/2)·Σⱼ uⱼ·e^(−(θ − jh)²/2v) = f(θ) + Σₛ Σ_{m≠0} tₛ·e^((s² − n²)v/2)·e^(inθ),  n = s + mL.
//! ```
//!
//! On a cell e^(iθ) is a rotation times 1 + ρw. So one small [kernel](kernel) turns the samples near any
//! cell into its Taylor coefficients. Everything after the transform is relative to those samples, and
//! stays in `f64` even where the transform needs double-double.

mod kernel;
mod plan;
mod shape;
#[cfg(test)]
mod tests;
mod tiles;

use std::f64::consts::{LOG2_E, PI};
use std::ops::Range;
use std::time::Instant;

use bigfloat_series::{Bound, Wide};
use cover::Ring;

use crate::terms::gaussian::{LOST, Weights};
use crate::terms::series::{Frame, Series};
use crate::transform::long::{Long, Signal};
use crate::transform::real::{Double, Format, Single};
use crate::{Comb, Models, Table, UP};
use kernel::Kernel;
pub use plan::Depth;
use shape::Plan;
pub use tiles::Tiles;

/// How one ring is to be sampled.
#[derive(Clone, Debug)]
pub struct Grid {
    ring: Ring,
    frame: Frame,
    plan: Plan,
    depth: Depth,
}

/// The memory for the samples of a ring. It is large, so use one for many rings.
#[derive(Default)]
pub struct Sampler(Long);

/// The samples of a ring, from which any number of threads can take models.
pub struct Samples<'a> {
    values: &'a Long,
    kernel: Kernel,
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
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Samples<'a>> {
        match self.depth {
            Depth::Hardware => self.sample_in::<Single>(table, &[], &mut sampler.0, stop),
            Depth::Double => {
                self.sample_in::<Double>(table, table.low_parts(stop)?, &mut sampler.0, stop)
            }
        }
    }

    fn sample_in<'a, F: Format>(
        &self,
        table: &Table,
        low: &[[f64; 2]],
        values: &'a mut Long,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Samples<'a>> {
        let (started, Self { frame, plan, .. }, polygon) = (Instant::now(), self, table.polygon());
        let scale = polygon.term(polygon.peak(frame.t), frame.t, plan.window.start).floor();
        let weights = Weights {
            window: plan.window.clone(),
            first: (plan.window.start as i64 - frame.pivot as i64) & !15,
            pivot: frame.pivot,
            radius: Wide::new(self.ring.centre().into(), self.ring.exponent()).into(),
            kappa: plan.kappa,
            scale: scale as i64,
        };
        let start = weights.first.rem_euclid(plan.length as i64) as usize;
        let signal = Signal { start, terms: weights.len(), real: table.is_real() };
        let group = (weights.len() / 48).next_power_of_two().max(8);
        let norms = weights.weigh::<F>(table, low, group, values.prepare::<F>(plan.length, signal));
        let folding = started.elapsed();
        let rounding = Weights::error::<F>(table) + values.transform::<F>(signal, stop)?;

        // Each group of weighted terms: a bound on their moduli, and their least and greatest |s|.
        let span = |(i, norm): (usize, &f64)| {
            let first = weights.first + (i * group) as i64;
            let last = (first + group as i64).min(weights.first + weights.len() as i64) - 1;
            (
                norm * UP + LOST,
                0.clamp(first, last).abs() as f64,
                first.abs().max(last.abs()) as f64,
            )
        };
        let groups: Vec<_> = norms.iter().enumerate().map(span).collect();
        let kernel = Kernel::new(plan, frame.spread);
        let outside = Bound::exp2(frame.outside(polygon, &plan.window) - scale).to_f64();
        let [errors, local] = self.errors(&kernel, &groups, rounding, outside);
        let blank = Models {
            errors,
            local,
            start: plan.window.start,
            scale: scale as i64,
            folding,
            transforming: started.elapsed() - folding,
            ..Models::default()
        };
        Some(Samples { values, kernel, spacing: plan.length / self.ring.cells(), blank })
    }

    /// The eₙ and the lₙ of the [models](Models).
    ///
    /// With F = Σ uⱼ·Kⱼ over the kernel's width, f = F + far − aliases + outside, and g is F cut to P terms
    /// and rounded. What the cut loses is bounded in `f64` through the series of f itself, which is the
    /// tighter way. In double-double that would be far above a deep valley of f, so there it is bounded
    /// through the kernel's series, by the local samples.
    fn errors(
        &self,
        kernel: &Kernel,
        groups: &[(f64, f64, f64)],
        rounding: f64,
        outside: f64,
    ) -> [Vec<f64>; 2] {
        let (&Plan { terms, variance, .. }, spread) = (&self.plan, self.frame.spread);
        let (length, norm) =
            (self.plan.length as f64, groups.iter().map(|group| group.0).sum::<f64>() * UP);
        let damping = |n: f64| -n * n * variance / 2.0 * LOG2_E / UP;

        // A sample is off by `noise`, and no sample is above `norm`.
        let noise = rounding * norm * UP + LOST;
        let far = kernel.far * norm;
        // The nearest alias of a term has |n| = L − |s|, and its coefficient is the weighted term times e^(−n²v/2).
        let alias = |&(norm, least, most): &(f64, f64, f64)| {
            (norm.log2() + damping(length - most), length - least)
        };
        let aliases = Series::of_blocks(groups.iter().map(alias).collect(), spread);
        // Two of the others have |n| ≥ mL for each m ≥ 1. The coefficients of each add up to at most
        // e^φ(n), with φ(n) = −n²v/2 − n·ln(1 − ρ). If φ(L) ≤ −1, then φ falls from there and φ(mL) ≤ m·φ(L).
        let phi = -2.0 * PI * PI * self.plan.sigma / UP - length * (-spread).ln_1p() * UP;
        let remote = if phi <= -1.0 {
            4.0 * norm * Bound::exp2(phi * LOG2_E).to_f64()
        } else {
            f64::INFINITY
        };

        let row = |(gain, alias): (&f64, f64)| noise * gain + far + alias;
        let mut errors: Vec<f64> =
            kernel.gains.iter().zip(aliases.row_norms(terms)).map(row).collect();
        let mut local = kernel.rounding.clone();
        errors[0] += outside + remote;
        if self.depth == Depth::Hardware {
            let unweighted =
                |&(norm, least, most): &(f64, f64, f64)| (norm.log2() + damping(least), most);
            let series = Series::of_blocks(groups.iter().map(unweighted).collect(), spread);
            errors.push(Bound::exp2(series.truncation(terms)).to_f64());
        } else {
            let of_noise = noise * 2.0 * kernel.weights.iter().sum::<f64>();
            errors.push(
                Bound::exp2(aliases.truncation(terms)).to_f64() + of_noise * kernel.truncation,
            );
            local.push(kernel.truncation);
        }
        [errors, local].map(|list| list.into_iter().map(|error| error * UP).collect())
    }
}

impl Samples<'_> {
    /// The time that went into weighing the terms, and into the transform.
    pub fn times(&self) -> (std::time::Duration, std::time::Duration) {
        self.blank.times()
    }

    /// The models of a run of outputs of the grid's [comb](Grid::comb). Model 0 is that of the first.
    pub fn models<'t>(&self, outputs: Range<usize>, tiles: &'t mut Tiles) -> &'t Models {
        tiles.fill(self, outputs)
    }
}
