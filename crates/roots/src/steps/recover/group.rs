//! Moving a group of nodes whose roots cannot yet be told apart, while all the others stand still.

use bigfloat_series::{Complex64, Point, Wide};
use numeric_runtime::Sort;
use smallsolve::{secular_roots, turn};

use super::cluster;
use super::node::{Node, displaced};
use super::starts::SHORT;
use crate::control::Control;
use crate::input::values::Values;

/// Nodes that share this many leading bits are a cluster, and get an origin of their own.
const TIGHT: f64 = 6.0;
/// A node is put on the axis if its height is so many bits below its last step, and twice as many below its spacing.
const LANDING: f64 = 3.0;
/// The most bits that the nodes of one secular equation may span.
const MAX_SPAN: i64 = 300;

pub(super) struct Group {
    /// Each node with its Weierstrass correction.
    members: Vec<(Node, Wide)>,
    /// log2 of the distance from the first node to its nearest neighbour.
    spacing: f64,
    /// The precision that the values at the nodes needed.
    bits: usize,
}

/// How many leading bits the points share.
fn depth<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> f64 {
    let Some(first) = points.clone().next() else { return 0.0 };
    first.to_wide().log2_norm()
        - points.map(|point| point.difference(first).log2_norm()).fold(f64::NEG_INFINITY, f64::max)
}

/// Nudges each node that is not `distinct` from the others, and returns whether there were any.
pub(super) fn separate(nodes: &mut [Node], distinct: impl Fn(usize) -> bool) -> bool {
    let mut any = false;
    for (i, node) in nodes.iter_mut().enumerate().filter(|&(i, _)| !distinct(i)) {
        let bits = node.point.precision().max(SHORT);
        let nudge = node.point.to_wide() * Wide::new(turn(i), 12 - bits as i64);
        node.move_to(displaced(&node.point, nudge, bits));
        any = true;
    }
    any
}

impl Group {
    pub fn new(members: Vec<(Node, Wide)>, spacing: f64, bits: usize) -> Self {
        Self { members, spacing, bits }
    }

    /// How many leading bits its nodes share.
    pub fn depth(&self) -> f64 {
        depth(self.members.iter().map(|(node, _)| &node.point))
    }

    /// Better nodes, and their depth if they are several. A cluster is followed down to `floor` bits.
    pub fn advance(
        mut self,
        values: &dyn Values,
        floor: f64,
        control: &Control,
    ) -> (Vec<Node>, f64) {
        if let [(node, correction)] = &mut self.members[..] {
            let closeness = node.point.to_wide().log2_norm() - self.spacing;
            let bits =
                if (20.0..1e15).contains(&closeness) { SHORT + closeness as usize } else { SHORT };
            let step = *correction * (-1.0).into();
            let point = if step.mantissa().is_finite() {
                displaced(&node.point, step, bits)
            } else {
                node.point.clone()
            };
            // A lone node that lands this near the axis most likely has a real root, and real values cost less. If
            // not, its next step is all imaginary, and takes it off again.
            let height = point.im().to_wide().log2_norm();
            let is_landing = height < step.log2_norm().min(self.spacing - LANDING) - LANDING;
            let is_real = values.is_real() && is_landing && !point.re().is_zero();
            node.move_to(if is_real { point.re() } else { point });
            return (vec![node.clone()], 0.0);
        }
        let before = self.depth();
        let origin = if before >= TIGHT { self.members[0].0.point.clone() } else { Point::ZERO };
        let bits = SHORT + if before >= TIGHT { before as usize } else { 0 };
        for band in self.bands(&origin) {
            self.solve(&band, &origin, bits, control);
        }
        let after = self.depth();
        let nodes: Vec<_> = self.members.into_iter().map(|(node, _)| node).collect();
        // The secular equation closes in on a cluster only linearly.
        if after >= TIGHT
            && after > before + 0.3
            && after < floor
            && cluster::is_apart(values, &nodes, after)
        {
            let bits = self.bits + (nodes.len() as f64 * (after - before).min(53.0)) as usize;
            if let Some(closer) = cluster::resolve(values, &nodes, after, floor, bits, control) {
                let depth = depth(closer.iter().map(|node| &node.point));
                // At the cluster's own scale, the nodes that it has are the better ones.
                if depth > after + 2.0 {
                    return (closer, depth);
                }
            }
        }
        (nodes, after)
    }

    /// The members, split at the widest gaps in size until each part fits the range of `f64`.
    fn bands(&self, origin: &Point) -> Vec<Vec<usize>> {
        if !origin.is_zero() {
            return vec![(0..self.members.len()).collect()];
        }
        let mut sizes: Vec<_> =
            self.members.iter().map(|(node, _)| node.point.to_wide().exponent()).zip(0..).collect();
        sizes.order();
        let mut pending = vec![&sizes[..]];
        let mut bands = Vec::new();
        while let Some(band) = pending.pop() {
            let gap = |&cut: &usize| (band[cut].0 - band[cut - 1].0, cut.min(band.len() - cut));
            match (1..band.len())
                .max_by_key(gap)
                .filter(|_| band[band.len() - 1].0 - band[0].0 > MAX_SPAN)
            {
                Some(cut) => pending.extend([&band[..cut], &band[cut..]]),
                None => bands.push(band.iter().map(|&(_, i)| i).collect()),
            }
        }
        bands
    }

    /// Moves some members to the roots of their secular equation, measured from `origin`.
    fn solve(&mut self, band: &[usize], origin: &Point, bits: usize, control: &Control) {
        let offsets: Vec<Wide> =
            band.iter().map(|&i| self.members[i].0.point.difference(origin)).collect();
        let unit = offsets
            .iter()
            .filter(|offset| !offset.is_zero())
            .map(|offset| offset.exponent())
            .max()
            .unwrap_or(0);
        let nodes: Vec<_> = offsets.iter().map(|offset| offset.in_units(unit)).collect();
        let weight = |&i: &usize| {
            let correction = self.members[i].1;
            Some(correction.in_units(unit.max(correction.exponent() - 200)))
                .filter(|w| w.is_finite())
                .unwrap_or(Complex64::ZERO)
        };
        let weights: Vec<_> = band.iter().map(weight).collect();
        let roots = secular_roots(&nodes, &weights, &|| control.stopped());
        for ((&i, node), root) in band.iter().zip(nodes).zip(roots) {
            if root != node && (root != Complex64::ZERO || !origin.is_zero()) {
                self.members[i].0.move_to(displaced(origin, Wide::new(root, unit), bits));
            }
        }
    }
}
