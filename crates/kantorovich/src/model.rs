//! Kantorovich's test on local models, with one candidate in each lane.

use bigfloat_series::{Batch, Candidate, HornerSums, ROUNDOFF};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::dispatch;

use crate::{DOWN, Enclosure, TINY, UP};

/// The most coefficients for which the factors `UP` and `DOWN` cover the rounding of the bounds.
pub(crate) const MAX_TERMS: usize = 1 << 16;

/// How closely each polynomial g of a batch follows the analytic function f that it models.
///
/// |f(w) − g(w)| ≤ Σ eₙ|w|ⁿ + relative·Σ|gₙ||w|ⁿ, for all w in the domain.
#[derive(Clone, Copy, Debug)]
pub struct ModelError<'a> {
    pub(crate) errors: &'a [f64],
    pub(crate) relative: f64,
    pub(crate) domain: f64,
    local: &'a [f64],
    sizes: &'a [f64],
}

impl<'a> ModelError<'a> {
    /// The bound holds with these eₙ ≥ 0 for |w| ≤ `domain`, and f is analytic there.
    ///
    /// Every proof rests on that. A number that is negative or NaN bounds nothing, and nothing is proved from it.
    pub fn new(errors: &'a [f64], relative: f64, domain: f64) -> Self {
        Self { errors, relative, domain, local: &[], sizes: &[] }
            .checked(errors.iter().chain([&relative, &domain]))
    }

    /// Adds `sizes[i]`·Σ `errors[n]`·|w|ⁿ to the bound of polynomial i.
    #[must_use]
    pub fn with_local(self, errors: &'a [f64], sizes: &'a [f64]) -> Self {
        Self { local: errors, sizes, ..self }.checked(errors.iter())
    }

    fn checked<'b>(self, mut numbers: impl Iterator<Item = &'b f64>) -> Self {
        if numbers.all(|&x| x >= 0.0) {
            self
        } else {
            Self { errors: &[f64::INFINITY], relative: 0.0, domain: 0.0, ..self }
        }
    }

    /// The bound at the modulus `t` for eight polynomials, but for its relative part and its own rounding.
    #[inline(always)]
    pub(crate) fn error<S: Simd>(&self, simd: S, indices: &[usize; 8], t: f64x8<S>) -> f64x8<S> {
        let [mut shared, mut local] = [f64x8::splat(simd, 0.0); 2];
        for &coefficient in self.errors.iter().rev() {
            shared = shared.mul_add(t, coefficient + 4.0 * f64::MIN_POSITIVE);
        }
        if self.local.is_empty() {
            return shared;
        }
        for &coefficient in self.local.iter().rev() {
            local = local.mul_add(t, coefficient + 4.0 * f64::MIN_POSITIVE);
        }
        let mut sizes = [f64::INFINITY; 8];
        for (size, &index) in sizes.iter_mut().zip(indices) {
            *size = self.sizes.get(index).copied().filter(|&size| size >= 0.0).unwrap_or(*size);
        }
        local.mul_add(f64x8::load_array(simd, sizes), shared)
    }

    /// The polynomials are the functions themselves.
    pub fn exact() -> Self {
        Self::new(&[], 0.0, f64::INFINITY)
    }
}

/// Tries to prove a root of the modelled function near each candidate, and reports each outcome in order.
///
/// # Panics
/// If an index is past the end of the batch.
pub fn prove(
    batch: &Batch,
    model_error: ModelError,
    candidates: &[Candidate],
    mut report: impl FnMut(Candidate, Option<Enclosure>),
) {
    for group in candidates.chunks(8) {
        let [residual, slope, curvature, reach] =
            dispatch!(simd => bounds(simd, batch, model_error, group));
        for (lane, &candidate) in group.iter().enumerate() {
            let proof = Enclosure::test(
                candidate.point,
                residual[lane],
                slope[lane],
                curvature[lane],
                reach[lane],
            );
            report(candidate, proof.filter(|_| batch.terms() <= MAX_TERMS));
        }
    }
}

/// The arguments of [`Enclosure::test`], for s = g′(w).
#[inline(always)]
fn bounds<S: Simd>(
    simd: S,
    batch: &Batch,
    model_error: ModelError,
    group: &[Candidate],
) -> [[f64; 8]; 4] {
    let (indices, w) = Candidate::lanes(simd, group);
    let terms = batch.terms() as f64;
    let modulus = w.norm_sqr().sqrt() * UP + TINY;
    // A short reach keeps |w|ⁿ from growing. A bounded domain lets it be long near zero too.
    let floor = if model_error.domain.is_finite() { model_error.domain } else { 1e-6 };
    let reach = ((modulus + floor) * (0.25 / terms)).min((-modulus + model_error.domain) * DOWN);
    let t = (modulus + reach) * UP;

    let HornerSums { taylor: [value, slope, bend], sizes: [m0, m1, m2, m3] } =
        batch.horner(simd, &indices, w, t);
    // Coefficient n passes n + 1 steps of 4.25u each on its way into g, and at most 2n into g′:
    //   |value − g(w)| ≤ 5u·(M + t·M′),   |slope − g′(w)| ≤ 10u·terms·M′.
    let rounding = t.mul_add(m1, m0) * (5.0 * ROUNDOFF);
    let error = model_error.error(simd, &indices, t);
    let residual = (value.taxicab() + rounding + m0 * model_error.relative + error) * UP;
    let slope = slope.norm_sqr().sqrt() * DOWN - m1 * (10.0 * ROUNDOFF * terms) - TINY;
    // By Taylor's theorem the curvature is at most |g″(w)|/2 + reach·M‴/6.
    let curvature = bend.taxicab() + m2 * (15.0 * ROUNDOFF * terms) + reach * m3;
    [residual.to_array(), (slope * DOWN).to_array(), (curvature * UP).to_array(), reach.to_array()]
}
