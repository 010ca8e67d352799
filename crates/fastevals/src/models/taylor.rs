//! Models of a fitted ring: each Taylor coefficient of all its cells is one FFT.
//!
//! Cell m sees Σ tₖ·ω^(mk)·(1 + ρw)^(k−c), whose coefficient of wⁿ is the transform of
//! tₖ·C(k − c, n)·ρⁿ, folded.

use std::f64::consts::TAU;

use bigfloat_series::{Bound, Extended, ROUNDOFF, Wide};

use super::depth::{DEPTH, TERMS};
use crate::terms::fold::{Exponents, fold};
use crate::terms::series::{Frame, Series};
use crate::terms::thin;
use crate::terms::weigh::FLUSHED;
use crate::{Comb, Modeller, Table, UP};

impl Modeller {
    pub(crate) fn expand(&mut self, table: &Table, frame: Frame, comb: &Comb) {
        let polygon = table.polygon();
        let window = frame.window(polygon, DEPTH);
        let scale = polygon.top(frame.t, window.start).floor();
        let centre = Extended::from(frame.centre) * comb.first_rotation();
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
        let mut terms = &self.terms;
        let mut gain = 1.0;
        if comb.stride > 1 {
            // v = iθ + ln(1 + ρw), for the angle θ from the centre of the arc.
            let side = comb.outputs().iter().map(|outputs| outputs.len()).max().unwrap_or(0);
            let speed = TAU * side as f64 / comb.turn as f64 + frame.spread / (1.0 - frame.spread);
            rounding +=
                thin::thin(terms, comb.stride, speed * comb.stride as f64, &mut self.thinned);
            exponents.first -= (thin::LEAD * comb.stride) as f64;
            exponents.stride = comb.stride as f64;
            terms = &self.thinned;
            gain = thin::LEBESGUE;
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
        self.models.errors = errors;
        self.models.relative = 0.0;
        self.models.start = window.start;
        self.models.scale = scale as i64;
    }
}
