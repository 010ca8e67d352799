//! From images modulo many primes to polynomials over the Gaussian rationals.
//!
//! What is lifted is only a guess. The caller proves it by exact division.

use dashu_base::{Abs, DivRem, Gcd};
use dashu_int::IBig;

use super::euclid::Residues;
use super::field::Field;
use super::gaussian::Gaussian;
use super::integral::Integral;
use super::{ExactError, Stop, centred, poll};
use crate::point::length;

/// Monic factors modulo a prime, each with a label.
///
/// An unlucky prime only ever shows more common roots than there are. So the image with the least
/// `excess` is believed, and no image has less than the truth.
pub(super) struct Image {
    pub excess: usize,
    pub factors: Vec<(Residues, usize)>,
}

impl Image {
    fn shape(&self) -> (usize, Vec<[usize; 2]>) {
        (self.excess, self.factors.iter().map(|(factor, label)| [factor.len(), *label]).collect())
    }
}

/// Lifts the factors until `accept` takes them. `image` gives `None` for a prime that does not keep
/// the degree. The factors that `accept` sees reduce to a constant times those of an image.
pub(super) fn lift<T>(
    degree: usize,
    real: bool,
    image: impl Fn(Field) -> Result<Option<Image>, ExactError>,
    mut accept: impl FnMut(Vec<(Integral, usize)>) -> Result<Option<T>, ExactError>,
    stop: Stop<'_>,
) -> Result<T, ExactError> {
    let mut shape = (usize::MAX, Vec::new());
    let mut values = Vec::<Vec<[IBig; 2]>>::new();
    let mut modulus = IBig::ONE;
    let mut primes = 0;
    let mut next_try = 0;
    for field in Field::all(degree) {
        poll(stop)?;
        let Some(here) = image(field)? else { continue };
        let mut conjugate = None;
        if !real && here.excess > 0 {
            let Some(found) = image(field.conjugate())? else { continue };
            conjugate = Some(found);
        }
        let there = conjugate.as_ref().unwrap_or(&here);
        if there.shape() != here.shape() || here.excess > shape.0 {
            continue;
        }
        if here.shape() != shape {
            (shape, modulus, primes, next_try) = (here.shape(), IBig::ONE, 0, 0);
            values = shape.1.iter().map(|&[terms, _]| vec![[IBig::ZERO; 2]; terms]).collect();
        }
        let inverse = field.inverse(field.of_integer(&modulus));
        for (values, (here, there)) in
            values.iter_mut().zip(here.factors.iter().zip(&there.factors))
        {
            let residues = field.separate(&here.0, &there.0);
            // The Chinese remainder theorem: add the multiple of the modulus that gives this residue too.
            for (value, residue) in
                values.as_flattened_mut().iter_mut().zip(residues.as_flattened())
            {
                *value += &modulus * field.mul(residue - field.of_integer(value), inverse) as i64;
            }
        }
        (modulus, primes) = (modulus * field.prime(), primes + 1);
        if primes < next_try {
            continue;
        }
        next_try = primes + primes / 2;
        let factor = |(values, &[_, label]): (&Vec<[IBig; 2]>, &[usize; 2])| {
            Some((without_denominators(values, &modulus, stop)?, label))
        };
        if let Some(factors) = values.iter().zip(&shape.1).map(factor).collect()
            && let Some(result) = accept(factors)?
        {
            return Ok(result);
        }
    }
    Err(ExactError::TooLarge)
}

/// The multiple of a polynomial whose coefficients and factor are all below about the modulus' root.
fn without_denominators(values: &[[IBig; 2]], modulus: &IBig, stop: Stop<'_>) -> Option<Integral> {
    let bits = (length(modulus) - 2) / 2;
    let centred = |x: IBig| centred(x % modulus, modulus);
    let mut denominator = IBig::ONE;
    for value in values.as_flattened().iter().rev() {
        // Wang: Euclid's remainders are the residue times the cofactors, which grow as they shrink.
        let mut remainder = centred(value * &denominator).abs();
        let mut cofactor = IBig::ONE;
        let mut before = None;
        while length(&remainder) > bits {
            let (last, last_cofactor) = before.unwrap_or_else(|| (modulus.clone(), IBig::ZERO));
            let (quotient, next) = last.div_rem(&remainder);
            let next_cofactor = last_cofactor + quotient * &cofactor;
            before = Some((remainder, cofactor));
            (remainder, cofactor) = (next, next_cofactor);
            if bits > 4096 && stop() {
                return None;
            }
        }
        denominator *= cofactor;
        if length(&denominator) > bits {
            return None;
        }
    }
    let term = |[re, im]: &[IBig; 2]| Gaussian {
        re: centred(re * &denominator),
        im: centred(im * &denominator),
    };
    // The denominator is the leading coefficient. Where it is a unit, the images keep their degrees.
    Integral::tidy(values.iter().map(term).collect()).filter(|_| denominator.gcd(modulus).is_one())
}
