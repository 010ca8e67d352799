//! Chebyshev and Bernstein series, as polynomials in another variable that are as well conditioned.
//!
//! - With x = (z + 1/z)/2, 2zⁿ·Σ cₖ·Tₖ(x) is the palindrome cₙ … c₁, 2c₀, c₁ … cₙ. The domain is the unit circle.
//! - With t = z/(1 + z), the Bernstein form is a multiple of Σ C(n, k)·bₖ·zᵏ. The domain is the positive axis.
//!
//! Each map is singular at a point or two. Roots there are divided out exactly.

mod back;
mod exact;
mod sources;

use bigfloat_series::{Coefficients, Polynomial, RBig, Series, SeriesKind};
use cover::Domain;

use crate::control::Control;
use crate::options::region::Area;
pub(crate) use back::{Back, at_zero};
pub(crate) use exact::{to_monomials, vanishes_at_zero};
use sources::{Binomial, Palindrome};

/// The polynomial in z.
pub(crate) struct Substitution<'a> {
    series: &'a Series,
    whole: Box<dyn Coefficients + 'a>,
    /// The quotient by its roots at −1 and 1, if it has any that matter, and their multiplicities.
    quotient: Option<Polynomial>,
    divided: [usize; 2],
}

impl<'a> Substitution<'a> {
    pub fn new(series: &'a Series, source: &'a dyn Coefficients, control: &Control) -> Self {
        let (whole, singular): (Box<dyn Coefficients>, _) = match series.kind() {
            SeriesKind::Chebyshev => (Box::new(Palindrome::new(source)), [true; 2]),
            _ => (Box::new(Binomial::new(source)), [true, false]),
        };
        let (quotient, divided) = exact::without_units(&*whole, singular, control).unzip();
        Self { series, whole, quotient, divided: divided.unwrap_or_default() }
    }

    pub fn is_palindrome(&self) -> bool {
        self.series.kind() == SeriesKind::Chebyshev
    }

    pub fn source(&self) -> &dyn Coefficients {
        self.quotient.as_ref().map_or(&*self.whole, |quotient| quotient)
    }

    /// Areas in z that hold every real root, or every one between these ends.
    pub fn real_areas(&self, ends: Option<[Option<&RBig>; 2]>) -> Vec<Area> {
        let [from, to] = self.series.domain().each_ref().map(|end| end.to_rational());
        let is_inside = matches!(ends, Some([Some(a), Some(b)]) if from <= *a && *b <= to);
        let circle = Area {
            domain: Domain::Plane,
            outline: Some(cover::Region::round(0.0.into(), 1.0..1.0)),
            radii: -1e-13..1e-13,
        };
        match (self.series.kind(), is_inside) {
            (SeriesKind::Chebyshev, true) => vec![circle],
            (SeriesKind::Chebyshev, false) => vec![circle, Area::all(Domain::Line)],
            (_, true) => vec![Area::positive_axis()],
            (_, false) => vec![Area::all(Domain::Line)],
        }
    }
}
