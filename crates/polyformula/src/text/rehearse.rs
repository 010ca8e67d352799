//! Counting what statements will come to once they are written out, so that one past a limit is refused before it is built.
//!
//! Only whole numbers are followed. What depends on any other value is not counted, so each count is at most the builder's.

use std::collections::{HashMap, HashSet};
use std::f64::consts::{LN_2, TAU};

use super::limits::{MOST_BITS, MOST_FACTORS, MOST_STEPS, MOST_TERMS, Past};
use super::parse::Statement;
use super::tree::{Fault, Function, Node, Symbol, Tree};
use crate::{Formula, MAX_OPERATIONS};

/// The value of a tree, if it is known to be a whole number.
type Whole = Option<i64>;

#[derive(Default)]
struct Rehearsal<'a> {
    values: HashMap<Symbol, Whole>,
    first_terms: HashMap<(Symbol, i64), &'a Tree>,
    /// For `p[n + 1] = …`: the symbol n, the 1, and the right side.
    rules: HashMap<Symbol, (Symbol, i64, &'a Tree)>,
    /// The lowest index of each sequence's first terms.
    starts: HashMap<Symbol, i64>,
    /// The terms of sequences that are used, and those of them that are yet to be counted.
    used: HashSet<(Symbol, i64)>,
    pending: Vec<(Symbol, i64)>,
    /// The indices in force, the innermost last.
    scope: Vec<(Symbol, i64)>,
    /// The product of the lengths of the sums and products around the present tree.
    repeats: i64,
    operations: usize,
    /// Those of the factorials and binomial coefficients.
    bits: f64,
}

/// Refuses statements that are sure to pass a limit on their operations, terms or factorials.
pub(super) fn rehearse(statements: &[Statement]) -> Result<(), Fault> {
    let mut rehearsal = Rehearsal { repeats: 1, ..Rehearsal::default() };
    for Statement { head, body, .. } in statements {
        match head {
            Some((symbol, Some(index))) => rehearsal.define(*symbol, index, body)?,
            Some((symbol, None)) => {
                let value = rehearsal.walk(body)?;
                rehearsal.values.insert(*symbol, value);
            }
            None => _ = rehearsal.walk(body)?,
        }
        while let Some(term) = rehearsal.pending.pop() {
            rehearsal.step(term)?;
        }
    }
    Ok(())
}

/// log2(n!) by Stirling's formula, which is less than an eighth of a bit too low.
fn factorial_bits(n: i64) -> f64 {
    let n = n as f64;
    if n < 1.0 { 0.0 } else { (n * (n.ln() - 1.0) + 0.5 * (TAU * n).ln()) / LN_2 }
}

/// At most log2 C(n, k), for 0 < k ≤ n/2. With the entropy H, C(n, k) ≥ 2^(n·H(k/n))/(n + 1).
fn binomial_bits(n: i64, k: i64) -> f64 {
    let [n, k] = [n as f64, k as f64];
    let entropy = k * (n / k).ln() - (n - k) * (-k / n).ln_1p();
    ((entropy - n.ln_1p()) / LN_2).max(0.0)
}

fn whole(leaf: &Formula) -> Whole {
    let (numerator, denominator, exponent) = leaf.as_number()?.to_parts();
    let tens = 10i64.checked_pow(exponent.try_into().ok()?)?;
    i64::try_from(numerator).ok().filter(|_| denominator.is_one())?.checked_mul(tens)
}

impl<'a> Rehearsal<'a> {
    fn define(&mut self, symbol: Symbol, index: &'a Tree, body: &'a Tree) -> Result<(), Fault> {
        match index.counter().filter(|(counter, _)| !self.values.contains_key(counter)) {
            Some((counter, shift)) => {
                if let Some(shift) = shift.map_or(Ok(Some(0)), |shift| self.walk(shift))? {
                    self.rules.insert(symbol, (counter, shift, body));
                }
            }
            None => match self.walk(index)? {
                Some(index) => {
                    self.first_terms.insert((symbol, index), body);
                    let start = self.starts.entry(symbol).or_insert(index);
                    *start = index.min(*start);
                }
                // This term may end the recurrence anywhere, so its rule is never followed.
                None => _ = self.starts.insert(symbol, i64::MIN),
            },
        }
        Ok(())
    }

    /// Counts one term of a sequence.
    fn step(&mut self, (symbol, index): (Symbol, i64)) -> Result<(), Fault> {
        if let Some(body) = self.first_terms.get(&(symbol, index)) {
            return self.walk(body).map(drop);
        }
        let start = self.starts.get(&symbol).copied().unwrap_or(0);
        if let Some(&(counter, shift, body)) = self.rules.get(&symbol)
            && index >= start
            && index.abs_diff(start) <= MOST_STEPS
            && let Some(value) = index.checked_sub(shift)
        {
            self.with_index(counter, value, body)?;
        }
        Ok(())
    }

    fn with_index(&mut self, counter: Symbol, value: i64, body: &Tree) -> Result<Whole, Fault> {
        self.scope.push((counter, value));
        let whole = self.walk(body);
        self.scope.pop();
        whole
    }

    fn count(&mut self, operations: usize, at: usize) -> Result<(), Fault> {
        self.operations += operations;
        if self.operations > MAX_OPERATIONS { Err(Past::Operations.at(at)) } else { Ok(()) }
    }

    fn walk(&mut self, &Tree(ref node, at): &Tree) -> Result<Whole, Fault> {
        self.count(1, at)?;
        Ok(match node {
            Node::Leaf(leaf) => whole(leaf),
            Node::Name(symbol) => match self.scope.iter().rfind(|index| index.0 == *symbol) {
                Some(&(_, value)) => Some(value),
                None => self.values.get(symbol).copied().flatten(),
            },
            Node::Term(symbol, index) => {
                if let Some(index) = self.walk(index)?
                    && self.used.insert((*symbol, index))
                {
                    self.pending.push((*symbol, index));
                }
                None
            }
            Node::Sum(terms) => self.fold(terms, 0, i64::checked_add)?,
            Node::Product(factors) => self.fold(factors, 1, i64::checked_mul)?,
            Node::Negative(tree) => self.walk(tree)?.and_then(i64::checked_neg),
            Node::Inverse(tree) => self.walk(tree)?.filter(|&x| x == 1),
            Node::Power(parts) => {
                let base = self.walk(&parts[0])?;
                let exponent = self.walk(&parts[1])?.and_then(|n| u32::try_from(n).ok());
                base.zip(exponent).and_then(|(base, n)| base.checked_pow(n))
            }
            Node::Call(function, arguments) => {
                self.call(*function, arguments, at)?;
                None
            }
            Node::Matrix(rows) => {
                rows.iter().try_for_each(|row| self.each(row))?;
                None
            }
        })
    }

    fn fold(
        &mut self,
        trees: &[Tree],
        empty: i64,
        join: fn(i64, i64) -> Whole,
    ) -> Result<Whole, Fault> {
        trees.iter().try_fold(Some(empty), |total, tree| {
            Ok(total.zip(self.walk(tree)?).and_then(|(a, b)| join(a, b)))
        })
    }

    fn each(&mut self, trees: &[Tree]) -> Result<(), Fault> {
        trees.iter().try_for_each(|tree| self.walk(tree).map(drop))
    }

    fn call(&mut self, function: Function, arguments: &[Tree], at: usize) -> Result<(), Fault> {
        match (function, arguments) {
            (Function::Sum | Function::Product, [body, Tree(Node::Name(counter), _), from, to]) => {
                let Some((from, to)) = self.walk(from)?.zip(self.walk(to)?) else { return Ok(()) };
                let outer = self.repeats;
                self.repeats = to.saturating_sub(from).saturating_add(1).saturating_mul(outer);
                if self.repeats > MOST_TERMS {
                    return Err(Past::Terms.at(at));
                }
                for index in from..=to {
                    self.with_index(*counter, index, body)?;
                }
                self.repeats = outer;
            }
            (Function::Factorial, [n]) => {
                self.bits +=
                    self.walk(n)?.filter(|&n| n <= MOST_FACTORS).map_or(0.0, factorial_bits);
            }
            (Function::Binomial, [n, k]) => {
                if let Some((n @ 0.., k @ 0..)) = self.walk(n)?.zip(self.walk(k)?)
                    && let factors @ 1..=MOST_FACTORS = k.min(n - k)
                {
                    self.bits += binomial_bits(n, factors);
                }
            }
            _ => self.each(arguments)?,
        }
        if self.bits > MOST_BITS as f64 { Err(Past::Bits.at(at)) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use bigfloat_series::UBig;
    use dashu_base::BitTest;

    use super::*;

    #[test]
    fn the_bits_that_are_counted_are_close_below_the_true_ones() {
        let n = 3000;
        let mut factorial = UBig::ONE;
        let mut binomial = UBig::ONE;
        for k in 1..=n / 2 {
            factorial *= k as u64;
            binomial = binomial * (n + 1 - k) as u64 / k as u64;
            for (number, bits) in
                [(&factorial, factorial_bits(k)), (&binomial, binomial_bits(n, k))]
            {
                assert!((0.0..16.0).contains(&(number.bit_len() as f64 - bits)), "{k}");
            }
        }
    }
}
