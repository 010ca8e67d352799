//! Polynomials over the Gaussian integers, up to a constant factor.

use dashu::base::{Gcd, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use num_complex::Complex;

use super::gaussian::Gaussian;
use super::modular::Field;
use super::{ExactError, Stop};
use crate::point::length;
use crate::{Number, Polynomial};

/// The most bits that all the coefficients may take together.
const MAX_BITS: f64 = (1u64 << 33) as f64;

/// Coefficients from degree 0 up. The last is not zero.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Integral(Vec<Gaussian>);

impl Integral {
    /// Clears the denominators of a nonzero polynomial.
    pub fn new(values: &[Complex<Number>]) -> Result<Self, ExactError> {
        let parts: Vec<_> =
            values.iter().flat_map(|z| [z.re.to_fraction(), z.im.to_fraction()]).collect();
        let nonzero = || parts.iter().filter(|part| !part.numerator.is_zero());
        let lowest = nonzero().map(|part| part.exponent).min().ok_or(ExactError::Zero)?;
        let powers: f64 = nonzero().map(|part| (part.exponent - lowest) as f64 * 3.33).sum();
        let mut common = UBig::ONE;
        for part in nonzero() {
            common = &part.denominator / (&common).gcd(&part.denominator) * common;
            if powers + (length(common.as_ibig()) * values.len() as i64) as f64 > MAX_BITS {
                return Err(ExactError::TooLarge);
            }
        }
        let integer = |index: usize| {
            let part = &parts[index];
            if part.numerator.is_zero() {
                return IBig::ZERO;
            }
            let power = UBig::from(10u8).pow((part.exponent - lowest) as usize);
            &part.numerator * (&common / &part.denominator) * power
        };
        let terms =
            (0..values.len()).map(|k| Gaussian { re: integer(2 * k), im: integer(2 * k + 1) });
        Self::tidy(terms.collect()).ok_or(ExactError::Zero)
    }

    /// Drops leading zeros and the common integer factor. `None` for the zero polynomial.
    fn tidy(mut terms: Vec<Gaussian>) -> Option<Self> {
        while terms.pop_if(|z| z.is_zero()).is_some() {}
        let mut parts = terms.iter().rev().flat_map(|z| [&z.re, &z.im]).filter(|x| !x.is_zero());
        let mut content = parts.next()?.unsigned_abs();
        for part in parts {
            if content.is_one() {
                break;
            }
            content = content.gcd(part.unsigned_abs());
        }
        if !content.is_one() {
            for term in &mut terms {
                term.re /= &content;
                term.im /= &content;
            }
        }
        Some(Self(terms))
    }

    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }

    fn lead(&self) -> &Gaussian {
        &self.0[self.degree()]
    }

    /// The derivative of a polynomial that is not constant.
    pub fn derivative(&self) -> Self {
        let terms = self.0.iter().enumerate().skip(1);
        Self(terms.map(|(k, z)| z.times(&Gaussian::real(k.into()))).collect())
    }

    /// The real and imaginary parts, where they are not zero.
    pub fn parts(self) -> (Option<Self>, Option<Self>) {
        let (re, im) =
            self.0.into_iter().map(|z| (Gaussian::real(z.re), Gaussian::real(z.im))).unzip();
        (Self::tidy(re), Self::tidy(im))
    }

    pub fn into_polynomial(self) -> Polynomial {
        let terms = self.0.into_iter().map(|z| Complex::new(Number::from(z.re), z.im.into()));
        terms.collect::<Vec<_>>().into()
    }

    /// The quotient, if `divisor` divides this polynomial.
    ///
    /// It divides by the monic form of the divisor. By Gauss's lemma, every product on the way is
    /// then integral if the division is exact.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let (mut rest, degree) = (self.0.clone(), divisor.degree());
        let mut quotient = Vec::new();
        while rest.len() > degree {
            let top = rest.pop()?;
            let start = rest.len() - degree;
            for (target, term) in rest[start..]
                .iter_mut()
                .zip(&divisor.0)
                .take_while(|_| !top.is_zero())
                .filter(|(_, term)| !term.is_zero())
            {
                let product = top.times(term).over(divisor.lead())?;
                target.re -= product.re;
                target.im -= product.im;
            }
            quotient.push(top);
        }
        quotient.reverse();
        Self::tidy(quotient).filter(|_| rest.iter().all(Gaussian::is_zero))
    }

    /// The gcd of the two, and `self` divided by it.
    ///
    /// No gcd modulo a prime that keeps the degrees is shorter than the true one. So a polynomial
    /// of that length which divides both is the gcd, however it was guessed.
    pub fn gcd_and_cofactor(
        &self,
        other: &Self,
        stop: Stop<'_>,
    ) -> Result<(Self, Self), ExactError> {
        let (mut guess, mut modulus) = (Vec::new(), IBig::ONE);
        for field in Field::all() {
            let Some(residues) = self.scaled_gcd_modulo(other, field, stop)? else { continue };
            if residues.len() == 1 {
                return Ok((Self(vec![Gaussian::real(IBig::ONE)]), self.clone()));
            }
            if guess.is_empty() || residues.len() < guess.len() {
                (guess, modulus) = (vec![Gaussian::default(); residues.len()], IBig::ONE);
            } else if residues.len() > guess.len() {
                continue;
            }
            if field.lift(&mut guess, &mut modulus, &residues) {
                continue;
            }
            if let Some(gcd) = Self::tidy(guess.clone())
                && let Some(cofactor) = self.over(&gcd)
                && other.over(&gcd).is_some()
            {
                return Ok((gcd, cofactor));
            }
        }
        Err(ExactError::TooLarge)
    }

    /// The real and imaginary parts, modulo a prime, of the monic gcd times the leading coefficient
    /// of `self`. `None` if the prime is plainly unlucky.
    fn scaled_gcd_modulo(
        &self,
        other: &Self,
        field: Field,
        stop: Stop<'_>,
    ) -> Result<Option<Vec<(f64, f64)>>, ExactError> {
        let image = |field: Field| {
            let (Some(a), Some(b)) = (field.reduce(&self.0), field.reduce(&other.0)) else {
                return Ok(None);
            };
            let lead = a[self.degree()];
            Ok(Some(
                field.gcd(a, b, stop)?.into_iter().map(|x| field.mul(x, lead)).collect::<Vec<_>>(),
            ))
        };
        let real = self.0.iter().chain(&other.0).all(|z| z.im.is_zero());
        let Some(first) = image(field)? else { return Ok(None) };
        let second = if real { Some(first.clone()) } else { image(field.conjugate())? };
        Ok(second
            .filter(|second| second.len() == first.len())
            .map(|second| field.separate(&first, &second)))
    }
}
