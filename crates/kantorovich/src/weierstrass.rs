//! All the roots of a small polynomial at once, from its values alone, with a polynomial in each lane.
//!
//! For distinct nodes z₁ … zₙ, the Weierstrass corrections are Wᵢ = p(zᵢ)/(aₙ·Π(zᵢ − zⱼ)), and by Lagrange's formula
//! p(z) = aₙ·Π(z − zⱼ)·(1 + Σ Wⱼ/(z − zⱼ)). They move the nodes, by Börsch-Supan's form of Aberth's iteration, and they prove
//! the roots. Only the values need twice the precision, so this serves roots with condition numbers up to about 10¹⁸,
//! and gives well-conditioned ones to about 28 digits.
//!
//! One polynomial can also fill all the lanes. Each lane then has the same nodes in a rotated order, works on its first few,
//! and takes the others from its neighbours.

use bigfloat_series::{Complex64, Double, ROUNDOFF};
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, dispatch, fused, two_sum};

use crate::sharp::{Vector, unit};
use crate::{DOWN, FineEnclosure, TINY, UP};

/// Eight polynomials of one degree. Coefficient k of the true ones is `high[k]` + `low[k]`, to within `rounding` times its
/// modulus, plus `errors[k]`, plus the smallest normal number.
#[derive(Clone, Copy, Debug)]
pub struct Octet<'a> {
    /// The last is not zero.
    pub high: &'a [Eight],
    /// Below 2⁻⁴⁶ of `high`, or empty.
    pub low: &'a [Eight],
    /// It may be empty.
    pub errors: &'a [[f64; 8]],
    /// At most 2⁻⁹⁶.
    pub rounding: [f64; 8],
    /// The lanes whose polynomials the caller knows to be real.
    pub real: [bool; 8],
}

/// The nodes, and what is known about each.
#[derive(Clone, Debug, Default)]
pub(crate) struct Weierstrass {
    nodes: Vec<Eight>,
    next: Vec<Eight>,
    corrections: Vec<Correction>,
    /// How many nodes each lane works on. If the lanes share a polynomial, that is also the rotation from one to the next.
    own: usize,
}

/// Nodes from `f64` may be 26 bits too far from a close group, and a sweep gains about one bit on that.
const SHARED_SWEEPS: usize = 40;

#[derive(Clone, Copy, Debug)]
struct Correction {
    /// W as computed, its error, and a bound on both its own modulus and the true one.
    value: Eight,
    error: [f64; 8],
    size: [f64; 8],
    /// Those of a [`FineEnclosure`] around the node less its correction.
    radius: [f64; 8],
    clearance: [f64; 8],
}

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &[f64; 8], first: usize) -> S::f64s {
    S::f64s::from_slice(simd, &lanes[first..][..S::f64s::LEN])
}

#[inline(always)]
fn store<S: Simd>(vector: S::f64s, lanes: &mut [f64; 8], first: usize) {
    vector.store_slice(&mut lanes[first..][..S::f64s::LEN]);
}

/// a·b + c·d + e, and the sum of what its four roundings lost.
#[inline(always)]
fn part<S: Simd>([a, b, c, d, e]: [S::f64s; 5]) -> (S::f64s, S::f64s) {
    let left = a * b;
    let right = c * d;
    let (products, first) = two_sum(left, right);
    let (sum, second) = two_sum(products, e);
    (sum, (fused(a, b, left) + fused(c, d, right)) + (first + second))
}

/// The relative radius at which to stop. A centre should round to the float that is nearest to its root.
fn aim(goal: f64) -> f64 {
    (goal / 4.0).min(ROUNDOFF / 64.0)
}

impl Weierstrass {
    /// Moves one node for each root, in the `lanes` of a bit mask, until each has a relative radius of `goal` or can do no
    /// better. A lane never affects another.
    pub fn run(&mut self, octet: Octet, points: &[Eight], lanes: u64, goal: f64) {
        self.start(points, points.len());
        if points.len() + 1 == octet.high.len() {
            dispatch!(simd => self.each_register(simd, octet, lanes, aim(goal)));
        }
    }

    /// The same for one polynomial, which is in every lane. Returns what is proved about each node.
    pub fn run_shared(
        &mut self,
        octet: Octet,
        points: &[Complex64],
        goal: f64,
    ) -> Vec<FineEnclosure> {
        if points.len() + 1 != octet.high.len() {
            return Vec::new();
        }
        dispatch!(simd => self.iterate_shared(simd, octet, points, aim(goal)));
        (0..points.len()).map(|node| self.enclosure(node % self.own, node / self.own)).collect()
    }

    fn start(&mut self, points: &[Eight], own: usize) {
        self.own = own;
        points.clone_into(&mut self.nodes);
        points.clone_into(&mut self.next);
        let zeros = [0.0; 8];
        let failed = [f64::INFINITY; 8];
        let blank = Correction {
            value: Eight::ZERO,
            error: zeros,
            size: zeros,
            radius: failed,
            clearance: zeros,
        };
        self.corrections.clear();
        self.corrections.resize(points.len(), blank);
    }

    #[inline(always)]
    fn each_register<S: Simd>(&mut self, simd: S, octet: Octet, lanes: u64, goal: f64) {
        for first in Eight::starts::<S, S::f64s>() {
            self.iterate(simd, octet, first, lanes >> first, goal);
        }
    }

    /// What the last run has proved about one node of one lane.
    #[inline(always)]
    pub fn enclosure(&self, node: usize, lane: usize) -> FineEnclosure {
        let z = &self.nodes[node];
        let correction = &self.corrections[node];
        FineEnclosure {
            re: Double::sum(z.re[lane], -correction.value.re[lane]),
            im: Double::sum(z.im[lane], -correction.value.im[lane]),
            radius: correction.radius[lane],
            clearance: correction.clearance[lane],
        }
    }

    #[inline(always)]
    fn iterate<S: Simd>(&mut self, simd: S, octet: Octet, first: usize, lanes: u64, goal: f64) {
        // A repeated root never settles, and so it takes all the sweeps.
        let mut moving = S::mask64s::from_bitmask(simd, lanes);
        let mut sweeps = 8 + self.nodes.len().min(24);
        while moving.any_true() {
            for i in 0..self.nodes.len() {
                self.correct(simd, octet, first, i);
            }
            moving &= !self.prove(simd, first, goal);
            sweeps -= 1;
            if sweeps == 0 || !moving.any_true() {
                return;
            }
            self.advance(simd, first, moving);
        }
    }

    /// Row r of lane l has node r + l·`own`, modulo their number. So node m is the work of lane m/`own`, in row m mod `own`.
    /// Every other place of it gets a copy, and so each lane proves its nodes from the corrections of all.
    #[inline(always)]
    fn iterate_shared<S: Simd>(&mut self, simd: S, octet: Octet, points: &[Complex64], goal: f64) {
        let count = points.len();
        let own = count.div_ceil(S::f64s::LEN);
        let mut rows = vec![Eight::ZERO; count];
        let mut copies = Vec::with_capacity(count * S::f64s::LEN);
        for (node, &point) in points.iter().enumerate() {
            let source = (node % own, node / own);
            let mut row = node;
            for lane in 0..S::f64s::LEN {
                rows[row].set(lane, point);
                copies.push((source, (row, lane)));
                row = if row < own { row + count - own } else { row - own };
            }
        }
        self.start(&rows, own);
        for sweep in 1..=SHARED_SWEEPS {
            for i in 0..own {
                self.correct(simd, octet, 0, i);
            }
            for &((source_row, source_lane), (row, lane)) in &copies {
                let value = self.corrections[source_row].value.get(source_lane);
                self.corrections[row].value.set(lane, value);
                self.corrections[row].size[lane] = self.corrections[source_row].size[source_lane];
            }
            if self.prove(simd, 0, goal).all_true() || sweep == SHARED_SWEEPS {
                return;
            }
            self.advance(simd, 0, S::mask64s::splat(simd, true));
            for &((source_row, source_lane), (row, lane)) in &copies {
                self.nodes[row].set(lane, self.next[source_row].get(source_lane));
            }
        }
    }

    /// The correction of node i. A large node is scaled by a power of two, and with it the value and each gap.
    #[inline(always)]
    fn correct<S: Simd>(&mut self, simd: S, octet: Octet, first: usize, i: usize) {
        let z = self.nodes[i].load(simd, first);
        let degree = self.nodes.len();
        let unit = unit::<S>(z);
        let (value, value_error) = evaluate(simd, octet, first, unit, z.scale(unit));
        let leading: Vector<S> = octet.high[degree].load(simd, first);
        let mut product = leading;
        let mut least = leading.taxicab();
        let mut most = leading.taxicab();
        for (j, other) in self.nodes.iter().enumerate() {
            if j != i {
                product = product.mul(z.sub(other.load(simd, first)).scale(unit));
                (least, most) = (least.min(product.taxicab()), most.max(product.taxicab()));
            }
        }
        // Each gap has a relative error of u and each product 3u. The leading coefficient has 129u and its own error, and the
        // quotient 8u. Where those add up to less than 1/100, their products count for less than 4% more.
        let mut relative = S::f64s::splat(simd, (4.0 * degree as f64 + 140.0) * ROUNDOFF);
        if let Some(errors) = octet.errors.get(degree) {
            relative += load(simd, errors, first) * 1.5 / leading.taxicab();
        }
        let square = product.norm_sqr();
        let inverse = unit.recip();
        let correction = value.div(product).scale(inverse);
        let doubt = value_error * inverse / square.sqrt();
        let error = correction.taxicab().mul_add(relative, doubt) * 1.04 + TINY * TINY;
        // In this range no gap, product or square has overflowed or underflowed, and the bound on the value's error
        // outweighs any underflow in the quotient.
        let is_sound = relative.simd_lt(0.01) & least.simd_gt(1e-100) & most.simd_lt(1e100);
        let error = is_sound.select(error, S::f64s::splat(simd, f64::INFINITY));
        let own = &mut self.corrections[i];
        own.value.store(first, correction);
        store::<S>(error, &mut own.error, first);
        store::<S>((correction.taxicab() + error) * UP, &mut own.size, first);
    }

    /// Fills in the radii and clearances. Returns the lanes that need no further sweep.
    #[inline(always)]
    fn prove<S: Simd>(&mut self, simd: S, first: usize, goal: f64) -> S::mask64s {
        // Let 2δ be at most the distance from zᵢ to each other node. For |t| ≤ δ, the roots zᵢ + t of p are those of
        // t + Wᵢ + t·σ(t), with |σ| = |Σ Wⱼ/(zᵢ + t − zⱼ)| ≤ s = 2·Σ|Wⱼ|/|zᵢ − zⱼ|. If s ≤ 1/4 and |Wᵢ| ≤ δ/2, Rouché's theorem
        // against t gives exactly one. It has |t| ≤ |Wᵢ|/(1 − s), and so |t + Wᵢ| ≤ s·|t| < 1.34·s·|Wᵢ|.
        let zero = S::f64s::splat(simd, 0.0);
        let mut is_settled = zero.simd_eq(0.0);
        for i in 0..self.own {
            let z: Vector<S> = self.nodes[i].load(simd, first);
            let modulus = z.re.abs().max(z.im.abs());
            let mut nearest = modulus;
            let mut pull = zero;
            for (j, (other, theirs)) in self.nodes.iter().zip(&self.corrections).enumerate() {
                if j != i {
                    let gap = z.sub(other.load(simd, first));
                    let distance = gap.re.abs().max(gap.im.abs());
                    nearest = nearest.min(distance);
                    pull += load(simd, &theirs.size, first) / distance;
                }
            }
            let own = &mut self.corrections[i];
            let size = load(simd, &own.size, first);
            let error = load(simd, &own.error, first);
            let pull = pull * (2.0 * UP) + TINY;
            let reach = nearest * (0.5 * DOWN);
            let holds = pull.simd_le(0.25) & (size * 2.0).simd_le(reach);
            let radius = (pull * 1.34).mul_add(size, error) * UP;
            store::<S>(holds.select(radius, zero + f64::INFINITY), &mut own.radius, first);
            store::<S>((reach - size) * DOWN, &mut own.clearance, first);
            let is_best = size.simd_le(modulus.mul_add(2.0 * ROUNDOFF, error * 2.0));
            is_settled &= is_best | holds & radius.simd_le((modulus * goal).max(error * 2.0));
        }
        is_settled
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, first: usize, moving: S::mask64s) {
        for i in 0..self.own {
            let z: Vector<S> = self.nodes[i].load(simd, first);
            let mut sum = Vector::<S>::splat(simd, 1.0, 0.0);
            for (j, (other, theirs)) in self.nodes.iter().zip(&self.corrections).enumerate() {
                if j != i {
                    // The sum only steers, so a few digits of it are enough.
                    let gap = z.sub(other.load(simd, first));
                    let inverse = gap.conj().scale(gap.norm_sqr().approximate_recip());
                    sum = inverse.mul_add(theirs.value.load(simd, first), sum);
                }
            }
            let step = self.corrections[i].value.load(simd, first).div(sum);
            let is_taken = moving & step.norm_sqr().simd_lt(f64::INFINITY);
            self.next[i].store(first, z.sub(step).or_else(is_taken, z));
        }
        for (node, next) in self.nodes.iter_mut().zip(&self.next[..self.own]) {
            node.store(first, next.load::<S, S::f64s>(simd, first));
        }
    }
}

/// `unit`ⁿ·p(w/`unit`) by a compensated Horner scheme, and a running bound on its error.
#[inline(always)]
fn evaluate<S: Simd>(
    simd: S,
    octet: Octet,
    first: usize,
    unit: S::f64s,
    w: Vector<S>,
) -> (Vector<S>, S::f64s) {
    // Write ‖·‖ for the sum of the parts' moduli. In the step v′ = v·w + a, the products lose u·‖v‖·‖w‖ at most, their sums as
    // much again, and the last sums u·‖v′‖. Those losses are exact. Adding them and the low part costs 3u of all that, and
    // Horner's rule on them 2.1u more, and 4.25u·|lost·w|.
    let zero = Vector::<S>::splat(simd, 0.0, 0.0);
    let modulus = w.norm_sqr().sqrt() * UP + TINY;
    let twice = w.taxicab() * 2.0;
    let rounding = load(simd, &octet.rounding, first) * UP;
    let mut value = zero;
    let mut lost = zero;
    let mut error = zero.re;
    let mut size = zero.re;
    let mut power = zero.re + 1.0;
    for k in (0..octet.high.len()).rev() {
        let high: Vector<S> = octet.high[k].load(simd, first);
        let a = high.scale(power);
        let (re, lost_re) = part::<S>([value.re, w.re, -value.im, w.im, a.re]);
        let (im, lost_im) = part::<S>([value.re, w.im, value.im, w.re, a.im]);
        let before = size;
        let mut losses = Lanes { re: lost_re, im: lost_im };
        value = Lanes { re, im };
        size = value.taxicab();
        // The floors are above what the power and the step can lose to underflow.
        let mut fresh = high.taxicab().mul_add((power * rounding).max(zero.re + TINY), 1e-200);
        fresh = before.mul_add(twice, size).mul_add(5.2 * ROUNDOFF * ROUNDOFF, fresh);
        if let Some(low) = octet.low.get(k) {
            let low = low.load(simd, first).scale(power);
            losses = losses.add(low);
            fresh = low.taxicab().mul_add(3.2 * ROUNDOFF, fresh);
        }
        if let Some(errors) = octet.errors.get(k) {
            fresh = load(simd, errors, first).mul_add(power.max(zero.re + TINY), fresh);
        }
        error = lost.taxicab().mul_add(4.25 * ROUNDOFF, error).mul_add(modulus, fresh);
        lost = lost.mul_add(w, losses);
        power *= unit;
    }
    let value = value.add(lost);
    (value, value.taxicab().mul_add(ROUNDOFF, error) * UP)
}

#[cfg(test)]
mod tests {
    use bigfloat_series::{Bound, Complex64, Point};
    use numeric_runtime::lanes::{Fallback, InstructionSet};

    use super::*;

    fn everywhere(z: Complex64) -> Eight {
        Eight { re: [z.re; 8], im: [z.im; 8] }
    }

    /// Π (z − root), exactly.
    fn expanded(roots: &[Complex64]) -> Vec<Point> {
        let mut p = vec![Point::ONE];
        for &root in roots {
            p.insert(0, Point::ZERO);
            (1..p.len()).for_each(|k| p[k - 1] = &p[k - 1] - &(&p[k] * &root.into()));
        }
        p
    }

    /// The high parts, the low parts, and what those leave out.
    fn split(p: &[Point]) -> (Vec<Eight>, Vec<Eight>, Vec<[f64; 8]>) {
        let parts = |a: &Point| {
            let high = a.to_wide().in_units(0);
            let low = a.difference(&high.into()).in_units(0);
            let rest = Bound::norm((a - &high.into()).difference(&low.into())).to_f64();
            (everywhere(high), everywhere(low), [rest; 8])
        };
        p.iter().map(parts).collect()
    }

    fn scattered(n: usize) -> Complex64 {
        Complex64::from_polar(
            ((n + 1) as f64 * 0.618_033_988_749_895).fract() + 0.1,
            n as f64 * 2.4,
        )
    }

    #[test]
    fn a_value_is_within_its_running_bound() {
        for n in 1..200 {
            let roots: Vec<_> = (0..1 + n % 9).map(|k| scattered(n + k)).collect();
            let (high, low, _) = split(&expanded(&roots));
            let octet =
                Octet { high: &high, low: &low, errors: &[], rounding: [0.0; 8], real: [false; 8] };
            let simd = Fallback::new();
            let z = roots[0];
            let w = Vector::<Fallback>::splat(simd, z.re, z.im);
            let one = load(simd, &[1.0; 8], 0);
            let (value, error) = evaluate(simd, octet, 0, one, w);
            let truth = high.iter().zip(&low).rfold(Point::ZERO, |sum, (high, low)| {
                &(&(&sum * &z.into()) + &high.get(0).into()) + &low.get(0).into()
            });
            let found = Complex64::new(value.re[0], value.im[0]);
            assert!(Bound::norm(truth.difference(&found.into())).to_f64() <= error[0]);
        }
    }

    #[test]
    fn each_radius_holds_its_root_and_each_clearance_no_other() {
        InstructionSet::with_each(|_| {
            for n in 2..60 {
                let mut roots: Vec<_> = (0..2 + n % 7)
                    .map(|k| scattered(n + k) * [1.0, 1e5][k % 2 * (n % 2)])
                    .collect();
                roots.push(roots[0] * (1.0 + 0.5f64.powi(n as i32 / 2)));
                let (high, low, errors) = split(&expanded(&roots));
                let octet = Octet {
                    high: &high,
                    low: &low,
                    errors: &errors,
                    rounding: [0.0; 8],
                    real: [false; 8],
                };
                let starts: Vec<_> = roots
                    .iter()
                    .zip(0..)
                    .map(|(z, k)| everywhere(z * (1.0 + scattered(k) * 1e-10)))
                    .collect();
                let mut nodes = Weierstrass::default();
                nodes.run(octet, &starts, 1, 1e-12);
                let mut all: Vec<_> =
                    (0..roots.len()).map(|node| nodes.enclosure(node, 0)).collect();
                let points: Vec<_> = starts.iter().map(|z| z.get(0)).collect();
                all.extend(nodes.run_shared(octet, &points, 1e-12));
                assert_eq!(all.len(), 2 * roots.len());
                for found in all {
                    let [high, low] = [(found.re.0, found.im.0), (found.re.1, found.im.1)]
                        .map(|(re, im)| Point::from(Complex64::new(re, im)));
                    let distance =
                        |&z: &Complex64| Bound::norm((&high + &low).difference(&z.into())).to_f64();
                    let within = |reach: f64| roots.iter().filter(|z| distance(z) <= reach).count();
                    assert!(
                        found.meets(1e-12)
                            && within(found.radius) == 1
                            && within(found.clearance) == 1
                    );
                }
            }
        });
    }
}
