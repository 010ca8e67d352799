//! Recognising that two short polynomials are rational multiples of one another, however they are written.
//!
//! Each is multiplied out as a polynomial in the variable and in its irrational constants. What holds for those as unknowns holds
//! for their values.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use bigfloat_series::RBig;
use dashu_base::BitTest;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::graph::{Id, Node, Op};
use crate::rings::by_squaring;

/// A short polynomial has at most so many nodes as a tree, so many terms, and so many bits in a coefficient.
const MOST_NODES: usize = 64;
const MOST_TERMS: usize = 16;
const MOST_BITS: usize = 1 << 10;

/// The power of each unknown.
type Monomial = BTreeMap<Id, u64>;
/// No coefficient is zero.
type Terms = BTreeMap<Monomial, RBig>;

/// A node as `scale` times another.
#[derive(Clone)]
pub(super) struct Multiple {
    pub scale: RBig,
    pub of: Id,
}

#[derive(Default)]
pub(super) struct Multiples {
    /// The first node with each hash of its monic terms.
    firsts: FxHashMap<u64, Id>,
    known: FxHashMap<Id, Multiple>,
}

impl Multiples {
    /// A node as a multiple of the first one like it that was asked about. That may be itself.
    pub fn first_like(&mut self, nodes: &[Node], id: Id) -> Multiple {
        let mut find = || {
            let (lead, terms) = monic(nodes, id)?;
            let first = *self.firsts.entry(FxBuildHasher.hash_one(&terms)).or_insert(id);
            if first == id {
                return None;
            }
            let (first_lead, first_terms) = monic(nodes, first)?;
            (terms == first_terms).then(|| Multiple { scale: lead / first_lead, of: first })
        };
        let itself = Multiple { scale: RBig::ONE, of: id };
        self.known.entry(id).or_insert_with(|| find().unwrap_or(itself)).clone()
    }
}

/// The last coefficient of a short polynomial other than zero, and its terms divided by that.
fn monic(nodes: &[Node], id: Id) -> Option<(RBig, Terms)> {
    let mut terms = multiplied_out(nodes, id, &mut MOST_NODES.clone())?;
    let lead = terms.last_key_value()?.1.clone();
    terms.values_mut().for_each(|coefficient| *coefficient /= &lead);
    Some((lead, terms))
}

fn multiplied_out(nodes: &[Node], id: Id, budget: &mut usize) -> Option<Terms> {
    *budget = budget.checked_sub(1)?;
    let node = &nodes[id];
    let mut operands = node.operands.iter().map(|&id| multiplied_out(nodes, id, budget));
    match node.op {
        Op::Sum => operands.try_fold(Terms::new(), |sum, terms| added(sum, terms?)),
        Op::Product => operands.reduce(|a, b| product(&a?, &b?))?,
        Op::Power(n) => by_squaring(&operands.next()?, n, |a, b| product(a.as_ref()?, b.as_ref()?)),
        _ => {
            let term = match node.number().filter(|x| x.rational_bits() <= MOST_BITS as u64) {
                Some(number) => (Monomial::new(), number.to_rational()),
                None => (Monomial::from([(id, 1)]), RBig::ONE),
            };
            added(Terms::new(), [term])
        }
    }
}

/// The sum, if it is short.
fn added(mut sum: Terms, terms: impl IntoIterator<Item = (Monomial, RBig)>) -> Option<Terms> {
    for (monomial, coefficient) in terms {
        *sum.entry(monomial).or_default() += coefficient;
    }
    sum.retain(|_, coefficient| !coefficient.is_zero());
    let is_short = |x: &RBig| x.numerator().bit_len() + x.denominator().bit_len() <= MOST_BITS;
    (sum.len() <= MOST_TERMS && sum.values().all(is_short)).then_some(sum)
}

/// The product, if it is short.
fn product(a: &Terms, b: &Terms) -> Option<Terms> {
    let mut terms = Vec::new();
    for (left, x) in a {
        for (right, y) in b {
            let mut monomial = left.clone();
            for (&unknown, &power) in right {
                let total = monomial.entry(unknown).or_default();
                *total = total.checked_add(power)?;
            }
            terms.push((monomial, x * y));
        }
    }
    added(Terms::new(), terms)
}
