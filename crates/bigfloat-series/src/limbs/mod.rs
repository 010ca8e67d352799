//! Complex numbers of any precision in fixed point, eight at a time.
//!
//! A number is Σ lᵢ·2^(−w(i + 1)) over n limbs lᵢ, which are whole numbers in floats. All but the first are at most
//! 2^(w − 1) in modulus. A fused multiply-add onto a large constant rounds a product of two limbs to a multiple of
//! 2ʷ, and a second one gives the rest exactly. So the only errors are the columns that are dropped.

mod dot;

use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, dispatch, fused};

use crate::point::{bits_at, from_limbs};
use crate::{Bound, Complex64, Point, scale};
pub use dot::Weights;

/// Arithmetic on vectors: slices of [`count`](Self::count) limbs, with a number of modulus at most 2.1 in each lane.
#[derive(Clone, Copy, Debug)]
pub struct Limbs {
    count: usize,
    /// w.
    width: i64,
    /// 2ʷ.
    base: f64,
}

impl Limbs {
    /// The fewest limbs whose [error](Self::error) is at most 2^−`bits`.
    #[expect(clippy::missing_panics_doc, reason = "it cannot panic")]
    pub fn for_bits(bits: usize) -> Self {
        // The products of a column add up to at most (4 + n/2)·2²ʷ, which must stay below 2^(51 + w).
        let of = |count: usize| {
            let width = 50 - i64::from((5 + count / 2).ilog2());
            Self { count, width, base: scale(1.0, width) }
        };
        let is_enough = |limbs: &Self| limbs.error() <= Bound::power_of_two(-(bits as i64));
        ((bits / 48).max(2)..).map(of).find(is_enough).expect("precision grows with the limbs")
    }

    /// The limbs of a number.
    pub fn count(self) -> usize {
        self.count
    }

    /// At least the error of a product or a load.
    ///
    /// In units of the last limb, each part of a product rounds 2n terms by 1/2, and drops 2(n − 1) of at most 1/4.
    /// All later columns add up to less than another 1/2. A load is off by less than 1 in each part.
    pub fn error(self) -> Bound {
        Bound::new(2.125 * self.count as f64, self.unit())
    }

    /// How many last limbs can be left out of a number that is multiplied by at most `factor`, and by how much that
    /// raises its errors.
    pub fn spare(self, factor: Bound) -> (usize, Bound) {
        let spare = ((-factor.log2()).max(0.0) as i64 / self.width).min(self.count as i64 - 1);
        (spare as usize, Bound::power_of_two(spare * self.width))
    }

    fn unit(self) -> i64 {
        -self.width * self.count as i64
    }

    /// So many vectors of zeros, one after the other.
    pub fn zeros(self, vectors: usize) -> Vec<Eight> {
        vec![Eight::ZERO; vectors * self.count]
    }

    /// A vector with the same number in every lane.
    pub fn constant(self, point: &Point, shift: i64) -> Vec<Eight> {
        let mut x = self.zeros(1);
        self.load(&mut x, 0, point, shift);
        x.iter().map(|limb| splat(limb, 0)).collect()
    }

    /// Sets a lane to `point`·2^`shift`.
    pub fn load(self, x: &mut [Eight], lane: usize, point: &Point, shift: i64) {
        let (re, im, exponent) = point.parts();
        let half = 1 << (self.width - 1);
        for (part, integer) in [re, im].into_iter().enumerate() {
            let (sign, words) = integer.as_sign_words();
            let mut carry = 0;
            for (i, limb) in x.iter_mut().enumerate().rev() {
                let bits = bits_at(words, -exponent - shift - self.width * (i as i64 + 1)) as i64;
                let mut digit = carry + if i == 0 { bits } else { bits & (2 * half - 1) };
                carry = i64::from(i > 0 && digit > half);
                digit -= carry << self.width;
                [&mut limb.re, &mut limb.im][part][lane] = (sign * digit) as f64;
            }
        }
    }

    /// Sets each lane to its float times 2 to its shift. The floats are below 4.
    pub fn load_floats(self, x: &mut [Eight], floats: &Eight, shifts: [i64; 8]) {
        x.fill(Eight::ZERO);
        let rounded = |x: f64| (x + ROUNDER) - ROUNDER;
        for (lane, shift) in shifts.into_iter().enumerate() {
            // The limbs before this one are zero. A float is scaled down by 3 bits at most.
            let first = (-shift - 4).max(0) / self.width;
            let shift = shift + (first + 1) * self.width;
            let mut rest = [floats.re[lane], floats.im[lane]].map(|part| scale(part, shift));
            for limb in x.iter_mut().skip(first as usize) {
                let [re, im] = rest.map(rounded);
                (limb.re[lane], limb.im[lane]) = (re, im);
                rest = [(rest[0] - re) * self.base, (rest[1] - im) * self.base];
            }
        }
    }

    /// A lane, to within 2^(1 − w).
    #[inline]
    pub fn roughly(self, x: &[Eight], lane: usize) -> Complex64 {
        Complex64::new(x[0].re[lane], x[0].im[lane]).unscale(self.base)
    }

    /// Each lane to a relative error of 3u, and what underflows. Each limb outweighs twice all the later ones, so
    /// the errors of the earlier sums shrink by 2^(1 − w) before the last one that counts.
    pub fn floats(self, x: &[Eight]) -> Eight {
        let mut sum = Eight::ZERO;
        let unit = self.base.recip();
        for limb in x.iter().rev() {
            for lane in 0..8 {
                sum.re[lane] = (sum.re[lane] + limb.re[lane]) * unit;
                sum.im[lane] = (sum.im[lane] + limb.im[lane]) * unit;
            }
        }
        sum
    }

    /// A lane, to within 2^`unit`.
    pub fn point(self, x: &[Eight], lane: usize, unit: i64) -> Point {
        // The limbs that are left out add up to little more than half of the last one's unit in each part. If that unit is far
        // below the one that is asked for, the bits that are cut add a quarter of this.
        let count = ((self.width - 1 - unit) / self.width).clamp(1, self.count as i64);
        let cut = (unit + self.width * count - 2).clamp(0, self.width);
        let kept = x[..count as usize].iter();
        let re = from_limbs(self.width, kept.clone().map(|limb| limb.re[lane] as i64), cut);
        let im = from_limbs(self.width, kept.map(|limb| limb.im[lane] as i64), cut);
        Point::new(re, im, cut - self.width * count)
    }

    /// x ← x·y + z. An empty z is zero.
    ///
    /// x may lack some last limbs, and those of y are then left out. Cutting both costs 3 units of the last limb that
    /// is kept, so the error is at most twice what [`spare`](Self::spare) says.
    pub fn mul_add(self, x: &mut [Eight], y: &[Eight], z: &[Eight]) {
        dispatch!(simd => unrolled_product(simd, self.base, x, y, z))
    }

    /// Multiplies term j of each of two lists by its `powers`·`ratios`ʲ, from j = 1 on. Each term ends where the next `starts`.
    ///
    /// The terms get no longer. A power is cut to the limbs of its term, and is then one product further.
    pub fn weigh_by_powers(
        self,
        mut lists: [&mut [Eight]; 2],
        starts: &[usize],
        mut powers: [&mut [Eight]; 2],
        ratios: [&[Eight]; 2],
    ) {
        // The two chains of products take turns, so that neither waits for its last result.
        dispatch!(simd => for &[start, end] in starts.array_windows() {
            for turn in 0..4 {
                let power = &mut powers[turn % 2][..end - start];
                let (x, y) = match turn {
                    0 | 1 => (power, ratios[turn]),
                    _ => (&mut lists[turn % 2][start..end], &*power),
                };
                unrolled_product(simd, self.base, x, y, &[]);
            }
        })
    }

    /// x ← x·y.
    pub fn mul(self, x: &mut [Eight], y: &[Eight]) {
        self.mul_add(x, y, &[]);
    }

    /// (x, y) ← (x − t·y, x + t·y) for each vector of two lists, with the error of one product.
    pub fn turned_butterflies(self, low: &mut [Eight], high: &mut [Eight], t: &[Eight]) {
        #[inline(always)]
        fn each<S: Simd>(simd: S, base: f64, [low, high]: [&mut [Eight]; 2], t: &[Eight]) {
            for (x, y) in low.chunks_exact_mut(t.len()).zip(high.chunks_exact_mut(t.len())) {
                product(simd, base, y, t, x);
                combination(simd, base, x, &[2.0; 8], y);
            }
        }
        dispatch!(simd => match self.count {
            2 => each(simd, self.base, [low, high], &t[..2]),
            3 => each(simd, self.base, [low, high], &t[..3]),
            4 => each(simd, self.base, [low, high], &t[..4]),
            count => each(simd, self.base, [low, high], &t[..count]),
        })
    }

    /// x ← `factors`·x − y, exactly, for a whole factor of modulus at most 16 in each lane. An empty y is zero.
    pub fn scale_sub(self, x: &mut [Eight], factors: &[f64; 8], y: &[Eight]) {
        dispatch!(simd => combination(simd, self.base, x, factors, y))
    }

    /// (x, y) ← (x + y, x − y), exactly. Nothing is carried, so only [`Weights`] can take the results.
    pub fn butterfly(x: &mut [Eight], y: &mut [Eight]) {
        dispatch!(simd => for (x, y) in x.iter_mut().zip(y) {
            let a = x.load::<_, fearless_simd::f64x8<_>>(simd, 0);
            let b = y.load(simd, 0);
            x.store(0, a.add(b));
            y.store(0, a.sub(b));
        })
    }

    /// x ← x·2^`shift`, exactly.
    pub fn shift_up(self, x: &mut [Eight], shift: u32) {
        for done in (0..shift).step_by(4) {
            self.scale_sub(x, &[f64::from(1 << (shift - done).min(4)); 8], &[]);
        }
    }
}

#[inline]
fn splat(limb: &Eight, lane: usize) -> Eight {
    Eight { re: [limb.re[lane]; 8], im: [limb.im[lane]; 8] }
}

/// Fills all the lanes of x with one of y.
#[inline]
pub fn broadcast(x: &mut [Eight], y: &[Eight], lane: usize) {
    x.iter_mut().zip(y).for_each(|(x, y)| *x = splat(y, lane));
}

/// Sets a lane of x to one of y, with its two parts multiplied by these signs.
#[inline]
pub fn copy_lane((x, to): (&mut [Eight], usize), (y, from): (&[Eight], usize), signs: [f64; 2]) {
    for (x, y) in x.iter_mut().zip(y) {
        (x.re[to], x.im[to]) = (y.re[from] * signs[0], y.im[from] * signs[1]);
    }
}

/// Adding and subtracting this many times the base rounds to a multiple of the base.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// A whole number as what it carries to the limb above, and what is left.
#[inline(always)]
fn split<S: Simd, V: SimdFloat<S, Element = f64>>(x: Lanes<V>, base: f64) -> (Lanes<V>, Lanes<V>) {
    let unit = inverse(base);
    let carry = Lanes {
        re: x.re.mul_add(unit, ROUNDER) - ROUNDER,
        im: x.im.mul_add(unit, ROUNDER) - ROUNDER,
    };
    (carry, Lanes { re: carry.re.mul_add(-base, x.re), im: carry.im.mul_add(-base, x.im) })
}

#[inline(always)]
fn combination<S: Simd>(simd: S, base: f64, x: &mut [Eight], factors: &[f64; 8], y: &[Eight]) {
    for at in Eight::starts::<S, S::f64s>() {
        let factor = S::f64s::from_slice(simd, &factors[at..at + S::f64s::LEN]);
        let mut carry = Lanes::splat(simd, 0.0, 0.0);
        for (i, limb) in x.iter_mut().enumerate().rev() {
            let mut sum = limb.load(simd, at).scale(factor).add(carry);
            if let Some(other) = y.get(i) {
                sum = sum.sub(other.load(simd, at));
            }
            if i > 0 {
                (carry, sum) = split::<S, _>(sum, base);
            }
            limb.store(at, sum);
        }
    }
}

/// Adds a·b, rounded to a multiple of the base, to a sum that holds the rounder. Returns what that leaves.
#[inline(always)]
fn accumulate<S: Simd, V: SimdFloat<S, Element = f64>>(sum: &mut V, a: V, b: V) -> V {
    let before = *sum;
    *sum = fused(a, b, -before);
    fused(a, b, *sum - before)
}

/// With a constant length, the loops are unrolled.
#[inline(always)]
fn unrolled_product<S: Simd>(simd: S, base: f64, x: &mut [Eight], y: &[Eight], z: &[Eight]) {
    match x.len() {
        1 => product(simd, base, &mut x[..1], y, z),
        2 => product(simd, base, &mut x[..2], y, z),
        3 => product(simd, base, &mut x[..3], y, z),
        4 => product(simd, base, &mut x[..4], y, z),
        5 => product(simd, base, &mut x[..5], y, z),
        _ => product(simd, base, x, y, z),
    }
}

/// 1/`base`, without a division.
#[inline(always)]
fn inverse(base: f64) -> f64 {
    f64::from_bits(2 * 1f64.to_bits() - base.to_bits())
}

/// The high parts of column c line up with limb c, and its rests with limb c + 1. Those are at most n·2ʷ, and the
/// high parts below 2⁵¹, so every sum is exact. A limb is written only once no column needs it.
#[inline(always)]
fn product<S: Simd>(simd: S, base: f64, x: &mut [Eight], y: &[Eight], z: &[Eight]) {
    let count = x.len();
    let rounder = S::f64s::splat(simd, ROUNDER * base);
    let y = &y[..count];
    let unit = S::f64s::splat(simd, inverse(base));
    for at in Eight::starts::<S, S::f64s>() {
        let mut pending = Lanes::splat(simd, 0.0, 0.0);
        for column in (0..count).rev() {
            let [mut ac, mut bd, mut ad, mut bc] = [rounder; 4];
            let mut rests = pending;
            for (x, y) in x[..=column].iter().zip(y[..=column].iter().rev()) {
                let (x, y) = (x.load::<S, S::f64s>(simd, at), y.load::<S, S::f64s>(simd, at));
                rests.re += accumulate::<S, _>(&mut ac, x.re, y.re)
                    - accumulate::<S, _>(&mut bd, x.im, y.im);
                rests.im += accumulate::<S, _>(&mut ad, x.re, y.im)
                    + accumulate::<S, _>(&mut bc, x.im, y.re);
            }
            pending = Lanes { re: ac - bd, im: (ad - rounder) + (bc - rounder) }.scale(unit);
            if let Some(addend) = z.get(column) {
                pending = pending.add(addend.load(simd, at));
            }
            if column + 1 < count {
                let (carry, limb) = split::<S, _>(rests, base);
                x[column + 1].store(at, limb);
                pending = pending.add(carry);
            }
        }
        x[0].store(at, pending);
    }
}
