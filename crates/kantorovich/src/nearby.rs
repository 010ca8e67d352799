//! Finding the disks near a point, at any scale and any precision.
//!
//! The tree is split only where it is entered, so a few searches among d disks cost O(d) together.

use std::ops::Range;
use std::sync::OnceLock;

use bigfloat_series::{Bound, Complex64, Point, ROUNDOFF, Wide};

use crate::Disk;

/// A node of at most so many disks is not split.
const LEAF: usize = 12;

/// A k-d tree of disks. Each node has room for a `T` about its disks.
pub struct Tree<'a, T = ()> {
    /// The disks, which its searches name by their indices.
    pub disks: &'a [Disk],
    /// Their centres, to 1.01u.
    pub(crate) centres: Vec<Wide>,
    pub(crate) root: Node<T>,
}

pub(crate) struct Node<T> {
    members: Vec<u32>,
    /// The rounded centres of the members lie within `radius` of it.
    pub centre: Wide,
    pub radius: Bound,
    /// The roots of each member lie within this of its rounded centre.
    pub blur: Bound,
    pub data: OnceLock<T>,
    is_wide: bool,
    halves: OnceLock<Box<[Node<T>; 2]>>,
}

/// An exact point, and that to 1.01u.
pub struct Probe {
    /// The point.
    pub exact: Point,
    /// The point, rounded.
    pub rounded: Wide,
}

impl From<Point> for Probe {
    fn from(exact: Point) -> Self {
        Self { rounded: exact.to_wide(), exact }
    }
}

/// The exponent of the largest of some points, and the points in units of that.
fn in_common_units(points: impl Iterator<Item = Wide> + Clone) -> (i64, Vec<Complex64>) {
    let unit = points.clone().filter(|z| !z.is_zero()).map(Wide::exponent).max().unwrap_or(0);
    (unit, points.map(|z| z.in_units(unit)).collect())
}

impl<T> Node<T> {
    fn new(disks: &[Disk], centres: &[Wide], members: Vec<u32>) -> Self {
        let (unit, points) = in_common_units(members.iter().map(|&i| centres[i as usize]));
        let span = |part: fn(&Complex64) -> f64| -> Range<f64> {
            let parts = || points.iter().map(part);
            parts().fold(2.0, f64::min)..parts().fold(-2.0, f64::max)
        };
        let (xs, ys) = (span(|z| z.re), span(|z| z.im));
        let middle = Complex64::new(xs.start + xs.end, ys.start + ys.end) / 2.0;
        let square = points.iter().map(|z| (z - middle).norm_sqr()).fold(0.0, f64::max);
        let widest =
            members.iter().map(|&i| disks[i as usize].radius()).fold(Bound::ZERO, Bound::max);
        // Each point has a modulus below 3. So 8u covers the roundings of a distance, and what has underflowed.
        let rounding = Bound::new(8.0 * ROUNDOFF, unit);
        Self {
            members,
            centre: Wide::new(middle, unit),
            radius: Bound::new(square.sqrt(), unit) + rounding.shifted(1),
            blur: widest + rounding,
            data: OnceLock::new(),
            is_wide: xs.end - xs.start > ys.end - ys.start,
            halves: OnceLock::new(),
        }
    }

    /// The indices of its disks.
    pub fn indices(&self) -> impl Iterator<Item = usize> + Clone {
        self.members.iter().map(|&i| i as usize)
    }

    /// Whether each point of each member's disk is proved to be farther from the probe than `reach`.
    fn is_beyond(&self, probe: &Probe, reach: Bound) -> bool {
        let reach = reach + self.radius + self.blur + Bound::norm(probe.rounded) * f64::EPSILON;
        reach * Bound::inverse_norm(probe.rounded - self.centre) < Bound::ONE
    }
}

impl<'a, T> Tree<'a, T> {
    /// Its root alone. The rest is built as it is searched.
    pub fn new(disks: &'a [Disk]) -> Self {
        let centres: Vec<_> = disks.iter().map(Disk::to_wide).collect();
        Self { root: Node::new(disks, &centres, (0..disks.len() as u32).collect()), disks, centres }
    }

    /// `None` for a leaf.
    pub(crate) fn halves<'n>(&self, node: &'n Node<T>) -> Option<&'n [Node<T>; 2]> {
        let split = || {
            let (_, points) = in_common_units(node.indices().map(|i| self.centres[i]));
            let keys = points.into_iter().map(|z| if node.is_wide { z.re } else { z.im });
            let mut keyed: Vec<_> = keys.zip(node.members.iter().copied()).collect();
            keyed.select_nth_unstable_by(node.members.len() / 2, |a, b| a.0.total_cmp(&b.0));
            let half = |keyed: &[(f64, u32)]| {
                Node::new(self.disks, &self.centres, keyed.iter().map(|key| key.1).collect())
            };
            Box::new(<[_; 2]>::from(keyed.split_at(node.members.len() / 2)).map(half))
        };
        (node.members.len() > LEAF).then(|| &**node.halves.get_or_init(split))
    }

    /// The probe less the centre of a disk, to a relative error of 2⁻³⁶.
    pub fn gap(&self, probe: &Probe, index: usize) -> Wide {
        let gap = probe.rounded - self.centres[index];
        if gap.is_zero() || gap.exponent() < probe.rounded.exponent() - 13 {
            probe.exact.difference(&self.disks[index].centre())
        } else {
            gap
        }
    }

    /// Whether that disk, with this radius, may hold the probe.
    pub fn may_reach(&self, probe: &Probe, index: usize, radius: Bound) -> bool {
        radius * Bound::inverse_norm(self.gap(probe, index)) * (1.0 + 1e-10) >= Bound::ONE
    }

    /// The disks that may have a point within `reach` of the probe.
    pub fn within(&self, probe: &Probe, reach: Bound) -> Vec<usize> {
        let mut found = Vec::new();
        let mut nodes = vec![&self.root];
        while let Some(node) = nodes.pop() {
            if node.is_beyond(probe, reach) {
                continue;
            }
            match self.halves(node) {
                Some(halves) => nodes.extend(halves),
                None => found.extend(
                    node.indices()
                        .filter(|&i| self.may_reach(probe, i, reach + self.disks[i].radius())),
                ),
            }
        }
        found
    }

    /// Of the disks that `counts` accepts, the one whose centre is about the nearest, and its distance.
    pub fn nearest(&self, probe: &Probe, counts: impl Fn(usize) -> bool) -> Option<(usize, Bound)> {
        let mut best = (usize::MAX, Bound::INFINITE);
        let mut nodes = vec![&self.root];
        while let Some(node) = nodes.pop() {
            if node.is_beyond(probe, best.1) {
                continue;
            }
            if let Some([a, b]) = self.halves(node) {
                let distance = |node: &Node<T>| Bound::norm(probe.rounded - node.centre);
                nodes.extend(if distance(a) < distance(b) { [b, a] } else { [a, b] });
                continue;
            }
            for index in node.indices().filter(|&i| counts(i)) {
                let distance = Bound::norm(self.gap(probe, index));
                best = if distance < best.1 { (index, distance) } else { best };
            }
        }
        Some(best).filter(|best| best.1.is_finite())
    }
}
