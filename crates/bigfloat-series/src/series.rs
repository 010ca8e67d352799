//! Bases of polynomials that belong to an interval.

use crate::Number;

/// The basis of a [`Series`], in the variable x on [−1, 1] or t on [0, 1].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SeriesKind {
    /// Tₖ(x).
    Chebyshev,
    /// C(n, k)·tᵏ·(1 − t)ⁿ⁻ᵏ, for n + 1 coefficients.
    Bernstein,
}

/// What a list of coefficients means: a basis, and the interval of the user's variable that it is on.
#[derive(Clone, Debug)]
pub struct Series {
    kind: SeriesKind,
    domain: [Number; 2],
}

/// An interval that cannot be the domain of a [`Series`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DomainError {
    /// Its ends are equal, or the larger comes first.
    #[error("the domain is empty or reversed: its first end must be below its second")]
    Empty,
    /// An end is not finite, or has too many digits.
    #[error("each end of the domain must be finite, and of at most 300000 digits")]
    End,
}

impl Series {
    /// Σ cₖ·Tₖ on [−1, 1].
    pub fn chebyshev() -> Self {
        Self { kind: SeriesKind::Chebyshev, domain: [(-1).into(), 1.into()] }
    }

    /// The Bernstein form on [0, 1].
    pub fn bernstein() -> Self {
        Self { kind: SeriesKind::Bernstein, domain: [0.into(), 1.into()] }
    }

    /// The same basis on another interval. Its ends are exact: `f64`, `i64` or [`Number`].
    pub fn on<T: TryInto<Number>>(self, from: T, to: T) -> Result<Self, DomainError> {
        let end = |x: T| x.try_into().ok().filter(|x| x.rational_bits() < 1 << 20);
        let (from, to) = end(from).zip(end(to)).ok_or(DomainError::End)?;
        if from.to_rational() >= to.to_rational() {
            return Err(DomainError::Empty);
        }
        Ok(Self { domain: [from, to], ..self })
    }

    /// The basis.
    pub fn kind(&self) -> SeriesKind {
        self.kind
    }

    /// The ends of the interval.
    pub fn domain(&self) -> &[Number; 2] {
        &self.domain
    }
}
