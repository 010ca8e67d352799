//! Exact complex numbers with a binary exponent.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_base::Sign;
use dashu_int::{IBig, UBig, Word};
use dashu_ratio::RBig;
use num_complex::Complex64;
use num_traits::Float;
use smallvec::SmallVec;

use crate::{Bound, ROUNDOFF, Wide, scale};

/// From so many bits on, three products and five sums cost less than four and two.
const LONG: usize = 1000;

/// The length of |x| in bits.
#[inline]
pub(crate) fn length(x: &IBig) -> i64 {
    let (_, words) = x.as_sign_words();
    words.last().map_or(0, |top| {
        words.len() as i64 * i64::from(Word::BITS) - i64::from(top.leading_zeros())
    })
}

/// The 64 bits of a magnitude from position `start` up. Bits outside it are zero.
#[inline(always)]
pub(crate) fn bits_at(words: &[Word], start: i64) -> u64 {
    const WIDTH: i64 = Word::BITS as i64;
    let first = start.div_euclid(WIDTH);
    let offset = start.rem_euclid(WIDTH);
    let mut window = 0u128;
    for i in 0..=64 / WIDTH {
        let word = usize::try_from(first + i).ok().and_then(|i| words.get(i)).copied().unwrap_or(0);
        window |= u128::from(word) << (i * WIDTH);
    }
    (window >> offset) as u64
}

/// The integer with these signed digits in base 2^`width`, from the highest down. The width is below 60, the first digit is below
/// 2⁶² in modulus, and the others are below the base. It is rounded down by so many bits, at most the width.
pub(crate) fn from_limbs(
    width: i64,
    limbs: impl DoubleEndedIterator<Item = i64> + ExactSizeIterator + Clone,
    cut: i64,
) -> IBig {
    let append = |sum: i128, (i, limb): (usize, i64)| {
        let cut = if i + 1 == limbs.len() { cut } else { 0 };
        let fits = sum.unsigned_abs() >> (126 - width + cut) == 0;
        fits.then(|| (sum << (width - cut)) + i128::from(limb >> cut))
    };
    if let Some(short) = limbs.clone().enumerate().try_fold(0, append) {
        return short.into();
    }
    // The first limb that is not zero outweighs all the others.
    let sign = limbs.clone().find(|&limb| limb != 0).map_or(1, i64::signum);
    let mut bytes = SmallVec::<[u8; 256]>::with_capacity(8 * limbs.len() + 16);
    let mut pending = 0i128;
    let mut filled = 0;
    for limb in limbs.rev() {
        pending += i128::from(sign * limb) << filled;
        filled += width;
        if filled >= 64 {
            bytes.extend_from_slice(&(pending as u64).to_le_bytes());
            (pending, filled) = (pending >> 64, filled - 64);
        }
    }
    bytes.extend_from_slice(&pending.to_le_bytes());
    (UBig::from_le_bytes(&bytes) * Sign::from(sign < 0)) >> cut as usize
}

/// x·2^exponent as two floats, from its 106 leading bits.
#[inline]
pub(crate) fn split(x: &IBig, exponent: i64) -> (f64, f64) {
    let (sign, words) = x.as_sign_words();
    let top = length(x);
    let piece = |start: i64| {
        scale((bits_at(words, start) & ((1 << 53) - 1)) as i64 as f64, start + exponent)
    };
    (sign * piece(top - 53), sign * piece(top - 106))
}

/// ⌊x·2^shift⌋.
pub(crate) fn shifted(x: &IBig, shift: i64) -> IBig {
    if shift >= 0 { x << places(shift) } else { x >> places(shift) }
}

/// The length of a shift. Where `usize` is too narrow for it, no number is as long as its largest value.
fn places(shift: i64) -> usize {
    shift.unsigned_abs().try_into().unwrap_or(usize::MAX)
}

/// The complex number (re + i·im)·2^exponent, with integers re and im. Arithmetic is exact.
///
/// A sum is as long as the gap between its terms; [`Ball`](crate::Ball) adds at a fixed precision.
/// An exponent that leaves the range of `i64` panics, which no operation on balls lets happen.
#[derive(Clone, Debug, Default)]
pub struct Point {
    re: IBig,
    im: IBig,
    exponent: i64,
}

impl Point {
    /// Zero.
    pub const ZERO: Self = Self { re: IBig::ZERO, im: IBig::ZERO, exponent: 0 };
    /// One.
    pub const ONE: Self = Self { re: IBig::ONE, im: IBig::ZERO, exponent: 0 };
    /// No number. Arithmetic passes it on, its norm is infinite, it equals nothing, and its ball is the whole plane.
    pub const NAN: Self = Self { re: IBig::ZERO, im: IBig::ZERO, exponent: -(1 << 62) };

    /// (`re` + i·`im`)·2^`exponent`.
    pub fn new(re: IBig, im: IBig, exponent: i64) -> Self {
        Self { re, im, exponent }
    }

    /// The integers re and im, and the exponent. They mean nothing unless it [is finite](Self::is_finite).
    #[inline]
    pub fn parts(&self) -> (&IBig, &IBig, i64) {
        (&self.re, &self.im, self.exponent)
    }

    /// The `count` bits of each part's modulus from the place 2^`start` up, with the part's sign. `count` is at most 31.
    #[inline]
    pub fn bits(&self, start: i64, count: u32) -> [i32; 2] {
        [&self.re, &self.im].map(|part| {
            let (sign, words) = part.as_sign_words();
            sign * (bits_at(words, start - self.exponent) & ((1 << count) - 1)) as i32
        })
    }

    /// The real and imaginary parts as fractions.
    ///
    /// # Panics
    /// Unless it [is finite](Self::is_finite), as the centre of every ball is.
    pub fn to_rationals(&self) -> (RBig, RBig) {
        assert!(self.is_finite(), "NaN is no fraction");
        let denominator = UBig::ONE << places(self.exponent.min(0));
        let part = |x| RBig::from_parts(shifted(x, self.exponent.max(0)), denominator.clone());
        (part(&self.re), part(&self.im))
    }

    /// The real and imaginary parts as dashu's binary floats, exactly.
    ///
    /// # Panics
    /// Unless it [is finite](Self::is_finite), as the centre of every ball is.
    #[cfg(feature = "fbig")]
    pub fn to_fbigs(&self) -> (crate::FBig, crate::FBig) {
        assert!(self.is_finite(), "NaN is no binary float");
        let (re, im, exponent) = self.parts();
        [re, im].map(|part| crate::FBig::from_parts(part.clone(), exponent as isize)).into()
    }

    /// Whether it is a number, and not [`Point::NAN`].
    #[inline]
    pub fn is_finite(&self) -> bool {
        self.exponent != Self::NAN.exponent || !self.re.is_zero() || !self.im.is_zero()
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero() && self.is_finite()
    }

    /// Whether the imaginary part is zero.
    pub fn is_real(&self) -> bool {
        self.im.is_zero()
    }

    /// The real part.
    pub fn re(&self) -> Self {
        Self::new(self.re.clone(), IBig::ZERO, self.exponent)
    }

    /// The imaginary part, as a real number.
    pub fn im(&self) -> Self {
        Self::new(self.im.clone(), IBig::ZERO, self.exponent)
    }

    /// The conjugate.
    pub fn conj(&self) -> Self {
        Self::new(self.re.clone(), -&self.im, self.exponent)
    }

    /// This number times 2^`shift`.
    pub fn shifted(mut self, shift: i64) -> Self {
        if self.is_finite() {
            self.exponent = self.exponent.strict_add(shift);
        }
        self
    }

    /// The length in bits of the longer of the two integers.
    #[inline]
    pub fn precision(&self) -> usize {
        length(&self.re).max(length(&self.im)) as usize
    }

    /// An exponent t such that both parts are below 2^t, and one is at least 2^(t−1).
    pub(crate) fn top(&self) -> i64 {
        if self.is_zero() {
            i64::MIN / 4
        } else {
            self.exponent.saturating_add(self.precision() as i64)
        }
    }

    /// Both parts rounded down to multiples of 2^`unit`, and a bound on the change.
    pub fn rounded_to(self, unit: i64) -> (Self, Bound) {
        if !self.is_finite() {
            return (self, Bound::INFINITE);
        }
        if unit <= self.exponent || self.is_zero() {
            return (self, Bound::ZERO);
        }
        let shift = places(unit.saturating_sub(self.exponent));
        (Self::new(self.re >> shift, self.im >> shift, unit), Bound::new(1.5, unit))
    }

    /// This number cut to about `bits` bits, and a bound on the change.
    pub fn rounded(self, bits: usize) -> (Self, Bound) {
        let unit = self.top() - bits as i64;
        self.rounded_to(unit)
    }

    /// A [`Wide`] within 1.01u·|z|.
    #[inline]
    pub fn to_wide(&self) -> Wide {
        if !self.is_finite() {
            return f64::NAN.into();
        }
        // Cutting both parts to 63 places costs less than 0.003u·|z|.
        let start = self.precision() as i64 - 63;
        let part = |x: &IBig| {
            let (sign, words) = x.as_sign_words();
            let leading = match *words {
                [] => 0,
                [word] if start <= 0 && Word::BITS == 64 => (word as i64) << -start,
                _ => bits_at(words, start) as i64,
            };
            (sign * leading) as f64
        };
        Wide::new(
            Complex64::new(part(&self.re), part(&self.im)),
            self.exponent.saturating_add(start),
        )
    }

    /// `self` − `other` to a relative error of 1.1u, at a cost that ignores their exponents.
    pub fn difference(&self, other: &Self) -> Wide {
        if !self.is_finite() || !other.is_finite() {
            return f64::NAN.into();
        }
        match self.top().saturating_sub(other.top()) {
            65.. => self.to_wide(),
            ..-64 => (-other).to_wide(),
            _ => (self - other).to_wide(),
        }
    }

    /// At least |z|.
    pub fn norm(&self) -> Bound {
        Bound::norm(self.to_wide())
    }

    /// At least 1/|z|.
    pub fn inverse_norm(&self) -> Bound {
        Bound::inverse_norm(self.to_wide())
    }

    /// `self`/`divisor` to about `bits` bits, and a bound on its error. The divisor is not zero.
    pub(crate) fn quotient(&self, divisor: &Self, bits: usize) -> (Self, Bound) {
        if bits <= 46 {
            // Each operand has 1.01u, and the quotient of two complex floats less than 8u.
            let quotient = self.to_wide() / divisor.to_wide();
            return (quotient.into(), Bound::norm(quotient) * (11.0 * ROUNDOFF));
        }
        let (top, bottom) = if divisor.is_real() {
            (self.clone(), divisor.clone())
        } else {
            let conjugate = divisor.conj();
            (self * &conjugate, divisor * &conjugate)
        };
        let shift = (bits + 2 + length(&bottom.re) as usize).saturating_sub(top.precision());
        let exponent = top.exponent - bottom.exponent - shift as i64;
        let error = if top.is_zero() { Bound::ZERO } else { Bound::new(1.5, exponent) };
        let part = |x: IBig| (x << shift) / &bottom.re;
        (Self::new(part(top.re), part(top.im), exponent), error)
    }

    /// Exactly z·2^`shift`. It only reads bits, so it holds in any floating-point environment.
    fn of_floats(z: Complex64, shift: i64) -> Self {
        if !z.is_finite() {
            return Self::NAN;
        }
        let split = |x: f64| {
            let (digits, exponent, sign) = x.integer_decode();
            let zeros = digits.trailing_zeros() % 64;
            let exponent = (digits != 0).then_some(i64::from(exponent) + i64::from(zeros));
            (IBig::from((digits >> zeros) as i64 * i64::from(sign)), exponent)
        };
        let (re, im) = (split(z.re), split(z.im));
        let unit = re.1.into_iter().chain(im.1).min().unwrap_or(0);
        let part =
            |(x, exponent): (IBig, Option<i64>)| x << (exponent.unwrap_or(unit) - unit) as usize;
        Self::new(part(re), part(im), unit + shift)
    }

    /// Both parts of the two numbers, combined at the finer of their exponents. Neither is zero.
    #[inline]
    fn combined(&self, other: &Self, operation: impl Fn(&IBig, &IBig) -> IBig) -> Self {
        if !self.is_finite() || !other.is_finite() {
            return Self::NAN;
        }
        let shift = places(self.exponent.saturating_sub(other.exponent));
        let part = |x: &IBig, y: &IBig| match self.exponent.cmp(&other.exponent) {
            Ordering::Equal => operation(x, y),
            Ordering::Greater => operation(&(x << shift), y),
            Ordering::Less => operation(x, &(y << shift)),
        };
        Self::new(
            part(&self.re, &other.re),
            part(&self.im, &other.im),
            self.exponent.min(other.exponent),
        )
    }
}

impl From<Wide> for Point {
    /// The exact value, or [`Point::NAN`] for NaN and infinity.
    fn from(wide: Wide) -> Self {
        Self::of_floats(wide.mantissa(), wide.exponent())
    }
}

impl From<Complex64> for Point {
    /// The exact value, or [`Point::NAN`] for NaN and infinity.
    fn from(z: Complex64) -> Self {
        Self::of_floats(z, 0)
    }
}

impl From<f64> for Point {
    /// The exact value, or [`Point::NAN`] for NaN and infinity.
    fn from(x: f64) -> Self {
        Self::of_floats(x.into(), 0)
    }
}

impl From<IBig> for Point {
    fn from(n: IBig) -> Self {
        Self::new(n, IBig::ZERO, 0)
    }
}

impl PartialEq for Point {
    fn eq(&self, other: &Self) -> bool {
        self.difference(other).is_zero()
    }
}

impl Add for &Point {
    type Output = Point;

    fn add(self, other: Self) -> Point {
        match (self.is_zero(), other.is_zero()) {
            (_, true) => self.clone(),
            (true, _) => other.clone(),
            _ => self.combined(other, |x, y| x + y),
        }
    }
}

impl Neg for &Point {
    type Output = Point;

    fn neg(self) -> Point {
        Point::new(-&self.re, -&self.im, self.exponent)
    }
}

impl Sub for &Point {
    type Output = Point;

    fn sub(self, other: Self) -> Point {
        match (self.is_zero(), other.is_zero()) {
            (_, true) => self.clone(),
            (true, _) => -other,
            _ => self.combined(other, |x, y| x - y),
        }
    }
}

impl Mul for &Point {
    type Output = Point;

    fn mul(self, other: Self) -> Point {
        if !self.is_finite() || !other.is_finite() {
            return Point::NAN;
        }
        let exponent = self.exponent.strict_add(other.exponent);
        if other.is_real() {
            return Point::new(&self.re * &other.re, &self.im * &other.re, exponent);
        }
        if self.is_real() {
            return other * self;
        }
        if std::ptr::eq(self, other) {
            return Point::new(
                (&self.re + &self.im) * (&self.re - &self.im),
                (&self.re * &self.im) << 1,
                exponent,
            );
        }
        let ac = &self.re * &other.re;
        let bd = &self.im * &other.im;
        if self.precision().min(other.precision()) > LONG {
            let im = (&self.re + &self.im) * (&other.re + &other.im) - &ac - &bd;
            return Point::new(ac - bd, im, exponent);
        }
        let re = ac - bd;
        Point::new(re, &self.re * &other.im + &self.im * &other.re, exponent)
    }
}
