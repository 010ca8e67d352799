//! Arithmetic on quotients.
//!
//! A denominator is kept as powers of the divisors as they were written. So the sum of a/(1 + y)ᵏ over n values of
//! k has a denominator of degree n, and the poles are known without factoring. Each sum and product is brought to
//! lower terms as it is made, or the degree of a recurrence would double in each step. A divisor that has cancelled is still
//! remembered, since its roots are no roots of the formula.

use std::collections::{BTreeMap, BTreeSet};

use bigfloat_series::RBig;

use super::common::{Cancelled, CommonFactors};
use super::constants;
use super::multiples::{Multiple, Multiples};
use crate::FormulaError;
use crate::graph::{Builder, Id, Op, factors};
use crate::rings::balanced;

/// From so many terms on, a sum whose denominators share no divisor is one node.
const MANY_FRACTIONS: usize = 8;

/// The factors of numerators are listed until they come to so many, and so many more for each node. A product that grows by one
/// factor in each step would otherwise take quadratic time.
const LISTED: (usize, usize) = (1 << 16, 8);

/// The power of each divisor, which is not zero.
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
    /// All that has been divided by, but for multiples of those.
    pub divisors: BTreeSet<Id>,
    multiples: Multiples,
    common: CommonFactors,
    /// How many factors of numerators have been listed.
    listed: usize,
}

impl<'a> Fractions<'a> {
    pub fn new(builder: Builder<'a>) -> Self {
        Self {
            builder,
            divisors: BTreeSet::new(),
            multiples: Multiples::default(),
            common: CommonFactors::new(),
            listed: 0,
        }
    }

    pub fn product(&mut self, parts: Vec<Fraction>) -> Fraction {
        let top = self.builder.product(parts.iter().map(|part| part.top).collect());
        let varying = parts.iter().filter(|part| self.builder.node(part.top).degree > 0);
        let fewest = varying.map(|part| part.bottom.len()).min();
        let mut bottom = Bottom::new();
        for (divisor, power) in parts.into_iter().flat_map(|part| part.bottom) {
            raise(&mut bottom, divisor, power);
        }
        // Each part is in its lower terms already, so a numerator can only cancel against a divisor that is new to it.
        let may_cancel = fewest.is_some_and(|own| own < bottom.len());
        let product = Fraction { top, bottom };
        if may_cancel { self.lowered(product) } else { product }
    }

    pub fn power(&mut self, Fraction { top, mut bottom }: Fraction, n: u64) -> Fraction {
        bottom.values_mut().for_each(|power| *power = power.saturating_mul(n));
        bottom.retain(|_, power| *power > 0);
        Fraction { top: self.builder.power(top, n), bottom }
    }

    pub fn multiplied_out(&mut self, powers: impl IntoIterator<Item = (Id, u64)>) -> Id {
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
                let divisor = self.divide_by(factor, power, &mut above, &mut below);
                self.divisors.insert(divisor);
            }
        }
        Ok(Fraction { top: self.builder.product(above), bottom: below })
    }

    /// Divides the quotient with the factors `above` and the denominator `below` by a power of a polynomial. Returns the node that
    /// stands for that and its multiples.
    fn divide_by(&mut self, base: Id, power: u64, above: &mut Vec<Id>, below: &mut Bottom) -> Id {
        let Multiple { scale, of } = self.first_like(base);
        let inverse = self.builder.number(RBig::ONE / scale);
        above.push(self.builder.power(inverse, power));
        raise(below, of, power);
        of
    }

    fn first_like(&mut self, id: Id) -> Multiple {
        self.multiples.first_like(&self.builder.graph.nodes, id)
    }

    /// An irrational factor of all the quotients is taken out of their sum, since only an exact one can cancel.
    pub fn sum(&mut self, mut terms: Vec<Fraction>) -> Fraction {
        if let Some((constant, tops)) = self.irrational_factor(&terms) {
            let quotients = terms.extract_if(.., |term| !term.bottom.is_empty());
            let exact = quotients.zip(tops).map(|(term, top)| Fraction { top, ..term }).collect();
            let sum = self.plain_sum(exact);
            terms.push(self.product(vec![constant.into(), sum]));
        }
        self.plain_sum(terms)
    }

    /// An irrational constant, and the exact polynomials that it multiplies, if those are the numerators of several terms and no
    /// other has a denominator.
    fn irrational_factor(&mut self, terms: &[Fraction]) -> Option<(Id, Vec<Id>)> {
        let quotients = terms.iter().filter(|term| !term.bottom.is_empty());
        quotients.clone().nth(1)?;
        let mut constant = None;
        let mut tops = Vec::new();
        for term in quotients {
            let node = self.builder.node(term.top);
            let factors = if node.op == Op::Product { &node.operands[..] } else { &[term.top] };
            let (exact, others): (Vec<Id>, Vec<Id>) =
                factors.iter().partition(|&&id| self.builder.node(id).is_exact);
            let [own] = others[..] else { return None };
            if self.builder.node(own).degree > 0 || *constant.get_or_insert(own) != own {
                return None;
            }
            tops.push(self.builder.product(exact));
        }
        Some((constant?, tops))
    }

    fn plain_sum(&mut self, terms: Vec<Fraction>) -> Fraction {
        let mut alike = BTreeMap::<Bottom, Vec<Id>>::new();
        terms.into_iter().for_each(|term| alike.entry(term.bottom).or_default().push(term.top));
        let joined = |(bottom, tops): (Bottom, Vec<Id>)| {
            let may_cancel = tops.len() > 1;
            let sum = Fraction { top: self.builder.sum(tops), bottom };
            if may_cancel { self.lowered(sum) } else { sum }
        };
        let terms: Vec<_> = alike.into_iter().map(joined).collect();
        if terms.len() >= MANY_FRACTIONS {
            let bottom: Bottom = terms.iter().flat_map(|term| term.bottom.clone()).collect();
            if bottom.len() == terms.iter().map(|term| term.bottom.len()).sum::<usize>()
                && !self.neighbours_meet(&terms[..MANY_FRACTIONS])
            {
                let pair = |term: Fraction| [term.top, self.multiplied_out(term.bottom)];
                let operands: Vec<_> = terms.into_iter().flat_map(pair).collect();
                return Fraction { top: self.builder.add(Op::Fractions, &operands), bottom };
            }
        }
        balanced(terms, |a, b| self.add(a, b))
    }

    /// Whether most of these terms seem to have a pole of the one before, as those of a sum that telescopes do.
    fn neighbours_meet(&mut self, terms: &[Fraction]) -> bool {
        let bottoms: Vec<_> =
            terms.iter().map(|term| self.multiplied_out(term.bottom.clone())).collect();
        let meet = |pair: &&[Id]| self.common.seem_to_meet(&self.builder, pair[0], pair[1]);
        2 * bottoms.windows(2).filter(meet).count() >= terms.len()
    }

    fn add(&mut self, a: Fraction, b: Fraction) -> Fraction {
        let may_cancel = may_cancel_in_sum(&a.bottom, &b.bottom);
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
        let sum = Fraction { top: self.builder.sum(tops.into()), bottom };
        if may_cancel { self.lowered(sum) } else { sum }
    }

    /// The same quotient, in lower terms if they are found.
    fn lowered(&mut self, fraction: Fraction) -> Fraction {
        let fraction = self.without_equal_factors(fraction);
        if fraction.bottom.is_empty() {
            return fraction;
        }
        let powers: Vec<_> = fraction.bottom.iter().map(|(&id, &power)| (id, power)).collect();
        let Some(Cancelled { top, bottom }) =
            self.common.cancel(&mut self.builder, fraction.top, &powers)
        else {
            return fraction;
        };
        let mut above = vec![top];
        let mut below = Bottom::new();
        for (divisor, power) in bottom.into_iter().filter(|&(_, power)| power > 0) {
            self.divide_by(divisor, power, &mut above, &mut below);
        }
        Fraction { top: self.builder.product(above), bottom: below }
    }

    /// Cancels the factors that the numerator is written with against the divisors that they are multiples of.
    fn without_equal_factors(&mut self, Fraction { top, mut bottom }: Fraction) -> Fraction {
        if bottom.is_empty() || self.listed > LISTED.0 + LISTED.1 * self.builder.graph.nodes.len() {
            return Fraction { top, bottom };
        }
        let mut above = factors(&self.builder.graph.nodes, top);
        self.listed += above.len();
        let highest = bottom.keys().map(|&id| self.builder.node(id).degree).max().unwrap_or(0);
        let mut scales = Vec::new();
        for (factor, times) in &mut above {
            if !(1..=highest).contains(&self.builder.node(*factor).degree) {
                continue;
            }
            let Multiple { scale, of } = self.first_like(*factor);
            if let Some(power) = bottom.get_mut(&of) {
                let shared = (*power).min(*times);
                *power -= shared;
                *times -= shared;
                scales.push((self.builder.number(scale), shared));
            }
        }
        if scales.is_empty() {
            return Fraction { top, bottom };
        }
        bottom.retain(|_, power| *power > 0);
        Fraction { top: self.multiplied_out(above.into_iter().chain(scales)), bottom }
    }

    /// A numerator without the factors that have been divided by, all of whose roots are poles.
    pub fn without_divisors(&mut self, top: Id) -> Id {
        if self.divisors.is_empty() {
            return top;
        }
        let mut kept = factors(&self.builder.graph.nodes, top);
        let count = kept.len();
        kept.retain(|&(factor, _)| {
            let first = self.first_like(factor).of;
            !self.divisors.contains(&first)
        });
        if kept.len() == count { top } else { self.multiplied_out(kept) }
    }
}

/// Whether a pole of two terms may be none of their sum. It stays if only one has poles, or if each is stronger in one of them.
fn may_cancel_in_sum(a: &Bottom, b: &Bottom) -> bool {
    let powers_differ = a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(m, n)| m != n);
    !a.is_empty() && !b.is_empty() && !powers_differ
}

fn raise(bottom: &mut Bottom, divisor: Id, power: u64) {
    let total = bottom.entry(divisor).or_default();
    *total = total.saturating_add(power);
}
