//! Rough models of a run of cells, in `f32`. They only show where to look for roots, and no proof rests on them.

use bigfloat_series::{Complex64, RoughBatch};
use fearless_simd::prelude::*;
use numeric_runtime::Buffer;
use numeric_runtime::lanes::{Lanes, dispatch};

use super::kernel::Kernel;
use super::shape::{BAND, INPUTS};

/// Samples whose column of the kernel adds up to less than this are left out.
const FAINT: f64 = 2e-6;
/// A model is in doubt if its error may be above this share of its leading coefficients.
const DOUBTFUL: f32 = 4e-3;
/// The samples are scaled to stay below this. Those of double-double then stay clear of underflow.
const CEILING: f64 = 1e17;

/// The part of a [`Kernel`] that matters in `f32`, for the disk |w| ≤ `radius`.
pub(super) struct RoughKernel {
    radius: f64,
    /// The samples that are used on each side.
    width: usize,
    matrix: Vec<[f32; BAND]>,
    /// For each j of the whole kernel, what sample j adds to the error, over its modulus.
    doubts: Vec<f32>,
    /// The factor of the samples.
    unit: f64,
}

/// The cells of a run whose rough models show nothing, in order.
#[derive(Debug, Default)]
pub struct Blurred {
    /// Those whose values are below the floor that was asked for.
    pub faint: Vec<usize>,
    /// Those whose values lie too far below their samples for `f32`.
    pub doubtful: Vec<usize>,
}

/// The real parts, the imaginary parts and the moduli of a run's samples. They are stored by their place within a
/// cell, so that those of neighbouring cells are neighbours.
#[derive(Default)]
pub(super) struct RoughRows {
    floats: Buffer<f32>,
    len: usize,
}

impl RoughKernel {
    /// No sample is above `norm`.
    pub fn new(kernel: &Kernel, radius: f64, norm: f64) -> Self {
        let inputs = 2 * kernel.width + 1;
        let mut masses = vec![0.0; kernel.width + 1];
        let mut powers = Vec::new();
        let mut power = 1.0;
        for band in kernel.matrix.chunks_exact(inputs) {
            let own = [0; BAND].map(|_| {
                power *= radius;
                power / radius
            });
            for (input, entries) in band.iter().enumerate() {
                let sizes = entries.iter().zip(own).map(|(entry, power)| entry.abs() * power);
                masses[input.div_ceil(2)] += sizes.sum::<f64>();
            }
            powers.push(own);
        }
        let width = masses.iter().rposition(|&mass| mass > FAINT).unwrap_or(0);
        let bands = kernel.matrix.chunks_exact(inputs).zip(powers).flat_map(|(band, powers)| {
            band[..=2 * width]
                .iter()
                .map(move |entries| std::array::from_fn(|n| (entries[n] * powers[n]) as f32))
        });
        let doubt = |(j, &mass): (usize, &f64)| {
            if j <= width { mass as f32 * f32::EPSILON / 2.0 } else { (mass as f32).max(1e-30) }
        };
        let doubts = masses.iter().enumerate().map(doubt).collect();
        Self { radius, width, matrix: bands.collect(), doubts, unit: CEILING / norm }
    }

    /// Fills `batch` with the models of some cells. `offsets` has, for each j of the whole kernel from the least up,
    /// where that sample of the first cell is in the rows. A blurred cell gets a model without roots.
    pub fn apply(
        &self,
        (rows, offsets): (&RoughRows, &[usize]),
        cells: usize,
        floor: f64,
        batch: &mut RoughBatch,
    ) -> Blurred {
        batch.reset(cells, self.radius);
        let floor = (floor * self.unit) as f32;
        let mut blurred = Blurred::default();
        dispatch!(simd => self.apply_in(simd, rows, offsets, floor, batch, &mut blurred));
        blurred
    }

    #[inline(always)]
    fn apply_in<S: Simd>(
        &self,
        simd: S,
        rows: &RoughRows,
        offsets: &[usize],
        floor: f32,
        batch: &mut RoughBatch,
        blurred: &mut Blurred,
    ) {
        let lanes = S::f32s::LEN;
        let zero = S::f32s::splat(simd, 0.0);
        let middle = offsets.len() / 2;
        let nothing = Lanes { re: zero, im: zero };
        let [re, im, moduli] = rows.parts();
        let mut inputs = [nothing; INPUTS];
        let inputs = &mut inputs[..=2 * self.width];
        for cell in (0..batch.len()).step_by(lanes) {
            let sample = |place: usize| {
                let at = offsets[place] + cell;
                Lanes::<S::f32s>::load(simd, &re[at..], &im[at..])
            };
            inputs[0] = sample(middle);
            for (j, pair) in (1..).zip(inputs[1..].chunks_exact_mut(2)) {
                let after = sample(middle + j);
                let before = sample(middle - j);
                pair[0] = Lanes { re: before.im - after.im, im: after.re - before.re };
                pair[1] = after.add(before);
            }
            let modulus =
                |place: usize| S::f32s::from_slice(simd, &moduli[offsets[place] + cell..][..lanes]);
            let mut doubt = zero;
            for (j, &weight) in self.doubts.iter().enumerate() {
                doubt = (modulus(middle + j) + modulus(middle - j)).mul_add(weight, doubt);
            }

            let mut scale = zero;
            let mut is_clear = zero.simd_gt(0.0);
            for (band, factors) in self.matrix.chunks_exact(inputs.len()).enumerate() {
                let mut sums = [nothing; BAND];
                for (input, factors) in inputs.iter().zip(factors) {
                    for (sum, &factor) in sums.iter_mut().zip(factors) {
                        sum.re = input.re.mul_add(factor, sum.re);
                        sum.im = input.im.mul_add(factor, sum.im);
                    }
                }
                if band == 0 {
                    let lead = sums[0].taxicab() + sums[1].taxicab() + sums[2].taxicab();
                    let is_sharp = (lead * DOUBTFUL).simd_gt(doubt);
                    let is_faint = (lead + sums[3].taxicab() + doubt).simd_lt(floor);
                    is_clear = is_sharp & !is_faint;
                    scale = is_clear.select(lead.recip(), zero);
                    let cells = cell..batch.len().min(cell + lanes);
                    blurred.note(cells, is_clear.to_bitmask(), is_faint.to_bitmask());
                }
                let mut matters = false;
                for (row, sum) in sums.into_iter().enumerate() {
                    let mut coefficient = sum.scale(scale);
                    if band + row == 0 {
                        coefficient.re = is_clear.select(coefficient.re, zero + 1.0);
                    }
                    matters = batch.set(band * BAND + row, cell, coefficient)
                        | (matters & (row > BAND / 2));
                }
                if band > 0 && !matters {
                    break;
                }
            }
        }
    }
}

impl Blurred {
    #[inline(always)]
    fn note(&mut self, cells: std::ops::Range<usize>, clear: u64, faint: u64) {
        let mut left = !clear & (u64::MAX >> (64 - cells.len()));
        while left != 0 {
            let lane = left.trailing_zeros() as usize;
            let list = if faint >> lane & 1 == 1 { &mut self.faint } else { &mut self.doubtful };
            list.push(cells.start + lane);
            left &= left - 1;
        }
    }
}

impl RoughRows {
    /// Takes a run with so many samples for each cell.
    pub fn load(&mut self, run: &[Complex64], spacing: usize, kernel: &RoughKernel) {
        self.len = run.len();
        self.floats.reserve(5 * run.len());
        let (parts, pairs) = self.floats[..5 * run.len()].split_at_mut(3 * run.len());
        let (re, rest) = parts.split_at_mut(run.len());
        let (im, moduli) = rest.split_at_mut(run.len());
        let pairs = pairs.as_chunks_mut::<2>().0;
        let unit = kernel.unit;
        dispatch!(_ => {
            for (place, row) in pairs.chunks_exact_mut(run.len() / spacing).enumerate() {
                for (pair, cell) in row.iter_mut().zip(run.chunks_exact(spacing)) {
                    *pair = [(cell[place].re * unit) as f32, (cell[place].im * unit) as f32];
                }
            }
            for (((re, im), modulus), pair) in re.iter_mut().zip(im).zip(moduli).zip(&*pairs) {
                *re = pair[0];
                *im = pair[1];
                *modulus = pair[0].abs() + pair[1].abs();
            }
        });
    }

    #[inline(always)]
    fn parts(&self) -> [&[f32]; 3] {
        [0, 1, 2].map(|part| &self.floats[part * self.len..][..self.len])
    }
}
