//! Finding linear recurrences in a graph.
//!
//! Balls that go through a recurrence step by step grow like the one with the moduli of its coefficients, which loses
//! up to 1.3 bits a step. Taken as a whole, its errors can be followed [as they really spread](super::covariance).

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use bigfloat_series::{Ball, Bound};
use numeric_runtime::Sort;

use super::jet::Constant;
use crate::graph::{Graph, Id, Op};

/// Constants are computed to this many bits, which leaves room for some to cancel.
pub(super) const BITS: usize = 192;

/// The index of a value: that of its instruction at first, and in the end its register.
pub(super) type Slot = usize;

/// The most earlier terms that a step may use. It is below a power of two, for the ring that holds them.
pub(super) const MAX_ORDER: usize = 7;
/// The most polynomials that multiply terms.
pub(super) const MAX_FACTORS: usize = 8;
/// A factor has no exponent of its own, so its degree is at most this, unless it is [common](COMMON).
const FACTOR_DEGREE: u64 = 8;
/// A polynomial with so many uses is a factor at any degree. It may overflow far from the roots, but without a chain so many
/// steps would lose the roots' digits.
const COMMON: usize = 40;
/// So many steps share the exponent of their weights.
pub(super) const BLOCK: usize = 8;
/// A shorter recurrence loses too few bits to matter.
const LEAST_STEPS: usize = 12;
/// Sums and multiples are opened up to this depth.
const DEPTH: usize = 6;

/// A term of the factor Aⱼ of a [step](Step), where j is its `lag`.
#[derive(Debug)]
pub(super) struct Multiple {
    pub lag: usize,
    pub constant: Constant,
    /// The input that multiplies the constant. It is among the first [`MAX_FACTORS`].
    pub factor: Option<usize>,
}

/// A constant times up to two inputs.
pub(super) type Product = (Constant, [Option<usize>; 2]);

/// yₖ = Σ Aⱼ·yₖ₋ⱼ + B.
#[derive(Debug, Default)]
pub(super) struct Step {
    /// Its part of the chain's multiples, which is in the order of their lags.
    pub multiples: Range<usize>,
    /// The terms of B.
    pub forcing: Vec<Product>,
    /// The factor of yₖ in the result: a constant with the exponent of its [block](BLOCK), and other terms.
    pub weight: Option<Constant>,
    pub weights: Vec<Product>,
    /// [a, b, c], rounded, if the step is yₖ = (a·T + b)·yₖ₋₁ + c·yₖ₋₂ with real numbers and the first factor T, and has no such
    /// other terms.
    pub three_term: Option<[f64; 3]>,
}

impl Step {
    fn as_three_term(&self, multiples: &[Multiple]) -> Option<[f64; 3]> {
        let mut numbers = [0.0; 3];
        for Multiple { lag, constant, factor } in &multiples[self.multiples.clone()] {
            let place = [(1, Some(0)), (1, None), (2, None)]
                .iter()
                .position(|&term| term == (*lag, *factor))?;
            numbers[place] += Some(constant.high).filter(|z| z.im == 0.0)?.re;
        }
        (self.forcing.is_empty() && self.weights.is_empty()).then_some(numbers)
    }
}

/// A weighted sum of the terms of a linear recurrence.
#[derive(Debug)]
pub(super) struct Chain {
    /// The values that it is made from: nodes at first, and then slots.
    pub inputs: Vec<Slot>,
    /// How many of those multiply terms.
    pub factors: usize,
    pub order: usize,
    /// A power of two that is at least the degree of each of those.
    pub rise: usize,
    pub steps: Vec<Step>,
    /// Those of all the steps. They lie in one run, so that a long chain does not wait for memory.
    pub multiples: Vec<Multiple>,
    /// The terms of the result that have no term of the recurrence.
    pub rest: Vec<Product>,
}

/// constant·factor·state.
struct Term {
    constant: Ball,
    factor: Option<Id>,
    state: Option<Id>,
}

pub(super) struct Finder<'a> {
    graph: &'a Graph<'a>,
    constants: &'a [Option<Ball>],
    uses: Vec<usize>,
    /// The nodes that a search has passed in vain.
    is_barren: Vec<bool>,
    /// How many more nodes the searches may pass. It keeps their time linear.
    budget: usize,
}

impl<'a> Finder<'a> {
    pub fn new(graph: &'a Graph<'a>, constants: &'a [Option<Ball>]) -> Self {
        let count = graph.nodes.len();
        Self {
            graph,
            constants,
            uses: graph.uses(),
            is_barren: vec![false; count],
            budget: 2 * count,
        }
    }

    /// The product of the constant operands and `constant`, and the other operands.
    fn split(&self, id: Id, mut constant: Ball) -> (Ball, Vec<Id>) {
        let mut others = Vec::new();
        for &operand in &self.graph.nodes[id].operands {
            match &self.constants[operand] {
                Some(value) => constant = constant.mul(value, BITS),
                None => others.push(operand),
            }
        }
        (constant, others)
    }

    fn is_common(&self, id: Id) -> bool {
        self.uses[id] >= COMMON
    }

    /// Whether a node is a short sum of multiples of common ones, as the 2k + 1 − q of a recurrence in q is.
    fn is_of_common(&self, id: Id, depth: usize) -> bool {
        let node = &self.graph.nodes[id];
        let mut parts = node.operands.iter().filter(|&&id| self.constants[id].is_none());
        let is_linear = match node.op {
            Op::Sum => node.operands.len() <= 4,
            Op::Product => node.operands.len() <= 4 && parts.clone().count() == 1,
            _ => false,
        };
        self.is_common(id)
            || depth < DEPTH && is_linear && parts.all(|&id| self.is_of_common(id, depth + 1))
    }

    /// Appends a multiple of a node, as a sum of multiples of `state`.
    fn open_factor(&self, id: Id, constant: Ball, state: Id, depth: usize, terms: &mut Vec<Term>) {
        let node = &self.graph.nodes[id];
        let is_short = || node.degree <= 2 || !self.is_common(id) && self.is_of_common(id, depth);
        let (constant, factor) = match (&self.constants[id], &node.op) {
            (Some(value), _) => (constant.mul(value, BITS), None),
            (_, Op::Sum) if depth < DEPTH && node.operands.len() <= 4 && is_short() => {
                let open =
                    |&id: &Id| self.open_factor(id, constant.clone(), state, depth + 1, terms);
                return node.operands.iter().for_each(open);
            }
            (_, Op::Product)
                if depth < DEPTH
                    && let (product, others) = self.split(id, constant.clone())
                    && others.len() == 1 =>
            {
                return self.open_factor(others[0], product, state, depth + 1, terms);
            }
            _ => (constant, Some(id)),
        };
        terms.push(Term { constant, factor, state: Some(state) });
    }

    /// Appends a multiple of a node, opened up as far as nothing else uses its parts.
    fn open(&self, id: Id, constant: Ball, depth: usize, terms: &mut Vec<Term>) {
        let node = &self.graph.nodes[id];
        if let Some(value) = &self.constants[id] {
            return terms.push(Term {
                constant: constant.mul(value, BITS),
                factor: None,
                state: None,
            });
        }
        if depth == 0 || (self.uses[id] == 1 && depth < DEPTH) {
            if node.op == Op::Sum {
                return node
                    .operands
                    .iter()
                    .for_each(|&id| self.open(id, constant.clone(), depth + 1, terms));
            }
            if node.op == Op::Product {
                let (product, mut others) = self.split(id, constant.clone());
                others.order_by_key(|&id| (self.graph.nodes[id].degree, id));
                match others[..] {
                    [only] => return self.open(only, product, depth + 1, terms),
                    [factor, state]
                        if self.graph.nodes[factor].degree <= FACTOR_DEGREE
                            || self.is_of_common(factor, 0) =>
                    {
                        return self.open_factor(factor, product, state, 0, terms);
                    }
                    _ => {}
                }
            }
        }
        terms.push(Term { constant, factor: None, state: Some(id) });
    }

    /// A node as a sum of terms in earlier ones, if it can be a step.
    fn terms(&self, id: Id) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        self.open(id, Ball::ONE, 0, &mut terms);
        terms.iter().all(|term| term.state != Some(id)).then_some(terms)
    }

    /// Whether some terms are only a·q + b, for a node q that has other uses. One chain for q then serves them all.
    fn is_shift(&self, terms: &[Term]) -> bool {
        let mut states = terms.iter().filter_map(|term| term.state);
        terms.iter().all(|term| term.factor.is_none())
            && states.next().is_some_and(|id| self.uses[id] > 1)
            && states.next().is_none()
    }

    /// The chain whose result is this node, if it has a long one.
    pub fn chain(&mut self, top: Id) -> Option<Chain> {
        let is_long = |id: Id| self.graph.nodes[id].degree > 2;
        if self.graph.nodes[top].degree < LEAST_STEPS as u64 / 2 || self.is_barren[top] {
            return None;
        }
        let result = self.terms(top).filter(|terms| !self.is_shift(terms))?;
        let mut steps = BTreeMap::new();
        let mut pending: BTreeSet<_> = result.iter().filter_map(|term| term.state).collect();
        // A sum of many terms of a recurrence is no step. It is an input, and the result of a chain of its own.
        let is_step = |terms: &Vec<Term>| {
            let may_be_step =
                |&id: &Id| is_long(id) && matches!(self.graph.nodes[id].op, Op::Sum | Op::Product);
            let states = terms.iter().filter_map(|term| term.state).filter(may_be_step);
            states.collect::<BTreeSet<_>>().len() <= MAX_ORDER + 1
        };
        while let Some(id) = pending.pop_last().filter(|_| self.budget > 0) {
            let terms = (is_long(id) && !self.is_barren[id]).then(|| self.terms(id)).flatten();
            if let Some(terms) = terms.filter(is_step) {
                pending.extend(terms.iter().filter_map(|term| term.state));
                self.budget = self.budget.saturating_sub(terms.len());
                steps.insert(id, terms);
            }
        }
        let chain = assemble(self.graph, &steps, &result).filter(|_| pending.is_empty());
        if chain.is_none() {
            steps.keys().for_each(|&id| self.is_barren[id] = true);
        }
        chain
    }
}

/// `None` unless the steps are one recurrence of low order with few factors, and with constants that floats can hold.
fn assemble(graph: &Graph, steps: &BTreeMap<Id, Vec<Term>>, result: &[Term]) -> Option<Chain> {
    let places: BTreeMap<Id, usize> = steps.keys().copied().zip(0..).collect();
    let place = |term: &Term| places.get(&term.state?).copied();
    let factors: BTreeSet<_> =
        steps.values().flatten().filter_map(|term| place(term).and(term.factor)).collect();
    if steps.len() < LEAST_STEPS || factors.len() > MAX_FACTORS {
        return None;
    }
    let mut inputs: BTreeMap<Id, usize> = factors.iter().copied().zip(0..).collect();
    let mut input = |id: Option<Id>| {
        let next = inputs.len();
        id.map(|id| *inputs.entry(id).or_insert(next))
    };
    let rise = factors.iter().map(|&id| graph.nodes[id].degree as usize).max().unwrap_or(1);
    let mut chain = Chain {
        inputs: Vec::new(),
        factors: factors.len(),
        order: 1,
        rise: rise.next_power_of_two(),
        steps: Vec::new(),
        multiples: Vec::new(),
        rest: Vec::new(),
    };
    let mut far = BTreeSet::new();
    let mut unlinked = 0;
    for (k, terms) in steps.values().enumerate() {
        let first = chain.multiples.len();
        let mut forcing = Vec::new();
        for term in terms {
            if let Some(lag) = place(term).map(|j| k - j).filter(|&lag| lag <= MAX_ORDER) {
                let constant = Constant::unscaled(&term.constant)?;
                chain.multiples.push(Multiple { lag, constant, factor: input(term.factor) });
                chain.order = chain.order.max(lag);
            } else {
                far.extend(place(term));
                forcing.push((
                    Constant::scaled(&term.constant),
                    [input(term.factor), input(term.state)],
                ));
            }
        }
        chain.multiples[first..].order_by_key(|multiple| multiple.lag);
        let multiples = first..chain.multiples.len();
        unlinked += usize::from(multiples.is_empty());
        chain.steps.push(Step { multiples, forcing, ..Step::default() });
    }
    // Terms that have nothing to do with one another may differ too much in size to share an exponent.
    if far.len() > MAX_FACTORS || unlinked > MAX_ORDER.min(steps.len() / 4) {
        return None;
    }
    let mut weights = vec![Ball::ZERO; steps.len()];
    for term in result {
        let mut product =
            |state| (Constant::scaled(&term.constant), [input(term.factor), input(state)]);
        match (place(term), term.factor) {
            (Some(k), None) => weights[k] = weights[k].add(&term.constant, BITS),
            (Some(k), _) => chain.steps[k].weights.push(product(None)),
            (None, _) => chain.rest.push(product(term.state)),
        }
    }
    for (steps, weights) in chain.steps.chunks_mut(BLOCK).zip(weights.chunks(BLOCK)) {
        let exponent =
            weights.iter().map(Ball::norm).fold(Bound::ZERO, Bound::max).to_wide().exponent();
        for (step, weight) in steps.iter_mut().zip(weights) {
            step.weight = (!weight.is_zero()).then(|| Constant::in_units(weight, exponent));
            step.three_term = step.as_three_term(&chain.multiples);
        }
    }
    chain.inputs = vec![0; inputs.len()];
    inputs.into_iter().for_each(|(id, index)| chain.inputs[index] = id);
    Some(chain)
}
