use std::time::Duration;

use roots::random::Family;
use roots::{Cancel, Complex, Error, Number, RBig, Shortfall, Solution, Solver, Stage, Stream};

use crate::{Exact, holds, with_roots};

fn wilkinson() -> (Vec<Exact>, Vec<Complex<Number>>) {
    let roots: Vec<Exact> = (1..=90).map(|k| (k.into(), RBig::ZERO)).collect();
    let polynomial = with_roots(&[1], &roots);
    (roots, polynomial)
}

/// Checks that what an incomplete solution has is right, and that it counts what it lacks.
fn assert_partial(solution: &Solution, roots: &[Exact], reason: Shortfall) {
    assert_eq!(solution.shortfall(), Some(reason));
    assert!(solution.missing() > 0 && solution.missing() + solution.roots().len() == roots.len());
    assert!(solution.roots().iter().all(|disk| disk.meets(1e-12.into())
        && roots.iter().filter(|root| holds(disk, root)).count() == 1));
}

#[test]
fn a_precision_limit_keeps_what_it_can_prove() {
    let (roots, polynomial) = wilkinson();
    let solution = Solver::new().max_precision(100).solve(&polynomial).unwrap();
    assert_partial(&solution, &roots, Shortfall::PrecisionLimit);
    assert!(!solution.roots().is_empty() && solution.stats().precision() <= 100);
}

#[test]
fn a_kappa_that_is_too_low_says_so() {
    let (roots, polynomial) = wilkinson();
    for method in [roots::Method::Auto, roots::Method::Hyperbolic, roots::Method::Elliptic] {
        assert_partial(
            &Solver::new().method(method).kappa(10.0).solve(&polynomial).unwrap(),
            &roots,
            Shortfall::KappaTooLow,
        );
        assert!(Solver::new().method(method).kappa(1e70).solve(&polynomial).unwrap().is_complete());
    }
}

#[test]
fn a_time_limit_of_zero_stops_at_once() {
    let (roots, polynomial) = wilkinson();
    assert_partial(
        &Solver::new().time_limit(Duration::ZERO).solve(&polynomial).unwrap(),
        &roots,
        Shortfall::TimeLimit,
    );
    let line = Solver::new()
        .real_only(true)
        .time_limit(Duration::ZERO)
        .solve(&Family::Kac.real(5000, 1))
        .unwrap();
    assert_eq!(line.shortfall(), Some(Shortfall::TimeLimit));
}

#[test]
fn cancelling_from_the_progress_callback_keeps_the_roots_so_far() {
    let (cancel, polynomial) = (Cancel::new(), Family::Elliptic.real(20_000, 1));
    let solver = Solver::new().cancel_with(cancel.clone()).on_progress(move |progress| {
        if progress.stage() == Stage::Proofs && 2 * progress.done() > progress.total() {
            cancel.cancel();
        }
    });
    let solution = solver.solve(&polynomial).unwrap();
    assert_eq!(solution.shortfall(), Some(Shortfall::Cancelled));
    assert!(solution.roots().len() > 5000 && solution.roots().len() + solution.missing() == 20_000);
}

#[test]
fn a_job_that_cannot_fit_is_refused_before_any_work() {
    let untouched = Stream::real(500_000_000, |_, _| panic!("no coefficient may be asked for"));
    let error = Solver::new().memory_limit(16 << 30).solve(&untouched).unwrap_err();
    assert!(
        matches!(error, Error::Memory { needed, .. } if needed > 16 << 30)
            && error.to_string().contains("GiB")
    );
    assert!(Solver::new().threads(2).memory_estimate(100_000_000, true) < 15 << 30);
}

#[test]
fn a_stage_that_would_not_fit_in_memory_stops_the_job() {
    // Proving that a root is double takes exact algebra, which the estimate leaves out.
    let polynomial =
        with_roots(&Family::Kac.real(50_000, 1), &[crate::real("0.5"), crate::real("0.5")]);
    let limit = Solver::new().memory_estimate(50_002, true);
    let solution = Solver::new().memory_limit(limit).solve(&polynomial).unwrap();
    assert_eq!(solution.roots().len(), 50_000);
    assert_eq!(solution.shortfall(), Some(Shortfall::MemoryLimit));
}

#[test]
fn a_job_that_is_stopped_early_in_refinement_has_some_roots() {
    let cancel = Cancel::new();
    let token = cancel.clone();
    let solver = Solver::new().digits(30).cancel_with(cancel).on_progress(move |progress| {
        if progress.stage() == Stage::Refinement && progress.done() > 0 {
            token.cancel();
        }
    });
    let solution = solver.solve(&Family::Kac.real(10_000, 1)).unwrap();
    assert!((1..5000).contains(&solution.roots().len()), "{}", solution.roots().len());
}

#[test]
fn limits_hold_while_a_formula_is_read_and_expanded() {
    use roots::{Equation, Error, Formula, Given, Options, Refusal, Uncertainty};

    let cancel = Cancel::new();
    cancel.cancel();
    let mut options = Options::default();
    options.time_limit = Some(Duration::ZERO);
    let read = |options: &Options| Given::parse("hermite(200000)", options).unwrap_err();
    assert_eq!(read(&options), Refusal::Job(Error::Stopped(Shortfall::TimeLimit)));
    options.cancel = Some(cancel.clone());
    assert_eq!(read(&options), Refusal::Job(Error::Stopped(Shortfall::Cancelled)));

    let equation = Equation::new(&(Formula::variable() + 1).pow(8000)).unwrap();
    let solver = Solver::new().uncertainty(Uncertainty::relative(1e-10).unwrap());
    let stopped = solver.clone().cancel_with(cancel).solve_equation(&equation);
    assert_eq!(stopped.unwrap_err(), Error::Stopped(Shortfall::Cancelled));
    let starved = solver.memory_limit(32 << 20).solve_equation(&equation);
    assert!(matches!(starved, Err(Error::Memory { .. })));
}
