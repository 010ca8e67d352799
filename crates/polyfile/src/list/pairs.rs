//! Two columns without names. They are real and imaginary parts, unless they may be something else.

use std::collections::HashSet;

use super::grid::Grid;
use crate::error::ReadError;
use crate::values::Purpose;

/// Whether a column may say where each row belongs: as its power, its number or its time.
///
/// It stops at the first values that rule this out.
pub(crate) fn may_place_rows<I: Iterator<Item = f64>>(column: impl Fn() -> I) -> bool {
    may_be_powers(column()) || may_be_times(column())
}

/// Distinct whole numbers. Two of them are a sign only if one is 0, or if they are neighbours.
fn may_be_powers(mut column: impl Iterator<Item = f64>) -> bool {
    let mut seen = HashSet::new();
    if !column.all(|x| x >= 0.0 && x.fract() == 0.0 && seen.insert(x as u64)) {
        return false;
    }
    seen.len() > 2 || seen.iter().any(|&k| k == 0 || seen.contains(&(k - 1)))
}

/// More than two numbers that rise, from zero or above, or in even steps.
fn may_be_times(mut column: impl Iterator<Item = f64>) -> bool {
    let (Some(first), Some(mut last)) = (column.next(), column.next()) else { return false };
    let step = last - first;
    let mut further = 0;
    let rises = column.all(|x| {
        let own = x - std::mem::replace(&mut last, x);
        further += 1;
        own > 0.0 && (first >= 0.0 || (own - step).abs() <= 0.01 * step)
    });
    step > 0.0 && rises && further > 0
}

/// Refuses two columns that have a second reading. `has_header` says that they stand under two unknown names.
pub(super) fn check(grid: &Grid, has_header: bool, purpose: Purpose) -> Result<(), ReadError> {
    let column = |i: usize| grid.cells().map(move |cells| cells[i].re.to_f64());
    let fault = |cause: &str| {
        let cause = format!("{cause}; name the columns in a header, such as `re,im`");
        ReadError::on_line(grid.rows[0].line, cause)
    };
    let has_second = grid.cells().any(|cells| !cells[1].re.is_zero());
    if purpose == Purpose::Numbers {
        let counts = |from: u32| column(0).zip(from..).all(|(x, k)| x == f64::from(k));
        if has_second && grid.rows.len() > 2 && (counts(0) || counts(1)) {
            return Err(fault("the first column may number the rows, or hold real parts"));
        }
        return Ok(());
    }
    let parts = |error: ReadError| error.choice("columns", "re,im", "for real and imaginary parts");
    if grid.rows.iter().all(|row| row.trailing) {
        return Err(parts(fault(
            "these rows may be real and imaginary parts, or one list, which needs brackets",
        )));
    }
    let unclear = || parts(fault("the two columns have more than one reading"));
    if has_second && (has_header || may_place_rows(|| column(0))) {
        return Err(unclear()
            .choice("columns", "power,value", "if the first holds the powers")
            .choice("columns", "skip,value", "if it only counts the rows in even steps"));
    }
    if column(1).nth(2).is_some() && may_be_powers(column(1)) {
        return Err(unclear().choice("columns", "value,power", "if the second holds the powers"));
    }
    Ok(())
}
