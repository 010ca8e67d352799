//! Rings in double-double, for where the polynomial's values lie far below its terms.
//!
//! That is so in the stop band of a filter, all around smooth coefficients, and beside a cluster.

use std::f64::consts::TAU;
use std::ops::Range;

use bigfloat_series::Bound;
use bigfloat_series::ladder::DOUBLE_BITS;
use cover::{Domain, Ring};
use fastevals::{Depth, Grid, Table};
use kantorovich::Disk;
use numeric_runtime::{Sort, share};

use super::survey::Survey;
use super::visit::{Source, Visit};
use crate::control::{Control, Stage};
use crate::costs;
use crate::costs::{FEW_ROOTS, Nanoseconds, SMALL_DEGREE};
use crate::ledger::arcs::joined;
use crate::ledger::problem::Problem;
use crate::ledger::{Finding, Ledger, Place, fitted};
use crate::steps::step::{Aim, Offer, OnTable, Outcome, TableStep};
use crate::steps::{REACHABLE, cancellation};

const NAME: &str = "double-double rings";

/// A direct sum in `f64` is sure to shrink a disk this many times. A looser disk needs sums in double-double.
const DIRECT_GAIN: f64 = 16.0;

/// The most bits that may cancel where these rings are to find roots.
const DEEPEST: f64 = 80.0;

/// Visits the open places of a search or of the plane, and the cells of loose disks where that is cheaper than
/// refining them one by one.
#[derive(Default)]
pub(crate) struct DoubleRings {
    /// What it has run for.
    done: Vec<Aim>,
    offered: Option<Aim>,
    /// The number of disks when the loose ones were last found not to be worth a ring.
    weighed: usize,
    /// Whether most open places of the plane are within its precision, once that has been asked.
    sees_enough: Option<bool>,
}

impl TableStep for DoubleRings {
    fn name(&self) -> &'static str {
        NAME
    }

    fn offer(&mut self, OnTable { problem, control }: &OnTable, ledger: &Ledger) -> Option<Offer> {
        let table = problem.table;
        if table.degree() <= SMALL_DEGREE
            || control.ceiling < DOUBLE_BITS
            || self.done.contains(&Aim::Plane)
        {
            return None;
        }
        for aim in [Aim::Search, Aim::Plane].into_iter().filter(|aim| !self.done.contains(aim)) {
            let rings = open_places(ledger, aim)
                .map(|place| costs::double_place(place.terms(table.polygon()), place.cells()));
            let cost: Nanoseconds = rings.sum();
            if cost > 0.0 && (aim == Aim::Search || ledger.missing() > FEW_ROOTS) {
                let sees_enough = || {
                    let places = ledger.plane().unwrap_or_default();
                    !cancellation::matters(cost, ledger.missing(), table.degree())
                        || cancellation::depth(table, places, DOUBLE_BITS, control) < DEEPEST
                };
                if aim == Aim::Plane && !*self.sees_enough.get_or_insert_with(sees_enough) {
                    continue;
                }
                self.offered = Some(aim);
                return Some(aim.at(cost + costs::low_parts(table.degree())));
            }
        }
        let disks = ledger.census().disks().len();
        if !self.done.is_empty() || std::mem::replace(&mut self.weighed, disks) == disks {
            return None;
        }
        let loose = loose_disks(problem, ledger);
        self.offered = Some(Aim::Finish);
        pays(table, &loose).then(|| Aim::Finish.at(ring_cost(table, &loose)))
    }

    fn run(
        &mut self,
        &OnTable { problem, control }: &OnTable,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        let aim = self.offered.unwrap_or(Aim::Finish);
        self.done.push(aim);
        let finding = visit(problem, ledger, aim, control);
        control.timed(Stage::Merge, || ledger.enter(finding));
        Outcome::Done
    }
}

/// The places that rings can serve. Those of the line are too few to repay a transform.
fn open_places(ledger: &Ledger, aim: Aim) -> impl Iterator<Item = &Place> {
    let places = match aim {
        _ if ledger.proof().is_some() => None,
        Aim::Search => ledger.search(),
        Aim::Plane => ledger.plane(),
        Aim::Shortcut | Aim::Finish => None,
    };
    places
        .unwrap_or_default()
        .iter()
        .filter(|place| place.domain() == Domain::Plane && place.is_fitted())
}

/// A disk that lacks digits.
struct Loose {
    /// log2 of its modulus, and its angle as a share of a turn.
    radius: f64,
    share: f64,
    /// Whether a direct sum for it would be in double-double.
    is_deep: bool,
}

impl Loose {
    /// The terms that matter there.
    fn terms(&self, table: &Table) -> usize {
        table.polygon().window(self.radius, 53.0).len()
    }
}

fn loose_disks(problem: &Problem, ledger: &Ledger) -> Vec<Loose> {
    let goal = problem.goal.max(Bound::from(REACHABLE));
    let describe = |disk: &Disk| {
        let radius = disk.to_wide().log2_norm();
        let angle = disk.to_wide().mantissa().arg();
        let is_deep = !disk.meets(goal * DIRECT_GAIN);
        Loose { radius, share: (angle / TAU).rem_euclid(1.0), is_deep }
    };
    let disks = ledger.census().disks();
    share::gather(disks.len(), share::RUN, |i| (!disks[i].meets(goal)).then(|| describe(&disks[i])))
}

fn ring_cost(table: &Table, loose: &[Loose]) -> Nanoseconds {
    costs::double_ring(loose.first().map_or(0, |disk| disk.terms(table)))
        + costs::low_parts(table.degree())
}

/// Whether one ring costs less than refining these disks.
fn pays(table: &Table, loose: &[Loose]) -> bool {
    let mut left = ring_cost(table, loose);
    loose.iter().any(|disk| {
        left -= costs::direct_sum(disk.terms(table), disk.is_deep);
        left < 0.0
    })
}

/// A grid's terms and samples are double-doubles, and the coefficients get their low parts.
fn memory(table: &Table, length: usize) -> u64 {
    (length * if table.is_real() { 32 } else { 64 } + 16 * table.degree()) as u64
}

/// Whether these rings may visit any ring of a table, within the limits of its job.
pub(super) fn can_take_over(table: &Table, control: &Control) -> bool {
    control.ceiling >= DOUBLE_BITS
        && !control.skips(NAME)
        && control.memory.fits(memory(table, 8 * table.degree()))
}

fn visit(problem: &Problem, ledger: &Ledger, aim: Aim, control: &Control) -> Finding {
    let table = problem.table;
    let places = open_places(ledger, aim).collect::<Vec<_>>();
    let mut loose = loose_disks(problem, ledger);
    loose.order_shared_by(|a, b| a.radius.total_cmp(&b.radius));
    let ends = places.iter().flat_map(|place| [place.radii.start, place.radii.end]);
    let ends = ends.chain(loose.first().into_iter().chain(loose.last()).map(|disk| disk.radius));
    let radii = ends.clone().fold(f64::INFINITY, f64::min)..ends.fold(f64::NEG_INFINITY, f64::max);
    let bands = control
        .timed(Stage::Cover, || fitted(table.polygon(), radii, &Depth::Double, Domain::Plane));
    if !bands.iter().all(|(band, rings)| Ring::span(rings, band.clone())) {
        return Finding::default();
    }

    // `left` has the open places of the rings that get no grid.
    let mut visits = Vec::new();
    let mut left = Vec::new();
    for ring in bands.iter().flat_map(|(_, rings)| rings) {
        let Range { start, end } = ring.radii();
        let meeting =
            places.iter().filter(|place| place.radii.start < end && start < place.radii.end);
        let open: Vec<_> = meeting.flat_map(|place| place.arcs.iter().cloned()).collect();
        let loose = &loose[loose.partition_point(|disk| disk.radius < start)..];
        let loose = &loose[..loose.partition_point(|disk| disk.radius <= end)];
        let grid =
            (!open.is_empty() || pays(table, loose)).then(|| Grid::new(table, ring, Depth::Double));
        let Some(grid) = grid.flatten() else {
            left.extend((!open.is_empty()).then(|| Place::new(ring, joined(open, 0.0))));
            continue;
        };
        let arcs = open.into_iter().chain(loose.iter().map(|disk| disk.share..disk.share));
        let place = Place::new(ring, joined(arcs.collect(), 8.0 / ring.cells() as f64));
        let comb = grid.comb(table, &place.both_halves(table.is_real()));
        visits.push(Visit { table, ring, comb, source: Source::Grid(grid) });
    }
    let longest = visits.iter().map(Visit::grid_length).max().unwrap_or(0);
    if visits.is_empty() || !control.may_take(memory(table, longest)) {
        return Finding::default();
    }
    control.allow(DOUBLE_BITS);
    let mut finding = Survey::new(control, aim == Aim::Search).run(visits);
    if aim != Aim::Plane {
        return Finding { disks: finding.disks, counted: finding.counted, ..Finding::default() };
    }
    // The hints of the rings that were not visited still hold.
    let is_left = |t: f64| left.iter().any(|place| place.radii.contains(&t));
    let kept = ledger.hints().iter().filter(|hint| is_left(hint.point.log2_norm()));
    finding.hints.get_or_insert_default().extend(kept);
    finding.open.get_or_insert_default().extend(left);
    finding
}
