//! Closing in on a tight cluster quadratically.
//!
//! The centre of k roots is near a simple root of the (k − 1)-th derivative, which Newton's iteration
//! finds. The Taylor series there then shows how far away the k roots are.
//!
//! A cluster inside a cluster gets a series with precision to spare, which then moves down with it.

use std::sync::Arc;

use bigfloat_series::{Ball, IBig, Point, Wide};
use fastevals::precise::Taylor;
use smallsolve::starting_points;

use super::node::Node;
use super::starts::SHORT;
use crate::control::Control;
use crate::input::values::Values;

const MAX_STEPS: usize = 48;
/// The most bits that the first step aims to gain.
const GAIN: f64 = 64.0;
/// The nodes take their values from the series if it is this many times shorter than a sum of the terms.
const SHORTER: usize = 64;

/// About how many terms matter at a point.
fn terms_at(values: &dyn Values, z: &Point) -> usize {
    values.operations(z.to_wide().log2_norm())
}

/// Whether nodes that share `depth` bits are much closer than that many ordinary roots can be.
pub(super) fn is_apart(values: &dyn Values, nodes: &[Node], depth: f64) -> bool {
    depth > (terms_at(values, &nodes[0].point) as f64 / nodes.len() as f64).log2() + 2.0
}

/// New nodes at the true scale of a cluster, or at `floor` bits if it is tighter than that. The old
/// nodes share `depth` bits, and their values need `bits`. `None` if the iteration does not converge.
pub(super) fn resolve(
    values: &dyn Values,
    nodes: &[Node],
    depth: f64,
    floor: f64,
    bits: usize,
    control: &Control,
) -> Option<Vec<Node>> {
    let k = nodes.len();
    let exact = SHORT + 16 + depth as usize;
    let sum = nodes.iter().fold(Ball::ZERO, |sum, node| sum.add(&node.point.clone().into(), exact));
    let mut centre = sum.div(&IBig::from(k).into(), exact).into_centre();
    let scale = centre.to_wide().log2_norm();
    // A cluster of a real polynomial that lies across the axis is its own mirror image.
    if values.is_real() && centre.im().to_wide().log2_norm() < scale - depth {
        centre = centre.re();
    }
    let shared = terms_at(values, &centre) > SHORTER * k;
    let mut kept = nodes[0].series.clone();
    let is_nested = kept.is_some() && k > 2;
    let stop = || control.stopped();
    let mut known = depth;
    let mut last = f64::INFINITY;
    for _ in 0..MAX_STEPS {
        // Convergence is quadratic on the scale of the nearest other roots, which may be just outside.
        let aim = (2.0 * known - depth + depth.min(GAIN) + 8.0).min(floor + 8.0);
        let wanted = bits + (k as f64 * (aim - depth)) as usize;
        centre = centre.rounded(aim as usize + 24).0;
        let series = match kept.filter(|series| {
            series.coefficients().len() > k && series.precision_at(&centre) > wanted as f64
        }) {
            Some(series) => series.moved(&centre, -(aim as i64) - 24, 16 - known as i64, &stop)?,
            None => {
                let bits = if is_nested { wanted + wanted / 2 } else { wanted };
                let spare = if is_nested { (bits / known as usize).min(4 * k + 32) } else { 0 };
                let order = spare.max(k + usize::from(shared)).min(values.degree());
                values.series(&centre, order, control.allow(bits), &stop)?
            }
        };
        let terms = series.coefficients();
        let step = series.step() as f64;
        let shift = newton_step(&series, k, (2.0 * aim - depth - known + GAIN) as usize + 64);
        let length = shift.centre().to_wide().log2_norm() + step;
        if !shift.radius().is_finite() || length > 3.0 - depth {
            return None;
        }
        // The outermost circle of the series' Newton polygon, and the coefficient that sets it.
        let heights: Vec<f64> = terms[..=k].iter().map(|term| term.norm().log2()).collect();
        let (radius, setter) = (0..k)
            .map(|j| ((heights[j] - heights[k]) / (k - j) as f64 + step, j))
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        let centred = length + (4.0 * k as f64).log2() < radius;
        let resolved = centred && terms[setter].relative_radius() < 0.25.into();
        if resolved || -radius > floor + 1.0 || (centred && wanted > control.ceiling) {
            let place = |x: Wide| {
                series.point(&x.into()).rounded(SHORT + (-x.log2_norm() - step).max(0.0) as usize).0
            };
            let points = starting_points(&heights).into_iter().map(place).collect::<Vec<_>>();
            let series = Some(Arc::new(series));
            let node = |point| Node { point, value: None, series: series.clone() };
            return Some(points.into_iter().map(node).collect());
        }
        if !centred && length > last - 1.0 {
            return None;
        }
        last = if centred { f64::INFINITY } else { length };
        centre = series.point(&-shift.centre());
        kept = Some(Arc::new(series));
        known = if centred { aim } else { aim.min(-length).max(known) };
    }
    None
}

/// cₖ₋₁/(k·cₖ), which is Newton's step for the (k − 1)-th derivative.
fn newton_step(series: &Taylor, k: usize, bits: usize) -> Ball {
    let term = |n: usize| series.coefficients()[n].clone().rounded(bits);
    term(k - 1).div(&term(k).mul(&IBig::from(k).into(), bits), bits)
}
