//! The coefficients of a series.

use std::sync::Arc;

use bigfloat_series::{
    Bound, Coefficients, IBig, Number, PowersOfTen, RBig, Series, SeriesKind, expand_series,
};

use super::guess::Rational;
use super::traits::{Form, Input, Shared, Source};
use crate::control::Control;
use crate::error::Error;
use crate::settings::Job;

/// No longer number is expanded.
const MOST_BITS: u64 = 1 << 25;

/// A series in Chebyshev's or Bernstein's basis, which a change of variable turns into a table.
struct Mapped<'a> {
    series: Series,
    source: Source<'a>,
    /// Whether radii are relative to their centres alone.
    is_relative: bool,
    job: Job<'a>,
}

pub(super) fn mapped<'a>(
    series: Series,
    source: Source<'a>,
    is_relative: bool,
    job: Job<'a>,
) -> Shared<'a> {
    Arc::new(Mapped { series, source, is_relative, job })
}

/// The input of coefficients in any basis.
pub(crate) fn of_series<'a>(
    series: &Series,
    source: &'a dyn Coefficients,
    job: Job<'a>,
) -> Result<Shared<'a>, Error> {
    let is_relative = job.settings.relative;
    if matches!(series.kind(), SeriesKind::Chebyshev | SeriesKind::Bernstein) {
        return Ok(mapped(series.clone(), Arc::new(source), is_relative, job));
    }
    of_recurrence(series, source, job)
}

/// The input of a series whose basis has a recurrence.
#[cfg(feature = "formulas")]
fn of_recurrence<'a>(
    series: &Series,
    source: &'a dyn Coefficients,
    job: Job<'a>,
) -> Result<Shared<'a>, Error> {
    use polyformula::{Graph, Ultraspherical};

    let is_relative = job.settings.relative;
    if let Some(converted) = Ultraspherical::of_series(series, source) {
        job.settings.check_memory(converted.conversion_bytes())?;
        return Ok(mapped(converted.series().clone(), Arc::new(converted), is_relative, job));
    }
    // The table names any fault of the coefficients.
    fastevals::Table::new(source)?;
    // An incomplete answer needs the graph too.
    let graph = job.budgeted(|budget| Graph::of_series(series, source, budget.unstoppable()))?;
    super::written::of_graph(&graph, job)
}

/// Without graphs, it is expanded.
#[cfg(not(feature = "formulas"))]
fn of_recurrence<'a>(
    series: &Series,
    source: &'a dyn Coefficients,
    job: Job<'a>,
) -> Result<Shared<'a>, Error> {
    let input = mapped(series.clone(), Arc::new(source), true, job);
    super::dense::Dense::whole(input.coefficients()?, job)
}

/// The real parts and the imaginary parts.
pub(crate) fn rationals(source: &dyn Coefficients, control: &Control) -> Option<[Vec<RBig>; 2]> {
    // A part is held as a fraction, in a quotient, and as a number.
    if !control.may_take(6 * size_of::<RBig>() as u64 * source.terms() as u64) {
        return None;
    }
    let parts = |k: usize| {
        let z = source
            .exact(k)
            .filter(|z| z.re.rational_bits().max(z.im.rational_bits()) < MOST_BITS)?;
        (!control.stopped()).then(|| (z.re.to_rational(), z.im.to_rational()))
    };
    (0..source.terms()).map(parts).collect::<Option<(Vec<_>, Vec<_>)>>().map(Into::into)
}

impl Mapped<'_> {
    fn is_chebyshev(&self) -> bool {
        self.series.kind() == SeriesKind::Chebyshev
    }

    /// Whether real coefficients give zero where the basis' own variable is u/w.
    ///
    /// Times a power of w, the sum is Σ cₖ·Aₖ·vⁿ⁻ᵏ for integers Aₖ and v: these are wᵏ·Tₖ(u/w) and w for Chebyshev's
    /// basis, and C(n, k)·uᵏ and w − u for Bernstein's.
    fn vanishes(&self, terms: &[RBig], u: &IBig, w: &IBig) -> Option<bool> {
        let v = RBig::from(if self.is_chebyshev() { w.clone() } else { w - u });
        let mut sum = RBig::ZERO;
        let mut factor = IBig::ONE;
        let mut before = IBig::ZERO;
        for (k, term) in terms.iter().enumerate() {
            if self.job.control.stopped() {
                return None;
            }
            sum = sum * &v + term * &factor;
            let next = match k {
                _ if !self.is_chebyshev() => &factor * u * (terms.len() - 1 - k) / (k + 1),
                0 => u.clone(),
                _ => &factor * u * 2 - before * w * w,
            };
            before = std::mem::replace(&mut factor, next);
        }
        Some(sum.is_zero())
    }
}

impl<'a> Input<'a> for Mapped<'a> {
    fn form(&self) -> Form<'_, 'a> {
        Form::Series(&self.series, &self.source)
    }

    fn is_exact(&self) -> bool {
        self.source.exact(0).is_some()
    }

    fn coefficients(&self) -> Result<Source<'a>, Error> {
        let expanded = self.job.control.exactly(|memory, stop| {
            expand_series(&self.source, Some(&self.series), self.series.line(), memory, stop)
        });
        Ok(Arc::new(expanded?))
    }

    fn order_at(&self, [x, y]: &Rational) -> Option<usize> {
        let [origin, slope] = self.series.line();
        let own = y.is_zero().then(|| origin + slope * x)?;
        // The odd Tₖ vanish in the middle, whatever multiplies them.
        let is_absent = |k: usize| self.source.ball(k, 53).is_zero();
        if self.is_chebyshev()
            && own.is_zero()
            && (0..self.source.terms()).step_by(2).all(is_absent)
        {
            return Some(1);
        }
        for terms in rationals(&self.source, self.job.control)? {
            let is_absent = terms.iter().all(RBig::is_zero);
            if !is_absent && !self.vanishes(&terms, own.numerator(), own.denominator().as_ibig())? {
                return Some(0);
            }
        }
        Some(1)
    }

    /// Just under half the width of the domain.
    fn unit(&self) -> Bound {
        let [from, to] = self.series.domain().each_ref().map(Number::to_rational);
        let width = Number::from(to - from).to_wide(&mut PowersOfTen::default());
        if self.is_relative { Bound::ZERO } else { Bound::norm(width) * 0.499 }
    }
}
