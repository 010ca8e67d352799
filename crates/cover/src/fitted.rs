//! Rings fitted to the Newton polygon, after Imbach and Moroz.
//!
//! In the chart z = γ(1 + ρw), term k of p(z)/z^c varies like (1 + ρw)^(k−c). A short Taylor
//! series follows it only while |k − c|·ρ is small, unless the term is itself small. Each ring
//! takes the pivot c that allows the largest ρ.

use std::f64::consts::PI;
use std::ops::Range;

use crate::{CELL_RADIUS, Chart, Domain, Polygon, Ring, smooth_length};

/// The largest ρ.
const MAX_SPREAD: f64 = 0.25;
/// The profile of the terms is sampled at this many steps across the window.
const SAMPLES: usize = 24;

/// What the local models can follow. It only shapes the rings: no proof rests on it.
pub trait Capacity {
    /// The number of Taylor coefficients of a model.
    fn terms(&self) -> usize;
    /// Terms that are this many bits below the largest do not matter.
    fn depth(&self) -> f64;
    /// The largest |k − c|·ρ for a term that is `depth` bits below the largest, when ρ is near `spread`.
    /// It must be positive for a depth from −2.5 up.
    fn reach(&self, depth: f64, spread: f64) -> f64;
}

/// Rings, from the inside out, whose cells hold every nonzero root in `domain`.
pub fn rings(polygon: &Polygon, capacity: &impl Capacity, domain: Domain) -> Vec<Ring> {
    polygon
        .annuli()
        .iter()
        .flat_map(|annulus| across(polygon, annulus.radii(), capacity, domain))
        .collect()
}

/// Rings that cover the moduli from 2^`radii.start` to 2^`radii.end`: at least one.
pub fn across(
    polygon: &Polygon,
    radii: Range<f64>,
    capacity: &impl Capacity,
    domain: Domain,
) -> Vec<Ring> {
    let mut rings = Vec::new();
    let mut inner = radii.start;
    let mut spread = MAX_SPREAD;
    loop {
        let ring = ring_from(polygon, inner, spread, capacity, domain);
        inner = ring.radii().end.max(inner.next_up());
        spread = ring.radius / ring.centre;
        rings.push(ring);
        if inner >= radii.end {
            return rings;
        }
    }
}

/// The widest ring whose cells start at radius 2^`inner`. `guess` is near its ρ.
fn ring_from(
    polygon: &Polygon,
    inner: f64,
    guess: f64,
    capacity: &impl Capacity,
    domain: Domain,
) -> Ring {
    let mut spread = guess;
    for attempt in 0.. {
        // Where the centre lies depends on ρ, and the best ρ on where the centre lies.
        spread = leading_bits(spread, 10);
        let (cells, half_height) = shape(spread, domain);
        let (best, pivot) = widest(polygon, inner - (1.0 - half_height).log2(), spread, capacity);
        if best >= spread && (best <= 1.04 * spread || attempt >= 4) {
            let exponent = inner.floor();
            let start = (inner - exponent).exp2();
            let centre = leading_bits(start / (1.0 - half_height), 42);
            return Ring {
                chart: Chart::Fitted { pivot },
                centre,
                radius: centre * spread,
                exponent: exponent as i64,
                owned: start..centre * (1.0 + half_height),
                cells,
                inverted: false,
            };
        }
        // A guess that is far too large can put the centre beyond a corner of the polygon.
        spread = (0.99 * best).clamp(if attempt < 40 { spread / 2.0 } else { 0.0 }, 2.0 * spread);
    }
    unreachable!("from the fifth attempt on, ρ shrinks until it is accepted")
}

/// `x` rounded down to `bits` significant bits.
fn leading_bits(x: f64, bits: u32) -> f64 {
    f64::from_bits(x.to_bits() & (u64::MAX << (53 - bits)))
}

/// The number of cells, and half their height as a share of the centre's modulus.
fn shape(spread: f64, domain: Domain) -> (usize, f64) {
    // A hundredth is kept in hand for the rounding of the borders.
    let reach = (CELL_RADIUS - 0.01) * spread;
    if domain == Domain::Line {
        return (2, reach);
    }
    // The outer corner at half-angle θ is the farthest point: b² + 4(1 + b)·sin²(θ/2) = reach².
    let cells = smooth_length((PI / (0.78 * reach)).ceil() as usize);
    let sag = 2.0 * (PI / (2 * cells) as f64).sin().powi(2);
    (cells, (sag * sag - 2.0 * sag + reach * reach).sqrt() - sag)
}

/// The largest ρ for a centre at radius 2ᵗ, and the pivot that allows it.
fn widest(polygon: &Polygon, t: f64, spread: f64, capacity: &impl Capacity) -> (f64, usize) {
    let window = polygon.window(t, capacity.depth());
    let peak = polygon.peak(t);
    let top = polygon.height(peak);
    let depths: [(f64, f64); SAMPLES + 2] = std::array::from_fn(|i| {
        let k = if i > SAMPLES { peak } else { window.start + (window.len() - 1) * i / SAMPLES };
        (k as f64, (top - polygon.term(k, t, peak)).max(0.0))
    });
    let fit = |dip: f64| {
        let samples = depths.map(|(k, depth)| (k, capacity.reach(depth - dip, spread)));
        let (spread, pivot) = fit(&samples, capacity.terms() as f64 / 4.0);
        (spread, (pivot.round() as usize).clamp(window.start, window.end - 1))
    };
    // With the pivot far from the largest term, p/z^c dips toward one border of the ring. Errors
    // count against its size there.
    let (first, pivot) = fit(0.0);
    let size = |t: f64| polygon.top(t, pivot);
    let dip = size(t) - size(t - 0.9 * first).min(size(t + 0.9 * first));
    if dip > 0.25 { fit((0.7 * dip).min(2.5)) } else { (first, pivot) }
}

/// The largest ρ and a pivot c for which each sample (k, reach) has |k − c| + padding ≤ reach/ρ.
fn fit(samples: &[(f64, f64)], padding: f64) -> (f64, f64) {
    // Each sample confines the pivot to an interval. While two miss each other, shrink ρ until they touch.
    let mut inverse = 1.0 / MAX_SPREAD;
    let mut pivot = 0.0;
    for _ in 0..SAMPLES {
        let (mut right, mut left) = ((samples[0], f64::MIN), (samples[0], f64::MAX));
        for &(k, reach) in samples {
            let least = k - reach * inverse;
            let most = k + reach * inverse;
            if least > right.1 {
                right = ((k, reach), least);
            }
            if most < left.1 {
                left = ((k, reach), most);
            }
        }
        let (right, left) = (right.0, left.0);
        pivot = (right.0 - right.1 * inverse).midpoint(left.0 + left.1 * inverse);
        let needed = (right.0 - left.0 + 2.0 * padding) / (right.1 + left.1);
        if needed <= inverse {
            break;
        }
        inverse = needed;
    }
    (1.0 / inverse, pivot)
}
