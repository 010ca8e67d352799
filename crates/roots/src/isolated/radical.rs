//! Formulas with fractional powers of one base: their roots are the positive ones of a polynomial in y, where yᵏ = a + b·x.

use bigfloat_series::{Ball, Bound, IBig, RBig};
use kantorovich::{Census, Disk};
use polyformula::{Graph, Radical};

use super::{factors, rational, routes};
use crate::control::{Control, Shortfall};
use crate::error::Error;
use crate::isolated::job::{Answer, Task};
use crate::isolated::witness::Witness;
use crate::ledger::Finding;
use crate::options::Options;
use crate::options::curve::Curve;
use crate::options::region::Region;
use crate::reduce::series::at_zero;
use crate::steps::newton::finer;

/// Where nothing can show that a root is on a curve, its disk shrinks to this before it is left unplaced.
const UNDECIDED: i64 = -256;

/// About log2(|a|/yᵏ), if that is positive: so many leading bits of the root are those of −a/b, where the base vanishes.
fn lost_bits(radical: &Radical, disk: &Disk) -> usize {
    let offset = rational::to_ball(&radical.line()[0], 8).norm().log2();
    let power = radical.order() as f64 * disk.to_wide().log2_norm();
    (offset - power).max(0.0) as usize
}

/// The disk in x of a positive root in y. `None` if it must shrink first, or takes more bits than are allowed.
fn image(radical: &Radical, disk: &Disk, goal: Bound, control: &Control) -> Option<Disk> {
    let (y, k, wide) = (Ball::from(disk.centre()), radical.order(), disk.to_wide());
    let lost = lost_bits(radical, disk);
    if lost > control.ceiling {
        return None;
    }
    // A disk of relative radius ε has an image of radius about k·ε·yᵏ/|b|, and its clearance may be only a few times that.
    // The rounding of (yᵏ − a)/b is about 2^−work·max(yᵏ, |a|)/|b|, which these bits keep 2³² times smaller.
    let bits = (wide.log2_norm() - disk.radius().log2()).max(53.0) as usize + 32;
    let work = bits + lost;
    let [a, b] = radical.line();
    let origin = rational::to_ball(&(-a / b), work);
    let b = rational::to_ball(b, bits);
    let centre = y.pow(k, bits).div(&b, bits).add(&origin, work);
    // Within |y|/32k of y, the slope k·yᵏ⁻¹/b changes by a few percent, and yᵏ stays off the negative axis.
    let reach = wide.exponent() - i64::from(k.ilog2()) - 6;
    let around = Ball::new(disk.centre(), Bound::power_of_two(reach));
    let slope = around.pow(k - 1, 64).mul(&IBig::from(k).into(), 64).div(&b, 64);
    let mut image = disk.mapped(&centre, &slope, reach, goal)?;
    if disk.is_real() {
        image.fold_up();
    }
    Some(image)
}

pub(crate) fn solve(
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
    // No disk can show that a root is at zero or on a curve, so those few points are tested exactly. A pole is none of
    // them, even where the numerator vanishes: the clearance of a disk may reach over a pole.
    let mut exact = Vec::new();
    let mut is_any_undecided = false;
    for x in task.curves.iter().flat_map(Curve::real_points).chain([RBig::ZERO]) {
        match radical.is_root(numerator, divisors, &x, &|| control.stopped()) {
            Some(true) => exact.push(x),
            Some(false) => {}
            None => is_any_undecided = true,
        }
    }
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
            let image = image(radical, &disk, task.goal, control)?;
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
        let is_in_doubt = wanted.iter().any(|disk| side(disk).is_none());
        let is_deep = goal < task.goal.shifted(UNDECIDED) && (is_any_undecided || is_in_doubt);
        let is_at_ceiling = goal.log2() < -(control.ceiling as f64)
            || wanted.iter().any(|disk| lost_bits(radical, disk) > control.ceiling);
        if is_done
            || is_deep
            || is_at_ceiling
            || answer.ledger.proof().is_none()
            || control.stopped()
        {
            let degree = wanted.iter().map(|disk| disk.multiplicity()).sum();
            // A root that is not proved real may be no root of the formula at all.
            if is_in_doubt {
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
            let mut ledger = answer.ledger.carried(census, image, Some(Vec::new()));
            if is_at_ceiling {
                ledger.enter(Finding { shortfall: Some(control.at_ceiling), ..Finding::default() });
            }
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
