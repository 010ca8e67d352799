//! Tables need none of the features. `cargo test -p roots --no-default-features --test features` shows that.

use roots::{Ball, Bound, Curve, Error, Region, Series, Solution, Solver};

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
fn balls_give_disks_that_hold_for_every_choice_from_them() -> Result<(), Error> {
    for (radius, digits) in [(1e-4, 12), (1e-16, 12), (1e-60, 50)] {
        let p = [-4.0, 0.0, 1.0].map(|a| Ball::from(a).widened(Bound::from(radius)));
        let solver = Solver::new().digits(digits);
        for solution in [solver.solve(&p), solver.solve_many([&p]).next().unwrap()] {
            // The root near 2 moves by up to (1 + 2 + 4)/4 times the radius.
            let solution = solution?;
            let found = solution.roots()[1].radius().to_f64();
            assert_eq!(real_parts(&solution)?, [-2.0, 2.0]);
            assert!(
                (1.75 * radius..4.0 * radius + 2.0 * 0.1f64.powi(digits as i32)).contains(&found)
            );
        }
    }
    let exact = roots::solve(&[1.0, -2.0, 1.0].map(Ball::from))?;
    assert!(exact.roots()[0].is_real() && !exact.roots()[0].is_cluster());
    assert!(roots::solve(&[Ball::UNKNOWN, Ball::ONE]).is_err());
    Ok(())
}

#[test]
fn a_solution_is_written_with_a_line_for_each_disk() -> Result<(), Error> {
    let text = format!("{:.2}", roots::solve(&[-4, 8, -5, 1])?);
    assert_eq!(text, "1.00 ± 7.1e-3\n2.00 ± 7.1e-3 (multiplicity 2)");
    assert_eq!(roots::solve(&[3])?.to_string(), "no roots");
    Ok(())
}
