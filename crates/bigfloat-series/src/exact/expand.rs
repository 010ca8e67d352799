//! Series in the classical bases, expanded in powers.

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_complex::Complex;
use numeric_runtime::Memory;

use super::{ExactError, Stop, check_memory};
use crate::{Coefficients, Number, Polynomial};

/// No longer coefficient is expanded, and no series whose expansion may take more bits than the second.
const MOST_BITS: (u64, u64) = (1 << 25, 1 << 33);

/// A sequence of polynomials P₀ = 1, P₁, … in t, or the Bernstein basis of the series' own degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// tᵏ.
    Powers,
    /// Chebyshev's, of the first kind.
    Chebyshev,
    /// C(n, k)·tᵏ·(1 − t)ⁿ⁻ᵏ.
    Bernstein,
    /// Legendre's.
    Legendre,
    /// Laguerre's.
    Laguerre,
    /// Hermite's, with the leading coefficient 2ᵏ.
    Hermite,
    /// Hermite's, monic.
    HermiteE,
}

impl Family {
    /// [a, b, c, d] in d·Pₖ₊₁ = (a·t + b)·Pₖ − c·Pₖ₋₁. For Bernstein's basis, Pₖ is C(n, k)·tᵏ.
    fn recurrence(self, k: i64, n: i64) -> [i64; 4] {
        match self {
            Self::Powers => [1, 0, 0, 1],
            Self::Chebyshev => [1 + k.min(1), 0, 1, 1],
            Self::Bernstein => [n - k, 0, 0, k + 1],
            Self::Legendre => [2 * k + 1, 0, k, k + 1],
            Self::Laguerre => [-1, 2 * k + 1, k, k + 1],
            Self::Hermite => [2, 0, 2 * k, 1],
            Self::HermiteE => [1, 0, k, 1],
        }
    }
}

/// Integers in the ratio of these numbers.
fn cleared(numbers: &[RBig]) -> Vec<IBig> {
    let multiple =
        |common: UBig, x: &RBig| x.denominator() / (&common).gcd(x.denominator()) * common;
    let common = numbers.iter().fold(UBig::ONE, multiple);
    numbers.iter().map(|x| x.numerator() * (&common / x.denominator())).collect()
}

/// (`constant` + `slope`·x)·p.
fn times_line(p: &[IBig], constant: &IBig, slope: &IBig) -> Vec<IBig> {
    let mut product: Vec<_> = p.iter().map(|a| a * constant).chain([IBig::ZERO]).collect();
    product[1..].iter_mut().zip(p).for_each(|(sum, a)| *sum += a * slope);
    product
}

/// A positive multiple of Σ cₖ·Pₖ(a + b·x) in powers of x, where `line` is [a, b]. It takes O(n²) operations
/// on long integers.
///
/// ```
/// use bigfloat_series::exact::{Family, expand};
/// use bigfloat_series::{Coefficients, RBig};
///
/// // Legendre's P₂ is a multiple of 3x² − 1.
/// let p = expand(&[0, 0, 1], Family::Legendre, [&RBig::ZERO, &RBig::ONE], &|| false)?;
/// let [constant, leading] = [0, 2].map(|k| p.exact(k).unwrap().re.to_f64());
/// assert_eq!(leading / constant, -3.0);
/// # Ok::<(), bigfloat_series::exact::ExactError>(())
/// ```
pub fn expand(
    source: &dyn Coefficients,
    family: Family,
    line: [&RBig; 2],
    stop: Stop<'_>,
) -> Result<Polynomial, ExactError> {
    expand_within(source, family, line, Memory::default(), stop)
}

/// [`expand`], with a limit on memory.
pub fn expand_within(
    source: &dyn Coefficients,
    family: Family,
    [offset, slope]: [&RBig; 2],
    memory: Memory,
    stop: Stop<'_>,
) -> Result<Polynomial, ExactError> {
    let (terms, mut parts) = (source.terms(), Vec::new());
    let [u, v, w] = &cleared(&[offset.clone(), slope.clone(), RBig::ONE])[..] else {
        unreachable!("three numbers give three integers")
    };
    let growth = [u, v, w].map(crate::point::length).iter().sum::<i64>() + 8;
    if (terms as f64).powi(2) * growth as f64 > MOST_BITS.1 as f64 {
        return Err(ExactError::TooLarge);
    }
    check_memory(memory, (terms as f64).powi(2) * growth as f64 / 2.0)?;
    for k in 0..terms {
        let z = source.exact(k).ok_or(ExactError::Inexact)?;
        if z.re.rational_bits().max(z.im.rational_bits()) > MOST_BITS.0 {
            return Err(ExactError::TooLarge);
        }
        parts.extend([z.re.to_rational(), z.im.to_rational()]);
    }
    // With t = (u + v·x)/w, `factor` is wᵏ·Pₖ times the product of the d so far, and so is each sum.
    let (mut sums, mut factor, mut before) =
        ([const { Vec::new() }; 2], vec![IBig::ONE], Vec::new());
    let mut last = IBig::ONE;
    for (k, term) in cleared(&parts).chunks(2).enumerate() {
        if stop() {
            return Err(ExactError::Stopped);
        }
        for (sum, part) in sums.iter_mut().zip(term) {
            *sum = match family {
                Family::Bernstein => times_line(sum, &((w - u) * &last), &(-v * &last)),
                _ => times_line(sum, &(w * &last), &IBig::ZERO),
            };
            sum.iter_mut().zip(&factor).for_each(|(sum, a)| *sum += a * part);
        }
        let [a, b, c, d] = family.recurrence(k as i64, terms as i64 - 1).map(IBig::from);
        let (mut next, weight) =
            (times_line(&factor, &(&a * u + b * w), &(a * v)), c * last * w * w);
        next.iter_mut().zip(&before).for_each(|(next, a)| *next -= a * &weight);
        (before, last) = (std::mem::replace(&mut factor, next), d);
    }
    let [re, im] = sums;
    let value = |(re, im): (IBig, IBig)| Complex::new(Number::from(re), im.into());
    Ok(re.into_iter().zip(im).map(value).collect::<Vec<_>>().into())
}
