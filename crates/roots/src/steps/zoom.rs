//! Closing the open places of a search without the rest of the plane, however much the terms cancel.
//!
//! Squares, or segments of the line, are halved until the polynomial on each is tame enough for one local
//! model in `f64`. The series of a square comes from that of the one around it, and gets shorter each time.

use std::cell::Cell;

use bigfloat_series::{Bound, Complex64, Point, Wide};
use cover::{CELL_RADIUS, Domain};
use fastevals::precise::Patch;
use kantorovich::{Disk, Enclosure};
use numeric_runtime::share;

use super::cells::{Atlas, solve_one};
use crate::control::{Control, Stage};
use crate::costs;
use crate::costs::Nanoseconds;
use crate::ledger::problem::Problem;
use crate::ledger::{Counted, Ledger, Place, Square};
use crate::steps::step::{Aim, Offer, OnTable, Outcome, TableStep};

/// The bits that a new series has in hand, and the fewest that it may go on with.
const MARGIN: usize = 140;
const LEAST_ACCURACY: f64 = 44.0;
/// A model is tried if its coefficients rise by at most so many bits, and it has at most so many terms.
const TAME: (f64, usize) = (12.0, 64);

/// It works in rounds, and pauses before one that its budget does not cover.
#[derive(Default)]
pub(crate) struct Zoom {
    /// `None` before it has started.
    open: Option<Vec<Task>>,
    closed: Vec<Counted<Square>>,
    has_failed: bool,
}

impl TableStep for Zoom {
    fn name(&self) -> &'static str {
        "zoom"
    }

    fn offer(&mut self, OnTable { problem, .. }: &OnTable, ledger: &Ledger) -> Option<Offer> {
        let places = ledger.search().filter(|places| !places.is_empty() && !self.has_failed)?;
        if ledger.proof().is_some() || is_most_of_the_work(problem, places, ledger) {
            return None;
        }
        if self.open.is_none() {
            let tasks = Square::around(places)?
                .into_iter()
                .map(|square| Task::new(square, None, MARGIN, problem));
            self.open = Some(tasks.collect::<Option<_>>()?);
        }
        Some(Aim::Shortcut.at(self.open.iter().flatten().map(|task| task.cost).sum()))
    }

    fn run(
        &mut self,
        &OnTable { problem, control }: &OnTable,
        ledger: &mut Ledger,
        budget: Nanoseconds,
    ) -> Outcome {
        let mut open = self.open.take().unwrap_or_default();
        let mut spent = 0.0;
        control.timed(Stage::Recovery, || {
            while !open.is_empty() {
                let cost: Nanoseconds = open.iter().map(|task| task.cost).sum();
                if spent + cost > budget {
                    return;
                }
                let spare = (budget - spent - cost) / open.len() as f64;
                let visits = share::map(open.drain(..), |task| task.visit(problem, control, spare));
                let Some(visits) = visits.into_iter().collect::<Option<Vec<_>>>() else {
                    self.has_failed = true;
                    return;
                };
                spent += cost;
                for visit in visits {
                    self.closed.extend(visit.closed);
                    open.extend(visit.open);
                    spent += visit.extra;
                }
                control.report(Stage::Recovery, self.closed.len(), self.closed.len() + open.len());
            }
        });
        if open.is_empty() || control.stopped() {
            control.timed(Stage::Merge, || ledger.enter_squares(std::mem::take(&mut self.closed)));
            self.has_failed = true;
        }
        self.open = Some(open);
        Outcome::Spent(spent)
    }
}

/// Whether the search seems to have a large share of all the roots that are hard.
fn is_most_of_the_work(problem: &Problem, places: &[Place], ledger: &Ledger) -> bool {
    let (line, plane): (Vec<_>, Vec<_>) =
        places.iter().partition(|place| place.domain() == Domain::Line);
    // A line that is open on many rings most likely has the roots of those moduli. The polygon spreads real
    // roots far wider than they are, so only half of its count is believed.
    let is_open = |t: f64| line.iter().any(|place| place.radii.contains(&t));
    let edges = problem.table.polygon().edges().filter(|_| line.len() >= 2 * costs::FEW_ROOTS);
    let on_line: usize = edges.filter(|edge| is_open(edge.0)).map(|edge| edge.1).sum();
    let cells: usize = plane.iter().map(|place| place.cells()).sum();
    let all_cells: usize = ledger.plane().unwrap_or_default().iter().map(Place::cells).sum();
    on_line as f64 > 2.0 * costs::ZOOMED_SHARE * problem.table.degree() as f64
        || (cells > costs::MANY_CELLS
            && cells as f64 > costs::ZOOMED_SHARE * all_cells as f64
            && all_cells > 0)
}

/// A square that is still to be visited.
struct Task {
    square: Square,
    parts: Vec<([i8; 2], Square)>,
    series: Series,
    /// The bits that its next series from the coefficients is to have in hand.
    margin: usize,
    /// About what its next visit costs.
    cost: Nanoseconds,
}

/// The Taylor series of a square. It holds on the disk whose radius is the square's side.
enum Series {
    /// It would not pay here, or would be too long.
    None,
    /// It is wanted, and so much of the task's cost is the least that it is known to take.
    Wanted(Nanoseconds),
    Known(Patch),
}

/// What became of a square.
#[derive(Default)]
struct Visit {
    closed: Option<Counted<Square>>,
    open: Vec<Task>,
    /// What it took beyond its cost.
    extra: Nanoseconds,
}

impl Task {
    /// `None` if the square is too small to be halved. Such roots are left to the steps that close in on a
    /// cluster quadratically.
    fn new(
        square: Square,
        patch: Option<Patch>,
        mut margin: usize,
        problem: &Problem,
    ) -> Option<Self> {
        let parts = square.parts(problem.areas, problem.table.is_real())?;
        let is_worn = |patch: &Patch| patch.accuracy() < LEAST_ACCURACY + patch.steepness();
        if patch.as_ref().is_some_and(is_worn) {
            margin *= 2;
        }
        let (series, cost) = match patch.filter(|patch| !is_worn(patch) && !parts.is_empty()) {
            Some(patch) => {
                let cost = costs::SQUARE_MODEL + patch.cost() * parts.len() as f64;
                (Series::Known(patch), cost)
            }
            // A series pays only where it serves more than one part, and it must keep clear of zero.
            None if parts.len() > 1 && relative_side(&square) < 0.7 => {
                let terms = problem
                    .table
                    .polygon()
                    .window(square.centre().to_wide().log2_norm(), 53.0)
                    .len();
                (Series::Wanted(0.0), costs::probing_a_square(terms))
            }
            None => (Series::None, 0.0),
        };
        Some(Self {
            cost: cost + costs::halving_a_square(square.cells()),
            square,
            parts,
            series,
            margin,
        })
    }

    /// It may spend `spare` beyond its cost. `None` if the square cannot be closed, or the job was stopped.
    fn visit(self, problem: &Problem, control: &Control, spare: Nanoseconds) -> Option<Visit> {
        if control.stopped() {
            return None;
        }
        match &self.series {
            &Series::Wanted(paid) => self.expand(problem, control, paid, spare),
            Series::None => self.halve(problem, control),
            Series::Known(patch) => match solve(&self.square, patch, problem.goal) {
                Some(Counted { count, disks, .. }) => {
                    // The parts were paid for, and are not needed.
                    let extra = costs::SQUARE_MODEL - self.cost;
                    Some(Visit {
                        closed: Some(Counted { outline: self.square, count, disks }),
                        open: Vec::new(),
                        extra,
                    })
                }
                None => self.halve(problem, control),
            },
        }
    }

    /// Computes the square's series from the coefficients, or finds out that this costs more than is to spare.
    fn expand(
        self,
        problem: &Problem,
        control: &Control,
        paid: Nanoseconds,
        spare: Nanoseconds,
    ) -> Option<Visit> {
        let price = Cell::new(0.0);
        let afford = |cost| {
            price.set(cost);
            cost <= paid + spare
        };
        let site = (self.square.centre(), self.square.scale());
        let patch = Patch::new(
            problem.table,
            site,
            self.margin,
            &|bits| control.allow(bits),
            &afford,
            &|| control.stopped(),
        );
        let (task, extra) = match patch {
            Some(patch) => {
                let cost = costs::SQUARE_MODEL + patch.cost() * self.parts.len() as f64;
                (Self { series: Series::Known(patch), cost, ..self }, price.get() - paid)
            }
            None if !afford(price.get()) => {
                let cost = self.cost - paid + price.get();
                (Self { series: Series::Wanted(price.get()), cost, ..self }, 0.0)
            }
            // A square this small has a short series, so the precision limit was in the way.
            None if relative_side(&self.square) * (problem.table.degree() as f64) < 1.0 => {
                return None;
            }
            None => return self.halve(problem, control),
        };
        Some(Visit { closed: None, open: vec![task], extra })
    }

    fn halve(self, problem: &Problem, control: &Control) -> Option<Visit> {
        let patch = if let Series::Known(patch) = &self.series { Some(patch) } else { None };
        let task = |([x, y], part): ([i8; 2], Square)| {
            let patch = patch.and_then(|patch| patch.part(x, y, &|| control.stopped()));
            Self::new(part, patch, self.margin, problem)
        };
        let open = share::map(self.parts, task).into_iter().collect::<Option<_>>()?;
        Some(Visit { open, ..Visit::default() })
    }
}

/// Its side over the modulus of its centre.
fn relative_side(square: &Square) -> f64 {
    (Bound::power_of_two(square.scale()) * square.centre().inverse_norm()).to_f64()
}

/// Every root of a disk around a square, if a model in `f64` can prove that there are no others.
fn solve(square: &Square, patch: &Patch, goal: Bound) -> Option<Counted<()>> {
    // The square then lies within the radius of a cell.
    let stretch = (square.reach() / CELL_RADIUS * 64.0).ceil() / 64.0;
    let (model, error) = (patch.steepness() <= TAME.0).then(|| patch.rounded(stretch))?;
    if model.len() > TAME.1 {
        return None;
    }
    let chart = Chart {
        origin: square.centre(),
        factor: Point::from(stretch).shifted(square.scale()),
        goal,
    };
    solve_one((&model, error), &chart).take_counted(|_| ())
}

/// z = origin + factor·w.
struct Chart<'a> {
    origin: &'a Point,
    factor: Point,
    goal: Bound,
}

impl Atlas for Chart<'_> {
    fn certify(&self, _: usize, enclosure: Enclosure) -> Option<Disk> {
        enclosure.certify_at(self.origin, &self.factor, self.goal)
    }

    fn locate(&self, _: usize, _: Complex64) -> Wide {
        self.origin.to_wide()
    }

    fn owns(&self, w: Complex64) -> bool {
        w.norm_sqr() < 1.0
    }
}
