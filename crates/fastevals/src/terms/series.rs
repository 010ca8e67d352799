//! Bounds for the binomial series of a sum Σ tₖ·(1 + ρw)^s on |w| ≤ 1, with s = k − pivot.

use std::ops::Range;

use bigfloat_series::Wide;
use cover::{Chart, Polygon, Ring};

use crate::UP;

/// The window is bounded in this many blocks.
const BLOCKS: usize = 64;

/// The numbers of a fitted ring: z = 2ᵗ·(1 + ρw) on the positive axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// 2ᵗ, exactly.
    pub centre: Wide,
    pub t: f64,
    pub spread: f64,
    pub pivot: usize,
}

impl Frame {
    pub fn of(ring: &Ring) -> Option<Self> {
        let Chart::Fitted { pivot } = ring.chart() else { return None };
        Some(Self {
            centre: Wide::new(ring.centre().into(), ring.exponent()),
            t: ring.centre().log2() + ring.exponent() as f64,
            spread: ring.radius() / ring.centre(),
            pivot,
        })
    }

    /// log2 of the least and greatest |1 + ρw|.
    fn ends(self) -> [f64; 2] {
        [-self.spread, self.spread].map(|x| x.ln_1p() * std::f64::consts::LOG2_E)
    }

    /// The powers that come within `depth` bits of the largest term anywhere on the ring, and the pivot.
    pub fn window(self, polygon: &Polygon, depth: f64) -> Range<usize> {
        let [inner, outer] = self.ends().map(|end| polygon.window(self.t + end, depth));
        inner.start.min(self.pivot)..outer.end.max(self.pivot + 1)
    }

    /// log2 of a bound on Σ |aₖ|·2^((k − start)·t)·|1 + ρw|^(k − pivot) over k outside the window.
    pub fn outside(self, polygon: &Polygon, window: &Range<usize>) -> f64 {
        let [inner, outer] = self.ends();
        let side = |range, end: f64| {
            polygon.sum(range, self.t + end, window.start)
                - end * (self.pivot - window.start) as f64
        };
        // The factor of 2 counts both sides, and the hundredth covers the rounding of the product.
        side(0..window.start, inner).max(side(window.end..usize::MAX, outer)) + 1.01
    }
}

/// Blocks of terms, each as log2 of a bound on Σ|tₖ| and the largest |s| in it.
pub(crate) struct Series {
    blocks: Vec<(f64, f64)>,
    spread: f64,
}

impl Series {
    /// `log2_norm` bounds the terms of a range of powers. Each |s| is taken to be `margin` larger.
    pub fn new(
        frame: Frame,
        window: &Range<usize>,
        margin: usize,
        log2_norm: impl Fn(Range<usize>) -> f64,
    ) -> Self {
        let size = window.len().div_ceil(BLOCKS).max(2);
        let block = |start: usize| {
            let end = window.end.min(start + size);
            let farthest = start.abs_diff(frame.pivot).max((end - 1).abs_diff(frame.pivot));
            (log2_norm(start..end), (farthest + margin) as f64)
        };
        Self { blocks: window.clone().step_by(size).map(block).collect(), spread: frame.spread }
    }

    pub fn of_blocks(blocks: Vec<(f64, f64)>, spread: f64) -> Self {
        Self { blocks, spread }
    }

    /// log2 of (1 − ρ)⁻¹.
    fn growth(&self) -> f64 {
        -(-self.spread).ln_1p() * std::f64::consts::LOG2_E
    }

    /// For each n < `terms`, at least Σₖ |tₖ·C(s, n)|·ρⁿ, since |C(s, n)| ≤ C(|s| + n − 1, n).
    pub fn row_norms(&self, terms: usize) -> Vec<f64> {
        let mut norms = vec![[0.0; 4]; terms];
        let ratio = |n: usize| self.spread / (n + 1) as f64;
        let ratios: Vec<_> = (0..terms).map(|n| (n as f64, ratio(n))).collect();
        // Four blocks at a time, whose products do not wait for each other.
        for blocks in self.blocks.chunks(4) {
            let mut shares = [0.0; 4];
            let mut farthest = [0.0; 4];
            for (i, &(norm, s)) in blocks.iter().enumerate() {
                shares[i] = norm.exp2() * UP;
                farthest[i] = s;
            }
            for (norms, &(n, ratio)) in norms.iter_mut().zip(&ratios) {
                for i in 0..4 {
                    norms[i] += shares[i];
                    shares[i] *= (farthest[i] + n) * ratio;
                }
            }
        }
        norms.iter().map(|norms| norms.iter().sum()).collect()
    }

    /// log2 of a bound on the sum of those over n ≥ `terms`. Over all n they add up to Σ|tₖ|·(1 − ρ)^−|s|.
    pub fn truncation(&self, terms: usize) -> f64 {
        // The first term is at most ((|s| + (P − 1)/2)·ρ)^P/P!, by the inequality of the means, and each
        // later one at most ρ·(|s| + P)/(P + 1) times the one before, or ρ if that is more.
        let p = terms as f64;
        let growth = self.growth();
        let log2_factorial =
            p * (p / std::f64::consts::E).log2() + 0.5 * (std::f64::consts::TAU * p).log2();
        let tails = self.blocks.iter().map(|&(norm, s)| {
            let ratio = self.spread * (s.max(1.0) + p) / (p + 1.0);
            let first = p * ((s + (p - 1.0) / 2.0) * self.spread).log2() - log2_factorial;
            norm + (s * growth).min(if ratio < 0.999 {
                first - (1.0 - ratio).log2()
            } else {
                f64::INFINITY
            })
        });
        let tails: Vec<f64> = tails.collect();
        let top = tails.iter().copied().fold(-1e18, f64::max);
        top + tails.iter().map(|tail| (tail - top).exp2()).sum::<f64>().log2() + 0.001
    }
}
