//! Determinants, written out without division.

use std::collections::BTreeMap;

use bigfloat_series::exact::{common_denominator, numerator_over};
use bigfloat_series::{Coefficients, IBig, Polynomial, RBig, UBig};

use crate::{Budget, Formula, FormulaError, Meter};

/// Expansion by minors is given up once a row has more than this many.
const MOST_MINORS: usize = 256;
/// No higher degree is interpolated.
pub(crate) const MOST_DEGREE: usize = 512;
/// A product, and its place in a sum.
const PRODUCT_BYTES: u64 = 192;

/// The determinant of n rows, one after the other. `expanded` gives the entries as exact polynomials, if they are such.
pub(crate) fn determinant(
    n: usize,
    entries: &[Formula],
    expanded: impl FnOnce() -> Option<Vec<Polynomial>>,
    meter: &mut Meter,
) -> Result<Formula, FormulaError> {
    let budget = meter.left();
    if let Some(formula) =
        by_minors(n, entries).or_else(|| by_interpolation(n, &expanded()?, budget))
    {
        return Ok(formula);
    }
    meter.take(PRODUCT_BYTES * (n as u64).pow(4) / 4)?;
    Ok(berkowitz(n, entries))
}

/// Row by row, with one minor for each set of columns. Small and banded matrices have few.
fn by_minors(n: usize, entries: &[Formula]) -> Option<Formula> {
    let mut minors = BTreeMap::from([(0u64, Formula::from(1))]);
    for i in 0..n {
        // A column that is zero from here down must have been used.
        let is_spent = |j: &usize| (i + 1..n).all(|below| entries[below * n + j].is_zero());
        let spent: u64 = (0..n).filter(is_spent).map(|j| 1 << j).sum();
        let mut next = BTreeMap::<_, Vec<_>>::new();
        for (used, minor) in minors {
            for (j, entry) in entries[i * n..][..n].iter().enumerate() {
                if used >> j & 1 == 0 && !entry.is_zero() && spent & !(used | 1 << j) == 0 {
                    let term = entry * &minor;
                    let is_even = (used >> j).count_ones().is_multiple_of(2);
                    next.entry(used | 1 << j).or_default().push(if is_even { term } else { -term });
                }
            }
        }
        if next.len() > MOST_MINORS {
            return None;
        }
        minors = next.into_iter().map(|(used, terms)| (used, terms.into_iter().sum())).collect();
    }
    Some(minors.into_values().sum())
}

/// Bareiss's elimination, whose divisions are exact.
fn bareiss(n: usize, mut entries: Vec<IBig>) -> IBig {
    let mut last = IBig::ONE;
    let mut sign = 1;
    for k in 0..n {
        let Some(row) = (k..n).find(|&i| !entries[i * n + k].is_zero()) else { return IBig::ZERO };
        if row != k {
            (k..n).for_each(|j| entries.swap(k * n + j, row * n + j));
            sign = -sign;
        }
        for (i, j) in (k + 1..n).flat_map(|i| (k + 1..n).map(move |j| (i, j))) {
            let minor = &entries[i * n + j] * &entries[k * n + k]
                - &entries[i * n + k] * &entries[k * n + j];
            entries[i * n + j] = minor / &last;
        }
        last = entries[k * n + k].clone();
    }
    last * sign
}

/// From its values at 0, 1, 2, …, for real entries of low degree. `None` also if the budget stops it.
fn by_interpolation(n: usize, entries: &[Polynomial], budget: Budget) -> Option<Formula> {
    let degree: usize = entries
        .chunks(n)
        .map(|row| row.iter().map(|p| p.terms().saturating_sub(1)).max().unwrap_or(0))
        .sum();
    if degree > MOST_DEGREE || !entries.iter().all(Coefficients::is_real) {
        return None;
    }
    let short = |p: &Polynomial, k: usize| {
        p.exact(k).filter(|a| a.re.rational_bits() < 1 << 12).map(|a| a.re.to_rational())
    };
    let entries = entries.iter().map(|p| (0..p.terms()).map(|k| short(p, k)).collect());
    let entries: Vec<Vec<RBig>> = entries.collect::<Option<_>>()?;
    let mut integers = Vec::<Vec<IBig>>::new();
    let mut divisor = UBig::ONE;
    for row in entries.chunks(n) {
        let common = common_denominator(row.iter().flatten());
        integers.extend(row.iter().map(|p| p.iter().map(|a| numerator_over(a, &common)).collect()));
        divisor *= common;
    }
    let at = |x: usize| {
        integers.iter().map(|p| p.iter().rev().fold(IBig::ZERO, |sum, a| sum * x + a)).collect()
    };
    let value = |x| budget.poll().ok().map(|()| bareiss(n, at(x)));
    let mut terms: Vec<_> = (0..=degree).map(value).collect::<Option<_>>()?;
    // Newton's divided differences of a polynomial with whole coefficients are whole. Its form is then multiplied out.
    for k in 1..=degree {
        (k..=degree).rev().for_each(|i| terms[i] = (&terms[i] - &terms[i - 1]) / k);
    }
    for k in (0..degree).rev() {
        (k..degree).for_each(|i| terms[i] = &terms[i] - &terms[i + 1] * k);
    }
    let x = Formula::variable();
    Some(
        terms.into_iter().zip(0..).map(|(a, k)| x.pow(k) * a).sum::<Formula>()
            / IBig::from(divisor),
    )
}

fn dot<'a>(a: &[Formula], b: impl IntoIterator<Item = &'a Formula>) -> Formula {
    a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b).sum()
}

/// Berkowitz's algorithm, in n⁴/4 products.
///
/// Let a leading block M gain the row r, the column c and the corner a. The coefficients of det(t − M), from the
/// highest down, are then convolved with 1, −a, −r·c, −r·M·c, −r·M²·c, ….
fn berkowitz(n: usize, entries: &[Formula]) -> Formula {
    let mut characteristic = vec![Formula::from(1)];
    for k in 0..n {
        let row = |i: usize| &entries[i * n..][..k];
        let mut column: Vec<_> = (0..k).map(|i| entries[i * n + k].clone()).collect();
        let mut kernel = vec![1.into(), -&entries[k * n + k]];
        for power in 0..k {
            if power > 0 {
                column = (0..k).map(|i| dot(row(i), &column)).collect();
            }
            kernel.push(-dot(row(k), &column));
        }
        characteristic =
            (0..k + 2).map(|i| dot(&characteristic, kernel[..=i].iter().rev())).collect();
    }
    &characteristic[n] * if n.is_multiple_of(2) { 1 } else { -1 }
}
