//! "Complete" and "real" are claims, and each needs evidence.

use std::time::Duration;

use roots::{
    Coefficients, Complex, Complex64, Method, Number, RBig, Scalar, Solver, Status, solve,
};

use crate::{Exact, assert_has_roots, confirm, holds, number, numbers, real, with_roots};

fn point(re: &str, im: &str) -> Exact {
    (number(re), number(im))
}

#[test]
fn a_nearly_real_root_is_not_real_because_another_lies_outside() {
    let one = RBig::ONE;
    let roots = [
        point("0.25", "1e-40"),
        real("0.5"),
        (&one + number("1e-20"), RBig::ZERO),
        (one + number("1e-19"), number("1e-19")),
    ];
    let solution = Solver::new()
        .region("interval:0,1".parse().unwrap())
        .solve(&with_roots(&[1], &roots))
        .unwrap();
    assert_has_roots(&solution, &roots[1..2]);
    assert!(solution.roots().len() == 1 && solution.roots()[0].is_real());
}

#[test]
fn no_time_limit_makes_a_wrong_list_complete() {
    let polynomial = with_roots(&[1], &[point("1", "1e-40"), real("3")]);
    for microseconds in (0..14).map(|n| (1 << n) / 2) {
        let solver = Solver::new().real_only(true).time_limit(Duration::from_micros(microseconds));
        let solution = solver.solve(&polynomial).unwrap();
        assert!(
            !solution.is_complete()
                || matches!(solution.roots(), [disk] if holds(disk, &real("3")))
        );
    }
}

#[test]
fn the_papers_methods_reach_tiny_roots() {
    let mut binomial = vec![0; 401];
    (binomial[0], binomial[400]) = (-1, 1);
    let mut roots: Vec<_> = (1..9).map(|k| point(&format!("1.{k}"), "-0.3")).collect();
    roots.push(real("-1e-60"));
    for method in [Method::Hyperbolic, Method::Elliptic] {
        let solver = Solver::new().method(method).time_limit(Duration::from_secs(100));
        for polynomial in [numbers(&["-1e-17", "1"]), numbers(&["-1e-20", "1", "0", "1"])] {
            confirm(&polynomial, &solver.solve(&polynomial).unwrap(), 12, 3);
        }
        assert_has_roots(&solver.solve(&with_roots(&binomial, &roots)).unwrap(), &roots);
    }
}

#[test]
fn a_scalar_that_does_not_say_so_is_not_taken_for_real() {
    #[derive(Clone)]
    struct Gaussian(i64, i64);
    impl Scalar for Gaussian {
        fn to_exact(&self) -> Option<Complex<Number>> {
            Some(Complex::new(self.0.into(), self.1.into()))
        }
    }
    for degree in [1, 2, 400] {
        let mut polynomial = vec![Gaussian(0, 0); degree + 1];
        (polynomial[0], polynomial[degree]) = (Gaussian(-4, -3), Gaussian(1, 0));
        let roots = solve(&polynomial).unwrap().to_complex().unwrap();
        assert!(!polynomial.is_real() && roots.len() == degree);
        assert!(
            roots.iter().all(|z| (z.powu(degree as u32) - Complex64::new(4.0, 3.0)).norm() < 1e-8)
        );
    }
}

#[test]
fn an_exponent_that_would_wrap_is_refused() {
    let polynomial = [Number::scaled((-1).into(), 5_553_023_288_523_357_132), 1.into()];
    assert!(solve(&polynomial).unwrap_err().to_string().contains("too large or too small"));
}

#[test]
fn algebra_that_is_too_large_says_nothing_about_repeats() {
    // (x − 1)²·(10^900000000·x³ − 1) has a double root that cannot be proved double, so it is a cluster.
    let polynomial = numbers(&["-1", "2", "-1", "1e900000000", "-2e900000000", "1e900000000"]);
    let solution = Solver::new().time_limit(Duration::from_secs(100)).solve(&polynomial).unwrap();
    let last = solution.roots().last().unwrap();
    assert!(
        solution.is_complete()
            && holds(last, &real("1"))
            && last.multiplicity() == 2
            && last.is_cluster()
    );
}

#[test]
fn the_nearer_of_two_approximations_has_the_root() {
    let approximations = numbers(&["1.00000000000000002", "1.00000000000000001", "2"]);
    let found = Solver::new().certify(&[2, -3, 1], &approximations, 1e-3).unwrap();
    let statuses: Vec<_> = found.verdicts().iter().map(|verdict| verdict.status()).collect();
    assert_eq!(statuses, [Status::Doubled(1), Status::Matched, Status::Matched]);
}

#[test]
fn a_rival_that_is_not_next_in_rank_may_still_be_nearer() {
    // Two equal ones lie above a double root. The nearer of those below is farther from it than they are, by only 1e-34.
    let above = "3.1415926535898032384626433832795028841971693993751";
    let below = "3.1415926535897832284626433832795028841971693993751";
    let nearest = "3.1415926535897832384626433832795027841971693993751";
    let formula = (roots::Formula::variable() - roots::Formula::pi()).pow(2);
    let found = Solver::new().certify_equation(
        &roots::Equation::new(&formula).unwrap(),
        &numbers(&[above, below, above, nearest]),
        1e-3,
    );
    let found = found.unwrap();
    let matched = found.verdicts().iter().map(|verdict| verdict.status() == Status::Matched);
    assert!(matched.eq([true, false, true, false]));
}
