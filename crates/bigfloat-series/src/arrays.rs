//! The arrays of `ndarray` as coefficients. Their entries need not lie side by side.

use std::ops::Range;

use ndarray::{ArrayBase, Data, Ix1};

use crate::source::{balls_of, doubles_of, round_all};
use crate::{Ball, Coefficients, Complex, Double, Number, Scalar, Wide};

impl<T: Scalar, S: Data<Elem = T> + Sync> Coefficients for ArrayBase<S, Ix1> {
    fn terms(&self) -> usize {
        self.len()
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.balls(k..k + 1, bits).remove(0)
    }

    fn is_real(&self) -> bool {
        self.iter().all(T::is_real)
    }

    fn exact(&self, k: usize) -> Option<Complex<Number>> {
        self[k].to_exact()
    }

    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        balls_of(range.map(|k| self.exact(k)), bits)
    }

    fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
        Some(round_all((start..self.len()).map(|k| &self[k]), out))
    }

    fn doubles(&self, re: &mut [Double], im: &mut [Double]) -> bool {
        doubles_of(self, re, im)
    }

    fn float_bits(&self) -> Option<u32> {
        T::FLOAT_BITS
    }

    fn floats(&self) -> Option<&[f64]> {
        T::as_floats(self.as_slice()?)
    }
}
