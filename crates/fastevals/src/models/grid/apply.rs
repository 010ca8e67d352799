//! Applying a kernel to a run of cells, a few vectors of them at a time.

use bigfloat_series::Complex64;
use fearless_simd::prelude::*;

use super::kernel::Kernel;
use super::shape::{BAND, INPUTS};
use crate::{Models, UP};

/// The real and the imaginary parts of a vector's worth of complex numbers.
#[inline(always)]
fn parts<S: Simd>(simd: S, numbers: &[Complex64]) -> (S::f64s, S::f64s) {
    let (low, high) = bytemuck::cast_slice(&numbers[..S::f64s::LEN]).split_at(S::f64s::LEN);
    S::f64s::from_slice(simd, low).deinterleave(S::f64s::from_slice(simd, high))
}

/// Fills the batch and the sizes. `offsets` has, for each j from −width up, where that sample of the first cell is.
#[inline(always)]
pub(super) fn apply<S: Simd>(
    simd: S,
    kernel: &Kernel,
    rows: &[Complex64],
    offsets: &[usize],
    models: &mut Models,
) {
    let lanes = S::f64s::LEN;
    let zero = S::f64s::splat(simd, 0.0);
    let width = kernel.width;
    let mut inputs = [[zero; 2]; INPUTS];
    let inputs = &mut inputs[..2 * width + 1];
    for cell in (0..models.batch.len()).step_by(lanes) {
        // The two vectors of an input hold its real parts and its imaginary parts.
        let mut size = zero;
        for (j, &weight) in kernel.weights.iter().enumerate() {
            let after = parts(simd, &rows[offsets[width + j] + cell..]);
            let before = parts(simd, &rows[offsets[width - j] + cell..]);
            let moduli = after.0.abs() + after.1.abs();
            if j == 0 {
                inputs[0] = after.into();
                size = moduli * weight;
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
                let out = bytemuck::cast_slice_mut(out);
                let (low, high) = re.interleave(im);
                low.store_slice(&mut out[..lanes]);
                high.store_slice(&mut out[lanes..]);
            }
        }
    }
}
