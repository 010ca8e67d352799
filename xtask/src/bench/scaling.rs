//! Families by degrees.

use anyhow::Result;

use super::inputs::Kind;
use super::{Bench, chart};
use crate::measure::{fft_unit, solve, with_peak_memory};
use crate::table::{figure, time};

const DEGREES: [usize; 5] = [100, 1_000, 10_000, 100_000, 1_000_000];

impl Bench<'_> {
    pub(super) fn scaling(&mut self) -> Result<()> {
        let mut curves = Vec::new();
        let mut stages = Vec::new();
        self.report.table(
            "The library call",
            "family | degree | time | for each root | units | peak memory",
        );
        for kind in Kind::all() {
            let unit = fft_unit();
            let mut curve = Vec::new();
            for degree in DEGREES {
                let polynomial = kind.polynomial(degree);
                let (memory, solved) = with_peak_memory(|| solve(&self.solver, &polynomial));
                let (seconds, solution) = solved?;
                let memory =
                    memory.map_or("–".into(), |bytes| format!("{} MB", figure(bytes / 1e6)));
                let each = time(seconds / degree as f64);
                self.report.row(&format!(
                    "{kind} | {degree} | {} | {each} | {} | {memory}",
                    time(seconds),
                    figure(seconds / unit)
                ));
                curve.push((degree as f64, seconds));
                if degree >= 10_000 {
                    stages.push((kind, degree, solution.stats().times().collect::<Vec<_>>()));
                }
            }
            curves.push((kind.to_string(), curve));
        }
        let names: Vec<_> = stages[0].2.iter().map(|(stage, _)| stage.to_string()).collect();
        self.report.table("Each stage, in ms", &format!("family | degree | {}", names.join(" | ")));
        for (kind, degree, times) in stages {
            let total: f64 = times.iter().map(|(_, time)| time.as_secs_f64()).sum();
            let cell =
                |seconds: f64| format!("{:.1} ({:.0}%)", 1e3 * seconds, 100.0 * seconds / total);
            let cells: Vec<_> = times.iter().map(|(_, time)| cell(time.as_secs_f64())).collect();
            self.report.row(&format!("{kind} | {degree} | {}", cells.join(" | ")));
        }
        chart::draw(&self.programs.output.join("scaling.svg"), &curves)
    }
}
