//! Formulas at their edges: roots beside poles and branch points, terms that cancel, and jobs that are stopped.

use std::f64::consts::{LN_2, PI, TAU};
use std::sync::atomic::{AtomicUsize, Ordering};

use roots::{
    Cancel, Complex64, Curve, Equation, Family, Formula, RBig, Shortfall, Solution, Solver,
};

use crate::{assert_has_roots, assert_same_roots, holds, number, real};

fn x() -> Formula {
    Formula::variable()
}

fn attempt(solver: &Solver, formula: &Formula) -> Solution {
    solver.solve_equation(&Equation::new(formula).unwrap()).unwrap()
}

#[track_caller]
fn solve(formula: &Formula) -> Solution {
    let solution = attempt(&Solver::new(), formula);
    assert_eq!(solution.shortfall(), None);
    solution
}

#[track_caller]
fn assert_only_root(solution: &Solution, root: RBig) {
    assert_eq!(solution.roots().len(), 1);
    assert_has_roots(solution, &[(root, RBig::ZERO)]);
}

/// Checks that the roots are these points, in any order, to 12 digits of 1.
#[track_caller]
fn assert_near(solution: &Solution, expected: impl ExactSizeIterator<Item = Complex64>) {
    let found = solution.to_complex().unwrap();
    assert_eq!(found.len(), expected.len());
    for root in expected {
        assert!(found.iter().any(|z| (z - root).norm() < 1e-12), "{root} is not in {found:?}");
    }
}

#[test]
fn a_pole_at_zero_is_not_taken_for_the_root_beside_it() {
    for gap in ["6e-15", "-6e-15", "1e-14", "2e-15", "1e-16", "1e-40"] {
        let y = RBig::ONE + number(gap);
        let factor = (1 + x()).pow_ratio(1, 3) - y.clone();
        for pole in [x() / x(), x().pow(2) / x(), x() / x() / (x() + Formula::pi())] {
            assert_only_root(&solve(&(pole * &factor)), y.pow(3) - RBig::ONE);
        }
    }
}

#[test]
fn a_pole_on_a_curve_does_not_put_the_root_beside_it_there() {
    for (pole, curve) in [(0, Curve::imaginary_axis()), (1, Curve::unit_circle())] {
        for gap in ["1e-9", "1e-13", "6e-15", "1e-16", "1e-40"] {
            let distance = x() - pole;
            let factor = (1 + &distance).pow_ratio(1, 3) - 1 - number(gap);
            let equation = Equation::new(&(&distance / &distance * factor)).unwrap();
            let count = Solver::new().count_equation(&equation, &curve).unwrap();
            assert_eq!((count.on(), count.outside(), count.is_complete()), (0, 1, true), "{gap}");
        }
    }
}

#[test]
fn a_root_at_zero_is_exact_beside_an_irrational_factor_or_divisor() {
    let factor = (1 + x()).pow_ratio(1, 3) - 1;
    for formula in [&factor * (x() + Formula::pi()), &factor / (x() + Formula::pi())] {
        let solution = solve(&formula);
        assert!(matches!(solution.roots(), [disk] if disk.radius().is_zero()));
    }
}

#[test]
fn a_root_is_found_where_the_base_of_a_power_is_tiny_or_huge() {
    for order in [12, 365, 3650] {
        for y in ["0.9", "0.001", "1.1", "1000"].map(number) {
            let base = y.pow(order as isize);
            let discounted = y.clone() * RBig::from(100);
            let rate = Formula::from(discounted) / (1 + x()).pow_ratio(1, order) - 100;
            assert_only_root(&solve(&rate), &base - RBig::ONE);
            let falling = (1 - 3 * x()).pow_ratio(1, order) - y;
            assert_only_root(&solve(&falling), (RBig::ONE - base) / RBig::from(3));
        }
    }
}

#[test]
fn roots_that_crowd_at_a_branch_point_are_parted_and_placed() {
    let y = (1 + x()).pow_ratio(1, 365);
    let formula = (2 * &y - 1) * (3 * &y - 1) / &y;
    let root = |n: i32| (RBig::from(n).pow(-365) - RBig::ONE, RBig::ZERO);
    assert_has_roots(&solve(&formula), &[root(2), root(3)]);
    let equation = Equation::new(&formula).unwrap();
    let count = Solver::new().count_equation(&equation, &Curve::unit_circle()).unwrap();
    assert_eq!((count.inside(), count.is_complete()), (2, true));
}

#[test]
fn a_root_too_near_a_branch_point_ends_at_the_precision_limit() {
    let formula = 1 / (1 + x()).pow_ratio(1, 1_000_000_000) - 2;
    assert_eq!(attempt(&Solver::new(), &formula).shortfall(), Some(Shortfall::PrecisionLimit));
}

/// (x + 1)ⁿ without all its terms but the constant one.
fn disguised_one(n: i64) -> Formula {
    let mut binomial = RBig::ONE;
    let mut formula = (x() + 1).pow(n);
    for k in 1..=n {
        binomial = binomial * RBig::from(n + 1 - k) / RBig::from(k);
        formula = formula - x().pow(k) * binomial.clone();
    }
    formula
}

#[test]
fn a_product_that_is_stopped_at_any_point_is_complete_only_with_all_its_roots() {
    let pair = x() * x() + 1;
    let roots = [RBig::ONE, -RBig::ONE].map(|im| (RBig::ZERO, im));
    for formula in [&pair * disguised_one(60), disguised_one(60) * &pair, pair / disguised_one(60)]
    {
        // At 40 digits, the pair reports its refinement, and is complete after its last report.
        for reports in 0..8 {
            let token = Cancel::new();
            if reports == 0 {
                token.cancel();
            }
            let seen = AtomicUsize::new(1);
            let solver =
                Solver::new().digits(40).threads(1).cancel_with(token.clone()).on_progress(
                    move |_| {
                        if seen.fetch_add(1, Ordering::Relaxed) >= reports {
                            token.cancel();
                        }
                    },
                );
            let solution = attempt(&solver, &formula);
            if solution.is_complete() {
                assert_has_roots(&solution, &roots);
            }
            assert_eq!(solution.roots().len() + solution.missing(), 2);
        }
    }
}

#[test]
fn a_sum_of_fractions_may_have_its_own_denominator_as_a_term() {
    let product = || (1..=8).map(|k| x() - k).product::<Formula>();
    let fractions = || (1..=8).map(|k| 1 / (x() - k));
    for factor in [Formula::pi(), 3.into()] {
        let term = factor * product();
        let flat = fractions().chain([term.clone()]).sum::<Formula>();
        let solution = attempt(&Solver::new().without_step("factors"), &flat);
        assert!(solution.is_complete() && solution.roots().len() == 16);
        assert_same_roots(solution.roots(), solve(&(fractions().sum::<Formula>() + term)).roots());
    }
}

fn root_of_unity(k: i32, n: i32) -> Formula {
    (2 * Formula::pi() * Formula::i() * k / n).exp()
}

fn on_circle(turns: f64) -> Complex64 {
    Complex64::from_polar(1.0, TAU * turns)
}

#[test]
fn roots_of_unity_may_be_summed_and_multiplied_from_the_zeroth() {
    assert_only_root(&solve(&(x() - (Formula::from(0) * Formula::i()).exp())), RBig::ONE);
    for n in [4, 5, 6, 12] {
        let turns = |k: i32| f64::from(k) / f64::from(n);
        let product: Formula = (0..n).map(|k| x() - root_of_unity(k, n)).product();
        let solution = solve(&product);
        assert_near(&solution, (0..n).map(|k| on_circle(turns(k))));
        assert!(solution.roots().iter().any(|disk| disk.is_real() && holds(disk, &real("1"))));
        // Σ (ωx)ᵏ vanishes where ωx is a root of unity other than 1.
        let sum: Formula = (0..n).map(|k| root_of_unity(k, n) * x().pow(k.into())).sum();
        assert_near(&solve(&sum), (1..n).map(|k| on_circle(turns(k - 1))));
    }
}

#[test]
fn irrational_terms_may_cancel_in_many_coefficients() {
    // The product is x²⁰ − 1.
    let product: Formula = (1..=20).map(|k| x() - root_of_unity(k, 20)).product();
    assert_near(&solve(&(product + 2)), (0..20).map(|k| on_circle((f64::from(k) + 0.5) / 20.0)));
    let zero = Formula::from(2).sqrt() * Formula::from(3).sqrt() - Formula::from(6).sqrt();
    let middle: Formula = (1..20).map(|k| x().pow(k) * &zero).sum();
    assert_near(
        &solve(&(x().pow(20) + middle - 1)),
        (0..20).map(|k| on_circle(f64::from(k) / 20.0)),
    );
}

#[test]
fn members_of_a_family_may_cancel_in_many_coefficients() {
    let second_kind = |n| x().member(Family::ChebyshevU, n, &[]);
    let gegenbauer = |n| x().member(Family::Gegenbauer, n, &[2.into()]);
    // Uₙ − Uₙ₋₂ = 2Tₙ, and Cₙ⁽²⁾ − Cₙ₋₂⁽²⁾ = (n + 1)·Uₙ.
    let difference = |n: usize| (gegenbauer(n) - gegenbauer(n - 2)) / (n + 1);
    for (n, formula) in [
        (64, second_kind(64) - second_kind(62)),
        (65, (second_kind(65) - second_kind(63)) / 3),
        (130, difference(130) - difference(128)),
        (2100, second_kind(2100) - second_kind(2098)),
    ] {
        let node = |k: i32| (PI * (f64::from(k) + 0.5) / f64::from(n)).cos().into();
        assert_near(&solve(&formula), (0..n).map(node));
    }
}

#[test]
fn members_of_a_whole_parameter_have_exact_coefficients_at_any_degree() {
    let second_kind = |n| x().member(Family::ChebyshevU, n, &[]);
    let gegenbauer = |n| x().member(Family::Gegenbauer, n, &[2.into()]);
    let difference = |n: usize| (gegenbauer(n) - gegenbauer(n - 2)) / (n + 1);
    // Each is 2Tₙ + 2, whose roots are all double if n is even.
    for (n, formula) in [
        (2004, second_kind(2004) - second_kind(2002) + 2),
        (128, difference(128) - difference(126) + 2),
    ] {
        let solution = solve(&formula);
        assert_eq!(solution.roots().len(), n / 2);
        assert!(solution.roots().iter().all(|disk| disk.multiplicity() == 2 && !disk.is_cluster()));
    }
    // 2Tₙ − 2 has simple roots at the ends of the interval, and double ones between them.
    let solution = solve(&(second_kind(2004) - second_kind(2002) - 2));
    assert_eq!(solution.roots().len(), 1003);
    assert_has_roots(&solution, &["-1", "0", "0", "1"].map(real));
}

#[test]
fn condition_numbers_of_few_terms_need_no_table() {
    let n = 1_000_000_000;
    let equation = Equation::new(&(x().pow(n) - x() - 1)).unwrap();
    let expansion = equation.expand().unwrap();
    let solution = Solver::new().real_only(true).solve_equation(&equation).unwrap();
    let conditions = solution.conditions(&expansion).unwrap();
    assert_eq!(conditions.len(), 2);
    // At a root zⁿ = z + 1, so the number is (|z + 1| + |z| + 1)/|n·(z + 1) − z|.
    for (found, z) in conditions.into_iter().zip([-0.999_999_982_158_274_2, 1.0 + LN_2 / 1e9]) {
        let expected = (z + 2.0 + f64::abs(z)) / (1e9 * (z + 1.0) - z);
        assert!((found / expected - 1.0).abs() < 1e-3, "{found} is not {expected}");
    }
    assert_eq!(solution.condition(&expansion), Ok(None));
}
