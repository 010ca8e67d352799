//! A polynomial near a point, with bounds, by a compensated Horner scheme.
//!
//! Below, there are n terms, and M(t) ≥ Σ|aₖ|tᵏ.

use bigfloat_series::ROUNDOFF;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, fused};

use super::Vector;
use crate::newton::Local;
use crate::{TINY, UP};

/// The polynomials in as many lanes as fill a register. A wider vector would spill the sums to memory.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub high: &'a [Eight],
    pub low: &'a [Eight],
    pub first: usize,
}

/// a·b + c·d + e, and what its rounding lost, for |a·b| + |c·d| + |e| up to about a quarter of `pivot`.
///
/// The terms are added to the pivot. Each sum is then within a quarter of it, so by Sterbenz's lemma the
/// difference of two is exact, and shows how much of a term was taken. The three sums lose at most
/// 1.25u·pivot each, and unfused products 0.25u·pivot together: 4u·pivot in all.
#[inline(always)]
pub(super) fn part<S: Simd>(pivot: S::f64s, [a, b, c, d, e]: [S::f64s; 5]) -> (S::f64s, S::f64s) {
    let first = pivot + e;
    let second = a.mul_add(b, first);
    let third = c.mul_add(d, second);
    let lost = (e - (first - pivot)) + fused(a, b, second - first) + fused(c, d, third - second);
    (third - pivot, lost)
}

/// The sums of Horner's rule over the terms so far.
struct Sums<S: Simd> {
    w: Vector<S>,
    reach: S::f64s,
    /// Above |w| + reach. That is so far above |w| that no rounding lifts the value above the majorant.
    t: S::f64s,
    value: Vector<S>,
    /// What the value lacks.
    lost: Vector<S>,
    slope: Vector<S>,
    /// M(t).
    majorant: S::f64s,
}

impl<S: Simd> Sums<S> {
    #[inline(always)]
    fn new(simd: S, w: Vector<S>, terms: f64) -> Self {
        let modulus = w.norm_sqr().sqrt() * UP + TINY;
        let reach = modulus * (0.25 / terms);
        let zero = Vector::<S>::splat(simd, 0.0, 0.0);
        let t = (modulus + reach) * UP;
        Self { w, reach, t, value: zero, lost: zero, slope: zero, majorant: zero.re }
    }

    #[inline(always)]
    fn push(&mut self, a: Vector<S>) {
        let Self { w, value, .. } = *self;
        // This constant, times u², is above what a step can lose to underflow.
        self.majorant = self.majorant.mul_add(self.t, a.taxicab() + 1e-270);
        let pivot = self.majorant * 4.0;
        let (re, lost_re) = part::<S>(pivot, [value.re, w.re, -value.im, w.im, a.re]);
        let (im, lost_im) = part::<S>(pivot, [value.re, w.im, value.im, w.re, a.im]);
        self.slope = self.slope.mul_add(w, value);
        self.value = Lanes { re, im };
        self.lost = self.lost.mul_add(w, Lanes { re: lost_re, im: lost_im });
    }

    /// `steepest` is at least M′(t).
    #[inline(always)]
    fn finish(self, terms: f64, steepest: S::f64s, curvature: S::f64s) -> Local<S::f64s> {
        // A step loses at most 16√2·u of the majorant that it had, and a low part is below 128u of its term.
        // So what is lost adds up to at most (23n + 128)·u·M. Adding it up costs (6n + 10)·u of that, and the
        // coefficients 2⁻⁹⁶·M = 1024u²·M. A derivative lacks what was lost, and adds 5n·u of rounding.
        let value = self.value.add(self.lost);
        let second_order =
            ((23.0 * terms + 128.0) * (6.0 * terms + 10.0) + 1024.0) * ROUNDOFF * ROUNDOFF;
        Local {
            value,
            slope: self.slope,
            value_error: value.taxicab().mul_add(ROUNDOFF, self.majorant * second_order),
            slope_error: steepest * ((28.0 * terms + 128.0) * ROUNDOFF),
            curvature,
            reach: self.reach,
        }
    }
}

impl Terms<'_> {
    /// For f = p, with bounds from M alone. It is cheap, and enough for a well-conditioned root of ordinary size.
    #[inline(always)]
    pub fn brief<S: Simd>(self, simd: S, w: Vector<S>) -> Local<S::f64s> {
        let Self { high, low, first } = self;
        let terms = high.len() as f64;
        let mut sums = Sums::<S>::new(simd, w, terms);
        for k in (0..high.len()).rev() {
            sums.push(high[k].load(simd, first));
            if let Some(low) = low.get(k) {
                sums.lost = sums.lost.add(low.load(simd, first));
            }
        }
        // M′(t) ≤ (n − 1)·M/t, and M″(t) ≤ (n − 1)²·M/t². Taking n covers the rounding and the low parts.
        let rate = sums.t.recip() * terms;
        let steepest = sums.majorant * rate;
        sums.finish(terms, steepest, steepest * rate * 0.5)
    }

    /// For f(w) = `unit`ᵈ·p(w/`unit`), with the true second derivative.
    #[inline(always)]
    pub fn near<S: Simd>(self, simd: S, unit: S::f64s, w: Vector<S>) -> Local<S::f64s> {
        let Self { high, low, first } = self;
        let terms = high.len() as f64;
        let mut sums = Sums::<S>::new(simd, w, terms);
        let t = sums.t;
        let mut power = S::f64s::splat(simd, 1.0);
        let mut bend = sums.slope;
        // M′(t), M″(t)/2 and M‴(t)/6.
        let [mut m1, mut m2, mut m3] = [sums.majorant; 3];
        for k in (0..high.len()).rev() {
            bend = bend.mul_add(w, sums.slope);
            m3 = m3.mul_add(t, m2);
            m2 = m2.mul_add(t, m1);
            m1 = m1.mul_add(t, sums.majorant);
            sums.push(high[k].load(simd, first).scale(power));
            if let Some(low) = low.get(k) {
                sums.lost = sums.lost.add(low.load(simd, first).scale(power));
            }
            power *= unit;
        }
        let curvature = bend.taxicab() + m2 * ((33.0 * terms + 128.0) * ROUNDOFF) + sums.reach * m3;
        sums.finish(terms, m1, curvature)
    }
}
