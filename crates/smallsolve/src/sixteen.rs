//! The roots of sixteen polynomials of one degree, with one in each lane.
//!
//! Most sweeps of the Ehrlich–Aberth iteration only look for the roots. Those run in `f32`, on all sixteen at
//! once. One Newton step in `f64` is then usually enough.

use std::f64::consts::TAU;

use bigfloat_series::Complex64;
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8, i32x16, mask32x16, u32x16, u64x8};
use numeric_runtime::lanes::{Eight, Lanes, Stored, dispatch};

use crate::precision::NARROW;
use crate::starts::scattered;
use crate::swarm::AberthLanes;

/// The upper half of a float, read as an integer, is this times its biased logarithm, to within 0.09.
const BINADE: f32 = (1 << 20) as f32;
const BIAS: f32 = 1023.0;
/// After a step of Newton's iteration this short, relative to the root, the next one reaches the last bit.
const NEAR: f64 = 3e-6;

/// Finds the roots of sixteen small polynomials at once. It owns its scratch space.
#[derive(Clone, Debug, Default)]
pub struct Aberth {
    rough: AberthLanes<f32, 16>,
    halves: [AberthLanes<f64, 8>; 2],
    /// The direction of each starting point.
    turns: Vec<Complex64>,
    /// The logarithm of each coefficient, and the slope of the Newton polygon after it.
    heights: Vec<[f32; 16]>,
    slopes: Vec<[f32; 16]>,
    /// 1, 1/2, 1/3 and so on.
    shares: Vec<f32>,
}

impl Aberth {
    /// Approximations to all the roots of two groups of eight. The coefficients go from degree 0 up, and the
    /// first and last are not zero.
    ///
    /// A lane never affects another. One whose roots leave about 10^±150 gets nonsense.
    ///
    /// # Panics
    /// If the groups differ in degree, or that is above 65,535.
    pub fn roots(&mut self, groups: [&[Eight]; 2]) -> [&[Eight]; 2] {
        let degree = groups[0].len().saturating_sub(1);
        assert!(groups[0].len() == groups[1].len() && u16::try_from(degree).is_ok());
        if self.turns.len() != degree {
            self.resize(degree);
        }
        if degree > 0 {
            dispatch!(simd => self.find(simd, groups));
        }
        self.halves.each_ref().map(|half| &half.roots[..])
    }

    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, groups: [&[Eight]; 2]) {
        self.load(simd, groups);
        let is_narrow = self.start(simd);
        // A register at a time, since a sweep fills nearly all of them.
        for first in Stored::<f32, 16>::starts::<S, S::f32s>() {
            let lanes = S::mask32s::from_bitmask(simd, is_narrow.to_bitmask() >> first);
            self.rough.settle::<S, S::f32s>(simd, first, lanes);
        }
        self.widen(simd, is_narrow);
        for half in &mut self.halves {
            for first in Eight::starts::<S, S::f64s>() {
                half.polish::<S, S::f64s>(simd, first, NEAR * NEAR);
            }
        }
    }

    fn resize(&mut self, degree: usize) {
        let turn = |k: usize| Complex64::cis(TAU * k as f64 / degree as f64 + 0.4);
        self.turns = scattered(degree).map(turn).collect();
        self.shares = (1..=degree).map(|k| 1.0 / k as f32).collect();
        self.heights.resize(degree + 1, [0.0; 16]);
        self.slopes.resize(degree, [0.0; 16]);
        self.rough.resize(degree);
        self.halves.iter_mut().for_each(|half| half.resize(degree));
    }

    #[inline(always)]
    fn load<S: Simd>(&mut self, simd: S, groups: [&[Eight]; 2]) {
        for (k, (&first, &second)) in groups[0].iter().zip(groups[1]).enumerate() {
            let [a, b] = [first.load::<S, f64x8<S>>(simd, 0), second.load(simd, 0)];
            let sizes = [a.taxicab(), b.taxicab()];
            self.halves[0].terms[k] = (first, sizes[0].to_array());
            self.halves[1].terms[k] = (second, sizes[1].to_array());
            self.rough.terms[k] = (narrowed(a, b), sizes[0].narrow(sizes[1]).to_array());
            let upper =
                (sizes[0].bitcast::<u64x8<S>>() >> 32).narrow(sizes[1].bitcast::<u64x8<S>>() >> 32);
            let height = f32x16::float_from(upper.bitcast::<i32x16<S>>()) * BINADE.recip() - BIAS;
            self.heights[k] = height.to_array();
        }
    }

    /// Puts root k on the circle of the Newton polygon's edge from power k to k + 1. The slope there is
    /// the least, over i ≤ k, of the steepest from i to a power after k. Returns the lanes that `f32` serves.
    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S) -> mask32x16<S> {
        let load = |x: &[f32; 16]| f32x16::load_array_ref(simd, x);
        let degree = self.slopes.len();
        let ends = [0, degree].map(|k| load(&self.heights[k]));
        let mut top = ends[1];
        self.slopes.fill([f32::INFINITY; 16]);
        for i in 0..degree {
            let base = load(&self.heights[i]);
            let mut steepest = f32x16::splat(simd, -1e4);
            let later = self.slopes[i..].iter_mut().zip(&self.heights[i + 1..]).zip(&self.shares);
            for ((slope, height), &share) in later.rev() {
                steepest = steepest.max((load(height) - base) * share);
                *slope = steepest.min(load(slope)).to_array();
            }
            top = top.max(base);
        }
        for (k, turn) in self.turns.iter().enumerate() {
            let upper = i32x16::truncate_from((-load(&self.slopes[k]) + BIAS) * BINADE);
            let (a, b) = upper.bitcast::<u32x16<S>>().widen();
            let turn = Lanes::<f64x8<S>>::splat(simd, turn.re, turn.im);
            let (a, b) = (turn.scale((a << 32).bitcast()), turn.scale((b << 32).bitcast()));
            self.halves[0].roots[k].store(0, a);
            self.halves[1].roots[k].store(0, b);
            self.rough.roots[k] = narrowed(a, b);
        }
        top.simd_lt(NARROW) & ends[0].min(ends[1]).simd_gt(-NARROW)
    }

    /// Takes over what `f32` found in some lanes.
    #[inline(always)]
    fn widen<S: Simd>(&mut self, simd: S, lanes: mask32x16<S>) {
        let lanes = lanes.widen();
        let [first, second] = &mut self.halves;
        for (k, root) in self.rough.roots.iter().enumerate() {
            let z = root.load::<S, f32x16<S>>(simd, 0);
            let (re, im) = (z.re.widen(), z.im.widen());
            let a = Lanes { re: re.0, im: im.0 };
            let b = Lanes { re: re.1, im: im.1 };
            for (z, lanes, root) in
                [(a, lanes.0, &mut first.roots[k]), (b, lanes.1, &mut second.roots[k])]
            {
                root.store(0, z.or_else(lanes, root.load(simd, 0)));
            }
        }
    }
}

#[inline(always)]
fn narrowed<S: Simd>(a: Lanes<f64x8<S>>, b: Lanes<f64x8<S>>) -> Stored<f32, 16> {
    Stored { re: a.re.narrow(b.re).to_array(), im: a.im.narrow(b.im).to_array() }
}
