//! Values and slopes at full precision, from the first two moments.
//!
//! G is C·f, where C = √(2πσ)·e^(δ²/2σ). As z·dδ/dz = σa, the slope of f times the point's own C is a·(M₁ − δ·M₀).

use bigfloat_series::{Ball, Bound, Jet, Point};
use numeric_runtime::lanes::Eight;

use super::chart::Place;
use super::factor::Factors;
use super::local::{Local, exp};

impl Local {
    /// Emits the jet of each point that lies in the ring, with its index and its factor. That is unknown without `factors`.
    pub fn jets(
        &self,
        points: &[&Point],
        factors: Option<&Factors>,
        emit: &dyn Fn(usize, Jet, Ball),
    ) -> Option<()> {
        let plan = &self.plan;
        let limbs = self.plan.limbs;
        let mut taps = self.scratch();
        let order = self.orders[1].exponent;
        let rate = self.chart.rate.centre().to_wide().exponent() + 2;
        let factor = limbs.constant(self.constants.centre(&self.chart.rate)?, -rate);
        let shift = u32::try_from(i64::from(self.chart.span) + order).ok()?;
        // δ·M₀ has the errors of both its factors and of their product, and is then shifted. The load of a and the
        // product by it add 3.
        let of_product = self.rounding + limbs.error() * self.chart.errors * self.largest;
        let of_slope = (self.rounding
            + limbs.error() * 3.0
            + (of_product + limbs.error()).shifted(shift.into()))
        .shifted(rate - order);

        for (first, group) in (0..).step_by(8).zip(points.chunks(8)) {
            let places: [_; 8] =
                std::array::from_fn(|lane| Place::new(plan, group.get(lane)?, plan.reach));
            if !self.gather(&places, &mut taps) {
                continue;
            }
            let lanes = std::array::from_fn(|lane| group[lane.min(group.len() - 1)]);
            let mut scales = factors.map(|factors| factors.at(lanes, &taps.angle));
            (0..2).for_each(|k| self.moment(k, &mut taps, k));
            let [value, slope, _] = &mut taps.spare;
            let term = &mut taps.angle;
            limbs.mul(term, value);
            limbs.shift_up(term, shift);
            limbs.scale_sub(slope, &[1.0; 8], term);
            limbs.mul(slope, &factor);

            for (lane, place) in
                places.iter().enumerate().filter_map(|(lane, place)| Some((lane, place.as_ref()?)))
            {
                let ball = |x: &[Eight], shift: i64, error: Bound| {
                    let unit = error.to_wide().exponent() - 2;
                    Ball::new(
                        limbs.point(x, lane, unit - shift).shifted(shift),
                        error + Bound::power_of_two(unit),
                    )
                };
                // Within the reach m, 1/C changes by a factor of at most e^((|δ| + m)·m/σ).
                let change = exp((place.delta.l1_norm() + plan.reach) * plan.reach / plan.sigma);
                let [size, wrong] = self.bounds(place, plan.reach);
                let wrong = wrong + self.far * change;
                // What is wrong in f has its slope from Cauchy's estimate.
                let value = ball(value, 0, self.rounding + wrong);
                let slope = ball(slope, rate - order, of_slope + wrong * plan.length as f64);
                emit(
                    first + lane,
                    Jet::new(value, slope, plan.pivot, 1.0 / plan.length as f64, size),
                    scales.as_mut().map_or(Ball::UNKNOWN, |scales| {
                        std::mem::replace(&mut scales[lane], Ball::ZERO)
                    }),
                );
            }
        }
        Some(())
    }
}
