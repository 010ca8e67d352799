//! Where to put the first nodes.

use std::ops::Range;

use bigfloat_series::Wide;
use cover::Polygon;
use fastevals::precise::Evaluator;
use numeric_runtime::Sort;
use smallsolve::turn;

use crate::ledger::Ledger;

/// The bits of a node that needs no more than hardware precision.
pub(super) const SHORT: usize = Evaluator::SHORT;

/// Fewer nodes find their roots in a few rounds from anywhere.
const MANY: usize = 128;

/// An annulus of the polygon that lacks many of its roots.
pub(super) struct Gap {
    /// Its nodes.
    pub nodes: Range<usize>,
    /// log2 of the moduli that the polygon suggests for them, in increasing order.
    pub radii: Vec<f64>,
}

/// One node for each root that the ledger lacks: near its hints, and otherwise on the circles of
/// the Newton polygon that are short of roots.
pub(super) fn nodes(polygon: Option<&Polygon>, ledger: &Ledger) -> (Vec<Wide>, Vec<Gap>) {
    let points = || ledger.hints().iter().map(|hint| hint.point);
    let mirrors = points()
        .filter(|_| ledger.census().is_real())
        .map(|z| Wide::new(z.mantissa().conj(), z.exponent()));
    let hints = points().chain(mirrors).filter(|z| z.log2_norm().is_finite());
    let (mut nodes, gaps) = match polygon {
        Some(polygon) => by_annuli(polygon, ledger, hints),
        None => (hints.enumerate().map(|(n, z)| beside(z, n)).collect(), Vec::new()),
    };
    // The annuli's counts can be off only where a bit stream cannot be told from zero.
    nodes.truncate(ledger.missing());
    nodes.extend((nodes.len()..ledger.missing()).map(|n| Wide::from(turn(n))));
    (nodes, gaps)
}

/// Node `n`, near a hint that other nodes may share.
fn beside(hint: Wide, n: usize) -> Wide {
    hint * (turn(n) * 1e-5 + 1.0).into()
}

fn by_annuli(
    polygon: &Polygon,
    ledger: &Ledger,
    hints: impl Iterator<Item = Wide>,
) -> (Vec<Wide>, Vec<Gap>) {
    let census = ledger.census();
    let (radii, mut lacking): (Vec<f64>, Vec<isize>) =
        polygon.edges().map(|(radius, roots)| (radius, roots as isize)).unzip();
    let borders: Vec<f64> = radii.array_windows().map(|[a, b]| a.midpoint(*b)).collect();
    for disk in census.disks() {
        let t = disk.to_wide().log2_norm();
        let copies = if census.is_real() && !disk.is_real() { 2 } else { 1 };
        lacking[borders.partition_point(|&border| border < t)] -=
            (copies * disk.multiplicity()) as isize;
    }
    let mut hints: Vec<_> = hints.map(|z| (z.log2_norm(), z)).collect();
    hints.order_by(|a, b| a.0.total_cmp(&b.0));

    // Each annulus of the polygon has a known number of roots, though each edge has not.
    let missing = ledger.missing();
    let mut nodes = Vec::new();
    let mut gaps = Vec::new();
    for annulus in polygon.annuli() {
        let within = |t: f64| annulus.radii().contains(&t);
        let first = radii.partition_point(|&radius| radius < annulus.radii().start);
        let edges = first..first + radii[first..].partition_point(|&radius| within(radius));
        let count = lacking[edges.clone()].iter().sum::<isize>().max(0) as usize;
        let start = hints.partition_point(|hint| hint.0 < annulus.radii().start);
        let near = &hints[start..start + hints[start..].partition_point(|hint| within(hint.0))];
        let hinted = if near.len() <= 16 * count + 16 { count.min(near.len()) } else { 0 };
        for i in 0..hinted {
            nodes.push(beside(near[i * near.len() / hinted].1, nodes.len()));
        }
        let slots: Vec<f64> = edges
            .flat_map(|edge| std::iter::repeat_n(radii[edge], lacking[edge].max(0) as usize))
            .collect();
        for i in 0..count - hinted {
            nodes.push(
                Wide::exp2(slots[(2 * i + 1) * slots.len() / (2 * (count - hinted))])
                    * turn(nodes.len()).into(),
            );
        }
        if count >= MANY.max(annulus.roots() / 4) && nodes.len() <= missing {
            let radii = (0..count).map(|i| slots[i * slots.len() / count]).collect();
            gaps.push(Gap { nodes: nodes.len() - count..nodes.len(), radii });
        }
    }
    (nodes, gaps)
}
