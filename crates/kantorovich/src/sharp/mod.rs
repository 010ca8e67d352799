//! Newton's last steps and Kantorovich's test on whole small polynomials, one in each lane.
//!
//! Values come from the compensated Horner scheme of Graillat and Ménissier-Morain, which is as good as
//! twice the precision. So a root that is not ill-conditioned ends on the floats nearest to it.

#[cfg(test)]
mod tests;

use bigfloat_series::lanes::{Eight, Lanes, dispatch, fused};
use bigfloat_series::{Complex64, ROUNDOFF};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use crate::disk::{Form, GUARD, ORDINARY};
use crate::model::MAX_TERMS;
use crate::{DOWN, Disk, Enclosure, TINY, UP};

const MAX_STEPS: usize = 5;
const MAX_SWEEPS: usize = 8;

type Vector<S> = Lanes<f64x8<S>>;

/// Moves each point to a root of the polynomial in its lane, and proves that root where it can.
///
/// Coefficient k of the true polynomials is `high[k]` + `low[k]`, to within 2⁻⁹⁶ of its modulus plus the
/// smallest normal number. `low` is below 2⁻⁴⁶ of `high`, or empty. A lane never affects another.
/// Only roots of moduli from 10⁻¹⁰⁰ to 10¹⁰⁰ are proved.
pub fn prove_sharply(high: &[Eight], low: &[Eight], points: &Eight) -> [Option<Disk>; 8] {
    let proofs =
        dispatch!(simd => converge(simd, high, low, Lanes::load(simd, &points.re, &points.im)));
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
    /// As [`prove_sharply`], for each of `points`.
    pub fn of_each(high: &[Eight], low: &[Eight], points: &[Eight], proofs: &mut Vec<Self>) {
        proofs.clear();
        dispatch!(simd => for points in points {
            proofs.push(converge(simd, high, low, Lanes::load(simd, &points.re, &points.im)));
        });
    }

    pub fn disk(&self, lane: usize) -> Option<Disk> {
        self.radii[lane].is_finite().then(|| self.unchecked_disk(lane))
    }

    /// The disk of a lane whose radius is finite.
    #[inline(always)]
    pub fn unchecked_disk(&self, lane: usize) -> Disk {
        let centre = Complex64::new(self.centres.re[lane], self.centres.im[lane]);
        let clear = (self.clearances[lane].to_bits() >> 52) as i16 - 1023;
        Disk(Form::Compact { centre, radius: self.radii[lane], real: false, clear })
    }
}

/// The power of two that brings a large variable into [1, 2), so that its powers do not overflow.
#[inline(always)]
fn unit<S: Simd>(simd: S, point: Vector<S>) -> f64x8<S> {
    let mut units = point.norm_sqr().sqrt().to_array();
    for unit in &mut units {
        let exponent = ((unit.to_bits() >> 52) as i64 - 1023).clamp(0, 500);
        *unit = f64::from_bits(((1023 - exponent) as u64) << 52);
    }
    f64x8::load_array(simd, units)
}

/// Goes on with the Ehrlich–Aberth iteration in some lanes, on values that are sharp enough to part close roots.
pub(crate) fn separate(high: &[Eight], low: &[Eight], points: &mut [Eight], lanes: [bool; 8]) {
    dispatch!(simd => {
        let load = |z: &Eight| Vector::load(simd, &z.re, &z.im);
        let (zero, one) = (Vector::splat(simd, 0.0, 0.0), Vector::splat(simd, 1.0, 0.0));
        let mut moving = f64x8::load_array(simd, lanes.map(f64::from)).simd_gt(0.0);
        for _ in 0..MAX_SWEEPS {
            let mut is_large = zero.re.simd_gt(0.0);
            for i in 0..points.len() {
                let (z, mut pull) = (load(&points[i]), zero);
                for other in points[..i].iter().chain(&points[i + 1..]) {
                    pull = pull.add(one.div(z.sub(load(other))));
                }
                let unit = unit(simd, z);
                let at = Local::of(simd, high, low, unit, z.scale(unit));
                let step = at.value.div(at.slope.scale(unit).sub(at.value.mul(pull)));
                let next = z.sub(step).or_else(moving & step.norm_sqr().simd_lt(f64::INFINITY), z);
                points[i] = Eight { re: next.re.to_array(), im: next.im.to_array() };
                is_large |= step.mul(pull).norm_sqr().simd_gt(1e-3);
            }
            moving &= is_large;
            if !moving.any_true() {
                break;
            }
        }
    });
}

#[inline(always)]
fn converge<S: Simd>(simd: S, high: &[Eight], low: &[Eight], point: Vector<S>) -> Proofs {
    let mut proofs =
        Proofs { centres: Eight::ZERO, radii: [f64::INFINITY; 8], clearances: [0.0; 8] };
    if high.len() > MAX_TERMS || !(low.is_empty() || low.len() == high.len()) {
        return proofs;
    }
    let unit = unit(simd, point);
    let (mut w, mut arguments) = (point.scale(unit), [unit; 4]);
    let mut moving = unit.simd_gt(0.0);
    for _ in 0..MAX_STEPS {
        let at = Local::of(simd, high, low, unit, w);
        let (next, found, unsettled) = at.step(w);
        w = next.or_else(moving, w);
        for (argument, found) in arguments.iter_mut().zip(found) {
            *argument = moving.select(found, *argument);
        }
        moving &= unsettled;
        if !moving.any_true() {
            break;
        }
    }
    let [residual, slope, curvature, reach] = arguments;
    let [residual, slope, curvature, reach, re, im, factor] = [
        residual.to_array(),
        slope.to_array(),
        curvature.to_array(),
        reach.to_array(),
        w.re.to_array(),
        w.im.to_array(),
        unit.recip().to_array(),
    ];
    for l in 0..8 {
        // Scaling up by a power of two is exact, within the range of a compact disk.
        let (radius, clearance, holds) =
            Enclosure::radii(residual[l], slope[l], curvature[l], reach[l]);
        let centre = Complex64::new(re[l] * factor[l] + 0.0, im[l] * factor[l] + 0.0);
        let (radius, clearance) =
            ((radius * factor[l]).max(Disk::least_radius(centre)), clearance * factor[l]);
        let size = centre.l1_norm();
        let fits = ORDINARY.contains(&size) & (GUARD * radius < clearance);
        proofs.centres.set(l, centre);
        (proofs.radii[l], proofs.clearances[l]) =
            (if holds & fits { radius } else { f64::INFINITY }, clearance);
    }
    proofs
}

/// |f(w + t) − value − slope·t| ≤ value_error + slope_error·|t| + curvature·|t|², for |t| ≤ reach.
struct Local<S: Simd> {
    value: Vector<S>,
    slope: Vector<S>,
    value_error: f64x8<S>,
    slope_error: f64x8<S>,
    curvature: f64x8<S>,
    reach: f64x8<S>,
}

/// a + b, and exactly what its rounding lost.
#[inline(always)]
fn two_sum<S: Simd>(a: f64x8<S>, b: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let sum = a + b;
    let taken = sum - a;
    (sum, (a - (sum - taken)) + (b - taken))
}

/// a·b + c·d + e, and the sum of the four things that its rounding lost.
#[inline(always)]
fn part<S: Simd>([a, b, c, d, e]: [f64x8<S>; 5]) -> (f64x8<S>, f64x8<S>) {
    let (first, second) = (a * b, c * d);
    let (both, third) = two_sum(first, second);
    let (sum, fourth) = two_sum(both, e);
    (sum, (fused(a, b, first) + fused(c, d, second)) + (third + fourth))
}

impl<S: Simd> Local<S> {
    /// For f(w) = `unit`ᵈ·p(w/`unit`).
    #[inline(always)]
    fn of(simd: S, high: &[Eight], low: &[Eight], unit: f64x8<S>, w: Vector<S>) -> Self {
        if low.len() == high.len() {
            Self::at::<true>(simd, high, low, unit, w)
        } else {
            Self::at::<false>(simd, high, low, unit, w)
        }
    }

    #[inline(always)]
    fn at<const LOW: bool>(
        simd: S,
        high: &[Eight],
        low: &[Eight],
        unit: f64x8<S>,
        w: Vector<S>,
    ) -> Self {
        let terms = high.len() as f64;
        let modulus = w.norm_sqr().sqrt() * UP + TINY;
        let reach = modulus * (0.25 / terms);
        let t = (modulus + reach) * UP;
        let zero = Vector::splat(simd, 0.0, 0.0);
        let ([mut value, mut lost, mut slope, mut bend], [mut m0, mut m1, mut m2, mut m3]) =
            ([zero; 4], [zero.re; 4]);
        let mut power = f64x8::splat(simd, 1.0);
        for (k, coefficient) in high.iter().enumerate().rev() {
            let a = Vector::load(simd, &coefficient.re, &coefficient.im).scale(power);
            (bend, slope) = (bend.mul_add(w, slope), slope.mul_add(w, value));
            let (re, lost_re) = part([value.re, w.re, -value.im, w.im, a.re]);
            let (im, lost_im) = part([value.re, w.im, value.im, w.re, a.im]);
            let mut error = Lanes { re: lost_re, im: lost_im };
            if LOW {
                error = error.add(Vector::load(simd, &low[k].re, &low[k].im).scale(power));
            }
            (value, lost) = (Lanes { re, im }, lost.mul_add(w, error));
            (m3, m2, m1) = (m3.mul_add(t, m2), m2.mul_add(t, m1), m1.mul_add(t, m0));
            // This constant, times u², is above what a step can lose to underflow.
            m0 = m0.mul_add(t, a.taxicab() + 1e-270);
            power *= unit;
        }
        // M(t) ≥ Σ|aₖ|tᵏ, and m0 to m3 are M to M‴/6. With n terms, what is lost adds up to at most
        // (5n + 128)·u·M. Adding it up costs (5n + 10)·u of that, and the coefficients 2⁻⁹⁶·M = 1024u²·M.
        // The derivatives are plain, and lack the low parts.
        let value = value.add(lost);
        let second_order =
            ((5.0 * terms + 128.0) * (5.0 * terms + 10.0) + 1024.0) * ROUNDOFF * ROUNDOFF;
        Self {
            value,
            slope,
            value_error: value.taxicab().mul_add(ROUNDOFF, m0 * second_order),
            slope_error: m1 * ((10.0 * terms + 128.0) * ROUNDOFF),
            curvature: bend.taxicab() + m2 * ((15.0 * terms + 128.0) * ROUNDOFF) + reach * m3,
            reach,
        }
    }

    /// Newton's next point, the arguments of the test there, and the lanes in which another step would gain.
    #[inline(always)]
    fn step(&self, w: Vector<S>) -> (Vector<S>, [f64x8<S>; 4], mask64x8<S>) {
        let (next, size) = (w.sub(self.value.div(self.slope)), w.taxicab());
        // A part that is far below the rounding of the other is noise.
        let (floor, zero) = (size * (ROUNDOFF / 32.0), f64x8::splat(size.simd, 0.0));
        let next = Lanes {
            re: next.re.abs().simd_lt(floor).select(zero, next.re),
            im: next.im.abs().simd_lt(floor).select(zero, next.im),
        };
        // Put t = Δ + τ in the bound, for the step Δ. Computing value + slope·Δ costs 6u of its terms, the
        // rounding of Δ included. What is linear in τ is taken from the slope, as Rouché's theorem allows.
        let step = next.sub(w);
        let (length, steepness) = (step.taxicab() * UP, self.slope.norm_sqr().sqrt());
        let doubt = self.curvature.mul_add(length, self.slope_error) * length;
        let rounding = steepness.mul_add(length, self.value.taxicab()) * (6.0 * ROUNDOFF);
        let residual =
            self.slope.mul_add(step, self.value).taxicab() + rounding + self.value_error + doubt;
        let linear = (self.curvature * 2.0).mul_add(length, self.slope_error) * UP;
        let slope = (steepness * DOWN - linear - TINY) * DOWN;
        let arguments = [residual * UP, slope, self.curvature * UP, (self.reach - length) * DOWN];
        let is_near = (length * self.curvature).simd_lt(steepness * 0.2);
        (next, arguments, doubt.simd_gt(steepness * floor) & is_near)
    }
}
