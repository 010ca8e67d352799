//! Newton's iteration between two ends with opposite signs, with a real polynomial in each of sixteen lanes.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Real, dispatch};

const MAX_STEPS: usize = 100;
/// From this step on, one that is not half as long as the last gives way to bisection.
const PATIENCE: usize = 8;
/// A polynomial with more terms is flat over most of its bracket, so that a chord says little about its root.
const FEW_TERMS: usize = 16;

/// Sixteen polynomials from degree 0 up, each with one root between two ends at which its values have opposite signs.
#[derive(Clone, Copy, Debug)]
pub struct Brackets<'a> {
    /// For each power, two vectors of coefficients.
    pub terms: &'a [[Real; 2]],
    /// The lower ends, which are not negative, and the upper ones.
    pub ends: [[Real; 2]; 2],
    /// The values there.
    pub values: [[Real; 2]; 2],
}

/// A point near the root of each polynomial, good to about 11 digits.
///
/// A lane never affects another.
pub fn bracketed_roots(brackets: Brackets) -> [Real; 2] {
    dispatch!(simd => iterate(simd, brackets))
}

#[inline(always)]
fn iterate<S: Simd>(simd: S, Brackets { terms, ends, values }: Brackets) -> [Real; 2] {
    let zero = f64x8::splat(simd, 0.0);
    let tolerance = 4e-6 / terms.len() as f64;
    let [mut lower, mut upper, mut x, mut last] = [[zero; 2]; 4];
    let mut rises = [zero.simd_eq(0.0); 2];
    let mut moving = [zero.simd_eq(0.0); 2];
    for h in 0..2 {
        let first = values[0][h].load(simd);
        let second = values[1][h].load(simd);
        lower[h] = ends[0][h].load(simd);
        upper[h] = ends[1][h].load(simd);
        rises[h] = first.simd_lt(0.0);
        let chord = (upper[h] - lower[h]).mul_add(first / (first - second), lower[h]);
        x[h] = if terms.len() <= FEW_TERMS { chord } else { upper[h] };
    }
    for steps in 0..MAX_STEPS {
        // Two vectors at a time, since Horner's rule is a chain of dependent steps.
        let mut value = [zero; 2];
        let mut slope = [zero; 2];
        for term in terms.iter().rev() {
            for h in 0..2 {
                slope[h] = slope[h].mul_add(x[h], value[h]);
                value[h] = value[h].mul_add(x[h], term[h].load(simd));
            }
        }
        for h in 0..2 {
            let is_past = value[h].simd_lt(0.0) ^ rises[h];
            lower[h] = is_past.select(lower[h], x[h]);
            upper[h] = is_past.select(x[h], upper[h]);
            let step = value[h] / slope[h];
            let next = x[h] - step;
            let length = step.abs();
            let is_near = length.simd_le(x[h] * tolerance);
            let mut is_good = next.simd_gt(lower[h]) & next.simd_lt(upper[h]);
            let mut middle = (lower[h] + upper[h]) * 0.5;
            if steps >= PATIENCE {
                is_good &= (length * 2.2).simd_lt(last[h]);
                middle = lower[h].max(upper[h] * 1e-6).sqrt() * upper[h].sqrt();
            }
            last[h] = length;
            x[h] = moving[h].select((is_good | is_near).select(next, middle), x[h]);
            moving[h] &= !is_near & (upper[h] - lower[h]).simd_gt(x[h] * 1e-15);
        }
        if !(moving[0] | moving[1]).any_true() {
            break;
        }
    }
    [x[0].into(), x[1].into()]
}
