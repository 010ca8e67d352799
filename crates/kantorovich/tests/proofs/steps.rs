//! Newton's and Chebyshev's steps, where one term of the bound is all that keeps the root in the disk.
//!
//! Each is taken at z = 1, so that the jet is that of F(t) = p(1 + t).

use bigfloat_series::Bend;
use kantorovich::{Ball, Bound, Disk, Jet, Point};

/// The coefficients of F, from the constant term up.
type Quartic = [f64; 5];

fn power(exponent: i32) -> f64 {
    2f64.powi(exponent)
}

fn jet(f: Quartic, slope: Ball) -> Jet {
    let size = f.iter().rfold(0.0, |sum, a| sum / 2.0 + a.abs()) * 1.01;
    Jet::new(f[0].into(), slope, 0, 0.5, size.into())
}

/// Checks that F changes its sign across the next disk, and returns log2 of the radius.
fn step(f: Quartic, before: &Disk, jet: &Jet, goal_bits: i64) -> f64 {
    let disk = before.refine(&Point::ONE, jet, 4, Bound::power_of_two(-goal_bits)).1.unwrap();
    let middle = &disk.centre() - &Point::ONE;
    let radius = Point::from(disk.radius().to_wide());
    let signs = [&middle - &radius, &middle + &radius].map(|t| {
        let value = f.iter().rfold(Point::ZERO, |sum, &a| &(&sum * &t) + &a.into());
        value.to_wide().mantissa().re.signum()
    });
    assert_eq!(signs, [-1.0, 1.0], "{f:?}");
    disk.radius().log2()
}

fn wide_disk() -> Disk {
    Disk::counted(Ball::new(Point::ONE, Bound::power_of_two(-30)), 1)
}

#[test]
fn a_step_allows_for_the_errors_of_the_value_and_of_the_slope() {
    let f = [-power(-70), 1.0, 0.0, 0.0, 0.0];
    let slope = Ball::new((1.0 + power(-20)).into(), power(-20).into());
    let value = Ball::new((f[0] + power(-90)).into(), power(-90).into());
    // The first goal is within the reach of floats, and the second within that of double-double.
    for goal_bits in [100, 140, 200] {
        assert!(step(f, &wide_disk(), &jet(f, slope.clone()), goal_bits) < -89.0);
        let noisy = Jet::new(value.clone(), Ball::ONE, 0, 0.5, Bound::ONE);
        assert!(step(f, &wide_disk(), &noisy, goal_bits) < -89.0);
    }
}

#[test]
fn a_step_in_floats_allows_for_their_rounding() {
    // Only a disk that is small already leaves no room to simplify the next.
    for (length, goal_bits, precision) in [(70, 100, 49), (140, 219, 96)] {
        let f = [-power(-length), 3.0, 0.0, 0.0, 0.0];
        let root = Ball::from(-f[0]).div(&3.0.into(), 300).add(&Ball::ONE, 400);
        let before = Disk::counted(root.widened(Bound::power_of_two(-goal_bits - 14)), 1);
        assert!(step(f, &before, &jet(f, 3.0.into()), goal_bits) < -f64::from(length + precision));
    }
}

#[test]
fn a_step_with_a_bend_allows_for_each_term_that_it_leaves_out() {
    let check = |f: Quartic, error: f64| {
        let bend =
            Bend { second: (f[2] + error).into(), error: error.into(), third: f[3].abs().into() };
        step(f, &wide_disk(), &jet(f, f[1].into()).with_bend(Some(bend)), 400)
    };
    let q = -power(-40);
    assert!(check([q, 1.0, 1024.0, 0.0, 0.0], 1.0) < -77.0);
    assert!(check([q, 1.0, 0.0, 1024.0, 0.0], 0.0) < -106.0);
    assert!(check([q, 1.0, 0.0, 0.0, 1024.0], 0.0) < -145.0);
    // The step misses the root by twice the square of the bend, times the cube of its length.
    assert!(check([q, 1.0, power(20), 0.0, 0.0], 0.0) < -77.0);
    // Here the rounding of the bend's share is larger than that.
    assert!(check([-1.1 * power(-70), 3.0, 0.7, 0.0, 0.0], 0.0) < -188.0);
}

#[test]
fn a_step_with_a_bend_allows_for_the_error_of_the_value_and_for_what_the_bend_makes_of_it() {
    // With the second bend, the slope at the root is a sixteenth below that at the point.
    for second in [1.0, -power(35)] {
        let f = [-power(-40), 1.0, second, 0.0, 0.0];
        let value = Ball::new((0.75 * f[0]).into(), (0.25 * f[0]).into());
        let bend = Bend { second: second.into(), error: Bound::ZERO, third: Bound::ZERO };
        let jet = Jet::new(value, Ball::ONE, 0, 0.5, second.into()).with_bend(Some(bend));
        assert!(step(f, &wide_disk(), &jet, 400) < -41.0);
    }
}

#[test]
fn disks_whose_centres_round_alike_need_not_hold_each_other() {
    let disk = |offset: f64| {
        Disk::counted(Ball::new(&Point::ONE + &offset.into(), Bound::power_of_two(-80)), 1)
    };
    assert!(disk(0.0).holds(&disk(power(-81))) && !disk(0.0).holds(&disk(power(-60))));
}
