//! What a job asks for, as plain data.

pub(crate) mod curve;
pub(crate) mod memory;
mod method;
pub(crate) mod region;
pub(crate) mod uncertainty;

use std::f64::consts::LOG2_10;

use bigfloat_series::{Bound, Coefficients, Series, SeriesKind};
use kantorovich::Disk;
use numeric_runtime::Memory;

use crate::control::{Control, Limits, Shortfall};
use crate::error::Error;
use crate::options::curve::Curve;
use crate::options::region::{Region, Side};
use crate::query::origin::Origin;
pub use method::Method;
pub use uncertainty::Uncertainty;

pub(crate) const DEFAULT_DIGITS: usize = 12;
/// Ceilings on the precision when none is given, before the bits of the digits are added. Exact
/// input always ends by itself; a bit stream with a root at zero would not.
const EXACT_CEILING: usize = 1 << 26;
const STREAM_CEILING: usize = 1 << 16;

#[derive(Clone, Default)]
pub(crate) struct Options {
    pub digits: usize,
    pub method: Method,
    pub real_only: bool,
    pub region: Option<Region>,
    pub series: Option<Series>,
    pub clusters: bool,
    pub uncertainty: Option<Uncertainty>,
    pub sides: Option<Curve>,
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

impl Options {
    /// The relative radius to reach. Printing can add half to it.
    #[inline]
    pub fn goal(&self) -> Bound {
        match self.digits {
            DEFAULT_DIGITS => 6e-13.into(),
            digits => Bound::exp2(-(digits as f64) * LOG2_10 - 0.74),
        }
    }

    /// What a solution remembers of these coefficients.
    #[inline]
    pub fn origin(&self, source: &dyn Coefficients) -> Origin {
        let is_family = self.uncertainty.as_ref().is_some_and(|uncertainty| !uncertainty.is_zero());
        if self.is_single_use {
            return Origin::unknown(self.series.is_some(), is_family);
        }
        Origin::new(source, self.series.as_ref(), is_family)
    }

    /// Whether only some of the roots are wanted.
    pub fn is_search(&self) -> bool {
        self.real_only || self.region.is_some()
    }

    /// Whether a disk or its mirror image may meet the region.
    pub fn wants(&self, disk: &Disk) -> bool {
        let meets = |region: &Region| {
            [false, true].into_iter().any(|mirrored| region.side(disk, mirrored) != Side::Outside)
        };
        self.region.as_ref().is_none_or(meets)
    }

    /// Whether only real roots are wanted.
    #[inline]
    pub fn on_line(&self) -> bool {
        self.real_only || self.region.as_ref().is_some_and(Region::is_interval)
    }

    /// The curves that a root must lie on to be wanted.
    #[inline]
    pub fn curves(&self) -> impl Iterator<Item = &Curve> {
        static AXIS: Curve = Curve::REAL_AXIS;
        self.on_line()
            .then_some(&AXIS)
            .into_iter()
            .chain(self.region.as_ref().and_then(Region::as_circle))
    }

    /// The degree of the polynomial that is solved in the place of one of this degree.
    pub fn working_degree(&self, degree: usize) -> usize {
        let is_doubled =
            self.series.as_ref().is_some_and(|series| series.kind() == SeriesKind::Chebyshev);
        degree << usize::from(is_doubled)
    }

    /// About the bytes that solving a well-conditioned table takes.
    pub fn table_memory(&self, degree: usize, real: bool) -> u64 {
        memory::estimate(self.working_degree(degree), real, self.method, self.digits, self.threads)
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
