//! The transform of a ring.
//!
//! Sample c + 16j lies at ζ·ωʲ, where ζ = e^(i(c + 1/2)h) and ω has the order M = L/16. So the terms are folded modulo
//! zᴹ − ζᴹ and turned by the powers of ζ, and then each class c is a transform of length M in a lane of its own. The
//! samples of a real polynomial need only eight classes, since the others are their mirror images.

use bigfloat_series::Ball;
use bigfloat_series::limbs::{Limbs, broadcast, copy_lane};
use numeric_runtime::lanes::Eight;
use numeric_runtime::share;

use super::constants::Constants;
use super::plan::Plan;
use super::weigh::Terms;
use crate::{Stop, Table};

/// So many vectors are worth a task.
const TASK: usize = 1024;

/// The uⱼ, in units of 2^`scale`. None is above 1.
pub(super) struct Samples {
    limbs: Limbs,
    /// M.
    columns: usize,
    /// For each eight classes, the vectors of their outputs, at the [places](Self::place) of those.
    values: Vec<Vec<Eight>>,
    /// e^(iπ·x) for each index below M/2, where x has the index's bits after the point, in reverse.
    twiddles: Vec<Eight>,
    pub scale: i64,
    /// At least the error of a sample, and of a [rotation](Self::unturn), in those of an operation.
    pub errors: f64,
    pub rotation_errors: f64,
}

impl Samples {
    pub fn new(table: &Table, plan: &Plan, constants: &Constants, stop: Stop) -> Option<Self> {
        let limbs = plan.limbs;
        let columns = plan.length / 16;
        let terms = Terms::new(table, plan, constants, stop)?;
        let twiddles = twiddles(limbs, columns, constants)?;
        let classes = if plan.is_real { &[0][..] } else { &[0, 8] };
        let mut values: Vec<_> = classes
            .iter()
            .map(|&first| fold(&terms, plan, first, constants, stop))
            .collect::<Option<_>>()?;
        let Terms { scale, errors, vectors, .. } = terms;
        drop(vectors);
        for values in &mut values {
            transform(limbs, values, &twiddles, 0, stop);
        }
        // A twiddle factor has a load and a product for each bit of its index.
        let levels = f64::from(columns.ilog2());
        let terms = plan.window.len() as f64;
        let rotation_errors = 2.1 * (levels + 1.0);
        // No error is amplified, and at each stage the numbers that one output depends on add up to less than 1.
        // The fold takes at most W + 2M products, by a ζᴹ whose error counts once for each of W/M + 2 rows. A power
        // of ζ has two errors for each step of its task, and one more as it is applied. Then come M − 1 butterflies.
        let folding = 2.0 * terms + (2 * columns + 2) as f64;
        let turning = (3 * columns + 1) as f64;
        let errors =
            (errors + folding + turning + columns as f64 + levels * rotation_errors) * 1.01;
        (!stop()).then_some(Self {
            limbs,
            columns,
            values,
            twiddles,
            scale,
            errors,
            rotation_errors,
        })
    }

    /// The bits of output j, in reverse.
    fn place(&self, j: usize) -> usize {
        j.reverse_bits() >> (usize::BITS - self.columns.ilog2())
    }

    /// The limbs of the eight samples from `first` on, which is a multiple of 8 and counts modulo L. If they are mirrored, each limb
    /// has their conjugates in reverse.
    #[inline(always)]
    pub fn eight(&self, first: usize) -> (&[Eight], bool) {
        let is_mirrored = first / 8 % 2 >= self.values.len();
        let index = if is_mirrored { !first } else { first };
        let start = (self.columns - 1 - self.place(index / 16)) * self.limbs.count();
        (&self.values[index / 8 % 2][start..][..self.limbs.count()], is_mirrored)
    }

    /// Sets a lane to ω⁻ʲ for sample c + 16j.
    pub fn unturn(&self, index: usize, to: (&mut [Eight], usize)) {
        let place = self.place(index / 16);
        let sign = if place.is_multiple_of(2) { 1.0 } else { -1.0 };
        let start = place / 16 * self.limbs.count();
        copy_lane(to, (&self.twiddles[start..], place / 2 % 8), [sign, -sign]);
    }
}

/// A vector of the first eight of some numbers.
pub(super) fn vector(
    limbs: Limbs,
    constants: &Constants,
    lanes: impl Iterator<Item = Ball>,
) -> Option<Vec<Eight>> {
    let mut x = limbs.zeros(1);
    for (lane, ball) in (0..8).zip(lanes) {
        limbs.load(&mut x, lane, constants.centre(&ball)?, 0);
    }
    Some(x)
}

fn twiddles(limbs: Limbs, columns: usize, constants: &Constants) -> Option<Vec<Eight>> {
    // The factor of bit b of an index has the order 2^(b + 2). That of the last bit is ω.
    let squares = std::iter::successors(Some(constants.pow(&constants.half_turn, 32)), |x| {
        Some(constants.mul(x, x))
    });
    let mut factors: Vec<_> = squares.take(columns.ilog2() as usize - 1).collect();
    factors.reverse();
    let mut first = vec![Ball::ONE];
    for factor in factors.iter().take(3) {
        first.extend(first.iter().map(|x| constants.mul(x, factor)).collect::<Vec<_>>());
    }
    let mut table = vector(limbs, constants, first.into_iter())?;
    for factor in factors.iter().skip(3) {
        let factor = limbs.constant(constants.centre(factor)?, 0);
        let half = table.len();
        table.extend_from_within(..);
        table[half..].chunks_exact_mut(limbs.count()).for_each(|x| limbs.mul(x, &factor));
    }
    Some(table)
}

/// For each column m, Σ tₛ·ζˢ over the s that are m modulo M, for eight classes from the `first` on.
fn fold(
    terms: &Terms,
    plan: &Plan,
    first: i64,
    constants: &Constants,
    stop: Stop,
) -> Option<Vec<Eight>> {
    let limbs = plan.limbs;
    let columns = (plan.length / 16) as i64;
    let powers = |n: i64| {
        let turn =
            |n: i64| constants.pow(&constants.half_turn, n.rem_euclid(2 * plan.length as i64));
        vector(limbs, constants, constants.progression(turn((2 * first + 1) * n), turn(2 * n)))
    };
    let step = powers(1)?;
    let stride = powers(columns)?;
    // The least s is taken down to a whole row.
    let [start, end] = [plan.window.start, plan.window.end].map(|k| k as i64 - plan.pivot as i64);
    let least = start.div_euclid(columns) * columns;
    let mut sums = limbs.zeros(columns as usize);
    let task = |(index, sums): (usize, &mut [Eight])| {
        let least = least + (index * TASK) as i64;
        let mut power = (!stop()).then(|| powers(least))??;
        let mut term = limbs.zeros(1);
        for row in (0..(end - least + columns - 1).div_euclid(columns)).rev() {
            for (sum, s) in sums.chunks_exact_mut(limbs.count()).zip(least + row * columns..end) {
                if s < start {
                    limbs.mul(sum, &stride);
                    continue;
                }
                let at = (s + plan.pivot as i64) as usize - terms.first;
                broadcast(&mut term, &terms.vectors[at / 8 * limbs.count()..], at % 8);
                if s + columns < end {
                    limbs.mul_add(sum, &stride, &term)
                } else {
                    sum.copy_from_slice(&term)
                }
            }
        }
        for sum in sums.chunks_exact_mut(limbs.count()) {
            limbs.mul(sum, &power);
            limbs.mul(&mut power, &step);
        }
        Some(())
    };
    let done = share::map(sums.chunks_mut(TASK * limbs.count()).enumerate(), task);
    (!done.contains(&None)).then_some(sums)
}

/// Takes a polynomial modulo zᵐ − τ², where τ is the twiddle factor of this `node`, to its values. The remainder
/// by z^(m/2) − τ is node 2·`node`, and goes into the second half. That by z^(m/2) + τ is the next node.
fn transform(limbs: Limbs, values: &mut [Eight], twiddles: &[Eight], node: usize, stop: Stop) {
    let count = limbs.count();
    let butterflies =
        |low: &mut [Eight], high: &mut [Eight], node: usize, twiddle: &mut [Eight]| {
            broadcast(twiddle, &twiddles[node / 8 * count..], node % 8);
            limbs.turned_butterflies(low, high, twiddle);
        };
    if stop() {
        return;
    }
    if values.len() * count > 4 * TASK && values.len() > count {
        let (low, high) = values.split_at_mut(values.len() / 2);
        let parts = low.chunks_mut(TASK * count).zip(high.chunks_mut(TASK * count));
        share::map(parts, |(low, high)| butterflies(low, high, node, &mut limbs.zeros(1)));
        return share::join(
            &mut || transform(limbs, low, twiddles, 2 * node + 1, stop),
            &mut || transform(limbs, high, twiddles, 2 * node, stop),
        );
    }
    let mut twiddle = limbs.zeros(1);
    for level in 0..(values.len() / count).ilog2() {
        for (i, block) in values.chunks_exact_mut(values.len() >> level).rev().enumerate() {
            let (low, high) = block.split_at_mut(block.len() / 2);
            butterflies(low, high, (node << level) + i, &mut twiddle);
        }
    }
}
