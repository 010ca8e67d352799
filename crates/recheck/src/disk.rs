//! Disks, and whether any two of them meet.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use dashu_ratio::RBig;
use rayon::prelude::*;

use crate::Complex;

/// A closed disk, and what an answer claims for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disk {
    pub(crate) centre: Complex,
    pub(crate) radius: RBig,
    pub(crate) count: usize,
    pub(crate) real: bool,
    pub(crate) equal: bool,
    pub(crate) side: Option<Ordering>,
}

impl Disk {
    /// The claim that this disk holds exactly `count` roots, counted with multiplicity.
    pub fn new(centre: Complex, radius: RBig, count: usize) -> Self {
        Self { centre, radius, count, real: false, equal: false, side: None }
    }

    /// Adds the claim that its roots are real. Its centre must then be on the real axis.
    #[must_use]
    pub fn real(self, real: bool) -> Self {
        Self { real, ..self }
    }

    /// Adds the claim that its roots are one multiple root, and no cluster.
    #[must_use]
    pub fn equal(self, equal: bool) -> Self {
        Self { equal, ..self }
    }

    /// Adds the claim that its roots are on this side of the [curve](crate::recheck_with_sides), or with `Equal`, on it.
    #[must_use]
    pub fn side(self, side: Option<Ordering>) -> Self {
        Self { side, ..self }
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        let across = &self.centre.0 - &other.centre.0;
        let up = &self.centre.1 - &other.centre.1;
        across.sqr() + up.sqr() <= (&self.radius + &other.radius).sqr()
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Edge {
    Left,
    Right,
}

/// The indices of two disks that meet, if any do. No radius may be negative.
///
/// A vertical line sweeps from left to right. It cuts each disk in a chord whose midpoint is at the height of
/// the centre. If no two chords that are neighbours in that order meet, then no two meet at all. So it is
/// enough to test each pair of disks at the moment when they become neighbours.
pub fn meeting_pair(disks: &[Disk]) -> Option<(usize, usize)> {
    let edges_of = |(i, Disk { centre: (x, _), radius, .. }): (usize, &Disk)| {
        [(x - radius, Edge::Left, i), (x + radius, Edge::Right, i)]
    };
    let mut edges: Vec<_> = disks.par_iter().enumerate().flat_map_iter(edges_of).collect();
    // Where edges tie, left ones come first, so that disks which only touch are on the line together.
    edges.par_sort();
    let mut on_line = BTreeSet::new();
    for (_, edge, i) in edges {
        let key = (&disks[i].centre.1, i);
        on_line.remove(&key);
        let below = on_line.range(..key).next_back().map(|&(_, j)| j);
        let above = on_line.range(key..).next().map(|&(_, j)| j);
        let neighbours = if edge == Edge::Left {
            on_line.insert(key);
            [below.zip(Some(i)), above.zip(Some(i))]
        } else {
            [below.zip(above), None]
        };
        if let Some((a, b)) =
            neighbours.into_iter().flatten().find(|&(a, b)| disks[a].meets(&disks[b]))
        {
            return Some((a.min(b), a.max(b)));
        }
    }
    None
}
