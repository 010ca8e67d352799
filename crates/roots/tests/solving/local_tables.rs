//! Searches of hard tables, whose cost follows the roots that are wanted.

use bigfloat_series::exact::product;
use recheck::{Basis, Options};
use roots::random::Family;
use roots::{IBig, Solution, Solver};

use crate::assert_same_roots;
use crate::oracle::{self, printed, recheck};
use crate::planner::steps;

fn within(region: &str) -> Solver {
    Solver::new().region(region.parse().unwrap())
}

fn integers(terms: &[i64]) -> Vec<IBig> {
    terms.iter().map(|&a| a.into()).collect()
}

fn wilkinson(degree: i64) -> Vec<IBig> {
    (1..=degree).fold(integers(&[1]), |p, k| product(&p, &integers(&[-k, 1])))
}

/// The first terms of (1 + x)ⁿ.
fn binomials(n: usize, terms: usize) -> Vec<IBig> {
    let mut row = vec![IBig::ONE];
    for k in 1..terms {
        row.push(&row[k - 1] * (n + 1 - k) / k);
    }
    row
}

/// qᵏ − 1 for a random q with long coefficients. Its roots come in groups of k that agree to about `bits` bits.
fn groups(degree: usize, k: usize, bits: usize) -> Vec<IBig> {
    let values = Family::Kac.real(degree, 1).into_values();
    let q: Vec<_> =
        values.iter().map(|a| IBig::from((a.re.to_f64() * 1e9) as i64) << bits).collect();
    let mut power = (1..k).fold(q.clone(), |p, _| product(&p, &q));
    power[0] -= 1;
    power
}

/// A complete search whose disks are rechecked.
fn search(solver: &Solver, source: &Vec<IBig>) -> Solution {
    let solution = solver.solve(source).unwrap();
    assert!(solution.is_complete());
    let polynomial = oracle::polynomial(source, Basis::Monomial);
    recheck(&polynomial, &printed(&solution), Options::new().partial(true).sample(4));
    solution
}

#[track_caller]
fn assert_local(solution: &Solution) {
    assert!(!steps(solution).contains(&"recovery"), "{:?}", steps(solution));
}

#[test]
fn a_small_region_across_the_borders_of_dyadic_squares_is_searched_alone() {
    let source = wilkinson(600);
    for (region, roots) in [
        ("box:255.5,256.5,-0.5,0.5", 1),
        ("disk:256,-1,1.5", 3),
        ("box:255,257,-2,-1", 0),
        ("interval:254.5,257.5", 3),
    ] {
        let solution = search(&within(region), &source);
        assert_eq!(solution.roots().len(), roots, "{region}");
        assert_local(&solution);
    }
}

#[test]
fn a_tight_group_in_a_region_is_parted_without_the_plane() {
    for (k, region) in [(2, "disk:0,1,0.02"), (3, "disk:0,-1,0.02")] {
        let source = groups(300, k, 250);
        let solution = search(&within(region), &source);
        assert!(!solution.roots().is_empty() && solution.roots().len().is_multiple_of(k));
        assert!(solution.roots().iter().all(|disk| disk.multiplicity() == 1));
        assert_local(&solution);
    }
}

#[test]
fn a_cluster_outside_the_region_is_not_parted() {
    // x⁶⁵ − (2²⁰⁰·x² + 1)² has two pairs near ±2⁻¹⁰⁰·i that agree to thousands of bits.
    let quadratic = [IBig::ONE, IBig::ZERO, IBig::ONE << 200];
    let mut pairs: Vec<_> = product(&quadratic, &quadratic).into_iter().map(|a| -a).collect();
    pairs.resize(66, IBig::ZERO);
    pairs[65] = IBig::ONE;
    let source = product(&pairs, &wilkinson(20));
    for solver in [Solver::new().real_only(true), within("disk:10,0,9.5").digits(40)] {
        let solution = search(&solver.clone().without_step("zoom"), &source);
        assert!(solution.roots().len() >= 19 && steps(&solution).contains(&"recovery"));
        assert!(solution.stats().precision() < 1000, "{}", solution.stats().precision());
    }
    let parted = search(&within("disk:0,0,0.5"), &source);
    assert_eq!(parted.roots().len(), 4);
}

#[test]
fn a_line_with_few_real_roots_is_cleared_by_signs() {
    let binomials = binomials(1403, 702);
    // The second has a pair just off the line, and two more roots on it.
    let factor = product(&integers(&[90_001, 600_000, 1_000_000]), &integers(&[1, 22, 40]));
    let solver = Solver::new().real_only(true);
    for (source, roots) in [(product(&binomials, &factor), 3), (binomials, 1)] {
        let solution = search(&solver, &source);
        assert!(steps(&solution).contains(&"rule of signs"));
        assert_eq!(solution.roots().len(), roots);
        let plain = solver.clone().without_step("rule of signs").solve(&source).unwrap();
        assert_same_roots(solution.roots(), plain.roots());
        if roots == 1 {
            assert_local(&solution);
        }
    }
}
