//! Products of polynomials modulo a prime, by the number-theoretic transform.
//!
//! A transform of length n splits xⁿ − 1 into factors x⁸ − w, and holds the remainder by each. Stopping
//! at eight terms lets every step run on whole vectors.

use numeric_runtime::lanes::dispatch;

use super::field::Field;

const BLOCK: usize = 8;
type Block = [f64; BLOCK];

/// Transforms of any length up to that of the product of two polynomials of some degree.
pub(super) struct Transforms {
    field: Field,
    /// Block j of a step splits by the two square roots of its w: ± `roots[j]`.
    roots: Vec<f64>,
    inverses: Vec<f64>,
}

/// A transformed polynomial.
pub(super) struct Spectrum(Vec<Block>);

impl Transforms {
    pub fn new(field: Field, degree: usize) -> Self {
        let table = |inverted: bool| {
            let mut roots = vec![1.0];
            while BLOCK * roots.len() <= degree {
                let root = field.root_of_unity(4 * roots.len());
                let root = if inverted { field.inverse(root) } else { root };
                let count = roots.len();
                roots.extend_from_within(..);
                dispatch!(_ => for x in &mut roots[count..] {
                    *x = field.mul(*x, root);
                });
            }
            roots
        };
        Self { field, roots: table(false), inverses: table(true) }
    }

    /// The transform for products of at most `terms` terms. Longer ones wrap around.
    pub fn forward(&self, p: &[f64], terms: usize) -> Spectrum {
        let field = self.field;
        let length = terms.next_power_of_two().max(BLOCK);
        let mut blocks = vec![[0.0; BLOCK]; length / BLOCK];
        dispatch!(_ => {
            for run in p.chunks(length) {
                for (sum, x) in blocks.as_flattened_mut().iter_mut().zip(run) {
                    *sum = field.reduced(*sum + x);
                }
            }
            for half in (0..blocks.len().ilog2()).rev().map(|level| 1 << level) {
                for (pair, &root) in blocks.chunks_exact_mut(2 * half).zip(&self.roots) {
                    let (low, high) = pair.split_at_mut(half);
                    for (a, b) in low.iter_mut().zip(high) {
                        let (mut x, mut y) = (*a, *b);
                        for l in 0..BLOCK {
                            let u = field.reduced(x[l]);
                            let v = field.mul(y[l], root);
                            (x[l], y[l]) = (u + v, u - v);
                        }
                        (*a, *b) = (x, y);
                    }
                }
            }
        });
        Spectrum(blocks)
    }

    /// The sum of the products of one or two pairs of transforms of equal length.
    pub fn products(&self, pairs: &[[&Spectrum; 2]]) -> Vec<f64> {
        let field = self.field;
        let count = pairs[0][0].0.len();
        let mut blocks = vec![[0.0; BLOCK]; count];
        let scale = field.inverse(count as f64);
        dispatch!(_ => {
            for (j, out) in blocks.iter_mut().enumerate() {
                let w = if j % 2 == 0 { self.roots[j / 2] } else { -self.roots[j / 2] };
                let mut sum = [0.0; BLOCK];
                for [a, b] in pairs {
                    // Modulo x⁸ − w, a term that passes the top comes back at the bottom, times w.
                    let mut twice = [0.0; 2 * BLOCK];
                    for l in 0..BLOCK {
                        (twice[l], twice[BLOCK + l]) = (field.mul(b.0[j][l], w), b.0[j][l]);
                    }
                    for (i, &factor) in a.0[j].iter().enumerate() {
                        for l in 0..BLOCK {
                            sum[l] += field.mul(twice[BLOCK - i + l], factor);
                        }
                    }
                }
                for l in 0..BLOCK {
                    out[l] = field.mul(field.reduced(sum[l]), scale);
                }
            }
            for half in (0..count.ilog2()).map(|level| 1 << level) {
                for (pair, &root) in blocks.chunks_exact_mut(2 * half).zip(&self.inverses) {
                    let (low, high) = pair.split_at_mut(half);
                    for (a, b) in low.iter_mut().zip(high) {
                        let (mut x, mut y) = (*a, *b);
                        for l in 0..BLOCK {
                            (x[l], y[l]) = (field.reduced(x[l] + y[l]), field.mul(x[l] - y[l], root));
                        }
                        (*a, *b) = (x, y);
                    }
                }
            }
        });
        blocks.into_flattened()
    }
}
