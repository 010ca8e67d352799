//! Newton's last steps and Kantorovich's test on whole small polynomials, one in each lane.
//!
//! Values come from the compensated Horner scheme of Graillat and Ménissier-Morain, which is as good as
//! twice the precision. So a root that is not ill-conditioned ends on the floats nearest to it.

use bigfloat_series::lanes::{Eight, Lanes, dispatch};
use bigfloat_series::{Complex64, ROUNDOFF};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use crate::model::MAX_TERMS;
use crate::{DOWN, Disk, Enclosure, TINY, UP};

const MAX_STEPS: usize = 5;

type Vector<S> = Lanes<f64x8<S>>;

/// Moves each point to a root of the polynomial in its lane, and proves that root where it can.
///
/// Coefficient k of the true polynomials is `high[k]` + `low[k]`, to within 2⁻⁹⁶ of its modulus plus the
/// smallest normal number. `low` is below 2⁻⁴⁶ of `high`, or empty. A lane never affects another.
pub fn prove_sharply(high: &[Eight], low: &[Eight], points: &Eight) -> [Option<Disk>; 8] {
    if high.len() > MAX_TERMS || !(low.is_empty() || low.len() == high.len()) {
        return Default::default();
    }
    let (exponents, [re, im, residual, slope, curvature, reach]) =
        dispatch!(simd => converge(simd, high, low, Lanes::load(simd, &points.re, &points.im)));
    std::array::from_fn(|l| {
        let centre = Complex64::new(re[l], im[l]);
        Enclosure::test(centre, residual[l], slope[l], curvature[l], reach[l])?
            .certify(exponents[l])
    })
}

/// For each lane, the power of two that its variable is divided by, and the arguments of [`Enclosure::test`].
#[inline(always)]
fn converge<S: Simd>(
    simd: S,
    high: &[Eight],
    low: &[Eight],
    point: Vector<S>,
) -> ([i64; 8], [[f64; 8]; 6]) {
    // A large variable is brought into [1, 2), so that its powers do not overflow.
    let (moduli, mut exponents, mut units) = (point.norm_sqr().sqrt().to_array(), [0; 8], [0.0; 8]);
    for l in 0..8 {
        exponents[l] = ((moduli[l].to_bits() >> 52) as i64 - 1023).clamp(0, 500);
        units[l] = f64::from_bits(((1023 - exponents[l]) as u64) << 52);
    }
    let unit = f64x8::load_array(simd, units);
    let (mut w, mut arguments) = (point.scale(unit), [unit; 4]);
    let mut moving = unit.simd_gt(0.0);
    for _ in 0..MAX_STEPS {
        let at = if low.is_empty() {
            Local::at::<false>(simd, high, low, unit, w)
        } else {
            Local::at::<true>(simd, high, low, unit, w)
        };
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
    (
        exponents,
        [
            w.re.to_array(),
            w.im.to_array(),
            residual.to_array(),
            slope.to_array(),
            curvature.to_array(),
            reach.to_array(),
        ],
    )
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
    (sum, (a.mul_sub_precise(b, first) + c.mul_sub_precise(d, second)) + (third + fourth))
}

impl<S: Simd> Local<S> {
    /// For f(w) = `unit`ᵈ·p(w/`unit`).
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
