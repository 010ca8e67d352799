//! Summation by parts, for coefficients that vary slowly.
//!
//! Such terms cancel almost everywhere on the circle, so the polynomial is far smaller than its
//! rounding errors allow for. The coefficients of (1 − z)·p(z) are their differences, which do not
//! cancel. Its roots are those of p, and 1. For slowly varying (−1)ᵏaₖ, the same holds with 1 + z.

use std::ops::Range;

use bigfloat_series::{Ball, Coefficients};
use fastevals::Table;
use kantorovich::Disk;

/// The differences must be this many times smaller than the coefficients.
const GAIN: f64 = 256.0;
/// The coefficients are sampled at about this many places.
const SAMPLES: usize = 512;

/// (1 − z/`root`)·p(z), for a root of ±1.
pub(crate) struct Differences<'a> {
    table: &'a Table<'a>,
    root: f64,
}

impl<'a> Differences<'a> {
    /// The product, if it is much better scaled than the polynomial.
    pub fn of(table: &'a Table<'a>) -> Option<Self> {
        let unit = table.coefficient(table.polygon().peak(0.0)).exponent();
        let at = |k: usize| table.coefficient(k).in_units(unit);
        let samples = || {
            (0..table.degree()).step_by(table.degree() / SAMPLES + 1).map(|k| (at(k), at(k + 1)))
        };
        let size: f64 = samples().map(|(a, _)| a.l1_norm()).sum();
        let smooth = |&root: &f64| {
            GAIN * samples().map(|(a, next)| (next - a * root).l1_norm()).sum::<f64>() < size
        };
        [1.0, -1.0]
            .into_iter()
            .find(smooth)
            .filter(|_| size > 16.0)
            .map(|root| Self { table, root })
    }

    /// Whether a disk of the product is a disk of p: it does not hold the extra root, so its one root
    /// is a root of p, and its margin has no other.
    pub fn is_of_original(&self, disk: &Disk) -> bool {
        let rough = disk.to_wide() - self.root.into();
        rough.exponent() > -20 && !rough.is_zero() && disk.radius() < 1e-7.into()
            || Ball::from(self.root).sub(&disk.to_ball(), 64).inverse_norm().is_finite()
    }
}

impl Coefficients for Differences<'_> {
    fn terms(&self) -> usize {
        self.table.degree() + 2
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.balls(k..k + 1, bits).remove(0)
    }

    fn is_real(&self) -> bool {
        self.table.is_real()
    }

    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        let work = bits + 60;
        let coefficient =
            |k: usize| if k <= self.table.degree() { self.table.ball(k, work) } else { Ball::ZERO };
        let mut previous = range.start.checked_sub(1).map_or(Ball::ZERO, coefficient);
        let difference = |k: usize| {
            let before = std::mem::replace(&mut previous, coefficient(k));
            if self.root > 0.0 { previous.sub(&before, work) } else { previous.add(&before, work) }
        };
        range.map(difference).collect()
    }
}
