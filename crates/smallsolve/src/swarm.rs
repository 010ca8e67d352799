//! Sweeps of the Ehrlich–Aberth iteration with a polynomial in each lane, in either precision.

use bigfloat_series::ROUNDOFF;
use bigfloat_series::lanes::{Lanes, Stored};
use fearless_simd::SimdElement;
use fearless_simd::prelude::*;

use crate::horner::Horner;

/// When to stop, in one precision.
pub(crate) trait Precision: SimdElement + From<u16> {
    const MAX_SWEEPS: usize;
    /// The square of a root's last step, relative to the distance to the other roots.
    const LAST_STEP: Self;
    /// A value below this share of its terms is only rounding.
    const NOISE: Self;
    const LARGEST: Self;
}

impl Precision for f32 {
    const MAX_SWEEPS: usize = 24;
    /// The next step is then small enough to be the last in `f64`.
    const LAST_STEP: f32 = 2e-2 * 2e-2;
    const NOISE: f32 = 2.0 * f32::EPSILON;
    const LARGEST: f32 = f32::MAX;
}

impl Precision for f64 {
    const MAX_SWEEPS: usize = 50;
    /// Convergence is cubic, so one step of Newton's iteration then reaches the last bit.
    const LAST_STEP: f64 = 2e-4 * 2e-4;
    const NOISE: f64 = 4.0 * ROUNDOFF;
    const LARGEST: f64 = f64::MAX;
}

/// `N` polynomials of one degree, and approximations to their roots.
#[derive(Clone, Debug, Default)]
pub(crate) struct Swarm<T, const N: usize> {
    /// The coefficients from degree 0 up, and their sizes.
    pub terms: Vec<(Stored<[T; N]>, [T; N])>,
    pub roots: Vec<Stored<[T; N]>>,
    /// For each root, the lanes in which it stopped in this sweep.
    stops: Vec<u64>,
}

impl<T: Precision, const N: usize> Swarm<T, N> {
    pub fn resize(&mut self, degree: usize) {
        let zeros = [T::default(); N];
        self.terms.resize(degree + 1, (Stored { re: zeros, im: zeros }, zeros));
        self.roots.resize(degree, Stored { re: zeros, im: zeros });
        self.stops.resize(degree, 0);
    }

    /// Moves the first so many roots of each lane until they stop.
    ///
    /// Each lane keeps its moving roots at the front. So a sweep is only as long as the most that one lane
    /// has, though each lane's slow roots are different ones.
    #[inline(always)]
    pub fn settle<S: Simd, V>(&mut self, simd: S, mut moving: V)
    where
        V: SimdFloat<S, Element = T, Array = [T; N]>,
    {
        let place = |i: usize| V::splat(simd, T::from(i as u16));
        let mut end = self.roots.len();
        for _ in 0..T::MAX_SWEEPS {
            while end > 0 && !moving.simd_ge(place(end)).any_true() {
                end -= 1;
            }
            if end == 0 {
                return;
            }
            for i in (0..end).rev() {
                let (z, moves) = (self.roots[i].load::<S, V>(simd), moving.simd_gt(place(i)));
                // From so far away, the root does not pull on itself.
                self.roots[i].re = [T::LARGEST; N];
                let (step, goes_on) = self.step(simd, z);
                let next = z.sub(step).or_else(moves & step.norm_sqr().simd_le(T::LARGEST), z);
                (self.roots[i], self.stops[i]) =
                    (Stored::of(next), (moves & !goes_on).to_bitmask());
            }
            // A root that has stopped changes places with the last that still moves.
            for i in (0..end).rev() {
                let stops = V::Mask::from_bitmask(simd, self.stops[i]);
                moving = stops.select(moving - place(1), moving);
                let offsets = stops.select(moving - place(i), place(0));
                if offsets.simd_gt(place(0)).any_true() {
                    exchange(simd, &mut self.roots[i..end], offsets);
                }
            }
        }
    }

    /// The step of a root, and the lanes in which it needs another.
    #[inline(always)]
    fn step<S: Simd, V>(&self, simd: S, z: Lanes<V>) -> (Lanes<V>, V::Mask)
    where
        V: SimdFloat<S, Element = T, Array = [T; N]>,
    {
        let number = |n: usize| V::splat(simd, T::from(n as u16));
        let degree = self.roots.len();
        let terms = &self.terms[..=degree];
        let term = |k: usize| (terms[k].0.load(simd), V::load_array_ref(simd, &terms[k].1));
        let mut horner = Horner::new(simd, z, term(degree), term(0));
        let (mut pull, mut crowding) = (Lanes { re: number(0), im: number(0) }, number(0));
        // Horner's rule is a chain of dependent steps, so the sum over the other roots runs beside it.
        for j in 0..degree {
            horner.push(term(degree - 1 - j), term(j + 1));
            let gap = z.sub(self.roots[j].load(simd));
            // The pull only steers, so a few digits of it are enough.
            let weight = gap.norm_sqr().approximate_recip();
            pull = Lanes {
                re: gap.re.mul_add(weight, pull.re),
                im: (-gap.im).mul_add(weight, pull.im),
            };
            crowding += weight;
        }
        let (value, slope) = horner.finish(number(degree));
        let step = value.div(slope.sub(value.mul(pull)));
        let length = step.norm_sqr() * (crowding + z.norm_sqr().approximate_recip());
        let is_large = length.simd_gt(T::LAST_STEP) & length.simd_le(T::LARGEST);
        (step, is_large & value.taxicab().simd_gt(T::NOISE))
    }
}

/// In each lane, exchanges the first number with the one at that lane's offset.
#[inline(always)]
fn exchange<S: Simd, V: SimdFloat<S>>(simd: S, rows: &mut [Stored<V::Array>], mut offsets: V) {
    let (first, one) = (rows[0].load(simd), V::splat(simd, true.into()));
    let mut taken = first;
    for row in &mut rows[1..] {
        let (is_here, other) = (offsets.simd_eq(one), row.load::<S, V>(simd));
        (*row, taken) = (Stored::of(first.or_else(is_here, other)), other.or_else(is_here, taken));
        offsets -= one;
    }
    rows[0] = Stored::of(taken);
}
