//! The names of the classical families.

/// A sequence of polynomials, normalised as in SymPy and in the DLMF, §18.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Pₙ.
    Legendre,
    /// Tₙ.
    ChebyshevT,
    /// Uₙ.
    ChebyshevU,
    /// Hₙ, with the leading coefficient 2ⁿ.
    Hermite,
    /// Heₙ, which is monic.
    HermiteE,
    /// Lₙ.
    Laguerre,
    /// Cₙ^(λ), with one parameter.
    Gegenbauer,
    /// Pₙ^(α, β), with two parameters.
    Jacobi,
    /// Φₙ, whose roots are the primitive n-th roots of unity.
    Cyclotomic,
}

impl Family {
    /// How many parameters it takes.
    pub fn parameters(self) -> usize {
        match self {
            Self::Gegenbauer => 1,
            Self::Jacobi => 2,
            _ => 0,
        }
    }
}
