//! Giving back their digits to the neighbours of a cluster.
//!
//! Around a few crowded roots the polynomial is far smaller than its terms, so that thousands of
//! ordinary roots can lose digits. The quotient by the crowded ones has no such hollow, and its rings
//! prove those roots again in `f64`.

use std::f64::consts::TAU;
use std::ops::Range;

use bigfloat_series::ladder::DOUBLE_BITS;
use bigfloat_series::{Ball, Bound, Complex64, Wide};
use cover::{Domain, Ring};
use fastevals::Table;
use kantorovich::{Census, Disk};

use crate::control::Control;
use crate::isolate::Findings;
use crate::refine::refine;
use crate::survey::Survey;
use crate::{Method, Stage};

/// The relative radius that rings in `f64` aim at.
const HARDWARE: f64 = 1e-12;
/// With more crowded roots than this, the polynomial is hard as a whole.
const MOST_CROWDED: usize = 16;
/// Roots are crowded if their distance, relative to their modulus, is below this over the degree.
const CROWDED: f64 = 1.0 / 16.0;
/// Crowded roots within this relative distance make one hollow.
const NEAR: f64 = 1.0 / 64.0;
/// Arcs that are less than this share of a turn apart are joined.
const GAP: f64 = 1.0 / 512.0;
/// A direct sum is sure to shrink a disk this many times. A looser disk needs Horner's rule in limbs.
const DIRECT_GAIN: f64 = 16.0;
/// Costs for each term, in units of a direct sum's: of that rule, of an arc, and of a whole quotient.
const LIMB_COST: usize = 30;
const ARC_COST: usize = 8;
const QUOTIENT_COST: usize = 1000;

/// A disk that lacks digits.
#[derive(Clone, Copy)]
struct Loose {
    centre: Wide,
    /// log2 of its modulus, and its angle as a share of a turn.
    radius: f64,
    share: f64,
    /// The cost of refining it instead, for each of the terms that matter there.
    cost: usize,
    terms: usize,
}

impl Loose {
    fn new(table: &Table, disk: &Disk, goal: Bound) -> Self {
        let centre = disk.to_wide();
        let radius = centre.log2_norm();
        Self {
            centre,
            radius,
            share: (centre.mantissa().arg() / TAU).rem_euclid(1.0),
            cost: if disk.meets(goal * DIRECT_GAIN) { 1 } else { LIMB_COST },
            terms: table.polygon().window(radius, 64.0).len(),
        }
    }
}

/// Replaces the loose disks of a census by better ones, where a cluster is to blame.
pub(crate) fn tighten(table: &Table, census: &mut Census, goal: Bound, control: &Control) {
    let goal = goal.max(HARDWARE.into());
    let loose = census.disks().iter().filter(|disk| !disk.meets(goal));
    let loose: Vec<_> = loose.map(|disk| Loose::new(table, disk, goal)).collect();
    let pays = |loose: &[Loose]| {
        loose.iter().map(|disk| disk.cost * disk.terms).sum::<usize>()
            > QUOTIENT_COST * table.degree()
    };
    if !pays(&loose) || control.ceiling < DOUBLE_BITS || control.stopped() {
        return;
    }
    let mut roots = crowded(census);
    if !(1..=MOST_CROWDED).contains(&roots.len()) {
        return;
    }
    let finest = Bound::power_of_two(-(control.allow(DOUBLE_BITS) as i64));
    if roots.iter().any(|ball| ball.relative_radius() > finest) {
        let centres: Vec<_> = roots.iter().map(|ball| ball.centre().to_wide()).collect();
        refine(table, census, finest, |disk| centres.contains(&disk.to_wide()), control);
        roots = crowded(census);
    }
    let clusters = clusters(roots);
    let nearest = |disk: &Loose| {
        let distance = |i: usize| (clusters[i][0].centre().to_wide() - disk.centre).log2_norm();
        (0..clusters.len()).min_by(|&i, &j| distance(i).total_cmp(&distance(j)))
    };
    // Each cluster is divided out on its own, since the quotient's error grows with each root.
    let mut disks = Vec::new();
    for (i, roots) in clusters.iter().enumerate() {
        let near: Vec<_> = loose.iter().copied().filter(|disk| nearest(disk) == Some(i)).collect();
        if pays(&near) && !control.stopped() {
            disks.extend(prove_again(table, roots, &near, control).unwrap_or_default());
        }
    }
    control.timed(Stage::Merge, || census.extend(disks));
}

/// New disks for the loose ones, from the rings of the quotient by `roots`.
fn prove_again(
    table: &Table,
    roots: &[Ball],
    loose: &[Loose],
    control: &Control,
) -> Option<Vec<Disk>> {
    let quotient = control.timed(Stage::Coefficients, || table.divided(roots))?;
    let survey = Survey { table: &quotient, control, domain: Domain::Plane, region: None };
    let mut findings = Findings::none(&quotient);
    survey.visit_arcs(survey.cover(Method::Auto), &|ring| arcs(ring, loose), &mut findings);
    // Only the roots divided out could spoil a disk of the quotient.
    findings.census.retain(|disk| roots.iter().all(|root| disk.is_clear_of(root)));
    Some(findings.census.into_disks(0))
}

/// The balls, in groups that lie near their first.
fn clusters(mut balls: Vec<Ball>) -> Vec<Vec<Ball>> {
    let mut clusters = Vec::new();
    while let Some(first) = balls.first().map(|ball| ball.centre().clone()) {
        let reach = first.norm() * NEAR;
        let near = |ball: &mut Ball| Bound::norm(ball.centre().difference(&first)) <= reach;
        clusters.push(balls.extract_if(.., near).collect());
    }
    clusters
}

/// A ball for each root that has another very near it, mirror images and repeats included.
fn crowded(census: &Census) -> Vec<Ball> {
    let centres: Vec<Wide> = census.disks().iter().map(Disk::to_wide).collect();
    let reach = CROWDED / census.degree() as f64;
    let mut balls = Vec::new();
    for (i, (disk, &z)) in census.disks().iter().zip(&centres).enumerate() {
        // The centres are in the order of their real parts.
        let offset = |other: &Wide| other.in_units(z.exponent()) - z.mantissa();
        let in_strip = |offset: &Complex64| offset.re.abs() < reach;
        let before = centres[..i].iter().rev().map(offset).take_while(in_strip);
        let after = centres[i + 1..].iter().map(offset).take_while(in_strip);
        let has_mirror = census.is_real() && !disk.is_on_axis();
        if disk.multiplicity() > 1
            || (has_mirror && 2.0 * z.mantissa().im < reach)
            || before.chain(after).any(|offset| offset.im.abs() < reach)
        {
            let mirror = has_mirror.then(|| Ball::new(disk.centre().conj(), disk.radius()));
            for ball in std::iter::once(disk.to_ball()).chain(mirror) {
                balls.extend(std::iter::repeat_n(ball, disk.multiplicity()));
            }
        }
        if balls.len() > MOST_CROWDED {
            break;
        }
    }
    balls
}

/// The arcs of a ring that hold enough loose disks to be worth a visit.
fn arcs(ring: &Ring, loose: &[Loose]) -> Vec<Range<f64>> {
    let radii = ring.radii();
    let mut inside: Vec<_> = loose.iter().filter(|disk| radii.contains(&disk.radius)).collect();
    inside.sort_by(|a, b| a.share.total_cmp(&b.share));
    inside
        .chunk_by(|a, b| b.share - a.share < GAP)
        .filter(|run| run.iter().map(|disk| disk.cost).sum::<usize>() >= ARC_COST)
        .map(|run| run[0].share..run[run.len() - 1].share)
        .collect()
}
