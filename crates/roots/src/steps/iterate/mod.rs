//! All the roots of a function, by Aberth's iteration and Newton's interval test.
//!
//! Guesses come from values in `f64`, or in double-double where those are noise. One value in double-double, with the
//! slope on a small disk around it, then proves each root by itself. What is left goes to recovery.

mod starts;

use std::sync::atomic::{AtomicU64, Ordering};

use bigfloat_series::{Ball, Bound, Coefficients, Complex64, Extended, Wide};
use kantorovich::{Census, Disk};
use numeric_runtime::share;
use polyformula::Site;
use smallsolve::{Cloud, Member};

use crate::control::{Control, Stage};
use crate::costs;
use crate::costs::Nanoseconds;
use crate::input::function::{Deflated, site};
use crate::isolated::job::{Answer, Job, Task};
use crate::isolated::pipeline;
use crate::ledger::problem::Repeats;
use crate::ledger::{Finding, Hint, Ledger};
use crate::steps::recover::{Terms, find_missing, turn};

/// The iteration ends after so many sweeps in which no point has settled.
const PATIENCE: usize = 100;
/// From the first of these sweeps on, once in so many, the values in `f64` are compared with better ones.
const AUDITS: (usize, usize) = (16, 8);
/// At an audit, more than so many points start over if under one in so many of them has just settled.
const STRAGGLERS: (usize, usize) = (100, 12);
/// A point needs double-double if its spacing is below this share of its modulus.
const CROWDED: f64 = 1e-10;
/// The first disk of the interval test is this many bits below the spacing, and each other so many below the last.
const REACH: (i64, i64) = (20, 12);
const MOST_TESTS: usize = 6;
/// The iteration starts over on the roots that are missing at most this often.
const MOST_PASSES: usize = 4;

/// The iteration on one function. For an even one, its points are the squares of the variable.
struct Iteration<'a> {
    values: &'a Deflated<'a>,
    control: &'a Control<'a>,
    goal: Bound,
    /// How many values in `f64` its guesses may cost, and have cost.
    budget: u64,
    spent: AtomicU64,
}

impl Iteration<'_> {
    fn is_over(&self) -> bool {
        self.control.stopped() || self.spent.load(Ordering::Relaxed) > self.budget
    }

    /// `work` on runs of points, side by side. A run that starts after the job is stopped gives `None` for each.
    fn in_runs<T: Sync, U: Send>(
        &self,
        points: &[T],
        work: impl Fn(&[T]) -> Vec<Option<U>> + Sync,
    ) -> Vec<Option<U>> {
        let length =
            ((2e5 / self.values.function.cost()) as usize).clamp(1, 1024).next_multiple_of(16);
        share::gather(points.len().div_ceil(length), 1, |run| {
            let run = &points[run * length..points.len().min((run + 1) * length)];
            if self.control.stopped() { run.iter().map(|_| None).collect() } else { work(run) }
        })
    }

    /// The variable at a member, and its spacing there.
    fn variable(&self, member: &Member) -> (Site, f64) {
        let (high, low) = (member.high, member.low);
        if !self.values.is_even {
            return (Site { high, low }, member.spacing);
        }
        let ([high, low, root], half) =
            ([high, low, high.sqrt()].map(|z| Extended::from(Wide::from(z))), Wide::from(0.5));
        let root =
            site(root + ((high + low - root * root).to_wide() * half / root.to_wide()).into());
        (root, member.spacing / (2.0 * root.high.norm()))
    }

    /// Newton's quotient in the iteration's variable, from that of the function at z.
    fn own_quotient(&self, z: Complex64, quotient: Complex64) -> Complex64 {
        // Where the function is flat, the quotient overflows. Any huge one then says the same.
        let quotient = if quotient.l1_norm() > 1e100 * z.l1_norm() { z * 1e100 } else { quotient };
        let deflated = match self.values.zeros {
            0 => quotient,
            zeros => quotient.fdiv(1.0 - quotient.fdiv(z) * zeros as f64),
        };
        if self.values.is_even { deflated * z * 2.0 } else { deflated }
    }

    fn rough(&self, points: &[Complex64]) -> Vec<Option<Complex64>> {
        self.in_runs(points, |run| {
            let run: Vec<_> =
                run.iter().map(|z| if self.values.is_even { z.sqrt() } else { *z }).collect();
            run.iter()
                .zip(self.values.function.quotients(&run))
                .map(|(&z, q)| Some(self.own_quotient(z, q)))
                .collect()
        })
    }

    /// p′/p, roughly. It is NaN where the values overflow.
    fn field(&self, points: &[Complex64]) -> Vec<Complex64> {
        self.rough(points).into_iter().map(|q| q.map_or(Complex64::ZERO, |q| q.finv())).collect()
    }

    /// `None` where the value cannot be told from zero.
    fn fine(&self, members: &[Member]) -> Vec<Option<Complex64>> {
        self.in_runs(members, |run| {
            let points: Vec<_> =
                run.iter().map(|member| (self.variable(member).0, i64::MIN)).collect();
            let quotient = |((z, _), [value, slope]): (&(Site, i64), [Ball; 2])| {
                let quotient = (value.centre().to_wide() / slope.centre().to_wide()).in_units(0);
                (value.relative_radius() < 0.25.into()).then(|| self.own_quotient(z.high, quotient))
            };
            points.iter().zip(self.values.function.enclosures(&points)).map(quotient).collect()
        })
    }

    /// The quotients for one sweep. An audit takes all of them in both precisions, and notes where those differ.
    fn quotients(&self, members: &mut [Member], is_audit: bool) -> Vec<Option<Complex64>> {
        for member in &mut *members {
            member.is_delicate |= member.spacing < CROWDED * member.high.l1_norm();
        }
        let plain: Vec<_> =
            members.iter().filter(|member| !member.is_delicate).map(|member| member.high).collect();
        let delicate: Vec<_> =
            members.iter().filter(|member| is_audit || member.is_delicate).copied().collect();
        let values = plain.len() + costs::BOUNDED_VALUE * delicate.len();
        self.spent.fetch_add(values as u64, Ordering::Relaxed);
        let (mut rough, mut fine) =
            (self.rough(&plain).into_iter(), self.fine(&delicate).into_iter());
        let quotient = |member: &mut Member| match (member.is_delicate, is_audit) {
            (true, _) => fine.next()?,
            (false, false) => rough.next()?,
            (false, true) => {
                let (rough, fine) = (rough.next()?, fine.next()?);
                member.is_delicate =
                    !rough.zip(fine).is_some_and(|(a, b)| (a - b).norm() < 1e-2 * b.norm());
                fine
            }
        };
        members.iter_mut().map(quotient).collect()
    }

    fn guess(&self, starts: Vec<Member>, known: &[(Member, usize)]) -> Vec<Member> {
        let total = starts.len();
        let (mut cloud, mut last, mut idle) = (Cloud::new(starts, known), total, 0);
        // How many points moved at the last start, and the sweeps since then.
        let (mut started, mut sweeps) = (total, 0);
        while last > 0 && idle <= PATIENCE && !self.is_over() {
            let is_audit = sweeps >= AUDITS.0 && sweeps % AUDITS.1 == 0;
            cloud.sweep(|members| self.quotients(members, is_audit));
            let moving = cloud.moving();
            let is_slow = moving > STRAGGLERS.0 && last - moving < last / STRAGGLERS.1;
            (last, idle, sweeps) = (moving, if moving < last { 0 } else { idle + 1 }, sweeps + 1);
            if is_slow && is_audit && moving < started / 2 {
                cloud.restart(|points| (!self.control.stopped()).then(|| self.field(points)));
                (started, sweeps) = (moving, 0);
            }
            self.control.report(Stage::Candidates, total - moving, total);
        }
        cloud.into_members()
    }

    /// The best disk that the interval test gives at each point, from the first reach that goes with it.
    fn test(&self, mut points: Vec<(Site, i64)>) -> Vec<Disk> {
        let (mut done, mut held) = (Vec::new(), vec![None::<Disk>; points.len()]);
        for _ in 0..MOST_TESTS {
            let results = self.in_runs(&points, |run| {
                let jets = self.values.function.enclosures(run);
                run.iter().zip(jets).map(|(&point, jet)| Some(self.newton(point, &jet))).collect()
            });
            points.clear();
            for (old, result) in std::mem::take(&mut held).into_iter().zip(results) {
                let is_better = |disk: &Disk| {
                    old.as_ref().is_none_or(|old| disk.radius().shifted(2) < old.radius())
                };
                match result.map(|(next, disk)| (next, disk.filter(is_better))) {
                    Some((_, Some(disk))) if disk.meets(self.goal) => done.push(disk),
                    Some((next, disk)) if disk.is_some() || old.is_none() => {
                        points.push(next);
                        held.push(disk);
                    }
                    _ => done.extend(old),
                }
            }
        }
        done.extend(held.into_iter().flatten());
        done
    }

    /// The point and the reach to try next, and the disk that these give.
    fn newton(&self, (z, reach): (Site, i64), jet: &[Ball; 2]) -> ((Site, i64), Option<Disk>) {
        let (next, disk) = Disk::by_interval_newton(&z.to_point(), jet, reach, self.goal);
        if jet[1].relative_radius() >= 0.25.into() || next.norm() >= 1e140.into() {
            return ((z, reach - REACH.1), disk);
        }
        // The next reach must hold Newton's next step, with room for a disk's margin.
        let least = next.radius().max(next.norm().shifted(-100)).to_wide().exponent() + 6;
        ((site(Extended::near(next.centre())), (reach - REACH.1).max(least)), disk)
    }

    /// A disk for each member that gives one, and for an even function its negative. Of a real function, the members
    /// below the axis are left to their mirror images.
    fn prove(&self, members: &[Member]) -> Vec<Disk> {
        let is_needed =
            |member: &&Member| !self.values.is_real || member.high.im > -member.spacing / 4.0;
        let start = |member: &Member| {
            let (z, spacing) = self.variable(member);
            (z, Wide::from(spacing).exponent() - REACH.0)
        };
        let points: Vec<_> = members.iter().filter(is_needed).map(start).collect();
        // A disk that reaches zero may hold a root that was divided out.
        let disks = self.test(points).into_iter().filter(|disk| disk.meets(1e-3.into()));
        disks
            .flat_map(|disk| self.values.is_even.then(|| disk.negated()).into_iter().chain([disk]))
            .collect()
    }

    /// The roots of a census in the iteration's variable, each with its multiplicity.
    fn known(&self, census: &Census) -> Vec<(Member, usize)> {
        let member = |disk: Disk| {
            let (z, Complex64 { re, im }) =
                (Extended::near(&disk.centre()), disk.to_wide().mantissa());
            let z = site(if self.values.is_even { z * z } else { z });
            let mut member = Member::new(z.high);
            member.shift(z.low);
            (!self.values.is_even || (re, im) > (0.0, 0.0)).then_some((member, disk.multiplicity()))
        };
        census.clone().into_disks(0).into_iter().filter_map(member).collect()
    }
}

/// The members that are nearest to no root of `known`, as many as `count`, with others beside them if they are too few.
fn strays(mut members: Vec<Member>, known: &[(Member, usize)], count: usize) -> Vec<Member> {
    let mut roots: Vec<_> = known.iter().map(|(root, _)| (root.high, false)).collect();
    roots.sort_by(|a, b| a.0.re.total_cmp(&b.0.re));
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

/// Proves the roots that double-double can. The ledger has a hint for each of the others. `poles` may suggest where to start.
/// Where more bits cancel than it has, its points wander, so it gives up once it has cost as much as an `alternative`.
pub(crate) fn isolate(
    task: &Task,
    values: &Deflated,
    poles: &[Complex64],
    alternative: Option<Nanoseconds>,
    control: &Control,
) -> Ledger {
    let cost = costs::iteration(values.degree, values.function.cost());
    let budget = alternative.map_or(f64::INFINITY, |other| other.max(costs::OVERRUN * cost));
    let budget = (budget / values.function.cost()) as u64;
    let (entry, iteration) = (
        control.begin("iteration", task.depth, Some(cost)),
        Iteration { values, control, goal: task.goal, budget, spent: AtomicU64::new(0) },
    );
    control.record(|stats| _ = stats.cover.get_or_insert("none, as the formula is evaluated"));
    let (mut census, halves) =
        (Census::new(values.degree, values.is_real), if values.is_even { 2 } else { 1 });
    let field = |points: &[Complex64]| iteration.field(points);
    let squares = poles.iter().filter(|z| (z.re, z.im) > (0.0, 0.0)).map(|z| z * z);
    let poles: Vec<_> = if values.is_even { squares.collect() } else { poles.to_vec() };
    let starts = || {
        let count = values.degree / halves;
        starts::beside_poles(count, &poles)
            .or_else(|| starts::spread(count, &field, &|| control.stopped()))
    };
    let mut members: Vec<_> =
        control.timed(Stage::Cover, starts).into_iter().flatten().map(Member::new).collect();
    let mut known = Vec::new();
    for _ in 0..MOST_PASSES {
        let before = census.count();
        members = control.timed(Stage::Candidates, || iteration.guess(members, &known));
        let disks = control.timed(Stage::Proofs, || iteration.prove(&members));
        control.timed(Stage::Merge, || census.extend(disks));
        let missing = values.degree.saturating_sub(census.count());
        if missing == 0 || control.stopped() {
            members.clear();
            break;
        }
        known = iteration.known(&census);
        members = strays(members, &known, missing.div_ceil(halves));
        if census.count() == before || iteration.is_over() {
            break;
        }
    }
    let points = members.iter().map(|member| iteration.variable(member).0.high);
    let hints = points.flat_map(|z| [z, -z].into_iter().take(halves)).map(|z| Hint::root(z.into()));
    let mut ledger = Ledger::from(census);
    ledger.enter(Finding { hints: Some(hints.collect()), ..Finding::default() });
    control.end(entry, ledger.census().count());
    ledger
}

/// Enters the roots that are still missing, from values in balls.
pub(crate) fn recover(
    task: &Task,
    values: &Deflated,
    ledger: &mut Ledger,
    repeats: Repeats,
    control: &Control,
) {
    if ledger.proof().is_none() && !control.stopped() {
        let entry = control.begin("recovery", task.depth, None);
        control.record(|stats| stats.fallback += ledger.missing());
        find_missing(
            values,
            ledger,
            Terms { goal: task.goal, clusters: task.allows_clusters(), repeats },
            control,
        );
        control.end(entry, ledger.census().count());
    }
}

/// Gives the disks their digits and their sides. `source` gives the coefficients, if they can be had.
pub(crate) fn finish<'a>(
    task: &'a Task,
    values: &'a Deflated,
    source: &'a (dyn Fn() -> Option<&'a dyn Coefficients> + Sync),
    ledger: Ledger,
    control: &'a Control,
) -> Answer {
    let job =
        Job { task, source, values, table: None, back: None, ledger, control, finest: task.goal };
    pipeline::finish(job, values.zeros)
}
