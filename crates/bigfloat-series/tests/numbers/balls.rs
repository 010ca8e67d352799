use bigfloat_series::{Ball, Bound, Complex64, Extended, IBig, Point, RBig, Wide};
use proptest::prelude::*;

use crate::{holds, point, seeded};

/// A ball that has `z` on its rim, or nearly.
fn around(z: &Point, bits: usize) -> Ball {
    let centre = z.clone().rounded(bits).0;
    let radius = Bound::norm(centre.difference(z));
    Ball::new(centre, radius)
}

fn exact(bound: Bound) -> RBig {
    Point::from(bound.to_wide()).to_rationals().0
}

fn both_parts(x: Extended) -> Point {
    &Point::from(x.to_wide()) + &Point::from(x.low_part())
}

fn relative_error(x: Extended, truth: &Ball) -> f64 {
    both_parts(x).difference(truth.centre()).log2_norm() - truth.centre().to_wide().log2_norm()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn bounds_only_round_up(a in 1e-9..1e9f64, b in 1e-9..1e9f64, shift in -200..200i64) {
        let (x, y) = (Bound::from(a), Bound::new(b, shift));
        prop_assert!(exact(x + y) >= exact(x) + exact(y));
        prop_assert!(exact(x * y) >= exact(x) * exact(y));
        prop_assert_eq!(y.geometric().is_finite(), y < Bound::ONE);
        prop_assert!(y >= Bound::ONE || exact(y.geometric()) * (RBig::ONE - exact(y)) >= RBig::ONE);
    }

    #[test]
    fn norms_are_bounded_on_both_sides(z in point()) {
        prop_assume!(!z.is_zero());
        let square = (&z * &z.conj()).to_rationals().0;
        prop_assert!(exact(z.norm()).pow(2) >= square);
        prop_assert!(exact(z.inverse_norm()).pow(2) * square >= RBig::ONE);
    }

    #[test]
    fn balls_hold_sums_products_and_quotients(x in point(), y in point(), known in 8..200usize, bits in 8..200usize) {
        let (a, b) = (around(&x, known), around(&y, known));
        prop_assert!(holds(&a.add(&b, bits), (&x + &y).to_rationals()));
        prop_assert!(holds(&a.sub(&b, bits), (&x - &y).to_rationals()));
        prop_assert!(holds(&a.mul(&b, bits), (&x * &y).to_rationals()));
        prop_assert!(holds(&a.pow(3, bits), (&(&x * &x) * &x).to_rationals()));
        if !y.is_zero() {
            let ((re, im), (square, _)) = ((&x * &y.conj()).to_rationals(), (&y * &y.conj()).to_rationals());
            prop_assert!(holds(&a.div(&b, bits), (re / &square, im / &square)));
        }
    }

    #[test]
    fn a_ball_holds_its_square_root(n in 1..u64::MAX, shift in -99..99i64, known in 8..200usize, bits in 8..300usize) {
        let root = Point::new(n.into(), IBig::ZERO, shift);
        prop_assert!(holds(&around(&(&root * &root), known).sqrt(bits), root.to_rationals()));
    }

    #[test]
    fn turns_are_good_to_92_bits(order in 1..1u64 << 32, n in 0..1u64 << 32) {
        let truth = Ball::root_of_unity(order, 200).pow(n % order, 200);
        prop_assert!(truth.radius().log2() < -150.0);
        prop_assert!(relative_error(Extended::turn((n % order) as i64, order), &truth) < -92.0);
    }

    #[test]
    fn extended_powers_and_inverses_keep_their_bounds(re in -2.0..2.0f64, im in -2.0..2.0f64, n in 1..1usize << 30) {
        let z = Complex64::new(re, im);
        let x = Extended::from(Wide::from(z));
        prop_assert!(relative_error(x.pow(n), &Ball::from(z).pow(n as u64, 200)) < (n as f64).log2() - 101.0);
        prop_assert!(relative_error(x.inverse(), &Ball::ONE.div(&z.into(), 200)) < -97.0);
    }

    #[test]
    fn points_become_extended_to_104_bits(z in point()) {
        prop_assume!(!z.is_zero());
        prop_assert!(relative_error(Extended::near(&z), &z.into()) < -104.0);
    }

    #[test]
    fn sine_and_cosine_are_good_to_94_bits(radius in 1e-6..1.3f64, angle in 0.0..6.3f64) {
        let z = Complex64::from_polar(radius, angle);
        let (mut term, mut sums) = (Ball::ONE, [Ball::ZERO, Ball::ZERO]);
        for n in 0..60 {
            sums[n % 2] = if n % 4 < 2 { sums[n % 2].add(&term, 300) } else { sums[n % 2].sub(&term, 300) };
            term = term.mul(&z.into(), 300).div(&IBig::from(n + 1).into(), 300);
        }
        let (sin, cos) = Extended::from(Wide::from(z)).sin_cos();
        prop_assert!(relative_error(sin, &sums[1]) < -94.0 && relative_error(cos, &sums[0]) < -94.0);
    }
}

#[test]
fn roots_of_unity_hold_their_known_values() {
    assert!(holds(&Ball::root_of_unity(4, 1000), (RBig::ZERO, RBig::ONE)));
    let sixth = Ball::root_of_unity(6, 1000);
    assert!(holds(
        &Ball::new(sixth.centre().re(), sixth.radius()),
        (RBig::ONE / RBig::from(2), RBig::ZERO)
    ));
    assert!(sixth.radius().log2() < -1000.0);
}

#[test]
fn what_is_undefined_is_unbounded() {
    let across_zero = Ball::new(Point::ONE, 2.0.into());
    for ball in [
        Ball::ONE.div(&across_zero, 64),
        Ball::from(-1.0).sqrt(64),
        Ball::from(f64::NAN),
        Ball::UNKNOWN.mul(&Ball::ONE, 64),
    ] {
        assert!(!ball.radius().is_finite());
    }
}

#[test]
fn extreme_floats_convert_exactly() {
    let z = Complex64::new(f64::MAX, 5e-324);
    assert_eq!(Point::from(z).im(), Point::new(IBig::ONE, IBig::ZERO, -1074));
    assert_eq!(Wide::from(5e-324).exponent(), -1074);
}

#[test]
fn no_exponent_wraps_around() {
    assert!(!Ball::from(4.0).pow(1 << 63, 64).norm().is_finite());
    let tiny = Ball::from(0.25).pow(1 << 63, 64);
    assert!(tiny.norm() < Bound::power_of_two(-1 << 50) && !tiny.inverse_norm().is_finite());
    assert!(!Ball::ONE.shifted(i64::MAX).shifted(i64::MAX).norm().is_finite());
    let huge = (0..70).fold(Bound::from(4.0), |x, _| x * x);
    let small = (0..70).fold(Bound::from(0.25), |x, _| x * x);
    assert!(!huge.is_finite() && !small.is_zero() && small < Bound::ONE);
    assert!((0..70).fold(Wide::from(4.0), |x, _| x * x).exponent() > 1 << 60);
}

#[test]
fn a_whole_power_of_two_is_exact() {
    for exponent in [-(1 << 40), -1075, 0, 53, 1024, 1 << 40] {
        assert_eq!(
            Point::from(bigfloat_series::Wide::power_of_two(exponent)),
            Point::ONE.shifted(exponent)
        );
    }
}
