//! Coefficients as bit streams.

use std::ops::Range;

use dashu_int::IBig;
use dashu_ratio::RBig;
use num_complex::{Complex, Complex64};

use crate::{Ball, Double, Fingerprint, Number, PowersOfTen, ROUNDOFF, Wide};

/// The coefficients a₀, a₁, … of a polynomial, each available to any number of bits.
///
/// Only [`terms`](Self::terms) and [`ball`](Self::ball) are required. It is implemented for
/// slices, arrays and vectors of any [`Scalar`], lowest degree first.
pub trait Coefficients: Sync {
    /// How many coefficients there are: the degree plus one.
    fn terms(&self) -> usize;

    /// A ball that holds coefficient `k`, with a radius of about 2^−`bits`·|aₖ| or less.
    ///
    /// The ball must hold the true value, for every proof rests on that. A ball that is too wide
    /// does no harm, as it is asked for again with more bits. Return [`Ball::ZERO`] for a
    /// coefficient that is known to be zero.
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

    /// The coefficients themselves, if they are kept as real floats.
    fn floats(&self) -> Option<&[f64]> {
        None
    }
}

/// A type whose values can be coefficients.
pub trait Scalar: Sync {
    /// A bound on the relative error of [`to_wide`](Self::to_wide).
    const ROUNDING: f64 = 7.0 * ROUNDOFF;

    /// The exact value; `None` for NaN and infinity.
    fn to_exact(&self) -> Option<Complex<Number>>;

    /// Whether the imaginary part is zero. A real type can save time by saying so itself.
    fn is_real(&self) -> bool {
        self.to_exact().is_none_or(|z| z.im.is_zero())
    }

    /// The value at hardware precision.
    fn to_wide(&self, tens: &mut PowersOfTen) -> Wide {
        self.to_exact().map_or(f64::NAN.into(), |z| z.to_wide(tens))
    }

    /// The doubles that stand for its two parts, if it is finite and in range.
    fn to_doubles(&self) -> Option<[Double; 2]> {
        self.to_exact()?.to_doubles()
    }

    /// The same values, if this type is `f64`.
    fn as_floats(_: &[Self]) -> Option<&[f64]>
    where
        Self: Sized,
    {
        None
    }
}

impl Scalar for f64 {
    const ROUNDING: f64 = 0.0;

    #[inline]
    fn to_doubles(&self) -> Option<[Double; 2]> {
        self.is_finite().then_some([Double(*self, 0.0), Double::ZERO])
    }

    #[inline]
    fn as_floats(values: &[f64]) -> Option<&[f64]> {
        Some(values)
    }

    #[inline]
    fn is_real(&self) -> bool {
        true
    }

    fn to_exact(&self) -> Option<Complex<Number>> {
        Complex64::from(self).to_exact()
    }

    #[inline]
    fn to_wide(&self, _: &mut PowersOfTen) -> Wide {
        (*self).into()
    }
}

impl Scalar for Complex64 {
    /// A part far below the other can underflow when the two share an exponent.
    const ROUNDING: f64 = 1e-300;

    #[inline]
    fn to_doubles(&self) -> Option<[Double; 2]> {
        self.is_finite().then_some([Double(self.re, 0.0), Double(self.im, 0.0)])
    }

    fn to_exact(&self) -> Option<Complex<Number>> {
        Some(Complex::new(self.re.try_into().ok()?, self.im.try_into().ok()?))
    }

    fn is_real(&self) -> bool {
        self.im == 0.0
    }

    #[inline]
    fn to_wide(&self, _: &mut PowersOfTen) -> Wide {
        (*self).into()
    }
}

impl Scalar for f32 {
    const ROUNDING: f64 = 0.0;

    #[inline]
    fn to_doubles(&self) -> Option<[Double; 2]> {
        f64::from(*self).to_doubles()
    }

    fn is_real(&self) -> bool {
        true
    }

    #[inline]
    fn to_wide(&self, _: &mut PowersOfTen) -> Wide {
        f64::from(*self).into()
    }

    fn to_exact(&self) -> Option<Complex<Number>> {
        f64::from(*self).to_exact()
    }
}

impl Scalar for Number {
    #[inline]
    fn to_doubles(&self) -> Option<[Double; 2]> {
        Some([self.to_double()?, Double::ZERO])
    }

    fn is_real(&self) -> bool {
        true
    }

    fn to_exact(&self) -> Option<Complex<Number>> {
        Some(Complex::new(self.clone(), Number::ZERO))
    }

    #[inline]
    fn to_wide(&self, tens: &mut PowersOfTen) -> Wide {
        Number::to_wide(self, tens)
    }
}

impl Scalar for Complex<Number> {
    #[inline]
    fn to_doubles(&self) -> Option<[Double; 2]> {
        Some([self.re.to_double()?, self.im.to_double()?])
    }

    fn to_exact(&self) -> Option<Complex<Number>> {
        Some(self.clone())
    }

    fn is_real(&self) -> bool {
        self.im.is_zero()
    }

    #[inline]
    fn to_wide(&self, tens: &mut PowersOfTen) -> Wide {
        Wide::from_parts(self.re.to_wide(tens), self.im.to_wide(tens))
    }
}

macro_rules! exact_scalars {
    ($($scalar:ty => $via:ty),*) => {$(
        impl Scalar for $scalar {
            fn is_real(&self) -> bool {
                true
            }

            fn to_exact(&self) -> Option<Complex<Number>> {
                Some(Complex::new(<$via>::from(self.clone()).into(), Number::ZERO))
            }
        }
    )*};
}
exact_scalars!(i32 => i64, i64 => i64, i128 => IBig, IBig => IBig, RBig => RBig);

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
pub(crate) fn round_all<T: Scalar>(values: &[T], out: &mut [Wide]) -> f64 {
    let mut tens = PowersOfTen::default();
    for (wide, value) in out.iter_mut().zip(values) {
        *wide = value.to_wide(&mut tens);
    }
    T::ROUNDING
}

/// [`Coefficients::doubles`] for a list of values.
#[inline(always)]
pub(crate) fn doubles_of<T: Scalar>(values: &[T], re: &mut [Double], im: &mut [Double]) -> bool {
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
            fn floats(&self) -> Option<&[f64]> {
                C::floats(self)
            }
        }
    )*};
}
pointers!(&C, std::sync::Arc<C>: Send);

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
