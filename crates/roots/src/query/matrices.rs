//! The questions of a [`Solver`], for matrices.

use bigfloat_series::{
    Bound, Complex, Matrix, MatrixError, Number, Polynomial, PowersOfTen, Scalar,
};

use super::solution::Solution;
use super::solver::Solver;
use crate::error::Error;
use crate::settings::Uncertainty;
use crate::settings::original::Original;

impl Solver {
    /// Finds and proves the finite eigenvalues of a matrix or a pencil, with their algebraic multiplicities.
    ///
    /// They are the roots of its exact [characteristic polynomial](Matrix::characteristic), which any further question takes. An
    /// [uncertainty](Self::uncertainty) is that of the entries.
    ///
    /// ```
    /// use roots::{Matrix, Solver};
    ///
    /// let solution = Solver::new().eigenvalues(&Matrix::new([[3, 1], [-1, 1]])?)?;
    /// assert_eq!(solution.roots()[0].multiplicity(), 2);
    /// assert_eq!(solution.to_complex()?, [2.0.into(); 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn eigenvalues(&self, matrix: &Matrix) -> Result<Solution, Error> {
        let alarm = self.settings.limits.start();
        let mut solver = self.clone().for_matrix(matrix)?;
        let polynomial = self.characteristic(matrix)?;
        solver.settings.limits.time = alarm.left();
        solver.solve(&polynomial)
    }

    /// The characteristic polynomial, on its threads and within its limits.
    pub fn characteristic(&self, matrix: &Matrix) -> Result<Polynomial, Error> {
        self.check_options()?;
        let alarm = self.settings.limits.start();
        let found = self.on_threads(|| {
            matrix.characteristic_within(self.settings.memory, &|| alarm.reason().is_some())
        })?;
        found.map_err(|error| match alarm.reason() {
            Some(reason) if error == MatrixError::Stopped => Error::Stopped(reason),
            _ => error.into(),
        })
    }

    /// The solver for the characteristic polynomial of this matrix.
    pub(crate) fn for_matrix(mut self, matrix: &Matrix) -> Result<Self, Error> {
        Error::unless(self.settings.series.is_none(), "a series", "given by its coefficients")?;
        if let Some(uncertainty) = &mut self.settings.uncertainty {
            Error::unless(
                uncertainty.is_uniform(),
                "the uncertainty of a matrix",
                "one share or one distance for all its entries",
            )?;
            *uncertainty =
                numeric_runtime::environment::standard(|| of_coefficients(matrix, uncertainty));
        }
        self.settings.original = Some(Original::Matrix(matrix.clone()));
        Ok(self)
    }
}

/// At least the Euclidean length of a vector with these moduli.
fn length(moduli: impl Iterator<Item = Bound>) -> Bound {
    let square: Bound = moduli.map(|x| x * x).sum();
    // The logarithm is off by a few roundings of itself.
    if square.is_zero() {
        square
    } else {
        Bound::exp2(square.log2() / 2.0 + 1e-12 * (1.0 + square.log2().abs()))
    }
}

/// How far the coefficients of det(xB − A) can move, if the entries have this tolerance.
///
/// Let row i have the lengths αᵢ in A and βᵢ in B, and move by dᵢ and eᵢ. The determinant is linear in each row, and at most the product
/// of their lengths. So the change is majorised by Π(αᵢ + dᵢ + (βᵢ + eᵢ)x) − Π(αᵢ + βᵢx), which is built one row at a time.
fn of_coefficients(matrix: &Matrix, uncertainty: &Uncertainty) -> Uncertainty {
    let n = matrix.rows();
    let of_row = |entries: &[Complex<Number>], i: usize| {
        let mut tens = PowersOfTen::default();
        let moduli: Vec<_> = entries[i * n..][..n]
            .iter()
            .map(|z| Bound::norm(z.to_wide(&mut tens)) * (1.0 + 1e-14))
            .collect();
        [length(moduli.iter().copied()), length(moduli.iter().map(|&x| uncertainty.distance(0, x)))]
    };
    let times = |p: &[Bound], [a, b]: [Bound; 2], k: usize| {
        p[k] * a + if k > 0 { p[k - 1] * b } else { Bound::ZERO }
    };
    let mut product = vec![Bound::ZERO; n + 1];
    let mut change = product.clone();
    product[0] = Bound::ONE;
    for i in 0..n {
        let [alpha, d] = of_row(matrix.a(), i);
        let [beta, e] = matrix.b().map_or([Bound::ONE, Bound::ZERO], |b| of_row(b, i));
        for k in (0..=i + 1).rev() {
            change[k] = times(&change, [alpha + d, beta + e], k) + times(&product, [d, e], k);
            product[k] = times(&product, [alpha, beta], k);
        }
    }
    let is_real = matrix.a().iter().chain(matrix.b().into_iter().flatten()).all(|z| z.im.is_zero());
    let change = Uncertainty::of_radii(change);
    if is_real && !uncertainty.is_complex() { change } else { change.complex() }
}
