//! Shrinking a certified disk with one more evaluation.

use bigfloat_series::{Ball, Bound, Extended, IBig, Jet, Point, ROUNDOFF, Wide};

use crate::Census;
use crate::disk::{Disk, GUARD};

/// Newton's step is `shift` over the point. It is no longer than `length`, and within `doubt` of F(0)/F′(0).
struct Step {
    shift: Point,
    length: Bound,
    doubt: Bound,
}

impl Disk {
    /// Takes one Newton step from `point`, where `jet` describes the polynomial of this `degree`, or a function of [none](Census::NO_DEGREE).
    ///
    /// If the jet has its bend, the step is Chebyshev's, of third order.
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
        let [top, bottom, rounded] = [value.centre(), slope.centre(), point].map(Point::to_wide);
        let flatness = Bound::inverse_norm(bottom);
        let inverse = flatness * (slope.radius() * flatness).geometric();
        if !inverse.is_finite() || !value.radius().is_finite() {
            return (point.clone(), None);
        }
        // The step t is wanted to the accuracy that the value allows.
        let exponent = |bound: Bound| bound.to_wide().exponent();
        let size = Bound::norm(top) + value.radius();
        let modulus = Bound::norm(rounded);
        let noise = exponent((value.radius() * inverse).max(goal.shifted(-40)));
        let bits = (exponent(size * inverse) - noise).max(0) as usize + 12;
        let quotient = top / bottom;
        // If the balls have the centres a and b and the radii r and s, then |x/y − a/b| ≤ (r + s·|a/b|)/|y|.
        let of_centres = |shift: Point, rounding: Bound| {
            let length = Bound::norm(quotient) * (1.0 + 16.0 * ROUNDOFF);
            let spread = (value.radius() + slope.radius() * length) * inverse;
            Step { shift, length, doubt: spread + length * rounding }
        };
        let mut step = if bits <= 46 || size * inverse < goal.shifted(32) {
            // The three operands have 1.01u each, the quotient 7u, and the product 3u.
            of_centres((rounded * quotient).into(), (14.0 * ROUNDOFF).into())
        } else if bits <= 92 || size * inverse < goal.shifted(80) {
            // They have 2⁻¹⁰⁴ each, the inverse 2⁻⁹⁷, and the two products 2⁻¹⁰¹.
            let [a, b, z] = [value.centre(), slope.centre(), point].map(Extended::near);
            let shift = a * b.inverse() * z;
            let parts = [shift.to_wide(), shift.low_part()].map(Point::from);
            of_centres(&parts[0] + &parts[1], Bound::power_of_two(-96))
        } else {
            let step = value.clone().rounded(bits).div(&slope.clone().rounded(bits), bits);
            Step {
                shift: point * step.centre(),
                length: step.centre().norm(),
                doubt: step.radius(),
            }
        };
        // Kantorovich: F(t) = F′(0)·(t + q) + remainder, with q = F(0)/F′(0). By Rouché, F has a root within any
        // r > doubt + remainder/|F′(0)| of −step, if that disk lies in the span for which the remainder is bounded.
        let span = (step.length + step.doubt).shifted(1);
        let pull = |&(bend, _): &(Wide, Bound)| Bound::norm(bend) * inverse * span;
        let newton = match jet.bend(span).filter(|bend| pull(bend) < 0.125.into()) {
            None => step.doubt + jet.remainder(span) * inverse,
            Some(known @ (bend, remainder)) => {
                // With β = bend/F′(0), the step gains c ≈ β·q², and |β|·span ≤ pull. The quotient of the centres is within 2·doubt
                // of q, and is rounded by 10u. β has 9u and the slope's error, and the products 10u. So c is off by less than `wrong`.
                let pull = pull(&known);
                let gain = bend / bottom * quotient * quotient;
                let blur = slope.radius() * inverse + (24.0 * ROUNDOFF).into();
                let wrong = pull * (step.doubt * 3.0 + span.shifted(-1) * blur);
                let gained = Bound::norm(gain) * crate::UP;
                step.shift = &step.shift + &(rounded * gain).into();
                step.length = step.length + gained;
                // What is left of F/F′(0) has β·(t − q)·(t + q) too, where |t − q| ≤ 1.5·span and |t + q| ≤ doubt + |c| + r.
                let pull = pull * 1.5;
                (step.doubt + wrong + pull * (step.doubt + gained) + remainder * inverse)
                    * pull.geometric()
            }
        } * crate::UP;
        let Step { shift, length, .. } = step;
        let unit = exponent(modulus) + (noise - 15).min(-52);
        let (start, start_error) = point.clone().rounded_to(unit);
        let (shift, shift_error) = shift.rounded_to(unit);
        let next = &start - &shift;
        let radius = if newton + length < span {
            newton
        } else if degree == Census::NO_DEGREE {
            Bound::INFINITE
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
