//! Horner's rule in lanes, at points of any size.

use fearless_simd::prelude::*;
use numeric_runtime::lanes::Lanes;

/// p(z) and p′(z), a term at a time.
///
/// Outside the unit circle it evaluates q(w) = wᵈ·p(1/w), so that nothing overflows.
pub(crate) struct Horner<S: Simd, V: SimdFloat<S>> {
    inside: V::Mask,
    w: Lanes<V>,
    modulus: V,
    value: Lanes<V>,
    slope: Lanes<V>,
    size: V,
}

/// A coefficient, and its size.
pub(crate) type Term<V> = (Lanes<V>, V);

impl<S: Simd, V: SimdFloat<S>> Horner<S, V> {
    /// Starts with the leading and the constant term.
    #[inline(always)]
    pub fn new(simd: S, z: Lanes<V>, high: Term<V>, low: Term<V>) -> Self {
        let (square, zero) = (z.norm_sqr(), V::splat(simd, false.into()));
        let inside = square.simd_le(V::splat(simd, true.into()));
        let w = z.or_else(inside, z.conj().scale(square.recip()));
        Self {
            inside,
            w,
            modulus: w.norm_sqr().sqrt(),
            value: high.0.or_else(inside, low.0),
            slope: Lanes { re: zero, im: zero },
            size: inside.select(high.1, low.1),
        }
    }

    /// Takes the next term from each end.
    #[inline(always)]
    pub fn push(&mut self, high: Term<V>, low: Term<V>) {
        self.slope = self.slope.mul_add(self.w, self.value);
        self.value = self.value.mul_add(self.w, high.0.or_else(self.inside, low.0));
        self.size = self.size.mul_add(self.modulus, self.inside.select(high.1, low.1));
    }

    /// p(z) and p′(z), over a common factor of the size of the terms of p(z).
    #[inline(always)]
    pub fn finish(self, degree: V) -> (Lanes<V>, Lanes<V>) {
        let Self { inside, w, value, slope, size, .. } = self;
        // p′/p = w·(d − w·q′/q)
        let slope = slope.or_else(inside, w.mul(value.scale(degree).sub(w.mul(slope))));
        let unit = size.approximate_recip();
        (value.scale(unit), slope.scale(unit))
    }
}
