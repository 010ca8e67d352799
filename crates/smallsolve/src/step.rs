//! One step of the Ehrlich–Aberth iteration in lanes, at points of any size.

use fearless_simd::prelude::*;
use numeric_runtime::lanes::Lanes;

use crate::precision::Precision;

/// p(z) and p′(z), a term at a time, and the pull of the other roots. Horner's rule is a chain of dependent steps, so the
/// sum over the roots runs beside it.
///
/// Outside the unit circle it evaluates q(w) = wᵈ·p(1/w), so that nothing overflows.
pub(crate) struct Sums<S: Simd, V: SimdFloat<S>> {
    z: Lanes<V>,
    inside: V::Mask,
    w: Lanes<V>,
    modulus: V,
    value: Lanes<V>,
    slope: Lanes<V>,
    size: V,
    /// Σ 1/(z − zⱼ), and Σ 1/|z − zⱼ|².
    pull: Lanes<V>,
    crowding: V,
}

/// What to subtract from z.
pub(crate) struct Step<S: Simd, V: SimdFloat<S>> {
    pub step: Lanes<V>,
    /// The lanes that need another.
    pub goes_on: V::Mask,
    /// Those in which rounding may move a root by a fiftieth of the way to its neighbours.
    pub is_blurred: V::Mask,
}

/// A coefficient, and its size.
pub(crate) type Term<V> = (Lanes<V>, V);

impl<S: Simd, T: Precision, V: SimdFloat<S, Element = T>> Sums<S, V> {
    /// Starts with the leading and the constant term.
    #[inline(always)]
    pub fn new(simd: S, z: Lanes<V>, high: Term<V>, low: Term<V>) -> Self {
        let square = z.norm_sqr();
        let zero = V::splat(simd, T::default());
        let inside = square.simd_le(T::near(1.0));
        let w = z.or_else(inside, z.conj().scale(square.recip()));
        Self {
            z,
            inside,
            w,
            modulus: w.norm_sqr().sqrt(),
            value: high.0.or_else(inside, low.0),
            slope: Lanes { re: zero, im: zero },
            size: inside.select(high.1, low.1),
            pull: Lanes { re: zero, im: zero },
            crowding: zero,
        }
    }

    /// Takes the next term from each end.
    #[inline(always)]
    pub fn push(&mut self, high: Term<V>, low: Term<V>) {
        self.slope = self.slope.mul_add(self.w, self.value);
        self.value = self.value.mul_add(self.w, high.0.or_else(self.inside, low.0));
        self.size = self.size.mul_add(self.modulus, self.inside.select(high.1, low.1));
    }

    /// Takes the gap to another root, and its reciprocal square. The pull only steers, so a few digits of that are enough.
    #[inline(always)]
    pub fn repel(&mut self, gap: Lanes<V>, weight: V) {
        self.pull.re = gap.re.mul_add(weight, self.pull.re);
        self.pull.im = (-gap.im).mul_add(weight, self.pull.im);
        self.crowding += weight;
    }

    /// `last_step` is the square of the last step, relative to the distance to the other roots.
    #[inline(always)]
    pub fn step(self, degree: V, last_step: T) -> Step<S, V> {
        let Self { z, inside, w, value, slope, size, pull, crowding, .. } = self;
        // p′/p = w·(d − w·q′/q)
        let slope = slope.or_else(inside, w.mul(value.scale(degree).sub(w.mul(slope))));
        let unit = size.approximate_recip();
        let value = value.scale(unit);
        let slope = slope.scale(unit);

        let step = value.div(slope.sub(value.mul(pull)));
        let length = step.norm_sqr() * (crowding + z.norm_sqr().approximate_recip());
        let is_large = length.simd_gt(last_step) & length.simd_le(T::LARGEST);
        let blur = crowding * T::NOISE * T::NOISE * T::near(2500.0);
        Step {
            step,
            goes_on: is_large & value.taxicab().simd_gt(T::NOISE),
            is_blurred: slope.norm_sqr().simd_lt(blur),
        }
    }
}
