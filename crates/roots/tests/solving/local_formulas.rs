//! Small regions of formulas, which tiles search at any degree, and roots that cannot be told from zero.

use proptest::prelude::*;
use roots::{Ball, Curve, Disk, Equation, Family, Formula, Point, Region, Solution, Solver};

use crate::{assert_same_roots, holds, real, seeded};

fn x() -> Formula {
    Formula::variable()
}

fn mandelbrot(steps: usize) -> Formula {
    (0..steps).fold(1.into(), |p: Formula, _| x() * p.pow(2) + 1)
}

fn solve(solver: &Solver, formula: &Formula) -> Solution {
    solver.solve_equation(&Equation::new(formula).unwrap()).unwrap()
}

/// The answer for a region, which must come from tiles alone.
#[track_caller]
fn by_tiles(formula: &Formula, region: &str) -> Solution {
    let solver = Solver::new().region(region.parse().unwrap()).memory_limit(256 << 20);
    let solution = solve(&solver, formula);
    let steps: Vec<_> = solution.stats().trace().iter().map(|run| run.name()).collect();
    assert!(solution.is_complete() && steps.contains(&"tiles"), "{steps:?}");
    assert!(!steps.contains(&"iteration") && !steps.contains(&"expansion"), "{steps:?}");
    solution
}

#[test]
fn a_recurrence_that_escapes_is_searched_at_any_degree() {
    assert_eq!(by_tiles(&mandelbrot(29), "disk:0,1,1e-7").roots().len(), 304);
    assert!(by_tiles(&mandelbrot(18), "disk:-0.5,0.2,0.01").roots().is_empty());
    assert!(by_tiles(&mandelbrot(29), "box:0.5,1.5,-1,1").roots().is_empty());
}

#[test]
fn the_roots_of_a_power_less_one_are_found_where_they_are() {
    // They are e^(2πik/n) − 1, and the one at zero is exact.
    let formula = (x() + 1).pow(100_000_000) - 1;
    let solution = by_tiles(&formula, "disk:0,0,2e-7");
    assert_eq!(solution.roots().len(), 7);
    for disk in solution.roots() {
        let k = (disk.to_complex().unwrap().im * 1e8 / std::f64::consts::TAU).round() as i64;
        let power =
            Ball::root_of_unity(100_000_000, 200).pow(k.rem_euclid(100_000_000) as u64, 200);
        assert!(k == 0 || disk.to_ball().holds(&power.sub(&Ball::ONE, 200)), "{disk}");
    }
    assert!(holds(&solution.roots()[6], &real("0")));
}

#[test]
fn multiple_roots_need_no_expansion() {
    let power = (x() + 1).pow(100_000_000);
    // The first has a double root at zero, and the second at −2.
    let at_zero = by_tiles(&(&power - x() * 100_000_000 - 1), "disk:0,0,1e-8");
    let at_two = by_tiles(&(&power + (x() + 2) * 100_000_000 - 1), "disk:-2,0,1e-8");
    for (solution, root) in [(at_zero, "0"), (at_two, "-2")] {
        let [disk] = solution.roots() else { panic!("expected one disk") };
        assert!(disk.multiplicity() == 2 && !disk.is_cluster() && holds(disk, &real(root)));
    }
}

#[test]
fn a_few_nodes_of_a_long_recurrence_are_those_of_the_plane() {
    let hermite = x().member(Family::Hermite, 3001, &[]);
    let all = solve(&Solver::new(), &hermite);
    for (region, from, to) in [("interval:1,1.2", 1.0, 1.2), ("disk:1,0,0.03", 0.97, 1.03)] {
        let is_within = |disk: &&Disk| (from..to).contains(&disk.to_complex().unwrap().re);
        assert_same_roots(by_tiles(&hermite, region).roots(), all.roots().iter().filter(is_within));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn tiles_agree_with_the_plane(re in -8..8, im in 0..3, pick in 0..4096usize, size in 1..4i32) {
        let c = (Formula::from(re) + Formula::i() * im) / 7;
        let formula = (0..12).fold(x(), |p, _| p.pow(2) + &c) - x();
        let all = solve(&Solver::new(), &formula);
        let centre = all.roots()[pick % all.roots().len()].to_complex().unwrap();
        let radius = 2.7e-3 / 5f64.powi(size);
        let solver = Solver::new().region(Region::disk(centre.re, centre.im, radius).unwrap());
        let found = solve(&solver, &formula);
        prop_assert!(found.is_complete());
        let is_within = |disk: &&Disk| (disk.to_complex().unwrap() - centre).norm() < radius;
        assert_same_roots(found.roots(), all.roots().iter().filter(is_within));
    }
}

#[test]
fn a_term_that_outweighs_the_others_counts_the_roots_in_a_circle() {
    let n = 1_000_000_000;
    let solver = Solver::new().memory_limit(64 << 20);
    let count = |formula: &Formula, radius: f64| {
        let count = solver
            .count_equation(&Equation::new(formula).unwrap(), &Curve::circle(radius).unwrap());
        count
            .ok()
            .filter(|count| count.is_complete())
            .map(|count| [count.inside(), count.on(), count.outside()])
    };
    let formula = x().pow(n) - x().pow(5) * 9 - x().pow(2);
    let n = n as usize;
    assert_eq!(count(&formula, 2.0), Some([n, 0, 0]));
    assert_eq!(count(&formula, 1.0), Some([5, 0, n - 5]));
    assert_eq!(count(&formula, 0.1), Some([2, 0, n - 2]));
    assert_eq!(count(&(formula + x().pow(5) * 8), 1.0), None);
}

fn at_zero(solution: &Solution) -> Vec<&Disk> {
    solution.roots().iter().filter(|disk| disk.to_ball().holds(&Point::ZERO.into())).collect()
}

#[test]
fn a_root_that_cannot_be_told_from_zero_gets_a_disk_around_it() {
    let pi = Formula::pi;
    let simple = |n: i64| (x() + pi()).pow(n) - pi().pow(n);
    let double = simple(60) - pi().pow(59) * x() * 60;
    let product = simple(3) * simple(4) * x();
    for (formula, degree, count) in
        [(simple(100), 100, 1), (simple(2), 2, 1), (double, 60, 2), (product, 8, 3)]
    {
        for digits in [12, 50] {
            let solution = solve(&Solver::new().digits(digits), &formula);
            assert_eq!((solution.shortfall(), solution.degree()), (None, degree));
            let [disk] = at_zero(&solution)[..] else { panic!("expected one disk around zero") };
            assert!(disk.multiplicity() == count && disk.is_real() == (count == 1));
            assert!(disk.radius().log2() < -256.0 - 6.6 * digits as f64);
        }
    }
    let equation = Equation::new(&simple(5)).unwrap();
    let coarse = Solver::new().solve_equation(&equation).unwrap();
    assert!(Solver::new().digits(90).refine_equation(&coarse, &equation).unwrap().is_complete());
    assert!(
        !Solver::new().count_equation(&equation, &Curve::imaginary_axis()).unwrap().is_complete()
    );
}

#[test]
fn a_tiny_root_that_can_be_told_from_zero_keeps_its_digits() {
    let solution = solve(
        &Solver::new(),
        &((x() + Formula::pi()).pow(3) - Formula::pi().pow(3) - Formula::from(10).pow(-200)),
    );
    assert!(solution.is_complete() && at_zero(&solution).is_empty());
}

#[test]
fn a_root_that_may_be_a_pole_at_zero_gets_no_disk() {
    let formula = ((x() + Formula::pi()).pow(2) - Formula::pi().pow(2)) / x();
    let solution = solve(&Solver::new(), &formula);
    assert!(!solution.is_complete() && at_zero(&solution).is_empty());
}

#[test]
fn a_root_below_the_range_of_floats_does_not_spoil_a_search_elsewhere() {
    let tiny = Formula::from(10).pow(-400);
    let formula = (mandelbrot(9) - 1 + &tiny) * (x() + tiny * 2);
    let solution = solve(&Solver::new().region("disk:-1,0,0.1".parse().unwrap()), &formula);
    assert!(solution.is_complete() && solution.roots().is_empty());
}

#[test]
fn an_exact_zero_is_parted_from_a_tiny_root_and_joins_a_doubtful_one() {
    let cubic = |a: Formula| x().pow(3) + x().pow(2) + a * x();
    let tiny = Formula::from(10).pow(-600).exp() - 1;
    let solution = solve(&Solver::new().real_only(true), &cubic(tiny));
    assert!(solution.is_complete() && solution.roots().len() == 3);

    let one = Formula::from(1);
    let equation = Equation::new(&cubic(one.sin().pow(2) + one.cos().pow(2) - 1)).unwrap();
    let coarse = Solver::new().solve_equation(&equation).unwrap();
    let fine = Solver::new().digits(20).refine_equation(&coarse, &equation).unwrap();
    assert!(fine.is_complete() && at_zero(&fine)[0].multiplicity() == 2);
}

#[test]
fn a_composition_needs_no_recovery_however_much_its_outer_terms_cancel() {
    let q = x().member(Family::Legendre, 60, &[]);
    let horner = |y: &Formula| (1..=70).rev().fold(Formula::from(1), |sum, k| sum * y / k + 1);
    let solution = solve(&Solver::new(), &horner(&q));
    assert!(solution.is_complete() && solution.roots().len() == 4200);
    let mut steps = solution.stats().trace().iter().filter(|run| run.depth() == 0);
    assert!(steps.all(|run| ["iteration", "refinement"].contains(&run.name())));
    // Newton's iteration in balls, on the formula as it is written, must stay within each disk.
    let some = Solver::new().region(Region::disk(0.3, 0.11, 0.03).unwrap()).digits(40);
    let fine = solve(&some, &horner(&q));
    assert!(fine.is_complete() && fine.roots().len() > 10);
    for disk in fine.roots() {
        assert!(solution.roots().iter().any(|wide| wide.to_ball().holds(&disk.to_ball())));
    }
}

#[test]
fn an_outer_root_that_cannot_be_told_from_zero_is_not_chased() {
    let q = x().member(Family::Legendre, 60, &[]);
    let one = Formula::from(1);
    let hidden_zero = one.sin().pow(2) + one.cos().pow(2) - 1;
    let term = |k: i64| Formula::from(k).sin() * q.pow(k);
    let solution = solve(&Solver::new(), &(1..=31).map(term).fold(hidden_zero, |sum, a| sum + a));
    assert!(solution.is_complete() && solution.roots().len() == 1860);
    assert!(solution.stats().trace().iter().all(|run| run.depth() == 0));
}
