//! Starting points that are spread like the roots, from a few values of p′/p for each.
//!
//! From a circle, iterations like Aberth's move their points only a few spacings a round, so they take
//! about n rounds where the roots lie far inside. Here a few heavy points, each standing for many roots,
//! repel one another and are drawn by the roots, as charges are. They cover that distance in a few steps.
//! Then each is split in two, and so on. The constants were chosen by trial on ill-conditioned families.

use std::f64::consts::{LN_2, TAU};

use bigfloat_series::Complex64;

use crate::tree::{self, MOST_TERMS, Tree};

/// It starts with at most this many points, and stops moving them once they are lighter than the second.
const FIRST: usize = 12;
const LIGHTEST: usize = 3;
/// A step is this share of the force, plus this share of the last step, and at most this many spacings.
const MOBILITY: f64 = 0.35;
const MOMENTUM: f64 = 0.4;
const LONGEST: f64 = 0.7;
/// The halves of a point lie this many spacings from it.
const SPLIT: f64 = 0.28;
/// Up to so many points, their sums are direct. Beyond, they take so many terms of a tree's series.
const DIRECT: (usize, usize) = (2048, 6);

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

/// The surroundings of each charge. The charges are put in an order in which neighbours are near one another.
fn survey(charges: &mut Vec<Charge>, fixed: &Tree) -> Vec<Surroundings> {
    let own = |(index, charge): (usize, &Charge)| tree::Charge {
        high: charge.point,
        weight: charge.weight as f64,
        index,
        ..Default::default()
    };
    let order = if charges.len() > DIRECT.0 { DIRECT.1 } else { 0 };
    let moving = Tree::new(charges.iter().enumerate().map(own).collect(), order);
    *charges = moving.charges.iter().map(|charge| charges[charge.index]).collect();
    let [others, roots] =
        [&moving, fixed].map(|tree| tree::survey::<true>(&[(tree, MOST_TERMS)], &moving.charges));
    let around = |(own, (others, roots)): (&Charge, (tree::Surroundings, tree::Surroundings))| {
        let spacing = (2.0 / others.crowding).sqrt().min(2.0 * own.point.norm_sqr().sqrt());
        let depth =
            others.potential + roots.potential + own.weight as f64 * (spacing / TAU).ln() / LN_2;
        let probe = Probe { point: own.point, spacing, depth };
        Surroundings { probe, field: others.field + roots.field, alignment: others.alignment }
    };
    charges.iter().zip(others.into_iter().zip(roots)).map(around).collect()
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
    let total = radii.len();
    let mut count = radii.len();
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
    let fixed: Vec<_> = fixed
        .iter()
        .map(|&high| tree::Charge { high, weight: 1.0, ..Default::default() })
        .collect();
    let order = if fixed.len() > DIRECT.0 { MOST_TERMS } else { 0 };
    let fixed = Tree::new(fixed, order);
    while charges.len() < total {
        let is_heavy = charges.iter().any(|charge| charge.weight >= LIGHTEST);
        let steps = if is_heavy { (total.max(400) / (3 * charges.len())).clamp(2, 32) } else { 0 };
        for left in (0..steps).rev() {
            let around = survey(&mut charges, &fixed);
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
        let around = survey(&mut charges, &fixed);
        charges = charges.iter().zip(around).flat_map(halves).collect();
    }
    let points: Vec<_> = charges.iter().map(|charge| charge.point).collect();
    points.iter().all(|z| z.norm_sqr().is_normal()).then_some(points)
}

fn limited(step: Complex64, longest: f64) -> Complex64 {
    if step.is_finite() {
        step / (step.norm_sqr().sqrt() / longest).max(1.0)
    } else {
        Complex64::ZERO
    }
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
