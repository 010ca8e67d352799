//! From a patch to a far smaller one around a tight cluster of its roots.

use bigfloat_series::{Ball, Bound, IBig, Point};

use super::{Patch, level};

/// The bits that sums have beyond the accuracy of the patch.
const GUARD_BITS: usize = 32;
/// The roots of a cluster lie within twice the radius that the Newton polygon gives. A subdisk is so many bits wider than that radius.
const ROOM: i64 = 3;

/// The disk of radius 2^−`levels` around w = `offset`, in the variable of a patch.
#[derive(Clone, Debug)]
pub struct Subdisk {
    /// Its centre.
    pub offset: Point,
    /// How many times the radius of the patch is halved.
    pub levels: i64,
}

impl Subdisk {
    /// At least |w| within `share` of its radius from its centre.
    pub fn reach(&self, share: f64) -> Bound {
        self.offset.norm() + Bound::from(share).shifted(-self.levels)
    }
}

impl Patch {
    /// A subdisk whose inner quarter seems to hold `count` roots, for a count of 2 or more. It is as small as they, or the error, allow.
    /// With `on_axis` its centre is real. Nothing about it is proved.
    pub fn cluster(&self, count: usize, on_axis: bool) -> Option<Subdisk> {
        if count < 2 || count >= self.coefficients.len() {
            return None;
        }
        // The centre of k roots is near a simple root of derivative k − 1. An error ε blurs them by ε^(1/k).
        let bits = self.working_bits();
        let finest = -((bits / count + GUARD_BITS) as i64);
        let mut offset = Point::ZERO;
        for _ in 0..bits.ilog2() + 2 {
            let series = self.series_at(&offset, count + 1);
            let slope = series[count].mul(&IBig::from(count).into(), bits);
            let step = series[count - 1].div(&slope, bits);
            if step.norm() > Bound::ONE {
                return None;
            }
            offset = (&offset - step.centre()).rounded_to(finest).0;
            if step.norm() < Bound::power_of_two(finest / 2) {
                break;
            }
        }
        if on_axis {
            offset = offset.re();
        }
        let series = self.series_at(&offset, count + 1);
        let circle = |n: usize| {
            let ratio = (series[n].norm() + self.error) * series[count].inverse_norm();
            ratio.log2() / (count - n) as f64
        };
        let radius = (0..count).map(circle).fold(finest as f64, f64::max);
        let levels = (-radius).floor().max(0.0) as i64 - ROOM;
        Some(Subdisk { offset: offset.rounded_to(-levels - 2 * ROOM).0, levels })
    }

    /// The patch of a subdisk. `None` unless that lies within this one's disk.
    pub fn within(&self, subdisk: &Subdisk) -> Option<Self> {
        if subdisk.reach(1.0) > Bound::ONE {
            return None;
        }
        // The same g still follows f there. An error in coefficient n of its series counts at most once, as the radius is at most 1.
        let series = self.series_at(&subdisk.offset, self.coefficients.len());
        let error = self.error + series.iter().map(Ball::radius).sum();
        let series = series.into_iter().map(Ball::into_centre).collect();
        let bits = self.working_bits();
        let floor = level(self.largest(usize::MAX)) - bits as i64;
        Some(Self::scaled(series, &Ball::ONE.shifted(-subdisk.levels), bits, floor, error))
    }

    /// A precision at which rounding adds next to nothing to its error. That error may be zero.
    fn working_bits(&self) -> usize {
        let longest = self.coefficients.iter().map(Point::precision).max().unwrap_or(0);
        (self.accuracy() as usize).min(longest + 4 * GUARD_BITS) + GUARD_BITS
    }

    /// The first Taylor coefficients of g at a point, by Horner's rule.
    fn series_at(&self, w: &Point, terms: usize) -> Vec<Ball> {
        let bits = self.working_bits();
        let w = Ball::from(w.clone());
        let mut series: Vec<Ball> = self.coefficients.iter().cloned().map(Ball::from).collect();
        for first in 0..terms {
            for n in (first..series.len() - 1).rev() {
                series[n] = series[n].add(&series[n + 1].mul(&w, bits), bits);
            }
        }
        series.truncate(terms);
        series
    }
}
