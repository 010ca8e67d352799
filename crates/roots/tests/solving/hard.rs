use proptest::prelude::*;

use roots::random::Family;
use roots::{Disk, IBig, Number, RBig, Solver, solve};

use crate::{
    Exact, assert_has_roots, assert_same_roots, confirm, holds, number, numbers, real, with_roots,
};

#[test]
fn a_sixth_power_has_one_root() {
    let solution = solve(&[0, 0, 0, 0, 0, 0, 1]).unwrap();
    assert_has_roots(&solution, &vec![real("0"); 6]);
    assert_eq!(solution.roots().len(), 1);
}

#[test]
fn a_cube_has_one_real_root() {
    let solution = solve(&[-27.0, 27.0, -9.0, 1.0]).unwrap();
    assert_has_roots(&solution, &vec![real("3"); 3]);
    assert!(solution.roots()[0].is_real() && !solution.roots()[0].is_cluster());
}

#[test]
fn a_double_root_stands_beside_a_simple_one() {
    assert_has_roots(
        &solve(&numbers(&["-6.25", "11.25", "-6", "1"])).unwrap(),
        &[real("1"), real("2.5"), real("2.5")],
    );
}

/// Checks that the roots are real, and agree with these to 11 digits.
fn assert_real_near(coefficients: &[&str], expected: &[&str]) {
    let solution = solve(&numbers(coefficients)).unwrap();
    confirm(&numbers(coefficients), &solution, 12, 3);
    for (disk, expected) in solution.roots().iter().zip(expected) {
        let error = disk.centre().to_rationals().0 / number(expected) - RBig::ONE;
        assert!(disk.is_real() && error.pow(2) < number("1e-22"), "{disk} is not {expected}");
    }
}

#[test]
fn tiny_and_huge_roots_stay_real() {
    assert_real_near(
        &["0.5", "-0.2", "-5e15", "0.05"],
        &["-1.000000002e-8", "0.999999998e-8", "1e17"],
    );
}

#[test]
fn roots_beyond_f64_are_returned_but_not_converted() {
    let coefficients = ["9.1e-293", "2.9e274", "-3.3e-28"];
    assert_real_near(&coefficients, &["-3.137931034483e-567", "8.787878787879e301"]);
    let solution = solve(&numbers(&coefficients)).unwrap();
    assert!(solution.roots()[0].to_string().starts_with("-3.137931034482"));
    assert!(solution.roots()[1].to_complex().is_ok());
    assert!(solution.to_complex().unwrap_err().to_string().contains("1e-567"));
    assert_eq!(solve(&numbers(&["1e-999999999", "0", "-1e999999999"])).unwrap().roots().len(), 2);
}

#[test]
fn wilkinsons_polynomial_has_its_integers() {
    let roots: Vec<Exact> = (1..=120).map(|k| (k.into(), RBig::ZERO)).collect();
    for digits in [12, 150] {
        assert_has_roots(
            &Solver::new().digits(digits).solve(&with_roots(&[1], &roots)).unwrap(),
            &roots,
        );
    }
}

#[test]
fn mandelbrot_chebyshev_and_mignotte_polynomials_are_solved() {
    // p ← z·p² + 1
    let mandelbrot = (0..7).fold(vec![IBig::ONE], |p, _| {
        let square =
            |k: usize| (0..p.len()).filter_map(|i| Some(&p[i] * p.get(k.checked_sub(i)?)?)).sum();
        std::iter::once(IBig::ONE).chain((0..2 * p.len() - 1).map(square)).collect()
    });
    let (_, chebyshev) =
        (1..350).fold((vec![IBig::ONE], vec![IBig::ZERO, IBig::ONE]), |(before, last), _| {
            let shifted = std::iter::once(IBig::ZERO).chain(last.iter().map(|a| a * 2));
            let next = shifted
                .enumerate()
                .map(|(k, a)| a - before.get(k).unwrap_or(&IBig::ZERO))
                .collect();
            (last, next)
        });
    // z⁶⁰ − 2(100z − 1)²
    let mignotte: Vec<IBig> =
        [-2, 400, -20_000].into_iter().chain([0; 57]).chain([1]).map(IBig::from).collect();
    for (polynomial, real_roots) in [(mandelbrot, 19), (chebyshev, 350), (mignotte, 4)] {
        let solution = solve(&polynomial).unwrap();
        confirm(&polynomial, &solution, 12, 30);
        assert_eq!(solution.roots().iter().filter(|disk| disk.is_real()).count(), real_roots);
    }
}

#[test]
fn one_hard_spot_needs_the_fallback_only_for_itself() {
    for pair in [
        [real("0.5"), real("0.5000000000000000000000000000000000000001")],
        [real("0.5"), real("0.5")],
    ] {
        let solution = solve(&with_roots(&Family::Kac.real(8000, 1), &pair)).unwrap();
        assert_has_roots(&solution, &pair);
        assert_eq!(solution.stats().fallback(), 2);
    }
}

#[test]
fn a_cluster_on_the_circle_does_not_slow_its_neighbours() {
    let (kac, gap) = (Family::Kac.real(12_000, 1), number("1e-40"));
    let alone = solve(&kac).unwrap();
    let pair = |x: &str, y: &str| [(number(x), number(y)), (number(x) + &gap, number(y))];
    let cases = [
        pair("1", "0").to_vec(),
        [pair("0.6", "0.8"), pair("0.6", "-0.8")].concat(),
        pair("0", "-1").to_vec(),
    ];
    for roots in cases {
        let product = with_roots(&kac, &roots);
        let solution = solve(&product).unwrap();
        assert_has_roots(&solution, &roots);
        // Without rings in double-double, from 300 roots up would be refined one by one.
        assert!(solution.stats().refined() < 200, "{}", solution.stats().refined());
        // Its neighbours are still those of the polynomial alone.
        let others: Vec<_> = solution
            .roots()
            .iter()
            .filter(|disk| !roots.iter().any(|root| holds(disk, root)))
            .cloned()
            .collect();
        assert_same_roots(&others, alone.roots());
    }
}

#[test]
fn cancellation_all_around_the_circle_is_met_by_precise_rings() {
    // The terms of a long filter cancel to 10⁻¹⁵ over most of the circle.
    let taps =
        (-2500..=2500).map(f64::from).map(|k| (-(k / 430.0).powi(2)).exp() * (0.3 * k).cos());
    let taps: Vec<f64> = taps.collect();
    let solution = solve(&taps).unwrap();
    confirm(&taps, &solution, 12, 5);
    assert!(solution.stats().fallback() > 2500);
}

#[test]
fn a_cluster_that_only_looks_repeated_is_separated() {
    let roots: Vec<_> = [3, 11, 12, 19, 20, 26]
        .into_iter()
        .map(|k| (number("1000") + number("1e-23") * RBig::from(k), RBig::ZERO))
        .collect();
    assert_has_roots(&solve(&with_roots(&[1], &roots)).unwrap(), &roots);
    let close = [real("1"), (RBig::ONE + number("1e-2000"), RBig::ZERO), real("1")];
    let solution = solve(&with_roots(&[1], &close)).unwrap();
    assert_has_roots(&solution, &close);
    assert!(!holds(&solution.roots()[0], &close[1]));
}

#[test]
fn clusters_inside_clusters_are_parted() {
    // On the axis and off it, alone and among other roots.
    for (others, height) in [(0, "0"), (0, "2/7"), (60, "0")] {
        let root = |k: i32| (number("1/3") + number(&format!("{k}e-{}", 25 * k)), number(height));
        let roots: Vec<_> = (1..=12).map(root).collect();
        let solution = solve(&with_roots(&Family::Kac.real(others, 1), &roots)).unwrap();
        assert_has_roots(&solution, &roots);
        assert_eq!(solution.roots().len(), others + 12);
    }
}

/// Clusters around points of any size, many of them on the axes or the unit circle, where cells meet.
fn known_roots() -> impl Strategy<Value = Vec<Exact>> {
    let power = |exponent: i32| Number::decimal(1, exponent).to_rational();
    let centre =
        prop_oneof![Just((5, 0)), Just((0, -5)), Just((3, 4)), (-9..9, Just(0)), (-9..9, -9..9)];
    let offset = (-2..3, prop_oneof![Just(0), -2..3], prop_oneof![1..20, 1..120]);
    let cluster = (
        centre,
        prop_oneof![3 => Just(0), 1 => -30..30, 1 => -400..400],
        prop::collection::vec(offset, 1..5),
    );
    type Cluster = ((i32, i32), i32, Vec<(i32, i32, i32)>);
    let roots = move |((x, y), size, offsets): Cluster| {
        let part = move |centre: i32, offset: i32, depth: i32| {
            (RBig::from(centre) / RBig::from(5) + RBig::from(offset) * power(-depth)) * power(size)
        };
        offsets.into_iter().map(move |(dx, dy, depth)| (part(x, dx, depth), part(y, dy, depth)))
    };
    prop::collection::vec(cluster, 1..5)
        .prop_map(move |clusters| clusters.into_iter().flat_map(roots).collect())
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn each_known_root_is_in_exactly_one_disk(mut roots in known_roots(), mirrored: bool, repeats in 0..3usize, digits in prop_oneof![Just(12), 1..50usize]) {
        roots.extend(vec![roots[0].clone(); repeats]);
        if mirrored {
            roots.extend(roots.clone().into_iter().filter(|root| !root.1.is_zero()).map(|(x, y)| (x, -y)));
        }
        let solution = Solver::new().digits(digits).solve(&with_roots(&[1], &roots)).unwrap();
        assert_has_roots(&solution, &roots);
        prop_assert_eq!(solution.roots().iter().map(Disk::multiplicity).sum::<usize>(), roots.len());
        prop_assert!(!mirrored || roots.iter().all(|root| solution.roots().iter().any(|disk| holds(disk, root) && disk.is_real() == root.1.is_zero())));
    }
}

#[test]
fn known_roots_are_found_among_many_others() {
    let (x, y) = (number("0.6"), number("0.8"));
    let roots = [
        real("1"),
        real("-1"),
        real("-1"),
        (x.clone(), y.clone()),
        (x, y + number("1e-30")),
        real("1e-500"),
        real("0"),
    ];
    assert_has_roots(&solve(&with_roots(&Family::Kac.complex(500, 1), &roots)).unwrap(), &roots);
}

#[test]
fn a_search_costs_what_is_in_it() {
    let roots: Vec<Exact> = (1..=400).map(|k| (k.into(), RBig::ZERO)).collect();
    let polynomial = with_roots(&[1], &roots);
    for (region, wanted) in
        [("interval:0.5,6.5", 0..6), ("interval:200.5,204.5", 200..204), ("disk:10,1,2", 8..11)]
    {
        let solution = Solver::new().region(region.parse().unwrap()).solve(&polynomial).unwrap();
        assert_has_roots(&solution, &roots[wanted.clone()]);
        assert!(
            solution.roots().len() == wanted.len() && solution.stats().fallback() < 40,
            "{region}"
        );
    }
    assert_has_roots(&Solver::new().real_only(true).solve(&polynomial).unwrap(), &roots);
}

#[test]
fn a_polynomial_in_a_power_is_solved_at_its_lower_degree() {
    // Π (x³ − k³) has the roots k, and their turns by a third.
    let cubes: Vec<Exact> = (1..=60).map(|k| ((k * k * k).into(), RBig::ZERO)).collect();
    let spread = |a| {
        [
            a,
            roots::Complex::new(Number::ZERO, Number::ZERO),
            roots::Complex::new(Number::ZERO, Number::ZERO),
        ]
    };
    let polynomial: Vec<_> = with_roots(&[1], &cubes).into_iter().flat_map(spread).collect();
    let roots: Vec<Exact> = (1..=60).map(|k| (k.into(), RBig::ZERO)).collect();
    let solution = solve(&polynomial).unwrap();
    confirm(&polynomial[..=180].to_vec(), &solution, 12, 20);
    let trace = solution.stats().trace();
    assert!(trace.iter().any(|step| step.name() == "substitute power" && step.roots() == 180));
    assert!(
        trace
            .iter()
            .filter(|step| step.name() == "recovery")
            .all(|step| step.depth() == 1 && step.roots() == 60)
    );
    assert_has_roots(&solution, &roots);
    assert_eq!(Solver::new().real_only(true).solve(&polynomial).unwrap().roots().len(), 60);
}

#[test]
fn a_cluster_is_parted_only_by_default() {
    let close = [real("0.25"), (number("0.25") + number("1e-300"), number("1e-300")), real("0.25")];
    let polynomial = with_roots(&Family::Kac.real(400, 1), &close);
    assert_has_roots(&solve(&polynomial).unwrap(), &close);
    let solution = Solver::new()
        .clusters(true)
        .solve(&with_roots(&Family::Kac.real(400, 1), &close[..2]))
        .unwrap();
    let clusters: Vec<_> = solution.roots().iter().filter(|disk| disk.is_cluster()).collect();
    assert!(
        matches!(clusters[..], [disk] if disk.multiplicity() == 2 && close.iter().all(|root| holds(disk, root)))
    );
    assert!(solution.is_complete() && solution.stats().precision() < 500);
}
