//! Values at many scattered points, again and again, each to its own precision.

mod digits;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use bigfloat_series::{Ball, Bound, Complex64, Point};
use digits::{Digits, LOSS, WIDTH};
use numeric_runtime::lanes::Eight;
use numeric_runtime::{Sort, share};

use super::taylor;
use crate::{Stop, Table};

/// The bits of a value.
const BITS: usize = 60;
/// The digits of one octave may take this many bits.
const MOST_BITS: usize = 1 << 28;
/// Cutting a coefficient into digits costs about as much as this many steps of Horner's rule at one point.
const CUTTING: usize = 8;

/// Evaluates one polynomial. Points of [few bits](Self::SHORT) and similar moduli share vectors, which is
/// about ten times faster than taking them one by one. It keeps the coefficients in the form that this needs.
pub struct Evaluator<'t, 'a> {
    table: &'t Table<'a>,
    octaves: BTreeMap<i64, Digits>,
    /// For each octave, the steps of Horner's rule that its points have asked for.
    demand: BTreeMap<i64, usize>,
}

/// A point z = 2^octave·w, with 1/2 < |w| ≤ 1.
#[derive(Clone, Copy)]
struct Short {
    index: usize,
    octave: i64,
    /// A multiple of 2⁻⁴⁷.
    w: Complex64,
    /// log2 |z|.
    t: f64,
    bits: usize,
}

impl Short {
    fn new(index: usize, (z, bits): &(Point, usize)) -> Option<Self> {
        let wide = z.to_wide();
        let t = z.to_wide().log2_norm();
        let octave = Some(t).filter(|t| t.abs() < 1e6)?.ceil() as i64;
        let whole = wide.in_units(octave - WIDTH);
        let is_whole = whole.re.fract() == 0.0 && whole.im.fract() == 0.0;
        (is_whole && Point::from(whole).shifted(octave - WIDTH) == *z).then_some(Self {
            index,
            octave,
            w: wide.in_units(octave),
            t,
            bits: *bits,
        })
    }
}

impl<'t, 'a> Evaluator<'t, 'a> {
    /// A point that is [rounded](Point::rounded) to this many bits can share a vector.
    pub const SHORT: usize = 46;

    /// An evaluator of this polynomial.
    pub fn new(table: &'t Table<'a>) -> Self {
        Self { table, octaves: BTreeMap::new(), demand: BTreeMap::new() }
    }

    /// p(z) for each point z and its precision, with up to 2⁻⁶⁰ added to the relative error. No point is zero.
    pub fn values(&mut self, points: &[(Point, usize)], stop: Stop) -> Option<Vec<Ball>> {
        let mut short: Vec<_> =
            points.iter().enumerate().filter_map(|(i, z)| Short::new(i, z)).collect();
        short.order_by(|a, b| a.t.total_cmp(&b.t));
        let mut octaves: Vec<_> = short.chunk_by_mut(|a, b| a.octave == b.octave).collect();
        for points in &octaves {
            let Short { t, bits, octave, .. } = points[points.len() / 2];
            let steps = points.len() * self.table.window([t; 2], bits).len();
            let demand = self.demand.entry(octave).or_default();
            *demand = demand.saturating_add(steps);
        }
        let made = share::map(&octaves, |points| self.digits(points, stop));
        self.octaves.extend(made.into_iter().flatten());

        // A vector costs what its most precise point does, and less if all its points are real.
        let mut groups = Vec::new();
        for points in &mut octaves {
            points
                .chunks_mut(64)
                .for_each(|points| points.order_by_key(|point| (point.w.im == 0.0, point.bits)));
            let digits = self
                .octaves
                .get(&points[0].octave)
                .filter(|digits| digits.bits >= most_bits(points));
            groups.extend(
                digits
                    .into_iter()
                    .flat_map(|digits| points.chunks(8).map(move |group| (digits, group))),
            );
        }
        let sums = share::map(groups, |(digits, group)| self.sum(digits, group, points, stop));
        let mut values = vec![None; points.len()];
        for sums in sums {
            sums?.into_iter().for_each(|(index, value)| values[index] = Some(value));
        }
        let alone = |(z, bits): &(Point, usize)| {
            Some(taylor(self.table, z, 0, *bits, stop)?.value(z, BITS))
        };
        let lacking = values.iter_mut().zip(points).filter(|(value, _)| value.is_none());
        share::map(lacking, |(value, point)| *value = alone(point));
        values.into_iter().collect()
    }

    /// Digits for the points of one octave, unless those that are kept will do.
    fn digits(&self, points: &[Short], stop: Stop) -> Option<(i64, Digits)> {
        let octave = points[0].octave;
        let needed = most_bits(points);
        if self.octaves.get(&octave).is_some_and(|digits| digits.bits >= needed) {
            return None;
        }
        let bits = needed + needed / 2;
        let powers = self.table.window([octave as f64 - 1.0, octave as f64], bits);
        // Digits take 128 bits for each 47 of a complex coefficient, and a few octaves are cut at once.
        let size = powers.len().saturating_mul(bits + 512);
        let fits = size <= MOST_BITS
            && self.demand[&octave] >= CUTTING * powers.len()
            && self.table.memory.fits(2 * size as u64);
        Some((octave, fits.then(|| Digits::new(self.table, octave, powers, bits, stop))??))
    }

    fn sum(
        &self,
        digits: &Digits,
        group: &[Short],
        points: &[(Point, usize)],
        stop: Stop,
    ) -> Option<Vec<(usize, Ball)>> {
        let polygon = self.table.polygon();
        let octave = group[0].octave;
        let radii = group.iter().map(|point| point.t);
        let radii =
            [radii.clone().fold(f64::INFINITY, f64::min), radii.fold(f64::NEG_INFINITY, f64::max)];
        let wanted = self.table.window(radii, most_bits(group));
        let window = wanted.start.max(digits.powers.start)..wanted.end.min(digits.powers.end);
        let start = window.start;
        let lanes = std::array::from_fn::<_, 8, _>(|lane| &group[lane % group.len()]);
        let shift = octave * start as i64;

        // The error of step i is multiplied by wⁱ. Each step may add 2^(size − bits − 2)/length to the sum.
        let sizes = lanes.map(|point| polygon.sum(window.clone(), point.t, start));
        let lines: [_; 8] = std::array::from_fn(|l| {
            let floor = sizes[l] - (lanes[l].bits + 2) as f64 - (window.len() as f64).log2() - LOSS;
            [floor + shift as f64, (octave as f64 - lanes[l].t).max(0.0)].map(|x| x / WIDTH as f64)
        });
        let lowest = |i: usize| {
            let least = lines
                .iter()
                .fold(f64::INFINITY, |least, [floor, rise]| least.min(floor + rise * i as f64));
            least.floor() as i64
        };
        let w = Eight { re: lanes.map(|point| point.w.re), im: lanes.map(|point| point.w.im) };
        let sums = digits.sum(window.clone(), &w, lowest, stop)?;

        let value = |((point, sum), size): ((&Short, Ball), f64)| {
            let side = |range| Bound::exp2(polygon.sum(range, point.t, start));
            // The steps' share is doubled, for the rounding of the logarithms that placed their last digits.
            let inside = Bound::exp2(size - point.bits as f64 - 1.0)
                + Bound::exp2(size + 1.0 - digits.bits as f64);
            let error = inside + side(0..start) + side(window.end..usize::MAX);
            let sum = sum.shifted(-shift).add(&Ball::new(Point::ZERO, error), BITS + 4);
            let power = Ball::from(points[point.index].0.clone()).pow(start as u64, BITS + 4);
            (point.index, sum.mul(&power, BITS + 4))
        };
        Some(group.iter().zip(sums).zip(sizes).map(value).collect())
    }
}

/// The precision that the coefficients need for these points.
fn most_bits(points: &[Short]) -> usize {
    points.iter().map(|point| point.bits + 2).max().unwrap_or(0)
}
