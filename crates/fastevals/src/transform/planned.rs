//! Forward transforms of smooth length, and their error bound.
//!
//! An input reaches an output through log2 L levels. Each costs it at most one addition (u) and one
//! product (3u) by a twiddle factor, whose angle is off by 15u and whose parts by an ulp (2u). The
//! radix-3 steps fit the same allowance. Hence an output's error is at most 24·log2(L)·u·‖input‖₁.

use std::ops::Range;
use std::sync::Arc;

use bigfloat_series::{Batch, Complex64, ROUNDOFF};
use numeric_runtime::Buffer;
use realfft::{RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftPlanner};

use super::cache::Cache;

/// Plans up to this length are kept for the life of the process. They take a few megabytes in all.
const KEPT: usize = 1 << 14;

/// Whether the error bound holds for this length: it has no prime factor above 3.
pub(crate) fn is_smooth(mut length: usize) -> bool {
    while length > 0 && length.is_multiple_of(3) {
        length /= 3;
    }
    length.is_power_of_two()
}

/// The error of an output of a complex transform, over ‖input‖₁.
pub(crate) fn complex_error(length: usize) -> f64 {
    24.0 * (length as f64).log2() * ROUNDOFF
}

/// The same for real input. Unpacking a transform of half the length multiplies that one's error by
/// at most √2, and adds less than one level's worth.
pub(crate) fn real_error(length: usize) -> f64 {
    34.0 * (length as f64).log2() * ROUNDOFF
}

struct Plans {
    complex: Cache<dyn Fft<f64>>,
    real: Cache<dyn RealToComplex<f64>>,
}

impl Plans {
    const fn new() -> Self {
        Self { complex: Cache::new(), real: Cache::new() }
    }
}

impl Default for Plans {
    fn default() -> Self {
        Self::new()
    }
}

/// Transforms rows in place. Clones share their plans, but not their scratch space.
#[derive(Default)]
pub(crate) struct Transformer {
    long: Arc<Plans>,
    scratch: Buffer<Complex64>,
    input: Buffer<f64>,
}

impl Clone for Transformer {
    fn clone(&self) -> Self {
        Self { long: self.long.clone(), ..Self::default() }
    }
}

impl Transformer {
    fn plans(&self, length: usize) -> &Plans {
        static SHORT: Plans = Plans::new();
        assert!(is_smooth(length), "the error bound does not cover a transform of length {length}");
        if length <= KEPT { &SHORT } else { &self.long }
    }

    fn complex_plan(&mut self, length: usize) -> Arc<dyn Fft<f64>> {
        let plan =
            self.plans(length).complex.get(length, || FftPlanner::new().plan_fft_forward(length));
        self.scratch.reserve(plan.get_inplace_scratch_len());
        plan
    }

    /// Transforms each run of `length` entries, and returns the error over ‖input‖₁.
    pub fn complex(&mut self, length: usize, rows: &mut [Complex64]) -> f64 {
        self.complex_plan(length).process_with_scratch(rows, &mut self.scratch);
        complex_error(length)
    }

    /// Transforms some rows of a batch, and returns the error over ‖input‖₁. In a `real` one, the `length` floats at
    /// its start become the `length`/2 + 1 outputs that are not mirror images, and the length is even.
    pub fn rows(
        &mut self,
        length: usize,
        real: bool,
        batch: &mut Batch,
        rows: Range<usize>,
    ) -> f64 {
        if !real {
            let plan = self.complex_plan(length);
            rows.for_each(|n| plan.process_with_scratch(batch.row_mut(n), &mut self.scratch));
            return complex_error(length);
        }
        let plan =
            self.plans(length).real.get(length, || RealFftPlanner::new().plan_fft_forward(length));
        self.scratch.reserve(plan.get_scratch_len());
        self.input.reserve(length);
        for n in rows {
            let input = &mut self.input[..length];
            let row = batch.row_mut(n);
            input.copy_from_slice(bytemuck::cast_slice(&row[..length / 2]));
            plan.process_with_scratch(input, row, &mut self.scratch)
                .expect("the lengths match the plan");
        }
        real_error(length)
    }
}
