//! What is known of a polynomial at one point.

use bigfloat_series::{Bound, Wide};

/// A polynomial's value and derivative at a point z, with bounds on their errors.
#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    pub(super) value: Wide,
    pub(super) slope: Wide,
    pub(super) value_error: Bound,
    pub(super) slope_error: Bound,
    pub(super) curvature: Bound,
    /// Within r·|z| of z, the share `shares[0]` + r·`shares[1]` of that is a bound too.
    pub(super) shares: [f64; 2],
    pub(super) pivot: usize,
    pub(super) reach: f64,
}

impl Evaluation {
    /// What is returned for a point that is not finite.
    pub(super) fn unknown() -> Self {
        Self {
            value: Wide::default(),
            slope: Wide::default(),
            value_error: Bound::INFINITE,
            slope_error: Bound::INFINITE,
            curvature: Bound::INFINITE,
            shares: [1.0, 0.0],
            pivot: 0,
            reach: 0.0,
        }
    }

    /// That at the conjugate point, for a real polynomial.
    pub(super) fn conj(self) -> Self {
        let conj = |x: Wide| Wide::new(x.mantissa().conj(), x.exponent());
        Self { value: conj(self.value), slope: conj(self.slope), ..self }
    }

    /// p(z), to within [`value_error`](Self::value_error).
    pub fn value(&self) -> Wide {
        self.value
    }

    /// A bound on the error of the value.
    pub fn value_error(&self) -> Bound {
        self.value_error
    }

    /// p′(z), to within [`slope_error`](Self::slope_error).
    pub fn slope(&self) -> Wide {
        self.slope
    }

    /// A bound on the error of the slope.
    pub fn slope_error(&self) -> Bound {
        self.slope_error
    }

    /// The power c in F(ζ) = p(ζ)·(z/ζ)^c, which has the roots of p near z but bends far less.
    pub fn pivot(&self) -> usize {
        self.pivot
    }

    /// A bound on |F″|/2 within [`reach`](Self::reach)·|z| of z.
    pub fn curvature(&self) -> Bound {
        self.curvature
    }

    /// The same within `reach`·|z| of z, for a smaller reach. It is often a hundred times less.
    #[inline]
    pub fn curvature_within(&self, reach: f64) -> Bound {
        let share = (self.shares[0] + reach * self.shares[1]).min(1.0);
        if reach <= self.reach { self.curvature * share } else { Bound::INFINITE }
    }

    /// How far the bound on the curvature holds, relative to |z|.
    pub fn reach(&self) -> f64 {
        self.reach
    }
}
