//! A polynomial as a straight-line program, in which equal parts are one node.

use std::collections::{BTreeMap, BinaryHeap};
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use bigfloat_series::{Ball, Coefficients, IBig, Number, UBig};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::formula::Function;

/// The index of a node. Its operands have lower ones.
pub(crate) type Id = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// a/b·10ⁿ.
    Number(Arc<(IBig, UBig, i64)>),
    Unit,
    Pi,
    /// A coefficient of the graph's source.
    Given(usize),
    Variable,
    /// Functions of one constant, at which they are defined. A root or a logarithm is not of a negative number.
    Inverse,
    Root(u64),
    Call(Function),
    Sum,
    Product,
    Power(u64),
    /// Σ aₖ·Π_{j ≠ k} bⱼ for the operands a₁, b₁, a₂, b₂, …: the numerator of Σ aₖ/bₖ.
    Fractions,
}

impl Op {
    /// Whether it makes a constant that is not known to be rational.
    pub fn is_irrational(&self) -> bool {
        matches!(self, Self::Pi | Self::Given(_) | Self::Root(_) | Self::Call(_))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub op: Op,
    pub operands: SmallVec<[Id; 2]>,
    /// The degree, unless leading terms cancel.
    pub degree: u64,
    /// Whether its coefficients are known to be real, and to be rational.
    pub is_real: bool,
    pub is_exact: bool,
    pub place: Option<usize>,
    /// For a function of a constant, its value from operations of [`Node::BITS`] bits, once it has been checked.
    pub value: Option<Arc<Ball>>,
}

impl Node {
    /// This is enough for a table in floats.
    pub const BITS: usize = 128;

    pub fn number(&self) -> Option<Number> {
        let Op::Number(parts) = &self.op else { return None };
        let (digits, denominator, exponent) = (**parts).clone();
        Number::scaled(digits, exponent).divided_by(&IBig::from(denominator).into()).ok()
    }

    fn is(&self, value: u8) -> bool {
        matches!(&self.op, Op::Number(parts) if parts.0 == value.into() && parts.1.is_one() && parts.2 == 0)
    }
}

/// A polynomial without division by the variable. The last node is its value, and it uses all the others.
#[derive(Clone)]
pub struct Graph<'a> {
    /// Clones share them.
    pub(crate) nodes: Arc<Vec<Node>>,
    pub(crate) source: Option<&'a dyn Coefficients>,
}

impl fmt::Debug for Graph<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph").field("nodes", &self.nodes.len()).finish_non_exhaustive()
    }
}

impl Hash for Graph<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.nodes.len().hash(hasher);
        self.nodes.iter().for_each(|node| (&node.op, &node.operands).hash(hasher));
    }
}

impl<'a> Graph<'a> {
    pub(crate) fn top(&self) -> &Node {
        &self.nodes[self.nodes.len() - 1]
    }

    /// At least its degree.
    pub fn degree_bound(&self) -> usize {
        self.top().degree as usize
    }

    /// Whether its coefficients are known to be real.
    pub fn is_real(&self) -> bool {
        self.top().is_real
    }

    /// Whether its coefficients are known to be rational.
    pub fn is_exact(&self) -> bool {
        self.top().is_exact
    }

    /// About how many sums and products a value takes.
    pub fn operations(&self) -> usize {
        let of_node = |node: &Node| match node.op {
            Op::Power(n) => (n.ilog2() + n.count_ones()) as usize - 1,
            Op::Fractions => 2 * node.operands.len(),
            _ => node.operands.len().saturating_sub(1),
        };
        self.nodes.iter().filter(|node| node.degree > 0).map(of_node).sum()
    }

    /// Whether it is a sum of monomials, which expanding only collects.
    pub fn is_flat(&self) -> bool {
        let mut has_sum = Vec::with_capacity(self.nodes.len());
        self.nodes.iter().all(|node| {
            let sums = node.operands.iter().filter(|&&id| has_sum[id]).count();
            let varying = node.operands.iter().filter(|&&id| self.nodes[id].degree > 0).count();
            has_sum.push(node.degree > 0 && (sums > 0 || node.op == Op::Sum));
            match node.op {
                Op::Sum => true,
                Op::Product => sums == 0 || varying == 1,
                Op::Fractions => false,
                _ => sums == 0,
            }
        })
    }

    /// Whether all its powers are even, or all are odd, as far as its form shows.
    pub fn has_parity(&self) -> bool {
        let is_odd = |id: Id| self.nodes[id].degree % 2 == 1;
        self.nodes.iter().enumerate().all(|(id, node)| match node.op {
            Op::Sum => node.operands.iter().all(|&term| is_odd(term) == is_odd(id)),
            Op::Fractions => {
                let of_term = |&[a, b]: &[Id; 2]| is_odd(a) != is_odd(b);
                let terms = node.operands.as_chunks().0;
                terms.iter().all(|term| of_term(term) == of_term(&terms[0]))
            }
            _ => true,
        })
    }

    /// The factors that it is written with, other than constants, and how often each occurs.
    pub fn factors(&self) -> Vec<(Self, usize)> {
        let factors = factors(&self.nodes, self.nodes.len() - 1).into_iter();
        let varying = factors.filter(|&(id, _)| self.nodes[id].degree > 0);
        let part = |id| if id + 1 == self.nodes.len() { self.clone() } else { self.part(id) };
        varying.map(|(id, times)| (part(id), times as usize)).collect()
    }

    /// The graph of one node.
    pub(crate) fn part(&self, top: Id) -> Self {
        let ids = self.used_by(top);
        let renumbered = |(place, &own): (usize, &Id)| {
            // Leaving nodes out brings an operand nearer to its user and to the start, so few places can be its own.
            let place_of = |&id: &Id| {
                let first = place.saturating_sub(own - id);
                first + ids[first..place.min(id)].partition_point(|&other| other < id)
            };
            let node = &self.nodes[own];
            Node {
                operands: node.operands.iter().map(place_of).collect(),
                op: node.op.clone(),
                value: node.value.clone(),
                ..*node
            }
        };
        let nodes = ids.iter().enumerate().map(renumbered).collect();
        Self { nodes: Arc::new(nodes), source: self.source }
    }

    /// A node and all that it is made from, in order.
    fn used_by(&self, top: Id) -> Vec<Id> {
        // A heap suits a few nodes of a long graph, and marks suit many.
        let mut pending = BinaryHeap::from([top]);
        let mut ids = Vec::new();
        while pending.len() + ids.len() <= 16 + top / 64
            && let Some(id) = pending.pop()
        {
            if ids.last() != Some(&id) {
                pending.extend(&self.nodes[id].operands);
                ids.push(id);
            }
        }
        let mut is_used = vec![false; pending.peek().map_or(0, |highest| highest + 1)];
        pending.into_iter().for_each(|id| is_used[id] = true);
        for id in (0..is_used.len()).rev() {
            if is_used[id] && ids.last() != Some(&id) {
                self.nodes[id].operands.iter().for_each(|&operand| is_used[operand] = true);
                ids.push(id);
            }
        }
        ids.reverse();
        ids
    }

    /// How often each node is an operand.
    pub(crate) fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.nodes.len()];
        self.nodes.iter().flat_map(|node| &node.operands).for_each(|&id| uses[id] += 1);
        uses
    }
}

/// A node as a product of powers of constants, and of nodes that are neither products nor powers.
pub(crate) fn factors(nodes: &[Node], top: Id) -> Vec<(Id, u64)> {
    let mut pending = BTreeMap::from([(top, 1u64)]);
    let mut factors = Vec::new();
    while let Some((id, times)) = pending.pop_last() {
        let power = match nodes[id].op {
            Op::Product if nodes[id].degree > 0 => 1,
            Op::Power(n) if nodes[id].degree > 0 => n,
            _ => {
                factors.push((id, times));
                continue;
            }
        };
        for &operand in &nodes[id].operands {
            let total = pending.entry(operand).or_default();
            *total = total.saturating_add(times.saturating_mul(power));
        }
    }
    factors.reverse();
    factors
}

impl Graph<'static> {
    /// The product of some graphs, each to a power.
    pub fn product(factors: &[(&Self, usize)]) -> Self {
        let mut builder = Builder::new(None);
        let mut powers = Vec::new();
        for &(factor, times) in factors {
            let top = builder.copy(factor, |_| None);
            powers.push(builder.power(top, times as u64));
        }
        let top = builder.product(powers);
        builder.graph.part(top)
    }
}

/// Makes the nodes of one or more graphs.
pub(crate) struct Builder<'a> {
    pub graph: Graph<'a>,
    /// Each node under its hash, or under the next number that was free.
    known: FxHashMap<u64, Id>,
    is_source_real: bool,
    /// The place of the nodes that are made next.
    pub place: Option<usize>,
}

impl<'a> Builder<'a> {
    pub fn new(source: Option<&'a dyn Coefficients>) -> Self {
        Self {
            graph: Graph { nodes: Arc::default(), source },
            known: FxHashMap::default(),
            is_source_real: source.is_some_and(Coefficients::is_real),
            place: None,
        }
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.graph.nodes[id]
    }

    pub fn add(&mut self, op: Op, operands: &[Id]) -> Id {
        let new = self.graph.nodes.len();
        let mut key = FxBuildHasher.hash_one((&op, operands));
        loop {
            let id = *self.known.entry(key).or_insert(new);
            if id == new {
                let node = self.new_node(op, operands);
                Arc::make_mut(&mut self.graph.nodes).push(node);
                return id;
            }
            if self.node(id).op == op && *self.node(id).operands == *operands {
                return id;
            }
            key = key.wrapping_add(1);
        }
    }

    fn new_node(&self, op: Op, operands: &[Id]) -> Node {
        let parts = || operands.iter().map(|&id| self.node(id));
        let total = |parts: &mut dyn Iterator<Item = &Node>| {
            parts.fold(0u64, |sum, part| sum.saturating_add(part.degree))
        };
        let degree = match op {
            Op::Variable => 1,
            Op::Product => total(&mut parts()),
            Op::Power(n) => total(&mut parts()).saturating_mul(n),
            Op::Fractions => {
                let bottom = total(&mut parts().skip(1).step_by(2));
                let of_term = |&[a, b]: &[Id; 2]| {
                    (bottom - self.node(b).degree).saturating_add(self.node(a).degree)
                };
                operands.as_chunks().0.iter().map(of_term).max().unwrap_or(0)
            }
            _ => parts().map(|part| part.degree).max().unwrap_or(0),
        };
        let is_real = match op {
            Op::Unit => false,
            Op::Given(_) => self.is_source_real,
            _ => parts().all(|part| part.is_real),
        };
        let is_exact = !op.is_irrational() && parts().all(|part| part.is_exact);
        let operands = SmallVec::from_slice(operands);
        Node { op, operands, degree, is_real, is_exact, place: self.place, value: None }
    }

    /// Keeps the value of a constant.
    pub fn note_value(&mut self, id: Id, value: Ball) {
        Arc::make_mut(&mut self.graph.nodes)[id].value = Some(value.into());
    }

    /// Adds the nodes of a graph, except those that have a `substitute`, and returns its last.
    pub fn copy(&mut self, graph: &Graph, substitute: impl Fn(Id) -> Option<Id>) -> Id {
        let mut ids = Vec::<Id>::with_capacity(graph.nodes.len());
        for (id, node) in graph.nodes.iter().enumerate() {
            let operands: Vec<_> = node.operands.iter().map(|&id| ids[id]).collect();
            ids.push(substitute(id).unwrap_or_else(|| self.add(node.op.clone(), &operands)));
        }
        ids[ids.len() - 1]
    }

    pub fn number(&mut self, number: impl Into<Number>) -> Id {
        let number = number.into();
        let parts = if number.is_zero() { Number::ZERO } else { number }.to_parts();
        self.add(Op::Number(parts.into()), &[])
    }

    pub fn sum(&mut self, mut terms: Vec<Id>) -> Id {
        terms.retain(|&id| !self.node(id).is(0));
        match terms[..] {
            [] => self.number(0),
            [only] => only,
            _ => self.add(Op::Sum, &terms),
        }
    }

    pub fn product(&mut self, mut factors: Vec<Id>) -> Id {
        factors.retain(|&id| !self.node(id).is(1));
        match factors[..] {
            _ if factors.iter().any(|&id| self.node(id).is(0)) => self.number(0),
            [] => self.number(1),
            [only] => only,
            _ => self.add(Op::Product, &factors),
        }
    }

    pub fn power(&mut self, base: Id, n: u64) -> Id {
        let node = self.node(base);
        match node.op {
            _ if n == 0 => self.number(1),
            _ if n == 1 || node.is(0) || node.is(1) => base,
            Op::Root(k) if n.is_multiple_of(k) => self.power(node.operands[0], n / k),
            _ => self.add(Op::Power(n), &[base]),
        }
    }
}
