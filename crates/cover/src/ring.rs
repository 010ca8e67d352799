//! Rings of cells, and their charts.

use std::f64::consts::PI;
use std::ops::Range;

use num_complex::Complex64;

/// Every cell lies within this distance of the centre of its chart. The rest of the unit disk is
/// room for proofs at the cell's border.
pub const CELL_RADIUS: f64 = 0.92;

/// The smallest number from `least` up that is 8·2ᵃ·3ᵇ with b ≤ 2.
///
/// # Panics
/// In a build with overflow checks, if `least` is above a quarter of `usize::MAX`.
pub fn smooth_length(least: usize) -> usize {
    [8, 24, 72]
        .map(|odd| odd * least.div_ceil(odd).next_power_of_two())
        .into_iter()
        .min()
        .unwrap_or(8)
}

/// d/τ for the paper's covers, kept to where `usize` can count their cells and floats can tell their rings apart.
pub(crate) fn cells_ratio(degree: usize, tau: f64) -> f64 {
    (degree as f64 / tau.max(1.0)).min((1u64 << (usize::BITS - 8).min(40)) as f64)
}

/// What a cover covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// The complex plane.
    Plane,
    /// The real line. Each ring has two cells, one on each side of zero.
    Line,
}

/// How a cell's variable w, with |w| ≤ 1, maps to the plane. With x = centre + radius·w:
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Chart {
    /// z = x·2^exponent, and the function modelled is p(z)/z^pivot.
    Fitted {
        /// The power that is divided out.
        pivot: usize,
    },
    /// z = x, and the function is p(z).
    Hyperbolic,
    /// z = tan x, and the function is cosᵈ(x)·p(z).
    Elliptic,
}

/// An annulus cut into equal cells, which rotations about zero map to one another.
#[derive(Clone, Debug, PartialEq)]
pub struct Ring {
    pub(crate) chart: Chart,
    pub(crate) centre: f64,
    pub(crate) radius: f64,
    pub(crate) exponent: i64,
    /// The moduli that the cells own, before the exponent and the inversion.
    pub(crate) owned: Range<f64>,
    pub(crate) cells: usize,
    pub(crate) inverted: bool,
}

impl Ring {
    /// A ring of the paper's covers, whose disk of radius `rho` lies just within [`CELL_RADIUS`].
    pub(crate) fn of_paper(
        chart: Chart,
        gamma: f64,
        rho: f64,
        owned: Range<f64>,
        cells: usize,
    ) -> Self {
        Self {
            chart,
            centre: gamma,
            radius: rho / (CELL_RADIUS - 0.005),
            exponent: 0,
            owned,
            cells,
            inverted: false,
        }
    }

    /// Rings for the unit disk, followed by their images under z → 1/z.
    pub(crate) fn with_inverses(mut rings: Vec<Self>) -> Vec<Self> {
        let outside: Vec<_> =
            rings.iter().rev().map(|ring| Self { inverted: true, ..ring.clone() }).collect();
        rings.extend(outside);
        rings
    }

    /// The chart.
    pub fn chart(&self) -> Chart {
        self.chart
    }

    /// The centre of the chart's disk.
    pub fn centre(&self) -> f64 {
        self.centre
    }

    /// The radius of the chart's disk. On a fitted ring, radius/centre is exact and has 10 bits.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The power of two that scales a fitted chart; 0 for the others.
    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// Whether the chart gives 1/z, and so models the polynomial with its coefficients reversed.
    pub fn is_inverted(&self) -> bool {
        self.inverted
    }

    /// log2 of the least and greatest |z| that the cells own.
    pub fn radii(&self) -> Range<f64> {
        let [inner, outer] =
            [self.owned.start, self.owned.end].map(|r| r.log2() + self.exponent as f64);
        if self.inverted { -outer..-inner } else { inner..outer }
    }

    /// Whether these rings, from the inside out, leave no gap between the moduli 2^`radii.start` and 2^`radii.end`.
    ///
    /// A cell has a hundredth of its radius in hand. That makes up for the rounding of the logarithms, but
    /// only while a ring is not too thin for its size.
    pub fn span(rings: &[Self], radii: Range<f64>) -> bool {
        let mut reached = radii.start;
        for ring in rings {
            let own = ring.radii();
            let slack = 0.002 * ring.radius / ring.centre.max(1.0);
            let rounding =
                if own.start.is_finite() { own.start.abs() * 4.0 * f64::EPSILON } else { 0.0 };
            if own.start > reached + slack || rounding > slack {
                return false;
            }
            reached = reached.max(own.end);
        }
        !rings.is_empty() && reached >= radii.end
    }

    /// Where w lies for the cell on the positive axis, before the exponent and the inversion.
    #[inline]
    pub fn position(&self, w: Complex64) -> Complex64 {
        let x = w * self.radius + self.centre;
        if self.chart == Chart::Elliptic { x.tan() } else { x }
    }

    /// A test of whether w is in its cell, or within about `margin` of it. The cells of a cover of
    /// the plane tile it.
    pub fn ownership(&self, margin: f64) -> impl Fn(Complex64) -> bool {
        let slack = margin * self.radius;
        let (sin, cos) = (PI / self.cells as f64).sin_cos();
        let squares =
            (self.owned.start - slack).max(0.0).powi(2)..=(self.owned.end + slack).powi(2);
        move |w| {
            let z = self.position(w);
            (*squares.start() <= z.norm_sqr())
                & (z.norm_sqr() <= *squares.end())
                & (z.im.abs() * cos - z.re * sin <= slack)
        }
    }
}
