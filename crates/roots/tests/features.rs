//! Tables need none of the features. `cargo test -p roots --no-default-features --test features` shows that.

use std::f64::consts::SQRT_2;

use roots::{Ball, Bound, Curve, Error, Region, Series, Shortfall, Solution, Solver};

fn real_parts(solution: &Solution) -> Result<Vec<f64>, Error> {
    assert!(solution.is_complete());
    solution.into_iter().map(|disk| Ok((disk.to_complex()?.re * 1e9).round() / 1e9)).collect()
}

#[test]
fn tables_of_any_size_are_solved_refined_and_counted() -> Result<(), Error> {
    let repeated = [-4, 8, -5, 1];
    let solution = Solver::new().digits(40).refine(&roots::solve(&repeated)?, &repeated)?;
    assert_eq!(real_parts(&solution)?, [1.0, 2.0]);
    let mut sparse = vec![0; 5001];
    [sparse[0], sparse[1], sparse[5000]] = [-1, -1, 4];
    assert_eq!(Solver::new().threads(2).solve(&sparse)?.roots().len(), 5000);
    assert_eq!(Solver::new().count(&sparse, &Curve::unit_circle())?.inside(), 5000);
    Ok(())
}

#[test]
fn a_long_series_is_solved_in_each_basis() -> Result<(), Error> {
    let mut last = [0; 41];
    last[40] = 1;
    // The largest roots of T₄₀, P₄₀ and H₄₀.
    for (series, largest) in [
        (Series::chebyshev(), 0.999229036),
        (Series::legendre(), 0.99823771),
        (Series::hermite(), 8.098761139),
    ] {
        assert_eq!(real_parts(&Solver::new().series(series).solve(&last)?)?[39], largest);
    }
    Ok(())
}

#[test]
fn an_interval_may_be_infinite_and_is_never_nan() -> Result<(), Error> {
    let within = |from, to| Solver::new().region(Region::interval(from, to)?).solve(&[-4, 0, 1]);
    assert_eq!(real_parts(&within(0.0, f64::INFINITY)?)?, [2.0]);
    assert_eq!(real_parts(&within(f64::NEG_INFINITY, f64::INFINITY)?)?, [-2.0, 2.0]);
    for [from, to] in [[f64::INFINITY; 2], [f64::INFINITY, 0.0], [0.0, f64::NAN]] {
        assert!(matches!(within(from, to), Err(Error::Option { .. })));
    }
    Ok(())
}

#[test]
fn balls_give_the_digits_that_they_have_and_no_more() -> Result<(), Error> {
    let p = [-Ball::from(2.0).widened(Bound::power_of_two(-70)), Ball::ZERO, Ball::ONE];
    assert!((real_parts(&roots::solve(&p)?)?[1] - SQRT_2).abs() < 1e-9);
    let fine = Solver::new().digits(40).solve(&p)?;
    assert_eq!(fine.shortfall(), Some(Shortfall::Stalled));
    assert!(fine.to_string().contains("incomplete: 2 of the roots are not proved"));
    Ok(())
}

#[test]
fn a_solution_is_written_with_a_line_for_each_disk() -> Result<(), Error> {
    let text = format!("{:.2}", roots::solve(&[-4, 8, -5, 1])?);
    assert_eq!(text, "1.00 ± 7.1e-3\n2.00 ± 7.1e-3 (multiplicity 2)");
    assert_eq!(roots::solve(&[3])?.to_string(), "no roots");
    Ok(())
}
