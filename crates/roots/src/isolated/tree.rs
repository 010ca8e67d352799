//! An input with its ledger, and with the parts that the ledger is made of if a reduction has led to it.

use std::sync::Arc;

use bigfloat_series::{Bound, RBig};
use fastevals::Table;
use kantorovich::{Census, Disk};
use numeric_runtime::share;

use super::picked::Picked;
use super::shrinking::{Ladder, Shrink, USUAL};
use super::witness::{Marks, Witness};
use crate::control::{Control, Shortfall};
use crate::error::Error;
use crate::input::{Rational, Shared};
use crate::ledger::problem::Task;
use crate::ledger::{Ledger, Verdict};
use crate::reduce::{Reduced, Reduction};
use crate::settings::Job;
use crate::settings::curve::Curve;
use crate::steps::newton::refine;
use crate::steps::recover::tighten_clusters;
use crate::steps::{origin, rational};

/// Where nothing can show that a root is at a point or on a curve, its disk shrinks to this many bits, and is left there.
const UNDECIDED: i64 = 256;
/// The same for a root of a formula that is proved not to be there, unless the user has set a limit.
const DEEPEST: i64 = 1 << 18;
/// More parts than this get neither the poles as a guide, nor a line in the trace for each small step.
const FEW_PARTS: usize = 8;

/// A job, and the planner for the inputs that come up in it.
#[derive(Clone, Copy)]
pub(crate) struct Workshop<'a> {
    pub job: Job<'a>,
    pub isolate: for<'i> fn(Shared<'i>, &Task, Job<'i>) -> Result<Isolated<'i>, Error>,
}

pub(crate) struct Isolated<'a> {
    /// The reductions that have led to `input`. Each has one part with the same roots, other than zero.
    pub(super) through: Vec<Arc<dyn Reduction>>,
    pub(super) input: Shared<'a>,
    /// It leaves out a root at zero, unless that is an image from another variable.
    pub(super) ledger: Ledger,
    pub(super) parts: Option<Box<Parts<'a>>>,
    pub(super) witnesses: Vec<(Curve, Witness)>,
    /// Whether the input, or one that has led to it, may divide by zero at zero.
    pub(super) may_have_pole_at_zero: bool,
    pub(super) workshop: Workshop<'a>,
}

/// The parts of a reduction.
pub(super) struct Parts<'a> {
    pub reduction: Arc<dyn Reduction>,
    pub list: Vec<Part<'a>>,
    /// What is asked of them.
    pub task: Task,
    /// The smallest relative radius that the input's own disks have been asked for.
    pub goal: Bound,
    /// In another variable: whether zero has been proved to be a root of the input.
    pub has_zero: bool,
    pub workshop: Workshop<'a>,
}

pub(super) struct Part<'a> {
    pub isolated: Isolated<'a>,
    /// Those of its roots that are proved to be poles.
    pub poles: Marks,
}

impl<'a> Isolated<'a> {
    pub fn plain(input: Shared<'a>, ledger: Ledger, workshop: Workshop<'a>) -> Self {
        Self {
            through: Vec::new(),
            input,
            ledger,
            parts: None,
            witnesses: Vec::new(),
            may_have_pole_at_zero: false,
            workshop,
        }
    }

    /// Isolates the parts of a reduction, and carries their roots back.
    pub fn reduced(
        input: Shared<'a>,
        Reduced { reduction, parts: inputs }: Reduced<'a>,
        task: &Task,
        workshop: Workshop<'a>,
    ) -> Result<Self, Error> {
        let goal = task.goal;
        let mut task = reduction.task(task, workshop.job.settings);
        let is_one_part = inputs.len() == 1 && reduction.map().is_none() && reduction.times(0) == 1;
        // The parts of a product are joined by their disks.
        task.counted_within.take_if(|_| !is_one_part);
        task.may_end_at_zero &= reduction.map().is_none();
        let may_have_pole_at_zero = match input.form() {
            #[cfg(feature = "formulas")]
            crate::input::Form::Quotient(_, _, divisors) => {
                !input.is_exact() && divisors.product().zeros() != Ok(0)
            }
            _ => false,
        };
        let mut parts =
            Parts { reduction, list: Vec::new(), task, goal, has_zero: false, workshop };
        parts.list = parts.isolate(&*parts.reduction, 0, inputs)?;
        if !is_one_part {
            return Ok(Self { may_have_pole_at_zero, ..Self::of_parts(input, parts) });
        }
        let mut only = parts.list.remove(0).isolated;
        only.through.insert(0, parts.reduction);
        only.may_have_pole_at_zero |= may_have_pole_at_zero;
        Ok(only)
    }

    pub(super) fn of_parts(input: Shared<'a>, mut parts: Parts<'a>) -> Self {
        let plain = Self::plain(input, parts.settle(), parts.workshop);
        Self { parts: Some(parts.into()), ..plain }
    }

    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    pub fn census(&self) -> &Census {
        self.ledger.census()
    }

    pub fn job(&self) -> Job<'a> {
        self.workshop.job
    }

    pub fn input(&self) -> &Shared<'a> {
        &self.input
    }

    pub fn into_ledger(self) -> Ledger {
        self.ledger
    }

    /// The disks of its ledger that pass a test.
    pub fn pick(&self, test: impl Fn(&Disk) -> bool + Sync) -> Picked {
        Picked::among(self.census().disks(), test)
    }

    pub fn has_any(&self, test: impl Fn(&Disk) -> bool + Sync) -> bool {
        share::map(self.census().disks().chunks(share::RUN), |run| run.iter().any(&test))
            .contains(&true)
    }

    /// Does some work as a line of the trace.
    pub fn traced<T>(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> T) -> T {
        let entry = self.control().begin(name, 0, None);
        let result = work(self);
        self.control().end(entry, self.census().count());
        result
    }

    /// Every disk, with the mirror images and the root at zero, in order.
    pub fn disks(&self) -> Vec<Disk> {
        let zeros = self.proved_zeros();
        let mut disks = self.census().clone().into_disks(zeros.unwrap_or(0));
        if zeros.is_none() {
            origin::add_zeros(&mut disks, self.zeros());
        }
        disks
    }

    /// The one table that its roots come from, if there is one, and whether that is in its own variable.
    pub fn table(&self) -> Option<(&Table<'_>, bool)> {
        match (self.input.table(), self.parts.as_ref().map(|parts| &parts.list[..])) {
            (Some((table, _)), _) => Some((table, true)),
            (None, Some([only])) => Some((only.isolated.table()?.0, false)),
            _ => None,
        }
    }

    /// At least the multiplicity of the root at zero that its ledger leaves out.
    pub fn zeros(&self) -> usize {
        let divided: usize = self.through.iter().map(|reduction| reduction.zeros()).sum();
        let of_parts = self
            .parts
            .iter()
            .filter(|parts| parts.reduction.map().is_none())
            .flat_map(|parts| parts.each());
        let zeros = of_parts.map(|(part, times)| (part.isolated.zeros(), times));
        let sum = zeros.map(|(zeros, times)| (zeros == 0 || times > 0).then_some(zeros * times));
        divided + sum.sum::<Option<usize>>().unwrap_or(0)
    }

    /// Whether it is proved that no other root is at zero, and no other pole.
    fn is_clear_at_zero(&self) -> bool {
        match &self.parts {
            Some(parts) if parts.reduction.map().is_none() => {
                parts.list.iter().all(|part| part.isolated.is_clear_at_zero())
            }
            _ if self.ledger.proof().is_some()
                && !self.has_any(|disk| !disk.meets(0.125.into())) =>
            {
                true
            }
            _ => self.input.values().is_some_and(|values| values.is_clear_at_zero()),
        }
    }

    /// Whether a root that cannot be told from zero may be left in a disk around that.
    pub fn may_end_at_zero(&self) -> bool {
        !self.input.is_exact()
            && !self.may_have_pole_at_zero
            && !self.job().settings.has_tolerance()
    }

    /// The multiplicity of that root, if it is proved.
    pub fn proved_zeros(&self) -> Option<usize> {
        Some(self.zeros()).filter(|&zeros| zeros == 0 || self.is_clear_at_zero())
    }

    /// The verdict of its ledger, if the root at zero is proved too.
    pub fn verdict(&self) -> Verdict {
        self.ledger
            .verdict()
            .and_then(|proof| self.proved_zeros().map(|_| proof).ok_or(Shortfall::Stalled))
    }

    /// The ladder for a test that disks of the usual size have failed. Unless `is_decidable`, it may fail at every size.
    pub(super) fn ladder(&self, is_decidable: bool) -> Ladder {
        // The gaps of a table are no deeper than its coefficients are long, but a short formula may have any.
        let is_bounded = self.table().is_some() || self.job().settings.max_precision.is_some();
        match is_decidable {
            true if is_bounded => Ladder::below(USUAL.into()),
            true => Ladder::below(USUAL.into()).down_to(DEEPEST, Shortfall::PrecisionLimit),
            false => Ladder::below(USUAL.into()).down_to(UNDECIDED, Shortfall::Undecidable),
        }
    }

    /// Whether all the roots in a disk of its ledger are at an exact point. `Some(false)` says that none is.
    pub fn is_at(&self, disk: &Disk, point: &Rational) -> Option<bool> {
        if point.iter().all(RBig::is_zero) && self.zeros() > 0 {
            return Some(false);
        }
        rational::is_at(&self.input, disk, point)
    }

    /// Those of some disks whose roots are at one of these real points, and whether all the others are proved not to be.
    pub fn at_any<'d>(
        &self,
        disks: impl Iterator<Item = &'d Disk>,
        points: &[RBig],
    ) -> (Vec<Disk>, bool) {
        let mut found = Vec::new();
        let mut is_decided = true;
        for disk in disks {
            let verdicts: Vec<_> =
                points.iter().map(|x| self.is_at(disk, &[x.clone(), RBig::ZERO])).collect();
            match verdicts.contains(&Some(true)) {
                true => found.push(disk.clone()),
                false => is_decided &= !verdicts.contains(&None),
            }
        }
        (found, is_decided)
    }

    fn tighten_own(&mut self, picked: &Picked, goal: Bound) -> Result<(), Shortfall> {
        let Self { input, ledger, workshop, .. } = self;
        let values = input.values().ok_or(Shortfall::Stalled)?;
        let control = workshop.job.control;
        let exact = |disk: &Disk| {
            #[cfg(feature = "formulas")]
            if let Some(function) = input.analytic() {
                return function.without_newton(disk, goal);
            }
            (disk.multiplicity() > 1 && !disk.is_cluster())
                .then(|| rational::multiple_root(input, disk, goal))?
        };
        let may_be_exact =
            |disk: &Disk| disk.multiplicity() > 1 || ledger.census().degree() == Census::NO_DEGREE;
        let disks = ledger.census().disks().iter().enumerate();
        let loose =
            disks.filter(|(_, disk)| may_be_exact(disk) && !disk.meets(goal) && picked.has(disk));
        ledger.replace(loose.filter_map(|(index, disk)| Some((index, exact(disk)?))).collect());
        let of_clusters = tighten_clusters(values, ledger, goal, |disk| picked.has(disk), control);
        let is_all = picked.is_all_of(ledger.census().disks());
        let is_picked = |disk: &Disk| {
            (is_all || picked.has(disk)) && (of_clusters.is_none() || !disk.is_cluster())
        };
        refine(values, ledger, goal, is_picked, control).or(of_clusters).map_or(Ok(()), Err)
    }
}

impl Shrink for Isolated<'_> {
    fn control(&self) -> &Control<'_> {
        self.workshop.job.control
    }

    fn tighten(&mut self, picked: &Picked, goal: Bound) -> Result<(), Shortfall> {
        if picked.is_empty() {
            return Ok(());
        }
        let Some(parts) = &mut self.parts else { return self.tighten_own(picked, goal) };
        let preimages = parts.preimages(picked);
        // No disk around zero is small beside its centre, so exact arithmetic must tell whether that is the root.
        if preimages.is_some() && !parts.has_zero {
            let mut around = self
                .ledger
                .census()
                .disks()
                .iter()
                .filter(|disk| !disk.meets(0.5.into()) && picked.has(disk));
            parts.has_zero = around
                .any(|disk| rational::is_at(&self.input, disk, &Rational::default()) == Some(true));
        }
        parts.goal = goal.min(parts.goal);
        let own = parts.reduction.map().map_or(goal, |map| map.goal(goal));
        let outcome = parts.tighten(preimages.as_ref().unwrap_or(picked), own);
        self.ledger = parts.settle();
        outcome
    }
}

impl<'a> Parts<'a> {
    /// Each part, and how often its roots count.
    pub fn each(&self) -> impl Iterator<Item = (&Part<'a>, usize)> {
        self.list.iter().enumerate().map(|(index, part)| (part, self.reduction.times(index)))
    }

    /// The parts of a reduction from `first` on. Poles go before the factors that follow them, and guide their iteration.
    pub fn isolate(
        &self,
        reduction: &dyn Reduction,
        first: usize,
        inputs: Vec<Shared<'a>>,
    ) -> Result<Vec<Part<'a>>, Error> {
        let Workshop { job, isolate } = self.workshop;
        let mut parts = Vec::<Part>::new();
        let inputs: Vec<_> =
            inputs.into_iter().zip((first..).map(|part| reduction.times(part) == 0)).collect();
        for wave in inputs.chunk_by(|a, b| a.1 == b.1) {
            let mut task = Task { clusters: self.task.clusters && !wave[0].1, ..self.task.clone() };
            task.is_one_of_many |= wave.len() > FEW_PARTS;
            if first == 0 && !task.is_one_of_many {
                let poles = parts.iter().flat_map(|part| part.isolated.disks());
                task.poles.extend(poles.filter_map(|disk| disk.to_complex().ok()));
            }
            for isolated in share::map(wave, |(input, _)| isolate(input.clone(), &task, job)) {
                parts.push(Part { isolated: isolated?, poles: Marks::default() });
            }
        }
        Ok(parts)
    }

    /// The input's ledger, once the disks of the parts are small enough to be carried back.
    fn settle(&mut self) -> Ledger {
        if self.reduction.map().is_some() { self.carry() } else { self.join() }
    }
}

impl Shrink for Parts<'_> {
    fn control(&self) -> &Control<'_> {
        self.workshop.job.control
    }

    fn tighten(&mut self, picked: &Picked, goal: Bound) -> Result<(), Shortfall> {
        let tighten = |Part { isolated, .. }: &mut Part| match isolated.parts {
            None => isolated.tighten(picked, goal),
            Some(_) => isolated.tighten(&isolated.pick(|disk| picked.has(disk)), goal),
        };
        share::map(&mut self.list, tighten).into_iter().collect()
    }
}
