//! Coefficients cut into limbs, and Horner's rule on them at eight points of one limb each.
//!
//! As in [`Limbs`](bigfloat_series::limbs::Limbs), a limb is a whole number in a float, and two fused multiply-adds give
//! a product exactly. Here a number has only the limbs that matter at its step, and carries wait for a few steps.

use std::ops::Range;

use bigfloat_series::{Ball, Bound, IBig, Point};
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, dispatch, fused};

use crate::table::BLOCK;
use crate::{Stop, Table};

pub(super) const WIDTH: i64 = 47;
const BASE: f64 = (1u64 << WIDTH) as f64;
/// Adding this rounds a number below 2⁵¹, which is 16 times the base, to a whole one.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
/// A step that keeps the limbs from place j up errs by less than 2^(47j + `LOSS`). In each part, it drops at most one
/// unit of place j from the product, and less than one from the coefficient.
pub(super) const LOSS: f64 = 1.51;
/// After its carry a limb is at most 0.71 times the base. A step adds at most √2 times the base from the next limb's
/// product, and as much from the coefficient. So after this many, it is still below 15 times the base.
const STEPS: usize = 5;

/// One coefficient: Σ limbs[i]·2^(47·(low + i)). Each limb is kept as its distance below the rounder.
struct Row {
    low: i64,
    limbs: Vec<[f64; 2]>,
}

/// The coefficients aₖ·2^(octave·k) of some powers, each to within 2^(1 − bits) of the polygon's bound.
pub(super) struct Digits {
    pub bits: usize,
    pub powers: Range<usize>,
    rows: Vec<Row>,
    is_real: bool,
}

impl Digits {
    pub fn new(
        table: &Table,
        octave: i64,
        powers: Range<usize>,
        bits: usize,
        stop: Stop,
    ) -> Option<Self> {
        let precise = table.precise(bits);
        let mut rows = Vec::with_capacity(powers.len());
        for index in powers.start / BLOCK..powers.end.div_ceil(BLOCK) {
            let block = (!stop()).then(|| precise.block(index))??;
            let wanted = block.iter().zip(index * BLOCK..).filter(|(_, k)| powers.contains(k));
            rows.extend(wanted.map(|(point, k)| {
                let shift = octave * k as i64;
                let floor = table.polygon().height(k).floor() as i64 - bits as i64 - 2;
                Row::new(point, shift, floor)
            }));
        }
        Some(Self { bits, powers, rows, is_real: table.is_real() })
    }

    /// Σ bₖ·w^(k − start) over `powers`, in each lane, with the errors of the last limbs only.
    ///
    /// The `w` are multiples of 2⁻⁴⁷ of modulus at most 1 + 2⁻²⁰. The step that adds power start + i keeps the limbs
    /// from `lowest(i)` up, which must not fall as i rises.
    pub fn sum(
        &self,
        powers: Range<usize>,
        w: &Eight,
        lowest: impl Fn(usize) -> i64,
        stop: Stop,
    ) -> Option<[Ball; 8]> {
        let rows = &self.rows[powers.start - self.powers.start..powers.end - self.powers.start];
        let origin = lowest(0);
        let is_real = self.is_real && w.im == [0.0; 8];
        let mut sum = Vec::new();
        dispatch!(simd => {
            for (i, row) in rows.iter().enumerate().rev() {
                if i % 256 == 0 && stop() {
                    return None;
                }
                let first = lowest(i);
                let start = (first - origin) as usize;
                let end = (row.low + row.limbs.len() as i64 - origin).max(start as i64) as usize;
                sum.resize(sum.len().max(end), Eight::ZERO);
                rows[i.saturating_sub(1)].fetch(first);
                if is_real {
                    real_step(simd, &mut sum[start..], w, row, first);
                } else {
                    step(simd, &mut sum[start..], w, row, first);
                }
                if i % STEPS == 0 {
                    sum.push(Eight::ZERO);
                    carry(simd, &mut sum[start..]);
                    let is_zero = |top: &mut Eight| top.re == [0.0; 8] && top.im == [0.0; 8];
                    while sum.len() > start && sum.pop_if(is_zero).is_some() {}
                }
            }
            Some(())
        })?;
        Some(std::array::from_fn(|lane| leading(&sum, lane, origin)))
    }
}

impl Row {
    /// Brings its limbs from place `first` up into the cache. A step would wait for each line of them in turn.
    #[inline(always)]
    fn fetch(&self, first: i64) {
        let lines = self.limbs.iter().skip((first - self.low).max(0) as usize).step_by(4);
        std::hint::black_box(lines.fold(0, |bits, limb| bits ^ limb[0].to_bits()));
    }

    /// `point`·2^`shift`, without the limbs that lie wholly below 2^(`floor` + `shift`).
    fn new(point: &Point, shift: i64, floor: i64) -> Self {
        if point.is_zero() {
            return Self { low: i64::MIN / 2, limbs: Vec::new() };
        }
        let low = (point.parts().2.max(floor) + shift).div_euclid(WIDTH);
        let top = (point.to_wide().exponent() + 2 + shift).div_euclid(WIDTH);
        let limb = |place: i64| {
            let [low, high] = [(0, 24), (24, 23)]
                .map(|(from, count)| point.bits(place * WIDTH - shift + from, count));
            [0, 1]
                .map(|part| ROUNDER - ((i64::from(high[part]) << 24) + i64::from(low[part])) as f64)
        };
        Self { low, limbs: (low..=top).map(limb).collect() }
    }
}

/// a·b + c·d, as the rounder plus a whole number, and a rest of at most 1. Both are exact.
#[inline(always)]
fn products<S: Simd>(rounder: S::f64s, [a, b, c, d]: [S::f64s; 4]) -> (S::f64s, S::f64s) {
    let first = fused(a, b, -rounder);
    let second = fused(c, d, -first);
    (second, fused(a, b, first - rounder) + fused(c, d, second - first))
}

/// x ← x·w + row, for the limbs from place `first` up. The row has none above those of x.
#[inline(always)]
fn step<S: Simd>(simd: S, x: &mut [Eight], w: &Eight, row: &Row, first: i64) {
    let rounder = S::f64s::splat(simd, ROUNDER);
    let offset = (first - row.low) as usize;
    for at in Eight::starts::<S, S::f64s>() {
        let w = w.load::<S, S::f64s>(simd, at);
        let mut rests = Lanes::<S::f64s>::splat(simd, 0.0, 0.0);
        for (j, limb) in x.iter_mut().enumerate().rev() {
            let [below_re, below_im] =
                row.limbs.get(offset.wrapping_add(j)).copied().unwrap_or([ROUNDER; 2]);
            let x = limb.load::<S, S::f64s>(simd, at);
            let (re, rest_re) = products::<S>(rounder, [x.re, w.re, x.im, -w.im]);
            let (im, rest_im) = products::<S>(rounder, [x.re, w.im, x.im, w.re]);
            limb.store(
                at,
                Lanes {
                    re: rests.re.mul_add(BASE, re - below_re),
                    im: rests.im.mul_add(BASE, im - below_im),
                },
            );
            rests = Lanes { re: rest_re, im: rest_im };
        }
    }
}

/// The same [`step`] where all the imaginary parts are zero, with a quarter of the products.
#[inline(always)]
fn real_step<S: Simd>(simd: S, x: &mut [Eight], w: &Eight, row: &Row, first: i64) {
    let rounder = S::f64s::splat(simd, ROUNDER);
    let offset = (first - row.low) as usize;
    for at in Eight::starts::<S, S::f64s>() {
        let w = w.load::<S, S::f64s>(simd, at).re;
        let mut rest = S::f64s::splat(simd, 0.0);
        for (j, limb) in x.iter_mut().enumerate().rev() {
            let below = row.limbs.get(offset.wrapping_add(j)).map_or(ROUNDER, |limb| limb[0]);
            let x = limb.load::<S, S::f64s>(simd, at);
            let whole = fused(x.re, w, -rounder);
            limb.store(at, Lanes { re: rest.mul_add(BASE, whole - below), ..x });
            rest = fused(x.re, w, whole - rounder);
        }
    }
}

/// Moves the nearest multiple of the base from each limb to the next. The last limb is zero.
#[inline(always)]
fn carry<S: Simd>(simd: S, x: &mut [Eight]) {
    for at in Eight::starts::<S, S::f64s>() {
        let mut carried = Lanes::<S::f64s>::splat(simd, 0.0, 0.0);
        for limb in x.iter_mut() {
            let x = limb.load::<S, S::f64s>(simd, at);
            let re = x.re.mul_add(BASE.recip(), ROUNDER) - ROUNDER;
            let im = x.im.mul_add(BASE.recip(), ROUNDER) - ROUNDER;
            limb.store(
                at,
                Lanes { re: re.mul_add(-BASE, x.re), im: im.mul_add(-BASE, x.im) }.add(carried),
            );
            carried = Lanes { re, im };
        }
    }
}

/// A ball around one lane of a number, from as many of its leading limbs as give 70 bits.
fn leading(x: &[Eight], lane: usize, origin: i64) -> Ball {
    let mut re = 0i128;
    let mut im = 0i128;
    let mut place = x.len();
    while place > 0 && (re.abs() | im.abs()) >> 70 == 0 {
        place -= 1;
        (re, im) =
            ((re << WIDTH) + x[place].re[lane] as i128, (im << WIDTH) + x[place].im[lane] as i128);
    }
    // The last step has carried, so the limbs below add up to less than a unit.
    let exponent = (origin + place as i64) * WIDTH;
    let rest = if place == 0 { Bound::ZERO } else { Bound::power_of_two(exponent) };
    Ball::new(Point::new(IBig::from(re), IBig::from(im), exponent), rest)
}
