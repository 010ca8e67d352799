//! Values of polynomials whose terms cancel.

use bigfloat_series::{Bound, Coefficients, Complex64, Point};
use numeric_runtime::lanes::InstructionSet;
use rand::RngExt;

use super::{Oracle, assert_within, in_disk, polynomials, rng, wilkinson};
use crate::Table;
use crate::precise::{Evaluator, taylor};

/// Checks values at points around these, and that their errors are as small as was asked for.
fn check_values(source: &dyn Coefficients, centres: &[Complex64]) {
    let table = Table::new(source).unwrap();
    let oracle = Oracle::new(source, 1500);
    let mut rng = rng();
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
    // A pool of one thread keeps the parallel loops on the thread that has made the choice.
    let check =
        |_| check_values(&wilkinson(200), &[3.5, 64.0, 90.0, 127.9, 180.0].map(Complex64::from));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| InstructionSet::with_each(check));
}

#[test]
fn a_moved_series_holds_the_values_near_its_new_centre() {
    let source = wilkinson(40);
    let z = Point::from(20.3);
    let table = Table::new(&source).unwrap();
    let oracle = Oracle::new(&source, 3000);
    let at = |offset: f64, unit: i64| {
        &z + &Point::from(Complex64::new(offset, 0.3 * offset)).shifted(unit)
    };
    // The error is in turn the series' own, the terms left out, and the bits that a short reach drops.
    for (order, bits, reach, distance, accuracy) in [
        (40, 900, -40, -50, 800),
        (5, 900, -40, -50, 200),
        (40, 900, -300, -45, 0),
        (40, 900, -45, -300, 800),
    ] {
        let mut series = taylor(&table, &z, order, bits, &|| false).unwrap();
        for target in [at(0.7, -42), at(0.700_001, -42), at(0.700_001, -42)] {
            series = series.moved(&target, -400, reach, &|| false).unwrap();
            let centre = series.point(&Point::ZERO);
            assert!(centre.difference(&target).log2_norm() < -390.0);
            for point in [&centre + &Point::from(0.9).shifted(distance), centre] {
                let value = series.value(&point, 2000);
                let truth = oracle.at(&point.into()).0;
                assert_within(value.clone(), &truth, value.radius());
                assert!(
                    accuracy == 0 || value.relative_radius().log2() < -f64::from(accuracy - 90)
                );
            }
        }
    }
}

#[test]
fn a_move_carries_each_error_and_its_own_rounding() {
    // A long move multiplies the errors of the higher coefficients.
    let source = [1.0 / 3.0; 9];
    let z = Point::from(0.7);
    let table = Table::new(&source).unwrap();
    let oracle = Oracle::new(&source, 3000);
    let series = taylor(&table, &z, 8, 60, &|| false).unwrap();
    let moved = series.moved(&Point::from(1e6), -10, 0, &|| false).unwrap();
    let truth = oracle.at(&moved.point(&Point::ZERO).into()).0;
    let found = &moved.coefficients()[0];
    assert_within(found.clone(), &truth, found.radius());
}
