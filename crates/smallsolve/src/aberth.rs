//! All the roots of one polynomial by the Ehrlich–Aberth iteration, with one root in each lane.
//!
//! Most sweeps only look for the roots, and run in `f32`. A sweep takes only the roots that still move. In a real
//! polynomial they first move in conjugate pairs, which halves the work, and those that no pair finds come last.

use bigfloat_series::Complex64;
use fearless_simd::prelude::*;
use numeric_runtime::Sort;
use numeric_runtime::lanes::{Lanes, Stored, dispatch};

use crate::precision::{NARROW, Precision};
use crate::starts::{paired_points, scattered, starting_points};
use crate::step::{Step, Sums};

/// Convergence is cubic, so after a step with this square, relative to the distance to the other roots,
/// nothing is left to gain.
const LAST_BIT: f64 = 2e-6 * 2e-6;
/// Below this degree, pairs save no vector.
const PAIRED: usize = 24;
/// A pair that still moves after so many sweeps is parted.
const PAIRED_SWEEPS: usize = 8;
/// A hasty search gives up when the roots have taken so many steps each in one precision, on average.
const HASTE: usize = 9;

/// A point for each root of a polynomial, improved in stages. Its first and last coefficients are not zero, and all lie between about
/// 2⁻⁴⁰⁰ and 2⁴⁰⁰ or are negligible.
pub struct Guesses<'a> {
    coefficients: &'a [Complex64],
    points: Vec<Complex64>,
    /// The points whose successors are their mirror images, and those that move alone.
    paired: Vec<usize>,
    single: Vec<usize>,
    is_hasty: bool,
    is_clear: bool,
}

impl<'a> Guesses<'a> {
    /// What `f32` can find. If they are `hasty`, each stage gives up on many roots that are slow or ill-conditioned.
    pub fn rough(coefficients: &'a [Complex64], is_hasty: bool) -> Self {
        // The bits of a float, read as an integer, are a logarithm to within 0.09.
        let height =
            |a: &Complex64| a.l1_norm().to_bits() as i64 as f64 / (1u64 << 52) as f64 - 1023.0;
        let heights: Vec<_> = coefficients.iter().map(height).collect();
        let degree = coefficients.len().saturating_sub(1);
        let (points, pairs) = if degree >= PAIRED && coefficients.iter().all(|a| a.im == 0.0) {
            paired_points(&heights)
        } else {
            (starting_points(&heights).iter().map(|z| z.in_units(0)).collect(), 0)
        };
        let mut guesses = Self {
            coefficients,
            paired: scattered(pairs).map(|pair| 2 * pair).collect(),
            single: scattered(points.len() - 2 * pairs).map(|i| 2 * pairs + i).collect(),
            points,
            is_hasty,
            is_clear: false,
        };
        let narrow = f64::from(NARROW);
        let are_ends_narrow = degree > 0 && heights[0].min(heights[degree]) > -narrow;
        if are_ends_narrow && heights.iter().all(|&height| height < narrow) {
            guesses.settle(f32::LAST_STEP);
        }
        guesses
    }

    /// The points.
    pub fn points(&self) -> &[Complex64] {
        &self.points
    }

    /// The points, for a caller that goes on by itself.
    pub fn into_points(self) -> Vec<Complex64> {
        self.points
    }

    /// Whether the last stage did not give up.
    pub fn is_clear(&self) -> bool {
        self.is_clear
    }

    /// Goes on in `f64`, until one step of Newton's iteration would reach the last bit.
    pub fn sharpen(&mut self) {
        self.settle(f64::LAST_STEP);
    }

    /// Goes on in `f64` to the last bit, and gives the points.
    pub(crate) fn finish(mut self) -> Vec<Complex64> {
        self.settle(LAST_BIT);
        self.points
    }

    /// Moves the points in one precision, and notes whether the allowance was enough.
    fn settle<T: Precision>(&mut self, last_step: T) {
        let degree = self.points.len();
        let term = |a: &Complex64| [a.re, a.im, a.l1_norm()].map(T::near);
        let sweeper = &mut Sweeper {
            terms: self.coefficients.iter().map(term).collect(),
            points: self.points.iter().map(|z| [T::near(z.re), T::near(z.im)]).collect(),
            last_step,
            allowance: if self.is_hasty {
                (HASTE * degree, degree / 16)
            } else {
                (usize::MAX, usize::MAX)
            },
            parted: Vec::new(),
        };
        let run = |sweeper: &mut Sweeper<T>, mut moving: Vec<usize>, is_paired: bool| {
            for _ in 0..if is_paired { PAIRED_SWEEPS } else { T::MAX_SWEEPS } {
                if moving.is_empty() || !sweeper.may_go_on() {
                    break;
                }
                dispatch!(simd => sweeper.sweep::<_, T::Vector<_>>(simd, &mut moving, is_paired));
            }
            moving
        };
        let mut parted = run(sweeper, self.paired.clone(), true);
        parted.append(&mut sweeper.parted);
        parted.order();
        if !parted.is_empty() {
            self.paired.retain(|first| parted.binary_search(first).is_err());
        }
        for first in parted {
            // Mirror images would stay so, and could never reach two real roots.
            let [re, im] = sweeper.points[first].map(Into::<f64>::into);
            sweeper.points[first + 1] = [T::near(re + 0.4 * im), T::near(-0.8 * im)];
            self.single.extend([first, first + 1]);
        }
        run(sweeper, self.single.clone(), false);
        for (point, &[re, im]) in self.points.iter_mut().zip(&sweeper.points) {
            let found = Complex64::new(re.into(), im.into());
            *point = if found.l1_norm().is_normal() { found } else { *point };
        }
        self.is_clear = sweeper.may_go_on();
    }
}

/// The iteration in one precision.
struct Sweeper<T> {
    /// The parts and the size of each coefficient, and the parts of each point.
    terms: Vec<[T; 3]>,
    points: Vec<[T; 2]>,
    last_step: T,
    /// How many more steps may be taken, and how many of them where rounding blurs the roots.
    allowance: (usize, usize),
    /// The pairs that have come too near the axis.
    parted: Vec<usize>,
}

impl<T: Precision> Sweeper<T> {
    fn may_go_on(&self) -> bool {
        self.allowance.0 > 0 && self.allowance.1 > 0
    }

    /// Moves each of some points once, and keeps those that need another step.
    #[inline(always)]
    fn sweep<S: Simd, V: SimdFloat<S, Element = T>>(
        &mut self,
        simd: S,
        moving: &mut Vec<usize>,
        is_paired: bool,
    ) {
        let mut lanes = Stored { re: [T::default(); 16], im: [T::default(); 16] };
        let mut kept = 0;
        let mut lost = 0;
        for first in (0..moving.len()).step_by(V::LEN) {
            let count = V::LEN.min(moving.len() - first);
            for lane in 0..V::LEN {
                [lanes.re[lane], lanes.im[lane]] = self.points[moving[first + lane.min(count - 1)]];
            }
            let z = lanes.load::<S, V>(simd, 0);
            let Step { step, goes_on, is_blurred } = self.step(simd, z);
            let next = z.sub(step).or_else(step.norm_sqr().simd_le(T::LARGEST), z);
            let goes_on = goes_on.to_bitmask();
            let parts = (next.im * next.im * T::near(16.0)).simd_lt(step.norm_sqr()).to_bitmask();
            lost += (is_blurred.to_bitmask() & ((1 << count) - 1)).count_ones() as usize;
            if lost >= self.allowance.1 {
                break;
            }
            lanes.store(0, next);
            let mirrored = -next.im;
            for lane in 0..count {
                let index = moving[first + lane];
                self.points[index] = [lanes.re[lane], lanes.im[lane]];
                if is_paired {
                    self.points[index + 1] = [lanes.re[lane], mirrored[lane]];
                    if parts >> lane & 1 == 1 {
                        self.parted.push(index);
                        continue;
                    }
                }
                moving[kept] = index;
                kept += (goes_on >> lane & 1) as usize;
            }
        }
        let (steps, losses) = &mut self.allowance;
        *steps = steps.saturating_sub(moving.len() << usize::from(is_paired));
        // The first sweep shows whether the precision is enough.
        *losses = if lost < *losses { usize::MAX } else { 0 };
        moving.truncate(kept);
    }

    /// The step of some points.
    #[inline(always)]
    fn step<S: Simd, V: SimdFloat<S, Element = T>>(&self, simd: S, z: Lanes<V>) -> Step<S, V> {
        let degree = self.points.len();
        let zero = V::splat(simd, T::default());
        let term = |&[re, im, size]: &[T; 3]| (Lanes::splat(simd, re, im), V::splat(simd, size));
        let mut sums = Sums::new(simd, z, term(&self.terms[degree]), term(&self.terms[0]));
        let terms = self.terms[..degree].iter().rev().zip(&self.terms[1..]);
        for ((high, low), &[re, im]) in terms.zip(&self.points) {
            sums.push(term(high), term(low));
            let gap = z.sub(Lanes::splat(simd, re, im));
            let square = gap.norm_sqr();
            sums.repel(gap, square.simd_gt(zero).select(square.approximate_recip(), zero));
        }
        sums.step(V::splat(simd, T::near(degree as f64)), self.last_step)
    }
}
