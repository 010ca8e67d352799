//! The options of a job.

use std::f64::consts::LOG2_10;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use bigfloat_series::{Bound, Coefficients};
use fastevals::{Table, TableError};

use crate::{Cancel, Error, Progress, Region, Shortfall, Solution, memory, pipeline};

const DEFAULT_DIGITS: usize = 12;
/// Ceilings on the precision when none is given, before the bits of the digits are added. Exact
/// input always ends by itself; a bit stream with a root at zero would not.
const EXACT_CEILING: usize = 1 << 26;
const STREAM_CEILING: usize = 1 << 16;

/// How the plane is covered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Rings fitted to the coefficients. It suits every polynomial.
    #[default]
    Auto,
    /// The paper's cover for coefficients of equal size.
    Hyperbolic,
    /// The paper's cover for coefficients that grow like √C(d, k).
    Elliptic,
}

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
    pub(crate) digits: usize,
    pub(crate) method: Method,
    pub(crate) real_only: bool,
    pub(crate) region: Option<Region>,
    pub(crate) kappa: Option<f64>,
    pub(crate) threads: Option<usize>,
    pub(crate) max_precision: Option<usize>,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("digits", &self.digits)
            .field("method", &self.method)
            .finish_non_exhaustive()
    }
}

impl Solver {
    /// The most digits that can be asked for.
    pub const MAX_DIGITS: usize = 10_000_000;

    /// All complex roots, to 12 digits, on rayon's current threads, without limits.
    pub fn new() -> Self {
        Self {
            digits: DEFAULT_DIGITS,
            method: Method::Auto,
            real_only: false,
            region: None,
            kappa: None,
            threads: None,
            max_precision: None,
            memory_limit: None,
            time_limit: None,
            cancel: None,
            progress: None,
        }
    }

    /// Makes each radius at most 10^−`digits` times the modulus of its centre, even as printed.
    pub fn digits(self, digits: usize) -> Self {
        Self { digits, ..self }
    }

    /// Chooses the cover.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Looks for real roots only.
    pub fn real_only(self, real_only: bool) -> Self {
        Self { real_only, ..self }
    }

    /// Looks only in a region. A root whose disk crosses the border is included, and
    /// [marked](Solution::border).
    pub fn region(self, region: Region) -> Self {
        Self { region: Some(region), ..self }
    }

    /// Gives the paper's bound κ on the condition number. It sets τ = log2(dκ) for the paper's covers,
    /// and caps the precision at ⌈10·log2(dκ)⌉ bits, plus the bits of any digits beyond 12.
    /// A bound that is too low can make the answer incomplete, but never wrong.
    pub fn kappa(self, kappa: f64) -> Self {
        Self { kappa: Some(kappa), ..self }
    }

    /// Uses a pool of this many threads. The result is the same for any number.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Gives up on roots that need a working precision above `bits`, which is at least 53.
    pub fn max_precision(self, bits: usize) -> Self {
        Self { max_precision: Some(bits), ..self }
    }

    /// Refuses a job, before it starts, whose [estimate](Self::memory_estimate) is above `bytes`.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Stops after about this long, with the roots proved so far.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops when the token is cancelled, with the roots proved so far.
    pub fn cancel_with(self, token: Cancel) -> Self {
        Self { cancel: Some(token), ..self }
    }

    /// Calls `callback` as the work advances, from any of the threads. Small jobs may never call it.
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(callback)), ..self }
    }

    /// Finds and proves the roots. Coefficients go from the constant term up.
    ///
    /// Every disk returned is proved. Ask [`Solution::is_complete`] whether they are all there.
    pub fn solve<C: Coefficients + ?Sized>(&self, coefficients: &C) -> Result<Solution, Error> {
        self.check(&coefficients, 0)?;
        pipeline::solve(self, &coefficients)
    }

    /// About how many bytes a well-conditioned polynomial of this degree takes to solve, besides its
    /// own coefficients.
    pub fn memory_estimate(&self, degree: usize, real: bool) -> u64 {
        memory::estimate(self, degree, real)
    }

    /// Refuses bad options, and a job that would not fit with `extra` more bytes.
    pub(crate) fn check(&self, source: &dyn Coefficients, extra: u64) -> Result<(), Error> {
        Error::unless(
            (1..=Self::MAX_DIGITS).contains(&self.digits),
            "the number of digits",
            "from 1 to 10000000",
        )?;
        Error::unless(
            self.kappa.is_none_or(|kappa| kappa >= 1.0 && kappa.is_finite()),
            "kappa",
            "finite and at least 1",
        )?;
        Error::unless(
            self.threads.is_none_or(|n| (1..=1024).contains(&n)),
            "the number of threads",
            "from 1 to 1024",
        )?;
        Error::unless(
            self.max_precision.is_none_or(|bits| bits >= 53),
            "the precision limit",
            "at least 53 bits",
        )?;
        let degree = source.terms().saturating_sub(1);
        if degree > Table::MAX_DEGREE {
            return Err(TableError::DegreeTooLarge.into());
        }
        match self
            .memory_limit
            .map(|limit| (self.memory_estimate(degree, source.is_real()) + extra, limit))
        {
            Some((needed, limit)) if needed > limit => Err(Error::Memory { needed, limit }),
            _ => Ok(()),
        }
    }

    /// Runs `work` on the threads that were asked for.
    pub(crate) fn install<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let Some(threads) = self.threads else { return work() };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|error| Error::Threads(error.to_string()))?.install(work)
    }

    /// The relative radius to reach. Printing can add half to it.
    pub(crate) fn goal(&self) -> Bound {
        match self.digits {
            DEFAULT_DIGITS => 6e-13.into(),
            digits => Bound::exp2(-(digits as f64) * LOG2_10 - 0.74),
        }
    }

    /// The paper's τ. Without a bound, κ is taken to be d, as for a random polynomial. Cells for a
    /// τ above 48 would be too large for `f64`, and the paper's lemmas need τ ≥ 6e.
    pub(crate) fn tau(&self, degree: usize) -> f64 {
        let d = degree.max(1) as f64;
        (d.log2() + self.kappa.unwrap_or(d).log2()).clamp(6.0 * std::f64::consts::E, 48.0)
    }

    /// The highest precision allowed, and the reason to give if it is not enough.
    pub(crate) fn ceiling(&self, degree: usize, exact: bool) -> (usize, Shortfall) {
        let digit_bits = |digits: usize| (digits as f64 * LOG2_10).ceil() as usize;
        let default =
            if exact { EXACT_CEILING } else { STREAM_CEILING } + 4 * digit_bits(self.digits);
        let limit = self.max_precision.unwrap_or(default);
        let by_kappa = self.kappa.map(|kappa| {
            let bits = (10.0 * ((degree.max(1) as f64).log2() + kappa.log2())).ceil() as usize;
            bits.max(53) + digit_bits(self.digits.saturating_sub(DEFAULT_DIGITS))
        });
        match by_kappa {
            Some(bits) if bits < limit => (bits, Shortfall::KappaTooLow),
            _ => (limit, Shortfall::PrecisionLimit),
        }
    }
}
