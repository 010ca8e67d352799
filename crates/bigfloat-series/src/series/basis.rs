//! Bases of polynomials other than powers.

use std::ops::{Add, Div, Mul, Sub};

use crate::{Number, RBig};

/// The basis of a [`Series`], in the variable x on [−1, 1], or for Bernstein's, t on [0, 1].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SeriesKind {
    /// Tₖ(x).
    Chebyshev,
    /// C(n, k)·tᵏ·(1 − t)ⁿ⁻ᵏ, for n + 1 coefficients.
    Bernstein,
    /// Pₖ(x).
    Legendre,
    /// Pₖ^(α, β)(x), for the series' [parameters](Series::parameters).
    Jacobi,
    /// Hₖ(x), with the leading coefficient 2ᵏ.
    Hermite,
    /// Heₖ(x), which is monic.
    HermiteE,
    /// Lₖ(x).
    Laguerre,
}

impl SeriesKind {
    /// Whether the basis belongs to a finite interval. Those of Hermite and Laguerre do not.
    pub fn has_interval(self) -> bool {
        !matches!(self, Self::Hermite | Self::HermiteE | Self::Laguerre)
    }

    /// [a, b, c] in Pₖ₊₁ = (a·x + b)·Pₖ − c·Pₖ₋₁, where k is the `index`, P₀ = 1 and P₋₁ = 0 (DLMF §18.9). Bernstein's basis has
    /// none, and Jacobi's needs two `parameters`.
    pub fn recurrence<T>(self, index: usize, parameters: &[T]) -> Option<[T; 3]>
    where
        T: Clone
            + From<usize>
            + Add<Output = T>
            + Sub<Output = T>
            + Mul<Output = T>
            + Div<Output = T>,
    {
        let n = T::from;
        let over_next = |x: T| x / n(index + 1);
        Some(match (self, parameters) {
            (Self::Chebyshev, _) => [1 + index.min(1), 0, 1].map(n),
            (Self::Legendre, _) => [over_next(n(2 * index + 1)), n(0), over_next(n(index))],
            (Self::Hermite, _) => [2, 0, 2 * index].map(n),
            (Self::HermiteE, _) => [1, 0, index].map(n),
            (Self::Laguerre, _) => [n(0) - n(1), n(2 * index + 1), n(index)].map(over_next),
            (Self::Jacobi, [a, b]) => {
                let sum = a.clone() + b.clone();
                let difference = a.clone() - b.clone();
                if index == 0 {
                    return Some([(sum + n(2)) / n(2), difference / n(2), n(0)]);
                }
                let s = n(2 * index) + sum.clone();
                let [s1, s2] = [1, 2].map(|j| s.clone() + n(j));
                let [ka, kb] = [a, b].map(|x| n(index) + x.clone());
                let common = n(2 * index + 2) * (n(index + 1) + sum.clone());
                let longer = common.clone() * s;
                [
                    s1.clone() * s2.clone() / common,
                    difference * sum * s1 / longer.clone(),
                    n(2) * ka * kb * s2 / longer,
                ]
            }
            _ => return None,
        })
    }
}

/// What a list of coefficients means: a basis, and the interval of the user's variable that it is on.
#[derive(Clone, Debug)]
pub struct Series {
    kind: SeriesKind,
    domain: [Number; 2],
    parameters: [Number; 2],
}

/// Numbers that cannot be the domain or the parameters of a [`Series`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DomainError {
    /// Its ends are equal, or the larger comes first.
    #[error("the domain is empty or reversed: its first end must be below its second")]
    Empty,
    /// An end is not finite, or has too many digits.
    #[error("each end of the domain must be finite, and of at most 300000 digits")]
    End,
    /// A parameter of Jacobi's basis is not above −1, or has too many digits.
    #[error("each parameter of Jacobi's basis must be above -1, and of at most 300 digits")]
    Parameter,
}

impl Series {
    fn of(kind: SeriesKind) -> Self {
        Self { kind, domain: [(-1).into(), 1.into()], parameters: [Number::ZERO; 2] }
    }

    /// Σ cₖ·Tₖ on [−1, 1].
    pub fn chebyshev() -> Self {
        Self::of(SeriesKind::Chebyshev)
    }

    /// The Bernstein form on [0, 1].
    pub fn bernstein() -> Self {
        Self { domain: [0.into(), 1.into()], ..Self::of(SeriesKind::Bernstein) }
    }

    /// Σ cₖ·Pₖ on [−1, 1].
    pub fn legendre() -> Self {
        Self::of(SeriesKind::Legendre)
    }

    /// Σ cₖ·Pₖ^(α, β) on [−1, 1]. The parameters are exact, and above −1.
    pub fn jacobi<T: TryInto<Number>>(alpha: T, beta: T) -> Result<Self, DomainError> {
        let is_valid = |x: &Number| x.rational_bits() < 1 << 11 && x.to_rational() > (-1).into();
        let parameter = |x: T| x.try_into().ok().filter(is_valid).ok_or(DomainError::Parameter);
        Ok(Self {
            parameters: [parameter(alpha)?, parameter(beta)?],
            ..Self::of(SeriesKind::Jacobi)
        })
    }

    /// Σ cₖ·Hₖ, in the physicists' polynomials.
    pub fn hermite() -> Self {
        Self::of(SeriesKind::Hermite)
    }

    /// Σ cₖ·Heₖ, in the probabilists' polynomials.
    pub fn hermite_e() -> Self {
        Self::of(SeriesKind::HermiteE)
    }

    /// Σ cₖ·Lₖ.
    pub fn laguerre() -> Self {
        Self::of(SeriesKind::Laguerre)
    }

    /// The same basis on another interval. Its ends are exact: `f64`, `i64` or [`Number`].
    ///
    /// For a basis without an interval, it is the one that is mapped onto [−1, 1].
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

    /// α and β of Jacobi's basis. For any other basis they are zero.
    pub fn parameters(&self) -> &[Number; 2] {
        &self.parameters
    }

    /// The a and b for which a + b·x is the basis' own variable, where x is the user's.
    pub fn line(&self) -> [RBig; 2] {
        let [from, to] = self.domain.each_ref().map(Number::to_rational);
        let width = &to - &from;
        match self.kind {
            SeriesKind::Bernstein => [-from / &width, RBig::ONE / width],
            _ => [-(from + to) / &width, RBig::from(2) / width],
        }
    }
}
