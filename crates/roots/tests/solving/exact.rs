//! Refining a solution, and exact questions about its roots.

use std::cmp::Ordering;

use proptest::prelude::*;
use roots::{
    Algebraic, Ball, Coefficients, Equation, Formula, RBig, Series, Solution, Solver, Stream,
};

use crate::oracle::{polynomial, printed, recheck};
use crate::{assert_same_roots, number, seeded, with_roots};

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
