//! Covers cover, and the polygon's bounds hold.

use std::f64::consts::TAU;

use cover::fitted::Capacity;
use cover::{
    CELL_RADIUS, Chart, Complex64, Domain, Polygon, Region, Ring, elliptic, fitted, hyperbolic,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

struct Short;

impl Capacity for Short {
    fn terms(&self) -> usize {
        30
    }

    fn depth(&self) -> f64 {
        50.0
    }

    fn reach(&self, depth: f64, _: f64) -> f64 {
        4.0 + depth / 4.0
    }
}

/// Checks that the rings leave no gap between two radii, and that each cell's corners are in its disk.
fn check_cover(rings: &[Ring], from: f64, to: f64) {
    let mut reached = from;
    for ring in rings {
        let radii = ring.radii();
        assert!(radii.start <= reached + 1e-11 || reached >= to, "a gap before {ring:?}");
        reached = reached.max(radii.end);
        // On the line, a cell is an interval.
        let angle = if ring.cells() == 2 { 0.0 } else { TAU / 2.0 / ring.cells() as f64 };
        for t in [radii.start, radii.start.midpoint(radii.end), radii.end] {
            let modulus = (if ring.is_inverted() { -t } else { t } - ring.exponent() as f64).exp2();
            let z = Complex64::from_polar(modulus, angle);
            let w = (if ring.chart() == Chart::Elliptic { z.atan() } else { z } - ring.centre())
                / ring.radius();
            assert!(w.norm() <= CELL_RADIUS + 1e-7, "a corner of {ring:?} is at {w}");
            assert!(ring.ownership(1e-6)(w) && (ring.position(w) - z).norm() < 1e-9);
        }
    }
    assert!(reached >= to);
}

/// Heights with corners at every scale.
fn heights() -> impl Strategy<Value = Vec<(usize, f64)>> {
    let step = (prop_oneof![1..3usize, 1..100_000usize], prop_oneof![-2.0..2.0, -3000.0..3000.0]);
    prop::collection::vec(step, 2..40).prop_map(|steps| {
        steps
            .into_iter()
            .scan(0, |k, (gap, height)| Some((std::mem::replace(k, *k + gap), height)))
            .collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_papers_covers_cover(degree in prop_oneof![1..400usize, 1..3_000_000usize], tau in 16.0..48.0f64) {
        for domain in [Domain::Plane, Domain::Line] {
            check_cover(&hyperbolic::rings(degree, tau, domain), f64::NEG_INFINITY, f64::INFINITY);
            check_cover(&elliptic::rings(degree, tau, domain), f64::NEG_INFINITY, f64::INFINITY);
        }
    }

    #[test]
    fn fitted_rings_cover_each_annulus(heights in heights()) {
        let polygon = Polygon::new(heights).unwrap();
        for domain in [Domain::Plane, Domain::Line] {
            for annulus in polygon.annuli() {
                check_cover(&fitted::across(&polygon, annulus.radii(), &Short, domain), annulus.radii().start, annulus.radii().end);
            }
        }
    }

    #[test]
    fn one_term_outweighs_the_rest_at_the_borders_of_an_annulus(heights in heights()) {
        let (polygon, mut inside) = (Polygon::new(heights.clone()).unwrap(), 0);
        for annulus in polygon.annuli() {
            for (t, roots) in [(annulus.radii().start, inside), (annulus.radii().end, inside + annulus.roots())] {
                let term = |&(k, height): &(usize, f64)| (height - polygon.term(roots, t, k)).exp2();
                prop_assert!(heights.iter().filter(|point| point.0 != roots).map(term).sum::<f64>() < 0.67);
            }
            inside += annulus.roots();
        }
    }

    #[test]
    fn sums_are_bounded(heights in prop::collection::vec(-20.0..20.0f64, 1..300), t in -3.0..3.0f64, ends: [u8; 2]) {
        let polygon = Polygon::new(heights.iter().copied().enumerate()).unwrap();
        let range = usize::from(ends[0])..usize::from(ends[1]).min(heights.len());
        let on_hull: f64 = range.clone().map(|k| polygon.term(k, t, 100).exp2()).sum();
        prop_assert!(heights.iter().enumerate().all(|(k, &height)| polygon.height(k) >= height - 1e-12));
        prop_assert!((on_hull.log2()..=on_hull.log2() + 2.0).contains(&polygon.sum(range, t, 100)));
    }

    #[test]
    fn a_window_has_just_the_terms_within_its_depth(heights in prop::collection::vec(-20.0..20.0f64, 1..300), t in -3.0..3.0f64, depth in 0.0..90.0f64) {
        let polygon = Polygon::new(heights.into_iter().enumerate()).unwrap();
        let (window, peak) = (polygon.window(t, depth), polygon.peak(t));
        for k in polygon.powers() {
            prop_assert_eq!(window.contains(&k), polygon.term(k, t, peak) >= polygon.height(peak) - depth);
        }
    }

    #[test]
    fn binomial_windows_leave_out_little(degree in 1..3000usize, share in 0.001..0.999f64) {
        let window = elliptic::window(degree, share..share, 20.0);
        let odds = |k: usize| ((degree - k) as f64 / (k + 1) as f64 * share / (1.0 - share)).ln();
        let logs = (0..=degree).scan(degree as f64 * (1.0 - share).ln(), |log, k| Some(std::mem::replace(log, *log + odds(k))));
        prop_assert!(logs.enumerate().filter(|(k, _)| !window.contains(k)).map(|(_, log)| log.exp()).sum::<f64>() <= 2f64.powi(-40));
    }

    #[test]
    fn arcs_hold_every_point_of_the_region(x in -2.0..2.0f64, y in -2.0..2.0f64, size in 0.0..1.0f64, along in -1.0..1.0f64) {
        let centre = Complex64::new(x, y);
        let cases = [
            (Region::round(centre, f64::NEG_INFINITY..size), centre + Complex64::from_polar(size, 4.0 * along)),
            (Region::rectangle(x - size..x + size, y..y), centre + along * size),
        ];
        for (region, z) in cases {
            let ring = hyperbolic::rings(10_000, 30.0, Domain::Plane).into_iter().find(|ring| ring.radii().contains(&z.norm().log2())).unwrap();
            let share = (if ring.is_inverted() { -z.arg() } else { z.arg() } / TAU).rem_euclid(1.0);
            prop_assert!(region.arcs(&ring, false).iter().any(|arc| arc.contains(&share)));
            prop_assert!(region.arcs(&ring, true).iter().any(|arc| arc.contains(&(1.0 - share))));
        }
    }
}

#[test]
fn the_elliptic_cover_reaches_the_unit_circle() {
    check_cover(&elliptic::rings(135, 30.0, Domain::Plane), f64::NEG_INFINITY, f64::INFINITY);
}

#[test]
fn a_far_region_meets_no_arc() {
    let ring = &hyperbolic::rings(1000, 20.0, Domain::Plane)[3];
    assert!(Region::rectangle(5.0..6.0, 0.0..1.0).arcs(ring, true).is_empty());
}

#[test]
fn a_gap_between_rings_is_noticed() {
    let polygon = cover::Polygon::new([(0, 0.0), (500, 0.0)]).unwrap();
    let mut rings = hyperbolic::rings(500, 20.0, Domain::Plane);
    let radii = polygon.annuli()[0].radii();
    assert!(Ring::span(&rings, radii.clone()));
    rings.remove(2);
    assert!(!Ring::span(&rings, radii) && !Ring::span(&[], 0.0..0.0));
}

#[test]
fn a_tau_that_makes_no_sense_gives_the_finest_cover() {
    for rings in [cover::hyperbolic::rings, cover::elliptic::rings] {
        for tau in [0.0, -5.0, 1e-300, f64::NAN] {
            assert_eq!(rings(1000, tau, Domain::Plane), rings(1000, 1.0, Domain::Plane));
        }
        assert!(!rings(0, f64::INFINITY, Domain::Line).is_empty());
    }
    assert!(cover::hyperbolic::rings(usize::MAX, 1.0, Domain::Plane).len() < 100);
}
