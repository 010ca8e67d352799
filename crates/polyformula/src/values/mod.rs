//! Formulas made ready to be evaluated on many balls.
//!
//! Long polynomials are taken out as [leaves](Leaf), since a caller can evaluate each at all the points at once. Ball arithmetic
//! does the rest.

mod evaluator;

use bigfloat_series::{Ball, Coefficients, RBig};
use rustc_hash::FxHashMap;

use crate::determinant::determinant;
use crate::formula::{Kind, Listed, Shared};
use crate::listed::written;
use crate::lower::{quotient, written_member};
use crate::{Budget, Family, Formula, FormulaError, Graph, Meter, Ultraspherical};
pub use evaluator::Evaluator;

/// A rational formula of no more operations than this is no leaf.
const SHORT: u64 = 24;
/// From this index on, a few members of a family may be leaves of their own.
const LONG_MEMBER: usize = 48;
const FEW_MEMBERS: u64 = 8;
/// The bytes of a step.
const STEP_BYTES: u64 = 160;

/// A polynomial whose values a [`Plan`] needs.
pub enum Leaf<'a> {
    /// By the coefficients of its powers.
    Powers(Shared),
    /// Σ cₖ·Tₖ(a + b·x), by its coefficients and [a, b].
    Chebyshev(Shared, [RBig; 2]),
    /// Any whose coefficients are at most these in modulus.
    Majorant(Shared),
    /// As it is written.
    Graph(Graph<'a>),
}

impl Leaf<'_> {
    fn is_real(&self) -> bool {
        match self {
            Self::Powers(source) | Self::Chebyshev(source, _) => source.is_real(),
            Self::Majorant(_) => false,
            Self::Graph(graph) => graph.is_real(),
        }
    }
}

enum Step {
    /// The index of a constant or of a leaf, and whether that is real.
    Constant(usize, bool),
    Leaf(usize, bool),
    /// An operation on earlier steps.
    Of(Kind, Vec<usize>),
}

/// Some formulas, as steps that they share.
pub struct Plan<'a> {
    leaves: Vec<Leaf<'a>>,
    constants: Vec<Graph<'static>>,
    steps: Vec<Step>,
    results: Vec<usize>,
}

/// What a rational formula comes to if nothing in it is shared.
#[derive(Clone, Copy)]
struct Size {
    operations: u64,
    long_members: u64,
}

struct Planner<'a, 'b> {
    plan: Plan<'a>,
    /// The lists that the formulas refer to.
    lists: Vec<&'a Listed>,
    /// By their addresses. Each formula is held, so that its address stays its own.
    sizes: FxHashMap<usize, (Formula, Option<Size>)>,
    steps: FxHashMap<usize, (Formula, usize)>,
    meter: Meter<'b>,
}

impl<'a> Plan<'a> {
    /// `vanishing` is a part of them that is known to be zero wherever they are to be evaluated.
    pub fn new(
        formulas: &'a [Formula],
        vanishing: Option<&Formula>,
        budget: Budget,
    ) -> Result<Self, FormulaError> {
        let list = |node: &'a Formula| {
            if let Kind::Listed(list, _) = node.kind() { Some(&**list) } else { None }
        };
        let mut planner = Planner {
            plan: Self {
                leaves: Vec::new(),
                constants: Vec::new(),
                steps: Vec::new(),
                results: Vec::new(),
            },
            lists: formulas.iter().flat_map(Formula::nodes).filter_map(list).collect(),
            sizes: FxHashMap::default(),
            steps: FxHashMap::default(),
            meter: Meter::new(budget),
        };
        if let Some(formula) = vanishing {
            let zero = planner.push(Step::Of(Kind::Sum, Vec::new()));
            planner.steps.insert(formula.address(), (formula.clone(), zero));
            planner.sizes.insert(formula.address(), (formula.clone(), None));
        }
        let results =
            formulas.iter().map(|formula| planner.run(formula)).collect::<Result<_, _>>()?;
        Ok(Self { results, ..planner.plan })
    }

    /// The polynomials whose values it needs.
    pub fn leaves(&self) -> &[Leaf<'a>] {
        &self.leaves
    }

    /// The same with its constants, for operations with so many bits. Up to 53, they are in floats.
    pub fn at_precision(&self, bits: usize) -> Evaluator<'_, 'a> {
        let constants =
            self.constants.iter().map(|graph| graph.value_at(Ball::UNKNOWN, bits + 16)).collect();
        Evaluator { plan: self, constants, bits }
    }
}

impl<'a> Planner<'a, '_> {
    fn push(&mut self, step: Step) -> usize {
        self.plan.steps.push(step);
        self.plan.steps.len() - 1
    }

    fn leaf(&mut self, leaf: Leaf<'a>) -> usize {
        let step = Step::Leaf(self.plan.leaves.len(), leaf.is_real());
        self.plan.leaves.push(leaf);
        self.push(step)
    }

    /// `None` unless the formula is rational, and has no list in it.
    fn size(&mut self, formula: &Formula) -> Option<Size> {
        let mut pending = vec![formula];
        while let Some(&node) = pending.last() {
            if self.sizes.contains_key(&node.address()) {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            let parts = if node.is_constant() { &[] } else { node.parts() };
            pending.extend(parts.iter().filter(|part| !self.sizes.contains_key(&part.address())));
            if pending.len() > waiting {
                continue;
            }
            let own = match *node.kind() {
                _ if node.is_constant() => Some((1, false)),
                Kind::Variable | Kind::Sum | Kind::Product | Kind::Power(_) | Kind::Inverse => {
                    Some((1, false))
                }
                Kind::Member(family, n) => {
                    use Family::{ChebyshevT, ChebyshevU, Gegenbauer, Legendre};
                    Some((
                        SHORT + 1,
                        n >= LONG_MEMBER
                            && [ChebyshevT, ChebyshevU, Gegenbauer, Legendre].contains(&family),
                    ))
                }
                Kind::Determinant(_) => Some((SHORT + 1, false)),
                _ => None,
            };
            let add = |sum: Size, part: &Formula| {
                let Size { operations, long_members } = self.sizes[&part.address()].1?;
                Some(Size {
                    operations: sum.operations.saturating_add(operations),
                    long_members: sum.long_members.saturating_add(long_members),
                })
            };
            let size = own.and_then(|(operations, is_long)| {
                parts.iter().try_fold(Size { operations, long_members: is_long.into() }, add)
            });
            self.sizes.insert(node.address(), (node.clone(), size));
        }
        self.sizes[&formula.address()].1
    }

    /// Goes through the parts before the whole, on a stack of its own, since a recurrence is deep.
    fn run(&mut self, formula: &Formula) -> Result<usize, FormulaError> {
        let mut pending = vec![(formula, false)];
        while let Some((node, has_parts)) = pending.pop() {
            if self.steps.contains_key(&node.address()) {
                continue;
            }
            let step = if has_parts {
                let operands =
                    node.parts().iter().map(|part| self.steps[&part.address()].1).collect();
                self.push(Step::Of(node.kind().clone(), operands))
            } else if let Some(step) =
                self.as_a_whole(node).map_err(|error| error.at(node.place()))?
            {
                step
            } else {
                pending.push((node, true));
                pending.extend(node.parts().iter().map(|part| (part, false)));
                continue;
            };
            self.meter.take(STEP_BYTES)?;
            self.steps.insert(node.address(), (node.clone(), step));
        }
        Ok(self.steps[&formula.address()].1)
    }

    /// The step of a formula, unless that is an operation on those of its parts.
    fn as_a_whole(&mut self, node: &Formula) -> Result<Option<usize>, FormulaError> {
        if node.is_constant() {
            let [graph, _] = quotient(node, None, self.meter.left())?;
            let step = Step::Constant(self.plan.constants.len(), graph.is_real());
            self.plan.constants.push(graph);
            return Ok(Some(self.push(step)));
        }
        if let Some(Size { operations: (SHORT..), long_members }) = self.size(node) {
            let is_whole = matches!(node.kind(), Kind::Member(..) | Kind::Determinant(_));
            if let Some(series) =
                (long_members > 0).then(|| Ultraspherical::of_formula(node)).flatten()
            {
                self.meter.take(series.conversion_bytes())?;
                let line = series.series().line();
                return Ok(Some(self.leaf(Leaf::Chebyshev(std::sync::Arc::new(series), line))));
            } else if is_whole || !(1..=FEW_MEMBERS).contains(&long_members) {
                return self.rational(node, None).map(Some);
            }
        }
        let written_out = match *node.kind() {
            Kind::Listed(ref list, order) => return self.listed(list, order).map(Some),
            Kind::Invalid(cause) => return Err(FormulaError::new(cause)),
            Kind::Member(family, n) => written_member(family, n, node.parts(), &mut self.meter)?,
            Kind::Determinant(rows) => determinant(rows, node.parts(), || None, &mut self.meter)?,
            _ => return Ok(None),
        };
        self.run(&written_out).map(Some)
    }

    fn rational(
        &mut self,
        formula: &Formula,
        source: Option<&'a dyn Coefficients>,
    ) -> Result<usize, FormulaError> {
        let [top, bottom] = quotient(formula, source, self.meter.left())?;
        self.meter.take(top.bytes() + bottom.bytes())?;
        let top = self.leaf(Leaf::Graph(top));
        // A constant has gone into the numerator.
        if bottom.degree_bound() == 0 {
            return Ok(top);
        }
        let bottom = self.leaf(Leaf::Graph(bottom));
        let inverse = self.push(Step::Of(Kind::Inverse, vec![bottom]));
        Ok(self.push(Step::Of(Kind::Product, vec![top, inverse])))
    }

    fn listed(&mut self, list: &Listed, order: usize) -> Result<usize, FormulaError> {
        match (list.derived(order), &list.series) {
            (Some(source), _) if list.is_majorant => Ok(self.leaf(Leaf::Majorant(source))),
            (Some(source), None) => Ok(self.leaf(Leaf::Powers(source))),
            (Some(source), Some(series)) => Ok(self.leaf(Leaf::Chebyshev(source, series.line()))),
            (None, series) => {
                let lasting = self.lists.iter().copied().find(|own| std::ptr::eq(*own, list));
                self.meter.take(
                    8 * STEP_BYTES
                        * list
                            .source
                            .sparse_powers()
                            .map_or(list.source.terms(), |powers| powers.len())
                            as u64,
                )?;
                let formula = written(&*list.source, series.as_ref(), order);
                self.rational(&formula, lasting.map(|list| &*list.source as _))
            }
        }
    }
}
