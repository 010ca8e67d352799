//! Suites that time the whole `roots` process.

use std::fs::File;
use std::path::PathBuf;

use anyhow::Result;
use polyfile::{Format, Reader, Report};

use super::Bench;
use super::inputs::{FAMILIES, Kind};
use crate::measure::{fastest, fft_unit, solve};
use crate::programs::Run;
use crate::table::{figure, time};

/// Two cells of a table: the peak memory, and that for each degree.
fn memory(run: Run, degree: usize) -> String {
    run.memory.map_or("– | –".into(), |bytes| {
        format!("{} GiB | {}", figure(bytes / f64::from(1 << 30)), figure(bytes / degree as f64))
    })
}

impl Bench<'_> {
    pub(super) fn input(&self, kind: Kind, degree: usize, name: &str) -> Result<PathBuf> {
        self.programs.roots_once(&kind.command(degree), &[], name)?;
        Ok(self.programs.file(name))
    }

    pub(super) fn mpsolve(&mut self) -> Result<()> {
        self.report.table(
            "Whole processes, beside `mpsolve -Gi`",
            "family | degree | roots | MPSolve | times faster",
        );
        for kind in FAMILIES.map(Kind::real) {
            for degree in [100, 1000, 5000] {
                let file = self.input(kind, degree, "p.pol")?;
                let ours = self.programs.roots("solve", &[&file], "roots.csv")?.seconds;
                self.report.row(&format!(
                    "{kind} | {degree} | {} | {}",
                    time(ours),
                    self.programs.mpsolve("-Gi", &file).against(ours)
                ));
            }
        }
        self.many_digits()
    }

    fn many_digits(&mut self) -> Result<()> {
        self.report.table(
            "Many digits of real Kac polynomials, as whole processes",
            "degree | digits | roots | MPSolve | times faster",
        );
        for (degree, digits) in [(5000, 100), (100, 10_000)] {
            let file = self.input(Kind::KAC, degree, "p.pol")?;
            let ours = self
                .programs
                .roots(&format!("solve --digits {digits}"), &[&file], "roots.csv")?
                .seconds;
            let peer = self.programs.mpsolve(&format!("-Ga -o{digits}"), &file);
            self.report.row(&format!(
                "{degree} | {digits} | {} | {}",
                time(ours),
                peer.against(ours)
            ));
        }
        Ok(())
    }

    pub(super) fn files(&mut self) -> Result<()> {
        const DEGREE: usize = 1_000_000;
        self.report.table(
            "Files at degree 10^6",
            "family | read .pol, units | write CSV, units | `solve` | `certify` | ratio",
        );
        for kind in Kind::all() {
            let unit = fft_unit();
            let file = self.input(kind, DEGREE, "p.pol")?;
            let csv = self.programs.file("roots.csv");
            let (reading, input) =
                fastest(|| anyhow::Ok(Reader::new().read(&std::fs::read(&file)?)?));
            let (_, solution) = solve(&self.solver, input?.polynomial())?;
            let (writing, written) = fastest(|| {
                anyhow::Ok(
                    Report::new(solution.roots(), DEGREE, true)
                        .write(Format::Csv, &mut File::create(&csv)?)?,
                )
            });
            written?;
            let solving = self.programs.roots("solve", &[&file], "roots.csv")?.seconds;
            let certifying =
                self.programs.roots("certify", &[&file, &csv], "verdicts.csv")?.seconds;
            let processes = format!(
                "{} | {} | {}",
                time(solving),
                time(certifying),
                figure(certifying / solving)
            );
            self.report.row(&format!(
                "{kind} | {} | {} | {processes}",
                figure(reading / unit),
                figure(writing / unit)
            ));
        }
        self.report.table(
            "From 10^6 to 10^7, .npy in and out",
            "family | 10^6 | 10^7 | growth | peak memory | bytes for each degree",
        );
        for kind in Kind::all() {
            // The weighted coefficients do not fit in f64, so the file holds the Gaussians.
            let basis = format!("{:?}", kind.family).to_lowercase().replace("kac", "monomial");
            let run = |degree| {
                let file =
                    self.input(Kind { complex: kind.complex, ..Kind::KAC }, degree, "p.npy")?;
                self.programs.roots(
                    &format!("solve --order ascending --basis {basis}"),
                    &[&file],
                    "roots.npy",
                )
            };
            let low = run(DEGREE)?;
            let high = run(10 * DEGREE)?;
            let times = format!(
                "{} | {} | {}",
                time(low.seconds),
                time(high.seconds),
                figure(high.seconds / low.seconds)
            );
            self.report.row(&format!("{kind} | {times} | {}", memory(high, 10 * DEGREE)));
        }
        Ok(())
    }

    pub(super) fn huge(&mut self) -> Result<()> {
        const DEGREE: usize = 100_000_000;
        self.report.table(
            "Degree 10^8, .npy in and out",
            "family | time | peak memory | bytes for each degree",
        );
        let run = self.programs.roots_once(
            "solve --order ascending",
            &[&self.input(Kind::KAC, DEGREE, "p.npy")?],
            "roots.npy",
        )?;
        self.report.row(&format!(
            "{} | {} | {}",
            Kind::KAC,
            time(run.seconds),
            memory(run, DEGREE)
        ));
        Ok(())
    }
}
