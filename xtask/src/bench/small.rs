//! Low degrees, one at a time and in batches. No polynomial is timed twice in a row, since the processor
//! would learn its branches.

use std::fs;
use std::hint::black_box;
use std::path::PathBuf;

use anyhow::Result;
use roots::Complex64;

use super::Bench;
use super::inputs::{gaussians, rng};
use crate::measure::fastest;
use crate::programs::Peer;
use crate::table::{figure, time};

/// The eigenvalues of a stack of companion matrices, which are built beforehand.
const COMPANIONS: &str = "p = p[:20000 // p.shape[1] ** 2 * 50]; n = p.shape[1] - 1; \
    m = numpy.tile(numpy.eye(n, k=-1), (len(p), 1, 1)); m[:, 0] = -p[:, 1:] / p[:, :1]";

/// The mean time of the aberth crate on the first of some polynomials, and a remark if it fails on them.
fn aberth(rows: &[f64], terms: usize) -> (Peer, &'static str) {
    let (mut solver, rows) =
        (aberth::AberthSolver::new(), rows.chunks(terms).take(1 + 100_000 / terms.pow(2)));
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
    fn stack(&self, floats: &[f64], terms: usize, complex: bool) -> Result<PathBuf> {
        let (kind, rows) =
            (if complex { "c16" } else { "f8" }, (floats.len() / terms) >> usize::from(complex));
        let header =
            format!("{{'descr': '<{kind}', 'fortran_order': False, 'shape': ({rows}, {terms}), }}");
        let mut bytes =
            [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat();
        bytes.extend(floats.iter().flat_map(|x| x.to_le_bytes()));
        fs::write(self.programs.file("stack.npy"), bytes)?;
        Ok(self.programs.file("stack.npy"))
    }

    /// The time of a whole process, for each row.
    fn each(&self, floats: &[f64], terms: usize, complex: bool, threads: usize) -> Result<f64> {
        let (file, words) =
            (self.stack(floats, terms, complex)?, format!("solve --many --threads {threads}"));
        let rows = (floats.len() / terms) >> usize::from(complex);
        Ok(self.programs.roots(&words, &[&file], "roots.npy")?.seconds / rows as f64)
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
                &self.stack(&rows, terms, false)?,
                "pass",
                "for row in p: numpy.roots(row)",
            );
            let (numpy, (aberth, remark)) = (numpy.each(count).against(ours), aberth(&rows, terms));
            self.report.row(&format!(
                "{} | {} | {numpy} | {}{remark}",
                terms - 1,
                time(ours),
                aberth.against(ours)
            ));
        }
        Ok(())
    }

    pub(super) fn many(&mut self) -> Result<()> {
        self.report.table(
            "Batches, for each polynomial",
            "degree | roots | eigvals | times faster | aberth | times faster | complex over real | gain of two threads",
        );
        for terms in [4usize, 6, 15, 33] {
            let parts = gaussians(2 * terms * (3_000_000 / terms), &mut rng());
            let real = &parts[..parts.len() / 2];
            let (complex, two) =
                (self.each(&parts, terms, true, 1)?, self.each(real, terms, false, 2)?);
            let ours = self.each(real, terms, false, 1)?;
            let numpy = self.programs.python(
                &self.programs.file("stack.npy"),
                COMPANIONS,
                "numpy.linalg.eigvals(m)",
            );
            let peers = [numpy.each(20_000 / terms.pow(2) * 50), aberth(real, terms).0]
                .map(|peer| peer.against(ours));
            let ratios = [complex / ours, ours / two].map(figure);
            self.report.row(&format!(
                "{} | {} | {} | {}",
                terms - 1,
                time(ours),
                peers.join(" | "),
                ratios.join(" | ")
            ));
        }
        self.report.table("Hard batches, for each polynomial", "batch | time | over Gaussian ones");
        for (name, floats, terms, complex) in [
            ("all monic ±1 polynomials of degree 15", signs(15), 16, false),
            ("10,000 complex quintics with roots 10^-7 apart", close_pairs(10_000), 6, true),
        ] {
            let hard = self.each(&floats, terms, complex, 1)?;
            let easy = self.each(&gaussians(floats.len(), &mut rng()), terms, complex, 1)?;
            self.report.row(&format!("{name} | {} | {}", time(hard), figure(hard / easy)));
        }
        Ok(())
    }
}
