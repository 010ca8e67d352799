//! A polynomial that is given by its coefficients, as a part of a formula.

use std::ops::Range;
use std::sync::Arc;

use bigfloat_series::{Ball, Coefficients, Complex, IBig, Number, Polynomial, Series, SeriesKind};

use crate::formula::{Kind, Listed, Shared};
use crate::{Family, Formula, FormulaError};

impl Formula {
    /// The polynomial with these coefficients, of a series or else of the powers. Its values, and those of its
    /// [derivatives](Self::diff), take quasi-linear time for powers and for Chebyshev's basis.
    pub fn of_coefficients(source: Shared, series: Option<Series>) -> Self {
        Self::of_listed(Listed { source, series, is_majorant: false })
    }

    /// Any polynomial whose coefficients are at most these in modulus. It is the error of one with a tolerance, and can only be evaluated.
    pub fn of_majorant(source: Shared) -> Self {
        Self::of_listed(Listed { source, series: None, is_majorant: true })
    }

    fn of_listed(list: Listed) -> Self {
        Self::new(Kind::Listed(Arc::new(list), 0), vec![Self::variable()])
    }

    /// A polynomial at this formula, by its exact coefficients in a series or else in the powers.
    pub fn in_series(&self, source: &Polynomial, series: Option<&Series>) -> Self {
        written_at(self.clone(), source, series)
    }
}

/// The derivative of this order of a list, term by term. It refers to any coefficient that is not exact.
pub(crate) fn written(source: &dyn Coefficients, series: Option<&Series>, order: usize) -> Formula {
    (0..order).fold(written_at(Formula::variable(), source, series), |sum, _| sum.diff())
}

/// The family of a basis and its parameters. Bernstein's has none.
fn family_of(series: &Series) -> Option<(Family, Vec<Formula>)> {
    let family = match series.kind() {
        SeriesKind::Chebyshev => Family::ChebyshevT,
        SeriesKind::Legendre => Family::Legendre,
        SeriesKind::Jacobi => Family::Jacobi,
        SeriesKind::Hermite => Family::Hermite,
        SeriesKind::HermiteE => Family::HermiteE,
        SeriesKind::Laguerre => Family::Laguerre,
        _ => return None,
    };
    let parameters = series.parameters().iter().take(family.parameters());
    Some((family, parameters.cloned().map(Formula::from).collect()))
}

fn written_at(x: Formula, source: &dyn Coefficients, series: Option<&Series>) -> Formula {
    let x = match series.map(Series::line) {
        Some([offset, slope]) => x * slope + offset,
        None => x,
    };
    let family = series.and_then(family_of);
    let rest = 1 - &x;
    let degree = source.terms().saturating_sub(1);
    let mut binomial = IBig::ONE;
    let term = |k: usize| {
        let member = match (&family, series) {
            (Some((family, parameters)), _) => x.member(*family, k, parameters),
            (None, None) => x.pow(k as i64),
            (None, Some(_)) => {
                let next = &binomial * (degree - k) / (k + 1);
                x.pow(k as i64)
                    * rest.pow((degree - k) as i64)
                    * std::mem::replace(&mut binomial, next)
            }
        };
        Some(Formula::coefficient(source, k)).filter(|a| !a.is_zero()).map(|a| a * member)
    };
    let powers = source.sparse_powers().filter(|_| series.is_none());
    powers.unwrap_or_else(|| (0..source.terms()).collect()).into_iter().filter_map(term).sum()
}

impl Listed {
    /// The derivative of this order, for a formula that is to be solved.
    pub fn exactly(&self, order: usize) -> Result<Formula, FormulaError> {
        if self.is_majorant || self.source.terms() > 0 && self.source.exact(0).is_none() {
            return Err(FormulaError::new(
                "coefficients that are not exact cannot be part of an equation",
            ));
        }
        Ok(written(&*self.source, self.series.as_ref(), order))
    }

    /// The coefficients of the derivative of this order, if those are worth a table: many powers, or a Chebyshev series.
    pub fn derived(&self, order: usize) -> Option<Shared> {
        let source = self.source.clone();
        match &self.series {
            None if !self.is_majorant
                && source
                    .sparse_powers()
                    .is_some_and(|powers| powers.len().pow(2) < source.terms()) =>
            {
                None
            }
            Some(series) if series.kind() != SeriesKind::Chebyshev => None,
            _ if order == 0 => Some(source),
            None => Some(Arc::new(Derivative { source, order })),
            Some(series) => {
                let terms = (0..source.terms()).map(|k| source.exact(k)).collect::<Option<_>>()?;
                let [_, slope] = series.line().map(Number::from);
                let terms =
                    (0..order).fold(terms, |terms: Vec<_>, _| chebyshev_slope(&terms, &slope));
                Some(Arc::new(Polynomial::from(terms)))
            }
        }
    }
}

/// The derivative of Σ cₖ·Tₖ(a + `slope`·x). Without that factor, dₖ₋₁ = dₖ₊₁ + 2k·cₖ, and d₀ is halved.
fn chebyshev_slope(terms: &[Complex<Number>], slope: &Number) -> Vec<Complex<Number>> {
    let mut sums = vec![Complex::new(Number::ZERO, Number::ZERO); terms.len() + 1];
    for k in (1..terms.len()).rev() {
        let factor = Number::from(2 * k as i64) * slope;
        let next = |c: &Number, d: &Number| c * &factor + d;
        sums[k - 1] =
            Complex::new(next(&terms[k].re, &sums[k + 1].re), next(&terms[k].im, &sums[k + 1].im));
    }
    let half = Number::decimal(5, -1);
    sums[0] = Complex::new(&sums[0].re * &half, &sums[0].im * &half);
    sums.truncate(terms.len().saturating_sub(1));
    sums
}

/// The coefficients of the powers in a derivative.
struct Derivative {
    source: Shared,
    order: usize,
}

impl Coefficients for Derivative {
    fn terms(&self) -> usize {
        self.source.terms().saturating_sub(self.order)
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.balls(k..k + 1, bits).remove(0)
    }

    fn is_real(&self) -> bool {
        self.source.is_real()
    }

    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        let own = self.source.balls(range.start + self.order..range.end + self.order, bits + 2);
        let factor = |k: usize| (k + 1..=k + self.order).map(IBig::from).product::<IBig>();
        own.iter().zip(range).map(|(a, k)| a.mul(&factor(k).into(), bits + 6)).collect()
    }
}
