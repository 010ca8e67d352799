//! Formulas as they are written.

use std::fmt;
use std::sync::Arc;

use bigfloat_series::{Coefficients, Complex, IBig, Number, RBig, Series};
use dashu_base::{Gcd, UnsignedAbs};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Family, MAX_DEGREE};

/// Numbers are added and multiplied at once only while they have fewer bits than this.
const SHORT: u64 = 1 << 12;

/// Coefficients that several owners share.
pub type Shared = Arc<dyn Coefficients + Send>;

pub(crate) struct Listed {
    pub source: Shared,
    pub series: Option<Series>,
    /// Whether the coefficients only bound the moduli of those of the powers.
    pub is_majorant: bool,
}

impl fmt::Debug for Listed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Listed").field("terms", &self.source.terms()).finish_non_exhaustive()
    }
}

/// A formula in one variable, built with `+`, `-`, `*`, `/` and the methods below.
///
/// A clone shares its parts, so a loop that builds each term from the last ones makes a recurrence, at a constant
/// cost for each step. Building never fails: [`Equation::new`](crate::Equation::new) names any fault.
///
/// ```
/// use polyformula::{Equation, Formula};
///
/// let x = Formula::variable();
/// let secular: Formula = (1..=1000).map(|k| 1 / (&x + Formula::from(k) / 1000)).sum();
/// assert_eq!(Equation::new(&(secular - Formula::pi()))?.degree(), 1000);
/// # Ok::<(), polyformula::FormulaError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Formula(Arc<Node>);

struct Node {
    kind: Kind,
    parts: Vec<Formula>,
    place: Option<usize>,
    is_constant: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Number(Number),
    Unit,
    Pi,
    Variable,
    /// The coefficient at this index of a source that is given apart.
    Given(usize),
    /// The derivative of this order of a polynomial that is given by its coefficients. Its part is the variable.
    Listed(Arc<Listed>, usize),
    Sum,
    Product,
    Power(u64),
    Inverse,
    /// The principal root of this order.
    Root(u64),
    /// The principal value of the first part to the power of the second.
    Raise,
    Call(Function),
    /// The member of this index. The parts are the argument and then the parameters.
    Member(Family, usize),
    /// Of so many rows. The parts are its entries, by rows.
    Determinant(usize),
    /// What was asked for makes no sense, for this reason.
    Invalid(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Atan,
}

impl Drop for Node {
    /// A recurrence is too deep to be dropped by recursion.
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.parts);
        while let Some(Formula(part)) = pending.pop() {
            if let Some(mut node) = Arc::into_inner(part) {
                pending.append(&mut node.parts);
            }
        }
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Formula").field(self.kind()).finish_non_exhaustive()
    }
}

impl Formula {
    pub(crate) fn new(kind: Kind, parts: Vec<Self>) -> Self {
        let is_constant = !matches!(kind, Kind::Variable) && parts.iter().all(Self::is_constant);
        Self(Arc::new(Node { kind, parts, place: None, is_constant }))
    }

    /// The variable.
    pub fn variable() -> Self {
        Self::new(Kind::Variable, Vec::new())
    }

    /// The imaginary unit.
    pub fn i() -> Self {
        Self::new(Kind::Unit, Vec::new())
    }

    /// π.
    pub fn pi() -> Self {
        Self::new(Kind::Pi, Vec::new())
    }

    /// The power with this whole exponent.
    pub fn pow(&self, exponent: i64) -> Self {
        let base = if exponent < 0 { self.inverse() } else { self.clone() };
        let n = exponent.unsigned_abs();
        match base.short().filter(|x| x.rational_bits().saturating_mul(n) < SHORT) {
            Some(x) => x.to_rational().pow(n as isize).into(),
            None if n == 1 => base,
            None => Self::new(Kind::Power(n), vec![base]),
        }
    }

    /// The power with the exponent `numerator`/`denominator`.
    ///
    /// It is the principal value. If all such powers have one base, which is linear in the variable, the formula needs no region:
    /// its roots are then the real ones at which that base is positive.
    pub fn pow_ratio(&self, numerator: i64, denominator: u64) -> Self {
        if denominator == 0 {
            return Self::new(Kind::Invalid("division by zero"), Vec::new());
        }
        let common = numerator.unsigned_abs().gcd(denominator);
        let whole = (i128::from(numerator) / i128::from(common)) as i64;
        match denominator / common {
            1 => self.pow(whole),
            order => Self::new(Kind::Root(order), vec![self.clone()]).pow(whole),
        }
    }

    /// The principal value of any power, exp(`exponent`·log `self`). A positive power of zero is zero.
    pub fn pow_any(&self, exponent: impl Into<Self>) -> Self {
        let exponent = exponent.into();
        let parts = |x: RBig| {
            Some((i64::try_from(x.numerator()).ok()?, u64::try_from(x.denominator()).ok()?))
        };
        let is_small =
            |&(top, bottom): &(i64, u64)| top.unsigned_abs().max(bottom) <= MAX_DEGREE as u64;
        match exponent.short().and_then(|x| parts(x.to_rational())).filter(is_small) {
            Some((top, bottom)) => self.pow_ratio(top, bottom),
            None => Self::new(Kind::Raise, vec![self.clone(), exponent]),
        }
    }

    /// The principal square root.
    pub fn sqrt(&self) -> Self {
        self.call(Function::Sqrt)
    }

    /// The exponential.
    pub fn exp(&self) -> Self {
        self.call(Function::Exp)
    }

    /// The principal natural logarithm.
    pub fn log(&self) -> Self {
        self.call(Function::Log)
    }

    /// The sine.
    pub fn sin(&self) -> Self {
        self.call(Function::Sin)
    }

    /// The cosine.
    pub fn cos(&self) -> Self {
        self.call(Function::Cos)
    }

    /// The tangent.
    pub fn tan(&self) -> Self {
        self.sin() / self.cos()
    }

    /// The hyperbolic sine.
    pub fn sinh(&self) -> Self {
        (self.exp() - (-self).exp()) / 2
    }

    /// The hyperbolic cosine.
    pub fn cosh(&self) -> Self {
        (self.exp() + (-self).exp()) / 2
    }

    /// The hyperbolic tangent.
    pub fn tanh(&self) -> Self {
        self.sinh() / self.cosh()
    }

    /// The principal arctangent.
    pub fn atan(&self) -> Self {
        self.call(Function::Atan)
    }

    fn call(&self, function: Function) -> Self {
        Self::new(Kind::Call(function), vec![self.clone()])
    }

    /// The member of index `n` of a family, at this formula. `parameters` are as many constants as the family has.
    ///
    /// ```
    /// use polyformula::{Equation, Family, Formula};
    ///
    /// let jacobi = Formula::variable().member(Family::Jacobi, 40, &[1.into(), 2.into()]);
    /// assert_eq!(Equation::new(&jacobi)?.degree(), 40);
    /// # Ok::<(), polyformula::FormulaError>(())
    /// ```
    pub fn member(&self, family: Family, n: usize, parameters: &[Self]) -> Self {
        let kind = if parameters.len() != family.parameters() {
            Kind::Invalid("the family has another number of parameters")
        } else if !parameters.iter().all(Self::is_constant) {
            Kind::Invalid("the parameters of a family must be constants")
        } else {
            Kind::Member(family, n)
        };
        Self::new(kind, [std::slice::from_ref(self), parameters].concat())
    }

    /// The determinant of a square matrix of up to [`MAX_ROWS`](crate::MAX_ROWS) rows. If its entries are polynomials with rational
    /// coefficients, it may have 1000.
    pub fn determinant(rows: Vec<Vec<Self>>) -> Self {
        let kind = if rows.iter().all(|row| row.len() == rows.len()) {
            Kind::Determinant(rows.len())
        } else {
            Kind::Invalid("the matrix of a determinant must be square")
        };
        Self::new(kind, rows.concat())
    }

    /// Marks a formula that has just been built. An [error](crate::FormulaError::place) in it then gives this `place`.
    pub fn at(mut self, place: usize) -> Self {
        if let Some(node) = Arc::get_mut(&mut self.0) {
            node.place.get_or_insert(place);
        }
        self
    }

    /// Whether the variable is nowhere in it.
    pub fn is_constant(&self) -> bool {
        self.0.is_constant
    }

    /// At least the degree of it and of each of its parts, as if no terms cancelled. `None` unless it is written as a polynomial.
    pub fn degree_bound(&self) -> Option<u64> {
        let mut pending = vec![self];
        let mut known = FxHashMap::<usize, u64>::default();
        while let Some(&node) = pending.last() {
            let waiting = pending.len();
            let parts = if node.is_constant() { &[] } else { node.parts() };
            pending.extend(parts.iter().filter(|part| !known.contains_key(&part.address())));
            if pending.len() > waiting {
                continue;
            }
            let degrees = parts.iter().map(|part| known[&part.address()]);
            let most = degrees.clone().max().unwrap_or(0);
            let degree = match *node.kind() {
                _ if node.is_constant() => 0,
                Kind::Variable => 1,
                Kind::Sum => most,
                Kind::Product => degrees.fold(0, u64::saturating_add),
                Kind::Power(n) => most.saturating_mul(n),
                Kind::Member(_, n) | Kind::Determinant(n) => most.saturating_mul(n as u64),
                _ => return None,
            };
            known.insert(node.address(), degree);
            pending.pop();
        }
        known.into_values().max()
    }

    /// Its value, if it is a number, or was made from short numbers by arithmetic.
    pub fn as_number(&self) -> Option<&Number> {
        if let Kind::Number(number) = self.kind() { Some(number) } else { None }
    }

    /// Whether the variable is in the argument of an elementary function, or in a power that is no fraction.
    pub(crate) fn is_transcendental(&self) -> bool {
        self.nodes()
            .any(|node| !node.is_constant() && matches!(node.kind(), Kind::Call(_) | Kind::Raise))
    }

    /// Whether it is the number zero.
    pub(crate) fn is_zero(&self) -> bool {
        self.as_number().is_some_and(Number::is_zero)
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub(crate) fn parts(&self) -> &[Self] {
        &self.0.parts
    }

    pub(crate) fn place(&self) -> Option<usize> {
        self.0.place
    }

    /// The same for all its clones, and no other formula's while it lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Each of its nodes, once.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            let is_new = |part: &&Self| !part.is_shared() || seen.insert(part.address());
            pending.extend(node.parts().iter().rev().filter(is_new));
            Some(node)
        })
    }

    /// Its value, if it is a number that is quick to compute with.
    pub(crate) fn short(&self) -> Option<&Number> {
        self.as_number().filter(|x| x.rational_bits() < SHORT)
    }

    pub(crate) fn inverse(&self) -> Self {
        let number = self.as_number().and_then(|x| Number::from(1).divided_by(x).ok());
        number.map_or_else(|| Self::new(Kind::Inverse, vec![self.clone()]), Self::from)
    }

    /// A sum or a product. The short numbers among its parts become one, by `join`.
    pub(crate) fn joined(
        kind: Kind,
        parts: impl Iterator<Item = Self>,
        empty: i64,
        join: fn(&Number, &Number) -> Number,
    ) -> Self {
        let mut number = None::<Self>;
        let mut others = Vec::new();
        for part in parts {
            match (number.as_ref().and_then(Self::short), part.short()) {
                (Some(a), Some(b)) => number = Some(join(a, b).into()),
                (None, Some(_)) => others.extend(number.replace(part)),
                (_, None) => others.push(part),
            }
        }
        others.splice(..0, number);
        match others.len() {
            0 => empty.into(),
            1 => others.remove(0),
            _ => Self::new(kind, others),
        }
    }

    /// The a and b for which it is a + b·x, if it is written so with short real numbers.
    pub(crate) fn line(&self) -> Option<[RBig; 2]> {
        self.line_within(&mut 64)
    }

    fn line_within(&self, budget: &mut usize) -> Option<[RBig; 2]> {
        *budget = budget.checked_sub(1)?;
        let mut parts = self.parts().iter().map(|part| part.line_within(budget));
        match self.kind() {
            Kind::Number(_) => Some([self.short()?.to_rational(), RBig::ZERO]),
            Kind::Variable => Some([RBig::ZERO, RBig::ONE]),
            Kind::Sum => {
                parts.try_fold([RBig::ZERO; 2], |[a, b], part| part.map(|[c, d]| [a + c, b + d]))
            }
            Kind::Product => parts.try_fold([RBig::ONE, RBig::ZERO], |[a, b], part| {
                let [c, d] = part.filter(|[_, d]| b.is_zero() || d.is_zero())?;
                Some([&a * &c, a * d + b * c])
            }),
            _ => None,
        }
    }
}

impl From<Number> for Formula {
    fn from(number: Number) -> Self {
        Self::new(Kind::Number(number), Vec::new())
    }
}

impl From<Complex<Number>> for Formula {
    fn from(Complex { re, im }: Complex<Number>) -> Self {
        if im.is_zero() { re.into() } else { Self::from(re) + Self::from(im) * Self::i() }
    }
}

impl From<f64> for Formula {
    /// The binary value of a finite float. For exactly 1/10, divide, or parse a [`Number`].
    fn from(x: f64) -> Self {
        let invalid = |_| Self::new(Kind::Invalid("a number is NaN or infinite"), Vec::new());
        Number::try_from(x).map_or_else(invalid, Self::from)
    }
}

macro_rules! from_numbers {
    ($($number:ty => $via:ty),*) => {$(
        impl From<$number> for Formula {
            fn from(x: $number) -> Self {
                Number::from(<$via>::from(x)).into()
            }
        }
    )*};
}
from_numbers!(i32 => i64, i64 => i64, usize => IBig, IBig => IBig, RBig => RBig);

/// The k-th root of a number that is not negative, if it is rational.
pub(crate) fn exact_root(x: &RBig, k: u64) -> Option<RBig> {
    use dashu_base::BitTest;
    let root = |n: bigfloat_series::UBig| {
        if n.bit_len() <= 1 {
            return Some(n);
        }
        let k = usize::try_from(k).ok().filter(|&k| k < n.bit_len())?;
        Some(n.nth_root(k)).filter(|root| root.pow(k) == n)
    };
    Some(RBig::from_parts(
        root(x.numerator().unsigned_abs())?.into(),
        root(x.denominator().clone())?,
    ))
}
