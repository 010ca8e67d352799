//! π and the elementary functions, in ball arithmetic.

use std::f64::consts::{LN_2, PI};

use dashu_int::IBig;
use num_complex::Complex64;

use crate::{Ball, Bound, Point};

/// A function of a ball that is wider than this is its value at the centre, and a bound on the change from there.
const WIDE: f64 = 1e-3;

impl Ball {
    /// The product by i.
    pub fn times_i(&self) -> Self {
        let (re, im, exponent) = self.centre().parts();
        Self::new(Point::new(-im, re.clone(), exponent), self.radius())
    }

    /// A ball that holds the real part of each point of this one.
    pub fn re(&self) -> Self {
        Self::new(self.centre().re(), self.radius())
    }

    /// The ball with `more` added to its radius.
    pub fn widened(self, more: Bound) -> Self {
        let radius = self.radius() + more;
        Self::new(self.into_centre(), radius)
    }

    /// π.
    pub fn pi(bits: usize) -> Self {
        // For x = π − ε with |ε| < π/2, π − (x + sin x) = ε − sin ε. That is at most |ε|³/6, and |ε| ≤ (π/2)·|sin x|.
        let x = if bits <= 140 { PI.into() } else { Self::pi(bits / 3 + 8).into_centre() };
        let x = Self::from(x);
        let work = bits + 8;
        let sine = x.sin(work).re();
        x.add(&sine, work).widened(sine.norm() * sine.norm() * sine.norm())
    }

    /// The exponential. It is [unknown](Self::UNKNOWN) for a modulus past 2⁵⁰.
    pub fn exp(&self, bits: usize) -> Self {
        if self.is_zero() {
            return Self::ONE;
        }
        if self.norm() > Bound::power_of_two(50) {
            return Self::UNKNOWN;
        }
        if self.radius() > WIDE.into() {
            // |e^(c + δ) − e^c| ≤ |e^c|·(e^|δ| − 1)
            let centre = Self::from(self.centre().clone()).exp(bits.min(64));
            let spread = centre.norm() * Bound::exp_m1(self.radius().to_f64());
            return centre.widened(spread);
        }
        // eˣ is the square, taken h times, of the series at y = x/2ʰ. Each squaring costs a bit.
        let halvings = (self.norm().to_wide().exponent() + 2 + bits.isqrt() as i64 / 2).max(0);
        let y = self.clone().shifted(-halvings);
        let work = bits + halvings as usize + 24;
        let mut sum = Self::ONE;
        let mut term = Self::ONE;
        let mut n = 0;
        while term.norm() > Bound::power_of_two(-(work as i64)) {
            n += 1;
            term = term.mul(&y, work).div(&IBig::from(n).into(), work);
            sum = sum.add(&term, work);
        }
        // As |y| ≤ 1/2, the terms that are left out add up to less than the last one.
        (0..halvings).fold(sum.widened(term.norm()), |power, _| power.mul(&power, work))
    }

    /// The sine, to an error of about 2^−`bits` times cosh(Im x).
    pub fn sin(&self, bits: usize) -> Self {
        let forward = self.times_i().exp(bits + 4);
        let backward = Self::ONE.div(&forward, bits + 4);
        backward.sub(&forward, bits + 4).times_i().shifted(-1)
    }

    /// The cosine, to the same error.
    pub fn cos(&self, bits: usize) -> Self {
        if self.norm() > Bound::power_of_two(50) {
            return Self::UNKNOWN;
        }
        // cos 2y = 2·cos²y − 1 is taken h times, from the series at y = x/2ʰ. Each time costs two bits.
        let halvings = (self.norm().to_wide().exponent() + 2 + bits.isqrt() as i64 / 2).max(0);
        let work = bits + 2 * halvings as usize + 16;
        let y = self.clone().shifted(-halvings);
        let square = y.mul(&y, work);
        let mut sum = Self::ONE;
        let mut term = Self::ONE;
        let mut n = 0i64;
        while term.norm() > Bound::power_of_two(-(work as i64)) {
            n += 2;
            term = term.mul(&square, work).div(&IBig::from(n * (1 - n)).into(), work);
            sum = sum.add(&term, work);
        }
        // As |y| ≤ 1/2, the terms that are left out add up to less than the last one.
        let double = |cosine: Self, _| cosine.mul(&cosine, work).shifted(1).sub(&Self::ONE, work);
        (0..halvings).fold(sum.widened(term.norm()), double)
    }

    /// The principal logarithm, to an error of about 2^−`bits`. It is [unknown](Self::UNKNOWN) for a ball that may hold zero or a
    /// negative number.
    pub fn log(&self, bits: usize) -> Self {
        let is_left = *self.centre().parts().0 < IBig::ZERO;
        if !self.is_clear_of_zero()
            || is_left && !Self::new(self.centre().im(), self.radius()).is_clear_of_zero()
        {
            return Self::UNKNOWN;
        }
        if self.relative_radius() > WIDE.into() {
            // The ball misses the cut, and the derivative 1/z is bounded on it.
            let centre = Self::from(self.centre().clone()).log(bits.min(64));
            return centre.widened(self.radius() * self.inverse_norm());
        }
        let work = bits + 64;
        if is_left {
            let turned = Self::ZERO.sub(self, work).log(bits);
            let half_turn = Self::pi(work).times_i();
            let is_above = *self.centre().parts().1 > IBig::ZERO;
            return if is_above {
                turned.add(&half_turn, work)
            } else {
                turned.sub(&half_turn, work)
            };
        }
        // For any y, x = e^y·(1 + t), and log(1 + t) is within |t|² of t if |t| ≤ 1/2. The imaginary parts of y and of
        // that logarithm add up to less than π, so their sum is the principal value.
        let guess = if bits <= 32 {
            let wide = self.centre().to_wide();
            Complex64::new(wide.log2_norm() * LN_2, wide.mantissa().arg()).into()
        } else {
            Self::from(self.centre().clone()).log(bits / 2 + 4).into_centre()
        };
        let y = Self::from(guess);
        let t = self.div(&y.exp(work), work).sub(&Self::ONE, work);
        if t.norm() > 0.5.into() {
            return Self::UNKNOWN;
        }
        y.add(&t, work).widened(t.norm() * t.norm())
    }

    /// The principal arctangent, (log(1 − i·z) − log(1 + i·z))·i/2. It is [unknown](Self::UNKNOWN) for a ball that may meet its cuts,
    /// which lie on the imaginary axis from ±i outwards.
    pub fn atan(&self, bits: usize) -> Self {
        let work = bits + 8;
        let turned = self.times_i();
        let [below, above] =
            [Self::ONE.sub(&turned, work), Self::ONE.add(&turned, work)].map(|z| z.log(work));
        below.sub(&above, work).times_i().shifted(-1)
    }

    /// The principal n-th root, wherever the [logarithm](Self::log) is known.
    pub fn root(&self, n: u64, bits: usize) -> Self {
        if n == 2 && self.centre().is_real() && *self.centre().parts().0 > IBig::ZERO {
            return self.sqrt(bits);
        }
        self.log(bits + 4).div(&IBig::from(n).into(), bits + 68).exp(bits)
    }
}
