//! The judge of these tests: the `recheck` crate, on the disks as they are printed.

use kantorovich::{Digits, Printer};
use recheck::{Basis, Options, Polynomial, Report};
use roots::{Coefficients, RBig, Solution};

use crate::{Exact, number};

/// A bit stream has no exact coefficients, so these many bits of each stand for them.
const STREAM_BITS: usize = 4000;

/// A disk as printed.
#[derive(Clone, Debug)]
pub struct Printed {
    pub centre: Exact,
    pub radius: RBig,
    pub count: usize,
    pub is_real: bool,
}

impl Printed {
    pub fn holds(&self, (x, y): &Exact) -> bool {
        (&self.centre.0 - x).sqr() + (&self.centre.1 - y).sqr() <= self.radius.sqr()
    }

    pub fn has_digits(&self, digits: usize) -> bool {
        (&self.radius * RBig::from(10).pow(digits as isize)).sqr()
            <= self.centre.0.sqr() + self.centre.1.sqr()
    }
}

pub fn printed(solution: &Solution) -> Vec<Printed> {
    let mut printer = Printer::default();
    let print = |disk| {
        let [re, im, radius] = printer.print(disk, Digits::RoundTrip).map(number);
        Printed { centre: (re, im), radius, count: disk.multiplicity(), is_real: disk.is_real() }
    };
    solution.roots().iter().map(print).collect()
}

pub fn polynomial(source: &dyn Coefficients, basis: Basis) -> Polynomial {
    let coefficient = |k| match source.exact(k) {
        Some(a) => (a.re.to_rational(), a.im.to_rational()),
        None => source.ball(k, STREAM_BITS).centre().to_rationals(),
    };
    Polynomial::new((0..source.terms()).map(coefficient).collect(), basis).unwrap()
}

#[track_caller]
pub fn recheck(polynomial: &Polynomial, disks: &[Printed], options: Options) -> Report {
    let claim = |disk: &Printed| {
        recheck::Disk::new(disk.centre.clone(), disk.radius.clone(), disk.count).real(disk.is_real)
    };
    let claims: Vec<_> = disks.iter().map(claim).collect();
    match recheck::recheck(polynomial, &claims, options) {
        Ok(report) => report,
        Err(failure) => panic!("{failure}"),
    }
}

/// Checks a complete solution of simple roots: the digits of each disk, that all are disjoint and as many as
/// the degree, and the counts of a sample.
#[track_caller]
pub fn confirm_in(polynomial: &Polynomial, solution: &Solution, digits: usize, samples: usize) {
    let disks = printed(solution);
    assert!(solution.is_complete() && disks.len() == polynomial.degree());
    assert!(disks.iter().all(|disk| disk.has_digits(digits)));
    recheck(polynomial, &disks, Options::new().sample(samples));
}

/// The same for coefficients of powers.
#[track_caller]
pub fn confirm(source: &dyn Coefficients, solution: &Solution, digits: usize, samples: usize) {
    confirm_in(&polynomial(source, Basis::Monomial), solution, digits, samples);
}
