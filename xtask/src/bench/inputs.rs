//! The polynomials of the benchmarks.

use std::f64::consts::TAU;
use std::fmt;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use roots::random::Family;
use roots::{Coefficients, IBig, Number, Polynomial, RBig};

const SEED: u64 = 1;
pub const FAMILIES: [Family; 3] = [Family::Kac, Family::Elliptic, Family::Flat];

/// A family, with real or complex coefficients.
#[derive(Clone, Copy)]
pub struct Kind {
    pub family: Family,
    pub complex: bool,
}

impl Kind {
    pub const KAC: Self = Self::real(Family::Kac);

    pub const fn real(family: Family) -> Self {
        Self { family, complex: false }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        FAMILIES
            .into_iter()
            .flat_map(|family| [false, true].map(|complex| Self { family, complex }))
    }

    pub fn polynomial(self, degree: usize) -> Polynomial {
        if self.complex {
            self.family.complex(degree, SEED)
        } else {
            self.family.real(degree, SEED)
        }
    }

    /// The words that make `roots` write the same polynomial.
    pub fn command(self, degree: usize) -> String {
        let family = format!("{:?}", self.family).to_lowercase();
        format!(
            "random --family {family} --degree {degree} --seed {SEED}{}",
            if self.complex { " --complex" } else { "" }
        )
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}, {}", self.family, if self.complex { "complex" } else { "real" })
    }
}

pub fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(SEED)
}

pub fn gaussians(count: usize, rng: &mut ChaCha8Rng) -> Vec<f64> {
    rng.sample_iter(StandardNormal).take(count).collect()
}

/// Odd coefficients of 20 bits.
pub fn noise(degree: usize, rng: &mut ChaCha8Rng) -> Vec<IBig> {
    (0..=degree).map(|_| IBig::from(rng.random_range(-(1 << 20)..1 << 20) | 1)).collect()
}

pub fn exactly(coefficients: Vec<IBig>) -> Polynomial {
    coefficients.into_iter().map(Number::from).collect::<Vec<_>>().into()
}

/// Well-conditioned polynomials whose coefficients are not Gaussian, after one whose are.
pub fn shapes(degree: usize) -> Vec<(&'static str, Vec<f64>)> {
    let mut rng = rng();
    let d = degree as f64;
    let mut shape = |name, coefficient: &dyn Fn(usize, &mut ChaCha8Rng) -> f64| {
        (name, (0..=degree).map(|k| coefficient(k, &mut rng)).collect())
    };
    let gaussian = |rng: &mut ChaCha8Rng| rng.sample::<f64, _>(StandardNormal);
    vec![
        shape("Kac", &|_, rng| gaussian(rng)),
        shape("±1", &|_, rng| if rng.random() { 1.0 } else { -1.0 }),
        shape("z^n − 1", &|k, _| f64::from(k == degree) - f64::from(k == 0)),
        shape("Σ(k+1)z^k", &|k, _| (k + 1) as f64),
        shape("sparse, about 20 terms", &|k, rng| {
            if k % degree == 0 || rng.random_bool(18.0 / d) { gaussian(rng) } else { 0.0 }
        }),
        shape("Cauchy", &|_, rng| gaussian(rng) / gaussian(rng)),
        shape("seismic trace", &|k, rng| {
            (-8.0 * k as f64 / d).exp() * ((TAU * k as f64 / 83.0).sin() + 0.3 * gaussian(rng))
        }),
    ]
}

/// `polynomial` times (z − a)(z − b), exactly.
pub fn with_roots(polynomial: &Polynomial, a: &RBig, b: &RBig) -> Polynomial {
    let mut terms: Vec<RBig> = (0..polynomial.terms())
        .filter_map(|k| Some(polynomial.exact(k)?.re.to_rational()))
        .collect();
    for root in [a, b] {
        terms.insert(0, RBig::ZERO);
        for k in 1..terms.len() {
            terms[k - 1] = &terms[k - 1] - root * &terms[k];
        }
    }
    terms.into_iter().map(Number::from).collect::<Vec<_>>().into()
}
