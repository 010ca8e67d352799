//! What the roots are for: eigenvalues, weights, residues, and verdicts on rounded data.

use std::fs::File;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use roots::{Curve, Equation, Family, Formula, Matrix, Solver, from_roots};

use super::Bench;
use super::inputs::{gaussians, rng};
use super::signals::{hamming, low_pass};
use crate::measure::{Rounds, fastest};
use crate::programs::Peer;
use crate::table::{figure, time};

fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let started = Instant::now();
    let result = work();
    (started.elapsed().as_secs_f64(), result)
}

impl Bench<'_> {
    /// All of it is on one thread.
    pub(super) fn applications(&mut self) -> Result<()> {
        rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| {
            self.eigenvalues()?;
            self.weights()?;
            self.residues()?;
            self.marginal_roots()?;
            self.round_trips()
        })
    }

    fn saved(&self, values: &[f64]) -> Result<PathBuf> {
        let file = self.programs.file("p.npy");
        polyfile::write_npy(&values, &mut File::create(&file)?)?;
        Ok(file)
    }

    fn eigenvalues(&mut self) -> Result<()> {
        self.report.table("Eigenvalues of Gaussian floats", "rows | time | Arb's `eig` | over ours | FLINT's `charpoly` | over ours | LAPACK | over ours");
        for n in [30, 100, 300] {
            let entries = gaussians(n * n, &mut rng());
            let (seconds, solution) =
                fastest(|| anyhow::Ok(self.solver.eigenvalues(&Matrix::new(entries.chunks(n))?)?));
            ensure!(solution?.is_complete(), "the eigenvalues are incomplete");
            let file = self.saved(&entries)?;
            let peer = |setup: &str, statement: &str| {
                self.programs.python(
                    &file,
                    &format!("a = p.reshape({n}, {n}); {setup}"),
                    statement,
                    3,
                )
            };
            let arb = if n <= 100 {
                peer("import flint; m = flint.acb_mat(a.tolist())", "m.eig()")
            } else {
                Peer::Absent
            };
            let flint = peer(
                "import flint; m = flint.fmpq_mat(*a.shape, [flint.fmpq(*x.as_integer_ratio()) for x in p])",
                "m.charpoly()",
            );
            let peers =
                [arb, flint, peer("", "numpy.linalg.eigvals(a)")].map(|peer| peer.against(seconds));
            self.report.row(&format!("{n} | {} | {}", time(seconds), peers.join(" | ")));
        }
        Ok(())
    }

    fn weights(&mut self) -> Result<()> {
        self.report.table(
            "Gauss–Legendre rules",
            "nodes | the nodes | their weights | ratio | SciPy's `roots_legendre` | over both",
        );
        let x = &Formula::variable();
        for n in [1000, 10_000, 100_000] {
            let p = x.member(Family::Legendre, n, &[]);
            let weight = 2 / ((1 - x.pow(2)) * p.diff().pow(2));
            let rounds = Rounds::of(|| {
                let equation = Equation::new(&p)?;
                let (solving, nodes) = timed(|| self.solver.solve_equation(&equation));
                let nodes = nodes?;
                let (weighing, weights) =
                    timed(|| self.solver.evaluate_equation(&nodes, &equation, &weight));
                ensure!(weights?.is_complete(), "the weights are incomplete");
                Ok([solving, weighing])
            })?;
            let [solving, weighing] = [0, 1].map(|i| rounds.median(|times| times[i]));
            let scipy = match n {
                ..=10_000 => self.programs.python(
                    &self.saved(&[1.0])?,
                    "from scipy.special import roots_legendre",
                    &format!("roots_legendre({n})"),
                    3,
                ),
                _ => Peer::Absent,
            };
            let ratio = figure(rounds.median(|[solving, weighing]| weighing / solving));
            self.report.row(&format!(
                "{n} | {} | {} | {ratio} | {}",
                time(solving),
                time(weighing),
                scipy.against(solving + weighing)
            ));
        }
        Ok(())
    }

    fn residues(&mut self) -> Result<()> {
        self.report.table(
            "Partial fractions of a Gaussian quotient",
            "degree | time | SciPy's `residue` | over ours",
        );
        for n in [10, 100, 1000] {
            let terms = gaussians(2 * n + 1, &mut rng());
            let (seconds, fractions) =
                fastest(|| self.solver.partial_fractions(terms[..n].to_vec(), terms[n..].to_vec()));
            fractions?;
            let statement = format!("residue(p[:{n}][::-1], p[{n}:][::-1])");
            let scipy = self.programs.python(
                &self.saved(&terms)?,
                "from scipy.signal import residue; numpy.seterr(all='ignore')",
                &statement,
                3,
            );
            self.report.row(&format!("{n} | {} | {}", time(seconds), scipy.against(seconds)));
        }
        Ok(())
    }

    fn marginal_roots(&mut self) -> Result<()> {
        self.report.table(
            "Counts of floats, with their marginal roots",
            "coefficients | degree | polynomials | time | over a count of exact numbers",
        );
        let circle = Curve::unit_circle();
        let sizes =
            [(3, 100_000), (10, 30_000), (40, 5000), (300, 200), (10_000, 10), (1_000_000, 1)];
        let noises = sizes
            .map(|(degree, rows)| ("Gaussian", degree, gaussians(rows * (degree + 1), &mut rng())));
        for (name, degree, terms) in
            noises.into_iter().chain([("Hamming filter", 100_000, low_pass(100_000, hamming))])
        {
            let rows = terms.len() / (degree + 1);
            let count = |solver: Solver| {
                timed(|| solver.count_many(terms.chunks(degree + 1), &circle).flatten().count()).0
            };
            let rounds =
                Rounds::of(|| Ok([count(Solver::new()), count(Solver::new().float_bits(0))]))?;
            let ratio = figure(rounds.median(|[floats, exact]| floats / exact));
            self.report.row(&format!(
                "{name} | {degree} | {rows} | {} | {ratio}",
                time(rounds.median(|times| times[0]))
            ));
        }
        Ok(())
    }

    fn round_trips(&mut self) -> Result<()> {
        self.report
            .table("Gaussian taps from their own roots", "taps | `from_roots` | largest error");
        for taps in [1001, 50_001, 1_000_001] {
            let h = gaussians(taps, &mut rng());
            let roots = self.solver.clone().digits(16).solve(&h)?.to_complex()?;
            let (seconds, monic) = fastest(|| from_roots(&roots));
            let errors =
                monic.iter().flatten().zip(&h).map(|(a, tap)| (a * h[taps - 1] - tap).norm());
            self.report.row(&format!(
                "{taps} | {} | {:.1e}",
                time(seconds),
                errors.reduce(f64::max).unwrap_or(f64::NAN)
            ));
        }
        Ok(())
    }
}
