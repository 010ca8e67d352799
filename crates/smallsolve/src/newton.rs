//! Newton's iteration, with one candidate in each lane.

use bigfloat_series::{Batch, Candidate, Complex64};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, dispatch};

const MAX_STEPS: usize = 8;
/// After a step this small, the next would be near the rounding error.
const LAST_STEP: f64 = 1e-7;

/// Moves each candidate toward a root of its polynomial, to hardware precision if it starts near one.
///
/// ```
/// use smallsolve::{Batch, Candidate, Complex64, polish};
///
/// let batch = Batch::from_polynomials(&[[-2.0, 0.0, 1.0].map(Complex64::from)]);
/// let mut guesses = [Candidate { index: 0, point: 1.4.into() }];
/// polish(&batch, &mut guesses);
/// assert!((guesses[0].point.re - 2f64.sqrt()).abs() < 1e-14);
/// ```
///
/// # Panics
/// If an index is past the end of the batch.
pub fn polish(batch: &Batch, candidates: &mut [Candidate]) {
    dispatch!(simd => polish_in(simd, batch, candidates));
}

#[inline(always)]
fn polish_in<S: Simd>(simd: S, batch: &Batch, candidates: &mut [Candidate]) {
    let zero = Lanes::<f64x8<S>>::splat(simd, 0.0, 0.0);
    let mut coefficients = vec![zero; batch.terms()];
    for group in candidates.chunks_mut(8) {
        let (indices, mut w) = Candidate::lanes(simd, group);
        for (n, coefficient) in coefficients.iter_mut().enumerate() {
            *coefficient = batch.gather(simd, n, &indices);
        }
        for _ in 0..MAX_STEPS {
            let mut value = zero;
            let mut slope = zero;
            for &coefficient in coefficients.iter().rev() {
                slope = slope.mul_add(w, value);
                value = value.mul_add(w, coefficient);
            }
            let step = value.div(slope);
            let size = step.norm_sqr();
            w = w.sub(step).or_else(size.simd_lt(f64::INFINITY), w);
            if !size.simd_gt(LAST_STEP * LAST_STEP).any_true() {
                break;
            }
        }
        for (lane, candidate) in group.iter_mut().enumerate() {
            candidate.point = Complex64::new(w.re[lane], w.im[lane]);
        }
    }
}
