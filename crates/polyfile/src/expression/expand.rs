//! Exact arithmetic on sparse polynomials over the Gaussian rationals.

use std::collections::BTreeMap;

use bigfloat_series::{Complex, IBig, Number, Polynomial, UBig};
use dashu::base::{BitTest, Gcd, UnsignedAbs};

use super::size::is_dense;
use super::{Fault, Tree};

/// An integer polynomial, from each power to its coefficient.
type Integers = BTreeMap<usize, IBig>;

/// (re + i·im)/denominator.
#[derive(Clone, Debug)]
pub(super) struct Expansion {
    re: Integers,
    im: Integers,
    denominator: UBig,
}

pub(super) fn expand(tree: &Tree) -> Result<Expansion, Fault> {
    Ok(match tree {
        Tree::Number(number) => {
            let (numerator, denominator) = number.to_rational().into_parts();
            Expansion { denominator, ..Expansion::monomial(0, numerator) }
        }
        Tree::Unit => {
            Expansion { re: Integers::new(), im: [(0, IBig::ONE)].into(), denominator: UBig::ONE }
        }
        Tree::Variable => Expansion::monomial(1, IBig::ONE),
        Tree::Sum(terms) => Expansion::sum(terms.iter().map(expand).collect::<Result<_, _>>()?),
        Tree::Product(factors) => product(factors)?,
        Tree::Power(base, n) => {
            let base = expand(base)?;
            (0..u64::BITS - n.leading_zeros()).rev().fold(
                Expansion::monomial(0, IBig::ONE),
                |power, bit| {
                    let square = power.times(&power);
                    if n >> bit & 1 == 1 { square.times(&base) } else { square }
                },
            )
        }
        Tree::Inverse(constant, at) => {
            expand(constant)?.inverse().ok_or((*at, "division by zero".to_owned()))?
        }
    })
}

fn product(factors: &[Tree]) -> Result<Expansion, Fault> {
    match factors {
        [] => Ok(Expansion::monomial(0, IBig::ONE)),
        [factor] => expand(factor),
        _ => {
            Ok(product(&factors[..factors.len() / 2])?
                .times(&product(&factors[factors.len() / 2..])?))
        }
    }
}

impl Expansion {
    fn monomial(power: usize, coefficient: IBig) -> Self {
        Self { re: [(power, coefficient)].into(), im: Integers::new(), denominator: UBig::ONE }
    }

    fn sum(terms: Vec<Self>) -> Self {
        let denominator = terms.iter().fold(UBig::ONE, |common, term| {
            &term.denominator / (&common).gcd(&term.denominator) * common
        });
        let (mut re, mut im) = (Integers::new(), Integers::new());
        for term in terms {
            let factor = IBig::from(&denominator / term.denominator);
            add_to(&mut re, term.re, &factor);
            add_to(&mut im, term.im, &factor);
        }
        Self { re, im, denominator }
    }

    fn times(&self, other: &Self) -> Self {
        let (mut re, mut im) = (multiply(&self.re, &other.re), multiply(&self.re, &other.im));
        add_to(&mut re, multiply(&self.im, &other.im), &IBig::NEG_ONE);
        add_to(&mut im, multiply(&self.im, &other.re), &IBig::ONE);
        Self { re, im, denominator: &self.denominator * &other.denominator }
    }

    /// The reciprocal of a constant that is not zero.
    fn inverse(mut self) -> Option<Self> {
        let (a, b) =
            (self.re.remove(&0).unwrap_or_default(), self.im.remove(&0).unwrap_or_default());
        let (re, im, denominator) = if b.is_zero() {
            (a.signum(), b, a.unsigned_abs())
        } else {
            (a.clone(), -&b, a.sqr() + b.sqr())
        };
        let part = |x: IBig| Integers::from([(0, x * &self.denominator)]);
        (!denominator.is_zero()).then(|| Self { re: part(re), im: part(im), denominator })
    }

    /// The value of a constant, if it is a whole number.
    pub fn into_integer(mut self) -> Option<IBig> {
        let value = self.re.remove(&0).unwrap_or_default();
        (self.im.values().all(IBig::is_zero) && (&value % &self.denominator).is_zero())
            .then(|| value / self.denominator)
    }

    pub fn into_polynomial(self) -> Polynomial {
        let denominator = Number::from(IBig::from(self.denominator));
        let number = |x: IBig| Number::from(x).divided_by(&denominator).unwrap_or(Number::ZERO);
        let mut terms = BTreeMap::new();
        for (imaginary, part) in [(false, self.re), (true, self.im)] {
            for (power, x) in part.into_iter().filter(|(_, x)| !x.is_zero()) {
                let term = terms.entry(power).or_insert(Complex::new(Number::ZERO, Number::ZERO));
                *(if imaginary { &mut term.im } else { &mut term.re }) = number(x);
            }
        }
        terms.into()
    }
}

fn add_to(sum: &mut Integers, terms: Integers, factor: &IBig) {
    for (power, x) in terms {
        *sum.entry(power).or_default() += x * factor;
    }
}

fn multiply(a: &Integers, b: &Integers) -> Integers {
    let mut product = Integers::new();
    let (Some((top_a, _)), Some((top_b, _))) = (a.last_key_value(), b.last_key_value()) else {
        return product;
    };
    if !is_dense(a.len() as f64, b.len() as f64, (top_a + top_b) as f64) {
        for (i, x) in a {
            for (j, y) in b {
                *product.entry(i + j).or_default() += x * y;
            }
        }
        return product;
    }
    // Kronecker's substitution: x = 2^width, with room for each coefficient of the product and its sign.
    let longest = |p: &Integers| p.values().map(|x| x.unsigned_abs().bit_len()).max().unwrap_or(0);
    let width = (longest(a) + longest(b) + a.len().ilog2() as usize + 2).next_multiple_of(64);
    let half = IBig::ONE << (width - 1);
    // Adding 2^(width − 1) to each digit makes them all positive.
    let biased = |p: &Integers, top: usize| {
        let digits: Vec<_> = (0..=top)
            .map(|k| p.get(&k).map_or(half.clone(), |x| x + &half).unsigned_abs())
            .collect();
        IBig::from(UBig::from_chunks(digits.iter(), width))
    };
    let bias = |top: usize| biased(&Integers::new(), top);
    let packed = (biased(a, *top_a) - bias(*top_a)) * (biased(b, *top_b) - bias(*top_b))
        + bias(top_a + top_b);
    packed
        .unsigned_abs()
        .to_chunks(width)
        .into_iter()
        .map(|digit| digit - &half)
        .enumerate()
        .collect()
}
