//! Local models of the cells of a ring, by one of three methods.
//!
//! A long fitted ring takes one transform for a [grid]. A short one, a short arc and the line take one
//! for each [Taylor coefficient](taylor). The paper's rings [interpolate].

pub(crate) mod comb;
pub(crate) mod depth;
pub(crate) mod grid;
mod interpolate;
mod taylor;

use std::ops::Range;
use std::time::Duration;

use bigfloat_series::Batch;
use cover::Ring;
use numeric_runtime::Instant;

use crate::terms::series::Frame;
use crate::terms::weigh::Terms;
use crate::transform::planned::Transformer;
use crate::{Comb, Table};

/// For each output of a [`Comb`], a small polynomial g that follows the cell's function f:
/// |f(w) − g(w)| ≤ Σ eₙ|w|ⁿ + relative·Σ|gₙ||w|ⁿ for |w| ≤ 1.
///
/// The models of a [`Grid`](crate::Grid) add size·Σ lₙ|w|ⁿ to that, with a size for each cell.
///
/// f is the function of the ring's [chart](cover::Chart) times a constant that is not zero, so it is
/// analytic and has the polynomial's roots.
#[derive(Clone, Debug, Default)]
pub struct Models {
    pub(crate) batch: Batch,
    pub(crate) errors: Vec<f64>,
    pub(crate) relative: f64,
    pub(crate) local: Vec<f64>,
    pub(crate) sizes: Vec<f64>,
    /// On a fitted ring, f = p(z)/(2^scale·C^start·(z/C)^pivot), where C is the cell's centre, but
    /// for a factor of modulus 1 on a short arc. On the
    /// others, it is the chart's function over 2^scale and the `start`-th power of the output's own turn.
    pub(crate) start: usize,
    pub(crate) scale: i64,
    pub(crate) folding: Duration,
    pub(crate) transforming: Duration,
}

impl Models {
    /// The polynomials g, one for each output.
    pub fn batch(&self) -> &Batch {
        &self.batch
    }

    /// The eₙ, from e₀ up: the part of the error that is the same for every cell.
    pub fn errors(&self) -> &[f64] {
        &self.errors
    }

    /// At least their sum: that part of the error anywhere on |w| ≤ 1.
    pub fn absolute_error(&self) -> f64 {
        self.errors.iter().sum::<f64>() * crate::UP
    }

    /// The lₙ, and the size of each cell. Both are empty unless the models come from a grid.
    pub fn local_errors(&self) -> (&[f64], &[f64]) {
        (&self.local, &self.sizes)
    }

    /// The relative part of the error.
    pub fn relative_error(&self) -> f64 {
        self.relative
    }

    /// The time that went into folding, and into transforms.
    pub fn times(&self) -> (Duration, Duration) {
        (self.folding, self.transforming)
    }
}

/// Computes local models in `f64`. It owns large scratch space, so keep one for each thread; clones
/// share their FFT plans.
#[derive(Clone, Default)]
pub struct Modeller {
    pub(crate) models: Models,
    pub(crate) terms: Terms,
    pub(crate) thinned: Terms,
    pub(crate) transformer: Transformer,
}

impl Modeller {
    /// The models of the cells of `comb`, one of those that [cover](Comb::covering) `ring`.
    ///
    /// For an inverted ring, `table` is the reversed polynomial. A fitted ring must come from the
    /// table's own polygon.
    ///
    /// # Panics
    /// It may if the comb is not of this ring, or the ring not of this table.
    pub fn models(&mut self, table: &Table, ring: &Ring, comb: &Comb) -> &Models {
        let started = Instant::now();
        self.models.transforming = Duration::ZERO;
        match Frame::of(ring) {
            Some(frame) => self.expand(table, frame, comb),
            None => self.interpolate(table, ring, comb),
        }
        self.models.folding = started.elapsed().saturating_sub(self.models.transforming);
        &self.models
    }

    /// Transforms some rows of the batch, and returns the error over ‖row‖₁.
    pub(crate) fn transform(&mut self, rows: Range<usize>, length: usize, real: bool) -> f64 {
        let started = Instant::now();
        let error = self.transformer.rows(length, real, &mut self.models.batch, rows);
        self.models.transforming += started.elapsed();
        error
    }
}
