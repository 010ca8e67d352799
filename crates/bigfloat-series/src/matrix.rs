//! Square matrices and pencils of exact numbers.

use std::sync::Arc;

use crate::exact::{ExactError, PolynomialMatrix, Stop, Term};
use crate::{Complex, Memory, Number, Polynomial, Scalar};

/// A square matrix A, or a pencil of two, whose eigenvalues are the roots of det(x·B − A). Clones share it.
///
/// ```
/// use bigfloat_series::{Coefficients, Matrix};
///
/// let p = Matrix::new([[0, 1], [-2, -3]])?.characteristic()?;
/// assert_eq!([0, 1, 2].map(|k| p.exact(k).unwrap().re.to_f64()), [2.0, 3.0, 1.0]);
/// # Ok::<(), bigfloat_series::MatrixError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matrix {
    rows: usize,
    /// Each by rows. Without B, that is the identity.
    a: Arc<[Complex<Number>]>,
    b: Option<Arc<[Complex<Number>]>>,
    float_bits: Option<u32>,
}

/// Why a matrix is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MatrixError {
    /// The number of rows, and the length of one that has not as many entries.
    #[error("the matrix is not square: its height is {0}, and a row has the length {1}")]
    NotSquare(usize, usize),
    /// The entry in this row and column, both from 0, is NaN or infinite.
    #[error("the entry in row {} and column {} is not a finite number (NaN or infinity)", .0 + 1, .1 + 1)]
    NotFinite(usize, usize),
    /// There are more than [`Matrix::MAX_ROWS`] rows.
    #[error("the matrix is past the limit of {} rows", Matrix::MAX_ROWS)]
    TooManyRows,
    /// The entries are too long.
    #[error("the characteristic polynomial is past the limit of 2^21 bits for a coefficient")]
    TooLong,
    /// The two matrices of a pencil have these numbers of rows.
    #[error("the matrices of a pencil must be of one size, and these have {0} and {1} rows")]
    Unequal(usize, usize),
    /// det(x·B − A) is zero.
    #[error("the pencil is singular: det(xB - A) is zero for every x")]
    Singular,
    /// The work would not fit in the memory allowed.
    #[error("there is not enough memory for the characteristic polynomial")]
    Memory,
    /// The caller's `stop` returned true.
    #[error("the work on the matrix was stopped")]
    Stopped,
}

impl From<ExactError> for MatrixError {
    fn from(error: ExactError) -> Self {
        match error {
            ExactError::Memory => Self::Memory,
            ExactError::Stopped => Self::Stopped,
            _ => Self::TooLong,
        }
    }
}

impl Matrix {
    /// The most rows of a matrix.
    pub const MAX_ROWS: usize = 1000;

    /// From its rows, which may hold any kind of [`Scalar`]. Floats are taken exactly.
    pub fn new<T: Scalar>(rows: impl IntoIterator<Item: AsRef<[T]>>) -> Result<Self, MatrixError> {
        let rows: Vec<_> = rows.into_iter().collect();
        let n = rows.len();
        rows.iter().try_for_each(|row| Self::check_shape(n, row.as_ref().len()))?;
        let mut entries = Vec::with_capacity(n * n);
        for (i, row) in rows.iter().enumerate() {
            for (j, entry) in row.as_ref().iter().enumerate() {
                entries.push(entry.to_exact().ok_or(MatrixError::NotFinite(i, j))?);
            }
        }
        Ok(Self { rows: n, a: entries.into(), b: None, float_bits: T::FLOAT_BITS })
    }

    /// Refuses a matrix of this shape, before it is made.
    pub fn check_shape(rows: usize, columns: usize) -> Result<(), MatrixError> {
        match rows {
            _ if rows != columns => Err(MatrixError::NotSquare(rows, columns)),
            0..=Self::MAX_ROWS => Ok(()),
            _ => Err(MatrixError::TooManyRows),
        }
    }

    /// The pencil of this matrix as A, and another as B. That may be singular.
    pub fn over(self, b: Self) -> Result<Self, MatrixError> {
        if self.rows != b.rows {
            return Err(MatrixError::Unequal(self.rows, b.rows));
        }
        let float_bits = [self.float_bits, b.float_bits].into_iter().flatten().min();
        Ok(Self { b: Some(b.a), float_bits, ..self })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The entries of A, row after row.
    pub fn a(&self) -> &[Complex<Number>] {
        &self.a
    }

    /// The same of B, for a pencil.
    pub fn b(&self) -> Option<&[Complex<Number>]> {
        self.b.as_deref()
    }

    /// If it was made of floats, the bits of their significands.
    pub fn float_bits(&self) -> Option<u32> {
        self.float_bits
    }

    /// det(x·B − A), exactly. It has one term more than there are rows, and a leading zero for each eigenvalue at infinity.
    pub fn characteristic(&self) -> Result<Polynomial, MatrixError> {
        self.characteristic_within(Memory::default(), &|| false)
    }

    /// The same with a limit on memory. It gives up once `stop` returns true.
    pub fn characteristic_within(
        &self,
        memory: Memory,
        stop: Stop<'_>,
    ) -> Result<Polynomial, MatrixError> {
        let n = self.rows;
        let row = |i: usize| {
            let of_a = self.a[i * n..][..n].iter().zip(0..).map(|(z, column)| {
                let value = Complex::new(z.re.clone().negated(), z.im.clone().negated());
                Term { column, power: 0, value }
            });
            let linear = |(value, column)| Term { column, power: 1, value };
            match &self.b {
                Some(b) => {
                    of_a.chain(b[i * n..][..n].iter().cloned().zip(0..).map(linear)).collect()
                }
                None => of_a.chain([linear((Complex::new(1.into(), Number::ZERO), i))]).collect(),
            }
        };
        let matrix = PolynomialMatrix::new((0..n).map(row), memory, stop)?;
        if self.b.is_some() && matrix.seems_singular(stop) {
            return Err(MatrixError::Singular);
        }
        let mut terms = matrix.determinant(stop)?.into_values();
        terms.resize(n + 1, Complex::new(Number::ZERO, Number::ZERO));
        Ok(terms.into())
    }
}
