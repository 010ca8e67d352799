//! Each error bound, against exact or much more precise arithmetic.

mod arithmetic;
mod balls;
mod exact;
mod fingerprints;
mod floats;
mod ladder;
mod limbs;
mod not_finite;
mod sources;

use bigfloat_series::{Ball, IBig, Point, RBig};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// An integer of up to `words` 64-bit words.
fn integer(words: usize) -> impl Strategy<Value = IBig> {
    prop::collection::vec(any::<i64>(), 0..=words)
        .prop_map(|words| words.into_iter().fold(IBig::ZERO, |n, word| (n << 64) + word))
}

fn point() -> impl Strategy<Value = Point> {
    (integer(4), integer(4), -400..400i64)
        .prop_map(|(re, im, exponent)| Point::new(re, im, exponent))
}

/// Whether a ball holds re + i·im, decided exactly.
fn holds(ball: &Ball, (re, im): (RBig, RBig)) -> bool {
    let ((x, y), radius) =
        (ball.centre().to_rationals(), Point::from(ball.radius().to_wide()).to_rationals().0);
    ball.radius().is_finite() && (x - re).pow(2) + (y - im).pow(2) <= radius.pow(2)
}
