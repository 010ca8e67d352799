//! The polynomial's own values, against Horner's rule in balls.

use bigfloat_series::{Ball, Bound, Coefficients, Complex64, Point};
use numeric_runtime::lanes::InstructionSet;

use crate::{Table, evaluate_precisely};

#[track_caller]
fn check(p: &dyn Coefficients, points: &[Point], bits: usize) {
    let found = evaluate_precisely(&Table::new(p).unwrap(), points, bits);
    let work = 2 * bits + 400;
    let terms = p.balls(0..p.terms(), work);
    for (z, at) in points.iter().zip(&found).step_by(points.len() / 25 + 1) {
        let z = Ball::from(z.clone());
        let step = |(value, slope): (Ball, Ball), a: &Ball| {
            (value.mul(&z, work).add(a, work), slope.mul(&z, work).add(&value, work))
        };
        let (value, slope) = terms.iter().rfold((Ball::ZERO, Ball::ZERO), step);
        for (ball, truth) in [(at.value(), value), (at.slope(), slope)] {
            assert!(
                Bound::norm(ball.centre().difference(truth.centre()))
                    <= ball.radius() + truth.radius()
            );
            assert!(ball.relative_radius() <= Bound::power_of_two(-(bits as i64)));
        }
    }
}

#[test]
fn values_and_slopes_have_their_bits_at_every_modulus() {
    let term = |k: i32| Complex64::new(f64::from(k * k % 1009).sin(), f64::from(k).cos());
    let complex: Vec<_> = (0..1500).map(term).collect();
    let real: Vec<_> = complex.iter().map(|a| a.re).collect();
    let point = |n: i32| {
        let modulus = (f64::from(n * n % 101 - 50) / 50.0).powi(7).exp();
        Point::from(Complex64::from_polar(modulus * f64::from(n.min(1)), f64::from(n)))
    };
    let points: Vec<_> = (0..1200).map(point).collect();
    InstructionSet::with_each(|_| check(&real, &points, 200));
    check(&complex, &points, 20);
    check(&complex, &points[..600], 700);
    check(&[5], &points[..3], 100);
}

#[test]
fn the_precision_rises_where_terms_cancel_and_ends_at_a_root() {
    let p = [1, -8, 28, -56, 70, -56, 28, -8, 1];
    check(&p, &[(1.0 + 1e-9).into()], 100);
    let at = evaluate_precisely(&Table::new(&p).unwrap(), &[Point::ONE], 100);
    assert!(at[0].value().norm().log2() < -30_000.0);
}
