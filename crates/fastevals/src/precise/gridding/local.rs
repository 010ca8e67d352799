//! The moments of the samples around a point, and all their errors.
//!
//! Let gⱼ = e^(−j²/2σ) and Mₖ = Σ uₙ₊ⱼ·gⱼ·Eʲ·jᵏ, over T taps on each side. When δ moves by σs, Poisson's sum becomes
//! G(s) = Σ Mₖ·sᵏ/k!. Far taps and high moments count for little, and take fewer limbs.

use std::f64::consts::{LOG2_E, TAU};
use std::sync::OnceLock;

use bigfloat_series::limbs::{Limbs, Weights};
use bigfloat_series::{Ball, Bound, IBig, Point};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, dispatch};

use super::chart::{Chart, OFFSET, Place};
use super::constants::Constants;
use super::plan::Plan;
use super::samples::Samples;
use crate::transform::long::transposed;
use crate::{Stop, Table, UP};

/// The bounds that depend on |z| are kept at one more than so many radii.
const SPANS: usize = 6;

/// The samples of a ring, and all that turns them into local series.
pub(super) struct Local {
    pub plan: Plan,
    pub constants: Constants,
    pub chart: Chart,
    samples: Samples,
    /// The gⱼ from j = 0 on, and where the limbs of each tap start and the last ends.
    gaussian: Vec<Point>,
    starts: Vec<usize>,
    /// 2^−`damping`, by which the powers of E are multiplied to stay below 1/2.
    first_power: Vec<Eight>,
    damping: i64,
    /// The weights have 2^−`headroom`. All results are in units of 2^(`damping` + `headroom`) samples.
    headroom: i64,
    pub orders: Vec<Order>,
    /// At least the modulus and the error of each [moment](Self::moment).
    pub largest: Bound,
    pub rounding: Bound,
    /// At least what the taps that are left out add to G within the reach.
    pub far: Bound,
    /// log2 of bounds on |f| and on what the samples get wrong of it, at each radius. Both are convex in ln |z|.
    sizes: [[f64; 2]; SPANS + 1],
}

/// One power k of s, which is at most S within the reach.
pub(super) struct Order {
    /// Its moment is computed times 2^`exponent`, which is just below Sᵏ/k!.
    pub exponent: i64,
    /// At least what all the later powers add to G within the reach.
    pub tail: Bound,
    weights: OnceLock<Weights>,
}

/// The taps of eight points.
pub(super) struct Taps {
    /// For each j, the sum of uₙ₊ⱼ·Eʲ and uₙ₋ⱼ·E⁻ʲ, and their difference.
    sides: [Vec<Eight>; 2],
    /// For each limb and part, and for each lane: a line of the samples around its point.
    lines: Vec<f64>,
    ratios: [Vec<Eight>; 2],
    /// δ/2^span.
    pub angle: Vec<Eight>,
    pub spare: [Vec<Eight>; 3],
}

/// At least eˣ, for an x that is good to 2⁻²⁰.
pub(super) fn exp(x: f64) -> Bound {
    Bound::exp2(x * LOG2_E) * UP
}

impl Local {
    /// `None` if it was stopped, the coefficients lack the precision, or the bounds do not hold for the plan.
    pub fn new(table: &Table, plan: Plan, stop: Stop) -> Option<Self> {
        let constants = (!stop()).then(|| Constants::new(&plan))??;
        let samples = Samples::new(table, &plan, &constants, stop)?;
        let chart = Chart::new(&plan, &constants, &samples)?;
        let Plan { limbs, sigma, taps, reach, .. } = plan;
        let is_accurate = limbs.error() * (chart.errors * taps as f64) < 1e-3.into();
        if !is_accurate {
            return None;
        }
        // Σ gⱼ·e^(|j|x/σ) over all j. On each side, a sum of a Gaussian is at most its integral and its peak.
        let total = |x: f64| exp(x * x / (2.0 * sigma)) * (2.0 * ((TAU * sigma).sqrt() + 1.0));
        let t = taps as f64;
        let x = OFFSET + reach;
        let damping = exp(OFFSET * t / sigma).log2().ceil() as i64 + 1;
        // Each weight is below 2^−headroom·gⱼ·e^(jS), as (jS)ᵏ/k! ≤ e^(jS). A jet needs room to multiply by δ.
        let for_delta = (i64::from(chart.span) + (reach / sigma).log2().floor() as i64).max(0);
        let headroom = total(x).log2().ceil() as i64 + 1 + (for_delta - damping).max(0);
        let unit = -(damping + headroom);

        let mut gaussian = Vec::new();
        let mut starts = vec![0];
        let mut absolute = Bound::ZERO;
        let square = constants.mul(&constants.fall, &constants.fall);
        let mut height = Ball::ONE;
        for (j, ratio) in
            constants.progression(constants.fall.clone(), square).take(taps + 1).enumerate()
        {
            let largest = height.norm() * exp(j as f64 * reach / sigma);
            let (spare, coarseness) = limbs.spare(largest);
            // On each side, j products make the power, and later ones raise their errors by |E|. One more takes
            // the sample. Each counts twice, for the limbs that it leaves out. The weighted sum adds 2.
            let operations = exp(OFFSET * j as f64 / sigma) * (4 * j + 4) as f64;
            absolute =
                absolute + (operations * coarseness * largest).shifted(-headroom) + 2.0.into();
            starts.push(starts[j] + limbs.count() - spare);
            gaussian.push(constants.centre(&height)?.clone());
            height = constants.mul(&height, &ratio);
        }
        let largest = total(x).shifted(unit);
        // The j-th power of E has j times its relative error, and under the Gaussian the mean of |j| is at most
        // x + √σ + 1. A hundredth covers the higher orders.
        let relative = samples.errors + (x + sigma.sqrt() + 1.0) * 1.01 * chart.errors + 1.0;
        let rounding = limbs.error() * (largest * relative + absolute);
        // Beyond the taps, each gⱼ·e^(jx/σ) is at most e^(−(T − x)/σ) times the one before.
        let beyond = exp(-(t + 1.0) * (t + 1.0 - 2.0 * x) / (2.0 * sigma));
        let far = (beyond * exp(-(t - x) / sigma).geometric()).shifted(unit + 1);

        let mut orders = Vec::<Order>::new();
        let mut size = 0.0f64;
        while orders.len() < 4 || orders.last().is_some_and(|last| last.tail > rounding.max(far)) {
            // For any Z ≥ S, the terms of e^(jS) from the n-th on add up to at most (S/Z)ⁿ·e^(jZ). `wider` is σZ.
            let n = (orders.len() + 1) as f64;
            let wider = (n * sigma).sqrt().max(reach);
            let tail = (total(OFFSET + wider) * exp(n * (reach / wider).ln())).shifted(unit);
            orders.push(Order {
                exponent: (size - 1e-9 * (n - 1.0)).floor() as i64,
                tail,
                weights: OnceLock::new(),
            });
            size += (reach / sigma / n).log2();
        }
        Some(Self {
            sizes: sizes(table, &plan, samples.scale)?,
            first_power: limbs.constant(&Point::ONE, -damping),
            plan,
            constants,
            chart,
            samples,
            gaussian,
            starts,
            damping,
            headroom,
            orders,
            largest,
            rounding,
            far,
        })
    }

    /// log2 of the unit of all results, in those of the polynomial.
    pub fn unit(&self) -> i64 {
        self.samples.scale + self.damping + self.headroom
    }

    pub fn scratch(&self) -> Taps {
        let vector = || self.plan.limbs.zeros(1);
        Taps {
            sides: std::array::from_fn(|_| vec![Eight::ZERO; self.starts[self.plan.taps + 1]]),
            lines: vec![0.0; 16 * self.plan.limbs.count() * self.line()],
            ratios: std::array::from_fn(|_| vector()),
            angle: vector(),
            spare: std::array::from_fn(|_| vector()),
        }
    }

    /// Fills the taps of the places that are given, one in each lane. Returns whether there are any.
    pub fn gather(&self, places: &[Option<Place>], taps: &mut Taps) -> bool {
        let Some(&any) = places.iter().flatten().next() else { return false };
        let places: [_; 8] =
            std::array::from_fn(|lane| places.get(lane).copied().flatten().unwrap_or(any));
        let limbs = self.plan.limbs;
        let Taps { sides, lines, ratios, angle, spare: [ahead, behind, _] } = taps;
        let [ratio, inverse] = ratios;
        self.chart.variables(limbs, &self.samples, &places, [ratio, inverse, angle, ahead]);
        let firsts = places.map(|place| place.sample.wrapping_sub(self.plan.taps));
        dispatch!(simd => {
            self.fill_lines(simd, firsts, lines);
            self.turn_lines(simd, firsts, lines, sides);
        });
        ahead.copy_from_slice(&self.first_power);
        behind.copy_from_slice(&self.first_power);
        limbs.mul(&mut sides[0][..self.starts[1]], ahead);
        sides[1][..self.starts[1]].fill(Eight::ZERO);
        let [sums, differences] = sides;
        limbs.weigh_by_powers(
            [sums, differences],
            &self.starts[1..],
            [ahead, behind],
            [ratio, inverse],
        );
        Limbs::butterfly(sums, differences);
        true
    }

    /// The floats of a line: those of whole vectors of samples around the taps of a point.
    #[inline(always)]
    fn line(&self) -> usize {
        (2 * self.plan.taps + 1).next_multiple_of(8) + 8
    }

    /// The limbs of tap j. They never grow with j.
    #[inline(always)]
    fn depth(&self, j: usize) -> usize {
        let j = j.min(self.plan.taps);
        self.starts[j + 1] - self.starts[j]
    }

    /// Copies the samples around each lane's taps, which start at `firsts`.
    #[inline(always)]
    fn fill_lines<S: Simd>(&self, simd: S, firsts: [usize; 8], lines: &mut [f64]) {
        let line = self.line();
        for at in (0..line).step_by(8) {
            let depth = self.depth(at.abs_diff(self.plan.taps).saturating_sub(7));
            for (lane, first) in firsts.into_iter().enumerate() {
                let (limbs, is_mirrored) = self.samples.eight((first & !7).wrapping_add(at));
                for (i, limb) in limbs[..depth].iter().enumerate() {
                    let mut z = limb.load::<S, f64x8<S>>(simd, 0);
                    if is_mirrored {
                        z = Lanes { re: z.re.reverse(), im: -z.im.reverse() };
                    }
                    z.re.store_slice(&mut lines[(16 * i + lane) * line + at..][..8]);
                    z.im.store_slice(&mut lines[(16 * i + 8 + lane) * line + at..][..8]);
                }
            }
        }
    }

    /// Puts the samples of those lines into the lanes of the taps, eight taps at a time.
    #[inline(always)]
    fn turn_lines<S: Simd>(
        &self,
        simd: S,
        firsts: [usize; 8],
        lines: &[f64],
        sides: &mut [Vec<Eight>; 2],
    ) {
        let line = self.line();
        let middle = self.plan.taps;
        for at in (0..=2 * middle).step_by(8) {
            let nearest = middle.clamp(at, at + 7).abs_diff(middle);
            for limb in 0..self.depth(nearest) {
                let mut parts = [[f64x8::splat(simd, 0.0); 8]; 2];
                for (part, vectors) in parts.iter_mut().enumerate() {
                    for (lane, vector) in vectors.iter_mut().enumerate() {
                        let start = (16 * limb + 8 * part + lane) * line + firsts[lane] % 8 + at;
                        *vector = f64x8::from_slice(simd, &lines[start..][..8]);
                    }
                    *vectors = transposed(*vectors);
                }
                for i in 0..8 {
                    let j = (at + i).abs_diff(middle);
                    if j <= middle && limb < self.depth(j) {
                        let tap = &mut sides[usize::from(at + i < middle)][self.starts[j] + limb];
                        tap.store(0, Lanes { re: parts[0][i], im: parts[1][i] });
                    }
                }
            }
        }
    }

    /// Sets a spare vector of the taps to Mₖ, times 2 to the exponent of its order.
    pub fn moment(&self, k: usize, taps: &mut Taps, spare: usize) {
        let Order { exponent, weights, .. } = &self.orders[k];
        let weights = weights.get_or_init(|| {
            let mut weights = Weights::new(self.plan.limbs);
            for (j, (height, &[start, end])) in
                self.gaussian.iter().zip(self.starts.array_windows()).enumerate()
            {
                weights.push(
                    start..end,
                    &(height * &IBig::from(j).pow(k).into()),
                    exponent - self.headroom,
                );
            }
            weights
        });
        weights.sum(&taps.sides[k % 2], &mut taps.spare[spare]);
    }

    /// Within this `reach` of a place, bounds on |C·f| and on what the samples get wrong of it. C is the factor of
    /// Poisson's formula at the place itself.
    pub fn bounds(&self, &Place { delta, .. }: &Place, reach: f64) -> [Bound; 2] {
        let Plan { sigma, length, half_width, .. } = self.plan;
        let constant = (delta * delta).re / (2.0 * sigma) * LOG2_E + (TAU * sigma).log2() / 2.0;
        // A convex function is below its chords, and over the reach it is largest at an end.
        let at = |tau: f64| {
            let place = (tau / half_width + 1.0) * (SPANS as f64 / 2.0);
            let span = (place as usize).min(SPANS - 1);
            let [low, high] = [self.sizes[span], self.sizes[span + 1]];
            [0, 1].map(|i| low[i] + (high[i] - low[i]) * (place - span as f64))
        };
        let [inner, outer] =
            [-reach, reach].map(|more| at((more - delta.im) * TAU / length as f64));
        // A thousandth of a bit makes up for the error of δ.
        [0, 1].map(|i| {
            Bound::exp2(inner[i].max(outer[i]) + constant + 1e-3)
                .shifted(-self.damping - self.headroom)
        })
    }
}

/// At equal steps of τ = ln(|z|/r) across the ring: log2 of bounds on |f|, and on its aliases, its terms outside the
/// window and the errors of its coefficients.
///
/// Alias m of term s has the modulus |tₛ|·e^((s² − n²)v/2 + nτ), with n = s + mL. That exponent is linear in s, so
/// each alias is a sum of the terms at another radius. From |m| = 1 on, each is at most
/// e^(vL·max|s| − 3vL²/2 + L|τ|) times the one before.
fn sizes(table: &Table, plan: &Plan, scale: i64) -> Option<[[f64; 2]; SPANS + 1]> {
    let window = plan.window.clone();
    let length = plan.length as f64;
    let damping = TAU * TAU * plan.sigma;
    let farthest = (plan.pivot - window.start).max(window.end - plan.pivot);
    let later =
        exp(damping * (farthest as f64 / length - 1.5) + length * plan.half_width).geometric();
    let sum = |range, tau: f64| {
        Bound::exp2(table.polygon().sum(range, plan.t + tau * LOG2_E, plan.pivot)).shifted(-scale)
    };
    let at = |i: usize| {
        let tau = plan.half_width * (2.0 * i as f64 / SPANS as f64 - 1.0);
        let alias = |m: f64| {
            sum(window.clone(), tau - m * damping / length) * exp(m * length * tau - damping / 2.0)
        };
        let size = sum(0..usize::MAX, tau);
        let outside = sum(0..window.start, tau) + sum(window.end..usize::MAX, tau);
        let wrong =
            (alias(1.0) + alias(-1.0)) * later + outside + size.shifted(-(plan.bits as i64));
        [size.log2() + 1e-6, wrong.log2() + 1e-6]
    };
    later.is_finite().then(|| std::array::from_fn(at))
}
