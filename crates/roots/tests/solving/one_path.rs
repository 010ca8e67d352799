//! What every kind of input shares: the ends of an interval, and going on from a solution.

use std::cmp::Ordering::{Equal, Greater, Less};

use roots::{Curve, Equation, Family, Formula, Number, RBig, Region, Series, Solution, Solver};

use crate::planner::steps;
use crate::{holds, number, real};

fn x() -> Formula {
    Formula::variable()
}

fn constant(value: &RBig) -> Formula {
    Number::from(value.clone()).into()
}

fn third() -> RBig {
    RBig::ONE / RBig::from(3)
}

/// Whether the one root near 1/3 is listed, for roots that miss that end by −10⁻⁴⁰, by nothing and by 10⁻⁴⁰.
fn listed(solve: impl Fn(&Solver, &RBig) -> Solution) -> [usize; 3] {
    let ends = [number("0.3"), third()].map(Number::from);
    let solver = Solver::new().region(Region::interval(ends[0].clone(), ends[1].clone()).unwrap());
    ["-1e-40", "0", "1e-40"].map(|gap| {
        let solution = solve(&solver, &(third() + number(gap)));
        assert!(solution.is_complete() && solution.border().len() <= usize::from(gap == "0"));
        solution.roots().len()
    })
}

#[test]
fn a_root_is_in_an_interval_exactly_when_it_is() {
    let line = |root: &RBig| [-root, RBig::ONE];
    assert_eq!(listed(|solver, root| solver.solve(&line(root)).unwrap()), [1, 1, 0]);
    let in_batch =
        |solver: &Solver, root: &RBig| solver.solve_many([line(root)]).next().unwrap().unwrap();
    assert_eq!(listed(in_batch), [1, 1, 0]);
    for series in [Series::chebyshev(), Series::legendre(), Series::hermite_e()] {
        let solve = |solver: &Solver, root: &RBig| {
            solver.clone().series(series.clone()).solve(&line(root)).unwrap()
        };
        assert_eq!(listed(solve), [1, 1, 0]);
    }
    let formulas: [fn(Formula) -> Formula; 4] = [
        |root| (x() - root) * (x().pow(100) + 2) / (x().pow(60) + 3),
        |root| (x() + 1).pow(80) - (root + 1).pow(80),
        |root| x().pow(401) - root.pow(401),
        |root| (x() - root) * (x() + 1).pow_ratio(1, 2),
    ];
    for formula in formulas {
        let equation = |root: &RBig| Equation::new(&formula(constant(root))).unwrap();
        assert_eq!(
            listed(|solver, root| solver.solve_equation(&equation(root)).unwrap()),
            [1, 1, 0]
        );
    }
}

#[track_caller]
fn assert_only_refined(old: &Solution, new: &Solution) {
    assert_eq!((steps(new), new.shortfall()), (vec!["refinement"], None));
    assert_eq!(old.roots().len(), new.roots().len());
    assert!(
        old.roots()
            .iter()
            .zip(new.roots())
            .all(|(old, new)| old.holds(new) && new.meets(1e-40.into()))
    );
}

#[test]
fn refining_solves_nothing_again() {
    let (solver, fine) = (Solver::new(), Solver::new().digits(41));
    let formulas = [
        (0..7).fold(Formula::from(1), |p, _| x() * p.pow(2) + 1),
        (x().pow(60) - 2).pow(2) * (x().pow(70) - x() - 1) * x() / (x().pow(3) - 5),
        x().member(Family::Legendre, 200, &[]) - 1 / Formula::from(50),
        x().pow_ratio(1, 3) + x().pow_ratio(1, 2) - 3,
        x().pow(2000) - x() - 1,
    ];
    for equation in formulas.iter().map(|formula| Equation::new(formula).unwrap()) {
        let old = solver.solve_equation(&equation).unwrap();
        assert_only_refined(&old, &fine.refine_equation(&old, &equation).unwrap());
    }
    let noise = roots::random::Family::Kac.real(200, 1);
    for series in [Series::chebyshev(), Series::bernstein(), Series::hermite_e()] {
        let [solver, fine] = [&solver, &fine]
            .map(|solver| solver.clone().series(series.clone()).relative_radii(true));
        let old = solver.solve(&noise).unwrap();
        assert_only_refined(&old, &fine.refine(&old, &noise).unwrap());
    }
}

#[test]
fn the_roots_of_a_product_are_placed_by_their_factors() {
    let near = |gap: &str| x() - constant(&(RBig::ONE + number(gap)));
    let product = near("-1e-30") * near("0").pow(2) * near("1e-30") * (x().pow(50) + 3);
    let (equation, solver) = (Equation::new(&product).unwrap(), Solver::new().real_only(true));
    let solution = solver.solve_equation(&equation).unwrap();
    let placed = solver.place_equation(&solution, &equation, &Curve::unit_circle()).unwrap();
    assert_eq!(placed.sides(), [Less, Equal, Greater].map(Some));
    assert!(holds(&placed.roots()[1], &real("1")));
}

#[test]
fn a_sign_places_a_root_of_few_terms_that_no_disk_could() {
    // The root near 1/2 is above it by about 2^−100000001.
    let equation = Equation::new(&(x().pow(100_000_000) - 2 * x() + 1)).unwrap();
    let roots_in = |region: &str| {
        let solution =
            Solver::new().region(region.parse().unwrap()).solve_equation(&equation).unwrap();
        solution.is_complete().then(|| solution.roots().len())
    };
    assert_eq!(["interval:0,0.5", "interval:0.5,0.6"].map(roots_in), [Some(0), Some(1)]);
}

#[test]
fn zero_is_no_root_where_it_may_be_a_pole() {
    let hidden_zero = (x() + Formula::from(2).sqrt()).pow(2) - 2;
    let equation = Equation::new(&(x() / hidden_zero)).unwrap();
    let solution = Solver::new().max_precision(2000).solve_equation(&equation).unwrap();
    assert!(
        !solution.is_complete() && !solution.roots().iter().any(|disk| holds(disk, &real("0")))
    );
}

#[test]
fn a_search_of_a_product_heeds_only_the_roots_that_it_wants() {
    for (formula, roots) in [
        ((x().pow(2) + 1) * (x().pow(5000) - 1), 2),
        ((x() - constant(&number("0.9999999999"))) * (x().pow(900_000_000) - 3), 3),
    ] {
        let solution = Solver::new()
            .real_only(true)
            .solve_equation(&Equation::new(&formula).unwrap())
            .unwrap();
        assert_eq!((solution.shortfall(), solution.roots().len()), (None, roots));
    }
}

#[test]
fn a_double_root_beside_the_end_of_a_domain_is_proved_real() {
    // (s·(1 − t) − t)²·(i·(1 − t) + t) in Bernstein's basis. Its double root s/(1 + s) has an image far smaller than its disk.
    let (s, three) = (number("1e-15"), RBig::from(3));
    let parts = [
        (RBig::ZERO, s.sqr()),
        (s.sqr() / &three, -&s * RBig::from(2) / &three),
        ((-&s * RBig::from(2)) / &three, third()),
        (RBig::ONE, RBig::ZERO),
    ];
    let series = parts.map(|(re, im)| roots::Complex::new(Number::from(re), im.into()));
    let solver = Solver::new()
        .real_only(true)
        .max_precision(4000)
        .series(Series::bernstein().on(3, 5).unwrap());
    let solution = solver.solve(&series).unwrap();
    assert!(solution.is_complete());
    assert!(matches!(solution.roots(), [disk] if disk.is_real() && disk.multiplicity() == 2));
}
