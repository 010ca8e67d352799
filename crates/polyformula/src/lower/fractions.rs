//! Arithmetic on quotients.
//!
//! A denominator is kept as powers of the divisors as they were written. So the sum of a/(1 + y)ᵏ over n values of
//! k has a denominator of degree n, and the poles are known without factoring.

use std::collections::{BTreeMap, BTreeSet};

use super::constants;
use crate::FormulaError;
use crate::graph::{Builder, Id, Op, factors};
use crate::rings::balanced;

/// From so many terms on, a sum whose denominators share no divisor is one node.
const MANY_FRACTIONS: usize = 8;

/// The power of each divisor.
type Bottom = BTreeMap<Id, u64>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Fraction {
    pub top: Id,
    pub bottom: Bottom,
}

impl From<Id> for Fraction {
    fn from(top: Id) -> Self {
        Self { top, bottom: Bottom::new() }
    }
}

/// Makes the nodes of quotients.
pub(super) struct Fractions<'a> {
    pub builder: Builder<'a>,
    /// All that has been divided by.
    pub divisors: BTreeSet<Id>,
}

impl<'a> Fractions<'a> {
    pub fn new(builder: Builder<'a>) -> Self {
        Self { builder, divisors: BTreeSet::new() }
    }

    pub fn product(&mut self, parts: Vec<Fraction>) -> Fraction {
        let top = self.builder.product(parts.iter().map(|part| part.top).collect());
        let mut bottom = Bottom::new();
        for (divisor, power) in parts.into_iter().flat_map(|part| part.bottom) {
            let total = bottom.entry(divisor).or_default();
            *total = total.saturating_add(power);
        }
        Fraction { top, bottom }
    }

    pub fn power(&mut self, Fraction { top, mut bottom }: Fraction, n: u64) -> Fraction {
        bottom.values_mut().for_each(|power| *power = power.saturating_mul(n));
        Fraction { top: self.builder.power(top, n), bottom }
    }

    fn multiplied_out(&mut self, powers: impl IntoIterator<Item = (Id, u64)>) -> Id {
        let powers = powers.into_iter().filter(|&(_, power)| power > 0);
        let factors = powers.map(|(divisor, power)| self.builder.power(divisor, power)).collect();
        self.builder.product(factors)
    }

    pub fn inverse(
        &mut self,
        Fraction { top, bottom }: Fraction,
    ) -> Result<Fraction, FormulaError> {
        let mut above = vec![self.multiplied_out(bottom)];
        let mut below = Bottom::new();
        for (factor, power) in factors(&self.builder.graph.nodes, top) {
            if self.builder.node(factor).degree == 0 {
                let inverse = constants::inverse(&mut self.builder, factor)?;
                above.push(self.builder.power(inverse, power));
            } else {
                self.divisors.insert(factor);
                below.insert(factor, power);
            }
        }
        Ok(Fraction { top: self.builder.product(above), bottom: below })
    }

    pub fn sum(&mut self, terms: Vec<Fraction>) -> Fraction {
        let mut alike = BTreeMap::<Bottom, Vec<Id>>::new();
        terms.into_iter().for_each(|term| alike.entry(term.bottom).or_default().push(term.top));
        let joined = |(bottom, tops)| Fraction { top: self.builder.sum(tops), bottom };
        let terms: Vec<_> = alike.into_iter().map(joined).collect();
        if terms.len() >= MANY_FRACTIONS {
            let bottom: Bottom = terms.iter().flat_map(|term| term.bottom.clone()).collect();
            if bottom.len() == terms.iter().map(|term| term.bottom.len()).sum() {
                let pair = |term: Fraction| [term.top, self.multiplied_out(term.bottom)];
                let operands: Vec<_> = terms.into_iter().flat_map(pair).collect();
                return Fraction { top: self.builder.add(Op::Fractions, &operands), bottom };
            }
        }
        balanced(terms, |a, b| self.add(a, b))
    }

    fn add(&mut self, a: Fraction, b: Fraction) -> Fraction {
        let mut bottom = a.bottom.clone();
        for (&divisor, &power) in &b.bottom {
            let most = bottom.entry(divisor).or_default();
            *most = power.max(*most);
        }
        let tops = [a, b].map(|term| {
            let lacking =
                |(&id, &power): (&Id, &u64)| (id, power - term.bottom.get(&id).unwrap_or(&0));
            let factor = self.multiplied_out(bottom.iter().map(lacking));
            self.builder.product(vec![term.top, factor])
        });
        Fraction { top: self.builder.sum(tops.into()), bottom }
    }
}
