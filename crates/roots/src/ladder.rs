//! The order of the steps that give each root a disk of its own, from the cheapest up.

use bigfloat_series::exact::ExactError;
use bigfloat_series::{Bound, Polynomial};
use cover::Domain;
use fastevals::Table;
use kantorovich::{Census, Disk};

use crate::control::{Control, Shortfall, Stage};
use crate::find::{FEW, Step, crowds, recover, rings, small, zoom};
use crate::layout;
use crate::ledger::{Finding, Ledger, Place};
use crate::problem::{Method, Problem, Repeats};
use crate::reduce::power::Power;
use crate::reduce::{repeats, symmetry};
use crate::refine::refine;

/// Up to this degree, the test for repeated roots costs less than recovering any.
const CHEAP_TEST: usize = 3000;
/// A quotient by x^k is refined at most this often before its roots are mapped back.
const MOST_ROUNDS: usize = 4;

/// The roots of a problem, and what it takes to shrink their disks.
pub(crate) struct Roots {
    pub ledger: Ledger,
    /// If any root is repeated: for each multiplicity, the factor that has those roots once each.
    factors: Vec<(Polynomial, usize)>,
}

impl From<Ledger> for Roots {
    fn from(ledger: Ledger) -> Self {
        Self { ledger, factors: Vec::new() }
    }
}

/// One problem on its way up.
struct Climb<'a> {
    problem: Problem<'a>,
    control: &'a Control<'a>,
    ledger: Ledger,
}

pub(crate) fn isolate(problem: Problem, control: &Control) -> Roots {
    let ledger = Ledger::new(problem.table.degree(), problem.table.is_real());
    let mut climb = Climb { problem, control, ledger };
    let first = climb.first_pass();
    let roots = climb.rest().unwrap_or_else(|| climb.ledger.into());
    control.record(|stats| stats.fallback = roots.ledger.census().count().saturating_sub(first));
    roots
}

impl Climb<'_> {
    /// All that `f64` can do. Returns how many roots the chosen method found by itself.
    fn first_pass(&mut self) -> usize {
        if self.problem.method == Method::Auto {
            // It is so quick that no limit need stop it.
            self.enter(small::step);
            // Rings are no sharper than that, and for so low a degree a search saves little.
            let is_tried = self.ledger.census().count() > 0 || !self.ledger.hints().is_empty();
            if is_tried && (!self.problem.is_search() || self.ledger.missing() <= 8 * FEW) {
                self.problem.areas = &[];
            } else {
                self.visit(Method::Auto);
            }
            return self.ledger.census().count();
        }
        self.visit(self.problem.method);
        let found = self.ledger.census().count();
        if self.ledger.missing() <= FEW && !self.problem.is_search() {
            self.ledger.enter(Finding { open: Some(Vec::new()), ..Finding::default() });
        } else {
            self.visit(Method::Auto);
        }
        found
    }

    /// The higher rungs. A reduction that applies finishes the job, and gives its own result.
    fn rest(&mut self) -> Option<Roots> {
        self.deepen();
        let open: usize = self.ledger.places().iter().map(Place::cells).sum();

        let is_much =
            if self.problem.is_search() { open > 4 * FEW } else { self.ledger.missing() > FEW };
        if (is_much || self.problem.table.degree() <= CHEAP_TEST)
            && let Some(roots) = self.split().or_else(|| is_much.then(|| self.lower())?)
        {
            return Some(roots);
        }
        if self.problem.is_search()
            && let Some(roots) = self.search()
        {
            return Some(roots);
        }
        self.run(crowds::step);
        self.run(rings::limbs::<0>);
        self.run(rings::limbs::<1>);
        // Recovery returns early from a cluster that may be one repeated root.
        self.recover();
        let roots = (self.problem.repeats == Repeats::Unchecked).then(|| self.split()).flatten();
        if roots.is_none() && self.ledger.shortfall().is_none() {
            self.recover();
        }
        roots
    }

    /// Closes the places of a search by zooming in on them, unless the whole plane turns out to cost less.
    /// Then the search becomes a count to the degree.
    fn search(&mut self) -> Option<Roots> {
        let is_local = !self.is_hard_all_along();
        if is_local {
            self.run(zoom::briefly);
        }
        let roots = self.split();
        if roots.is_some() || self.is_over() {
            return roots;
        }
        let (areas, places) = (std::mem::take(&mut self.problem.areas), self.ledger.cover());
        self.visit(Method::Auto);
        self.deepen();
        self.run(crowds::step);
        if is_local && self.ledger.missing() > 8 * FEW {
            let plane = self.ledger.cover();
            self.problem.areas = areas;
            self.ledger.open(places);
            self.run(zoom::at_length);
            if !self.is_over() {
                self.problem.areas = &[];
                self.ledger.open(plane);
            }
        }
        None
    }

    /// Whether the line is open at the moduli of most roots. Zooming along it then costs more than they do.
    fn is_hard_all_along(&self) -> bool {
        let places = self.ledger.places();
        let is_open = |t: f64| places.iter().any(|place| place.ring.radii().contains(&t));
        let edges = || self.problem.table.polygon().edges();
        places.len() >= 2 * FEW
            && places.iter().all(|place| place.domain() == Domain::Line)
            && 2 * edges().filter(|edge| is_open(edge.0)).map(|edge| edge.1).sum::<usize>()
                > self.problem.table.degree()
    }

    fn is_over(&self) -> bool {
        self.ledger.proof().is_some() || self.control.stopped()
    }

    fn run(&mut self, step: Step) {
        if !self.is_over() {
            self.enter(step);
        }
    }

    fn enter(&mut self, step: Step) {
        let mut finding = step(&self.problem, &self.ledger, self.control);
        self.control.timed(Stage::Merge, || {
            if self.problem.is_palindrome && !self.problem.is_search() {
                symmetry::add_reciprocals(&mut finding.disks);
            }
            self.ledger.enter(finding);
        });
    }

    /// Lays out the places of a method, and visits them in `f64`.
    fn visit(&mut self, method: Method) {
        if self.is_over() {
            return;
        }
        let mut cover = layout::cover(&self.problem, method, self.control);
        if !cover.is_whole && self.problem.is_search() {
            self.problem.areas = &[];
            cover = layout::cover(&self.problem, method, self.control);
        }
        self.ledger.open(cover);
        self.run(rings::hardware);
    }

    /// Double-double rings serve loose disks too, so they may run when no root is missing.
    fn deepen(&mut self) {
        if self.problem.table.degree() > small::MAX_DEGREE && !self.control.stopped() {
            self.enter(rings::double);
        }
    }

    fn recover(&mut self) {
        // A disk that cannot be shrunk is still proved, and only slows the recovery.
        if !self.is_over() && !recover::is_mostly_loose(&self.ledger) {
            refine(
                self.problem.table,
                &mut self.ledger,
                recover::DEFLATABLE.into(),
                |_| true,
                self.control,
            );
        }
        self.run(recover::step);
    }

    /// Tests for repeated roots. If there are any, it solves each factor.
    fn split(&mut self) -> Option<Roots> {
        if self.is_over() || self.problem.repeats != Repeats::Unchecked {
            return None;
        }
        let factors =
            self.control.timed(Stage::Recovery, || repeats::factors(&self.problem, self.control));
        self.problem.repeats = match factors {
            Ok(Some(factors)) => {
                let shortfall = match self.solve_factors(&factors) {
                    Ok(census) => return Some(Roots { ledger: census.into(), factors }),
                    Err(shortfall) => Some(shortfall),
                };
                self.ledger.enter(Finding { shortfall, ..Finding::default() });
                return Some(std::mem::replace(&mut self.ledger, Ledger::new(0, false)).into());
            }
            Ok(None) => Repeats::Excluded,
            Err(ExactError::Stopped) => Repeats::Unchecked,
            Err(_) => Repeats::Undecidable,
        };
        None
    }

    /// Solves each factor, and shrinks disks until those of different factors are apart.
    fn solve_factors(&self, factors: &[(Polynomial, usize)]) -> Result<Census, Shortfall> {
        let (control, mut goal, mut parts) = (self.control, self.problem.goal, Vec::new());
        for (source, _) in factors {
            let table = control.table(source).map_err(|_| Shortfall::Stalled)?;
            let (repeats, method) = (Repeats::Excluded, Method::Auto);
            let problem = Problem {
                table: &table,
                source,
                areas: &[],
                repeats,
                clusters: false,
                method,
                ..self.problem
            };
            let mut ledger = isolate(problem, control).ledger;
            ledger.verdict()?;
            if !self.problem.table.is_real() {
                ledger = ledger.into_census().into_complex().into();
            }
            parts.push((table, ledger));
        }
        loop {
            let censuses: Vec<_> = parts
                .iter()
                .zip(factors)
                .map(|((_, ledger), (_, times))| (ledger.census(), *times))
                .collect();
            let crowded = match Census::product(&censuses) {
                Ok(census) => return Ok(census),
                Err(crowded) if crowded.is_empty() => return Err(Shortfall::Stalled),
                Err(crowded) => crowded,
            };
            goal = finer(goal);
            for (index, (table, ledger)) in parts.iter_mut().enumerate() {
                let own = crowded.iter().filter(|(factor, _)| *factor == index);
                let picked: Vec<_> =
                    own.map(|&(_, i)| ledger.census().disks()[i].to_wide()).collect();
                if let Some(shortfall) =
                    refine(table, ledger, goal, |disk| picked.contains(&disk.to_wide()), control)
                {
                    return Err(shortfall);
                }
            }
        }
    }

    /// Solves q in the place of p(x) = q(xᵏ), which has a fraction of the degree and of the cancellation.
    fn lower(&self) -> Option<Roots> {
        if self.is_over() || self.problem.repeats != Repeats::Excluded {
            return None;
        }
        let power = Power::of(&self.problem)?;
        let (table, areas) = (self.control.table(&power).ok()?, power.areas(self.problem.areas));
        let problem = Problem {
            table: &table,
            source: &power,
            areas: &areas,
            method: Method::Auto,
            ..self.problem
        };
        let (mut ledger, mut goal) = (isolate(problem, self.control).ledger, self.problem.goal);
        for _ in 0..MOST_ROUNDS {
            let lacks_room = |disk: &Disk| !power.can_map(disk);
            if tighten_clusters(&Problem { goal, ..problem }, &mut ledger, lacks_room, self.control)
                .is_some()
                || refine(&table, &mut ledger, goal, lacks_room, self.control).is_some()
            {
                break;
            }
            goal = finer(goal);
        }
        Some(power.carry(&ledger, self.problem.goal).into())
    }
}

/// Newton's iteration cannot shrink a cluster. So the picked ones that are wider than the problem's goal are
/// found anew, and come back as tighter clusters or as single roots. Returns why any do not.
pub(crate) fn tighten_clusters(
    problem: &Problem,
    ledger: &mut Ledger,
    picked: impl Fn(&Disk) -> bool,
    control: &Control,
) -> Option<Shortfall> {
    if !ledger.reopen(|disk| disk.is_cluster() && !disk.meets(problem.goal) && picked(disk)) {
        return None;
    }
    // There were clusters, so the search is not to wait for a test of repeated roots.
    let problem = Problem { repeats: Repeats::Undecidable, ..*problem };
    ledger.enter(recover::step(&problem, ledger, control));
    ledger.verdict().err()
}

/// The goal to try after one that was not enough. The first is the best that double-double gives.
pub(crate) fn finer(goal: Bound) -> Bound {
    if goal > Bound::power_of_two(-64) { Bound::power_of_two(-70) } else { goal * goal.shifted(-8) }
}

impl Roots {
    /// Shrinks the disks that `picked` picks to `goal`. Returns why any are left short of it.
    pub fn sharpen(
        &mut self,
        table: &Table,
        goal: Bound,
        picked: impl Fn(&Disk) -> bool + Sync,
        control: &Control,
    ) -> Option<Shortfall> {
        if self.factors.is_empty() {
            return refine(table, &mut self.ledger, goal, picked, control);
        }
        let mut shortfall = None;
        for (factor, times) in &self.factors {
            let own =
                |disk: &Disk| disk.multiplicity() == *times && !disk.meets(goal) && picked(disk);
            if self.ledger.census().disks().iter().any(own) {
                let refined = control
                    .table(factor)
                    .map(|table| refine(&table, &mut self.ledger, goal, own, control));
                shortfall = shortfall.or(refined.unwrap_or(Some(Shortfall::Stalled)));
            }
        }
        shortfall
    }
}
