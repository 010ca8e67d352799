//! A value in double-double and a slope in `f64`, with bounds that are carried along.
//!
//! A jet stands for a function f of t. It says that |f(0) − high − low| ≤ errors[0], and that |f′(t) − slope| ≤
//! errors[1] for all |t| ≤ reach. An overflow or a NaN stays in one of its numbers, and then proves nothing.

use bigfloat_series::ROUNDOFF as U;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{self, Lanes, fused};

use super::jet::{Complex, Constant, Jet, Real, outlined_if_portable};

/// 1 + 2⁻⁴⁴ outweighs the rounding of the few dozen operations in a bound.
pub(super) const UP: f64 = 1.0 + 512.0 * U;
/// About 2⁻⁴⁰⁰. Adding it outweighs every underflow, even one under a square root.
pub(super) const TINY: f64 = 4e-121;

/// The error of a sum of two values, over the sum of their moduli. In each part, the low floats and the error of the
/// high sum are at most 2u of the operands. Adding those three rounds twice.
const SUM: f64 = 4.0 * U * U;
/// The error of a product, over the product M of the moduli. In each part, by Cauchy and Schwarz, the cross terms add up to
/// at most 2uM, the errors of the two high products to uM, and that of their sum to uM. Their four products and six
/// sums round by at most (2 + 6·4)u²M. Both parts give √2 times that, and the product of the low floats u²M.
const PRODUCT: f64 = 40.0 * U * U;

#[derive(Clone, Copy)]
pub(super) struct Bounded<S: Simd> {
    pub high: Complex<S>,
    /// At most u times `high`, in each part.
    pub low: Complex<S>,
    /// At least |high| and |high + low|.
    modulus: Real<S>,
    pub slope: Complex<S>,
    pub errors: [Real<S>; 2],
}

/// Exactly a + b, in each part.
#[inline(always)]
fn two_sum<S: Simd>(a: Complex<S>, b: Complex<S>) -> [Complex<S>; 2] {
    let re = lanes::two_sum(a.re, b.re);
    let im = lanes::two_sum(a.im, b.im);
    [Lanes { re: re.0, im: im.0 }, Lanes { re: re.1, im: im.1 }]
}

/// Exactly (a·b, c·d).
#[inline(always)]
fn two_products<S: Simd>([a, b]: [Real<S>; 2], [c, d]: [Real<S>; 2]) -> [Complex<S>; 2] {
    let high = Lanes { re: a * b, im: c * d };
    [high, Lanes { re: fused::<S, _>(a, b, high.re), im: fused::<S, _>(c, d, high.im) }]
}

#[inline(always)]
fn modulus<S: Simd>(z: Complex<S>) -> Real<S> {
    z.norm_sqr().sqrt().mul_add(UP, TINY)
}

impl<S: Simd> Bounded<S> {
    /// The variable, in units of 2ᵉ.
    #[inline(always)]
    pub fn variable(high: Complex<S>, low: Complex<S>) -> Self {
        let simd = high.re.simd;
        let tiny = Real::splat(high.re.simd, TINY);
        Self {
            high,
            low,
            modulus: modulus(high),
            slope: Lanes::splat(simd, 1.0, 0.0),
            errors: [tiny; 2],
        }
    }

    /// At least |f(t) − high − low| for |t| ≤ reach.
    #[inline(always)]
    fn variation(self, reach: Real<S>) -> Real<S> {
        (self.slope.taxicab() + self.errors[1]).mul_add(reach, self.errors[0])
    }

    /// The product of the values.
    #[inline(always)]
    fn product(self, other: Self) -> [Complex<S>; 2] {
        let (a, b) = (self.high, other.high);
        let [left, left_error] = two_products([a.re, b.re], [a.re, b.im]);
        let [right, right_error] = two_products([-a.im, b.im], [a.im, b.re]);
        let [sum, error] = two_sum(left, right);
        two_sum(
            sum,
            a.mul_add(other.low, self.low.mul_add(b, left_error.add(right_error).add(error))),
        )
    }

    /// The same where the other value is real, without the terms that are zero.
    #[inline(always)]
    fn real_product(self, other: Self) -> [Complex<S>; 2] {
        let a = self.high;
        let b = other.high.re;
        let [high, error] = two_products([a.re, b], [a.im, b]);
        two_sum(high, error.add(self.low.scale(b)).add(a.scale(other.low.re)))
    }

    /// The product f·g, where the errors of g count `weight` times besides their products with other errors.
    ///
    /// Let f be within v of its value a on the disk, and f′ within s of its slope a′; likewise g, with w, r, b and b′. Then
    /// |f·g′ − a·b′| ≤ (|a| + v)·r + v·|b′|, and the same for f′·g. The slope takes only the high floats, and rounds by
    /// at most 6u of its two terms.
    #[inline(always)]
    fn weighted_product(self, other: Self, weight: Real<S>, reach: Real<S>) -> Self {
        outlined_if_portable::<S, _>(
            #[inline(always)]
            || {
                let [high, low] = self.product(other);
                let modulus = self.modulus * other.modulus;
                let [e, s] = self.errors;
                let [f, r] = other.errors;
                let (v, w) = (self.variation(reach), other.variation(reach));
                let value_error =
                    (other.modulus + f).mul_add(e, weight.mul_add(f, modulus * PRODUCT));
                let of_other = (weight + v)
                    .mul_add(r, self.modulus.mul_add(8.0 * U, v) * other.slope.taxicab());
                let of_own = (other.modulus + w)
                    .mul_add(s, other.modulus.mul_add(8.0 * U, w) * self.slope.taxicab());
                Self {
                    high,
                    low,
                    modulus: modulus.mul_add(UP, TINY),
                    slope: self.high.mul_add(other.slope, self.slope.mul(other.high)),
                    errors: [value_error.mul_add(UP, TINY), (of_other + of_own).mul_add(UP, TINY)],
                }
            },
        )
    }
}

impl<S: Simd> Jet<S> for Bounded<S> {
    const IS_BOUNDED: bool = true;

    #[inline(always)]
    fn constant(simd: S, constant: &Constant) -> Self {
        Self {
            high: Lanes::splat(simd, constant.high.re, constant.high.im),
            low: Lanes::splat(simd, constant.low.re, constant.low.im),
            modulus: Real::splat(simd, constant.modulus),
            slope: Lanes::splat(simd, 0.0, 0.0),
            errors: [Real::splat(simd, constant.error), Real::splat(simd, 0.0)],
        }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        outlined_if_portable::<S, _>(
            #[inline(always)]
            || {
                let [sum, error] = two_sum(self.high, other.high);
                let [high, low] = two_sum(sum, error.add(self.low.add(other.low)));
                let slope = self.slope.add(other.slope);
                let value_error =
                    (self.modulus + other.modulus).mul_add(SUM, self.errors[0] + other.errors[0]);
                let slope_error = slope.taxicab().mul_add(U, self.errors[1] + other.errors[1]);
                let errors = [value_error.mul_add(UP, TINY), slope_error.mul_add(UP, TINY)];
                Self { high, low, modulus: modulus(high), slope, errors }
            },
        )
    }

    #[inline(always)]
    fn mul(self, other: Self, reach: Real<S>) -> Self {
        self.weighted_product(other, self.modulus, reach)
    }

    /// A constant c with the error e gives the slope the error (|c| + e)·s + e·|a′|, and its rounding.
    #[inline(always)]
    fn times(self, constant: &Constant) -> Self {
        outlined_if_portable::<S, _>(
            #[inline(always)]
            || {
                let other = Self::constant(self.modulus.simd, constant);
                let is_real = constant.high.im == 0.0 && constant.low.im == 0.0;
                let [high, low] =
                    if is_real { self.real_product(other) } else { self.product(other) };
                let modulus = self.modulus * other.modulus;
                let most = constant.modulus + constant.error;
                let [e, s] = self.errors;
                let value_error =
                    e.mul_add(most, self.modulus.mul_add(constant.error, modulus * PRODUCT));
                let slope_error = s.mul_add(
                    most,
                    self.slope.taxicab() * (constant.error + 8.0 * U * constant.modulus),
                );
                Self {
                    high,
                    low,
                    modulus: modulus.mul_add(UP, TINY),
                    slope: self.slope.mul(other.high),
                    errors: [value_error.mul_add(UP, TINY), slope_error.mul_add(UP, TINY)],
                }
            },
        )
    }

    #[inline(always)]
    fn scaled(self, factor: Real<S>) -> Self {
        Self {
            high: self.high.scale(factor),
            low: self.low.scale(factor),
            modulus: self.modulus.mul_add(factor, TINY),
            slope: self.slope.scale(factor),
            errors: [self.errors[0].mul_add(factor, TINY), self.errors[1].mul_add(factor, TINY)],
        }
    }

    #[inline(always)]
    fn size(self) -> Real<S> {
        (self.modulus + self.slope.taxicab()) + (self.errors[0] + self.errors[1])
    }

    #[inline(always)]
    fn value(self) -> Complex<S> {
        self.high
    }

    /// The errors of the term are still multiplied by the low float.
    #[inline(always)]
    fn mul_term(self, term: Self, reach: Real<S>) -> Self {
        self.weighted_product(term, self.modulus * U, reach)
    }

    #[inline(always)]
    fn errors(&mut self) -> Option<&mut [Real<S>; 2]> {
        Some(&mut self.errors)
    }
}
