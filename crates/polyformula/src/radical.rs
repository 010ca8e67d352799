//! Fractional powers of one linear base, as whole powers of its root.

use std::collections::BTreeMap;

use bigfloat_series::{Coefficients, Number, Polynomial, PowersOfTen, RBig};
use dashu_base::Gcd;

use crate::formula::{Kind, exact_root};
use crate::graph::{Builder, Graph, Id, Op};
use crate::{Formula, MAX_DEGREE};

/// No longer power is computed to test a root.
const MOST_BITS: u64 = 1 << 22;
/// The precisions of the balls that may show a value to be clear of zero: before an exact test, and in the place of one.
const BALL_BITS: (usize, usize) = (128, 1 << 12);

/// The variable y > 0 with yᵏ = a + b·x.
#[derive(Clone, Debug)]
pub struct Radical {
    line: [RBig; 2],
    order: u64,
}

impl Radical {
    /// The one that makes all the powers in a formula whole, if any are not. The error is a power that none makes whole.
    pub(crate) fn of(formula: &Formula) -> Result<Option<Self>, &Formula> {
        let mut radical = None::<Self>;
        for node in formula.nodes().filter(|node| !node.is_constant()) {
            let Kind::Root(n) = *node.kind() else { continue };
            let line = node.parts()[0].line().filter(|[_, b]| !b.is_zero()).ok_or(node)?;
            let Self { line: first, order } =
                radical.get_or_insert(Self { line: line.clone(), order: 1 });
            let multiple = order.checked_mul(n / n.gcd(*order));
            *order = multiple.filter(|&k| k <= MAX_DEGREE as u64 && *first == line).ok_or(node)?;
        }
        Ok(radical)
    }

    /// a and b.
    pub fn line(&self) -> &[RBig; 2] {
        &self.line
    }

    /// k.
    pub fn order(&self) -> u64 {
        self.order
    }

    /// The node of c + d·x, in y.
    pub(crate) fn image(&self, [c, d]: [RBig; 2], builder: &mut Builder) -> Id {
        let slope = d / &self.line[1];
        let variable = builder.add(Op::Variable, &[]);
        let offset = builder.number(c - &slope * &self.line[0]);
        let factors = vec![builder.number(slope), builder.power(variable, self.order)];
        let term = builder.product(factors);
        builder.sum(vec![offset, term])
    }

    /// Whether the user's variable `x` is a root: the base is positive, the numerator vanishes, and no divisor does. `None` if
    /// that cannot be told, or `stop` returns true.
    pub fn is_root(
        &self,
        numerator: &Graph,
        divisors: &[Graph],
        x: &RBig,
        stop: &dyn Fn() -> bool,
    ) -> Option<bool> {
        let base = &self.line[0] + &self.line[1] * x;
        if base <= RBig::ZERO {
            return Some(false);
        }
        let factors: Vec<_> = numerator.factors().into_iter().map(|(factor, _)| factor).collect();
        let is_zero = self.any_vanishes(&factors, &base, stop);
        if is_zero == Some(false) || self.any_vanishes(divisors, &base, stop)? {
            return Some(false);
        }
        is_zero
    }

    /// Whether any of these polynomials in y vanishes where yᵏ is `base`, if that can be told.
    fn any_vanishes(&self, graphs: &[Graph], base: &RBig, stop: &dyn Fn() -> bool) -> Option<bool> {
        let mut verdict = Some(false);
        for graph in graphs {
            match self.vanishes(graph, base, stop) {
                Some(true) => return Some(true),
                Some(false) => {}
                None => verdict = None,
            }
        }
        verdict
    }

    fn vanishes(&self, graph: &Graph, base: &RBig, stop: &dyn Fn() -> bool) -> Option<bool> {
        if stop() {
            return None;
        }
        if self.is_clear_of_zero(graph, base, BALL_BITS.0) {
            return Some(false);
        }
        if graph.is_exact()
            && let Ok(expansion) = graph.expand_exactly(stop)
            && let Some(verdict) = self.vanishes_exactly(&expansion.into_polynomial(), base)
        {
            return Some(verdict);
        }
        self.is_clear_of_zero(graph, base, BALL_BITS.1).then_some(false)
    }

    /// Whether balls of so many bits prove that a polynomial in y does not vanish where yᵏ is `base`.
    fn is_clear_of_zero(&self, graph: &Graph, base: &RBig, bits: usize) -> bool {
        let base = Number::from(base.clone()).to_ball(bits, &mut PowersOfTen::default());
        graph.value_at(base.root(self.order, bits), bits).is_clear_of_zero()
    }

    /// Whether a polynomial in y vanishes where yᵏ is `base`, which is positive. `None` if the powers are too long.
    ///
    /// There yᵐ = c for a least m that makes c rational, and yᵐ − c is then irreducible, also with i adjoined. So the
    /// polynomial vanishes exactly if its remainder by that is zero.
    fn vanishes_exactly(&self, polynomial: &Polynomial, base: &RBig) -> Option<bool> {
        let mut c = base.clone();
        let mut m = self.order;
        let bits = Number::from(c.clone()).rational_bits();
        for p in 2..=bits {
            while m.is_multiple_of(p)
                && let Some(root) = exact_root(&c, p)
            {
                (c, m) = (root, m / p);
            }
        }
        m = if c.is_one() { 1 } else { m };
        let mut remainder = BTreeMap::<_, [RBig; 2]>::new();
        for k in polynomial.support() {
            let whole = if c.is_one() { 0 } else { k as u64 / m };
            let a = polynomial.exact(k).filter(|_| whole * bits < MOST_BITS)?;
            let power = c.pow(whole as isize);
            let sums = remainder.entry(k as u64 % m).or_default();
            sums.iter_mut()
                .zip([a.re, a.im])
                .for_each(|(sum, part)| *sum += part.to_rational() * &power);
        }
        Some(remainder.values().flatten().all(RBig::is_zero))
    }
}
