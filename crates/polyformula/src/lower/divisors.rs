//! The divisors of a formula, in one graph.

use std::collections::BTreeSet;

use super::too_many;
use crate::graph::{Builder, Graph, Id, Op};
use crate::rings::modular::Modular;
use crate::{FormulaError, MAX_OPERATIONS};

/// The polynomials that a formula divides by, as it is written. They share their nodes, since those of a recurrence would otherwise
/// take quadratic room.
#[derive(Clone, Debug)]
pub struct Divisors<'a> {
    /// Its last node has each of them as an operand, in the order in which they were made.
    product: Graph<'a>,
}

impl<'a> Divisors<'a> {
    /// It is an error if one seems to be zero.
    pub(super) fn new(builder: &mut Builder<'a>, ids: BTreeSet<Id>) -> Result<Self, FormulaError> {
        let ids: Vec<_> = ids.into_iter().collect();
        let top = if ids.is_empty() { builder.number(1) } else { builder.add(Op::Product, &ids) };
        let divisors = Self { product: builder.graph.part(top) };
        if !divisors.product.evaluate(&Modular).is_ok_and(|residue| residue.is_clear_of_zero())
            && let Some(zero) = divisors.each()?.iter().find(|divisor| divisor.seems_zero())
        {
            return Err(FormulaError::new("division by zero").at(zero.top().place));
        }
        Ok(divisors)
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.ids().is_empty()
    }

    /// Their product, which vanishes just where the formula divides by zero. Its degree may be past any limit.
    pub fn product(&self) -> &Graph<'a> {
        &self.product
    }

    /// At least the degree of each.
    pub fn degrees(&self) -> impl ExactSizeIterator<Item = usize> {
        self.ids().iter().map(|&id| self.product.nodes[id].degree as usize)
    }

    /// The graph of each. It is an error if those come to too many operations.
    pub fn each(&self) -> Result<Vec<Graph<'a>>, FormulaError> {
        self.graphs(self.ids())
    }

    /// Their nodes in the product, in ascending order.
    pub(super) fn ids(&self) -> &[Id] {
        &self.product.top().operands
    }

    pub(super) fn graphs(&self, ids: &[Id]) -> Result<Vec<Graph<'a>>, FormulaError> {
        let mut left = MAX_OPERATIONS;
        let graph = |&id: &Id| {
            let graph = self.product.part(id);
            left = left.checked_sub(graph.nodes.len()).ok_or_else(too_many)?;
            Ok(graph)
        };
        ids.iter().map(graph).collect()
    }
}
