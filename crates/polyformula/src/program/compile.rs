//! From a graph to instructions on a few registers.

use bigfloat_series::Ball;
use numeric_runtime::Sort;
use rustc_hash::FxHashMap;

use super::chain::{BITS, Chain, Finder, Slot};
use super::jet::Constant;
use crate::graph::{Graph, Id, Node, Op};
use crate::rings::balls::Balls;
use crate::rings::truncated::{Terms, Truncated};
use crate::rings::{apply, by_squaring};

/// A fraction whose two polynomials have no higher degree, and no more nodes, is evaluated by Horner's rule.
const SHORT_DEGREE: usize = 4;
const SHORT_NODES: usize = 64;

#[derive(Debug)]
pub(super) enum Instruction {
    Variable,
    Constant(Constant),
    Add(Slot, Slot),
    Mul(Slot, Slot),
    Times(Slot, Constant),
    /// The numerator of a sum of quotients of polynomials, each given from its highest coefficient down. The next
    /// instruction takes its denominator.
    Fractions(Vec<[Vec<Constant>; 2]>),
    Denominator,
    Chain(Chain),
}

impl Instruction {
    fn operands(&mut self) -> Vec<&mut Slot> {
        match self {
            Self::Add(a, b) | Self::Mul(a, b) => vec![a, b],
            Self::Times(a, _) => vec![a],
            Self::Chain(chain) => chain.inputs.iter_mut().collect(),
            _ => Vec::new(),
        }
    }
}

/// Evaluates a graph in vector lanes.
#[derive(Debug)]
pub struct Program {
    /// Each with the register of its result.
    pub(super) instructions: Vec<(Instruction, Slot)>,
    /// The register of the polynomial.
    pub(super) result: Slot,
    pub(super) registers: usize,
}

impl Program {
    /// Compiles a graph, and finds the linear recurrences and the sums of fractions in it.
    pub fn new(graph: &Graph) -> Self {
        let constants = &graph.constants(&Balls::new(graph, BITS));
        let sums =
            graph.nodes.iter().enumerate().rev().filter(|(_, node)| node.op == Op::Fractions);
        let bottoms = |node: &Node| {
            sorted(node.operands.iter().skip(1).step_by(2).filter(|&&id| constants[id].is_none()))
        };
        let mut compiler = Compiler {
            graph,
            constants,
            finder: Finder::new(graph, constants),
            instructions: Vec::new(),
            slots: vec![None; graph.nodes.len()],
            sums: sums.map(|(id, node)| (bottoms(node), id)).collect(),
            denominators: FxHashMap::default(),
        };
        // A sum takes in each operand as soon as it is there, so a long one needs no more registers than a short one.
        let mut stack = vec![compiler.frame(graph.nodes.len() - 1)];
        while let Some(frame) = stack.last_mut() {
            match frame.operands.get(frame.next) {
                Some(&id) if compiler.slots[id].is_none() => stack.push(compiler.frame(id)),
                Some(&id) => compiler.take(frame, id),
                None => {
                    compiler.slots[frame.id] = Some(compiler.finish(frame));
                    stack.pop();
                }
            }
        }
        allocate(compiler.instructions, compiler.slots.pop().flatten().unwrap_or(0))
    }

    /// About how many nanoseconds a [quotient](Self::quotients) takes, with AVX-512.
    pub fn cost(&self) -> f64 {
        let cost = |(instruction, _): &(Instruction, Slot)| match instruction {
            Instruction::Fractions(terms) => {
                0.5 * terms.iter().flatten().map(Vec::len).sum::<usize>() as f64
            }
            Instruction::Chain(chain) => chain
                .steps
                .iter()
                .map(|step| if step.three_term.is_some() { 1.2 } else { 3.0 })
                .sum(),
            _ => 1.5,
        };
        self.instructions.iter().map(cost).sum()
    }
}

/// A node whose operands are being compiled.
struct Frame {
    id: Id,
    operands: Vec<Id>,
    next: usize,
    /// Its sum or product so far.
    partial: Option<Slot>,
    fused: Option<Instruction>,
}

struct Compiler<'a> {
    graph: &'a Graph<'a>,
    constants: &'a [Option<Ball>],
    finder: Finder<'a>,
    instructions: Vec<Instruction>,
    slots: Vec<Option<Slot>>,
    /// The first sum of fractions that has each denominator, by its sorted factors. It gives their product on the way.
    sums: FxHashMap<Vec<Id>, Id>,
    denominators: FxHashMap<Id, Slot>,
}

fn sorted<'a>(ids: impl Iterator<Item = &'a Id>) -> Vec<Id> {
    let mut ids: Vec<_> = ids.copied().collect();
    ids.order();
    ids
}

impl Compiler<'_> {
    fn emit(&mut self, instruction: Instruction) -> Slot {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    fn frame(&mut self, id: Id) -> Frame {
        let node = &self.graph.nodes[id];
        let (operands, fused) = match node.op {
            _ if node.degree == 0 => (Vec::new(), None),
            // A later sum may have this product in a numerator. Each frame waits only for earlier nodes, so none waits for itself.
            Op::Product
                if !self.sums.is_empty()
                    && let Some(&sum) = self.sums.get(&sorted(node.operands.iter()))
                    && sum < id =>
            {
                (vec![sum], Some(Instruction::Denominator))
            }
            _ if let Some(chain) = self.finder.chain(id) => {
                (chain.inputs.clone(), Some(Instruction::Chain(chain)))
            }
            Op::Fractions => {
                let mut short = Vec::new();
                let mut long = Vec::new();
                for &[top, bottom] in node.operands.as_chunks().0 {
                    match self.coefficients(top).zip(self.coefficients(bottom)) {
                        Some(pair) => short.push(pair.into()),
                        None => long.extend([top, bottom]),
                    }
                }
                (long, Some(Instruction::Fractions(short)))
            }
            Op::Product => (
                node.operands.iter().copied().filter(|&id| self.constants[id].is_none()).collect(),
                None,
            ),
            _ => (node.operands.to_vec(), None),
        };
        Frame { id, operands, next: 0, partial: None, fused }
    }

    /// Those of a short polynomial, from the highest down.
    fn coefficients(&self, id: Id) -> Option<Vec<Constant>> {
        let degree = self.graph.nodes[id].degree as usize;
        if degree > SHORT_DEGREE {
            return None;
        }
        let variable = Terms::whole(vec![(1, Ball::ONE)]);
        let ring = Truncated::new(Balls::new(self.graph, BITS), variable, usize::MAX);
        let mut balls = vec![Ball::ZERO; degree + 1];
        for (k, a) in self.expand(&ring, id, &mut SHORT_NODES.clone())?.terms {
            balls[degree - k as usize] = a;
        }
        balls.iter().map(Constant::unscaled).collect()
    }

    fn expand(&self, ring: &Truncated<Balls>, id: Id, budget: &mut usize) -> Option<Terms<Ball>> {
        *budget = budget.checked_sub(1)?;
        if let Some(constant) = &self.constants[id] {
            return Some(Terms::whole(vec![(0, constant.clone())]));
        }
        let node = &self.graph.nodes[id];
        let operands =
            node.operands.iter().map(|&id| self.expand(ring, id, budget)).collect::<Option<_>>()?;
        Some(apply(ring, id, node, operands))
    }

    fn take(&mut self, frame: &mut Frame, id: Id) {
        frame.next += 1;
        frame.partial = match (frame.partial.zip(self.slots[id]), &self.graph.nodes[frame.id].op) {
            _ if frame.fused.is_some() => None,
            (Some((a, b)), Op::Sum) => Some(self.emit(Instruction::Add(a, b))),
            (Some((a, b)), _) => Some(self.emit(Instruction::Mul(a, b))),
            (None, _) => self.slots[id],
        };
    }

    fn finish(&mut self, frame: &mut Frame) -> Slot {
        let node = &self.graph.nodes[frame.id];
        let slots: Vec<_> = frame.operands.iter().filter_map(|&id| self.slots[id]).collect();
        match (frame.fused.take(), frame.partial, &node.op) {
            (Some(Instruction::Chain(chain)), ..) => {
                self.emit(Instruction::Chain(Chain { inputs: slots, ..chain }))
            }
            (Some(Instruction::Denominator), ..) => self.denominators[&frame.operands[0]],
            (Some(fractions), ..) => {
                let mut top = self.emit(fractions);
                let mut bottom = self.emit(Instruction::Denominator);
                for &[a, b] in slots.as_chunks().0 {
                    let [left, right] =
                        [(top, b), (a, bottom)].map(|(x, y)| self.emit(Instruction::Mul(x, y)));
                    (top, bottom) = (
                        self.emit(Instruction::Add(left, right)),
                        self.emit(Instruction::Mul(bottom, b)),
                    );
                }
                self.denominators.insert(frame.id, bottom);
                top
            }
            (_, Some(base), &Op::Power(n)) => {
                by_squaring(&base, n, |&a, &b| self.emit(Instruction::Mul(a, b)))
            }
            (_, Some(partial), Op::Product) => {
                let factors = node.operands.iter().filter_map(|&id| self.constants[id].clone());
                let factor = factors.reduce(|a, b| a.mul(&b, BITS));
                factor.map_or(partial, |factor| {
                    self.emit(Instruction::Times(partial, Constant::scaled(&factor)))
                })
            }
            (_, Some(sum), _) => sum,
            (_, None, _) => {
                let constant = self.constants[frame.id].as_ref().map(Constant::scaled);
                self.emit(constant.map_or(Instruction::Variable, Instruction::Constant))
            }
        }
    }
}

/// Gives each value a register, which is free again after its last use.
fn allocate(mut instructions: Vec<Instruction>, result: Slot) -> Program {
    let mut last_use: Vec<_> = (0..instructions.len()).collect();
    for (index, instruction) in instructions.iter_mut().enumerate() {
        instruction.operands().into_iter().for_each(|slot| last_use[*slot] = index);
    }
    last_use[result] = usize::MAX;
    let mut registers = Vec::new();
    let mut free = Vec::new();
    let mut count = 0;
    for (index, instruction) in instructions.iter_mut().enumerate() {
        for slot in instruction.operands() {
            if last_use[*slot] == index {
                last_use[*slot] = usize::MAX;
                free.push(registers[*slot]);
            }
            *slot = registers[*slot];
        }
        registers.push(free.pop().unwrap_or(count));
        count = count.max(registers[index] + 1);
    }
    Program {
        result: registers[result],
        instructions: instructions.into_iter().zip(registers).collect(),
        registers: count,
    }
}
