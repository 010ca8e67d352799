//! Newton's interval test at many points of a function. One value in double-double, with the slope on a small disk around
//! it, proves one root by itself.

use bigfloat_series::{Ball, Bound, Extended};
use kantorovich::Disk;
use numeric_runtime::share;
use polyformula::Site;

use crate::control::Control;
use crate::costs;
use crate::input::function::{Function, site};

/// The disk of each test is this many bits below the last.
const NARROWING: i64 = 12;
const MOST_TESTS: usize = 6;

pub(super) struct IntervalTest<'a> {
    pub function: &'a dyn Function,
    pub goal: Bound,
    pub control: &'a Control<'a>,
}

impl IntervalTest<'_> {
    /// `work` on runs of points, side by side. A run that starts after the job is stopped gives `None` for each.
    pub fn in_runs<T: Sync, U: Send>(
        &self,
        points: &[T],
        work: impl Fn(&[T]) -> Vec<Option<U>> + Sync,
    ) -> Vec<Option<U>> {
        let length = ((costs::RUN_OF_VALUES / self.function.cost()) as usize)
            .clamp(1, 1024)
            .next_multiple_of(16);
        share::gather(points.len().div_ceil(length), 1, |run| {
            let run = &points[run * length..points.len().min((run + 1) * length)];
            if self.control.stopped() { run.iter().map(|_| None).collect() } else { work(run) }
        })
    }

    /// The best disk that the test gives at each point, from the first reach that goes with it.
    pub fn disks(&self, mut points: Vec<(Site, i64)>) -> Vec<Option<Disk>> {
        let mut best = vec![None::<Disk>; points.len()];
        let mut moving: Vec<_> = (0..points.len()).collect();
        for _ in 0..MOST_TESTS {
            let results = self.in_runs(&points, |run| {
                let jets = self.function.enclosures(run);
                run.iter().zip(jets).map(|(&point, jet)| Some(self.newton(point, &jet))).collect()
            });
            points.clear();
            for (index, result) in std::mem::take(&mut moving).into_iter().zip(results) {
                let Some((next, disk)) = result else { continue };
                let is_better = |disk: &Disk| {
                    best[index].as_ref().is_none_or(|old| disk.radius().shifted(2) < old.radius())
                };
                let goes_on = match disk.filter(is_better) {
                    Some(disk) => !best[index].insert(disk).meets(self.goal),
                    None => best[index].is_none(),
                };
                if goes_on {
                    points.push(next);
                    moving.push(index);
                }
            }
        }
        best
    }

    /// The point and the reach to try next, and the disk that these give.
    fn newton(&self, (z, reach): (Site, i64), jet: &[Ball; 2]) -> ((Site, i64), Option<Disk>) {
        let (next, disk) = Disk::by_interval_newton(&z.to_point(), jet, reach, self.goal);
        if jet[1].relative_radius() >= 0.25.into() || next.norm() >= 1e140.into() {
            return ((z, reach - NARROWING), disk);
        }
        // The next reach must hold Newton's next step, with room for a disk's margin.
        let least = next.radius().max(next.norm().shifted(-100)).to_wide().exponent() + 6;
        ((site(Extended::near(next.centre())), (reach - NARROWING).max(least)), disk)
    }
}
