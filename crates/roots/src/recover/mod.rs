//! Finding the roots that the rings missed, however ill-conditioned they are.
//!
//! Each missing root gets a node. A round evaluates the polynomial at the nodes, each to just the
//! precision it needs, proves the nodes that have arrived, and moves the others by solving a secular
//! equation in hardware floats. A round costs O(d) for each missing root.

mod cluster;
mod group;
mod starts;

use std::sync::Arc;

use bigfloat_series::{Ball, Bound, Point, Wide};
use fastevals::Table;
use fastevals::precise::{self, Taylor};
use kantorovich::{Disk, Nodes, Remainder};
use rayon::prelude::*;

use crate::control::Control;
use crate::isolate::Findings;
use crate::{Shortfall, Stage};
use group::Group;

/// A node is good enough to prove once it is this many bits closer to its root than to zero, and this
/// many closer than to any other root.
const ARRIVED: (f64, f64) = (44.0, 24.0);
/// The same among loose disks, with which it will be tightened later.
const ARRIVED_ROUGHLY: (f64, f64) = (24.0, 14.0);
/// A cluster this many bits across is suspected of being one repeated root.
const SUSPICIOUS: f64 = 400.0;

/// What is known about repeated roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repeats {
    /// There may be some, and exact algebra could tell.
    Unchecked,
    /// Every cluster is to be separated.
    Excluded,
    /// The coefficients are a bit stream, so a cluster that is tight enough is reported as one.
    Undecidable,
}

/// How a run of rounds ended.
pub(crate) enum Ending {
    Complete,
    /// It is time to look for repeated roots by exact algebra.
    Suspicious,
    Short(Shortfall),
}

/// An approximation to a missing root.
#[derive(Clone, Debug)]
struct Node {
    point: Point,
    /// p/a_d there, from an earlier round.
    value: Option<Ball>,
    /// The series at the centre of its cluster, which may give the next value at almost no cost.
    series: Option<Arc<Taylor>>,
}

impl Node {
    fn move_to(&mut self, point: Point) {
        (self.point, self.value) = (point, None);
    }
}

impl From<Point> for Node {
    fn from(point: Point) -> Self {
        Self { point, value: None, series: None }
    }
}

pub(crate) struct Recovery<'a> {
    table: &'a Table<'a>,
    control: &'a Control<'a>,
    goal: Bound,
    arrived: (f64, f64),
    remainder: Remainder<'a>,
    nodes: Vec<Node>,
    /// The nodes evaluated so far, counted once for each round.
    effort: usize,
}

impl<'a> Recovery<'a> {
    pub fn new(
        table: &'a Table<'a>,
        findings: &'a Findings,
        goal: Bound,
        control: &'a Control<'a>,
    ) -> Self {
        let nodes = starts::nodes(table.polygon(), findings).into_iter().map(Node::from).collect();
        let arrived = if findings.is_mostly_loose() { ARRIVED_ROUGHLY } else { ARRIVED };
        let remainder = Remainder::new(&findings.census);
        Self { table, control, goal, arrived, remainder, nodes, effort: 0 }
    }

    pub fn into_found(self) -> Vec<Disk> {
        self.remainder.into_found()
    }

    /// Runs rounds until no root is missing, or it cannot or should not go on.
    pub fn run(&mut self, repeats: Repeats) -> Ending {
        let (total, mut idle, mut cramped) = (self.nodes.len(), 0, 0);
        while !self.nodes.is_empty() {
            let before = self.nodes.len();
            let Some(round) = self.round(repeats) else {
                return Ending::Short(self.control.interruption().unwrap_or(Shortfall::Stalled));
            };
            self.control.report(Stage::Recovery, total - self.nodes.len(), total);
            let advanced = self.nodes.len() < before;
            (idle, cramped) = if advanced {
                (0, 0)
            } else {
                (idle + 1, cramped + usize::from(round.bits > self.control.ceiling))
            };
            // The exact test costs about as much as evaluating d/200 nodes.
            let affordable = self.table.degree() <= 200 * self.effort.max(10) && round.crowded;
            if repeats == Repeats::Unchecked
                && !self.nodes.is_empty()
                && (affordable || round.depth >= SUSPICIOUS || cramped > 3)
            {
                return Ending::Suspicious;
            }
            if cramped > 5 {
                return Ending::Short(self.control.at_ceiling);
            }
            if idle > 100 + round.bits.min(self.control.ceiling) / 4 {
                return Ending::Short(Shortfall::Stalled);
            }
        }
        Ending::Complete
    }

    /// `None` if the job was stopped, or the coefficients gave out.
    fn round(&mut self, repeats: Repeats) -> Option<Round> {
        let (table, control) = (self.table, self.control);
        let points: Vec<_> = self.nodes.iter().map(|node| node.point.clone()).collect();
        let mut placed = self.remainder.place(&points, &|| control.stopped())?;
        let mut round = Round::default();
        if group::separate(&mut self.nodes, |i| placed.scale(i).is_finite()) {
            return Some(round);
        }
        self.effort += points.len();
        let precisions = evaluate(table, &mut self.nodes, &placed, control)?;
        round.bits = precisions.iter().copied().max().unwrap_or(0);
        let values =
            self.nodes.iter().enumerate().map(|(i, node)| {
                placed.set_value(i, node.value.as_ref().unwrap_or(&Ball::UNKNOWN))
            });
        let corrections: Vec<Wide> = values.collect();

        let spacings: Vec<f64> = (0..points.len()).map(|i| placed.spacing(i)).collect();
        let (near, apart) = self.arrived;
        placed.retire(self.goal, |i, radius| {
            radius.log2() <= (points[i].to_wide().log2_norm() - near).min(spacings[i] - apart)
                && !control.stopped()
        });

        let floor = match repeats {
            Repeats::Unchecked => SUSPICIOUS,
            Repeats::Excluded => f64::INFINITY,
            Repeats::Undecidable => (-2.0 * self.goal.log2()).max(256.0),
        };
        let mut groups = Vec::new();
        for members in placed.groups(&|| control.stopped())? {
            let bits = members.iter().map(|&i| precisions[i]).max().unwrap_or(0);
            let group = Group::new(
                members.iter().map(|&i| (self.nodes[i].clone(), corrections[i])).collect(),
                spacings[members[0]],
                bits,
            );
            let settled = members.len() > 1 && (group.depth() >= floor || bits > control.ceiling);
            if !(settled
                && repeats == Repeats::Undecidable
                && placed.retire_cluster(&members, self.goal))
            {
                round.crowded |= members.len() > 1;
                groups.push(group);
            }
        }
        let moved: Vec<_> =
            groups.into_par_iter().map(|group| group.advance(table, floor, control)).collect();
        round.depth = moved.iter().map(|(_, depth)| *depth).fold(0.0, f64::max);
        self.nodes = moved.into_iter().flat_map(|(nodes, _)| nodes).collect();
        Some(round)
    }
}

/// What a round saw.
#[derive(Default)]
struct Round {
    /// The highest precision that a node wanted.
    bits: usize,
    /// Whether some nodes could not be told apart.
    crowded: bool,
    /// How many leading bits the nodes of the tightest cluster share.
    depth: f64,
}

/// Gives each node a value so precise that its correction is good to 56 bits of the node's spacing.
/// Returns the precision that each wanted.
fn evaluate(
    table: &Table,
    nodes: &mut [Node],
    placed: &Nodes,
    control: &Control,
) -> Option<Vec<usize>> {
    let lead = table.ball(table.degree(), 64);
    let evaluate = |(i, node): (usize, &mut Node)| {
        let t = node.point.to_wide().log2_norm();
        let tolerance = placed.scale(i) + placed.spacing(i).min(t) - 56.0;
        let size = table.polygon().sum(0..usize::MAX, t, 0) - lead.norm().log2();
        let wanted = (size - tolerance).clamp(53.0, 1e15) as usize;
        let is_good = |value: &Ball| value.radius().log2() <= tolerance + 4.0;
        let value = |series: &Taylor| series.value(&node.point, 60).div(&lead, 62);
        let known = node.value.take().or_else(|| node.series.as_deref().map(value));
        node.value = Some(match known.filter(is_good) {
            Some(known) => known,
            None => {
                node.series = None;
                let bits = control.allow(wanted);
                value(&precise::taylor(table, &node.point, 0, bits, &|| control.stopped())?)
            }
        });
        Some(wanted)
    };
    nodes.par_iter_mut().enumerate().map(evaluate).collect()
}
