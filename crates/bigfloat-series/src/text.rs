//! Balls, points and bounds in decimal.

use std::f64::consts::LOG10_2;
use std::fmt;

use dashu_int::IBig;
use numeric_runtime::environment;

use crate::{Ball, Bound, Point, PowersOfTen};

/// A factor of it outweighs the errors of a few operations on floats.
const UP: f64 = 1.0 + 1.0 / (1u64 << 30) as f64;
/// Past this decimal exponent, a number is never written out in full.
const LONGEST: f64 = 400.0;

/// Appends an integer, given by its digits, times a power of ten.
type Write = fn(&mut String, &str, i64);

/// The largest exponent whose power of ten is a little below half of `radius`.
pub fn unit_below(radius: Bound) -> i64 {
    ((radius.log2() - 1.001) * LOG10_2).floor() as i64
}

/// The real part, the imaginary part and the radius of a disk that holds a ball. Its centre is a multiple of 10^`unit`.
pub fn in_decimal(ball: &Ball, unit: i64, tens: &mut PowersOfTen, write: Write) -> [String; 3] {
    let [mut re, mut im, mut radius] = Default::default();
    let error = write_point([&mut re, &mut im], ball.centre().clone(), unit, tens, write);
    write_bound(&mut radius, ball.radius() + error, tens);
    [re, im, radius]
}

/// The same with the digits that its radius makes meaningful. An unknown ball is `nan`, `nan` and `inf`.
pub fn meaningful(ball: &Ball) -> [String; 3] {
    // An exact number is printed like one that is off in its last bit.
    let radius = ball
        .radius()
        .max(ball.centre().norm().shifted(-(ball.centre().precision().max(64) as i64)));
    match radius {
        _ if radius.is_zero() => ["0"; 3].map(Into::into),
        _ if !radius.is_finite() => ["nan", "nan", "inf"].map(Into::into),
        _ => environment::standard(|| {
            in_decimal(ball, unit_below(radius), &mut PowersOfTen::default(), write_decimal)
        }),
    }
}

/// Rounds both parts of a point to multiples of 10^`unit`, has `write` append each, and returns a bound on the change.
pub fn write_point(
    texts: [&mut String; 2],
    point: Point,
    unit: i64,
    tens: &mut PowersOfTen,
    write: Write,
) -> Bound {
    // Mirror images must print alike, so the rounding is done above the axis.
    let below = point.parts().1 < &IBig::ZERO;
    let point = if below { point.conj() } else { point };
    let bits = (point.to_wide().exponent() - (unit as f64 / LOG10_2) as i64).max(0) as usize + 32;
    let scaled = tens.times(&Ball::from(point).rounded(bits), -unit, bits.next_multiple_of(64));
    let scaled = if scaled.norm() < 0.25.into() { Ball::ZERO } else { scaled };
    let (nearest, _) = (scaled.centre() + &Point::new(IBig::ONE, IBig::ONE, -1)).rounded_to(0);
    let nearest = if below { nearest.conj() } else { nearest };
    let (re, im, exponent) = nearest.parts();
    for (text, part) in texts.into_iter().zip([re, im]) {
        let whole = part << exponent.max(0) as usize;
        match i128::try_from(&whole) {
            Ok(short) => write(text, itoa::Buffer::new().format(short), unit),
            Err(_) => write(text, &whole.to_string(), unit),
        }
    }
    (scaled.radius() + 0.708.into()) * Bound::norm(tens.wide(unit)) * UP
}

/// Appends a number of two digits that is at least a bound, which is finite and not zero.
pub fn write_bound(text: &mut String, bound: Bound, tens: &mut PowersOfTen) {
    let wide = bound.to_wide();
    // A lower estimate of the logarithm, by less than 0.04.
    let mut exponent =
        ((wide.exponent() as f64 + wide.mantissa().re - 1.001) * LOG10_2).floor() as i64;
    let mut tenths = (wide * tens.wide(1 - exponent)).in_units(0).re * UP;
    if tenths >= 99.0 {
        (tenths, exponent) = (tenths / 10.0, exponent + 1);
    }
    let tenths = tenths as u8 + 1;
    text.extend([b'0' + tenths / 10, b'.', b'0' + tenths % 10, b'e'].map(char::from));
    text.push_str(itoa::Buffer::new().format(exponent));
}

/// Writes `integer`·10^`unit`, with an exponent only if it is very large or small.
pub fn write_decimal(text: &mut String, integer: &str, unit: i64) {
    let all = integer.trim_start_matches('-');
    let digits = all.trim_end_matches('0');
    let exponent = unit + all.len() as i64 - 1;
    if digits.is_empty() {
        return text.push('0');
    }
    text.push_str(&integer[..integer.len() - all.len()]);
    let zeros = |count: usize| std::iter::repeat_n('0', count);
    if (-5..0).contains(&exponent) {
        text.push_str("0.");
        text.extend(zeros((-exponent - 1) as usize));
        return text.push_str(digits);
    }
    let plain = (0..16).contains(&exponent) && unit <= 0;
    let point = if plain { exponent as usize + 1 } else { 1 };
    let (whole, fraction) = digits.split_at(point.min(digits.len()));
    text.push_str(whole);
    text.extend(zeros(point - whole.len()));
    if !fraction.is_empty() {
        text.push('.');
        text.push_str(fraction);
    }
    if !plain {
        text.push('e');
        text.push_str(itoa::Buffer::new().format(exponent));
    }
}

/// Writes `integer`·10^`unit` with all its decimals, for a unit that is not positive.
fn write_fixed(text: &mut String, integer: &str, unit: i64) {
    let digits = integer.trim_start_matches('-');
    let decimals = -unit as usize;
    let padded = "0".repeat((decimals + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = padded.split_at(padded.len() - decimals);
    text.extend([
        &integer[..integer.len() - digits.len()],
        whole,
        if decimals > 0 { "." } else { "" },
        fraction,
    ]);
}

impl fmt::Display for Ball {
    /// Writes `re + im i ± radius`, which holds the ball. The centre has the digits that mean something, or with a precision as in
    /// `{:.5}`, so many decimals.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        environment::standard(|| self.write(f))
    }
}

impl Ball {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let centre = self.centre();
        let finest = Bound::power_of_two(centre.parts().2.min(centre.to_wide().exponent() - 60));
        let radius = if self.radius().is_zero() { finest } else { self.radius() };
        if self.is_zero() && f.precision().is_none() {
            return f.write_str("0 ± 0");
        }
        if self.norm().log2().abs().max(radius.log2().abs()) > 1e12 && !self.is_zero() {
            return f.write_str("0 ± inf");
        }
        let [re, im, bound] = self.parts_in_decimal(radius, f.precision());
        write_complex(f, &re, (!centre.is_real()).then_some(&im))?;
        write!(f, " ± {bound}")
    }

    /// [`in_decimal`] with so many `decimals`, or else down to half of `finest`.
    fn parts_in_decimal(&self, finest: Bound, decimals: Option<usize>) -> [String; 3] {
        let (unit, write): (_, Write) = match decimals {
            Some(decimals) if self.centre().norm().log2() * LOG10_2 < LONGEST => {
                (-(decimals as i64), write_fixed)
            }
            _ => (unit_below(finest), write_decimal),
        };
        in_decimal(self, unit, &mut PowersOfTen::default(), write)
    }
}

impl fmt::Display for Bound {
    /// Writes a number of two digits that is at least the bound, as in `1.3e-15`. A precision changes nothing.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        environment::standard(|| match self.log2() {
            f64::NEG_INFINITY => text.push('0'),
            ..=1e12 => {
                let least = Self::power_of_two(-1_000_000_000_000);
                write_bound(&mut text, self.max(least), &mut PowersOfTen::default());
            }
            _ => text.push_str("inf"),
        });
        // `pad` would cut the text to the precision.
        f.pad_integral(true, "", &text)
    }
}

impl fmt::Display for Point {
    /// Writes `re + im i`, with the digits that tell it from its neighbours at its precision, and at 53 bits at least. With a
    /// precision as in `{:.5}`, it has so many decimals. Past 2^±10¹², it is written exactly, with a power of two.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (re, im, exponent) = self.parts();
        if !self.is_finite() {
            return f.write_str("NaN");
        }
        if exponent.unsigned_abs() > 1_000_000_000_000 && !self.is_zero() {
            return write!(f, "({re}{im:+}i)*2^{exponent}");
        }
        let [re, im, _] = environment::standard(|| {
            let last = if self.is_zero() { 0 } else { exponent.min(self.top() - 53) };
            Ball::from(self.clone()).parts_in_decimal(Bound::power_of_two(last), f.precision())
        });
        write_complex(f, &re, (!self.is_real()).then_some(&im))
    }
}

fn write_complex(f: &mut fmt::Formatter<'_>, re: &str, im: Option<&str>) -> fmt::Result {
    match im.map(|im| (im, im.strip_prefix('-'))) {
        None => f.write_str(re),
        Some((_, Some(magnitude))) => write!(f, "{re} - {magnitude}i"),
        Some((im, None)) => write!(f, "{re} + {im}i"),
    }
}
