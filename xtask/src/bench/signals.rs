//! Filters, recordings and other polynomials that come from signals.

use std::f64::consts::PI;

use anyhow::Result;
use bigfloat_series::exact::product;
use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use roots::{IBig, Polynomial};

use super::Bench;
use super::inputs::{exactly, gaussians, noise, rng};
use crate::measure::{fft_unit, solve, with_peak_memory};
use crate::table::{figure, time};

/// A low-pass filter: a sinc under a window on [−1, 1].
pub fn low_pass(degree: usize, window: fn(f64) -> f64) -> Vec<f64> {
    let tap = |k: usize| {
        let m = (k as f64 - degree as f64 / 2.0).abs();
        window(2.0 * m / degree as f64)
            * if m == 0.0 { 0.3 } else { (0.3 * PI * m).sin() / (PI * m) }
    };
    (0..=degree).map(tap).collect()
}

pub fn hamming(x: f64) -> f64 {
    0.54 + 0.46 * (PI * x).cos()
}

/// Its side lobes fall so fast that most of the stop band is the rounding of the taps.
fn blackman(x: f64) -> f64 {
    0.42 + 0.5 * (PI * x).cos() + 0.08 * (2.0 * PI * x).cos()
}

/// Kaiser's window for β = 14, by the series of I₀.
fn kaiser(x: f64) -> f64 {
    (1..40).rev().fold(1.0, |sum, n| 1.0 + sum * 49.0 * (1.0 - x * x) / f64::from(n * n))
}

/// Noise through a Butterworth low-pass of order 8, under a Hann window.
fn recording(degree: usize, rng: &mut ChaCha8Rng) -> Vec<f64> {
    let mut signal = gaussians(degree + 1, rng);
    let warp = (0.1 * PI).tan();
    for section in 0..4 {
        let damping = 2.0 * (PI * f64::from(2 * section + 1) / 16.0).sin() * warp;
        let square = warp * warp;
        let lead = 1.0 + damping + warp * warp;
        let mut state = [0.0; 2];
        for x in &mut signal {
            let w =
                (*x - 2.0 * (square - 1.0) * state[0] - (1.0 - damping + square) * state[1]) / lead;
            (*x, state) = (square * (w + 2.0 * state[0] + state[1]), [w, state[0]]);
        }
    }
    let hann = |k: usize| (PI * (k + 1) as f64 / (degree + 2) as f64).sin().powi(2);
    signal.iter().enumerate().map(|(k, x)| x * hann(k)).collect()
}

/// Samples of 24 bits, of which none is zero.
fn quantised(signal: Vec<f64>) -> Vec<f64> {
    let sample = |x: f64| Some((x * 8_388_608.0).round()).filter(|&x| x != 0.0).unwrap_or(1.0);
    signal.into_iter().map(sample).collect()
}

type Shape = fn(usize, &mut ChaCha8Rng) -> Polynomial;

const SHAPES: [(&str, Shape); 9] = [
    ("Gaussian noise", |d, rng| gaussians(d + 1, rng).into()),
    ("Hamming filter", |d, _| low_pass(d, hamming).into()),
    ("Kaiser filter", |d, _| low_pass(d, kaiser).into()),
    ("Blackman filter", |d, _| low_pass(d, blackman).into()),
    ("recording", |d, rng| quantised(recording(d, rng)).into()),
    ("recording in floats", |d, rng| recording(d, rng).into()),
    ("product of 8 noises", |d, rng| {
        exactly((0..8).fold(vec![IBig::ONE], |p, _| product(&p, &noise(d / 8, rng))))
    }),
    ("Gaussian pulse", |d, _| {
        (0..=d)
            .map(|k| (-50.0 * (k as f64 / d as f64 - 0.5).powi(2)).exp())
            .collect::<Vec<_>>()
            .into()
    }),
    ("loan", |d, rng| {
        let payment =
            |k| if k == 0 { -600.0 * d as f64 } else { f64::from(rng.random_range(900..1100)) };
        (0..=d).map(payment).collect::<Vec<_>>().into()
    }),
];

impl Bench<'_> {
    pub(super) fn signals(&mut self) -> Result<()> {
        self.report
            .table("Signals", "shape | 10^5 | 10^6 | units | growth | bytes for each degree");
        for (name, shape) in SHAPES {
            let unit = fft_unit();
            let (low, _) = solve(&self.solver, &shape(100_000, &mut rng()))?;
            let polynomial = shape(1_000_000, &mut rng());
            let (high, _) = solve(&self.solver, &polynomial)?;
            let (memory, _) = with_peak_memory(|| self.solver.solve(&polynomial));
            let figures = [high / unit, high / low].map(figure).join(" | ");
            let memory = memory.map_or("–".into(), |bytes| figure(bytes / 1e6));
            self.report.row(&format!(
                "{name} | {} | {} | {figures} | {memory}",
                time(low),
                time(high)
            ));
        }
        Ok(())
    }
}
