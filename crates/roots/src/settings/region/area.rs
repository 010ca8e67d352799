//! Where a search looks.

use std::ops::Range;

use cover::Domain;

/// A part of the line or the plane.
#[derive(Clone, Debug)]
pub(crate) struct Area {
    pub domain: Domain,
    pub outline: Option<cover::Region>,
    /// Bounds on log2 of the moduli in it.
    pub radii: Range<f64>,
}

impl Area {
    pub fn all(domain: Domain) -> Self {
        Self { domain, outline: None, radii: f64::NEG_INFINITY..f64::INFINITY }
    }

    pub fn positive_axis() -> Self {
        let outline = cover::Region::rectangle(0.0..f64::INFINITY, -0.0..0.0);
        Self { outline: Some(outline), ..Self::all(Domain::Line) }
    }
}
