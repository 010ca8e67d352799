//! Starting points that are spread like the roots, from a few values of p′/p for each.
//!
//! From a circle, iterations like Aberth's move their points only a few spacings a round, so they take
//! about n rounds where the roots lie far inside. Here a few heavy points, each standing for many roots,
//! repel one another and are drawn by the roots, as charges are. They cover that distance in a few steps.
//! Then each is split in two, and so on. The constants were chosen by trial on ill-conditioned families.

use std::f64::consts::{LN_2, TAU};

use bigfloat_series::Complex64;
use rayon::prelude::*;

/// It starts with at most this many points, and stops moving them once they are lighter than the second.
const FIRST: usize = 12;
const LIGHTEST: usize = 3;
/// A step is this share of the force, plus this share of the last step, and at most this many spacings.
const MOBILITY: f64 = 0.35;
const MOMENTUM: f64 = 0.4;
const LONGEST: f64 = 0.7;
/// The halves of a point lie this many spacings from it.
const SPLIT: f64 = 0.28;

/// A point at which p′/p is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    point: Complex64,
    spacing: f64,
    depth: f64,
}

impl Probe {
    /// Where it is.
    pub fn point(&self) -> Complex64 {
        self.point
    }

    /// About the distance to its neighbours. The field is not needed on a finer scale.
    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    /// A cautious guess at log2 of the monic polynomial's modulus there.
    pub fn log2_value(&self) -> f64 {
        self.depth
    }
}

#[derive(Clone, Copy)]
struct Charge {
    point: Complex64,
    weight: usize,
    step: Complex64,
}

/// What the other charges and the fixed roots amount to at one charge.
struct Surroundings {
    probe: Probe,
    field: Complex64,
    /// Σ 1/(z − zⱼ)², whose angle tells in which direction the neighbours lie.
    alignment: Complex64,
}

fn surroundings(charges: &[Charge], fixed: &[Complex64], own: &Charge) -> Surroundings {
    let (mut field, mut alignment, mut crowding, mut depth) =
        (Complex64::ZERO, Complex64::ZERO, 0.0, 0.0);
    for other in charges.iter().filter(|other| other.point != own.point) {
        let (gap, weight) = (own.point - other.point, other.weight as f64);
        let inverse = gap.conj() / gap.norm_sqr();
        (field, alignment) = (field + inverse * weight, alignment + inverse * inverse);
        (crowding, depth) =
            (crowding + inverse.norm_sqr(), depth + weight * rough_log2(gap.norm_sqr()) / 2.0);
    }
    for gap in fixed.iter().map(|root| own.point - root).filter(|gap| gap.norm_sqr() > 0.0) {
        (field, depth) =
            (field + gap.conj() / gap.norm_sqr(), depth + rough_log2(gap.norm_sqr()) / 2.0);
    }
    let spacing = (2.0 / crowding).sqrt().min(2.0 * own.point.norm());
    let depth = depth + own.weight as f64 * (spacing / TAU).ln() / LN_2;
    Surroundings { probe: Probe { point: own.point, spacing, depth }, field, alignment }
}

/// The bits of a float, read as an integer, are a logarithm to within 0.09.
fn rough_log2(x: f64) -> f64 {
    x.to_bits() as i64 as f64 / (1u64 << 52) as f64 - 1023.0
}

/// One point for each of `radii`, which are the increasing moduli that some roots are guessed to have.
///
/// `fixed` are the other roots, roughly. `field` gives p′/p at each probe, or `None` to give up. All moduli
/// are below about 2²⁰⁰, and the radii above 2⁻²⁰⁰.
pub fn spread(
    radii: &[f64],
    fixed: &[Complex64],
    mut field: impl FnMut(&[Probe]) -> Option<Vec<Complex64>>,
) -> Option<Vec<Complex64>> {
    let (total, mut count) = (radii.len(), radii.len());
    while count > FIRST {
        count = count.div_ceil(2);
    }
    let first = |i: usize| Charge {
        point: Complex64::from_polar(
            radii[(2 * i + 1) * total / (2 * count)],
            2.399_963 * i as f64 + 0.7,
        ),
        weight: (i + 1) * total / count - i * total / count,
        step: Complex64::ZERO,
    };
    let mut charges: Vec<_> = (0..count).map(first).collect();
    let survey = |charges: &[Charge]| -> Vec<_> {
        let share = 1 + 4096 / (charges.len() + fixed.len());
        charges
            .par_iter()
            .with_min_len(share)
            .map(|own| surroundings(charges, fixed, own))
            .collect()
    };
    while charges.len() < total {
        let is_heavy = charges.iter().any(|charge| charge.weight >= LIGHTEST);
        let steps = if is_heavy { (total.max(400) / (3 * charges.len())).clamp(2, 32) } else { 0 };
        for left in (0..steps).rev() {
            let around = survey(&charges);
            let probes: Vec<_> = around.iter().map(|around| around.probe).collect();
            for ((charge, around), pull) in charges.iter_mut().zip(around).zip(field(&probes)?) {
                let spacing = around.probe.spacing;
                let force =
                    (around.field - pull).conj() * (MOBILITY * spacing / charge.weight as f64);
                let step = charge.step * MOMENTUM + limited(force, LONGEST) * spacing;
                charge.step = limited(step, LONGEST * spacing);
                // A charge swings across the curve of the roots, so half a step ends nearer to it.
                charge.point += charge.step * if left == 0 { 0.5 } else { 1.0 };
            }
        }
        charges = charges.iter().zip(survey(&charges)).flat_map(halves).collect();
    }
    let points: Vec<_> = charges.iter().map(|charge| charge.point).collect();
    points.iter().all(|z| z.norm_sqr().is_normal()).then_some(points)
}

fn limited(step: Complex64, longest: f64) -> Complex64 {
    if step.is_finite() { step / (step.norm() / longest).max(1.0) } else { Complex64::ZERO }
}

/// Splits a charge along the line of its neighbours, unless it stands for one root.
fn halves((charge, around): (&Charge, Surroundings)) -> impl Iterator<Item = Charge> {
    let length = if charge.weight > 1 { SPLIT * around.probe.spacing } else { 0.0 };
    let offset = Complex64::from_polar(length, -around.alignment.arg() / 2.0);
    let parts = [(offset, charge.weight.div_ceil(2)), (-offset, charge.weight / 2)];
    let half =
        |(offset, weight)| Charge { point: charge.point + offset, weight, step: Complex64::ZERO };
    parts.map(half).into_iter().filter(|half| half.weight > 0)
}
