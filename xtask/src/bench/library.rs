//! Suites that time the library call.

use anyhow::{Result, ensure};
use roots::random::Family;
use roots::{Method, RBig, Region};

use super::Bench;
use super::inputs::{self, FAMILIES, Kind};
use crate::measure::solve;
use crate::table::{figure, time};

const MILLION: usize = 1_000_000;

impl Bench<'_> {
    pub(super) fn paper(&mut self) -> Result<()> {
        self.report.table(
            "The paper's four algorithms",
            "algorithm | degree 10^4 | degree 10^5 | growth | fallback at 20,000",
        );
        for (method, family) in
            [(Method::Hyperbolic, Family::Kac), (Method::Elliptic, Family::Elliptic)]
        {
            for real in [false, true] {
                let solver = self.solver.clone().method(method).real_only(real);
                let run = |degree| solve(&solver, &Kind::real(family).polynomial(degree));
                let low = run(10_000)?.0;
                let high = run(100_000)?.0;
                let (_, middle) = run(20_000)?;
                let name = format!("{method:?}, {} roots", if real { "real" } else { "complex" });
                let growth = figure(high / low);
                let fallback = format!("{} of {}", middle.stats().fallback(), middle.roots().len());
                self.report.row(&format!(
                    "{name} | {} | {} | {growth} | {fallback}",
                    time(low),
                    time(high)
                ));
            }
        }
        Ok(())
    }

    pub(super) fn search(&mut self) -> Result<()> {
        self.report.table(
            "Searches at degree 10^6",
            "family | search | roots | time | times faster than all roots",
        );
        for family in FAMILIES {
            let kind = Kind::real(family);
            let polynomial = Kind::real(family).polynomial(MILLION);
            let (all, _) = solve(&self.solver, &polynomial)?;
            // Each holds about 1% of the roots.
            let regions = match family {
                Family::Kac => ["disk:0.6,0.8,0.0314", "annulus:0,0.99995"],
                Family::Elliptic => ["disk:0.6,0.8,0.2", "annulus:1,1.02"],
                _ => ["box:200,377,200,377", "annulus:500,510"],
            };
            let mut searches = vec![("real roots", self.solver.clone().real_only(true))];
            for region in regions {
                searches.push((region, self.solver.clone().region(region.parse::<Region>()?)));
            }
            for (name, solver) in searches {
                let (seconds, solution) = solve(&solver, &polynomial)?;
                self.report.row(&format!(
                    "{kind} | {name} | {} | {} | {}",
                    solution.roots().len(),
                    time(seconds),
                    figure(all / seconds)
                ));
            }
        }
        Ok(())
    }

    pub(super) fn hard(&mut self) -> Result<()> {
        self.report.table(
            "A Kac polynomial with a hard spot",
            "degree | extra roots | time | over Kac alone",
        );
        let gap = RBig::ONE / RBig::from(10).pow(40);
        let cases = [
            (100_000, "1/2", &gap),
            (100_000, "9/10", &gap),
            (100_000, "999/1000", &gap),
            (100_000, "1", &gap),
            (100_000, "-1", &gap),
            (20_000, "1/2", &RBig::ZERO),
        ];
        for (degree, place, gap) in cases {
            let plain = Kind::KAC.polynomial(degree);
            let root = place.parse::<roots::Number>()?.to_rational();
            let (alone, _) = solve(&self.solver, &plain)?;
            let (seconds, solution) =
                solve(&self.solver, &inputs::with_roots(&plain, &root, &(&root + gap)))?;
            ensure!(
                solution.roots().len() == degree + 2 - usize::from(gap.is_zero()),
                "the extra roots came out wrong"
            );
            let roots = if gap.is_zero() {
                format!("{place} twice")
            } else {
                format!("{place} and {place} + 10^-40")
            };
            self.report.row(&format!(
                "{degree} | {roots} | {} | {}",
                time(seconds),
                figure(seconds / alone)
            ));
        }
        Ok(())
    }

    pub(super) fn shapes(&mut self) -> Result<()> {
        self.report.table(
            "Other coefficients, at degree 10^5, from f64",
            "coefficients | time | over Kac | refined",
        );
        let mut kac = None;
        for (name, coefficients) in inputs::shapes(100_000) {
            let (seconds, solution) = solve(&self.solver, &coefficients)?;
            let ratio = figure(seconds / *kac.get_or_insert(seconds));
            self.report.row(&format!(
                "{name} | {} | {ratio} | {}",
                time(seconds),
                solution.stats().refined()
            ));
        }
        Ok(())
    }
}
