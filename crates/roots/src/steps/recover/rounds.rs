//! Each missing root gets a node. A round evaluates the polynomial at the nodes, each to just the
//! precision it needs, proves the nodes that have arrived, and moves the others by solving a secular
//! equation in hardware floats. A round costs O(d) for each missing root.

use bigfloat_series::{Ball, Bound, Point, Wide};
use cover::Domain;
use fastevals::precise::Taylor;
use kantorovich::{MissingRoots, Nodes};
use numeric_runtime::share;

use super::group::Group;
use super::node::Node;
use super::{group, spread, starts};
use crate::control::{Control, Shortfall, Stage};
use crate::input::values::{Sampler, Values};
use crate::ledger::problem::Repeats;
use crate::ledger::{Finding, Ledger};
use crate::settings::memory;
use crate::settings::region::Area;

/// A node is good enough to prove once it is this many bits closer to its root than to zero, and this
/// many closer than to any other root.
const ARRIVED: (f64, f64) = (43.0, 24.0);
/// The same among loose disks, with which it will be tightened later.
const ARRIVED_ROUGHLY: (f64, f64) = (24.0, 14.0);
/// A cluster this many bits across is suspected of being one repeated root.
const SUSPICIOUS: f64 = 400.0;
/// A cluster that is farther than this share of its modulus from every area of a search is not parted.
const FAR: f64 = 1e-7;
/// It is counted in a disk of this relative radius, so that dividing it out does not blur the values in the areas.
const UNWANTED: f64 = 1e-17;

/// What is asked of the disks that are found.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    /// As in a [task](crate::ledger::problem::Task).
    pub goal: Bound,
    pub clusters: bool,
    pub repeats: Repeats,
    /// Where roots are wanted. If there is none, all roots are.
    pub areas: &'a [Area],
}

impl Terms<'_> {
    /// The terms for a group of nodes around this point.
    fn near(self, point: &Point) -> Self {
        let wide = point.to_wide();
        let is_off_line = wide.mantissa().im.abs() > FAR * wide.mantissa().l1_norm();
        let z = wide.in_units(0);
        let misses = |outline: &cover::Region| {
            [z, z.conj()].iter().all(|&z| outline.holds(z, FAR * z.l1_norm()) == Some(false))
        };
        let is_far = |area: &Area| {
            (area.domain == Domain::Line && is_off_line)
                || area.outline.as_ref().is_some_and(misses)
        };
        if self.areas.is_empty() || !self.areas.iter().all(is_far) {
            return self;
        }
        Self { goal: UNWANTED.into(), clusters: true, ..self }
    }

    /// How many leading bits the nodes of a cluster may share before it is followed no further.
    fn floor(self) -> f64 {
        match self.repeats {
            _ if self.clusters => 8.0 - self.goal.log2(),
            Repeats::Unchecked => SUSPICIOUS,
            Repeats::Excluded => f64::INFINITY,
            Repeats::Undecidable => (-2.0 * self.goal.log2()).max(256.0),
        }
    }

    /// Whether such a cluster gets one disk.
    fn accept_clusters(self) -> bool {
        self.clusters || self.repeats == Repeats::Undecidable
    }
}

/// Runs rounds until no root is missing. It returns without a shortfall from a cluster that may be one
/// repeated root, if that has not been tested. `among_loose` says that the ledger's disks are not tight.
pub(super) fn recover(
    polynomial: &dyn Values,
    ledger: &Ledger,
    terms: Terms,
    among_loose: bool,
    control: &Control,
) -> Finding {
    // Each proved root gets a sketch too.
    if !control
        .may_take(memory::of_precise_roots(ledger.missing(), 0) + 48 * polynomial.degree() as u64)
    {
        return Finding { shortfall: Some(Shortfall::MemoryLimit), ..Finding::default() };
    }
    control.timed(Stage::Recovery, || {
        let (mut nodes, gaps) = starts::nodes(polynomial.moduli(), ledger);
        let mut sampler = polynomial.sampler();
        for gap in &gaps {
            spread::fill(gap, &mut nodes, polynomial, &mut sampler, ledger, control);
        }
        let mut recovery = Recovery {
            polynomial,
            sampler,
            terms,
            control,
            arrived: if among_loose { ARRIVED_ROUGHLY } else { ARRIVED },
            missing: MissingRoots::new(ledger.census()),
            nodes: nodes
                .into_iter()
                .map(|z| Point::from(z).rounded(starts::SHORT).0.into())
                .collect(),
        };
        let shortfall = recovery.run().err();
        Finding { disks: recovery.missing.into_found(), shortfall, ..Finding::default() }
    })
}

struct Recovery<'a> {
    polynomial: &'a dyn Values,
    sampler: Sampler<'a>,
    terms: Terms<'a>,
    control: &'a Control<'a>,
    arrived: (f64, f64),
    missing: MissingRoots<'a>,
    nodes: Vec<Node>,
}

impl Recovery<'_> {
    fn run(&mut self) -> Result<(), Shortfall> {
        let total = self.nodes.len();
        let mut idle = 0;
        let mut cramped = 0;
        while !self.nodes.is_empty() {
            let before = self.nodes.len();
            let Some(round) = self.round() else {
                return Err(self.control.interruption().unwrap_or(Shortfall::Stalled));
            };
            self.control.report(Stage::Recovery, total - self.nodes.len(), total);
            let advanced = self.nodes.len() < before;
            (idle, cramped) = if advanced {
                (0, 0)
            } else {
                (idle + 1, cramped + usize::from(round.bits > self.control.ceiling))
            };
            if self.terms.repeats == Repeats::Unchecked
                && !self.terms.clusters
                && (round.depth >= SUSPICIOUS || cramped > 3)
            {
                break;
            }
            if cramped > 5 {
                return Err(self.control.at_ceiling);
            }
            if idle > 100 + round.bits.min(self.control.ceiling) / 4 {
                return Err(Shortfall::Stalled);
            }
        }
        Ok(())
    }

    /// `None` if the job was stopped, or the coefficients gave out.
    fn round(&mut self) -> Option<Round> {
        let polynomial = self.polynomial;
        let control = self.control;
        let points: Vec<_> = self.nodes.iter().map(|node| node.point.clone()).collect();
        let mut placed = self.missing.place(&points, &|| control.stopped())?;
        let mut round = Round::default();
        if group::separate(&mut self.nodes, |i| placed.scale(i).is_finite()) {
            return Some(round);
        }

        let precisions =
            evaluate(polynomial, &mut self.sampler, &mut self.nodes, &placed, control)?;
        round.bits = precisions.iter().copied().max().unwrap_or(0);
        let values =
            self.nodes.iter().enumerate().map(|(i, node)| {
                placed.set_value(i, node.value.as_ref().unwrap_or(&Ball::UNKNOWN))
            });
        let corrections: Vec<Wide> = values.collect();

        let spacings: Vec<f64> = (0..points.len()).map(|i| placed.spacing(i)).collect();
        let (near, apart) = self.arrived;
        placed.prove_simple(self.terms.goal, |i, radius| {
            radius.log2() <= (points[i].to_wide().log2_norm() - near).min(spacings[i] - apart)
                && !control.stopped()
        });

        let mut groups = Vec::new();
        for members in placed.groups(&|| control.stopped())? {
            let bits = members.iter().map(|&i| precisions[i]).max().unwrap_or(0);
            let group = Group::new(
                members.iter().map(|&i| (self.nodes[i].clone(), corrections[i])).collect(),
                spacings[members[0]],
                bits,
            );
            let terms = self.terms.near(&points[members[0]]);
            let floor = terms.floor();
            let settled = members.len() > 1 && (group.depth() >= floor || bits > control.ceiling);
            if !(settled && terms.accept_clusters() && placed.prove_cluster(&members, terms.goal)) {
                groups.push((group, floor));
            }
        }
        let moved = share::map(groups, |(group, floor)| group.advance(polynomial, floor, control));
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
    /// How many leading bits the nodes of the tightest cluster share.
    depth: f64,
}

/// Gives each node a value so precise that its correction is good to 56 bits of the node's spacing.
/// Returns the precision that each wanted.
fn evaluate(
    polynomial: &dyn Values,
    sampler: &mut Sampler,
    nodes: &mut [Node],
    placed: &Nodes,
    control: &Control,
) -> Option<Vec<usize>> {
    let lead = polynomial.leading();
    let recall = |(i, node): (usize, &mut Node)| {
        let t = node.point.to_wide().log2_norm();
        // A node inside a proved disk has no spacing. Any value will do to move it out.
        let spacing =
            Some(placed.spacing(i)).filter(|spacing| *spacing > f64::NEG_INFINITY).unwrap_or(t);
        let tolerance = placed.scale(i) + spacing.min(t) - 56.0;
        let size = polynomial.size(&node.point) - lead.norm().log2();
        let wanted = (size - tolerance).clamp(53.0, 1e15) as usize;
        let is_good = |value: &Ball| value.radius().log2() <= tolerance + 4.0;
        let value = |series: &Taylor| series.value(&node.point, 60).div(&lead, 62);
        let known = node.value.take().or_else(|| node.series.as_deref().map(value));
        node.value = known.filter(is_good);
        wanted
    };
    let precisions = share::map(nodes.iter_mut().enumerate(), recall);
    // A series that follows a cluster has a coefficient of full precision for each node, and is copied as it moves.
    let bytes = precisions.iter().map(|&bits| bits.min(control.ceiling) as u64).sum();
    if !control.may_take(bytes) {
        return None;
    }
    let mut lacking: Vec<_> =
        nodes.iter_mut().zip(&precisions).filter(|(node, _)| node.value.is_none()).collect();
    let points: Vec<_> =
        lacking.iter().map(|(node, bits)| (node.point.clone(), control.allow(**bits))).collect();

    for ((node, _), value) in lacking.iter_mut().zip(sampler(&points, &|| control.stopped())?) {
        node.value = Some(value.div(&lead, 62));
    }
    Some(precisions)
}
