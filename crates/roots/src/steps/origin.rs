//! Roots of a bit stream that cannot be told from zero. No disk of theirs is ever small beside its centre, so they get one
//! around zero.

use bigfloat_series::{Ball, Bound, Point};
use kantorovich::Disk;

use super::step::{Aim, Context, Offer, Outcome, Step};
use crate::control::Control;
use crate::costs::Nanoseconds;
use crate::input::values::Values;
use crate::ledger::{Finding, Ledger};

/// A root is told from zero to this many bits, and twice those of the digits.
const BITS: i64 = 256;
/// No more roots share the disk.
const MOST_ROOTS: usize = 256;

/// The largest radius that a disk around zero may have, for this goal of the others.
pub(crate) fn widest(goal: Bound) -> Bound {
    (goal * goal).shifted(-BITS)
}

/// Whether a disk is one that this step makes. Newton's iteration cannot shrink it.
pub(crate) fn is_around_zero(disk: &Disk) -> bool {
    disk.to_wide().is_zero() && !disk.radius().is_zero()
}

/// Adds some exact roots at zero to the disk around it. `None` if there is no such disk.
pub(crate) fn add_zeros(disks: &mut [Disk], zeros: usize) -> Option<()> {
    let disk = disks.iter_mut().find(|disk| is_around_zero(disk))?;
    *disk = Disk::counted(disk.to_ball(), disk.multiplicity() + zeros);
    Some(())
}

#[derive(Default)]
pub(crate) struct AroundZero {
    has_looked: bool,
}

impl Step for AroundZero {
    fn name(&self) -> &'static str {
        "roots at zero"
    }

    fn offer(&mut self, Context { input, task, .. }: &Context, _: &Ledger) -> Option<Offer> {
        if self.has_looked || !task.may_end_at_zero || input.is_exact() {
            return None;
        }
        self.has_looked = input.values()?.is_clear_at_zero();
        (!self.has_looked).then(|| Aim::Search.at(0.0))
    }

    fn run(&mut self, context: &Context, ledger: &mut Ledger, _: Nanoseconds) -> Outcome {
        self.has_looked = true;
        let radius = widest(context.task.goal).shifted(-2);
        let disk =
            context.input.values().and_then(|values| disk(values, radius, context.job.control));
        ledger.enter(Finding { disks: disk.into_iter().collect(), ..Finding::default() });
        Outcome::Prepared
    }
}

/// A disk of at most this radius, with as many roots as there are first coefficients that cannot be told from zero.
///
/// Let p(z) = Σ aₖ·zᵏ + zᵐ·g(z), over k < m. Where |g| > Σ |aₖ|·rᵏ⁻ᵐ for all |z| ≤ 8r, Rouché's theorem gives m roots in the
/// disk of radius r, and as many in that of radius 8r, where the sum is smaller still.
fn disk(values: &dyn Values, most: Bound, control: &Control) -> Option<Disk> {
    let mut size = most.to_wide().exponent();
    let mut bits = 64 + size.unsigned_abs() as usize;
    let mut terms = 1;
    loop {
        if control.stopped() || bits > control.ceiling || terms > 2 * MOST_ROOTS {
            return None;
        }
        let first =
            values.near_zero(terms.min(values.degree()), Bound::ZERO, control.allow(bits))?;
        let Some(count) = first.iter().position(Ball::is_clear_of_zero) else {
            terms *= 2;
            continue;
        };
        let rest = values
            .near_zero(count, Bound::power_of_two(size + 3), bits)?
            .pop()
            .filter(|_| count > 0)?;
        if !rest.is_clear_of_zero() {
            size *= 2;
        }
        let step = |sum: Bound, a: &Ball| (sum + a.norm()).shifted(-size);
        if first[..count].iter().fold(Bound::ZERO, step) * rest.inverse_norm() < Bound::ONE {
            return Some(Disk::counted(Ball::new(Point::ZERO, Bound::power_of_two(size)), count));
        }
        bits *= 2;
    }
}
