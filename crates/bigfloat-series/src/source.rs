//! Coefficients as bit streams.

use std::ops::Range;

use num_complex::Complex;

use crate::{Ball, Bound, Double, Fingerprint, Number, PowersOfTen, Scalar, Wide};

/// The coefficients a₀, a₁, … of a polynomial, each available to any number of bits.
///
/// Only [`terms`](Self::terms) and [`ball`](Self::ball) are required. It is implemented for
/// slices, arrays and vectors of any [`Scalar`] or of balls, lowest degree first, and for pointers to those. With the feature
/// `ndarray`, it is for that crate's arrays and views of one dimension too.
pub trait Coefficients: Sync {
    /// How many coefficients there are: the degree plus one.
    fn terms(&self) -> usize;

    /// A ball that holds coefficient `k`, with a radius of about 2^−`bits`·|aₖ| or less.
    ///
    /// The ball must hold the true value, for every proof rests on that. A ball that is too wide
    /// does no harm, as it is asked for again with more bits. Return [`Ball::ZERO`] for a
    /// coefficient that is known to be zero.
    ///
    /// # Panics
    /// It may if `k` is not below [`terms`](Self::terms), and so may every other method that takes an index.
    fn ball(&self, k: usize, bits: usize) -> Ball;

    /// Whether every coefficient is known to be real.
    fn is_real(&self) -> bool {
        false
    }

    /// The exact value of coefficient `k`, if it is rational. Multiplicities can be proved only
    /// when every coefficient has one.
    fn exact(&self, _k: usize) -> Option<Complex<Number>> {
        None
    }

    /// [`ball`](Self::ball) for a run of coefficients, where they can share work.
    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        range.map(|k| self.ball(k, bits)).collect()
    }

    /// A shortcut to hardware precision: fills `out` with the coefficients from `start` on, and
    /// returns a bound on their relative error, which is at most 2⁻⁴⁶. `None` says there is none.
    fn rounded(&self, _start: usize, _out: &mut [Wide]) -> Option<f64> {
        None
    }

    /// For a source that keeps only some of its terms: their powers, from the lowest up. Every other coefficient
    /// must be zero. A search among few terms then costs little, however high the degree is.
    fn sparse_powers(&self) -> Option<Vec<usize>> {
        None
    }

    /// What tells these coefficients from others, if they are exact.
    fn fingerprint(&self) -> Option<Fingerprint> {
        if let Some(floats) = self.floats() {
            return Fingerprint::of_floats(floats);
        }
        // A bit stream would have to work to list its powers.
        if self.terms() > 0 {
            self.exact(0)?;
        }
        Fingerprint::of_exact(self.terms(), self.sparse_powers(), |k| {
            self.exact(k).map(|z| [z.re, z.im])
        })
    }

    /// A shortcut to twice the hardware's precision: fills `re` with the doubles that stand for the real parts of all the
    /// coefficients, and `im` likewise unless it is empty. Returns whether it has.
    fn doubles(&self, _re: &mut [Double], _im: &mut [Double]) -> bool {
        false
    }

    /// For coefficients that are known only to lie in fixed balls: the exact centre and the radius of each.
    fn midpoints(&self) -> Option<(Vec<Complex<Number>>, Vec<Bound>)> {
        None
    }

    /// If they were given as floats, the bits of their significands.
    fn float_bits(&self) -> Option<u32> {
        None
    }

    /// The coefficients themselves, if they are kept as real floats.
    fn floats(&self) -> Option<&[f64]> {
        None
    }
}

/// A ball around re + i·im.
pub(crate) fn ball_of(re: &Number, im: &Number, bits: usize, tens: &mut PowersOfTen) -> Ball {
    let re = re.to_ball(bits + 2, tens);
    if im.is_zero() {
        return re;
    }
    re.add(&im.to_ball(bits + 2, tens).times_i(), bits + 6)
}

/// Balls around exact values, which share their powers of ten.
pub(crate) fn balls_of(
    values: impl Iterator<Item = Option<Complex<Number>>>,
    bits: usize,
) -> Vec<Ball> {
    let mut tens = PowersOfTen::default();
    values.map(|z| z.map_or(Ball::UNKNOWN, |z| ball_of(&z.re, &z.im, bits, &mut tens))).collect()
}

/// Rounds `values` into `out`, and returns the relative error.
#[inline]
pub(crate) fn round_all<'a, T: Scalar + 'a>(
    values: impl IntoIterator<Item = &'a T>,
    out: &mut [Wide],
) -> f64 {
    let mut tens = PowersOfTen::default();
    for (wide, value) in out.iter_mut().zip(values) {
        *wide = value.to_wide(&mut tens);
    }
    T::ROUNDING
}

/// [`Coefficients::doubles`] for a list of values.
#[inline(always)]
pub(crate) fn doubles_of<'a, T: Scalar + 'a>(
    values: impl IntoIterator<Item = &'a T, IntoIter: ExactSizeIterator>,
    re: &mut [Double],
    im: &mut [Double],
) -> bool {
    let values = values.into_iter();
    let mut is_sound = re.len() == values.len();
    for (k, (re, value)) in re.iter_mut().zip(values).enumerate() {
        let parts = value.to_doubles();
        let [real, imaginary] = parts.unwrap_or_default();
        (*re, is_sound) = (real, is_sound & parts.is_some());
        if let Some(im) = im.get_mut(k) {
            *im = imaginary;
        }
    }
    is_sound
}

macro_rules! sequences {
    ($([$($generics:tt)*] $sequence:ty),*) => {$(
        impl<T: Scalar, $($generics)*> Coefficients for $sequence {
            fn terms(&self) -> usize {
                self.len()
            }

            fn ball(&self, k: usize, bits: usize) -> Ball {
                self.balls(k..k + 1, bits).remove(0)
            }

            fn is_real(&self) -> bool {
                self.iter().all(T::is_real)
            }

            fn exact(&self, k: usize) -> Option<Complex<Number>> {
                self[k].to_exact()
            }

            fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
                balls_of(self[range].iter().map(T::to_exact), bits)
            }

            fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
                Some(round_all(&self[start..], out))
            }

            #[inline(always)]
            fn doubles(&self, re: &mut [Double], im: &mut [Double]) -> bool {
                doubles_of(self, re, im)
            }

            #[inline(always)]
            fn float_bits(&self) -> Option<u32> {
                T::FLOAT_BITS
            }

            fn floats(&self) -> Option<&[f64]> {
                T::as_floats(self)
            }
        }
    )*};
}
sequences!([] [T], [] Vec<T>, [const N: usize] [T; N]);

macro_rules! pointers {
    ($($pointer:ty $(: $bound:ident)?),*) => {$(
        impl<C: Coefficients + ?Sized $(+ $bound)?> Coefficients for $pointer {
            fn terms(&self) -> usize {
                C::terms(self)
            }

            fn ball(&self, k: usize, bits: usize) -> Ball {
                C::ball(self, k, bits)
            }

            fn is_real(&self) -> bool {
                C::is_real(self)
            }

            fn exact(&self, k: usize) -> Option<Complex<Number>> {
                C::exact(self, k)
            }

            fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
                C::balls(self, range, bits)
            }

            fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
                C::rounded(self, start, out)
            }

            fn sparse_powers(&self) -> Option<Vec<usize>> {
                C::sparse_powers(self)
            }

            fn fingerprint(&self) -> Option<Fingerprint> {
                C::fingerprint(self)
            }

            #[inline]
            fn doubles(&self, re: &mut [Double], im: &mut [Double]) -> bool {
                C::doubles(self, re, im)
            }

            #[inline]
            fn midpoints(&self) -> Option<(Vec<Complex<Number>>, Vec<Bound>)> {
                C::midpoints(self)
            }

            #[inline]
            fn float_bits(&self) -> Option<u32> {
                C::float_bits(self)
            }

            fn floats(&self) -> Option<&[f64]> {
                C::floats(self)
            }
        }
    )*};
}
pointers!(&C, &mut C, Box<C>, std::sync::Arc<C>: Send);

/// `None` if the ball is the whole plane, or its centre would be too long as a fraction.
fn midpoint(ball: &Ball) -> Option<(Complex<Number>, Bound)> {
    if !ball.radius().is_finite()
        || !ball.centre().is_zero() && ball.centre().parts().2.abs() > 1 << 24
    {
        return None;
    }
    let centre =
        if ball.centre().is_zero() { Default::default() } else { ball.centre().to_rationals() };
    Some((Complex::new(centre.0.into(), centre.1.into()), ball.radius()))
}

macro_rules! lists_of_balls {
    ($([$($generics:tt)*] $list:ty),*) => {$(
        impl<$($generics)*> Coefficients for $list {
            fn terms(&self) -> usize {
                self.len()
            }

            fn ball(&self, k: usize, _: usize) -> Ball {
                self[k].clone()
            }

            fn is_real(&self) -> bool {
                self.iter().all(|ball| ball.radius().is_zero() && ball.centre().is_real())
            }

            fn midpoints(&self) -> Option<(Vec<Complex<Number>>, Vec<Bound>)> {
                self.iter().map(midpoint).collect()
            }
        }
    )*};
}
lists_of_balls!([] [Ball], [] Vec<Ball>, [const N: usize] [Ball; N]);

/// Coefficients given by a closure, which returns coefficient `k` to `bits` bits.
///
/// ```
/// use bigfloat_series::{Ball, Coefficients, Stream};
///
/// let p = Stream::real(10, |k, bits| Ball::from(k as f64).sqrt(bits));
/// assert!(p.ball(2, 1000).radius().log2() < -1000.0);
/// ```
#[derive(Clone, Debug)]
pub struct Stream<F> {
    degree: usize,
    real: bool,
    coefficient: F,
}

impl<F: Fn(usize, usize) -> Ball + Sync> Stream<F> {
    /// A polynomial of this degree whose coefficients the caller knows to be real.
    pub fn real(degree: usize, coefficient: F) -> Self {
        Self { degree, real: true, coefficient }
    }

    /// A polynomial of this degree with complex coefficients.
    pub fn complex(degree: usize, coefficient: F) -> Self {
        Self { degree, real: false, coefficient }
    }
}

impl<F: Fn(usize, usize) -> Ball + Sync> Coefficients for Stream<F> {
    fn terms(&self) -> usize {
        self.degree.saturating_add(1)
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        (self.coefficient)(k, bits)
    }

    fn is_real(&self) -> bool {
        self.real
    }
}
