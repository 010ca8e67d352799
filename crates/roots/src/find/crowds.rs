//! Parting many small groups of close roots at once, by magnifying the cells that hold them.
//!
//! That is what rounding makes of repeated roots: a cascade of filters in floats, or a function that touches zero.

use bigfloat_series::{Bound, Complex64, Wide};
use fastevals::precise::{Lens, View, least_memory, lenses};
use kantorovich::{Disk, Enclosure};

use super::REACHABLE;
use super::cells::{Atlas, MARGIN, solve_one};
use crate::control::{Control, Stage};
use crate::costs::{self, MANY_ROOTS, Nanoseconds};
use crate::ledger::{Finding, Hint, Ledger};
use crate::memory;
use crate::problem::Problem;
use crate::step::{Aim, Context, Offer, Outcome, Step};

/// The precisions of the cells. The first is what double-double gives.
const BITS: [usize; 2] = [75, 150];
/// In the variable of a view: roots this close are a group, and its next view is at least and at most so wide.
const CLOSE: f64 = 1.0 / 32.0;
const RADII: (f64, f64) = (1e-6, 0.25);

/// Looks again at the roots that models saw and could not prove, if there are many.
#[derive(Default)]
pub(crate) struct MagnifiedCells {
    has_run: bool,
}

impl Step for MagnifiedCells {
    fn name(&self) -> &'static str {
        "magnified cells"
    }

    fn offer(
        &mut self,
        Context { problem, control, .. }: &Context,
        ledger: &Ledger,
    ) -> Option<Offer> {
        ledger.plane().filter(|_| !self.has_run && BITS[0] <= control.ceiling)?;
        let seen = ledger.hints().iter().filter(|hint| hint.is_root).count().min(ledger.missing());
        (seen >= MANY_ROOTS)
            .then(|| Aim::Plane.at(costs::magnified_cells(problem.table.degree(), seen)))
    }

    fn run(
        &mut self,
        &Context { problem, control, .. }: &Context,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        self.has_run = true;
        let finding = magnify(problem, ledger, control);
        control.timed(Stage::Merge, || ledger.enter(finding));
        Outcome::Done
    }
}

fn magnify(problem: &Problem, ledger: &Ledger, control: &Control) -> Finding {
    let (mut hints, mut disks) = (ledger.hints().to_vec(), Vec::new());
    for bits in BITS {
        let seen: Vec<_> =
            hints.iter().filter(|hint| hint.is_root).map(|hint| hint.point).collect();
        if seen.len().min(ledger.missing()) < MANY_ROOTS || bits > control.ceiling {
            break;
        }
        let needed = least_memory(problem.table.degree(), bits)
            + memory::of_precise_roots(seen.len(), 0) / 2;
        if !control.may_take(needed) {
            break;
        }
        let look = |lens: &Lens| {
            let mut found = Finding::default();
            descend(lens, &lens.whole(), true, problem.goal, &mut found);
            found
        };
        let (bits, stop) = (control.allow(bits), || control.stopped());
        let found =
            control.timed(Stage::Recovery, || lenses(problem.table, &seen, bits, &stop, &look));
        hints.retain(|hint| !hint.is_root);
        for finding in found {
            disks.extend(finding.disks);
            hints.extend(finding.hints.into_iter().flatten());
        }
    }
    Finding { disks, hints: Some(hints), ..Finding::default() }
}

/// Proves what a view shows, and goes on to a closer view of each group of roots that is left.
fn descend(lens: &Lens, view: &View, is_whole: bool, goal: Bound, found: &mut Finding) {
    let (model, chart) = ((view.model(), view.error()), Chart { lens, view, is_whole, goal });
    let mut harvest = solve_one(model, &chart, false);
    found.disks.append(&mut harvest.disks);
    let mut left: Vec<_> = harvest.hints.iter().map(|hint| hint.point.in_units(0)).collect();
    while let Some(first) = left.pop() {
        let others = left.extract_if(.., |x| (*x - first).norm() < CLOSE);
        let group: Vec<_> = others.chain([first]).collect();
        let centre = group.iter().sum::<Complex64>() / group.len() as f64;
        let spread = group.iter().map(|x| (x - centre).norm()).fold(0.0, f64::max);
        let radius = (8.0 * spread).clamp(RADII.0, RADII.1);
        match view.can_sharpen().then(|| lens.closer(view, centre, radius)).flatten() {
            Some(closer) => descend(lens, &closer, false, goal, found),
            None => {
                let (origin, factor) = view.chart();
                let hint = |&x: &Complex64| Hint::root((origin + &(factor * &x.into())).to_wide());
                found.hints.get_or_insert_default().extend(group.iter().map(hint));
            }
        }
    }
}

struct Chart<'a> {
    lens: &'a Lens<'a>,
    view: &'a View,
    is_whole: bool,
    goal: Bound,
}

impl Atlas for Chart<'_> {
    fn certify(&self, _: usize, enclosure: Enclosure) -> Option<Disk> {
        let (origin, factor) = self.view.chart();
        let disk = enclosure.certify_at(origin, factor, self.goal)?;
        (disk.meets(self.goal.max(REACHABLE.into())) || !self.view.can_sharpen()).then_some(disk)
    }

    /// Hints stay in the variable of the view, where they are still apart.
    fn locate(&self, _: usize, x: Complex64) -> Wide {
        x.into()
    }

    fn owns(&self, x: Complex64) -> bool {
        if self.is_whole { self.lens.owns(self.view, x, MARGIN) } else { x.norm_sqr() < 0.8 }
    }
}
