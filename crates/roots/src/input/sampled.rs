//! Taylor's series of a function that only the caller can evaluate. Its derivative is sampled on a circle.

use bigfloat_series::{Ball, Bound, IBig};
use polyformula::analytic::{Points, Survey};

use super::analytic::Taylor;

/// Nothing tells what a value costs, so it is taken for a short formula.
const OPERATIONS: usize = 8;
/// On a disk below this radius, wide balls are not taken as a sign of a steep function.
const NARROW: f64 = 1e-4;

pub(super) struct Sampled<F> {
    /// The value and the slope on a ball, to so many bits.
    pub evaluate: F,
    pub is_real: bool,
}

impl<F: Fn(&Ball, usize) -> [Ball; 2]> Sampled<F> {
    fn evaluate(&self, z: &Ball, bits: usize) -> Option<[Ball; 2]> {
        Some((self.evaluate)(z, bits.max(64)))
            .filter(|balls| balls.iter().all(|ball| ball.radius().is_finite()))
    }

    /// A number e, and a bound S on |f′| within 2ᵉ of `z`. By Cauchy's estimate, coefficient j of f′ is at most S/2^(e·j) on all of
    /// `z`. The number is chosen to make that small.
    fn cauchy(&self, z: &Ball, j: usize, bits: usize) -> (i64, Bound) {
        let least =
            if z.radius().is_zero() { -(bits as i64) } else { z.radius().to_wide().exponent() };
        let steepness = |e| {
            self.evaluate(&z.clone().widened(Bound::power_of_two(e)), bits)
                .map_or(Bound::INFINITE, |[_, slope]| slope.norm())
        };
        let estimate = |(e, most): (i64, Bound)| most.shifted(-e * j as i64);
        let start = (least + 2).max(2);
        let mut best = (start, steepness(start));
        for e in (least..start).rev() {
            let next = (e, steepness(e));
            if best.1.is_finite() && estimate(next) >= estimate(best) {
                break;
            }
            best = next;
        }
        best
    }
}

impl<F: Fn(&Ball, usize) -> [Ball; 2] + Send + Sync> Taylor for Sampled<F> {
    fn is_real(&self) -> bool {
        self.is_real
    }

    fn operations(&self) -> usize {
        OPERATIONS
    }

    fn survey(&self, z: &Ball, bits: usize, _: Points) -> Survey {
        match self.evaluate(z, bits) {
            None => Survey::Singular,
            Some([value, _]) if value.is_clear_of_zero() => Survey::Clear,
            Some([_, slope]) => {
                let steepness = slope.relative_radius().to_f64().ln_1p();
                Survey::Smooth(if z.radius() < NARROW.into() {
                    steepness.min(1.0)
                } else {
                    steepness
                })
            }
        }
    }

    /// With n samples of f′ on a circle of radius ε, the discrete Fourier transform gives each coefficient bⱼ·εʲ together with those
    /// that are a multiple of n further on. Cauchy's estimate bounds them, and the change (j + 1)·bⱼ₊₁ of bⱼ over the ball.
    fn series(&self, z: &Ball, terms: usize, bits: usize) -> Option<Vec<Ball>> {
        let mut series = self.evaluate(z, bits)?.to_vec();
        if terms > 2 {
            let n = terms - 1;
            let (e, most) = self.cauchy(z, n, bits);
            let gap = bits.div_ceil(n) as i64;
            let work = 2 * bits + n + 32;
            let turn = Ball::root_of_unity(n.max(4) as u64, work);
            let turns: Vec<_> =
                std::iter::successors(Some(Ball::ONE), |w| Some(w.mul(&turn, work)))
                    .take(n.max(4))
                    .collect();
            let centre = Ball::from(z.centre().clone());
            let work = work + (centre.norm().log2() - e as f64).max(0.0) as usize;
            let sample = |w: &Ball| {
                self.evaluate(&centre.add(&w.clone().shifted(e - gap), work), work)
                    .map(|[_, slope]| slope)
            };
            let samples = turns.iter().map(sample).collect::<Option<Vec<_>>>()?;
            let count = turns.len();
            series.extend((1..n).map(|j| {
                let term =
                    |(i, sample): (usize, &Ball)| sample.mul(&turns[i * j % count].conj(), work);
                let sum = samples
                    .iter()
                    .enumerate()
                    .map(term)
                    .fold(Ball::ZERO, |sum, term| sum.add(&term, work));
                let share = Bound::power_of_two(1 - gap * count as i64)
                    + z.radius().shifted(-e) * (j + 1) as f64;
                let b = sum.div(&IBig::from(count).into(), work).shifted((gap - e) * j as i64);
                b.widened(most.shifted(-e * j as i64) * share).div(&IBig::from(j + 1).into(), bits)
            }));
        }
        series.truncate(terms);
        Some(series)
    }

    /// Coefficient k ≥ 1 of f is at most coefficient k − 1 of f′.
    fn bound(&self, z: &Ball, step: Bound, k: usize, bits: usize) -> Bound {
        let (e, most) = self.cauchy(z, k - 1, bits);
        (1..k).fold(most * step, |bound, _| bound * step.shifted(-e))
    }
}
