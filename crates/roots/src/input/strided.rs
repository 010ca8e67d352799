//! Some of the coefficients of a source, at equal steps.

use std::ops::Range;
use std::sync::Arc;

use bigfloat_series::{Ball, Coefficients, Complex, Number, Wide};

use super::traits::Source;

struct Strided<'a> {
    source: Source<'a>,
    first: usize,
    terms: usize,
    step: usize,
}

/// The coefficients from `first` on whose distances from it are the multiples of `step` up to `span`.
pub(crate) fn strided<'a>(
    source: Source<'a>,
    first: usize,
    span: usize,
    step: usize,
) -> Source<'a> {
    let terms = span / step + 1;
    if terms == source.terms() { source } else { Arc::new(Strided { source, first, terms, step }) }
}

impl Strided<'_> {
    fn index(&self, k: usize) -> usize {
        self.first + k * self.step
    }
}

impl Coefficients for Strided<'_> {
    fn terms(&self) -> usize {
        self.terms
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.source.ball(self.index(k), bits)
    }

    fn is_real(&self) -> bool {
        self.source.is_real()
    }

    fn exact(&self, k: usize) -> Option<Complex<Number>> {
        self.source.exact(self.index(k))
    }

    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        match self.step {
            1 => self.source.balls(self.index(range.start)..self.index(range.end), bits),
            _ => range.map(|k| self.ball(k, bits)).collect(),
        }
    }

    fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
        let run = if self.step == 1 { out.len().max(1) } else { 1 };
        let round = |(out, k)| self.source.rounded(self.index(k), out);
        let mut errors = out.chunks_mut(run).zip(start..).map(round);
        errors.try_fold(0.0, |most: f64, error| Some(most.max(error?)))
    }
}
