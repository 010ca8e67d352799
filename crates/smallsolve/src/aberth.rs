//! All the roots of one polynomial by the Ehrlich–Aberth iteration, with one root in each lane.

use bigfloat_series::lanes::{Lanes, dispatch};
use bigfloat_series::{Complex64, ROUNDOFF};
use fearless_simd::f64x4;
use fearless_simd::prelude::*;

use crate::horner::Horner;
use crate::starting_points;

const MAX_SWEEPS: usize = 60;
/// Convergence is cubic, so after a step this small, relative to the distance to the other roots,
/// nothing is left to gain.
const LAST_STEP: f64 = 2e-6;

/// Four roots, and whether they still move.
#[derive(Clone, Copy)]
struct Group {
    re: [f64; 4],
    im: [f64; 4],
    moving: bool,
}

/// Approximations to all the roots of a polynomial, lowest degree first, in O(d²) operations.
///
/// The first and last coefficients are not zero, and all lie between about 2⁻⁴⁰⁰ and 2⁴⁰⁰ or are
/// negligible. An ill-conditioned root comes out only as well as `f64` allows.
pub fn all_roots(coefficients: &[Complex64]) -> Vec<Complex64> {
    // The bits of a float, read as an integer, are a logarithm to within 0.09.
    let height = |a: &Complex64| a.l1_norm().to_bits() as f64 / (1u64 << 52) as f64;
    let starts = starting_points(&coefficients.iter().map(height).collect::<Vec<_>>());
    let group = |points: &[bigfloat_series::Wide]| {
        let lanes: [_; 4] =
            std::array::from_fn(|lane| points[lane.min(points.len() - 1)].in_units(0));
        Group { re: lanes.map(|z| z.re), im: lanes.map(|z| z.im), moving: true }
    };
    let mut groups: Vec<_> = starts.chunks(4).map(group).collect();
    dispatch!(simd => iterate(simd, coefficients, &mut groups));
    (0..starts.len())
        .map(|i| Complex64::new(groups[i / 4].re[i % 4], groups[i / 4].im[i % 4]))
        .collect()
}

#[inline(always)]
fn iterate<S: Simd>(simd: S, coefficients: &[Complex64], groups: &mut [Group]) {
    let degree = coefficients.len().saturating_sub(1);
    for _ in 0..MAX_SWEEPS {
        for g in 0..groups.len() {
            if !groups[g].moving {
                continue;
            }
            let z = Lanes::<f64x4<S>>::load(simd, &groups[g].re, &groups[g].im);
            let index = f64x4::load_array(simd, [0.0, 1.0, 2.0, 3.0]) + (4 * g) as f64;
            let index = index.min((degree - 1) as f64);
            let zero = Lanes::splat(simd, 0.0, 0.0);
            let (mut pull, mut crowding) = (zero, zero.re);
            for j in 0..degree {
                let gap =
                    z.sub(Lanes::splat(simd, groups[j / 4].re[j % 4], groups[j / 4].im[j % 4]));
                let weight = index.simd_eq(j as f64).select(zero.re, gap.norm_sqr().recip());
                pull = Lanes {
                    re: gap.re.mul_add(weight, pull.re),
                    im: (-gap.im).mul_add(weight, pull.im),
                };
                crowding += weight;
            }
            let (value, slope) = evaluate(simd, coefficients, z);
            let step = value.div(slope.sub(value.mul(pull)));
            let size = step.norm_sqr();
            let next = z.sub(step).or_else(size.simd_lt(f64::INFINITY), z);
            let large = (size * (crowding + z.norm_sqr().recip())).simd_gt(LAST_STEP * LAST_STEP);
            let moving = (large & value.taxicab().simd_gt(4.0 * ROUNDOFF)).any_true();
            groups[g] = Group { re: next.re.to_array(), im: next.im.to_array(), moving };
        }
        if groups.iter().all(|group| !group.moving) {
            break;
        }
    }
}

/// p(z) and p′(z), as [`Horner::finish`] gives them.
#[inline(always)]
fn evaluate<S: Simd>(
    simd: S,
    coefficients: &[Complex64],
    z: Lanes<f64x4<S>>,
) -> (Lanes<f64x4<S>>, Lanes<f64x4<S>>) {
    let term = |a: &Complex64| (Lanes::splat(simd, a.re, a.im), f64x4::splat(simd, a.l1_norm()));
    let degree = coefficients.len() - 1;
    let mut horner = Horner::new(simd, z, term(&coefficients[degree]), term(&coefficients[0]));
    for (high, low) in coefficients[..degree].iter().rev().zip(&coefficients[1..]) {
        horner.push(term(high), term(low));
    }
    horner.finish(f64x4::splat(simd, degree as f64))
}
