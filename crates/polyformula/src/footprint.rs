//! About the bytes that formulas and graphs take, with what the allocator adds to each block.

use bigfloat_series::{IBig, UBig};
use dashu_base::BitTest;

use crate::graph::{Graph, Id, Node, Op};
use crate::{Formula, Number};

/// A node of a formula with its list of parts, and a node of a graph with its list of operands.
const FORMULA_NODE: u64 = 160;
const GRAPH_NODE: u64 = 112;
/// The formula of one term c·xᵏ, and its place in a sum.
pub(crate) const TERM_BYTES: u64 = 512;
/// For each node, evaluation holds a ball at a few precisions, and a share of a compiled program.
const EVALUATED_NODE: u64 = 320;

fn digit_bytes((numerator, denominator, _): &(IBig, UBig, i64)) -> u64 {
    (numerator.bit_len() + denominator.bit_len()) as u64 / 8
}

impl Formula {
    /// About the bytes that it takes without its parts. A clone takes none.
    pub fn own_bytes(&self) -> u64 {
        if self.is_shared() {
            return 0;
        }
        let digits = self.as_number().map(Number::to_parts).as_ref().map_or(0, digit_bytes);
        FORMULA_NODE + size_of_val(self.parts()) as u64 + digits
    }
}

impl Node {
    pub(crate) fn bytes(&self) -> u64 {
        let own = match &self.op {
            Op::Number(parts) => size_of_val(&**parts) as u64 + digit_bytes(parts),
            _ => (size_of::<Id>() * self.operands.len()) as u64,
        };
        GRAPH_NODE + own
    }
}

impl Graph<'_> {
    /// About the bytes that it takes, and so a copy of it.
    pub fn bytes(&self) -> u64 {
        self.nodes.iter().map(Node::bytes).sum()
    }

    /// About the bytes that it takes to copy it, and to evaluate the copy in floats and in balls.
    pub fn evaluation_bytes(&self) -> u64 {
        self.bytes() + EVALUATED_NODE * self.nodes.len() as u64
    }
}
