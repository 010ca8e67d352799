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
}
