//! The field Σ w/(z − zⱼ) of many point charges, by Barnes and Hut's tree with multipoles.

use std::ops::Range;

use bigfloat_series::Complex64;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, dispatch};
use numeric_runtime::share;

/// The highest order of a tree, which gives its field to about ten digits.
pub(crate) const MOST_TERMS: usize = 26;
/// The most charges in a leaf.
const LEAF: usize = 24;
/// A node's multipoles serve from so many radii on. Each term of theirs then gains 1.3 bits or more.
const FAR: f64 = 2.5;
/// Below this depth a node is halved by its count, and not by its width.
const DEEP: usize = 80;

/// A charge at `high` + `low`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Charge {
    pub high: Complex64,
    pub low: Complex64,
    pub weight: f64,
    /// Its place in the caller's list.
    pub index: usize,
}

struct Node {
    centre: Complex64,
    radius: f64,
    weight: f64,
    charges: Range<usize>,
    /// The node after it and its descendants.
    next: usize,
}

pub(crate) struct Tree {
    /// Neighbours in this list are near one another.
    pub charges: Vec<Charge>,
    /// Each is followed by its descendants.
    nodes: Vec<Node>,
    /// For each node, Σ w·((zⱼ − centre)/radius)ᵏ for k below the order.
    moments: Vec<Complex64>,
    order: usize,
}

/// What the charges amount to at one point. A charge at that very point is left out.
#[derive(Clone, Default)]
pub(crate) struct Surroundings {
    /// Σ w/(z − zⱼ).
    pub field: Complex64,
    /// Σ 1/|z − zⱼ|², roughly.
    pub crowding: f64,
    /// Σ 1/(z − zⱼ)², roughly. Its angle tells in which direction the neighbours lie.
    pub alignment: Complex64,
    /// Σ w·log2 |z − zⱼ|, roughly.
    pub potential: f64,
}

impl Tree {
    /// With the order 0 it has one leaf, and its sums are direct.
    pub fn new(charges: Vec<Charge>, order: usize) -> Self {
        let mut tree = Self { charges, nodes: Vec::new(), moments: Vec::new(), order };
        if !tree.charges.is_empty() {
            tree.split(0..tree.charges.len(), 0);
        }
        tree
    }

    fn split(&mut self, range: Range<usize>, depth: usize) {
        let charges = &mut self.charges[range.clone()];
        let index = self.nodes.len();
        let (mut low, mut high) = (charges[0].high, charges[0].high);
        for Charge { high: z, .. } in &*charges {
            low = Complex64::new(low.re.min(z.re), low.im.min(z.im));
            high = Complex64::new(high.re.max(z.re), high.im.max(z.im));
        }
        let centre = (low + high) / 2.0;
        let width = high - low;
        // The low parts reach past the box by an ulp.
        let radius = width.norm_sqr().sqrt() / 2.0 + 3e-16 * centre.l1_norm();
        let weight = charges.iter().map(|charge| charge.weight).sum();
        dispatch!(simd => moments(simd, charges, (centre, radius), self.order, &mut self.moments));
        self.nodes.push(Node { centre, radius, weight, charges: range.clone(), next: 0 });
        if charges.len() > LEAF && self.order > 0 {
            let key = |z: Complex64| if width.re > width.im { z.re } else { z.im };
            let mut cut = 0;
            for i in 0..charges.len() {
                let is_below = key(charges[i].high) < key(centre);
                charges.swap(cut, i);
                cut += usize::from(is_below);
            }
            if cut == 0 || cut == charges.len() || depth > DEEP {
                cut = charges.len() / 2;
                charges.select_nth_unstable_by(cut, |a, b| key(a.high).total_cmp(&key(b.high)));
            }
            self.split(range.start..range.start + cut, depth + 1);
            self.split(range.start + cut..range.end, depth + 1);
        }
        self.nodes[index].next = self.nodes.len();
    }

    /// Adds its share at each of up to eight points.
    #[inline(always)]
    fn add_to<S: Simd, const IN_FULL: bool>(
        &self,
        simd: S,
        points: &[Charge],
        terms: usize,
        out: &mut [Surroundings],
    ) {
        let (mut high, mut low) = (Eight::ZERO, Eight::ZERO);
        for lane in 0..8 {
            let point = &points[lane.min(points.len() - 1)];
            high.set(lane, point.high);
            low.set(lane, point.low);
        }
        let high = high.load(simd, 0);
        let low = low.load(simd, 0);
        let zero = splat(simd, Complex64::ZERO);
        let mut sums = Sums { field: zero, alignment: zero, crowding: zero.re, potential: zero.re };
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            let gap = high.sub(splat(simd, node.centre)).add(low);
            let square = gap.norm_sqr();
            if terms > 0 && square.simd_gt((FAR * node.radius).powi(2)).all_true() {
                let nearness = square.recip();
                let inverse = gap.conj().scale(nearness);
                let ratio = inverse.scale(f64x8::splat(simd, node.radius));
                let mut series = zero;
                for &moment in self.moments[index * self.order..][..terms].iter().rev() {
                    series = series.mul_add(ratio, splat(simd, moment));
                }
                sums.field = series.mul_add(inverse, sums.field);
                sums.note::<IN_FULL>(inverse, nearness, node.charges.len() as f64, node.weight);
                index = node.next;
                continue;
            }
            index += 1;
            if node.next == index {
                for charge in &self.charges[node.charges.clone()] {
                    let gap =
                        high.sub(splat(simd, charge.high)).add(low.sub(splat(simd, charge.low)));
                    let square = gap.norm_sqr();
                    let nearness = square.simd_gt(0.0).select(square.recip(), zero.re);
                    let inverse = gap.conj().scale(nearness);
                    sums.field = sums.field.add(inverse.scale(f64x8::splat(simd, charge.weight)));
                    sums.note::<IN_FULL>(inverse, nearness, 1.0, charge.weight);
                }
            }
        }
        let mut field = Eight::ZERO;
        let mut alignment = Eight::ZERO;
        field.store(0, sums.field);
        alignment.store(0, sums.alignment);
        for (lane, out) in out.iter_mut().enumerate() {
            out.field += field.get(lane);
            out.alignment += alignment.get(lane);
            out.crowding += sums.crowding[lane];
            out.potential += sums.potential[lane];
        }
    }
}

/// The surroundings of each point, from some trees and the most terms to take of each one's series. Without `IN_FULL`,
/// they have only the field and the crowding. It is quickest if neighbours in `points` are near one another.
pub(crate) fn survey<const IN_FULL: bool>(
    trees: &[(&Tree, usize)],
    points: &[Charge],
) -> Vec<Surroundings> {
    let mut sums = vec![Surroundings::default(); points.len()];
    share::map(sums.chunks_mut(64).zip(points.chunks(64)), |(sums, points)| {
        for (sums, points) in sums.chunks_mut(8).zip(points.chunks(8)) {
            for &(tree, terms) in trees {
                dispatch!(simd => tree.add_to::<_, IN_FULL>(simd, points, terms.min(tree.order), sums));
            }
        }
    });
    sums
}

#[inline(always)]
fn splat<S: Simd>(simd: S, z: Complex64) -> Lanes<f64x8<S>> {
    Lanes::splat(simd, z.re, z.im)
}

struct Sums<S: Simd> {
    field: Lanes<f64x8<S>>,
    alignment: Lanes<f64x8<S>>,
    crowding: f64x8<S>,
    potential: f64x8<S>,
}

impl<S: Simd> Sums<S> {
    /// Adds so many charges of this total weight, at a gap with this inverse and its square modulus.
    #[inline(always)]
    fn note<const IN_FULL: bool>(
        &mut self,
        inverse: Lanes<f64x8<S>>,
        nearness: f64x8<S>,
        count: f64,
        weight: f64,
    ) {
        self.crowding = nearness.mul_add(count, self.crowding);
        if IN_FULL {
            self.alignment =
                inverse.mul_add(inverse.scale(f64x8::splat(nearness.simd, count)), self.alignment);
            // The leading bits of a float, read as an integer, are a logarithm to within 0.09.
            let integer = (1u64 << 52) as f64;
            let leading = f64x8::from_bits(nearness.to_bits() >> 32 | integer.to_bits()) - integer;
            let log2 = leading.mul_add(1.0 / f64::from(1 << 20), -1023.0);
            self.potential = nearness
                .simd_gt(0.0)
                .select(log2.mul_add(-weight / 2.0, self.potential), self.potential);
        }
    }
}

/// Appends the first moments of some charges.
#[inline(always)]
fn moments<S: Simd>(
    simd: S,
    charges: &[Charge],
    (centre, radius): (Complex64, f64),
    order: usize,
    moments: &mut Vec<Complex64>,
) {
    let mut sums = [Lanes::<f64x8<S>>::splat(simd, 0.0, 0.0); MOST_TERMS];
    let unit = if radius > 0.0 { radius.recip() } else { 0.0 };
    for run in charges.chunks(8) {
        let mut ratios = Eight::ZERO;
        let mut weights = Eight::ZERO;
        for (lane, charge) in run.iter().enumerate() {
            ratios.set(lane, (charge.high - centre + charge.low) * unit);
            weights.re[lane] = charge.weight;
        }
        let ratio = ratios.load(simd, 0);
        let mut power = weights.load(simd, 0);
        for sum in &mut sums[..order] {
            *sum = sum.add(power);
            power = power.mul(ratio);
        }
    }
    for sum in &sums[..order] {
        moments.push(Complex64::new(sum.re.reduce_sum(), sum.im.reduce_sum()));
    }
}
