//! The open cells of the plane at rising precision, with a closer view of each group of roots that they show.
//!
//! It is for values that lie a few hundred bits below the terms, and for what rounding makes of repeated roots: a
//! cascade of filters in floats, or a function that touches zero.

mod groups;

use std::f64::consts::TAU;

use bigfloat_series::{Bound, Complex64, Point};
use cover::Ring;
use fastevals::Table;
use fastevals::precise::{LocalSeries, View};
use groups::{Group, Sight};
use kantorovich::{Disk, Enclosure};
use numeric_runtime::share;

use super::cells::MARGIN;
use super::{REACHABLE, cancellation};
use crate::control::{Control, Stage};
use crate::costs;
use crate::costs::{FEW_ROOTS, Nanoseconds};
use crate::ledger::problem::Problem;
use crate::ledger::{Finding, Hint, Ledger, Place};
use crate::steps::step::{Aim, Offer, OnTable, Outcome, TableStep};

/// The precisions, which are tried in turn.
const BITS: [usize; 3] = [100, 200, 400];
/// The bits beyond those that cancel which a proof needs.
const SPARE_BITS: f64 = 30.0;
/// Up to this degree the rings go side by side. Above it, one has work for all the threads, and takes much memory.
const SHARED: usize = 30_000;
/// One task takes so many sites.
const RUN: usize = 64;
/// A closer view is made for the roots within this radius of its variable.
const FIELD: f64 = 0.9;

/// A disk of a ring that lacks roots.
#[derive(Clone)]
struct Site {
    /// Its centre, and its radius over the modulus of that.
    disk: (Point, f64),
    /// How many roots a wider view has seen in it. A whole cell has no such count.
    roots: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Magnify {
    /// The index of its next precision.
    level: usize,
    /// What its last run left open on each ring.
    left: Option<Vec<(Ring, Vec<Site>)>>,
    /// The roots that were missing at its last offer, and the cost of that.
    offered: Option<(usize, Option<Nanoseconds>)>,
}

/// What some sites gave.
#[derive(Default)]
struct Yield {
    disks: Vec<Disk>,
    /// Those that need more bits.
    left: Vec<Site>,
    hints: Vec<Hint>,
}

impl TableStep for Magnify {
    fn name(&self) -> &'static str {
        "magnified cells"
    }

    fn offer(&mut self, OnTable { problem, control }: &OnTable, ledger: &Ledger) -> Option<Offer> {
        let table = problem.table;
        let places = ledger.plane()?;
        let missing = ledger.missing();
        if missing <= FEW_ROOTS {
            return None;
        }
        if self.offered.is_none_or(|offered| offered.0 != missing) {
            let mut cost = self.cost(table, places, missing, control);
            let is_first = self.left.is_none() && self.level == 0;
            if is_first
                && cost.is_some_and(|cost| cancellation::matters(cost, missing, table.degree()))
            {
                let depth = cancellation::depth(
                    table,
                    places,
                    BITS[BITS.len() - 1].min(control.ceiling),
                    control,
                );
                self.level = BITS.partition_point(|&bits| (bits as f64) < depth + SPARE_BITS);
                cost = self.cost(table, places, missing, control);
            }
            self.offered = Some((missing, cost));
        }
        self.offered?.1.map(|cost| Aim::Plane.at(cost))
    }

    fn run(
        &mut self,
        &OnTable { problem, control }: &OnTable,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        let bits = control.allow(BITS[self.level]);
        (self.level, self.offered) = (self.level + 1, None);
        let whole = |place: &Place| (place.ring.clone(), cells(place));
        let left = self
            .left
            .get_or_insert_with(|| ledger.plane().unwrap_or_default().iter().map(whole).collect());
        let mut disks = Vec::new();
        let mut hints = Vec::new();
        let together = if problem.table.degree() <= SHARED { left.len().max(1) } else { 1 };
        for rings in left.chunks_mut(together) {
            let visit = |(ring, sites): &mut (Ring, Vec<Site>)| {
                on_ring(problem, ring, std::mem::take(sites), bits, control)
            };
            let yields = control.timed(Stage::Recovery, || share::map(&mut *rings, visit));
            for ((_, sites), yields) in rings.iter_mut().zip(yields) {
                for found in yields {
                    disks.extend(found.disks);
                    hints.extend(found.hints);
                    sites.extend(found.left);
                }
                hints.extend(sites.iter().flat_map(Site::hints));
            }
        }
        left.retain(|(_, sites)| !sites.is_empty());
        control.timed(Stage::Merge, || {
            ledger.enter(Finding { disks, hints: Some(hints), ..Finding::default() })
        });
        Outcome::Done
    }
}

impl Magnify {
    /// That of its next run. It proves nothing where more bits cancel, so it must cost less than recovery at its very
    /// cheapest.
    fn cost(
        &self,
        table: &Table,
        places: &[Place],
        missing: usize,
        control: &Control,
    ) -> Option<Nanoseconds> {
        let bits = *BITS.get(self.level).filter(|&&bits| bits <= control.ceiling)?;
        let rings: Vec<_> = match &self.left {
            None => places.iter().map(|place| (&place.ring, place.cells())).collect(),
            Some(left) => left.iter().map(|(ring, sites)| (ring, sites.len())).collect(),
        };
        let limit = costs::least_recovery(missing, table.degree());
        let add = |sum: Nanoseconds, &(ring, sites): &(&Ring, usize)| {
            let own = |(series, _)| series + costs::VIEW * sites as f64;
            Some(sum + price(table, ring, sites, bits).map_or(0.0, own)).filter(|&sum| sum <= limit)
        };
        rings.iter().try_fold(0.0, add).filter(|&cost| cost > 0.0)
    }
}

impl Site {
    fn hints(&self) -> impl Iterator<Item = Hint> + use<> {
        let hint =
            if self.roots.is_some() { Hint::root } else { Hint::vague }(self.disk.0.to_wide());
        std::iter::repeat_n(hint, self.roots.unwrap_or(1))
    }
}

/// The time and the bytes for the series of a ring, unless recovery would find the roots of its sites for far less.
fn price(table: &Table, ring: &Ring, sites: usize, bits: usize) -> Option<(Nanoseconds, u64)> {
    let limit = costs::recovery(4 * FEW_ROOTS * sites, table.degree());
    LocalSeries::cost(table, ring, sites, bits).filter(|&(time, _)| time <= limit)
}

/// The cells that tile a place.
fn cells(Place { ring, arcs, .. }: &Place) -> Vec<Site> {
    let mut sites = Vec::new();
    for arc in arcs {
        let count = ((arc.end - arc.start) * ring.cells() as f64).round().max(1.0);
        let share = |i: usize| arc.start + (arc.end - arc.start) * (i as f64 + 0.5) / count;
        let cell = |i: usize| Site {
            disk: LocalSeries::cell(ring, Complex64::cis(TAU * share(i))),
            roots: None,
        };
        sites.extend((0..count as usize).map(cell));
    }
    sites
}

fn on_ring(
    problem: &Problem,
    ring: &Ring,
    sites: Vec<Site>,
    bits: usize,
    control: &Control,
) -> Vec<Yield> {
    let table = problem.table;
    let stop = || control.stopped();
    // Each site may bring a few disks.
    let fits = |&(_, bytes): &(f64, u64)| control.may_take(bytes + 512 * sites.len() as u64);
    let series = price(table, ring, sites.len(), bits).filter(fits);
    let Some(series) = series.and_then(|_| LocalSeries::new(table, ring, sites.len(), bits, &stop))
    else {
        return vec![Yield { left: sites, ..Yield::default() }];
    };
    share::map(sites.chunks(RUN), |run| {
        let mut found = Yield::default();
        let mut open = run.to_vec();
        while !open.is_empty() && !stop() {
            open = visit(&series, ring, open, problem.goal, &mut found);
        }
        found
    })
}

/// Proves what the views of some sites show. Returns a smaller site for each group of roots that is left.
fn visit(
    series: &LocalSeries,
    ring: &Ring,
    sites: Vec<Site>,
    goal: Bound,
    found: &mut Yield,
) -> Vec<Site> {
    let disks: Vec<_> = sites.iter().map(|site| site.disk.clone()).collect();
    let mut seen = Vec::new();
    for (site, view) in sites.into_iter().zip(series.views(&disks)) {
        match view {
            Some(view) if groups::is_clear(&view) => seen.push((site, view)),
            Some(view) if !view.can_sharpen() => found.left.push(site),
            _ => found.hints.extend(site.hints()),
        }
    }
    let in_cell = ring.ownership(MARGIN);
    let mut closer = Vec::new();
    let sights: Vec<_> =
        seen.iter().map(|(site, view)| Sight { view, roots: site.roots }).collect();
    for ((site, view), groups) in seen.iter().zip(groups::of(&sights)) {
        let is_own = |x: Complex64| {
            if site.roots.is_some() { x.norm_sqr() < FIELD * FIELD } else { in_cell(x) }
        };
        for group in groups.into_iter().filter(|group| group.points().any(is_own)) {
            let disks = certify(view, &group, goal);
            let is_tight =
                |disk: &Disk| disk.meets(goal.max(REACHABLE.into())) || !view.can_sharpen();
            if disks.len() == group.len() && disks.iter().all(is_tight) {
                found.disks.extend(disks);
                continue;
            }
            let (centre, radius) = group.surroundings();
            let part = Site { disk: view.part(centre, radius), roots: Some(group.len()) };
            if view.can_sharpen() { closer.push(part) } else { found.left.push(part) }
        }
    }
    closer
}

fn certify(view: &View, group: &Group, goal: Bound) -> Vec<Disk> {
    let (origin, factor) = view.chart();
    let disk = |enclosure: Enclosure| enclosure.certify_at(origin, factor, goal);
    group.enclosures().into_iter().flatten().filter_map(disk).collect()
}
