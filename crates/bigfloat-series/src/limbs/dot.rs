//! Sums of many vectors with real weights, where each product takes only the limbs that reach the sum.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, dispatch};

use super::{Limbs, ROUNDER, accumulate, split};
use crate::Point;

/// So many products of at most 2^(2w − 1) stay below 2^(51 + w), since w ≤ 48.
const RUN: usize = 14;

/// Real numbers of modulus at most 1/2, each for one vector of a list.
#[derive(Debug)]
pub struct Weights {
    limbs: Limbs,
    /// For each column of the products: the place of a limb in the list, and the limb of its weight.
    columns: Vec<Vec<(usize, f64)>>,
    digits: Vec<Eight>,
}

impl Weights {
    /// None yet.
    pub fn new(limbs: Limbs) -> Self {
        Self { limbs, columns: vec![Vec::new(); limbs.count], digits: limbs.zeros(1) }
    }

    /// Adds the weight `point`·2^`shift` for the vector at these places. That may lack its last limbs.
    pub fn push(&mut self, places: std::ops::Range<usize>, point: &Point, shift: i64) {
        self.limbs.load(&mut self.digits, 0, point, shift);
        for (first, digit) in self.digits.iter().map(|limb| limb.re[0]).enumerate() {
            for (column, place) in self.columns[first..].iter_mut().zip(places.clone()) {
                column.extend((digit != 0.0).then_some((place, digit)));
            }
        }
    }

    /// Sets `sum` to that of the weighted vectors, which must be at most 2.1 in modulus. The vectors are at most 1,
    /// and their limbs at most 2ʷ, as [`Limbs::butterfly`] leaves them.
    ///
    /// Each weight adds at most twice the [error](Limbs::error) of an operation. In units of the last limb, its load
    /// adds 1. In each part, n products are rounded by 1/2, n − 1 of at most 1/2 are dropped, and then less than 1/2.
    pub fn sum(&self, vectors: &[Eight], sum: &mut [Eight]) {
        dispatch!(simd => self.sum_in(simd, vectors, sum))
    }

    /// The products of a column have their rests in the next limb, their high parts in its own, and what those
    /// carry in the one before.
    #[inline(always)]
    fn sum_in<S: Simd>(&self, simd: S, vectors: &[Eight], sum: &mut [Eight]) {
        let base = self.limbs.base;
        let zero = Lanes::<f64x8<S>>::splat(simd, 0.0, 0.0);
        let rounder = Lanes::splat(simd, ROUNDER * base, ROUNDER * base);
        let mut rests = zero;
        let mut highs = zero;
        let unit = f64x8::splat(simd, base.recip());
        for (column, products) in self.columns.iter().enumerate().rev() {
            let mut carries = zero;
            let mut runs = products.chunks(RUN);
            loop {
                let mut rounded = rounder;
                for &(place, digit) in runs.next().unwrap_or_default() {
                    let x = vectors[place].load(simd, 0);
                    let digit = f64x8::splat(simd, digit);
                    rests.re += accumulate::<S, _>(&mut rounded.re, x.re, digit);
                    rests.im += accumulate::<S, _>(&mut rounded.im, x.im, digit);
                }
                let (from_rests, from_highs);
                (from_rests, rests) = split::<S, _>(rests, base);
                let all = highs.add(from_rests).add(rounded.sub(rounder).scale(unit));
                (from_highs, highs) = split::<S, _>(all, base);
                carries = carries.add(from_highs);
                if runs.len() == 0 {
                    break;
                }
            }
            if let Some(limb) = sum.get_mut(column + 1) {
                limb.store(0, rests);
            }
            (rests, highs) = (highs, carries);
        }
        sum[0].store(0, rests.add(highs.scale(f64x8::splat(simd, base))));
    }
}
