//! Small jobs, which need neither threads nor long numbers.

use std::sync::Mutex;
use std::thread::{self, ThreadId};

use roots::{
    Ball, Coefficients, Complex, Complex64, Curve, InstructionSet, Number, Solver, Uncertainty,
    from_roots,
};

use crate::oracle::confirm;
use crate::{assert_has_roots, holds, number, real, with_roots};

/// The floats nearest to `gain` times a power of a short polynomial.
fn rounded_power(base: &[f64], power: usize, gain: f64) -> Vec<f64> {
    let mut p = vec![1.0];
    for _ in 0..power {
        let mut product = vec![0.0; p.len() + base.len() - 1];
        for (i, a) in p.iter().enumerate() {
            base.iter().enumerate().for_each(|(j, b)| product[i + j] += a * b);
        }
        p = product;
    }
    p.iter().map(|a| a * gain).collect()
}

#[test]
fn floats_alone_give_repeated_roots_their_multiplicities() {
    let pair = [(number("1/3"), number("2")), (number("1/3"), number("-2"))];
    let lists = [
        ["1", "2", "2"].map(real).to_vec(),
        ["0", "0", "0.1", "0.1", "0.1", "-7/3", "-7/3", "5"].map(real).to_vec(),
        [pair.clone(), pair.clone(), [real("0"), real("4")]].concat(),
        vec![pair[0].clone(), pair[0].clone(), real("1"), real("1"), real("1")],
        vec![real("-1"); 20],
    ];
    for roots in lists {
        let solution = Solver::new().single_use(true).solve_in_floats(&with_roots(&[3], &roots));
        assert_has_roots(&solution.unwrap(), &roots);
    }
}

#[test]
fn floats_alone_part_the_roots_that_rounding_makes_of_a_repeated_one() {
    let bases: [&[f64]; 4] = [&[1.0, 1.0], &[-0.3, 1.0], &[-1.0, 0.0, 1.0], &[1.0, -1.2, 1.0]];
    InstructionSet::with_each(|_| {
        for base in bases {
            for power in 2..=20 / (base.len() - 1) {
                let p = rounded_power(base, power, 0.012_345_678_9);
                let solution = Solver::new().single_use(true).solve_in_floats(&p).unwrap();
                let planned = Solver::new().digits(30).solve(&p).unwrap();
                assert_eq!(solution.roots().len(), planned.roots().len());
                for root in planned.roots() {
                    let centre = root.centre().to_rationals();
                    let disk = solution.roots().iter().find(|disk| holds(disk, &centre)).unwrap();
                    assert_eq!(disk.multiplicity(), root.multiplicity());
                    assert_eq!(disk.is_real(), root.is_real());
                }
                if solution.roots().len() + 1 == p.len() {
                    confirm(&p, &solution, 12, 2);
                }
            }
        }
    });
}

#[test]
fn floats_alone_prove_an_exact_root_in_the_middle_of_a_close_group() {
    // The numerator of a Butterworth filter of order 11. It is symmetric, and so vanishes at −1.
    let half = [
        4.128814818288981e-13,
        4.541696300117879e-12,
        2.2708481500589396e-11,
        6.812544450176818e-11,
        1.3625088900353636e-10,
        1.9075124460495092e-10,
    ];
    let p: Vec<f64> = half.iter().chain(half.iter().rev()).copied().collect();
    let solution = Solver::new().single_use(true).solve_in_floats(&p).unwrap();
    assert!(solution.roots().iter().any(|disk| holds(disk, &real("-1"))));
    confirm(&p, &solution, 12, 11);
}

/// Coefficients that note the threads which read them.
struct Watched {
    inner: Vec<f64>,
    readers: Mutex<Vec<ThreadId>>,
}

impl Coefficients for Watched {
    fn terms(&self) -> usize {
        self.inner.len()
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.readers.lock().unwrap().push(thread::current().id());
        self.inner.ball(k, bits)
    }

    fn exact(&self, k: usize) -> Option<Complex<Number>> {
        self.inner.exact(k)
    }
}

#[test]
fn only_a_large_job_leaves_the_calling_thread() {
    let stays = |job: &dyn Fn(&Watched)| {
        let p = Watched { inner: rounded_power(&[1.0, 1.0], 9, 0.1), readers: Mutex::default() };
        job(&p);
        let readers = p.readers.into_inner().unwrap();
        assert!(!readers.is_empty());
        readers.iter().all(|&reader| reader == thread::current().id())
    };
    let solver = || Solver::new().threads(2);
    let circle = Curve::unit_circle();
    assert!(stays(&|p| assert!(solver().digits(60).solve(p).unwrap().is_complete())));
    assert!(stays(&|p| assert!(solver().count(p, &circle).unwrap().is_complete())));
    assert!(stays(&|p| assert!(solver().solve_many([p, p]).all(|answer| answer.is_ok()))));
    assert!(!stays(&|p| assert!(solver().digits(500).solve(p).unwrap().is_complete())));
}

#[test]
fn a_tolerance_in_floats_is_as_tight_as_the_planners_and_holds_the_moved_roots() {
    for (degree, share) in [(1, 1e-2), (3, 1e-3), (4, 1e-16), (8, 1e-10), (20, 1e-6)] {
        let root = |k: u32| Complex64::from_polar(1.0 + 0.02 * f64::from(k), 2.4 * f64::from(k));
        let p = from_roots(&(0..degree).map(root).collect::<Vec<_>>()).unwrap();
        let solver = Solver::new().uncertainty(Uncertainty::relative(share).unwrap());
        let row = solver.solve_many([&p]).next().unwrap().unwrap();
        let planned = solver.clone().without_step("zoom").solve(&p).unwrap();
        assert!(row.is_complete() && row.stats().trace().is_empty());
        assert_eq!(row.roots().len(), planned.roots().len());
        for (disk, other) in row.roots().iter().zip(planned.roots()) {
            assert!(disk.radius() <= other.radius() * 1.1);
            let z = disk.to_complex().unwrap();
            for angle in [0.0, 1.0, 2.0, 3.0, 4.0, 5.0] {
                // The changes of all the terms add up at z.
                let moved = |(a, k): (&Complex64, u32)| {
                    let size = a.norm() * share * 0.999_999;
                    let change = Complex64::from_polar(size, angle - f64::from(k) * z.arg());
                    let (re, im) = (&roots::Point::from(*a) + &change.into()).to_rationals();
                    Complex::<Number>::new(re.into(), im.into())
                };
                let moved: Vec<_> = p.iter().zip(0..).map(moved).collect();
                let found = Solver::new().digits(30).solve(&moved).unwrap();
                let is_held = |root: &&roots::Disk| holds(disk, &root.centre().to_rationals());
                assert_eq!(found.roots().iter().filter(is_held).count(), 1);
            }
        }
    }
}

#[test]
fn a_root_at_zero_stays_there_only_if_its_coefficients_cannot_move() {
    let p = [0.0, 2.0, -3.0, 1.0];
    let radius = |uncertainty: Result<Uncertainty, _>| {
        let solution = Solver::new().uncertainty(uncertainty.unwrap()).solve(&p).unwrap();
        assert!(solution.is_complete());
        solution.roots()[0].radius().to_f64()
    };
    assert_eq!(radius(Uncertainty::relative(1e-6)), 0.0);
    assert!(radius(Uncertainty::absolute(1e-6)) > 5e-7);
}

#[test]
fn a_monomial_whose_coefficient_may_vanish_is_not_proved() {
    for (share, is_proved) in [(0.5, true), (1.0, false), (2.0, false)] {
        let solver = Solver::new().uncertainty(Uncertainty::relative(share).unwrap());
        let cube = vec![0.0, 0.0, 0.0, 1.0];
        assert_eq!(solver.solve(&cube).unwrap().is_complete(), is_proved);
        let count = solver.count(&cube, &Curve::circle(1.0).unwrap()).unwrap();
        assert_eq!(count.is_complete(), is_proved);
    }
}
