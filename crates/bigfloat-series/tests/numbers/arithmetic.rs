//! Numbers, balls and their lists, as ordinary Rust types.

use bigfloat_series::{Ball, Bound, Coefficients, Complex, IBig, Number, Point, RBig};
use num_traits::{One, Zero};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(1000) })]

    #[test]
    fn a_decimal_rounds_as_the_standard_library_reads_it(digits in "-?[1-9][0-9]{0,25}", exponent in -360..320) {
        let text = format!("{digits}e{exponent}");
        prop_assert_eq!(number(&text).to_f64().to_bits(), text.parse::<f64>().unwrap().to_bits());
    }

    #[test]
    fn a_tie_goes_to_the_even_float_and_any_nudge_decides_it(bits in prop_oneof![0..8u64, 0..f64::MAX.to_bits()]) {
        let [low, high] = [bits, bits + 1].map(f64::from_bits);
        let [a, b] = [low, high].map(|x| Number::try_from(x).unwrap());
        let tie = (&a + &b) * number("1/2");
        let nudge = (b - a) * number("1e-40");
        prop_assert_eq!(tie.to_f64(), if bits.is_multiple_of(2) { low } else { high });
        prop_assert_eq!([(&tie - &nudge).to_f64(), (tie + nudge).to_f64()], [low, high]);
    }

    #[test]
    fn sums_products_and_comparisons_are_those_of_fractions(texts in proptest::array::uniform2("-?[0-9]{1,3}(e-?[0-3])?(/[1-9])?")) {
        let [a, b] = texts.map(|text| number(&text));
        let [x, y] = [&a, &b].map(Number::to_rational);
        prop_assert_eq!(a.cmp(&b), x.cmp(&y));
        prop_assert_eq!([&a + &b, &a - &b, a * b].map(|z| z.to_rational()), [&x + &y, &x - &y, x * y]);
    }
}

#[test]
fn numbers_compare_and_round_at_once_whatever_their_exponents() {
    assert_eq!(number("10e999999999"), number("1e1000000000"));
    assert!(number("-1e1000000000") < number("-1e-1000000000") && number("0e99") == number("-0"));
    assert_eq!(
        ["-1e1000000000", "1e-1000000000", "0.3"].map(|x| number(x).to_f64()),
        [f64::NEG_INFINITY, 0.0, 0.3]
    );
    assert_eq!(["0.1"; 10].map(number).iter().sum::<Number>(), 1.into());
}

#[test]
fn balls_take_operators_by_value_and_can_be_summed() {
    let third = Ball::one() / Ball::from(3.0);
    let mut total: Ball = [&third; 3].into_iter().sum();
    total -= [Ball::from(0.5), 2.0.into()].into_iter().product::<Ball>() + Ball::zero();
    assert!(total.holds(&Ball::ZERO) && total.radius() < 1e-35.into());
}

#[test]
fn points_and_bounds_are_written_in_decimal() {
    let points = [Point::ZERO, 0.5.into(), Complex::new(-3.0, -0.25).into(), Point::NAN];
    assert_eq!(points.map(|z| z.to_string()), ["0", "0.5", "-3 - 0.25i", "NaN"]);
    assert_eq!(format!("{:.3}", Point::from(2.0 / 3.0)), "0.667");
    for x in (-100..100).map(|k| 2f64.powi(k)).chain([0.1f64.next_up()]) {
        assert_eq!(Point::from(x).to_string().parse(), Ok(x));
    }
    assert_eq!(format!("{:9.3}", Bound::from(1.25e-15)), "  1.3e-15");
    let bounds = [Bound::ZERO, 1.25e-15.into(), Bound::INFINITE];
    assert_eq!(bounds.map(|bound| bound.to_string()), ["0", "1.3e-15", "inf"]);
}

#[track_caller]
fn assert_lists(source: impl Coefficients, expected: [(i128, i128); 2]) {
    assert_eq!((source.terms(), source.is_real()), (2, expected.iter().all(|z| z.1 == 0)));
    for (k, (re, im)) in expected.into_iter().enumerate() {
        let ball = source.ball(k, 200);
        assert_eq!(ball.centre().to_rationals(), (RBig::from(re), RBig::from(im)));
        assert!(ball.radius().is_zero());
    }
}

#[test]
fn each_ordinary_list_gives_its_coefficients() {
    let real = [(3, 0), (1, 0)];
    assert_lists(Box::<[f64]>::from([3.0, 1.0]), real);
    assert_lists(std::sync::Arc::<[f32]>::from([3.0, 1.0]), real);
    assert_lists([3u32, 1], real);
    assert_lists(vec![3i16, 1], real);
    assert_lists([u64::MAX, 1], [(u64::MAX.into(), 0), (1, 0)]);
    assert_lists([Complex::new(3f32, -2.0), 1.0.into()], [(3, -2), (1, 0)]);
    assert_lists([Complex::new(3i16, -2), 1.into()], [(3, -2), (1, 0)]);
    assert_lists(&[Ball::from(IBig::from(3)), Ball::ONE][..], real);
}

#[test]
#[cfg(feature = "ndarray")]
fn a_view_is_read_in_its_own_order() {
    let matrix = ndarray::array![[1.0, 5.0], [3.0, 7.0]];
    assert_lists(matrix.row(1), [(3, 0), (7, 0)]);
    assert_lists(matrix.column(0), [(1, 0), (3, 0)]);
    let mut backwards = matrix.row(0);
    backwards.invert_axis(ndarray::Axis(0));
    let mut rounded = [Default::default()];
    assert_eq!((backwards.floats(), backwards.rounded(1, &mut rounded)), (None, Some(0.0)));
    assert_eq!(rounded, [1.0.into()]);
    assert_lists(backwards, [(5, 0), (1, 0)]);
}
