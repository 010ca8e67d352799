//! Newton's last steps and Kantorovich's test on whole small polynomials, one in each lane.
//!
//! Values come from a compensated Horner scheme, after Graillat and Ménissier-Morain, which is nearly as good
//! as twice the precision. So a root that is not ill-conditioned ends on the floats nearest to it.

mod local;
#[cfg(test)]
mod tests;

use bigfloat_series::Complex64;
use fearless_simd::prelude::*;
use local::Terms;
use numeric_runtime::lanes::{Eight, Lanes, dispatch};

use crate::disk::{Form, GUARD, ORDINARY};
use crate::model::MAX_TERMS;
use crate::{Disk, Enclosure, FineEnclosure, exponent_of};

const MAX_STEPS: usize = 5;

/// The brief bounds are enough where they leave the other roots about this far away, relative to the modulus.
const AMPLE: f64 = 1e-6;

pub(crate) type Vector<S> = Lanes<<S as Simd>::f64s>;

/// Moves each point to a root of the polynomial in its lane, and proves that root where it can.
///
/// Coefficient k of the true polynomials is `high[k]` + `low[k]`, to within 2⁻⁹⁶ of its modulus plus the
/// smallest normal number. `low` is below 2⁻⁴⁶ of `high`, or empty. A lane never affects another.
/// Only roots of moduli from 10⁻¹⁰⁰ to 10¹⁰⁰ are proved.
pub fn prove_compensated(high: &[Eight], low: &[Eight], points: &Eight) -> [Option<Disk>; 8] {
    let proofs = dispatch!(simd => Proofs::of(simd, high, low, points));
    std::array::from_fn(|lane| proofs.disk(lane))
}

/// A compact disk in each lane. Where the proof failed, the radius is infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Proofs {
    pub centres: Eight,
    pub radii: [f64; 8],
    clearances: [f64; 8],
}

impl Proofs {
    pub const FAILED: Self =
        Self { centres: Eight::ZERO, radii: [f64::INFINITY; 8], clearances: [0.0; 8] };

    /// Puts the compact disk around a root in a lane, if it [meets](FineEnclosure::meets) the goal.
    #[inline(always)]
    pub fn set(&mut self, lane: usize, root: &FineEnclosure, goal: f64) {
        let (centre, radius) = root.rounded();
        let fits = root.meets(goal) & ORDINARY.contains(&centre.l1_norm());
        self.centres.set(lane, centre);
        self.radii[lane] =
            if fits { radius.max(Disk::least_radius(centre)) } else { f64::INFINITY };
        self.clearances[lane] = root.clearance * 0.9;
    }

    #[inline(always)]
    pub fn of<S: Simd>(simd: S, high: &[Eight], low: &[Eight], points: &Eight) -> Self {
        let mut proofs = Self::FAILED;
        if high.len() <= MAX_TERMS && (low.is_empty() || low.len() == high.len()) {
            for first in Eight::starts::<S, S::f64s>() {
                converge(simd, Terms { high, low, first }, points.load(simd, first), &mut proofs);
            }
        }
        proofs
    }

    pub fn disk(&self, lane: usize) -> Option<Disk> {
        self.radii[lane].is_finite().then(|| self.unchecked_disk(lane, false))
    }

    /// The disk of a lane whose radius is finite. In a `real` polynomial, a centre on the axis proves a real root.
    #[inline(always)]
    pub fn unchecked_disk(&self, lane: usize, real: bool) -> Disk {
        let centre = self.centres.get(lane);
        let clear = exponent_of(self.clearances[lane]) as i16;
        Disk(Form::Compact {
            centre,
            radius: self.radii[lane],
            real: real & (centre.im == 0.0),
            clear,
        })
    }
}

/// The power of two that brings a large variable into [1, 2), so that its powers do not overflow.
#[inline(always)]
pub(crate) fn unit<S: Simd>(point: Vector<S>) -> S::f64s {
    let mut units = point.norm_sqr();
    for unit in units.as_mut_slice() {
        let exponent = (exponent_of(*unit) >> 1).clamp(0, 500);
        *unit = f64::from_bits(((1023 - exponent) as u64) << 52);
    }
    units
}

/// Fills in the proofs of the lanes that `terms` has.
#[inline(always)]
fn converge<S: Simd>(simd: S, terms: Terms, point: Vector<S>, proofs: &mut Proofs) {
    let first = terms.brief(simd, point).step(point);
    let mut arguments = first.arguments;
    let [_, slope, curvature, _] = first.arguments;
    let has_room =
        (curvature * point.taxicab() * AMPLE).simd_lt(slope) & slope.simd_lt(f64::INFINITY);
    let mut moving = !(first.is_near & first.is_settled & has_room);
    let mut w = first.next.or_else(first.is_near, point);
    let mut factor = S::f64s::splat(simd, 1.0);
    if moving.any_true() {
        let unit = moving.select(unit::<S>(w), factor);
        w = w.scale(unit);
        factor = unit.recip();
        for _ in 0..MAX_STEPS {
            let step = terms.near(simd, unit, w).step(w);
            w = step.next.or_else(moving, w);
            for (argument, found) in arguments.iter_mut().zip(step.arguments) {
                *argument = moving.select(found, *argument);
            }
            moving &= step.is_near & !step.is_settled;
            if !moving.any_true() {
                break;
            }
        }
    }
    let [residual, slope, curvature, reach] = arguments;
    let Lanes { re, im } = w;
    let first = terms.first;
    for l in 0..S::f64s::LEN {
        // Scaling up by a power of two is exact, within the range of a compact disk.
        let (radius, clearance) = Enclosure::radii(residual[l], slope[l], curvature[l], reach[l]);
        let centre = Complex64::new(re[l] * factor[l] + 0.0, im[l] * factor[l] + 0.0);
        let radius = (radius * factor[l]).max(Disk::least_radius(centre));
        let clearance = clearance * factor[l];
        let size = centre.l1_norm();
        let fits = ORDINARY.contains(&size) & (GUARD * radius < clearance);
        proofs.centres.set(first + l, centre);
        proofs.radii[first + l] = if fits { radius } else { f64::INFINITY };
        proofs.clearances[first + l] = clearance;
    }
}
