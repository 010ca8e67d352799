//! Many polynomials in one call.

use roots::random::Family;
use roots::{Complex64, Curve, Error, Polynomial, Solution, Solver, solve};

use crate::{assert_same_roots, confirm, numbers};

/// Easy and hard ones of several degrees, and bad ones.
fn mixed() -> Vec<Polynomial> {
    let polynomial = |seed: u64| match seed % 10 {
        0 => (0..=11).map(|k| f64::from((seed >> k & 1) as i32 * 2 - 1)).collect::<Vec<_>>().into(),
        1 => vec![0.0, 0.0, seed as f64, -2.0, 0.0].into(),
        2 => numbers(&["1", "-2", "0.999999999999999999999999999999"]).into(),
        3 if seed % 100 == 3 => vec![1.0, f64::NAN].into(),
        4 if seed % 100 == 4 => vec![0.0].into(),
        5 if seed % 500 == 5 => Family::Kac.real(400, seed),
        6 => Family::Kac.complex(5, seed),
        _ => Family::Kac.real(1 + seed as usize % 7, seed),
    };
    (0..3000).map(polynomial).collect()
}

fn printed(answers: impl Iterator<Item = Result<Solution, Error>>) -> Vec<String> {
    answers.map(|answer| format!("{:?}", answer.as_ref().map(Solution::roots))).collect()
}

#[test]
fn each_has_the_answer_that_it_has_alone() {
    let polynomials = mixed();
    for solver in [Solver::new(), Solver::new().real_only(true), Solver::new().digits(30)] {
        for (polynomial, answer) in polynomials[..600].iter().zip(solver.solve_many(&polynomials)) {
            match (answer, solver.solve(polynomial)) {
                (Ok(found), Ok(alone)) if found.is_complete() => {
                    assert_same_roots(found.roots(), alone.roots())
                }
                (found, alone) => assert_eq!(found.unwrap_err(), alone.unwrap_err()),
            }
        }
    }
    let (solver, circle) = (Solver::new(), Curve::unit_circle());
    let counts = polynomials[..600].iter().zip(solver.count_many(&polynomials, &circle));
    counts.for_each(|(polynomial, count)| assert_eq!(count, solver.count(polynomial, &circle)));
}

#[test]
fn answers_depend_neither_on_threads_nor_on_places() {
    let polynomials = mixed();
    let forward = printed(Solver::new().threads(1).solve_many(&polynomials));
    let mut backward = printed(Solver::new().threads(3).solve_many(polynomials.iter().rev()));
    backward.reverse();
    assert!(forward.len() == polynomials.len() && forward == backward);
}

#[test]
fn an_endless_stream_gives_its_first_answers() {
    let solver = Solver::new();
    let mut answers = solver.solve_many((1..).map(|n| [-f64::from(n), 1.0]));
    assert_eq!(answers.nth(99).unwrap().unwrap().to_complex().unwrap(), [100.0.into()]);
}

#[test]
fn limits_apply_to_each() {
    for solver in [Solver::new().digits(0), Solver::new().memory_limit(1)] {
        assert_eq!(solver.solve_many([[1.0, 2.0]; 3]).filter(Result::is_err).count(), 3);
    }
}

#[test]
fn centres_are_the_nearest_floats_alone_and_in_a_batch() {
    assert_eq!(
        solve(&[-120, 274, -225, 85, -15, 1]).unwrap().to_complex().unwrap(),
        [1.0, 2.0, 3.0, 4.0, 5.0].map(Complex64::from)
    );
    let polynomials: Vec<_> = [2, 3, 5, 14, 32, 64, 100, 320]
        .into_iter()
        .flat_map(|degree| [Family::Kac.real(degree, 7), Family::Elliptic.complex(degree, 8)])
        .collect();
    for (polynomial, batched) in polynomials.iter().zip(Solver::new().solve_many(&polynomials)) {
        let precise = Solver::new().digits(40).solve(polynomial).unwrap();
        for solution in [batched.unwrap(), solve(polynomial).unwrap()] {
            confirm(polynomial, &solution, 12, 4);
            for (z, truth) in solution.to_complex().unwrap().into_iter().zip(precise.roots()) {
                let ulp = z.norm().next_up() - z.norm();
                assert!(
                    truth.centre().difference(&z.into()).in_units(0).norm() <= ulp,
                    "{z} is not {truth}"
                );
            }
        }
    }
}
