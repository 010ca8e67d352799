//! What the user gave, if the polynomial that is solved was computed from it.

use std::sync::Arc;

use bigfloat_series::{Coefficients, Matrix, Polynomial, RBig, Series};

/// It is these numbers that were rounded, and not the coefficients.
#[derive(Clone)]
pub(crate) enum Original {
    /// The polynomial is its characteristic one.
    Matrix(Matrix),
    /// The polynomial is a multiple of its expansion.
    #[cfg_attr(not(feature = "text"), expect(dead_code, reason = "only a `Given` has one"))]
    Mapped(Arc<Mapped>),
}

/// A polynomial in a + b·x.
pub(crate) struct Mapped {
    pub coefficients: Polynomial,
    /// Without one, the coefficients are those of the powers.
    pub series: Option<Series>,
    /// The a and b.
    pub line: [RBig; 2],
}

impl Original {
    pub fn float_bits(&self) -> Option<u32> {
        match self {
            Self::Matrix(matrix) => matrix.float_bits(),
            Self::Mapped(mapped) => mapped.coefficients.float_bits(),
        }
    }
}
