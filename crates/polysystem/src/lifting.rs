//! From the disks of t to those of x and y. A root whose disks are too wide is refined, and tried again.

use std::f64::consts::LOG2_10;

use bigfloat_series::{Ball, Bound, IBig, Point, Polynomial};
use fastevals::Table;
use fastevals::precise::evaluate_parts;
use numeric_runtime::share;
use roots::{Disk, Shortfall};

use crate::limits::{Halt, Limits};
use crate::projection::{Branch, Projection};
use crate::solutions::Row;

/// Adds a row for each root, as far as the limits allow.
pub(crate) fn lift(
    projection: &Projection,
    digits: usize,
    limits: &Limits,
    rows: &mut Vec<Row>,
) -> Result<(), Halt> {
    let mut roots = projection.roots.clone();
    let mut gaps = gaps(projection.roots.roots());
    let total = gaps.len();
    let goal = Bound::exp2(-(digits as f64) * LOG2_10 - 0.8);
    // Nothing is known of the errors at first, so a few more digits are tried.
    let mut working = digits + 6;
    while !gaps.is_empty() {
        if working > roots::Solver::MAX_DIGITS || roots.roots().iter().any(Disk::is_cluster) {
            return Err(Halt::Stopped(Shortfall::Stalled));
        }
        roots = limits.solver().digits(working).refine(&roots, &projection.resultant)?;
        limits.check()?;
        limits.report("solutions", total - gaps.len(), total);
        let disks = roots.roots();
        let bits = (working as f64 * LOG2_10) as usize + 16;
        let ys = second_unknowns(projection, disks, bits, limits);
        let found = share::gather(disks.len(), 64, |i| {
            [row(&disks[i], &ys[i].ball, projection.shear, goal, gaps[i], bits)]
        });
        let open: Vec<_> = (0..disks.len()).filter(|&i| found[i].is_none()).collect();
        rows.extend(found.into_iter().flatten());
        if let Some(reason) = roots.shortfall().filter(|_| !open.is_empty()) {
            return Err(Halt::Stopped(reason));
        }
        let wanted = open.iter().map(|&i| ys[i].digits_for(goal)).fold(0.0, f64::max);
        working = (2 * working).max((wanted as usize + 4).min(working + 2000));
        (roots, gaps) = (roots.only(&open), open.iter().map(|&i| gaps[i]).collect());
    }
    Ok(())
}

/// For each disk, a distance from its root within which there is no other's.
fn gaps(disks: &[Disk]) -> Vec<Bound> {
    // A clearance says nothing of a root at zero.
    let half = |disk: &Disk| Bound::power_of_two(disk.to_wide().exponent() - 1);

    let gap = |disk: &Disk| match disk.radius().is_zero() {
        true => disks
            .iter()
            .filter(|disk| !disk.radius().is_zero())
            .map(half)
            .fold(Bound::INFINITE, Bound::min),
        false => Bound::power_of_two(disk.clearance() - 1).min(half(disk)).max(disk.radius() * 3.9),
    };
    disks.iter().map(gap).collect()
}

/// A ball around the values of a function on a disk, and how they grow with the disk.
#[derive(Clone)]
struct Range {
    ball: Ball,
    /// log2 of the first two terms of the spread, over the value, if the radius were the modulus of the centre.
    growth: [f64; 2],
}

impl Range {
    fn fixed(ball: Ball) -> Self {
        Self { ball, growth: [f64::NEG_INFINITY; 2] }
    }

    /// About how many digits of the disk bring the spread down to this share of the value.
    fn digits_for(&self, share: Bound) -> f64 {
        let [first, second] = self.growth.map(|growth| growth - share.log2());
        first.max(second / 2.0) / LOG2_10
    }
}

/// The range of a polynomial on each disk.
fn values(polynomial: &Polynomial, disks: &[&Disk], bits: usize, limits: &Limits) -> Vec<Range> {
    let Ok(table) = Table::new(polynomial) else {
        let ball = if polynomial.is_zero() { Ball::ZERO } else { Ball::UNKNOWN };
        return vec![Range::fixed(ball); disks.len()];
    };
    let centres: Vec<_> = disks.iter().map(|disk| disk.centre()).collect();
    let found = evaluate_parts(&table, &centres, [Some(bits), Some(1)], &|| limits.is_over());
    let on_disk = |(disk, at): (&&Disk, fastevals::PreciseEvaluation)| {
        let r = disk.radius();
        let rho = disk.to_ball().norm();
        let d = table.degree() as f64;
        if r.is_zero() {
            return Range::fixed(at.value().clone());
        }
        // On the disk, |p″|/2 ≤ d²·Σ|aₖ|·ρᵏ/(2ρ²), for any ρ that is at least the modulus of each of its points.
        let bend = Bound::exp2(table.polygon().sum(2..usize::MAX, rho.log2(), 0)) * (d * d);
        let ratio = r * Bound::inverse_norm(rho.to_wide());
        let slope = at.slope().norm();
        let spread = slope * r + bend * ratio * ratio;
        Range {
            ball: at.value().clone().widened(spread),
            growth: [slope * rho, bend].map(|term| term.log2() - at.value().norm().log2()),
        }
    };
    disks.iter().zip(found).map(on_disk).collect()
}

/// The range of y on each disk.
fn second_unknowns(
    projection: &Projection,
    disks: &[Disk],
    bits: usize,
    limits: &Limits,
) -> Vec<Range> {
    let (simple, repeated): (Vec<_>, Vec<_>) =
        (0..disks.len()).partition(|&i| disks[i].multiplicity() == 1);
    let mut ys = vec![Range::fixed(Ball::UNKNOWN); disks.len()];
    let of = |own: &[usize]| own.iter().map(|&i| &disks[i]).collect::<Vec<_>>();
    let mut follow = |Branch { order, top, bottom, .. }: &Branch, own: &[usize]| {
        let [tops, bottoms] = [top, bottom].map(|p| values(p, &of(own), bits, limits));
        for ((&i, top), bottom) in own.iter().zip(tops).zip(bottoms) {
            let ball = top.ball.div(&bottom.ball.mul(&(-IBig::from(*order)).into(), bits), bits);
            ys[i] = Range { ball, growth: [0, 1].map(|n| top.growth[n].max(bottom.growth[n])) };
        }
    };
    follow(&projection.simple, &simple);
    // A repeated root is one of exactly one factor. So it is known once all the others are clear of zero on its disk.
    let may_vanish = |branch: &Branch| match projection.repeated.len() {
        1 => vec![true; repeated.len()],
        _ => values(&branch.factor, &of(&repeated), 8, limits)
            .iter()
            .map(|value| !value.ball.is_clear_of_zero())
            .collect(),
    };
    let candidates: Vec<_> = projection.repeated.iter().map(may_vanish).collect();
    for (branch, may_vanish) in projection.repeated.iter().zip(&candidates) {
        let is_own =
            |&n: &usize| may_vanish[n] && candidates.iter().filter(|other| other[n]).count() == 1;
        follow(
            branch,
            &(0..repeated.len()).filter(is_own).map(|n| repeated[n]).collect::<Vec<_>>(),
        );
    }
    ys
}

/// The row of a root, if its disks meet the goal, and are small beside its gap.
///
/// Let u be the radius of x plus |shear| times that of y. If two rows met in both their doubled disks, their roots would be within 3 times the
/// sum of their u. So 6u below each gap keeps them apart, also as printed.
fn row(t: &Disk, y: &Ball, shear: i64, goal: Bound, gap: Bound, bits: usize) -> Option<Row> {
    let x = t.to_ball().sub(&y.mul(&IBig::from(shear).into(), bits), bits);
    let weight = 1.0 + shear.unsigned_abs() as f64;
    let is_real = t.is_real();
    let size = x.centre().norm().max(y.centre().norm());
    // The shear is real and parts the solutions, so a solution is real exactly if its t is. Otherwise a disk must show that it is not.
    let height = x.centre().im().norm().max(y.centre().im().norm());
    let mut most = (size * goal).min(gap * (1.0 / (8.0 * weight)));
    if !is_real {
        most = most.min(height * 0.2);
    }
    let tidy = |ball: &Ball| {
        let radius = ball.radius().max(most.shifted(-12));
        let centre = if is_real { ball.centre().re() } else { ball.centre().clone() };
        let (centre, error) = if radius.is_zero() {
            (Point::ZERO, radius)
        } else {
            centre.rounded_to(radius.to_wide().exponent() - 8)
        };
        Some(Ball::new(centre, radius + error)).filter(|disk| disk.radius() <= most)
    };
    if x.radius() + y.radius() > most || !most.is_finite() {
        return None;
    }
    Some(Row {
        disks: [tidy(&x)?, tidy(y)?],
        multiplicity: t.multiplicity(),
        is_real,
        on_border: false,
    })
}
