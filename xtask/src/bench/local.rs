//! Small questions about large polynomials, quotients, and small calls. Everything runs on one thread.

use anyhow::{Context, Result};
use polyfile::Reader;
use roots::{Coefficients, Curve, IBig, Solver, Uncertainty};

use super::Bench;
use super::formulas::{MANDELBROT, read_and_solve};
use crate::measure::{fastest, solve};
use crate::programs::Peer;
use crate::table::{figure, time};

const LADDER: &str = "p[0] = 1; p[n] = 1 + p[n-1]/(1 + s*p[n-1]); p[12]";
const RATES: &str = "p[0] = 1; p[n] = r*p[n-1]/(1 + p[n-1]); p[20] = 2";
const LEGENDRE: &str = "q = legendre(100, x); sum(q^k/k!, k, 0, ";
const FRACTION: &str = "p[0] = x; p[n] = x + n/p[n-1]; p[500]";

impl Bench<'_> {
    pub(super) fn local(&mut self) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
        pool.install(|| self.searched_tables().and_then(|()| self.searched_formulas()))?;
        self.small_calls()
    }

    fn searching(&self, region: &str) -> Result<Solver> {
        Ok(match region {
            "plane" => self.solver.clone(),
            "real" => self.solver.clone().real_only(true),
            region => self.solver.clone().region(region.parse()?),
        })
    }

    fn searched_tables(&mut self) -> Result<()> {
        self.report.table(
            "Searches of hard tables",
            "polynomial | search | roots | time | PARI | over ours | FLINT | over ours",
        );
        let pairs = "(x^257 - ((2^8192 - 1)*x^2 + 1)^2)*prod(x - k, k, 1, 20)";
        let binomials = "sum(binomial(2003, k)*x^k, k, 0, 1001)";
        for (name, text, region) in [
            ("tight pairs off the line", pairs, "real"),
            ("Wilkinson 1024", "prod(x - k, k, 1, 1024)", "real"),
            ("Σ C(2003, k)·x^k, k ≤ 1001", binomials, "real"),
            ("Π (x − k)^k, k ≤ 60", "prod((x - k)^k, k, 1, 60)", "real"),
            ("Mandelbrot 2047", &format!("{MANDELBROT}; p[11]"), "interval:-1.7505,-1.7495"),
            ("Wilkinson 2000", "prod(x - k, k, 1, 2000)", "box:999.5,1000.5,-0.5,0.5"),
            ("(x + 1)^3000 − 2", "(x + 1)^3000 - 2", "box:-2.01,-1.99,-0.005,0.005"),
        ] {
            let table = Reader::new().read_expression(text)?.into_polynomial();
            let (seconds, solution) = solve(&self.searching(region)?, &table)?;
            let integer = |k| Some(table.exact(k)?.re.to_rational().into_parts().0);
            let integers: Option<Vec<IBig>> = (0..table.terms()).map(integer).collect();
            let integers = integers.context("the coefficients are exact")?;
            let listed: Vec<_> = integers.iter().map(IBig::to_string).collect();
            let setup = format!("p = Polrev([{}])", listed.join(","));
            let pari = match region.strip_prefix("interval:") {
                Some(ends) => {
                    self.programs.pari(&setup, &format!("polrootsreal(p, bestappr([{ends}]))"))?
                }
                None if region == "real" => self.programs.pari(&setup, "polrootsreal(p)")?,
                None => Peer::Absent,
            };
            // FLINT's search for real roots takes no repeated ones.
            let is_simple = solution.roots().iter().all(|disk| disk.multiplicity() == 1);
            let flint = match region == "real" && is_simple {
                true => self.programs.flint(&integers, true, 12)?,
                false => Peer::Absent,
            };
            self.report.row(&format!(
                "{name} | {region} | {} | {} | {} | {}",
                solution.roots().len(),
                time(seconds),
                pari.against(seconds),
                flint.against(seconds)
            ));
        }
        Ok(())
    }

    fn searched_formulas(&mut self) -> Result<()> {
        self.report.table(
            "Searches of formulas, quotients and bit streams",
            "formula | search | roots | time | over noise of degree 10^5 | PARI | over ours",
        );
        let noise = self.noise(100_000)?;
        let ladder = "p = 1; for(n = 1, 12, p = 1 + p/(1 + x*p))";
        let rates = "p = 1; for(n = 1, 20, p = x*p/(1 + p)); p -= 2";
        let telescope = "p = sum(k = 1, 300, 1/((x + k)*(x + k + 1))) - 1";
        for (name, text, region, in_pari) in [
            ("Mandelbrot, p[18]", &*format!("{MANDELBROT}; p[18]"), "disk:-0.5,0.2,0.01", None),
            ("Mandelbrot, p[29]", &format!("{MANDELBROT}; p[29]"), "disk:0,1,1e-7", None),
            ("H_50000", "hermite(50000)", "interval:1,1.05", None),
            ("H_50000", "hermite(50000)", "disk:1,0,0.02", None),
            ("a ladder of 12 sections", LADDER, "plane", Some(ladder)),
            ("20 steps of r·p/(1 + p)", RATES, "plane", Some(rates)),
            (
                "300 terms that telescope",
                "sum(1/((x + k)*(x + k + 1)), k, 1, 300) = 1",
                "plane",
                Some(telescope),
            ),
            ("a continued fraction of 500 levels", FRACTION, "plane", None),
            ("(x + π)^100 − π^100", "(x + pi)^100 - pi^100", "plane", None),
            ("Σ cos(k)·x^k, k ≤ 10,000", "sum(cos(k)*x^k, k, 0, 10000)", "plane", None),
            ("Σ P_100(x)^k/k!, k ≤ 40", &format!("{LEGENDRE}40)"), "plane", None),
            ("Σ P_100(x)^k/k!, k ≤ 45", &format!("{LEGENDRE}45)"), "plane", None),
            ("Σ P_100(x)^k/k!, k ≤ 200", &format!("{LEGENDRE}200)"), "plane", None),
        ] {
            let (seconds, _, [_, roots]) = read_and_solve(&self.searching(region)?, text)?;
            let pari =
                in_pari.map(|p| self.programs.pari("", &format!("{p}; polroots(numerator(p))")));
            self.report.row(&format!(
                "{name} | {region} | {roots} | {} | {} | {}",
                time(seconds),
                figure(seconds / noise),
                pari.transpose()?.unwrap_or(Peer::Absent).against(seconds)
            ));
        }
        Ok(())
    }

    fn small_calls(&mut self) -> Result<()> {
        const REPEATS: usize = 1000;
        self.report.table("Small calls", "job | time | numpy | over ours");
        let quintic = [0.3, -1.1, 0.7, 0.2, -0.9, 1.0];
        let binomial =
            |k: u32| (0..k).fold(1e-7 / 3.0, |c, j| c * f64::from(8 - j) / f64::from(j + 1));
        let filter: Vec<f64> = (0..=8).map(binomial).collect();
        let plain = self.solver.clone().single_use(true);
        let file = self.programs.file("small.npy");
        for (name, solver, row) in [
            ("a quintic", &plain, &quintic[..]),
            ("a cubic with a double root", &plain, &[-4.0, 8.0, -5.0, 1.0]),
            (
                "the same, on a pool of one thread",
                &plain.clone().threads(1),
                &[-4.0, 8.0, -5.0, 1.0],
            ),
            ("a Butterworth numerator of order 8", &plain, &filter),
        ] {
            let (seconds, _) = solve(solver, &row)?;
            polyfile::write_npy(&row, &mut std::fs::File::create(&file)?)?;
            let calls = format!("for _ in range({REPEATS}): numpy.roots(p)");
            let numpy = self.programs.python(&file, "", &calls, 3).each(REPEATS);
            self.report.row(&format!("{name} | {} | {}", time(seconds), numpy.against(seconds)));
        }
        let (seconds, _) = fastest(|| plain.count(&quintic, &Curve::unit_circle()));
        self.report.row(&format!("the quintic, counted | {} | – | –", time(seconds)));
        let tolerant = plain.clone().uncertainty(Uncertainty::relative(1e-9)?);
        for (name, solver) in [("a row of a batch", plain), ("that with a tolerance", tolerant)] {
            let solver = solver.threads(1);
            let (seconds, _) = fastest(|| solver.solve_many([quintic; REPEATS]).count());
            self.report.row(&format!("{name} | {} | – | –", time(seconds / REPEATS as f64)));
        }
        Ok(())
    }
}
