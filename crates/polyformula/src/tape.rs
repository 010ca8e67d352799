//! An analytic function as a straight-line program.

use std::hash::{Hash, Hasher};

use crate::graph::{Graph, Id};

/// One operation. A `usize` is the index of an earlier step, and an [`Id`] is a node of the constants.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Variable,
    /// Of constant multiples.
    Sum(Vec<(Id, usize)>),
    /// That of no factors is 1.
    Product(Vec<usize>),
    Power(usize, u64),
    Inverse(usize),
    Exp(usize),
    Log(usize),
    Sin(usize),
    Cos(usize),
    Atan(usize),
    /// The principal value of a positive constant power.
    Raise(usize, Id),
}

impl Step {
    fn operands(&self) -> Vec<usize> {
        match *self {
            Self::Variable => Vec::new(),
            Self::Sum(ref terms) => terms.iter().map(|term| term.1).collect(),
            Self::Product(ref factors) => factors.clone(),
            Self::Power(x, _)
            | Self::Raise(x, _)
            | Self::Inverse(x)
            | Self::Exp(x)
            | Self::Log(x)
            | Self::Sin(x)
            | Self::Cos(x)
            | Self::Atan(x) => vec![x],
        }
    }

    fn constants(&self) -> Vec<Id> {
        match self {
            Self::Sum(terms) => terms.iter().map(|term| term.0).collect(),
            Self::Raise(_, exponent) => vec![*exponent],
            _ => Vec::new(),
        }
    }
}

/// The roots of the function are the zeros of its factors at which every step is defined, and no divisor vanishes.
#[derive(Debug)]
pub(crate) struct Tape {
    pub steps: Vec<Step>,
    pub constants: Graph<'static>,
    /// Each with its multiplicity.
    pub factors: Vec<(usize, usize)>,
    pub divisors: Vec<usize>,
    /// Where poles are sought, the factors are the denominator's, and these are the numerator's, which may cancel them.
    pub cancelling: Option<Vec<(usize, usize)>>,
    /// For each step, whether any of these factors is made from it.
    pub is_needed: Vec<bool>,
    /// Whether all its constants are known to be real.
    pub is_real: bool,
    pub operations: usize,
}

impl Tape {
    pub fn new(
        steps: Vec<Step>,
        constants: Graph<'static>,
        factors: Vec<(usize, usize)>,
        divisors: Vec<usize>,
        cancelling: Option<Vec<(usize, usize)>>,
    ) -> Self {
        let mut is_needed = vec![false; steps.len()];
        factors
            .iter()
            .chain(cancelling.iter().flatten())
            .for_each(|&(factor, _)| is_needed[factor] = true);
        for (index, step) in steps.iter().enumerate().rev() {
            if is_needed[index] {
                step.operands().into_iter().for_each(|operand| is_needed[operand] = true);
            }
        }
        let is_real = steps.iter().flat_map(Step::constants).all(|id| constants.nodes[id].is_real);
        let operations = steps.iter().map(|step| step.operands().len()).sum();
        Self { steps, constants, factors, divisors, cancelling, is_needed, is_real, operations }
    }

    /// Whether every zero of a factor is a root, wherever the factors are analytic.
    pub fn is_unguarded(&self) -> bool {
        let may_fail = |step: &Step| {
            matches!(step, Step::Inverse(_) | Step::Log(_) | Step::Atan(_) | Step::Raise(..))
        };
        self.divisors.is_empty()
            && self.cancelling.is_none()
            && self
                .steps
                .iter()
                .zip(&self.is_needed)
                .all(|(step, &is_needed)| is_needed || !may_fail(step))
    }
}

impl Hash for Tape {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.steps, &self.constants, &self.factors, &self.divisors, &self.cancelling)
            .hash(hasher);
    }
}
