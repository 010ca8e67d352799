//! Planted solutions, hard cases, and what is refused.

use std::collections::BTreeMap;
use std::time::Duration;

use bigfloat_series::Number;
use polysystem::{Cancel, Error, Options, RBig, Row, Shortfall, Solutions, Solver, System};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// The real and imaginary part of x, and of y.
type Point = [[RBig; 2]; 2];

fn number(text: &str) -> RBig {
    text.parse::<Number>().unwrap().to_rational()
}

fn holds(row: &Row, point: &Point) -> bool {
    let disks = row.to_decimals().map(|disk| disk.map(|text| number(&text)));
    disks
        .iter()
        .zip(point)
        .all(|([re, im, radius], [x, y])| (re - x).sqr() + (im - y).sqr() <= radius.sqr())
}

/// Solves, and checks what every answer promises as it is printed.
#[track_caller]
fn solved(text: &str, digits: usize) -> Solutions {
    let system: System = text.parse().unwrap();
    let found = Solver::new().digits(digits).solve(&system).unwrap();
    let rows: Vec<_> = found
        .rows()
        .iter()
        .map(|row| row.to_decimals().map(|disk| disk.map(|text| number(&text))))
        .collect();
    for (i, (row, [x, y])) in found.rows().iter().zip(&rows).enumerate() {
        let size = (x[0].sqr() + x[1].sqr()).max(y[0].sqr() + y[1].sqr());
        assert!(
            [x, y]
                .iter()
                .all(|disk| (&disk[2] * RBig::from(10).pow(digits as isize)).sqr() <= size)
        );
        assert_eq!(row.is_real(), x[1].is_zero() && y[1].is_zero());
        let meet = |a: &[RBig; 3], b: &[RBig; 3]| {
            (&a[0] - &b[0]).sqr() + (&a[1] - &b[1]).sqr() <= (&a[2] + &b[2]).sqr()
        };
        assert!(!rows[..i].iter().any(|other| meet(x, &other[0]) && meet(y, &other[1])));
    }
    let count: usize = found.rows().iter().map(Row::multiplicity).sum();
    assert!(
        found.is_complete()
            && count + found.at_infinity().unwrap() == system.degrees().iter().product::<usize>()
    );
    found
}

#[track_caller]
fn assert_planted(found: &Solutions, planted: &BTreeMap<Point, usize>) {
    assert_eq!(found.rows().len(), planted.len());
    for (point, &multiplicity) in planted {
        let own: Vec<_> = found
            .rows()
            .iter()
            .filter(|row| holds(row, point))
            .map(|row| (row.multiplicity(), row.is_real()))
            .collect();
        assert_eq!(
            own,
            [(multiplicity, point[0][1].is_zero() && point[1][1].is_zero())],
            "at {point:?}"
        );
    }
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// In the coordinates u and v, the lines u = a meet lines v = m·u + c, parabolas v = u² + c, and conics (v − c)² + (u + k)² = 0.
    #[test]
    fn products_of_lines_and_conics_have_their_planted_solutions(
        uprights in prop::collection::vec(-2..3i32, 1..4),
        curves in prop::collection::vec((0..3i32, -2..3i32, -1..2i32), 1..4),
        [a, b, c, d, e, f] in prop::array::uniform6(-2..3i32),
        digits in prop::sample::select(&[3, 12, 40][..]),
    ) {
        prop_assume!(a * d != b * c);
        let (u, v) = (format!("(({a})*x + ({b})*y + ({e}))"), format!("(({c})*x + ({d})*y + ({f}))"));
        let first: Vec<_> = uprights.iter().map(|at| format!("({u} - ({at}))")).collect();
        let curve = |&(kind, m, k): &(i32, i32, i32)| match kind {
            0 => format!("({v} - ({m})*{u} - ({k}))"),
            1 => format!("({v} - {u}^2 - ({m}))"),
            _ => format!("(({v} - ({m}))^2 + ({u} + ({k}))^2)"),
        };
        let mut planted = BTreeMap::<Point, usize>::new();
        for (&u, &(kind, m, k)) in uprights.iter().flat_map(|u| curves.iter().map(move |curve| (u, curve))) {
            for (re, im) in [vec![(m * u + k, 0)], vec![(u * u + m, 0)], vec![(m, u + k), (m, -u - k)]][kind as usize].clone() {
                let over = |n: i32| RBig::from(n) / RBig::from(a * d - b * c);
                let x = [over(d * (u - e) - b * (re - f)), over(-b * im)];
                *planted.entry([x, [over(a * (re - f) - c * (u - e)), over(a * im)]]).or_insert(0) += 1;
            }
        }
        let second: Vec<_> = curves.iter().map(curve).collect();
        assert_planted(&solved(&format!("{}; {}", first.join("*"), second.join("*")), digits), &planted);
    }
}

#[test]
fn the_hard_cases_have_their_multiplicities() {
    for (text, expected) in [
        ("x^2 + y^2 = 5; x*y = 2", &[([1, 2], 1), ([2, 1], 1), ([-1, -2], 1), ([-2, -1], 1)][..]),
        ("x^2 = 1\ny^2 = 4", &[([1, 2], 1), ([1, -2], 1), ([-1, 2], 1), ([-1, -2], 1)]),
        ("y = x^2; y = 0", &[([0, 0], 2)]),
        ("(y - 1)^2 = (x - 3)^3; (x - 3)(y - 1) = 0", &[([3, 1], 5)]),
        ("x^5 + y^5; x^4 - 2y^4", &[([0, 0], 20)]),
        ("xy = 1; x(y + 1) = 2", &[([1, 1], 1)]),
        ("x*y^2 + y = 1; x(x - 1)^0 = 0", &[([0, 1], 1)]),
        ("a + b = 1; a + b = 2", &[]),
        ("x*y = 1; 3", &[]),
    ] {
        let point =
            |&(point, count): &([i32; 2], usize)| (point.map(|x| [x.into(), RBig::ZERO]), count);
        assert_planted(&solved(text, 12), &expected.iter().map(point).collect());
    }
}

#[test]
fn curves_that_nearly_touch_are_told_apart() {
    for (gap, real) in [("+ 1e-40", 0), ("- 1e-40", 2), ("+ 0", 1)] {
        let text = format!("x^2 + y^2 = 1; 3x + 4y = 5 {gap}");
        assert_eq!(solved(&text, 12).rows().iter().filter(|row| row.is_real()).count(), real);
        assert_eq!(
            Solver::new().real_only(true).solve(&text.parse().unwrap()).unwrap().rows().len(),
            real
        );
    }
    assert_eq!(solved("x^2 = 1e-900; y^2 = 1e800*x", 12).rows().len(), 4);
}

#[test]
fn a_dense_system_has_bezouts_number_of_solutions() {
    let dense = |seed: i32| {
        let terms = (0..=9i32).flat_map(|i| {
            (0..=9 - i).map(move |j| {
                format!("({})*x^{i}*y^{j}", (seed * (i * 31 + j * 7 + 3).pow(2)) % 1021 - 510)
            })
        });
        terms.collect::<Vec<_>>().join(" + ")
    };
    assert_eq!(solved(&format!("{}; {}", dense(17), dense(29)), 25).rows().len(), 81);
}

#[test]
fn the_highest_degree_can_be_written_with_all_its_powers() {
    let system: System = "x^0*y^200 + x^200*y^0; x^0*y".parse().unwrap();
    assert_eq!(system.degrees(), [200, 1]);
}

fn solver_with(change: impl FnOnce(&mut Options)) -> Solver {
    let mut options = Options::default();
    change(&mut options);
    Solver::of_options(options).unwrap()
}

#[test]
fn a_box_is_closed() {
    let solver = solver_with(|options| options.region = "box:1,inf,-5,1.5".parse().ok());
    let found = solver.solve(&"(x - 1)(x - 2)(x^2 + 1) = 0; y^2 = x^2".parse().unwrap()).unwrap();
    assert_eq!(found.rows().iter().map(Row::on_border).collect::<Vec<_>>(), [true, true, false]);
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (text, words) in [
        ("(x^2 - 3y + 1)(x + y); (x^2 - 3y + 1)(x - 2)", "factor x^2 - 3*y + 1,"),
        ("x*y; x^2", "factor x,"),
        (
            "(2y - 3x + 1)(6x*y^2 + y^3 + 4); (2y - 3x + 1)(10x^2 - 2y^2 - 4)",
            "factor 3*x - 2*y - 1,",
        ),
        ("x + y", "1 equation"),
        ("x; y; x + y", "3 equations"),
        ("x + z; y", "`x`, `y`, `z`"),
        ("x - 1; x^2 - 1", "two unknowns"),
        ("x^201; y", "limit of 200"),
        ("x; 1/y = 2", "equation 2 is no polynomial"),
        ("x + y = y + x; y", "everywhere"),
        ("x = pi; y", "irrational"),
        ("x + y\nx + foo(y)", "line 2"),
    ] {
        let error = text.parse().and_then(|system| Solver::new().solve(&system)).unwrap_err();
        assert!(error.to_string().contains(words), "{text}: {error}");
    }
}

#[test]
fn the_limits_stop_or_refuse_a_job() {
    let (system, cancel) = ("(x + y + 1)^30 = x; (x - 2y)^30 = y".parse().unwrap(), Cancel::new());
    cancel.cancel();
    let shortfall = |solver: Solver| solver.solve(&system).unwrap().shortfall();
    assert_eq!(
        shortfall(solver_with(|options| options.cancel = Some(cancel))),
        Some(Shortfall::Cancelled)
    );
    assert_eq!(
        shortfall(solver_with(|options| options.time_limit = Some(Duration::ZERO))),
        Some(Shortfall::TimeLimit)
    );
    let refused = solver_with(|options| options.max_memory = Some(1 << 20)).solve(&system);
    assert!(matches!(refused, Err(Error::Solver(roots::Error::Memory { .. }))));
}

#[test]
fn options_by_name_are_taken_or_refused() {
    let solver = |name, value| {
        let mut options = Options::default();
        options.set(name, value).unwrap();
        Solver::of_options(options)
    };
    let system = "x^2 + y^2 = 5; y = x^2 - 3".parse().unwrap();
    let rows = |name, value| solver(name, value).unwrap().solve(&system).unwrap().rows().len();
    assert_eq!([rows("digits", "30"), rows("region", "box:0,inf,-inf,0")], [4, 1]);
    assert_eq!(solver("region", "disk:0,0,1").unwrap_err(), Error::Region);
    assert_eq!(solver("uncertainty", "1e-3").unwrap_err(), Error::Option("uncertainty"));
}
