//! The value and the slope at any point of a ring, straight from the nearest samples.
//!
//! Let τ = i·ln(1 + ρw)/h count samples from the cell's own, let n be the nearest, and δ = τ − n = σs. With
//! gⱼ = e^(−j²/2σ) and C = (2πσ)^(−1/2), Poisson's sum is C·e^(−δ²/2σ) times
//!
//! ```text
//! G(s) = Σ uₙ₊ⱼ·gⱼ·e^(js).
//! ```
//!
//! So φ = f·e^(δ²/2σ)/C has the roots of f, and G is all of it but for the errors of the grid. G takes one
//! exponential, and Horner's rule on each side.

use std::f64::consts::TAU;

use bigfloat_series::{Candidate, Complex64, Jets, ROUNDOFF};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, dispatch};

use super::defects::Defects;
use super::shape::{INPUTS, Plan, exp_above, gaussian};
use crate::UP;
use crate::transform::long::transposed;
use crate::transform::powers::recurrence;

/// In samples: how far δ may lie along the ring from the nearest, and how far a jet reaches from there.
const OFFSET: f64 = 0.55;
const REACH: f64 = 0.1;
/// The most that Re δ is anywhere within the reach.
const ALONG: f64 = OFFSET + REACH;

type Vector<S> = Lanes<f64x8<S>>;

pub(super) struct Pointwise {
    /// ρ, 1/h and σ.
    spread: f64,
    rate: f64,
    sigma: f64,
    /// The most that |Im δ| may be at a point.
    height: f64,
    /// For each j up to the width W, which is odd: gⱼ, and at least (1 + j²)·gⱼ·|e^(js)|.
    taps: Vec<[f64; 2]>,
    /// The series of ln(1 + x)/x, and the pairs of terms of eˢ, from the last.
    logarithm: Vec<f64>,
    exponential: Vec<[f64; 2]>,
    /// At least |φ − G|.
    floor: f64,
    /// The rounding of G, over the size Σ (1 + j²)·|uₙ₊ⱼ·gⱼ·e^(js)|.
    rounding: f64,
    /// At least |ds/dw| for |w| ≤ 1.
    speed: f64,
}

/// The weighted samples around each of eight points.
#[derive(Default)]
pub(super) struct Neighbours {
    /// uₙ₊ⱼ·gⱼ from j = −W up.
    terms: Vec<Eight>,
    /// n, and the size.
    nearest: [f64; 8],
    sizes: [f64; 8],
}

impl Pointwise {
    /// For points whose ln |1 + ρw| is at most `half_width` in modulus.
    pub fn new(plan: &Plan, spread: f64, half_width: f64, defects: &Defects) -> Self {
        let sigma = plan.sigma;
        let rate = plan.length as f64 / TAU;
        let height = half_width * rate;
        let top = |j: f64| exp_above((ALONG - j / 2.0) * j / sigma);
        // The aliases and the terms outside the window are errors of f. The noise meets Σ gⱼ·e^(jx/σ), which is a
        // Gaussian of height e^(x²/2σ), summed over whole numbers: at most its integral and its peak.
        let lift = exp_above(ALONG * ALONG / (2.0 * sigma));
        let of_grid = defects.within(height + REACH) * (TAU * sigma).sqrt();
        let near = lift * (of_grid + defects.noise * ((TAU * sigma).sqrt() + 1.0));
        // Beyond the width, each gⱼ·|e^(js)| is at most e^(−(j − x)/σ) times the one before.
        let far = |width: usize| {
            let j = (width + 1) as f64;
            2.0 * defects.norm * top(j) / (1.0 - exp_above((ALONG - j) / sigma))
        };
        let least = (2.0 * sigma * (defects.norm / near).max(1.0).ln()).sqrt() as usize | 1;
        let width =
            (least..INPUTS / 2).step_by(2).find(|&width| far(width) < near / 2.0).unwrap_or(1);
        let taps = gaussian(sigma, 1.0).zip(0..=width as u32).map(|(g, j)| {
            let j = f64::from(j);
            [g, top(j) * (1.0 + j * j)]
        });

        // Both series are cut where their terms are below u/4. The rest is then below u, for ρ ≤ 1/4.
        let counted = |ratio: &dyn Fn(f64) -> f64| {
            let terms = recurrence(1.0, |term, n| term * ratio((n + 1) as f64));
            terms.take_while(|&term| term > ROUNDOFF / 4.0).count() as u32
        };
        let largest = OFFSET.hypot(height) / sigma * UP;
        let signed = |n: u32| if n.is_multiple_of(2) { 1.0 } else { -1.0 } / f64::from(n + 1);
        let pairs = (0..counted(&|n| largest / n).div_ceil(2)).scan(1.0, |inverse, n| {
            let even = *inverse;
            let odd = even / f64::from(2 * n + 1);
            *inverse = odd / f64::from(2 * n + 2);
            Some([even, odd])
        });
        let mut exponential: Vec<_> = pairs.collect();
        exponential.reverse();

        // In u: the logarithm is off by 20ρ/(1 − ρ), so s by 24·speed + 13|s| with the errors of h and σ. Term n of the
        // exponential is off by 5n + 9 of itself, which makes (5|s| + 10)·e^|s| in all, beside |e^±s| ≥ e^(−x/σ).
        let speed = spread / (1.0 - spread) * rate / sigma * UP;
        let of_series = (5.0 * largest + 10.0) * exp_above(largest + ALONG / sigma);
        let of_power = 24.0 * speed + 13.0 * largest + of_series;
        // Term j has 6j² + 16 from its weight, its sample and the sums, and |j| times that of e^±s and of a step of
        // Horner's rule. And |j| ≤ (1 + j²)/2.
        let rounding = (16.0 + (of_power + 5.0) / 2.0) * ROUNDOFF * UP;
        Self {
            spread,
            rate,
            sigma,
            height,
            taps: taps.collect(),
            logarithm: (0..counted(&|_| spread)).rev().map(signed).collect(),
            exponential,
            floor: if largest <= 8.0 { (near + far(width)) * UP } else { f64::INFINITY },
            rounding,
            speed,
        }
    }

    /// How many samples a point uses on each side of its nearest, at most.
    pub fn width(&self) -> usize {
        self.taps.len()
    }

    /// Gathers the samples around up to eight points. In `run`, cell i has its own at `first` + i·`spacing`, and at
    /// least `spacing` more than the width on each side.
    pub fn gather(
        &self,
        (run, first, spacing): (&[Complex64], usize, usize),
        group: &[Candidate],
        around: &mut Neighbours,
    ) {
        let width = self.taps.len() - 1;
        let floats = bytemuck::cast_slice::<_, f64>(run);
        around.terms.resize(2 * width + 2, Eight::ZERO);
        dispatch!(simd => {
            let (indices, w) = Candidate::lanes(simd, group);
            let limit = spacing as f64;
            let nearest = self.place(simd, w).re.round_ties_even().max(-limit).min(limit);
            around.nearest = nearest.to_array();
            let mut sources = [floats; 8];
            for (lane, source) in sources.iter_mut().enumerate() {
                let own = first + indices[lane] * spacing - width;
                let start = own.wrapping_add_signed(around.nearest[lane] as isize);
                *source = &floats[2 * start..][..2 * around.terms.len()];
            }
            let mut size = f64x8::splat(simd, 0.0);
            for (block, terms) in around.terms.chunks_exact_mut(4).enumerate() {
                let mut vectors = [size; 8];
                for (vector, source) in vectors.iter_mut().zip(sources) {
                    *vector = f64x8::from_slice(simd, &source[8 * block..][..8]);
                }
                let parts = transposed(vectors);
                for (i, term) in terms.iter_mut().enumerate() {
                    let j = (4 * block + i).abs_diff(width);
                    let [weight, top] = self.taps.get(j).copied().unwrap_or_default();
                    let sample = Lanes { re: parts[2 * i], im: parts[2 * i + 1] };
                    size = sample.taxicab().mul_add(top, size);
                    term.store(0, sample.scale(f64x8::splat(simd, weight)));
                }
            }
            around.sizes = (size * UP).to_array();
        });
    }

    /// τ.
    #[inline(always)]
    fn place<S: Simd>(&self, simd: S, w: Vector<S>) -> Vector<S> {
        let x = w.scale(f64x8::splat(simd, self.spread));
        let mut sum = Vector::splat(simd, 0.0, 0.0);
        for &coefficient in &self.logarithm {
            sum = sum.mul_add(x, Vector::splat(simd, coefficient, 0.0));
        }
        let logarithm = sum.mul(x);
        Lanes { re: logarithm.im * -self.rate, im: logarithm.re * self.rate }
    }

    /// The jets of φ in w. A point that has left its neighbours, or its ring, gets no reach.
    pub fn jets(&self, around: &Neighbours, points: &Eight) -> Jets {
        dispatch!(simd => self.jets_in(simd, around, points))
    }

    #[inline(always)]
    fn jets_in<S: Simd>(&self, simd: S, around: &Neighbours, points: &Eight) -> Jets {
        let load = |x| f64x8::load_array(simd, x);
        let zero = Vector::splat(simd, 0.0, 0.0);
        let w = points.load::<S, f64x8<S>>(simd, 0);
        let every = |x| f64x8::splat(simd, x);
        let mut delta = self.place(simd, w);
        delta.re -= load(around.nearest);
        let s = delta.scale(every(self.sigma.recip()));
        let square = s.mul(s);
        let mut even = zero;
        let mut odd = zero;
        for &[first, second] in &self.exponential {
            even = even.mul_add(square, Vector::splat(simd, first, 0.0));
            odd = odd.mul_add(square, Vector::splat(simd, second, 0.0));
        }
        let odd = odd.mul(s);
        let ratios = [even.add(odd), even.sub(odd)];

        // On each side, A = Σ vⱼ·qʲ⁻¹ over j ≥ 1, so that the sum is q·A and its slope in s is ±q·(A + q·A′).
        let (before, rest) = around.terms.split_at(self.taps.len() - 1);
        let mut sums = [zero; 2];
        let mut slopes = [zero; 2];
        for (after, before) in rest[1..=before.len()].iter().rev().zip(before) {
            for (side, term) in [after, before].into_iter().enumerate() {
                slopes[side] = slopes[side].mul_add(ratios[side], sums[side]);
                sums[side] = sums[side].mul_add(ratios[side], term.load(simd, 0));
            }
        }
        let value = sums[0].mul_add(ratios[0], sums[1].mul_add(ratios[1], rest[0].load(simd, 0)));
        let ahead = slopes[0].mul_add(ratios[0], sums[0]).mul(ratios[0]);
        let in_s = ahead.sub(slopes[1].mul_add(ratios[1], sums[1]).mul(ratios[1]));
        // ds/dw = iρ/(hσ·(1 + ρw)).
        let x = Lanes { re: w.re.mul_add(self.spread, 1.0), im: w.im * self.spread };
        let slope = in_s.mul(Vector::splat(simd, 0.0, self.spread * self.rate / self.sigma).div(x));

        // Term j of the slope has |j| times the value's error, twice over for its second Horner's rule, and 30u more
        // from ds/dw. |G′| is at most half the size and |G″| all of it, and |d²s/dw²| ≤ speed·ρ/(1 − ρ).
        let size = load(around.sizes);
        let speed = self.speed;
        let of_slope = (2.0 * before.len() as f64 * self.rounding + 15.0 * ROUNDOFF) * speed;
        let bend = speed * (speed + self.spread / (1.0 - self.spread) / 2.0) / 2.0 * UP;
        // The factor outweighs the rounding of δ and of |w|.
        let is_inside =
            delta.re.abs().simd_lt(OFFSET / UP) & delta.im.abs().simd_lt(self.height / UP);
        let room = (w.norm_sqr().sqrt() * -UP + 1.0).min(REACH / (self.sigma * speed * UP));
        let mut jets = Jets {
            value: Eight::ZERO,
            slope: Eight::ZERO,
            value_error: size.mul_add(self.rounding, self.floor).to_array(),
            slope_error: (size * of_slope).to_array(),
            curvature: (size * bend).to_array(),
            reach: is_inside.select(room, zero.re).to_array(),
        };
        jets.value.store(0, value);
        jets.slope.store(0, slope);
        jets
    }
}
