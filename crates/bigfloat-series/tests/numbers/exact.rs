use bigfloat_series::exact::{ExactError, Mirror, square_free_factors};
use bigfloat_series::{
    Ball, Coefficients, Complex, IBig, Memory, Number, Point, Polynomial, Stream, exact,
};
use proptest::prelude::*;

use crate::seeded;

/// Π (3z − root) over Gaussian integers.
fn product(roots: &[(i64, i64)]) -> Vec<Complex<Number>> {
    let mut terms = vec![Point::ONE];
    for &(re, im) in roots {
        let (root, zero) = (Point::new(re.into(), im.into(), 0), [Point::ZERO]);
        let shifted = zero.iter().chain(&terms).zip(terms.iter().chain(&zero));
        terms = shifted
            .map(|(lower, term)| &(lower * &IBig::from(3).into()) - &(term * &root))
            .collect();
    }
    terms
        .iter()
        .map(Point::to_rationals)
        .map(|(re, im)| Complex::new(re.into(), im.into()))
        .collect()
}

/// Whether a polynomial with integer coefficients vanishes at root/3.
fn vanishes(polynomial: &Polynomial, (re, im): (i64, i64)) -> bool {
    let root = Point::new(re.into(), im.into(), 0);
    let term = |k: usize| {
        polynomial.ball(k, 100_000).centre() * &IBig::from(3).pow(polynomial.terms() - 1 - k).into()
    };
    (0..polynomial.terms()).rev().fold(Point::ZERO, |sum, k| &(&sum * &root) + &term(k)).is_zero()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn each_root_is_in_the_factor_of_its_multiplicity(
        roots in prop::collection::btree_map((any::<i64>(), prop_oneof![Just(0), -9..9i64]), 1..5usize, 1..6),
    ) {
        let all: Vec<_> = roots.iter().flat_map(|(&root, &times)| std::iter::repeat_n(root, times)).collect();
        let factors = square_free_factors(&product(&all), &|| false).unwrap();
        prop_assert_eq!(factors.is_none(), all.len() == roots.len());
        if let Some(factors) = factors {
            prop_assert_eq!(factors.iter().map(|(factor, _)| factor.terms() - 1).sum::<usize>(), roots.len());
            for (&root, &times) in &roots {
                prop_assert!(factors.iter().all(|(factor, power)| vanishes(factor, root) == (*power == times)));
            }
        }
    }
}

#[test]
fn roots_that_agree_modulo_the_first_primes_are_still_distinct() {
    // The first primes are among these numbers, so the two roots agree modulo each of them.
    let gap: IBig = (1..200).map(|c| IBig::from((1i64 << 47) - (c << 24) + 1)).product();
    let pair = [&gap + 1, -gap - 2, IBig::ONE];
    assert!(square_free_factors(&pair, &|| false).unwrap().is_none());
}

fn noise(degree: usize, seed: u64) -> Vec<IBig> {
    let next = |x: &u64| Some(x.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    let numbers = std::iter::successors(Some(seed), next).skip(1).take(degree + 1);
    numbers.map(|x| IBig::from((x as i64 >> 34) | 1)).collect()
}

/// The coefficients over the leading one.
fn monic(p: &dyn Coefficients) -> Vec<String> {
    let value = |k: usize| p.exact(k).unwrap().re.to_rational();
    (0..p.terms()).map(|k| (value(k) / value(p.terms() - 1)).to_string()).collect()
}

#[test]
fn long_factors_are_split_by_the_half_gcd() {
    let factors = [(noise(1700, 1), 1), (noise(900, 2), 2), (noise(333, 3), 5)];
    let copies = factors.iter().flat_map(|(factor, times)| std::iter::repeat_n(factor, *times));
    let p = copies.fold(vec![IBig::ONE], |p, factor| exact::product(&p, factor));
    let found = square_free_factors(&p, &|| false).unwrap().unwrap();
    assert_eq!(found.len(), 3);
    for ((found, power), (factor, times)) in found.iter().zip(&factors) {
        assert_eq!((monic(found), power), (monic(factor), times));
    }
    let rest = exact::coprime_part(&p, &factors[1].0, &|| false).unwrap();
    assert_eq!(rest.terms(), p.len() - 1800);
}

#[test]
fn a_scale_of_the_variable_is_not_multiplied_out() {
    // (1 + 10ⁿx)²(1 − 10ⁿx)
    let p = [1, 1, -1, -1].map(IBig::from).into_iter().zip(0..);
    let p: Vec<_> = p.map(|(a, k)| Number::scaled(a, k * 300_000_000)).collect();
    let found = square_free_factors(&p, &|| false).unwrap().unwrap();
    assert_eq!(found[1].0.exact(1).unwrap().re.to_string(), "1e300000000");
    let [common, ..] = exact::common_factor(&p, &p[..2].to_vec(), &|| false).unwrap();
    assert_eq!(common.exact(1).unwrap().re.to_string(), "1e300000000");
}

#[test]
fn a_symmetric_factor_has_the_roots_on_the_curve_and_the_mirror_pairs() {
    let p = product(&[(3, 4), (3, 4), (1, 0), (25, 0), (0, 7), (2, 9), (-2, 9), (0, 0)]);
    let cases: [(_, &[_], _); 2] = [
        (Mirror::Circle("5/3".parse().unwrap()), &[(3, 4), (1, 0), (25, 0)], 4),
        (Mirror::ImaginaryAxis, &[(0, 7), (2, 9), (-2, 9), (0, 0)], 4),
    ];
    for (mirror, roots, degree) in cases {
        let factor = symmetric_factor(&p, &mirror);
        assert!(factor.terms() == degree + 1 && roots.iter().all(|&root| vanishes(&factor, root)));
    }
}

#[test]
fn the_real_factor_has_the_real_roots_only() {
    let p = product(&[(1, 0), (1, 0), (5, 1), (7, -2)]);
    let factor = symmetric_factor(&p, &Mirror::RealAxis);
    assert!(factor.terms() == 3 && factor.is_real() && vanishes(&factor, (1, 0)));
}

#[test]
fn exact_algebra_says_why_it_cannot_run() {
    assert_eq!(
        square_free_factors(&Stream::real(2, |_, _| Ball::ONE), &|| false).unwrap_err(),
        ExactError::Inexact
    );
    assert_eq!(square_free_factors(&[1, 2, 1], &|| true).unwrap_err(), ExactError::Stopped);
}

#[test]
fn a_circle_is_scaled_with_the_variable() {
    // x³⁰⁰⁰ + … + 1 in the variable x/10¹⁰⁰⁰. Multiplied out, it would be past the limit.
    let p: Vec<_> = (0..=3000).map(|k| Number::scaled(IBig::ONE, -1000 * k)).collect();
    let circle = |text: &str| Mirror::Circle(text.parse::<Number>().unwrap().to_rational());
    let terms = |text| symmetric_factor(&p, &circle(text)).terms();
    assert_eq!([terms("1e1000"), terms("2e1000")], [3001, 1]);
}

fn symmetric_factor(p: &dyn Coefficients, mirror: &Mirror) -> Polynomial {
    exact::symmetric_factor(p, mirror, Memory::default(), &|| false).unwrap()
}
