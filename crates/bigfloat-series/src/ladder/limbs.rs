//! Fixed-point arithmetic on arrays of signed limbs.
//!
//! Limbs have 58 bits, so that a whole column of a product adds up in an `i128` with no carry
//! and no handling of signs.

use dashu_int::IBig;

use super::Rung;
use crate::point::{bits_at, from_limbs};
use crate::{Bound, Point};

const WIDTH: usize = 58;
const MASK: i64 = (1 << WIDTH) - 1;

/// The bits that `limbs` limbs are good for. In units of the last limb, a part of a product drops
/// at most 2N terms below one unit each, and rounds twice: √2·(2N + 2) ≤ 2^guard.
pub(super) const fn precision_of(limbs: usize) -> usize {
    WIDTH * limbs - (3 * limbs + 3).next_power_of_two().ilog2() as usize
}

/// The rung of N limbs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limbs<const N: usize>;

/// Σ limb[i]·2^(−58(i+1)). The first limb is below 2⁶² in modulus, and the others below 2⁵⁸.
type Real<const N: usize> = [i64; N];

/// A complex factor whose limbs from `used` on are zero.
#[derive(Clone, Debug)]
pub(super) struct Factor<const N: usize> {
    value: [Real<N>; 2],
    used: usize,
}

#[inline]
fn load<const N: usize>(x: &IBig, exponent: i64) -> Real<N> {
    let (sign, words) = x.as_sign_words();
    let mut limbs = [0; N];
    if !words.is_empty() {
        for (i, limb) in limbs.iter_mut().enumerate() {
            let bits = bits_at(words, -exponent - (WIDTH * (i + 1)) as i64) as i64;
            *limb = sign * if i == 0 { bits } else { bits & MASK };
        }
    }
    limbs
}

#[inline(always)]
fn product(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

/// y + Σ column(c)·2^(−58(c+2)) over c < N, for both parts. Column c lines up with limb c + 1.
#[inline(always)]
fn accumulate<const N: usize>(
    y: &[Real<N>; 2],
    column: impl Fn(usize) -> (i128, i128),
) -> [Real<N>; 2] {
    let mut out = [[0; N]; 2];
    let (mut re, mut im) = column(N - 1);
    for i in (1..N).rev() {
        let next = column(i - 1);
        re = (re >> WIDTH) + next.0 + i128::from(y[0][i]);
        im = (im >> WIDTH) + next.1 + i128::from(y[1][i]);
        (out[0][i], out[1][i]) = (re as i64 & MASK, im as i64 & MASK);
    }
    (out[0][0], out[1][0]) = ((re >> WIDTH) as i64 + y[0][0], (im >> WIDTH) as i64 + y[1][0]);
    out
}

/// (a + ib)·(c + id) + y, where c and d are leading limbs.
#[inline(always)]
fn multiply<const N: usize>(
    [a, b]: [&Real<N>; 2],
    [c, d]: [&[i64]; 2],
    y: &[Real<N>; 2],
) -> [Real<N>; 2] {
    accumulate(
        y,
        #[inline(always)]
        |column| {
            let (mut re, mut im) = (0, 0);
            for ((&a, &b), (&c, &d)) in
                a[..=column].iter().rev().zip(b[..=column].iter().rev()).zip(c.iter().zip(d))
            {
                re += product(a, c) - product(b, d);
                im += product(a, d) + product(b, c);
            }
            (re, im)
        },
    )
}

/// (a + ib)·c + y.
#[inline(always)]
fn multiply_by_real<const N: usize>(
    [a, b]: &[Real<N>; 2],
    c: &Real<N>,
    y: &[Real<N>; 2],
) -> [Real<N>; 2] {
    // A short coefficient fills only a few limbs of a long number.
    let ends =
        || Some((c.iter().position(|&limb| limb != 0)?, c.iter().rposition(|&limb| limb != 0)?));
    let (first, last) = if N > 4 { ends().unwrap_or((0, 0)) } else { (0, N) };
    accumulate(
        y,
        #[inline(always)]
        |column| {
            let (mut re, mut im) = (0, 0);
            for i in first..column.min(last) + 1 {
                re += product(a[column - i], c[i]);
                im += product(b[column - i], c[i]);
            }
            (re, im)
        },
    )
}

impl<const N: usize> Rung for Limbs<N> {
    type Value = [Real<N>; 2];
    type Factor = Factor<N>;

    fn error(self) -> Bound {
        Bound::power_of_two(-(precision_of(N) as i64))
    }

    #[inline(always)]
    fn zero(self) -> Self::Value {
        [[0; N]; 2]
    }

    #[inline(always)]
    fn load(self, point: &Point, shift: i64) -> Self::Value {
        let (re, im, exponent) = point.parts();
        [load(re, exponent + shift), load(im, exponent + shift)]
    }

    fn to_point(self, x: &Self::Value) -> Point {
        let [re, im] = x.each_ref().map(|part| from_limbs(WIDTH as i64, part.iter().copied(), 0));
        Point::new(re, im, -((WIDTH * N) as i64))
    }

    fn factor(self, x: &Self::Value) -> Factor<N> {
        let used = (0..N).rposition(|i| x[0][i] != 0 || x[1][i] != 0).map_or(1, |last| last + 1);
        Factor { value: *x, used }
    }

    fn mul_add(self, [a, b]: &Self::Value, factor: &Factor<N>, y: &Self::Value) -> Self::Value {
        let [c, d] = &factor.value;
        // The commonest factor is one limb long, and a constant length lets the compiler unroll.
        match factor.used {
            1 => multiply([a, b], [&c[..1], &d[..1]], y),
            _ if N <= 4 => multiply([a, b], [c, d], y),
            used => multiply([a, b], [&c[..used], &d[..used]], y),
        }
    }

    #[inline]
    fn add_scaled(self, sum: &mut Self::Value, [re, im]: &Self::Value, multiplier: f64) {
        let factor = (multiplier * (1u64 << WIDTH) as f64) as i64;
        *sum = accumulate(sum, |column| (product(re[column], factor), product(im[column], factor)));
    }

    #[inline]
    fn add_product(self, sum: &mut Self::Value, x: &Self::Value, point: &Point, shift: i64) {
        let (re, im, exponent) = point.parts();
        if im.is_zero() {
            *sum = multiply_by_real(x, &load(re, exponent + shift), sum);
        } else {
            let [c, d] = self.load(point, shift);
            *sum = multiply([&x[0], &x[1]], [&c, &d], sum);
        }
    }
}
