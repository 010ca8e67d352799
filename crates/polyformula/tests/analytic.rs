//! The series of each elementary function and the bounds of a survey, against values at 400 bits.

use bigfloat_series::{Ball, Bound, Complex64, FloatBall, IBig};
use polyformula::analytic::{Analytic, Points, Survey};
use polyformula::{Equation, Form};

const BITS: usize = 400;

type Value = fn(&Ball) -> Ball;

/// Formulas without a denominator, and their values by way of balls alone.
const FUNCTIONS: [(&str, Value); 10] = [
    ("exp(x^2) - 2", |x| (x * x).exp(BITS) - number(2.0)),
    ("log(x^2 + x) - 1", |x| (x * x + x).log(BITS) - number(1.0)),
    ("sin(x^2) - x", |x| (x * x).sin(BITS) - x),
    ("cos(3x) + x", |x| (x * number(3.0)).cos(BITS) + x),
    ("atan(x^3) - 1", |x| (x * x * x).atan(BITS) - number(1.0)),
    ("sqrt(x + 1) - x", |x| (x + number(1.0)).root(2, BITS) - x),
    ("x^pi - 2", |x| (x.log(BITS) * Ball::pi(BITS)).exp(BITS) - number(2.0)),
    ("x^x - 2", |x| (x.log(BITS) * x).exp(BITS) - number(2.0)),
    ("sinh(x) + 2cosh(x) - 3", |x| {
        x.times_i().cos(BITS).shifted(1) - x.times_i().sin(BITS).times_i() - number(3.0)
    }),
    ("exp(tan(x)) - 2", |x| (x.sin(BITS) / x.cos(BITS)).exp(BITS) - number(2.0)),
];

fn number(x: f64) -> Ball {
    Ball::from(x)
}

fn with_function(text: &str, test: impl FnOnce(&Analytic)) {
    let equation = Equation::new(&text.parse().unwrap()).unwrap();
    let Form::Analytic(function) = equation.form() else { panic!("{text} is a polynomial") };
    test(function);
}

/// Points that spread evenly over a square of this half side.
fn points(count: u32, size: f64) -> impl Iterator<Item = Complex64> {
    let part = move |k: u32, step: f64| ((f64::from(k) * step).fract() - 0.5) * 2.0 * size;
    (1..=count).map(move |k| Complex64::new(part(k, 0.754_877_666), part(k, 0.569_840_291)))
}

/// Coefficient k by a finite difference with the step 2⁻⁴⁸, which leaves about 40 bits.
fn coefficient(value: Value, z: &Ball, k: usize) -> Ball {
    let step = Ball::ONE.shifted(-48);
    // Operators keep as many bits as their operands have.
    let z = z.add(&Ball::ONE.shifted(8 - BITS as i64), BITS);
    let mut values: Vec<_> =
        (0..=k).map(|j| value(&z.add(&(&step * number(j as f64)), BITS))).collect();
    for order in 1..=k {
        values = values
            .windows(2)
            .map(|pair| (&pair[1] - &pair[0]).shifted(48).div(&IBig::from(order).into(), BITS))
            .collect();
    }
    values.remove(0)
}

#[test]
fn a_series_on_a_ball_holds_the_coefficients_at_its_points() {
    for (text, value) in FUNCTIONS {
        let mut checked = 0;
        with_function(text, |function| {
            for (z, radius) in points(24, 1.5).zip([0.0, 1e-6, 0.05].into_iter().cycle()) {
                let ball = Ball::from(z).widened(radius.into());
                let point = Ball::from(z + Complex64::from_polar(0.99 * radius, z.re * 9.0));
                let Some(floats) = function.float_series((&ball).into(), Bound::ONE, 5) else {
                    continue;
                };
                let balls = function.series(&ball, 5, 100).unwrap();
                for k in 0..5 {
                    let truth = coefficient(value, &point, k);
                    let slack = (truth.norm() + Bound::ONE) * 1e-10;
                    assert!(
                        Ball::from(floats[k]).widened(slack).holds(&truth),
                        "{text} at {z}, {k}"
                    );
                    assert!(balls[k].clone().widened(slack).holds(&truth), "{text} at {z}, {k}");
                    assert!(
                        radius > 0.0 || floats[k].radius() < slack * 10.0,
                        "{text} at {z}, {k}"
                    );
                }
                checked += 1;
            }
        });
        assert!(checked > 15, "{text}");
    }
}

#[test]
fn floats_hold_the_series_in_balls() {
    for (text, _) in FUNCTIONS {
        with_function(text, |function| {
            for z in points(40, 3.0) {
                let Some(floats) = function.float_series(FloatBall::from(z), Bound::ONE, 30) else {
                    continue;
                };
                let balls = function.series(&z.into(), 30, BITS).unwrap();
                assert!(
                    floats
                        .into_iter()
                        .zip(&balls)
                        .all(|(rough, fine)| Ball::from(rough).holds(fine)),
                    "{text} at {z}"
                );
            }
        });
    }
}

/// A formula less its own value at a point has a zero there, so no disk around the point may be clear.
#[test]
fn a_survey_never_clears_a_disk_with_a_planted_zero() {
    let texts = [
        "exp(X) + X",
        "X*log(X)",
        "log(X)^2 - sin(X)",
        "sqrt(X)*cos(X) + X",
        "atan(1/X)",
        "exp(-1/X)",
        "X^X",
        "tan(X) + cosh(X)",
        "atan(X^2) + X^(-5/2)",
    ];
    for text in texts {
        for (k, z) in points(30, 1.0).enumerate() {
            let is_real = k % 2 == 0;
            let z = if is_real { z.re.abs().into() } else { z } * [1.0, 40.0, 0.02][k % 3];
            let at =
                if is_real { format!("({})", z.re) } else { format!("({} + ({})*i)", z.re, z.im) };
            with_function(
                &format!("{} - ({})", text.replace('X', "x"), text.replace('X', &at)),
                |function| {
                    for share in [1e-6, 0.01, 0.5, 1.0, 30.0] {
                        let radius = share * z.norm();
                        let shift =
                            if is_real { 0.9.into() } else { Complex64::from_polar(0.9, k as f64) };
                        let ball = Ball::from(z + shift * radius).widened(radius.into());
                        let points = if is_real { Points::Real(1) } else { Points::BesideCuts };
                        for bits in [53, 100] {
                            assert_ne!(
                                function.survey(&ball, bits, points),
                                Survey::Clear,
                                "{text} at {z}, {share}"
                            );
                        }
                    }
                },
            );
        }
    }
}
