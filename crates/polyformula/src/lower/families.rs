//! The named families. Each is only a definition, in the terms of other formulas.

use bigfloat_series::IBig;

use crate::{Family, Formula};

impl Family {
    /// [a, b, c] in Pₖ₊₁ = (a·x + b)·Pₖ − c·Pₖ₋₁, where P₀ = 1 and P₋₁ = 0. Cyclotomic polynomials have none.
    pub(crate) fn recurrence(self, index: usize, parameters: &[Formula]) -> Option<[Formula; 3]> {
        let k = &Formula::from(index);
        let next = &Formula::from(index + 1);
        Some(match (self, parameters) {
            (Self::Legendre, _) => [(k + next) / next, 0.into(), k / next],
            (Self::ChebyshevT, _) => [1 + index.min(1), 0, 1].map(Formula::from),
            (Self::ChebyshevU, _) => [2, 0, 1].map(Formula::from),
            (Self::Hermite, _) => [2, 0, 2 * index].map(Formula::from),
            (Self::HermiteE, _) => [1, 0, index].map(Formula::from),
            (Self::Laguerre, _) => [-1 / next, (k + next) / next, k / next],
            (Self::Gegenbauer, [l]) => [2 * (k + l) / next, 0.into(), (k + 2 * l - 1) / next],
            (Self::Jacobi, [a, b]) if index == 0 => [(a + b + 2) / 2, (a - b) / 2, 0.into()],
            (Self::Jacobi, [a, b]) => {
                let s = &(2 * k + a + b);
                let common = &(2 * next * (next + a + b));
                [
                    (s + 1) * (s + 2) / common,
                    (a - b) * (a + b) * (s + 1) / (common * s),
                    2 * (k + a) * (k + b) * (s + 2) / (common * s),
                ]
            }
            _ => return None,
        })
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

/// Φₙ(x) for n ≥ 1, unless that takes more than `most` terms.
///
/// With r the product of the primes of n, Φₙ(x) = Φᵣ(x^(n/r)). For r > 1, Φᵣ(x) = Π (1 − xᵈ)^μ(r/d) over the divisors d.
pub(crate) fn cyclotomic(n: usize, x: &Formula, most: usize) -> Option<Formula> {
    let primes = primes(n);
    if primes.is_empty() {
        return Some(x - 1);
    }
    let degree = Some(primes.iter().map(|p| p - 1).product::<usize>()).filter(|&d| d < most)?;
    let radical = primes.iter().product::<usize>();
    let mut terms = vec![IBig::ZERO; degree + 1];
    terms[0] = IBig::ONE;
    for subset in 0..1u32 << primes.len() {
        let chosen = primes.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1);
        let d = radical / chosen.map(|(_, p)| p).product::<usize>();
        if subset.count_ones().is_multiple_of(2) {
            (d..=degree).rev().for_each(|k| terms[k] = &terms[k] - &terms[k - d]);
        } else {
            (d..=degree).for_each(|k| terms[k] = &terms[k] + &terms[k - d]);
        }
    }
    let terms = terms.into_iter().enumerate().filter(|(_, a)| !a.is_zero());
    Some(terms.map(|(k, a)| x.pow((k * (n / radical)) as i64) * a).sum())
}
