//! What a job asks for, as plain data.

pub(crate) mod curve;
pub(crate) mod memory;
mod method;
pub(crate) mod original;
pub(crate) mod region;
pub(crate) mod uncertainty;

use std::f64::consts::LOG2_10;

use bigfloat_series::{Bound, Coefficients, Fingerprint, Series, SeriesKind};
use fastevals::{Table, TableError};
use numeric_runtime::{Memory, environment};

use crate::control::{Control, Limits, Shortfall};
use crate::error::Error;
use crate::settings::curve::Curve;
use crate::settings::original::Original;
use crate::settings::region::Region;
pub use method::Method;
pub use uncertainty::Uncertainty;

pub(crate) const DEFAULT_DIGITS: usize = 12;
pub(crate) const MAX_DIGITS: usize = 10_000_000;
/// Ceilings on the precision when none is given, before the bits of the digits are added. Exact
/// input always ends by itself; a bit stream with a root at zero would not.
const EXACT_CEILING: usize = 1 << 26;
const STREAM_CEILING: usize = 1 << 16;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub digits: usize,
    pub method: Method,
    pub real_only: bool,
    pub region: Option<Region>,
    pub series: Option<Series>,
    /// That of the basis, which each row of a batch would otherwise compute anew.
    pub series_fingerprint: Option<Fingerprint>,
    pub clusters: bool,
    pub uncertainty: Option<Uncertainty>,
    pub sides: Option<Curve>,
    /// Whether a count leaves out the roots outside the region.
    pub counts_in_region: bool,
    /// The bits that the input was rounded to, or 0, if its type is not to tell.
    pub float_bits: Option<usize>,
    pub original: Option<Original>,
    pub kappa: Option<f64>,
    pub threads: Option<usize>,
    pub max_precision: Option<usize>,
    pub memory: Memory,
    /// Whether the radii of a series' roots are relative to their centres alone.
    pub relative: bool,
    /// Whether a solution keeps nothing of its input.
    pub is_single_use: bool,
    pub limits: Limits,
}

/// What everything in one job shares.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub settings: &'a Settings,
    pub control: &'a Control<'a>,
}

/// What a job's limits depend on.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub degree: usize,
    pub exact: bool,
    /// If the job holds a table of coefficients from start to end, whether that is real.
    pub table: Option<bool>,
}

impl Scale {
    pub fn of(source: &dyn Coefficients) -> Self {
        let exact = source.terms() > 0 && source.exact(0).is_some();
        Self { degree: source.terms().saturating_sub(1), exact, table: Some(source.is_real()) }
    }

    pub fn without_table(self) -> Self {
        Self { table: None, ..self }
    }
}

impl Settings {
    /// Refuses values that make no sense, and arithmetic that cannot carry a proof.
    pub fn check(&self) -> Result<(), Error> {
        environment::check()?;
        let Self { digits, kappa, threads, max_precision, .. } = *self;
        Error::unless(
            (1..=MAX_DIGITS).contains(&digits),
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
            self.uncertainty.is_none() || self.series.is_none(),
            "an uncertainty",
            "that of the coefficients of powers, and not of a series in another basis",
        )?;
        Error::unless(
            self.limits.time.is_none() || numeric_runtime::HAS_CLOCK,
            "a time limit",
            "left out where the system has no clock",
        )?;
        Error::unless(
            self.float_bits.is_none_or(|bits| bits <= 64),
            "the bits of a float",
            "from 0 to 64",
        )?;
        Error::unless(
            max_precision.is_none_or(|bits| bits >= 53),
            "the precision limit",
            "at least 53 bits",
        )
    }

    /// The same for all the roots, and without a curve.
    pub fn everywhere(&self) -> Self {
        Self { real_only: false, region: None, sides: None, ..self.clone() }
    }

    /// Whether the answer is to hold for more polynomials than the given one.
    #[inline]
    pub fn has_tolerance(&self) -> bool {
        self.uncertainty.as_ref().is_some_and(|uncertainty| !uncertainty.is_zero())
    }

    /// The region, if it is an interval.
    #[inline]
    pub fn interval(&self) -> Option<&Region> {
        self.region.as_ref().filter(|region| region.is_interval())
    }

    /// The relative radius to reach. Printing can add half to it.
    #[inline]
    pub fn goal(&self) -> Bound {
        match self.digits {
            DEFAULT_DIGITS => 6e-13.into(),
            digits => Bound::exp2(-(digits as f64) * LOG2_10 - 0.74),
        }
    }

    /// Whether only some of the roots are wanted.
    pub fn is_search(&self) -> bool {
        self.real_only || self.region.is_some()
    }

    /// Whether only real roots are wanted.
    #[inline]
    pub fn on_line(&self) -> bool {
        self.real_only || self.interval().is_some()
    }

    /// Whether all the roots in a bounded part of the plane are wanted.
    pub fn is_planar(&self) -> bool {
        !self.on_line() && self.region.as_ref().is_some_and(Region::is_bounded)
    }

    /// The curves that a root must lie on to be wanted.
    #[inline]
    pub fn curves(&self) -> impl Iterator<Item = &Curve> {
        static AXIS: Curve = Curve::REAL_AXIS;
        let circle = self.region.as_ref().and_then(Region::as_circle);
        self.on_line().then_some(&AXIS).into_iter().chain(circle)
    }

    /// The degree of the polynomial that is solved in the place of one of this degree.
    pub fn working_degree(&self, degree: usize) -> usize {
        let is_doubled =
            self.series.as_ref().is_some_and(|series| series.kind() == SeriesKind::Chebyshev);
        degree << usize::from(is_doubled)
    }

    /// About the bytes that solving a well-conditioned table takes.
    pub fn table_memory(&self, degree: usize, real: bool) -> u64 {
        memory::estimate(degree, real, self.method, self.digits, self.threads)
    }

    /// Refuses a table that is too long, or would not fit with `extra` more bytes.
    pub fn check_table(&self, degree: usize, real: bool, extra: u64) -> Result<(), Error> {
        if degree > Table::MAX_DEGREE {
            return Err(TableError::DegreeTooLarge.into());
        }
        self.check_memory(self.table_memory(degree, real) + extra)
    }

    /// The same for the table that is solved for coefficients in its basis.
    pub fn check_source(&self, source: &dyn Coefficients, extra: u64) -> Result<(), Error> {
        self.check_table(
            self.working_degree(source.terms().saturating_sub(1)),
            source.is_real(),
            extra,
        )
    }

    /// Refuses a job that is estimated to need so many bytes, if they are not there.
    pub fn check_memory(&self, needed: u64) -> Result<(), Error> {
        let limit = memory::limit_below(needed, self.memory);
        limit.map_or(Ok(()), |limit| Err(Error::Memory { needed, limit }))
    }

    /// Starts the clock of a job.
    pub fn start(&self, Scale { degree, exact, table }: Scale) -> Control<'_> {
        let digit_bits = |digits: usize| (digits as f64 * LOG2_10).ceil() as usize;
        let default =
            if exact { EXACT_CEILING } else { STREAM_CEILING } + 4 * digit_bits(self.digits);
        let limit = self.max_precision.unwrap_or(default);
        let by_kappa = self.kappa.map(|kappa| {
            let bits = (10.0 * ((degree.max(1) as f64).log2() + kappa.log2())).ceil() as usize;
            bits.max(53) + digit_bits(self.digits.saturating_sub(DEFAULT_DIGITS))
        });
        let (ceiling, at_ceiling) = match by_kappa {
            Some(bits) if bits < limit => (bits, Shortfall::KappaTooLow),
            _ => (limit, Shortfall::PrecisionLimit),
        };
        let held = table.map_or(0, |real| memory::held(self.working_degree(degree), real));
        Control::new(&self.limits, ceiling, at_ceiling, self.memory.beside(held))
    }
}
