//! Evaluating a tree as a quotient of polynomials: once for its size, and once for its value.
//!
//! A denominator is kept as powers of the divisors as they were written. So the sum of a/(1 + y)ᵏ over
//! n values of k has a denominator of degree n, and the poles are known without factoring.

use std::collections::{BTreeMap, HashMap};

use bigfloat_series::Number;

use super::{Fault, Node, Tree};

/// Polynomials, or bounds on them.
pub(super) trait Algebra: Sized {
    fn number(number: &Number) -> Self;
    fn unit() -> Self;
    fn variable() -> Self;
    fn sum(terms: Vec<Self>) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn power(&self, n: u64) -> Self;
    /// The reciprocal of a constant that is not zero.
    fn inverse(self) -> Self;
    fn is_zero(&self) -> bool;
    /// A copy for a second use, which has been paid for.
    fn again(&self) -> Self;
    /// Refuses what is past a limit.
    fn check(&self) -> Result<(), String>;
}

struct Fraction<T> {
    top: T,
    /// The power of each divisor, by its index.
    bottom: BTreeMap<usize, u64>,
}

impl<T> From<T> for Fraction<T> {
    fn from(top: T) -> Self {
        Self { top, bottom: BTreeMap::new() }
    }
}

pub(super) struct Evaluator<T> {
    /// The numerators of all that divides anything.
    divisors: Vec<T>,
    indices: HashMap<String, usize>,
}

impl<T> Default for Evaluator<T> {
    fn default() -> Self {
        Self { divisors: Vec::new(), indices: HashMap::new() }
    }
}

/// Joins neighbours until one is left, so that long numbers meet only near the end.
fn balanced<T>(mut items: Vec<T>, join: impl Fn(T, T) -> T) -> Option<T> {
    while items.len() > 1 {
        let mut rest = std::mem::take(&mut items).into_iter();
        while let Some(first) = rest.next() {
            items.push(match rest.next() {
                Some(second) => join(first, second),
                None => first,
            });
        }
    }
    items.pop()
}

fn product<T: Algebra>(factors: Vec<T>) -> T {
    balanced(factors, |a, b| a.times(&b)).unwrap_or_else(|| T::number(&1.into()))
}

impl<T: Algebra> Evaluator<T> {
    /// A numerator, and a polynomial that vanishes wherever the tree divides by zero.
    pub fn equation(mut self, tree: &Tree) -> Result<(T, Option<T>), Fault> {
        let top = self.evaluate(tree)?.top;
        let poles = balanced(self.divisors, |a, b| a.times(&b));
        poles.iter().try_for_each(T::check).map_err(|message| (tree.1, message))?;
        Ok((top, poles))
    }

    fn evaluate(&mut self, Tree(node, at): &Tree) -> Result<Fraction<T>, Fault> {
        let value = match node {
            Node::Number(number) => T::number(number).into(),
            Node::Unit => T::unit().into(),
            Node::Variable => T::variable().into(),
            Node::Sum(terms) => {
                let terms = self.each(terms)?;
                self.sum(terms)
            }
            Node::Product(factors) => {
                let (mut tops, mut bottom) = (Vec::new(), BTreeMap::<usize, u64>::new());
                for factor in self.each(factors)? {
                    tops.push(factor.top);
                    for (divisor, power) in factor.bottom {
                        let total = bottom.entry(divisor).or_default();
                        *total = total.saturating_add(power);
                    }
                }
                Fraction { top: product(tops), bottom }
            }
            Node::Power(base, n) => {
                let Fraction { top, mut bottom } = self.evaluate(base)?;
                bottom.values_mut().for_each(|power| *power = power.saturating_mul(*n));
                Fraction { top: top.power(*n), bottom }
            }
            Node::Inverse(constant) => self.divisor(constant, *at)?.top.inverse().into(),
            Node::Over(divisor, key) => {
                let Fraction { top, bottom } = self.divisor(divisor, *at)?;
                let index = *self.indices.entry(key.clone()).or_insert(self.divisors.len());
                if index == self.divisors.len() {
                    self.divisors.push(top);
                }
                Fraction { top: self.multiplied_out(bottom), bottom: [(index, 1)].into() }
            }
        };
        value.top.check().map_err(|message| (*at, message))?;
        Ok(value)
    }

    fn each(&mut self, trees: &[Tree]) -> Result<Vec<Fraction<T>>, Fault> {
        trees.iter().map(|tree| self.evaluate(tree)).collect()
    }

    fn divisor(&mut self, tree: &Tree, at: usize) -> Result<Fraction<T>, Fault> {
        let divisor = self.evaluate(tree)?;
        if divisor.top.is_zero() { Err((at, "division by zero".into())) } else { Ok(divisor) }
    }

    fn multiplied_out(&self, powers: impl IntoIterator<Item = (usize, u64)>) -> T {
        let factors = powers.into_iter().filter(|&(_, power)| power > 0);
        product(factors.map(|(index, power)| self.divisors[index].again().power(power)).collect())
    }

    fn sum(&self, terms: Vec<Fraction<T>>) -> Fraction<T> {
        if terms.iter().all(|term| term.bottom.is_empty()) {
            return T::sum(terms.into_iter().map(|term| term.top).collect()).into();
        }
        let add = |a: Fraction<T>, b: Fraction<T>| {
            let mut bottom = a.bottom.clone();
            for (&divisor, &power) in &b.bottom {
                let most = bottom.entry(divisor).or_default();
                *most = power.max(*most);
            }
            let extended = |term: Fraction<T>| {
                let lacking =
                    |(&i, &power): (&usize, &u64)| (i, power - term.bottom.get(&i).unwrap_or(&0));
                term.top.times(&self.multiplied_out(bottom.iter().map(lacking)))
            };
            Fraction { top: T::sum(vec![extended(a), extended(b)]), bottom }
        };
        balanced(terms, add).unwrap_or_else(|| T::number(&Number::ZERO).into())
    }
}
