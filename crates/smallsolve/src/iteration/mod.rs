//! Guesses at all the roots of a polynomial that is known only by its values, by Aberth's iteration.
//!
//! They come from values in `f64`, or from finer ones where those are noise.

pub mod starts;

use bigfloat_series::Complex64;
use numeric_runtime::Sort;

use crate::cloud::{Cloud, Member};
use crate::starts::turn;

/// The iteration ends after so many sweeps in which no point has settled.
const PATIENCE: usize = 100;
/// From the first of these sweeps on, once in so many, the values in `f64` are compared with better ones.
const AUDITS: (usize, usize) = (16, 8);
/// At an audit, more than so many points start over if under one in so many of them has just settled.
const STRAGGLERS: (usize, usize) = (100, 12);
/// A point needs double-double if its spacing is below this share of its modulus.
const CROWDED: f64 = 1e-10;

/// Newton's quotients p/p′ of a polynomial, and the limits on asking for them.
pub trait Quotients {
    /// The quotients in `f64`. `None` where the work was stopped.
    fn rough(&self, points: &[Complex64]) -> Vec<Option<Complex64>>;

    /// The same from values in double-double. `None` also where the value cannot be told from zero.
    fn fine(&self, members: &[Member]) -> Vec<Option<Complex64>>;

    /// Is told how many quotients of each kind a sweep takes.
    fn charge(&self, rough: usize, fine: usize);

    /// Is told after each sweep how many points have settled.
    fn report(&self, settled: usize, total: usize);

    /// Whether all work should end at once.
    fn is_stopped(&self) -> bool;

    /// Whether no further sweep should start.
    fn is_over(&self) -> bool;

    /// p′/p, roughly. It is NaN where the values overflow.
    fn field(&self, points: &[Complex64]) -> Vec<Complex64> {
        self.rough(points).into_iter().map(|q| q.map_or(Complex64::ZERO, |q| q.finv())).collect()
    }

    /// Moves the `starts` until they settle. `known` are the other roots, each with its multiplicity.
    fn guess(&self, starts: Vec<Member>, known: &[(Member, usize)]) -> Vec<Member> {
        let total = starts.len();
        let mut cloud = Cloud::new(starts, known);
        let mut moving = total;
        let mut idle = 0;
        // How many points moved at the last start, and the sweeps since then.
        let mut started = total;
        let mut sweeps = 0;
        while moving > 0 && idle <= PATIENCE && !self.is_over() {
            let is_audit = sweeps >= AUDITS.0 && sweeps % AUDITS.1 == 0;
            cloud.sweep(|members| quotients(self, members, is_audit));
            let before = std::mem::replace(&mut moving, cloud.moving());
            let is_slow = moving > STRAGGLERS.0 && before - moving < before / STRAGGLERS.1;
            idle = if moving < before { 0 } else { idle + 1 };
            sweeps += 1;
            if is_slow && is_audit && moving < started / 2 {
                cloud.restart(|points| (!self.is_stopped()).then(|| self.field(points)));
                started = moving;
                sweeps = 0;
            }
            self.report(total - moving, total);
        }
        cloud.into_members()
    }
}

/// The quotients for one sweep. An audit takes all of them in both precisions, and notes where those differ.
fn quotients(
    values: &(impl Quotients + ?Sized),
    members: &mut [Member],
    is_audit: bool,
) -> Vec<Option<Complex64>> {
    for member in &mut *members {
        member.is_delicate |= member.spacing < CROWDED * member.high.l1_norm();
    }
    let plain: Vec<_> =
        members.iter().filter(|member| !member.is_delicate).map(|member| member.high).collect();
    let delicate: Vec<_> =
        members.iter().filter(|member| is_audit || member.is_delicate).copied().collect();
    values.charge(plain.len(), delicate.len());
    let mut rough = values.rough(&plain).into_iter();
    let mut fine = values.fine(&delicate).into_iter();
    let quotient = |member: &mut Member| match (member.is_delicate, is_audit) {
        (true, _) => fine.next()?,
        (false, false) => rough.next()?,
        (false, true) => {
            let rough = rough.next()?;
            let fine = fine.next()?;
            member.is_delicate =
                !rough.zip(fine).is_some_and(|(a, b)| (a - b).norm() < 1e-2 * b.norm());
            fine
        }
    };
    members.iter_mut().map(quotient).collect()
}

/// The members that are nearest to no root of `known`, as many as `count`, with others beside them if they are too few.
pub fn strays(mut members: Vec<Member>, known: &[(Member, usize)], count: usize) -> Vec<Member> {
    let mut roots: Vec<_> = known.iter().map(|(root, _)| (root.high, false)).collect();
    roots.order_by(|a, b| a.0.re.total_cmp(&b.0.re));
    let all = members.clone();
    members.retain(|member| {
        let reach = 1e-3 * member.spacing + 4e-16 * member.high.l1_norm();
        let first = roots.partition_point(|root| root.0.re < member.high.re - reach);
        let mut strip =
            roots[first..].iter_mut().take_while(|root| root.0.re <= member.high.re + reach);
        let own = strip
            .find(|(root, is_taken)| !is_taken && (root - member.high).l1_norm() <= 2.0 * reach);
        own.map(|root| root.1 = true).is_none()
    });
    members.extend(all.into_iter().cycle().take(count.saturating_sub(members.len())));
    members.truncate(count);
    members
        .iter_mut()
        .enumerate()
        .for_each(|(n, member)| member.shift(turn(n) * member.spacing / 8.0));
    members
}
