//! Laying out the places of a problem.

use std::ops::Range;

use cover::fitted::{Capacity, across};
use cover::{Domain, Polygon, Ring};
use fastevals::Hardware;
use rayon::prelude::*;

use crate::control::{Control, Stage};
use crate::ledger::{Cover, Place};
use crate::problem::{Area, Method, Problem};

const EVERYWHERE: Range<f64> = f64::NEG_INFINITY..f64::INFINITY;

/// The places at the start of a job, by a method.
pub(crate) fn cover(problem: &Problem, method: Method, control: &Control) -> Cover {
    let (table, mut plane) = (problem.table, [Area::all(Domain::Plane)]);
    // The roots outside the unit circle are then the reciprocals of those inside.
    let is_halved = problem.is_palindrome && !problem.is_search();
    if is_halved {
        plane[0].radii.end = 1e-13;
    }
    let mut cover = Cover { places: Vec::new(), is_whole: table.is_sharp() && !is_halved };
    for area in if problem.is_search() { problem.areas } else { &plane } {
        let of_paper = |rings: Vec<Ring>| (Ring::span(&rings, EVERYWHERE), rings);
        let (degree, tau, line) =
            (table.degree(), problem.tau(), usize::from(area.domain == Domain::Line));
        let ((is_whole, rings), names) = control.timed(Stage::Cover, || match method {
            Method::Auto => (
                fitted(table.polygon(), area.radii.clone(), &Hardware::new(), area.domain),
                ["fitted rings", "fitted intervals"],
            ),
            Method::Hyperbolic => (
                of_paper(cover::hyperbolic::rings(degree, tau, area.domain)),
                ["hyperbolic disks", "hyperbolic intervals"],
            ),
            Method::Elliptic => (
                of_paper(cover::elliptic::rings(degree, tau, area.domain)),
                ["elliptic disks", "elliptic intervals"],
            ),
        });
        control.record(|stats| stats.cover = stats.cover.or(Some(names[line])));
        let place = |ring: Ring| {
            let whole = || vec![Range { start: 0.0, end: 1.0 }];
            let arcs = area
                .outline
                .as_ref()
                .map_or_else(whole, |outline| outline.arcs(&ring, table.is_real()));
            (!arcs.is_empty()).then_some(Place { ring, arcs })
        };
        cover.places.par_extend(rings.into_par_iter().with_min_len(64).filter_map(place));
        cover.is_whole &= is_whole;
    }
    cover
}

/// Fitted rings for the roots whose moduli lie in `radii`, and whether they were checked to leave no gap.
pub(crate) fn fitted(
    polygon: &Polygon,
    radii: Range<f64>,
    capacity: &impl Capacity,
    domain: Domain,
) -> (bool, Vec<Ring>) {
    let (mut is_whole, mut all) = (true, Vec::new());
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
        is_whole &= Ring::span(&rings, band);
        all.extend(rings);
    }
    (is_whole, all)
}
