//! Exact algebra on rational coefficients: square-free splitting, and the factor that holds the
//! real roots of a complex polynomial.

mod gaussian;
mod integral;
mod modular;

use num_complex::Complex;

use crate::{Coefficients, Number, Polynomial};
use integral::Integral;
use modular::Field;

/// Why exact algebra could not be done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExactError {
    /// The source is a bit stream without exact values.
    #[error("the coefficients are not exact")]
    Inexact,
    /// Every coefficient is zero.
    #[error("the polynomial is zero")]
    Zero,
    /// Over a common denominator, the coefficients would take more than 2³³ bits.
    #[error("the coefficients are too long for exact algebra")]
    TooLarge,
    /// The caller's `stop` returned true.
    #[error("stopped")]
    Stopped,
}

/// Asked now and then whether to give up.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

fn exact_values(source: &dyn Coefficients) -> Result<Vec<Complex<Number>>, ExactError> {
    let values: Option<Vec<_>> = (0..source.terms()).map(|k| source.exact(k)).collect();
    let mut values = values.ok_or(ExactError::Inexact)?;
    while values.pop_if(|z| z.re.is_zero() && z.im.is_zero()).is_some() {}
    if values.is_empty() { Err(ExactError::Zero) } else { Ok(values) }
}

/// Splits p into coprime factors without repeated roots, each with its multiplicity in p.
/// Returns `None` if p has no repeated root.
///
/// The cost is quadratic in the degree. `stop` is polled, and ends the work by returning true.
pub fn square_free_factors(
    source: &dyn Coefficients,
    stop: Stop<'_>,
) -> Result<Option<Vec<(Polynomial, usize)>>, ExactError> {
    let values = exact_values(source)?;
    // A repeated factor survives reduction modulo any prime that keeps the degree.
    let reduced = Field::all().find_map(|field| Some((field, field.reduce_exact(&values)?)));
    if let Some((field, p)) = reduced {
        let derivative = field.derivative(&p);
        if field.gcd(p, derivative, stop)?.len() == 1 {
            return Ok(None);
        }
    }
    // Musser's algorithm: `distinct` has the roots of multiplicity m or more, once each.
    let p = Integral::new(&values)?;
    let (mut repeated, mut distinct) = p.gcd_and_cofactor(&p.derivative(), stop)?;
    if repeated.degree() == 0 {
        return Ok(None);
    }
    let mut factors = Vec::new();
    for multiplicity in 1.. {
        let (higher, rest) = repeated.gcd_and_cofactor(&distinct, stop)?;
        let factor = distinct.over(&higher).expect("a gcd divides its arguments");
        if factor.degree() > 0 {
            factors.push((factor.into_polynomial(), multiplicity));
        }
        if higher.degree() == 0 {
            break;
        }
        (distinct, repeated) = (higher, rest);
    }
    Ok(Some(factors))
}

/// gcd(Re p, Im p): a real polynomial that has exactly the real roots of p, with their multiplicities.
pub fn real_factor(source: &dyn Coefficients, stop: Stop<'_>) -> Result<Polynomial, ExactError> {
    let (re, im) = Integral::new(&exact_values(source)?)?.parts();
    Ok(match (re, im) {
        (Some(re), Some(im)) => re.gcd_and_cofactor(&im, stop)?.0,
        (re, im) => re.or(im).ok_or(ExactError::Zero)?,
    }
    .into_polynomial())
}
