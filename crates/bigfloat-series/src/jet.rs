//! What one evaluation knows about a polynomial near a point.

use numeric_runtime::lanes::Eight;

use crate::{Ball, Bound, Wide};

/// A first-order description of a polynomial p near a nonzero point z.
///
/// It describes F(t) = C·p(z(1 + t))/(1 + t)^pivot, for some constant C ≠ 0. The factors move no
/// root, and keep the numbers in range.
#[derive(Clone, Debug)]
pub struct Jet {
    value: Ball,
    slope: Ball,
    pivot: usize,
    reach: f64,
    size: Bound,
    bend: Option<Bend>,
}

/// The next terms of a [`Jet`], with which one step about triples the digits of a root.
#[derive(Clone, Copy, Debug)]
pub struct Bend {
    /// F″(0)/2, to within `error`.
    pub second: Wide,
    /// See `second`.
    pub error: Bound,
    /// At least |F‴(0)|/6.
    pub third: Bound,
}

impl Jet {
    /// `value` holds F(0), `slope` holds F′(0), and |F(t)| ≤ `size` wherever |t| ≤ `reach` < 1.
    pub fn new(value: Ball, slope: Ball, pivot: usize, reach: f64, size: Bound) -> Self {
        // Outside that range nothing is known.
        let (reach, size) =
            if reach > 0.0 && reach < 1.0 { (reach, size) } else { (0.5, Bound::INFINITE) };
        Self { value, slope, pivot, reach, size, bend: None }
    }

    /// The same without a pivot, where |F(t) − F(0) − F′(0)·t| ≤ `curvature`·|t|² wherever |t| ≤ `reach` < 1.
    pub fn of_curvature(value: Ball, slope: Ball, reach: f64, curvature: Bound) -> Self {
        // The size serves only for that bound.
        Self::new(value, slope, 0, reach, curvature * reach * reach)
    }

    /// The same with its next terms, if they are known.
    #[must_use]
    pub fn with_bend(self, bend: Option<Bend>) -> Self {
        Self { bend, ..self }
    }

    /// If those are known: a number b, and a bound on |F(t) − F(0) − F′(0)·t − b·t²| for |t| ≤ `span`.
    pub fn bend(&self, span: Bound) -> Option<(Wide, Bound)> {
        let Bend { second, error, third } = self.bend?;
        let ratio = span * (1.0 / self.reach).next_up();
        Some((second, (error + third * span) * span * span + self.remainder(span) * ratio * ratio))
    }

    /// F(0).
    pub fn value(&self) -> &Ball {
        &self.value
    }

    /// F′(0).
    pub fn slope(&self) -> &Ball {
        &self.slope
    }

    /// The power of 1 + t that is divided out.
    pub fn pivot(&self) -> usize {
        self.pivot
    }

    /// A bound on |F(t) − F(0) − F′(0)·t| for |t| ≤ `span`.
    pub fn remainder(&self, span: Bound) -> Bound {
        // Cauchy's estimate: Σ size·(span/reach)ⁿ over n ≥ 2.
        let ratio = span * (1.0 / self.reach).next_up();
        self.size * ratio * ratio * ratio.geometric()
    }
}

/// An analytic function f near each of eight points w, in floats.
///
/// |f(w + t) − value − slope·t| ≤ value_error + slope_error·|t| + curvature·|t|², for |t| ≤ reach. A reach that is not
/// positive claims nothing.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the inequality defines them")]
pub struct Jets {
    pub value: Eight,
    pub slope: Eight,
    pub value_error: [f64; 8],
    pub slope_error: [f64; 8],
    pub curvature: [f64; 8],
    pub reach: [f64; 8],
}
