//! Exact real numbers, as people write them.

mod arithmetic;

use std::fmt;
use std::str::FromStr;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use numeric_runtime::environment;

use crate::fraction::Fraction;
use crate::point::{length, shifted};
use crate::{Ball, Double, Point, PowersOfTen, Wide, decimal};

/// An exact real number: a decimal, a fraction, or the binary value of a float.
///
/// Decimals of up to 19 digits take 16 bytes, whatever their exponent. Numbers are compared by their values, and `+`, `-` and `*` are exact.
/// A sum has as many digits as lie between the exponents of its terms.
///
/// ```
/// use bigfloat_series::Number;
///
/// let [a, b, c]: [Number; 3] = ["0.1".parse()?, "1/5".parse()?, "3e-1".parse()?];
/// assert_eq!(a + b, c);
/// assert!(c.to_f64() == 0.3 && c > Number::try_from(0.3)?);
/// # Ok::<(), bigfloat_series::NumberError>(())
/// ```
///
/// # Panics
/// An operator does if the exponent of its result is past the range of `i64`, or the digits past that of `usize`.
#[derive(Clone, Debug)]
pub struct Number(pub(crate) Form);

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Decimal { negative: bool, digits: u64, exponent: i32 },
    Float(f64),
    Fraction(Box<Fraction>),
}

/// Why a text or a float is not a [`Number`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The text is not a decimal or a fraction.
    #[error("is not a number")]
    Malformed,
    /// NaN or infinity.
    #[error("is not a finite number (NaN or infinity)")]
    NotFinite,
    /// A fraction over zero.
    #[error("divides by zero")]
    ZeroDenominator,
    /// The exponent is past [`Number::MAX_EXPONENT`].
    #[error("has an exponent past the limit of ±{}", Number::MAX_EXPONENT)]
    ExponentTooLarge,
    /// There are more than [`Number::MAX_DIGITS`] digits.
    #[error("has more digits than the limit of {}", Number::MAX_DIGITS)]
    TooManyDigits,
}

impl Number {
    /// Zero.
    pub const ZERO: Self = Self::decimal(0, 0);
    /// The largest decimal exponent that text may have.
    pub const MAX_EXPONENT: i64 = 1_000_000_000;
    /// The most digits that text may have.
    pub const MAX_DIGITS: usize = 10_000_000;

    /// `digits`·10^`exponent`.
    pub const fn decimal(digits: i64, exponent: i32) -> Self {
        Self(Form::Decimal { negative: digits < 0, digits: digits.unsigned_abs(), exponent })
    }

    /// Reads the decimal that `text` starts with, such as `-1.5e-3` or Fortran's `1.0D+03`, and
    /// returns it with its length in bytes.
    #[inline]
    pub fn parse_prefix(text: &[u8]) -> Result<(Self, usize), NumberError> {
        let negative = text.first() == Some(&b'-');
        let start = usize::from(matches!(text.first(), Some(b'-' | b'+')));
        let mut digits = 0;
        let point = scan_digits(text, start, &mut digits);
        let (end, decimals) = if text.get(point) == Some(&b'.') {
            let end = scan_digits(text, point + 1, &mut digits);
            (end, end - point - 1)
        } else {
            (point, 0)
        };
        let count = point - start + decimals;
        if count == 0 {
            let word = text[start..].get(..3).unwrap_or_default();
            let named = word.eq_ignore_ascii_case(b"nan") || word.eq_ignore_ascii_case(b"inf");
            return Err(if named { NumberError::NotFinite } else { NumberError::Malformed });
        }
        if count > Self::MAX_DIGITS {
            return Err(NumberError::TooManyDigits);
        }
        let (written, length) = scan_exponent(text, end)?;
        let exponent = written - decimals as i64;
        let number = if count <= 19 {
            Self(Form::Decimal { negative, digits, exponent: exponent as i32 })
        } else {
            Self::from_long_digits(negative, &text[start..end], exponent)
        };
        Ok((number, length))
    }

    #[cold]
    fn from_long_digits(negative: bool, text: &[u8], exponent: i64) -> Self {
        let mut digits = String::with_capacity(text.len());
        digits.extend(text.iter().filter(|b| b.is_ascii_digit()).map(|&b| char::from(b)));
        let magnitude: IBig = digits.parse().expect("only digits are left");
        Self::scaled(if negative { -magnitude } else { magnitude }, exponent)
    }

    /// `digits`·10^`exponent`, for integers of any length.
    ///
    /// With an exponent past ±2⁴⁰ it is still exact, but its rounded values say only that it is out of range.
    pub fn scaled(digits: IBig, exponent: i64) -> Self {
        match (i64::try_from(&digits), i32::try_from(exponent)) {
            (Ok(digits), Ok(exponent)) => Self::decimal(digits, exponent),
            _ => Fraction { numerator: digits, denominator: UBig::ONE, exponent }.into(),
        }
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        match &self.0 {
            Form::Decimal { digits, .. } => *digits == 0,
            // A comparison of floats may take a subnormal for zero.
            Form::Float(x) => x.to_bits() << 1 == 0,
            Form::Fraction(fraction) => fraction.numerator.is_zero(),
        }
    }

    /// Whether `other` is written just like it, but for a minus sign if `opposite`. Equal numbers need not be.
    pub(crate) fn is_written_like(&self, other: &Self, opposite: bool) -> bool {
        match (&self.0, &other.0) {
            _ if self.is_zero() => other.is_zero(),
            (
                &Form::Decimal { negative: a, digits: m, exponent: e },
                &Form::Decimal { negative: b, digits: n, exponent: f },
            ) => (a != opposite, m, e) == (b, n, f),
            (&Form::Float(x), &Form::Float(y)) => x == if opposite { -y } else { y },
            (Form::Fraction(x), Form::Fraction(y)) => {
                let (a, m) = x.numerator.as_sign_words();
                let (b, n) = y.numerator.as_sign_words();
                (a != b) == opposite
                    && (m, &x.denominator, x.exponent) == (n, &y.denominator, y.exponent)
            }
            _ => false,
        }
    }

    /// Whether it is held as digits times a power of ten.
    pub fn is_decimal(&self) -> bool {
        match &self.0 {
            Form::Decimal { .. } => true,
            Form::Float(x) => x.fract() == 0.0,
            Form::Fraction(fraction) => fraction.denominator.is_one(),
        }
    }

    /// The number, if it is whole, not negative, and fits.
    pub fn to_count(&self) -> Option<usize> {
        if let Form::Decimal { negative: false, digits, exponent: 0 } = self.0 {
            return digits.try_into().ok();
        }
        let value = (self.rational_bits() < 1024).then(|| self.to_rational())?;
        value.denominator().is_one().then(|| value.numerator().try_into().ok())?
    }

    /// The negative.
    pub fn negated(mut self) -> Self {
        match &mut self.0 {
            Form::Decimal { negative, .. } => *negative = !*negative,
            Form::Float(x) => *x = -*x,
            Form::Fraction(fraction) => fraction.numerator = -&fraction.numerator,
        }
        self
    }

    /// The exact quotient.
    pub fn divided_by(&self, divisor: &Self) -> Result<Self, NumberError> {
        if matches!(divisor.0, Form::Decimal { negative: false, digits: 1, exponent: 0 }) {
            return Ok(self.clone());
        }
        let (top, bottom) = (self.to_fraction(), divisor.to_fraction());
        let (sign, magnitude) = bottom.numerator.into_parts();
        if magnitude.is_zero() {
            return Err(NumberError::ZeroDenominator);
        }
        let numerator = top.numerator * bottom.denominator * sign;
        let exponent =
            top.exponent.checked_sub(bottom.exponent).ok_or(NumberError::ExponentTooLarge)?;
        Ok(Fraction { numerator, denominator: top.denominator * magnitude, exponent }.into())
    }

    /// The exact product.
    pub fn times(&self, other: &Self) -> Result<Self, NumberError> {
        let (a, b) = (self.to_fraction(), other.to_fraction());
        let exponent = a.exponent.checked_add(b.exponent).ok_or(NumberError::ExponentTooLarge)?;
        let numerator = a.numerator * b.numerator;
        let denominator = a.denominator * b.denominator;
        Ok(if denominator.is_one() {
            Self::scaled(numerator, exponent)
        } else {
            Fraction { numerator, denominator, exponent }.into()
        })
    }

    /// Integers a, b and n such that the number is a/b·10ⁿ, not always in lowest terms.
    pub fn to_parts(&self) -> (IBig, UBig, i64) {
        let Fraction { numerator, denominator, exponent } = self.to_fraction();
        (numerator, denominator, exponent)
    }

    pub(crate) fn to_fraction(&self) -> Fraction {
        match &self.0 {
            &Form::Decimal { negative, digits, exponent } => Fraction {
                numerator: if negative { -IBig::from(digits) } else { digits.into() },
                denominator: UBig::ONE,
                exponent: if digits == 0 { 0 } else { exponent.into() },
            },
            &Form::Float(x) => {
                let point = Point::from(x);
                let (digits, _, exponent) = point.parts();
                let denominator = UBig::ONE << (-exponent).max(0) as usize;
                Fraction { numerator: shifted(digits, exponent.max(0)), denominator, exponent: 0 }
            }
            Form::Fraction(fraction) => (**fraction).clone(),
        }
    }

    /// About how many bits [`to_rational`](Self::to_rational) would take.
    pub fn rational_bits(&self) -> u64 {
        let Fraction { numerator, denominator, exponent } = self.to_fraction();
        let digits = length(&numerator) + length(denominator.as_ibig());
        (exponent.unsigned_abs().saturating_mul(10) / 3).saturating_add(digits as u64)
    }

    /// The number as a fraction in lowest terms.
    pub fn to_rational(&self) -> RBig {
        let Fraction { numerator, denominator, exponent } = self.to_fraction();
        let digits = if numerator.is_zero() { 0 } else { exponent.unsigned_abs() };
        let power = UBig::from(10u8).pow(digits.try_into().unwrap_or(usize::MAX));
        if exponent < 0 {
            RBig::from_parts(numerator, denominator * power)
        } else {
            RBig::from_parts(numerator * power, denominator)
        }
    }

    /// A ball around the number, of relative radius at most 2^−`bits`.
    pub fn to_ball(&self, bits: usize, tens: &mut PowersOfTen) -> Ball {
        match &self.0 {
            Form::Decimal { .. } => self.to_fraction().to_ball(bits, tens),
            &Form::Float(x) => x.into(),
            Form::Fraction(fraction) => fraction.to_ball(bits, tens),
        }
    }

    /// The number to a relative error of 6u.
    #[inline(always)]
    pub fn to_wide(&self, tens: &mut PowersOfTen) -> Wide {
        match self.0 {
            Form::Decimal { negative, digits, exponent } => {
                // Signs are random, so a branch on them would often be mispredicted.
                let signed = f64::from_bits((digits as f64).to_bits() | u64::from(negative) << 63);
                tens.scaled(signed, exponent.into())
            }
            Form::Float(x) => x.into(),
            Form::Fraction(ref fraction) => fraction.to_wide(tens),
        }
    }

    /// The double that stands for it, unless it is out of range.
    #[inline]
    pub fn to_double(&self) -> Option<Double> {
        let by_ball = || self.to_ball(106, &mut PowersOfTen::default()).to_double();
        match self.0 {
            Form::Decimal { negative, digits, exponent } => {
                let sign = f64::from_bits(1f64.to_bits() | u64::from(negative) << 63);
                let signed = |x: Double| Double(x.0 * sign, x.1 * sign);
                decimal::to_double(digits, exponent.into()).map(signed).or_else(by_ball)
            }
            Form::Float(x) => Some(Double(x, 0.0)),
            Form::Fraction(_) => by_ball(),
        }
    }

    /// The nearest `f64`, as `str::parse` would give it: a tie goes to the even one, and a number out of range to infinity or zero.
    pub fn to_f64(&self) -> f64 {
        if let Form::Float(x) = self.0 {
            return x;
        }
        environment::standard(|| {
            // A double is far closer than 2⁻⁴⁰ of an ulp, so only a number that is nearly a tie needs more.
            match self.to_double() {
                Some(Double(high, low)) if high + low * (1.0 + 1e-12) == high => high,
                _ => self.to_fraction().to_f64(),
            }
        })
    }
}

/// Appends the digits from `start` on to `value`, wrapping, and returns where they end.
#[inline]
fn scan_digits(text: &[u8], start: usize, value: &mut u64) -> usize {
    let mut end = start;
    while let Some(digit @ 0..=9) = text.get(end).map(|byte| byte.wrapping_sub(b'0')) {
        *value = value.wrapping_mul(10).wrapping_add(digit.into());
        end += 1;
    }
    end
}

/// The exponent written at `start`, or 0 if there is none, and where it ends.
#[inline]
fn scan_exponent(text: &[u8], start: usize) -> Result<(i64, usize), NumberError> {
    if !matches!(text.get(start), Some(b'e' | b'E' | b'd' | b'D')) {
        return Ok((0, start));
    }
    let sign = text.get(start + 1);
    let first = start + 1 + usize::from(matches!(sign, Some(b'-' | b'+')));
    let mut end = first;
    let mut value = 0;
    while let Some(byte @ b'0'..=b'9') = text.get(end) {
        value = value * 10 + i64::from(byte - b'0');
        if value > Number::MAX_EXPONENT {
            return Err(NumberError::ExponentTooLarge);
        }
        end += 1;
    }
    Ok(if end == first {
        (0, start)
    } else {
        (if sign == Some(&b'-') { -value } else { value }, end)
    })
}

impl FromStr for Number {
    type Err = NumberError;

    /// Reads a decimal, or two with `/` between them.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        let whole = |text: &[u8]| match Self::parse_prefix(text)? {
            (number, length) if length == text.len() => Ok(number),
            _ => Err(NumberError::Malformed),
        };
        let text = text.as_bytes();
        let (number, length) = Self::parse_prefix(text)?;
        match &text[length..] {
            [] => Ok(number),
            [b'/', divisor @ ..] => number.divided_by(&whole(divisor)?),
            _ => Err(NumberError::Malformed),
        }
    }
}

impl fmt::Display for Number {
    /// Writes the exact value, in a form that [`FromStr`] reads back if any within its limits does.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fraction { numerator, denominator, mut exponent } = self.to_fraction();
        // What the exponent has past its limit goes into the digits.
        let excess = exponent - exponent.clamp(-Self::MAX_EXPONENT, Self::MAX_EXPONENT);
        if excess == 0 || excess.unsigned_abs() > Self::MAX_DIGITS as u64 {
            write!(f, "{numerator}")?;
        } else if excess > 0 {
            write!(f, "{numerator}{}", "0".repeat(excess as usize))?;
            exponent -= excess;
        } else {
            let text = numerator.to_string();
            let decimals = -excess as usize;
            let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
            let (whole, rest) = digits.split_at(digits.len().saturating_sub(decimals));
            write!(f, "{sign}{whole}.{}{rest}", "0".repeat(decimals - rest.len()))?;
            exponent -= excess;
        }
        if exponent != 0 {
            write!(f, "e{exponent}")?;
        }
        if denominator.is_one() { Ok(()) } else { write!(f, "/{denominator}") }
    }
}

impl From<Fraction> for Number {
    fn from(fraction: Fraction) -> Self {
        Self(Form::Fraction(Box::new(fraction)))
    }
}

impl From<i64> for Number {
    fn from(n: i64) -> Self {
        Self::decimal(n, 0)
    }
}

impl From<IBig> for Number {
    fn from(n: IBig) -> Self {
        Self::scaled(n, 0)
    }
}

impl From<RBig> for Number {
    fn from(x: RBig) -> Self {
        let (numerator, denominator) = x.into_parts();
        if denominator.is_one() {
            numerator.into()
        } else {
            Fraction { numerator, denominator, exponent: 0 }.into()
        }
    }
}

impl TryFrom<f64> for Number {
    type Error = NumberError;

    fn try_from(x: f64) -> Result<Self, NumberError> {
        if x.is_finite() { Ok(Self(Form::Float(x))) } else { Err(NumberError::NotFinite) }
    }
}
