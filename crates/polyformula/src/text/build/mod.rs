//! From statements to one formula: sums, products and recurrences are written out, with their parts shared.

mod matrices;

use std::collections::{BTreeMap, HashMap, HashSet};

use bigfloat_series::RBig;

use super::limits::{MOST_FACTORS, MOST_STEPS, MOST_TERMS, Past};
use super::numbers::{Factorials, rational, whole};
use super::parse::Statement;
use super::quote::quoted;
use super::tree::{Fault, Function, Node, Symbol, Tree};
use super::words::is_unit;
use crate::{Formula, FormulaError, MAX_DEGREE, MAX_OPERATIONS, Meter};

/// The bytes of a term of a sequence in its tables, and of one factor n − j of a binomial coefficient.
const TERM_BYTES: u64 = 128;
const FACTOR_BYTES: u64 = 320;

/// Why a tree has no value yet.
enum Halt {
    Fault(Fault),
    /// Memory is short, or the work is to stop.
    Budget(FormulaError),
    /// A rule needs this term first, at this place.
    Needs((Symbol, i64), usize),
}

impl From<FormulaError> for Halt {
    fn from(error: FormulaError) -> Self {
        Self::Budget(error)
    }
}

fn fault<T>(at: usize, message: impl Into<String>) -> Result<T, Halt> {
    Err(Halt::Fault((at, message.into())))
}

#[derive(Default)]
struct Sequence<'a> {
    first: BTreeMap<i64, &'a Tree>,
    /// In `p[n + 1] = …`: the symbol n, the 1, and the right side.
    rule: Option<(Symbol, i64, &'a Tree)>,
}

#[derive(Default)]
struct Builder<'a, 'b> {
    symbols: &'a [&'a str],
    /// Marks count from this byte.
    offset: usize,
    values: HashMap<Symbol, Formula>,
    matrices: HashMap<Symbol, matrices::Rows>,
    /// Whether a product of matrices may be meant entry by entry.
    has_dotted_product: bool,
    sequences: HashMap<Symbol, Sequence<'a>>,
    terms: HashMap<(Symbol, i64), Formula>,
    used: HashSet<Symbol>,
    /// The indices in force, the innermost last.
    scope: Vec<(Symbol, Formula)>,
    /// Whether a term of a sequence is being built. The terms that it needs are then left to the loop that builds it.
    is_in_sequence: bool,
    /// The product of the lengths of the sums and products around the present tree, less one.
    repeats: i64,
    operations: usize,
    factorials: Factorials,
    meter: Meter<'b>,
}

/// What a text takes over from an earlier one, whose definitions it starts with.
pub(super) struct Inherited<'a> {
    /// The byte at which those end.
    pub end: usize,
    /// Names for the earlier text's formula.
    pub names: &'a [&'a str],
    pub formula: &'a Formula,
}

/// The formula of the last statement of a text. `symbols` are the names that the statements refer to.
pub(super) fn formula(
    statements: &[Statement],
    symbols: &[&str],
    offset: usize,
    inherited: Option<&Inherited>,
    meter: &mut Meter,
) -> Result<Formula, FormulaError> {
    let has_dotted_product = statements.iter().any(|statement| statement.has_dotted_product);
    let mut builder = Builder {
        symbols,
        offset,
        has_dotted_product,
        meter: std::mem::take(meter),
        ..Builder::default()
    };
    if let Some(Inherited { names, formula, .. }) = inherited {
        let named = (0..symbols.len()).filter(|&symbol| names.contains(&symbols[symbol]));
        builder.values.extend(named.map(|symbol| (symbol, (*formula).clone())));
    }
    let formula = builder.run(statements, inherited.map_or(0, |inherited| inherited.end));
    *meter = builder.meter;
    formula.map_err(|halt| match halt {
        Halt::Fault(fault) => FormulaError::of_text(fault),
        Halt::Budget(error) => error,
        Halt::Needs(..) => unreachable!("the loop over a sequence's terms takes every need"),
    })
}

impl<'a> Builder<'a, '_> {
    fn name(&self, symbol: Symbol) -> String {
        quoted(self.symbols[symbol])
    }

    /// The fault whose message goes on from the name of a symbol.
    fn misused<T>(&self, at: usize, symbol: Symbol, how: &str) -> Result<T, Halt> {
        fault(at, format!("{} {how}", self.name(symbol)))
    }

    /// The statements before the byte `own` are inherited. They need not be used, and yield to a value that is there.
    fn run(&mut self, statements: &'a [Statement], own: usize) -> Result<Formula, Halt> {
        for Statement { head, body, at, .. } in statements {
            if let Some((symbol, index)) = head
                && (*at >= own || !self.values.contains_key(symbol))
            {
                self.define(*symbol, index.as_ref(), body, *at)?;
            }
        }
        let formula = self.value(&statements[statements.len() - 1].body)?;
        for statement in statements.iter().filter(|statement| statement.at >= own) {
            if let Some((symbol, _)) =
                statement.head.as_ref().filter(|head| !self.used.contains(&head.0))
            {
                return self.misused(statement.at, *symbol, "is defined, but nothing uses it");
            }
        }
        Ok(formula)
    }

    fn define(
        &mut self,
        symbol: Symbol,
        index: Option<&'a Tree>,
        body: &'a Tree,
        at: usize,
    ) -> Result<(), Halt> {
        let mut is_new = !self.values.contains_key(&symbol) && !self.matrices.contains_key(&symbol);
        match index {
            None if self.is_matrix(body) => {
                let rows = self.matrix(body)?;
                self.matrices.insert(symbol, rows);
                is_new &= !self.sequences.contains_key(&symbol);
            }
            None => {
                let value = self.value(body)?;
                self.values.insert(symbol, value);
                is_new &= !self.sequences.contains_key(&symbol);
            }
            Some(index)
                if let Some((counter, shift)) = index.counter()
                    && !self.values.contains_key(&counter) =>
            {
                let shift = shift.map_or(Ok(0), |shift| self.whole(shift, "an index"))?;
                is_new &= self
                    .sequences
                    .entry(symbol)
                    .or_default()
                    .rule
                    .replace((counter, shift, body))
                    .is_none();
            }
            Some(index) => {
                let index = self.whole(index, "an index")?;
                is_new &=
                    self.sequences.entry(symbol).or_default().first.insert(index, body).is_none();
            }
        }
        if is_new { Ok(()) } else { self.misused(at, symbol, "is defined twice") }
    }

    fn whole(&mut self, tree: &Tree, what: &str) -> Result<i64, Halt> {
        whole(self.rational(tree)?)
            .map_or_else(|| fault(tree.1, format!("{what} must be a whole number")), Ok)
    }

    fn rational(&mut self, tree: &Tree) -> Result<Option<RBig>, Halt> {
        let value = self.value(tree)?;
        Ok(rational(&value, self.meter.left())?)
    }

    fn each(&mut self, trees: &[Tree]) -> Result<Vec<Formula>, Halt> {
        trees.iter().map(|tree| self.value(tree)).collect()
    }

    fn count(&mut self, operations: usize, at: usize) -> Result<(), Halt> {
        self.operations = self.operations.saturating_add(operations);
        if self.operations > MAX_OPERATIONS {
            Err(Halt::Fault(Past::Operations.at(at)))
        } else {
            Ok(())
        }
    }

    fn value(&mut self, &Tree(ref node, at): &Tree) -> Result<Formula, Halt> {
        self.count(1, at)?;
        let value = match node {
            Node::Leaf(leaf) => {
                leaf.as_number().map_or_else(|| leaf.clone(), |number| number.clone().into())
            }
            Node::Name(symbol) => self.named(*symbol, at)?,
            Node::Term(symbol, index) => {
                let index = self.whole(index, "an index")?;
                self.term((*symbol, index), at)?
            }
            Node::Sum(terms) => self.each(terms)?.into_iter().sum(),
            Node::Product(factors) => self.each(factors)?.into_iter().product(),
            Node::Negative(tree) => -self.value(tree)?,
            Node::Inverse(tree) => self.value(tree)?.pow(-1),
            Node::Power(parts) => {
                let base = self.value(&parts[0])?;
                let exponent = self.value(&parts[1])?;
                match rational(&exponent, self.meter.left())? {
                    Some(exponent) => power(&base, exponent, at)?,
                    None if parts[1].is_arithmetic() => return past_power(at),
                    None => base.pow_any(exponent),
                }
            }
            Node::Call(function, arguments) => self.call(*function, arguments, at)?,
            Node::Matrix(_) => {
                return fault(
                    at,
                    "square brackets hold only an index, or the rows of a determinant",
                );
            }
        };
        self.meter.take(value.own_bytes())?;
        Ok(value.at(self.offset + at))
    }

    fn named(&mut self, symbol: Symbol, at: usize) -> Result<Formula, Halt> {
        if let Some((_, index)) = self.scope.iter().rfind(|index| index.0 == symbol) {
            return Ok(index.clone());
        }
        self.used.insert(symbol);
        match self.values.get(&symbol) {
            Some(value) => Ok(value.clone()),
            None if self.sequences.contains_key(&symbol) => {
                self.misused(at, symbol, "is a sequence, and needs an index")
            }
            None if self.matrices.contains_key(&symbol) => {
                self.misused(at, symbol, "is a matrix, and needs `det`")
            }
            None if is_unit(self.symbols[symbol]) => Ok(Formula::i()),
            None => self.misused(
                at,
                symbol,
                "has no value here: it is an index, or is defined only later",
            ),
        }
    }

    /// A term of a sequence. The terms that it needs wait on a stack, since they are too many for recursion.
    fn term(&mut self, wanted: (Symbol, i64), at: usize) -> Result<Formula, Halt> {
        self.used.insert(wanted.0);
        if let Some(term) = self.terms.get(&wanted) {
            return Ok(term.clone());
        }
        if self.is_in_sequence {
            return Err(Halt::Needs(wanted, at));
        }
        let scope = std::mem::take(&mut self.scope);
        let repeats = self.repeats;
        let mut stack = vec![(wanted, at)];
        let mut waiting = HashSet::from([wanted]);
        self.is_in_sequence = true;
        while let Some(&(term, at)) = stack.last() {
            (self.scope, self.repeats) = (Vec::new(), 0);
            match self.step(term, at) {
                Ok(value) => {
                    self.meter.take(TERM_BYTES)?;
                    self.terms.insert(term, value);
                    stack.pop();
                }
                Err(Halt::Needs(other, at)) if waiting.insert(other) => stack.push((other, at)),
                Err(Halt::Needs((symbol, index), at)) => {
                    return fault(
                        at,
                        format!("term {index} of {} is defined by itself", self.name(symbol)),
                    );
                }
                Err(fault) => return Err(fault),
            }
        }
        (self.scope, self.repeats, self.is_in_sequence) = (scope, repeats, false);
        Ok(self.terms[&wanted].clone())
    }

    fn step(&mut self, (symbol, index): (Symbol, i64), at: usize) -> Result<Formula, Halt> {
        let Some(Sequence { first, rule }) = self.sequences.get(&symbol) else {
            return self.misused(at, symbol, "is no sequence, or is defined only later");
        };
        if let Some(body) = first.get(&index) {
            return self.value(body);
        }
        // A sequence without first terms may be a plain function of its index.
        let lowest = first.keys().next().copied();
        let steps = index.abs_diff(lowest.unwrap_or(0));
        let is_unstarted = lowest.map_or(index < -64, |lowest| index < lowest);
        match *rule {
            None => fault(at, format!("{} has no term {index}, and no rule", self.name(symbol))),
            Some(_) if is_unstarted => fault(
                at,
                format!(
                    "the recurrence of {} has no start: give as many first terms as its rule goes back",
                    self.name(symbol)
                ),
            ),
            Some(_) if steps > MOST_STEPS => {
                fault(at, format!("the index is past the limit of {MOST_STEPS} steps"))
            }
            Some((counter, shift, body)) => {
                self.scope.push((counter, (index - shift).into()));
                self.value(body)
            }
        }
    }

    /// The terms of `sum(body, k, from, to)`.
    fn repeated(&mut self, arguments: &[Tree], at: usize) -> Result<Vec<Formula>, Halt> {
        let [body, Tree(Node::Name(counter), _), from, to] = arguments else {
            return fault(
                at,
                "a sum or product takes a term, an index and two ends, as in `sum(x^k, k, 0, 9)`",
            );
        };
        let from = self.whole(from, "the first index")?;
        let to = self.whole(to, "the last index")?;
        if to < from - 1 {
            return fault(at, "the last index is below the first");
        }
        let outer = self.repeats;
        let all = (to - from + 1).saturating_mul(self.repeats + 1);
        if all > MOST_TERMS || from.abs().max(to.abs()) >= 1 << 60 {
            return Err(Halt::Fault(Past::Terms.at(at)));
        }
        self.repeats = all - 1;
        let term = |index: i64| {
            self.scope.push((*counter, index.into()));
            let term = self.value(body);
            self.scope.pop();
            term
        };
        let terms = (from..=to).map(term).collect();
        self.repeats = outer;
        terms
    }

    /// `diff(f)`, perhaps with the variable and then the order after f.
    fn derivative(&mut self, arguments: &[Tree], at: usize) -> Result<Formula, Halt> {
        let is_variable = |tree: &Tree| matches!(&tree.0, Node::Leaf(leaf) if !leaf.is_constant());
        let order = match &arguments[1..] {
            [] => 1,
            [x] if is_variable(x) => 1,
            [order] => self.whole(order, "the order of a derivative")?,
            [x, order] if is_variable(x) => self.whole(order, "the order of a derivative")?,
            _ => -1,
        };
        if order < 0 {
            return fault(
                at,
                "`diff` takes a formula, and perhaps the variable and an order, as in `diff(x^5, x, 2)`",
            );
        }
        let mut formula = self.value(&arguments[0])?;
        for _ in 0..order {
            if formula.is_zero() {
                break;
            }
            formula = formula.diff();
            self.count(formula.nodes().map(|node| 1 + node.parts().len()).sum(), at)?;
            self.meter.take(formula.nodes().map(Formula::own_bytes).sum())?;
        }
        Ok(formula)
    }

    fn call(&mut self, function: Function, arguments: &[Tree], at: usize) -> Result<Formula, Halt> {
        let placed = |message: String| Halt::Fault((at, message));
        match (function, arguments) {
            (Function::Sum, _) => Ok(self.repeated(arguments, at)?.into_iter().sum()),
            (Function::Product, _) => Ok(self.repeated(arguments, at)?.into_iter().product()),
            (Function::Elementary(apply), [x]) => Ok(apply(&self.value(x)?)),
            (Function::Factorial, [n]) => {
                let n = whole(self.rational(n)?);
                let value = Formula::from(self.factorials.factorial(n).map_err(placed)?);
                // The table of factorials holds it too.
                self.meter.take(value.own_bytes())?;
                Ok(value)
            }
            (Function::Binomial, [n, k]) => {
                let n = self.value(n)?;
                let integer = whole(rational(&n, self.meter.left())?);
                let k = whole(self.rational(k)?);
                if n.as_number().is_none()
                    && let Some(k @ 0..=MOST_FACTORS) = k
                {
                    self.operations += k as usize;
                    self.meter.take(FACTOR_BYTES * k as u64)?;
                }
                self.factorials.binomial(&n, integer, k).map_err(placed)
            }
            (Function::Determinant, [matrix]) if self.is_matrix(matrix) => {
                Ok(Formula::determinant(self.matrix(matrix)?))
            }
            (Function::Determinant, _) => fault(
                at,
                "`det` takes a matrix, as in `det([x, 1; 1, x])` or `det([[x, 1], [1, x]])`",
            ),
            (Function::Identity, _) => fault(at, "`eye` gives a matrix, and needs `det`"),
            (Function::Derivative, _) => self.derivative(arguments, at),
            (Function::Member(family), [n, rest @ ..])
                if (family.parameters()..=family.parameters() + 1).contains(&rest.len()) =>
            {
                let Ok(index) = usize::try_from(self.whole(n, "the index of a family")?) else {
                    return fault(n.1, "the index of a family must not be negative");
                };
                let mut parameters = self.each(rest)?;
                let x = parameters
                    .drain(family.parameters()..)
                    .next()
                    .unwrap_or_else(Formula::variable);
                Ok(x.member(family, index, &parameters))
            }
            (Function::Member(family), _) => {
                let parameters =
                    ["", " its parameter,", " its two parameters,"][family.parameters()];
                fault(
                    at,
                    format!("this family takes its index,{parameters} and perhaps its argument"),
                )
            }
            (Function::Binomial, _) => fault(at, "`binomial` takes two arguments"),
            _ => fault(at, "this function takes one argument"),
        }
    }
}

fn past_power<T>(at: usize) -> Result<T, Halt> {
    fault(at, format!("the power is past the limit of {MAX_DEGREE}"))
}

fn power(base: &Formula, exponent: RBig, at: usize) -> Result<Formula, Halt> {
    let limit = RBig::from(MAX_DEGREE);
    if exponent > limit || exponent < -limit {
        return past_power(at);
    }
    Ok(base.pow_any(exponent))
}
