//! Coefficients cut into digits of 26 bits, and Horner's rule on them at eight points at once.
//!
//! Each digit is a whole number in a float, and every product and sum of them stays below 2⁵³. So the
//! arithmetic is exact, fused or not, and the only errors are the digits that are dropped.

use std::ops::Range;

use bigfloat_series::lanes::{Eight, Lanes, dispatch};
use bigfloat_series::{Ball, Bound, Complex64, IBig, Point};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use crate::Table;
use crate::precise::Stop;
use crate::table::BLOCK;

pub(super) const WIDTH: i64 = 26;
const BASE: f64 = (1 << WIDTH) as f64;
/// Adding and subtracting this rounds to a multiple of the base.
const ROUNDER: f64 = 1.5 * BASE * (1u64 << 52) as f64;
/// A step that keeps the digits from place j up errs by less than 2^(26j + `LOSS`).
///
/// It drops w₁·xⱼ, w₀·xⱼ₊₁ and w₀·xⱼ, which are at most 2²⁵·√2, 2²⁵ and 1 in units of place j, and
/// less than √2 of the coefficient.
pub(super) const LOSS: f64 = 27.0;

/// One coefficient: Σ digits[i]·2^(26·(low + i)).
#[derive(Debug)]
struct Row {
    low: i64,
    digits: Vec<[i32; 2]>,
}

/// The coefficients aₖ·2^(octave·k) of some powers, each to within 2^(1 − bits) of the polygon's bound.
#[derive(Debug)]
pub(super) struct Digits {
    pub bits: usize,
    pub powers: Range<usize>,
    rows: Vec<Row>,
}

impl Digits {
    pub fn new(
        table: &Table,
        octave: i64,
        powers: Range<usize>,
        bits: usize,
        stop: Stop<'_>,
    ) -> Option<Self> {
        let (precise, mut rows) = (table.precise(bits), Vec::with_capacity(powers.len()));
        for index in powers.start / BLOCK..powers.end.div_ceil(BLOCK) {
            let block = (!stop()).then(|| precise.block(index))??;
            let wanted = block.iter().zip(index * BLOCK..).filter(|(_, k)| powers.contains(k));
            rows.extend(wanted.map(|(point, k)| {
                let shift = octave * k as i64;
                let floor = table.polygon().height(k).floor() as i64 - bits as i64 - 2;
                Row::new(point, shift, floor)
            }));
        }
        Some(Self { bits, powers, rows })
    }

    /// Σ bₖ·w^(k − start) over `powers`, in each lane, with the errors of the last digits only.
    ///
    /// `w` is 2⁵² times points of modulus at most 1 + 2⁻²⁰, and whole. The step that adds power start + i
    /// keeps the digits from `lowest(i)` up, which must not fall as i rises.
    pub fn sum(
        &self,
        powers: Range<usize>,
        w: &Eight,
        lowest: impl Fn(usize) -> i64,
        stop: Stop<'_>,
    ) -> Option<[Ball; 8]> {
        let rows = &self.rows[powers.start - self.powers.start..powers.end - self.powers.start];
        let (origin, mut sum) = (lowest(0), Vec::new());
        dispatch!(simd => {
            let w = Lanes::<f64x8<_>>::load(simd, &w.re, &w.im);
            let (high, w0) = split(w);
            let w1 = high.scale(f64x8::splat(simd, BASE.recip()));
            // The digits in use are those below `end`.
            let mut end = 0;
            for (i, row) in rows.iter().enumerate().rev() {
                if i % 256 == 0 && stop() {
                    return None;
                }
                let start = (lowest(i) - origin) as usize;
                end = end.max(start).max((row.low + row.digits.len() as i64 - origin).max(0) as usize) + 1;
                if sum.len() < end + 2 {
                    sum.resize(end + 2, Eight::ZERO);
                }
                step(simd, &mut sum[start..end + 2], [w0, w1], row, origin + start as i64);
                while end > start && is_zero(simd, &sum[end - 1]) {
                    end -= 1;
                }
            }
            Some(())
        })?;
        Some(std::array::from_fn(|lane| leading(&sum, lane, origin)))
    }
}

impl Row {
    /// `point`·2^`shift`, without the digits that lie wholly below 2^(`floor` + `shift`).
    fn new(point: &Point, shift: i64, floor: i64) -> Self {
        if point.is_zero() {
            return Self { low: i64::MIN / 2, digits: Vec::new() };
        }
        let low = (point.parts().2.max(floor) + shift).div_euclid(WIDTH);
        let top = (point.to_wide().exponent() + 2 + shift).div_euclid(WIDTH);
        let digits = (low..=top).map(|place| point.bits(place * WIDTH - shift, WIDTH as u32));
        Self { low, digits: digits.collect() }
    }
}

/// x as a multiple of the base, and a rest whose parts are at most half of it.
#[inline(always)]
fn split<S: Simd>(x: Lanes<f64x8<S>>) -> (Lanes<f64x8<S>>, Lanes<f64x8<S>>) {
    let high = Lanes { re: (x.re + ROUNDER) - ROUNDER, im: (x.im + ROUNDER) - ROUNDER };
    (high, x.sub(high))
}

#[inline(always)]
fn is_zero<S: Simd>(simd: S, x: &Eight) -> bool {
    Lanes::<f64x8<S>>::load(simd, &x.re, &x.im).taxicab().simd_eq(0.0).all_true()
}

/// x ← x·w + row, for the digits from place `first` up. The last three digits of x are zero, and the
/// row has none there, so the carry ends in the first of those.
#[inline(always)]
fn step<S: Simd>(simd: S, x: &mut [Eight], [w0, w1]: [Lanes<f64x8<S>>; 2], row: &Row, first: i64) {
    let (mut carry, unit) =
        (Lanes::<f64x8<S>>::splat(simd, 0.0, 0.0), f64x8::splat(simd, BASE.recip()));
    let (mut near, offset) = (Lanes::load(simd, &x[1].re, &x[1].im), (first - row.low) as usize);
    for j in 0..x.len() - 2 {
        let far = Lanes::load(simd, &x[j + 2].re, &x[j + 2].im);
        let [re, im] = row.digits.get(offset.wrapping_add(j)).copied().unwrap_or_default();
        // In each part the products are at most 2^51.5 and 2⁵¹, and the digit and the carry 2²⁷.
        let column = near.mul_add(w1, far.mul_add(w0, Lanes::splat(simd, re.into(), im.into())));
        let digit;
        (carry, digit) = split(Lanes {
            re: carry.re.mul_add(unit, column.re),
            im: carry.im.mul_add(unit, column.im),
        });
        (x[j], near) = (Eight { re: digit.re.to_array(), im: digit.im.to_array() }, far);
    }
}

/// A ball around one lane of a number, from its four leading digits.
fn leading(x: &[Eight], lane: usize, origin: i64) -> Ball {
    let digit = |x: &Eight| Complex64::new(x.re[lane], x.im[lane]);
    let end = x.iter().rposition(|x| digit(x) != Complex64::ZERO).map_or(0, |top| top + 1);
    let start = end.saturating_sub(4);
    let append = |(re, im): (i128, i128), z: Complex64| {
        ((re << WIDTH) + z.re as i128, (im << WIDTH) + z.im as i128)
    };
    let (re, im) = x[start..end].iter().rev().map(digit).fold((0, 0), append);
    // Each part of the digits below is at most a little over half a unit.
    let exponent = (origin + start as i64) * WIDTH;
    let rest = if start == 0 { Bound::ZERO } else { Bound::power_of_two(exponent) };
    Ball::new(Point::new(IBig::from(re), IBig::from(im), exponent), rest)
}
