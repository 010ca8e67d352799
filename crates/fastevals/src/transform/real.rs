//! Eight real numbers, in `f64` or in double-double, so that one transform serves both.

use bigfloat_series::{Extended, ROUNDOFF};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, fused, two_sum};

/// A complex constant: the high and low floats of its real part, and those of its imaginary part.
pub(crate) type Constant = [[f64; 2]; 2];

/// The floats of `z`, in units of 2^`exponent`.
pub(crate) fn constant(z: Extended, exponent: i64) -> Constant {
    let (high, low) = (z.to_wide().in_units(exponent), z.low_part().in_units(exponent));
    [[high.re, low.re], [high.im, low.im]]
}

pub(crate) trait Real<S: Simd>: Copy {
    /// How many floats it takes in memory.
    const FLOATS: usize;

    fn new(high: f64x8<S>, low: f64x8<S>) -> Self;
    fn load(simd: S, floats: &[f64]) -> Self;
    fn store(self, floats: &mut [f64]);
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    /// a·b + c·d.
    fn dot(a: Self, b: Self, c: Self, d: Self) -> Self;
    /// The exact product by a power of two.
    fn scaled(self, factor: f64x8<S>) -> Self;
    /// The same number with |low| ≤ u·|high|. If the low part was the larger, 1.01u of it may be lost, and
    /// 3u of it may stay low.
    fn normalised(self) -> Self;
    /// The nearest floats.
    fn rounded(self) -> f64x8<S>;

    /// From the first eight of some high parts, and of their low parts.
    #[inline(always)]
    fn of_parts(simd: S, high: &[f64], low: &[f64]) -> Self {
        Self::new(Real::load(simd, high), Real::load(simd, low))
    }

    #[inline(always)]
    fn constant(simd: S, [high, low]: [f64; 2]) -> Self {
        Self::new(f64x8::splat(simd, high), f64x8::splat(simd, low))
    }
}

/// A number type, for any instruction set.
pub(crate) trait Format {
    type Real<S: Simd>: Real<S>;
    const FLOATS: usize;
    /// An addition has at most this error, relative to the moduli of all the inputs that have met in it.
    /// A product by a root of unity has at most 4 times as much, that root's own error included.
    const UNIT: f64;
}

pub(crate) struct Single;

impl Format for Single {
    type Real<S: Simd> = f64x8<S>;
    const FLOATS: usize = 8;
    /// A complex product is good to 2√2·u, and a rounded root to 1.01u.
    const UNIT: f64 = ROUNDOFF;
}

impl<S: Simd> Real<S> for f64x8<S> {
    const FLOATS: usize = Single::FLOATS;

    #[inline(always)]
    fn new(high: Self, _: Self) -> Self {
        high
    }

    #[inline(always)]
    fn load(simd: S, floats: &[f64]) -> Self {
        Self::from_slice(simd, &floats[..8])
    }

    #[inline(always)]
    fn store(self, floats: &mut [f64]) {
        self.store_slice(&mut floats[..8]);
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn dot(a: Self, b: Self, c: Self, d: Self) -> Self {
        a.mul_add(b, c * d)
    }

    #[inline(always)]
    fn scaled(self, factor: Self) -> Self {
        self * factor
    }

    #[inline(always)]
    fn normalised(self) -> Self {
        self
    }

    #[inline(always)]
    fn rounded(self) -> Self {
        self
    }
}

pub(crate) struct Double;

impl Format for Double {
    type Real<S: Simd> = Pair<S>;
    const FLOATS: usize = 16;
    /// Let the low parts be at most λu of those moduli, and count errors in u². An addition loses 2λ + 1 and
    /// raises λ by 1. A complex product loses √2·(6λ + 9), normalising it √2·(λ + 3), and its root of unity
    /// has 41. Each pass ends by normalising, so that λ = 1.
    ///
    /// | step | additions | λ | product | in all | allowed |
    /// | --- | --- | --- | --- | --- | --- |
    /// | radix 2 or 4 | 8 | 3 | 47 + 41 | 96 | 6·24 |
    /// | radix 3 | 41 | 7 | 87 + 41 | 169 | 9·24 |
    /// | a product by itself | | 2 | 37 + 41 | 78 | 4·24 |
    const UNIT: f64 = 24.0 * ROUNDOFF * ROUNDOFF;
}

/// high + low.
#[derive(Clone, Copy)]
pub(crate) struct Pair<S: Simd> {
    pub high: f64x8<S>,
    pub low: f64x8<S>,
}

impl<S: Simd> Real<S> for Pair<S> {
    const FLOATS: usize = Double::FLOATS;

    #[inline(always)]
    fn new(high: f64x8<S>, low: f64x8<S>) -> Self {
        Self { high, low }
    }

    #[inline(always)]
    fn load(simd: S, floats: &[f64]) -> Self {
        Self::of_parts(simd, floats, &floats[8..])
    }

    #[inline(always)]
    fn store(self, floats: &mut [f64]) {
        self.high.store(floats);
        self.low.store(&mut floats[8..]);
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (high, lost) = two_sum(self.high, other.high);
        Self { high, low: lost + (self.low + other.low) }
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let high = self.high - other.high;
        let taken = high - self.high;
        let lost = (self.high - (high - taken)) - (other.high + taken);
        Self { high, low: lost + (self.low - other.low) }
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let lost = fused(self.high, other.high, high);
        Self { high, low: self.high.mul_add(other.low, self.low.mul_add(other.high, lost)) }
    }

    #[inline(always)]
    fn dot(a: Self, b: Self, c: Self, d: Self) -> Self {
        a.mul(b).add(c.mul(d))
    }

    #[inline(always)]
    fn scaled(self, factor: f64x8<S>) -> Self {
        Self { high: self.high * factor, low: self.low * factor }
    }

    #[inline(always)]
    fn normalised(self) -> Self {
        let high = self.high + self.low;
        Self { high, low: self.low - (high - self.high) }
    }

    #[inline(always)]
    fn rounded(self) -> f64x8<S> {
        self.high + self.low
    }
}

#[inline(always)]
pub(crate) fn splat<S: Simd, R: Real<S>>(simd: S, [re, im]: &Constant) -> Lanes<R> {
    Lanes { re: R::constant(simd, *re), im: R::constant(simd, *im) }
}

#[inline(always)]
pub(crate) fn load<S: Simd, R: Real<S>>(simd: S, floats: &[f64]) -> Lanes<R> {
    Lanes { re: R::load(simd, floats), im: R::load(simd, &floats[R::FLOATS..]) }
}

#[inline(always)]
pub(crate) fn store<S: Simd, R: Real<S>>(z: Lanes<R>, floats: &mut [f64]) {
    z.re.store(floats);
    z.im.store(&mut floats[R::FLOATS..]);
}

/// a + b and a − b.
#[inline(always)]
pub(crate) fn butterfly<S: Simd, R: Real<S>>(a: Lanes<R>, b: Lanes<R>) -> [Lanes<R>; 2] {
    [
        Lanes { re: a.re.add(b.re), im: a.im.add(b.im) },
        Lanes { re: a.re.sub(b.re), im: a.im.sub(b.im) },
    ]
}

/// a − i·b and a + i·b.
#[inline(always)]
pub(crate) fn turned_butterfly<S: Simd, R: Real<S>>(a: Lanes<R>, b: Lanes<R>) -> [Lanes<R>; 2] {
    [
        Lanes { re: a.re.add(b.im), im: a.im.sub(b.re) },
        Lanes { re: a.re.sub(b.im), im: a.im.add(b.re) },
    ]
}

#[inline(always)]
pub(crate) fn product<S: Simd, R: Real<S>>(simd: S, a: Lanes<R>, b: Lanes<R>) -> Lanes<R> {
    let negated = b.im.scaled(f64x8::splat(simd, -1.0));
    normalised(Lanes { re: R::dot(a.re, b.re, a.im, negated), im: R::dot(a.re, b.im, a.im, b.re) })
}

#[inline(always)]
pub(crate) fn normalised<S: Simd, R: Real<S>>(z: Lanes<R>) -> Lanes<R> {
    Lanes { re: z.re.normalised(), im: z.im.normalised() }
}
