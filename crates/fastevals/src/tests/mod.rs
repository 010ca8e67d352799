//! Each error bound, against ball arithmetic of much higher precision. All are seeded.

mod hard;
mod kernels;
mod models;
mod plain;
mod values;

use bigfloat_series::{Ball, Basis, Bound, Coefficients, Complex64, IBig, Point, Weighted};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const BITS: usize = 256;

pub(crate) fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(1)
}

pub(crate) fn in_disk(rng: &mut ChaCha8Rng, radius: f64) -> Complex64 {
    Complex64::from_polar(radius * rng.random::<f64>().powf(0.2), rng.random_range(0.0..6.3))
}

/// Real and complex polynomials in each basis. Those with equal signs make errors add up.
pub(crate) fn polynomials(degree: usize) -> Vec<Weighted<Vec<Complex64>>> {
    let mut rng = rng();
    let mut all = vec![Weighted::new(vec![Complex64::from(0.1); degree + 1], Basis::Monomial)];
    for (basis, real) in [
        (Basis::Monomial, true),
        (Basis::Monomial, false),
        (Basis::Elliptic, true),
        (Basis::Flat, false),
    ] {
        let coefficient =
            |_| Some(in_disk(&mut rng, 1.0)).map(|z| if real { z.re.into() } else { z });
        all.push(Weighted::new((0..=degree).filter_map(coefficient).collect(), basis));
    }
    all
}

/// Π (z − k) for k from 1 to n.
pub(crate) fn wilkinson(n: usize) -> Vec<IBig> {
    (1..=n).fold(vec![IBig::ONE], |p, root| {
        let at = |k: usize| p.get(k).cloned().unwrap_or_default();
        (0..=p.len()).map(|k| at(k.wrapping_sub(1)) - at(k) * root).collect()
    })
}

/// A polynomial in balls.
pub(crate) struct Oracle(Vec<Ball>, usize);

impl Oracle {
    pub fn new(source: &dyn Coefficients, bits: usize) -> Self {
        Self(source.balls(0..source.terms(), bits), bits)
    }

    /// p(z) and p′(z).
    pub fn at(&self, z: &Ball) -> (Ball, Ball) {
        let step = |sum: Ball, term: &Ball| sum.mul(z, self.1).add(term, self.1);
        self.0.iter().rev().fold((Ball::ZERO, Ball::ZERO), |(value, slope), term| {
            let slope = step(slope, &value);
            (step(value, term), slope)
        })
    }
}

/// e^(2πi·numerator/denominator).
pub(crate) fn turn(numerator: i64, denominator: u64) -> Ball {
    Ball::root_of_unity(denominator, BITS)
        .pow(numerator.rem_euclid(denominator as i64) as u64, BITS)
}

#[track_caller]
pub(crate) fn assert_within(found: impl Into<Ball>, truth: &Ball, bound: impl Into<Bound>) {
    let found = found.into();
    let bound = bound.into();
    let error = Bound::norm(found.centre().difference(truth.centre())) + truth.radius();
    assert!(
        error <= bound && bound.is_finite(),
        "an error of 2^{:.1} is above its bound of 2^{:.1}",
        error.log2(),
        bound.log2()
    );
}

/// Checks a model of p(z)/z^pivot at z = origin + factor·x. It is known only up to a constant, which the largest of some
/// values fixes.
#[track_caller]
pub(crate) fn assert_models(
    oracle: &Oracle,
    pivot: usize,
    (origin, factor): (&Point, &Point),
    model: &[Complex64],
    error: f64,
) {
    let bits = oracle.1;
    let model = Oracle::new(&model.to_vec(), oracle.1);
    let values = [0.0, 0.8, 1.6, 2.4, 3.1, 3.9, 4.7, 5.5].map(|angle| {
        let x = Ball::from(Complex64::from_polar(0.999, angle));
        let z = Ball::from(origin + &(factor * x.centre()));
        (model.at(&x).0, oracle.at(&z).0.div(&z.pow(pivot as u64, bits), bits))
    });
    let (g, f) =
        values.iter().max_by(|a, b| a.1.norm().log2().total_cmp(&b.1.norm().log2())).unwrap();
    for (found, truth) in &values {
        assert_within(found.clone(), &truth.mul(g, bits).div(f, bits), 2.0 * error);
    }
}
