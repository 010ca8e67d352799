//! The order of the stages.

use bigfloat_series::exact::real_factor;
use bigfloat_series::{Bound, Coefficients};
use cover::Domain;
use fastevals::Table;
use kantorovich::{Census, Disk};

use crate::control::Control;
use crate::isolate::{Findings, Isolation};
use crate::recover::Repeats;
use crate::refine::refine;
use crate::region::Side;
use crate::survey::Survey;
use crate::{Error, Method, Shortfall, Solution, Solver, Stage, Stats, small};

/// What the stages leave.
struct Outcome {
    census: Census,
    /// The multiplicity of the root at zero, which the census leaves out.
    zeros: usize,
    /// The roots that have no disk and may be wanted.
    missing: usize,
    shortfall: Option<Shortfall>,
}

pub(crate) fn solve(solver: &Solver, source: &dyn Coefficients) -> Result<Solution, Error> {
    let goal = solver.goal();
    let mut head_start = if solver.method == Method::Auto { small::solve(source) } else { None };
    let finished = |(_, findings): &mut (usize, Findings)| {
        findings.census.is_complete() && findings.census.disks().iter().all(|disk| disk.meets(goal))
    };
    let solution = match head_start.take_if(finished) {
        Some((zeros, Findings { census, .. })) => {
            finish(solver, Outcome { census, zeros, missing: 0, shortfall: None }, Stats::default())
        }
        None => solver.install(|| {
            let exact = source.terms() > 0 && source.exact(0).is_some();
            let control = Control::new(solver, source.terms().saturating_sub(1), exact);
            let outcome = run(source, head_start.map(|(_, findings)| findings), &control)?;
            let mut solution =
                control.timed(Stage::Merge, || finish(solver, outcome, Stats::default()));
            solution.stats = control.into_stats();
            Ok(solution)
        })?,
    };
    if solver.on_line() && solution.is_complete() && !source.is_real() {
        settle_line(solver, source, solution)
    } else {
        Ok(solution)
    }
}

fn run(
    source: &dyn Coefficients,
    head_start: Option<Findings>,
    control: &Control,
) -> Result<Outcome, Error> {
    let (solver, goal) = (control.solver, control.solver.goal());
    let mut table = control.timed(Stage::Coefficients, || Table::new(source))?;
    let zeros = table.remove_zero_roots();
    let table = &table;
    let mut visited = head_start.is_some() || table.degree() == 0;
    let mut findings = head_start.unwrap_or_else(|| Findings::none(table));

    // A search of a line or region is complete if each of its cells is. Otherwise the whole plane
    // must be solved, to count to d.
    let mut searched = false;
    if (solver.real_only || solver.region.is_some()) && !visited && table.is_sharp() {
        let domain = if solver.on_line() { Domain::Line } else { Domain::Plane };
        let survey = Survey { table, control, domain, region: solver.region.as_ref() };
        searched = survey.visit(survey.cover(solver.method), &mut findings).is_empty();
    }
    let (mut census, mut shortfall) = if searched {
        (findings.census, None)
    } else {
        let wanted = |census: &Census| {
            census
                .disks()
                .iter()
                .map(|disk| solver.wanted_copies(disk, census.is_real()))
                .sum::<usize>()
        };
        let restricted = solver.real_only || solver.region.is_some();
        let before = restricted.then(|| wanted(&findings.census));
        let repeats =
            if source.exact(0).is_some() { Repeats::Unchecked } else { Repeats::Undecidable };
        let isolation = Isolation { table, source, repeats, goal, control };
        let method = if restricted { Method::Auto } else { solver.method };
        visited |= control.stopped();
        let troubled =
            if visited { Vec::new() } else { isolation.first_pass(method, &mut findings) };
        let first = findings.census.count();
        let (census, shortfall) = isolation.complete(method, findings, troubled);
        let fallback = before.map_or(census.count().saturating_sub(first), |before| {
            wanted(&census).saturating_sub(before)
        });
        control.record(|stats| stats.fallback = fallback);
        (census, shortfall)
    };
    let mut missing = if searched { 0 } else { census.degree() - census.count() };

    let real = census.is_real();
    let wanted = |disk: &Disk| solver.wanted_copies(disk, real) > 0;
    if let Some(reason) = refine(table, &mut census, goal, wanted, control) {
        shortfall = shortfall.or(Some(reason));
        missing += census
            .disks()
            .iter()
            .filter(|disk| !disk.meets(goal))
            .map(|disk| solver.wanted_copies(disk, real))
            .sum::<usize>();
        census.retain(|disk| disk.meets(goal));
    }
    let shortfall =
        (missing > 0).then(|| control.interruption().or(shortfall).unwrap_or(Shortfall::Stalled));
    Ok(Outcome { census, zeros, missing, shortfall })
}

/// Mirrors the disks, adds the root at zero, and keeps what was asked for.
fn finish(
    solver: &Solver,
    Outcome { census, zeros, missing, shortfall }: Outcome,
    stats: Stats,
) -> Solution {
    let (degree, mut border) = (census.degree() + zeros, Vec::new());
    let mut roots = census.into_disks(zeros);
    if solver.real_only || solver.region.is_some() {
        let mut kept = 0;
        roots.retain(|disk| {
            let side = solver.side(disk, false);
            border.extend((side == Side::Border).then_some(kept));
            kept += usize::from(side != Side::Outside);
            side != Side::Outside
        });
    }
    Solution { degree, shortfall, missing, roots, border, stats }
}

/// For complex coefficients, no disk can prove its root real. If they are exact, the real roots are
/// those of gcd(Re p, Im p), and the disks shrink until only that many touch the axis.
fn settle_line(
    solver: &Solver,
    source: &dyn Coefficients,
    mut solution: Solution,
) -> Result<Solution, Error> {
    if solution.border.is_empty() {
        return Ok(solution);
    }
    let control = Control::new(solver, solution.degree, true);
    let Ok(factor) = real_factor(source, &|| control.stopped()) else { return Ok(solution) };
    let real = solver.solve(&factor)?;
    if !real.is_complete() {
        return Ok(solution);
    }
    // A real root may lie just past the end of an interval, so that finer disks leave it out.
    if real.roots.len() == solution.roots.len() && real.border.is_empty() {
        solution.border.clear();
    } else if real.roots.is_empty() {
        (solution.roots, solution.border) = Default::default();
    } else if real.roots.len() == solution.roots.len() {
        solution.border = real.border;
    } else if solver.digits < Solver::MAX_DIGITS / 2 {
        return solver.clone().digits(2 * solver.digits).solve(source);
    }
    Ok(solution)
}

impl Solver {
    /// Whether only real roots are wanted.
    fn on_line(&self) -> bool {
        self.real_only || self.region.as_ref().is_some_and(|region| region.is_interval())
    }

    /// Where a disk, or its mirror image, lies against what is searched.
    fn side(&self, disk: &Disk, mirrored: bool) -> Side {
        let line = match (self.on_line() && !disk.is_real())
            .then(|| disk.radius() * disk.centre().im().inverse_norm())
        {
            None => Side::Inside,
            Some(reach) if reach < Bound::ONE => return Side::Outside,
            Some(_) => Side::Border,
        };
        self.region.as_ref().map_or(line, |region| line.min(region.side(disk, mirrored)))
    }

    /// How many wanted roots a disk of a census stands for.
    fn wanted_copies(&self, disk: &Disk, real: bool) -> usize {
        let mirrored = real && !disk.is_on_axis() && self.side(disk, true) != Side::Outside;
        disk.multiplicity()
            * (usize::from(self.side(disk, false) != Side::Outside) + usize::from(mirrored))
    }
}
