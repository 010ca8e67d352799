//! Roots that rounding could move across a curve, other vertical lines, and real roots within a tolerance.

use proptest::prelude::*;
use roots::{Coefficients, Complex64, Curve, Matrix, Series, Solver, Uncertainty, from_roots};

use crate::{numbers, real, seeded, with_roots};

fn marginal(solver: Solver, p: &dyn Coefficients, curve: &str) -> usize {
    let curve: Curve = curve.parse().unwrap();
    let count = solver.count(p, &curve).unwrap();
    assert_eq!(
        solver.sides(curve).solve(p).unwrap().marginal(),
        count.is_rounded().then(|| count.marginal())
    );
    count.marginal()
}

#[test]
fn the_last_bit_decides_only_for_floats() {
    assert_eq!(marginal(Solver::new(), &[0.9, -1.9, 1.0], "circle"), 1);
    assert_eq!(marginal(Solver::new(), &[0.9, -1.9, 1.0], "axis:1"), 1);
    assert_eq!(marginal(Solver::new(), &[0.9, -1.9, 1.0], "axis"), 0);
    assert_eq!(marginal(Solver::new().float_bits(0), &[0.9, -1.9, 1.0], "circle"), 0);
    assert_eq!(
        marginal(Solver::new(), &numbers(&["0.90000000000000002", "-1.9", "1"]), "circle"),
        0
    );
    // A root on the curve is not off it.
    assert_eq!(marginal(Solver::new(), &[0.5, -1.5, 1.0], "circle"), 0);
    assert_eq!(marginal(Solver::new(), &[0.999_999_94f32, 1.0], "circle"), 1);
    assert_eq!(marginal(Solver::new(), &[0.999_999_94f64, 1.0], "circle"), 0);
    assert_eq!(marginal(Solver::new().series(Series::chebyshev()), &[0.1, 0.2, -0.3], "axis:1"), 1);
    assert_eq!(marginal(Solver::new().series(Series::legendre()), &[0.1, 0.2, -0.4], "axis:1"), 0);
}

#[test]
fn a_long_polynomial_has_its_marginal_pair() {
    for degree in [30, 700, 3000] {
        let noise = |k: usize| ((k * k * 7919 + 13 * k) % 1009) as f64 / 1009.0 - 0.5;
        let mut p = vec![0.0; degree + 1];
        for k in 0..degree - 1 {
            [1.0, -0.7, 1.0].iter().zip(&mut p[k..]).for_each(|(a, sum)| *sum += a * noise(k));
        }
        assert_eq!(marginal(Solver::new(), &p, "circle"), 2, "degree {degree}");
        assert_eq!(marginal(Solver::new(), &p, "circle:1.0000001"), 0, "degree {degree}");
    }
}

#[test]
fn a_repeated_root_is_marginal_from_afar() {
    let p = from_roots(&[Complex64::from(0.875); 20]).unwrap();
    assert_eq!(marginal(Solver::new(), &p, "circle"), 20);
    assert_eq!(marginal(Solver::new(), &p, "circle:3"), 0);
}

#[test]
fn the_rounding_of_a_matrix_is_that_of_its_entries() {
    let marginal = |rows: [[f64; 2]; 2]| {
        Solver::new()
            .sides(Curve::unit_circle())
            .eigenvalues(&Matrix::new(rows).unwrap())
            .unwrap()
            .marginal()
    };
    assert_eq!(marginal([[0.6, -0.8], [0.8, 0.6]]), Some(2));
    assert_eq!(marginal([[0.9, 0.1], [0.3, 0.7]]), Some(1));
    // Its characteristic polynomial, if that were rounded, would have two.
    assert_eq!(marginal([[1.0 - 1e-10, 1.0], [0.0, 1.0 - 1e-10]]), Some(0));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_vertical_line_places_planted_roots(points in prop::collection::vec((-3..4i32, -2..3i32), 1..9), x in -3..4i32, has_mirrors: bool) {
        let mirrors = points.iter().filter(|_| has_mirrors).map(|&(re, im)| (re, -im));
        let points: Vec<_> = points.iter().copied().chain(mirrors).collect();
        let third = |n: i32| real(&format!("{n}/3")).0;
        let p = with_roots(&[1], &points.iter().map(|&(re, im)| (third(re), third(im))).collect::<Vec<_>>());
        let count = Solver::new().count(&p, &format!("axis:{x}/3").parse().unwrap()).unwrap();
        let expected = [-1, 0, 1].map(|side| points.iter().filter(|point| (point.0 - x).signum() == side).count());
        assert_eq!([count.inside(), count.on(), count.outside()], expected);
    }
}

#[test]
fn a_real_tolerance_gives_real_roots() {
    let solver = Solver::new().uncertainty(Uncertainty::relative(1e-9).unwrap()).real_only(true);
    let simple = solver.solve(&[2, 3, 3, 3, 1]).unwrap();
    assert!(simple.is_complete() && simple.iter().map(|disk| disk.is_real()).eq([true; 2]));
    // A double root may leave the axis, and so may any root of a complex polynomial.
    assert!(!solver.solve(&[1, 2, 1]).unwrap().is_complete());
    assert!(!solver.solve(&[Complex64::I, Complex64::I]).unwrap().is_complete());
}

#[test]
fn complex_errors_give_no_real_roots() {
    let tolerance = Uncertainty::relative(1e-9).unwrap();
    let is_real =
        |solution: Result<roots::Solution, _>| solution.unwrap().iter().any(|disk| disk.is_real());
    assert!(!is_real(Solver::new().uncertainty(tolerance.clone().complex()).solve(&[2, 3, 1])));
    assert!(!is_real(
        Solver::new().solve(&[2.0, 3.0, 1.0].map(|a| roots::Ball::from(a).widened(1e-9.into())))
    ));
    let [zero, i] = [Complex64::ZERO, Complex64::I];
    assert!(!is_real(
        Solver::new()
            .uncertainty(tolerance)
            .eigenvalues(&Matrix::new([[zero, i], [-i, zero]]).unwrap())
    ));
}
