//! Division, gcd and square-free splitting modulo a prime, in quasi-linear time.
//!
//! A polynomial is its residues from degree 0 up, and the last of them is not zero.

use std::cell::OnceCell;

use numeric_runtime::lanes::dispatch;

use super::field::Field;
use super::transform::Transforms;
use super::{ExactError, Stop, poll};

/// A polynomial modulo a prime, from degree 0 up. Its last residue is not zero.
pub type Residues = Vec<f64>;
/// It takes one pair of remainders to a later pair, and has the determinant ±1.
type Matrix = [[Residues; 2]; 2];

/// Up to this many terms, the quadratic methods are faster.
const SHORT: usize = 192;

/// The polynomials over a field, up to some degree.
pub struct Polynomials<'a> {
    field: Field,
    degree: usize,
    transforms: OnceCell<Transforms>,
    stop: Stop<'a>,
}

pub(super) fn trimmed(mut p: Residues) -> Residues {
    while p.pop_if(|x| *x == 0.0).is_some() {}
    p
}

impl<'a> Polynomials<'a> {
    /// The field must be one of [`Field::all`] for this degree.
    pub fn new(field: Field, degree: usize, stop: Stop<'a>) -> Self {
        Self { field, degree, transforms: OnceCell::new(), stop }
    }

    fn transforms(&self) -> &Transforms {
        self.transforms.get_or_init(|| Transforms::new(self.field, self.degree))
    }

    /// Subtracts `factor`·x^`shift`·b from a, and leaves any leading zeros.
    fn subtract(&self, a: &mut Residues, factor: f64, shift: usize, b: &[f64]) {
        let field = self.field;
        a.resize(a.len().max(shift + b.len()), 0.0);
        dispatch!(_ => for (x, &y) in a[shift..].iter_mut().zip(b) {
            *x = field.reduced(*x - field.mul(y, factor));
        });
    }

    /// a − q·b.
    pub fn less_product(&self, mut a: Residues, q: &[f64], b: &[f64]) -> Residues {
        let (short, long) = if q.len() < b.len() { (q, b) } else { (b, q) };
        if short.len() > SHORT / 4 {
            self.subtract(&mut a, 1.0, 0, &self.product(q, b, q.len() + b.len() - 1));
        } else {
            short.iter().enumerate().for_each(|(k, &x)| self.subtract(&mut a, x, k, long));
        }
        trimmed(a)
    }

    /// The first `terms` terms of a product.
    fn product(&self, a: &[f64], b: &[f64], terms: usize) -> Residues {
        let [a, b] = [a, b].map(|p| &p[..p.len().min(terms)]);
        let [x, y] = [a, b].map(|p| self.transforms().forward(p, a.len() + b.len() - 1));
        let mut product = self.transforms().products(&[[&x, &y]]);
        product.resize(terms, 0.0);
        product
    }

    /// The quotient and the remainder, for b other than zero.
    pub fn divide(&self, mut a: Residues, b: &[f64]) -> (Residues, Residues) {
        let terms = (a.len() + 1).saturating_sub(b.len());
        let inverse = self.field.inverse(b[b.len() - 1]);
        if terms.min(b.len()) <= SHORT {
            let mut quotient = vec![0.0; terms];
            for shift in (0..terms).rev() {
                quotient[shift] = self.field.mul(a[shift + b.len() - 1], inverse);
                self.subtract(&mut a, quotient[shift], shift, b);
            }
            return (quotient, trimmed(a));
        }
        // In reverse, the quotient is a series. Newton's step for s = 1/b is s + s·(1 − b·s).
        let reversed = |p: &[f64]| p.iter().rev().take(terms).copied().collect::<Residues>();
        let divisor = reversed(b);
        let mut series = vec![inverse];
        while series.len() < terms {
            let known = series.len();
            let next = terms.min(2 * series.len());
            let excess = self.product(&divisor, &series, next);
            let step = self.product(&excess[known..], &series, next - known);
            series.extend(step.iter().map(|x| -x));
        }
        let quotient = reversed(&self.product(&reversed(&a), &series, terms));
        let remainder = self.less_product(a, &quotient, b);
        (quotient, remainder)
    }

    /// One step of Euclid's algorithm, which the matrix follows.
    fn step(&self, [a, b]: [Residues; 2], matrix: &mut Matrix) -> [Residues; 2] {
        let (quotient, remainder) = self.divide(a, &b);
        matrix.swap(0, 1);
        let [upper, lower] = matrix;
        for (entry, above) in lower.iter_mut().zip(upper) {
            *entry = self.less_product(std::mem::take(entry), &quotient, above);
        }
        [b, remainder]
    }

    /// The matrix times each column, where no result has more than `terms` terms.
    fn apply<const N: usize>(
        &self,
        matrix: &Matrix,
        columns: [[&Residues; 2]; N],
        terms: usize,
    ) -> [[Residues; 2]; N] {
        let transforms = self.transforms();
        let forward = |p: &Residues| transforms.forward(p, terms);
        let rows = matrix.each_ref().map(|row| row.each_ref().map(forward));
        columns.map(|column| {
            let [x, y] = column.map(forward);
            rows.each_ref().map(|[a, b]| trimmed(transforms.products(&[[a, &x], [b, &y]])))
        })
    }

    /// Thull and Yap's half-gcd. For deg a > deg b, the matrix that gives the two successive remainders
    /// whose degrees lie on either side of half that of a.
    fn half(&self, a: &[f64], b: &[f64]) -> Result<Matrix, ExactError> {
        let middle = a.len() / 2;
        let mut pair = [a.to_vec(), b.to_vec()];
        let mut first = [[vec![1.0], Vec::new()], [Vec::new(), vec![1.0]]];
        poll(self.stop)?;
        if a.len() <= SHORT || b.len() <= middle {
            while pair[1].len() > middle {
                pair = self.step(pair, &mut first);
            }
            return Ok(first);
        }
        first = self.half(&a[middle..], &b[middle..])?;
        pair = self.advance(&first, &pair);
        if pair[1].len() > middle {
            pair = self.step(pair, &mut first);
        }
        if pair[1].len() <= middle {
            return Ok(first);
        }
        let cut = 2 * middle + 1 - pair[0].len();
        let second = self.half(&pair[0][cut..], &pair[1][cut..])?;
        let [[a, b], [c, d]] = &first;
        let [[a, c], [b, d]] =
            self.apply(&second, [[a, c], [b, d]], d.len() + second[1][1].len() - 1);
        Ok([[a, b], [c, d]])
    }

    /// The remainders that a matrix leads to. They are no longer than those it starts from.
    fn advance(&self, matrix: &Matrix, [a, b]: &[Residues; 2]) -> [Residues; 2] {
        let [pair] = self.apply(matrix, [[a, b]], a.len());
        pair
    }

    /// The monic gcd, for a other than zero.
    pub fn gcd(&self, mut a: Residues, mut b: Residues) -> Result<Residues, ExactError> {
        while !b.is_empty() {
            let remainder = self.divide(a, &b).1;
            (a, b) = (b, remainder);
            if b.len() > 4 * SHORT {
                [a, b] = self.advance(&self.half(&a, &b)?, &[a, b]);
            }
        }
        let inverse = self.field.inverse(a[a.len() - 1]);
        Ok(a.into_iter().map(|x| self.field.mul(x, inverse)).collect())
    }

    pub(super) fn derivative(&self, p: &[f64]) -> Residues {
        p.iter().enumerate().skip(1).map(|(k, &a)| self.field.mul(a, k as f64)).collect()
    }

    /// Yun's algorithm: for each multiplicity above 1, the monic factor that has its roots once each.
    pub(super) fn repeated_factors(
        &self,
        p: Residues,
    ) -> Result<Vec<(Residues, usize)>, ExactError> {
        let derivative = self.derivative(&p);
        let mut factors = Vec::new();
        let common = self.gcd(p.clone(), derivative.clone())?;
        if common.len() == 1 {
            return Ok(factors);
        }
        // At multiplicity m, `rest` is the product of the factors fᵢ from m on, and `weighted` is
        // `rest` times Σ (i − m + 1)·fᵢ′/fᵢ.
        let mut rest = self.divide(p, &common).0;
        let mut weighted = self.divide(derivative, &common).0;
        for multiplicity in 1.. {
            if rest.len() == 1 {
                break;
            }
            let lowered = self.less_product(weighted, &[1.0], &self.derivative(&rest));
            let factor = self.gcd(rest.clone(), lowered.clone())?;
            (rest, weighted) = (self.divide(rest, &factor).0, self.divide(lowered, &factor).0);
            if factor.len() > 1 && multiplicity > 1 {
                factors.push((factor, multiplicity));
            }
        }
        Ok(factors)
    }
}
