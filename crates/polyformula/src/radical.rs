//! Fractional powers of one linear base, as whole powers of its root.

use std::collections::BTreeMap;

use bigfloat_series::Coefficients;
use bigfloat_series::{Number, Polynomial, RBig};
use dashu_base::Gcd;

use crate::formula::{Kind, exact_root};
use crate::graph::{Builder, Id, Op};
use crate::lower::past_degree;
use crate::{Formula, FormulaError, MAX_DEGREE};

/// No longer power is computed to test a root.
const MOST_BITS: u64 = 1 << 22;

/// The variable y > 0 with yᵏ = a + b·x.
#[derive(Clone, Debug)]
pub struct Radical {
    line: [RBig; 2],
    order: u64,
}

impl Radical {
    /// The one that makes all the powers in a formula whole, if any are not.
    pub(crate) fn of(formula: &Formula) -> Result<Option<Self>, FormulaError> {
        let mut radical = None::<Self>;
        for node in formula.nodes().filter(|node| !node.is_constant()) {
            let Kind::Root(n) = *node.kind() else { continue };
            let fault = |cause: &str| FormulaError::new(cause).at(node.place());
            let line = node.parts()[0].line().filter(|[_, b]| !b.is_zero()).ok_or_else(|| {
                fault("the base of a fractional power must be linear in the variable, with rational coefficients")
            })?;
            let Self { line: first, order } =
                radical.get_or_insert(Self { line: line.clone(), order: 1 });
            if *first != line {
                return Err(fault("all fractional powers of the variable must have the same base"));
            }
            let multiple = order.checked_mul(n / n.gcd(*order)).filter(|&k| k <= MAX_DEGREE as u64);
            *order = multiple.ok_or_else(|| past_degree().at(node.place()))?;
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
        let (slope, variable) = (d / &self.line[1], builder.add(Op::Variable, &[]));
        let offset = builder.number(c - &slope * &self.line[0]);
        let factors = vec![builder.number(slope), builder.power(variable, self.order)];
        let term = builder.product(factors);
        builder.sum(vec![offset, term])
    }

    /// Whether it is proved that a polynomial in y vanishes where the user's variable is `x`.
    ///
    /// There yᵐ = c for a least m that makes c rational, and yᵐ − c is then irreducible, also with i adjoined. So the
    /// polynomial vanishes only if its remainder by that is zero.
    pub fn vanishes_at(&self, polynomial: &Polynomial, x: &RBig) -> bool {
        let (mut c, mut m) = (&self.line[0] + &self.line[1] * x, self.order);
        if c <= RBig::ZERO {
            return false;
        }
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
            let Some(a) = polynomial.exact(k).filter(|_| whole * bits < MOST_BITS) else {
                return false;
            };
            let (power, sums) = (c.pow(whole as isize), remainder.entry(k as u64 % m).or_default());
            sums.iter_mut()
                .zip([a.re, a.im])
                .for_each(|(sum, part)| *sum += part.to_rational() * &power);
        }
        remainder.values().flatten().all(RBig::is_zero)
    }
}
