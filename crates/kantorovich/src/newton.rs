//! Newton's steps and Kantorovich's test on any function that gives jets, with a point in each lane.

use bigfloat_series::{Candidate, Jets, ROUNDOFF};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};
use numeric_runtime::lanes::{Eight, Lanes, dispatch};

use crate::{DOWN, Enclosure, TINY, UP};

const MAX_STEPS: usize = 4;
/// A step that is above this share of the one before shows another root near the point.
const CONTRACTION: f64 = 1.0 / 16.0;

/// |f(w + t) − value − slope·t| ≤ value_error + slope_error·|t| + curvature·|t|², for |t| ≤ reach.
pub(crate) struct Local<V> {
    pub value: Lanes<V>,
    pub slope: Lanes<V>,
    pub value_error: V,
    pub slope_error: V,
    pub curvature: V,
    pub reach: V,
}

/// A step of Newton's iteration.
pub(crate) struct Step<S: Simd, V: SimdFloat<S>> {
    pub next: Lanes<V>,
    /// The residual, slope, curvature and reach for Kantorovich's test at the next point.
    pub arguments: [V; 4],
    /// The part of the residual that is there only because the point has moved.
    pub doubt: V,
    /// The lanes in which another step would not change the floats, and those in which the iteration converges.
    pub is_settled: V::Mask,
    pub is_near: V::Mask,
}

impl<V> Local<V> {
    /// The step from `w`, the point that this describes.
    #[inline(always)]
    pub fn step<S: Simd>(&self, w: Lanes<V>) -> Step<S, V>
    where
        V: SimdFloat<S, Element = f64>,
    {
        let next = w.sub(self.value.div(self.slope));
        let size = w.taxicab();
        // A part that is far below the rounding of the other is noise.
        let floor = size * (ROUNDOFF / 32.0);
        let zero = V::splat(size.token(), 0.0);
        let next = Lanes {
            re: next.re.abs().simd_lt(floor).select(zero, next.re),
            im: next.im.abs().simd_lt(floor).select(zero, next.im),
        };
        // Put t = Δ + τ in the bound, for the step Δ. Computing value + slope·Δ costs 6u of its terms, the
        // rounding of Δ included. What is linear in τ is taken from the slope, as Rouché's theorem allows.
        let step = next.sub(w);
        let length = step.taxicab() * UP;
        let steepness = self.slope.norm_sqr().sqrt();
        let doubt = self.curvature.mul_add(length, self.slope_error) * length;
        let rounding = steepness.mul_add(length, self.value.taxicab()) * (6.0 * ROUNDOFF);
        let residual =
            self.slope.mul_add(step, self.value).taxicab() + rounding + self.value_error + doubt;
        let linear = (self.curvature * 2.0).mul_add(length, self.slope_error) * UP;
        let slope = (steepness * DOWN - linear - TINY) * DOWN;
        let arguments = [residual * UP, slope, self.curvature * UP, (self.reach - length) * DOWN];
        let is_near = (length * self.curvature).simd_lt(steepness * 0.2);
        Step { next, arguments, doubt, is_settled: doubt.simd_le(steepness * floor), is_near }
    }
}

/// Where the iteration stands.
struct Progress {
    points: Eight,
    arguments: [[f64; 8]; 4],
    /// The last step of each lane, and the lanes that need another.
    lengths: [f64; 8],
    moving: u64,
}

/// Moves one to eight candidates to roots of a function, and proves each root where it can.
///
/// A candidate from which the iteration is slow gets no proof, since it may stand for two close roots. A lane never
/// affects another, and spare lanes repeat the last candidate.
pub fn prove_from_jets(
    group: &[Candidate],
    jets: &dyn Fn(&Eight) -> Jets,
) -> [Option<Enclosure>; 8] {
    let mut progress = Progress {
        points: Eight::ZERO,
        arguments: [[0.0; 8]; 4],
        lengths: [f64::INFINITY; 8],
        moving: 0xff,
    };
    (0..8).for_each(|lane| progress.points.set(lane, group[lane.min(group.len() - 1)].point));
    for _ in 0..MAX_STEPS {
        let jets = jets(&progress.points);
        dispatch!(simd => progress.advance(simd, &jets));
        if progress.moving == 0 {
            break;
        }
    }
    let [residual, slope, curvature, reach] = &progress.arguments;
    let [mut radii, mut clearances] = [[0.0; 8]; 2];
    dispatch!(_ => for l in 0..8 {
        (radii[l], clearances[l]) = Enclosure::radii(residual[l], slope[l], curvature[l], reach[l]);
    });
    std::array::from_fn(|l| Enclosure::new(progress.points.get(l), radii[l], clearances[l]))
}

impl Progress {
    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, jets: &Jets) {
        let load = |x| f64x8::load_array(simd, x);
        let w = self.points.load(simd, 0);
        let local = Local {
            value: jets.value.load(simd, 0),
            slope: jets.slope.load(simd, 0),
            value_error: load(jets.value_error),
            slope_error: load(jets.slope_error),
            curvature: load(jets.curvature),
            reach: load(jets.reach),
        };
        let mut step = local.step(w);
        let moving = mask64x8::from_bitmask(simd, self.moving);
        let length = step.next.sub(w).taxicab();
        let is_fast = length.simd_lt(load(self.lengths) * CONTRACTION);
        step.arguments[3] = is_fast.select(step.arguments[3], load([0.0; 8]));
        for (argument, found) in self.arguments.iter_mut().zip(step.arguments) {
            *argument = moving.select(found, load(*argument)).to_array();
        }
        self.points.store(0, step.next.or_else(moving, w));
        self.lengths = length.to_array();
        let is_settled = step.is_settled | (step.doubt * 8.0).simd_le(local.value_error);
        self.moving = (moving & is_fast & !is_settled).to_bitmask();
    }
}
