//! Low degrees, one at a time and in batches. No polynomial is timed twice in a row, since the processor
//! would learn its branches.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use anyhow::Result;
use roots::Complex64;

use super::Bench;
use super::inputs::{gaussians, rng};
use crate::measure::{Rounds, fastest};
use crate::programs::Peer;
use crate::table::{figure, time};

/// The eigenvalues of a stack of companion matrices, which are built beforehand.
const COMPANIONS: &str = "p = p[:20000 // p.shape[1] ** 2 * 50]; n = p.shape[1] - 1; \
    m = numpy.tile(numpy.eye(n, k=-1), (len(p), 1, 1)); m[:, 0] = -p[:, 1:] / p[:, :1]";

/// The mean time of the aberth crate on the first of some polynomials, and a remark if it fails on them.
fn aberth(rows: &[f64], terms: usize) -> (Peer, &'static str) {
    let mut solver = aberth::AberthSolver::new();
    let rows = rows.chunks(terms).take(1 + 100_000 / terms.pow(2));
    solver.epsilon = 1e-12;
    let mut converges =
        |row| matches!(solver.find_roots(row).stop_reason, aberth::StopReason::Converged(_));
    let (seconds, converged) = fastest(|| rows.clone().filter(|row| converges(row)).count());
    let remark = if 2 * converged < rows.len() { ", and it does not converge" } else { "" };
    (Peer::Took(seconds / rows.len() as f64), remark)
}

/// Monic polynomials with every choice of ±1 for the other coefficients.
fn signs(degree: usize) -> Vec<f64> {
    let row = |n: usize| (0..=degree).map(move |k| if n >> k & 1 == 1 { -1.0 } else { 1.0 });
    (0..1 << degree).flat_map(row).collect()
}

/// The parts of the coefficients of complex quintics that each have two roots 10⁻⁷ apart.
fn close_pairs(count: usize) -> Vec<f64> {
    let quintic = |parts: &[f64]| {
        let mut roots: Vec<_> = parts.chunks(2).map(|z| Complex64::new(z[0], z[1])).collect();
        roots[1] = roots[0] + roots[1].unscale(roots[1].norm()) * 1e-7;
        let mut p = vec![Complex64::ONE];
        for root in roots {
            p.insert(0, Complex64::ZERO);
            (1..p.len()).for_each(|k| p[k - 1] = p[k - 1] - root * p[k]);
        }
        p.into_iter().flat_map(|z| [z.re, z.im])
    };
    gaussians(10 * count, &mut rng()).chunks(10).flat_map(quintic).collect()
}

impl Bench<'_> {
    /// An `.npy` file of rows of so many terms.
    pub(super) fn stack(
        &self,
        name: &str,
        floats: &[f64],
        terms: usize,
        complex: bool,
    ) -> Result<PathBuf> {
        let kind = if complex { "c16" } else { "f8" };
        let rows = (floats.len() / terms) >> usize::from(complex);
        let header =
            format!("{{'descr': '<{kind}', 'fortran_order': False, 'shape': ({rows}, {terms}), }}");
        let mut bytes =
            [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat();
        bytes.extend(floats.iter().flat_map(|x| x.to_le_bytes()));
        let file = self.programs.file(name).with_extension("npy");
        fs::write(&file, bytes)?;
        Ok(file)
    }

    /// The time of one whole process on a stack.
    pub(super) fn batch(&self, file: &Path, threads: usize) -> Result<f64> {
        let words = format!("solve --many --order ascending --threads {threads}");
        Ok(self.programs.roots_once(&words, &[file], "roots.npy")?.seconds)
    }

    pub(super) fn small(&mut self) -> Result<()> {
        self.report.table(
            "One call for each of many real Kac polynomials",
            "degree | roots | numpy.roots | times faster | aberth | times faster",
        );
        for terms in [6usize, 21, 101, 1001] {
            let count = 2 + 200_000 / terms.pow(2);
            let rows = gaussians(count * terms, &mut rng());
            let all = || rows.chunks(terms).for_each(|row| drop(black_box(self.solver.solve(row))));
            let ours = fastest(all).0 / count as f64;
            let numpy = self.programs.python(
                &self.stack("real", &rows, terms, false)?,
                "pass",
                "for row in p: numpy.roots(row)",
                4,
            );
            let numpy = numpy.each(count).against(ours);
            let (aberth, remark) = aberth(&rows, terms);
            self.report.row(&format!(
                "{} | {} | {numpy} | {}{remark}",
                terms - 1,
                time(ours),
                aberth.against(ours)
            ));
        }
        Ok(())
    }

    /// The degrees on each side of a change of method, and some between.
    fn across_degrees(&mut self) -> Result<()> {
        self.report.table(
            "Batches, for each root",
            "degree | real | over degree 64 | complex | over degree 64",
        );
        let parts = gaussians(600_000, &mut rng());
        let stacks = |name: &str, degree: usize| {
            let floats = (300_000 / (degree + 1) / 16 * 16).max(2) * (degree + 1);
            let real = self.stack(name, &parts[..floats], degree + 1, false)?;
            let complex =
                self.stack(&format!("{name}-complex"), &parts[..2 * floats], degree + 1, true)?;
            anyhow::Ok(([real, complex], (floats / (degree + 1) * degree) as f64))
        };
        let usual = stacks("usual", 64)?;
        let mut rows = Vec::new();
        for degree in [64, 65, 80, 81, 200, 320, 321, 700, 1000, 1500, 3000, 100_000] {
            let own = stacks("own", degree)?;
            let each = |(files, roots): &([PathBuf; 2], f64), kind: usize| {
                anyhow::Ok(self.batch(&files[kind], 1)? / roots)
            };
            let rounds = Rounds::of(|| {
                Ok([each(&own, 0)?, each(&usual, 0)?, each(&own, 1)?, each(&usual, 1)?])
            })?;
            let [real, complex] = [0, 2].map(|i| {
                let ratio = rounds.median(|times| times[i] / times[i + 1]);
                format!("{} | {}", time(rounds.median(|times| times[i])), figure(ratio))
            });
            rows.push(format!("{degree} | {real} | {complex}"));
        }
        rows.iter().for_each(|row| self.report.row(row));
        Ok(())
    }

    pub(super) fn many(&mut self) -> Result<()> {
        self.report.table(
            "Batches, for each polynomial",
            "degree | roots | eigvals | times faster | aberth | times faster | complex over real | gain of two threads",
        );
        for terms in [4usize, 6, 15, 33] {
            let rows = 3_000_000 / terms;
            let stacked = 20_000 / terms.pow(2) * 50;
            let parts = gaussians(2 * terms * rows, &mut rng());
            let floats = &parts[..terms * rows];
            let real = self.stack("real", floats, terms, false)?;
            let complex = self.stack("complex", &parts, terms, true)?;
            let rounds = Rounds::of(|| {
                let two = self.batch(&real, 2)?;
                let complex = self.batch(&complex, 1)?;
                let one = self.batch(&real, 1)?;
                let numpy =
                    match self.programs.python(&real, COMPANIONS, "numpy.linalg.eigvals(m)", 2) {
                        Peer::Took(seconds) => seconds / stacked as f64,
                        _ => f64::NAN,
                    };
                Ok([one / rows as f64, two / rows as f64, complex / rows as f64, numpy])
            })?;
            let ours = rounds.median(|[one, ..]| one);
            let numpy = match rounds.median(|[one, .., numpy]| numpy / one) {
                gain if gain.is_nan() => Peer::Absent.against(ours),
                gain => format!("{} | {}", time(rounds.median(|[.., numpy]| numpy)), figure(gain)),
            };
            self.report.row(&format!(
                "{} | {} | {numpy} | {} | {} | {}",
                terms - 1,
                time(ours),
                aberth(floats, terms).0.against(ours),
                figure(rounds.median(|[one, _, complex, _]| complex / one)),
                figure(rounds.median(|[one, two, ..]| one / two)),
            ));
        }
        self.across_degrees()?;
        self.report.table("Hard batches, for each polynomial", "batch | time | over Gaussian ones");
        for (name, floats, terms, complex) in [
            ("all monic ±1 polynomials of degree 15", signs(15), 16, false),
            ("10,000 complex quintics with roots 10^-7 apart", close_pairs(10_000), 6, true),
        ] {
            let rows = (floats.len() / terms) >> usize::from(complex);
            let hard = self.stack("hard", &floats, terms, complex)?;
            let easy = self.stack("easy", &gaussians(floats.len(), &mut rng()), terms, complex)?;
            let rounds = Rounds::of(|| Ok([self.batch(&hard, 1)?, self.batch(&easy, 1)?]))?;
            let each = rounds.median(|[hard, _]| hard / rows as f64);
            let ratio = rounds.median(|[hard, easy]| hard / easy);
            self.report.row(&format!("{name} | {} | {}", time(each), figure(ratio)));
        }
        Ok(())
    }
}
