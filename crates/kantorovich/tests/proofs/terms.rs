//! Cases in which one term of a bound is all that keeps the proof true.

use kantorovich::{
    Ball, Batch, Bound, Census, Complex64, Disk, Enclosure, Image, Jet, MissingRoots, ModelError,
    Point,
};

use crate::{enclose, with_roots};

fn holds(disk: &Disk, root: f64) -> bool {
    Bound::norm(disk.centre().difference(&root.into())) <= disk.radius()
}

fn disk(centre: Complex64, radius: f64) -> Disk {
    Enclosure::test(centre, radius, 1.0, 0.0, 10.0).unwrap().certify(0).unwrap()
}

fn real_batch(coefficients: &[f64]) -> Batch {
    Batch::from_polynomials(&[coefficients.iter().map(Complex64::from).collect::<Vec<_>>()])
}

#[test]
fn a_value_that_is_rounding_noise_gives_no_small_disk() {
    let roots = [0, 1, 2].map(|k| Complex64::from(1.0 + f64::from(k) / 64.0));
    let batch = with_roots(&roots);
    for miss in (1..200).map(|k| f64::from(37 * k) * f64::EPSILON) {
        let proof = enclose(&batch, ModelError::exact(), roots[1] + miss).unwrap();
        assert!(proof.radius() >= miss);
    }
}

#[test]
fn a_relative_error_of_the_model_counts() {
    // The function is w − 1/2.
    let (batch, model_error) = (real_batch(&[-0.500_001, 1.0]), ModelError::new(&[], 2e-6, 1.0));
    assert!(enclose(&batch, model_error, 0.500_001.into()).unwrap().radius() >= 1e-6);
}

#[test]
fn the_clearance_stops_at_other_roots_where_the_curvature_vanishes() {
    let batch = real_batch(&[0.0, 1.0, 0.0, -1e6]);
    let proof = enclose(&batch, ModelError::new(&[], 0.0, 1.0), Complex64::ZERO).unwrap();
    assert!(proof.clearance() < 1e-3);
}

#[test]
fn a_map_adds_its_error_and_its_bend() {
    // The root may be at 1/100, which w + w² takes to 0.0101.
    let proof = Enclosure::test(Complex64::ZERO, 0.01, 1.0, 0.0, 0.4).unwrap();
    assert!(proof.map(Image::new(Complex64::ZERO, 0.0, 1.0, 1.0)).unwrap().radius() >= 0.0101);
    assert!(proof.map(Image::new((-0.001).into(), 0.001, 1.0, 0.0)).unwrap().radius() >= 0.011);
}

#[test]
fn a_newton_step_allows_for_the_remainder_and_for_noise() {
    let (z, goal) = (Point::from(1.001), Bound::from(1e-30));
    let refined = |jet: Jet| disk(1.001.into(), 2e-3).refine(&z, &jet, 2, goal).1.unwrap();
    // z² − 1, with exact values.
    let square = &z * &z;
    let value = (&square - &Point::ONE).into();
    assert!(holds(&refined(Jet::new(value, square.shifted(1).into(), 0, 0.5, 1.3.into())), 1.0));
    // z − 1, with a value that is off by its whole radius.
    let value = Ball::new(&(&z - &Point::ONE) + &1e-4.into(), 1e-4.into());
    assert!(holds(&refined(Jet::new(value, z.clone().into(), 0, 0.9, 0.91.into())), 1.0));
}

#[test]
fn without_a_remainder_a_step_allows_for_the_other_roots() {
    // The root is 1. A value whose ball is centred on zero leaves the point where it is.
    let (gap, goal) = (1e-4, Bound::from(1e-30));
    let check = |disk: &Disk, degree: usize, pull: f64| {
        let (value, z) = (Ball::new(Point::ZERO, Bound::ONE), 1.0 - gap);
        let jet = Jet::new(value, (-z * pull).into(), 0, 0.5, Bound::INFINITE);
        let smaller = disk.refine(&z.into(), &jet, degree, goal).1.unwrap();
        assert!(holds(&smaller, 1.0) && smaller.radius() < (1.1 * gap).into());
    };
    // Roots just past the clearance of 8 add to p′/p, so that this one is farther than |p/p′|.
    let simple = disk(1.0.into(), 1e-3);
    check(&simple, 40_001, 1.0 / gap + 40_000.0 / 8.01);
    check(&disk(0.11.into(), 0.9), 40_001, 1.0 / gap + 40_000.0 / 7.12);
    // A double root is twice as far as that.
    let mut census = Census::new(1, false);
    census.extend(vec![simple]);
    check(&Census::joined(&[(&census, 2)]).unwrap().disks()[0], 10, 2.0 / gap);
}

#[test]
fn known_roots_may_lie_anywhere_in_their_disks() {
    // The roots of x·(x¹² − 1), for x = z − 5. Each known one is at the near edge of its disk.
    let around = |k: i32| Complex64::from_polar(1.12, f64::from(k) * std::f64::consts::TAU / 12.0);
    let mut known = Census::new(13, false);
    known.extend((0..12).map(|k| disk(around(k) + 5.0, 0.121)).collect());
    let (mut remainder, points) = (MissingRoots::new(&known), [Point::from(5.000_001)]);
    let x = Ball::from(&points[0] - &5.0.into());
    let mut nodes = remainder.place(&points, &|| false).unwrap();
    nodes.set_value(0, &x.pow(12, 99).sub(&Ball::ONE, 99).mul(&x, 99));
    nodes.prove_simple(1e-20.into(), |_, _| true);
    assert!(holds(&remainder.into_found()[0], 5.0));
}

#[test]
fn a_cluster_is_proved_only_with_its_true_count() {
    // The first two nodes are offered as a cluster of (z − 1)ⁿ.
    let cluster = |points: &[f64]| {
        let known = Census::new(points.len(), false);
        let points: Vec<_> = points.iter().map(|&x| Point::from(x)).collect();
        let mut remainder = MissingRoots::new(&known);
        let mut nodes = remainder.place(&points, &|| false).unwrap();
        for (i, point) in points.iter().enumerate() {
            nodes.set_value(i, &Ball::from(point - &Point::ONE).pow(points.len() as u64, 99));
        }
        nodes.prove_cluster(&[0, 1], Bound::ONE);
        remainder.into_found().pop()
    };
    assert!(holds(&cluster(&[1.001, 1.001_02]).unwrap(), 1.0));
    assert!(cluster(&[1.001, 0.999, 2.0]).is_none());
}

#[test]
fn each_polynomial_has_its_own_local_error() {
    // The function is w − 1/2.
    let batch = real_batch(&[-0.500_001, 1.0]);
    let model_error = ModelError::new(&[], 0.0, 1.0).with_local(&[1e-3], &[1e-3]);
    assert!(enclose(&batch, model_error, 0.500_001.into()).unwrap().radius() >= 1e-6);
}

#[test]
fn a_negative_error_proves_nothing() {
    let (batch, plain) = (real_batch(&[-0.5, 1.0]), ModelError::new(&[], 0.0, 1.0));
    for model_error in [
        ModelError::new(&[-0.099_999], 0.0, 1.0),
        ModelError::new(&[], -0.09, 1.0),
        plain.with_local(&[-0.099_999], &[1.0]),
        plain.with_local(&[1.0], &[-0.099_999]),
    ] {
        assert!(enclose(&batch, model_error, 0.6.into()).is_none());
    }
}

#[test]
fn a_census_that_had_too_many_disks_is_never_complete() {
    let mut census = Census::new(2, false);
    census.extend([1.0, 2.0, 3.0].map(|x| disk(x.into(), 1e-9)).into());
    census.retain(|disk| !holds(disk, 3.0));
    assert!(census.count() == 2 && !census.is_complete() && !census.is_consistent());
}

#[test]
fn a_node_is_not_proved_while_other_corrections_can_move_its_root() {
    // The first node's own correction is small only because all the other nodes are far from their roots.
    let (known, root) = (Census::new(6, false), 1.0);
    let points = [1.01, 30.0, 40.0, 50.0, 60.0, 70.0].map(Point::from);
    let mut remainder = MissingRoots::new(&known);
    let mut nodes = remainder.place(&points, &|| false).unwrap();
    for (i, point) in points.iter().enumerate() {
        let value = Ball::from(point - &root.into()).mul(&Ball::from(point.clone()).pow(5, 99), 99);
        nodes.set_value(i, &value);
    }
    nodes.prove_simple(Bound::ONE, |i, _| i == 0);
    assert!(remainder.into_found().is_empty());
}

#[test]
fn a_change_of_origin_scales_the_radius_and_the_clearance() {
    let proof = Enclosure::test(Complex64::ZERO, 1e-6, 1.0, 0.0, 0.3).unwrap();
    for factor in [1e-3, 1e3] {
        let disk = proof.certify_at(&5.0.into(), &factor.into(), Bound::ONE).unwrap();
        assert!(holds(&disk, 5.0 + 0.999e-6 * factor));
        assert!(Bound::power_of_two(disk.clearance()) <= (0.3 * factor).into());
    }
}
