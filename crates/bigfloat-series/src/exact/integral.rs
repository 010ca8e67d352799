//! Polynomials over the Gaussian integers, up to a constant factor.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_complex::Complex;
use numeric_runtime::Memory;

use super::euclid::Residues;
use super::field::Field;
use super::gaussian::Gaussian;
use super::kronecker::{pack, product, unpack};
use super::{ExactError, Stop, check_memory, lcm, poll};
use crate::point::length;
use crate::{Number, Polynomial};

/// The most bits that all the coefficients may take together.
const MAX_BITS: f64 = (1u64 << 33) as f64;
/// Up to this degree of the divisor or the quotient, long division is the fastest.
const SHORT: usize = 12;

/// Coefficients from degree 0 up. The last is not zero.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Integral(Vec<Gaussian>);

/// A change of variable that takes 10^(k·tilt) out of coefficient k, and so keeps roots that are all
/// huge or all tiny from making the integers long.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tilt(i64);

impl Tilt {
    /// The one that levels the ends, if it makes the integers shorter.
    pub fn of(values: &[Complex<Number>]) -> Self {
        let exponent = |z: &Complex<Number>| {
            [&z.re, &z.im]
                .into_iter()
                .find(|x| !x.is_zero())
                .map(|x| x.to_fraction().exponent as f64)
        };
        let points = values.iter().zip(0..).filter_map(|(z, k)| Some((f64::from(k), exponent(z)?)));
        let points: Vec<_> = points.collect();
        let [(first, low), .., (last, high)] = points[..] else { return Self(0) };
        let digits = |tilt: f64| {
            let exponents = || points.iter().map(|(k, exponent)| exponent - k * tilt);
            exponents().sum::<f64>()
                - points.len() as f64 * exponents().fold(f64::INFINITY, f64::min)
        };
        let tilt = ((high - low) / (last - first)).round();
        Self(if tilt.abs() < 4e9 && 2.0 * digits(tilt) < digits(0.0) { tilt as i64 } else { 0 })
    }

    /// What it multiplies the roots by, unless that is too long to write out.
    pub fn of_roots(self) -> Option<RBig> {
        (self.0.abs() <= 300_000).then(|| Number::scaled(IBig::ONE, self.0).to_rational())
    }

    /// The factor of the variable, modulo a prime.
    pub fn modulo(self, field: Field) -> Option<f64> {
        field.of_real(&Number::scaled(IBig::ONE, -self.0))
    }
}

impl Integral {
    /// Clears the denominators of a nonzero polynomial.
    pub fn new(
        values: &[Complex<Number>],
        tilt: Tilt,
        memory: Memory,
        stop: Stop<'_>,
    ) -> Result<Self, ExactError> {
        let mut parts: Vec<_> =
            values.iter().flat_map(|z| [z.re.to_fraction(), z.im.to_fraction()]).collect();
        for (i, part) in parts.iter_mut().enumerate() {
            let exponent = part.exponent.checked_sub(i as i64 / 2 * tilt.0);
            part.exponent = exponent.ok_or(ExactError::TooLarge)?;
        }
        let nonzero = || parts.iter().filter(|part| !part.numerator.is_zero());
        let lowest = nonzero().map(|part| part.exponent).min().ok_or(ExactError::Zero)?;
        let longest = nonzero().map(|part| part.exponent.abs_diff(lowest)).max().unwrap_or(0);
        let powers: f64 = nonzero().map(|part| part.exponent.abs_diff(lowest) as f64 * 3.33).sum();
        let bits = |common: &UBig| powers + length(common.as_ibig()) as f64 * values.len() as f64;
        let mut common = UBig::ONE;
        for part in nonzero() {
            if !(&common % &part.denominator).is_zero() {
                common = lcm(common, &part.denominator);
            }
            if bits(&common) > MAX_BITS || longest > 2 * Number::MAX_DIGITS as u64 {
                return Err(ExactError::TooLarge);
            }
        }
        let own: f64 = nonzero().map(|part| length(&part.numerator) as f64).sum();
        check_memory(memory, own + bits(&common))?;
        let integer = |index: usize| {
            let part = &parts[index];
            if part.numerator.is_zero() {
                return Ok(IBig::ZERO);
            }
            let digits = (part.exponent - lowest) as usize;
            if digits > 1000 {
                poll(stop)?;
            }
            Ok(&part.numerator * (&common / &part.denominator) * UBig::from(10u8).pow(digits))
        };
        let term = |k: usize| Ok(Gaussian { re: integer(2 * k)?, im: integer(2 * k + 1)? });
        Self::tidy((0..values.len()).map(term).collect::<Result<_, _>>()?).ok_or(ExactError::Zero)
    }

    /// Drops leading zeros and the common integer factor. `None` for the zero polynomial.
    pub fn tidy(mut terms: Vec<Gaussian>) -> Option<Self> {
        while terms.pop_if(|z| z.is_zero()).is_some() {}
        let parts = || terms.iter().flat_map(|z| [&z.re, &z.im]).filter(|x| !x.is_zero());
        let mut content = parts().min_by_key(|x| length(x))?.unsigned_abs();
        for part in parts() {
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

    pub fn terms(&self) -> &[Gaussian] {
        &self.0
    }

    pub fn is_real(&self) -> bool {
        self.0.iter().all(|z| z.im.is_zero())
    }

    pub fn lead(&self) -> &Gaussian {
        &self.0[self.degree()]
    }

    /// Every coefficient is below 2 to this power in modulus.
    fn bits(&self) -> usize {
        self.0.iter().map(|z| length(&z.re).max(length(&z.im))).max().unwrap_or(0) as usize + 1
    }

    /// The image modulo a prime, unless the degree drops.
    pub fn modulo(&self, field: Field) -> Option<Residues> {
        let image: Residues = self.0.iter().map(|z| field.of_gaussian(z)).collect();
        (image[self.degree()] != 0.0).then_some(image)
    }

    pub fn into_polynomial(self, tilt: Tilt) -> Polynomial {
        let is_real = self.is_real();
        let terms = self.0.into_iter().zip(0..);
        let number = |x: IBig, k: i64| Number::scaled(x, k * tilt.0);
        if is_real {
            return terms.map(|(z, k)| number(z.re, k)).collect::<Vec<_>>().into();
        }
        terms
            .map(|(z, k)| Complex::new(number(z.re, k), number(z.im, k)))
            .collect::<Vec<_>>()
            .into()
    }

    /// Whether the two differ only by a constant factor.
    pub fn is_like(&self, other: &Self) -> bool {
        let agree = |(a, b): (&Gaussian, &Gaussian)| a.times(other.lead()) == b.times(self.lead());
        self.degree() == other.degree() && self.0.iter().zip(&other.0).all(agree)
    }

    pub fn times(&self, other: &Self) -> Self {
        let parts = |p: &Self| -> (Vec<_>, Vec<_>) {
            let (re, im) = p.0.iter().map(|z| (z.re.clone(), z.im.clone())).unzip();
            (re, if p.is_real() { Vec::new() } else { im })
        };
        let (a, b) = parts(self);
        let (c, d) = parts(other);
        let mut terms: Vec<_> = product(&a, &c).into_iter().map(Gaussian::real).collect();
        terms.iter_mut().zip(product(&b, &d)).for_each(|(term, x)| term.re -= x);
        for cross in [product(&a, &d), product(&b, &c)] {
            terms.iter_mut().zip(cross).for_each(|(term, x)| term.im += x);
        }
        Self(terms)
    }

    /// The product of one or more powers. It is split where the degrees balance, so that few products are long.
    pub fn product_of_powers(powers: &[(Self, usize)], stop: Stop<'_>) -> Result<Self, ExactError> {
        if let [(base, n)] = powers {
            return base.pow(*n, stop);
        }
        let degree = |(base, n): &(Self, usize)| base.degree() * n;
        let total: usize = powers.iter().map(degree).sum();
        let mut cut = 1;
        let mut before = degree(&powers[0]);
        while cut + 1 < powers.len() && 2 * before + degree(&powers[cut]) < total {
            before += degree(&powers[cut]);
            cut += 1;
        }
        let left = Self::product_of_powers(&powers[..cut], stop)?;
        let right = Self::product_of_powers(&powers[cut..], stop)?;
        poll(stop)?;
        Ok(left.times(&right))
    }

    /// The n-th power, for n from 1 up.
    pub fn pow(&self, n: usize, stop: Stop<'_>) -> Result<Self, ExactError> {
        let mut power = self.clone();
        for bit in (0..n.ilog2()).rev() {
            poll(stop)?;
            if 4.0 * power.bits() as f64 * power.0.len() as f64 > MAX_BITS {
                return Err(ExactError::TooLarge);
            }
            power = power.times(&power);
            if n >> bit & 1 == 1 {
                power = power.times(self);
            }
        }
        Ok(power)
    }

    /// The quotient, if `divisor` divides this polynomial.
    ///
    /// It divides by the monic form of the divisor. By Gauss's lemma, that quotient is integral.
    pub fn over(&self, divisor: &Self, stop: Stop<'_>) -> Result<Option<Self>, ExactError> {
        let Some(degree) = self.degree().checked_sub(divisor.degree()) else { return Ok(None) };
        let spare = divisor.bits() + divisor.0.len().ilog2() as usize + 3;
        let mut width = (self.bits() + spare + 16).next_multiple_of(64);
        while degree.min(divisor.degree()) > SHORT && (width * self.0.len()) as f64 <= MAX_BITS {
            poll(stop)?;
            let packed = |p: &Self| Gaussian {
                re: pack(p.0.iter().map(|z| &z.re), width),
                im: pack(p.0.iter().map(|z| &z.im), width),
            };
            let Some(value) = packed(self).times(divisor.lead()).over(&packed(divisor)) else {
                return Ok(None);
            };
            let [mut re, mut im] = [value.re, value.im].map(|part| unpack(part, width));
            let terms = re.len().max(im.len());
            re.resize(terms, IBig::ZERO);
            im.resize(terms, IBig::ZERO);
            let quotient =
                Self(re.into_iter().zip(im).map(|(re, im)| Gaussian { re, im }).collect());
            // Quotient times divisor, and lead times dividend, agree at 2^width. If their coefficients
            // are below 2^(width − 1), they are therefore the same polynomial.
            if quotient.bits() + spare <= width {
                return Ok(Self::tidy(quotient.0));
            }
            width *= 2;
        }
        self.long_division(divisor, stop)
    }

    fn long_division(&self, divisor: &Self, stop: Stop<'_>) -> Result<Option<Self>, ExactError> {
        let mut rest = self.0.clone();
        let mut quotient = Vec::new();
        while let Some(start) = rest.len().checked_sub(divisor.0.len())
            && let Some(top) = rest.pop()
        {
            if start % 64 == 63 {
                poll(stop)?;
            }
            let pairs = rest[start..].iter_mut().zip(&divisor.0).take_while(|_| !top.is_zero());
            for (target, term) in pairs.filter(|(_, term)| !term.is_zero()) {
                let Some(product) = top.times(term).over(divisor.lead()) else { return Ok(None) };
                target.re -= product.re;
                target.im -= product.im;
            }
            quotient.push(top);
        }
        quotient.reverse();
        Ok(rest.iter().all(Gaussian::is_zero).then(|| Self::tidy(quotient)).flatten())
    }
}
