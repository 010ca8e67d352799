//! Thinning out the terms when only a short arc of a ring is wanted.
//!
//! Near the centre of the arc, term k varies like e^(k·v) with v small. As a function of k that is
//! smooth, so it can be interpolated from the multiples of a stride B. What is left is a polynomial
//! in z^B, which needs transforms B times shorter.

use bigfloat_series::ROUNDOFF;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::dispatch;

use crate::terms::weigh::Terms;

/// The number of interpolation nodes for each term.
pub(crate) const NODES: usize = 20;
/// Nodes before the one at or below the term.
pub(crate) const LEAD: usize = NODES / 2 - 1;
/// The largest B·|v|.
pub(crate) const LONGEST_STEP: f64 = 0.45;
/// A bound on the sum of the moduli of the weights.
pub(crate) const LEBESGUE: f64 = 2.0;

/// The Lagrange weights for a point `share` of the way from node `LEAD` to the next.
pub(crate) fn weights(share: f64) -> [f64; NODES] {
    let x = LEAD as f64 + share;
    std::array::from_fn(|i| {
        (0..NODES).filter(|&j| j != i).map(|j| (x - j as f64) / (i as f64 - j as f64)).product()
    })
}

/// Spreads `terms` over the multiples of `stride`, a power of two: new term j stands at position
/// (j − `LEAD`)·`stride`. `step` is at least `stride`·|v|.
///
/// Returns the error relative to Σ |tₖ|·max|e^(s·v)|, with the maximum over the nodes s of term k.
pub(crate) fn thin(terms: &Terms, stride: usize, step: f64, thinned: &mut Terms) -> f64 {
    let doubled = |offset: usize| {
        let weights = weights(offset as f64 / stride as f64);
        std::array::from_fn::<f64, { 2 * NODES }, _>(|i| weights[i / 2])
    };
    let table: Vec<_> = (0..stride).map(doubled).collect();
    let out = thinned.reshape(terms.len.div_ceil(stride) + NODES, 2);
    out.fill(0.0);
    dispatch!(simd => {
        for (j, block) in terms.flat[..terms.len * terms.width].chunks(stride * terms.width).enumerate() {
            let mut sums = [f64x8::splat(simd, 0.0); NODES / 4];
            for (term, weights) in block.chunks_exact(terms.width).zip(&table) {
                let re = term[0];
                let im = term.get(1).copied().unwrap_or(0.0);
                let term = f64x8::load_array(simd, [re, im, re, im, re, im, re, im]);
                for (sum, weights) in sums.iter_mut().zip(weights.as_chunks().0) {
                    *sum = term.mul_add(f64x8::load_array_ref(simd, weights), *sum);
                }
            }
            for (sum, slot) in sums.into_iter().zip(out[2 * j..].as_chunks_mut().0) {
                (f64x8::load_array_ref(simd, slot) + sum).store_array(slot);
            }
        }
    });
    // The remainder is Π|k − s|·|v|^T/T!·max|e^(s·v)|, and Π|k − s| ≤ T!·(B/2)^T for T nodes around k.
    (step / 2.0).powi(NODES as i32) + LEBESGUE * (3 * NODES + stride + 1) as f64 * ROUNDOFF
}
