//! Folding terms modulo the length of the transform, once for each Taylor coefficient.

use bigfloat_series::{Batch, ROUNDOFF};
use fearless_simd::f64x4;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::dispatch;

use crate::terms::weigh::Terms;
use crate::transform::powers::recurrence;

/// Columns are summed this many floats at a time, so that all their rows stay in cache.
const TILE: usize = 64;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Tile([f64; TILE]);

/// Term i stands for tᵢ·(1 + ρw)^s with s = `first` + `stride`·i. Every (s − n)·ρ is exact.
#[derive(Clone, Copy)]
pub(crate) struct Exponents {
    pub first: f64,
    pub stride: f64,
    pub spread: f64,
}

impl Exponents {
    /// For a single row of plain sums.
    pub const NONE: Self = Self { first: 0.0, stride: 0.0, spread: 0.0 };
}

/// Sets entry j of each of the `rows` to Σ tᵢ·C(s, n)·ρⁿ over i ≡ j modulo `length`, where n counts
/// from the first of the rows. Real terms fill a row with `length` floats.
///
/// Returns a bound on the error relative to the sum of the moduli of the summands.
pub(crate) fn fold(
    terms: &Terms,
    exponents: Exponents,
    length: usize,
    batch: &mut Batch,
    rows: std::ops::Range<usize>,
) -> f64 {
    let period = length * terms.width;
    let total = terms.len * terms.width;
    let mut tiles = vec![Tile([0.0; TILE]); rows.len()];
    let reciprocals: Vec<_> = recurrence(1.0, |x, n| x / (n + 1) as f64).take(rows.len()).collect();
    dispatch!(simd => {
        for column in (0..period).step_by(TILE) {
            let span = TILE.min(period - column);
            tiles.fill(Tile([0.0; TILE]));
            let mut start = column;
            while start < total {
                let wraps = (total - start).div_ceil(period);
                start += period * match wraps {
                    1 => add_wraps::<_, 1, 4>(simd, terms, exponents, start, period, span, &mut tiles),
                    2 | 3 => add_wraps::<_, 2, 2>(simd, terms, exponents, start, period, span, &mut tiles),
                    _ => add_wraps::<_, 4, 1>(simd, terms, exponents, start, period, span, &mut tiles),
                };
            }
            for ((tile, reciprocal), n) in tiles.iter().zip(&reciprocals).zip(rows.clone()) {
                let row: &mut [f64] = bytemuck::cast_slice_mut(batch.row_mut(n));
                for (entry, sum) in row[column..][..span].iter_mut().zip(&tile.0) {
                    *entry = sum * reciprocal;
                }
            }
        }
    });
    // n products for the falling power, n quotients and one product for 1/n!, and the additions.
    (2 * rows.len() + terms.len.div_ceil(length) + 1) as f64 * ROUNDOFF
}

/// Adds `WRAPS` runs of terms, a period apart, into the tiles, `VECTORS` vectors of each at a time.
#[inline(always)]
fn add_wraps<S: Simd, const WRAPS: usize, const VECTORS: usize>(
    simd: S,
    terms: &Terms,
    Exponents { first, stride, spread }: Exponents,
    start: usize,
    period: usize,
    span: usize,
    tiles: &mut [Tile],
) -> usize {
    let zero = f64x4::splat(simd, 0.0);
    let flat = &terms.flat[..];
    let lanes = f64x4::load_array(
        simd,
        if terms.width == 1 { [0.0, 1.0, 2.0, 3.0] } else { [0.0, 0.0, 1.0, 1.0] },
    );
    for offset in (0..TILE).step_by(4 * VECTORS).take(span.div_ceil(4 * VECTORS)) {
        let mut values = [[zero; WRAPS]; VECTORS];
        let mut factors = [[zero; WRAPS]; VECTORS];
        for v in 0..VECTORS {
            for wrap in 0..WRAPS {
                let at = start + wrap * period + offset + 4 * v;
                values[v][wrap] = f64x4::from_slice(simd, &flat[at..at + 4]);
                factors[v][wrap] =
                    ((lanes + (at >> (terms.width - 1)) as i64 as f64) * stride + first) * spread;
            }
        }
        for tile in tiles.iter_mut() {
            for v in 0..VECTORS {
                let slot = &mut tile.0[offset + 4 * v..][..4];
                let mut sum = f64x4::from_slice(simd, slot);
                for wrap in 0..WRAPS {
                    sum += values[v][wrap];
                    values[v][wrap] *= factors[v][wrap];
                    factors[v][wrap] -= spread;
                }
                sum.store_slice(slot);
            }
        }
    }
    WRAPS
}
