//! Models of a fitted ring: each Taylor coefficient of all its cells is one FFT.
//!
//! Cell m sees Σ tₖ·ω^(mk)·(1 + ρw)^(k−c), whose coefficient of wⁿ is the transform of
//! tₖ·C(k − c, n)·ρⁿ, folded.

use std::f64::consts::{E, LN_2, TAU};

use bigfloat_series::{Bound, Extended, ROUNDOFF, Wide};
use cover::Ring;
use cover::fitted::Capacity;

use crate::terms::fold::{Exponents, fold};
use crate::terms::series::{Frame, Series};
use crate::terms::thin;
use crate::terms::weigh::FLUSHED;
use crate::{Comb, Modeller, Table, UP};

/// The number of Taylor coefficients.
const TERMS: usize = 30;
/// Terms this many bits below the largest are left out of the window.
const DEPTH: f64 = 52.0;
/// The most bits that a narrow ring may give up. Past it, a root that misses its digits costs so many
/// terms to refine that smaller cells are cheaper.
const NARROWEST: f64 = 9.0;

/// What models in `f64` can follow: pass it to [`cover::fitted::rings`].
///
/// A root's relative error is about √ρ times the model's, so narrow rings afford rougher models.
/// The aim is 12 digits for all but a few roots in a million.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Hardware;

impl Hardware {
    /// The capacity.
    pub fn new() -> Self {
        Self
    }

    /// The bits that a ring with this ρ gives up.
    pub(crate) fn narrowness(spread: f64) -> f64 {
        (-0.5 * spread.log2()).min(NARROWEST)
    }
}

impl Capacity for Hardware {
    fn terms(&self) -> usize {
        TERMS
    }

    fn depth(&self) -> f64 {
        DEPTH
    }

    fn reach(&self, depth: f64, spread: f64) -> f64 {
        let (p, narrowness) = (TERMS as f64, Self::narrowness(spread));
        // Truncation leaves x^P/P! of a term, and rounding errors grow by e^x.
        let truncated = p / E * ((depth + narrowness - 43.0) / p).exp2();
        let rounded = LN_2 * (depth + narrowness.max(3.0));
        truncated.min(rounded)
    }
}

impl Modeller {
    pub(crate) fn expand(&mut self, table: &Table, ring: &Ring, frame: Frame, comb: &Comb) {
        let polygon = table.polygon();
        let window = frame.window(polygon, DEPTH);
        let scale = polygon.term(polygon.peak(frame.t), frame.t, window.start).floor();
        let centre = Extended::from(Wide::new(ring.centre().into(), ring.exponent()))
            * comb.first_rotation();
        let mut rounding = self.terms.weigh(
            table,
            window.clone(),
            Wide::power_of_two(-scale as i64).into(),
            centre,
        );

        let margin = if comb.stride > 1 { comb.stride * thin::NODES / 2 } else { 0 };
        // Each block's norm is raised by so much that the relative rounding error covers what was
        // flushed from it, and the error of any vague coefficient in it.
        let norm = |range: std::ops::Range<usize>| {
            let vague = if table.is_sharp() {
                0.0
            } else {
                (polygon.sum(range.clone(), frame.t, window.start) - scale).exp2()
            };
            (self.terms.norm(range.start - window.start..range.end - window.start)
                + vague
                + FLUSHED / ROUNDOFF)
                .log2()
        };
        let series = Series::new(frame, &window, margin, norm);
        let mut exponents = Exponents {
            first: window.start as f64 - frame.pivot as f64,
            stride: 1.0,
            spread: frame.spread,
        };
        let (mut terms, mut gain) = (&self.terms, 1.0);
        if comb.stride > 1 {
            // v = iθ + ln(1 + ρw), for the angle θ from the centre of the arc.
            let side = comb.outputs().iter().map(|outputs| outputs.len()).max().unwrap_or(0);
            let speed = TAU * side as f64 / comb.turn as f64 + frame.spread / (1.0 - frame.spread);
            rounding +=
                thin::thin(terms, comb.stride, speed * comb.stride as f64, &mut self.thinned);
            exponents.first -= (thin::LEAD * comb.stride) as f64;
            exponents.stride = comb.stride as f64;
            (terms, gain) = (&self.thinned, thin::LEBESGUE);
        }

        let real = terms.width == 1;
        self.models.batch.reshape(TERMS, if real { comb.length / 2 + 1 } else { comb.length });
        let folding = fold(terms, exponents, comb.length, &mut self.models.batch, 0..TERMS);
        let transforming = self.transform(0..TERMS, comb.length, real);

        // Row n is off by its rounding errors. The terms outside the window can add anything, and the
        // series from P on adds at most |w|^P times its size.
        let rounding = (rounding + gain * (folding + transforming)) * UP;
        let mut errors: Vec<_> =
            series.row_norms(TERMS).into_iter().map(|norm| rounding * norm).collect();
        errors[0] = (Bound::from(errors[0]) + Bound::exp2(frame.outside(polygon, &window) - scale))
            .to_f64();
        errors.push(((gain + rounding) * Bound::exp2(series.truncation(TERMS)).to_f64()) * UP);
        (self.models.errors, self.models.relative) = (errors, 0.0);
        (self.models.start, self.models.scale) = (window.start, scale as i64);
    }
}
