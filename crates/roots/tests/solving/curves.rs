//! Counts by a circle or an axis, and the roots on a circle.

use std::cmp::Ordering;

use proptest::prelude::*;
use roots::random::Family;
use roots::{
    Ball, Bound, Coefficients, Count, Curve, Point, RBig, Region, Shortfall, Solver, Stream,
};

use crate::{Exact, assert_has_roots, number, seeded, with_roots};

fn sides(count: Count) -> [usize; 3] {
    assert!(count.is_complete());
    [count.inside(), count.on(), count.outside()]
}

/// Roots on the circle of radius 5 and on the axes, beside them, and far from them.
fn roots() -> impl Strategy<Value = Vec<Exact>> {
    let places = prop::sample::select(vec![
        (3, 4),
        (-4, 3),
        (3, -4),
        (5, 0),
        (0, -5),
        (0, 2),
        (0, 0),
        (1, 1),
        (-1, 1),
        (7, 0),
    ]);
    let nudges = prop::sample::select(vec!["0", "0", "1e-60", "-1e-60", "1e-14"]);
    let root = |((x, y), nudge): ((i32, i32), &str)| (RBig::from(x) + number(nudge), RBig::from(y));
    prop::collection::vec((places, nudges).prop_map(root), 1..7)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_known_root_is_counted_on_its_side(mut roots in roots(), real: bool) {
        if real {
            roots.extend(roots.clone().into_iter().filter(|root| !root.1.is_zero()).map(|(x, y)| (x, -y)));
        }
        let polynomial = with_roots(&[1], &roots);
        let by_circle = |(x, y): &Exact| (x * x + y * y).cmp(&25.into());
        let by_axis = |(x, _): &Exact| x.cmp(&RBig::ZERO);
        for (curve, side) in [("circle:5", &by_circle as &dyn Fn(&Exact) -> Ordering), ("axis", &by_axis)] {
            let expected = [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|wanted| roots.iter().filter(|root| side(root) == wanted).count());
            prop_assert_eq!(sides(Solver::new().count(&polynomial, &curve.parse().unwrap()).unwrap()), expected);
        }
        roots.retain(|root| by_circle(root).is_eq());
        let solution = Solver::new().region(Region::circle(5).unwrap()).solve(&polynomial).unwrap();
        assert_has_roots(&solution, &roots);
        prop_assert_eq!(solution.to_complex().unwrap().len(), roots.len());
    }
}

#[test]
fn a_linear_phase_filter_has_most_zeros_on_the_circle_and_the_rest_in_pairs() {
    let taps: Vec<f64> = (-1000..=1000i32)
        .map(|k| f64::from(k.abs()).max(1e-9))
        .map(|k| (0.9 * k).sin() / k * (1.0 - (k / 1001.0).powi(2)))
        .collect();
    let [inside, on, outside] = sides(Solver::new().count(&taps, &Curve::unit_circle()).unwrap());
    assert!(inside == outside && inside > 100 && on > 1200 && inside + on + outside == 2000);
    let solution = Solver::new().region("circle".parse().unwrap()).solve(&taps).unwrap();
    assert!(solution.is_complete() && solution.roots().len() == on);
}

#[test]
fn a_few_roots_on_the_curve_are_found_among_many() {
    let (kac, roots) =
        (Family::Kac.real(2000, 1), [("0.6", "0.8"), ("0.6", "-0.8"), ("1", "1e-60")]);
    let [inside, _, outside] = sides(Solver::new().count(&kac, &Curve::unit_circle()).unwrap());
    let product = with_roots(&kac, &roots.map(|(x, y)| (number(x), number(y))));
    assert_eq!(
        sides(Solver::new().count(&product, &Curve::unit_circle()).unwrap()),
        [inside, 2, outside + 1]
    );
}

#[test]
fn a_bit_streams_root_on_the_curve_is_not_placed() {
    // (x − 1)(x − 3), known only to any number of bits.
    let blurred = |k: usize, bits: usize| {
        Ball::new(Point::from([3.0, -4.0, 1.0][k]), Bound::power_of_two(-(bits as i64)))
    };
    let stream = Stream::real(2, blurred);
    let count = Solver::new().count(&stream, &Curve::unit_circle()).unwrap();
    assert!(stream.exact(0).is_none());
    assert_eq!(
        (count.outside(), count.unplaced(), count.shortfall()),
        (1, 1, Some(Shortfall::Undecidable))
    );
}

#[test]
fn coefficients_that_only_look_symmetric_put_no_root_on_the_circle() {
    let count = |terms: &[&str]| {
        sides(Solver::new().count(&crate::numbers(terms), &Curve::unit_circle()).unwrap())
    };
    let long = "1.00000000000000000000000000000001";
    for symmetric in [["1", "1", "1"], ["-1", "0", "1"], ["0.5", "0", "1/2"], [long, "1", long]] {
        assert_eq!(count(&symmetric), [0, 2, 0]);
    }
    assert_eq!(count(&["1", "1", long]), [2, 0, 0]);
    assert_eq!(count(&["-1", "1e-40", "1"]), [1, 0, 1]);
    // z + 1 + iε has the real parts of a symmetric polynomial, and (1 + iε)z² + z + 1 + iε is a palindrome.
    let z = |re: f64, im: f64| roots::Complex64::new(re, im);
    for (terms, on) in [
        (&[z(1.0, 1e-20), z(1.0, 0.0)][..], 0),
        (&[z(1.0, 1e-20), z(1.0, 0.0), z(1.0, 1e-20)], 0),
        (&[z(1.0, 2.0), z(1.0, -2.0)], 1),
    ] {
        assert_eq!(sides(Solver::new().count(terms, &Curve::unit_circle()).unwrap())[1], on);
    }
}
