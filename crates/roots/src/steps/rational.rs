//! Roots at rational points. Exact arithmetic can tell their multiplicities, however high the degree is.

use bigfloat_series::{Ball, Bound, Number, PowersOfTen, RBig};
use kantorovich::Disk;

use super::step::{Aim, Context, Offer, Outcome, Step};
use crate::costs::Nanoseconds;
use crate::input::{Rational, Shared, guess};
use crate::ledger::Ledger;

/// A ball around a point, with a radius of at most `radius`.
pub(super) fn ball(point: &Rational, radius: Bound) -> Ball {
    let part = |x: &RBig| {
        let x = Number::from(x.clone());
        let tens = &mut PowersOfTen::default();
        let size = x.to_ball(8, tens).norm().log2();
        let bits =
            if radius.is_zero() { 64 } else { (size - radius.log2()).clamp(0.0, 1e9) as usize + 8 };
        (x.to_ball(bits, tens), bits)
    };
    let [(re, bits), (im, more)] = point.each_ref().map(part);
    re.add(&im.times_i(), bits.max(more))
}

/// Whether all the roots in a disk of this input are at an exact point. `Some(false)` says that none is, and `None` that
/// neither can be proved.
pub(crate) fn is_at(input: &Shared, disk: &Disk, point: &Rational) -> Option<bool> {
    // A point that is not within twice the radius is not in the disk. One that is, and is a root, is among the disk's.
    let near = ball(point, disk.radius().shifted(-4));
    let distance = Bound::norm(disk.centre().difference(near.centre()));
    if distance > disk.radius().shifted(1) {
        return Some(false);
    }
    let order = disk.claims(&near).then(|| input.order_at(point))??;
    let needed = if disk.is_cluster() { disk.multiplicity() } else { 1 };
    (order == 0 || order >= needed).then_some(order > 0)
}

/// For a disk of several roots, one that meets the goal and has them as one multiple root, if they are at a rational point.
pub(crate) fn multiple_root(input: &Shared, disk: &Disk, goal: Bound) -> Option<Disk> {
    let point =
        guess::rational(&disk.to_ball()).filter(|point| is_at(input, disk, point) == Some(true))?;
    let goal = disk.to_ball().relative_radius().min(goal);
    let root = ball(&point, (disk.centre().norm() * goal).shifted(-12));
    // No other root is within half the clearance of a point that is so near the centre.
    let clearance = disk.clearance() - 1;
    if Bound::norm(root.centre().difference(&disk.centre())) >= Bound::power_of_two(clearance) {
        return None;
    }
    Disk::vouched(root, disk.multiplicity(), point[1].is_zero(), clearance, goal)
}

/// Turns each cluster of a formula that is one rational root into that multiple root.
#[derive(Default)]
pub(crate) struct MultipleRoots {
    has_run: bool,
}

impl Step for MultipleRoots {
    fn name(&self) -> &'static str {
        "multiple roots"
    }

    fn offer(&mut self, Context { input, .. }: &Context, ledger: &Ledger) -> Option<Offer> {
        let applies = !self.has_run && input.table().is_none() && input.is_exact();
        (applies && ledger.census().disks().iter().any(Disk::is_cluster))
            .then(|| Aim::Finish.at(0.0))
    }

    fn run(
        &mut self,
        Context { input, task, .. }: &Context,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        self.has_run = true;
        let clusters =
            ledger.census().disks().iter().enumerate().filter(|(_, disk)| disk.is_cluster());
        let multiple = |(index, disk)| Some((index, multiple_root(input, disk, task.goal)?));
        ledger.replace(clusters.filter_map(multiple).collect());
        Outcome::Done
    }
}
