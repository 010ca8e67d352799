//! How errors spread through a linear recurrence.
//!
//! Let eₖ = Σ aₖⱼ·eₖ₋ⱼ + rₖ with floats aₖⱼ and |rₖ| ≤ ρₖ. Then eₖ = Σᵢ Gₖᵢ·rᵢ for the recurrence's Green function G, and by
//! Cauchy and Schwarz |eₖ|² ≤ k·Σᵢ |Gₖᵢ|²·ρᵢ². That sum is the variance that eₖ would have if the rᵢ were independent
//! with variances ρᵢ². The covariances P of the last m terms go to M·P·Mᴴ + ρ²·E in a step, where M is the companion
//! matrix and E picks the new term. No modulus is taken, so nothing wraps.
//!
//! What is kept is a matrix above P, in the order of Hermitian matrices, which the step preserves. With
//! σ = Σ|aⱼ|·√Pⱼⱼ, rounding moves entry j of the new row by at most γ·σ·√Pⱼⱼ and its diagonal by 3γσ², where γ = 32u
//! covers a complex sum of 7 products. Adding γ·Pⱼⱼ to the other diagonal entries and (m + 3)·γσ² to the new one
//! outweighs that, and σ² ≤ m·Σ|aⱼ|²·Pⱼⱼ.

use bigfloat_series::ROUNDOFF;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::Lanes;

use super::bounded::{TINY, UP};
use super::chain::MAX_ORDER;
use super::jet::{Complex, Real};

/// Terms are held in a ring of this length, at their index modulo it.
pub(super) const RING: usize = MAX_ORDER + 1;
const GAMMA: f64 = 32.0 * ROUNDOFF;

#[derive(Clone, Copy)]
pub(super) struct Covariance<S: Simd>([[Complex<S>; RING]; RING]);

/// The place of the term that is `lag` before term k.
#[inline(always)]
pub(super) fn back(k: usize, lag: usize) -> usize {
    k.wrapping_sub(lag) % RING
}

impl<S: Simd> Covariance<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([[Lanes::splat(simd, 0.0, 0.0); RING]; RING])
    }

    /// Takes step k, counted from 0, with each lag j and its aⱼ, and with the bound ρ. Returns a bound on |eₖ|.
    #[inline(always)]
    pub fn step(
        &mut self,
        k: usize,
        order: usize,
        row: &[(usize, Complex<S>)],
        local: Real<S>,
    ) -> Real<S> {
        let p = &mut self.0;
        let new = k % RING;
        let zero = Lanes::splat(local.simd, 0.0, 0.0);
        for lag in 1..=order {
            let mut sum = zero;
            for &(j, a) in row {
                sum = a.mul_add(p[back(k, j)][back(k, lag)], sum);
            }
            (p[new][back(k, lag)], p[back(k, lag)][new]) = (sum, sum.conj());
        }
        let mut variance = zero.re;
        let mut spread = zero.re;
        for &(j, a) in row {
            let entry = p[new][back(k, j)];
            let own = p[back(k, j)][back(k, j)].re;
            variance = entry.re.mul_add(a.re, entry.im.mul_add(a.im, variance));
            spread = a.norm_sqr().mul_add(own, spread);
        }
        for lag in 1..order {
            p[back(k, lag)][back(k, lag)].re *= 1.0 + 2.0 * GAMMA;
        }
        let added = spread.mul_add((order * (order + 4)) as f64 * GAMMA, local * local * UP);
        p[new][new] = Lanes { re: variance + (added + TINY * TINY), im: zero.im };
        (p[new][new].re * (k + 1) as f64).sqrt() * UP
    }

    /// Follows the terms up to k as they are multiplied by a power of two.
    #[inline(always)]
    pub fn scale(&mut self, k: usize, order: usize, factor: Real<S>) {
        for i in 0..order {
            for j in 0..order {
                let entry = &mut self.0[back(k, i)][back(k, j)];
                *entry = entry.scale(factor).scale(factor);
            }
            self.0[back(k, i)][back(k, i)].re += TINY * TINY;
        }
    }
}
