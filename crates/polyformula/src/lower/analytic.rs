//! From a formula with elementary functions of the variable to its tape.
//!
//! A value is kept as a constant times whole powers of nodes. So equal factors cancel, a sum is brought over its least common
//! denominator, and the numerator of the whole is known by its factors. Constants are lowered as those of a polynomial are.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Lowering, constants, too_many, written_member};
use crate::determinant::determinant;
use crate::error::past_degree;
use crate::formula::{Function, Kind};
use crate::graph::Id;
use crate::tape::{Step, Tape};
use crate::{Ball, Budget, Formula, FormulaError, MAX_DEGREE, MAX_OPERATIONS};

/// A sum of no more terms is merged into another, so that like terms meet.
const FEW_TERMS: usize = 8;
/// An exponent is told from a whole number with so many bits.
const EXPONENT_BITS: usize = 2048;
/// The bytes of a step or a factor in the tables here.
const ENTRY_BYTES: u64 = 160;

/// The power of each step, which is not zero.
type Powers = BTreeMap<usize, i64>;

#[derive(Clone)]
struct Monomial {
    scale: Formula,
    powers: Powers,
}

impl Monomial {
    fn constant(scale: Formula) -> Self {
        Self { scale, powers: Powers::new() }
    }

    fn of_step(step: usize) -> Self {
        Self { scale: 1.into(), powers: [(step, 1)].into() }
    }

    fn is_quotient(&self) -> bool {
        self.powers.values().any(|&power| power < 0)
    }
}

struct Writer<'r> {
    lowering: Lowering<'static, 'r>,
    steps: Vec<Step>,
    known: FxHashMap<Step, usize>,
    /// The terms of each short sum, and the base of each power.
    terms: FxHashMap<usize, Vec<(usize, Formula)>>,
    bases: FxHashMap<usize, Powers>,
    divisors: BTreeSet<usize>,
    /// The formulas that are shared, by their addresses. Each is held, so that its address stays its own.
    done: FxHashMap<usize, (Formula, Monomial)>,
}

type Written<T = Monomial> = Result<T, FormulaError>;

/// With `of_poles`, the factors are those of the denominator.
pub(crate) fn tape(formula: &Formula, of_poles: bool, budget: Budget) -> Written<Tape> {
    let mut writer = Writer {
        lowering: Lowering::new(None, None, budget),
        steps: Vec::new(),
        known: FxHashMap::default(),
        terms: FxHashMap::default(),
        bases: FxHashMap::default(),
        divisors: BTreeSet::new(),
        done: FxHashMap::default(),
    };
    let whole = writer.run(formula)?;
    let scale = writer.constant(&whole.scale)?;
    let graph = writer.lowering.fractions.builder.graph.clone();
    if graph.part(scale).nonzero_value().is_none() {
        return Err(FormulaError::new("the formula is zero throughout, so every number is a root")
            .at(formula.place()));
    }
    let mut powers = whole.powers;
    let cancelling = of_poles.then(|| {
        let may_vanish = |&(&step, &power): &(&usize, &i64)| {
            power > 0 && !matches!(writer.steps[step], Step::Exp(_))
        };
        powers.iter().filter(may_vanish).map(|(&step, &power)| (step, power as usize)).collect()
    });
    if of_poles {
        powers.values_mut().for_each(|power| *power = -*power);
        writer.divisors.clear();
    }
    let factors = writer.factors(powers);
    // A constant factor moves no zero. But if it is not real, logarithms and powers have their complex values.
    let has_domain = writer.steps.iter().any(|step| matches!(step, Step::Log(_) | Step::Raise(..)));
    let may_be_real = graph.nodes[scale].is_real || !has_domain;
    let tape =
        Tape::new(writer.steps, graph, factors, writer.divisors.into_iter().collect(), cancelling);
    Ok(Tape { is_real: tape.is_real && may_be_real, ..tape })
}

impl Writer<'_> {
    /// Goes through the parts before the whole, on a stack of its own, since a recurrence is deep.
    fn run(&mut self, formula: &Formula) -> Written {
        let mut pending = vec![(formula, false)];
        let mut values = Vec::new();
        while let Some((formula, has_parts)) = pending.pop() {
            if formula.is_constant() {
                // It may be undefined, even if it cancels.
                if formula.as_number().is_none() {
                    self.constant(formula)?;
                }
                values.push(Monomial::constant(formula.clone()));
            } else if has_parts {
                let parts = values.split_off(values.len() - formula.parts().len());
                let value = self.node(formula, parts).map_err(|error| error.at(formula.place()))?;
                self.lowering.meter.take(ENTRY_BYTES * (1 + value.powers.len() as u64))?;
                if formula.is_shared() {
                    self.done.insert(formula.address(), (formula.clone(), value.clone()));
                }
                values.push(value);
            } else if let Some((_, value)) = self.done.get(&formula.address()) {
                values.push(value.clone());
            } else {
                pending.push((formula, true));
                pending.extend(formula.parts().iter().rev().map(|part| (part, false)));
            }
        }
        Ok(values.remove(0))
    }

    fn node(&mut self, formula: &Formula, mut parts: Vec<Monomial>) -> Written {
        if self.steps.len() > MAX_OPERATIONS {
            return Err(too_many());
        }
        match *formula.kind() {
            Kind::Sum => self.sum(parts),
            Kind::Product => product(parts),
            Kind::Power(n) => {
                self.power(parts.remove(0), i64::try_from(n).map_err(|_| past_degree())?)
            }
            Kind::Inverse => self.power(parts.remove(0), -1),
            Kind::Root(n) => self.raise(parts.remove(0), Formula::from(1) / n as usize),
            Kind::Raise if parts[1].powers.is_empty() => {
                self.raise(parts.remove(0), parts.remove(0).scale)
            }
            Kind::Raise => self.exponential(parts.remove(0), parts.remove(0)),
            Kind::Call(function) => self.call(function, parts.remove(0)),
            Kind::Member(family, n) => {
                let written_out =
                    written_member(family, n, formula.parts(), &mut self.lowering.meter)?;
                self.run(&written_out)
            }
            Kind::Determinant(rows) => {
                let written_out =
                    determinant(rows, formula.parts(), || None, &mut self.lowering.meter)?;
                self.run(&written_out)
            }
            Kind::Listed(ref list, order) => self.run(&list.exactly(order)?),
            Kind::Invalid(cause) => Err(FormulaError::new(cause)),
            Kind::Variable => Ok(Monomial::of_step(self.step(Step::Variable))),
            Kind::Number(_) | Kind::Unit | Kind::Pi | Kind::Given(_) => {
                Ok(Monomial::constant(formula.clone()))
            }
        }
    }

    fn step(&mut self, step: Step) -> usize {
        *self.known.entry(step).or_insert_with_key(|step| {
            self.steps.push(step.clone());
            self.steps.len() - 1
        })
    }

    /// The node of a constant. Equal short numbers have one, however they are written.
    fn constant(&mut self, constant: &Formula) -> Written<Id> {
        let plain = constant.short().map_or_else(|| constant.clone(), |x| x.to_rational().into());
        Ok(self.lowering.run(&plain)?.top)
    }

    /// The step of a product of powers.
    fn multiplied_out(&mut self, powers: Powers) -> usize {
        let mut factors = Vec::new();
        for (base, power) in powers {
            let base = if power < 0 { self.step(Step::Inverse(base)) } else { base };
            let n = power.unsigned_abs();
            factors.push(if n == 1 { base } else { self.step(Step::Power(base, n)) });
        }
        if let [only] = factors[..] { only } else { self.step(Step::Product(factors)) }
    }

    /// The step of a value, as the argument of a function.
    fn argument(&mut self, Monomial { scale, powers }: Monomial) -> Written<usize> {
        let step = self.multiplied_out(powers);
        if scale.short().is_some_and(|x| x.to_rational().is_one()) {
            return Ok(step);
        }
        let scale = self.constant(&scale)?;
        Ok(self.step(Step::Sum(vec![(scale, step)])))
    }

    fn power(&mut self, Monomial { scale, mut powers }: Monomial, n: i64) -> Written {
        if n < 0 {
            let bases = powers
                .iter()
                .filter(|&(&base, &power)| power > 0 && !matches!(self.steps[base], Step::Exp(_)));
            self.divisors.extend(bases.map(|(&base, _)| base));
            self.constant(&scale.pow(-1))?;
        }
        powers.values_mut().for_each(|power| *power = power.saturating_mul(n));
        product(vec![Monomial { scale: scale.pow(n), powers }])
    }

    fn call(&mut self, function: Function, x: Monomial) -> Written {
        let step = match function {
            Function::Sqrt => return self.raise(x, Formula::from(1) / 2),
            Function::Exp => Step::Exp,
            Function::Log => Step::Log,
            Function::Sin => Step::Sin,
            Function::Cos => Step::Cos,
            Function::Atan => Step::Atan,
        };
        if x.powers.is_empty() {
            return self.run(&Formula::new(Kind::Call(function), vec![x.scale]));
        }
        let x = self.argument(x)?;
        Ok(Monomial::of_step(self.step(step(x))))
    }

    /// exp(`exponent`·log `base`).
    fn exponential(&mut self, base: Monomial, exponent: Monomial) -> Written {
        let log = self.call(Function::Log, base)?;
        self.call(Function::Exp, product(vec![exponent, log])?)
    }

    /// A constant power. The step for a real one is defined at zero too.
    fn raise(&mut self, base: Monomial, exponent: Formula) -> Written {
        if base.powers.is_empty() {
            return self.run(&base.scale.pow_any(exponent));
        }
        let node = self.constant(&exponent)?;
        if let Some(n) = self.whole_value(&exponent, node)? {
            return self.power(base, n);
        }
        match constants::is_positive(&self.lowering.fractions.builder, node) {
            None => self.exponential(base, Monomial::constant(exponent)),
            Some(false) => {
                let power = self.raise(base, -exponent)?;
                self.power(power, -1)
            }
            Some(true) => {
                let powers = base.powers.clone();
                let base = self.argument(base)?;
                let step = self.step(Step::Raise(base, node));
                self.bases.insert(step, powers);
                Ok(Monomial::of_step(step))
            }
        }
    }

    /// The value of an exponent, if that is a whole number. A negative base has only such powers, so it is an error if that is in doubt.
    fn whole_value(&self, exponent: &Formula, node: Id) -> Written<Option<i64>> {
        if let Some(x) = exponent.short().map(|x| x.to_rational()) {
            return x
                .denominator()
                .is_one()
                .then(|| i64::try_from(x.numerator()).map_err(|_| past_degree()))
                .transpose();
        }
        let ball =
            self.lowering.fractions.builder.graph.part(node).value_at(Ball::UNKNOWN, EXPONENT_BITS);
        let nearest = ball.centre().to_wide().in_units(0).re.round();
        match ball.sub(&nearest.into(), EXPONENT_BITS) {
            rest if rest.is_zero() => Ok(Some(nearest as i64)),
            rest if rest.is_clear_of_zero() => Ok(None),
            _ => Err(FormulaError::new(
                "this exponent cannot be told from a whole number; write it as one",
            )),
        }
    }

    /// Many quotients are added by halves, since each would otherwise be multiplied by all the other denominators.
    fn sum(&mut self, mut terms: Vec<Monomial>) -> Written {
        terms.retain(|term| !term.scale.is_zero());
        if terms.iter().filter(|term| term.is_quotient()).count() > FEW_TERMS {
            let second = terms.split_off(terms.len() / 2);
            terms = vec![self.sum(terms)?, self.sum(second)?];
            return self.sum(terms);
        }
        if terms.len() < 2 {
            return Ok(terms.pop().unwrap_or_else(|| Monomial::constant(0.into())));
        }
        let power_in = |term: &Monomial, base: usize| term.powers.get(&base).copied().unwrap_or(0);
        let bases =
            terms.iter().enumerate().filter(|(index, term)| *index == 0 || term.is_quotient());
        let lowest = |&base: &usize| {
            (base, terms.iter().map(|term| power_in(term, base)).min().unwrap_or(0))
        };
        let common: Powers = bases
            .flat_map(|(_, term)| term.powers.keys())
            .map(lowest)
            .filter(|&(_, power)| power != 0)
            .collect();

        let mut alike = BTreeMap::<usize, Vec<Formula>>::new();
        for Monomial { scale, mut powers } in terms {
            common.iter().for_each(|(&base, power)| *powers.entry(base).or_default() -= power);
            powers.retain(|_, power| *power != 0);
            self.lowering.meter.take(ENTRY_BYTES * powers.len() as u64)?;
            let step = self.multiplied_out(powers);
            match self.terms.get(&step) {
                Some(own) => own
                    .iter()
                    .for_each(|(step, a)| alike.entry(*step).or_default().push(a * &scale)),
                None => alike.entry(step).or_default().push(scale),
            }
        }
        let sums =
            alike.into_iter().map(|(step, scales)| (step, scales.into_iter().sum::<Formula>()));
        let sum = self.combination(sums.filter(|(_, scale)| !scale.is_zero()).collect())?;
        product(vec![sum, Monomial { scale: 1.into(), powers: common }])
    }

    /// The sum of multiples of different steps.
    fn combination(&mut self, terms: Vec<(usize, Formula)>) -> Written {
        match &terms[..] {
            [] => return Ok(Monomial::constant(0.into())),
            [(step, scale)] => {
                let factors = if let Step::Product(factors) = &self.steps[*step] {
                    factors.clone()
                } else {
                    vec![*step]
                };
                let power = |step: usize| {
                    if let Step::Power(base, n) = self.steps[step] {
                        (base, n as i64)
                    } else {
                        (step, 1)
                    }
                };
                return Ok(Monomial {
                    scale: scale.clone(),
                    powers: factors.into_iter().map(power).collect(),
                });
            }
            _ => {}
        }
        let nodes = terms
            .iter()
            .map(|(step, scale)| Ok((self.constant(scale)?, *step)))
            .collect::<Written<_>>()?;
        let step = self.step(Step::Sum(nodes));
        if terms.len() <= FEW_TERMS {
            self.terms.insert(step, terms);
        }
        Ok(Monomial::of_step(step))
    }

    /// The factors of a numerator that may have roots, each with its multiplicity. A power vanishes with its base.
    fn factors(&self, mut powers: Powers) -> Vec<(usize, usize)> {
        let mut factors = Vec::new();
        powers.retain(|_, power| *power > 0);
        while let Some((step, power)) = powers.pop_last() {
            if self.divisors.contains(&step) || matches!(self.steps[step], Step::Exp(_)) {
                continue;
            }
            match self.bases.get(&step) {
                Some(bases) => bases
                    .iter()
                    .filter(|(_, power)| **power > 0)
                    .for_each(|(&base, _)| _ = powers.entry(base).or_insert(1)),
                None => factors.push((step, power as usize)),
            }
        }
        factors
    }
}

fn product(parts: Vec<Monomial>) -> Written {
    let scale: Formula = parts.iter().map(|part| part.scale.clone()).product();
    let mut powers = Powers::new();
    for (base, power) in parts.into_iter().flat_map(|part| part.powers) {
        let total = powers.entry(base).or_default();
        *total = total
            .checked_add(power)
            .filter(|total| total.unsigned_abs() <= MAX_DEGREE as u64)
            .ok_or_else(past_degree)?;
    }
    powers.retain(|_, power| *power != 0 && !scale.is_zero());
    Ok(Monomial { scale, powers })
}
