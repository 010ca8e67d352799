//! The integers modulo a prime below 2⁴⁷, in floating point.
//!
//! A residue is an integer of modulus below p, so it is 0.0 exactly when it stands for zero.

use dashu_int::IBig;
use num_complex::Complex;
use numeric_runtime::Lazy;

use super::gaussian::Gaussian;
use crate::Number;

const BITS: u32 = 47;
/// Each prime is 1 modulo 2^`LEAST_ORDER` at least, which is above its square root.
const LEAST_ORDER: u32 = 24;
/// Adding 1.5·2⁵² to a number below 2⁵¹ rounds it to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

static FIRST: Lazy<Vec<Field>> =
    Lazy::new(|| Field::below(1 << BITS, LEAST_ORDER).take(4).collect());

/// The integers modulo one prime.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    prime: f64,
    reciprocal: f64,
    /// A square root of −1, which stands for i.
    i: f64,
    /// A root of unity of order 2^`order`.
    root: f64,
    order: u32,
}

impl Field {
    /// Fields in which polynomials of this degree can be multiplied by a transform.
    pub fn all(degree: usize) -> impl Iterator<Item = Self> {
        let order = (degree.max(1).ilog2() + 2).max(LEAST_ORDER);
        let known = if order == LEAST_ORDER { &FIRST[..] } else { &[] };
        let limit = known.last().map_or(1 << BITS, |field| field.prime() - 1);
        known.iter().copied().chain(Self::below(limit, order))
    }

    /// The primes c·2^`order` + 1 from `limit` down to 2⁴⁰. By Proth's theorem, as c < 2^`order`, such
    /// a number is prime if a^((p − 1)/2) = −1 for some a. Then aᶜ has the order 2^`order`.
    fn below(limit: u64, order: u32) -> impl Iterator<Item = Self> {
        (1 << (40 - order)..limit >> order).rev().filter_map(move |c: u64| {
            let prime = ((c << order) + 1) as f64;
            let field = Self { prime, reciprocal: 1.0 / prime, i: 0.0, root: 0.0, order };
            let halfway = |a: f64| (a, field.pow(a, c << (order - 1)));
            let (a, power) = [3.0, 5.0, 7.0, 11.0].into_iter().map(halfway).find(|x| x.1 != 1.0)?;
            let root = (power == -1.0).then(|| field.pow(a, c))?;
            Some(Self { i: field.pow(root, 1 << (order - 2)), root, ..field })
        })
    }

    /// The prime.
    pub fn prime(self) -> u64 {
        self.prime as u64
    }

    /// A root of unity whose order is this power of two.
    pub fn root_of_unity(self, order: usize) -> f64 {
        self.pow(self.root, 1 << (self.order - order.ilog2()))
    }

    /// The same field with the other square root of −1.
    pub(super) fn conjugate(self) -> Self {
        Self { i: -self.i, ..self }
    }

    /// The residue of an integer below 16p, of modulus at most 0.51p.
    #[inline(always)]
    pub fn reduced(self, x: f64) -> f64 {
        (ROUNDER - x.mul_add(self.reciprocal, ROUNDER)).mul_add(self.prime, x)
    }

    /// The product, for |a·b| ≤ 8p². The quotient by p is then below 2⁵⁰, and its estimate is off by at
    /// most 1/2 + 2u·2⁵⁰ = 3/4. Both parts of the remainder are integers below 2⁵³, and so are exact.
    #[inline(always)]
    pub fn mul(self, a: f64, b: f64) -> f64 {
        let high = a * b;
        let quotient = high.mul_add(self.reciprocal, ROUNDER) - ROUNDER;
        (-quotient).mul_add(self.prime, high) + a.mul_add(b, -high)
    }

    /// The n-th power.
    pub fn pow(self, base: f64, n: u64) -> f64 {
        numeric_runtime::lanes::dispatch!(_ => {
            let mut power = 1.0;
            for bit in (0..u64::BITS - n.leading_zeros()).rev() {
                power = self.mul(power, power);
                if n >> bit & 1 == 1 {
                    power = self.mul(power, base);
                }
            }
            self.reduced(power)
        })
    }

    /// 1/x, or zero for zero.
    pub fn inverse(self, x: f64) -> f64 {
        let prime = self.prime as i64;
        let (mut a, mut b) = (prime, (x as i64).rem_euclid(prime));
        let (mut s, mut t) = (0, 1);
        while b != 0 {
            ((a, b), (s, t)) = ((b, a % b), (t, s - a / b * t));
        }
        s as f64
    }

    /// The residue of an integer.
    pub fn of_integer(self, n: &IBig) -> f64 {
        (n % self.prime as i64) as f64
    }

    pub(super) fn of_gaussian(self, z: &Gaussian) -> f64 {
        self.of_parts(self.of_integer(&z.re), self.of_integer(&z.im))
    }

    fn of_parts(self, re: f64, im: f64) -> f64 {
        if im == 0.0 { re } else { self.reduced(re + self.mul(self.i, im)) }
    }

    /// `None` if the denominator vanishes.
    pub(super) fn of_real(self, x: &Number) -> Option<f64> {
        if x.is_zero() {
            return Some(0.0);
        }
        let fraction = x.to_fraction();
        let mut top = self.of_integer(&fraction.numerator);
        let mut bottom = self.of_integer(fraction.denominator.as_ibig());
        if fraction.exponent != 0 {
            let part = if fraction.exponent > 0 { &mut top } else { &mut bottom };
            *part = self.mul(*part, self.pow(10.0, fraction.exponent.unsigned_abs()));
        }
        (bottom != 0.0)
            .then(|| if bottom == 1.0 { top } else { self.mul(top, self.inverse(bottom)) })
    }

    pub(super) fn of_number(self, z: &Complex<Number>) -> Option<f64> {
        Some(self.of_parts(self.of_real(&z.re)?, self.of_real(&z.im)?))
    }

    /// The real and imaginary parts of numbers, from their images here and in the conjugate field.
    pub(super) fn separate(self, here: &[f64], conjugate: &[f64]) -> Vec<[f64; 2]> {
        let half = self.inverse(2.0);
        let over_2i = self.mul(half, -self.i);
        let parts = |(a, b): (&f64, &f64)| [self.mul(a + b, half), self.mul(a - b, over_2i)];
        here.iter().zip(conjugate).map(parts).collect()
    }
}
