//! The evaluators for polynomials whose terms cancel.

use bigfloat_series::lanes::InstructionSet;
use bigfloat_series::{Ball, Bound, Coefficients, Complex64, IBig, Point};
use rand::RngExt;

use super::{Oracle, assert_within, in_disk, polynomials, rng};
use crate::Table;
use crate::precise::{Evaluator, Patch};

/// Π (z − k) for k from 1 to n.
fn wilkinson(n: usize) -> Vec<IBig> {
    (1..=n).fold(vec![IBig::ONE], |p, root| {
        let at = |k: usize| p.get(k).cloned().unwrap_or_default();
        (0..=p.len()).map(|k| at(k.wrapping_sub(1)) - at(k) * root).collect()
    })
}

/// Checks values at points around these, and that their errors are as small as was asked for.
fn check_values(source: &dyn Coefficients, centres: &[Complex64]) {
    let (table, oracle, mut rng) = (Table::new(source).unwrap(), Oracle::new(source, 1500), rng());
    let mut evaluator = Evaluator::new(&table);
    for most in [80, 400, 900, 100] {
        let request = |centre: &Complex64| {
            let z = Point::from(centre * (1.0 + in_disk(&mut rng, 0.01)));
            (z.rounded(Evaluator::SHORT).0, rng.random_range(53..most))
        };
        let points: Vec<_> = centres.iter().cycle().take(3 * centres.len()).map(request).collect();
        for ((z, bits), value) in points.iter().zip(evaluator.values(&points, &|| false).unwrap()) {
            let truth = oracle.at(&z.clone().into()).0;
            assert_within(value.clone(), &truth, value.radius());
            let size = table.polygon().sum(0..usize::MAX, z.to_wide().log2_norm(), 0);
            assert!(
                value.radius() < Bound::exp2(size + 1.0 - *bits as f64) + truth.norm().shifted(-58)
            );
        }
    }
}

#[test]
fn values_in_lanes_are_within_their_bounds() {
    let mut rng = rng();
    let centres: Vec<_> =
        (0..12).map(|_| in_disk(&mut rng, 1.0) * rng.random_range(-3.0..5.0f64).exp2()).collect();
    polynomials(400).iter().for_each(|source| check_values(source, &centres));
    // Here the values are far below the terms, so that the dropped digits are all of the error.
    let usual = InstructionSet::current();
    for _ in InstructionSet::available().filter(|set| set.select()) {
        check_values(&wilkinson(200), &[3.5, 64.0, 90.0, 127.9, 180.0].map(Complex64::from));
    }
    usual.select();
}

/// Compares a patch with p(centre + 2^scale·w), which it equals but for a power of two.
fn check_patch(patch: &Patch, oracle: &Oracle, centre: &Point, scale: i64) {
    let ((model, error), mut rng) = (patch.rounded(1.0), rng());
    let pair = |w: Complex64| {
        let z = centre + &Point::from(w).shifted(scale);
        (Oracle::new(&model, 200).at(&w.into()).0, oracle.at(&z.into()).0)
    };
    let pairs: Vec<(Ball, Ball)> = (0..20).map(|_| in_disk(&mut rng, 1.0)).map(pair).collect();
    let (found, truth) =
        pairs.iter().max_by(|a, b| a.0.norm().log2().total_cmp(&b.0.norm().log2())).unwrap();
    let shift = (found.norm().log2() - truth.norm().log2()).round() as i64;
    assert!(error < 1e-3 * found.norm().to_f64(), "the bound says nothing");
    for (found, truth) in pairs {
        assert_within(found, &truth.shifted(shift), error);
    }
}

#[test]
fn patches_and_their_parts_are_within_their_bounds() {
    let source = wilkinson(90);
    let (table, oracle) = (Table::new(&source).unwrap(), Oracle::new(&source, 1500));
    // With a small margin, the series' own error is above that of its floats.
    for (start, margin, [x, y]) in
        [(0.0, 140, [1, 0]), (1.0, 140, [-1, -1]), (0.0, 16, [-1, 0]), (1.0, 16, [1, -1])]
    {
        let (mut centre, first) =
            (Point::from(Complex64::new(48.5, start)), if margin > 100 { 4 } else { 0 });
        let mut patch =
            Patch::new(&table, (&centre, first), margin, &|bits| bits, &|_| true, &|| false)
                .unwrap();
        for scale in (first - 2..=first).rev() {
            check_patch(&patch, &oracle, &centre, scale);
            patch = patch.part(x, y, &|| false).unwrap();
            centre = &centre + &Point::new(x.into(), y.into(), scale - 2);
        }
    }
}
