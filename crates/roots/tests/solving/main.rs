//! The whole solver, against known roots and the independent `recheck`.

mod analytic;
mod certify;
mod curves;
mod easy;
mod exact;
mod flat;
mod formula_edges;
mod formulas;
mod hard;
mod limits;
mod local_formulas;
mod local_tables;
mod many;
mod marginal;
mod matrices;
mod one_path;
mod oracle;
mod planner;
mod planted;
mod quotients;
mod search;
mod series;
mod signals;
mod small_calls;
mod streams;
mod uncertain;
mod values;
mod verdicts;

use oracle::confirm;
use proptest::test_runner::{Config, RngSeed};
use roots::{Bound, Coefficients, Complex, Disk, Number, Point, RBig, Solution};

type Exact = (RBig, RBig);

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn number(text: &str) -> RBig {
    text.parse::<Number>().unwrap().to_rational()
}

fn real(text: &str) -> Exact {
    (number(text), RBig::ZERO)
}

fn numbers(texts: &[&str]) -> Vec<Number> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

/// `start` times Π (z − root), exactly.
fn with_roots(start: &dyn Coefficients, roots: &[Exact]) -> Vec<Complex<Number>> {
    let exact = (0..start.terms()).map(|k| start.exact(k).unwrap());
    let mut terms: Vec<Exact> = exact.map(|a| (a.re.to_rational(), a.im.to_rational())).collect();
    for (x, y) in roots {
        terms.insert(0, real("0"));
        for k in 1..terms.len() {
            let ((a, b), (u, v)) = (&terms[k - 1], &terms[k]);
            terms[k - 1] = (a - (x * u - y * v), b - (x * v + y * u));
        }
    }
    terms.into_iter().map(|(re, im)| Complex::new(re.into(), im.into())).collect()
}

/// Whether a disk holds a point, decided exactly.
fn holds(disk: &Disk, (re, im): &Exact) -> bool {
    let ((x, y), radius) =
        (disk.centre().to_rationals(), Point::from(disk.radius().to_wide()).to_rationals().0);
    (x - re).pow(2) + (y - im).pow(2) <= radius.pow(2)
}

/// Checks that the solution is complete, and that each known root is in exactly one disk, with its multiplicity.
#[track_caller]
fn assert_has_roots(solution: &Solution, roots: &[Exact]) {
    assert_eq!(solution.shortfall(), None);
    for root in roots {
        let found: Vec<_> = solution
            .roots()
            .iter()
            .filter(|disk| holds(disk, root))
            .map(Disk::multiplicity)
            .collect();
        assert_eq!(found, [roots.iter().filter(|other| *other == root).count()], "at {root:?}");
    }
}

/// Checks that two lists of disks pair off, each pair overlapping.
#[track_caller]
fn assert_same_roots<'a>(found: &[Disk], expected: impl IntoIterator<Item = &'a Disk>) {
    let expected: Vec<_> = expected.into_iter().collect();
    assert_eq!(found.len(), expected.len());
    for (i, disk) in found.iter().enumerate() {
        let overlaps = |other: &&Disk| {
            Bound::norm(disk.centre().difference(&other.centre())) <= disk.radius() + other.radius()
        };
        assert!(expected[i.saturating_sub(2)..].iter().any(overlaps), "{disk} has no match");
    }
}
