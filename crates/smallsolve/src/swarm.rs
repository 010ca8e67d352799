//! Sweeps of the Ehrlich–Aberth iteration with a polynomial in each lane, in either precision.

use std::mem::swap;

use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, Stored};

use crate::precision::Precision;
use crate::step::{Step, Sums};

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
            let mut value = [self.terms[degree].0.load(simd, first); 2];
            let mut slope = [zero; 2];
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
                let Step { step, goes_on, .. } = self.step(simd, first, z);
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

    /// The step of a root.
    #[inline(always)]
    fn step<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        simd: S,
        first: usize,
        z: Lanes<V>,
    ) -> Step<S, V> {
        let degree = self.roots.len();
        let terms = &self.terms[..=degree];
        let term = |k: usize| {
            (terms[k].0.load(simd, first), V::from_slice(simd, &terms[k].1[first..][..V::LEN]))
        };
        let mut sums = Sums::new(simd, z, term(degree), term(0));
        for j in 0..degree {
            sums.push(term(degree - 1 - j), term(j + 1));
            let gap = z.sub(self.roots[j].load(simd, first));
            sums.repel(gap, gap.norm_sqr().approximate_recip());
        }
        sums.step(number(simd, degree), T::LAST_STEP)
    }
}

#[inline(always)]
fn number<S: Simd, V: SimdFloat<S, Element: Precision>>(simd: S, n: usize) -> V {
    V::splat(simd, From::from(n as u16))
}
