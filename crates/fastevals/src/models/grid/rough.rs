//! Rough models of a run of cells, in `f32`. They only show where to look for roots, and no proof rests on them.
//!
//! Their variable is y = ln(1 + ρw)/ρ. With c = ρ/h, the sample j places after the cell's own is then multiplied by
//! C·e^(−j²/2σ)·e^(c²y²/2σ)·e^(ijcy/σ). So the even coefficients need only the sums uⱼ + u₋ⱼ, and the odd ones only the differences.

use std::f64::consts::TAU;

use bigfloat_series::{Complex64, RoughBatch};
use fearless_simd::prelude::*;
use numeric_runtime::Buffer;
use numeric_runtime::lanes::{Lanes, dispatch};

use super::shape::{BAND, INPUTS, Plan, gaussian};

/// Samples whose column of the kernel adds up to less than this are left out.
const FAINT: f64 = 2e-6;
/// A model is in doubt if its error may be above this share of its leading coefficients.
const DOUBTFUL: f32 = 4e-3;
/// The samples are scaled to stay below this. Those of double-double then stay clear of underflow.
const CEILING: f64 = 1e17;

/// The part of that kernel that matters in `f32`, for the disk |y| ≤ `radius`.
pub(super) struct RoughKernel {
    spread: f64,
    radius: f64,
    /// The samples that are used on each side.
    width: usize,
    /// For each band and each j from 0 on, the factors of the sum and of i times the difference, by turns.
    matrix: Vec<[f32; BAND]>,
    /// What the samples at a distance 2j or 2j − 1 add to the error, over the moduli of the first. Neighbours are much alike.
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
    /// For |w| ≤ `radius`. No sample is above `norm`.
    pub fn new(plan: &Plan, spread: f64, radius: f64, norm: f64) -> Self {
        let radius = -(-spread * radius).ln_1p() / spread;
        let rate = radius * spread * plan.length as f64 / TAU;
        let terms = plan.terms.next_multiple_of(BAND);
        let column = |(height, j): (f64, usize)| {
            // The series of e^(iby + qy²/2) has (n + 1)·pₙ₊₁ = ib·pₙ + q·pₙ₋₁. These are its terms without the i of the odd ones.
            let b = j as f64 * rate / plan.sigma;
            let q = rate * rate / plan.sigma;
            let mut before = 0.0;
            let mut term = if j == 0 { height / 2.0 } else { height };
            let entry = |n: usize| {
                let turned = if n.is_multiple_of(2) { b * term } else { -b * term };
                let next = (turned + q * before) / (n + 1) as f64;
                before = std::mem::replace(&mut term, next);
                before
            };
            (0..terms).map(entry).collect::<Vec<_>>()
        };
        let heights = gaussian(plan.sigma, 1.0 / (TAU * plan.sigma).sqrt());
        let columns: Vec<_> = heights.zip(0..=plan.width).map(column).collect();
        let masses: Vec<f64> =
            columns.iter().map(|column| column.iter().map(|x| x.abs()).sum()).collect();
        let width = masses.iter().rposition(|&mass| mass > FAINT).unwrap_or(0);
        let band = |first: usize| {
            columns[..=width]
                .iter()
                .map(move |column| std::array::from_fn(|n| column[first + n] as f32))
        };
        let mut doubts = vec![1e-30; plan.width / 2 + 1];
        for (j, &mass) in masses.iter().enumerate() {
            let share = if j <= width { f32::EPSILON / 2.0 } else { 1.0 };
            doubts[j.div_ceil(2).min(plan.width / 2)] += mass as f32 * share;
        }
        let matrix = (0..terms).step_by(BAND).flat_map(band).collect();
        Self { spread, radius, width, matrix, doubts, unit: CEILING / norm }
    }

    /// The w of a point y, where ρ is at most 1/4.
    #[inline(always)]
    pub fn straightened(&self, y: Complex64) -> Complex64 {
        let x = y * self.spread;
        let tail = x * (x * (1.0 / 120.0) + 1.0 / 24.0) + 1.0 / 6.0;
        y * (x * (x * tail + 0.5) + 1.0)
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
        let mut inputs = [[nothing; 2]; INPUTS / 2];
        let inputs = &mut inputs[..=self.width];
        for cell in (0..batch.len()).step_by(lanes) {
            let sample = |place: usize| {
                let at = offsets[place] + cell;
                Lanes::<S::f32s>::load(simd, &re[at..], &im[at..])
            };
            for (j, pair) in inputs.iter_mut().enumerate() {
                let after = sample(middle + j);
                let before = sample(middle - j);
                *pair = [
                    after.add(before),
                    Lanes { re: before.im - after.im, im: after.re - before.re },
                ];
            }
            let modulus =
                |place: usize| S::f32s::from_slice(simd, &moduli[offsets[place] + cell..][..lanes]);
            let mut doubt = zero;
            for (j, &weight) in self.doubts.iter().enumerate() {
                doubt = (modulus(middle + 2 * j) + modulus(middle - 2 * j)).mul_add(weight, doubt);
            }

            let mut scale = zero;
            let mut is_clear = zero.simd_gt(0.0);
            for (band, factors) in self.matrix.chunks_exact(inputs.len()).enumerate() {
                let mut sums = [nothing; BAND];
                for (pair, factors) in inputs.iter().zip(factors) {
                    for (n, (sum, &factor)) in sums.iter_mut().zip(factors).enumerate() {
                        let input = pair[n % 2];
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
                for sum in &mut sums {
                    *sum = sum.scale(scale);
                }
                if band == 0 {
                    sums[0].re = is_clear.select(sums[0].re, zero + 1.0);
                }
                if batch.set(band * BAND, cell, sums) <= BAND / 2 && band > 0 {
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
