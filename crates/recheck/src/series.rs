//! Polynomials in t with rounded coefficients, and a bound on all that was rounded away.
//!
//! The norm ‖f‖ is the sum of the moduli of f's coefficients. It bounds |f(t)| on the unit circle, and
//! ‖f·g‖ ≤ ‖f‖·‖g‖. Rounding both parts of a coefficient to integers moves it by less than √2, and
//! is counted as 2.

use dashu_base::{BitTest, Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::Complex;
use crate::gaussian::Gaussian;

/// Stands for a polynomial 2^`exponent`·(T + E), where T has the coefficients `terms` and ‖E‖ ≤ `error`.
#[derive(Clone, Debug, Default)]
pub struct Series {
    terms: Vec<Gaussian>,
    error: UBig,
    exponent: isize,
}

/// The exact polynomial 2^`exponent`·(`centre` + `radius`·t)/`denominator`.
///
/// The exponent is such that the rest has a norm near 1. A product by it then keeps its number of bits.
pub struct Line {
    centre: Gaussian,
    radius: IBig,
    denominator: UBig,
    exponent: isize,
    /// At least 2^`NORM_BITS`·(|`centre`| + `radius`)/`denominator`.
    norm: UBig,
}

/// An error is multiplied by a line's norm d times, so that norm must be tight.
const NORM_BITS: usize = 40;

/// log2 |x|, to within 1. `None` for zero.
pub fn magnitude(x: &RBig) -> Option<isize> {
    (!x.is_zero()).then(|| x.numerator().bit_len() as isize - x.denominator().bit_len() as isize)
}

/// x·2^`shift`, rounded towards zero.
fn scaled(x: &RBig, shift: isize) -> IBig {
    (x.numerator() << shift.max(0) as usize) / (x.denominator() << (-shift).max(0) as usize)
}

impl Line {
    /// `centre` + `radius`·t, for a positive radius.
    pub fn new((re, im): &Complex, radius: &RBig) -> Self {
        let parts = [re, im, radius];
        let multiple = |n: UBig, x: &&RBig| x.denominator() / (&n).gcd(x.denominator()) * n;
        let common = parts.iter().fold(UBig::ONE, multiple);
        let exponent = parts.into_iter().filter_map(magnitude).max().unwrap_or(0);
        let [re, im, radius] = parts
            .map(|x| (x.numerator() * (&common / x.denominator())) << (-exponent).max(0) as usize);
        let denominator = common << exponent.max(0) as usize;
        let modulus = ((re.sqr() + im.sqr()) << (2 * NORM_BITS)).sqrt() + 1u8;
        let norm = (modulus + ((&radius).unsigned_abs() << NORM_BITS)) / &denominator + 1u8;
        Self { centre: Gaussian { re, im }, radius, denominator, exponent, norm }
    }
}

impl Series {
    /// A number, to about `bits` bits.
    pub fn constant((re, im): &Complex, bits: usize) -> Self {
        let Some(size) = magnitude(re).max(magnitude(im)) else { return Self::default() };
        let exponent = size - bits as isize;
        let term = Gaussian { re: scaled(re, -exponent), im: scaled(im, -exponent) };
        Self { terms: vec![term], error: 2u8.into(), exponent }
    }

    /// √(`top`/`bottom`), in units of 2^−`bits`. Since ⌊√⌊x⌋⌋ = ⌊√x⌋, it is off by less than one unit.
    pub fn square_root(top: usize, bottom: usize, bits: usize) -> Self {
        let root = ((UBig::from(top) << (2 * bits)) / bottom).sqrt();
        Self { terms: vec![IBig::from(root).into()], error: UBig::ONE, exponent: -(bits as isize) }
    }

    /// The moduli of the coefficients, each rounded down.
    pub fn moduli(&self) -> impl Iterator<Item = UBig> {
        self.terms.iter().map(Gaussian::modulus)
    }

    /// The bound on ‖E‖, in the units of the [moduli](Self::moduli).
    pub fn error(&self) -> &UBig {
        &self.error
    }

    /// At least ‖T‖.
    pub fn norm(&self) -> UBig {
        self.moduli().map(|modulus| modulus + 1u8).sum()
    }

    /// By how many bits the largest coefficient is above the error.
    pub fn accuracy(&self) -> usize {
        self.bits().saturating_sub(self.error.bit_len())
    }

    fn bits(&self) -> usize {
        self.terms.iter().map(Gaussian::bits).fold(self.error.bit_len(), usize::max)
    }

    /// The exponent just above its highest bit. `None` if it is exactly zero.
    fn top(&self) -> Option<isize> {
        (!self.error.is_zero()).then(|| self.exponent + self.bits() as isize)
    }

    /// Changes the unit to 2^`exponent`, and moves the last terms into the error if they are negligible.
    fn rescale(&mut self, exponent: isize) {
        let shift = exponent.abs_diff(self.exponent);
        if exponent < self.exponent {
            self.terms.iter_mut().for_each(|term| term.each(|part| *part <<= shift));
            self.error <<= shift;
        } else if exponent > self.exponent {
            self.terms.iter_mut().for_each(|term| term.each(|part| *part >>= shift));
            // The shift of the error itself rounds down, by less than 1.
            self.error >>= shift;
            self.error += 1 + 2 * self.terms.len();
        }
        self.exponent = exponent;
        // Parts of one bit are at most 2 in size, so such a term has a modulus below 3.
        while self.terms.pop_if(|term| term.bits() <= 1).is_some() {
            self.error += 3u8;
        }
    }

    /// The same, with `bits` bits in its largest coefficient.
    pub fn rounded(mut self, bits: usize) -> Self {
        if let Some(top) = self.top() {
            self.rescale(top - bits as isize);
        }
        self
    }

    /// Adds `other`, and keeps `bits` bits of the larger of the two.
    pub fn add(&mut self, mut other: Self, bits: usize) {
        let Some(top) = self.top().max(other.top()) else { return };
        self.rescale(top - bits as isize);
        other.rescale(top - bits as isize);
        self.terms.resize(self.terms.len().max(other.terms.len()), Gaussian::default());
        self.terms.iter_mut().zip(other.terms).for_each(|(sum, term)| *sum += term);
        self.error += other.error;
    }

    /// Multiplies by a line L. The old error becomes ‖E‖·‖L‖ at most, and each new coefficient is rounded once.
    pub fn times_line(&mut self, line: &Line) {
        if self.error.is_zero() {
            return;
        }
        self.terms.push(Gaussian::default());
        for j in (0..self.terms.len()).rev() {
            let mut term = &self.terms[j] * &line.centre;
            if let Some(Gaussian { re, im }) = self.terms[..j].last() {
                term += Gaussian { re: re * &line.radius, im: im * &line.radius };
            }
            term.each(|part| *part /= &line.denominator);
            self.terms[j] = term;
        }
        self.error = ((&self.error * &line.norm) >> NORM_BITS) + (1 + 2 * self.terms.len());
        self.exponent += line.exponent;
    }

    /// The product: (T + E)·(U + F) = T·U + (T·F + E·U + E·F).
    pub fn times(&self, other: &Self) -> Self {
        let length = (self.terms.len() + other.terms.len()).saturating_sub(1);
        let mut terms = vec![Gaussian::default(); length];
        for (i, a) in self.terms.iter().enumerate() {
            terms[i..].iter_mut().zip(&other.terms).for_each(|(sum, b)| *sum += a * b);
        }
        let error = self.norm() * &other.error + &self.error * (other.norm() + &other.error);
        Self { terms, error, exponent: self.exponent + other.exponent }
    }

    /// Graeffe's step: a multiple of the g with g(t²) = f(t)·f(−t), whose roots are the squares of f's.
    pub fn graeffe(&self) -> Self {
        let mut mirrored = self.clone();
        let odd_terms = mirrored.terms.iter_mut().skip(1).step_by(2);
        odd_terms.for_each(|term| term.each(|part| *part = -&*part));
        // The true product and T(t)·T(−t) are both even, so their difference keeps its norm.
        let Self { terms, error, .. } = self.times(&mirrored);
        Self { terms: terms.into_iter().step_by(2).collect(), error, exponent: 0 }
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::Abs;

    use super::*;

    fn fraction(top: i32, bottom: i32) -> RBig {
        RBig::from(top) / RBig::from(bottom)
    }

    /// Checks a real series against its exact coefficients.
    fn assert_holds(series: &Series, exact: &[RBig]) {
        let unit = RBig::from(2).pow(series.exponent);
        let term = |j: usize| series.terms.get(j).map_or(RBig::ZERO, |a| a.re.clone().into());
        let distances = exact.iter().enumerate().map(|(j, a)| (a / &unit - term(j)).abs());
        assert!(distances.fold(RBig::ZERO, |sum, x| sum + x) <= series.error.clone().into());
    }

    #[test]
    fn the_error_covers_each_step_of_horners_rule() {
        for (centre, radius, bits) in [(7, 1, 12), (-1000, 3, 20), (2, 900, 8), (-3, 2, 60)] {
            let centre = fraction(centre, 3);
            let radius = fraction(radius, 700);
            let line = Line::new(&(centre.clone(), RBig::ZERO), &radius);
            let mut series = Series::default();
            let mut exact = vec![RBig::ZERO; 41];
            for k in 0..40 {
                let a = fraction(k * k % 23 - 11, 7);
                series.times_line(&line);
                series.add(Series::constant(&(a.clone(), RBig::ZERO), bits), bits);
                (1..=40)
                    .rev()
                    .for_each(|j| exact[j] = &exact[j] * &centre + &exact[j - 1] * &radius);
                exact[0] = &exact[0] * &centre + a;
                assert_holds(&series, &exact);
            }
        }
    }

    #[test]
    fn the_error_covers_a_product_of_square_roots() {
        for n in 2..50 {
            let product = Series::square_root(n, 3, 10).times(&Series::square_root(3 * n, 1, 14));
            assert_holds(&product, &[n.into()]);
            assert_holds(&product.rounded(5), &[n.into()]);
        }
    }
}
