//! Roots, clusters and zeros that are planted on and beside borders and curves. The whole plane is rechecked
//! once, and then every search, count and option has a known right answer.

use std::cmp::Ordering;

use proptest::prelude::*;
use proptest::sample::select;
use recheck::{Basis, Options};
use roots::random::Family;
use roots::{Coefficients, Complex, Method, Number, RBig, Series, Solver};

use crate::oracle::{self, Printed, printed, recheck};
use crate::{Exact, number, seeded, with_roots};

/// A search, and the exact test of whether it wants a root. One along a curve may return no other.
struct Search {
    region: &'static str,
    wants: fn(&Exact) -> bool,
    is_curve: bool,
}

fn within(x: &RBig, from: &str, to: &str) -> bool {
    (number(from)..=number(to)).contains(x)
}

fn norm((x, y): &Exact) -> RBig {
    x.sqr() + y.sqr()
}

#[rustfmt::skip]
const SEARCHES: [Search; 8] = [
    Search { region: "interval:-inf,inf", wants: |z| z.1.is_zero(), is_curve: true },
    Search { region: "circle", wants: |z| norm(z).is_one(), is_curve: true },
    Search { region: "circle:0.5", wants: |z| norm(z) == number("0.25"), is_curve: true },
    Search { region: "interval:0,1", wants: |z| z.1.is_zero() && within(&z.0, "0", "1"), is_curve: false },
    Search { region: "interval:-1,0.5", wants: |z| z.1.is_zero() && within(&z.0, "-1", "0.5"), is_curve: false },
    Search { region: "annulus:0.5,1", wants: |z| within(&norm(z), "0.25", "1"), is_curve: false },
    Search { region: "box:0,0.6,0,0.8", wants: |z| within(&z.0, "0", "0.6") && within(&z.1, "0", "0.8"), is_curve: false },
    Search { region: "disk:0.5,0,0.5", wants: |z| norm(z) <= z.0, is_curve: false },
];

type Side = fn(&Exact) -> Ordering;

const CURVES: [(&str, Side); 3] = [
    ("circle", |z| norm(z).cmp(&RBig::ONE)),
    ("circle:0.5", |z| norm(z).cmp(&number("0.25"))),
    ("axis", |z| z.0.cmp(&RBig::ZERO)),
];

/// Each place is on a border or a curve. A root is there or just beside it, alone or with a twin.
fn planted() -> impl Strategy<Value = Vec<Exact>> {
    let places = [
        ("0", "0"),
        ("1", "0"),
        ("-1", "0"),
        ("0.5", "0"),
        ("0.6", "0.8"),
        ("0.3", "-0.4"),
        ("0", "0.05"),
        ("0", "1"),
        ("0.001", "0"),
    ];
    let nudge = || select(vec!["0", "0", "0", "1e-13", "-1e-17", "1e-40", "-1e-40"]);
    let twin = select(vec![None, None, None, Some("0"), Some("1e-9"), Some("1e-50")]);
    let group =
        (select(places.to_vec()), nudge(), nudge(), twin).prop_map(|((x, y), across, up, twin)| {
            let root = (number(x) + number(across), number(y) + number(up));
            let twin = twin.map(|gap| (&root.0 + number(gap), root.1.clone()));
            [root].into_iter().chain(twin).collect::<Vec<_>>()
        });
    (prop::collection::vec(group, 1..5), any::<bool>()).prop_map(|(groups, is_real)| {
        let roots = groups.concat();
        let mirrors =
            roots.iter().filter(|z| is_real && !z.1.is_zero()).map(|(x, y)| (x.clone(), -y));
        roots.iter().cloned().chain(mirrors).collect()
    })
}

fn solver() -> impl Strategy<Value = (Solver, usize)> {
    let methods = select(vec![Method::Auto, Method::Auto, Method::Hyperbolic, Method::Elliptic]);
    (methods, select(vec![3, 12, 12, 25]), any::<bool>()).prop_map(|(method, digits, clusters)| {
        (Solver::new().method(method).digits(digits).clusters(clusters), digits)
    })
}

/// Checks that the disks hold their stated counts, and each of the wanted roots. Returns the indices of those
/// that hold none of them.
#[track_caller]
fn assert_finds(
    polynomial: &recheck::Polynomial,
    disks: &[Printed],
    wanted: &[&Exact],
) -> Vec<usize> {
    recheck(polynomial, disks, Options::new().partial(true).sample(12));
    for root in wanted {
        assert!(disks.iter().any(|disk| disk.holds(root)), "{root:?} is lost");
    }
    (0..disks.len()).filter(|&i| !wanted.iter().any(|root| disks[i].holds(root))).collect()
}

/// `roots` has each root as often as its multiplicity: exactly, or to far more digits than any search asks for.
fn check_every_question(
    solver: &Solver,
    source: &dyn Coefficients,
    polynomial: &recheck::Polynomial,
    roots: &[Exact],
) {
    let plane = solver.solve(source).unwrap();
    assert!(plane.is_complete());
    assert!(
        assert_finds(polynomial, &printed(&plane), &roots.iter().collect::<Vec<_>>()).is_empty()
    );
    for Search { region, wants, is_curve } in SEARCHES {
        let found = solver.clone().region(region.parse().unwrap()).solve(source).unwrap();
        assert_eq!(found.shortfall(), None, "in {region}");
        let (disks, wanted) =
            (printed(&found), roots.iter().filter(|z| wants(z)).collect::<Vec<_>>());
        let others = assert_finds(polynomial, &disks, &wanted);
        assert!(others.iter().all(|i| !is_curve && found.border().contains(i)), "in {region}");
        if is_curve {
            assert_eq!(
                disks.iter().map(|disk| disk.count).sum::<usize>(),
                wanted.len(),
                "in {region}"
            );
        }
    }
    for (curve, side) in CURVES {
        let count = solver.count(source, &curve.parse().unwrap()).unwrap();
        let sides = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        let expected = sides.map(|wanted| roots.iter().filter(|z| side(z) == wanted).count());
        assert_eq!(
            ([count.inside(), count.on(), count.outside()], count.shortfall()),
            (expected, None),
            "by {curve}"
        );
    }
}

/// The Chebyshev series on [−1, 1], or the Bernstein form on [0, 1], of a polynomial in powers.
fn as_series(powers: &[Complex<Number>], is_chebyshev: bool) -> Vec<Complex<Number>> {
    let convert = |part: fn(&Complex<Number>) -> &Number| {
        // Horner's rule, where x·Tₖ = (Tₖ₊₁ + T|ₖ₋₁|)/2, and x·B(n − 1, k) = B(n, k + 1)·(k + 1)/n.
        powers.iter().rev().fold(Vec::new(), |sum: Vec<RBig>, a| {
            let (a, n) = (part(a).to_rational(), sum.len());
            let mut next = vec![if is_chebyshev { RBig::ZERO } else { a.clone() }; n + 1];
            next[0] = a;
            for (k, term) in sum.iter().enumerate() {
                if is_chebyshev {
                    [k + 1, k.abs_diff(1)]
                        .into_iter()
                        .for_each(|j| next[j] += term / RBig::from(2));
                } else {
                    next[k + 1] += term * RBig::from(k + 1) / RBig::from(n);
                }
            }
            next
        })
    };
    let (re, im) = (convert(|a| &a.re), convert(|a| &a.im));
    re.into_iter().zip(im).map(|(re, im)| Complex::new(re.into(), im.into())).collect()
}

fn series(is_chebyshev: bool) -> (Series, Basis) {
    if is_chebyshev {
        (Series::chebyshev(), Basis::Chebyshev(RBig::NEG_ONE, RBig::ONE))
    } else {
        (Series::bernstein(), Basis::Bernstein(RBig::ZERO, RBig::ONE))
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn planted_roots_answer_every_question(roots in planted(), (solver, digits) in solver()) {
        let source = with_roots(&[1], &roots);
        check_every_question(&solver, &source, &oracle::polynomial(&source, Basis::Monomial), &roots);
        prop_assert!(printed(&solver.solve(&source).unwrap()).iter().all(|disk| disk.has_digits(digits)));
    }

    #[test]
    fn so_they_do_in_a_series(roots in planted(), (solver, digits) in solver(), is_chebyshev: bool, relative: bool) {
        let (source, (series, basis)) = (as_series(&with_roots(&[1], &roots), is_chebyshev), series(is_chebyshev));
        let solver = solver.series(series).relative_radii(relative);
        check_every_question(&solver, &source, &oracle::polynomial(&source, basis), &roots);
        prop_assert!(!relative || printed(&solver.solve(&source).unwrap()).iter().all(|disk| disk.has_digits(digits)));
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn so_they_do_among_hundreds_of_others(mut roots in planted(), (solver, _) in solver(), seed in 0..100u64) {
        let noise = Family::Kac.real(330, seed);
        let others = printed(&Solver::new().digits(60).solve(&noise).unwrap());
        prop_assert!(recheck(&oracle::polynomial(&noise, Basis::Monomial), &others, Options::new()).is_complete());
        let source = with_roots(&noise, &roots);
        roots.extend(others.into_iter().map(|disk| disk.centre));
        check_every_question(&solver, &source, &oracle::polynomial(&source, Basis::Monomial), &roots);
    }
}

#[test]
fn a_root_at_zero_puts_no_other_root_on_a_curve() {
    // x·(x − 10⁻⁴⁰ − i/20)·((x + 1/4 − i)²⁴⁰ − 10⁻²⁴⁰)
    let mut ring = with_roots(&[1], &vec![(number("-0.25"), RBig::ONE); 240]);
    ring[0].re = (ring[0].re.to_rational() - number("1e-240")).into();
    let origin = (RBig::ZERO, RBig::ZERO);
    let source = with_roots(&ring, &[origin.clone(), (number("1e-40"), number("0.05"))]);
    let count = Solver::new().count(&source, &"axis".parse().unwrap()).unwrap();
    assert_eq!((count.inside(), count.on(), count.outside()), (240, 1, 1));

    let roots = [origin, (number("1e-3"), number("1e-43")), (number("2"), RBig::ONE)];
    let source = with_roots(&[1], &roots);
    let solver = Solver::new().method(Method::Hyperbolic);
    check_every_question(&solver, &source, &oracle::polynomial(&source, Basis::Monomial), &roots);
}

#[test]
fn a_wanted_cluster_is_tightened_beside_one_that_is_not() {
    // Far from the domain, the digits of the user's variable are many more than those of the series' own.
    let root =
        |k: usize, height: &str| (RBig::from(k) * number("1e-20") - number("1e19"), number(height));
    let upper = (0..4).map(|k| root(k, "0.002")).chain((0..2).map(|k| root(k, "0.04")));
    let roots: Vec<Exact> = upper.flat_map(|(x, y)| [(x.clone(), -&y), (x, y)]).collect();
    let [from, to] = [-1, 1].map(|side| Number::from(number("1e19") + RBig::from(side)));
    let solver = Solver::new().series(Series::chebyshev().on(from, to).unwrap()).clusters(true);
    let solver = solver.region("box:-0.001,0.001,-0.045,-0.02".parse().unwrap());
    let solution = solver.solve(&as_series(&with_roots(&[1], &roots), true)).unwrap();
    let disks = printed(&solution);
    assert!(solution.is_complete() && disks.iter().map(|disk| disk.count).sum::<usize>() == 2);
    assert!(disks.iter().any(|disk| disk.holds(&(RBig::ZERO, number("-0.04")))));
}

#[test]
fn clusters_come_back_through_each_reduction() {
    let pair = |x: &str| [(number(x), RBig::ZERO), (number(x) + number("1e-60"), RBig::ZERO)];
    // (y − 2)(y − 2 − 10⁻⁶⁰), with y = x⁴.
    let mut in_a_power = vec![Complex::new(Number::ZERO, Number::ZERO); 9];
    with_roots(&[1], &pair("2")).into_iter().enumerate().for_each(|(k, a)| in_a_power[4 * k] = a);
    let mut cases = vec![(Solver::new(), in_a_power, Basis::Monomial)];
    for (is_chebyshev, place) in
        [(true, "0.3"), (true, "1.0000001"), (false, "0.3"), (false, "1e9")]
    {
        let (source, (series, basis)) =
            (as_series(&with_roots(&[1], &pair(place)), is_chebyshev), series(is_chebyshev));
        cases.push((Solver::new().series(series), source, basis));
    }
    for ((solver, source, basis), digits) in cases.iter().flat_map(|case| [(case, 2), (case, 12)]) {
        let solution = solver.clone().clusters(true).digits(digits).solve(source).unwrap();
        assert!(
            solution.is_complete() && solution.roots().iter().all(|disk| disk.is_cluster()),
            "{basis:?}"
        );
        assert!(
            recheck(
                &oracle::polynomial(source, basis.clone()),
                &printed(&solution),
                Options::new()
            )
            .is_complete()
        );
    }
}

#[test]
fn a_root_on_two_curves_keeps_its_proof_for_the_first() {
    // Close neighbours leave the root −1 little clearance, on the axis and on the circle.
    let near = |x: &str, y: &str| (number(x) - RBig::ONE, number(y));
    for (across, up) in
        [("-5e-84", "-2e-84"), ("3e-40", "1e-41"), ("-1e-21", "2e-20"), ("1e-43", "-1e-43")]
    {
        let roots = [
            near("0", "0"),
            near(across, up),
            near("-2e-70", "0"),
            near("-2e-24", "0"),
            near("3e-14", "0"),
        ];
        let solver = Solver::new().real_only(true).region("circle".parse().unwrap());
        let solution = solver.solve(&with_roots(&[1], &roots)).unwrap();
        assert!(
            solution.is_complete()
                && matches!(&printed(&solution)[..], [disk] if disk.holds(&roots[0]))
        );
    }
}
