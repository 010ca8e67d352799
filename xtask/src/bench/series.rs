//! Chebyshev series, and counts.

use std::f64::consts::PI;
use std::fs::File;

use anyhow::{Result, ensure};
use roots::{Complex64, Curve, Region, Series};

use super::Bench;
use super::inputs::{gaussians, rng};
use super::signals::{hamming, low_pass};
use crate::measure::{fastest, fft_unit, solve};
use crate::programs::Peer;
use crate::table::{figure, time};

/// The peers take minutes beyond these degrees.
const MOST_FOR_NUMPY: usize = 2000;
const MOST_FOR_CHEBPY: usize = 70_000;

/// The series of exp(x)·sin(nπx), from its values at Chebyshev's points.
fn wave(n: f64) -> Vec<f64> {
    let terms = (n * PI + 9.0 * (n * PI).cbrt()) as usize;
    let half = (2 * terms).next_power_of_two();
    let value = |j: usize| (PI * j as f64 / half as f64).cos();
    let mut values: Vec<_> =
        (0..2 * half).map(value).map(|x| Complex64::from(x.exp() * (n * PI * x).sin())).collect();
    rustfft::FftPlanner::new().plan_fft_forward(2 * half).process(&mut values);
    values[0] /= 2.0;
    values[..terms].iter().map(|z| z.re / half as f64).collect()
}

impl Bench<'_> {
    pub(super) fn series(&mut self) -> Result<()> {
        self.report.table(
            "Chebyshev series",
            "series | degree | roots | time | units | chebroots | times faster | chebpy | times faster",
        );
        let plane = self.solver.clone().series(Series::chebyshev());
        let interval = plane.clone().region(Region::interval(-1, 1)?);
        for (name, series, solver) in [
            ("random, all roots", gaussians(1001, &mut rng()), &plane),
            ("random, all roots", gaussians(1_000_001, &mut rng()), &plane),
            ("exp(x)·sin(290πx), on [−1, 1]", wave(290.0), &interval),
            ("exp(x)·sin(20000πx), on [−1, 1]", wave(20_000.0), &interval),
        ] {
            let unit = fft_unit();
            let (seconds, solution) = solve(solver, &series)?;
            let file = self.programs.file("series.npy");
            polyfile::write_npy(&series, &mut File::create(&file)?)?;
            let peer = |most: usize, setup: &str, call: &str| match series.len() <= most {
                true => self.programs.python(&file, setup, call, 4).against(seconds),
                false => Peer::Absent.against(seconds),
            };
            self.report.row(&format!(
                "{name} | {} | {} | {} | {} | {} | {}",
                solution.degree(),
                solution.roots().len(),
                time(seconds),
                figure(seconds / unit),
                peer(MOST_FOR_NUMPY, "import numpy.polynomial.chebyshev as c", "c.chebroots(p)"),
                peer(
                    MOST_FOR_CHEBPY,
                    "from chebpy.chebtech import Chebtech",
                    "Chebtech(p).roots()"
                ),
            ));
        }

        self.report.table(
            "Counts by the unit circle",
            "polynomial | degree | on it | time | over a solve",
        );
        for (name, polynomial) in [
            ("Kac", gaussians(1_000_001, &mut rng())),
            ("linear-phase filter", low_pass(100_000, hamming)),
        ] {
            let (solving, _) = solve(&self.solver, &polynomial)?;
            let (seconds, count) =
                fastest(|| self.solver.count(&polynomial, &Curve::unit_circle()));
            let count = count?;
            ensure!(count.is_complete(), "a count is incomplete");
            self.report.row(&format!(
                "{name} | {} | {} | {} | {}",
                count.degree(),
                count.on(),
                time(seconds),
                figure(seconds / solving)
            ));
        }
        Ok(())
    }
}
