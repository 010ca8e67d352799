//! Series in the classical bases, expanded in powers.

use dashu_base::{BitTest, UnsignedAbs};

use super::basis::{Series, SeriesKind};
use crate::exact::{ExactError, Stop, check_memory, common_denominator, numerator_over, poll};
use crate::{Coefficients, Complex, IBig, Memory, Number, Polynomial, RBig};

/// No longer coefficient is expanded.
const MOST_TERM_BITS: u64 = 1 << 25;
/// No series is expanded whose expansion may take more bits.
const MOST_BITS: f64 = (1u64 << 33) as f64;

fn recurrence(series: &Series, k: usize) -> Option<[RBig; 3]> {
    series.kind().recurrence(k, &series.parameters().each_ref().map(Number::to_rational))
}

/// Each member of a basis of so many terms, in powers of the basis' own variable.
pub(super) fn basis_in_powers(series: &Series, terms: usize) -> Option<Vec<Vec<RBig>>> {
    let mut members = vec![vec![RBig::ZERO; terms]; terms];
    if series.kind() == SeriesKind::Bernstein {
        // Member j is C(n, j)·tʲ·(1 − t)ⁿ⁻ʲ.
        let mut binomial = RBig::ONE;
        for (j, member) in members.iter_mut().enumerate() {
            member[j] = binomial.clone();
            for k in j + 1..terms {
                member[k] = -&member[k - 1] * RBig::from(terms - k) / RBig::from(k - j);
            }
            binomial = binomial * RBig::from(terms - 1 - j) / RBig::from(j + 1);
        }
        return Some(members);
    }
    members.first_mut()?[0] = RBig::ONE;
    for j in 0..terms - 1 {
        let [a, b, c] = recurrence(series, j)?;
        for k in 0..=j + 1 {
            let below = k.checked_sub(1).map_or(RBig::ZERO, |k| &a * &members[j][k]);
            let before = j.checked_sub(1).map_or(RBig::ZERO, |j| &c * &members[j][k]);
            members[j + 1][k] = below + &b * &members[j][k] - before;
        }
    }
    Some(members)
}

/// Integers in the ratio of these numbers.
fn cleared<const N: usize>(numbers: [RBig; N]) -> [IBig; N] {
    let common = common_denominator(&numbers);
    numbers.map(|x| numerator_over(&x, &common))
}

/// (`constant` + `slope`·x)·p.
fn times_line(p: &[IBig], constant: &IBig, slope: &IBig) -> Vec<IBig> {
    let mut product: Vec<_> = p.iter().map(|a| a * constant).chain([IBig::ZERO]).collect();
    product[1..].iter_mut().zip(p).for_each(|(sum, a)| *sum += a * slope);
    product
}

/// A positive multiple of Σ cₖ·Pₖ(a + b·x) in powers of x, for the line [a, b]. The Pₖ are the members of a `basis` in its own
/// variable, whatever its domain is, or without one the powers. It takes O(n²) operations on long integers.
///
/// ```
/// use bigfloat_series::{Coefficients, Memory, RBig, Series};
///
/// // Legendre's P₂ is a multiple of 3x² − 1.
/// let line = [RBig::ZERO, RBig::ONE];
/// let p = bigfloat_series::expand_series(&[0, 0, 1], Some(&Series::legendre()), line, Memory::default(), &|| false)?;
/// let [constant, leading] = [0, 2].map(|k| p.exact(k).unwrap().re.to_f64());
/// assert_eq!(leading / constant, -3.0);
/// # Ok::<(), bigfloat_series::exact::ExactError>(())
/// ```
pub fn expand_series(
    source: &dyn Coefficients,
    basis: Option<&Series>,
    [offset, slope]: [RBig; 2],
    memory: Memory,
    stop: Stop<'_>,
) -> Result<Polynomial, ExactError> {
    let terms = source.terms();
    let [u, v, w] = &cleared([offset, slope, RBig::ONE]);
    let parameters = basis.iter().flat_map(|series| series.parameters()).filter(|a| !a.is_zero());
    let growth = [u, v, w].map(|x| x.unsigned_abs().bit_len()).iter().sum::<usize>()
        + 3 * parameters.map(Number::rational_bits).sum::<u64>() as usize
        + 8;
    let bits = (terms as f64).powi(2) * growth as f64;
    if bits > MOST_BITS {
        return Err(ExactError::TooLarge);
    }
    check_memory(memory, bits / 2.0)?;
    let mut parts = Vec::new();
    for k in 0..terms {
        let z = source.exact(k).ok_or(ExactError::Inexact)?;
        if z.re.rational_bits().max(z.im.rational_bits()) > MOST_TERM_BITS {
            return Err(ExactError::TooLarge);
        }
        parts.push([z.re.to_rational(), z.im.to_rational()]);
    }
    let common = common_denominator(parts.as_flattened());
    let is_bernstein = basis.is_some_and(|series| series.kind() == SeriesKind::Bernstein);
    // With t = (u + v·x)/w, `factor` is wᵏ·Pₖ times the product of the d so far, and so is each sum. For Bernstein's basis,
    // Pₖ is C(n, k)·tᵏ, and the sums take the powers of 1 − t.
    let mut sums = [const { Vec::new() }; 2];
    let mut factor = vec![IBig::ONE];
    let mut before = Vec::new();
    let mut last = IBig::ONE;
    for (k, term) in parts.iter().enumerate() {
        poll(stop)?;
        for (sum, part) in sums.iter_mut().zip(term) {
            *sum = if is_bernstein {
                times_line(sum, &((w - u) * &last), &(-v * &last))
            } else {
                times_line(sum, &(w * &last), &IBig::ZERO)
            };
            let part = &numerator_over(part, &common);
            sum.iter_mut().zip(&factor).for_each(|(sum, a)| *sum += a * part);
        }
        // d·Pₖ₊₁ = (a·t + b)·Pₖ − c·Pₖ₋₁
        let [a, b, c, d] = match basis {
            None => [1, 0, 0, 1].map(IBig::from),
            Some(_) if is_bernstein => [terms - 1 - k, 0, 0, k + 1].map(IBig::from),
            Some(series) => {
                let [a, b, c] = recurrence(series, k).ok_or(ExactError::TooLarge)?;
                cleared([a, b, c, RBig::ONE])
            }
        };
        let mut next = times_line(&factor, &(&a * u + b * w), &(a * v));
        let weight = c * last * w * w;
        next.iter_mut().zip(&before).for_each(|(next, a)| *next -= a * &weight);
        before = std::mem::replace(&mut factor, next);
        last = d;
    }
    let [re, im] = sums;
    let value = |(re, im): (IBig, IBig)| Complex::new(Number::from(re), im.into());
    Ok(re.into_iter().zip(im).map(value).collect::<Vec<_>>().into())
}
