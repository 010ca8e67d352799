//! The elliptic and flat bases.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use dashu_int::IBig;
use num_complex::Complex;
use numeric_runtime::lanes::dispatch;

use crate::{Ball, Bound, Coefficients, Double, Fingerprint, Number, ROUNDOFF, Wide, scale};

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
    #[inline(always)]
    fn ratio(self, degree: usize, k: usize) -> (usize, usize) {
        match self {
            Self::Monomial => (1, 1),
            Self::Elliptic => (degree.saturating_sub(k), k + 1),
            Self::Flat => (1, k + 1),
        }
    }

    /// The weights w₀ to w_d, each to a relative error of 3u.
    pub fn weights(self, degree: usize) -> impl Iterator<Item = Wide> {
        (0..=degree).scan(Square::ONE, move |next, k| {
            let square = std::mem::replace(next, next.times(self.ratio(degree, k)));
            Some(square.root_times(1.0.into()))
        })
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
}

/// A squared weight: `top`/`bottom`·2^`exponent`. Both are sums of two floats, from 1 up, and the exponent is even.
#[derive(Clone, Copy, Debug)]
struct Square {
    top: [f64; 2],
    bottom: [f64; 2],
    exponent: i64,
}

impl Square {
    const ONE: Self = Self { top: [1.0, 0.0], bottom: [1.0, 0.0], exponent: 0 };
    /// A part that passes 2 to this power is divided by that, and its floats are summed anew.
    const RANGE: i64 = 900;

    /// The product by a quotient of whole numbers below 2⁵³.
    ///
    /// A low float gains what the high one loses, which is u of it for a factor from 2 up, and nothing for 1. So it stays below
    /// 901u, a step rounds by 901u², and 10⁹ steps by less than u/5000.
    #[inline(always)]
    fn times(mut self, (top, bottom): (usize, usize)) -> Self {
        for (part, factor, sign) in [(&mut self.top, top, 1), (&mut self.bottom, bottom, -1)] {
            let Double(high, lost) = Double::product(part[0], factor as i64 as f64);
            *part = [high, part[1].mul_add(factor as i64 as f64, lost)];
            if high > scale(1.0, Self::RANGE) {
                let Double(high, low) = Double::sum(high, part[1]).scaled(-Self::RANGE);
                *part = [high, low];
                self.exponent += sign * Self::RANGE;
            }
        }
        self
    }

    /// The weight times a number. The quotient has three roundings, which the square root halves before it adds its own.
    #[inline(always)]
    fn root_times(self, number: Wide) -> Wide {
        let root = ((self.top[0] + self.top[1]) / (self.bottom[0] + self.bottom[1])).sqrt();
        Wide::new(number.mantissa() * root, number.exponent() + self.exponent / 2)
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

    /// Every `STRIDE`-th squared weight, in floats.
    fn rounded_checkpoints(&self) -> Vec<Square> {
        let degree = self.degree();
        let mut square = Square::ONE;
        let mut squares = Vec::new();
        dispatch!(_ => for first in (0..=degree).step_by(STRIDE) {
            squares.push(square);
            for k in first..degree.min(first + STRIDE) {
                square = square.times(self.basis.ratio(degree, k));
            }
        });
        squares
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
        let mut square = self.squares.get_or_init(|| self.rounded_checkpoints())[start / STRIDE];
        let degree = self.degree();
        dispatch!(_ => for k in start / STRIDE * STRIDE..start + out.len() {
            if let Some(i) = k.checked_sub(start) {
                out[i] = square.root_times(out[i]);
            }
            square = square.times(self.basis.ratio(degree, k));
        });
        // 3u for the weight, u for the product by a real number, and u for the cross terms.
        Some(error + 5.0 * ROUNDOFF)
    }

    fn sparse_powers(&self) -> Option<Vec<usize>> {
        (self.basis == Basis::Monomial).then(|| self.inner.sparse_powers())?
    }

    #[inline]
    fn midpoints(&self) -> Option<(Vec<Complex<Number>>, Vec<Bound>)> {
        (self.basis == Basis::Monomial).then(|| self.inner.midpoints())?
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
    fn float_bits(&self) -> Option<u32> {
        self.inner.float_bits()
    }

    fn floats(&self) -> Option<&[f64]> {
        self.inner.floats().filter(|_| self.basis == Basis::Monomial)
    }
}
