//! Many digits, and roots in tight groups. Each is a library call on one thread.

use anyhow::Result;
use bigfloat_series::exact::product;
use roots::{IBig, Polynomial, Solver};

use super::Bench;
use super::families::ising;
use super::inputs::{exactly, gaussians, noise, rng};
use super::signals::{hamming, low_pass};
use crate::measure::{solve, with_peak_memory};
use crate::table::{figure, time};

/// The product of two signals, each tap rounded once.
fn convolved(left: &[f64], right: &[f64]) -> Vec<f64> {
    let unit = 2f64.powi(100);
    let [left, right] = [left, right]
        .map(|taps| taps.iter().map(|x| IBig::from((x * unit) as i128)).collect::<Vec<_>>());
    product(&left, &right).iter().map(|tap| tap.to_f64().value() / unit / unit).collect()
}

/// A window, from its values on [−1, 1].
fn window(degree: usize, shape: fn(f64) -> f64) -> Vec<f64> {
    (0..=degree).map(|k| shape(2.0 * k as f64 / degree as f64 - 1.0)).collect()
}

type Signal = fn(usize) -> Vec<f64>;

const GROUPED: [(&str, Signal); 6] = [
    ("Bartlett window", |d| window(d, |x| 1.0 - x.abs())),
    ("Bartlett–Hann window", |d| {
        window(d, |x| 0.62 - 0.24 * x.abs() + 0.38 * (std::f64::consts::PI * x).cos())
    }),
    ("three moving averages", |d| {
        let average = vec![1.0 / (d / 3 + 1) as f64; d / 3 + 1];
        convolved(&convolved(&average, &average), &average)
    }),
    ("autocorrelation of a filter", |d| {
        convolved(&low_pass(d / 2, hamming), &low_pass(d / 2, hamming))
    }),
    ("four echoes", |d| {
        let gains = [1.0, 4.0 * 0.7, 6.0 * 0.49, 4.0 * 0.343, 0.2401];
        (0..=d).map(|k| if k % (d / 4) == 0 { gains[k / (d / 4)] } else { 0.0 }).collect()
    }),
    ("C(k + 4, 4)", |d| {
        (0..=d).map(|k| (1..=4).map(|j| (k + j) as f64 / j as f64).product()).collect()
    }),
];

impl Bench<'_> {
    fn alone(&self) -> Solver {
        self.solver.clone().threads(1)
    }

    pub(super) fn digits(&mut self) -> Result<()> {
        self.report.table(
            "Digits of Gaussian noise, on one thread",
            "degree | digits | time | over 12 digits | bytes for each degree",
        );
        for (degree, digits) in [(200_000, 16), (200_000, 30), (200_000, 100), (1_000_000, 16)] {
            let polynomial = gaussians(degree + 1, &mut rng());
            let solver = self.alone().digits(digits);
            let usual = solve(&self.alone(), &polynomial)?.0;
            let seconds = solve(&solver, &polynomial)?.0;
            let (memory, _) = with_peak_memory(|| solver.solve(&polynomial));
            let memory = memory
                .filter(|_| degree > 500_000)
                .map_or("–".into(), |bytes| figure(bytes / degree as f64));
            self.report.row(&format!(
                "{degree} | {digits} | {} | {} | {memory}",
                time(seconds),
                figure(seconds / usual)
            ));
        }

        self.report.table(
            "Beside FLINT, on one thread",
            "polynomial | roots | digits | time | FLINT | times faster",
        );
        for degree in [20, 100, 1000] {
            for digits in [1000, 10_000, 100_000] {
                self.beside_flint(
                    &format!("noise of degree {degree}"),
                    noise(degree, &mut rng()),
                    true,
                    digits,
                )?;
            }
        }
        self.beside_flint("noise of degree 100", noise(100, &mut rng()), false, 1000)?;
        let power = (0..=1000).map(|k| IBig::from(i32::from(k == 1000) - 2 * i32::from(k == 0)));
        self.beside_flint("x^1000 − 2", power.collect(), false, 1000)?;
        self.beside_flint("Ising 1001", ising(1001), true, 12)?;
        let next = |binomial: &mut IBig, k: usize| {
            Some(std::mem::replace(binomial, &*binomial * (2003 - k) / (k + 1)))
        };
        self.beside_flint(
            "Σ C(2003, k)·x^k, k ≤ 1001",
            (0..=1001).scan(IBig::ONE, next).collect(),
            true,
            12,
        )
    }

    fn beside_flint(
        &mut self,
        name: &str,
        coefficients: Vec<IBig>,
        is_real: bool,
        digits: usize,
    ) -> Result<()> {
        let peer = self.programs.flint(&coefficients, is_real, digits)?;
        let (seconds, _) =
            solve(&self.alone().real_only(is_real).digits(digits), &exactly(coefficients))?;
        let which = if is_real { "real" } else { "all" };
        self.report.row(&format!(
            "{name} | {which} | {digits} | {} | {}",
            time(seconds),
            peer.against(seconds)
        ));
        Ok(())
    }

    pub(super) fn groups(&mut self) -> Result<()> {
        self.report.table(
            "Roots in tight groups, on one thread",
            "signal | 20,000 | 200,000 | growth | over noise",
        );
        for (name, signal) in GROUPED {
            let polynomials = [signal(20_000), signal(200_000), gaussians(200_001, &mut rng())];
            let [low, high, usual] = polynomials
                .map(|taps| solve(&self.alone(), &Polynomial::from(taps)).map(|run| run.0));
            let low = low?;
            let high = high?;
            let usual = usual?;
            self.report.row(&format!(
                "{name} | {} | {} | {} | {}",
                time(low),
                time(high),
                figure(high / low),
                figure(high / usual)
            ));
        }
        Ok(())
    }
}
