//! The classical families of random polynomials.

use std::f64::consts::LOG10_2;

use bigfloat_series::{Basis, Number, Polynomial, PowersOfTen, Wide};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

/// A family: aₖ is a standard Gaussian times a weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Weights of 1. The roots crowd the unit circle.
    Kac,
    /// Weights √C(d, k). The roots are uniform on the Riemann sphere.
    Elliptic,
    /// Weights 1/√k!. The roots are uniform in a disk of radius √d.
    Flat,
}

impl Family {
    /// A polynomial with real coefficients, each an exact decimal of 17 digits.
    pub fn real(self, degree: usize, seed: u64) -> Polynomial {
        self.parts(degree, seed, 1).collect::<Vec<_>>().into()
    }

    /// The same with complex coefficients, whose two parts are independent.
    pub fn complex(self, degree: usize, seed: u64) -> Polynomial {
        Polynomial::from_pairs(self.parts(degree, seed, 2).collect())
    }

    fn parts(self, degree: usize, seed: u64, each: usize) -> impl Iterator<Item = Number> {
        let basis = match self {
            Self::Kac => Basis::Monomial,
            Self::Elliptic => Basis::Elliptic,
            Self::Flat => Basis::Flat,
        };
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut tens = PowersOfTen::default();
        basis.weights(degree).flat_map(move |weight| std::iter::repeat_n(weight, each)).map(
            move |weight| {
                let gaussian: f64 = StandardNormal.sample(&mut rng);
                let value = weight * Wide::from(gaussian);
                // The binary exponent gives the decimal one, or one too few.
                let mut exponent = (value.exponent() as f64 * LOG10_2).floor() as i64 - 16;
                let mut digits = (value * tens.wide(-exponent)).in_units(0).re as i64;
                if digits.abs() >= 10i64.pow(17) {
                    (digits, exponent) = (digits / 10, exponent + 1);
                }
                i32::try_from(exponent).map_or_else(
                    |_| Number::scaled(digits.into(), exponent),
                    |exponent| Number::decimal(digits, exponent),
                )
            },
        )
    }
}
