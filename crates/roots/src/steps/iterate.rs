//! All the roots of a function, by Aberth's iteration and Newton's interval test.
//!
//! Guesses come from values in `f64`, or in double-double where those are noise. One value in double-double, with the
//! slope on a small disk around it, then proves each root by itself. What is left goes to recovery.

use std::sync::atomic::{AtomicU64, Ordering};

use bigfloat_series::{Ball, Bound, Complex64, Extended, Wide};
use kantorovich::{Census, Disk};
use polyformula::Site;
use smallsolve::Member;
use smallsolve::iteration::{Quotients, starts, strays};

use super::composed::Composed;
use super::interval::IntervalTest;
use super::step::{Aim, Context, Offer, Outcome, Step};
use crate::control::{Control, Stage};
use crate::costs::{self, Nanoseconds};
use crate::input::function::{DOUBLE_BITS, Deflated, site};
use crate::ledger::{Finding, Hint, Ledger};
use crate::settings::{Method, memory};

/// The first disk of the interval test is this many bits below the spacing.
const REACH: i64 = 20;
/// The iteration starts over on the roots that are missing at most this often.
const MOST_PASSES: usize = 4;

/// The iteration on one function. For an even one, its points are the squares of the variable.
struct Iteration<'s, 'a> {
    values: &'s Deflated<'a>,
    control: &'a Control<'a>,
    goal: Bound,
    /// How many values in `f64` its guesses may cost, and have cost.
    budget: u64,
    spent: AtomicU64,
}

impl Quotients for Iteration<'_, '_> {
    fn rough(&self, points: &[Complex64]) -> Vec<Option<Complex64>> {
        self.test().in_runs(points, |run| {
            let run: Vec<_> =
                run.iter().map(|z| if self.values.is_even { z.sqrt() } else { *z }).collect();
            run.iter()
                .zip(self.values.function.quotients(&run))
                .map(|(&z, q)| Some(self.own_quotient(z, q)))
                .collect()
        })
    }

    fn fine(&self, members: &[Member]) -> Vec<Option<Complex64>> {
        self.test().in_runs(members, |run| {
            let points: Vec<_> =
                run.iter().map(|member| (self.variable(member).0, i64::MIN)).collect();
            let quotient = |((z, _), [value, slope]): (&(Site, i64), [Ball; 2])| {
                let quotient = (value.centre().to_wide() / slope.centre().to_wide()).in_units(0);
                (value.relative_radius() < 0.25.into()).then(|| self.own_quotient(z.high, quotient))
            };
            points.iter().zip(self.values.function.enclosures(&points)).map(quotient).collect()
        })
    }

    fn charge(&self, rough: usize, fine: usize) {
        self.spent.fetch_add((rough + costs::BOUNDED_VALUE * fine) as u64, Ordering::Relaxed);
    }

    fn report(&self, settled: usize, total: usize) {
        self.control.report(Stage::Candidates, settled, total);
    }

    fn is_stopped(&self) -> bool {
        self.control.stopped()
    }

    fn is_over(&self) -> bool {
        self.control.stopped() || self.spent.load(Ordering::Relaxed) > self.budget
    }
}

impl Iteration<'_, '_> {
    fn test(&self) -> IntervalTest<'_> {
        IntervalTest { function: &*self.values.function, goal: self.goal, control: self.control }
    }

    /// The variable at a member, and its spacing there.
    fn variable(&self, member: &Member) -> (Site, f64) {
        let (high, low) = (member.high, member.low);
        if !self.values.is_even {
            return (Site { high, low }, member.spacing);
        }
        let [high, low, root] = [high, low, high.sqrt()].map(|z| Extended::from(Wide::from(z)));
        let half = Wide::from(0.5);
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

    /// A disk for each member that gives one, and for an even function its negative. Of a real function, the members
    /// below the axis are left to their mirror images.
    fn prove(&self, members: &[Member]) -> Vec<Disk> {
        let is_needed =
            |member: &&Member| !self.values.is_real || member.high.im > -member.spacing / 4.0;
        let start = |member: &Member| {
            let (z, spacing) = self.variable(member);
            (z, Wide::from(spacing).exponent() - REACH)
        };
        let points: Vec<_> = members.iter().filter(is_needed).map(start).collect();
        // A disk that reaches zero may hold a root that was divided out.
        let disks =
            self.test().disks(points).into_iter().flatten().filter(|disk| disk.meets(1e-3.into()));
        disks
            .flat_map(|disk| self.values.is_even.then(|| disk.negated()).into_iter().chain([disk]))
            .collect()
    }

    /// The roots of a census in the iteration's variable, each with its multiplicity.
    fn known(&self, census: &Census) -> Vec<(Member, usize)> {
        let member = |disk: Disk| {
            let z = Extended::near(&disk.centre());
            let Complex64 { re, im } = disk.to_wide().mantissa();
            let z = site(if self.values.is_even { z * z } else { z });
            let mut member = Member::new(z.high);
            member.shift(z.low);
            (!self.values.is_even || (re, im) > (0.0, 0.0)).then_some((member, disk.multiplicity()))
        };
        census.clone().into_disks(0).into_iter().filter_map(member).collect()
    }
}

/// Proves the roots that double-double can, and leaves a hint for each of the others.
#[derive(Default)]
pub(crate) struct Iterate {
    has_run: bool,
}

impl Step for Iterate {
    fn name(&self) -> &'static str {
        "iteration"
    }

    fn offer(
        &mut self,
        context @ Context { input, task, job, .. }: &Context,
        _: &Ledger,
    ) -> Option<Offer> {
        let is_of_use = !self.has_run && input.table().is_none() && input.few_terms().is_none();
        let values = input.function().filter(|_| is_of_use)?;
        let degree = values.degree;
        let bits = -task.goal.log2();
        // Where most of the leading terms cancel exactly, their rounding errors would not.
        let is_unfit =
            input.graph().is_some_and(|graph| graph.degree_bound() > 2 * (degree + values.zeros))
                || task.method != Method::Auto
                || job
                    .settings
                    .check_memory(memory::of_iteration(degree, job.settings.digits))
                    .is_err();
        if is_unfit && context.expanded_cost().is_some() {
            return None;
        }
        let graph = input.graph().filter(|_| bits + 8.0 > DOUBLE_BITS as f64);
        let roots = degree >> usize::from(values.is_real);
        let digits =
            graph.map_or(0.0, |graph| costs::formula_digits(roots, graph.operations(), bits));
        Some(Aim::Plane.at(costs::iteration(degree, values.function.cost()) + digits))
    }

    /// Where more bits cancel than it has, its points wander. So it gives up once it has cost as much as an expansion would.
    fn run(
        &mut self,
        context @ Context { input, task, job, .. }: &Context,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        self.has_run = true;
        let Some(values) = input.function() else { return Outcome::Done };
        if let Err(error) =
            job.settings.check_memory(memory::of_iteration(values.degree, job.settings.digits))
        {
            return Outcome::Refused(error);
        }
        job.control
            .record(|stats| _ = stats.cover.get_or_insert("none, as the formula is evaluated"));
        let cost = costs::iteration(values.degree, values.function.cost());
        let composed = Composed::new(context, cost / 2.0);
        let in_factors = composed.as_ref().map(|composed| composed.function(values));
        let values = in_factors.as_ref().unwrap_or(values);
        let least = costs::OVERRUN * cost;
        let budget = context.expanded_cost().map_or(f64::INFINITY, |other| other.max(least));
        let budget = (budget / values.function.cost()) as u64;
        let iteration =
            Iteration { values, control: job.control, goal: task.goal, budget, spent: 0.into() };
        iterate(&iteration, &task.poles, ledger);
        Outcome::Done
    }
}

/// `poles` may suggest where to start.
fn iterate(
    iteration @ Iteration { values, control, .. }: &Iteration,
    poles: &[Complex64],
    ledger: &mut Ledger,
) {
    let halves = if values.is_even { 2 } else { 1 };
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
        let before = ledger.missing();
        members = control.timed(Stage::Candidates, || iteration.guess(members, &known));
        let disks = control.timed(Stage::Proofs, || iteration.prove(&members));
        control.timed(Stage::Merge, || ledger.enter(Finding { disks, ..Finding::default() }));
        let missing = ledger.missing();
        if missing == 0 || control.stopped() {
            members.clear();
            break;
        }
        known = iteration.known(ledger.census());
        members = strays(members, &known, missing.div_ceil(halves));
        if missing == before || iteration.is_over() {
            break;
        }
    }
    let points = members.iter().map(|member| iteration.variable(member).0.high);
    let hints = points.flat_map(|z| [z, -z].into_iter().take(halves)).map(|z| Hint::root(z.into()));
    ledger.enter(Finding { hints: Some(hints.collect()), ..Finding::default() });
}
