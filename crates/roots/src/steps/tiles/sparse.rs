//! The tiles of a polynomial with few terms. Nearly everywhere one term outweighs the others, which takes no evaluation.

use std::f64::consts::TAU;

use bigfloat_series::{Ball, Bound, Coefficients, Complex64, Point};
use cover::Polygon;
use kantorovich::LocalModel;
use kantorovich::sparse::Terms;

use super::models::{self, Modelled};
use super::scout::{Scout, Setting};
use crate::control::Shortfall;
use crate::ledger::problem::Task;
use crate::ledger::{Sight, Tile};

/// To show that a tile has no root, a steep term of this relative size need only be bounded.
const SLIGHT: f64 = 0.125;

pub(super) struct Sparse<'a> {
    terms: Terms<'a>,
    polygon: Polygon,
    /// Above the modulus of every root, and a ball around zero that has none.
    outer: Bound,
    inner: Ball,
}

impl<'a> Sparse<'a> {
    /// `None` unless each coefficient is clear of zero, and they are of comparable sizes.
    pub fn new(source: &'a dyn Coefficients, powers: &[usize]) -> Option<Self> {
        let terms = Terms::new(source, powers)?;
        let polygon = Polygon::new(terms.heights())?;
        // Beyond twice the radius of an outer edge, the other terms are together smaller than its own, and the heights are off
        // by far less than another factor of 2.
        let radii = || polygon.edges().map(|(t, _)| t);
        let outer = Bound::exp2(radii().fold(0.0, f64::max) + 2.0);
        let inner = Ball::new(Point::ZERO, Bound::exp2(radii().fold(0.0, f64::min) - 2.0));
        Some(Self { terms, polygon, outer, inner })
    }

    /// About how many roots a search has to deal with. Those of an edge of the polygon lie evenly around its circle.
    pub fn roots_in(&self, task: &Task) -> f64 {
        let Some(outline) = task.areas[0].outline.as_ref().filter(|_| !task.is_on_line()) else {
            return self.polygon.edges().len() as f64;
        };
        let mut roots = 0.0;
        for (t, count) in self.polygon.edges() {
            let radius = t.clamp(-1000.0, 1000.0).exp2();
            let mut arcs = vec![(0.5, 1.0)];
            while let Some((middle, share)) = arcs.pop() {
                let own = share * count as f64;
                match outline
                    .holds(Complex64::from_polar(radius, TAU * middle), radius * share * TAU)
                {
                    Some(false) => {}
                    None if own > 1.0 + roots / 64.0 => arcs
                        .extend([-1.0, 1.0].map(|side| (middle + side * share / 4.0, share / 2.0))),
                    _ => roots += own,
                }
            }
        }
        roots
    }
}

impl Scout for Sparse<'_> {
    fn bound(&self) -> Bound {
        self.outer
    }

    fn screen(&self, tiles: &[Tile]) -> Vec<Option<Sight>> {
        let is_empty =
            |cover: &&Ball| self.inner.holds(cover) || self.terms.dominant_power(cover).is_some();
        tiles
            .iter()
            .map(|tile| Some(tile.cover()).filter(is_empty).cloned().map(Sight::Empty))
            .collect()
    }

    fn look(&self, tile: &mut Tile, setting: Setting) -> Result<Sight, Shortfall> {
        models::look(self, tile, setting)
    }
}

impl Modelled for Sparse<'_> {
    fn model(&self, centre: &Point, size: i64, bits: usize, is_rough: bool) -> Option<LocalModel> {
        self.terms.model(centre, size, bits, if is_rough { SLIGHT } else { 0.0 })
    }
}
