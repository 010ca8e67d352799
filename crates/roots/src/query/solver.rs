//! The options of a job.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use bigfloat_series::{Coefficients, Series};
use fastevals::{Table, TableError};
use kantorovich::Census;
use numeric_runtime::{Memory, environment, share};
use rayon::ThreadPool;

use crate::control::{Cancel, Control, Progress, threads};
use crate::costs;
use crate::costs::SMALL_DEGREE;
use crate::error::Error;
use crate::input::powers::Basis;
use crate::isolated::formula;
use crate::isolated::job::{Answer, Task};
use crate::options::curve::Curve;
use crate::options::region::Region;
use crate::options::{DEFAULT_DIGITS, Method, Options, Scale, Uncertainty};
use crate::query::count::Count;
use crate::query::goal::Goal;
use crate::query::solution::Solution;
use crate::query::tolerance as uncertain;
use crate::steps::small::Small;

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
    pub(crate) options: Options,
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
            .field("digits", &self.options.digits)
            .field("method", &self.options.method)
            .finish_non_exhaustive()
    }
}

impl Solver {
    /// The most digits that can be asked for.
    pub const MAX_DIGITS: usize = 10_000_000;

    /// All complex roots, to 12 digits, on rayon's current threads, without limits.
    pub fn new() -> Self {
        Self { options: Options { digits: DEFAULT_DIGITS, ..Options::default() }, basis: None }
    }

    fn with(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        self
    }

    /// Makes each radius at most 10^−`digits` times the modulus of its centre, even as printed.
    pub fn digits(self, digits: usize) -> Self {
        self.with(|options| options.digits = digits)
    }

    /// Chooses the cover.
    pub fn method(self, method: Method) -> Self {
        self.with(|options| options.method = method)
    }

    /// Looks for real roots only.
    pub fn real_only(self, real_only: bool) -> Self {
        self.with(|options| options.real_only = real_only)
    }

    /// Looks only in a region. A root whose disk crosses the border is included, and
    /// [marked](Solution::border).
    pub fn region(self, region: Region) -> Self {
        self.with(|options| options.region = Some(region))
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
        Self { basis, ..self.with(|options| options.series = Some(series)) }
    }

    /// Makes the radii of a [series](Self::series) relative to their centres alone, as those of other polynomials
    /// are. The roots near zero then take more precision.
    pub fn relative_radii(self, relative: bool) -> Self {
        self.with(|options| options.relative = relative)
    }

    /// Lets roots that agree to the digits share a disk, which is [marked](crate::Disk::is_cluster) and has
    /// their proved count. Counting them costs far less than parting them. A search of a line or circle
    /// still parts them, since they may lie on different sides of it.
    pub fn clusters(self, clusters: bool) -> Self {
        self.with(|options| options.clusters = clusters)
    }

    /// Makes the answer hold for every polynomial within a tolerance of the coefficients, real or complex. Those must be the
    /// coefficients of powers, and a formula is expanded.
    ///
    /// A disk then holds as many roots of each of them, and is centred on the mean of the given polynomial's roots in it. The
    /// digits are no longer promised, and no root is called real.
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
        self.with(|options| options.uncertainty = Some(uncertainty))
    }

    /// Proves on which [side](Solution::sides) of a curve each root lies, for the cost of a [count](Self::count).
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
        self.with(|options| options.sides = Some(curve))
    }

    /// Says that no more will be asked of the solutions, so that they keep nothing of their input. That saves a few percent of
    /// the time. [`refine`](Self::refine) must then solve the polynomial again.
    pub fn single_use(self, is_single_use: bool) -> Self {
        self.with(|options| options.is_single_use = is_single_use)
    }

    /// Gives the paper's bound κ on the condition number. It sets τ = log2(dκ) for the paper's covers,
    /// and caps the precision at ⌈10·log2(dκ)⌉ bits, plus the bits of any digits beyond 12.
    /// A bound that is too low can make the answer incomplete, but never wrong.
    pub fn kappa(self, kappa: f64) -> Self {
        self.with(|options| options.kappa = Some(kappa))
    }

    /// Uses a pool of this many threads. The result is the same for any number.
    pub fn threads(self, threads: usize) -> Self {
        self.with(|options| options.threads = Some(threads))
    }

    /// Gives up on roots that need a working precision above `bits`, which is at least 53.
    pub fn max_precision(self, bits: usize) -> Self {
        self.with(|options| options.max_precision = Some(bits))
    }

    /// Refuses a job, before it starts, whose [estimate](Self::memory_estimate) is above `bytes`. If a
    /// later stage would not fit, the job stops there with [`Shortfall::MemoryLimit`](crate::Shortfall::MemoryLimit).
    pub fn memory_limit(self, bytes: u64) -> Self {
        self.with(|options| options.memory = Memory::default().at_most(bytes))
    }

    /// Sets the [limit on memory](Self::memory_limit) to what is [available](crate::available_memory) when
    /// each job and each of its stages starts.
    #[cfg(feature = "system-memory")]
    pub fn within_available_memory(self) -> Self {
        self.with(|options| options.memory = Memory::default().within(crate::available_memory))
    }

    /// Stops after about this long, with the roots proved so far.
    pub fn time_limit(self, limit: Duration) -> Self {
        self.with(|options| options.limits.time = Some(limit))
    }

    /// Stops when the token is cancelled, with the roots proved so far.
    pub fn cancel_with(self, token: Cancel) -> Self {
        self.with(|options| options.limits.cancel = Some(token))
    }

    /// Calls `callback` as the work advances, from any of the threads. Small jobs may never call it.
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.with(|options| options.limits.progress = Some(Arc::new(callback)))
    }

    /// Turns off the step of this name in the [trace](crate::Stats::trace). It is for tests of the planner.
    #[doc(hidden)]
    pub fn without_step(self, name: &'static str) -> Self {
        self.with(|options| options.limits.skipped.push(name))
    }

    /// Finds and proves the roots. Coefficients go from the constant term up.
    ///
    /// Every disk returned is proved. Ask [`Solution::is_complete`] whether they are all there.
    pub fn solve<C: Coefficients + ?Sized>(&self, coefficients: &C) -> Result<Solution, Error> {
        self.reach(&coefficients, ())
    }

    /// The answer of [`solve`](Self::solve), if hardware floats give it on the calling thread. That takes a few
    /// milliseconds at most, and works for nearly all polynomials up to degree 320 without a repeated root. With
    /// wide vectors, it works for well-conditioned ones up to two or three times that degree.
    pub fn solve_in_floats<C: Coefficients + ?Sized>(&self, coefficients: &C) -> Option<Solution> {
        environment::standard(|| {
            self.check(&coefficients, 0).ok()?;
            let solution = self.in_floats(&coefficients, ())?;
            Some(().signed(solution, &coefficients, &self.options))
        })
    }

    /// Counts the roots on each side of a curve, and on it. The digits and any region play no part.
    ///
    /// ```
    /// // (x² + x + 1)(2x − 1)(x − 3)
    /// let count = roots::Solver::new().count(&[3, -4, -2, -5, 2], &roots::Curve::unit_circle())?;
    /// assert_eq!((count.inside(), count.on(), count.outside()), (1, 2, 1));
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn count<C: Coefficients + ?Sized>(
        &self,
        coefficients: &C,
        curve: &Curve,
    ) -> Result<Count, Error> {
        self.reach(&coefficients, curve)
    }

    /// About how many bytes a well-conditioned polynomial of this degree takes to solve, besides its
    /// own coefficients.
    pub fn memory_estimate(&self, degree: usize, real: bool) -> u64 {
        environment::standard(|| self.options.table_memory(degree, real))
    }

    /// Refuses other work that needs so many bytes, as a job would be refused.
    #[doc(hidden)]
    pub fn check_memory(&self, needed: u64) -> Result<(), Error> {
        self.options.check_memory(needed)
    }

    /// Refuses options that make no sense, and arithmetic that cannot carry a proof, as each job would.
    pub fn check_options(&self) -> Result<(), Error> {
        environment::check()?;
        let Options { digits, kappa, threads, max_precision, .. } = self.options;
        Error::unless(
            (1..=Self::MAX_DIGITS).contains(&digits),
            "the number of digits",
            "from 1 to 10000000",
        )?;
        Error::unless(
            kappa.is_none_or(|kappa| environment::standard(|| kappa >= 1.0 && kappa.is_finite())),
            "kappa",
            "finite and at least 1",
        )?;
        Error::unless(
            threads.is_none_or(|n| (1..=1024).contains(&n)),
            "the number of threads",
            "from 1 to 1024",
        )?;
        Error::unless(
            self.options.uncertainty.is_none() || self.options.series.is_none(),
            "an uncertainty",
            "that of the coefficients of powers, and not of a series in another basis",
        )?;
        Error::unless(
            max_precision.is_none_or(|bits| bits >= 53),
            "the precision limit",
            "at least 53 bits",
        )
    }

    /// Refuses bad options, and a job that would not fit with `extra` more bytes.
    pub(crate) fn check(&self, source: &dyn Coefficients, extra: u64) -> Result<(), Error> {
        self.check_options()?;
        let degree = source.terms().saturating_sub(1);
        if degree > Table::MAX_DEGREE {
            return Err(TableError::DegreeTooLarge.into());
        }
        self.options.check_memory(self.options.table_memory(degree, source.is_real()) + extra)
    }

    /// The threads that were asked for, if any were.
    pub(crate) fn pool(&self) -> Result<Option<ThreadPool>, Error> {
        self.options.threads.map(threads::pool).transpose()
    }

    pub(crate) fn on_current_threads(&self) -> Self {
        self.clone().with(|options| options.threads = None)
    }

    /// Runs `work` on those threads or on the current ones, in the standard environment, with the one control of its job.
    pub(crate) fn install<T: Send>(
        &self,
        scale: Scale,
        work: impl FnOnce(Control) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let control = environment::standard(|| self.options.start(scale));
        self.on_threads(|| work(control))?
    }

    /// Runs other work as a job would run: on its [threads](Self::threads), in the standard floating-point environment.
    pub fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        match self.pool()? {
            Some(pool) => Ok(share::on(Some(&pool), work)),
            None => threads::on_standard(work),
        }
    }

    /// Whether a small polynomial may be answered from floats alone.
    pub(crate) fn uses_floats(&self) -> bool {
        self.options.method == Method::Auto
            && self.options.limits.skipped.is_empty()
            && self.options.uncertainty.is_none()
    }

    pub(crate) fn reach<G: Goal>(
        &self,
        source: &dyn Coefficients,
        goal: G,
    ) -> Result<G::Output, Error> {
        environment::standard(|| {
            let output = self.by_cheapest_route(source, goal)?;
            Ok(goal.signed(output, source, &self.options))
        })
    }

    fn by_cheapest_route<G: Goal>(
        &self,
        source: &dyn Coefficients,
        goal: G,
    ) -> Result<G::Output, Error> {
        if let Some(uncertainty) = &self.options.uncertainty {
            uncertainty.check(source.terms())?;
            if !uncertainty.is_zero() {
                self.check(source, uncertain::BYTES_A_ROOT * source.terms() as u64)?;
                return self.install(Scale::of(source), |control| {
                    goal.of_family(&self.options, uncertainty, source, control)
                });
            }
        }
        if source.terms() > SMALL_DEGREE + 1
            && let Some(powers) = formula::few_terms(&goal.options(&self.options), source)
        {
            self.check_options()?;
            let work = |task: &Task, control: &Control| {
                formula::of_few_terms(task, source, &powers, control)
            };
            return self.pursue(Scale::of(source).without_table(), goal, &work);
        }
        self.check(source, 0)?;
        self.in_floats(source, goal).map_or_else(|| self.in_full(source, goal), Ok)
    }

    fn in_floats<G: Goal>(&self, source: &dyn Coefficients, goal: G) -> Option<G::Output> {
        let (mut small, radius) = (Small::default(), goal.radius(&self.options));
        // A search has cheaper rings, and more digits than floats hold need the planner anyway.
        let is_worth_haste = (SMALL_DEGREE + 2..=costs::hasty_degree(true) + 1)
            .contains(&source.terms())
            && radius > 1e-15.into()
            && !goal.options(&self.options).is_search();
        let most =
            if is_worth_haste { costs::hasty_degree(source.is_real()) } else { SMALL_DEGREE };
        if !self.uses_floats() || self.options.series.is_some() || !small.load(source, most) {
            return None;
        }
        let mut census = Census::new(small.degree(), small.real);
        census.extend(small.solve(radius).disks);
        self.shortcut(census, small.zeros, goal)
    }

    /// The result, if these disks are all that it needs.
    #[inline(always)]
    pub(crate) fn shortcut<G: Goal>(
        &self,
        census: Census,
        zeros: usize,
        goal: G,
    ) -> Option<G::Output> {
        let answer =
            Answer::at_once(census, zeros, goal.radius(&self.options), goal.curves(&self.options))?;
        Some(goal.finish(answer, &self.options, None))
    }

    pub(crate) fn in_full<G: Goal>(
        &self,
        source: &dyn Coefficients,
        goal: G,
    ) -> Result<G::Output, Error> {
        self.pursue(Scale::of(source), goal, &|task, control| {
            formula::of_source(task, source, control)
        })
    }

    /// Sets the task of a goal, and has `work` answer it.
    pub(crate) fn pursue<G: Goal>(
        &self,
        scale: Scale,
        goal: G,
        work: &(dyn Fn(&Task, &Control) -> Result<Answer, Error> + Sync),
    ) -> Result<G::Output, Error> {
        self.install(scale, |control| {
            let options = goal.options(&self.options);
            let curves = goal.curves(&options).collect();
            let answer = work(&Task::new(&options, goal.radius(&options), curves), &control)?;
            Ok(goal.finish(answer, &options, Some(control)))
        })
    }
}
