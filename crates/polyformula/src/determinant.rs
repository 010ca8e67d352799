//! Determinants: computed exactly where that can be done, and otherwise written out without division.

use std::collections::BTreeMap;

use bigfloat_series::exact::{ExactError, PolynomialMatrix, Term};
use bigfloat_series::{Coefficients, Matrix, MatrixError, Polynomial};

use crate::{Budget, Formula, FormulaError, MAX_ROWS, Meter};

/// Expansion by minors is given up once a row has more than this many.
const MOST_MINORS: usize = 256;
/// No entry of a higher degree is expanded.
pub(crate) const MOST_DEGREE: usize = 1 << 12;
/// A product, and its place in a sum.
const PRODUCT_BYTES: u64 = 192;

/// The determinant of n rows, one after the other. `expanded` gives the entries as exact polynomials, if they are such.
pub(crate) fn determinant(
    n: usize,
    entries: &[Formula],
    expanded: impl FnOnce() -> Option<Vec<Polynomial>>,
    meter: &mut Meter,
) -> Result<Formula, FormulaError> {
    if n > Matrix::MAX_ROWS {
        return Err(FormulaError::new(MatrixError::TooManyRows.to_string()));
    }
    if let Some(formula) = (n <= MAX_ROWS).then(|| by_minors(n, entries)).flatten() {
        return Ok(formula);
    }
    let budget = meter.left();
    let cause = match expanded().map(|entries| by_images(n, &entries, budget)) {
        Some(Ok(p)) => return Ok(Formula::of_terms(&p, p.support())),
        Some(Err(ExactError::Memory)) => "there is not enough memory for the determinant".into(),
        Some(Err(_)) => {
            "the determinant is past the limit of degree 4096, or of 2^21 bits for a coefficient"
                .into()
        }
        None => format!(
            "the determinant is past the limit of {MAX_ROWS} rows, which holds unless its entries are polynomials with rational coefficients"
        ),
    };
    budget.poll()?;
    if n > MAX_ROWS {
        return Err(FormulaError::new(cause));
    }
    meter.take(PRODUCT_BYTES * (n as u64).pow(4) / 4)?;
    Ok(berkowitz(n, entries))
}

fn by_images(n: usize, entries: &[Polynomial], budget: Budget) -> Result<Polynomial, ExactError> {
    let row = |row: &[Polynomial]| {
        let terms = row.iter().enumerate().flat_map(|(column, p)| {
            p.support()
                .filter_map(move |power| Some(Term { column, power, value: p.exact(power)? }))
        });
        terms.collect()
    };
    PolynomialMatrix::new(entries.chunks(n).map(row), budget.memory(), budget.stop)?
        .determinant(budget.stop)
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
