//! The coefficients of a table beyond hardware precision.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, PoisonError};

use bigfloat_series::{Ball, Bound, Coefficients, Extended, Point, scale};
use numeric_runtime::share;

use super::{ABSENT, BLOCK, END_BITS, Table};
use crate::Stop;

/// The first precisions that are kept, before the powers of two. Integers of the first need no allocation,
/// and up to the second a fetch is mostly overhead.
const LEVELS: [usize; 2] = [116, 640];
/// Above this degree, precise coefficients would take too much memory to keep.
const MAX_CACHED: usize = 1 << 22;

pub(super) type Blocks = Vec<Slot>;

/// The place of one block of coefficients.
#[derive(Default)]
pub(super) struct Slot {
    /// Whether a thread has set out to fill it ahead of its use.
    claimed: AtomicBool,
    points: OnceLock<Option<Vec<Point>>>,
}

impl<'a> Table<'a> {
    fn lacks_nothing(&self) -> bool {
        self.rounding < 1e-200
    }

    /// Whether the floats are good to so many bits.
    pub(crate) fn is_in_floats(&self, bits: usize) -> bool {
        self.is_sharp() && Bound::from(self.rounding) < Bound::power_of_two(-(bits as i64))
    }

    /// The relative error of a coefficient with its [low parts](Self::low_parts), once the two are normalised:
    /// 2⁻⁹⁷, and 2⁻⁹⁸ for a mantissa that is below its low part.
    pub(crate) fn low_error(&self) -> f64 {
        if self.lacks_nothing() { self.rounding } else { scale(1.5, -97) }
    }

    /// A ball around coefficient `k`, of relative radius about 2^−`bits`. Past the degree, it is zero.
    pub fn ball(&self, k: usize, bits: usize) -> Ball {
        if k > self.degree() || self.exponents[k] == ABSENT {
            return Ball::ZERO;
        }
        let index = self.source_index(k);
        let limit = Bound::power_of_two(self.exponents[k] - bits as i64);
        narrow(self.source, index, self.source.ball(index, bits + 2), bits + 2, limit)
            .unwrap_or(Ball::UNKNOWN)
    }

    /// What the two mantissas of each coefficient lack, to within 2⁻⁹⁷ of its modulus. It is empty if they
    /// lack nothing, and `None` if the source cannot give it or `stop` returns true.
    pub(crate) fn low_parts(&self, stop: Stop) -> Option<&[[f64; 2]]> {
        if self.lacks_nothing() {
            return Some(&[]);
        }
        if let Some(parts) = self.low_parts.get() {
            return Some(parts);
        }
        let uncached = PreciseTable { table: self, bits: 108, blocks: Arc::default() };
        let mut parts = vec![[0.0; 2]; self.re.len()];
        let filled = share::map(parts.chunks_mut(BLOCK).enumerate(), |(index, parts)| {
            let points = (!stop()).then(|| uncached.fetch(index))??;
            for ((part, point), k) in parts.iter_mut().zip(&points).zip(index * BLOCK..) {
                // The difference is below 2⁻⁴⁵, so its rounding is below 2⁻⁹⁸.
                let low = (Extended::near(point) - self.coefficient(k).into()).to_wide();
                let low = low.in_units(self.exponents[k]);
                *part = [low.re, low.im];
            }
            Some(())
        });
        (!filled.contains(&None)).then(|| &self.low_parts.get_or_init(|| parts)[..])
    }

    /// The coefficients with errors of at most 2^−`bits` times the polygon's bounds.
    pub(crate) fn precise(&self, bits: usize) -> PreciseTable<'_, 'a> {
        let mut levels = self.precise.lock().unwrap_or_else(PoisonError::into_inner);
        // The level depends on `bits` alone, so that results do not depend on which thread came first.
        let bits =
            LEVELS.into_iter().find(|&level| bits <= level).unwrap_or(bits.next_power_of_two());
        let empty = || {
            // Levels double, so if each takes at most an eighth of the memory, all take about a quarter.
            let bytes = (self.re.len() * (size_of::<Point>() + bits / 4)) as u64;
            let is_kept = self.degree() <= MAX_CACHED && self.memory.fits(8 * bytes);
            let count = if is_kept { self.re.len().div_ceil(BLOCK) } else { 0 };
            Arc::new((0..count).map(|_| Slot::default()).collect())
        };
        let blocks = levels.entry(bits).or_insert_with(empty).clone();
        PreciseTable { table: self, bits, blocks }
    }
}

/// The coefficients at one precision, fetched when first needed.
pub(crate) struct PreciseTable<'t, 'a> {
    table: &'t Table<'a>,
    bits: usize,
    blocks: Arc<Blocks>,
}

impl PreciseTable<'_, '_> {
    /// The coefficients from `BLOCK`·`index` on. `None` if the source cannot give them.
    pub fn block(&self, index: usize) -> Option<Cow<'_, [Point]>> {
        match self.blocks.get(index) {
            Some(slot) => {
                slot.points.get_or_init(|| self.fetch(index)).as_deref().map(Cow::Borrowed)
            }
            None => self.fetch(index).map(Cow::Owned),
        }
    }

    /// Fetches those of the blocks that no other thread has taken on. Threads that need the same blocks
    /// then share that work, instead of waiting for one another at each block.
    pub fn prefetch(&self, indices: Range<usize>, stop: impl Fn() -> bool) {
        for (index, slot) in indices.clone().zip(self.blocks.get(indices).unwrap_or_default()) {
            if slot.points.get().is_none() && !stop() && !slot.claimed.swap(true, Ordering::Relaxed)
            {
                self.block(index);
            }
        }
    }

    fn fetch(&self, index: usize) -> Option<Vec<Point>> {
        let Self { table, bits, .. } = *self;
        let powers = index * BLOCK..table.re.len().min((index + 1) * BLOCK);
        let ends = [powers.start, powers.end - 1].map(|k| table.source_index(k));
        let mut balls =
            table.source.balls(ends[0].min(ends[1])..ends[0].max(ends[1]) + 1, bits + 2);
        if table.reversed {
            balls.reverse();
        }
        let centre = |(k, ball)| match table.exponents[k] {
            ABSENT => Some(Point::ZERO),
            exponent => {
                let limit = Bound::power_of_two(exponent - bits as i64);
                narrow(table.source, table.source_index(k), ball, bits + 2, limit)
                    .map(Ball::into_centre)
            }
        };
        (balls.len() == powers.len()).then(|| powers.zip(balls).map(centre).collect())?
    }
}

/// Asks for coefficient `k` again, with more bits each time, until its radius is at most `limit`.
pub(super) fn narrow(
    source: &dyn Coefficients,
    k: usize,
    mut ball: Ball,
    bits: usize,
    limit: Bound,
) -> Option<Ball> {
    let mut extra = 32;
    while ball.radius() > limit {
        if extra > 4 * (bits + END_BITS) {
            return None;
        }
        ball = source.ball(k, bits + extra);
        extra *= 4;
    }
    Some(ball)
}
