//! Values and slopes at full precision, from the first two moments.
//!
//! G is C·f, where C = √(2πσ)·e^(δ²/2σ). As z·dδ/dz = σa, the slope of f times the point's own C is a·(M₁ − δ·M₀).

use bigfloat_series::{Ball, Bend, Bound, Jet, Point, ROUNDOFF, scale};
use numeric_runtime::lanes::Eight;

use super::chart::Place;
use super::factor::Factors;
use super::local::{Local, Taps, exp};
use crate::UP;

/// Above this precision, a jet from a ring has its [`Bend`].
pub const BENT_BITS: usize = 90;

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

        let of_angle = (limbs.error() * self.chart.errors).shifted(self.chart.span.into());
        let has_bends = factors.is_none() && plan.bits > BENT_BITS && of_angle < ROUNDOFF.into();

        for (first, group) in (0..).step_by(8).zip(points.chunks(8)) {
            let places: [_; 8] =
                std::array::from_fn(|lane| Place::new(plan, group.get(lane)?, plan.reach));
            if !self.gather(&places, &mut taps) {
                continue;
            }
            let lanes = std::array::from_fn(|lane| group[lane.min(group.len() - 1)]);
            let mut scales = factors.map(|factors| factors.at(lanes, &taps.angle));
            (0..2).for_each(|k| self.moment(k, &mut taps, k));
            let moments = has_bends.then(|| self.rounded_moments(&mut taps));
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
                let bend = moments.as_ref().map(|moments| self.bend(moments, lane, wrong));
                emit(
                    first + lane,
                    Jet::new(value, slope, plan.pivot, 1.0 / plan.length as f64, size)
                        .with_bend(bend),
                    scales.as_mut().map_or(Ball::UNKNOWN, |scales| {
                        std::mem::replace(&mut scales[lane], Ball::ZERO)
                    }),
                );
            }
        }
        Some(())
    }

    /// δ and M₀ to M₃, each to 3u of what the limbs hold. The first two spare vectors have the first two moments.
    fn rounded_moments(&self, taps: &mut Taps) -> [Eight; 5] {
        let floats = |x: &[Eight], shift: i64| {
            let Eight { re, im } = self.plan.limbs.floats(x);
            let unit = scale(1.0, shift);
            Eight { re: re.map(|x| x * unit), im: im.map(|x| x * unit) }
        };
        let angle = floats(&taps.angle, self.chart.span.into());
        let [m0, m1, m2, m3] = std::array::from_fn(|k| {
            if k >= 2 {
                self.moment(k, taps, 2);
            }
            floats(&taps.spare[k.min(2)], -self.orders[k].exponent)
        });
        [angle, m0, m1, m2, m3]
    }

    /// The next terms of a lane's jet, of which the samples get at most so much `wrong` within its reach.
    ///
    /// With s = a·ln(1 + t), F is G(s)·e^(−δs − σs²/2) = Σ Hₖ·sᵏ. So its coefficient of t² is a²·H₂ − a·H₁/2, and that of t³ is
    /// a³·H₃ − a²·H₂ + a·H₁/3. Coefficient k of the exponential is at most Dᵏ, with D = |δ| + √σ + 1.
    fn bend(&self, moments: &[Eight; 5], lane: usize, wrong: Bound) -> Bend {
        let [delta, m0, m1, m2, m3] = moments.each_ref().map(|lanes| lanes.get(lane));
        let sigma = self.plan.sigma;
        let a = self.chart.rate.centre().to_wide().in_units(0);
        let h1 = m1 - delta * m0;
        let h2 = m2 / 2.0 - delta * m1 + (delta * delta - sigma) / 2.0 * m0;
        let speed = a.l1_norm();
        let growth = delta.l1_norm() + sigma.sqrt() + 1.0;
        // From bounds on the moments, those on the coefficients of t² and t³.
        let majorants = |[m0, m1, m2, m3]: [f64; 4]| {
            let h1 = m1 + growth * m0;
            let h2 = m2 / 2.0 + growth * h1;
            let h3 = m3 / 6.0 + growth * h2;
            [speed * (speed * h2 + h1), speed * (speed * (speed * h3 + h2) + h1)].map(|x| x * UP)
        };
        let sizes = majorants([m0, m1, m2, m3].map(|moment| moment.l1_norm()));
        let rounding = self.rounding.to_f64() + 1e-280;
        let errors = majorants([0, 1, 2, 3].map(|k| scale(rounding, -self.orders[k].exponent)));
        // A moment has 3u, and δ has 4u·D each time. With the products and sums that makes 24u of H₂, and the powers of a add 10u.
        // What is wrong in f has its coefficients from Cauchy's estimate.
        let length = self.plan.length as f64;
        let of_samples = wrong * (length * length);
        Bend {
            second: (a * (a * h2 - h1 / 2.0)).into(),
            error: of_samples + (errors[0] + 40.0 * ROUNDOFF * sizes[0]).into(),
            third: of_samples * length + ((errors[1] + sizes[1]) * UP).into(),
        }
    }
}
