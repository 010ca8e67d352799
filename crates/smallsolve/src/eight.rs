//! The Ehrlich–Aberth iteration on eight polynomials of one degree, with one in each lane.

use std::f64::consts::TAU;

use bigfloat_series::lanes::{Eight, Lanes, dispatch};
use bigfloat_series::{Complex64, ROUNDOFF};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

const MAX_SWEEPS: usize = 50;
/// Convergence is cubic, so after a step this small, relative to the distance to the other roots, one
/// step of Newton's iteration reaches the last bit.
const LAST_STEP: f64 = 2e-4;
/// The bits of a float, read as an integer, are this times its logarithm, to within 0.09.
const BINADE: f64 = (1u64 << 52) as f64;

/// Finds the roots of eight small polynomials at once. It owns its scratch space.
#[derive(Clone, Debug, Default)]
pub struct Aberth {
    roots: Vec<Eight>,
    /// The direction of each starting point.
    turns: Vec<Complex64>,
    /// For each coefficient its size, and its logarithm.
    sizes: Vec<[[f64; 8]; 2]>,
    /// For each root, the lanes in which it still moves.
    moving: Vec<u64>,
}

impl Aberth {
    /// Approximations to all the roots, for coefficients from degree 0 up. The first and last are not zero.
    ///
    /// A lane never affects another. One whose terms leave about 10^±150 gets nonsense.
    pub fn roots(&mut self, coefficients: &[Eight]) -> &[Eight] {
        let degree = coefficients.len().saturating_sub(1);
        if self.turns.len() != degree {
            // Evenly spaced, in an order in which every run is spread around the circle.
            let is_coprime = |step: &usize| {
                (2..=*step).all(|p| !(step.is_multiple_of(p) && degree.is_multiple_of(p)))
            };
            let step = (degree * 3 / 8..).find(|step| *step > 0 && is_coprime(step)).unwrap_or(1);
            let turn = |k: usize| Complex64::cis(TAU * (k * step) as f64 / degree as f64 + 0.4);
            self.turns = (0..degree).map(turn).collect();
        }
        self.roots.resize(degree, Eight::ZERO);
        self.sizes.resize(coefficients.len(), [[0.0; 8]; 2]);
        self.moving.clear();
        self.moving.resize(degree, 0xff);
        dispatch!(simd => {
            self.start(simd, coefficients);
            for _ in 0..MAX_SWEEPS {
                if !self.sweep(simd, coefficients) {
                    break;
                }
            }
        });
        &self.roots
    }

    /// Puts root k on the circle of the Newton polygon's edge from power k to k + 1. The slope there is
    /// the least, over i ≤ k, of the steepest from i to a power after k.
    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, coefficients: &[Eight]) {
        for ([sizes, heights], a) in self.sizes.iter_mut().zip(coefficients) {
            for l in 0..8 {
                sizes[l] = a.re[l].abs() + a.im[l].abs();
                heights[l] =
                    (sizes[l].to_bits() >> 32) as i32 as f64 * (1u64 << 32) as f64 / BINADE;
            }
        }
        self.roots.iter_mut().for_each(|root| root.re = [f64::INFINITY; 8]);
        for i in 0..self.roots.len() {
            let (base, mut steepest) =
                (f64x8::load_array(simd, self.sizes[i][1]), f64x8::splat(simd, -1e4));
            for k in (i..self.roots.len()).rev() {
                let rise = f64x8::load_array(simd, self.sizes[k + 1][1]) - base;
                steepest = steepest.max(rise * (1.0 / (k + 1 - i) as f64));
                self.roots[k].re =
                    steepest.min(f64x8::load_array(simd, self.roots[k].re)).to_array();
            }
        }
        for (root, turn) in self.roots.iter_mut().zip(&self.turns) {
            for l in 0..8 {
                let radius =
                    f64::from_bits((((1023.0 - root.re[l]) * 1048576.0) as u32 as u64) << 32);
                (root.re[l], root.im[l]) = (radius * turn.re, radius * turn.im);
            }
        }
    }

    /// Moves each root once, and returns whether any still moves.
    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, coefficients: &[Eight]) -> bool {
        let load = |z: &Eight| Lanes::<f64x8<S>>::load(simd, &z.re, &z.im);
        let (zero, degree, mut any) =
            (Lanes::<f64x8<S>>::splat(simd, 0.0, 0.0), self.roots.len(), 0);
        for i in 0..degree {
            if self.moving[i] == 0 {
                continue;
            }
            let z = load(&self.roots[i]);
            let (square, top) = (z.norm_sqr(), f64x8::load_array(simd, self.sizes[degree][0]));
            let (modulus, mut size, mut value, mut slope) =
                (square.sqrt(), top, load(&coefficients[degree]), zero);
            let (mut pull, mut crowding) = (zero, zero.re);
            // Horner's rule is a chain of dependent steps, so the sum over the other roots runs beside it.
            let terms = coefficients.iter().zip(&self.sizes).zip(&self.roots);
            for (j, ((coefficient, [height, _]), other)) in terms.enumerate().rev() {
                slope = slope.mul_add(z, value);
                value = value.mul_add(z, load(coefficient));
                size = size.mul_add(modulus, f64x8::load_array_ref(simd, height));
                if j != i {
                    let gap = z.sub(load(other));
                    // The pull only steers, so a few digits of it are enough.
                    let weight = gap.norm_sqr().approximate_recip();
                    pull = Lanes {
                        re: gap.re.mul_add(weight, pull.re),
                        im: (-gap.im).mul_add(weight, pull.im),
                    };
                    crowding += weight;
                }
            }
            let step = value.div(slope.sub(value.mul(pull)));
            let length = step.norm_sqr();
            let moves =
                mask64x8::from_bitmask(simd, self.moving[i]) & length.simd_lt(f64::INFINITY);
            let next = z.sub(step).or_else(moves, z);
            self.roots[i] = Eight { re: next.re.to_array(), im: next.im.to_array() };
            let is_large =
                (length * crowding.mul_add(square, 1.0)).simd_gt(square * (LAST_STEP * LAST_STEP));
            self.moving[i] =
                (moves & is_large & value.taxicab().simd_gt(size * (4.0 * ROUNDOFF))).to_bitmask();
            any |= self.moving[i];
        }
        any != 0
    }
}
