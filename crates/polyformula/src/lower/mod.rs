//! From a formula to the graphs of its numerator and of its divisors.

mod common;
mod constants;
mod divisors;
mod families;
mod fractions;
mod gaussian;
mod irrational;
mod multiples;
mod poles;

use bigfloat_series::Coefficients;
pub use divisors::Divisors;
use families::cyclotomic;
use fractions::{Fraction, Fractions};
pub use poles::Sifted;
use rustc_hash::FxHashMap;

use crate::determinant::determinant;
use crate::error::past_degree;
use crate::formula::{Function, Kind};
use crate::graph::{Builder, Graph, Op};
use crate::{Family, Formula, FormulaError, MAX_DEGREE, MAX_OPERATIONS, MAX_ROWS, Radical};

/// A step of a family's recurrence takes at most this many operations.
const STEP: usize = 8;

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
    members: FxHashMap<(Family, Vec<Fraction>), Vec<Formula>>,
    /// The operations so far, with the entries of all denominators.
    work: usize,
}

/// With a `radical`, the graphs are in its variable. `source` has the coefficients that the formula refers to.
pub(crate) fn lower<'a>(
    formula: &Formula,
    radical: Option<&Radical>,
    source: Option<&'a dyn Coefficients>,
) -> Result<Lowered<'a>, FormulaError> {
    let mut lowering = Lowering {
        fractions: Fractions::new(Builder::new(source)),
        radical,
        done: FxHashMap::default(),
        members: FxHashMap::default(),
        work: 0,
    };
    let top = lowering.run(formula)?.top;
    let top = lowering.fractions.without_divisors(top);
    let Fractions { mut builder, divisors, .. } = lowering.fractions;
    let divisors = Divisors::new(&mut builder, divisors)?;
    Ok(Lowered { numerator: builder.graph.part(top), divisors })
}

fn too_many() -> FormulaError {
    FormulaError::new(format!("the formula is past the limit of {MAX_OPERATIONS} operations"))
}

impl Lowering<'_, '_> {
    /// Goes through the parts before the whole, on a stack of its own, since a recurrence is deep.
    fn run(&mut self, formula: &Formula) -> Result<Fraction, FormulaError> {
        let mut pending = vec![(formula.clone(), formula.is_shared(), false)];
        let mut values = Vec::new();
        while let Some((formula, is_shared, has_parts)) = pending.pop() {
            if has_parts {
                let parts = values.split_off(values.len() - formula.parts().len());
                self.fractions.builder.place = formula.place().or(self.fractions.builder.place);
                let value = self
                    .node(&formula, parts)
                    .map_err(|error| error.at(self.fractions.builder.place))?;
                if is_shared {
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
        self.work += parts.iter().map(|part| 1 + part.bottom.len() / 8).sum::<usize>();
        if self.work > 4 * MAX_OPERATIONS
            || self.fractions.builder.graph.nodes.len() > MAX_OPERATIONS
        {
            return Err(too_many());
        }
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
            Kind::Call(function) if !formula.is_constant() => {
                return Err(FormulaError::new(constants::of_variable(function)));
            }
            Kind::Root(n) => constants::root(builder, parts[0].top, n)?.into(),
            Kind::Call(Function::Sqrt) => constants::root(builder, parts[0].top, 2)?.into(),
            Kind::Call(function) => constants::call(builder, function, parts[0].top)?.into(),
            Kind::Member(family, n) => {
                let member = self.member(family, n, formula.parts(), parts)?;
                self.run(&member)?
            }
            Kind::Determinant(rows) if rows <= MAX_ROWS => {
                let is_polynomial =
                    self.radical.is_none() && parts.iter().all(|part| part.bottom.is_empty());
                let expanded = |part: &Fraction| {
                    self.fractions.builder.graph.part(part.top).expand(&|| false).ok()?.into_exact()
                };
                let written_out = determinant(rows, formula.parts(), || {
                    is_polynomial.then(|| parts.iter().map(expanded).collect())?
                });
                self.hold(formula.parts(), parts);
                self.run(&written_out)?
            }
            Kind::Determinant(_) => {
                return Err(FormulaError::new(format!(
                    "the determinant is past the limit of {MAX_ROWS} rows"
                )));
            }
            Kind::Invalid(cause) => return Err(FormulaError::new(cause)),
        };
        if self.fractions.builder.node(value.top).degree > MAX_DEGREE as u64 {
            return Err(past_degree());
        }
        Ok(value)
    }

    /// Notes the values of formulas that a definition is about to use.
    fn hold(&mut self, formulas: &[Formula], values: Vec<Fraction>) {
        for (formula, value) in formulas.iter().zip(values) {
            self.done.insert(formula.address(), (formula.clone(), value));
        }
    }

    /// The definition of a family's member. Members at the same argument share their recurrence.
    fn member(
        &mut self,
        family: Family,
        n: usize,
        parts: &[Formula],
        values: Vec<Fraction>,
    ) -> Result<Formula, FormulaError> {
        let key = (family, values.clone());
        let x = &parts[0];
        let parameters = &parts[1..];
        self.hold(parts, values);
        match (family, n) {
            (Family::Cyclotomic, 0) => {
                return Err(FormulaError::new("cyclotomic polynomials start at 1"));
            }
            (_, n) if n > MAX_DEGREE => return Err(past_degree()),
            (Family::Cyclotomic, _) => {
                return cyclotomic(n, x, MAX_OPERATIONS / 4).ok_or_else(too_many);
            }
            _ if n > MAX_OPERATIONS / STEP => return Err(too_many()),
            _ => {}
        }
        let members = self.members.entry(key).or_insert_with(|| vec![0.into(), 1.into()]);
        while let [.., before, last] = &members[..]
            && members.len() < n + 2
            && let Some([a, b, c]) = family.recurrence(members.len() - 2, parameters)
        {
            members.push((a * x + b) * last + -c * before);
        }
        Ok(members[n + 1].clone())
    }
}
