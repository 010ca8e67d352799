//! The choice of a cover.

/// How the plane is covered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Rings fitted to the coefficients. It suits every polynomial.
    #[default]
    Auto,
    /// The paper's cover for coefficients of equal size.
    Hyperbolic,
    /// The paper's cover for coefficients that grow like √C(d, k).
    Elliptic,
}
