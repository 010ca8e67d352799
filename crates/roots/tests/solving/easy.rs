use approx::assert_relative_eq;
use numeric_runtime::lanes::InstructionSet;
use roots::random::Family;
use roots::{
    Basis, Complex64, Error, Method, Polynomial, PolynomialError, Solver, Weighted, solve,
};

use crate::{assert_has_roots, assert_same_roots, confirm, oracle, real};

pub const FAMILIES: [Family; 3] = [Family::Kac, Family::Elliptic, Family::Flat];

#[test]
fn every_family_is_solved_at_every_scale() {
    for family in FAMILIES {
        for degree in [1, 2, 7, 100, 321, 2000, 30_000] {
            for polynomial in [family.real(degree, 3), family.complex(degree, 3)] {
                let solution = solve(&polynomial).unwrap();
                confirm(&polynomial, &solution, 12, 20_000 / degree + 2);
                assert!(solution.stats().fallback() <= 2, "{family:?} of degree {degree}");
            }
        }
    }
}

#[test]
fn a_few_hundred_roots_need_no_planner_unless_they_are_hard() {
    if !matches!(InstructionSet::current(), InstructionSet::Avx512 | InstructionSet::Avx2) {
        return;
    }
    // The filter and the 14 digits need compensated values.
    let tap = |k: i32| (0.9 * f64::from(k) + 1e-9).sin() / (f64::from(k) + 1e-9 / 0.9);
    let filter: Vec<_> =
        (-250..=250).map(|k| tap(k) * (0.54 + 0.46 * (f64::from(k) / 80.0).cos())).collect();
    let pulse: Vec<_> = (-250..=250).map(|k| (-(f64::from(k) / 45.0).powi(2)).exp()).collect();
    let jobs: [(Polynomial, usize, bool); 5] = [
        (Family::Kac.real(700, 1), 12, true),
        (Family::Kac.complex(500, 1), 12, true),
        (Family::Kac.complex(400, 2), 14, true),
        (filter.into(), 12, true),
        (pulse.into(), 12, false),
    ];
    for (index, (polynomial, digits, is_easy)) in jobs.into_iter().enumerate() {
        let solution = Solver::new().digits(digits).solve(&polynomial).unwrap();
        confirm(&polynomial, &solution, digits, 60);
        assert_eq!(solution.stats().trace().is_empty(), is_easy, "{index}");
    }
}

#[test]
fn roots_on_the_borders_of_cells_are_found_once() {
    for degree in [1024, 2304, 999] {
        let mut unity = vec![0.0; degree + 1];
        (unity[0], unity[degree]) = (-1.0, 1.0);
        for method in [Method::Auto, Method::Hyperbolic] {
            let solution = Solver::new().method(method).solve(&unity).unwrap();
            confirm(&unity, &solution, 12, 10);
            assert_has_roots(&solution, &[real("1")]);
            assert_eq!(
                solution.roots().iter().filter(|disk| disk.is_real()).count(),
                2 - degree % 2
            );
        }
    }
}

#[test]
fn smooth_coefficients_need_no_refinement() {
    for sign in [1.0f64, -1.0] {
        let ramp: Vec<f64> = (0..20_000).map(|k| sign.powi(k) * f64::from(k + 1)).collect();
        let solution = solve(&ramp).unwrap();
        confirm(&ramp, &solution, 12, 4);
        assert!(solution.stats().refined() < 50);
    }
    // Here 1 is a root of the polynomial itself, and not only of its differences.
    let line: Vec<i32> = (-1000..=1000).collect();
    assert_has_roots(&solve(&line).unwrap(), &[real("1")]);
}

#[test]
fn conjugates_are_exact_and_the_order_is_by_real_part() {
    let roots = solve(&Family::Kac.real(1000, 1)).unwrap().to_complex().unwrap();
    assert!(roots.is_sorted_by_key(|z| (z.re, z.im)));
    assert!(roots.iter().all(|z| roots.contains(&z.conj())));
}

#[test]
fn the_papers_methods_use_their_own_covers_and_agree() {
    let cases = [
        (Method::Hyperbolic, Family::Kac, "hyperbolic"),
        (Method::Elliptic, Family::Elliptic, "elliptic"),
    ];
    for (method, family, name) in cases {
        for polynomial in [
            family.real(1, 1),
            family.complex(6, 1),
            family.real(135, 1),
            family.complex(3000, 1),
            family.real(3000, 1),
        ] {
            let (all, solver) = (solve(&polynomial).unwrap(), Solver::new().method(method));
            let (complex, line) = (
                solver.solve(&polynomial).unwrap(),
                solver.real_only(true).solve(&polynomial).unwrap(),
            );
            assert_same_roots(complex.roots(), all.roots());
            assert_same_roots(line.roots(), all.roots().iter().filter(|disk| disk.is_real()));
            assert_eq!(
                [complex.stats().cover(), line.stats().cover()],
                [format!("{name} disks"), format!("{name} intervals")]
            );
            assert_eq!((complex.stats().fallback(), line.stats().fallback()), (0, 0));
        }
    }
}

#[test]
fn a_method_on_the_wrong_family_falls_back() {
    let polynomial = Family::Flat.real(600, 1);
    let solution = Solver::new().method(Method::Elliptic).solve(&polynomial).unwrap();
    confirm(&polynomial, &solution, 12, 10);
    assert!(solution.stats().fallback() > 100);
}

#[test]
fn any_number_of_digits_is_reached() {
    for (degree, digits) in [(1500, 1), (1500, 14), (1500, 18), (1500, 100), (20, 3000)] {
        for polynomial in [Family::Kac.real(degree, 1), Family::Elliptic.complex(degree / 2, 1)] {
            confirm(
                &polynomial,
                &Solver::new().digits(digits).solve(&polynomial).unwrap(),
                digits,
                5,
            );
        }
    }
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let hard = crate::with_roots(
        &Family::Kac.real(3000, 1),
        &[real("1"), real("1.0000000000000000000001")],
    );
    for source in [
        &Family::Kac.real(120_000, 1) as &dyn roots::Coefficients,
        &Family::Flat.complex(20_000, 1),
        &hard,
    ] {
        let disks = |threads| {
            let solution = Solver::new().threads(threads).solve(source).unwrap();
            solution.roots().iter().map(|disk| (disk.centre(), disk.radius())).collect::<Vec<_>>()
        };
        assert!(disks(1) == disks(3));
    }
}

#[test]
fn zeros_at_both_ends_and_constants_are_handled() {
    let solution = solve(&[0.0, 0.0, -1.0, 1.0, 0.0]).unwrap();
    assert_has_roots(&solution, &[real("0"), real("0"), real("1")]);
    assert!(solution.degree() == 3 && solution.roots()[0].radius().is_zero());
    for method in [Method::Auto, Method::Hyperbolic, Method::Elliptic] {
        let constant = Solver::new().method(method).solve(&[Complex64::new(0.0, 2.0)]).unwrap();
        assert!(constant.is_complete() && constant.roots().is_empty());
    }
}

#[test]
fn bad_input_is_a_typed_error() {
    assert_eq!(
        solve(&[1.0, f64::NAN]).unwrap_err(),
        Error::Polynomial(PolynomialError::NotFinite(1))
    );
    assert_eq!(solve(&[0.0, 0.0]).unwrap_err(), Error::Polynomial(PolynomialError::Zero));
    assert_eq!(solve::<[f64]>(&[]).unwrap_err(), Error::Polynomial(PolynomialError::Zero));
    for solver in [
        Solver::new().digits(0),
        Solver::new().kappa(f64::NAN),
        Solver::new().threads(0),
        Solver::new().max_precision(8),
    ] {
        assert!(matches!(solver.solve(&[1, 1]), Err(Error::Option { .. })));
    }
}

#[test]
fn a_basis_applies_its_weights() {
    // 1 + √2·z + z² in the elliptic basis, and 1 + z + z²/√2 in the flat one.
    let elliptic = solve(&Weighted::new([1, 1, 1], Basis::Elliptic)).unwrap().to_complex().unwrap();
    assert_relative_eq!(elliptic[1].re, -0.5f64.sqrt(), max_relative = 1e-12);
    let flat = solve(&Weighted::new([1, 1, 1], Basis::Flat)).unwrap().to_complex().unwrap();
    assert_relative_eq!(flat[0].norm_sqr(), 2f64.sqrt(), max_relative = 1e-12);
    let weighted = Weighted::new(Family::Kac.real(800, 1), Basis::Elliptic);
    let oracle = oracle::polynomial(&Family::Kac.real(800, 1), recheck::Basis::Elliptic);
    oracle::confirm_in(&oracle, &Solver::new().digits(40).solve(&weighted).unwrap(), 40, 5);
}

#[test]
fn condition_numbers_match_their_definitions() {
    // For 2z − 1 at 1/2: p′ = 2, and f′ is 2·√(5/4) in the elliptic chart and 2·e^(−1/8) in the flat one.
    let condition = solve(&[-1, 2]).unwrap().condition(&[-1, 2]).unwrap().unwrap();
    let truths = [1.5, 1.0, 5f64.sqrt() / 2.0 * 0.125f64.exp()];
    for (found, truth) in
        [condition.log10_hyperbolic(), condition.log10_elliptic(), condition.log10_flat()]
            .into_iter()
            .zip(truths)
    {
        assert!((truth.log10() - 0.01..=truth.log10()).contains(&found), "{found} against {truth}");
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_solution_serialises_with_its_numbers_as_strings() {
    let json = serde_json::to_value(solve(&[0, 0, -3, 1]).unwrap()).unwrap();
    assert_eq!((&json["degree"], &json["shortfall"]), (&3.into(), &serde_json::Value::Null));
    assert_eq!(
        (&json["roots"][0]["multiplicity"], &json["roots"][0]["radius"]),
        (&2.into(), &"0".into())
    );
}
