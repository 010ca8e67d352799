//! Rings in `f64`: over the whole plane, or with a count in each cell over a search.

use cover::Domain;
use fastevals::{Comb, Depth, Grid, Table};
use numeric_runtime::share;

use super::double;
use super::forecast::Forecast;
use super::survey::Survey;
use super::visit::{Source, Visit};
use crate::control::{Control, Stage};
use crate::costs;
use crate::costs::{Nanoseconds, SMALL_DEGREE};
use crate::ledger::problem::Problem;
use crate::ledger::{Cover, Finding, Ledger, Place};
use crate::settings::Method;
use crate::settings::region::Area;
use crate::steps::step::{Aim, Offer, OnTable, Outcome, TableStep};

/// Surveys the plane by the method that was asked for. If that is one of the paper's, fitted rings may follow.
#[derive(Default)]
pub(crate) struct PlaneRings {
    last: Option<Method>,
}

impl PlaneRings {
    fn next_method(&self, problem: &Problem, ledger: &Ledger) -> Option<Method> {
        match self.last {
            None if ledger.plane().is_some() => None,
            None if !problem.is_search() => Some(problem.method),
            Some(Method::Auto) => None,
            _ => Some(Method::Auto),
        }
    }
}

impl TableStep for PlaneRings {
    fn name(&self) -> &'static str {
        "rings"
    }

    fn offer(&mut self, OnTable { problem, .. }: &OnTable, ledger: &Ledger) -> Option<Offer> {
        let cost = costs::plane_rings(problem.table.degree(), problem.table.is_real());
        self.next_method(problem, ledger).map(|_| Aim::Plane.at(cost))
    }

    fn run(
        &mut self,
        &OnTable { problem, control }: &OnTable,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        let method = self.next_method(problem, ledger).unwrap_or_default();
        self.last = Some(method);
        let mut plane = Area::all(Domain::Plane);
        // The roots outside the unit circle are then the reciprocals of those inside.
        if problem.is_palindrome {
            plane.radii.end = 1e-13;
        }
        let cover = lay_out(problem, &[plane], method, control);
        let can_take_over =
            || method == Method::Auto && double::can_take_over(problem.table, control);
        let forecast = Forecast::new(problem, can_take_over);
        let survey = Survey::new(control, false).deferring(forecast);
        let places = ledger.unvisited(cover.places());
        let mut finding = visit(problem.table, &places, method, survey);
        // The higher precisions have only fitted rings.
        finding.open.iter_mut().for_each(|open| open.retain(Place::is_fitted));
        control.timed(Stage::Merge, || ledger.enter(finding));
        Outcome::Done
    }
}

/// The first pass of a search, by the method that was asked for and then by fitted rings.
#[derive(Default)]
pub(crate) struct SearchRings {
    last: Option<Method>,
    /// The cover that is on offer, its method and its cost.
    next: Option<(Cover, Method, Nanoseconds)>,
}

impl TableStep for SearchRings {
    fn name(&self) -> &'static str {
        "counted rings"
    }

    fn offer(&mut self, &OnTable { problem, control }: &OnTable, ledger: &Ledger) -> Option<Offer> {
        let table = problem.table;
        let method = if self.last.is_none() { problem.method } else { Method::Auto };
        // One small model finds all the roots for little more than the cover would cost.
        let is_small = method == Method::Auto && table.degree() <= SMALL_DEGREE;
        let is_early = is_small && ledger.plane().is_none();
        if !problem.is_search()
            || self.last == Some(Method::Auto)
            || is_early
            || ledger.proof().is_some()
        {
            return None;
        }
        let (cover, _, cost) = self.next.get_or_insert_with(|| {
            let cover = lay_out(problem, problem.areas, method, control);
            let fitted = cover.places().iter().filter(|place| place.is_fitted());
            let cost = fitted
                .map(|place| costs::counted_ring(place.terms(table.polygon()), place.cells()))
                .sum();
            (cover, method, cost)
        });
        // Cells of the plane that it closes need no second visit, and the line has few. If it would cost more than
        // the first pass over the plane, it waits until the plane has proved to be hard.
        let is_line = cover.places().iter().all(|place| place.domain() == Domain::Line);
        let is_cheap = is_line || *cost < costs::plane_rings(table.degree(), table.is_real());
        let aim = if is_cheap && !is_small { Aim::Search } else { Aim::Shortcut };
        cover.is_whole().then(|| aim.at(*cost))
    }

    fn run(
        &mut self,
        &OnTable { problem, control }: &OnTable,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        if let Some((cover, method, _)) = self.next.take() {
            self.last = Some(method);
            let mut finding =
                visit(problem.table, cover.places(), method, Survey::new(control, true));
            // Those of the plane tell more.
            finding.hints.take_if(|_| ledger.plane().is_some());
            ledger.open(cover);
            control.timed(Stage::Merge, || ledger.enter(finding));
        }
        Outcome::Done
    }
}

fn lay_out(problem: &Problem, areas: &[Area], method: Method, control: &Control) -> Cover {
    control.timed(Stage::Cover, || Cover::new(problem.table, areas, method, problem.tau()))
}

fn visit(table: &Table, places: &[Place], method: Method, survey: Survey) -> Finding {
    let Survey { control, exhaustive, .. } = survey;
    let reversed = places.iter().any(|place| place.ring.is_inverted()).then(|| table.reversed());
    let visits = |index: usize| {
        let ring = &places[index].ring;
        let arcs = places[index].both_halves(table.is_real());
        let table = reversed.as_ref().filter(|_| ring.is_inverted()).unwrap_or(table);
        let combs = Comb::covering(table, ring, &arcs);
        let pays = |grid: &Grid| {
            !combs.iter().any(Comb::is_zoomed)
                && (!exhaustive || costs::grid_pays_for_models(grid.length(), ring.cells()))
        };
        match Grid::new(table, ring, Depth::Hardware).filter(pays) {
            Some(grid) => vec![Visit {
                table,
                ring,
                comb: grid.comb(table, &arcs),
                source: Source::Grid(grid),
            }],
            None => combs
                .into_iter()
                .map(|comb| Visit { table, ring, comb, source: Source::Rows })
                .collect(),
        }
    };
    let visits = control.timed(Stage::Cover, || share::gather(places.len(), 64, visits));
    let names = match method {
        Method::Auto => ["fitted rings", "fitted intervals"],
        Method::Hyperbolic => ["hyperbolic disks", "hyperbolic intervals"],
        Method::Elliptic => ["elliptic disks", "elliptic intervals"],
    };
    control.record(|stats| {
        if stats.cover.is_none() {
            let is_line = places.first().is_some_and(|place| place.domain() == Domain::Line);
            stats.cover = Some(names[usize::from(is_line)]);
            stats.rings = visits.chunk_by(|a, b| a.ring == b.ring).count();
            stats.cells = visits.iter().map(Visit::cells).sum();
        }
    });
    survey.run(visits)
}
