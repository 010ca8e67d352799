//! Estimates of what an expansion will cost, known before it is done.

use std::cell::Cell;
use std::f64::consts::LOG2_10;

use bigfloat_series::UBig;
use bigfloat_series::exact::lcm;
use dashu_base::BitTest;
use numeric_runtime::Sort;

use super::Ring;
use crate::graph::{Id, Node, Op};

/// The most bits in one coefficient, in one polynomial, and passing through all the products.
const MAX_COEFFICIENT: f64 = (1u64 << 25) as f64;
const MAX_BITS: f64 = (1u64 << 31) as f64;
const MAX_WORK: f64 = (1u64 << 37) as f64;
/// What a term takes besides its digits.
const OVERHEAD: f64 = 512.0;
/// The bytes that a polynomial takes besides its terms.
const EMPTY: f64 = 640.0;
/// The bits that an irrational constant is taken to have.
const IRRATIONAL: f64 = 8.0;
/// No denominator of more bits is computed.
const SHORT: f64 = (1 << 17) as f64;

pub(crate) const TOO_LONG: &str =
    "a coefficient would be past the limit of 10 million digits for an expression";
pub(crate) const TOO_LARGE: &str =
    "the expansion would be past the limit of 256 MiB, or take too long";

/// A polynomial over a common denominator.
#[derive(Clone, Debug)]
pub(crate) struct Size {
    degree: f64,
    pub terms: f64,
    /// log2 of the sum of the moduli of the coefficients.
    norm: f64,
    /// log2 of the denominator: the part that is a power of ten, and the rest.
    tens: f64,
    other: f64,
    /// That rest itself, while it is short. The denominators of a recurrence or of 1/k! share most of their factors.
    denominator: Option<UBig>,
}

impl Size {
    const ONE: Self = Self {
        degree: 0.0,
        terms: 1.0,
        norm: 0.0,
        tens: 0.0,
        other: 0.0,
        denominator: Some(UBig::ONE),
    };

    pub fn bits(&self) -> f64 {
        self.norm.max(0.0) + self.tens + self.other
    }

    /// About the bytes that computing it takes: the last product holds some eight copies of its digits.
    pub fn bytes(&self) -> u64 {
        (self.terms * (self.bits() + OVERHEAD)) as u64
    }

    pub fn is_too_long(&self) -> bool {
        self.bits() > MAX_COEFFICIENT
    }

    /// Whether a polynomial of this degree can be written out in full, zeros included.
    pub fn fits_dense(degree: usize) -> bool {
        degree as f64 * OVERHEAD <= MAX_BITS
    }
}

/// It gives up at the first node that is past a limit.
#[derive(Default)]
pub(crate) struct Sizes {
    /// Whether products go term by term, as they do in balls.
    pub is_naive: bool,
    /// The bits that have passed through sums and products.
    pub work: Cell<f64>,
    /// The most bytes that the operands of one sum take together.
    pub held: Cell<f64>,
    pub fault: Cell<&'static str>,
}

impl Sizes {
    fn paid(&self, size: Size, operations: f64) -> Size {
        self.work.update(|work| work + operations * (size.bits() + OVERHEAD));
        size
    }
}

impl Ring for Sizes {
    type Value = Size;

    fn leaf(&self, _: Id, node: &Node, operand: Option<&Size>) -> Size {
        match (&node.op, node.number(), operand) {
            (Op::Number(parts), Some(number), _) => {
                let size = Size {
                    norm: number.to_wide(&mut Default::default()).log2_norm().max(-1e18),
                    tens: (-parts.2).max(0) as f64 * LOG2_10,
                    other: (parts.1.bit_len() - 1) as f64,
                    denominator: Some(parts.1.clone()),
                    ..Size::ONE
                };
                self.work.update(|work| work + 32.0 * size.bits());
                size
            }
            (Op::Variable, ..) => Size { degree: 1.0, ..Size::ONE },
            (Op::Unit, ..) => Size::ONE,
            // The denominator of a reciprocal is the numerator, or for a complex number its square.
            (Op::Inverse, _, Some(x)) => {
                let other = x.bits() * if node.is_real { 1.0 } else { 2.0 };
                Size { norm: x.tens + x.other, other, denominator: None, ..Size::ONE }
            }
            _ => Size { norm: IRRATIONAL, ..Size::ONE },
        }
    }

    fn sum(&self, sizes: Vec<Size>) -> Size {
        let stored = |size: &Size| EMPTY + size.bytes() as f64 / 8.0;
        self.held.update(|held| held.max(sizes.iter().map(stored).sum()));
        let most = |part: fn(&Size) -> f64| sizes.iter().map(part).fold(f64::MIN, f64::max);
        let degree = most(|size| size.degree);
        let top = most(|size| size.norm);
        let norm = top + sizes.iter().map(|size| (size.norm - top).exp2()).sum::<f64>().log2();
        // Long denominators of exactly the same size are taken to be the same.
        let mut multiple = UBig::ONE;
        let mut long = Vec::new();
        for size in &sizes {
            match size
                .denominator
                .as_ref()
                .filter(|_| size.other.max(multiple.bit_len() as f64) < SHORT)
            {
                Some(own) => multiple = lcm(multiple, own),
                None => long.push(size.other),
            }
        }
        long.order_by(f64::total_cmp);
        long.dedup();
        let other = (multiple.bit_len() - 1) as f64 + long.iter().sum::<f64>();
        let denominator = long.is_empty().then_some(multiple);
        let terms: f64 = sizes.iter().map(|size| size.terms).sum();
        let tens = most(|size| size.tens);
        self.paid(
            Size { degree, terms: terms.min(degree + 1.0), norm, tens, other, denominator },
            terms,
        )
    }

    fn mul(&self, a: &Size, b: &Size) -> Size {
        let degree = a.degree + b.degree;
        let pairs = a.terms * b.terms;
        let denominator = a.denominator.as_ref().zip(b.denominator.as_ref());
        let denominator = denominator.filter(|_| a.other + b.other < SHORT).map(|(a, b)| a * b);
        let size = Size {
            degree,
            terms: pairs.min(degree + 1.0),
            norm: a.norm + b.norm,
            tens: a.tens + b.tens,
            other: denominator.as_ref().map_or(a.other + b.other, |x| (x.bit_len() - 1) as f64),
            denominator,
        };
        let is_fast = !self.is_naive && is_dense(a.terms, b.terms, degree);
        self.paid(size, if is_fast { 32.0 * (degree + 1.0) } else { pairs })
    }

    /// By repeated squaring. A power n of t terms has at most C(n + t − 1, t − 1) terms.
    fn power(&self, base: &Size, n: u64) -> Size {
        let most_terms = |n: u64| match base.terms {
            ..=64.0 => (1..base.terms as u64).map(|i| (n as f64 + i as f64) / i as f64).product(),
            _ => f64::INFINITY,
        };
        (0..n.ilog2()).rev().fold(base.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            let next = if n >> bit & 1 == 1 { self.mul(&square, base) } else { square };
            Size { terms: next.terms.min(most_terms(n >> bit)), ..next }
        })
    }

    fn accepts(&self, size: &Size) -> bool {
        self.fault.set(if size.is_too_long() { TOO_LONG } else { TOO_LARGE });
        !size.is_too_long() && size.bytes() as f64 <= MAX_BITS && self.work.get() <= MAX_WORK
    }
}

/// Whether a product is cheaper as one product of long integers than term by term.
pub(super) fn is_dense(left_terms: f64, right_terms: f64, degree: f64) -> bool {
    left_terms * right_terms > 32.0 * (degree + 1.0)
}
