use bigfloat_series::exact::{ExactError, real_factor, square_free_factors};
use bigfloat_series::{Ball, Coefficients, Complex, IBig, Number, Point, Polynomial, Stream};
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
fn roots_that_agree_modulo_the_first_prime_are_still_distinct() {
    const FIRST_PRIME: i64 = 67_108_837;
    assert!(
        square_free_factors(&product(&[(1, 0), (1 + FIRST_PRIME, 0)]), &|| false)
            .unwrap()
            .is_none()
    );
}

#[test]
fn the_real_factor_has_the_real_roots_only() {
    let factor = real_factor(&product(&[(1, 0), (1, 0), (5, 1), (7, -2)]), &|| false).unwrap();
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
