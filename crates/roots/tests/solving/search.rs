use std::f64::consts::PI;

use roots::random::Family;
use roots::{Complex64, Disk, Method, RBig, Region, Solver, solve};

use crate::easy::FAMILIES;
use crate::{assert_has_roots, assert_same_roots, number, real, with_roots};

fn within(region: &str) -> Solver {
    Solver::new().region(region.parse().unwrap())
}

#[test]
fn the_real_search_returns_exactly_the_real_roots() {
    for family in FAMILIES {
        for seed in 0..200 {
            let polynomial = family.real(330 + 7 * seed as usize, seed);
            let line = Solver::new().real_only(true).solve(&polynomial).unwrap();
            assert!(
                line.is_complete()
                    && line.stats().cover() == "fitted intervals"
                    && line.stats().fallback() == 0
            );
            assert_same_roots(
                line.roots(),
                solve(&polynomial).unwrap().roots().iter().filter(|disk| disk.is_real()),
            );
        }
    }
}

#[test]
fn real_roots_are_as_many_as_the_laws_say() {
    const DEGREE: usize = 1000;
    const SAMPLES: u64 = 1500;
    let d = DEGREE as f64;
    for (family, law) in [(Family::Kac, 2.0 / PI * d.ln() + 0.6257), (Family::Elliptic, d.sqrt())] {
        let count = |seed| {
            Solver::new().real_only(true).solve(&family.real(DEGREE, seed)).unwrap().roots().len()
                as f64
        };
        let (counts, n): (Vec<f64>, _) = ((0..SAMPLES).map(count).collect(), SAMPLES as f64);
        let mean = counts.iter().sum::<f64>() / n;
        let error =
            (counts.iter().map(|count| (count - mean).powi(2)).sum::<f64>() / (n - 1.0) / n).sqrt();
        assert!((mean - law).abs() < 3.0 * error, "{family:?}: {mean} ± {error} against {law}");
    }
}

#[test]
fn a_region_returns_exactly_its_roots_and_visits_few_cells() {
    type Inside = fn(Complex64) -> bool;
    let regions: [(&str, Inside); 6] = [
        ("disk:0.6,-0.8,0.03", |z| (z - Complex64::new(0.6, -0.8)).norm() <= 0.03),
        ("disk:1,0.01,0.05", |z| (z - Complex64::new(1.0, 0.01)).norm() <= 0.05),
        ("disk:-1,0,0.02", |z| (z + 1.0).norm() <= 0.02),
        ("annulus:0.9,0.995", |z| (0.9..=0.995).contains(&z.norm())),
        ("box:-0.02,0.01,-3,3", |z| (-0.02..=0.01).contains(&z.re) && z.im.abs() <= 3.0),
        ("interval:-2,0.99", |z| z.im == 0.0 && (-2.0..=0.99).contains(&z.re)),
    ];
    let cases = [
        (Method::Auto, Family::Kac.real(150_000, 1)),
        (Method::Auto, Family::Kac.complex(20_000, 1)),
        (Method::Auto, Family::Elliptic.real(20_000, 1)),
        (Method::Hyperbolic, Family::Kac.complex(4000, 1)),
        (Method::Elliptic, Family::Elliptic.real(4000, 1)),
    ];
    for (method, polynomial) in cases {
        let all = Solver::new().method(method).solve(&polynomial).unwrap();
        for (region, inside) in regions {
            let found = within(region).method(method).solve(&polynomial).unwrap();
            assert_same_roots(
                found.roots(),
                all.roots().iter().filter(|disk| inside(disk.to_complex().unwrap())),
            );
            assert!(
                found.is_complete()
                    && found.stats().fallback() == 0
                    && 4 * found.stats().cells() < all.stats().cells(),
                "{method:?} in {region}"
            );
        }
    }
}

#[test]
fn a_root_on_a_border_is_included_and_marked() {
    let roots = [real("0.1"), (number("0.6"), number("0.8")), (number("0.6"), number("-0.8"))];
    for start in [Family::Kac.real(0, 1), Family::Kac.real(600, 1)] {
        let polynomial = with_roots(&start, &roots);
        for (region, root) in [
            ("interval:0.1,0.1", 0),
            ("disk:0,0,0.1", 0),
            ("annulus:1,1", 1),
            ("box:0.6,0.6001,0.7999,0.8", 1),
        ] {
            let solution = within(region).solve(&polynomial).unwrap();
            assert_has_roots(&solution, &roots[root..=root]);
            assert_eq!(solution.border().len(), solution.roots().len());
        }
    }
    let origin = within("interval:0,1").solve(&[0, 2, 1]).unwrap();
    assert!(origin.roots().len() == 1 && origin.border().is_empty());
}

#[test]
fn borders_are_exact_beyond_f64() {
    let polynomial =
        with_roots(&[1], &[(number("0.1") - number("1e-30"), RBig::ZERO), real("1e500")]);
    assert!(within("interval:0.1,1").digits(40).solve(&polynomial).unwrap().roots().is_empty());
    assert_has_roots(&within("annulus:1e499,1e501").solve(&polynomial).unwrap(), &[real("1e500")]);
}

#[test]
fn a_search_that_meets_a_repeated_root_still_finishes() {
    let roots = [real("0.25"), real("0.25")];
    let solution =
        within("interval:0.2,0.3").solve(&with_roots(&Family::Kac.real(700, 1), &roots)).unwrap();
    assert_has_roots(&solution, &roots);
}

#[test]
fn real_roots_of_a_complex_polynomial_are_told_from_nearly_real_ones() {
    let roots = [real("2"), (number("3"), number("1e-40")), (number("1"), number("1"))];
    let solution = Solver::new().real_only(true).solve(&with_roots(&[1], &roots)).unwrap();
    assert_has_roots(&solution, &roots[..1]);
    assert_eq!(
        (solution.roots().iter().map(Disk::multiplicity).sum::<usize>(), solution.border()),
        (1, &[][..])
    );
}

#[test]
fn senseless_regions_are_refused() {
    for text in [
        "disk:0,0,-1",
        "annulus:2,1",
        "box:1,0,0,1",
        "interval:1",
        "circle:0,0,1",
        "interval:0,nan",
        "interval:0,1e999999999",
    ] {
        assert!(text.parse::<Region>().is_err(), "{text}");
    }
    assert!(Region::disk(0.0, f64::NAN, 1.0).is_err() && Region::interval(0, 1).is_ok());
}
