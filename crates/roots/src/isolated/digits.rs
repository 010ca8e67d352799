//! Bringing the wanted disks to the digits that were asked for.

use bigfloat_series::Bound;
use fastevals::{Table, precise};
use kantorovich::Disk;

use crate::control::Shortfall;
use crate::costs::SMALL_DEGREE;
use crate::isolated::job::Job;
use crate::reduce::series::vanishes_at_zero;
use crate::steps::newton::finer;
use crate::steps::recover::tighten_clusters;

/// A simple root of a small polynomial is brought to this relative radius, so that its floats are the nearest.
const LAST_BIT: f64 = 7.5e-16;
/// Above this degree, that is not done for a root whose condition number has more than so many bits.
const SPARED: (usize, f64) = (32, 30.0);

impl Job<'_> {
    /// Shrinks the wanted disks to their digits. Returns why any are left short, if any may be.
    pub fn reach_digits(&mut self) -> Option<Shortfall> {
        let last_bit = Bound::from(LAST_BIT);
        if let Some(table) = self.table
            && table.degree() <= SMALL_DEGREE
            && self.task.goal > last_bit
        {
            let spares = table.degree() > SPARED.0 && self.back.is_none();
            self.sharpen(last_bit, &|view, disk| {
                !disk.is_cluster()
                    && view.fails(disk, |disk| spares && is_ill_conditioned(table, disk))
            });
        }
        self.lacks_digits().then(|| self.traced("refinement", Self::refine_to_goal))?
    }

    fn lacks_digits(&self) -> bool {
        self.any(|disk| self.view().lacks_digits(disk))
    }

    /// The goal is in the user's variable. So for a series, the disks may have to go past it in their own.
    fn refine_to_goal(&mut self) -> Option<Shortfall> {
        let (values, control, mut goal) = (self.values, self.control, self.task.goal);
        let mut is_zero_tested = !self.task.options.relative;
        loop {
            is_zero_tested = is_zero_tested || self.test_zero();
            let (view, ledger) = self.view_and_ledger();
            let shortfall =
                tighten_clusters(values, ledger, goal, |disk| view.lacks_digits(disk), control)
                    .or_else(|| self.sharpen(goal, &|view, disk| view.lacks_digits(disk)));
            if shortfall.is_some() || !self.lacks_digits() {
                return shortfall;
            }
            if goal.log2() < -(control.ceiling as f64) {
                return Some(control.at_ceiling);
            }
            goal = if goal == self.task.goal { goal.shifted(-6) } else { finer(goal) };
        }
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
        let vanishes =
            (self.source)().is_some_and(|source| vanishes_at_zero(series, source, self.control));
        self.back.iter_mut().for_each(|back| back.has_root_at_zero = vanishes);
        true
    }

    /// Drops the wanted disks that lack their digits, and returns how many roots they stand for.
    pub fn drop_short(&mut self, shortfall: Shortfall) -> usize {
        let is_series = self.back.is_some();
        let (view, ledger) = self.view_and_ledger();
        let short = ledger.census().disks().iter().filter(|disk| view.lacks_digits(disk));
        let dropped =
            short.map(|disk| if is_series { disk.multiplicity() } else { view.wanted(disk) }).sum();
        ledger.discard(|disk| view.lacks_digits(disk), shortfall);
        dropped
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
