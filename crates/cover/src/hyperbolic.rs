//! The paper's hyperbolic covers, for coefficients of equal size.

use std::f64::consts::E;

use crate::ring::cells_ratio;
use crate::{Chart, Domain, Ring};

/// The cover of the unit disk, or of [−1, 1], followed by its image under z → 1/z.
///
/// `tau` is the paper's τ = log2(dκ): the larger, the larger the cells at the unit circle. One below 1, or NaN, counts as 1. The
/// cells get no smaller above a degree of 2⁴⁰·τ, or 2²⁴·τ with 32-bit sizes.
///
/// ```
/// // The rings of a polynomial of degree 1000 have a few cells for each root.
/// let rings = cover::hyperbolic::rings(1000, 20.0, cover::Domain::Plane);
/// assert!((1000..20_000).contains(&rings.iter().map(cover::Ring::cells).sum::<usize>()));
/// ```
pub fn rings(degree: usize, tau: f64, domain: Domain) -> Vec<Ring> {
    let ratio = E * cells_ratio(degree, tau);
    Ring::with_inverses(match domain {
        Domain::Plane => disk(((3.0 * ratio).log2().ceil() as i32).max(2)),
        Domain::Line => interval(((4.0 * ratio).log(3.0).ceil() as i32).max(2)),
    })
}

/// Ring n owns the moduli from rₙ = 1 − 2⁻ⁿ to rₙ₊₁, with r_N = 1. Its disks have a radius of 3/4
/// of that width, and there are 2^min(n + 4, N + 2) of them.
fn disk(count: i32) -> Vec<Ring> {
    let border = |n: i32| if n < count { 1.0 - 0.5f64.powi(n) } else { 1.0 };
    let ring = |n: i32| {
        let inner = border(n);
        let outer = border(n + 1);
        let cells = 1 << (n + 4).min(count + 2);
        Ring::of_paper(
            Chart::Hyperbolic,
            inner.midpoint(outer),
            0.75 * (outer - inner),
            inner..outer,
            cells,
        )
    };
    (0..count).map(ring).collect()
}

/// γₙ = 1 − (2/3)·3⁻ⁿ and ρₙ = (1/3)·3⁻ⁿ, but the last interval reaches 1.
fn interval(count: i32) -> Vec<Ring> {
    let ring = |n: i32| {
        let third = 3f64.powi(-n - 1);
        let gamma = 1.0 - 2.0 * third;
        let last = n + 1 == count;
        let rho = if last { 2.0 * third } else { third };
        Ring::of_paper(
            Chart::Hyperbolic,
            gamma,
            rho,
            1.0 - 3f64.powi(-n)..if last { 1.0 } else { 1.0 - third },
            2,
        )
    };
    (0..count).map(ring).collect()
}
