//! Roots at rational points. Exact arithmetic on a graph can tell their multiplicities, however high its degree is.

use bigfloat_series::{Ball, Bound, Number, Point, PowersOfTen, RBig};
use kantorovich::{Census, Disk};
use polyformula::Graph;

use crate::isolated::job::Answer;
use crate::isolated::witness::Witness;
use crate::ledger::Ledger;
use crate::options::curve::Curve;

/// The real and the imaginary part.
pub(crate) type Rational = [RBig; 2];

/// No more disks are tried for a curve. A polynomial seldom has more rational roots on one.
const MOST_ON_CURVE: usize = 64;

pub(crate) fn to_ball(x: &RBig, bits: usize) -> Ball {
    Number::from(x.clone()).to_ball(bits, &mut PowersOfTen::default())
}

/// A ball around a point, with a radius of at most `radius`.
pub(crate) fn ball(point: &Rational, radius: Bound) -> Ball {
    let part = |x: &RBig| {
        let size = to_ball(x, 8).norm().log2();
        let bits =
            if radius.is_zero() { 64 } else { (size - radius.log2()).clamp(0.0, 1e9) as usize + 8 };
        (to_ball(x, bits), bits)
    };
    let [(re, bits), (im, more)] = point.each_ref().map(part);
    re.add(&im.times_i(), bits.max(more))
}

/// The simplest point in the square around a disk, if it is so simple that this is no accident, and if the disk has no
/// other root there.
pub(crate) fn guess(disk: &Disk) -> Option<Rational> {
    (disk.to_wide().exponent().abs() < 1 << 12).then_some(())?;
    let (re, im) = disk.centre().to_rationals();
    let radius = Point::from(disk.radius().shifted(1).to_wide()).to_rationals().0;
    let point = [re, im].map(|x| RBig::simplest_in(&x - &radius, &x + &radius));
    let is_simple = |x: &RBig| RBig::from(x.denominator().pow(2) << 8) * &radius < RBig::ONE;
    (point.iter().all(is_simple) && disk.claims(&ball(&point, disk.radius().shifted(-4))))
        .then_some(point)
}

/// The point that all the roots in a disk are proved to equal, if there is one.
pub(crate) fn root_in(graph: &Graph, disk: &Disk) -> Option<Rational> {
    guess(disk).filter(|point| graph.multiplicity_at(point) == Some(disk.multiplicity()))
}

/// The same ledger, in which each cluster that is one rational root has become that multiple root.
pub(crate) fn with_multiple_roots(graph: &Graph, ledger: Ledger, goal: Bound) -> Ledger {
    let census = ledger.census();
    if !graph.is_exact() || !census.disks().iter().any(Disk::is_cluster) {
        return ledger;
    }
    let multiple = |disk: &Disk| {
        let point = disk.is_cluster().then(|| root_in(graph, disk))??;
        // No other root is within half the clearance of a point that is so near the centre.
        let (root, clearance) = (ball(&point, disk.radius().shifted(-12)), disk.clearance() - 1);
        (Bound::norm(root.centre().difference(&disk.centre())) < Bound::power_of_two(clearance))
            .then_some(())?;
        Disk::vouched(root, disk.multiplicity(), point[1].is_zero(), clearance, goal)
    };
    let image = |disk: &Disk| Some([multiple(disk).unwrap_or_else(|| disk.clone())]);
    ledger.carried(Census::new(census.degree(), census.is_real()), image, Some(Vec::new()))
}

/// Finds the rational roots on each curve that has no witness.
pub(crate) fn place(graph: &Graph, answer: &mut Answer) {
    let census = answer.ledger.census();
    for (curve, witness) in &mut answer.witnesses {
        let lacks_side = |disk: &Disk| Witness::Nothing.side(curve, disk).is_none();
        if graph.is_exact()
            && matches!(witness, Witness::Nothing)
            && census.disks().iter().any(lacks_side)
        {
            let disks =
                census.clone().into_disks(0).into_iter().filter(lacks_side).take(MOST_ON_CURVE);
            let is_on =
                |disk: &Disk| root_in(graph, disk).is_some_and(|point| Curve::holds(curve, &point));
            *witness = Witness::of_roots(curve, &disks.filter(is_on).collect::<Vec<_>>());
        }
    }
}
