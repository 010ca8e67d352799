//! What the local models of a fitted ring can follow, in either precision. No proof rests on it.

use std::f64::consts::{E, LN_2};

use cover::fitted::Capacity;

/// The number of Taylor coefficients.
pub(super) const TERMS: usize = 30;
/// In `f64`, terms this many bits below the largest are left out of the window.
pub(super) const DEPTH: f64 = 52.0;
/// The most bits that a narrow ring may give up. Past it, a root that misses its digits costs so many
/// terms to refine that smaller cells are cheaper.
const NARROWEST: f64 = 9.0;
/// Rings for double-double are laid out as if this many bits of the largest terms cancel. Where
/// coefficients were rounded to `f64`, that rounding is all that is left of a deep stop band.
const CANCELLED: f64 = 52.0;

/// The precision of a ring's transforms. It is also the capacity to lay out the rings with: pass it to
/// [`cover::fitted::rings`].
///
/// A root's relative error is about √ρ times the model's, so narrow rings afford rougher models.
/// The aim is 12 digits for all but a few roots in a million.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// `f64`.
    Hardware,
    /// Double-double, for a polynomial whose values lie down to 10⁻¹⁹ below its terms. Only a [`Grid`](crate::Grid) has it.
    Double,
}

/// The bits that a ring with this ρ gives up.
pub(super) fn narrowness(spread: f64) -> f64 {
    (-0.5 * spread.log2()).min(NARROWEST)
}

impl Depth {
    pub(super) fn cancelled(self) -> f64 {
        if self == Self::Double { CANCELLED } else { 0.0 }
    }
}

impl Capacity for Depth {
    fn terms(&self) -> usize {
        TERMS
    }

    fn depth(&self) -> f64 {
        DEPTH + self.cancelled()
    }

    fn reach(&self, depth: f64, spread: f64) -> f64 {
        let depth = (depth - self.cancelled()).max(depth.min(0.0));
        let p = TERMS as f64;
        let narrowness = narrowness(spread);
        // Truncation leaves x^P/P! of a term, and rounding errors grow by e^x.
        let truncated = p / E * ((depth + narrowness - 43.0) / p).exp2();
        let rounded = LN_2 * (depth + narrowness.max(3.0));
        truncated.min(rounded)
    }
}
