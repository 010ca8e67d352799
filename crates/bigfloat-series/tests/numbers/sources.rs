use bigfloat_series::{
    Ball, Basis, Coefficients, Complex, IBig, Number, NumberError, Point, Polynomial, PowersOfTen,
    RBig, ROUNDOFF, Weighted, Wide,
};
use proptest::prelude::*;

use crate::{holds, integer, seeded};

/// Checks that the shortcut to `f64` keeps the error that it claims.
fn check_rounding(source: &dyn Coefficients, start: usize) {
    let mut rounded = [Wide::default()];
    let claimed = source.rounded(start, &mut rounded).unwrap();
    let truth = source.ball(start, 200);
    assert!(truth.relative_radius().log2() <= -200.0);
    assert!(
        Point::from(rounded[0]).difference(truth.centre()).log2_norm()
            <= claimed.log2() + truth.norm().log2()
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn text_is_read_exactly_and_written_back(top in integer(2), bottom in 1..u64::MAX, exponent in -400..400i32, bits in 10..400usize) {
        let number: Number = format!("{top}e{exponent}/{bottom}").parse().unwrap();
        let truth = RBig::from(top) / RBig::from(bottom) * RBig::from(10).pow(exponent as isize);
        prop_assert_eq!(&number.to_string().parse::<Number>().unwrap().to_rational(), &truth);
        let ball = [number].ball(0, bits);
        prop_assert!(ball.relative_radius().log2() <= -(bits as f64) && holds(&ball, (truth, RBig::ZERO)));
    }

    #[test]
    fn decimals_of_any_size_round_within_their_bound(re: i64, im: i64, exponent in -1_000_000_000..1_000_000_000i32, gap in -30..30) {
        check_rounding(&[Complex::new(Number::decimal(re, exponent), Number::decimal(im, exponent + gap))], 0);
    }

    #[test]
    fn long_fractions_round_within_their_bounds(top in integer(9), bottom in integer(9), exponent in -70..70i32, bits in 1..300usize) {
        prop_assume!(!top.is_zero() && !bottom.is_zero());
        let number: Number = format!("{top}e{exponent}/{bottom}").parse().unwrap();
        let truth = RBig::from(top) / RBig::from(bottom) * RBig::from(10).pow(exponent as isize);
        let ball = number.to_ball(bits, &mut PowersOfTen::default());
        prop_assert!(ball.relative_radius().log2() <= -(bits as f64) && holds(&ball, (truth, RBig::ZERO)));
        check_rounding(&[number], 0);
    }

    #[test]
    fn weights_round_within_their_bound(degree in 1..700usize, share in 0.0..1.0f64) {
        for basis in [Basis::Elliptic, Basis::Flat] {
            check_rounding(&Weighted::new(vec![0.3; degree + 1], basis), (share * degree as f64) as usize);
        }
    }
}

#[test]
fn weights_keep_their_bound_over_many_steps() {
    for basis in [Basis::Elliptic, Basis::Flat] {
        let weighted = Weighted::new(vec![0.3; 20_001], basis);
        [9_999, 15_111, 20_000].into_iter().for_each(|k| check_rounding(&weighted, k));
    }
}

#[test]
fn powers_of_ten_stay_within_their_bound_along_a_run() {
    let (mut tens, mut exact) = (PowersOfTen::default(), PowersOfTen::default());
    for n in (-9000..9000).step_by(37).chain((-9000..9000).rev().step_by(41)) {
        let truth = exact.times(&Ball::ONE, n, 200);
        let error = Point::from(tens.wide(n)).difference(truth.centre());
        assert!(error.log2_norm() <= (3.1 * ROUNDOFF).log2() + truth.norm().log2());
    }
}

#[test]
fn weights_have_their_known_squares() {
    let square = |basis, k| Weighted::new(vec![1; 301], basis).ball(k, 300).pow(2, 300);
    assert!(holds(&square(Basis::Elliptic, 297), (RBig::from(300 * 299 * 298 / 6), RBig::ZERO)));
    assert!(holds(&square(Basis::Flat, 5), (RBig::ONE / RBig::from(120), RBig::ZERO)));
}

#[test]
fn a_decimal_tenth_is_not_the_float() {
    let tenth = RBig::ONE / RBig::from(10);
    assert_eq!("0.1".parse::<Number>().unwrap().to_rational(), tenth);
    assert_eq!(
        Number::try_from(0.1).unwrap().to_rational(),
        RBig::from(3_602_879_701_896_397u64) / RBig::from(IBig::ONE << 55)
    );
    assert!(!holds(&Ball::from(0.1), (tenth, RBig::ZERO)));
}

#[test]
fn bad_text_names_its_fault() {
    let long = "1".repeat(Number::MAX_DIGITS + 1);
    let cases = [
        ("1.2.3", NumberError::Malformed),
        ("", NumberError::Malformed),
        ("-Infinity", NumberError::NotFinite),
        ("1/0", NumberError::ZeroDenominator),
        ("1e1000000001", NumberError::ExponentTooLarge),
        (&long, NumberError::TooManyDigits),
    ];
    for (text, fault) in cases {
        assert_eq!(text.parse::<Number>().unwrap_err(), fault);
    }
}

#[test]
fn a_sparse_polynomial_reads_like_a_dense_one() {
    let term = |n: i64| Complex::new(Number::from(n), Number::ZERO);
    let sparse =
        Polynomial::from(std::collections::BTreeMap::from([(0, term(2)), (3, term(5))])).reversed();
    let values: Vec<_> = sparse.into_values().iter().map(|z| z.re.to_f64()).collect();
    assert_eq!(values, [5.0, 0.0, 0.0, 2.0]);
}

#[test]
fn a_number_at_the_limit_of_the_exponent_reads_back() {
    for text in ["1.5e-1000000000", "-0.025e-1000000000", "1e1000000000/1e-3", "2e-1000000000/30"] {
        let number: Number = text.parse().unwrap();
        let again: Number = number.to_string().parse().unwrap();
        assert_eq!(again.divided_by(&number).unwrap().to_rational(), RBig::ONE, "{text}");
    }
}

#[test]
fn a_huge_exponent_stays_out_of_range() {
    for exponent in [5_553_023_288_523_357_132, i64::MAX, i64::MIN] {
        let (number, tens) = (Number::scaled((-1).into(), exponent), &mut PowersOfTen::default());
        assert!(number.to_wide(tens).exponent().signum() == exponent.signum());
        assert!(
            number.to_wide(tens).exponent().abs() > 1 << 60 && number.rational_bits() > 1 << 60
        );
        assert!(!number.to_ball(64, tens).relative_radius().is_finite());
    }
}

#[test]
fn inverse_bounds_are_just_above_the_reciprocals_of_the_weights() {
    for basis in [Basis::Monomial, Basis::Elliptic, Basis::Flat] {
        let weights = Weighted::new(vec![1.0; 301], basis).balls(0..301, 200);
        for (weight, inverse) in weights.iter().zip(basis.inverse_bounds(300)) {
            let product = weight.mul(&Point::from(inverse.to_wide()).into(), 200);
            let excess = product.centre().difference(&Point::ONE).in_units(0).re;
            assert!((0.0..1e-12).contains(&excess), "{basis:?}: {excess}");
        }
    }
}
