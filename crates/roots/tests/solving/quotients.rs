//! Quotients in lowest terms, and their poles.

use proptest::prelude::*;
use proptest::test_runner::Config;
use recheck::Basis;
use roots::{Curve, Equation, Formula, Region, Solution, Solver};

use crate::oracle::{confirm_in, polynomial};
use crate::{assert_has_roots, assert_same_roots, holds, real, seeded};

fn x() -> Formula {
    Formula::variable()
}

fn degree(formula: &Formula) -> usize {
    Equation::new(formula).unwrap().degree()
}

#[track_caller]
fn solve_with(solver: &Solver, formula: &Formula) -> Solution {
    let solution = solver.solve_equation(&Equation::new(formula).unwrap()).unwrap();
    assert_eq!(solution.shortfall(), None);
    solution
}

#[track_caller]
fn solve(formula: &Formula) -> Solution {
    solve_with(&Solver::new(), formula)
}

fn steps(solution: &Solution) -> Vec<&str> {
    solution.stats().trace().iter().map(|run| run.name()).collect()
}

/// y + a(n)/(y + a(n − 1)/(… + a(1)/y)).
fn continued(y: &Formula, n: i32, a: impl Fn(i32) -> Formula) -> Formula {
    (1..=n).fold(y.clone(), |p, k| y + a(k) / p)
}

/// Its numerator, without a division.
fn continuant(y: &Formula, n: i32, a: impl Fn(i32) -> Formula) -> Formula {
    let step = |[before, last]: [Formula; 2], k| [last.clone(), y * last + a(k) * before];
    let [_, last] = (1..=n).fold([1.into(), y.clone()], step);
    last
}

#[test]
fn a_recurrence_of_quotients_has_the_degree_of_its_lowest_terms() {
    // From 1, half the roots of the numerator are poles of earlier levels.
    for (levels, first, roots) in [(12, 1.into(), 6), (200, 1.into(), 100), (60, Formula::pi(), 60)]
    {
        let ladder = (0..levels).fold(first, |p: Formula, _| 1 + &p / (1 + x() * &p));
        assert_eq!(degree(&ladder), levels);
        assert_eq!(solve(&ladder).roots().len(), roots);
    }
    let growth = (0..20).fold(Formula::from(1), |p, _| x() * &p / (1 + &p)) - 2;
    assert_eq!(degree(&growth), 20);
    let lowest = x().pow(20) - 2 * (0..20).map(|k| x().pow(k)).sum::<Formula>() - 2;
    assert_same_roots(solve(&growth).roots(), solve(&lowest).roots());
}

#[test]
fn a_common_factor_cancels_although_it_is_not_written() {
    // Lyness's recurrence has the period 5.
    let step = |[a, b]: [Formula; 2], _| [b.clone(), (1 + b) / a];
    let [last, _] = (0..100).fold([x(), x() * x() + 3], step);
    assert_eq!(degree(&(&last - 7)), 1);
    assert_has_roots(&solve(&(last - 7)), &[real("7")]);
}

#[test]
fn a_sum_telescopes_however_its_terms_are_written() {
    let terms: [fn(i32) -> Formula; 5] = [
        |k| 1 / ((x() + k) * (x() + k + 1)),
        |k| 1 / (x() + k) - 1 / (k + 1 + x()),
        |k| -6 / ((2 * x() + 2 * k) * (-3 - 3 * x() - 3 * k)),
        |k| 1 / (x() * x() + (2 * k + 1) * x() + k * (k + 1)),
        |k| (x() + k + 1) / (x() + k) - (x() + k + 2) / (x() + k + 1),
    ];
    // Each sum is 1/(x + 1) − 1/(x + 301).
    for term in terms {
        let sum: Formula = (1..=300).map(term).sum();
        let beside = &sum - Formula::from(300) / 301;
        assert_eq!(degree(&beside), 2);
        assert_has_roots(&solve(&beside), &["-302", "0"].map(real));
        // Its divisors have cancelled at −2 and at −300, but it still divides by zero there.
        assert!(solve(&(sum + Formula::from(300) / 299)).roots().is_empty());
    }
    let pi = &Formula::pi();
    let sum: Formula = (1..=300).map(|k| pi / ((x() + k) * (x() + k + 1))).sum();
    let ends = pi / (x() + 1) - pi / (x() + 301);
    assert_same_roots(solve(&(sum - 1)).roots(), solve(&(ends - 1)).roots());
    let i = &Formula::i();
    let sum: Formula = (1..=300).map(|k| i / ((x() + i * k) * (x() + i * k + i))).sum();
    let ends = 1 / (x() + i) - 1 / (x() + 301 * i);
    assert_eq!(degree(&(&sum - 1)), 2);
    assert_same_roots(solve(&(sum - 1)).roots(), solve(&(ends - 1)).roots());
}

#[test]
fn a_factor_that_is_a_divisor_has_no_root_even_if_it_is_irrational() {
    let pi = &Formula::pi();
    for formula in [
        (x() - pi) * (x() - 1) / (x() - pi),
        (x() - pi).pow(3) * (x() - 1) / (2 * pi - 2 * x()),
        (x() - 1) / (1 / (x() - pi)),
        x() / (x() - pi) - pi / (x() - pi) - x(),
    ] {
        let solution = solve(&formula);
        assert_eq!(solution.degree(), 1);
        assert_has_roots(&solution, &[real("1")]);
    }
}

#[test]
fn a_quotient_that_is_zero_or_divides_by_zero_is_refused() {
    let telescoped = (1..=20).map(|k| 1 / ((x() + k) * (x() + k + 1))).sum::<Formula>()
        - 1 / (x() + 1)
        + 1 / (x() + 21);
    let zero = (x() + 1).pow(2) - x() * x() - 2 * x() - 1;
    for (formula, words) in [
        (telescoped.clone(), "identity"),
        (x() / telescoped, "division by zero"),
        (x() * &zero / &zero, "division by zero"),
        (x() + (1 / zero).pow(0), "division by zero"),
        (x() / (x() / x() - 1), "division by zero"),
    ] {
        let refusal = Equation::new(&formula).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn the_divisors_of_a_continued_fraction_are_not_solved() {
    let two = Formula::from(2);
    for constant in [1.into(), Formula::pi(), two.sqrt(), (&two / 7).sqrt(), two.log()] {
        let a = |k| -&constant * k - 1;
        let solution = solve(&(continued(&x(), 149, a) - Formula::from(1) / 3));
        assert_eq!(solution.roots().len(), 150);
        assert_eq!(steps(&solution)[..2], ["factors", "iteration"]);
        assert!(steps(&solution).len() <= 4, "{:?}", steps(&solution));
    }
}

#[test]
fn a_rational_pole_of_many_divisors_is_taken_out_without_an_expansion() {
    let solver = Solver::new().without_step("expansion");
    let a = |k: i32| Formula::from(-k);
    for pole in ["0", "2.5"] {
        let y = x() - real(pole).0;
        let solution = solve_with(&solver, &continued(&y, 120, a));
        let mut expected = solve(&continuant(&y, 120, a)).roots().to_vec();
        expected.retain(|disk| !holds(disk, &real(pole)));
        assert_eq!(expected.len(), 120);
        assert_same_roots(solution.roots(), &expected);
    }
}

#[test]
fn irrational_poles_of_many_divisors_are_taken_out() {
    // The numerator of level n has the roots 2·cos(kπ/(n + 2)), and an earlier level has each whose k is not prime to n + 2.
    for (n, totient) in [(58, 16), (75, 60), (95, 96), (119, 110)] {
        let formula = continued(&x(), n, |_| (-1).into());
        let equation = Equation::new(&formula).unwrap();
        let solution = solve(&formula);
        assert_eq!((solution.degree(), solution.roots().len()), (totient, totient));
        confirm_in(&polynomial(&equation.expand().unwrap(), Basis::Monomial), &solution, 12, 8);
        let count = Solver::new().count_equation(&equation, &Curve::imaginary_axis()).unwrap();
        assert_eq!((count.inside(), count.on()), (totient / 2, 0));
        let search = Solver::new().region(Region::interval(0, 3).unwrap());
        assert_eq!(solve_with(&search, &formula).roots().len(), totient / 2);
    }
}

#[test]
fn a_long_divisor_without_a_root_of_the_numerator_is_not_solved() {
    let long = (0..25).fold(Formula::from(1), |p, _| x() * p.pow(2) + 1);
    let solver = Solver::new().memory_limit(1 << 26);
    assert_has_roots(&solve_with(&solver, &((x() - 2) / &long)), &[real("2")]);
    assert!(solve_with(&solver, &(1 / long)).roots().is_empty());
}

#[test]
fn a_root_that_is_a_pole_only_modulo_the_prime_is_kept() {
    let prime = bigfloat_series::exact::Field::all(1).next().unwrap().prime() as i64;
    let numerator = (x() - 1) * (x() - 2) + (x() - 1) * x().pow(60);
    // The first divisor seems to account for the pole at 1, which is that of the others.
    let others: Formula = (1..=12).map(|k| x().pow(30 + k) - 1).product();
    let decoy = x() - 1 - prime;
    assert_eq!(solve(&(&numerator / &decoy / (x().pow(70) + 3))).degree(), 61);
    assert_eq!(solve(&(numerator / decoy / others)).degree(), 59);
}

/// A formula, and its value at a whole number as it is written, unless it divides by zero there.
#[derive(Clone, Debug)]
enum Tree {
    Line(i32, i32),
    Operation(u8, Box<[Self; 2]>),
}

impl Tree {
    fn at(&self, x: &Formula) -> Option<Formula> {
        let (operation, [a, b]) = match self {
            Self::Line(slope, root) => return Some(x * *slope - slope * root),
            Self::Operation(operation, parts) => (operation, &**parts),
        };
        let a = a.at(x)?;
        let b = b.at(x)?;
        match operation {
            0 => Some(a + b),
            1 => Some(a * b),
            _ if b.as_number().is_some_and(|b| b.is_zero()) => None,
            _ => Some(a / b),
        }
    }
}

fn trees() -> impl Strategy<Value = Tree> {
    let lines = (prop::sample::select(vec![-2, -1, 1, 3]), -2..3);
    lines.prop_map(|(slope, root)| Tree::Line(slope, root)).prop_recursive(5, 40, 2, |part| {
        (0..4u8, [part.clone(), part]).prop_map(|(kind, parts)| Tree::Operation(kind, parts.into()))
    })
}

proptest! {
    #![proptest_config(Config { max_shrink_iters: 0, ..seeded(300) })]

    #[test]
    fn cancelling_keeps_the_value_and_the_poles(tree in trees()) {
        let value = tree.at(&17.into());
        let Some(Ok(equation)) = value.map(|value| Equation::new(&(tree.at(&x()).unwrap() - value))) else {
            return Ok(());
        };
        let solution = Solver::new().solve_equation(&equation).unwrap();
        for point in [-2, -1, 0, 1, 2, 17] {
            let value = |point: i32| tree.at(&point.into()).map(|value| value.as_number().unwrap().to_rational());
            let is_found = solution.roots().iter().any(|disk| holds(disk, &real(&point.to_string())));
            prop_assert_eq!(is_found, value(point) == value(17));
        }
    }
}

#[test]
fn a_divisor_that_vanishes_modulo_the_prime_hides_no_pole() {
    let top =
        (x() - 1).pow(5) * x().pow(5) - (x() - 1).pow(5) * (x().pow(3) * 2 + x().pow(2) * 3 - 6);
    let scale = Formula::from(140_737_471_578_113_i64) * Formula::from(10).pow(400);
    let divisors = [x() - 1, &scale * x() - &scale, x().pow(2) - 2, x().pow(60) + 7];
    let formula = divisors.into_iter().fold(top, |sum, divisor| sum + Formula::from(0) / divisor);
    assert_same_roots(solve(&formula).roots(), solve(&(x().pow(3) - 3)).roots());
}

#[test]
fn divisors_whose_product_is_past_the_limits_do_not_prevent_an_expansion() {
    let factor = |k: i32| (x() + k) / (x() + (k + 1));
    let telescope = (1..=15_000).fold(Formula::from(2), |product, k| product * factor(k)) - 1;
    let line = Equation::new(&telescope).unwrap().expand().unwrap().into_exact().unwrap();
    let solution = Solver::new().solve(&line).unwrap();
    assert!(matches!(solution.roots(), [disk] if holds(disk, &real("14999"))));
}
