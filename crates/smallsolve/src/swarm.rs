//! Sweeps of the Ehrlich–Aberth iteration with a polynomial in each lane, in either precision.

use std::mem::swap;

use bigfloat_series::ROUNDOFF;
use fearless_simd::SimdElement;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, Stored};

use crate::horner::Horner;

/// `f32` serves a polynomial whose first, last and largest coefficients are within so many bits of 1.
pub(crate) const NARROW: f32 = 50.0;

/// When to stop, in one precision.
pub(crate) trait Precision: SimdElement + From<u16> + Into<f64> {
    const MAX_SWEEPS: usize;
    /// The square of a root's last step, relative to the distance to the other roots.
    const LAST_STEP: Self;
    /// A value below this share of its terms is only rounding.
    const NOISE: Self;
    const LARGEST: Self;

    fn near(x: f64) -> Self;
}

impl Precision for f32 {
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

/// `N` polynomials of one degree, and approximations to their roots.
#[derive(Clone, Debug, Default)]
pub(crate) struct AberthLanes<T, const N: usize> {
    /// The coefficients from degree 0 up, and their sizes.
    pub terms: Vec<(Stored<T, N>, [T; N])>,
    pub roots: Vec<Stored<T, N>>,
    /// For each root, the lanes in which it stopped in this sweep.
    stops: Vec<u64>,
}

impl<T: Precision, const N: usize> AberthLanes<T, N> {
    pub fn resize(&mut self, degree: usize) {
        let zeros = [T::default(); N];
        self.terms.resize(degree + 1, (Stored { re: zeros, im: zeros }, zeros));
        self.roots.resize(degree, Stored { re: zeros, im: zeros });
        self.stops.resize(degree, 0);
    }

    /// Moves the roots in some lanes of the vector that starts at lane `first`, until they stop.
    #[inline(always)]
    pub fn settle<S: Simd, V: SimdFloat<S, Element = T>>(
        &mut self,
        simd: S,
        first: usize,
        lanes: V::Mask,
    ) {
        let moving = lanes.select(number(simd, self.roots.len()), number::<S, V>(simd, 0));
        self.sweep(simd, first, moving);
    }

    /// As [`settle`](Self::settle) in all lanes, where most roots are so near that one step of Newton's iteration
    /// is enough. That is one whose square is below `near` times the root's. It costs a third of a sweep.
    #[inline(always)]
    pub fn polish<S: Simd, V: SimdFloat<S, Element = T>>(
        &mut self,
        simd: S,
        first: usize,
        near: T,
    ) {
        let degree = self.roots.len();
        // Two roots at a time, since Horner's rule is a chain of dependent steps.
        for i in (0..degree).step_by(2) {
            let pair = [i, (i + 1).min(degree - 1)];
            let z = [
                self.roots[pair[0]].load::<S, V>(simd, first),
                self.roots[pair[1]].load(simd, first),
            ];
            let zero = Lanes::splat(simd, T::default(), T::default());
            let (mut value, mut slope) = ([self.terms[degree].0.load(simd, first); 2], [zero; 2]);
            for (term, _) in self.terms[..degree].iter().rev() {
                for p in 0..2 {
                    slope[p] = slope[p].mul_add(z[p], value[p]);
                    value[p] = value[p].mul_add(z[p], term.load(simd, first));
                }
            }
            for p in 0..2 {
                let step = value[p].div(slope[p]);
                // An overflow in the slope must not pass for a short step.
                let stops = step.norm_sqr().simd_lt(z[p].norm_sqr() * near)
                    & slope[p].norm_sqr().simd_le(T::LARGEST);
                self.roots[pair[p]].store(first, z[p].sub(step).or_else(stops, z[p]));
                self.stops[pair[p]] = stops.to_bitmask();
            }
        }
        let moving = self.retire(simd, first, degree, number::<S, V>(simd, degree));
        self.sweep(simd, first, moving);
    }

    /// Each lane keeps its `moving` roots at the front. So a sweep is only as long as the most that one lane
    /// has, though each lane's slow roots are different ones.
    #[inline(always)]
    fn sweep<S: Simd, V: SimdFloat<S, Element = T>>(
        &mut self,
        simd: S,
        first: usize,
        mut moving: V,
    ) {
        let mut end = self.roots.len();
        for _ in 0..T::MAX_SWEEPS {
            while end > 0 && !moving.simd_ge(number::<S, V>(simd, end)).any_true() {
                end -= 1;
            }
            if end == 0 {
                return;
            }
            for i in (0..end).rev() {
                let z = self.roots[i].load::<S, V>(simd, first);
                let moves = moving.simd_gt(number::<S, V>(simd, i));
                // From so far away, the root does not pull on itself.
                self.roots[i].re[first..][..V::LEN].fill(T::LARGEST);
                let (step, goes_on) = self.step(simd, first, z);
                let is_taken = moves & step.norm_sqr().simd_le(T::LARGEST);
                self.roots[i].store(first, z.sub(step).or_else(is_taken, z));
                self.stops[i] = (moves & !goes_on).to_bitmask();
            }
            moving = self.retire(simd, first, end, moving);
        }
    }

    /// Each root before `end` that has stopped changes places with the last that still moves. Returns how many do.
    #[inline(always)]
    fn retire<S: Simd, V: SimdFloat<S, Element = T>>(
        &mut self,
        simd: S,
        first: usize,
        end: usize,
        mut moving: V,
    ) -> V {
        for i in (0..end).rev() {
            let stops = V::Mask::from_bitmask(simd, self.stops[i]);
            moving = stops.select(moving - number::<S, V>(simd, 1), moving);
            let mut misplaced = (stops & moving.simd_gt(number::<S, V>(simd, i))).to_bitmask();
            while misplaced != 0 {
                let lane = misplaced.trailing_zeros() as usize;
                self.exchange(first + lane, i, moving[lane].into() as usize);
                misplaced &= misplaced - 1;
            }
        }
        moving
    }

    #[inline(always)]
    fn exchange(&mut self, lane: usize, i: usize, j: usize) {
        let [a, b] = self.roots.get_disjoint_mut([i, j]).expect("two roots");
        swap(&mut a.re[lane], &mut b.re[lane]);
        swap(&mut a.im[lane], &mut b.im[lane]);
    }

    /// The step of a root, and the lanes in which it needs another.
    #[inline(always)]
    fn step<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        simd: S,
        first: usize,
        z: Lanes<V>,
    ) -> (Lanes<V>, V::Mask) {
        let number = |n: usize| number::<S, V>(simd, n);
        let degree = self.roots.len();
        let terms = &self.terms[..=degree];
        let term = |k: usize| {
            (terms[k].0.load(simd, first), V::from_slice(simd, &terms[k].1[first..][..V::LEN]))
        };
        let mut horner = Horner::new(simd, z, term(degree), term(0));
        let (mut pull, mut crowding) = (Lanes { re: number(0), im: number(0) }, number(0));
        // Horner's rule is a chain of dependent steps, so the sum over the other roots runs beside it.
        for j in 0..degree {
            horner.push(term(degree - 1 - j), term(j + 1));
            let gap = z.sub(self.roots[j].load(simd, first));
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

#[inline(always)]
fn number<S: Simd, V: SimdFloat<S, Element: Precision>>(simd: S, n: usize) -> V {
    V::splat(simd, From::from(n as u16))
}
