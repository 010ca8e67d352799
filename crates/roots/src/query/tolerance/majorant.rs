//! The polynomial D(|z|) that bounds how far a tolerance can move a value.

use bigfloat_series::Wide;
use fastevals::{Table, precise};

use crate::error::Error;
use crate::settings::uncertainty::Distances;

/// A chord is split where its middle is more than so many bits above the function.
const SAG: f64 = 0.02;

/// An upper bound on D(r) = Σ δₖ·rᵏ, the most that a value on the circle |z| = r can move.
///
/// log D is a convex function of log r, so it lies below each of its chords. Its slope rises from the lowest power to the
/// highest. This is a chain of chords, which goes on with those two slopes at its ends. It is about 1% above D.
pub(crate) struct Majorant {
    /// log2 r, and at least log2 D(r).
    nodes: Vec<(f64, f64)>,
    powers: [usize; 2],
}

impl Majorant {
    /// For D divided by its lowest power of r, but by no more than the `zeros`-th. Returns that power too.
    pub fn new(distances: &Distances, zeros: usize) -> Result<(Self, usize), Error> {
        let refused = Error::Option {
            option: "a tolerance",
            expected: "within the range of the coefficients",
        };
        Self::try_new(distances, zeros).ok_or(refused)
    }

    fn try_new(distances: &Distances, zeros: usize) -> Option<(Self, usize)> {
        let mut table = Table::new(distances).ok()?;
        let lowest = table.remove_zero_roots();
        let powers = [0, table.degree()].map(|k| k + lowest.saturating_sub(zeros));
        let node = |t: f64| {
            let r = Wide::exp2(t);
            let t = r.log2_norm();
            let [value, _] = precise::magnitudes(&table, r)?;
            Some((t, value.log2() + powers[0] as f64 * t))
        };
        // Beyond these, one term is over 99% of the sum.
        let edges = || table.polygon().edges().map(|edge| edge.0);
        let mut nodes = vec![node(edges().next().unwrap_or(0.0) - 8.0)?];
        let mut ahead = vec![node(edges().last().unwrap_or(0.0) + 8.0)?];
        while let (Some(&left), Some(&right)) = (nodes.last(), ahead.last()) {
            let middle = node((left.0 + right.0) / 2.0)?;
            let sag = (left.1 + right.1) / 2.0 - middle.1;
            if sag > SAG + 1e-12 * middle.1.abs() && left.0 < middle.0 && middle.0 < right.0 {
                ahead.push(middle);
            } else {
                nodes.extend([middle].into_iter().chain(ahead.pop()));
            }
        }
        nodes.dedup_by(|a, b| a.0 <= b.0);
        Some((Self { nodes, powers }, lowest.min(zeros)))
    }

    /// The highest power that has a distance.
    pub fn degree(&self) -> usize {
        self.powers[1]
    }

    /// At least log2 D(2ᵗ), and the slope of that in t.
    pub fn at(&self, t: f64) -> (f64, f64) {
        let after = self.nodes.partition_point(|node| node.0 < t);
        let from = self.nodes[after.saturating_sub(1)];
        let slope = match self.nodes.get(after) {
            _ if after == 0 => self.powers[0] as f64,
            Some(to) => (to.1 - from.1) / (to.0 - from.0),
            None => self.powers[1] as f64,
        };
        let t = t.max(-1e19);
        let rise = slope * (t - from.0);
        // The system's logarithms, which gave t and the nodes, are trusted to 2⁻⁴⁰ of themselves or of 1.
        let sizes = from.1.abs() + rise.abs() + (slope.abs() + 1.0) * (from.0.abs() + 1.0);
        (from.1 + rise + 4e-12 * sizes, slope)
    }

    /// At least log2 of D(r)·(2ᵗ/r)^`pivot`, for each r within a `share` of 2ᵗ, which is below 1. By convexity, the largest
    /// is at an end.
    pub fn around(&self, t: f64, share: f64, pivot: f64) -> f64 {
        let end = |share: f64| {
            let step = share.ln_1p() * (std::f64::consts::LOG2_E + 1e-9);
            self.at(t + step).0 - pivot * step + 1e-15 * (pivot * step).abs()
        };
        end(share).max(end(-share))
    }
}

#[cfg(test)]
mod tests {
    use bigfloat_series::{Ball, Bound, Coefficients, Point};

    use super::*;

    #[test]
    fn the_majorant_is_just_above_the_sum_at_every_scale() {
        let distance = |k: i32| {
            if k < 3 || k % 5 == 0 {
                Bound::ZERO
            } else {
                Bound::exp2(f64::from(k % 11 - k * k / 40))
            }
        };
        let distances = Distances((0..400).map(distance).collect());
        let (majorant, divided) = Majorant::new(&distances, 2).unwrap();
        for r in (-300..400).map(|n| Wide::exp2(f64::from(n) * 0.13)) {
            let step = |sum: Ball, k: usize| {
                sum.mul(&Point::from(r).into(), 80).add(&distances.ball(k, 80), 80)
            };
            let truth = (divided..400).rev().fold(Ball::ZERO, step).centre().to_wide().log2_norm();
            assert!((0.0..0.03).contains(&(majorant.at(r.log2_norm()).0 - truth)));
        }
    }
}
