//! The matrix that turns the samples near a cell into its Taylor coefficients.
//!
//! With ℓ = ln(1 + ρw), the sample j places after the cell's own is multiplied by
//!
//! ```text
//! Kⱼ(w) = C·e^(−j²/2σ) · e^(ℓ²/2v) · (1 + ρw)^(ij/σh),   C = (2πσ)^(−1/2),
//! ```
//!
//! and the one j places before it by the series with the conjugate coefficients.

use std::f64::consts::TAU;

use bigfloat_series::{Complex64, ROUNDOFF};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::dispatch;

use super::shape::{BAND, Plan, exp_above, gaussian, reach, truncation};
use crate::UP;
use crate::transform::powers::recurrence;

pub(super) struct Kernel {
    pub width: usize,
    /// For each band, each input and each row: the factor of uⱼ + u₋ⱼ at input 2j, of i·(uⱼ − u₋ⱼ) at
    /// input 2j − 1, and of u₀ at input 0.
    pub matrix: Vec<[f64; BAND]>,
    /// ωⱼ ≥ e^(−j²/4σ), and level as far as a cell reaches. The size of a cell is Σ ω_|j|·|uⱼ|.
    pub weights: Vec<f64>,
    /// For each n, at least Σⱼ |Kⱼₙ|: what an error in every sample does to coefficient n.
    pub gains: Vec<f64>,
    /// For each n, the rounding error of coefficient n, over the size of the cell.
    pub rounding: Vec<f64>,
    /// The coefficients that are cut off add up to at most this, over the size of the cell.
    pub truncation: f64,
    /// At least Σ |Kⱼ(w)| over the j beyond the width, for |w| ≤ 1.
    pub far: f64,
}

impl Kernel {
    pub fn new(plan: &Plan, spread: f64) -> Self {
        let Plan { sigma, width, terms, .. } = *plan;
        let common = common_factor(plan, spread);
        let inputs = 2 * width + 1;
        let reach = reach(plan, spread, 1.0);
        let weight =
            |j: f64| exp_above(-(j * j / 2.0).min((j - reach).max(0.0).powi(2)) / (2.0 * sigma));
        let mut kernel = Self {
            width,
            matrix: vec![[0.0; BAND]; terms.div_ceil(BAND) * inputs],
            weights: (0..=width).map(|j| weight(j as f64)).collect(),
            gains: vec![0.0; terms],
            rounding: vec![0.0; terms],
            truncation: truncation(plan, spread),
            far: 0.0,
        };
        let padded = [vec![0.0; terms], common, vec![0.0; 8]].concat();
        for (j, height) in (0..=width).zip(gaussian(sigma, 1.0 / (TAU * sigma).sqrt())) {
            let exponent =
                Complex64::new(0.0, j as f64 * (TAU / plan.length as f64) / plan.variance);
            let next = |binomial: &Complex64, n: usize| {
                binomial * ((exponent - n as f64) * (spread / (n + 1) as f64))
            };
            let binomials: Vec<_> = recurrence(height.into(), next).take(terms).collect();
            let products = dispatch!(simd => product(simd, &binomials, &padded));
            for (n, (entry, bound)) in products.into_iter().enumerate() {
                let band = &mut kernel.matrix[n / BAND * inputs..][..inputs];
                band[(2 * j).saturating_sub(1)][n % BAND] = entry.im;
                band[2 * j][n % BAND] = entry.re;
                // In u, of the majorant: the height has 6j² + 10, each step of the binomial 14, the common
                // factor n²/2 + 5n, and their product n + 1. Using the matrix adds √2·(2·width + 3).
                let steps = 6 * j * j + n * n / 2 + 20 * n + 3 * width + 16;
                let error = (steps as f64 * ROUNDOFF * bound + 1e-150) * UP;
                kernel.rounding[n] = kernel.rounding[n].max(error / kernel.weights[j]);
                kernel.gains[n] +=
                    (entry.norm_sqr().sqrt() + error) * if j == 0 { UP } else { 2.0 * UP };
            }
        }
        // From j = 2Y on, |Kⱼ| ≤ C·e^(−(j − Y)²/2σ), which falls faster than a geometric series.
        let gap = (width + 1) as f64 - reach;
        let sum = exp_above(-gap * gap / (2.0 * sigma)) / (1.0 - exp_above(-gap / sigma));
        kernel.far =
            if gap >= reach { 2.0 * sum / (TAU * sigma).sqrt() * UP } else { f64::INFINITY };
        kernel
    }
}

/// Each coefficient of the product of two series of one length, and that of the product of their moduli. The
/// second is real, and is given between as many zeros and eight more.
#[inline(always)]
fn product<S: Simd>(simd: S, first: &[Complex64], second: &[f64]) -> Vec<(Complex64, f64)> {
    let moduli: Vec<_> = first.iter().map(|a| a.norm_sqr().sqrt()).collect();
    let terms = first.len();
    let mut out = Vec::with_capacity(first.len() + 8);
    for start in (0..terms).step_by(8) {
        let [mut re, mut im, mut bound] = [f64x8::splat(simd, 0.0); 3];
        for (n, (a, &modulus)) in first.iter().zip(&moduli).enumerate().take(start + 8) {
            let b = f64x8::from_slice(simd, &second[terms + start - n..][..8]);
            re += b * a.re;
            im += b * a.im;
            bound += b.abs() * modulus;
        }
        out.extend((0..8).map(|l| (Complex64::new(re[l], im[l]), bound[l])));
    }
    out.truncate(terms);
    out
}

/// The series of G = e^(ℓ²/2v), from G′ = G·ℓℓ′/v.
///
/// In −w, ℓℓ′ has the coefficients ρᵏ·Hₖ₋₁ at power k − 1, with the harmonic numbers H. They are positive, so
/// nothing cancels: step n adds (2k + n + 6)·u to the error of coefficient n − k, for some k ≥ 2.
fn common_factor(plan: &Plan, spread: f64) -> Vec<f64> {
    let mut factors = vec![0.0; plan.terms];
    let mut power = spread / plan.variance;
    let mut harmonic = 0.0;
    for (k, factor) in factors.iter_mut().enumerate().skip(2) {
        power *= spread;
        harmonic += 1.0 / (k - 1) as f64;
        *factor = power * harmonic;
    }
    let mut series = vec![1.0];
    for n in 1..plan.terms {
        let sum: f64 = series.iter().zip(factors[1..=n].iter().rev()).map(|(a, b)| a * b).sum();
        series.push(sum / n as f64);
    }
    series.iter_mut().skip(1).step_by(2).for_each(|coefficient| *coefficient = -*coefficient);
    series
}
