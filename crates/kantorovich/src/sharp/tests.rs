//! Each inequality of the compensated scheme, against exact arithmetic.

use bigfloat_series::{Bound, Point, ROUNDOFF};
use numeric_runtime::lanes::Fallback;

use super::local::part;
use super::*;
use crate::newton::{Local, Step};

fn splat(z: Complex64) -> Vector<Fallback> {
    Vector::<Fallback>::splat(Fallback::new(), z.re, z.im)
}

fn exact(z: Vector<Fallback>) -> Point {
    Complex64::new(z.re[0], z.im[0]).into()
}

/// Numbers with full mantissas, spread over the unit disk.
fn scattered(n: usize) -> Complex64 {
    Complex64::from_polar(((n + 1) as f64 * 0.618_033_988_749_895).fract().max(0.1), n as f64 * 2.4)
}

/// The value and the slope.
fn jet(coefficients: &[Point], w: &Point) -> (Point, Point) {
    let step =
        |(value, slope): (Point, Point), a: &Point| (&(&value * w) + a, &(&slope * w) + &value);
    coefficients.iter().rfold((Point::ZERO, Point::ZERO), step)
}

/// The factor covers the rounding of this comparison.
#[track_caller]
fn assert_within(found: &Point, truth: &Point, bound: f64) {
    let error = Bound::norm(found.difference(truth)).to_f64();
    assert!(
        error <= bound * (1.0 + 32.0 * ROUNDOFF),
        "an error of {error:e} is above its bound of {bound:e}"
    );
}

/// The floats stand for coefficients that are as far from them as they may be.
fn check_local(high: &[Complex64], w: Complex64) {
    let rows = |factor: f64| -> Vec<_> {
        high.iter().map(|a| Eight { re: [a.re * factor; 8], im: [a.im * factor; 8] }).collect()
    };
    let low = 2f64.powi(-47);
    let one = splat(1.0.into()).re;
    let high_rows = rows(1.0);
    let low_rows = rows(low);
    let terms = Terms { high: &high_rows, low: &low_rows, first: 0 };
    let both = [terms.brief(Fallback::new(), splat(w)), terms.near(Fallback::new(), one, splat(w))];
    let truth = |a: &Complex64| {
        &(&Point::from(*a) + &(a * low).into()) + &(a.norm() * 2f64.powi(-97)).into()
    };
    let (truth, w): (Vec<_>, _) = (high.iter().map(truth).collect(), Point::from(w));
    let (value, slope) = jet(&truth, &w);
    for at in both {
        assert_within(&exact(at.value), &value, at.value_error[0]);
        assert_within(&exact(at.slope), &slope, at.slope_error[0]);
        for t in [Complex64::ONE, -Complex64::ONE, Complex64::I]
            .map(|turn| Point::from(turn * at.reach[0]))
        {
            let bound = at.curvature[0] * at.reach[0] * at.reach[0];
            assert_within(&jet(&truth, &(&w + &t)).0, &(&value + &(&slope * &t)), bound);
        }
    }
}

#[test]
fn a_part_loses_at_most_four_roundings_of_its_pivot_and_finds_them() {
    let number = |x: f64| splat(x.into()).re;
    for n in 0..2000 {
        let value = scattered(n);
        let w = scattered(3 * n + 1);
        let e = scattered(7 * n).re * 0.5f64.powi(n as i32 % 70);
        let terms = [value.re, w.re, value.im, w.im, e];
        let pivot = 4.0 * ((value.re * w.re).abs() + (value.im * w.im).abs() + e.abs());
        let (sum, lost) = part::<Fallback>(number(pivot), terms.map(number));
        let [a, b, c, d, e] = terms.map(Point::from);
        let truth = &(&(&a * &b) + &(&c * &d)) + &e;
        let most = 4.0 * ROUNDOFF * pivot;
        assert_within(&sum[0].into(), &truth, most);
        assert_within(&(&Point::from(sum[0]) + &lost[0].into()), &truth, 3.0 * ROUNDOFF * most);
    }
}

#[test]
fn the_value_the_slope_and_the_curvature_are_within_their_bounds() {
    for n in 0..200 {
        let high: Vec<_> = (0..3 + n % 9).map(|k| scattered(13 * n + k)).collect();
        check_local(&high, scattered(n) * 1.9);
    }
    // At a root only the second order is left of the value's error. At a triple one, the curvature is all in
    // the third derivative, and in a quadratic it is a coefficient.
    for high in [&[-1.0, 3.0, -3.0, 1.0][..], &[1.0, -2.0, 1.0]] {
        check_local(&high.iter().map(Complex64::from).collect::<Vec<_>>(), Complex64::ONE);
    }
    // The brief bounds are nearly met where the leading term is all that counts.
    for degree in [8, 64] {
        let mut high = vec![Complex64::ZERO; degree];
        high.push(Complex64::ONE);
        [0.7, 1.0, 3.0].into_iter().for_each(|w| check_local(&high, w.into()));
    }
}

#[test]
fn a_step_allows_for_each_error_and_for_its_own_rounding() {
    let number = |x: f64| splat(x.into()).re;
    for (n, errors) in
        (0..200).zip([[0.0; 3], [1e-6, 0.0, 0.0], [0.0, 1e-3, 0.0], [0.0, 0.0, 0.5]].iter().cycle())
    {
        let value = scattered(n) * 1e-3;
        let slope = scattered(n + 500);
        let w = scattered(n + 900) * 1e-3;
        let [value_error, slope_error, curvature] = errors.map(number);
        let at = Local {
            value: splat(value),
            slope: splat(slope),
            value_error,
            slope_error,
            curvature,
            reach: number(0.1),
        };
        let Step { next, arguments: [residual, least_slope, _, reach], .. } = at.step(splat(w));
        let step = &exact(next) - &w.into();
        assert!(reach[0] + step.norm().to_f64() <= 0.1);
        // These functions are at the edge of what `at` allows.
        for sign in [1.0, -1.0] {
            let terms = [value, slope, Complex64::ZERO].into_iter().zip(errors);
            let f: Vec<_> =
                terms.map(|(a, error)| &Point::from(a) + &(sign * error).into()).collect();
            let (value, slope) = jet(&f, &step);
            assert_within(&Point::ZERO, &value, residual[0]);
            assert!(slope.inverse_norm() * least_slope[0] <= Bound::ONE);
        }
    }
}
