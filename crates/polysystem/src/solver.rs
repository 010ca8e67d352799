//! The options of a job.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use numeric_runtime::Memory;
use roots::Cancel;

use crate::lifting::lift;
use crate::limits::{Callback, Halt, Limits};
use crate::projection::Projection;
use crate::solutions::sort;
use crate::{Error, Rectangle, Solutions, System};

/// A set of options, which can solve any number of systems.
#[derive(Clone)]
#[must_use]
pub struct Solver {
    digits: usize,
    real_only: bool,
    region: Option<Rectangle>,
    threads: Option<usize>,
    time_limit: Option<Duration>,
    max_precision: Option<usize>,
    memory: Memory,
    cancel: Cancel,
    progress: Option<Callback>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("digits", &self.digits).finish_non_exhaustive()
    }
}

impl Solver {
    /// All complex solutions, to 12 digits, on rayon's current threads, without limits.
    pub fn new() -> Self {
        let (memory, cancel) = (Memory::default(), Cancel::new());
        Self {
            digits: 12,
            real_only: false,
            region: None,
            threads: None,
            time_limit: None,
            max_precision: None,
            memory,
            cancel,
            progress: None,
        }
    }

    /// Makes each radius at most 10^−`digits` times the larger modulus of its row's two centres, even as printed.
    pub fn digits(self, digits: usize) -> Self {
        Self { digits, ..self }
    }

    /// Gives the real solutions only.
    pub fn real_only(self, real_only: bool) -> Self {
        Self { real_only, ..self }
    }

    /// Gives only the real solutions in a rectangle. One whose disks cross the border is included, and [marked](crate::Row::on_border).
    pub fn region(self, region: Rectangle) -> Self {
        Self { region: Some(region), ..self }
    }

    /// Uses a pool of this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Stops after about this long, with the solutions proved so far.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Gives up on solutions whose roots need a working precision above `bits`.
    pub fn max_precision(self, bits: usize) -> Self {
        Self { max_precision: Some(bits), ..self }
    }

    /// Refuses a job that is estimated to need more than this memory.
    pub fn memory(self, memory: Memory) -> Self {
        Self { memory, ..self }
    }

    /// Stops when the token is cancelled, with the solutions proved so far.
    pub fn cancel_with(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Calls `callback` from any of the threads with the name of a stage, how much of it is done, and how much there is.
    pub fn on_progress(
        self,
        callback: impl Fn(&str, usize, usize) + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Some(Arc::new(callback)), ..self }
    }

    pub(crate) fn limits(&self) -> Limits {
        let Self { cancel, memory, max_precision, progress, .. } = self.clone();
        Limits {
            deadline: self.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            cancel,
            memory,
            max_precision,
            progress,
        }
    }

    /// Finds and proves the solutions. Ask [`Solutions::is_complete`] whether they are all there.
    pub fn solve(&self, system: &System) -> Result<Solutions, Error> {
        let limits = self.limits();
        let solver = limits.solver().digits(self.digits);
        let solver = self.threads.into_iter().fold(solver, roots::Solver::threads);
        solver.check_options()?;
        solver.on_threads(|| self.solve_within(system, &limits))?
    }

    fn solve_within(&self, system: &System, limits: &Limits) -> Result<Solutions, Error> {
        let mut found = Solutions { rows: Vec::new(), at_infinity: None, shortfall: None };
        match self.fill(system, limits, &mut found) {
            Ok(()) => {}
            Err(Halt::Stopped(reason)) => found.shortfall = Some(reason),
            Err(Halt::Refused(error)) => return Err(error),
        }
        if let Some(region) = &self.region {
            found.rows.retain_mut(|row| {
                let place = region.holds(row.disks());
                row.on_border = place.is_none();
                row.is_real() && place != Some(false)
            });
        }
        sort(&mut found.rows, 0);
        Ok(found)
    }

    fn fill(&self, system: &System, limits: &Limits, found: &mut Solutions) -> Result<(), Halt> {
        let bezout: usize = system.degrees().iter().product();
        if bezout == 0 {
            found.at_infinity = Some(0);
            return Ok(());
        }
        let real_only = self.real_only || self.region.is_some();
        let projection = Projection::new(system, &|| limits.solver().real_only(real_only), limits)?;
        found.at_infinity = Some(bezout - projection.roots.degree());
        if let Some(reason) = projection.roots.shortfall() {
            return Err(Halt::Stopped(reason));
        }
        lift(&projection, self.digits, limits, &mut found.rows)
    }
}
