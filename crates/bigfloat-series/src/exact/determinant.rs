//! The determinant of a matrix of polynomials, from its images modulo primes.
//!
//! Each row is first rid of its denominators. On the unit circle an entry is at most the sum of its coefficients' moduli, so
//! Hadamard's inequality bounds the determinant there, and with that its coefficients.

use dashu_int::{IBig, UBig};
use num_complex::Complex;
use numeric_runtime::Memory;

use super::elimination::{characteristic, eliminate, from_newton, interpolated};
use super::gaussian::Gaussian;
use super::{ExactError, Field, Stop, check_memory, from_images, lcm, numerator_over, poll};
use crate::point::length;
use crate::{Bound, Number, Point, Polynomial};

/// The most bits of a coefficient of the determinant, and its highest degree.
const MOST_BITS: u64 = 1 << 21;
const MOST_DEGREE: usize = 1 << 12;
/// Up to this degree, values at points cost less than a characteristic polynomial.
const FEW_POINTS: usize = 6;
/// So many primes are tried for a value that is not zero.
const WITNESSES: usize = 16;

/// One term of an entry.
#[derive(Clone, Debug)]
pub struct Term<T = Complex<Number>> {
    /// The column of the entry.
    pub column: usize,
    /// The power of the variable.
    pub power: usize,
    /// What that is multiplied by.
    pub value: T,
}

/// A square matrix of polynomials with rational coefficients, real or complex.
///
/// ```
/// use bigfloat_series::exact::{PolynomialMatrix, Term};
/// use bigfloat_series::{Coefficients, Complex, Memory, Number};
///
/// // The rows (x², 3) and (2, x).
/// let term = |column, power, n: i64| Term { column, power, value: Complex::new(n.into(), Number::ZERO) };
/// let rows = [vec![term(0, 2, 1), term(1, 0, 3)], vec![term(0, 0, 2), term(1, 1, 1)]];
/// let p = PolynomialMatrix::new(rows, Memory::default(), &|| false)?.determinant(&|| false)?;
/// assert_eq!([0, 3].map(|k| p.exact(k).unwrap().re.to_f64()), [-6.0, 1.0]);
/// # Ok::<(), bigfloat_series::exact::ExactError>(())
/// ```
#[derive(Debug)]
pub struct PolynomialMatrix {
    rows: Vec<Vec<Term<Gaussian>>>,
    /// The product of what the rows were multiplied by.
    divisor: UBig,
    /// Bounds on the degree of their determinant, and on the bits of its coefficients with their signs.
    degree: usize,
    bits: f64,
}

/// A row over the integers, and what it was multiplied by.
fn cleared(mut row: Vec<Term>) -> Result<(Vec<Term<Gaussian>>, UBig), ExactError> {
    row.retain(|term| !super::is_zero(&term.value));
    let mut common = UBig::ONE;
    let mut fractions = Vec::with_capacity(row.len());
    for Term { value: Complex { re, im }, .. } in &row {
        if re.rational_bits().max(im.rational_bits()).max(length(common.as_ibig()) as u64)
            > MOST_BITS
        {
            return Err(ExactError::TooLarge);
        }
        let parts = [re, im].map(Number::to_rational);
        for denominator in parts.iter().map(|part| part.denominator()) {
            if !(&common % denominator).is_zero() {
                common = lcm(common, denominator);
            }
        }
        fractions.push(parts);
    }
    let whole = |(term, parts): (&Term, [_; 2])| {
        let [re, im] = parts.map(|part| numerator_over(&part, &common));
        Term { column: term.column, power: term.power, value: Gaussian { re, im } }
    };
    Ok((row.iter().zip(fractions).map(whole).collect(), common))
}

/// At least log2 of the length of a row on the unit circle, and at least zero.
fn log2_length(row: &[Term<Gaussian>], columns: usize) -> f64 {
    let mut moduli = vec![Bound::ZERO; columns];
    for Term { column, value, .. } in row {
        moduli[*column] =
            moduli[*column] + Point::new(value.re.clone(), value.im.clone(), 0).norm();
    }
    moduli.into_iter().map(|modulus| modulus * modulus).sum::<Bound>().log2().max(0.0) / 2.0 + 1e-6
}

impl PolynomialMatrix {
    /// From the terms of each row. It is [too large](ExactError::TooLarge) if its determinant may have a degree above 4096, or
    /// coefficients of more than 2²¹ bits.
    ///
    /// # Panics
    /// If a column is not below the number of rows.
    pub fn new(
        rows: impl IntoIterator<Item = Vec<Term>, IntoIter: ExactSizeIterator>,
        memory: Memory,
        stop: Stop<'_>,
    ) -> Result<Self, ExactError> {
        let rows = rows.into_iter();
        let n = rows.len();
        let mut matrix = Self { rows: Vec::new(), divisor: UBig::ONE, degree: 0, bits: 2.0 };
        let mut held = 0.0;
        for row in rows {
            poll(stop)?;
            let (row, common) = cleared(row)?;
            let bits = log2_length(&row, n);
            matrix.degree += row.iter().map(|term| term.power).max().unwrap_or(0);
            matrix.bits += bits;
            matrix.divisor *= common;
            if matrix.degree > MOST_DEGREE
                || matrix.bits.max(length(matrix.divisor.as_ibig()) as f64) > MOST_BITS as f64
            {
                return Err(ExactError::TooLarge);
            }
            held += row.len() as f64 * (bits / 4.0 + 64.0);
            check_memory(memory, held + matrix.bits * matrix.degree as f64)?;
            matrix.rows.push(row);
        }
        Ok(matrix)
    }

    /// The determinant. Its last coefficients may be zero.
    pub fn determinant(&self, stop: Stop<'_>) -> Result<Polynomial, ExactError> {
        let is_real = self.rows.iter().flatten().all(|term| term.value.im.is_zero());
        let image = |field: Field| {
            let here = Image::new(self, field).determinant(stop)?;
            if is_real {
                return Some(here);
            }
            let there = Image::new(self, field.conjugate()).determinant(stop)?;
            Some(field.separate(&here, &there).into_flattened())
        };
        let divisor = Number::from(IBig::from(self.divisor.clone()));
        let quotient =
            |n: IBig| Number::from(n).divided_by(&divisor).map_err(|_| ExactError::TooLarge);
        let integers = from_images(self.bits, 0, &image, stop)?;
        let parts = integers.into_iter().map(quotient).collect::<Result<Vec<_>, _>>()?;
        Ok(if is_real { parts.into() } else { Polynomial::from_pairs(parts) })
    }

    /// Whether the determinant vanishes at a random point modulo each of many primes. It is then almost surely zero.
    pub fn seems_singular(&self, stop: Stop<'_>) -> bool {
        let vanishes = |field| Image::new(self, field).value_at(random(field), stop) == Some(0.0);
        Field::all(0).take(WITNESSES).all(vanishes)
    }
}

/// A residue that has nothing to do with any matrix.
fn random(field: Field) -> f64 {
    field.pow(3.0, field.prime() / 1009)
}

/// The matrix modulo one prime. Its methods give `None` once they are stopped.
struct Image<'a> {
    matrix: &'a PolynomialMatrix,
    field: Field,
    /// That of each term.
    residues: Vec<f64>,
    /// The highest power of any.
    power: usize,
}

impl<'a> Image<'a> {
    fn new(matrix: &'a PolynomialMatrix, field: Field) -> Self {
        let terms = || matrix.rows.iter().flatten();
        let residues = terms().map(|term| field.of_gaussian(&term.value)).collect();
        Self { matrix, field, residues, power: terms().map(|term| term.power).max().unwrap_or(0) }
    }

    /// Square blocks side by side. Each has its own values in the place of the powers.
    fn blocks(&self, weights: &[&[f64]]) -> Vec<f64> {
        let Self { matrix, field, .. } = *self;
        let n = matrix.rows.len();
        let mut entries = vec![0.0; n * n * weights.len()];
        numeric_runtime::lanes::dispatch!(_ => {
            let mut residues = &self.residues[..];
            for (row, terms) in entries.chunks_exact_mut(n * weights.len()).zip(&matrix.rows) {
                for (block, weights) in row.chunks_exact_mut(n).zip(weights) {
                    for (&Term { column, power, .. }, &residue) in terms.iter().zip(residues) {
                        block[column] = field.reduced(block[column] + field.mul(residue, weights[power]));
                    }
                }
                residues = &residues[terms.len()..];
            }
        });
        entries
    }

    fn value_at(&self, x: f64, stop: Stop<'_>) -> Option<f64> {
        let n = self.matrix.rows.len();
        if n == 0 {
            return Some(1.0);
        }
        let powers = std::iter::successors(Some(1.0), |&power| Some(self.field.mul(power, x)));
        let powers: Vec<_> = powers.take(self.power + 1).collect();
        eliminate(self.field, n, &mut self.blocks(&[&powers]), stop)
    }

    /// For two blocks C and R, det(t·C − R) as det C·det(t − C⁻¹·R). `None` also if C is singular.
    fn of_pencil(&self, weights: [&[f64]; 2], stop: Stop<'_>) -> Option<Vec<f64>> {
        let n = self.matrix.rows.len();
        let mut entries = self.blocks(&weights);
        let factor = eliminate(self.field, n, &mut entries, stop).filter(|&x| x != 0.0)?;
        let quotient: Vec<_> = entries.chunks_exact(2 * n).map(|row| &row[n..]).collect();
        let monic = characteristic(self.field, n, quotient.concat(), stop)?;
        Some(monic.into_iter().map(|a| self.field.mul(a, factor)).collect())
    }

    /// The determinant of M₀ + x·M₁. If M₁ is singular, it is that of C + (x − s)·M₁ for a random s, taken in 1/(x − s).
    fn of_linear(&self, stop: Stop<'_>) -> Option<Vec<f64>> {
        self.of_pencil([&[0.0, 1.0], &[-1.0, 0.0]], stop).or_else(|| {
            let shift = random(self.field);
            let mut terms = self.of_pencil([&[1.0, shift], &[0.0, -1.0]], stop)?;
            terms.reverse();
            terms.truncate(self.matrix.degree + 1);
            from_newton(self.field, &mut terms, |_| shift);
            Some(terms)
        })
    }

    fn determinant(&self, stop: Stop<'_>) -> Option<Vec<f64>> {
        let degree = self.matrix.degree;
        let by_values = || {
            let values = (0..=degree).map(|x| self.value_at(x as f64, stop));
            Some(interpolated(self.field, values.collect::<Option<_>>()?))
        };
        (self.power == 1 && degree > FEW_POINTS)
            .then(|| self.of_linear(stop))
            .flatten()
            .or_else(by_values)
    }
}
