//! The headline figures.

use anyhow::{Result, ensure};
use bigfloat_series::exact::product;
use roots::{IBig, Polynomial};

use super::Bench;
use super::families::mandelbrot;
use super::inputs::{Kind, exactly, gaussians, rng};
use super::signals::{hamming, low_pass};
use crate::measure::{fastest, solve};
use crate::table::time;

impl Bench<'_> {
    pub(super) fn quick(&mut self) -> Result<()> {
        self.report.table(
            "All the roots, proved to 12 digits",
            "polynomial | degree | time | for each root",
        );
        let wilkinson =
            (1..=1000).fold(vec![IBig::ONE], |p, k| product(&p, &[(-k).into(), IBig::ONE]));
        let others: [(&str, Polynomial); 3] = [
            ("Hamming filter", low_pass(1_000_000, hamming).into()),
            ("Wilkinson", exactly(wilkinson)),
            ("Mandelbrot, in powers", mandelbrot(1023)),
        ];
        let random = Kind::all().map(|kind| (kind.to_string(), kind.polynomial(1_000_000)));
        for (name, polynomial) in
            random.chain(others.map(|(name, polynomial)| (name.to_owned(), polynomial)))
        {
            let (seconds, solution) = solve(&self.solver, &polynomial)?;
            let degree = solution.degree();
            self.report.row(&format!(
                "{name} | {degree} | {} | {}",
                time(seconds),
                time(seconds / degree as f64)
            ));
        }

        self.report.table(
            "Gaussian coefficients, beside the peers",
            "job | time | peer | its time | times faster",
        );
        for degree in [5, 100, 1000] {
            let p = gaussians(degree + 1, &mut rng());
            let own = solve(&self.solver, &p)?.0;
            let file = self.stack("one", &p, p.len(), false)?;
            let numpy =
                self.programs.python(&file, "", "numpy.roots(p[0])", (3000 / degree).max(2));
            self.report.row(&format!(
                "degree {degree} | {} | numpy.roots | {}",
                time(own),
                numpy.against(own)
            ));
        }
        let file = self.input(Kind::KAC, 1000, "kac.pol")?;
        let own = self.programs.roots("solve", &[&file], "roots.csv")?.seconds;
        let mpsolve = self.programs.mpsolve("-Gi", &file).against(own);
        self.report
            .row(&format!("degree 1000, as a whole process | {} | MPSolve | {mpsolve}", time(own)));

        let rows = gaussians(6 * 200_000, &mut rng());
        let (own, solved) = fastest(|| self.solver.solve_many(rows.chunks(6)).flatten().count());
        ensure!(solved == 200_000, "a quintic has no answer");
        self.report.row(&format!("each quintic of a batch | {} | – | – | –", time(own / 2e5)));
        Ok(())
    }
}
