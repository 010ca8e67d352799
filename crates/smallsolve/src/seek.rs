//! The roots near zero of many polynomials, with one polynomial in each `f32` lane.
//!
//! Each round drops the polynomials that have no root left in the disk (the Schur–Cohn test),
//! finds one root of each of the others (Laguerre's iteration), and divides it out. A polynomial that was seen to have
//! only that root needs no further test.

use std::ops::Range;

use bigfloat_series::{Batch, Candidate, Complex64, RoughBatch};
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};
use numeric_runtime::lanes::{Lanes, Stored, dispatch};

use crate::starts::GOLDEN_TURN;

/// So many polynomials are copied at a time.
const LANES: usize = 16;
/// From this coefficient on, two negligible ones in a row are taken to end the series.
const STEADY: usize = 14;
const MAX_ROUNDS: usize = 24;
const MAX_STEPS: usize = 8;
/// Convergence is cubic, so a step this small leaves an error below that of the dropped coefficients.
const LAST_STEP: f32 = 1.2e-2;
const LONGEST_STEP: f32 = 0.6;
/// The test's count of roots is trusted unless a step has cancelled to below this.
const STABLE: f32 = 0.01;

/// One coefficient of each polynomial of a chunk.
type Row = Stored<f32, { RoughBatch::ROW }>;
type Vector<S> = Lanes<<S as Simd>::f32s>;
/// The kernels are long chains of dependent steps, so it pays to run two vectors side by side.
type Twin<S> = [Vector<S>; 2];
/// A bit for each column.
type Marks = [u64; RoughBatch::CAPACITY / 64];

#[inline(always)]
fn twin<S: Simd>(simd: S, row: &Row, at: usize) -> Twin<S> {
    [row.load(simd, at), row.load(simd, at + S::f32s::LEN)]
}

/// The bits of the lanes of a twin that hold one of so many polynomials.
#[inline(always)]
fn present<S: Simd>(count: usize) -> u64 {
    u64::MAX >> (64 - count.min(2 * S::f32s::LEN))
}

/// Finds rough roots in a disk around zero, of polynomials whose coefficients decay.
///
/// It owns its scratch space, so keep one for each thread.
#[derive(Clone, Default)]
pub struct Seeker {
    rough: RoughBatch,
    /// Which polynomial of the batch is in each column.
    indices: Vec<usize>,
    found: Vec<Candidate>,
    abandoned: Vec<usize>,
}

impl Seeker {
    /// Returns the roots with |w| < `radius` of the polynomials in `range`, to about 4 digits, and
    /// the polynomials that it gave up on. Some roots just outside come too.
    ///
    /// # Panics
    /// If the range goes past the end of the batch.
    pub fn seek(
        &mut self,
        batch: &Batch,
        range: Range<usize>,
        radius: f64,
    ) -> (&mut Vec<Candidate>, &[usize]) {
        self.found.clear();
        self.abandoned.clear();
        let mut rough = std::mem::take(&mut self.rough);
        for start in range.clone().step_by(RoughBatch::CAPACITY) {
            let chunk = start..range.end.min(start + RoughBatch::CAPACITY);
            rough.reset(chunk.len(), radius);
            dispatch!(simd => load(simd, batch, chunk, &mut rough));
            self.search(&mut rough, start);
        }
        self.rough = rough;
        (&mut self.found, &self.abandoned)
    }

    /// As [`seek`](Self::seek), for polynomials that are in `f32` already. It uses them up.
    pub fn seek_rough(&mut self, rough: &mut RoughBatch) -> (&mut Vec<Candidate>, &[usize]) {
        self.found.clear();
        self.abandoned.clear();
        self.search(rough, 0);
        (&mut self.found, &self.abandoned)
    }

    fn search(&mut self, rough: &mut RoughBatch, first: usize) {
        self.indices.clear();
        self.indices.extend(first..first + rough.len());
        let radius = rough.radius();
        dispatch!(simd => self.search_in(simd, rough.rows_mut(), radius));
    }

    #[inline(always)]
    fn search_in<S: Simd>(&mut self, simd: S, rows: &mut [Row], radius: f64) {
        let lanes = S::f32s::LEN;
        let mut terms = rows.len();
        let mut scratch = vec![[Vector::<S>::splat(simd, 0.0, 0.0); 2]; terms];
        let mut start = Complex64::ZERO;
        for round in 0..MAX_ROUNDS {
            let rows = &mut rows[..terms];
            let [mut kept, mut singles] = [Marks::default(); 2];
            for at in (0..self.indices.len()).step_by(2 * lanes) {
                let [some, one] = occupied(simd, rows, at, &mut scratch);
                kept[at / 64] |= (some & present::<S>(self.indices.len() - at)) << (at % 64);
                singles[at / 64] |= one << (at % 64);
            }
            let singles = self.keep(simd, rows, kept, singles);
            let mut all_divided = true;
            kept = Marks::default();
            for (at, indices) in (0..).step_by(2 * lanes).zip(self.indices.chunks(2 * lanes)) {
                let (roots, converged) = laguerre(simd, rows, at, indices.len(), start);
                for (half, indices) in indices.chunks(lanes).enumerate() {
                    let at = at + half * lanes;
                    let root = roots[half];
                    divide(simd, rows, at, root, converged[half]);
                    let here = present::<S>(indices.len());
                    let is_inside = (converged[half] & root.norm_sqr().simd_lt(0.98)).to_bitmask();
                    let emptied = is_inside & singles[at / 64] >> (at % 64);
                    kept[at / 64] |= (here & !emptied) << (at % 64);
                    let converged = converged[half].to_bitmask();
                    all_divided &= here & !converged == 0;
                    for (lane, &index) in indices.iter().enumerate() {
                        let [re, im] = [root.re[lane], root.im[lane]].map(f64::from);
                        if converged >> lane & 1 == 1 {
                            self.found
                                .push(Candidate { index, point: Complex64::new(re, im) * radius });
                        }
                    }
                }
            }
            self.keep(simd, rows, kept, Marks::default());
            if self.indices.is_empty() {
                return;
            }
            terms -= usize::from(all_divided);
            start = if all_divided {
                Complex64::ZERO
            } else {
                GOLDEN_TURN.powi(round as i32 + 1) * (0.2 + 0.03 * round as f64)
            };
        }
        self.abandoned.extend(&self.indices);
    }

    /// Packs the polynomials that are `kept` together, and returns the `flags` of their new columns.
    #[inline(always)]
    fn keep<S: Simd>(&mut self, simd: S, rows: &mut [Row], kept: Marks, flags: Marks) -> Marks {
        let mut packed = Marks::default();
        let mut count = 0;
        for at in (0..self.indices.len()).step_by(LANES) {
            let mut left = kept[at / 64] >> (at % 64) & ((1 << LANES) - 1);
            let mask = mask32x16::from_bitmask(simd, left);
            for row in &mut *rows {
                let Lanes::<f32x16<S>> { re, im } = row.load(simd, at);
                row.store(count, Lanes { re: re.compress(mask), im: im.compress(mask) });
            }
            while left != 0 {
                let column = at + left.trailing_zeros() as usize;
                self.indices[count] = self.indices[column];
                packed[count / 64] |= (flags[column / 64] >> (column % 64) & 1) << (count % 64);
                left &= left - 1;
                count += 1;
            }
        }
        self.indices.truncate(count);
        packed
    }
}

/// Copies a chunk, scaled so that the disk is the unit disk and the leading coefficients are near 1.
#[inline(always)]
fn load<S: Simd>(simd: S, batch: &Batch, chunk: Range<usize>, rough: &mut RoughBatch) {
    let mut scales = [f64::MIN_POSITIVE; RoughBatch::CAPACITY];
    for n in 0..batch.terms().min(3) {
        for (scale, a) in scales.iter_mut().zip(&batch.row(n)[chunk.clone()]) {
            *scale += a.re.abs() + a.im.abs();
        }
    }
    for scale in &mut scales[..chunk.len()] {
        *scale = scale.recip();
    }
    let mut row = Row { re: [0.0; RoughBatch::ROW], im: [0.0; RoughBatch::ROW] };
    let mut mattered = true;
    let mut power = 1.0;
    for n in 0..batch.terms() {
        let targets = row.re.iter_mut().zip(&mut row.im);
        for ((re, im), (a, scale)) in targets.zip(batch.row(n)[chunk.clone()].iter().zip(&scales)) {
            (*re, *im) = ((a.re * (scale * power)) as f32, (a.im * (scale * power)) as f32);
        }
        let mut matters = false;
        for at in (0..chunk.len()).step_by(LANES) {
            matters |= rough.set(n, at, [row.load::<S, f32x16<S>>(simd, at)]) > 0;
        }
        if !matters && !mattered && n >= STEADY {
            break;
        }
        mattered = matters;
        power *= rough.radius();
    }
}

/// The bits of the polynomials that have a root in the unit disk, and of those that plainly have just one.
///
/// The Schur–Cohn test goes from p to p − (aₙ/ā₀)·p*, where p* has the conjugate coefficients in reverse. By Marden's rule, each
/// step adds a root if an odd number of the steps so far had |aₙ| > |a₀|.
#[inline(always)]
fn occupied<S: Simd>(simd: S, rows: &[Row], at: usize, scratch: &mut [Twin<S>]) -> [u64; 2] {
    for ([left, right], row) in scratch.iter_mut().zip(rows) {
        *left = row.load(simd, at);
        *right = row.load(simd, at + S::f32s::LEN);
    }
    let [mut odd, mut some, mut unclear] = [[S::mask32s::splat(simd, false); 2]; 3];
    for n in (1..rows.len()).rev() {
        let active = &mut scratch[..=n];
        let mut ratios = active[0];
        for half in 0..2 {
            let first = active[0][half];
            let last = active[n][half];
            let inverse = first.norm_sqr().recip();
            let fall = last.norm_sqr() * inverse;
            odd[half] ^= !fall.simd_lt(1.0);
            unclear[half] |= odd[half] & some[half] | !(fall - 1.0).abs().simd_gt(STABLE);
            some[half] |= odd[half];
            ratios[half] = last.mul(first).scale(-inverse);
            // The next step waits for this coefficient, which only shrinks. The last becomes zero.
            active[0][half] = first.sub(first.scale(fall));
        }
        for low in 1..=n / 2 {
            for (half, ratio) in ratios.into_iter().enumerate() {
                let a = active[low][half];
                let b = active[n - low][half];
                active[low][half] = ratio.mul_add(b.conj(), a);
                active[n - low][half] = ratio.mul_add(a.conj(), b);
            }
        }
    }
    let some = some[0].to_bitmask() | some[1].to_bitmask() << S::f32s::LEN;
    [some, some & !(unclear[0].to_bitmask() | unclear[1].to_bitmask() << S::f32s::LEN)]
}

/// A root of each of `count` polynomials, and the lanes in which the iteration converged.
#[inline(always)]
fn laguerre<S: Simd>(
    simd: S,
    rows: &[Row],
    at: usize,
    count: usize,
    start: Complex64,
) -> (Twin<S>, [S::mask32s; 2]) {
    let zero = Vector::<S>::splat(simd, 0.0, 0.0);
    let n = S::f32s::splat(simd, (rows.len() - 1) as f32);
    let mut points = [Vector::<S>::splat(simd, start.re as f32, start.im as f32); 2];
    let absent = !present::<S>(count);
    let mut settled = [
        S::mask32s::from_bitmask(simd, absent),
        S::mask32s::from_bitmask(simd, absent >> S::f32s::LEN),
    ];
    for iteration in 0..MAX_STEPS {
        // At zero, only three coefficients count.
        let used =
            if iteration == 0 && start == Complex64::ZERO { rows.len().min(3) } else { rows.len() };
        let mut sums = [[zero; 3]; 2];
        for row in rows[..used].iter().rev() {
            let coefficients = twin(simd, row, at);
            for half in 0..2 {
                let [value, slope, half_curve] = sums[half];
                let w = points[half];
                sums[half] = [
                    value.mul_add(w, coefficients[half]),
                    slope.mul_add(w, value),
                    half_curve.mul_add(w, slope),
                ];
            }
        }
        let steps = [laguerre_step::<S>(sums[0], n), laguerre_step::<S>(sums[1], n)];
        for half in 0..2 {
            let size = steps[half].norm_sqr();
            let damping = (size.sqrt().recip() * LONGEST_STEP).min(1.0);
            let w = points[half];
            points[half] = w.or_else(settled[half], w.sub(steps[half].scale(damping)));
            settled[half] |= size.simd_lt(LAST_STEP * LAST_STEP);
        }
        if (settled[0] & settled[1]).all_true() {
            break;
        }
    }
    (points, settled)
}

/// n·p/(p′ ± √((n−1)²·p′² − n(n−1)·p·p″)), with the sign that makes it shorter.
#[inline(always)]
fn laguerre_step<S: Simd>([value, slope, half_curve]: [Vector<S>; 3], n: S::f32s) -> Vector<S> {
    let square = slope.mul(slope).scale((n - 1.0) * (n - 1.0));
    let root = square_root::<S>(square.sub(value.mul(half_curve).scale(n * (n - 1.0) * 2.0)));
    let aligned = slope.re.mul_add(root.re, slope.im * root.im).simd_ge(0.0);
    value.scale(n).div(slope.add(root).or_else(aligned, slope.sub(root)))
}

/// Either square root.
#[inline(always)]
fn square_root<S: Simd>(z: Vector<S>) -> Vector<S> {
    let large = ((z.norm_sqr().sqrt() + z.re.abs()) * 0.5 + f32::MIN_POSITIVE).sqrt();
    let small = z.im / (large + large);
    Lanes { re: large, im: small }.or_else(z.re.simd_ge(0.0), Lanes { re: small, im: large })
}

/// Divides by w − `root`, in the lanes of `mask`.
#[inline(always)]
fn divide<S: Simd>(simd: S, rows: &mut [Row], at: usize, root: Vector<S>, mask: S::mask32s) {
    // Division is stable from the top for a root in the unit disk, and from the bottom for one outside.
    let zero = Vector::<S>::splat(simd, 0.0, 0.0);
    let square = root.norm_sqr();
    let inside = mask & square.simd_le(1.0);
    let outside = mask & square.simd_gt(1.0);
    let mut quotient = zero;
    for row in rows.iter_mut().rev() {
        let coefficient = row.load(simd, at);
        row.store(at, quotient.or_else(inside, coefficient));
        quotient = quotient.mul_add(root, coefficient);
    }
    if let Some((top, rest)) = rows.split_last_mut().filter(|_| outside.any_true()) {
        let inverse = root.conj().scale(square.recip());
        let mut quotient = zero;
        for row in rest {
            let coefficient = row.load(simd, at);
            quotient = quotient.sub(coefficient).mul(inverse);
            row.store(at, quotient.or_else(outside, coefficient));
        }
        top.store(at, zero.or_else(outside, top.load(simd, at)));
    }
}
