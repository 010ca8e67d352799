//! Polynomials modulo primes, in floating point.
//!
//! Residues are integers of modulus about p/2 with p < 2²⁶, so that a sum of two products is exact
//! in an `f64`.

use dashu::integer::IBig;
use num_complex::Complex;

use super::gaussian::Gaussian;
use super::{ExactError, Stop};
use crate::Number;
use crate::lanes::dispatch;

/// The integers modulo a prime, with a square root of −1 that stands for i.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    prime: f64,
    reciprocal: f64,
    i: f64,
}

impl Field {
    /// The primes from 2²⁶ down to 2²⁰ that are 5 modulo 8, for which 2^((p−1)/4) squares to −1.
    pub fn all() -> impl Iterator<Item = Self> {
        let is_prime =
            |n: &u32| (3..=n.isqrt()).step_by(2).all(|divisor| !n.is_multiple_of(divisor));
        (1u32 << 17..1 << 23).rev().map(|n| 8 * n + 5).filter(is_prime).map(|prime| {
            let field = Self { prime: prime.into(), reciprocal: 1.0 / f64::from(prime), i: 0.0 };
            Self { i: field.pow(2.0, (prime / 4).into()), ..field }
        })
    }

    /// The same field with the other square root of −1.
    pub fn conjugate(self) -> Self {
        Self { i: -self.i, ..self }
    }

    /// The residue of an integer below 2⁵² in modulus. It is zero exactly when p divides x.
    #[inline(always)]
    fn residue(self, x: f64) -> f64 {
        // Adding 1.5·2⁵² rounds to an integer.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        x - (x * self.reciprocal + ROUNDER - ROUNDER) * self.prime
    }

    pub fn mul(self, a: f64, b: f64) -> f64 {
        self.residue(a * b)
    }

    fn pow(self, base: f64, n: u64) -> f64 {
        (0..u64::BITS - n.leading_zeros()).rev().fold(1.0, |power, bit| {
            let square = self.mul(power, power);
            if n >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    fn inverse(self, x: f64) -> f64 {
        self.pow(x, self.prime as u64 - 2)
    }

    fn of_integer(self, n: &IBig) -> f64 {
        self.residue((n % self.prime as i64) as f64)
    }

    /// The image of a polynomial, unless its degree drops.
    pub fn reduce(self, terms: &[Gaussian]) -> Option<Vec<f64>> {
        let image =
            |z: &Gaussian| self.residue(self.of_integer(&z.re) + self.i * self.of_integer(&z.im));
        Some(terms.iter().map(image).collect::<Vec<_>>()).filter(|p| p.last() != Some(&0.0))
    }

    /// The image of a rational polynomial, unless its degree drops or a denominator vanishes.
    pub fn reduce_exact(self, terms: &[Complex<Number>]) -> Option<Vec<f64>> {
        let part = |x: &Number| {
            let fraction = x.to_fraction();
            let tens = self.pow(10.0, fraction.exponent.rem_euclid(self.prime as i64 - 1) as u64);
            let bottom = self.of_integer(fraction.denominator.as_ibig());
            let scale = if bottom == 1.0 { tens } else { self.mul(tens, self.inverse(bottom)) };
            (bottom != 0.0).then(|| self.mul(self.of_integer(&fraction.numerator), scale))
        };
        let image = |z: &Complex<Number>| Some(self.residue(part(&z.re)? + self.i * part(&z.im)?));
        terms.iter().map(image).collect::<Option<Vec<_>>>().filter(|p| p.last() != Some(&0.0))
    }

    pub fn derivative(self, p: &[f64]) -> Vec<f64> {
        p.iter().enumerate().skip(1).map(|(k, &a)| self.mul(a, self.residue(k as f64))).collect()
    }

    /// The monic gcd, by Euclid's algorithm. `a` has a nonzero leading coefficient.
    pub fn gcd(
        self,
        mut a: Vec<f64>,
        mut b: Vec<f64>,
        stop: Stop<'_>,
    ) -> Result<Vec<f64>, ExactError> {
        loop {
            while b.pop_if(|x| *x == 0.0).is_some() {}
            let Some(&lead) = b.last() else { break };
            let inverse = self.inverse(lead);
            while a.len() >= b.len() {
                if stop() {
                    return Err(ExactError::Stopped);
                }
                dispatch!(_ => self.eliminate(&mut a, &b, inverse));
            }
            (a, b) = (b, a);
        }
        let inverse = self.inverse(a[a.len() - 1]);
        Ok(a.into_iter().map(|x| self.mul(x, inverse)).collect())
    }

    /// Removes the top two terms of `a` with a multiple of `b`, or the top one if that is all it can.
    #[inline(always)]
    fn eliminate(self, a: &mut Vec<f64>, b: &[f64], inverse: f64) {
        let (n, shift) = (b.len() - 1, a.len() - b.len());
        let high = self.mul(a[shift + n], inverse);
        if shift == 0 || n == 0 {
            for (x, &y) in a[shift..].iter_mut().zip(b) {
                *x = self.residue(*x - high * y);
            }
            a.truncate(shift + n);
            return;
        }
        let low = self.mul(self.residue(a[shift + n - 1] - high * b[n - 1]), inverse);
        a[shift - 1] = self.residue(a[shift - 1] - low * b[0]);
        for ((x, &y), &next) in a[shift..].iter_mut().zip(b).zip(&b[1..]) {
            *x = self.residue(*x - high * y - low * next);
        }
        a.truncate(shift + n - 1);
    }

    /// The real and imaginary parts of numbers, from their images here and in the conjugate field.
    pub fn separate(self, here: &[f64], conjugate: &[f64]) -> Vec<(f64, f64)> {
        let half = self.inverse(2.0);
        let over_2i = self.mul(half, -self.i);
        here.iter()
            .zip(conjugate)
            .map(|(a, b)| (self.mul(a + b, half), self.mul(a - b, over_2i)))
            .collect()
    }

    /// One step of Chinese remaindering: moves `values` by multiples of `modulus` until they have
    /// these residues too. Returns whether any moved.
    pub fn lift(
        self,
        values: &mut [Gaussian],
        modulus: &mut IBig,
        residues: &[(f64, f64)],
    ) -> bool {
        let inverse = self.inverse(self.of_integer(modulus));
        let mut moved = false;
        for (value, &(re, im)) in values.iter_mut().zip(residues) {
            for (part, residue) in [(&mut value.re, re), (&mut value.im, im)] {
                let steps = self.mul(residue - self.of_integer(part), inverse);
                *part += &*modulus * steps as i64;
                moved |= steps != 0.0;
            }
        }
        *modulus *= self.prime as i64;
        moved
    }
}
