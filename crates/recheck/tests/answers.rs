//! Answers about polynomials with known roots: the right ones pass, and each kind of wrong one is refused.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use recheck::{Basis, Complex, Disk, Failure, Options, Polynomial, RBig, Report, recheck};

fn fraction(top: i64, bottom: i64) -> RBig {
    RBig::from(top) / RBig::from(bottom)
}

fn tiny(digits: isize) -> RBig {
    RBig::from(10).pow(-digits)
}

fn real(x: impl Into<RBig>) -> Complex {
    (x.into(), RBig::ZERO)
}

fn in_basis(coefficients: &[i32], basis: Basis) -> Polynomial {
    Polynomial::new(coefficients.iter().map(|&a| real(a)).collect(), basis).unwrap()
}

fn with_roots(roots: &[Complex]) -> Polynomial {
    let mut terms = vec![real(1)];
    for (x, y) in roots {
        terms.insert(0, real(0));
        for k in 1..terms.len() {
            let ((a, b), (u, v)) = (&terms[k - 1], &terms[k]);
            terms[k - 1] = (a - x * u + y * v, b - x * v - y * u);
        }
    }
    Polynomial::new(terms, Basis::Monomial).unwrap()
}

fn alone(polynomial: &Polynomial, disk: Disk) -> Result<Report, Failure> {
    recheck(polynomial, &[disk], Options::new().partial(true))
}

fn squared_distance(a: &Complex, b: &Complex) -> RBig {
    (&a.0 - &b.0).sqr() + (&a.1 - &b.1).sqr()
}

/// Points of a small grid, so that they often coincide, or lie on one another's circles.
fn point() -> impl Strategy<Value = Complex> {
    (-4..=4i64, -4..=4i64).prop_map(|(x, y)| (fraction(x, 3), fraction(y, 3)))
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_count_passes_only_if_it_is_right(
        offsets in prop::collection::vec(point(), 1..9),
        (centre, radius) in (point(), 0..7i64),
        depth in prop::sample::select(vec![0, 0, 15, 70]),
        stated in 1..4usize,
    ) {
        let place = |(x, y): &Complex| (x * tiny(depth) + fraction(1, 7), y * tiny(depth));
        let roots: Vec<_> = offsets.iter().map(place).chain([real(9), real(-9)]).collect();
        let (centre, radius) = (place(&centre), fraction(radius, 3) * tiny(depth));
        let distances = || roots.iter().map(|root| squared_distance(root, &centre));
        let held = distances().filter(|distance| *distance <= radius.sqr()).count();
        let is_on_border = !radius.is_zero() && distances().any(|distance| distance == radius.sqr());
        match alone(&with_roots(&roots), Disk::new(centre.clone(), radius.clone(), stated)) {
            Ok(_) => prop_assert!(held == stated && !is_on_border),
            Err(Failure::Miscounted { found, .. }) => prop_assert!(found == held && held != stated),
            Err(failure) => prop_assert!(is_on_border, "{failure}"),
        }
    }

    #[test]
    fn disks_are_said_to_meet_just_if_two_do(disks in prop::collection::vec((point(), 0..4i64), 2..7)) {
        let disks: Vec<_> = disks.into_iter().map(|(centre, radius)| (centre, fraction(radius, 6))).collect();
        let meet = |i: usize, j: usize| squared_distance(&disks[i].0, &disks[j].0) <= (&disks[i].1 + &disks[j].1).sqr();
        let answer: Vec<_> = disks.iter().map(|(centre, radius)| Disk::new(centre.clone(), radius.clone(), 1)).collect();
        match recheck(&with_roots(&[]), &answer, Options::new()) {
            Err(Failure::Overlap { disk, other, .. }) => prop_assert!(disk < other && meet(disk, other)),
            _ => prop_assert!((0..disks.len()).all(|i| (0..i).all(|j| !meet(i, j)))),
        }
    }
}

#[test]
fn each_kind_of_wrong_answer_is_refused() {
    let polynomial = with_roots(&[real(0), real(1), real(2), real(2), (1.into(), 1.into())]);
    let near = |x: i32, count| Disk::new(real(RBig::from(x) + tiny(13)), tiny(12), count);
    let complex = Disk::new((1.into(), 1.into()), tiny(12), 1);
    let right =
        [Disk::new(real(0), RBig::ZERO, 1), near(1, 1).real(true), near(2, 2), complex.clone()];
    let report = recheck(&polynomial, &right, Options::new()).unwrap();
    assert!(report.is_complete());
    assert_eq!(
        (report.tested(), report.real(), report.multiple(), report.unproved_real()),
        (4, 1, 1, 1)
    );

    let with = |changes: &[(usize, Disk)]| {
        let mut disks = right.clone();
        changes.iter().for_each(|(i, disk)| disks[*i] = disk.clone());
        recheck(&polynomial, &disks, Options::new()).unwrap_err().to_string()
    };
    let shrunk = Disk::new(real(RBig::ONE + tiny(13)), tiny(14), 1);
    assert_eq!(with(&[(1, near(3, 1))]), "the count of disk 2 is 0, and the answer says 1");
    assert_eq!(with(&[(1, shrunk)]), "the count of disk 2 is 0, and the answer says 1");
    assert_eq!(with(&[(3, near(1, 1))]), "disks 2 and 4 meet");
    assert_eq!(with(&[(2, near(2, 3))]), "the counts add up to 6, and the degree is 5");
    assert_eq!(
        with(&[(1, near(1, 2)), (2, near(2, 1))]),
        "the count of disk 2 is 1, and the answer says 2"
    );
    assert!(with(&[(3, complex.real(true))]).contains("off the real axis"));
    assert!(with(&[(1, Disk::new(real(1), -tiny(3), 1))]).contains("negative radius"));

    let lost = &right[..3];
    assert!(matches!(
        recheck(&polynomial, lost, Options::new()),
        Err(Failure::Total { total: 4, .. })
    ));
    assert!(!recheck(&polynomial, lost, Options::new().partial(true)).unwrap().is_complete());
}

#[test]
fn a_sample_tests_both_ends_and_proves_no_completeness() {
    let roots: Vec<_> = (1..=20).map(real).collect();
    let (polynomial, sample) = (with_roots(&roots), Options::new().sample(3));
    let mut disks: Vec<_> = roots.into_iter().map(|root| Disk::new(root, tiny(15), 1)).collect();
    let report = recheck(&polynomial, &disks, sample).unwrap();
    assert!(report.tested() == 3 && report.real() == 3 && !report.is_complete());
    disks[19] = Disk::new(real(21), tiny(15), 1);
    assert!(matches!(
        recheck(&polynomial, &disks, sample),
        Err(Failure::Miscounted { disk: 19, .. })
    ));
}

#[test]
fn a_root_of_high_multiplicity_is_counted_far_from_the_centre() {
    let polynomial = with_roots(&vec![real(fraction(1, 3)); 40]);
    let centre = real(fraction(1, 3) + fraction(99, 100) * tiny(12));
    assert!(alone(&polynomial, Disk::new(centre, tiny(12), 40)).unwrap().is_complete());
}

#[test]
fn each_basis_has_its_own_roots() {
    let ends = || (RBig::from(2), RBig::from(6));
    let cases = [
        // T₃ + 2·T₂ + T₁ + 2 = 4u³ + 4u² − 2u, and u = (√3 − 1)/2.
        (in_basis(&[2, 1, 2, 1], Basis::Chebyshev(ends().0, ends().1)), 4_732_050_807),
        // −(1 − u)² + 2·2u(1 − u) + u² = −4u² + 6u − 1, and u = (3 − √5)/4.
        (in_basis(&[-1, 2, 1], Basis::Bernstein(ends().0, ends().1)), 2_763_932_022),
        // −1 + √3·x², as the last zero makes n = 3.
        (in_basis(&[-1, 0, 1, 0], Basis::Elliptic), 759_835_685),
        // −1 + x³/√6.
        (in_basis(&[-1, 0, 0, 1], Basis::Flat), 1_348_006_154),
    ];
    for (polynomial, billionths) in cases {
        let disk =
            |shift: i64| Disk::new(real(RBig::from(billionths + shift) * tiny(9)), tiny(9), 1);
        assert_eq!(alone(&polynomial, disk(0)).unwrap().real(), 1);
        assert!(alone(&polynomial, disk(2)).is_err());
    }
    assert_eq!(in_basis(&[1, 2, 3], Basis::Bernstein(ends().0, ends().1)).degree(), 1);
    assert!(Polynomial::new(vec![real(1)], Basis::Chebyshev(ends().1, ends().0)).is_err());
    assert!(Polynomial::new(vec![real(0)], Basis::Monomial).is_err());
}
