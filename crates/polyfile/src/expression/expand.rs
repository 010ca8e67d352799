//! Exact arithmetic on sparse polynomials over the Gaussian rationals.

use std::collections::BTreeMap;

use bigfloat_series::{Complex, IBig, Number, Polynomial, UBig, exact};
use dashu_base::{Gcd, UnsignedAbs};

use super::decimal::Decimal;
use super::fraction::Algebra;
use super::size::is_dense;

/// A real polynomial, from each power to its coefficient, which is not zero.
type Terms = BTreeMap<usize, Decimal>;

/// (re + i·im)/denominator.
#[derive(Clone, Debug)]
pub(super) struct Expansion {
    re: Terms,
    im: Terms,
    denominator: UBig,
}

fn monomial(power: usize, coefficient: Decimal) -> Terms {
    [(power, coefficient)].into_iter().filter(|(_, x)| !x.is_zero()).collect()
}

impl Algebra for Expansion {
    fn number(number: &Number) -> Self {
        let (digits, denominator, exponent) = number.to_parts();
        Self { re: monomial(0, Decimal { digits, exponent }), im: Terms::new(), denominator }
    }

    fn unit() -> Self {
        Self { re: Terms::new(), im: monomial(0, IBig::ONE.into()), denominator: UBig::ONE }
    }

    fn variable() -> Self {
        Self { re: monomial(1, IBig::ONE.into()), im: Terms::new(), denominator: UBig::ONE }
    }

    fn sum(terms: Vec<Self>) -> Self {
        let denominator = terms.iter().fold(UBig::ONE, |common, term| {
            &term.denominator / (&common).gcd(&term.denominator) * common
        });
        let (mut re, mut im) = (Terms::new(), Terms::new());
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

    fn power(&self, n: u64) -> Self {
        (0..u64::BITS - n.leading_zeros()).rev().fold(Self::number(&1.into()), |power, bit| {
            let square = power.times(&power);
            if n >> bit & 1 == 1 { square.times(self) } else { square }
        })
    }

    fn inverse(self) -> Self {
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

    fn is_zero(&self) -> bool {
        self.re.is_empty() && self.im.is_empty()
    }

    fn again(&self) -> Self {
        self.clone()
    }

    /// Its size was checked before.
    fn check(&self) -> Result<(), String> {
        Ok(())
    }
}

impl Expansion {
    fn powers(&self) -> impl Iterator<Item = usize> {
        self.re.keys().chain(self.im.keys()).copied()
    }

    pub fn degree(&self) -> usize {
        self.powers().max().unwrap_or(0)
    }

    pub fn is_constant(&self) -> bool {
        self.degree() == 0
    }

    /// The quotient by the highest power of the variable that divides it, and whether there is one.
    pub fn without_root_at_zero(self) -> (Self, bool) {
        let lowest = self.powers().min().unwrap_or(0);
        let lower = |terms: Terms| terms.into_iter().map(|(k, x)| (k - lowest, x)).collect();
        (Self { re: lower(self.re), im: lower(self.im), ..self }, lowest > 0)
    }

    /// The value of a small constant, if it is a whole number.
    pub fn into_integer(self) -> Option<IBig> {
        let Some(value) = self.re.get(&0) else { return self.is_zero().then_some(IBig::ZERO) };
        let exponent = value.exponent.min(0);
        let one = Decimal::from(IBig::from(self.denominator.clone()));
        let (top, bottom) = (value.in_units(exponent), one.in_units(exponent));
        (self.im.is_empty() && (&top % &bottom).is_zero()).then(|| top / bottom)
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
        let ((a, low_a), (b, low_b)) = (integers(a), integers(b));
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
