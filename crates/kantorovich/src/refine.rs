//! Shrinking a certified disk with one more evaluation.

use bigfloat_series::{Ball, Bound, IBig, Jet, Point};

use crate::disk::{Disk, GUARD};

impl Disk {
    /// Takes one Newton step from `point`, where `jet` describes the polynomial of this `degree`.
    ///
    /// Returns the next point, and a smaller disk for the same root if one can be proved. A real root stays real.
    /// For a repeated root, the jet may be that of a factor which has it once.
    /// That disk is simplified as far as a relative radius of `goal` allows.
    pub fn refine(
        &self,
        point: &Point,
        jet: &Jet,
        degree: usize,
        goal: Bound,
    ) -> (Point, Option<Self>) {
        let value = jet.value();
        let slope = jet.slope();
        // A point that is exactly the root still needs a disk with a radius.
        let widened = || Ball::new(Point::ZERO, slope.norm() * goal.shifted(-40));
        let value = if value.is_zero() { &widened() } else { value };
        let inverse = slope.inverse_norm();
        if !inverse.is_finite() || !value.radius().is_finite() {
            return (point.clone(), None);
        }
        // The step t is wanted to the accuracy that the value allows.
        let exponent = |bound: Bound| bound.to_wide().exponent();
        let size = value.norm();
        let modulus = point.norm();
        let noise = exponent((value.radius() * inverse).max(goal.shifted(-40)));
        let bits = (exponent(size * inverse) - noise).max(0) as usize + 12;
        let step = value.clone().rounded(bits).div(&slope.clone().rounded(bits), bits);
        let unit = exponent(modulus) + (noise - 15).min(-52);
        let length = step.centre().norm();
        let (start, start_error) = point.clone().rounded_to(unit);
        let (shift, shift_error) = (point * step.centre()).rounded_to(unit);
        let next = &start - &shift;

        // Kantorovich: `step` holds F(0)/F′(0), so F(t) = F′(0)·(t + step) + remainder. By Rouché,
        // F has a root within any r > (error of step) + remainder/|F′(0)| of −step, if that disk
        // lies in the span for which the remainder is bounded.
        let span = (length + step.radius()).shifted(1);
        let newton = (step.radius() + jet.remainder(span) * inverse) * crate::UP;
        let radius = if newton + length < span {
            newton
        } else {
            // z·p′/p = F′/F + pivot.
            let pivot = value.mul(&IBig::from(jet.pivot()).into(), 64);
            let quotient = size * slope.add(&pivot, 64).inverse_norm();
            quotient * self.stretch(point, quotient * modulus, degree) + length
        };
        let ball = Ball::new(next.clone(), radius * modulus + start_error + shift_error);
        // A disk that has a root, and lies within this one's margin, has this one's root only. Each disk around
        // `ball` holds `next`, so its centre is within its radius of there.
        let offset = Bound::norm(next.difference(&self.centre()));
        let inside = |ball: &Ball| self.guards(offset + ball.radius() * (GUARD + 1.0));
        let usable = !self.is_cluster() && ball.radius().is_finite() && !ball.radius().is_zero();
        let smaller = usable.then(|| Self::around(ball, goal, inside)).flatten().map(|disk| {
            let distance = offset + disk.radius();
            let mut disk = disk.cleared_within(distance, self.clearance()).with_roots_of(self);
            if self.is_real() {
                disk.fold_up();
            }
            disk
        });
        // A step that was mostly rounding error must not lead away from the root.
        (if offset > self.radius().shifted(1) { point.clone() } else { next }, smaller)
    }

    /// Some root is within this many times `quotient` of `point`, where `quotient` ≥ |p/p′|.
    fn stretch(&self, point: &Point, quotient: Bound, degree: usize) -> Bound {
        // p′/p = Σ 1/(z − r), so d times is always enough. With the clearance c and δ = |z − centre|, the other
        // roots give at most d/(c − δ) of that sum. This one, of multiplicity m, gives the rest:
        //   m/|z − r| ≥ 1/quotient − d/(c − δ).
        let all = Bound::from(degree as f64);
        let over_clearance = -self.clearance();
        let offset = Bound::norm(point.difference(&self.centre())).shifted(over_clearance);
        let others = (quotient * all).shifted(over_clearance) * offset.geometric();
        let own = others.geometric() * self.multiplicity() as f64;
        if own < all { own } else { all }
    }
}
