//! The window, length and precision that a ring needs on a higher rung, and the error that results.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use bigfloat_series::ladder::{self, DOUBLE_BITS, Rung};
use bigfloat_series::{Bound, Point, Wide};
use cover::Ring;
use cover::fitted::Capacity;

use crate::Table;
use crate::models::comb::Interleaving;
use crate::terms::series::{Frame, Series};

/// A comb's table of values should take about this many bytes at most.
const MEMORY: usize = 1 << 28;

/// Rings for evaluation at this many bits: the more bits, the longer the series and the wider the cells.
pub(super) struct Precision(pub usize);

impl Precision {
    /// Whether narrower cells can keep a ring in double-double, which is several times faster than limbs.
    fn is_near_double(&self) -> bool {
        self.0 <= DOUBLE_BITS * 3 / 4
    }
}

impl Capacity for Precision {
    fn terms(&self) -> usize {
        self.0 / 2
    }

    /// At the edges of a ring more terms matter than at its centre, and their growth costs bits too.
    fn depth(&self) -> f64 {
        self.0 as f64 + if self.is_near_double() { 48.0 } else { 0.0 }
    }

    fn reach(&self, _: f64, _: f64) -> f64 {
        self.0 as f64 / if self.is_near_double() { 8.0 } else { 4.5 }
    }
}

/// A ring's Taylor series in fixed point.
///
/// The terms tₖ = aₖ·C^(k − start)/2^scale add up to at most 1. Row n is built from
/// tₖ·Π(s − j)·λ over j < n, whose factors are at most 1 too, and then multiplied by
/// κₙ = (ρ/λ)ⁿ/n!/2^headroom, which add up to at most 1/P.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub frame: Frame,
    /// |C|.
    pub centre: Point,
    pub window: Range<usize>,
    pub terms: usize,
    pub scale: i64,
    pub lambda: f64,
    pub headroom: i64,
    /// The precision of the rung.
    pub work: usize,
    /// Truncation and the terms outside the window, in the units of the rows.
    truncation: Bound,
}

impl Plan {
    pub fn new(table: &Table, ring: &Ring, bits: usize) -> Option<Self> {
        let (frame, polygon) = (Frame::of(ring)?, table.polygon());
        let mut window = frame.window(polygon, bits as f64 + 4.0);
        let scale = polygon.sum(window.clone(), frame.t, window.start).ceil();
        // Toward its edges the ring's largest term outgrows the pivot, and the window must make up for it.
        let excess = frame.outside(polygon, &window) - scale + bits as f64;
        if excess > 0.0 {
            window = frame.window(polygon, bits as f64 + 4.0 + excess);
        }
        let scale = polygon.sum(window.clone(), frame.t, window.start).ceil();
        let series = Series::new(frame, &window, 0, |range| {
            polygon.sum(range, frame.t, window.start) - scale
        });
        let mut terms = 8;
        while series.truncation(terms) > -(bits as f64) {
            terms += terms / 16 + 1;
        }
        let farthest = (frame.pivot - window.start).max(window.end - frame.pivot) + terms;
        let lambda = f64::from_bits((1.0 / farthest as f64).to_bits() & (u64::MAX << 44));
        let growth = (frame.spread / lambda * LOG2_E).ceil() as usize + 1;
        let headroom = growth + terms.ilog2() as usize + 1;
        let operations = (window.len() + 10 * ring.cells()) * (terms + 20);
        let floating = bits + growth + 9;
        let work = if floating <= DOUBLE_BITS {
            DOUBLE_BITS
        } else {
            ladder::scalar_precision(bits + headroom + operations.ilog2() as usize)
        };
        let truncation = Bound::exp2(series.truncation(terms))
            + Bound::exp2(frame.outside(polygon, &window) - scale);
        Some(Self {
            frame,
            centre: Wide::new(ring.centre().into(), ring.exponent()).into(),
            window,
            terms,
            scale: scale as i64,
            lambda,
            headroom: headroom as i64,
            work,
            truncation: truncation.shifted(-(headroom as i64)),
        })
    }

    /// Combs whose length is a power of two, for at least the ring's cells, or for exactly those.
    pub fn interleaving(&self, table: &Table, cells: usize, exactly: bool) -> Interleaving {
        let cells = if exactly { cells } else { cells.next_power_of_two() };
        let (odd, bytes) = (cells >> cells.trailing_zeros(), cells * self.terms * (self.work / 3));
        let (real, halvings) =
            (table.is_real(), |most: usize| bytes.div_ceil(odd * most).next_power_of_two());
        let usual = halvings(MEMORY).clamp(if real { 2 } else { 1 }, 64);
        // Where memory is short, a comb takes a third of it, however many combs that makes.
        let room = table.memory.short_of(3 * (bytes / (odd * usual)) as u64);
        let halvings = room.map_or(usual, |room| halvings(room as usize / 3 + 1));
        Interleaving { cells, parts: odd * halvings.min(cells / odd / 4), real }
    }

    /// A bound on |f − g| for |w| ≤ 1, in the units of the rows, that also covers evaluating g.
    pub fn error(&self, rung: impl Rung, length: usize) -> Bound {
        // A term passes at most `depth` operations, among numbers that add up to 1/P at most. An output
        // depends on at most `count` operations, and none of their errors is amplified.
        let (terms, powers) = (self.terms, self.window.len());
        let depth = 32 + 5 * terms + powers.div_ceil(length) + 8 * length.ilog2() as usize;
        let count = (powers + 10 * length) * (terms + 20);
        rung.relative() * (depth as f64 / terms as f64 * crate::UP)
            + rung.absolute() * count as f64
            + self.truncation
    }
}
