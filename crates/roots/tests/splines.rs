//! The rule for a root at a knot, where the pieces differ vastly in size or leave the range of floats.

use roots::{Solver, Spline};

fn roots_of_powers(knots: &[f64], coefficients: &[f64]) -> Vec<f64> {
    let spline = Spline::of_powers(knots.to_vec(), coefficients.to_vec()).unwrap();
    Solver::new().solve_spline(&spline).unwrap().points().to_vec()
}

#[test]
fn a_change_of_sign_between_a_large_piece_and_a_small_one_is_a_root() {
    let above = 1000f64.next_up();
    let knots = [0.0, 1.0, 2.0];
    assert_eq!(roots_of_powers(&knots, &[above, -1000.0, -1e-14, -1e-3]), [1.0]);
    assert_eq!(roots_of_powers(&knots, &[-1e-14, 0.0, 1e-14, 1000.0]), [1.0]);
    let bernstein = Spline::of_bernstein(knots.to_vec(), vec![1000.0, 1e-14, -1e-14, -1e-3]);
    assert_eq!(Solver::new().solve_spline(&bernstein.unwrap()).unwrap().points(), [1.0]);
}

#[test]
fn a_small_piece_of_the_same_sign_or_a_real_jump_is_no_root() {
    let above = 1000f64.next_up();
    let knots = [0.0, 1.0, 2.0];
    assert_eq!(roots_of_powers(&knots, &[above, -1000.0, 1e-14, 1e-3]), [0.0; 0]);
    assert_eq!(roots_of_powers(&knots, &[above, -1000.0, -1e-3, -1e-3]), [0.0; 0]);
}

#[test]
fn underflow_adds_no_root_at_a_knot() {
    assert_eq!(roots_of_powers(&[0.0, 1e-200], &[0.0, 1e-200]), [0.0]);
    assert_eq!(roots_of_powers(&[0.0, 1e-120], &[0.0, 0.0, 0.0, 1.0]), [0.0]);
}

#[test]
fn overflow_loses_no_root_at_a_knot() {
    // The first piece has its root just beyond the knot, and the second just before it.
    let large = 1e308f64;
    let pieces = [large.next_up(), -large, -1e292, -large];
    assert_eq!(roots_of_powers(&[0.0, 1.0, 2.0], &pieces), [1.0]);
}

#[test]
fn positive_b_splines_have_no_root_however_small_they_are() {
    let spline = Spline::of_b_splines(&[0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0], &[5e-324; 4]).unwrap();
    assert_eq!(Solver::new().solve_spline(&spline).unwrap().points(), [0.0; 0]);
}

#[test]
fn a_root_between_the_rounded_and_the_true_end_of_a_piece_is_kept() {
    // 1.1 − 0.1 is 1 + 8.3e-17, which rounds to 1. The first piece vanishes at 1 + 5.6e-17, and the spline then jumps.
    let pieces = [-1.0, 1.0, -(2f64.powi(-54)), 7.0, 0.0, 0.0];
    assert_eq!(roots_of_powers(&[0.1, 1.1, 2.0], &pieces), [1.1]);
}

#[test]
fn a_root_between_the_true_and_the_rounded_end_of_a_piece_is_none() {
    let pieces = [-(1f64.next_up()), 1.0, -5.0, 0.0];
    assert_eq!(roots_of_powers(&[-1.0, 1e-20, 1.0], &pieces), [0.0; 0]);
    assert_eq!(roots_of_powers(&[-1.0, f64::MAX], &[-3.0, 1.0]), [2.0]);
}

#[test]
fn an_interval_keeps_just_the_roots_that_lie_in_it() -> Result<(), roots::Error> {
    // 3x − 1, then (x − 1.25)(x − 1.5), then zero, then x − 3.5.
    let pieces = vec![-1.0, 3.0, 0.0, 0.125, -0.75, 1.0, 0.0, 0.0, 0.0, -0.5, 1.0, 0.0];
    let powers = Spline::of_powers(vec![0.0, 1.0, 2.0, 3.0, 4.0], pieces)?;
    let within = |spline, region: &str| Solver::new().region(region.parse()?).solve_spline(spline);
    for (region, points, zero_pieces) in [
        ("interval:-inf,inf", &[1.0 / 3.0, 1.25, 1.5, 2.0, 3.5][..], &[[2.0, 3.0]][..]),
        ("interval:1/3,1.25", &[1.0 / 3.0, 1.25], &[]),
        ("interval:0.3333333333333333333334,1.4999999999999999999999", &[1.25], &[]),
        ("interval:1.3,2", &[1.5, 2.0], &[]),
        ("interval:2.5,3.4", &[2.5], &[[2.5, 3.0]]),
        ("interval:5,6", &[], &[]),
    ] {
        let found = within(&powers, region)?;
        assert_eq!((found.points(), found.zero_pieces()), (points, zero_pieces), "{region}");
    }
    let line = Spline::of_bernstein(vec![10.0, 14.0], vec![-1.0, 3.0])?;
    assert_eq!(within(&line, "interval:11,12")?.points(), [11.0]);
    assert!(within(&line, "interval:11.00000000000000000001,12")?.points().is_empty());
    assert!(matches!(within(&line, "disk:0,0,20"), Err(roots::Error::Option { .. })));
    Ok(())
}
