//! The named families. Each is only a definition, in the terms of other formulas.

use bigfloat_series::{IBig, SeriesKind};

use super::too_many;
use crate::error::past_degree;
use crate::footprint::TERM_BYTES;
use crate::{Family, Formula, FormulaError, MAX_DEGREE, MAX_OPERATIONS, Meter};

impl Family {
    /// The operations in a step of its recurrence, with the numbers that change from step to step.
    pub(super) fn step_operations(self) -> usize {
        match self {
            Self::Cyclotomic => 0,
            Self::ChebyshevT | Self::ChebyshevU => 3,
            Self::Hermite | Self::HermiteE => 4,
            Self::Legendre | Self::Gegenbauer | Self::Jacobi => 6,
            Self::Laguerre => 8,
        }
    }

    /// [a, b, c] in Pₖ₊₁ = (a·x + b)·Pₖ − c·Pₖ₋₁, where P₀ = 1 and P₋₁ = 0. Cyclotomic polynomials have none.
    pub(crate) fn recurrence(self, index: usize, parameters: &[Formula]) -> Option<[Formula; 3]> {
        let kind = match (self, parameters) {
            (Self::Legendre, _) => SeriesKind::Legendre,
            (Self::ChebyshevT, _) => SeriesKind::Chebyshev,
            (Self::Hermite, _) => SeriesKind::Hermite,
            (Self::HermiteE, _) => SeriesKind::HermiteE,
            (Self::Laguerre, _) => SeriesKind::Laguerre,
            (Self::Jacobi, _) => SeriesKind::Jacobi,
            (Self::ChebyshevU, _) => return Some([2, 0, 1].map(Formula::from)),
            (Self::Gegenbauer, [l]) => {
                let k = &Formula::from(index);
                let next = &Formula::from(index + 1);
                return Some([2 * (k + l) / next, 0.into(), (k + 2 * l - 1) / next]);
            }
            _ => return None,
        };
        kind.recurrence(index, parameters)
    }
}

/// The primes that divide n.
fn primes(mut n: usize) -> Vec<usize> {
    let mut primes = Vec::new();
    let mut p = 2;
    while n > 1 {
        p = if p * p > n { n } else { p };
        if n.is_multiple_of(p) {
            primes.push(p);
        }
        while n.is_multiple_of(p) {
            n /= p;
        }
        p += 1;
    }
    primes
}

/// Φₙ(x).
///
/// With r the product of the primes of n, Φₙ(x) = Φᵣ(x^(n/r)). For r > 1, Φᵣ(x) = Π (1 − xᵈ)^μ(r/d) over the divisors d.
pub(crate) fn cyclotomic(
    n: usize,
    x: &Formula,
    meter: &mut Meter,
) -> Result<Formula, FormulaError> {
    match n {
        0 => return Err(FormulaError::new("cyclotomic polynomials start at 1")),
        _ if n > MAX_DEGREE => return Err(past_degree()),
        _ => {}
    }
    let primes = primes(n);
    if primes.is_empty() {
        return Ok(x - 1);
    }
    let degree = primes.iter().map(|p| p - 1).product::<usize>();
    if degree >= MAX_OPERATIONS / 4 {
        return Err(too_many());
    }
    meter.take((size_of::<IBig>() * degree) as u64)?;
    let radical = primes.iter().product::<usize>();
    let mut terms = vec![IBig::ZERO; degree + 1];
    terms[0] = IBig::ONE;
    for subset in 0..1u32 << primes.len() {
        meter.take(0)?;
        let chosen = primes.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1);
        let d = radical / chosen.map(|(_, p)| p).product::<usize>();
        if subset.count_ones().is_multiple_of(2) {
            (d..=degree).rev().for_each(|k| terms[k] = &terms[k] - &terms[k - d]);
        } else {
            (d..=degree).for_each(|k| terms[k] = &terms[k] + &terms[k - d]);
        }
    }
    let terms = terms.into_iter().enumerate().filter(|(_, a)| !a.is_zero());
    let term = |(k, a): (usize, IBig)| {
        meter.take(TERM_BYTES)?;
        Ok(x.pow((k * (n / radical)) as i64) * a)
    };
    terms.map(term).sum()
}
