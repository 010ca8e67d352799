//! Determinants, written out without division.

use std::collections::BTreeMap;

use crate::Formula;

/// Expansion by minors is given up once a row has more than this many.
const MOST_MINORS: usize = 256;

fn is_zero(entry: &Formula) -> bool {
    entry.as_number().is_some_and(|x| x.is_zero())
}

/// The determinant of n rows, one after the other.
pub(crate) fn determinant(n: usize, entries: &[Formula]) -> Formula {
    by_minors(n, entries).unwrap_or_else(|| berkowitz(n, entries))
}

/// Row by row, with one minor for each set of columns. Small and banded matrices have few.
fn by_minors(n: usize, entries: &[Formula]) -> Option<Formula> {
    let mut minors = BTreeMap::from([(0u64, Formula::from(1))]);
    for i in 0..n {
        // A column that is zero from here down must have been used.
        let is_spent = |j: &usize| (i + 1..n).all(|below| is_zero(&entries[below * n + j]));
        let spent: u64 = (0..n).filter(is_spent).map(|j| 1 << j).sum();
        let mut next = BTreeMap::<_, Vec<_>>::new();
        for (used, minor) in minors {
            for (j, entry) in entries[i * n..][..n].iter().enumerate() {
                if used >> j & 1 == 0 && !is_zero(entry) && spent & !(used | 1 << j) == 0 {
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
    a.iter().zip(b).filter(|(a, b)| !is_zero(a) && !is_zero(b)).map(|(a, b)| a * b).sum()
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
