//! Kronecker's substitution: a polynomial as its value at 2^width, so that one operation on long
//! integers does the work of one on polynomials.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::point::length;

/// The value at 2^`width`.
pub(super) fn pack<'a>(p: impl Iterator<Item = &'a IBig> + Clone, width: usize) -> IBig {
    let part = |sign: Sign| {
        let digit = |x: &IBig| if x.sign() == sign { x.unsigned_abs() } else { UBig::ZERO };
        IBig::from(UBig::from_chunks(p.clone().map(digit).collect::<Vec<_>>().iter(), width))
    };
    part(Sign::Positive) - part(Sign::Negative)
}

/// The polynomial with this value at 2^`width` whose coefficients are at most 2^(`width` − 1).
pub(super) fn unpack(packed: IBig, width: usize) -> Vec<IBig> {
    // A digit from half the base up is negative, and has borrowed from the next.
    let sign = packed.sign();
    let base = IBig::ONE << width;
    let mut carry = false;
    let digits = packed.unsigned_abs().to_chunks(width).into_iter().chain([UBig::ZERO]);
    let signed = |digit: UBig| {
        let digit = digit + u8::from(carry);
        carry = digit.bit_len() >= width;
        (if carry { digit - &base } else { digit.into() }) * sign
    };
    digits.map(signed).collect()
}

/// The product of two integer polynomials, each from degree 0 up, in quasi-linear time.
pub fn product(a: &[IBig], b: &[IBig]) -> Vec<IBig> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let longest = |p: &[IBig]| p.iter().map(length).max().unwrap_or(0) as usize;
    let width = (longest(a) + longest(b) + a.len().ilog2() as usize + 2).next_multiple_of(64);
    let left = pack(a.iter(), width);
    let packed = if a == b { left.sqr().into() } else { left * pack(b.iter(), width) };
    let mut product = unpack(packed, width);
    product.resize(a.len() + b.len() - 1, IBig::ZERO);
    product
}
