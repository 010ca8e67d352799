//! Certified disks under a change of variable, and around roots that are known by other means.

use bigfloat_series::{Ball, Bound, Point};

use crate::disk::{Disk, Form, GUARD};
use crate::{Enclosure, UP};

impl Disk {
    /// A disk for a root of this multiplicity in `ball`, which the caller knows to be real if `real` says so.
    ///
    /// The caller vouches for that root, and that no other is within 2^`clearance` of the ball's centre.
    /// `None` if the ball is too wide for that. The disk is simplified as far as a relative radius of
    /// `goal` allows.
    pub fn vouched(
        ball: Ball,
        multiplicity: usize,
        real: bool,
        clearance: i64,
        goal: Bound,
    ) -> Option<Self> {
        let mut disk = if ball.is_zero() {
            Self::origin(1).with_clearance(clearance)
        } else {
            // Only the disk at zero may be a point.
            let least = ball.norm() * goal.shifted(-16);
            let least = if least.log2() < (clearance - 8) as f64 {
                least
            } else {
                Bound::power_of_two(clearance - 8)
            };
            Self::within(
                Ball::new(ball.centre().clone(), ball.radius().max(least)),
                clearance,
                goal,
            )?
        };
        if real && disk.is_on_axis() {
            disk.fold_up();
        }
        (multiplicity > 0).then(|| disk.repeated(multiplicity))
    }

    /// Newton's interval test. `value` holds p at `point`, and `slope` holds p′ everywhere within 2^`reach` of it.
    ///
    /// Returns a ball that holds any root within that reach, and a disk for the root if there is proved to be just one.
    /// The disk is simplified as far as a relative radius of `goal` allows.
    pub fn by_interval_newton(
        point: &Point,
        [value, slope]: &[Ball; 2],
        reach: i64,
        goal: Bound,
    ) -> (Ball, Option<Self>) {
        // p(z) − p(point) is z − point times a mean of p′, which lies in `slope`. If that is clear of zero, p is one-to-one
        // there. The map from z to point − p(point)/mean takes the disk into `next`, and its fixed points are the roots. So
        // by Brouwer's theorem there is one, if `next` lies in the disk.
        let step = value.div(slope, 60);
        let finest = step.radius().max(point.norm() * goal.shifted(-24));
        let bits = (point.norm().log2() - finest.log2()).clamp(0.0, 1e9) as usize + 16;
        let next = Ball::from(point.clone()).sub(&step, bits.max(64));
        let distance = Bound::norm(next.centre().difference(point)) + next.radius();
        let is_inside = distance < Bound::power_of_two(reach - 1);
        let disk =
            is_inside.then(|| Self::vouched(next.clone(), 1, false, reach - 1, goal)).flatten();
        (next, disk)
    }

    /// The disk of the one root in `ball`, where no other is within 2^`clearance` of its centre.
    pub(crate) fn within(ball: Ball, clearance: i64, goal: Bound) -> Option<Self> {
        let centre = ball.centre().clone();
        let has_room = |other: &Ball| {
            Bound::norm(other.centre().difference(&centre)) + other.radius() * GUARD
                < Bound::power_of_two(clearance)
        };
        Some(Self::around(ball, goal, has_room)?.cleared(&centre, clearance))
    }

    /// The disk of the same roots in the variable χ(z). `None` if it must shrink first.
    ///
    /// `image` holds χ at the centre, and `slope` holds χ′ everywhere within 2^`reach` of it. The caller
    /// vouches that there, χ takes the roots to those of the new polynomial, and nothing else.
    pub fn mapped(&self, image: &Ball, slope: &Ball, reach: i64, goal: Bound) -> Option<Self> {
        // For |t| ≤ 2^reach, χ(z + t) − χ(z) lies in t·slope. So χ is one-to-one, and takes the disk of
        // any such radius r over the one of radius r·min|slope| ≥ 2^(width + 1) around χ(z).
        let reach = reach.min(self.clearance());
        let flatness = Some(slope.inverse_norm()).filter(|flatness| flatness.is_finite())?;
        let width = reach - flatness.to_wide().exponent() - 2;
        if self.radius() >= Bound::power_of_two(reach)
            || image.radius() >= Bound::power_of_two(width)
        {
            return None;
        }
        let ball = image.clone().widened(slope.norm() * self.radius());
        Some(Self::within(ball, width, goal)?.with_roots_of(self))
    }

    /// The proof of a simple root whose centre is a pair of floats, with a clearance of `limit` at most.
    /// [`Enclosure::map`] is the fast way to change its variable.
    pub fn to_enclosure(&self, limit: f64) -> Option<Enclosure> {
        let Form::Compact { centre, radius, .. } = self.0 else { return None };
        Enclosure::new(centre, radius, bigfloat_series::scale(1.0, self.clearance()).min(limit))
    }

    /// Whether `ball` lies where this disk has no other roots, so that a root in it is one of this disk's.
    pub fn claims(&self, ball: &Ball) -> bool {
        let distance = Bound::norm(self.centre().difference(ball.centre())) + ball.radius();
        self.guards(distance) || distance < Bound::power_of_two(self.clearance())
    }
}

impl Enclosure {
    /// The certified disk of this root in the variable `origin` + `factor`·w, simplified as far as a relative
    /// radius of `goal` allows.
    pub fn certify_at(self, origin: &Point, factor: &Point, goal: Bound) -> Option<Disk> {
        let centre = origin + &(factor * &self.centre().into());
        let narrowness = factor.inverse_norm() * (UP / self.clearance());
        let clearance = -narrowness.to_wide().exponent() - 1;
        let ball = Ball::new(centre, factor.norm() * self.radius());
        narrowness.is_finite().then(|| Disk::within(ball, clearance, goal))?
    }
}
