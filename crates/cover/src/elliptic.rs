//! The paper's elliptic covers, for coefficients that grow like √C(d, k).

use std::f64::consts::{E, FRAC_PI_4, LN_2, PI, SQRT_2};
use std::ops::Range;

use crate::ring::cells_ratio;
use crate::{Chart, Domain, Ring, smooth_length};

/// At low degree the paper's disks would come near the pole of the tangent.
const MAX_RHO: f64 = 0.125;

/// The cover of the unit disk, or of [−1, 1], followed by its image under z → 1/z.
///
/// `tau` is the paper's τ = log2(dκ). All disks have the radius ρ = ¼√(τ/(e·d)) in x = atan z. The limits on τ and d are
/// those of the [hyperbolic cover](crate::hyperbolic::rings).
pub fn rings(degree: usize, tau: f64, domain: Domain) -> Vec<Ring> {
    let rho = (0.25 * (E * cells_ratio(degree, tau)).recip().sqrt()).min(MAX_RHO);
    let ring = |gamma: f64, half_width: f64, cells: usize| {
        let owned = (gamma - half_width).max(0.0).tan()..(gamma + half_width).tan().min(1.0);
        Ring::of_paper(Chart::Elliptic, gamma, rho, owned, cells)
    };
    Ring::with_inverses(match domain {
        // γₙ = n·ρ, up to the ring that owns π/4, and sectors of half-angle at most ρ/√2.
        Domain::Plane => {
            let cells = smooth_length((PI * SQRT_2 / rho).ceil() as usize);
            let count = (FRAC_PI_4 / rho + 0.5).ceil() as u32;
            (0..count).map(|n| ring(f64::from(n) * rho, rho / 2.0, cells)).collect()
        }
        // γₙ = (2n + 1)·ρ.
        Domain::Line => {
            let count = (FRAC_PI_4 / (2.0 * rho)).ceil() as u32;
            (0..count).map(|n| ring(f64::from(2 * n + 1) * rho, rho, 2)).collect()
        }
    })
}

/// The truncated binomial window: powers outside which the weights C(d, k)·sᵏ(1 − s)^(d−k) add up
/// to at most 2^(−2·`bits`), for every s in `shares`.
pub fn window(degree: usize, shares: Range<f64>, bits: f64) -> Range<usize> {
    // Hoeffding: P(|k − s·d| ≥ Δ) ≤ 2·exp(−2Δ²/d). One more power on each side covers rounding.
    let d = degree as f64;
    let delta = (d * LN_2 * (bits + 0.5)).sqrt() + 1.0;
    (shares.start * d - delta) as usize..((shares.end * d + delta) as usize + 1).min(degree + 1)
}
