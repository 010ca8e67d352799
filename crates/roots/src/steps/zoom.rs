//! Closing the open places of a search without the rest of the plane, however much the terms cancel.
//!
//! Squares, or segments of the line, are halved until the polynomial on each is tame enough for one local
//! model in `f64`. The series of a square comes from that of the one around it, and gets shorter each time.
//! Halving would gain one bit at a time on a tight cluster, so a square that has nothing else is contracted to it.

use std::cell::Cell;

use bigfloat_series::{Batch, Bound, Complex64, Point, Wide};
use cover::{CELL_RADIUS, Domain};
use fastevals::precise::Patch;
use kantorovich::{Disk, Enclosure, ModelError};
use numeric_runtime::share;

use super::cells::{Atlas, solve_one};
use super::workload::is_most_of_the_work;
use crate::control::{Control, Stage};
use crate::costs;
use crate::costs::Nanoseconds;
use crate::ledger::problem::{Problem, Repeats};
use crate::ledger::{Contraction, Counted, Cover, Ledger, RootCount, Square};
use crate::steps::step::{Aim, Offer, OnTable, Outcome, TableStep};

/// The bits that a new series has in hand, and the fewest that it may go on with.
const MARGIN: usize = 140;
const LEAST_ACCURACY: f64 = 44.0;
/// A model is tried if its coefficients rise by at most so many bits, and it has at most so many terms.
const TAME: (f64, usize) = (12.0, 64);
/// Roots are taken for a lone cluster if the model has at most so many terms beyond their number.
const OTHER_TERMS: usize = 16;
/// A contraction is worth at least so many halvings.
const LEAST_LEVELS: i64 = 4;

/// It works in rounds, and pauses before one that its budget does not cover.
#[derive(Default)]
pub(crate) struct Zoom {
    /// What was open when it started.
    start: Option<Cover>,
    open: Vec<Task>,
    closed: Vec<Counted<Square>>,
    contractions: Vec<Contraction>,
    has_failed: bool,
}

impl TableStep for Zoom {
    fn name(&self) -> &'static str {
        "zoom"
    }

    fn offer(&mut self, OnTable { problem, .. }: &OnTable, ledger: &Ledger) -> Option<Offer> {
        let places = ledger.search().filter(|places| !places.is_empty() && !self.has_failed)?;
        if ledger.proof().is_some() || is_most_of_the_work(problem.table, places, ledger) {
            return None;
        }
        if self.start.is_none() {
            let cover = ledger.cover()?;
            let tasks = Square::over(cover)?
                .into_iter()
                .map(|square| Task::new(square, None, MARGIN, problem));
            self.open = tasks.collect::<Option<_>>()?;
            self.start = Some(cover.clone());
        }
        Some(Aim::Shortcut.at(self.open.iter().map(|task| task.cost).sum()))
    }

    fn run(
        &mut self,
        &OnTable { problem, control }: &OnTable,
        ledger: &mut Ledger,
        budget: Nanoseconds,
    ) -> Outcome {
        let mut open = std::mem::take(&mut self.open);
        // Where a repeated root would never be found out, contractions would follow it to the end of the budget.
        let may_contract = ledger.repeats() != Repeats::Undecidable;
        let mut spent = 0.0;
        control.timed(Stage::Recovery, || {
            while !open.is_empty() {
                let cost: Nanoseconds = open.iter().map(|task| task.cost).sum();
                if spent + cost > budget {
                    return;
                }
                let spare = (budget - spent - cost) / open.len() as f64;
                let visits = share::map(open.drain(..), |task| {
                    task.visit(problem, control, spare, may_contract)
                });
                let Some(visits) = visits.into_iter().collect::<Option<Vec<_>>>() else {
                    self.has_failed = true;
                    return;
                };
                spent += cost;
                for visit in visits {
                    self.closed.extend(visit.closed);
                    self.contractions.extend(visit.contraction);
                    open.extend(visit.open);
                    spent += visit.extra;
                }
                control.report(Stage::Recovery, self.closed.len(), self.closed.len() + open.len());
            }
        });
        if let Some(start) = &self.start
            && (open.is_empty() || control.stopped())
        {
            let closed = std::mem::take(&mut self.closed);
            control.timed(Stage::Merge, || ledger.enter_squares(start, closed, &self.contractions));
            self.has_failed = true;
        }
        self.open = open;
        Outcome::Spent(spent)
    }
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
    contraction: Option<Contraction>,
    open: Vec<Task>,
    /// What it took beyond its cost.
    extra: Nanoseconds,
}

impl Task {
    /// `None` if the square is too small to be halved. Such roots are left to recovery.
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
            None if parts.len() > 1 && relative_side(&square) < Square::WIDEST => {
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
    fn visit(
        self,
        problem: &Problem,
        control: &Control,
        spare: Nanoseconds,
        may_contract: bool,
    ) -> Option<Visit> {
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
                        extra,
                        ..Visit::default()
                    })
                }
                None if may_contract => {
                    self.contract(patch, problem).or_else(|| self.halve(problem, control))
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
        Some(Visit { open: vec![task], extra, ..Visit::default() })
    }

    /// Goes straight to a far smaller square, if all the roots around this one are one tight cluster.
    fn contract(&self, patch: &Patch, problem: &Problem) -> Option<Visit> {
        let square = &self.square;
        let (model, error) = patch.rounded(square.surroundings());
        let outer =
            count(&model, error).filter(|count| model.len() <= count.get() + OTHER_TERMS)?;
        let subdisk = patch.cluster(outer.get(), square.domain() == Domain::Line)?;
        if subdisk.levels < LEAST_LEVELS {
            return None;
        }
        let closer = patch.within(&subdisk)?;
        let (model, error) = closer.rounded(0.5);
        let inner = square.inner(&subdisk);
        let contraction = Contraction::new(square, subdisk, [outer, count(&model, error)?])?;
        let task = Self::new(inner, Some(closer), self.margin, problem)?;
        Some(Visit { contraction: Some(contraction), open: vec![task], ..Visit::default() })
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

/// The number of roots in the unit disk, for a model with this error there.
fn count(model: &[Complex64], error: f64) -> Option<RootCount> {
    if model.len() > TAME.1 {
        return None;
    }
    let error = ModelError::new(std::slice::from_ref(&error), 0.0, 1.0);
    RootCount::of(&Batch::from_polynomials(&[model]), error, &[(0, 1.0)]).next()?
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
