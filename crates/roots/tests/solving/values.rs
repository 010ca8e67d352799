//! Formulas at the roots, poles, and partial fractions.

use std::sync::Arc;

use proptest::prelude::*;
use roots::{
    Ball, Bound, Complex, Equation, Family, Formula, Number, RBig, Series, Shortfall, Solver,
    Uncertainty, Values,
};

use crate::{assert_has_roots, holds, real, seeded, with_roots};

const BITS: usize = 600;

fn ball(x: RBig) -> Ball {
    Number::from(x).to_ball(BITS, &mut Default::default())
}

#[track_caller]
fn assert_meets(a: &Ball, b: &Ball) {
    assert!(a.radius().is_finite() && !a.sub(b, BITS).is_clear_of_zero(), "{a} misses {b}");
}

#[track_caller]
fn total(values: &Values, digits: i32) -> Ball {
    assert_eq!(values.shortfall(), None);
    assert!(values.balls().iter().all(|ball| ball.relative_radius() <= 0.1f64.powi(digits).into()));
    values.balls().iter().fold(Ball::ZERO, |sum, ball| sum.add(ball, BITS))
}

/// The same at the roots of a text.
fn at_roots(equation: &str, formula: &str, digits: usize) -> Values {
    let equation = Equation::new(&equation.parse().unwrap()).unwrap();
    let solver = Solver::new().digits(digits);
    solver
        .evaluate_equation(
            &solver.solve_equation(&equation).unwrap(),
            &equation,
            &formula.parse().unwrap(),
        )
        .unwrap()
}

#[test]
fn gauss_weights_integrate_powers_exactly() {
    let x = &Formula::variable();
    for (n, digits) in [(5, 12), (64, 40), (701, 12)] {
        let p = x.member(Family::Legendre, n, &[]);
        let equation = Equation::new(&p).unwrap();
        let solver = Solver::new().digits(digits as usize);
        let nodes = solver.solve_equation(&equation).unwrap();
        let weighted = (x.pow(8) + 1) * 2 / ((1 - x.pow(2)) * p.diff().pow(2));
        assert_meets(
            &total(&solver.evaluate_equation(&nodes, &equation, &weighted).unwrap(), digits),
            &ball(real("20/9").0),
        );
    }
    // Lobatto's nodes have the ends among them, and Laguerre's weights pass the range of floats.
    assert_meets(
        &total(&at_roots("(1 - x^2)*diff(legendre(60))", "2/(60*61*legendre(60)^2)", 12), 12),
        &2.0.into(),
    );
    assert_meets(
        &total(&at_roots("laguerre(250)", "1/(x*diff(laguerre(250))^2)", 12), 12),
        &Ball::ONE,
    );
}

/// Σ 1/p′ over the roots is zero. Each value is also compared with one of far more digits.
#[test]
fn a_derivative_holds_in_every_basis() {
    let bases = [
        Series::chebyshev().on(0, 3).unwrap(),
        Series::bernstein(),
        Series::legendre(),
        Series::jacobi(0.5, 3.0).unwrap(),
        Series::hermite(),
        Series::laguerre(),
    ];
    for (series, terms) in bases
        .map(Some)
        .into_iter()
        .chain([None])
        .flat_map(|series| [(series.clone(), 6), (series, 70)])
    {
        let p: Arc<Vec<f64>> =
            Arc::new((0..terms).map(|k| f64::from((k * k * 31 + 7) % 23) - 11.5).collect());
        let solver = series.clone().map_or_else(Solver::new, |series| Solver::new().series(series));
        let solution = solver.solve(&p).unwrap();
        let formula = Formula::of_coefficients(p.clone(), series).diff().pow(-1);
        let [rough, fine] = [12, 60]
            .map(|digits| solver.clone().digits(digits).evaluate(&solution, &p, &formula).unwrap());
        assert_meets(&total(&rough, 12), &Ball::ZERO);
        assert_meets(&total(&fine, 60), &Ball::ZERO);
        assert!(
            rough
                .balls()
                .iter()
                .zip(fine.balls())
                .all(|(rough, fine)| rough.holds(&fine.centre().clone().into()))
        );
    }
}

#[test]
fn elementary_functions_take_their_principal_values() {
    for digits in [12, 50] {
        let [below, above] = <[Ball; 2]>::try_from(
            at_roots("x^2 - 4", "log(x) + sqrt(x) + atan(x) + sin(x)*exp(x)", digits)
                .balls()
                .to_vec(),
        )
        .unwrap();
        let expected = |x: Ball, log: Ball, root: Ball| {
            log.add(&root, BITS)
                .add(&x.atan(BITS), BITS)
                .add(&x.sin(BITS).mul(&x.exp(BITS), BITS), BITS)
        };
        let two = Ball::from(2.0);
        assert_meets(&above, &expected(two.clone(), two.log(BITS), two.sqrt(BITS)));
        assert_meets(
            &below,
            &expected(
                -&two,
                two.log(BITS).add(&Ball::pi(BITS).times_i(), BITS),
                two.sqrt(BITS).times_i(),
            ),
        );
    }
}

#[test]
fn a_value_may_cancel_vanish_or_be_undefined() {
    assert_meets(&total(&at_roots("x^3 - 2", "x^3 - 2 + 1e-60", 12), 12), &ball(real("3e-60").0));
    let vanishing = at_roots("x^3 - 2", "x^6 - 4", 12);
    assert!(
        vanishing.is_complete()
            && vanishing
                .balls()
                .iter()
                .all(|ball| ball.holds(&Ball::ZERO) && ball.norm() < Bound::power_of_two(-300))
    );
    let undefined = at_roots("(x^2 - 2)(x - 3)", "1/(x^2 - 2)", 12);
    assert_eq!(undefined.shortfall(), Some(Shortfall::Undefined));
    assert_meets(&undefined.balls()[2], &ball(real("1/7").0));
    assert!(!undefined.balls()[0].radius().is_finite());
}

#[test]
fn with_a_tolerance_a_value_holds_on_the_whole_disk() {
    let solver = Solver::new().uncertainty(Uncertainty::relative(1e-3).unwrap());
    let solution = solver.solve(&[2, 3, 1]).unwrap();
    let values = solver.evaluate(&solution, &[2, 3, 1], &Formula::variable().pow(3)).unwrap();
    for (disk, value) in solution.iter().zip(values.balls()) {
        let edge = Ball::from(disk.centre()).add(&disk.radius().to_f64().into(), BITS);
        assert!(values.is_complete() && value.holds(&edge.pow(3, BITS)));
    }
}

#[test]
fn poles_are_those_of_lowest_terms() {
    for (text, poles) in [
        ("5/(s*(s^2 + 3s + 2))", &["0", "-1", "-2"][..]),
        ("(s^2 - 1)/(s + 1)^3", &["-1", "-1"]),
        ("1/(s - 1) - s/(s - 1) + 1/(2s)", &["0"]),
        ("s^2 + 1", &[]),
    ] {
        let equation = Equation::of_poles(&text.parse().unwrap(), Default::default()).unwrap();
        let solution = Solver::new().solve_equation(&equation).unwrap();
        assert_eq!(solution.degree(), poles.len(), "{text}");
        assert_has_roots(&solution, &poles.iter().map(|pole| real(pole)).collect::<Vec<_>>());
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn planted_partial_fractions_come_back(
        poles in prop::collection::btree_map((-4..5i32, -1..2i32), prop::collection::vec(-5..6i64, 1..5), 1..5),
        whole in prop::collection::vec(1..9i64, 0..3),
    ) {
        let point = |&(re, im): &(i32, i32)| (RBig::from(re) / RBig::from(3), RBig::from(im));
        // The roots of the denominator, less k copies of one of them.
        let without = |own: Option<(&(i32, i32), usize)>| {
            let copies = |(z, terms): (_, &Vec<i64>)| vec![point(z); terms.len() - own.filter(|own| own.0 == z).map_or(0, |own| own.1)];
            poles.iter().flat_map(copies).collect::<Vec<_>>()
        };
        let a = with_roots(&[1], &without(None));
        let mut b = with_roots(&whole.iter().copied().chain([0]).collect::<Vec<_>>(), &without(None));
        for (z, terms) in &poles {
            for (k, &r) in terms.iter().enumerate() {
                let term = with_roots(&[r], &without(Some((z, k + 1))));
                b.iter_mut().zip(term).for_each(|(sum, a)| *sum = Complex::new(&sum.re + &a.re, &sum.im + &a.im));
            }
        }
        let fractions = Solver::new().partial_fractions(b, a).unwrap();
        let assert_are = |found: &[Ball], planted: &[i64]| {
            assert_eq!(found.len(), planted.len());
            assert!(found.iter().zip(planted).all(|(r, &own)| r.holds(&(own as f64).into()) && r.radius() < 1e-11.into()));
        };
        assert_are(fractions.polynomial(), &whole);
        for (z, terms) in &poles {
            assert_are(&fractions.residues()[fractions.poles().iter().position(|disk| holds(disk, &point(z))).unwrap()], terms);
        }
    }
}
