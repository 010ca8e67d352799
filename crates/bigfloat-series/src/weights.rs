//! The elliptic and flat bases.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use dashu_int::IBig;
use num_complex::Complex;
use num_traits::One;

use crate::{Ball, Bound, Coefficients, Double, Extended, Fingerprint, Number, ROUNDOFF, Wide};

/// Squared weights are stored for every `STRIDE`-th index, and the rest follow by recurrence.
const STRIDE: usize = 256;

/// The weights wₖ in p(z) = Σ wₖ·bₖ·zᵏ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// wₖ = 1.
    #[default]
    Monomial,
    /// wₖ = √C(d, k).
    Elliptic,
    /// wₖ = 1/√k!.
    Flat,
}

impl Basis {
    /// The numerator and denominator of wₖ₊₁²/wₖ².
    fn ratio(self, degree: usize, k: usize) -> (usize, usize) {
        match self {
            Self::Monomial => (1, 1),
            Self::Elliptic => (degree.saturating_sub(k), k + 1),
            Self::Flat => (1, k + 1),
        }
    }

    /// The weights w₀ to w_d, each to a relative error of 3u.
    pub fn weights(self, degree: usize) -> impl Iterator<Item = Wide> {
        self.squares(degree, 0, Square::one()).map(Square::root)
    }

    /// Upper bounds on 1/w₀ to 1/w_d, each within k·2⁻⁴⁹. They cost far less than the weights.
    pub fn inverse_bounds(self, degree: usize) -> impl Iterator<Item = Bound> {
        (0..=degree).scan(Bound::ONE, move |next, k| {
            // The root of the quotient is good to 1.5u, and the product with it to u.
            let (top, bottom) = self.ratio(degree, k);
            let step = (bottom as f64 / top as f64).sqrt() * (1.0 + 2.0 * f64::EPSILON);
            Some(std::mem::replace(next, *next * step))
        })
    }

    fn squares(self, degree: usize, start: usize, first: Square) -> impl Iterator<Item = Square> {
        (start..=degree).scan(first, move |next, k| {
            let square = *next;
            let (top, bottom) = self.ratio(degree, k);
            *next = Square(square.0 * (top as f64).into(), square.1 * (bottom as f64).into());
            Some(square)
        })
    }
}

/// A squared weight, as its numerator and denominator.
#[derive(Clone, Copy, Debug)]
struct Square(Extended, Extended);

impl Square {
    fn one() -> Self {
        Self(Extended::one(), Extended::one())
    }

    /// The quotient has three roundings, which the square root halves before it adds its own.
    fn root(self) -> Wide {
        let (top, bottom) = (self.0.to_wide(), self.1.to_wide());
        let exponent = top.exponent() - bottom.exponent();
        let quotient = top.mantissa().re / bottom.mantissa().re * (1 + (exponent & 1)) as f64;
        Wide::new(quotient.sqrt().into(), exponent >> 1)
    }
}

/// The monomial coefficients wₖ·bₖ of a polynomial that is given by its bₖ in a [`Basis`].
///
/// The weights are computed to the precision that is asked for.
#[derive(Debug)]
pub struct Weighted<C> {
    inner: C,
    basis: Basis,
    squares: OnceLock<Vec<Square>>,
    precise_squares: Mutex<BTreeMap<usize, Arc<Vec<Ball>>>>,
}

impl<C: Coefficients> Weighted<C> {
    /// Reads `inner` as coefficients in `basis`.
    pub fn new(inner: C, basis: Basis) -> Self {
        Self { inner, basis, squares: OnceLock::new(), precise_squares: Mutex::default() }
    }

    fn degree(&self) -> usize {
        self.terms().saturating_sub(1)
    }

    fn advance(&self, square: &Ball, k: usize, bits: usize) -> Ball {
        let (top, bottom) = self.basis.ratio(self.degree(), k);
        square.mul(&IBig::from(top).into(), bits).div(&IBig::from(bottom).into(), bits)
    }

    /// Every `STRIDE`-th squared weight, computed with at least `bits` bits.
    fn checkpoints(&self, bits: usize) -> Arc<Vec<Ball>> {
        let mut known = self.precise_squares.lock().unwrap_or_else(PoisonError::into_inner);
        let bits = bits.next_power_of_two();
        if let Some(squares) = known.get(&bits) {
            return squares.clone();
        }
        let mut square = Ball::ONE;
        let mut squares = Vec::new();
        for k in 0..self.terms() {
            if k % STRIDE == 0 {
                squares.push(square.clone());
            }
            square = self.advance(&square, k, bits);
        }
        known.entry(bits).or_insert(Arc::new(squares)).clone()
    }
}

impl<C: Coefficients> Coefficients for Weighted<C> {
    fn terms(&self) -> usize {
        self.inner.terms()
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.balls(k..k + 1, bits).remove(0)
    }

    fn is_real(&self) -> bool {
        self.inner.is_real()
    }

    fn exact(&self, k: usize) -> Option<Complex<Number>> {
        self.inner.exact(k).filter(|_| self.basis == Basis::Monomial)
    }

    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        if self.basis == Basis::Monomial || range.is_empty() {
            return self.inner.balls(range, bits);
        }
        let work = bits + 40;
        let mut balls = self.inner.balls(range.clone(), bits + 2);
        let mut square = self.checkpoints(work)[range.start / STRIDE].clone();
        for k in range.start / STRIDE * STRIDE..range.end {
            if let Some(ball) = k.checked_sub(range.start).map(|i| &mut balls[i]) {
                *ball = ball.mul(&square.sqrt(bits + 6), bits + 6);
            }
            square = self.advance(&square, k, work);
        }
        balls
    }

    fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
        let error = self.inner.rounded(start, out)?;
        if self.basis == Basis::Monomial || out.is_empty() {
            return Some(error);
        }
        let from = |start, first| self.basis.squares(self.degree(), start, first);
        let stored = self.squares.get_or_init(|| from(0, Square::one()).step_by(STRIDE).collect());
        let squares = from(start / STRIDE * STRIDE, stored[start / STRIDE]).skip(start % STRIDE);
        for (value, square) in out.iter_mut().zip(squares) {
            *value = *value * square.root();
        }
        // 3u for the weight, u for the product by a real number, and u for the cross terms.
        Some(error + 5.0 * ROUNDOFF)
    }

    fn sparse_powers(&self) -> Option<Vec<usize>> {
        (self.basis == Basis::Monomial).then(|| self.inner.sparse_powers())?
    }

    fn fingerprint(&self) -> Option<Fingerprint> {
        let inner = self.inner.fingerprint()?;
        Some(match self.basis {
            Basis::Monomial => inner,
            Basis::Flat => inner.tagged(0),
            // These weights depend on the number of terms.
            Basis::Elliptic => inner.tagged(self.terms() as u64),
        })
    }

    #[inline]
    fn doubles(&self, re: &mut [Double], im: &mut [Double]) -> bool {
        self.basis == Basis::Monomial && self.inner.doubles(re, im)
    }

    #[inline]
    fn floats(&self) -> Option<&[f64]> {
        self.inner.floats().filter(|_| self.basis == Basis::Monomial)
    }
}
