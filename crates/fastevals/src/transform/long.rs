//! One long transform, in `f64` or double-double, with its outputs rounded to `f64`.
//!
//! It is the four-step method. With L = A·B, input a·B + b and output k + A·m:
//! 1. transform each column b over a;
//! 2. multiply by e^(−2πi·k·b/L);
//! 3. turn the table over;
//! 4. transform each column k over b.
//!
//! Planning takes O(√L), where a plan of rustfft would cost more than its one use.

use std::sync::Arc;

use bigfloat_series::Complex64;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, dispatch};
use numeric_runtime::{Buffer, share};

use super::cache::Cache;
use super::columns::{Columns, roots};
use super::real::{Constant, Format, Real, load, product, splat, store};
use crate::Stop;

/// Lengths must be multiples of this.
pub(crate) const GRAIN: usize = 128;
/// Plans up to this length are kept for the life of the process. They take about 20 MB in all.
const KEPT: usize = 1 << 22;
/// A thread takes on at least this many inputs at a time.
pub(crate) const SHARE: usize = 1 << 15;

struct Plan {
    first: Columns,
    second: Columns,
    /// e^(−2πi·x/L) for x below B.
    fine: Vec<Constant>,
    /// For each k, e^(−2πi·k·l/L) in lane l: the high and low vectors of each part.
    across: Vec<[[[f64; 8]; 2]; 2]>,
}

impl Plan {
    fn new(length: usize) -> Self {
        let divides = |a: &usize| length.is_multiple_of(16 * a);
        let rows =
            (8..=length.isqrt().max(8)).rev().filter(|a| a % 8 == 0).find(divides).unwrap_or(8);
        let all = roots(length, (7 * rows).max(length / rows));
        let lanes = |k: usize| {
            [0, 1].map(|part| [0, 1].map(|low| std::array::from_fn(|l| all[k * l][part][low])))
        };
        Self {
            first: Columns::new(rows),
            second: Columns::new(length / rows),
            across: (0..rows).map(lanes).collect(),
            fine: all[..length / rows].to_vec(),
        }
    }

    fn of(length: usize) -> Arc<Self> {
        static PLANS: Cache<Plan> = Cache::new();
        let make = || Arc::new(Self::new(length));
        if length <= KEPT { PLANS.get(length, make) } else { make() }
    }
}

/// Terms in vectors of eight: for each, its real parts, and then its imaginary parts unless all are real.
#[derive(Clone, Copy)]
pub(crate) struct Signal {
    /// Where the first term stands among the inputs, which wrap around and are otherwise zero.
    pub start: usize,
    /// This and `start` are multiples of 16.
    pub terms: usize,
    pub real: bool,
}

/// The memory of a transform, and its outputs.
#[derive(Default)]
pub(crate) struct Long {
    signal: Buffer<f64>,
    /// A run for each eight b, with the result of step 2 for each k. Step 4 works in place: where eight k were in the run of eight
    /// b, it puts their outputs for those eight m, each as real parts and then imaginary parts.
    table: Buffer<f64>,
    /// The floats of one k in a run.
    size: usize,
    rows: usize,
    columns: usize,
    /// How many k are computed. For a real signal, the others are their mirror images.
    computed: usize,
}

/// One more vector between runs keeps a walk across them from meeting the same cache sets.
const PADDING: usize = 16;

impl Long {
    /// Makes the plan of a length ahead of its use, if it is one that is kept.
    pub fn plan(length: usize) {
        if length <= KEPT {
            Plan::of(length);
        }
    }

    /// Makes room, and returns the floats of the signal.
    pub fn prepare<F: Format>(&mut self, length: usize, signal: Signal) -> &mut [f64] {
        let rows = Plan::of(length).first.len();
        self.rows = rows;
        self.columns = length / rows;
        self.computed = if signal.real { (rows / 2 + 1).next_multiple_of(8) } else { rows };
        let floats = signal.terms / 8 * F::FLOATS * if signal.real { 1 } else { 2 };
        self.size = 2 * F::FLOATS;
        self.signal.reserve(floats);
        self.table.reserve(self.columns / 8 * self.run());
        &mut self.signal[..floats]
    }

    /// The floats of a run.
    #[inline(always)]
    fn run(&self) -> usize {
        self.size * self.computed + PADDING
    }

    /// Transforms the signal. Returns the error of an output before its rounding to `f64`, relative to
    /// the sum of the moduli of the terms, or `None` if `stop` returned true.
    pub fn transform<F: Format>(&mut self, signal: Signal, stop: Stop) -> Option<f64> {
        let plan = Plan::of(self.rows * self.columns);
        let run = self.run();
        let &mut Self { rows, columns, computed, size, .. } = self;
        let terms = &self.signal[..];
        let table = &mut self.table[..columns / 8 * run];
        // A task has its own scratch space, so there are only as many as keep the threads busy.
        let tasks = (rows * columns / SHARE).clamp(1, 16 * share::threads() - 15);

        let groups = if signal.real { 2 } else { 1 };
        let each = (columns / 8 / groups).div_ceil(tasks);
        share::map(table.chunks_mut(each * groups * run).enumerate(), |(task, runs)| {
            let mut scratch = Aligned::new(rows * size);
            for (i, out) in runs.chunks_mut(groups * run).enumerate().take_while(|_| !stop()) {
                let column = 8 * groups * (task * each + i);
                dispatch!(simd => plan.first_steps::<_, F>(simd, terms, signal, column, scratch.floats(), out));
            }
        });

        let tile = 8 * size;
        let each = (computed / 8).div_ceil(tasks);
        let mut strips: Vec<_> = (0..computed / 8).step_by(each).map(|_| Vec::new()).collect();
        for run in table.chunks_mut(run) {
            let pieces = run[..computed * size].chunks_mut(each * tile);
            strips.iter_mut().zip(pieces).for_each(|(strip, piece)| strip.push(piece));
        }
        share::map(strips, |mut strip| {
            let mut scratch = Aligned::new(columns * size);
            for at in (0..strip[0].len()).step_by(tile).take_while(|_| !stop()) {
                dispatch!(simd => plan.last_steps::<_, F>(simd, &mut strip, at, scratch.floats()));
            }
        });
        // Step 2 has three products. Two real columns go through step 1 as one, so that each may take
        // the other's error, and an addition parts them.
        let first = if signal.real { 2.0 * plan.first.error() + 2.0 } else { plan.first.error() };
        (!stop()).then_some((first + 12.0 + plan.second.error()) * F::UNIT)
    }

    /// Fills `out` with the outputs from `start` on, which wrap around.
    #[inline(always)]
    pub fn outputs<S: Simd>(&self, simd: S, start: isize, out: &mut [Complex64]) {
        let rows = self.rows;
        let columns = self.columns;
        let floats = &self.table[..];
        let run = self.run();
        let start = start.rem_euclid((rows * columns) as isize) as usize;
        let mut k = start % rows;
        let mut m = start / rows;
        let mut out = out;
        let vector =
            |k: usize, m: usize| &floats[m / 8 * run + k / 8 * 8 * self.size + m % 8 * 16..][..16];
        while !out.is_empty() {
            let is_mirrored = k >= self.computed;
            let (source, skipped) = if is_mirrored {
                (vector(rows - k, columns - 1 - m), 7 - (rows - k) % 8)
            } else {
                (vector(k, m), k % 8)
            };
            let mut z: Lanes<f64x8<S>> = load(simd, source);
            if is_mirrored {
                z = Lanes { re: z.re.reverse(), im: -z.im.reverse() };
            }
            let (run, (low, high));
            (low, high) = z.re.interleave(z.im);
            (run, out) = out.split_at_mut((8 - skipped).min(rows - k).min(out.len()));
            let floats: &mut [f64] = bytemuck::cast_slice_mut(run);
            if floats.len() == 16 {
                low.store_slice(&mut floats[..8]);
                high.store_slice(&mut floats[8..]);
            } else {
                let all = [low.to_array(), high.to_array()];
                floats.copy_from_slice(&all.as_flattened()[2 * skipped..][..floats.len()]);
            }
            k += run.len();
            if k == rows {
                k = 0;
                m = if m + 1 == columns { 0 } else { m + 1 };
            }
        }
    }
}

/// Floats that start on a cache line.
struct Aligned(Vec<f64>);

impl Aligned {
    fn new(length: usize) -> Self {
        Self(vec![0.0; length + 8])
    }

    fn floats(&mut self) -> &mut [f64] {
        let start = self.0.as_ptr().align_offset(64).min(8);
        let length = self.0.len() - 8;
        &mut self.0[start..][..length]
    }
}

impl Plan {
    /// Steps 1 and 2 for eight columns from `column` on, or for sixteen real ones.
    #[inline(always)]
    fn first_steps<S: Simd, F: Format>(
        &self,
        simd: S,
        terms: &[f64],
        signal: Signal,
        column: usize,
        scratch: &mut [f64],
        out: &mut [f64],
    ) {
        let rows = self.first.len();
        let columns = self.second.len();
        let size = 2 * F::FLOATS;
        let zero = splat::<S, F::Real<S>>(simd, &[[0.0; 2]; 2]);
        for (a, element) in scratch.chunks_exact_mut(size).enumerate() {
            let input = a * columns + column;
            let term =
                input.checked_sub(signal.start).unwrap_or(input + rows * columns - signal.start);
            let at = (term * size) >> if signal.real { 4 } else { 3 };
            store(
                if term < signal.terms { load(simd, &terms[at..][..size]) } else { zero },
                element,
            );
        }
        self.first.transform::<F>(scratch);
        let half = f64x8::splat(simd, 0.5);
        let groups = if signal.real { 2 } else { 1 };
        for (group, out) in out.chunks_exact_mut(out.len() / groups).enumerate() {
            // k·b = coarse·B + fine, for the first lane's b.
            let mut coarse = 0;
            let mut fine = 0;
            let end = out.len() - PADDING;
            for (k, element) in out[..end].chunks_exact_mut(size).enumerate() {
                let mut z: Lanes<F::Real<S>> =
                    load(simd, &scratch[self.first.places[k] * size..][..size]);
                if signal.real {
                    let mirror = self.first.places[if k == 0 { 0 } else { rows - k }];
                    let w: Lanes<F::Real<S>> = load(simd, &scratch[mirror * size..][..size]);
                    let (re, im) = if group == 0 {
                        (z.re.add(w.re), z.im.sub(w.im))
                    } else {
                        (z.im.add(w.im), w.re.sub(z.re))
                    };
                    z = Lanes { re: re.scaled(half), im: im.scaled(half) };
                }
                let [re, im] = &self.across[k];
                let lanes = Lanes {
                    re: Real::of_parts(simd, &re[0], &re[1]),
                    im: Real::of_parts(simd, &im[0], &im[1]),
                };
                z = product(simd, product(simd, z, lanes), splat(simd, &self.first.roots[coarse]));
                store(product(simd, z, splat(simd, &self.fine[fine])), element);
                fine += column + 8 * group;
                if fine >= columns {
                    coarse += 1;
                    fine -= columns;
                }
            }
        }
    }

    /// Steps 3 and 4 for eight k. They start `at` this place in each of these pieces of the runs.
    #[inline(always)]
    fn last_steps<S: Simd, F: Format>(
        &self,
        simd: S,
        pieces: &mut [&mut [f64]],
        at: usize,
        scratch: &mut [f64],
    ) {
        let size = 2 * F::FLOATS;
        for (piece, tile) in pieces.iter().zip(scratch.chunks_exact_mut(8 * size)) {
            let source = &piece[at..][..8 * size];
            for part in (0..size).step_by(8) {
                let mut vectors = [f64x8::splat(simd, 0.0); 8];
                for (k, vector) in vectors.iter_mut().enumerate() {
                    *vector = Real::load(simd, &source[k * size + part..]);
                }
                for (b, vector) in transposed(vectors).into_iter().enumerate() {
                    vector.store(&mut tile[b * size + part..]);
                }
            }
        }
        self.second.transform::<F>(scratch);
        for (piece, places) in pieces.iter_mut().zip(self.second.places.chunks_exact(8)) {
            for (element, place) in piece[at..].chunks_exact_mut(16).zip(places) {
                let z: Lanes<F::Real<S>> = load(simd, &scratch[place * size..][..size]);
                store(Lanes { re: z.re.rounded(), im: z.im.rounded() }, element);
            }
        }
    }
}

#[inline(always)]
pub(crate) fn transposed<S: Simd>(mut vectors: [f64x8<S>; 8]) -> [f64x8<S>; 8] {
    for _ in 0..3 {
        let before = vectors;
        for i in 0..4 {
            (vectors[2 * i], vectors[2 * i + 1]) = before[i].interleave(before[i + 4]);
        }
    }
    vectors
}
