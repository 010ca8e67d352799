//! A graph made ready to be evaluated at many points: in `f64` to guess, in double-double with error bounds to
//! prove, and in balls beyond that.

mod bounded;
mod chain;
mod compile;
mod covariance;
mod jet;
mod recurrence;
mod run;
#[cfg(test)]
mod tests;

use bigfloat_series::Ball;

use crate::Graph;
use crate::rings::balls::{Balls, Slopes};
use crate::rings::truncated::{Terms, Truncated};
pub use compile::Program;
pub use run::Site;

/// Evaluates a graph in balls, at one precision.
#[derive(Debug)]
pub struct Precise<'a> {
    graph: &'a Graph<'a>,
    bits: usize,
    constants: Vec<Option<Ball>>,
}

impl<'a> Precise<'a> {
    /// Computes the constants of a graph, for operations with so many bits.
    pub fn new(graph: &'a Graph<'a>, bits: usize) -> Self {
        Self { graph, bits, constants: graph.constants(&Balls::new(graph, bits)) }
    }

    fn ring(&self, z: &Ball) -> Balls<'a> {
        Balls::new(self.graph, self.bits).at(z.clone())
    }

    /// A ball that holds p on all of `z`.
    pub fn value(&self, z: &Ball) -> Ball {
        let known = |id: usize| self.constants[id].clone();
        self.graph.evaluate_with(&self.ring(z), known).unwrap_or(Ball::UNKNOWN)
    }

    /// The same for p and for p′.
    pub fn value_and_slope(&self, z: &Ball) -> [Ball; 2] {
        let known = |id: usize| Some([self.constants[id].clone()?, Ball::ZERO]);
        self.graph.evaluate_with(&Slopes(self.ring(z)), known).unwrap_or([Ball::UNKNOWN; 2])
    }

    /// Balls that hold the first Taylor coefficients of p at every point of `z`.
    pub fn series(&self, z: &Ball, terms: usize) -> Vec<Ball> {
        let variable = Terms::whole(vec![(0, z.clone()), (1, Ball::ONE)]);
        let ring = Truncated::new(self.ring(z), variable, terms);
        let known = |id: usize| Some(Terms::whole(vec![(0, self.constants[id].clone()?)]));
        let Ok(found) = self.graph.evaluate_with(&ring, known) else {
            return vec![Ball::UNKNOWN; terms];
        };
        // The terms that are kept have distinct powers from zero up, so none below that number is unknown.
        let mut series = vec![Ball::ZERO; terms];
        for (k, a) in found.terms.into_iter().filter(|&(k, _)| k < terms as i64) {
            series[k as usize] = a;
        }
        series
    }

    /// Whether bounds on the moduli of its parts show that p has no root in `z`. They are in floats, and hold even where p
    /// changes by millions of bits.
    pub fn is_clear_on(&self, z: &Ball) -> bool {
        self.graph.is_clear_on(z, &self.constants)
    }
}
