//! A job whose roots are isolated, and whose disks are yet to get their digits and their sides.

use std::cmp::Ordering;

use bigfloat_series::{Bound, Coefficients};
use fastevals::Table;
use kantorovich::{Census, Disk};
use numeric_runtime::share;

use crate::control::{Control, Shortfall};
use crate::input::values::Values;
use crate::isolated::witness::{Witness, around};
use crate::ledger::Ledger;
use crate::options::Options;
use crate::options::curve::{Curve, Position};
use crate::options::region::Side;
use crate::reduce::series::Back;
use crate::steps::newton::refine;

/// The relative radius at which the sides of disks are first asked about.
pub(crate) const USUAL: f64 = 1e-12;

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

impl Answer {
    /// The answer of a complete census whose disks have their digits and are clear of the curves, or real.
    #[inline(always)]
    pub fn at_once(
        census: Census,
        zeros: usize,
        goal: Bound,
        curves: impl Iterator<Item = Curve>,
    ) -> Option<Self> {
        let (ledger, mut witnesses) = (Ledger::from(census), Vec::new());
        let census = ledger.proof().map(|_| ledger.census())?;
        if !census.disks().iter().all(|disk| disk.meets(goal)) {
            return None;
        }
        for curve in curves {
            if census.disks().iter().any(|disk| Witness::Nothing.side(&curve, disk).is_none()) {
                return None;
            }
            witnesses.push((curve, Witness::Nothing));
        }
        Some(Self { ledger, zeros, witnesses, unplaced: Shortfall::Undecidable, dropped: 0 })
    }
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
    /// Whether all the roots must be isolated, though only those of a search need their digits.
    pub is_whole: bool,
    /// Its depth in the trace.
    pub depth: usize,
}

impl<'a> Task<'a> {
    /// The task that a user has set.
    pub fn new(options: &'a Options, goal: Bound, curves: Vec<Curve>) -> Self {
        Self { options, goal, curves, focus: None, is_whole: false, depth: 0 }
    }

    /// Whether roots that agree to the goal may share a disk. Those of a cluster may lie on different sides of a curve.
    pub fn allows_clusters(&self) -> bool {
        self.options.clusters && self.curves.is_empty()
    }
}

pub(crate) struct Job<'a> {
    pub task: &'a Task<'a>,
    /// The user's coefficients, if they can be had. Only exact algebra asks for them.
    pub source: &'a (dyn Fn() -> Option<&'a dyn Coefficients> + Sync),
    /// The polynomial that is solved, its table if it has one, and for a series, the way back from its variable.
    pub values: &'a dyn Values,
    pub table: Option<&'a Table<'a>>,
    pub back: Option<Back>,
    pub ledger: Ledger,
    pub control: &'a Control<'a>,
    /// The smallest relative radius that any disk has needed.
    pub finest: Bound,
}

impl Job<'_> {
    pub fn view(&self) -> View<'_> {
        View { task: self.task, back: self.back.as_ref(), real: self.values.is_real() }
    }

    /// The view, and the ledger to change by what it shows.
    pub fn view_and_ledger(&mut self) -> (View<'_>, &mut Ledger) {
        (
            View { task: self.task, back: self.back.as_ref(), real: self.values.is_real() },
            &mut self.ledger,
        )
    }

    pub fn any(&self, test: impl Fn(&Disk) -> bool + Sync + Send) -> bool {
        let runs = self.ledger.census().disks().chunks(share::RUN);
        share::map(runs, |run| run.iter().any(&test)).contains(&true)
    }

    /// Runs `work` as a step of the trace.
    pub fn traced<T>(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> T) -> T {
        let entry = self.control.begin(name, self.task.depth, None);
        let result = work(self);
        self.control.end(entry, self.ledger.census().count());
        result
    }

    /// Shrinks the disks that `picked` picks to `goal`. Returns why any are left short of it.
    pub fn sharpen(
        &mut self,
        goal: Bound,
        picked: &(dyn Fn(View, &Disk) -> bool + Sync),
    ) -> Option<Shortfall> {
        let (values, control, factors) = (self.values, self.control, self.ledger.factors());
        let (view, ledger) = self.view_and_ledger();
        let mut shortfall = None;
        if factors.is_empty() {
            shortfall = refine(values, ledger, goal, |disk| picked(view, disk), control);
        }
        // A repeated root is refined on the factor that has it once.
        for (factor, times) in factors.iter() {
            let own = |disk: &Disk| {
                disk.multiplicity() == *times && !disk.meets(goal) && picked(view, disk)
            };
            if ledger.census().disks().iter().any(own) {
                let refined =
                    control.table(factor).map(|table| refine(&table, ledger, goal, own, control));
                shortfall = shortfall.or(refined.unwrap_or(Some(Shortfall::Stalled)));
            }
        }
        shortfall.or(control.interruption())
    }
}

/// Looks at the disks of the variable that is solved for as the user sees them.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    task: &'a Task<'a>,
    back: Option<&'a Back>,
    real: bool,
}

impl View<'_> {
    /// How many wanted roots a disk in the user's variable stands for.
    pub fn wanted(self, disk: &Disk) -> usize {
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

    pub fn image(self, disk: &Disk) -> Option<Disk> {
        self.back.map_or_else(|| Some(disk.clone()), |back| back.image(disk))
    }

    /// Whether a wanted root fails a test in the user's variable, or cannot be had in that variable yet.
    pub fn fails(self, disk: &Disk, test: impl Fn(&Disk) -> bool) -> bool {
        let fails = |disk: &Disk| !test(disk) && self.wanted(disk) > 0;
        match self.back {
            None => fails(disk),
            Some(back) => !back.is_twin(disk) && back.image(disk).is_none_or(|image| fails(&image)),
        }
    }

    #[inline]
    pub fn lacks_digits(self, disk: &Disk) -> bool {
        let is_plain = self.back.is_none() && self.task.focus.is_none();
        !(is_plain && disk.meets(self.task.goal)) && self.falls_short(disk)
    }

    fn falls_short(self, disk: &Disk) -> bool {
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

    pub fn lacks_side(self, disk: &Disk, curve: &Curve, witness: &Witness) -> bool {
        self.fails(disk, |disk| witness.side(curve, disk).is_some())
    }
}
