//! A graph that is g(q(x)), because the variable reaches its value only through one node.

use bigfloat_series::Coefficients;

use crate::Graph;
use crate::graph::{Builder, Id, Op};

/// A polynomial g of another polynomial q.
#[derive(Debug)]
pub struct Composition {
    outer: Graph<'static>,
    inner: Graph<'static>,
}

impl Graph<'_> {
    /// How it is written as g(q(x)), where q is not linear and g has the lowest degree that is at least `least`.
    pub fn composition(&self, least: usize) -> Option<Composition> {
        if self.source.is_some() {
            return None;
        }
        let mut varies = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.iter() {
            varies.push(node.op == Op::Variable || node.operands.iter().any(|&id| varies[id]));
        }
        // No node above the current one uses a varying node below this.
        let mut lowest = self.nodes.len() - 1;
        let (inner, _) = self.nodes.iter().enumerate().rev().find(|&(id, node)| {
            let is_only_way = id == lowest;
            lowest = node.operands.iter().copied().filter(|&id| varies[id]).fold(lowest, Id::min);
            is_only_way && node.degree > 1 && self.top().degree / node.degree >= least as u64
        })?;
        let mut builder = Builder::new(None);
        let variable = builder.add(Op::Variable, &[]);
        let top = builder.copy(self, |id| (id <= inner && varies[id]).then_some(variable));
        let inner = Graph { nodes: self.part(inner).nodes, source: None };
        Some(Composition { outer: builder.graph.part(top), inner })
    }
}

impl Composition {
    /// The polynomial g.
    pub fn outer(&self) -> &Graph<'static> {
        &self.outer
    }

    /// Π (q(x) − wₖ), for a list of numbers wₖ. If those are the roots of g, it is a multiple of g(q(x)) in which the terms of g
    /// cannot cancel.
    pub fn in_factors<'r>(&self, roots: &'r dyn Coefficients) -> Graph<'r> {
        let mut builder = Builder::new(Some(roots));
        let inner = builder.copy(&self.inner, |_| None);
        let minus = builder.number(-1);
        let factor = |k| {
            let root = builder.add(Op::Given(k), &[]);
            let negated = builder.product(vec![minus, root]);
            builder.sum(vec![inner, negated])
        };
        let factors = (0..roots.terms()).map(factor).collect();
        let top = builder.product(factors);
        builder.graph.part(top)
    }
}
