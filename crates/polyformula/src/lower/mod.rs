//! From a formula to the graphs of its numerator and of its divisors.

mod analytic;
mod common;
mod constants;
mod divisors;
mod families;
mod fractions;
mod gaussian;
mod irrational;
mod members;
mod multiples;
mod poles;
mod quotient;

pub(crate) use analytic::tape;
use bigfloat_series::Coefficients;
pub(crate) use constants::{cosine, sine};
pub use divisors::Divisors;
use fractions::{Fraction, Fractions};
pub(crate) use members::{check_index, written_member};
pub use poles::Sifted;
pub(crate) use quotient::{denominator, quotient};
use rustc_hash::FxHashMap;

use crate::determinant::{MOST_DEGREE, determinant};
use crate::error::past_degree;
use crate::formula::{Function, Kind};
use crate::graph::{Builder, Graph, Node, Op};
use crate::{Budget, Family, Formula, FormulaError, MAX_DEGREE, MAX_OPERATIONS, Meter, Radical};

/// The bytes of a fraction in a list or a table, and what a denominator adds for its first divisor and for each.
const FRACTION_BYTES: [u64; 3] = [96, 208, 32];
pub(crate) const NO_POLYNOMIAL: &str =
    "an elementary function or a general power of the variable is no polynomial";
/// An operation on no more parts than this takes little memory beside theirs.
const FEW_PARTS: usize = 1024;

/// A polynomial whose roots are those of a formula, but for any that are roots of a divisor.
#[derive(Clone, Debug)]
pub(crate) struct Lowered<'a> {
    pub numerator: Graph<'a>,
    pub divisors: Divisors<'a>,
}

struct Lowering<'a, 'r> {
    fractions: Fractions<'a>,
    radical: Option<&'r Radical>,
    /// The formulas that are shared, by their addresses. Each is held, so that its address stays its own.
    done: FxHashMap<usize, (Formula, Fraction)>,
    /// For a family, an argument and parameters: the members so far.
    members: FxHashMap<(Family, Vec<Fraction>), Vec<Fraction>>,
    /// The operations so far, with the entries of all denominators.
    work: usize,
    meter: Meter<'r>,
    /// How many nodes the meter has counted.
    metered: usize,
}

/// With a `radical`, the graphs are in its variable. `source` has the coefficients that the formula refers to.
pub(crate) fn lower<'a>(
    formula: &Formula,
    radical: Option<&Radical>,
    source: Option<&'a dyn Coefficients>,
    budget: Budget,
) -> Result<Lowered<'a>, FormulaError> {
    let mut lowering = Lowering::new(radical, source, budget);
    lowering.check_members(formula)?;
    let top = lowering.run(formula)?.top;
    let top = lowering.fractions.without_divisors(top);
    // The numerator and the divisors are copied out, by way of a list of their nodes.
    let bytes = lowering.fractions.builder.graph.bytes();
    let copies = if lowering.fractions.divisors.is_empty() { 3 } else { 5 };
    lowering.meter.take(bytes * copies / 2)?;
    let Fractions { mut builder, divisors, .. } = lowering.fractions;
    let divisors = Divisors::new(&mut builder, divisors)?;
    Ok(Lowered { numerator: builder.graph.part(top), divisors })
}

fn too_many() -> FormulaError {
    FormulaError::new(format!("the formula is past the limit of {MAX_OPERATIONS} operations"))
}

fn bytes_of(fraction: &Fraction) -> u64 {
    let [own, first, each] = FRACTION_BYTES;
    let divisors = fraction.bottom.len() as u64;
    own + first * divisors.min(1) + each * divisors
}

impl<'a, 'r> Lowering<'a, 'r> {
    fn new(
        radical: Option<&'r Radical>,
        source: Option<&'a dyn Coefficients>,
        budget: Budget<'r>,
    ) -> Self {
        Self {
            fractions: Fractions::new(Builder::new(source)),
            radical,
            done: FxHashMap::default(),
            members: FxHashMap::default(),
            work: 0,
            meter: Meter::new(budget),
            metered: 0,
        }
    }

    /// Goes through the parts before the whole, on a stack of its own, since a recurrence is deep.
    fn run(&mut self, formula: &Formula) -> Result<Fraction, FormulaError> {
        let is_shared = formula.is_shared();
        let mut pending = vec![(formula.clone(), is_shared, false)];
        let mut values = Vec::new();
        while let Some((formula, is_shared, has_parts)) = pending.pop() {
            if has_parts {
                let parts = values.split_off(values.len() - formula.parts().len());
                self.fractions.builder.place = formula.place().or(self.fractions.builder.place);
                let value = self
                    .node(&formula, parts)
                    .map_err(|error| error.at(self.fractions.builder.place))?;
                if is_shared {
                    self.meter.take(bytes_of(&value))?;
                    self.done.insert(formula.address(), (formula, value.clone()));
                }
                values.push(value);
            } else if let Some((_, value)) =
                is_shared.then(|| self.done.get(&formula.address())).flatten()
            {
                values.push(value.clone());
            } else {
                pending.push((formula.clone(), is_shared, true));
                for part in formula.parts().iter().rev() {
                    let is_shared = part.is_shared();
                    pending.push((part.clone(), is_shared, false));
                }
            }
        }
        Ok(values.remove(0))
    }

    fn node(
        &mut self,
        formula: &Formula,
        mut parts: Vec<Fraction>,
    ) -> Result<Fraction, FormulaError> {
        self.admit(&parts)?;
        let builder = &mut self.fractions.builder;
        let radical = self.radical.filter(|_| !formula.is_constant());
        let value = match *formula.kind() {
            _ if let Some(radical) = radical
                && let Some(line) = formula.line() =>
            {
                radical.image(line, builder).into()
            }
            Kind::Number(ref number) => builder.number(number.clone()).into(),
            Kind::Unit => builder.add(Op::Unit, &[]).into(),
            Kind::Pi => builder.add(Op::Pi, &[]).into(),
            Kind::Variable => builder.add(Op::Variable, &[]).into(),
            Kind::Given(k) => builder.add(Op::Given(k), &[]).into(),
            Kind::Sum => self.fractions.sum(parts),
            Kind::Product => self.fractions.product(parts),
            Kind::Power(n) => self.fractions.power(parts.remove(0), n),
            Kind::Inverse => self.fractions.inverse(parts.remove(0))?,
            Kind::Root(n) if let Some(radical) = radical => {
                let variable = builder.add(Op::Variable, &[]);
                builder.power(variable, radical.order() / n).into()
            }
            Kind::Root(_) | Kind::Raise | Kind::Call(_) if !formula.is_constant() => {
                return Err(FormulaError::new(NO_POLYNOMIAL));
            }
            Kind::Raise => constants::raised(builder, parts[0].top, parts[1].top)?.into(),
            Kind::Root(n) => constants::root(builder, parts[0].top, n)?.into(),
            Kind::Call(Function::Sqrt) => constants::root(builder, parts[0].top, 2)?.into(),
            Kind::Call(function) => constants::call(builder, function, parts[0].top)?.into(),
            Kind::Member(family, n) => self.member(family, n, formula.parts(), parts)?,
            Kind::Determinant(rows) => {
                let is_polynomial =
                    self.radical.is_none() && parts.iter().all(|part| part.bottom.is_empty());
                let budget = self.meter.left();
                let expanded = |part: &Fraction| {
                    if let Some(number) = self.fractions.builder.node(part.top).number() {
                        return Some(vec![number].into());
                    }
                    let graph = self.fractions.builder.graph.part(part.top);
                    let is_short = graph.is_exact() && graph.degree_bound() <= MOST_DEGREE;
                    is_short.then(|| graph.polynomial_within(budget).ok())?
                };
                let all = || is_polynomial.then(|| parts.iter().map(expanded).collect())?;
                let written_out = determinant(rows, formula.parts(), all, &mut self.meter)?;
                self.hold(formula.parts(), parts);
                self.run(&written_out)?
            }
            Kind::Listed(ref list, order) => self.run(&list.exactly(order)?)?,
            Kind::Invalid(cause) => return Err(FormulaError::new(cause)),
        };
        self.accept(value)
    }

    /// Counts an operation on these values, and refuses one that is past a limit.
    fn admit(&mut self, parts: &[Fraction]) -> Result<(), FormulaError> {
        self.work += parts.iter().map(|part| 1 + part.bottom.len() / 8).sum::<usize>();
        if self.work > 4 * MAX_OPERATIONS
            || self.fractions.builder.graph.nodes.len() > MAX_OPERATIONS
        {
            return Err(too_many());
        }
        // A sum sorts its terms by their denominators, and makes a few nodes for each.
        if parts.len() > FEW_PARTS {
            self.meter.left().check(2 * parts.iter().map(bytes_of).sum::<u64>())?;
        }
        Ok(())
    }

    /// Counts the nodes that a value has added, and refuses one that is past a limit.
    fn accept(&mut self, value: Fraction) -> Result<Fraction, FormulaError> {
        let builder = &self.fractions.builder;
        if builder.node(value.top).degree > MAX_DEGREE as u64 {
            return Err(past_degree());
        }
        // The graph may have room for as many nodes again, and the builder has a table that finds equal ones.
        let added = &builder.graph.nodes[self.metered..];
        self.metered += added.len();
        self.meter.take(2 * added.iter().map(Node::bytes).sum::<u64>())?;
        Ok(value)
    }

    /// Notes the values of formulas that a definition is about to use.
    fn hold(&mut self, formulas: &[Formula], values: Vec<Fraction>) {
        for (formula, value) in formulas.iter().zip(values) {
            self.done.insert(formula.address(), (formula.clone(), value));
        }
    }
}
