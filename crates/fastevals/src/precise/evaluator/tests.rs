//! Sums from digits so few that one term of the error is all of it.

use bigfloat_series::{Complex, IBig, Number, RBig, scale};
use numeric_runtime::lanes::InstructionSet;

use super::*;
use crate::tests::{Oracle, assert_within};

#[test]
fn each_term_of_the_error_is_needed() {
    let source = vec![RBig::ONE / RBig::from(3); 40];
    let z = Point::from(0.97).rounded(Evaluator::SHORT).0;
    let table = Table::new(&source).unwrap();
    let truth = Oracle::new(&source, 600).at(&z.clone().into()).0;
    // Low powers are left out, then high ones; then bits of the coefficients, and last of the steps.
    for (powers, kept, asked) in
        [(2..40, 300, 200), (0..38, 300, 200), (0..40, 20, 200), (0..40, 300, 4)]
    {
        let digits = Digits::new(&table, 0, powers, kept, &|| false).unwrap();
        let points = [(z.clone(), asked)];
        let group = [Short::new(0, &points[0]).unwrap()];
        let (_, value) =
            Evaluator::new(&table).sum(&digits, &group, &points, &|| false).unwrap().remove(0);
        assert_within(value.clone(), &truth, value.radius());
    }
}

#[test]
fn a_sum_that_drops_no_digit_allows_for_those_after_its_leading_ones() {
    let source = [3.0, 1.0, 4.0, 1.0, 5.0];
    let point = 0.875 + scale(1.0, -WIDTH);
    let table = Table::new(&source).unwrap();
    let digits = Digits::new(&table, 0, 0..5, 100, &|| false).unwrap();
    let w = Eight { re: [point; 8], im: [0.0; 8] };
    let [sum, ..] = digits.sum(0..5, &w, |_| -20, &|| false).unwrap();
    let truth = Oracle::new(&source, 600).at(&point.into()).0;
    assert_within(sum.clone(), &truth, sum.radius());
}

#[test]
fn limbs_that_grow_as_fast_as_they_can_stay_exact() {
    // Each limb of each coefficient is as large as it can be, and the point lets them add up.
    let part = (IBig::ONE << (6 * WIDTH) as usize) - 1u8;
    let number = Complex::<Number>::new(part.clone().into(), part.into());
    let source = vec![number; 64];
    let unit = scale(1.0, -WIDTH);
    let table = Table::new(&source).unwrap();
    let digits = Digits::new(&table, 0, 0..64, 400, &|| false).unwrap();
    let w = Eight {
        re: [1.0 - unit; 8],
        im: [0.0, 1.0, -1.0, 2.0, 3.0, 1e3, -1e5, 1e6].map(|n| n * unit),
    };
    InstructionSet::with_each(|_| {
        for (lane, sum) in
            digits.sum(0..64, &w, |_| -70, &|| false).unwrap().into_iter().enumerate()
        {
            let truth = Oracle::new(&source, 4000).at(&w.get(lane).into()).0;
            assert!(sum.relative_radius() < 1e-20.into());
            assert_within(sum.clone(), &truth, sum.radius());
        }
    });
}
