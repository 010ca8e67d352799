//! The options of a job.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use bigfloat_series::Series;
use numeric_runtime::{Memory, Pool, environment, share};

use super::origin;
use crate::control::{Cancel, Progress};
use crate::error::Error;
use crate::input::powers::Basis;
use crate::settings::curve::Curve;
use crate::settings::region::Region;
use crate::settings::{DEFAULT_DIGITS, MAX_DIGITS, Method, Settings, Uncertainty};

/// A set of options, which can solve any number of polynomials.
///
/// ```
/// let solution = roots::Solver::new().digits(50).real_only(true).solve(&[-2, 0, 0, 1])?;
/// assert!(solution.roots()[0].to_string().starts_with("1.2599210498948731647672106072782283505702514647015"));
/// # Ok::<(), roots::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Solver {
    pub(crate) settings: Settings,
    /// For a series, what its batches share.
    pub(crate) basis: Option<Arc<Basis>>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("digits", &self.settings.digits)
            .field("method", &self.settings.method)
            .finish_non_exhaustive()
    }
}

impl Solver {
    /// The most digits that can be asked for.
    pub const MAX_DIGITS: usize = MAX_DIGITS;

    /// All complex roots, to 12 digits, on rayon's current threads, without limits.
    pub fn new() -> Self {
        Self { settings: Settings { digits: DEFAULT_DIGITS, ..Settings::default() }, basis: None }
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self
    }

    /// Makes each radius at most 10^−`digits` times the modulus of its centre, even as printed.
    pub fn digits(self, digits: usize) -> Self {
        self.with(|settings| settings.digits = digits)
    }

    /// Chooses the cover.
    pub fn method(self, method: Method) -> Self {
        self.with(|settings| settings.method = method)
    }

    /// Looks for real roots only.
    pub fn real_only(self, real_only: bool) -> Self {
        self.with(|settings| settings.real_only = real_only)
    }

    /// Looks only in a region. A root whose disk crosses the border is included, and
    /// [marked](crate::Solution::border). For exact input, an interval has just the roots that lie in it.
    pub fn region(self, region: Region) -> Self {
        self.with(|settings| settings.region = Some(region))
    }

    /// Reads the coefficients as those of a series: Chebyshev's, Bernstein's, Legendre's and so on.
    ///
    /// Roots and regions are in the series' own variable. Each radius is then at most 10^−digits times the
    /// larger of its centre's modulus and half the domain's width.
    ///
    /// ```
    /// // T₀ + 2·T₁ on [0, 4] vanishes at 1.
    /// let solver = roots::Solver::new().series(roots::Series::chebyshev().on(0, 4)?);
    /// assert!((solver.solve(&[1, 2])?.to_complex()?[0].re - 1.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn series(self, series: Series) -> Self {
        let basis = Some(Arc::new(Basis::new(series.clone())));
        let series_fingerprint = origin::of_basis(&series);
        let series = Some(series);
        Self { basis, settings: Settings { series, series_fingerprint, ..self.settings } }
    }

    /// Makes the radii of a [series](Self::series) relative to their centres alone, as those of other polynomials
    /// are. The roots near zero then take more precision.
    pub fn relative_radii(self, relative: bool) -> Self {
        self.with(|settings| settings.relative = relative)
    }

    /// Lets roots that agree to the digits share a disk, which is [marked](crate::Disk::is_cluster) and has
    /// their proved count. Counting them costs far less than parting them. A search of a line or circle
    /// still parts them, since they may lie on different sides of it.
    pub fn clusters(self, clusters: bool) -> Self {
        self.with(|settings| settings.clusters = clusters)
    }

    /// Makes the answer hold for every polynomial within a tolerance of the coefficients, real or complex. Those must be the
    /// coefficients of powers, and a formula is expanded.
    ///
    /// A disk then holds as many roots of each of them, and is centred on the mean of the given polynomial's roots in it. The
    /// digits are no longer promised. If the coefficients are real, a root is called real if it is so for each real one of them.
    ///
    /// ```
    /// use roots::{Solver, Uncertainty};
    ///
    /// // (x − 0.1)²·(x − 2), with rounded coefficients.
    /// let solver = Solver::new().uncertainty(Uncertainty::relative(1e-15)?);
    /// let solution = solver.solve(&[-0.02, 0.41, -2.2, 1.0])?;
    /// assert_eq!(solution.roots().iter().map(|disk| disk.multiplicity()).collect::<Vec<_>>(), [2, 1]);
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn uncertainty(self, uncertainty: Uncertainty) -> Self {
        self.with(|settings| settings.uncertainty = Some(uncertainty))
    }

    /// Proves on which [side](crate::Solution::sides) of a curve each root lies, for the cost of a [count](Self::count).
    ///
    /// ```
    /// use std::cmp::Ordering::{Equal, Greater, Less};
    ///
    /// // (2x − 1)(x − 1)(x − 3)
    /// let solution = roots::Solver::new().sides(roots::Curve::unit_circle()).solve(&[-3, 10, -9, 2])?;
    /// assert_eq!(solution.sides(), [Less, Equal, Greater].map(Some));
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn sides(self, curve: Curve) -> Self {
        self.with(|settings| settings.sides = Some(curve))
    }

    /// Says that the coefficients were rounded to floats with significands of so many bits, or with 0, that they are exact. That
    /// decides which roots are [marginal](crate::Count::marginal). By default their type tells.
    pub fn float_bits(self, bits: usize) -> Self {
        self.with(|settings| settings.float_bits = Some(bits))
    }

    /// Makes a [count](Self::count) take only the roots in the [region](Self::region). That of an analytic function always does.
    ///
    /// ```
    /// use roots::{Curve, Region, Solver};
    ///
    /// // x³ − x has the roots −1, 0 and 1.
    /// let solver = Solver::new().region(Region::interval(0, 5)?).count_in_region(true);
    /// let count = solver.count(&[0, -1, 0, 1], &Curve::imaginary_axis())?;
    /// assert_eq!((count.inside(), count.on(), count.outside()), (0, 1, 1));
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn count_in_region(self, in_region: bool) -> Self {
        self.with(|settings| settings.counts_in_region = in_region)
    }

    /// Says that no more will be asked of the solutions, so that they keep nothing of their input. That saves a few percent of
    /// the time. [`refine`](Self::refine) must then solve the polynomial again.
    pub fn single_use(self, is_single_use: bool) -> Self {
        self.with(|settings| settings.is_single_use = is_single_use)
    }

    /// Gives the paper's bound κ on the condition number. It sets τ = log2(dκ) for the paper's covers,
    /// and caps the precision at ⌈10·log2(dκ)⌉ bits, plus the bits of any digits beyond 12.
    /// A bound that is too low can make the answer incomplete, but never wrong.
    pub fn kappa(self, kappa: f64) -> Self {
        self.with(|settings| settings.kappa = Some(kappa))
    }

    /// Uses a pool of this many threads. The result is the same for any number. A [small job](Self::are_small) uses none,
    /// and neither does a build without the feature `parallel`.
    pub fn threads(self, threads: usize) -> Self {
        self.with(|settings| settings.threads = Some(threads))
    }

    /// Gives up on roots that need a working precision above `bits`, which is at least 53.
    pub fn max_precision(self, bits: usize) -> Self {
        self.with(|settings| settings.max_precision = Some(bits))
    }

    /// Refuses a job, before it starts, whose [estimate](Self::memory_estimate) is above `bytes`. If a
    /// later stage would not fit, the job stops there with [`Shortfall::MemoryLimit`](crate::Shortfall::MemoryLimit).
    pub fn memory_limit(self, bytes: u64) -> Self {
        self.with(|settings| settings.memory = Memory::default().at_most(bytes))
    }

    /// Sets the [limit on memory](Self::memory_limit) to what is [available](crate::available_memory) when
    /// each job and each of its stages starts.
    #[cfg(feature = "system-memory")]
    pub fn within_available_memory(self) -> Self {
        self.with(|settings| settings.memory = Memory::default().within(crate::available_memory))
    }

    /// Stops after about this long, with the roots proved so far.
    pub fn time_limit(self, limit: Duration) -> Self {
        self.with(|settings| settings.limits.time = Some(limit))
    }

    /// Stops when the token is cancelled, with the roots proved so far.
    pub fn cancel_with(self, token: Cancel) -> Self {
        self.with(|settings| settings.limits.cancel = Some(token))
    }

    /// Calls `callback` as the work advances, from any of the threads. Small jobs may never call it.
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.with(|settings| settings.limits.progress = Some(Arc::new(callback)))
    }

    /// Turns off the step of this name in the [trace](crate::Stats::trace). It is for tests of the planner.
    #[doc(hidden)]
    pub fn without_step(self, name: &'static str) -> Self {
        self.with(|settings| settings.limits.skipped.push(name))
    }

    /// About how many bytes a well-conditioned polynomial of this degree takes to solve, besides its
    /// own coefficients.
    pub fn memory_estimate(&self, degree: usize, real: bool) -> u64 {
        environment::standard(|| {
            self.settings.table_memory(self.settings.working_degree(degree), real)
        })
    }

    /// Refuses other work that needs so many bytes, as a job would be refused.
    #[doc(hidden)]
    pub fn check_memory(&self, needed: u64) -> Result<(), Error> {
        self.settings.check_memory(needed)
    }

    /// Refuses options that make no sense, and arithmetic that cannot carry a proof, as each job would.
    pub fn check_options(&self) -> Result<(), Error> {
        self.settings.check()
    }

    /// The threads that were asked for, if any were and the job is not small.
    pub(crate) fn pool(&self) -> Result<Option<Pool>, Error> {
        let threads = self.settings.threads.filter(|_| !share::is_alone());
        threads.map(Pool::new).transpose().map_err(Error::of_threads)
    }

    pub(crate) fn on_current_threads(&self) -> Self {
        self.clone().with(|settings| settings.threads = None)
    }

    /// Runs other work as a job would run: on its [threads](Self::threads), in the standard floating-point environment.
    pub fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        environment::check()?;
        let pool = match self.pool()? {
            None => share::substitute().map_err(Error::of_threads)?,
            own => own,
        };
        Ok(environment::standard(|| share::on(pool.as_ref(), work)))
    }
}
