//! The two precisions of the Ehrlich–Aberth iteration.

use bigfloat_series::ROUNDOFF;
use fearless_simd::SimdFloatElement;
use fearless_simd::prelude::*;

/// `f32` serves a polynomial whose first, last and largest coefficients are within so many bits of 1.
pub(crate) const NARROW: f32 = 50.0;

/// When to stop, in one precision.
pub(crate) trait Precision: SimdFloatElement + From<u16> + Into<f64> {
    /// As many as fill a register.
    type Vector<S: Simd>: SimdFloat<S, Element = Self>;

    const MAX_SWEEPS: usize;
    /// The square of a root's last step, relative to the distance to the other roots.
    const LAST_STEP: Self;
    /// A value below this share of its terms is only rounding.
    const NOISE: Self;
    const LARGEST: Self;

    fn near(x: f64) -> Self;
}

impl Precision for f32 {
    type Vector<S: Simd> = S::f32s;

    const MAX_SWEEPS: usize = 24;
    /// The next step is then small enough to be the last in `f64`.
    const LAST_STEP: f32 = 2e-2 * 2e-2;
    const NOISE: f32 = 2.0 * f32::EPSILON;
    const LARGEST: f32 = f32::MAX;

    #[inline(always)]
    fn near(x: f64) -> f32 {
        x as f32
    }
}

impl Precision for f64 {
    type Vector<S: Simd> = S::f64s;

    const MAX_SWEEPS: usize = 50;
    /// Convergence is cubic, so one step of Newton's iteration then reaches the last bit.
    const LAST_STEP: f64 = 2e-4 * 2e-4;
    const NOISE: f64 = 4.0 * ROUNDOFF;
    const LARGEST: f64 = f64::MAX;

    #[inline(always)]
    fn near(x: f64) -> f64 {
        x
    }
}
