//! The proofs succeed where they should, are right when they do, and can fail.

mod lanes;
mod lists;
mod steps;
mod terms;

use bigfloat_series::{Coefficients, Complex, Number};
use kantorovich::{
    Ball, Batch, Bound, Candidate, Census, Complex64, Digits, Disk, Enclosure, Image, Jet,
    MissingRoots, ModelError, Point, Printer, count_roots, printed_order, prove,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Π (w − root). For a few roots on a coarse grid, it is exact.
fn with_roots(roots: &[Complex64]) -> Batch {
    let mut coefficients = vec![Complex64::ONE];
    for root in roots {
        coefficients.insert(0, Complex64::ZERO);
        (1..coefficients.len())
            .for_each(|k| coefficients[k - 1] = coefficients[k - 1] - root * coefficients[k]);
    }
    Batch::from_polynomials(&[coefficients])
}

fn enclose(batch: &Batch, model_error: ModelError, point: Complex64) -> Option<Enclosure> {
    let mut outcome = None;
    prove(batch, model_error, &[Candidate { index: 0, point }], |_, proof| outcome = proof);
    outcome
}

const ROOTS: [Complex64; 3] =
    [Complex64::new(-0.5, 0.0), Complex64::new(0.25, -0.75), Complex64::new(0.25, 0.75)];

fn disk_near(point: Complex64) -> Disk {
    enclose(&with_roots(&ROOTS), ModelError::exact(), point).unwrap().certify(0).unwrap()
}

fn census(points: &[Complex64], real: bool) -> Census {
    let mut census = Census::new(3, real);
    census.extend(points.iter().map(|&point| disk_near(point)).collect());
    census
}

fn printed(disk: &Disk, digits: Digits) -> Ball {
    let mut printer = Printer::default();
    let [re, im, radius] = printer.print(disk, digits).map(|text| text.parse::<Number>().unwrap());
    Ball::new([Complex::new(re, im)].ball(0, 300).into_centre(), [radius].ball(0, 60).norm())
}

/// Whether `ball` covers the disk, and lies within its margin of 5 radii.
fn holds_the_same_roots(disk: &Disk, ball: &Ball) -> bool {
    let distance = Bound::norm(disk.centre().difference(ball.centre()));
    distance + disk.radius() <= ball.radius() && distance + ball.radius() <= disk.radius() * 5.0
}

fn grid_roots() -> impl Strategy<Value = Vec<Complex64>> {
    let root =
        (-90..90i32, -90..90i32).prop_map(|(x, y)| Complex64::new(x.into(), y.into()) / 64.0);
    prop::collection::vec(root, 1..7)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_enclosure_has_exactly_one_root(roots in grid_roots(), miss in -18.0..0.0f64, angle in 0.0..6.3f64, bias in -16.0..-1.0f64) {
        // The model is off by a constant, which its model_error declares.
        let (mut batch, bias) = (with_roots(&roots), 2f64.powi((3.0 * bias) as i32));
        let truth = batch.row(0)[0];
        batch.row_mut(0)[0] += bias;
        let errors = [(batch.row(0)[0] - truth).norm() * 1.001];
        let point = roots[0] + Complex64::from_polar(10f64.powf(miss), angle);
        if let Some(proof) = enclose(&batch, ModelError::new(&errors, 0.0, 3.0), point) {
            let within = |proof: Enclosure, radius: f64, map: fn(Complex64) -> Complex64| roots.iter().filter(|&&root| (map(root) - proof.centre()).norm() <= radius).count();
            prop_assert_eq!((within(proof, proof.radius(), |z| z), within(proof, proof.clearance(), |z| z)), (1, 1));
            if let Some(proof) = proof.reciprocal() {
                prop_assert_eq!((within(proof, proof.radius(), |z| z.inv()), within(proof, proof.clearance(), |z| z.inv())), (1, 1));
            }
        }
    }

    #[test]
    fn counts_are_right_and_fail_only_near_a_root(roots in grid_roots(), radius in 0.1..1.5f64) {
        match count_roots(&with_roots(&roots), ModelError::exact(), &[(0, radius)])[0] {
            Some(count) => prop_assert_eq!(count, roots.iter().filter(|root| root.norm() < radius).count()),
            None => prop_assert!(roots.iter().any(|root| (root.norm() / radius - 1.0).abs() < 0.01)),
        }
    }

    #[test]
    fn a_printed_disk_is_a_certificate(re in -1.0..1.0f64, im in -1.0..1.0f64, size in -17.0..-3.0f64, exponent in prop_oneof![-9..9i64, -9000..9000i64]) {
        let disk = Enclosure::test(Complex64::new(re, im), 10f64.powf(size), 1.0, 1.0, 1.0).unwrap().certify(exponent).unwrap();
        for digits in [Digits::RoundTrip, Digits::Meaningful] {
            let ball = printed(&disk, digits);
            let shift = Bound::norm(ball.centre().difference(&disk.centre()));
            prop_assert!(holds_the_same_roots(&disk, &ball) && ball.radius() <= disk.radius() * 1.5 && shift + ball.radius() <= disk.radius() * 2.0);
        }
    }
}

#[test]
fn a_moved_centre_is_rejected() {
    let disk = disk_near(ROOTS[2]);
    let claim = |centre: Complex64| Ball::new(centre.into(), disk.radius() * 2.0);
    assert!(holds_the_same_roots(&disk, &claim(ROOTS[2])));
    assert!(!holds_the_same_roots(&disk, &claim(ROOTS[2] + 1e-12)));
    assert!(enclose(&with_roots(&ROOTS), ModelError::exact(), ROOTS[2] + 0.4).is_none());
    assert!(disk_near(ROOTS[2] + 1e-6).radius() >= 1e-6.into());
}

#[test]
fn a_shrunken_radius_is_rejected() {
    let disk = disk_near(ROOTS[2] + 1e-6);
    assert!(holds_the_same_roots(&disk, &Ball::new(disk.centre(), 2e-6.into())));
    assert!(!holds_the_same_roots(&disk, &Ball::new(disk.centre(), 0.99e-6.into())));
    assert!(
        !holds_the_same_roots(&disk, &Ball::new(disk.centre(), 2.0.into())),
        "a swollen disk has other roots"
    );
}

#[test]
fn a_dropped_root_is_rejected() {
    assert!(census(&ROOTS, false).is_complete());
    assert!(!census(&ROOTS[1..], false).is_complete());
    assert!(!census(&ROOTS[1..], true).is_complete());
}

#[test]
fn a_doubled_root_is_rejected() {
    let doubled = census(&[ROOTS[0], ROOTS[1], ROOTS[1] + 1e-9], false);
    assert_eq!((doubled.count(), doubled.is_complete()), (2, false));
    assert!(doubled.disks()[1].radius() < 1e-12.into(), "the smaller of the two is kept");
}

#[test]
fn a_double_root_and_bad_numbers_prove_nothing() {
    let double = with_roots(&[ROOTS[0], ROOTS[0]]);
    for miss in [0.0, 1e-12, 1e-8, 1e-3] {
        assert!(enclose(&double, ModelError::exact(), ROOTS[0] + miss).is_none());
    }
    let simple = with_roots(&ROOTS);
    assert!(enclose(&simple, ModelError::exact(), f64::NAN.into()).is_none());
    assert!(enclose(&simple, ModelError::new(&[f64::NAN], 0.0, 1.0), ROOTS[0]).is_none());
    assert!(
        enclose(&simple, ModelError::new(&[], 0.0, 0.4), ROOTS[0]).is_none(),
        "outside the domain"
    );
    assert!(
        enclose(&simple, ModelError::exact(), ROOTS[0])
            .unwrap()
            .map(Image::new(ROOTS[0], 1.0, 1.0, 0.0))
            .is_none()
    );
    assert_eq!(count_roots(&simple, ModelError::exact(), &[(0, 0.5)]), [None]);
    assert_eq!(count_roots(&simple, ModelError::new(&[0.5], 0.0, 1.0), &[(0, 0.25)]), [None]);
}

#[test]
fn a_real_census_mirrors_exactly_and_proves_real_roots() {
    let disks =
        census(&[ROOTS[0] + Complex64::new(0.0, 1e-10), ROOTS[1] + 1e-11], true).into_disks(2);
    let summary: Vec<_> = disks.iter().map(|disk| (disk.is_real(), disk.multiplicity())).collect();
    assert_eq!(summary, [(true, 1), (true, 2), (false, 1), (false, 1)]);
    assert!(
        disks[0].centre().is_real()
            && disks[1].radius().is_zero()
            && disks[2].centre() == disks[3].centre().conj()
    );
}

#[test]
fn factors_that_share_a_root_do_not_combine() {
    let whole = census(&ROOTS, false);
    assert!(Census::joined(&[(&whole, 1), (&whole, 2)]).is_none());
    assert_eq!(Census::clashes(&[&whole, &whole]).len(), 3);
    assert_eq!(Census::joined(&[(&whole, 2)]).unwrap().count(), 6);
    assert!(!Census::joined(&[(&census(&ROOTS[1..], false), 2)]).unwrap().is_complete());
}

/// The census of a linear factor, whose root is within `radius` of `centre`.
fn linear(centre: f64, radius: f64) -> Census {
    let proof = Enclosure::test(centre.into(), radius, 1.0, 0.0, 1.0).unwrap();
    let mut census = Census::new(1, false);
    census.extend(vec![proof.certify(0).unwrap()]);
    census
}

#[test]
fn disks_that_do_not_clash_can_be_joined() {
    let radius = 1e-9;
    let own = linear(1.0, radius);
    let mut joined = 0;
    for gap in (0..200).map(|step| radius * 1.07f64.powi(step)) {
        let other = linear(1.0 + gap, radius / 1000.0);
        if Census::clashes(&[&own, &other]).is_empty() {
            let product = Census::joined(&[(&own, 1), (&other, 1)]).expect("they have room");
            assert!(!product.disks()[0].claims(&product.disks()[1].to_ball()), "at {gap}");
            joined += 1;
        }
    }
    assert!(joined > 0);
}

#[test]
fn no_disk_claims_a_missing_root_beyond_its_room() {
    let own = linear(1.0, 1e-9);
    let product = Census::joined(&[(&own, 1), (&Census::new(1, false), 1)]).unwrap();
    let disk = &product.disks()[0];
    let missing = 1.0 + disk.radius().to_f64() * Census::ROOM * 1.001;
    assert!(!disk.claims(&missing.into()));
}

#[test]
fn a_real_census_is_not_joined_with_a_complex_one() {
    let real = census(&ROOTS[..2], true);
    assert!(Census::joined(&[(&real, 1), (&Census::new(0, false), 1)]).is_none());
    let joined = Census::joined(&[(&real, 1), (&Census::new(0, true), 1)]).unwrap();
    assert_eq!(joined.into_disks(0).len(), 3);
}

#[test]
fn a_refined_disk_holds_the_same_root_only() {
    let jet = |z: &Point, root: Complex64| {
        Jet::new((z - &root.into()).into(), z.clone().into(), 0, 0.5, 3.0.into())
    };
    let (disk, goal) = (disk_near(ROOTS[0] + 1e-6), Bound::from(1e-9));
    let smaller = disk.refine(&disk.centre(), &jet(&disk.centre(), ROOTS[0]), 3, goal).1.unwrap();
    assert!(
        smaller.meets(goal)
            && Bound::norm(smaller.centre().difference(&ROOTS[0].into())) <= smaller.radius()
    );
    assert!(disk.refine(&ROOTS[1].into(), &jet(&ROOTS[1].into(), ROOTS[1]), 3, goal).1.is_none());

    let mut census = census(&ROOTS[..1], false);
    census.replace(vec![(0, disk_near(ROOTS[1]))]);
    assert_eq!(census.disks()[0].to_complex(), Ok(ROOTS[0]));
}

#[test]
fn nodes_are_retired_only_at_their_own_roots() {
    let known = census(&ROOTS[..1], false);
    let proved = |points: [Complex64; 2]| {
        let (mut remainder, points) = (MissingRoots::new(&known), points.map(Point::from));
        let mut nodes = remainder.place(&points, &|| false).unwrap();
        for (i, point) in points.iter().enumerate() {
            nodes.set_value(
                i,
                &ROOTS
                    .iter()
                    .fold(Point::ONE, |product, &root| &product * &(point - &root.into()))
                    .into(),
            );
        }
        nodes.prove_simple(1e-6.into(), |_, _| true);
        remainder.into_found()
    };
    let both = proved([ROOTS[1] + 1e-9, ROOTS[2] - 1e-9]);
    assert!(both.len() == 2 && both.iter().all(|disk| disk.radius() >= 1e-9.into()));
    assert!(proved([ROOTS[1] + 1e-9, ROOTS[1] - 1e-9]).is_empty(), "two nodes at one root");
    assert_eq!(proved([ROOTS[0] + 1e-9, ROOTS[2] - 1e-9]).len(), 0, "a node at a known root");
}

#[test]
fn rows_are_ordered_as_printed() {
    // Both real parts print as zero, so the imaginary parts decide.
    let disk = |re: f64, im: f64| {
        Enclosure::test(Complex64::new(re, im), 1e-9, 1.0, 1.0, 1.0).unwrap().certify(5000).unwrap()
    };
    assert_eq!(printed_order(&[disk(-1e-20, 1.0), disk(1e-20, -1.0)]), Some(vec![1, 0]));
}

#[test]
fn disks_on_a_vertical_line_are_merged_like_any_others() {
    let disk = |n: i32, offset: f64, radius: f64| {
        let centre = Complex64::new(0.5 + offset, f64::from(n) + offset);
        kantorovich::Enclosure::test(centre, radius, 1.0, 0.0, 0.4).unwrap().certify(0).unwrap()
    };
    let mut census = kantorovich::Census::new(500, false);
    census.extend(
        (0..500)
            .flat_map(|n| [disk(n, 0.0, 1e-9), disk(n, 1e-10 * f64::from(n % 5), 2e-9)])
            .collect(),
    );
    assert!(
        census.is_complete() && census.disks().iter().all(|disk| disk.radius() < 1.5e-9.into())
    );
}
