//! Coefficients within a tolerance, the sides of roots, and the way back from roots to coefficients.

use std::cmp::Ordering;

use proptest::prelude::*;
use roots::{
    Complex, Complex64, Curve, Error, Number, Point, RBig, Series, Shortfall, Solution, Solver,
    Uncertainty, from_roots,
};

use crate::oracle::printed;
use crate::{numbers, seeded};

fn relative(share: f64) -> Solver {
    Solver::new().uncertainty(Uncertainty::relative(share).unwrap())
}

fn counts(solution: &Solution) -> Vec<usize> {
    solution.roots().iter().map(|disk| disk.multiplicity()).collect()
}

fn expanded(roots: &[f64]) -> Vec<Complex64> {
    from_roots(&roots.iter().map(|&x| x.into()).collect::<Vec<_>>()).unwrap()
}

fn value(p: &[Complex64], z: Complex64) -> Complex64 {
    p.iter().rfold(Complex64::ZERO, |sum, a| sum * z + a)
}

fn noise(terms: u32) -> Vec<Complex64> {
    (1..=terms).map(|k| (f64::from(k * k % 10_007) * 0.37).sin().into()).collect()
}

/// Exactly p, with each coefficient moved by nearly all its distance, so that the terms add up at z in the direction `angle`.
fn moved(p: &[Complex64], distances: &[f64], z: Complex64, angle: f64) -> Vec<Complex<Number>> {
    let term = |(k, (&a, distance)): (usize, (&Complex64, &f64))| {
        let change = Complex64::from_polar(distance * (1.0 - 1e-12), angle - k as f64 * z.arg());
        let (re, im) = (&Point::from(a) + &change.into()).to_rationals();
        Complex::new(re.into(), im.into())
    };
    p.iter().zip(distances).enumerate().map(term).collect()
}

/// Generic, whole, and with groups of roots, some of them at zero.
fn polynomials() -> impl Strategy<Value = Vec<Complex64>> {
    let of = prop::collection::vec;
    let point = || (-1.0..1.0f64, -1.0..1.0f64).prop_map(|(x, y)| Complex64::new(x, y));
    let near = |n: i32| Complex64::new(f64::from(n % 4) * 0.3, f64::from(n / 4) * 1e-3);
    prop_oneof![
        of(point().boxed(), 2..40),
        of(point().prop_map(|z| z.re.into()).boxed(), 2..70),
        of((-2..=2).prop_map(|n| f64::from(n).into()).boxed(), 2..12),
        of((-8..8).prop_map(near).boxed(), 1..12).prop_map(|roots| from_roots(&roots).unwrap()),
        of(point().prop_map(|z| (1e3 * z.re.powi(9)).into()).boxed(), 1..20)
            .prop_map(|roots| from_roots(&roots).unwrap()),
    ]
    .prop_filter("it is not zero", |p| p.iter().any(|a| a.norm() > 0.0))
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn every_polynomial_within_the_tolerance_has_the_roots_and_the_counts(
        p in polynomials(),
        size in prop::sample::select(&[1e-25, 1e-14, 1e-8, 1e-4, 1e-2, 0.3][..]),
        is_relative: bool,
        curve in prop::sample::select(&["circle", "circle:0.4", "axis"][..]),
        angle in 0.0..6.3f64,
    ) {
        let distances: Vec<_> = p.iter().map(|a| if is_relative { a.norm() * size } else { size }).collect();
        let uncertainty = if is_relative { Uncertainty::relative(size) } else { Uncertainty::absolute(size) };
        let (solver, curve) = (Solver::new().uncertainty(uncertainty.unwrap()), curve.parse::<Curve>().unwrap());
        let (solution, count) = (solver.solve(&p).unwrap(), solver.count(&p, &curve).unwrap());
        let may_vanish = !is_relative && p[p.len() - 1].norm() <= size;
        assert_eq!(solution.shortfall(), may_vanish.then_some(Shortfall::LeadingCoefficient).filter(|_| p.len() > 1));
        let disks = printed(&solution);
        for (i, a) in disks.iter().enumerate() {
            let square = |b: &crate::oracle::Printed| (&a.centre.0 - &b.centre.0).sqr() + (&a.centre.1 - &b.centre.1).sqr();
            assert!(disks[..i].iter().all(|b| square(b) > (&a.radius + &b.radius).sqr()));
        }
        for aim in solution.roots().iter().step_by(disks.len() / 2 + 1).map(|disk| disk.to_complex().unwrap()) {
            let q = moved(&p, &distances, aim, angle);
            let truth = Solver::new().digits(50).solve(&q).unwrap();
            for disk in &disks {
                let inside = truth.roots().iter().filter(|root| disk.holds(&root.centre().to_rationals()));
                assert_eq!(inside.map(|root| root.multiplicity()).sum::<usize>(), disk.count);
            }
            let truth = Solver::new().count(&q, &curve).unwrap();
            assert!(count.inside() <= truth.inside() && count.on() <= truth.on() && count.outside() <= truth.outside());
        }
    }

    #[test]
    fn a_count_succeeds_where_the_values_are_twice_the_tolerance(p in polynomials()) {
        let least = (0..20_000).map(|k| value(&p, Complex64::cis(f64::from(k) * 3.142e-4)).norm()).fold(f64::MAX, f64::min);
        let slope: f64 = p.iter().zip(0..).map(|(a, k)| a.norm() * f64::from(k)).sum();
        prop_assume!(least > 1e-3 * slope);
        let distance = (least - 1.6e-4 * slope) / 2.0 / p.len() as f64;
        let solver = Solver::new().uncertainty(Uncertainty::absolute(distance).unwrap());
        let [count, exact] = [solver, Solver::new()].map(|solver| solver.count(&p, &Curve::unit_circle()).unwrap());
        assert!(count.is_complete() && count.inside() == exact.inside());
    }

    #[test]
    fn the_sides_add_up_to_the_counts(
        terms in prop::collection::vec(-2..=2, 2..9),
        curve in prop::sample::select(&["circle", "circle:2", "axis"][..]),
        real_only: bool,
    ) {
        let (p, curve) = ([&[1], &terms[..], &[1]].concat(), curve.parse::<Curve>().unwrap());
        let solution = Solver::new().real_only(real_only).sides(curve.clone()).solve(&p).unwrap();
        assert!(solution.is_complete() && solution.sides().len() == solution.roots().len());
        let count = Solver::new().count(&p, &curve).unwrap();
        for (side, all) in [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter().zip([count.inside(), count.on(), count.outside()]) {
            let own = solution.roots().iter().zip(solution.sides()).filter(|disk| *disk.1 == Some(side));
            let own: usize = own.map(|disk| disk.0.multiplicity()).sum();
            assert!(own == all || (real_only && own <= all && (all - own).is_multiple_of(2)));
        }
    }
}

#[test]
fn rounded_multiple_roots_are_groups_around_their_means() {
    let solution = relative(1e-14).solve(&expanded(&[-0.1, -0.1, -0.1, -0.7, -0.7, -2.0])).unwrap();
    assert_eq!(counts(&solution), [1, 2, 3]);
    for (disk, root) in printed(&solution).iter().zip([-2.0, -0.7, -0.1]) {
        assert!(
            (disk.centre.0.to_f64().value() / root - 1.0).abs() < 1e-12
                && disk.centre.1 == RBig::ZERO
                && disk.is_real == (root == -2.0)
        );
    }
}

#[test]
fn a_separated_root_is_within_twice_its_first_order_bound() {
    for (p, share) in [
        (noise(3000), 1e-7),
        (noise(300), 1e-30),
        (noise(8), 1e-3),
        (expanded(&(1..=20).map(f64::from).collect::<Vec<_>>()), 1e-17),
    ] {
        let solution = relative(share).solve(&p).unwrap();
        let exact = Solver::new().solve(&p).unwrap();
        assert!(solution.is_complete() && solution.roots().len() == p.len() - 1);
        for ((disk, root), condition) in
            printed(&solution).iter().zip(exact.roots()).zip(exact.conditions(&p).unwrap())
        {
            let ratio = disk.radius.to_f64().value()
                / (share * condition * root.to_complex().unwrap().norm());
            assert!((0.9..2.0).contains(&ratio), "{ratio} at {root}");
        }
    }
    // For (x − 1)(x − 2), the sums of the terms are 6 and 12, and the slopes are 1.
    let p = [2, -3, 1];
    let conditions = roots::solve(&p).unwrap().conditions(&p).unwrap();
    assert!(conditions.iter().all(|condition| (condition / 6.0 - 1.0).abs() < 0.03));
}

#[test]
fn a_large_tolerance_merges_a_ring_of_roots_and_still_counts_beside_it() {
    let p: Vec<_> = (0..=2000).map(|k| f64::from(k % 2000 == 0)).collect();
    let solver = Solver::new().uncertainty(Uncertainty::absolute(2e-3).unwrap());
    let solution = solver.solve(&p).unwrap();
    assert!(
        solution.is_complete()
            && counts(&solution) == [2000]
            && solution.roots()[0].radius() < 1.1.into()
    );
    assert_eq!(solver.count(&p, &Curve::circle(0.99).unwrap()).unwrap().outside(), 2000);
    assert_eq!(
        solver.count(&p, &Curve::unit_circle()).unwrap().shortfall(),
        Some(Shortfall::Straddling)
    );
}

#[test]
fn roots_at_zero_and_out_of_range_keep_their_disks() {
    let solution =
        relative(1e-6).solve(&numbers(&["0", "0", "1e-800", "-2e-400", "1", "1e-500"])).unwrap();
    assert!(solution.is_complete() && solution.roots()[1].radius().is_zero());
    assert_eq!(counts(&solution), [1, 2, 2]);
    assert_eq!(relative(1e-6).count(&[0, 0, 1, 1], &Curve::imaginary_axis()).unwrap().on(), 2);
}

#[test]
fn what_cannot_be_bounded_is_named() {
    let solver = Solver::new().uncertainty(Uncertainty::absolute(1e-6).unwrap());
    for p in [[-1.0, 2.0, 1e-7], [-1.0, 2.0, 0.0]] {
        let solution = solver.solve(&p).unwrap();
        assert_eq!(
            (solution.shortfall(), solution.missing(), counts(&solution)),
            (Some(Shortfall::LeadingCoefficient), 1, vec![1])
        );
        let count = solver.count(&p, &Curve::unit_circle()).unwrap();
        assert!(count.is_complete() && count.may_drop_degree() && count.inside() == 1);
        assert!(!solver.count(&p, &Curve::imaginary_axis()).unwrap().is_complete());
    }
    assert_eq!(
        solver.clone().real_only(true).solve(&[1, -2, 1]).unwrap().shortfall(),
        Some(Shortfall::Straddling)
    );
    assert!(
        solver.series(Series::chebyshev()).solve(&[1, 2]).is_err()
            && Uncertainty::relative(-1).is_err()
    );
    assert_eq!(Uncertainty::each([0.0, f64::NAN]).unwrap_err(), Error::Tolerance(1));
    assert!(Solver::new().uncertainty(Uncertainty::each([0.1]).unwrap()).solve(&[1, 2]).is_err());
}

#[test]
fn roots_that_rounding_has_moved_off_the_circle_are_counted() {
    let solver = Solver::new().region("circle".parse().unwrap());
    for (last, near) in [(1.0, 0), (1.0f64.next_up(), 4), (1.0 + 1e-9, 0)] {
        let p = [1.0, 0.3, 0.7, 0.3, last];
        assert_eq!(solver.solve(&p).unwrap().near_misses(&p), Ok(near));
    }
}

#[test]
fn coefficients_come_back_from_their_roots_in_any_order() {
    let growing: Vec<_> = noise(400).iter().zip(0..).map(|(a, k)| a * 1.7f64.powi(k)).collect();
    let bell: Vec<_> =
        noise(600).iter().zip(-300..).map(|(a, k)| a * (-f64::from(k * k) / 400.0).exp()).collect();
    for p in [noise(5000), growing, bell] {
        let mut roots = roots::solve(&p).unwrap().to_complex().unwrap();
        let found = from_roots(&roots).unwrap();
        for k in 0..p.len() {
            let size = p[k.saturating_sub(3)..p.len().min(k + 4)]
                .iter()
                .map(|a| a.norm())
                .fold(0.0, f64::max);
            assert!(
                (found[k] * p[p.len() - 1] - p[k]).norm() < 1e-7 * size && found[k].im == 0.0,
                "{k} of {}",
                p.len()
            );
        }
        roots.sort_by(|a, b| a.arg().total_cmp(&b.arg()));
        assert_eq!(from_roots(&roots).unwrap(), found);
    }
    assert!(from_roots(&[1e200.into(); 2]).is_none() && from_roots(&[f64::NAN.into()]).is_none());
}

#[test]
fn a_root_at_zero_is_fixed_only_if_no_other_can_join_it() {
    let each = |distances: [f64; 4]| Uncertainty::each(distances).unwrap();
    let relative = |share: f64| Uncertainty::relative(share).unwrap();
    // The coefficient of x may vanish in each but the last two.
    for (uncertainty, is_fixed) in [
        (relative(1.2), false),
        (relative(1.0), false),
        (each([0.0, 1.0, 0.0, 0.0]), false),
        (each([0.0, 1.5, 0.0, 0.0]), false),
        (each([0.0, 0.0, 1.0, 0.0]), true),
        (relative(0.01), true),
    ] {
        let solver = Solver::new().uncertainty(uncertainty);
        let solution = solver.solve(&[0, 1, 10, 1]).unwrap();
        let at_zero = solution.roots().iter().find(|disk| crate::holds(disk, &crate::real("0")));
        assert_eq!(at_zero.is_some_and(|disk| disk.multiplicity() == 1), is_fixed);
        let count = solver.count(&[0, 1, 10, 1], &Curve::imaginary_axis()).unwrap();
        assert_eq!(count.on(), usize::from(is_fixed));
    }
}
