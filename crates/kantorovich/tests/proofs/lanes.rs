//! Proofs for whole small polynomials, with one in each lane.

use bigfloat_series::Double;
use kantorovich::{
    Ball, Bound, Candidate, Census, Complex64, Disk, Octet, Point, Prover, prove_by_horner,
    prove_compensated,
};
use numeric_runtime::lanes::Eight;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn everywhere(z: Complex64) -> Eight {
    Eight { re: [z.re; 8], im: [z.im; 8] }
}

/// The high and low floats of Π (z − root), in every lane.
fn coefficients(roots: &[Point]) -> (Vec<Eight>, Vec<Eight>) {
    let product = roots.iter().fold(vec![Point::ONE], |p, root| {
        let at = |k: usize| p.get(k).cloned().unwrap_or_default();
        (0..=p.len()).map(|k| &at(k.wrapping_sub(1)) - &(&at(k) * root)).collect()
    });
    let split = |a: &Point| {
        let high = a.to_wide().in_units(0);
        (everywhere(high), everywhere(a.difference(&high.into()).in_units(0)))
    };
    product.iter().map(split).unzip()
}

/// The disk must hold one root, and have no other within its clearance.
fn is_true(disk: &Disk, roots: &[Point]) -> bool {
    let within = |reach: Bound| {
        roots.iter().filter(move |root| Bound::norm(disk.centre().difference(root)) <= reach)
    };
    within(disk.radius()).count() == 1 && within(Bound::power_of_two(disk.clearance())).count() == 1
}

/// Roots of 106 bits. The first few crowd around one point, so that rounding errors are large in their disks.
fn roots() -> impl Strategy<Value = Vec<Point>> {
    let point = || (-2.0..2.0, -2.0..2.0).prop_map(|(re, im)| Point::from(Complex64::new(re, im)));
    let parts = (prop::collection::vec(point(), 2..12), point(), 0..5usize, 1..44i64, -20..20i64);
    parts.prop_map(|(points, centre, crowd, depth, size)| {
        let root = |(i, z): (usize, Point)| match i < crowd {
            true => &centre + &z.shifted(-depth),
            false => &z + &centre.clone().shifted(-53),
        };
        points.into_iter().enumerate().map(root).map(|z| z.shifted(size)).collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_sharp_disk_is_true_from_any_start(roots in roots()) {
        let ((high, low), mut starts) = (coefficients(&roots), Eight::ZERO);
        let first = roots[0].to_wide().in_units(0);
        (0..8).for_each(|lane| starts.set(lane, first * (1.0 + 0.3 * 0.01f64.powi(lane as i32))));
        for disk in prove_compensated(&high, &low, &starts).iter().flatten() {
            prop_assert!(is_true(disk, &roots));
        }
    }

    #[test]
    fn a_plain_disk_is_true_from_any_start(roots in roots(), is_blurred: bool) {
        // Rounded to one float, the coefficients are off by u.
        let blur = if is_blurred { 1e-11 } else { 0.0 };
        let term = |(k, a): (usize, &Eight)| a.get(0) * (1.0 + blur * (k % 3) as f64);
        let terms: Vec<_> = coefficients(&roots).0.iter().enumerate().map(term).collect();
        let first = roots[0].to_wide().in_units(0);
        let start = |lane| Candidate { index: 0, point: first * (1.0 + 0.3 * 0.01f64.powi(lane)) };
        let proofs = prove_by_horner(&terms, 2.0 * blur + 2.0 * f64::EPSILON, &[0, 1, 2, 3, 4, 5, 6, 7].map(start));
        for disk in proofs.into_iter().flatten().filter_map(|proof| proof.certify(0)) {
            prop_assert!(is_true(&disk, &roots));
        }
    }

    #[test]
    fn a_plain_disk_allows_for_rounding(places in prop::collection::btree_set(30..60i32, 6..9), miss in 1e-9..1e-6f64) {
        // The coefficients are exact, and the values cancel by millions.
        let roots: Vec<Point> = places.iter().map(|&k| (f64::from(k) / 64.0).into()).collect();
        let terms: Vec<_> = coefficients(&roots).0.iter().map(|a| a.get(0)).collect();
        let start = |root: &Point| Candidate { index: 0, point: root.to_wide().in_units(0) + miss };
        let proofs = prove_by_horner(&terms, 0.0, &roots.iter().map(start).collect::<Vec<_>>());
        for disk in proofs.into_iter().flatten().filter_map(|proof| proof.certify(0)) {
            prop_assert!(is_true(&disk, &roots));
        }
    }

    #[test]
    fn a_census_in_a_lane_is_true_and_in_order(mut roots in roots(), real: bool, doubled: bool, depth in 2..20i32) {
        // A real root that is approached from off the axis may end just beside it.
        let tilt = Complex64::new(1.0, 0.1f64.powi(depth));
        if real {
            roots.extend(roots.clone().iter().skip(1).map(Point::conj));
            roots[0] = roots[0].re();
        }
        let (high, low) = coefficients(&roots);
        let mut starts: Vec<_> = roots.iter().map(|z| everywhere(z.to_wide().in_units(0) * tilt)).collect();
        if doubled {
            starts[1] = starts[0];
        }
        let [census, ..] = prove_all(&high, &low, [real; 8], &starts);
        let (is_complete, disks) = (census.is_complete(), census.into_disks(0));
        prop_assert!(disks.iter().all(|disk| is_true(disk, &roots)));
        prop_assert!(disks.is_sorted_by_key(|disk| disk.to_complex().map(|z| (z.re, z.im)).unwrap()));
        let is_held = |root: &Point| disks.iter().any(|disk| disk.claims(&root.clone().into()));
        prop_assert!(roots.iter().all(|root| disks.iter().filter(|disk| disk.claims(&root.clone().into())).count() <= 1));
        prop_assert_eq!(is_complete, roots.iter().all(is_held));
    }
}

#[test]
fn a_lane_has_the_same_census_among_others_as_alone() {
    // The lanes have from none to three mirrored pairs, so they need different numbers of proofs.
    let roots = |lane: usize| -> Vec<Point> {
        let root = |k: usize| match (k / 2 < lane % 4, (k / 2 + 1) as f64 + lane as f64 / 8.0) {
            (true, x) => Complex64::new(x, [-1.0, 1.0][k % 2]),
            (false, x) => Complex64::from([-x, x][k % 2]),
        };
        (0..6).map(|k| root(k).into()).collect()
    };
    let censuses = |lanes: [usize; 8]| {
        let (mut high, mut starts) = ([Eight::ZERO; 7], [Eight::ZERO; 6]);
        for (place, roots) in lanes.map(roots).iter().enumerate() {
            for (row, a) in high.iter_mut().zip(coefficients(roots).0) {
                row.set(place, Complex64::new(a.re[0], a.im[0]));
            }
            // Lane 1 has a poor point below the axis, which it does not need. Lane 2 has one above, to be mended.
            for (k, (row, z)) in starts.iter_mut().rev().zip(roots).enumerate() {
                let is_poor = [(1, 0), (2, 1)].contains(&(lanes[place], k));
                row.set(place, z.to_wide().in_units(0) * if is_poor { 9.0 } else { 1.0 + 1e-11 });
            }
        }
        prove_all(&high, &[], lanes.map(|lane| lane != 7), &starts)
    };
    for lanes in [[0, 1, 2, 3, 4, 5, 6, 7], [3, 2, 1, 3, 2, 6, 5, 1]] {
        for (census, lane) in censuses(lanes).into_iter().zip(lanes) {
            let [alone, ..] = censuses([lane; 8]);
            assert!(
                census.is_complete()
                    && census.disks().iter().all(|disk| is_true(disk, &roots(lane)))
            );
            assert_eq!(format!("{census:?}"), format!("{alone:?}"));
        }
    }
}

#[test]
fn roots_that_plain_floats_cannot_part_are_proved() {
    let roots = [1.0, 1.0 + 1e-9, 3.0].map(Point::from);
    let (high, low) = coefficients(&roots);
    let starts = [(1.0, 1e-8), (1.0 + 1e-8, -1e-8), (3.0, 0.0)]
        .map(|(re, im)| everywhere(Complex64::new(re, im)));
    let [census, ..] = prove_all(&high, &low, [true; 8], &starts);
    assert!(census.is_complete() && census.disks().iter().all(|disk| is_true(disk, &roots)));
}

#[test]
fn a_mapped_disk_allows_for_the_image_and_the_slope() {
    // χ(z) = 3z + 2⁻⁵⁰ is known only roughly, and the root is on the edge of its disk.
    let (radius, root) = (Bound::power_of_two(-60), &Point::ONE + &Point::ONE.shifted(-60));
    let disk = Disk::vouched(Ball::new(Point::ONE, radius), 1, false, -2, radius).unwrap();
    for offset in [-50, -200] {
        let image = Ball::new(3.0.into(), Bound::power_of_two(offset));
        let mapped = disk.mapped(&image, &Ball::new(2.0.into(), 1.0.into()), -2, radius).unwrap();
        let truth = &(&root * &3.0.into()) + &Point::ONE.shifted(offset);
        assert!(Bound::norm(mapped.centre().difference(&truth)) <= mapped.radius() * 1.000_001);
        assert!(mapped.clearance() <= -2);
    }
    assert!(disk.mapped(&3.0.into(), &Ball::new(2.0.into(), 2.0.into()), -2, radius).is_none());
}

#[test]
fn a_point_that_may_stand_for_two_close_roots_gets_no_proof() {
    let terms = [0.25 - 1e-6, -1.0, 1.0].map(Complex64::from);
    let starts = [0.501_001, 0.498_999, 0.504].map(|x| Candidate { index: 0, point: x.into() });
    let [above, below, beside, ..] = prove_by_horner(&terms, 0.0, &starts);
    for (proof, root) in [(above, 0.501), (below, 0.499)] {
        assert!(proof.is_some_and(|proof| (proof.centre() - root).norm() + proof.radius() < 1e-11));
    }
    assert_eq!(beside, None);
}

fn prove_all(high: &[Eight], low: &[Eight], real: [bool; 8], points: &[Eight]) -> [Census; 8] {
    let octet = Octet { high, low, errors: &[], rounding: [16.0 * Double::ROUNDING; 8], real };
    Prover::default().censuses(octet, points, 1e-3, None)
}
