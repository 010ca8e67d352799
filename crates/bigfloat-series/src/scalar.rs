//! The types of single coefficients.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_complex::{Complex, Complex64};

use crate::{Double, Number, PowersOfTen, ROUNDOFF, Wide};

/// A type whose values can be coefficients.
pub trait Scalar: Sync {
    /// A bound on the relative error of [`to_wide`](Self::to_wide).
    const ROUNDING: f64 = 7.0 * ROUNDOFF;

    /// For a type of floats, the bits of their significands.
    const FLOAT_BITS: Option<u32> = None;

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
    const FLOAT_BITS: Option<u32> = Some(Self::MANTISSA_DIGITS);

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
    const FLOAT_BITS: Option<u32> = f64::FLOAT_BITS;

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

macro_rules! widened_scalars {
    ($($scalar:ty => $via:ty = $widen:expr),*) => {$(
        impl Scalar for $scalar {
            const ROUNDING: f64 = <$via>::ROUNDING;
            const FLOAT_BITS: Option<u32> = Some(f32::MANTISSA_DIGITS);

            #[inline]
            fn to_doubles(&self) -> Option<[Double; 2]> {
                $widen(*self).to_doubles()
            }

            #[inline]
            fn is_real(&self) -> bool {
                $widen(*self).is_real()
            }

            #[inline]
            fn to_wide(&self, tens: &mut PowersOfTen) -> Wide {
                $widen(*self).to_wide(tens)
            }

            fn to_exact(&self) -> Option<Complex<Number>> {
                $widen(*self).to_exact()
            }
        }
    )*};
}

fn widened<T: Into<f64>>(z: Complex<T>) -> Complex64 {
    Complex64::new(z.re.into(), z.im.into())
}

widened_scalars!(f32 => f64 = f64::from, Complex<f32> => Complex64 = widened);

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

            #[inline]
            fn to_exact(&self) -> Option<Complex<Number>> {
                Some(Complex::new(<$via>::from(self.clone()).into(), Number::ZERO))
            }
        }

        impl Scalar for Complex<$scalar> {
            #[inline]
            fn to_exact(&self) -> Option<Complex<Number>> {
                Some(Complex::new(self.re.to_exact()?.re, self.im.to_exact()?.re))
            }
        }
    )*};
}
exact_scalars!(i8 => i64, i16 => i64, i32 => i64, i64 => i64, u8 => i64, u16 => i64, u32 => i64);
exact_scalars!(i128 => IBig, isize => IBig, u64 => IBig, u128 => IBig, usize => IBig);
exact_scalars!(IBig => IBig, UBig => IBig, RBig => RBig);
