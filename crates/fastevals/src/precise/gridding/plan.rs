//! Laying out rings, and choosing the length, the Gaussian and the limbs of each. No proof rests on these choices.

use std::f64::consts::{LN_2, LOG2_E, PI, TAU};
use std::ops::Range;

use bigfloat_series::Wide;
use bigfloat_series::limbs::Limbs;
use cover::Polygon;

use crate::Table;

/// The widths of a ring that are tried: by how many times the precision the farthest term grows from the middle
/// of the ring to its edge.
const GROWTHS: [f64; 4] = [0.15, 0.35, 0.8, 1.8];
/// The most that ln |z| may differ from that of the ring's middle.
pub(super) const WIDEST: f64 = 0.2;
const SHORTEST: usize = 64;
/// The nanoseconds that any ring costs, for each limb.
const OVERHEAD: f64 = 8e4;

#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// r, and log2 r.
    pub radius: Wide,
    pub t: f64,
    /// The most that ln(|z|/r) may be in modulus.
    pub half_width: f64,
    pub window: Range<usize>,
    pub pivot: usize,
    /// L, a power of two.
    pub length: usize,
    pub sigma: f64,
    /// The samples that are used on each side of a point's nearest.
    pub taps: usize,
    pub limbs: Limbs,
    /// The precision that is aimed at, which is that of the coefficients.
    pub bits: usize,
    pub is_real: bool,
}

/// The nanoseconds for one product of two vectors.
fn product(limbs: Limbs) -> f64 {
    let count = limbs.count() as f64;
    8.0 + count * (3.0 + 1.3 * count)
}

impl Plan {
    /// The plans for a range of log2 |z|, one for each length that serves.
    pub fn choices(table: &Table, radii: Range<f64>, bits: usize) -> impl Iterator<Item = Self> {
        let (polygon, radius) = (table.polygon(), Wide::exp2(radii.start.midpoint(radii.end)));
        let (t, depth) = (radius.log2_norm(), (bits + 2 + table.degree().ilog2() as usize) as f64);
        let window = polygon.window(radii.start, depth).start..polygon.window(radii.end, depth).end;
        let pivot = middle(polygon, t, bits);
        let farthest = (pivot - window.start).max(window.end - pivot);
        let shortest = (2 * farthest + farthest / 2).next_power_of_two().max(SHORTEST);
        let draft = Self {
            radius,
            t,
            half_width: (radii.end - radii.start) / 2.0 * LN_2 * 1.001 + 1.1 / shortest as f64,
            window,
            pivot,
            length: shortest,
            sigma: 2.0,
            taps: 0,
            limbs: Limbs::for_bits(bits),
            bits,
            is_real: table.is_real(),
        };
        [1, 2, 4].into_iter().filter_map(move |times| {
            Self { length: times * shortest, ..draft.clone() }.fitted(polygon)
        })
    }

    /// With the least σ that keeps the aliases small, and the taps and limbs that this needs.
    fn fitted(mut self, polygon: &Polygon) -> Option<Self> {
        // In nats: the largest term of the window where ln(|z|/r) = τ, and the error that is allowed there.
        let (length, nats) = (self.length as f64, self.bits as f64 * LN_2);
        let top = |tau: f64| {
            let t = self.t + tau * LOG2_E;
            LN_2 * polygon.term(
                polygon.peak(t).clamp(self.window.start, self.window.end - 1),
                t,
                self.pivot,
            )
        };
        let floors = [-self.half_width, 0.0, self.half_width].map(|tau| (tau, top(tau) - nats));
        let is_enough = |sigma: &f64| {
            let alias = |tau: f64, m: f64| {
                top(tau - m * TAU * TAU * sigma / length) - 2.0 * PI * PI * sigma + m * length * tau
            };
            floors.iter().all(|&(tau, floor)| alias(tau, 1.0).max(alias(tau, -1.0)) + 2.0 <= floor)
        };
        let sigma =
            (0..32).map(|step| (nats / 18.0).max(2.0) * 1.09f64.powi(step)).find(is_enough)?;

        let step = TAU / length;
        let weighted = |i: usize| {
            let k = self.window.start + (self.window.len() - 1) * i / 12;
            LN_2 * polygon.term(k, self.t, self.pivot)
                + (k.abs_diff(self.pivot) as f64 * step).powi(2) * sigma / 2.0
        };
        let largest = (0..=12).map(weighted).fold(top(0.0), f64::max);
        let below =
            floors.map(|(tau, floor)| largest + (tau / step).powi(2) / (2.0 * sigma) - floor);
        let depth = below.into_iter().fold(0.0, f64::max);
        self.taps = ((2.0 * sigma * (depth + 2.0)).sqrt().max(sigma) + 1.5) as usize;
        self.limbs = Limbs::for_bits(
            (depth * LOG2_E) as usize + (self.length.ilog2() as usize + 11).max(31),
        );
        self.sigma = sigma;
        (sigma * step * step <= 1.0).then_some(self)
    }

    /// The terms and the samples.
    pub fn bytes(&self) -> u64 {
        let samples = if self.is_real { self.length / 2 } else { self.length };
        ((self.window.len() + samples + self.length / 32) * 16 * self.limbs.count()) as u64
    }

    /// The nanoseconds for its samples.
    fn sampling(&self) -> f64 {
        let (terms, columns) = (self.window.len() as f64, (self.length / 16) as f64);
        let transform = 1.2 * terms + columns * (2.0 + 0.65 * columns.log2());
        let products = terms + transform * if self.is_real { 1.0 } else { 2.0 };
        products * product(self.limbs) + OVERHEAD * self.limbs.count() as f64
    }

    /// The nanoseconds for each point.
    fn evaluating(&self) -> f64 {
        self.taps as f64 * product(self.limbs) + 150.0 * self.limbs.count() as f64
    }
}

/// The middle of the terms that matter most at the radius 2ᵗ.
fn middle(polygon: &Polygon, t: f64, bits: usize) -> usize {
    let core = polygon.window(t, bits as f64 / 2.0);
    core.start.midpoint(core.end - 1)
}

/// The rings that pay, each with its share of the sorted points. The first is centred on the median, and the others
/// follow on either side.
pub(super) fn rings(
    table: &Table,
    sorted: &[(f64, usize)],
    bits: usize,
    alone: &dyn Fn(f64) -> f64,
) -> Vec<(Plan, Range<usize>)> {
    let (mut rings, mut pending) = (Vec::new(), vec![(0..sorted.len(), sorted.len() / 2)]);
    while let Some((range, anchor)) = pending.pop() {
        if !range.is_empty() {
            let (plan, share) =
                ring_at(table, &sorted[range.clone()], anchor - range.start, bits, alone);
            let share = range.start + share.start..range.start + share.end;
            pending.extend([
                (range.start..share.start, share.start.saturating_sub(1)),
                (share.end..range.end, share.end),
            ]);
            rings.extend(plan.map(|plan| (plan, share)));
        }
    }
    rings
}

/// Some points around the `anchor`, and their ring if one pays.
fn ring_at(
    table: &Table,
    sorted: &[(f64, usize)],
    anchor: usize,
    bits: usize,
    alone: &dyn Fn(f64) -> f64,
) -> (Option<Plan>, Range<usize>) {
    let (t, last) = (sorted[anchor].0, sorted[sorted.len() - 1].0);
    let terms = table.polygon().window(t, bits as f64).len() as f64;
    let bands = GROWTHS.map(|growth| {
        let width = 2.0 * (2.0 * growth * bits as f64 / terms).min(0.9 * WIDEST * LOG2_E);
        let start = (t - width / 2.0).min(last - width).max(sorted[0].0).min(t);
        let share = sorted.partition_point(|point| point.0 < start)
            ..sorted.partition_point(|point| point.0 <= start + width).max(anchor + 1);
        (share, width.min(last - sorted[0].0) + f64::MIN_POSITIVE)
    });
    let (narrowest, widest) = (bands[0].clone(), bands[bands.len() - 1].0.clone());
    if widest.len() as f64 * alone(t)
        < OVERHEAD * Limbs::for_bits(bits).count() as f64 + 100.0 * terms
    {
        return (None, widest);
    }
    // What the narrowest band would cost, as a part of each ring.
    let candidates = bands.iter().flat_map(|(share, width)| {
        let plans = Plan::choices(table, sorted[share.start].0..sorted[share.end - 1].0, bits);
        let pays = |plan: &Plan| {
            let count = share.len() as f64;
            plan.sampling() + count * plan.evaluating() < count * alone(plan.t)
                && table.memory.fits(plan.bytes())
        };
        let cost = |plan: &Plan| {
            plan.sampling() * narrowest.1 / *width + narrowest.0.len() as f64 * plan.evaluating()
        };
        plans.filter(pays).map(move |plan| (cost(&plan), plan, share.clone())).collect::<Vec<_>>()
    });
    let best = candidates.min_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or((None, bands[2].0.clone()), |(_, plan, share)| (Some(plan), share))
}
