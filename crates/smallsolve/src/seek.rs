//! The roots near zero of many polynomials, with one polynomial in each `f32` lane.
//!
//! Each round drops the polynomials that have no root left in the disk (the Schur–Cohn test),
//! finds one root of each of the others (Laguerre's iteration), and divides it out.

use std::ops::Range;

use bigfloat_series::{Batch, Candidate, Complex64, RoughBatch};
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};
use numeric_runtime::lanes::{Lanes, Stored, dispatch};

use crate::starts::GOLDEN_TURN;

/// The kernels are long chains of dependent steps, so it pays to run two AVX2 vectors side by side.
const LANES: usize = 16;
/// From this coefficient on, two negligible ones in a row are taken to end the series.
const STEADY: usize = 14;
const MAX_ROUNDS: usize = 24;
const MAX_STEPS: usize = 8;
/// Convergence is cubic, so a step this small leaves an error near that of `f32`.
const LAST_STEP: f32 = 6e-3;
const LONGEST_STEP: f32 = 0.6;

/// One coefficient of each polynomial of a chunk.
type Row = Stored<f32, { RoughBatch::CAPACITY }>;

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
        let mut terms = rows.len();
        let mut scratch = vec![Lanes::<f32x16<S>>::splat(simd, 0.0, 0.0); terms];
        let mut start = Complex64::ZERO;
        for round in 0..MAX_ROUNDS {
            let rows = &mut rows[..terms];
            self.keep_occupied(simd, rows, &mut scratch);
            let mut all_divided = true;
            for at in (0..self.indices.len()).step_by(LANES) {
                let (root, converged) = laguerre(simd, rows, at, start);
                divide(simd, rows, at, root, converged);
                let converged = converged.to_bitmask();
                for (lane, &index) in self.indices[at..].iter().take(LANES).enumerate() {
                    let point = Complex64::new(root.re[lane].into(), root.im[lane].into()) * radius;
                    if converged >> lane & 1 == 1 {
                        self.found.push(Candidate { index, point });
                    } else {
                        all_divided = false;
                    }
                }
            }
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

    /// Drops the polynomials without a root in the unit disk, and packs the others together.
    #[inline(always)]
    fn keep_occupied<S: Simd>(
        &mut self,
        simd: S,
        rows: &mut [Row],
        scratch: &mut [Lanes<f32x16<S>>],
    ) {
        let mut kept = 0;
        let count = self.indices.len();
        for at in (0..count).step_by(LANES) {
            let present = u64::MAX >> (64 - (count - at).min(LANES));
            let mut occupied = occupied(simd, rows, at, scratch).to_bitmask() & present;
            let mask = mask32x16::from_bitmask(simd, occupied);
            for row in &mut *rows {
                let Lanes::<f32x16<S>> { re, im } = row.load(simd, at);
                row.store(kept, Lanes { re: re.compress(mask), im: im.compress(mask) });
            }
            while occupied != 0 {
                self.indices[kept] = self.indices[at + occupied.trailing_zeros() as usize];
                occupied &= occupied - 1;
                kept += 1;
            }
        }
        self.indices.truncate(kept);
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
    let mut row = Row { re: [0.0; RoughBatch::CAPACITY], im: [0.0; RoughBatch::CAPACITY] };
    let mut mattered = true;
    let mut power = 1.0;
    for n in 0..batch.terms() {
        let targets = row.re.iter_mut().zip(&mut row.im);
        for ((re, im), (a, scale)) in targets.zip(batch.row(n)[chunk.clone()].iter().zip(&scales)) {
            (*re, *im) = ((a.re * (scale * power)) as f32, (a.im * (scale * power)) as f32);
        }
        let mut matters = false;
        for at in (0..chunk.len()).step_by(LANES) {
            matters |= rough.set(n, at, row.load::<S, f32x16<S>>(simd, at));
        }
        if !matters && !mattered && n >= STEADY {
            break;
        }
        mattered = matters;
        power *= rough.radius();
    }
}

/// The Schur–Cohn test: p has no root in the unit disk exactly when |aₙ| < |a₀| and the same holds
/// for p − (aₙ/ā₀)·p*, where p* has the conjugate coefficients in reverse.
#[inline(always)]
fn occupied<S: Simd>(
    simd: S,
    rows: &[Row],
    at: usize,
    scratch: &mut [Lanes<f32x16<S>>],
) -> mask32x16<S> {
    for (coefficient, row) in scratch.iter_mut().zip(rows) {
        *coefficient = row.load(simd, at);
    }
    let mut empty = mask32x16::splat(simd, true);
    for n in (1..rows.len()).rev() {
        let first = scratch[0];
        let last = scratch[n];
        let square = first.norm_sqr();
        empty &= last.norm_sqr().simd_lt(square);
        let ratio = last.mul(first).scale(-square.recip());
        let active = &mut scratch[..=n];
        for low in 0..=n / 2 {
            let a = active[low];
            let b = active[n - low];
            active[low] = ratio.mul_add(b.conj(), a);
            active[n - low] = ratio.mul_add(a.conj(), b);
        }
    }
    !empty
}

/// A root of each polynomial, and the lanes in which the iteration converged.
#[inline(always)]
fn laguerre<S: Simd>(
    simd: S,
    rows: &[Row],
    at: usize,
    start: Complex64,
) -> (Lanes<f32x16<S>>, mask32x16<S>) {
    let zero = Lanes::<f32x16<S>>::splat(simd, 0.0, 0.0);
    let n = f32x16::splat(simd, (rows.len() - 1) as f32);
    let mut w = Lanes::splat(simd, start.re as f32, start.im as f32);
    let mut settled = mask32x16::splat(simd, false);
    for iteration in 0..MAX_STEPS {
        // At zero, only three coefficients count.
        let used =
            if iteration == 0 && start == Complex64::ZERO { rows.len().min(3) } else { rows.len() };
        let mut value = zero;
        let mut slope = zero;
        let mut half_curve = zero;
        for row in rows[..used].iter().rev() {
            half_curve = half_curve.mul_add(w, slope);
            slope = slope.mul_add(w, value);
            value = value.mul_add(w, row.load(simd, at));
        }
        // step = n·p/(p′ ± √((n−1)²·p′² − n(n−1)·p·p″)), with the sign that makes it shorter.
        let square = slope.mul(slope).scale((n - 1.0) * (n - 1.0));
        let root = square_root::<S>(square.sub(value.mul(half_curve).scale(n * (n - 1.0) * 2.0)));
        let aligned = slope.re.mul_add(root.re, slope.im * root.im).simd_ge(0.0);
        let step = value.scale(n).div(slope.add(root).or_else(aligned, slope.sub(root)));
        let size = step.norm_sqr();
        let damping = (size.sqrt().recip() * LONGEST_STEP).min(1.0);
        w = w.or_else(settled, w.sub(step.scale(damping)));
        settled |= size.simd_lt(LAST_STEP * LAST_STEP);
        if settled.all_true() {
            break;
        }
    }
    (w, settled)
}

/// Either square root.
#[inline(always)]
fn square_root<S: Simd>(z: Lanes<f32x16<S>>) -> Lanes<f32x16<S>> {
    let large = ((z.norm_sqr().sqrt() + z.re.abs()) * 0.5 + f32::MIN_POSITIVE).sqrt();
    let small = z.im / (large + large);
    Lanes { re: large, im: small }.or_else(z.re.simd_ge(0.0), Lanes { re: small, im: large })
}

/// Divides by w − `root`, in the lanes of `mask`.
#[inline(always)]
fn divide<S: Simd>(
    simd: S,
    rows: &mut [Row],
    at: usize,
    root: Lanes<f32x16<S>>,
    mask: mask32x16<S>,
) {
    // Division is stable from the top for a root in the unit disk, and from the bottom for one outside.
    let zero = Lanes::<f32x16<S>>::splat(simd, 0.0, 0.0);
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
