//! Formulas. Each is evaluated as it is written, and `recheck` judges the answer on its exact expansion.

use proptest::prelude::*;
use proptest::test_runner::Config;
use recheck::{Basis, Options};
use roots::{
    Ball, Cancel, Curve, Disk, Equation, Evaluator, Family, Formula, Polynomial, RBig, Region,
    Series, Shortfall, Solution, Solver, Stream,
};

use crate::oracle::{confirm_in, polynomial, printed, recheck};
use crate::{assert_same_roots, holds, real, seeded};

fn x() -> Formula {
    Formula::variable()
}

fn ratio(top: i32, bottom: i32) -> Formula {
    Formula::from(top) / bottom
}

fn solve(solver: &Solver, formula: &Formula) -> Solution {
    let solution = solver.solve_equation(&Equation::new(formula).unwrap()).unwrap();
    assert_eq!(solution.shortfall(), None);
    solution
}

fn has_run(solution: &Solution, step: &str) -> bool {
    solution.stats().trace().iter().any(|run| run.name() == step)
}

fn mandelbrot(steps: usize) -> Formula {
    (0..steps).fold(1.into(), |p: Formula, _| x() * p.pow(2) + 1)
}

#[track_caller]
fn assert_reals(solution: &Solution, expected: &[f64]) {
    let found: Vec<_> = solution.to_complex().unwrap().iter().map(|z| z.re).collect();
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-13 * b.abs();
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?}");
    assert!(solution.roots().iter().all(Disk::is_real));
}

/// Checks a formula against its expansion, by each route: the whole plane, the line, a region and a count.
#[track_caller]
fn agrees_with_its_expansion(formula: &Formula, digits: usize) {
    let equation = Equation::new(formula).unwrap();
    let (expansion, plain) = (equation.expand().unwrap(), Solver::new().digits(digits));
    let (exact, expected) =
        (polynomial(&expansion, Basis::Monomial), plain.solve(&expansion).unwrap());
    let shape = |solution: &Solution| {
        let mut shape: Vec<_> =
            solution.roots().iter().map(|disk| (disk.multiplicity(), disk.is_cluster())).collect();
        shape.sort_unstable();
        (solution.degree(), shape)
    };
    let evaluating = plain.clone().without_step("expansion");
    for solver in [&plain, &evaluating] {
        let solution = solver.solve_equation(&equation).unwrap();
        let disks = printed(&solution);
        assert!(solution.is_complete() && disks.iter().all(|disk| disk.has_digits(digits)));
        recheck(&exact, &disks, Options::new().sample(12));
        // Without an expansion, only a rational root can be proved multiple.
        if !solution.roots().iter().any(Disk::is_cluster) || std::ptr::eq(solver, &plain) {
            assert_eq!(shape(&solution), shape(&expected));
        }
    }
    for search in [
        plain.clone().real_only(true),
        plain.clone().region(Region::disk(0.31, 0.47, 1.13).unwrap()),
    ] {
        assert_same_roots(
            solve(&search, formula).roots(),
            search.solve(&expansion).unwrap().roots(),
        );
    }
    let circle = Curve::unit_circle();
    assert_eq!(plain.count_equation(&equation, &circle), plain.count(&expansion, &circle));
}

fn constants() -> impl Strategy<Value = Formula> + Clone {
    (-9..9, 1..5, 0..8).prop_map(|(top, bottom, turn)| {
        ratio(if top == 0 { 9 } else { top }, bottom)
            + if turn == 0 { Formula::i() } else { 0.into() }
    })
}

/// Formulas of a degree from 50 to 130, which are past the size that is expanded at once.
fn shapes() -> impl Strategy<Value = Formula> {
    (0..7, 50..70i32, constants(), constants()).prop_map(|(shape, n, a, b)| match shape {
        0 => (0..6).fold(x(), |p, _| p.pow(2) + &a) - x() * b,
        1 => (0..n)
            .fold([1.into(), x()], |[p, q]: [Formula; 2], _| [q.clone(), (x() + &a) * q + p * &b])
            [1]
        .clone(),
        2 => (1..n).map(|k| x() - &a * k).product::<Formula>() + b,
        3 => (1..n).map(|k| ratio(k % 5 - 2, 1) / (x() - &a * k)).sum::<Formula>() - b,
        4 => (x() + &a).pow(n.into()) - x().pow(n.into()) - a * n * x().pow((n - 1).into()) + b,
        5 => {
            (0..n as usize)
                .map(|k| x().member(Family::Laguerre, k, &[]) * (&a + k % 3))
                .sum::<Formula>()
                + x().pow(n.into())
        }
        _ => (x() * a + b).member(Family::Hermite, n as usize, &[]),
    })
}

proptest! {
    #![proptest_config(Config { max_shrink_iters: 0, ..seeded(14) })]

    #[test]
    fn evaluation_agrees_with_expansion(formula in shapes(), digits in prop::sample::select(vec![12, 20, 45])) {
        agrees_with_its_expansion(&formula, digits);
    }

    #[test]
    fn factors_may_repeat_and_share_roots_with_one_another_and_with_divisors(formula in shapes(), a in constants(), kind in 0..4) {
        let (line, quadratic) = (x() - &a, x() * x() - &a * &a);
        agrees_with_its_expansion(&match kind {
            0 => formula.pow(2) * line.pow(3) * quadratic * x(),
            1 => formula * quadratic.pow(2) * x().pow(2) / line / x(),
            2 => &formula * (&formula * line + &formula),
            _ => &formula * line.pow(2) + quadratic.pow(2),
        }, 12);
    }

    #[test]
    fn a_search_among_few_terms_agrees_with_one_on_the_table(
        terms in prop::collection::btree_map(1..3000i64, -20..20, 1..6),
        constant in prop::sample::select(vec![-3, -1, 1, 2]),
        angle in 0.0..6.3f64,
    ) {
        let formula = terms.iter().map(|(&k, &a)| x().pow(k) * a).sum::<Formula>() + x().pow(3000) + constant;
        let expansion = Equation::new(&formula).unwrap().expand().unwrap();
        let (exact, dense) = (polynomial(&expansion, Basis::Monomial), Polynomial::from(expansion.as_exact().unwrap().clone().into_values()));
        for solver in [Solver::new().real_only(true), Solver::new().region(Region::disk(angle.cos(), angle.sin(), 0.003).unwrap())] {
            let solution = solve(&solver, &formula);
            assert_same_roots(solution.roots(), solver.solve(&dense).unwrap().roots());
            recheck(&exact, &printed(&solution), Options::new().partial(true).sample(2));
        }
    }

    #[test]
    fn a_series_in_any_basis_is_proved(values in prop::collection::vec(-50..50, 1..70), basis in 0..6, is_sparse: bool) {
        let values: Vec<i32> = values.iter().map(|&a| if is_sparse { 0 } else { a }).chain([3]).collect();
        let jacobi = |from: i32, to: i32, a: &str, b: &str| Basis::Jacobi(from.into(), to.into(), Box::new([real(a).0, real(b).0]));
        let (series, basis) = match basis {
            0 => (Series::legendre(), jacobi(-1, 1, "0", "0")),
            1 => (Series::legendre().on(2, 7).unwrap(), jacobi(2, 7, "0", "0")),
            2 => (Series::jacobi(-0.5, 2.25).unwrap(), jacobi(-1, 1, "-0.5", "2.25")),
            3 => (Series::hermite(), Basis::Hermite),
            4 => (Series::hermite_e(), Basis::HermiteE),
            _ => (Series::laguerre(), Basis::Laguerre),
        };
        let (solver, exact) = (Solver::new().series(series).relative_radii(true), polynomial(&values, basis));
        for solver in [solver.clone(), solver.without_step("expansion")] {
            confirm_in(&exact, &solver.solve(&values).unwrap(), 12, 8);
        }
    }
}

#[test]
fn a_nested_recurrence_is_evaluated_and_never_expanded() {
    let solution = solve(&Solver::new(), &mandelbrot(13));
    assert!(
        has_run(&solution, "iteration")
            && !has_run(&solution, "expansion")
            && !has_run(&solution, "recovery")
    );
    // The real ones are the superstable orbits of the periods 2, 7 and 14 (OEIS A000048).
    assert_eq!(solution.roots().iter().filter(|disk| disk.is_real()).count(), 1 + 9 + 585);
    assert_eq!(solution.roots().len(), 8191);
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let [one, three] =
        [1, 3].map(|threads| solve(&Solver::new().threads(threads), &mandelbrot(12)));
    assert_eq!(one.to_complex(), three.to_complex());
}

#[test]
fn roots_closer_than_floats_are_parted() {
    // All these periodic points are real, and neighbours agree to 18 digits.
    let solution = solve(&Solver::new(), &((0..8).fold(x(), |p, _| p.pow(2) - 10_000) - x()));
    assert!(solution.roots().len() == 256 && solution.roots().iter().all(Disk::is_real));
}

#[test]
fn a_rational_root_gets_its_multiplicity_and_its_side_without_an_expansion() {
    let solver = Solver::new().without_step("expansion");
    let parabolic = solve(&solver, &((0..8).fold(x(), |p, _| p.pow(2) + ratio(1, 4)) - x()));
    let multiple: Vec<_> =
        parabolic.roots().iter().filter(|disk| disk.multiplicity() > 1).collect();
    assert!(
        matches!(multiple[..], [disk] if disk.is_real() && !disk.is_cluster() && holds(disk, &real("0.5")))
    );

    let equation = Equation::new(&mandelbrot(7)).unwrap();
    let count = solver.count_equation(&equation, &Curve::unit_circle()).unwrap();
    assert_eq!(
        (count, count.on()),
        (Solver::new().count(&equation.expand().unwrap(), &Curve::unit_circle()).unwrap(), 1)
    );
}

#[test]
fn a_recurrence_in_a_polynomial_is_proved_in_double_double() {
    let formula = (x().pow(300) + x()).member(Family::Legendre, 60, &[]) - ratio(1, 20);
    let solution = solve(&Solver::new(), &formula);
    assert!(!has_run(&solution, "expansion") && solution.stats().fallback() < 18);
    assert_eq!(solution.roots().len(), 18_000);
}

#[test]
fn a_root_beside_a_pole_is_kept_and_one_at_a_pole_is_not() {
    let fractions = (1..=60).map(|k| 1 / (x() - k)).sum::<Formula>();
    let beside = solve(&Solver::new(), &(&fractions + Formula::from(10).pow(-70) / (x() + 5) - 1));
    assert!(beside.degree() == 61 && !holds(&beside.roots()[0], &real("-5")));
    let solver = Solver::new().without_step("expansion");
    assert_eq!(solve(&solver, &(mandelbrot(9) / (x() + 1))).roots().len(), 510);
}

#[test]
fn few_terms_are_searched_at_any_degree() {
    let (n, reals) = (1_000_000_000, Solver::new().real_only(true).memory_limit(64 << 20));
    let solution = solve(&reals, &(x().pow(n) - x() - 1));
    assert!(has_run(&solution, "tiles"));
    assert_reals(&solution, &[-0.999_999_982_158_274_2, 1.000_000_000_693_147]);
    assert_reals(&solve(&reals, &(x().pow(n) - x() * n + (n - 1))), &[1.0, 1.0]);
    assert_reals(
        &solve(&reals, &((x() - 2).pow(2) * (x().pow(n - 2) - 1) / (x() - 1))),
        &[-1.0, 2.0, 2.0],
    );
    // The roots of unity lie 2π/n apart, and one of them is i.
    let region = Solver::new().region(Region::disk(0.0, 1.0, 1e-7).unwrap());
    assert_eq!(solve(&region, &(x().pow(n) - 1)).roots().len(), 31);
    // Two real roots that agree to 29 digits, and two that miss the axis by as little.
    let near = |sign: i32| x().pow(n) - x().pow(n / 2) * 4 + 4 + Formula::from(10).pow(-40) * sign;
    assert_eq!([-1, 1].map(|sign| solve(&reals, &near(sign)).roots().len()), [4, 0]);
    let double = reals.solve_equation(&Equation::new(&near(0)).unwrap()).unwrap();
    assert!(
        !double.is_complete()
            && double.roots().iter().all(|disk| disk.is_cluster() && disk.multiplicity() == 2)
    );
}

#[test]
fn a_sparse_sum_of_legendre_polynomials_becomes_a_chebyshev_series() {
    let member = |n| x().member(Family::Legendre, n, &[]);
    for formula in [
        member(201),
        member(200) * 3 - member(131) + ratio(1, 50),
        (x() * 3 - 1).member(Family::Gegenbauer, 90, &[ratio(5, 3)]),
    ] {
        let (solution, expansion) = (
            solve(&Solver::new().digits(20), &formula),
            Equation::new(&formula).unwrap().expand().unwrap(),
        );
        assert!(!has_run(&solution, "iteration") && !has_run(&solution, "expansion"));
        confirm_in(&polynomial(&expansion, Basis::Monomial), &solution, 20, 10);
    }
    let lobatto = solve(&Solver::new(), &(member(201) - member(199)));
    assert!(holds(&lobatto.roots()[0], &real("-1")) && holds(&lobatto.roots()[200], &real("1")));
}

#[test]
fn irrational_constants_are_a_bit_stream() {
    let root = Formula::from(3).sqrt();
    let double = solve(&Solver::new(), &(x() * x() - 2 * &root * x() + 3));
    assert!(matches!(double.roots(), [disk] if disk.is_cluster() && disk.multiplicity() == 2));
    assert_eq!(double.to_complex().unwrap()[0].re, 1.732_050_807_568_877_2);
    assert_reals(
        &solve(&Solver::new().real_only(true), &((x() - &root).pow(2) * (x() + Formula::pi()))),
        &[-std::f64::consts::PI, 3f64.sqrt(), 3f64.sqrt()],
    );

    let nested = (0..6).fold(Formula::from(1), |p, _| x() * p.pow(2) + &root);
    let (solution, stream) = (
        solve(&Solver::new().digits(60), &nested),
        Equation::new(&nested).unwrap().expand().unwrap(),
    );
    confirm_in(&polynomial(&stream, Basis::Monomial), &solution, 60, 8);

    let series = Stream::real(60, |k, bits| Ball::from(k as f64).sqrt(bits));
    confirm_in(
        &polynomial(&series, Basis::HermiteE),
        &Solver::new().series(Series::hermite_e()).solve(&series).unwrap(),
        12,
        4,
    );
}

#[test]
fn a_root_that_may_be_at_zero_leaves_the_multiplicity_there_unclaimed() {
    let vanishing = Formula::from(2).log().exp() - 2;
    for formula in
        [x().pow(3) + x().pow(2) + x() * &vanishing, x() * (mandelbrot(6) - 1 + &vanishing)]
    {
        let solution = Solver::new()
            .max_precision(400)
            .solve_equation(&Equation::new(&formula).unwrap())
            .unwrap();
        assert!(
            !solution.is_complete() && solution.roots().iter().all(|disk| !holds(disk, &real("0")))
        );
    }
}

#[test]
fn fractional_powers_give_the_real_roots_at_which_their_base_is_positive() {
    let discount = |days: i64| (x() + 1).pow_ratio(-days, 365);
    let flows = 300 * discount(90) + 400 * discount(200) + 450 * discount(365);
    assert_reals(&solve(&Solver::new(), &(&flows - 1000)), &[0.245_811_523_436_964]);
    assert!(solve(&Solver::new(), &(&flows - 1150)).roots()[0].radius().is_zero());
    assert!(
        solve(&Solver::new().region(Region::interval(1, 2).unwrap()), &(&flows - 1000))
            .roots()
            .is_empty()
    );
    // With y = √(3 − 2x), the roots y = 1, 2 and 2 count, and y = 0 and −3 do not.
    let y = (3 - 2 * x()).pow_ratio(1, 2);
    let formula = &y * (&y + 3) * (&y - 1) * (7 - 2 * x() - 4 * &y);
    let solution = solve(&Solver::new().digits(60), &formula);
    assert_reals(&solution, &[-0.5, -0.5, 1.0]);
    assert!(
        printed(&solution)
            .iter()
            .zip(["-0.5", "1"])
            .all(|(disk, root)| disk.has_digits(60) && disk.holds(&real(root)))
    );
    let count = Solver::new()
        .count_equation(&Equation::new(&formula).unwrap(), &Curve::unit_circle())
        .unwrap();
    assert_eq!((count.inside(), count.on(), count.outside(), count.is_complete()), (2, 1, 0, true));
}

/// Π (z − root), which says nothing of its leading coefficient.
struct Planted(Vec<f64>);

impl Evaluator for Planted {
    fn degree(&self) -> usize {
        self.0.len()
    }

    fn evaluate(&self, z: &Ball, bits: usize) -> [Ball; 2] {
        self.0.iter().fold([7.0.into(), Ball::ZERO], |[value, slope], &root| {
            let factor = z.sub(&root.into(), bits);
            [value.mul(&factor, bits), slope.mul(&factor, bits).add(&value, bits)]
        })
    }

    fn is_real(&self) -> bool {
        true
    }
}

#[test]
fn an_evaluator_is_solved_from_its_values() {
    let roots: Vec<f64> = (-3..40).map(f64::from).collect();
    assert_reals(
        &Solver::new().digits(50).solve_evaluator(&Planted(roots.clone())).unwrap(),
        &roots,
    );
    let count =
        Solver::new().count_evaluator(&Planted(roots), &Curve::circle(2.5).unwrap()).unwrap();
    assert_eq!((count.inside(), count.outside()), (5, 38));
    let double = Solver::new().solve_evaluator(&Planted(vec![-1.0, 0.3, 0.3, 5.0])).unwrap();
    assert!(
        double.is_complete()
            && double.roots()[1].is_cluster()
            && double.roots()[1].multiplicity() == 2
    );
    assert!(holds(&double.roots()[1], &(RBig::try_from(0.3).unwrap(), RBig::ZERO)));
}

#[test]
fn a_stopped_or_cramped_formula_is_incomplete() {
    let (token, fractions) = (Cancel::new(), (1..99).map(|k| 1 / (x() - k)).sum::<Formula>() - 1);
    token.cancel();
    for formula in [
        mandelbrot(12),
        fractions,
        mandelbrot(9) * (x() - 2).pow(2),
        x().pow_ratio(1, 997) + x() - 3,
    ] {
        let equation = Equation::new(&formula).unwrap();
        let stopped = Solver::new().cancel_with(token.clone()).solve_equation(&equation).unwrap();
        assert_eq!(stopped.shortfall(), Some(Shortfall::Cancelled));
        let cramped =
            Solver::new().digits(100).max_precision(120).solve_equation(&equation).unwrap();
        assert!(
            !cramped.is_complete() && printed(&cramped).iter().all(|disk| disk.has_digits(100))
        );
    }
    let refused = Solver::new()
        .memory_limit(1 << 26)
        .solve_equation(&Equation::new(&mandelbrot(24)).unwrap());
    assert!(matches!(refused, Err(roots::Error::Memory { .. })));
}
