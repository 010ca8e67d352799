//! The first few terms of a series in t, over another ring.

use bigfloat_series::exact::Stop;
use numeric_runtime::Sort;

use super::{Ring, by_squaring};
use crate::graph::{Id, Node, Op};

/// Above every power, also in sums of a few.
const WHOLE: i64 = i64::MAX / 4;
/// A product by so many terms may be stopped on its way.
const LONG: usize = 64;

/// Σ aₖ·tᵏ + O(t^known).
#[derive(Clone, Debug)]
pub(crate) struct Terms<T> {
    /// Each k with its aₖ, from the lowest up.
    pub terms: Vec<(i64, T)>,
    known: i64,
}

impl<T> Terms<T> {
    pub fn whole(terms: Vec<(i64, T)>) -> Self {
        Self { terms, known: WHOLE }
    }

    /// No lower power is in it.
    pub fn lowest(&self) -> i64 {
        self.terms.first().map_or(self.known, |term| term.0)
    }

    pub fn is_whole(&self) -> bool {
        self.known > WHOLE / 2
    }
}

pub(crate) struct Truncated<'s, R: Ring> {
    pub ring: R,
    /// The variable, as a series in t.
    pub variable: Terms<R::Value>,
    /// How many terms are kept.
    pub most: usize,
    /// Once this returns true, products are cut short, and no value is accepted.
    pub stop: Stop<'s>,
}

impl<R: Ring> Truncated<'_, R> {
    /// One that is never stopped.
    pub fn new(ring: R, variable: Terms<R::Value>, most: usize) -> Self {
        Self { ring, variable, most, stop: &|| false }
    }

    fn collect(&self, terms: impl Iterator<Item = (i64, R::Value)>, known: i64) -> Terms<R::Value> {
        // Sorting as the terms come keeps their number within a few times that of their powers.
        let mut sums = Vec::new();
        let mut merged = 0;
        for term in terms.filter(|term| term.0 < known) {
            sums.push(term);
            if sums.len() > 4 * merged + 256 {
                self.merge(&mut sums);
                merged = sums.len();
            }
        }
        self.merge(&mut sums);
        sums.retain(|(_, a)| !self.ring.is_zero(a));
        let known = sums.get(self.most).map_or(known, |term| term.0);
        sums.truncate(self.most);
        Terms { terms: sums, known: if known > WHOLE / 2 { WHOLE } else { known } }
    }

    /// Puts terms in order, and adds those of equal powers.
    fn merge(&self, terms: &mut Vec<(i64, R::Value)>) {
        terms.order_by_key(|term| term.0);
        terms.dedup_by(|later, first| {
            let is_alike = later.0 == first.0;
            if is_alike {
                first.1 = self.ring.add(&first.1, &later.1);
            }
            is_alike
        });
    }
}

impl<R: Ring> Ring for Truncated<'_, R> {
    type Value = Terms<R::Value>;

    fn leaf(&self, id: Id, node: &Node, operand: Option<&Self::Value>) -> Self::Value {
        if node.op == Op::Variable {
            return self.collect(self.variable.terms.iter().cloned(), WHOLE);
        }
        let operand = operand.and_then(|constant| constant.terms.first()).map(|term| &term.1);
        self.collect([(0, self.ring.leaf(id, node, operand))].into_iter(), WHOLE)
    }

    fn sum(&self, terms: Vec<Self::Value>) -> Self::Value {
        let known = terms.iter().map(|term| term.known).fold(WHOLE, i64::min);
        self.collect(terms.into_iter().flat_map(|term| term.terms), known)
    }

    fn power(&self, base: &Self::Value, n: u64) -> Self::Value {
        match &base.terms[..] {
            [(k, a)] if base.is_whole() => self
                .collect([(k.saturating_mul(n as i64), self.ring.power(a, n))].into_iter(), WHOLE),
            _ => by_squaring(base, n, |a, b| self.mul(a, b)),
        }
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let known = (a.known + b.lowest()).min(b.known + a.lowest());
        let rows = a.terms.iter().take_while(|_| b.terms.len() < LONG || !(self.stop)());
        let products = rows.flat_map(|(i, x)| {
            let wanted = b.terms.iter().take_while(move |(j, _)| i + j < known);
            wanted.map(move |(j, y)| (i + j, self.ring.mul(x, y)))
        });
        self.collect(products, known)
    }

    fn accepts(&self, _: &Self::Value) -> bool {
        !(self.stop)()
    }
}
