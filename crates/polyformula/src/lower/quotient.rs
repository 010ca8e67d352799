//! Both parts of a quotient, and its denominator in lowest terms.

use std::collections::BTreeSet;

use bigfloat_series::exact::common_factor;
use bigfloat_series::{Ball, Coefficients};

use super::{Divisors, Lowered, Lowering};
use crate::graph::{Graph, Id};
use crate::order::ZERO;
use crate::{Budget, Formula, FormulaError, Radical};

/// The most rows of Sylvester's matrix, and the precisions at which it is reduced.
const MOST_ROWS: usize = 200;
const PRECISIONS: [usize; 2] = [256, 2048];

impl Lowering<'_, '_> {
    /// The nodes of a numerator and a denominator. Common factors that are not plain to see may be left in them.
    fn both_parts(&mut self, formula: &Formula) -> Result<[Id; 2], FormulaError> {
        self.check_members(formula)?;
        let whole = self.run(formula)?;
        Divisors::new(&mut self.fractions.builder, self.fractions.divisors.clone())?;
        Ok([whole.top, self.fractions.multiplied_out(whole.bottom)])
    }
}

/// The numerator and the denominator of a rational formula. `source` has the coefficients that it refers to.
pub(crate) fn quotient<'a>(
    formula: &Formula,
    source: Option<&'a dyn Coefficients>,
    budget: Budget,
) -> Result<[Graph<'a>; 2], FormulaError> {
    let mut lowering = Lowering::new(None, source, budget);
    Ok(lowering.both_parts(formula)?.map(|part| lowering.fractions.builder.graph.part(part)))
}

/// The polynomial whose roots are the poles of a formula, with their orders. With a `radical`, it is in its variable.
pub(crate) fn denominator(
    formula: &Formula,
    radical: Option<&Radical>,
    budget: Budget,
) -> Result<Lowered<'static>, FormulaError> {
    let mut lowering = Lowering::new(radical, None, budget);
    let ids = lowering.both_parts(formula)?;
    let budget = lowering.meter.left();
    let builder = &mut lowering.fractions.builder;
    let parts = ids.map(|part| builder.graph.part(part));
    if parts[0].seems_zero() {
        return Err(FormulaError::new(ZERO));
    }

    // The longer part is taken modulo the shorter.
    let shorter = usize::from(parts[1].degree_bound() < parts[0].degree_bound());
    let is_reduced = parts[shorter].degree_bound() == 0
        || Divisors::new(builder, [ids[1 - shorter]].into())?
            .are_coprime_to(&parts[shorter], budget.stop);
    let numerator = if is_reduced { parts[1].clone() } else { reduced(parts, budget)? };
    Ok(Lowered { numerator, divisors: Divisors::new(builder, BTreeSet::new())? })
}

/// The denominator without what it shares with the numerator, from the coefficients of both.
fn reduced(
    [top, bottom]: [Graph<'static>; 2],
    budget: Budget,
) -> Result<Graph<'static>, FormulaError> {
    let (above, below) = (top.expand_within(budget)?, bottom.expand_within(budget)?);
    if top.is_exact() && bottom.is_exact() {
        let parts = common_factor(&above, &below, budget.stop);
        budget.poll()?;
        let [_, _, rest] = parts.map_err(|error| FormulaError::new(error.to_string()))?;
        return Graph::of_polynomial(&rest);
    }
    let is_short = above.terms() + below.terms() <= MOST_ROWS + 2;
    if is_short && PRECISIONS.into_iter().any(|bits| has_resultant([&above, &below], bits, budget))
    {
        return Ok(bottom);
    }
    budget.poll()?;
    Err(FormulaError::new(
        "the quotient has irrational constants, and cannot be shown to be in lowest terms; cancel any common factor",
    ))
}

/// Whether elimination in balls shows that Sylvester's matrix is regular, so that two polynomials have no common root.
fn has_resultant(pair: [&dyn Coefficients; 2], bits: usize, budget: Budget) -> bool {
    let size = pair[0].terms() + pair[1].terms() - 2;
    let mut rows = Vec::new();
    for p in pair {
        let terms = p.balls(0..p.terms(), bits);
        for shift in 0..size + 1 - terms.len() {
            let mut row = vec![Ball::ZERO; size];
            row[shift..][..terms.len()].clone_from_slice(&terms);
            rows.push(row);
        }
    }
    for k in 0..size {
        let nearer = |&i: &usize, &j: &usize| {
            rows[i][k].inverse_norm().log2().total_cmp(&rows[j][k].inverse_norm().log2())
        };
        let pivots = rows.swap_remove((0..rows.len()).min_by(nearer).unwrap_or(0));
        if !pivots[k].is_clear_of_zero() || budget.poll().is_err() {
            return false;
        }
        for row in rows.iter_mut().filter(|row| !row[k].is_zero()) {
            let factor = row[k].div(&pivots[k], bits);
            for (x, y) in row.iter_mut().zip(&pivots).skip(k + 1).filter(|(_, y)| !y.is_zero()) {
                *x = x.sub(&y.mul(&factor, bits), bits);
            }
        }
    }
    true
}
