//! Laying out rings, and choosing the length, the Gaussian and the limbs of each. No proof rests on these choices.

use std::f64::consts::{LN_2, LOG2_E, PI, TAU};
use std::ops::Range;

use bigfloat_series::Wide;
use bigfloat_series::limbs::Limbs;
use cover::{Polygon, Ring};
use numeric_runtime::Sort;

use crate::Table;
use crate::terms::series::Frame;

/// The widths of a ring that are tried: by how many times the precision the farthest term grows from the middle
/// of the ring to its edge. The first two are only for bands that have a crowd of points.
const GROWTHS: [f64; 6] = [0.015, 0.05, 0.15, 0.35, 0.8, 1.8];
const CROWD: usize = 128;
/// The most that ln |z| may differ from that of the ring's middle, at a point.
pub(super) const WIDEST: f64 = 0.2;
const SHORTEST: usize = 64;
/// At least how far δ moves when z does by 1/L of itself, which is the reach of a jet.
const JET_REACH: f64 = 0.162;
/// The nanoseconds that any ring costs, for each limb.
const OVERHEAD: f64 = 8e4;

#[derive(Clone)]
pub(super) struct Plan {
    /// r, and log2 r.
    pub radius: Wide,
    pub t: f64,
    /// The most that ln(|z|/r) may be in modulus, anywhere near a point.
    pub half_width: f64,
    /// How far δ may move from a point.
    pub reach: f64,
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
    8.0 + count * (3.0 + 1.7 * count)
}

impl Plan {
    /// The plans for jets in a range of log2 |z|, one for each length that serves.
    pub fn choices(table: &Table, radii: Range<f64>, bits: usize) -> impl Iterator<Item = Self> {
        let radius = Wide::exp2(radii.start.midpoint(radii.end));
        let pivot = middle(table.polygon(), radius.log2_norm(), bits);
        let draft =
            Self::draft(table, radius, (radii.end - radii.start) / 2.0 * LN_2 * 1.001, pivot, bits);
        [1, 2, 4].into_iter().filter_map(move |times| {
            let length = times * draft.length;
            let half_width = draft.half_width + 1.1 / draft.length as f64;
            Self { length, half_width, ..draft.clone() }.fitted(table.polygon())
        })
    }

    /// The cheapest plan for the series of so many cells of a fitted ring.
    pub fn of_cells(table: &Table, ring: &Ring, cells: usize, bits: usize) -> Option<Self> {
        let frame = Frame::of(ring)?;
        let draft =
            Self::draft(table, frame.centre, -(-frame.spread).ln_1p() * 1.01, frame.pivot, bits);
        let plan = |times: usize| {
            let length = times * draft.length;
            Self { length, reach: draft.half_width * length as f64 / TAU, ..draft.clone() }
                .fitted(table.polygon())
        };
        let cost = |plan: &Self| plan.with_cells(cells);
        [1, 2, 4].into_iter().filter_map(plan).min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    /// With its window and its least length, but no Gaussian yet.
    fn draft(table: &Table, radius: Wide, half_width: f64, pivot: usize, bits: usize) -> Self {
        let t = radius.log2_norm();
        let terms = table.window([-half_width, half_width].map(|tau| t + tau * LOG2_E), bits);
        let window = terms.start.min(pivot)..terms.end.max(pivot + 1);
        let farthest = (pivot - window.start).max(window.end - pivot);
        Self {
            radius,
            t,
            half_width,
            reach: JET_REACH,
            window,
            pivot,
            length: (2 * farthest + farthest / 2).next_power_of_two().max(SHORTEST),
            sigma: 2.0,
            taps: 0,
            limbs: Limbs::for_bits(bits),
            bits,
            is_real: table.is_real(),
        }
    }

    /// With the least σ that keeps the aliases small, and the taps and limbs that this needs.
    fn fitted(mut self, polygon: &Polygon) -> Option<Self> {
        // In nats: the largest term of the window where ln(|z|/r) = τ, and the error that is allowed there.
        let length = self.length as f64;
        let nats = self.bits as f64 * LN_2;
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
        // A Gaussian that changes much within the reach would cost the floats of a series their accuracy.
        let least = (nats / 18.0).max(2.0).max(self.reach * self.reach / 2.0);
        let sigma = (0..32).map(|step| least * 1.09f64.powi(step)).find(is_enough)?;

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
        self.taps = ((2.0 * sigma * (depth + 2.0) + 2.0 * self.reach.powi(2)).sqrt()
            + self.reach
            + 1.3) as usize;
        // The worst case of rounding grows with the length.
        self.limbs =
            Limbs::for_bits((depth * LOG2_E) as usize + (self.length.ilog2() as usize + 4).max(20));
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
        let terms = self.window.len() as f64;
        let columns = (self.length / 16) as f64;
        let transform = 1.2 * terms + columns * (2.0 + 0.65 * columns.log2());
        let products = terms + transform * if self.is_real { 1.0 } else { 2.0 };
        products * (product(self.limbs) + 5.0 * self.limbs.count() as f64)
            + OVERHEAD * self.limbs.count() as f64
    }

    /// The nanoseconds for each point.
    fn evaluating(&self) -> f64 {
        // The series for δ and E converge like the powers of u and those of δ/σ over factorials. Their late terms take few limbs.
        let reach = self.half_width.min(WIDEST) + PI / self.length as f64;
        let series = 0.5 * self.bits as f64 * (0.25 - 1.0 / reach.log2());
        (3.0 * self.taps as f64 + series) / 8.0 * product(self.limbs)
            + 150.0 * self.limbs.count() as f64
    }

    /// The nanoseconds for its samples, and the series of so many cells.
    pub fn with_cells(&self, cells: usize) -> f64 {
        // Each moment has a weight for each tap, and gains about 4 bits.
        let count = self.limbs.count() as f64;
        let product = product(self.limbs);
        let weights = self.taps as f64 * 12.0 * count;
        let each = self.evaluating() + 0.03 * weights * product;
        self.sampling() + weights * (150.0 + 20.0 * count * count) + cells as f64 * each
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
    let mut rings = Vec::new();
    let mut pending = vec![(0..sorted.len(), sorted.len() / 2)];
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
    let t = sorted[anchor].0;
    let last = sorted[sorted.len() - 1].0;
    let terms = table.polygon().window(t, bits as f64).len() as f64;
    let bands = GROWTHS.map(|growth| {
        let width = 2.0 * (2.0 * growth * bits as f64 / terms).min(0.9 * WIDEST * LOG2_E);
        let start = (t - width / 2.0).min(last - width).max(sorted[0].0).min(t);
        let share = sorted.partition_point(|point| point.0 < start)
            ..sorted.partition_point(|point| point.0 <= start + width).max(anchor + 1);
        (share, width.min(last - sorted[0].0) + f64::MIN_POSITIVE)
    });
    let [_, _, usual, _, wide, (widest, _)] = bands.clone();
    if widest.len() as f64 * alone(t)
        < OVERHEAD * Limbs::for_bits(bits).count() as f64 + 100.0 * terms
    {
        return (None, widest);
    }
    // What the usual band would cost, as a part of each ring or as several.
    let bands = bands.iter().filter(|(share, width)| *width >= usual.1 || share.len() >= CROWD);
    let candidates = bands.flat_map(|(share, width)| {
        let plans = Plan::choices(table, sorted[share.start].0..sorted[share.end - 1].0, bits);
        let pays = |plan: &Plan| {
            let count = share.len() as f64;
            plan.sampling() + count * plan.evaluating() < count * alone(plan.t)
        };
        let cost = |plan: &Plan| {
            plan.sampling() * usual.1 / *width + usual.0.len() as f64 * plan.evaluating()
        };
        plans.filter(pays).map(move |plan| (cost(&plan), plan, share.clone())).collect::<Vec<_>>()
    });
    let mut candidates: Vec<_> = candidates.collect();
    candidates.order_by(|a, b| a.0.total_cmp(&b.0));
    let best = candidates.into_iter().find(|(_, plan, _)| table.memory.fits(plan.bytes()));
    best.map_or((None, wide.0), |(_, plan, share)| (Some(plan), share))
}
