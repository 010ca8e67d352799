//! The samples around a run of cells, and what can be had from them.

use std::ops::Range;

use bigfloat_series::{Candidate, Complex64, Jets, RoughBatch};
use numeric_runtime::Buffer;
use numeric_runtime::lanes::{Eight, dispatch};

use super::pointwise::Neighbours;
use super::rough::{Blurred, RoughRows};
use super::{Samples, apply};
use crate::Models;

/// One thread's scratch space for the cells of a [grid](crate::Grid).
#[derive(Default)]
pub struct Tiles {
    run: Buffer<Complex64>,
    /// For each sample j from −width up, where it is for the first cell, once the samples are stored by their place
    /// within a cell. Those of neighbouring cells are then neighbours.
    offsets: Vec<usize>,
    rows: Buffer<Complex64>,
    models: Models,
    rough: RoughRows,
    around: Neighbours,
}

/// Some neighbouring cells of a grid. Cell 0 is that of the first output.
pub struct Run<'a> {
    samples: &'a Samples<'a>,
    tiles: &'a mut Tiles,
    cells: usize,
    /// The cells' worth of samples that come before those of the first, and all that there are.
    margin: usize,
    stride: usize,
}

impl Samples<'_> {
    /// The cells of a run of outputs of the grid's [comb](crate::Grid::comb), for rough models and for jets at single points.
    pub fn run<'t>(&'t self, outputs: Range<usize>, tiles: &'t mut Tiles) -> Run<'t> {
        let spacing = self.spacing;
        let width = self.kernel.width;
        let margin = width.max(self.pointwise.width() + spacing).div_ceil(spacing);
        let stride = outputs.len().next_multiple_of(16) + 2 * margin;
        tiles.run.reserve(stride * spacing);
        let start = (outputs.start as isize - margin as isize) * spacing as isize;
        dispatch!(simd => self.values.outputs(simd, start, &mut tiles.run[..stride * spacing]));
        let places = margin * spacing - width..=margin * spacing + width;
        tiles.offsets.clear();
        tiles.offsets.extend(places.map(|place| place % spacing * stride + place / spacing));
        Run { samples: self, tiles, cells: outputs.len(), margin, stride }
    }

    /// The models of the same cells. Model 0 is that of the first.
    pub fn models<'t>(&self, outputs: Range<usize>, tiles: &'t mut Tiles) -> &'t Models {
        let Run { cells, stride, .. } = self.run(outputs, tiles);
        let Tiles { run, offsets, rows, models, .. } = tiles;
        let length = stride * self.spacing;
        rows.reserve(length);
        let rows = &mut rows[..length];
        for (place, row) in rows.chunks_exact_mut(stride).enumerate() {
            for (sample, cell) in row.iter_mut().zip(run[..length].chunks_exact(self.spacing)) {
                *sample = cell[place];
            }
        }

        let cells = cells.next_multiple_of(8);
        models.batch.reshape(self.kernel.gains.len(), cells);
        models.sizes.resize(cells, 0.0);
        models.errors.clone_from(&self.blank.errors);
        models.local.clone_from(&self.blank.local);
        models.start = self.blank.start;
        models.scale = self.blank.scale;
        dispatch!(simd => apply::apply(simd, &self.kernel, rows, offsets, models));
        models
    }
}

impl Run<'_> {
    /// The number of its cells.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// Fills `batch` with a rough model of each cell, of which there must be no more than it holds. Returns the cells
    /// that got none, among them those whose models are within a `share` of their absolute error.
    pub fn rough(&mut self, share: f64, batch: &mut RoughBatch) -> Blurred {
        let Samples { spacing, rough, blank, .. } = self.samples;
        let tiles = &mut *self.tiles;
        tiles.rough.load(&tiles.run[..self.stride * spacing], *spacing, rough);
        let floor = blank.absolute_error() / share;
        rough.apply((&tiles.rough, &tiles.offsets), self.cells, floor, batch)
    }

    /// Takes roots of those models to the variables of their cells.
    pub fn straighten(&self, candidates: &mut [Candidate]) {
        let rough = &self.samples.rough;
        dispatch!(_ => for candidate in candidates {
            candidate.point = rough.straightened(candidate.point);
        });
    }

    /// For one to eight candidates, a function that gives jets at points near them, each in its own cell's variable.
    /// They are of the cell's function times a factor that has no zero, and is the same in each call.
    pub fn near(&mut self, group: &[Candidate]) -> impl Fn(&Eight) -> Jets {
        let Samples { spacing, pointwise, .. } = self.samples;
        let tiles = &mut *self.tiles;
        let run = &tiles.run[..self.stride * spacing];
        pointwise.gather((run, self.margin * spacing, *spacing), group, &mut tiles.around);
        |points| pointwise.jets(&tiles.around, points)
    }
}
