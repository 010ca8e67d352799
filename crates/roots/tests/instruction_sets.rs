//! Every instruction set that this processor runs gives the same roots. The choice is global, so this
//! test has a process of its own.

use roots::random::Family;
use roots::{
    Bound, Complex64, Disk, Equation, Formula, InstructionSet, Series, Slots, Solution, Solver,
    Uncertainty,
};

/// A job, which gives its solutions with the solver that it is handed.
type Job = (Solver, Box<dyn Fn(&Solver) -> Vec<Solution>>);

fn of_one(solver: Solver, polynomial: roots::Polynomial) -> Job {
    (solver, Box::new(move |solver| vec![solver.solve(&polynomial).unwrap()]))
}

fn of_formula(solver: Solver, formula: &Formula) -> Job {
    let equation = Equation::new(formula).unwrap();
    (solver, Box::new(move |solver| vec![solver.solve_equation(&equation).unwrap()]))
}

/// An odd number of rows, so that the last vector is not full.
fn rows(degree: usize) -> Vec<roots::Polynomial> {
    (0..37).map(|seed| Family::Kac.real(degree, seed)).collect()
}

fn of_batch(solver: Solver, degree: usize) -> Job {
    (solver, Box::new(move |solver| solver.solve_many(rows(degree)).map(Result::unwrap).collect()))
}

fn jobs() -> Vec<Job> {
    let x = Formula::variable();
    let mandelbrot = (0..9).fold(Formula::from(1), |p, _| &x * p.pow(2) + 1);
    let region = |text: &str| Solver::new().region(text.parse().unwrap());
    vec![
        of_one(Solver::new(), Family::Kac.real(40, 1)),
        of_one(Solver::new(), Family::Elliptic.complex(5000, 1)),
        of_one(Solver::new().digits(16), Family::Kac.real(3000, 1)),
        of_one(region("disk:0,1,0.03"), Family::Kac.real(20_000, 1)),
        of_one(Solver::new(), vec![-27.0, 27.0, -9.0, 1.0].into()),
        of_formula(Solver::new(), &mandelbrot),
        of_formula(Solver::new().digits(20), &((x.pow(2) - 3).pow(40) - &x / (x.pow(2) + 5))),
        of_formula(region("box:0.999,2,-0.0001,0.0001"), &(x.pow(1_000_000) - &x - 1)),
        of_batch(Solver::new(), 5),
        of_batch(Solver::new().digits(20), 12),
        of_batch(region("interval:-1,1"), 3),
        of_batch(Solver::new().series(Series::chebyshev()), 7),
    ]
}

/// Checks that the disks pair off with the true ones.
#[track_caller]
fn assert_holds(found: &Solution, truth: &Solution) {
    let set = InstructionSet::current();
    assert!(found.is_complete() && found.roots().len() == truth.roots().len(), "{set}");
    for (index, disk) in found.roots().iter().enumerate() {
        let meets = |other: &Disk| {
            Bound::norm(disk.centre().difference(&other.centre())) <= disk.radius() + other.radius()
        };
        assert!(meets(&truth.roots()[index]), "{set}: {disk}");
    }
}

/// Checks the flat arrays of real and of complex roots against whole solutions.
fn check_slots(truths: &[Solution]) {
    let set = InstructionSet::current();
    let mut complex = vec![Complex64::ZERO; 5 * truths.len()];
    let mut real = vec![0.0; 5 * truths.len()];
    let solver = Solver::new();
    assert_eq!(solver.solve_into(rows(5), Slots::new(&mut complex, 5)), Ok(Vec::new()));
    assert_eq!(solver.solve_real_into(rows(5), &[], Slots::new(&mut real, 5)), Ok(Vec::new()));
    for ((complex, real), truth) in complex.chunks(5).zip(real.chunks(5)).zip(truths) {
        let centres = truth.to_complex().unwrap();
        let is_near = |z: Complex64, root: &Complex64| (z - root).norm() <= 1e-12 * root.norm();
        assert!(complex.iter().zip(&centres).all(|(&z, root)| is_near(z, root)), "{set}");
        let on_line: Vec<_> = centres.iter().filter(|root| root.im == 0.0).collect();
        assert!(real.iter().zip(&on_line).all(|(&x, root)| is_near(x.into(), root)), "{set}");
        assert!(real[on_line.len()..].iter().all(|x| x.is_nan()), "{set}");
    }
}

#[test]
fn all_instruction_sets_agree() {
    assert!(InstructionSet::available().any(|set| set == InstructionSet::Portable));
    let jobs = jobs();
    let precise = Solver::new().digits(30);
    let truths: Vec<_> = jobs.iter().map(|(solver, job)| job(&solver.clone().digits(30))).collect();
    let quintics: Vec<_> = precise.solve_many(rows(5)).map(Result::unwrap).collect();

    // Each coefficient of the second is within the tolerance of the first.
    let measured: Vec<_> = (0..400).map(|k| f64::from(k * k * 37 % 1009) - 504.5).collect();
    let moved: Vec<_> = measured.iter().map(|a| a + 0.9e-7).collect();
    let moved = precise.solve(&moved).unwrap();
    let tolerant = Solver::new().uncertainty(Uncertainty::absolute(1e-7).unwrap());

    for set in InstructionSet::available() {
        assert!(set.select() && InstructionSet::current() == set);
        for ((solver, job), truths) in jobs.iter().zip(&truths) {
            let found = job(solver);
            assert_eq!(found.len(), truths.len());
            found.iter().zip(truths).for_each(|(found, truth)| assert_holds(found, truth));
        }
        check_slots(&quintics);
        assert_holds(&tolerant.solve(&measured).unwrap(), &moved);
    }
}
