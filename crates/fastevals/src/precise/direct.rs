//! Direct summation in `f64`.
//!
//! It has neither the FFT's error nor a cell's growth, so it is some hundred times more accurate than
//! a local model, at a few nanoseconds a term. That is enough for most roots that just miss their digits.

use std::f64::consts::LOG2_E;

use bigfloat_series::{Ball, Bound, Complex64, Extended, Jet, Point, ROUNDOFF, Wide};

use crate::powers::{FLUSHED, Terms};
use crate::{Table, UP};

/// The precision that it is used for.
pub const HARDWARE_BITS: usize = 47;
/// Terms are weighed this many at a time, and added in plain `f64` in runs this long.
const SEGMENT: usize = 1 << 14;
const RUN: usize = 16;

/// The jet at a point. `None` unless the point is exactly a [`Wide`] other than zero.
pub(super) fn jet(table: &Table, point: &Point) -> Option<Jet> {
    let z = Some(point.to_wide())
        .filter(|&z| !z.is_zero() && Point::from(z) == *point && !table.vague)?;
    let (polygon, t) = (table.polygon(), z.log2_norm());
    let window = polygon.window(t, 64.0);
    let scale = polygon.term(polygon.peak(t), t, window.start).floor();
    let (mut terms, mut first, stride) =
        (Terms::default(), Extended::from(Wide::exp2(-scale)), Extended::from(z).pow(SEGMENT));
    let (mut value, mut slope, mut norm, mut rounding) =
        (Compensated::default(), Complex64::ZERO, 0.0, 0.0);
    for start in window.clone().step_by(SEGMENT) {
        rounding = terms.weigh(table, start..window.end.min(start + SEGMENT), first, z.into());
        norm += terms.norm(0..terms.len);
        for (run, offset) in terms.flat[..terms.len * terms.width]
            .chunks(RUN * terms.width)
            .zip((start - window.start..).step_by(RUN))
        {
            // Adding up the partial sums from the end gives Σ (i + 1)·tᵢ.
            let (mut sum, mut moment) = (Complex64::ZERO, Complex64::ZERO);
            for term in run.chunks_exact(terms.width).rev() {
                sum += Complex64::new(term[0], term.get(1).copied().unwrap_or(0.0));
                moment += sum;
            }
            value.add(sum);
            slope += moment + sum * (offset as f64 - 1.0);
        }
        first = first * stride;
    }
    // Within this reach, no term of the window grows by a factor of 2.
    let (length, reach) = (window.len() as f64, 0.5 / window.len() as f64);
    let side = |range, sign: f64| {
        Bound::exp2(polygon.sum(range, t + (sign * reach).ln_1p() * LOG2_E, window.start) - scale)
    };
    let outside = side(0..window.start, -1.0) + side(window.end..usize::MAX, 1.0);
    // A run adds RUN·u, and the compensated sum of n runs u + (nu)² < 2u. The slope is summed plainly.
    let error = (rounding + (RUN + 2) as f64 * ROUNDOFF) * norm * UP + FLUSHED;
    let slope_error = (error + (length + 64.0) * ROUNDOFF * norm) * (length + RUN as f64) * UP;
    let value = Ball::new(value.total().into(), outside + error.into());
    let slope = Ball::new(slope.into(), outside * (2.0 * length) + slope_error.into());
    Some(Jet::new(value, slope, window.start, reach, outside + (2.0 * (norm + error)).into()))
}

/// A sum that keeps the rounding errors of its additions (Ogita, Rump and Oishi's Sum2).
#[derive(Default)]
struct Compensated {
    sum: Complex64,
    errors: Complex64,
}

impl Compensated {
    fn add(&mut self, term: Complex64) {
        let sum = self.sum + term;
        let taken = sum - self.sum;
        self.errors += (self.sum - (sum - taken)) + (term - taken);
        self.sum = sum;
    }

    fn total(&self) -> Complex64 {
        self.sum + self.errors
    }
}
