//! One job from start to end: change the basis, climb the [ladder], shrink disks until they have their
//! digits and their sides, and keep what was asked for.

use std::cmp::Ordering;

use bigfloat_series::exact::{ExactError, symmetric_factor_within};
use bigfloat_series::{Bound, Coefficients, Polynomial};
use cover::Domain;
use fastevals::{Table, precise};
use kantorovich::{Census, Disk};
use rayon::prelude::*;

use crate::control::{Control, Shortfall, Stage};
use crate::curve::{Curve, Position};
use crate::error::Error;
use crate::find::small;
use crate::ladder::{self, Roots, finer};
use crate::ledger::Ledger;
use crate::options::Options;
use crate::problem::{Area, Problem, Repeats};
use crate::reduce::series::{Back, Substitution, to_monomials, vanishes_at_zero};
use crate::reduce::symmetry::{Witness, around};
use crate::region::Side;

/// A simple root of a small polynomial is brought to this relative radius, so that its floats are the nearest.
const LAST_BIT: f64 = 7.5e-16;
/// Above this degree, that is not done for a root whose condition number has more than so many bits.
const SPARED: (usize, f64) = (32, 30.0);
/// Where nothing can show that a root is on a curve, its disk shrinks to this before it is left unplaced.
const UNDECIDED: i64 = -256;

/// The relative radius at which the sides of disks are first asked about.
const USUAL: f64 = 1e-12;

/// What a job has proved, in the user's variable.
pub(crate) struct Answer {
    pub ledger: Ledger,
    /// The multiplicity of a root at zero that the ledger leaves out.
    pub zeros: usize,
    /// For each curve, what shows which roots are on it.
    pub witnesses: Vec<(Curve, Witness)>,
    /// Why a disk may be left without its side.
    pub unplaced: Shortfall,
    /// The wanted roots that were isolated, and dropped for lack of digits.
    pub dropped: usize,
}

/// What a job is to prove.
#[derive(Clone)]
pub(crate) struct Task<'a> {
    pub options: &'a Options,
    /// The relative radius that wanted disks must reach.
    pub goal: Bound,
    pub curves: Vec<Curve>,
    /// For a factor that is known to be symmetric about its one curve: the keys, in order, at which its
    /// disks must reach the goal. Elsewhere they need only the usual digits.
    pub focus: Option<&'a [f64]>,
}

pub(crate) fn run(
    task: &Task,
    source: &dyn Coefficients,
    control: &Control,
) -> Result<Answer, Error> {
    let options = task.options;
    let substitution =
        options.series.as_ref().map(|series| Substitution::new(series, source, control));
    let working = substitution.as_ref().map_or(source, Substitution::source);
    let mut table = control.timed(Stage::Coefficients, || control.table(working))?;
    let zeros = table.remove_zero_roots();
    let back =
        substitution.as_ref().map(|substitution| Back::new(substitution, &table, zeros, control));
    let problem = Problem {
        table: &table,
        source: working,
        areas: &areas(options, substitution.as_ref()),
        goal: task.goal,
        repeats: if working.exact(0).is_some() { Repeats::Unchecked } else { Repeats::Undecidable },
        // The roots of a cluster may lie on different sides of a curve.
        clusters: options.clusters && task.curves.is_empty(),
        is_palindrome: substitution.as_ref().is_some_and(Substitution::is_palindrome),
        method: options.method,
        kappa: options.kappa,
    };
    let roots = ladder::isolate(problem, control);
    let mut job =
        Job { task, source, table: &table, problem, back, roots, control, finest: task.goal };
    let shortfall = job.reach_digits();
    let (witnesses, unplaced) = job.place();
    let dropped = job.drop_short(shortfall);
    let zeros = if job.back.is_some() { 0 } else { zeros };
    Ok(Answer { ledger: job.into_ledger(), zeros, witnesses, unplaced, dropped })
}

/// Where to look, in the variable that is solved for.
fn areas(options: &Options, substitution: Option<&Substitution>) -> Vec<Area> {
    let domain = if options.on_line() { Domain::Line } else { Domain::Plane };
    match (substitution, &options.region) {
        (Some(substitution), region) if options.on_line() => {
            substitution.real_areas(region.as_ref().and_then(|region| region.ends()))
        }
        (None, Some(region)) => vec![region.area(domain)],
        (None, None) if options.on_line() => vec![Area::all(domain)],
        _ => Vec::new(),
    }
}

/// Whether floats show that Σ|aₖ||z|ᵏ is far above |z·p′(z)| at a simple root.
fn is_ill_conditioned(table: &Table, disk: &Disk) -> bool {
    let (z, t) = (disk.to_wide(), disk.to_wide().log2_norm());
    let term = |k: usize| table.coefficient(k).log2_norm() + k as f64 * t;
    let is_flat =
        |[_, slope]: [Bound; 2]| term(table.polygon().peak(t)) - t - slope.log2() > SPARED.1;
    disk.multiplicity() == 1 && precise::magnitudes(table, z).is_some_and(is_flat)
}

struct Job<'a> {
    task: &'a Task<'a>,
    /// The user's coefficients.
    source: &'a dyn Coefficients,
    table: &'a Table<'a>,
    problem: Problem<'a>,
    back: Option<Back>,
    roots: Roots,
    control: &'a Control<'a>,
    /// The smallest relative radius that any disk has needed.
    finest: Bound,
}

/// Looks at the disks of the variable that is solved for as the user sees them.
#[derive(Clone, Copy)]
struct View<'a> {
    task: &'a Task<'a>,
    back: Option<&'a Back>,
    real: bool,
}

impl View<'_> {
    /// How many wanted roots a disk in the user's variable stands for.
    fn wanted(self, disk: &Disk) -> usize {
        let options = self.task.options;
        let is_wanted = |mirrored: bool| {
            options
                .region
                .as_ref()
                .is_none_or(|region| region.side(disk, mirrored) != Side::Outside)
                && options
                    .curves()
                    .all(|curve| Witness::Nothing.side(curve, disk).is_none_or(Ordering::is_eq))
        };
        let has_mirror = self.real && !disk.is_on_axis();
        disk.multiplicity()
            * (usize::from(is_wanted(false)) + usize::from(has_mirror && is_wanted(true)))
    }

    fn image(self, disk: &Disk) -> Option<Disk> {
        self.back.map_or_else(|| Some(disk.clone()), |back| back.image(disk))
    }

    /// Whether a wanted root fails a test in the user's variable, or cannot be had in that variable yet.
    fn fails(self, disk: &Disk, test: impl Fn(&Disk) -> bool) -> bool {
        let fails = |disk: &Disk| !test(disk) && self.wanted(disk) > 0;
        match self.back {
            None => fails(disk),
            Some(back) => !back.is_twin(disk) && back.image(disk).is_none_or(|image| fails(&image)),
        }
    }

    fn lacks_digits(self, disk: &Disk) -> bool {
        let is_idle = |focus: &[f64]| {
            let curve = &self.task.curves[0];
            around(focus, curve.key(disk), |&key| key).is_empty()
                || matches!(curve.position(disk), Position::Clear(_))
        };
        let goal = if self.task.focus.is_some_and(is_idle) { USUAL.into() } else { self.task.goal };
        self.fails(disk, |disk| {
            let back = self.back.filter(|_| !self.task.options.relative);
            back.map_or_else(|| disk.meets(goal), |back| back.meets(disk, goal))
        })
    }

    fn lacks_side(self, disk: &Disk, curve: &Curve, witness: &Witness) -> bool {
        self.fails(disk, |disk| witness.side(curve, disk).is_some())
    }
}

impl Job<'_> {
    fn view(&self) -> View<'_> {
        View { task: self.task, back: self.back.as_ref(), real: self.table.is_real() }
    }

    fn any(&self, test: impl Fn(&Disk) -> bool + Sync + Send) -> bool {
        self.roots.ledger.census().disks().par_iter().with_min_len(4096).any(test)
    }

    fn sharpen(
        &mut self,
        goal: Bound,
        picked: impl Fn(View, &Disk) -> bool + Sync,
    ) -> Option<Shortfall> {
        let view = View { task: self.task, back: self.back.as_ref(), real: self.table.is_real() };
        self.roots
            .sharpen(self.table, goal, |disk| picked(view, disk), self.control)
            .or(self.control.interruption())
    }

    /// Shrinks the wanted disks to their digits. Returns why any are left short, if any may be.
    fn reach_digits(&mut self) -> Option<Shortfall> {
        let (mut goal, last_bit) = (self.task.goal, Bound::from(LAST_BIT));
        if self.table.degree() <= small::MAX_DEGREE && goal > last_bit {
            let (table, spares) =
                (self.table, self.table.degree() > SPARED.0 && self.back.is_none());
            self.sharpen(last_bit, |view, disk| {
                !disk.is_cluster()
                    && view.fails(disk, |disk| spares && is_ill_conditioned(table, disk))
            });
        }
        let mut is_zero_tested = !self.task.options.relative;
        while self.any(|disk| self.view().lacks_digits(disk)) {
            if !is_zero_tested && self.test_zero() {
                is_zero_tested = true;
                continue;
            }
            let shortfall = self
                .tighten_clusters(goal)
                .or_else(|| self.sharpen(goal, |view, disk| view.lacks_digits(disk)));
            if let Some(shortfall) = shortfall {
                return Some(shortfall);
            }
            if goal.log2() < -(self.control.ceiling as f64) {
                return Some(self.control.at_ceiling);
            }
            goal = if goal == self.task.goal { goal.shifted(-6) } else { finer(goal) };
        }
        None
    }

    fn tighten_clusters(&mut self, goal: Bound) -> Option<Shortfall> {
        let view = View { task: self.task, back: self.back.as_ref(), real: self.table.is_real() };
        let problem = Problem { goal, ..self.problem };
        ladder::tighten_clusters(
            &problem,
            &mut self.roots.ledger,
            |disk| view.lacks_digits(disk),
            self.control,
        )
    }

    /// No disk around a series' root at zero is small beside its centre. So if one may hold zero, this decides
    /// exactly whether that is a root, and returns true.
    fn test_zero(&mut self) -> bool {
        let is_around_zero =
            |disk: &Disk| self.view().image(disk).is_some_and(|image| !image.meets(0.5.into()));
        let Some(series) = self.task.options.series.as_ref().filter(|_| self.any(is_around_zero))
        else {
            return false;
        };
        let vanishes = vanishes_at_zero(series, self.source, self.control);
        self.back.iter_mut().for_each(|back| back.has_root_at_zero = vanishes);
        true
    }

    /// Gives each wanted disk its side of each curve, as far as that can be done.
    fn place(&mut self) -> (Vec<(Curve, Witness)>, Shortfall) {
        let (mut witnesses, mut unplaced) = (Vec::new(), Shortfall::Undecidable);
        for curve in &self.task.curves {
            let is_symmetric =
                self.task.focus.is_some() || (curve.is_real_axis() && self.table.is_real());
            let mut witness = if is_symmetric { Witness::Symmetric } else { Witness::Nothing };
            if let Err(shortfall) = self.place_by(curve, &mut witness) {
                unplaced = shortfall;
            }
            witnesses.push((curve.clone(), witness));
        }
        (witnesses, unplaced)
    }

    fn place_by(&mut self, curve: &Curve, witness: &mut Witness) -> Result<(), Shortfall> {
        let (mut goal, mut factor, mut focus) = (self.task.goal, None, Vec::new());
        if goal > USUAL.into() || self.task.focus.is_some() {
            goal = USUAL.into();
        }
        let mut is_asked = matches!(witness, Witness::Symmetric);
        loop {
            let ends =
                self.back.as_ref().and_then(|back| back.ends(self.finest)).unwrap_or_default();
            let end_lacks =
                |disk: &Disk| witness.side(curve, disk).is_none() && self.view().wanted(disk) > 0;
            if !self.any(|disk| self.view().lacks_side(disk, curve, witness))
                && !ends.iter().any(end_lacks)
            {
                return Ok(());
            }
            if let Some(shortfall) = self.control.interruption() {
                return Err(shortfall);
            }
            if !std::mem::replace(&mut is_asked, true) {
                (*witness, factor) = self.ask_algebra(curve)?;
                continue;
            }
            if matches!(witness, Witness::Nothing) && goal < Bound::power_of_two(UNDECIDED) {
                return Err(Shortfall::Undecidable);
            }
            if goal.log2() < -(self.control.ceiling as f64) {
                return Err(self.control.at_ceiling);
            }
            goal = finer(goal);
            self.finest = if goal < self.finest { goal } else { self.finest };
            let shortfall = self.sharpen(goal, |view, disk| view.lacks_side(disk, curve, witness));
            if let Some(shortfall) = shortfall {
                let is_stuck =
                    shortfall == Shortfall::Stalled && matches!(witness, Witness::Nothing);
                return Err(if is_stuck { Shortfall::Undecidable } else { shortfall });
            }
            let is_vague = |disk: &Disk| {
                witness.side(curve, disk).is_none() && witness.is_vague_about(curve, disk)
            };
            let Some(factor) = &factor else { continue };
            let (view, known) = (self.view(), focus.len());
            let disks =
                self.roots.ledger.census().disks().iter().filter_map(|disk| view.image(disk));
            let vague = disks.chain(ends).filter(|disk| is_vague(disk) && view.wanted(disk) > 0);
            focus.extend(vague.map(|disk| curve.key(&disk)));
            if focus.len() > known {
                focus.sort_by(f64::total_cmp);
                *witness = self.roots_on(curve, factor, goal, &focus)?;
            }
        }
    }

    /// What the symmetric factor shows, and that factor if it had to be solved.
    fn ask_algebra(&self, curve: &Curve) -> Result<(Witness, Option<Polynomial>), Shortfall> {
        let control = self.control;
        let expanded = self
            .task
            .options
            .series
            .as_ref()
            .map(|series| to_monomials(series, self.source, control));
        let factor_of = |source: &dyn Coefficients| {
            control.exactly(|memory, stop| {
                symmetric_factor_within(source, &curve.mirror, memory, stop)
            })
        };
        let factor = match &expanded {
            Some(None) => Err(ExactError::Inexact),
            Some(Some(expanded)) => factor_of(expanded),
            None => factor_of(self.source),
        };
        let Ok(factor) = factor else { return Ok((Witness::Nothing, None)) };
        let degree = self.back.as_ref().map_or(self.table.degree(), Back::degree);
        let zeros = if self.back.is_some() { 0 } else { factor.support().next().unwrap_or(0) };
        if factor.terms() - 1 - zeros == degree {
            return Ok((Witness::Symmetric, None));
        }
        Ok((self.roots_on(curve, &factor, USUAL.into(), &[])?, Some(factor)))
    }

    /// The roots of a symmetric factor that are on its curve.
    fn roots_on(
        &self,
        curve: &Curve,
        factor: &Polynomial,
        goal: Bound,
        focus: &[f64],
    ) -> Result<Witness, Shortfall> {
        let real_only = curve.is_real_axis();
        let options = Options { real_only, ..Options::default() };
        let task =
            Task { options: &options, goal, curves: vec![curve.clone()], focus: Some(focus) };
        let answer = run(&task, factor, self.control).map_err(|_| Shortfall::Stalled)?;
        answer.ledger.verdict()?;
        // A disk's clearance says nothing of the roots at zero that its table leaves out, so it must not
        // be offered them. Only for a series is zero a root like any other.
        let zeros = if self.back.is_some() { answer.zeros } else { 0 };
        let mut disks = answer.ledger.into_census().into_disks(zeros);
        if disks.iter().any(|disk| Witness::Symmetric.side(curve, disk).is_none()) {
            return Err(answer.unplaced);
        }
        disks.retain(|disk| Witness::Symmetric.side(curve, disk) == Some(Ordering::Equal));
        Ok(Witness::of_roots(curve, &disks))
    }

    /// Drops the wanted disks that lack their digits, and returns how many roots they stand for.
    fn drop_short(&mut self, shortfall: Option<Shortfall>) -> usize {
        let Some(shortfall) = shortfall else { return 0 };
        let view = View { task: self.task, back: self.back.as_ref(), real: self.table.is_real() };
        let short =
            self.roots.ledger.census().disks().iter().filter(|disk| view.lacks_digits(disk));
        let dropped = short
            .map(|disk| if view.back.is_some() { disk.multiplicity() } else { view.wanted(disk) })
            .sum();
        self.roots.ledger.discard(|disk| view.lacks_digits(disk), shortfall);
        dropped
    }

    fn into_ledger(self) -> Ledger {
        let Some(back) = &self.back else { return self.roots.ledger };
        self.control.timed(Stage::Merge, || {
            let disks = self.roots.ledger.census().disks().par_iter().with_min_len(1024);
            let images =
                disks.map(
                    |disk| if back.is_twin(disk) { Some(None) } else { back.image(disk).map(Some) },
                );
            let census = Census::new(back.degree(), self.table.is_real());
            self.roots.ledger.carried(census, images.collect(), back.ends(self.finest))
        })
    }
}
