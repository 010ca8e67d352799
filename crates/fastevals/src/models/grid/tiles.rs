//! Applying a kernel to a run of cells, a few vectors of them at a time.

use std::ops::Range;

use bigfloat_series::lanes::dispatch;
use bigfloat_series::{Buffer, Complex64};
use fearless_simd::prelude::*;

use super::Samples;
use super::shape::{BAND, INPUTS};
use crate::{Models, UP};

/// One thread's scratch space for the models of a [grid](crate::Grid).
#[derive(Default)]
pub struct Tiles {
    models: Models,
    run: Buffer<Complex64>,
    /// The samples by their place within a cell, so that those of neighbouring cells are neighbours.
    rows: Buffer<Complex64>,
    /// For each sample j from −width up, where it is in the rows for the first cell, in floats.
    offsets: Vec<usize>,
}

impl Tiles {
    pub(super) fn fill(&mut self, samples: &Samples, outputs: Range<usize>) -> &Models {
        let (spacing, kernel, blank) = (samples.spacing, &samples.kernel, &samples.blank);
        let (cells, margin) = (outputs.len().next_multiple_of(8), kernel.width.div_ceil(spacing));
        let stride = cells + 2 * margin;
        self.run.reserve(stride * spacing);
        self.rows.reserve(stride * spacing);
        let (run, rows) = (&mut self.run[..stride * spacing], &mut self.rows[..stride * spacing]);
        let places = margin * spacing - kernel.width..=margin * spacing + kernel.width;
        self.offsets.clear();
        self.offsets.extend(places.map(|place| 2 * (place % spacing * stride + place / spacing)));

        let models = &mut self.models;
        models.batch.reshape(kernel.gains.len(), cells);
        models.sizes.resize(cells, 0.0);
        models.errors.clone_from(&blank.errors);
        models.local.clone_from(&blank.local);
        (models.start, models.scale) = (blank.start, blank.scale);
        dispatch!(simd => {
            samples.values.outputs((outputs.start as isize - margin as isize) * spacing as isize, run);
            for (place, row) in rows.chunks_exact_mut(stride).enumerate() {
                for (sample, cell) in row.iter_mut().zip(run.chunks_exact(spacing)) {
                    *sample = cell[place];
                }
            }
            apply(simd, samples, bytemuck::cast_slice(rows), &self.offsets, models);
        });
        &self.models
    }
}

/// The real and the imaginary parts of a vector's worth of complex numbers.
#[inline(always)]
fn parts<S: Simd>(simd: S, floats: &[f64]) -> (S::f64s, S::f64s) {
    let (low, high) = floats[..2 * S::f64s::LEN].split_at(S::f64s::LEN);
    S::f64s::from_slice(simd, low).deinterleave(S::f64s::from_slice(simd, high))
}

#[inline(always)]
fn apply<S: Simd>(
    simd: S,
    samples: &Samples,
    rows: &[f64],
    offsets: &[usize],
    models: &mut Models,
) {
    let (kernel, lanes, zero) = (&samples.kernel, S::f64s::LEN, S::f64s::splat(simd, 0.0));
    let (width, mut inputs) = (kernel.width, [[zero; 2]; INPUTS]);
    let inputs = &mut inputs[..2 * width + 1];
    for cell in (0..models.batch.len()).step_by(lanes) {
        // The two vectors of an input hold its real parts and its imaginary parts.
        let mut size = zero;
        for (j, &weight) in kernel.weights.iter().enumerate() {
            let after = parts(simd, &rows[offsets[width + j] + 2 * cell..]);
            let before = parts(simd, &rows[offsets[width - j] + 2 * cell..]);
            let moduli = after.0.abs() + after.1.abs();
            if j == 0 {
                (inputs[0], size) = (after.into(), moduli * weight);
                continue;
            }
            inputs[2 * j - 1] = [before.1 - after.1, after.0 - before.0];
            inputs[2 * j] = [after.0 + before.0, after.1 + before.1];
            size = (moduli + before.0.abs() + before.1.abs()).mul_add(weight, size);
        }
        (size * UP).store_slice(&mut models.sizes[cell..][..lanes]);
        for (band, factors) in kernel.matrix.chunks_exact(inputs.len()).enumerate() {
            let mut sums = [[zero; 2]; BAND];
            for ([re, im], factors) in inputs.iter().zip(factors) {
                for (sum, &factor) in sums.iter_mut().zip(factors) {
                    *sum = [re.mul_add(factor, sum[0]), im.mul_add(factor, sum[1])];
                }
            }
            for (row, [re, im]) in sums.into_iter().enumerate() {
                let out = &mut models.batch.row_mut(band * BAND + row)[cell..][..lanes];
                let (out, (low, high)) = (bytemuck::cast_slice_mut(out), re.interleave(im));
                low.store_slice(&mut out[..lanes]);
                high.store_slice(&mut out[lanes..]);
            }
        }
    }
}
