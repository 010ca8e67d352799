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

use bigfloat_series::{Ball, Complex64, Point};

use crate::Graph;
use crate::rings::balls::{Balls, Slopes};
use compile::Code;

/// A point, as the sum of two floats, of which the second is at most half an ulp of the first in each part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Site {
    /// The point, rounded.
    pub high: Complex64,
    /// What that lacks.
    pub low: Complex64,
}

impl Site {
    /// Its exact value, if it is finite.
    pub fn to_point(self) -> Point {
        &Point::from(self.high) + &Point::from(self.low)
    }
}

/// Evaluates a graph in vector lanes.
#[derive(Debug)]
pub struct Program(Code);

impl Program {
    /// Compiles a graph, and finds the linear recurrences and the sums of fractions in it.
    pub fn new(graph: &Graph) -> Self {
        Self(compile::compile(graph))
    }

    /// About how many nanoseconds a [quotient](Self::quotients) takes.
    pub fn cost(&self) -> f64 {
        self.0.cost()
    }

    /// p/p′ at each point, in `f64` and without a bound.
    pub fn quotients(&self, points: &[Complex64]) -> Vec<Complex64> {
        run::quotients(&self.0, points)
    }

    /// For each point z and exponent e: a ball around p(z) in double-double, and one that holds p′ everywhere within 2ᵉ
    /// of z.
    pub fn enclosures(&self, points: &[(Site, i64)]) -> Vec<[Ball; 2]> {
        run::enclosures(&self.0, points)
    }
}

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
        let mut ring = Balls::new(self.graph, self.bits);
        ring.at = z.clone();
        ring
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
