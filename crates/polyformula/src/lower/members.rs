//! Writing out the members of families. Those at the same argument share their recurrence.

use rustc_hash::FxHashMap;

use super::families::cyclotomic;
use super::fractions::Fraction;
use super::{Lowering, bytes_of, too_many};
use crate::error::past_degree;
use crate::formula::Kind;
use crate::{Family, Formula, FormulaError, MAX_DEGREE, MAX_OPERATIONS, Meter};

/// The highest index of a recurrence, whose steps take up to 8 operations each.
const MOST_INDEX: usize = MAX_OPERATIONS / 8;

/// The bytes of one step as a formula.
const STEP_BYTES: u64 = 1280;

/// Refuses an index of a recurrence that is past the limit.
pub(crate) fn check_index(n: usize) -> Result<(), FormulaError> {
    if n > MAX_DEGREE {
        return Err(past_degree());
    }
    if n > MOST_INDEX { Err(too_many()) } else { Ok(()) }
}

/// The member of index n as a plain formula in its `parts`, which are its argument and its parameters.
pub(crate) fn written_member(
    family: Family,
    n: usize,
    parts: &[Formula],
    meter: &mut Meter,
) -> Result<Formula, FormulaError> {
    let x = &parts[0];
    if family == Family::Cyclotomic {
        return cyclotomic(n, x, meter);
    }
    check_index(n)?;
    let mut members = [0, 1].map(Formula::from);
    for [a, b, c] in (0..n).map_while(|k| family.recurrence(k, &parts[1..])) {
        meter.take(STEP_BYTES)?;
        members = [members[1].clone(), (a * x + b) * &members[1] - c * &members[0]];
    }
    Ok(members[1].clone())
}

impl Lowering<'_, '_> {
    /// Refuses a formula whose recurrences are past the limits together, before any of them is written out.
    pub(super) fn check_members(&mut self, formula: &Formula) -> Result<(), FormulaError> {
        let members = formula.nodes().filter_map(|node| match *node.kind() {
            Kind::Member(family, n) if family != Family::Cyclotomic => Some((node, family, n)),
            _ => None,
        });
        let members: Vec<_> = members.collect();
        let mut apart = 0;
        for &(node, family, n) in &members {
            check_index(n).map_err(|error| error.at(node.place()))?;
            apart += n * family.step_operations();
        }
        if apart <= MAX_OPERATIONS {
            return Ok(());
        }
        let mut steps = FxHashMap::<_, usize>::default();
        let mut operations = 0;
        for (node, family, n) in members {
            let values = node.parts().iter().map(|part| self.run(part));
            let known = steps.entry((family, values.collect::<Result<Vec<_>, _>>()?)).or_default();
            operations += n.saturating_sub(*known) * family.step_operations();
            *known = n.max(*known);
            if operations > MAX_OPERATIONS {
                return Err(too_many().at(node.place()));
            }
        }
        Ok(())
    }

    /// The member of index n. The `parts` are its argument and parameters, and have these `values`.
    pub(super) fn member(
        &mut self,
        family: Family,
        n: usize,
        parts: &[Formula],
        values: Vec<Fraction>,
    ) -> Result<Fraction, FormulaError> {
        let key = (family, values.clone());
        let x = &parts[0];
        self.hold(parts, values);
        if family == Family::Cyclotomic {
            let sum = cyclotomic(n, x, &mut self.meter)?;
            return self.run(&sum);
        }
        let mut members = match self.members.remove(&key) {
            Some(members) => members,
            None => [0, 1].map(|first| self.fractions.builder.number(first).into()).into(),
        };
        while let [.., before, last] = &members[..]
            && members.len() < n + 2
            && let Some([a, b, c]) = family.recurrence(members.len() - 2, &parts[1..])
        {
            let line = if b.is_zero() { a * x } else { a * x + b };
            let terms = vec![self.times(&line, last)?, self.times(&-c, before)?];
            self.admit(&terms)?;
            let next = self.fractions.sum(terms);
            self.meter.take(bytes_of(&next))?;
            members.push(self.accept(next)?);
        }
        let member = members[n + 1].clone();
        self.members.insert(key, members);
        Ok(member)
    }

    fn times(&mut self, factor: &Formula, value: &Fraction) -> Result<Fraction, FormulaError> {
        let factors = vec![self.run(factor)?, value.clone()];
        self.admit(&factors)?;
        Ok(self.fractions.product(factors))
    }
}
