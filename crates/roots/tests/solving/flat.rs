//! Batches with options, against single solves, and their roots in flat arrays.

use proptest::prelude::*;
use roots::{Complex64, Region, RowError, Series, Slots, Solver, Spline};

use crate::{assert_same_roots, confirm, seeded};

const INF: f64 = f64::INFINITY;

fn expanded(roots: &[f64]) -> Vec<f64> {
    let mut p = vec![1.0];
    for root in roots {
        p.insert(0, 0.0);
        (1..p.len()).for_each(|k| p[k - 1] -= root * p[k]);
    }
    p
}

fn real_roots(solver: &Solver, p: &[f64], ends: [f64; 2]) -> Vec<f64> {
    let mut roots = vec![0.0; p.len() - 1];
    assert_eq!(
        solver.solve_real_into([p], &[ends], Slots::new(&mut roots, p.len() - 1)),
        Ok(vec![])
    );
    roots.retain(|x| !x.is_nan());
    roots
}

/// Rows of one length: generic, whole, tilted, and with crowded or repeated roots.
fn rows() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let row = |terms: usize| {
        let (generic, of) = (prop::collection::vec(-1.0..1.0f64, terms), prop::collection::vec);
        let tilt = |(p, tilt): (Vec<f64>, i32)| {
            p.iter().zip(0..).map(|(a, k)| a * 10f64.powi(k * tilt)).collect()
        };
        prop_oneof![
            generic.clone(),
            of((-2..=2).prop_map(f64::from).boxed(), terms),
            (generic, -25..25).prop_map(tilt),
            of((0.0..1.0f64).boxed(), terms - 1).prop_map(|roots| expanded(&roots)),
            of((-2..=4).prop_map(|n| f64::from(n) / 2.0).boxed(), terms - 1)
                .prop_map(|roots| expanded(&roots)),
        ]
    };
    (2..11usize).prop_flat_map(move |terms| prop::collection::vec(row(terms), 1..20))
}

fn series() -> impl Strategy<Value = Option<Series>> {
    prop::sample::select(vec![
        None,
        None,
        None,
        Some(Series::chebyshev()),
        Series::chebyshev().on(0.1, 7.0).ok(),
        Some(Series::bernstein()),
        Series::bernstein().on(-1, 2).ok(),
        Some(Series::legendre()),
        Series::jacobi(0.5, 3.0).ok(),
        Some(Series::hermite()),
        Some(Series::laguerre()),
    ])
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_batch_has_the_roots_of_single_solves(
        rows in rows(),
        series in series(),
        digits in prop::sample::select(&[5, 12, 12, 16, 25][..]),
        region in prop::sample::select(&["", "", "interval:-inf,inf", "interval:0,inf", "interval:-0.7,0.9", "disk:0,0,0.9"][..]),
    ) {
        let is_plain = series.is_none() && region.is_empty();
        let solver = series.into_iter().fold(Solver::new().digits(digits), Solver::series);
        let solver = region.parse::<Region>().into_iter().fold(solver, Solver::region);
        for (row, answer) in rows.iter().zip(solver.solve_many(&rows)) {
            match (answer, solver.solve(row)) {
                (Ok(found), Ok(alone)) if !found.border().is_empty() || !alone.border().is_empty() => {}
                (Ok(found), Ok(alone)) => {
                    assert!(found.is_complete() && found.degree() == alone.degree());
                    assert_same_roots(found.roots(), alone.roots());
                    let [found_real, real] = [&found, &alone].map(|s| s.roots().iter().filter(|disk| disk.is_real()).count());
                    assert_eq!(found_real, real);
                    if is_plain && found.roots().len() == found.degree() {
                        confirm(row, &found, digits, 3);
                    }
                }
                (found, alone) => assert_eq!(found.unwrap_err(), alone.unwrap_err()),
            }
        }
    }

    #[test]
    fn each_row_has_the_roots_of_its_own_interval(
        rows in rows(),
        series in series(),
        ends in prop::collection::vec(prop::sample::subsequence(vec![-INF, -30.0, -1.0, 0.0, 0.3, 0.5, 1.0, 2.0, 1e9, INF], 2), 20),
    ) {
        let solver = series.into_iter().fold(Solver::new().relative_radii(true), Solver::series);
        let (width, ends) = (rows[0].len() - 1, ends.iter().map(|ends| [ends[0], ends[1]]));
        let ends: Vec<_> = ends.take(rows.len()).collect();
        let (mut roots, mut radii) = (vec![0.0; width * rows.len()], vec![0.0; width * rows.len()]);
        let faults = solver.solve_real_into(&rows, &ends, Slots::new(&mut roots, width).with_radii(&mut radii)).unwrap();
        for (index, (row, [from, to])) in rows.iter().zip(ends).enumerate() {
            let text = format!("interval:{from:.60},{to:.60}");
            // At this precision, only a root at an end is on the border.
            let Ok(alone) = solver.clone().digits(300).region(text.parse().unwrap()).solve(row) else {
                assert!(faults.iter().any(|fault| fault.0 == index));
                continue;
            };
            let truth = alone.to_complex().unwrap();
            let found = roots[index * width..][..width].iter().zip(&radii[index * width..]);
            assert_eq!(found.clone().filter(|(x, _)| !x.is_nan()).count(), truth.len(), "{row:?} on {text}");
            for ((&x, &radius), z) in found.zip(truth) {
                assert!((x - z.re).abs() <= 2.0 * radius && radius <= 1e-12 * x.abs() + 1e-320 && (from..=to).contains(&x));
            }
        }
    }

    #[test]
    fn no_root_at_a_knot_of_whole_numbers_is_lost_or_doubled(
        values in prop::collection::vec(-2..=2, 3..40),
        is_level: bool,
    ) {
        // Hermite's cubics on a grid of thirds, whose coefficients are rounded.
        let (h, values) = (1.0 / 3.0, values.into_iter().map(f64::from).collect::<Vec<_>>());
        let slope = |i: usize| if is_level { 0.0 } else { (i as f64).sin() + 2.0 };
        let knots: Vec<_> = (0..values.len()).map(|i| i as f64 * h).collect();
        let piece = |i: usize| {
            let h = knots[i + 1] - knots[i];
            let chord = (values[i + 1] - values[i]) / h;
            let bend = (slope(i) + slope(i + 1) - 2.0 * chord) / h;
            [values[i], slope(i), (chord - slope(i)) / h - bend, bend / h]
        };
        let spline = Spline::of_powers(knots.clone(), (0..values.len() - 1).flat_map(piece).collect()).unwrap();
        let found = Solver::new().solve_spline(&spline).unwrap();
        let ends_level = found.zero_pieces().last().is_some_and(|ends| knots.last() == Some(&ends[1]));
        for (knot, value) in knots.iter().zip(&values).take(knots.len() - usize::from(ends_level)) {
            let near: Vec<_> = found.points().iter().filter(|x| (*x - knot).abs() < 1e-4).collect();
            assert_eq!(near, if *value == 0.0 { vec![knot] } else { vec![] });
        }
    }
}

#[test]
fn roots_at_the_ends_and_tangencies_are_right() {
    let solver = Solver::new();
    for (roots, ends, expected) in [
        (&[0.0, 1.0, 2.0][..], [0.0, 1.0], &[0.0, 1.0][..]),
        (&[0.0, 0.0, 1.0, 1.0, 1.0], [0.0, 1.0], &[0.0, 0.0, 1.0, 1.0, 1.0]),
        (&[0.5, 0.5, -3.0], [0.0, 1.0], &[0.5, 0.5]),
        (&[0.5, -0.25, 0.0], [0.5, 0.5], &[0.5]),
        (&[-0.5, 0.0, 4.0], [-INF, 0.0], &[-0.5, 0.0]),
        (&[1.0f64.next_up()], [0.0, 1.0], &[]),
    ] {
        assert_eq!(real_roots(&solver, &expanded(roots), ends), expected);
    }
    // The root is 10⁻²⁰ or 10⁻²⁰⁰ from the end, on either side.
    for tiny in [1e-20, 1e-200] {
        assert_eq!(real_roots(&solver, &[-1.0, 1.0, tiny], [0.0, 1.0]), [1.0]);
        assert!(real_roots(&solver, &[-1.0, 1.0, -tiny], [0.0, 1.0]).is_empty());
        assert!(real_roots(&solver, &[0.25, -1.0, 1.0, tiny], [0.0, 1.0]).is_empty());
    }
    assert_eq!(
        real_roots(&solver.clone().series(Series::bernstein()), &[0.0, 0.1, 0.7, 0.0], [0.0, 1.0]),
        [0.0, 1.0]
    );
    let mut roots = [0.0; 2];
    let tenth = solver.region("interval:0.1,1/3".parse().unwrap());
    tenth
        .solve_real_into([[-1.0, 10.0], [-0.1f64.next_down(), 1.0]], &[], Slots::new(&mut roots, 1))
        .unwrap();
    assert!(roots[0] == 0.1 && roots[1].is_nan());
}

#[test]
fn a_bad_row_is_named_and_leaves_the_others() {
    let rows = [
        [-1.0, 1.0, 0.0],
        [f64::NAN, 1.0, 0.0],
        [-1.0, 0.0, 1.0],
        [-1.0, 1.0, 0.0],
        [1e300, 1e-300, 0.0],
    ];
    let (mut roots, mut ends) = ([0.0; 5], [[-INF, INF]; 5]);
    ends[3] = [1.0, 0.0];
    let faults = Solver::new().solve_real_into(rows, &ends, Slots::new(&mut roots, 1)).unwrap();
    use RowError::{Full, OutOfRange, Refused};
    assert!(matches!(
        faults[..],
        [(1, Refused(_)), (2, Full), (3, Refused(_)), (4, OutOfRange(_))]
    ));
    assert!(roots[0] == 1.0 && roots[1..].iter().all(|x| x.is_nan()));
    for (slots, intervals) in [(4, 5), (6, 5), (5, 4)] {
        assert!(
            Solver::new()
                .solve_real_into(rows, &ends[..intervals], Slots::new(&mut [0.0; 6][..slots], 1))
                .is_err()
        );
    }
}

#[test]
fn flat_roots_are_the_centres_of_the_solutions() {
    let flat: Vec<_> =
        (1..=6000).map(|k| f64::from(k * k % 1009).sin().mul_add(3.0, 0.1).round()).collect();
    let (solver, mut roots) = (Solver::new().threads(2), vec![Complex64::ZERO; 5000]);
    assert_eq!(solver.solve_into(flat.chunks(6), Slots::new(&mut roots, 5)), Ok(vec![]));
    for (slots, answer) in roots.chunks(5).zip(solver.solve_many(flat.chunks(6))) {
        let centres = answer.unwrap().to_complex().unwrap();
        assert!(slots.starts_with(&centres) && slots[centres.len()..].iter().all(|z| z.is_nan()));
    }
}

#[test]
fn cash_flows_have_the_rates_of_single_solves() {
    let flow = |row: u32| -> Vec<f64> {
        let payment = |k: u32| f64::from(k * row).sin() * f64::from(row % 4) * 9.0 + 5.0;
        let paid = (1..=360).map(|k| if k + row > 370 { 0.0 } else { payment(k) });
        [-100.0 * f64::from(row)].into_iter().chain(paid).collect()
    };
    let (rows, solver) = (
        (1..24).map(flow).collect::<Vec<_>>(),
        Solver::new().region("interval:0,inf".parse().unwrap()),
    );
    for (row, answer) in rows.iter().zip(solver.solve_many(&rows)) {
        assert_same_roots(answer.unwrap().roots(), solver.solve(row).unwrap().roots());
    }
}

#[test]
fn rows_in_lanes_need_no_planner() {
    let crowded = expanded(&(1..=20).map(|k| (f64::from(k) * 0.618).fract()).collect::<Vec<_>>());
    let (quintic, solver) = (vec![0.3, -1.1, 0.2, 0.9, -0.4, 0.7], Solver::new());
    let tilted = quintic.iter().zip(0..).map(|(a, k)| a * 10f64.powi(40 * k)).collect();
    for (solver, row) in [
        (solver.clone(), crowded),
        (solver.clone(), tilted),
        (solver.clone().digits(25), quintic.clone()),
        (solver.clone().series(Series::chebyshev().on(2, 5).unwrap()), quintic.clone()),
        (solver.clone().series(Series::bernstein()).real_only(true), quintic),
        (solver.real_only(true), [vec![-2000.0], vec![1.0; 3000]].concat()),
    ] {
        let solution = solver.solve_many([row]).next().unwrap().unwrap();
        assert!(solution.is_complete() && solution.stats().trace().is_empty());
    }
}

#[test]
fn a_spline_has_the_same_roots_in_each_form() {
    // x³ − x on [−2, 2]. Its B-spline coefficients are the values of its blossom.
    let knots = [-2.0, -2.0, -2.0, -2.0, -1.0, 0.3, 0.3, 2.0, 2.0, 2.0, 2.0];
    let blossom = |&[a, b, c]: &[f64; 3]| a * b * c - (a + b + c) / 3.0;
    let coefficients: Vec<_> = knots[1..10].array_windows().map(blossom).collect();
    let bernstein =
        [[-2.0; 3], [-2.0, -2.0, 2.0], [-2.0, 2.0, 2.0], [2.0; 3]].each_ref().map(blossom);
    for spline in [
        Spline::of_b_splines(&knots, &coefficients),
        Spline::of_bernstein(vec![-2.0, 2.0], bernstein.into()),
        Spline::of_powers(vec![-2.0, 2.0], vec![-6.0, 11.0, -6.0, 1.0]),
    ] {
        let found = Solver::new().solve_spline(&spline.unwrap()).unwrap();
        assert!(
            found.points().len() == 3
                && found.points().iter().zip([-1.0, 0.0, 1.0]).all(|(x, y)| (x - y).abs() < 1e-14)
        );
    }
    assert!(
        Spline::of_powers(vec![1.0, 0.0], vec![1.0]).is_err()
            && Spline::of_b_splines(&knots, &[1.0]).is_err()
    );
}

#[test]
fn a_senseless_interval_is_refused_also_for_a_row_without_real_roots() {
    for ends in [[1.0, 0.0], [f64::NAN, 1.0]] {
        let mut roots = [0.0; 2];
        let faults =
            Solver::new().solve_real_into([[1.0, 0.0, 1.0]], &[ends], Slots::new(&mut roots, 2));
        assert_eq!(faults.unwrap().len(), 1);
    }
}
