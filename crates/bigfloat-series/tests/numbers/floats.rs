//! Balls in floats and wide balls, against points of them at 300 bits.

use bigfloat_series::{Ball, Bound, Complex64, FloatBall, Wide};
use proptest::prelude::*;

use crate::seeded;

const BITS: usize = 300;

/// A ball whose radius may be anything from nothing to twice its centre, and a point on its rim.
fn ball_and_point(exponents: std::ops::Range<i64>) -> impl Strategy<Value = (Ball, Ball)> {
    let part = || prop_oneof![Just(0.0), -2.0..2.0f64, -1e-17..1e-17f64];
    let share = prop_oneof![Just(0.0), (-60.0..1.0f64).prop_map(f64::exp2)];
    (part(), part(), exponents, share, 0.0..7.0f64).prop_map(|(re, im, exponent, share, angle)| {
        let centre = bigfloat_series::Point::from(Wide::new(Complex64::new(re, im), exponent));
        let offset =
            Ball::from(Complex64::from_polar(share * (1.0 - 1e-13), angle)).shifted(exponent);
        let point = Ball::from(&centre + offset.centre());
        (Ball::new(centre, Bound::new(share, exponent)), point)
    })
}

fn encloses(ball: impl Into<Ball>, truth: &Ball) -> bool {
    let ball = ball.into();
    !ball.radius().is_finite()
        || ball.widened(truth.radius().shifted(1)).holds(truth) && truth.radius().is_finite()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn arithmetic_holds_its_result((a, x) in ball_and_point(-400..400), (b, y) in ball_and_point(-400..400), top in -99..99i64, bottom in 1..99u64) {
        let [a, b] = [&a, &b].map(FloatBall::from);
        prop_assert!(encloses(a + b, &x.add(&y, 4 * BITS)));
        prop_assert!(encloses(a - a.times_i(), &x.sub(&x.times_i(), BITS)));
        prop_assert!(encloses(a * b, &x.mul(&y, BITS)));
        let fifth = x.mul(&y.pow(5, BITS), BITS).div(&120.0.into(), BITS);
        prop_assert!(encloses(a.growing(b).nth(5).unwrap(), &fifth));
        prop_assert!(encloses(a.inverse(), &Ball::ONE.div(&x, BITS)));
        prop_assert!(encloses(a.times_ratio(top, bottom), &x.mul(&(top as f64).into(), BITS).div(&(bottom as f64).into(), BITS)));
        prop_assert!(x.norm() <= a.norm() * 1.000_001 && x.inverse_norm() <= a.inverse_norm() * 1.000_001);
        let ([low, high], re) = (a.real_range(), x.centre().to_wide().in_units(0).re);
        prop_assert!(low <= re && re <= high);
    }

    #[test]
    fn the_exponential_holds_its_value((a, x) in prop_oneof![ball_and_point(-3..4), ball_and_point(-200..48)]) {
        let truth = x.exp(BITS);
        prop_assert!(encloses(FloatBall::from(&a).exp(), &truth));
        prop_assert!(encloses(a.exp(80), &truth));
    }

    #[test]
    fn the_logarithm_and_the_arctangent_hold_their_values((a, x) in prop_oneof![ball_and_point(-2..2), ball_and_point(-2000..2000)]) {
        let truth = x.log(BITS);
        prop_assert!(encloses(FloatBall::from(&a).log(), &truth));
        prop_assert!(encloses(a.log(80), &truth));
        prop_assert!(encloses(a.atan(80), &x.atan(BITS)));
    }

    #[test]
    fn they_are_nearly_as_good_as_floats(re in -3.0..3.0f64, im in 0.1..3.0f64) {
        let z = Complex64::new(re, im);
        let ball = FloatBall::from(z);
        for (ball, expected) in [(ball.exp(), z.exp()), (ball.log(), z.ln()), (FloatBall::from(&Ball::from(z / 4.0).atan(64)), (z / 4.0).atan())] {
            prop_assert!(ball.radius() < 3e-13.into() && (ball.centre().in_units(0) - expected).norm() < 1e-13);
        }
    }
}

#[test]
fn a_ball_on_the_cut_has_no_logarithm() {
    for (centre, radius) in [((-1.0, 0.0), 0.0), ((-1.0, 1e-9), 2e-9), ((1.0, 0.0), 1.0)] {
        let ball = Ball::from(Complex64::new(centre.0, centre.1)).widened(radius.into());
        assert!(
            !ball.log(64).radius().is_finite()
                && !FloatBall::from(&ball).log().radius().is_finite()
        );
    }
}
