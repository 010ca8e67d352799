//! The rings that a graph is evaluated in.

pub(crate) mod balls;
mod decimal;
pub(crate) mod exact;
pub(crate) mod hybrid;
pub(crate) mod images;
pub(crate) mod modular;
mod moduli;
pub(crate) mod size;
pub(crate) mod truncated;

use crate::graph::{Graph, Id, Node, Op};
use crate::{Budget, FormulaError};

/// A budget is asked whether to stop after so many nodes.
const POLLED: usize = 256;

pub(crate) trait Ring {
    type Value: Clone;

    /// The variable, a constant without operands, or a function of the constant `operand`.
    fn leaf(&self, id: Id, node: &Node, operand: Option<&Self::Value>) -> Self::Value;

    /// A ring gives this or [`sum`](Self::sum).
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.sum(vec![a.clone(), b.clone()])
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    fn sum(&self, terms: Vec<Self::Value>) -> Self::Value {
        balanced(terms, |a, b| self.add(&a, &b))
    }

    /// For n ≥ 1.
    fn power(&self, base: &Self::Value, n: u64) -> Self::Value {
        by_squaring(base, n, |a, b| self.mul(a, b))
    }

    /// Whether a value is proved to be zero.
    fn is_zero(&self, _: &Self::Value) -> bool {
        false
    }

    /// Whether to go on after this value.
    fn accepts(&self, _: &Self::Value) -> bool {
        true
    }
}

/// The n-th power, for n ≥ 1.
pub(crate) fn by_squaring<T: Clone>(base: &T, n: u64, mut mul: impl FnMut(&T, &T) -> T) -> T {
    (0..n.ilog2()).rev().fold(base.clone(), |power, bit| {
        let square = mul(&power, &power);
        if n >> bit & 1 == 1 { mul(&square, base) } else { square }
    })
}

/// Joins neighbours until one is left, so that long numbers meet only near the end. There is at least one item.
pub(crate) fn balanced<T>(mut items: Vec<T>, mut join: impl FnMut(T, T) -> T) -> T {
    while items.len() > 2 {
        let mut rest = std::mem::take(&mut items).into_iter();
        while let Some(first) = rest.next() {
            items.push(match rest.next() {
                Some(second) => join(first, second),
                None => first,
            });
        }
    }
    items.into_iter().reduce(join).expect("there is an item")
}

/// The value of a node, from those of its operands.
pub(crate) fn apply<R: Ring>(ring: &R, id: Id, node: &Node, operands: Vec<R::Value>) -> R::Value {
    match node.op {
        Op::Sum => ring.sum(operands),
        Op::Product => balanced(operands, |a, b| ring.mul(&a, &b)),
        Op::Power(n) => ring.power(&operands[0], n),
        Op::Fractions => {
            let mut operands = operands.into_iter();
            let terms = std::iter::from_fn(|| operands.next().zip(operands.next())).collect();
            let add = |(a, b), (c, d)| {
                (ring.sum(vec![ring.mul(&a, &d), ring.mul(&c, &b)]), ring.mul(&b, &d))
            };
            balanced(terms, add).0
        }
        _ => ring.leaf(id, node, operands.first()),
    }
}

impl Graph<'_> {
    /// Its value, or the first node whose value the ring does not accept.
    pub(crate) fn evaluate<R: Ring>(&self, ring: &R) -> Result<R::Value, Id> {
        self.evaluate_with(ring, |_| None)
    }

    /// The same, unless the budget stops it.
    pub(crate) fn evaluate_within<R: Ring>(
        &self,
        ring: &R,
        budget: Budget,
    ) -> Result<Result<R::Value, Id>, FormulaError> {
        let mut polled = Ok(());
        let value = self.evaluate_while(
            ring,
            |_| None,
            |id| {
                if id % POLLED == POLLED - 1 {
                    polled = budget.poll();
                }
                polled.is_ok()
            },
        );
        polled.map(|()| value)
    }

    /// Its value, where `known` gives the values of some nodes.
    pub(crate) fn evaluate_with<R: Ring>(
        &self,
        ring: &R,
        known: impl Fn(Id) -> Option<R::Value>,
    ) -> Result<R::Value, Id> {
        self.evaluate_while(ring, known, |_| true)
    }

    fn evaluate_while<R: Ring>(
        &self,
        ring: &R,
        known: impl Fn(Id) -> Option<R::Value>,
        mut goes_on: impl FnMut(Id) -> bool,
    ) -> Result<R::Value, Id> {
        let mut uses = self.uses();
        let mut values = Vec::<Option<R::Value>>::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            // A value is moved into its last use, so that a recurrence holds only its latest terms.
            let value = known(id).unwrap_or_else(|| {
                if let (Op::Product, &[a, b]) = (&node.op, &node.operands[..])
                    && let (Some(left), Some(right)) = (&values[a], &values[b])
                {
                    let product = ring.mul(left, right);
                    for id in [a, b] {
                        uses[id] -= 1;
                        values[id].take_if(|_| uses[id] == 0);
                    }
                    return product;
                }
                let operand = |&id: &Id| {
                    uses[id] -= 1;
                    if uses[id] == 0 { values[id].take() } else { values[id].clone() }
                };
                apply(ring, id, node, node.operands.iter().filter_map(operand).collect())
            });
            if !ring.accepts(&value) || !goes_on(id) {
                return Err(id);
            }
            values.push(Some(value));
        }
        values.pop().flatten().ok_or(0)
    }

    /// The value of each node that is a constant.
    pub(crate) fn constants<R: Ring>(&self, ring: &R) -> Vec<Option<R::Value>> {
        let mut values = Vec::<Option<R::Value>>::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            let operands = || node.operands.iter().filter_map(|&id| values[id].clone()).collect();
            values.push((node.degree == 0).then(|| apply(ring, id, node, operands())));
        }
        values
    }
}
