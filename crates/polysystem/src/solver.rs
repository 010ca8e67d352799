//! The options of a job.

use std::fmt;
use std::sync::Arc;

use roots::Options;

use crate::lifting::lift;
use crate::limits::{Callback, Halt, Limits};
use crate::projection::Projection;
use crate::region::Rectangle;
use crate::solutions::sort;
use crate::{Error, Solutions, System};

/// The options that mean something for a system.
const TAKEN: [&str; 7] =
    ["digits", "real", "region", "threads", "max-precision", "max-memory", "time-limit"];

/// A set of options, which can solve any number of systems.
#[derive(Clone, Default)]
#[must_use]
pub struct Solver {
    options: Options,
    /// The region of the options, as one of the real plane.
    region: Option<Rectangle>,
    progress: Option<Callback>,
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Solver {
    /// All complex solutions, to 12 digits, on rayon's current threads, within the memory that is available.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same with the digits, `real`, the limits and the token of these options. Their region must be a box, whose
    /// sides are those of the two unknowns. Only the real solutions in it are then given, and those whose disks cross its border,
    /// which are [marked](crate::Row::on_border). Any other option is refused.
    ///
    /// ```
    /// let mut options = polysystem::Options::default();
    /// options.set("region", "box:0,inf,0,inf")?;
    /// let solver = polysystem::Solver::of_options(options)?;
    /// assert_eq!(solver.solve(&"x^2 + y^2 = 5; x*y = 2".parse()?)?.rows().len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of_options(options: Options) -> Result<Self, Error> {
        if let Some(name) = options.names().find(|name| !TAKEN.contains(name)) {
            return Err(Error::Option(name));
        }
        let region = options.region.as_ref().map(Rectangle::of).transpose()?;
        Ok(Self { options, region, progress: None })
    }

    /// Makes each radius at most 10^−`digits` times the larger modulus of its row's two centres, even as printed.
    pub fn digits(mut self, digits: usize) -> Self {
        self.options.digits = Some(digits);
        self
    }

    /// Gives the real solutions only.
    pub fn real_only(mut self, real_only: bool) -> Self {
        self.options.real = Some(real_only);
        self
    }

    /// Calls `callback` from any of the threads with the name of a stage, how much of it is done, and how much there is.
    pub fn on_progress(
        self,
        callback: impl Fn(&str, usize, usize) + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Some(Arc::new(callback)), ..self }
    }

    /// Finds and proves the solutions. Ask [`Solutions::is_complete`] whether they are all there.
    pub fn solve(&self, system: &System) -> Result<Solutions, Error> {
        let limits = Limits::start(&self.options, self.progress.clone());
        let solver = limits.solver().digits(self.options.digits());
        let solver = self.options.threads.into_iter().fold(solver, roots::Solver::threads);
        solver.check_options()?;
        let work = || solver.on_threads(|| self.solve_within(system, &limits));
        if system.is_small(&self.options) { roots::share::alone(work)? } else { work()? }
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
        let real_only = self.options.real == Some(true) || self.region.is_some();
        let projection = Projection::new(system, &|| limits.solver().real_only(real_only), limits)?;
        found.at_infinity = Some(bezout - projection.roots.degree());
        if let Some(reason) = projection.roots.shortfall() {
            return Err(Halt::Stopped(reason));
        }
        lift(&projection, self.options.digits(), limits, &mut found.rows)
    }
}
