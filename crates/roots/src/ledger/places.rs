//! Parts of rings: those that a search must look at, and what is left of them once some are closed.

use std::ops::Range;

use cover::fitted::{Capacity, across};
use cover::{Chart, Domain, Polygon, Ring};
use fastevals::{Depth, Table};
use numeric_runtime::{Sort, share};

use super::arcs;
use super::arcs::Arcs;
use crate::settings::Method;
use crate::settings::region::Area;

/// The points of a ring whose moduli and angles lie in some ranges.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub ring: Ring,
    /// log2 of the moduli.
    pub radii: Range<f64>,
    /// In the ring's chart.
    pub arcs: Arcs,
}

impl Place {
    /// Some arcs of a ring, across its whole width.
    pub fn new(ring: &Ring, arcs: Arcs) -> Self {
        Self { ring: ring.clone(), radii: ring.radii(), arcs }
    }

    pub fn domain(&self) -> Domain {
        if self.ring.cells() == 2 { Domain::Line } else { Domain::Plane }
    }

    pub fn is_fitted(&self) -> bool {
        matches!(self.ring.chart(), Chart::Fitted { .. })
    }

    /// About how many cells it has.
    pub fn cells(&self) -> usize {
        let cells =
            |arc: &Range<f64>| ((arc.end - arc.start) * self.ring.cells() as f64).round().max(1.0);
        self.arcs.iter().map(cells).sum::<f64>() as usize
    }

    /// How many terms matter on it.
    pub fn terms(&self, polygon: &Polygon) -> usize {
        polygon.window(self.radii.start.midpoint(self.radii.end), 53.0).len()
    }

    /// Its arcs as a comb must be asked for them: for a real polynomial, with their mirror images.
    pub fn both_halves(&self, real: bool) -> Arcs {
        if real { arcs::with_mirror_images(&self.arcs) } else { self.arcs.clone() }
    }
}

/// Places that hold every root in some areas, or for a real polynomial every such root or its mirror image.
#[derive(Clone)]
pub(crate) struct Cover {
    pub(super) places: Vec<Place>,
    pub(super) areas: Vec<Area>,
    /// Whether its rings were checked to leave no gap. If not, it is only a guide.
    pub(super) is_whole: bool,
    pub(super) is_real: bool,
    /// Intervals of the real axis that have no root, in order.
    pub(super) root_free: Vec<Range<f64>>,
}

impl Cover {
    /// Lays out the rings of a method. `tau` is the parameter of the paper's covers.
    pub fn new(table: &Table, areas: &[Area], method: Method, tau: f64) -> Self {
        let mut cover = Self {
            places: Vec::new(),
            areas: areas.to_vec(),
            is_whole: table.is_sharp(),
            is_real: table.is_real(),
            root_free: Vec::new(),
        };
        for area in areas {
            let everywhere = |rings: Vec<Ring>| vec![(f64::NEG_INFINITY..f64::INFINITY, rings)];
            let bands = match method {
                Method::Auto => {
                    fitted(table.polygon(), area.radii.clone(), &Depth::Hardware, area.domain)
                }
                Method::Hyperbolic => {
                    everywhere(cover::hyperbolic::rings(table.degree(), tau, area.domain))
                }
                Method::Elliptic => {
                    everywhere(cover::elliptic::rings(table.degree(), tau, area.domain))
                }
            };
            cover.is_whole &= bands.iter().all(|(band, rings)| Ring::span(rings, band.clone()));
            let place = |(band, ring): (&Range<f64>, &Ring)| {
                let whole = || vec![Range { start: 0.0, end: 1.0 }];
                let arcs = area
                    .outline
                    .as_ref()
                    .map_or_else(whole, |outline| outline.arcs(ring, table.is_real()));
                let mut place = Place::new(ring, arcs::normalised(&arcs, table.is_real()));
                // A ring reaches a little past its own moduli, and is counted on to fill such a gap in a band.
                let Range { start, end } = place.radii;
                place.radii = band.start.clamp(start, end)..band.end.clamp(start, end);
                (!place.arcs.is_empty()).then_some(place)
            };
            let rings: Vec<_> = bands
                .iter()
                .flat_map(|(band, rings)| rings.iter().map(move |ring| (band, ring)))
                .collect();
            cover.places.extend(share::gather(rings.len(), 64, |index| place(rings[index])));
        }
        cover
    }

    pub fn places(&self) -> &[Place] {
        &self.places
    }

    pub fn is_whole(&self) -> bool {
        self.is_whole
    }
}

/// For each annulus of the polygon, the part of it within `radii`, and rings that are fitted to that part.
pub(crate) fn fitted(
    polygon: &Polygon,
    radii: Range<f64>,
    capacity: &impl Capacity,
    domain: Domain,
) -> Vec<(Range<f64>, Vec<Ring>)> {
    let mut bands = Vec::new();
    for annulus in polygon.annuli() {
        let band = annulus.radii().start.max(radii.start)..annulus.radii().end.min(radii.end);
        if band.start > band.end {
            continue;
        }
        let mut rings = across(polygon, band.clone(), capacity, domain);
        // A thin band is best served by the middle of a ring.
        if let [ring] = &rings[..] {
            let spare = (ring.radii().end - band.end) / 2.0;
            let centred = across(polygon, band.start - spare..band.end, capacity, domain);
            rings = if centred.len() == 1 { centred } else { rings };
        }
        bands.push((band, rings));
    }
    bands
}

/// Places that are known to have no missing root, one for each ring, from the inside out.
#[derive(Default)]
pub(super) struct Closed {
    on_line: Vec<Place>,
    in_plane: Vec<Place>,
}

impl Closed {
    pub fn new(mut places: Vec<Place>, real: bool) -> Self {
        places.order_by(|a, b| {
            a.domain()
                .eq(&Domain::Line)
                .cmp(&b.domain().eq(&Domain::Line))
                .then(a.radii.start.total_cmp(&b.radii.start))
        });
        places.dedup_by(|next, last| {
            let is_same = next.ring == last.ring;
            if is_same {
                last.arcs.append(&mut next.arcs);
            }
            is_same
        });
        for place in &mut places {
            place.arcs =
                arcs::normalised(&arcs::joined(std::mem::take(&mut place.arcs), 0.0), real);
        }
        let (on_line, in_plane) =
            places.into_iter().partition(|place| place.domain() == Domain::Line);
        Self { on_line, in_plane }
    }

    /// What they leave of a place, if anything.
    ///
    /// An angle is closed if it is so on the place's own ring, or on each of some rings that span its moduli.
    pub fn rest_of(&self, place: Place) -> Option<Place> {
        let closed = if place.domain() == Domain::Line { &self.on_line } else { &self.in_plane };
        let near = &closed[closed.partition_point(|other| other.radii.end < place.radii.start)..];
        let near = &near[..near.partition_point(|other| other.radii.start <= place.radii.end)];
        let overlaps = |other: &&Place| {
            other.radii.start < place.radii.end
                && place.radii.start < other.radii.end
                && other.ring.is_inverted() == place.ring.is_inverted()
        };
        let arcs = if let Some(own) = near.iter().find(|other| other.ring == place.ring) {
            arcs::without(&place.arcs, &own.arcs)
        } else {
            let others = || near.iter().filter(overlaps);
            if !Ring::span(
                &others().map(|other| other.ring.clone()).collect::<Vec<_>>(),
                place.radii.clone(),
            ) {
                return Some(place);
            }
            arcs::joined(
                others().flat_map(|other| arcs::without(&place.arcs, &other.arcs)).collect(),
                0.0,
            )
        };
        (!arcs.is_empty()).then_some(Place { arcs, ..place })
    }
}
