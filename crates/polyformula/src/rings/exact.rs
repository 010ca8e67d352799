//! Exact arithmetic on sparse polynomials over the Gaussian rationals.

use std::collections::BTreeMap;

use bigfloat_series::{Complex, IBig, Number, Polynomial, UBig, exact};
use dashu_base::UnsignedAbs;

use super::decimal::Decimal;
use super::size::is_dense;
use super::{Ring, by_squaring};
use crate::graph::{Id, Node, Op};

/// A real polynomial, from each power to its coefficient, which is not zero.
type Terms = BTreeMap<usize, Decimal>;

/// (re + i·im)/denominator.
#[derive(Clone, Debug)]
pub(crate) struct Sparse {
    re: Terms,
    im: Terms,
    denominator: UBig,
}

fn monomial(power: usize, coefficient: Decimal) -> Terms {
    [(power, coefficient)].into_iter().filter(|(_, x)| !x.is_zero()).collect()
}

/// It gives up when its function returns true, and the value that it was at is then wrong. The graph must be exact, and its size within the limits.
pub(crate) struct Exact<'a>(pub &'a dyn Fn() -> bool);

impl Ring for Exact<'_> {
    type Value = Sparse;

    fn leaf(&self, _: Id, node: &Node, operand: Option<&Sparse>) -> Sparse {
        let none = Terms::new();
        let one = |power| monomial(power, Decimal { digits: IBig::ONE, exponent: 0 });
        match (&node.op, operand) {
            (Op::Number(parts), _) => {
                let (digits, denominator, exponent) = (**parts).clone();
                Sparse { re: monomial(0, Decimal { digits, exponent }), im: none, denominator }
            }
            (Op::Unit, _) => Sparse { re: none, im: one(0), denominator: UBig::ONE },
            (Op::Variable, _) => Sparse { re: one(1), im: none, denominator: UBig::ONE },
            (Op::Inverse, Some(constant)) => constant.inverse(),
            _ => unreachable!("an exact graph has no other leaves"),
        }
    }

    fn sum(&self, terms: Vec<Sparse>) -> Sparse {
        let denominators = terms.iter().map(|term| &term.denominator);
        let denominator = denominators.take_while(|_| !self.0()).fold(UBig::ONE, exact::lcm);
        let (mut re, mut im) = (Terms::new(), Terms::new());
        for term in terms.into_iter().take_while(|_| !self.0()) {
            let factor = IBig::from(&denominator / term.denominator);
            add_to(&mut re, term.re, &factor);
            add_to(&mut im, term.im, &factor);
        }
        Sparse { re, im, denominator }
    }

    fn mul(&self, a: &Sparse, b: &Sparse) -> Sparse {
        if self.0() {
            return Sparse { re: Terms::new(), im: Terms::new(), denominator: UBig::ONE };
        }
        let (mut re, mut im) = (multiply(&a.re, &b.re), multiply(&a.re, &b.im));
        add_to(&mut re, multiply(&a.im, &b.im), &IBig::NEG_ONE);
        add_to(&mut im, multiply(&a.im, &b.re), &IBig::ONE);
        Sparse { re, im, denominator: &a.denominator * &b.denominator }
    }

    fn power(&self, base: &Sparse, n: u64) -> Sparse {
        match base.re.first_key_value() {
            Some((&k, a)) if base.re.len() == 1 && base.im.is_empty() => {
                let digits = a.digits.pow(n as usize);
                Sparse {
                    re: monomial(
                        k * n as usize,
                        Decimal { digits, exponent: a.exponent * n as i64 },
                    ),
                    im: Terms::new(),
                    denominator: base.denominator.pow(n as usize),
                }
            }
            _ => by_squaring(base, n, |a, b| self.mul(a, b)),
        }
    }

    fn accepts(&self, _: &Sparse) -> bool {
        !self.0()
    }
}

impl Sparse {
    /// The bytes of its place in a list, with a count of its uses.
    pub const SLOT: u64 = size_of::<(Option<Self>, usize)>() as u64;

    /// The reciprocal of a constant that is not zero.
    fn inverse(&self) -> Self {
        let exponent = self.re.values().chain(self.im.values()).map(|x| x.exponent).min();
        let exponent = exponent.unwrap_or(0);
        let [a, b] = [&self.re, &self.im]
            .map(|part| part.get(&0).map_or(IBig::ZERO, |x| x.in_units(exponent)));
        let (re, im, denominator) = if b.is_zero() {
            (a.signum(), b, a.unsigned_abs())
        } else {
            (a.clone(), -&b, a.sqr() + b.sqr())
        };
        let part =
            |x: IBig| monomial(0, Decimal { digits: x * &self.denominator, exponent: -exponent });
        Self { re: part(re), im: part(im), denominator }
    }

    /// The quotient by the highest power of the variable that divides it, and whether there is one.
    pub fn without_root_at_zero(self) -> (Self, bool) {
        let lowest = self.re.keys().chain(self.im.keys()).min().copied().unwrap_or(0);
        let lower = |terms: Terms| terms.into_iter().map(|(k, x)| (k - lowest, x)).collect();
        (Self { re: lower(self.re), im: lower(self.im), ..self }, lowest > 0)
    }

    pub fn into_polynomial(self) -> Polynomial {
        let denominator = Number::from(IBig::from(self.denominator));
        let number = |x: Decimal| {
            Number::scaled(x.digits, x.exponent).divided_by(&denominator).unwrap_or(Number::ZERO)
        };
        let mut terms = BTreeMap::new();
        for (imaginary, part) in [(false, self.re), (true, self.im)] {
            for (power, x) in part {
                let term = terms.entry(power).or_insert(Complex::new(Number::ZERO, Number::ZERO));
                *(if imaginary { &mut term.im } else { &mut term.re }) = number(x);
            }
        }
        terms.into()
    }
}

fn add_term(sum: &mut Terms, power: usize, x: Decimal) {
    let term = sum.entry(power).or_default();
    term.add(x);
    if term.is_zero() {
        sum.remove(&power);
    }
}

fn add_to(sum: &mut Terms, terms: Terms, factor: &IBig) {
    for (power, x) in terms {
        add_term(sum, power, Decimal { digits: x.digits * factor, ..x });
    }
}

fn multiply(a: &Terms, b: &Terms) -> Terms {
    let mut product = Terms::new();
    let (Some((top_a, _)), Some((top_b, _))) = (a.last_key_value(), b.last_key_value()) else {
        return product;
    };
    if is_dense(a.len() as f64, b.len() as f64, (top_a + top_b) as f64) {
        let (a, low_a) = integers(a);
        let (b, low_b) = integers(b);
        let terms = exact::product(&a, &b).into_iter().enumerate();
        let decimal = |(k, digits)| (k, Decimal { digits, exponent: low_a + low_b });
        return terms.filter(|(_, digits)| !digits.is_zero()).map(decimal).collect();
    }
    for (i, x) in a {
        for (j, y) in b {
            add_term(&mut product, i + j, x.times(y));
        }
    }
    product
}

/// Every coefficient, in units of a common power of ten, and that power.
fn integers(terms: &Terms) -> (Vec<IBig>, i64) {
    let lowest = terms.values().map(|x| x.exponent).min().unwrap_or(0);
    let mut integers = Vec::new();
    for (&power, x) in terms {
        integers.resize(power, IBig::ZERO);
        integers.push(x.in_units(lowest));
    }
    (integers, lowest)
}
