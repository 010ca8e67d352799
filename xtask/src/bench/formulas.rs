//! Formulas as they are written, and series in the classical bases. Everything runs on one thread.

use std::fs::File;

use anyhow::{Result, ensure};
use polyfile::Reader;
use roots::{Region, Series, Solver};

use super::Bench;
use super::inputs::{gaussians, rng};
use crate::measure::{fastest, solve, with_peak_memory};
use crate::programs::Peer;
use crate::table::{figure, time};

pub(super) const MANDELBROT: &str = "p[0] = 1; p[n] = x*p[n-1]^2 + 1";
const QUADRATICS: &str = "prod(x^2 + k*x/1000 + k/7 + 1, k, 1, 1000)";
/// FLINT's proved nodes of Gauss and Legendre, of which half are the negatives of the others.
const NODES: &str = "[flint.arb.legendre_p_root(5000, k) for k in range(2500)]";

/// The time and the peak memory of reading a text and solving it, and the degree and the number of disks.
pub(super) fn read_and_solve(
    solver: &Solver,
    text: &str,
) -> Result<(f64, Option<f64>, [usize; 2])> {
    let job = || -> Result<_> {
        let input = Reader::new().formulas(true).read_expression(text)?;
        let solution = match input.equation() {
            Some(equation) => solver.solve_equation(equation)?,
            None => solver.solve(input.polynomial())?,
        };
        ensure!(solution.is_complete(), "the solution of {text} is incomplete");
        Ok([solution.degree(), solution.roots().len()])
    };
    let (memory, (seconds, counts)) = with_peak_memory(|| fastest(job));
    Ok((seconds, memory, counts?))
}

impl Bench<'_> {
    pub(super) fn formulas(&mut self) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
        pool.install(|| self.written_formulas().and_then(|()| self.bases()))
    }

    fn written_formulas(&mut self) -> Result<()> {
        self.report.table(
            "Formulas",
            "formula | degree | roots | time | peak memory | noise of degree | over that",
        );
        let plane = self.solver.clone();
        let line = self.solver.clone().real_only(true);
        let disk = plane.clone().region(Region::disk(0.0, 1.0, 1e-6)?);
        for (name, text, solver, noise) in [
            ("x^(10^9) − x − 1, real roots", "x^(10^9) - x - 1".into(), &line, None),
            (
                "100 terms of that degree, real roots",
                "sum((-1)^k*(k + 1)*x^(10k^4), k, 1, 100) + 1".into(),
                &line,
                None,
            ),
            ("x^(10^9) − x − 1, within 10^-6 of i", "x^(10^9) - x - 1".into(), &disk, None),
            ("a product of 1,000 quadratics", QUADRATICS.into(), &plane, None),
            ("P_5000", "legendre(5000)".into(), &plane, Some(5000)),
            ("P_100000", "legendre(100000)".into(), &plane, Some(100_000)),
            ("H_6000", "hermite(6000)".into(), &plane, Some(100_000)),
            (
                "Σ 1/(x + k/1000) = 10, k = 1 … 10,000",
                "sum(1/(x + k/1000), k, 1, 10000) = 10".into(),
                &plane,
                Some(100_000),
            ),
            ("Mandelbrot", format!("{MANDELBROT}; p[12]"), &plane, Some(4095)),
            ("Mandelbrot", format!("{MANDELBROT}; p[16]"), &plane, Some((1 << 16) - 1)),
            ("Mandelbrot", format!("{MANDELBROT}; p[20]"), &plane, Some((1 << 20) - 1)),
            (
                "periodic points of x² − 1",
                "p[0] = x; p[n] = p[n-1]^2 - 1; p[20] = x".to_owned(),
                &plane,
                Some(1 << 20),
            ),
        ] {
            let (seconds, memory, [degree, roots]) = read_and_solve(solver, &text)?;
            let against = |degree: usize| {
                Ok::<_, anyhow::Error>(format!(
                    "{degree} | {}",
                    figure(seconds / self.noise(degree)?)
                ))
            };
            self.report.row(&format!(
                "{name} | {degree} | {roots} | {} | {} | {}",
                time(seconds),
                memory.map_or("–".into(), |bytes| format!("{} MB", figure(bytes / 1e6))),
                noise.map(against).transpose()?.unwrap_or("– | –".into()),
            ));
        }

        self.report
            .table("Formulas beside their peers", "job | time | peer | its time | over ours");
        let file = self.programs.file("series.npy");
        let nodes = read_and_solve(&plane, "legendre(5000)")?.0;
        polyfile::write_npy(&[1.0], &mut File::create(&file)?)?;
        let flint = self.programs.python(&file, "import flint", NODES, 3);
        self.report.row(&format!("P_5000 | {} | FLINT | {}", time(nodes), flint.against(nodes)));
        let row = |k: i64| Reader::new().read_expression(&format!("x^2 + {k}*x/1000 + {k}/7 + 1"));
        let factors: Vec<_> =
            (1..=1000).map(|k| Ok(row(k)?.into_polynomial())).collect::<Result<_>>()?;
        let input = Reader::new().formulas(true).read_expression(QUADRATICS)?;
        let product = fastest(|| input.equation().map(|equation| plane.solve_equation(equation))).0;
        let apart = Peer::Took(
            fastest(|| factors.iter().map(|factor| plane.solve(factor)).collect::<Vec<_>>()).0,
        );
        self.report.row(&format!(
            "the product, once it is read | {} | its factors apart | {}",
            time(product),
            apart.against(product)
        ));
        Ok(())
    }

    /// The time for Gaussian coefficients of this degree.
    pub(super) fn noise(&self, degree: usize) -> Result<f64> {
        Ok(solve(&self.solver, &gaussians(degree + 1, &mut rng()))?.0)
    }

    fn bases(&mut self) -> Result<()> {
        self.report.table(
            "Random series",
            "basis | degree 2000 | degree 4000 | numpy at 2000 | times faster",
        );
        let (series, file) = (
            [2001, 4001].map(|terms| gaussians(terms, &mut rng())),
            self.programs.file("series.npy"),
        );
        polyfile::write_npy(&series[0], &mut File::create(&file)?)?;
        for (name, basis, call) in [
            ("Legendre", Series::legendre(), Some("legendre.legroots")),
            ("Jacobi (1/2, 3)", Series::jacobi(0.5, 3.0)?, None),
            ("Hermite", Series::hermite(), Some("hermite.hermroots")),
            ("Hermite, monic", Series::hermite_e(), Some("hermite_e.hermeroots")),
            ("Laguerre", Series::laguerre(), Some("laguerre.lagroots")),
        ] {
            let solver = self.solver.clone().series(basis);
            let short = solve(&solver, &series[0])?.0;
            let long = solve(&solver, &series[1])?.0;
            let numpy = call.map_or(Peer::Absent, |call| {
                self.programs.python(&file, "", &format!("numpy.polynomial.{call}(p)"), 2)
            });
            self.report.row(&format!(
                "{name} | {} | {} | {}",
                time(short),
                time(long),
                numpy.against(short)
            ));
        }
        let mut member = vec![0.0; 100_001];
        member[100_000] = 1.0;
        let seconds = solve(&self.solver.clone().series(Series::legendre()), &member)?.0;
        let ratio = figure(seconds / self.noise(100_000)?);
        self.report.line(&format!(
            "\nAs a Legendre series, P_100000 takes {}, which is {ratio} times noise.",
            time(seconds)
        ));
        Ok(())
    }
}
