//! Bounds on what an expansion will cost, known before it is done.

use std::f64::consts::LOG2_10;

use bigfloat_series::Number;
use dashu_base::BitTest;

use super::fraction::Algebra;
use crate::MAX_DEGREE;

/// The most bits in one coefficient, in one polynomial, and passing through all the products.
const MAX_COEFFICIENT: f64 = (1u64 << 25) as f64;
const MAX_BITS: f64 = (1u64 << 31) as f64;
const MAX_WORK: f64 = (1u64 << 37) as f64;
/// What a term takes besides its digits.
const OVERHEAD: f64 = 512.0;

/// Bounds on a polynomial over a common denominator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    degree: f64,
    terms: f64,
    /// log2 of the sum of the moduli of the coefficients, or 0 if that is more.
    norm: f64,
    /// log2 of the denominator: the part that is a power of ten, and the rest.
    tens: f64,
    other: f64,
    work: f64,
}

impl Size {
    const ONE: Self = Self { degree: 0.0, terms: 1.0, norm: 0.0, tens: 0.0, other: 0.0, work: 0.0 };

    fn bits(self) -> f64 {
        self.norm + self.tens + self.other
    }

    /// About the bytes that computing it takes: the last product holds some eight copies of its digits.
    pub fn bytes(self) -> u64 {
        (self.terms * (self.bits() + OVERHEAD)) as u64
    }

    pub fn is_small(self) -> bool {
        self.work < 1e6
    }

    /// Refuses a polynomial that must be written out in full, zeros included, and is too long for that.
    pub fn check_dense(degree: usize) -> Result<(), String> {
        Self { degree: degree as f64, terms: degree as f64, ..Self::ONE }.check()
    }
}

impl Algebra for Size {
    fn number(number: &Number) -> Self {
        let (_, denominator, exponent) = number.to_parts();
        let size = Self {
            norm: number.to_wide(&mut Default::default()).log2_norm().max(0.0),
            tens: (-exponent).max(0) as f64 * LOG2_10,
            other: (denominator.bit_len() - 1) as f64,
            ..Self::ONE
        };
        Self { work: 32.0 * size.bits(), ..size }
    }

    fn unit() -> Self {
        Self::ONE
    }

    fn variable() -> Self {
        Self { degree: 1.0, ..Self::ONE }
    }

    fn sum(terms: Vec<Self>) -> Self {
        sum(&terms)
    }

    fn check(&self) -> Result<(), String> {
        if self.degree > MAX_DEGREE as f64 {
            return Err(format!("the degree is past the limit of {MAX_DEGREE}"));
        }
        if self.bits() > MAX_COEFFICIENT {
            let limit = "the limit of 10 million digits for an expression";
            return Err(format!("a coefficient would be past {limit}"));
        }
        if self.terms * (self.bits() + OVERHEAD) > MAX_BITS || self.work > MAX_WORK {
            return Err("the expansion would be past the limit of 256 MiB, or take too long".into());
        }
        Ok(())
    }

    /// The denominator of a reciprocal is at most the square of the numerator.
    fn inverse(self) -> Self {
        Self { norm: self.tens + self.other, tens: 0.0, other: 2.0 * self.bits(), ..self }
    }

    /// A bound cannot tell.
    fn is_zero(&self) -> bool {
        false
    }

    fn again(&self) -> Self {
        Self { work: 0.0, ..*self }
    }

    fn times(&self, other: &Self) -> Self {
        let (degree, pairs) = (self.degree + other.degree, self.terms * other.terms);
        let (norm, tens, rest) =
            (self.norm + other.norm, self.tens + other.tens, self.other + other.other);
        let size = Self {
            degree,
            terms: pairs.min(degree + 1.0),
            norm,
            tens,
            other: rest,
            work: self.work + other.work,
        };
        let cost = (size.bits() + OVERHEAD)
            * if is_dense(self.terms, other.terms, degree) { 32.0 * (degree + 1.0) } else { pairs };
        Self { work: size.work + cost, ..size }
    }

    /// By repeated squaring. A power n of t terms has at most C(n + t − 1, t − 1) terms.
    fn power(&self, n: u64) -> Self {
        let most_terms = |n: u64| {
            (1..self.terms.min(64.0) as u64)
                .map(|i| (n as f64 + i as f64) / i as f64)
                .product::<f64>()
        };
        let powers = (0..u64::BITS - n.leading_zeros()).rev().fold(Self::ONE, |power, bit| {
            let square = power.times(&power.again());
            let next = if n >> bit & 1 == 1 { square.times(&self.again()) } else { square };
            Self {
                terms: if self.terms <= 64.0 {
                    next.terms.min(most_terms(n >> bit))
                } else {
                    next.terms
                },
                ..next
            }
        });
        Self { work: powers.work + self.work, ..powers }
    }
}

/// Whether a product is cheaper as one product of long integers than term by term.
pub(super) fn is_dense(left_terms: f64, right_terms: f64, degree: f64) -> bool {
    left_terms * right_terms > 32.0 * (degree + 1.0)
}

fn sum(sizes: &[Size]) -> Size {
    let most = |part: fn(&Size) -> f64| sizes.iter().map(part).fold(0.0, f64::max);
    let total = |part: fn(&Size) -> f64| sizes.iter().map(part).sum::<f64>();
    // Denominators of exactly the same size are taken to be the same.
    let mut others: Vec<f64> = sizes.iter().map(|size| size.other).collect();
    others.sort_by(f64::total_cmp);
    others.dedup();
    let (degree, norm) =
        (most(|size| size.degree), most(|size| size.norm) + (sizes.len() as f64).log2());
    let terms = total(|size| size.terms);
    let size = Size {
        degree,
        terms: terms.min(degree + 1.0),
        norm,
        tens: most(|size| size.tens),
        other: others.iter().sum(),
        work: 0.0,
    };
    Size { work: total(|size| size.work) + terms * (size.bits() + OVERHEAD), ..size }
}
