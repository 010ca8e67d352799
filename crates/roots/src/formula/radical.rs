//! Formulas with fractional powers of one base: their roots are the positive ones of a polynomial in y, where yᵏ = a + b·x.

use bigfloat_series::{Ball, Bound, IBig, RBig};
use kantorovich::{Census, Disk};
use polyformula::{Graph, Radical};

use super::{factors, rational, routes};
use crate::control::{Control, Shortfall};
use crate::curve::Curve;
use crate::error::Error;
use crate::job::{Answer, Task};
use crate::options::Options;
use crate::reduce::series::at_zero;
use crate::reduce::symmetry::Witness;
use crate::refine::finer;
use crate::region::Region;

/// Where nothing can show that a root is on a curve, its disk shrinks to this before it is left unplaced.
const UNDECIDED: i64 = -256;

/// The disk in x of a positive root in y. `None` if it must shrink first.
fn image(radical: &Radical, disk: &Disk, goal: Bound) -> Option<Disk> {
    let (y, k, wide) = (Ball::from(disk.centre()), radical.order(), disk.to_wide());
    let bits = (wide.log2_norm() - disk.radius().log2()).max(53.0) as usize + 32;
    let [a, b] = radical.line().each_ref().map(|x| rational::to_ball(x, bits));
    // Within |y|/32k of y, the slope k·yᵏ⁻¹/b changes by a few percent, and yᵏ stays off the negative axis.
    let reach = wide.exponent() - i64::from(k.ilog2()) - 6;
    let around = Ball::new(disk.centre(), Bound::power_of_two(reach));
    let slope = around.pow(k - 1, 64).mul(&IBig::from(k).into(), 64).div(&b, 64);
    let mut image =
        disk.mapped(&y.pow(k, bits).sub(&a, bits).div(&b, bits), &slope, reach, goal)?;
    if disk.is_real() {
        image.fold_up();
    }
    Some(image)
}

pub(super) fn solve(
    task: &Task,
    numerator: &Graph,
    divisors: &[Graph],
    radical: &Radical,
    control: &Control,
) -> Result<Answer, Error> {
    let options = Options {
        real_only: true,
        region: Some(Region::positive_axis()),
        clusters: false,
        ..task.options.clone()
    };
    // No disk can show that a root is at zero or on a curve, so those few points are tested exactly.
    let expansion = numerator
        .is_exact()
        .then(|| numerator.expand(&|| control.stopped()).ok()?.into_exact())
        .flatten();
    let mut exact: Vec<_> =
        task.curves.iter().flat_map(Curve::real_points).chain([RBig::ZERO]).collect();
    exact.retain(|x| {
        expansion.as_ref().is_some_and(|polynomial| radical.vanishes_at(polynomial, x))
    });
    let mut goal = task.goal.shifted(-i64::from(radical.order().ilog2()) - 8);
    loop {
        let inner = Task {
            options: &options,
            goal,
            curves: vec![Curve::REAL_AXIS],
            depth: task.depth + 1,
            ..task.clone()
        };
        let answer = factors::solve(&inner, numerator, divisors, control)?;
        let (census, on_axis) = (answer.ledger.census(), &answer.witnesses[0].1);
        let side = |disk: &Disk| on_axis.side(&Curve::REAL_AXIS, disk);
        let is_wanted = |disk: &&Disk| {
            side(disk).is_none_or(|side| side.is_eq()) && disk.to_wide().mantissa().re > 0.0
        };
        let mapped = |disk: &Disk| {
            let mut disk = disk.clone();
            if side(&disk).is_some() {
                disk.fold_up();
            }
            let image = image(radical, &disk, task.goal)?;
            let is_zero =
                exact.contains(&RBig::ZERO) && !image.is_cluster() && image.claims(&Ball::ZERO);
            if is_zero {
                at_zero(&image)
            } else {
                Some(image).filter(|image| image.meets(task.goal))
            }
        };
        let images: Vec<_> = census.disks().iter().filter(is_wanted).filter_map(mapped).collect();
        let witness = |curve: &Curve| {
            let points: Vec<_> =
                curve.real_points().into_iter().filter(|x| exact.contains(x)).collect();
            let holds = |disk: &&Disk| {
                points
                    .iter()
                    .any(|x| disk.claims(&rational::ball(&[x.clone(), RBig::ZERO], disk.radius())))
            };
            (
                curve.clone(),
                Witness::of_roots(curve, &images.iter().filter(holds).cloned().collect::<Vec<_>>()),
            )
        };
        let witnesses: Vec<_> = task.curves.iter().map(witness).collect();
        let wanted: Vec<_> = census.disks().iter().filter(is_wanted).collect();
        let is_placed = |disk: &Disk| {
            witnesses.iter().all(|(curve, witness)| witness.side(curve, disk).is_some())
        };
        let is_done = images.len() == wanted.len() && images.iter().all(is_placed);
        let is_deep = goal < task.goal.shifted(UNDECIDED)
            && (expansion.is_none() || wanted.iter().any(|disk| disk.is_cluster()));
        if is_done
            || is_deep
            || answer.ledger.proof().is_none()
            || goal.log2() < -(control.ceiling as f64)
            || control.stopped()
        {
            let degree = wanted.iter().map(|disk| disk.multiplicity()).sum();
            // A root that is not proved real may be no root of the formula at all.
            if wanted.iter().any(|disk| side(disk).is_none()) {
                return Ok(routes::unanswered(
                    task,
                    degree,
                    control.interruption().unwrap_or(Shortfall::Undecidable),
                ));
            }
            let image =
                |disk: &Disk| if is_wanted(&disk) { mapped(disk).map(Some) } else { Some(None) };
            // Only a complete search has shown how many roots there are.
            let census = Census::new(degree + usize::from(answer.ledger.proof().is_none()), false);
            let ledger = answer.ledger.carried(census, image, Some(Vec::new()));
            return Ok(Answer {
                ledger,
                zeros: 0,
                witnesses,
                unplaced: Shortfall::Undecidable,
                dropped: 0,
            });
        }
        goal = finer(goal);
    }
}
