//! Refining a solution, and exact questions about its roots.

use std::cmp::Ordering;

use proptest::prelude::*;
use roots::{
    Algebraic, Ball, Basis, Coefficients, Curve, Equation, Error, Formula, Number, RBig, Series,
    Shortfall, Solution, Solver, Stream, Uncertainty, Weighted,
};

use crate::oracle::{polynomial, printed, recheck};
use crate::{assert_same_roots, number, numbers, seeded, with_roots};

#[track_caller]
fn assert_refines(fine: &Solution, rough: &Solution, digits: usize) {
    assert!(fine.is_complete() && fine.roots().len() == rough.roots().len());
    for ((new, old), text) in fine.roots().iter().zip(rough.roots()).zip(printed(fine)) {
        assert_same_roots(std::slice::from_ref(new), [old]);
        assert_eq!((new.multiplicity(), new.is_real()), (old.multiplicity(), old.is_real()));
        assert!(text.has_digits(digits));
    }
}

fn real_roots(p: &dyn Coefficients) -> Vec<Algebraic> {
    Solver::new().real_only(true).solve(p).unwrap().algebraic(p).unwrap()
}

fn fractions() -> impl Strategy<Value = Vec<RBig>> {
    let fraction = |(top, hair): (i32, i32)| {
        RBig::from(top) / RBig::from(3) + RBig::from(hair) * number("1e-40")
    };
    prop::collection::vec((-3..4, 0..2).prop_map(fraction), 1..5)
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_refined_solution_is_proved_and_keeps_its_indices(
        start in prop::collection::vec(-9..9, 0..30),
        planted in prop::collection::vec((-1..2, -2..3), 0..5),
        real_only: bool,
    ) {
        let planted: Vec<_> = planted.into_iter().map(|(x, y): (i32, i32)| (RBig::from(x) / RBig::from(3), y.into())).collect();
        let p = with_roots(&[start, vec![7]].concat(), &planted);
        let rough = Solver::new().real_only(real_only).solve(&p).unwrap();
        let fine = Solver::new().digits(70).refine(&rough, &p).unwrap();
        assert_refines(&fine, &rough, 70);
        recheck(&polynomial(&p, recheck::Basis::Monomial), &printed(&fine), recheck::Options::new().partial(true));
    }

    #[test]
    fn roots_of_two_polynomials_compare_as_their_values_do(ours in fractions(), theirs in fractions()) {
        let [ours, theirs] = [(ours, [-2, 0, 1]), (theirs, [-4, 0, 2])].map(|(mut values, start)| {
            let roots = real_roots(&with_roots(&start, &values.iter().map(|x| (x.clone(), RBig::ZERO)).collect::<Vec<_>>()));
            values.extend([number("-1.4"), number("1.4")]);
            values.sort();
            values.dedup();
            roots.into_iter().zip(values).collect::<Vec<_>>()
        });
        for (a, x) in &ours {
            assert_eq!(a.to_rational().unwrap().as_ref(), Some(x).filter(|x| x.sqr() < number("1.9")));
            for (b, y) in ours.iter().chain(&theirs) {
                assert_eq!(a.compare(b), Ok(x.cmp(y)));
            }
        }
    }
}

#[test]
fn roots_in_a_line_keep_their_indices_in_every_form() {
    let (x, solver) = (Formula::variable(), Solver::new().digits(30));
    let line: Formula = (1..=4).map(|k| (3 * &x - 1).pow(2) + 9 * k * k).product();
    for formula in [line.clone(), line * (x.pow(90) - Formula::pi())] {
        let equation = Equation::new(&formula).unwrap();
        let rough = Solver::new().solve_equation(&equation).unwrap();
        assert_refines(&solver.refine_equation(&rough, &equation).unwrap(), &rough, 30);
    }
    let (series, p) = (solver.series(Series::chebyshev()).relative_radii(true), [1, 2, 0, 3, 5]);
    let rough = series.clone().digits(5).solve(&p).unwrap();
    assert_refines(&series.refine(&rough, &p).unwrap(), &rough, 30);
    assert!(Solver::new().refine(&rough, &[1, 1]).is_err());
}

#[test]
fn a_disk_that_cannot_shrink_stays_and_is_counted() {
    let (p, solver) = ([-2, 0, 1], Solver::new().digits(500).max_precision(200));
    let fine = solver.refine(&roots::solve(&p).unwrap(), &p).unwrap();
    assert!(!fine.is_complete() && fine.missing() == 2 && fine.roots().len() == 2);
}

#[test]
fn exact_questions_need_exact_coefficients_and_real_roots() {
    let stream = Stream::real(1, |k, bits| Ball::from(k as f64 + 2.0).sqrt(bits));
    assert!(roots::solve(&stream).unwrap().algebraic(&stream).is_err());
    let p = with_roots(&[1], &[(number("2"), RBig::ZERO), (number("2"), number("1e-30"))]);
    let roots = roots::solve(&p).unwrap().algebraic(&p).unwrap();
    assert_eq!(
        roots.iter().filter_map(|root| root.to_rational().unwrap()).collect::<Vec<_>>(),
        [2.into()]
    );
    assert!(roots[0].compare(&roots[1]).is_err());
    let [from, to] = real_roots(&[-2, 0, 1])[1].refined(40).unwrap().disk().real_interval();
    assert_eq!(
        [&from, &to].map(|end| end.sqr().cmp(&2.into())),
        [Ordering::Less, Ordering::Greater]
    );
    assert!(to - from < number("3e-40"));
}

#[test]
fn a_precision_gives_decimals_and_a_radius_that_covers_them() {
    let solution = roots::solve(&[0.0, 0.0, 2.0, 0.0, 1.0]).unwrap();
    let texts: Vec<_> = solution.roots().iter().map(|disk| format!("{disk:.3}")).collect();
    assert_eq!(texts[..2], ["0.000 - 1.414i ± 7.1e-4", "0.000 ± 7.1e-4 (multiplicity 2)"]);
}

#[test]
fn a_solution_takes_its_own_polynomial_in_any_type_and_no_other() {
    let p = [-2.0, 0.0, 1.0];
    let solver = Solver::new().digits(30);
    let x = Formula::variable();
    let solutions = [
        roots::solve(&p).unwrap(),
        Solver::new().solve_in_floats(&p).unwrap(),
        Solver::new().solve_many([p]).next().unwrap().unwrap(),
        Solver::new().real_only(true).solve_many([p]).next().unwrap().unwrap(),
        Solver::new().solve_equation(&Equation::new(&(x.pow(2) - 2)).unwrap()).unwrap(),
        solver.refine(&roots::solve(&p).unwrap(), &p).unwrap(),
    ];
    let close = numbers(&["-2.0000000000000000000000000000000000000001", "0", "1"]);
    let same: [&dyn Coefficients; 2] = [&[-2i64, 0, 1, 0], &numbers(&["-4/2", "0", "0.1e1"])];
    let others: [&dyn Coefficients; 4] = [&[-3, 0, 1], &[1, 0, -2], &[-2, 0, 1, 1], &close];
    for solution in &solutions {
        for same in same {
            assert_refines(&solver.refine(solution, same).unwrap(), solution, 30);
            assert_eq!(solution.algebraic(same).unwrap()[0].to_rational(), Ok(None));
            assert_eq!(solution.conditions(same).unwrap().len(), 2);
        }
        for other in others {
            assert_eq!(solver.refine(solution, other).err(), Some(Error::OtherPolynomial));
            assert_eq!(solution.algebraic(other).err(), Some(Error::OtherPolynomial));
            assert_eq!(solution.conditions(other), Err(Error::OtherPolynomial));
        }
        let weighted = Weighted::new(p, Basis::Flat);
        assert_eq!(solver.refine(solution, &weighted).err(), Some(Error::OtherPolynomial));
        let other = Equation::new(&(x.pow(2) - 3)).unwrap();
        assert_eq!(solver.refine_equation(solution, &other).err(), Some(Error::OtherPolynomial));
    }
}

#[test]
fn a_series_is_not_taken_for_powers_or_for_another_series() {
    // This is 4x² − 1.
    let p = [1, 0, 2];
    let in_basis = |series: &Series| Solver::new().series(series.clone());
    let all = [
        Series::chebyshev(),
        Series::chebyshev().on(0, 1).unwrap(),
        Series::legendre(),
        Series::jacobi(1, 2).unwrap(),
        Series::jacobi(2, 1).unwrap(),
        Series::bernstein(),
    ];
    for (i, series) in all.iter().enumerate() {
        let solution = in_basis(series).solve(&p).unwrap();
        assert!(solution.algebraic(&p).is_err() && solution.conditions(&p).is_err());
        assert_eq!(Solver::new().refine(&solution, &p).err(), Some(Error::OtherPolynomial));
        for (j, other) in all.iter().enumerate() {
            let refusal = in_basis(other).refine(&solution, &p).err();
            assert_eq!(refusal, (i != j).then_some(Error::OtherPolynomial));
        }
        // Only in Bernstein's basis does a zero at the end change the polynomial.
        assert_eq!(in_basis(series).refine(&solution, &[1, 0, 2, 0]).is_err(), i == 5);
    }
}

#[test]
fn a_formula_or_a_stream_is_known_by_its_roots() {
    let solver = Solver::new().digits(30);
    let equation =
        |constant: i64| Equation::new(&((Formula::variable() + 1).pow(50) - constant)).unwrap();
    let solution = Solver::new().solve_equation(&equation(1)).unwrap();
    assert_eq!(solver.refine_equation(&solution, &equation(2)).err(), Some(Error::OtherPolynomial));
    let other = equation(2).expand().unwrap();
    assert_eq!(solution.algebraic(&other).err(), Some(Error::OtherPolynomial));
    assert_eq!(solution.conditions(&other), Err(Error::OtherPolynomial));
    let own = equation(1).expand().unwrap();
    assert_eq!(solution.conditions(&own).unwrap().len(), 50);
    let exact = solution.algebraic(&own).unwrap();
    let rationals: Vec<_> = exact.iter().filter_map(|root| root.to_rational().unwrap()).collect();
    assert_eq!(rationals, [(-2).into(), RBig::ZERO]);

    let stream =
        |first: f64| Stream::real(3, move |k, bits| Ball::from(k as f64 + first).sqrt(bits));
    let solution = roots::solve(&stream(2.0)).unwrap();
    assert_refines(&solver.refine(&solution, &stream(2.0)).unwrap(), &solution, 30);
    assert_eq!(solver.refine(&solution, &stream(3.0)).err(), Some(Error::OtherPolynomial));
    assert_eq!(solution.conditions(&stream(3.0)), Err(Error::OtherPolynomial));
}

#[test]
fn the_disks_of_a_family_are_no_exact_roots() {
    let p = [-2, 0, 1];
    let solution =
        Solver::new().uncertainty(Uncertainty::relative(0.1).unwrap()).solve(&p).unwrap();
    assert!(solution.algebraic(&p).is_err() && Solver::new().refine(&solution, &p).is_err());
}

#[test]
fn a_cluster_has_a_side_only_if_all_its_roots_have_it() {
    let pair = |centre: &str| {
        let roots = ["-1e-20", "1e-20"].map(|gap| (number(centre) + number(gap), RBig::ZERO));
        with_roots(&[1], &roots)
    };
    let circle = Curve::unit_circle();
    for region in ["disk:0,0,1", "annulus:1,2", "box:1,2,-1,1"] {
        let solver = Solver::new().clusters(true).region(region.parse().unwrap());
        let sides = |p: &[roots::Complex<Number>]| {
            let solution = solver.solve(p).unwrap();
            assert!(solution.roots()[0].is_cluster());
            solver.place(&solution, p, &circle).unwrap().shortfall()
        };
        assert_eq!(sides(&pair("1")), Some(Shortfall::SplitCluster));
        let solution = solver.solve(&pair("1")).unwrap();
        let other = solver.place(&solution, &pair("0.5"), &circle);
        assert_eq!(other.err(), Some(Error::OtherPolynomial));
    }
    let solver = Solver::new().clusters(true);
    let p = pair("0.9999999999999999999");
    let solution = solver.solve(&p).unwrap();
    assert_eq!(solver.place(&solution, &p, &circle).unwrap().sides(), [Some(Ordering::Less)]);
}
