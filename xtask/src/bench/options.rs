//! Batches with options: intervals, other bases, text, more digits, and splines. All run on one thread.

use std::fs;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use rand::RngExt;
use roots::{Slots, Solver, Spline};

use super::Bench;
use super::inputs::{gaussians, rng};
use crate::measure::{Rounds, fastest};
use crate::programs::Peer;
use crate::table::{figure, time};

/// Ten steps of Newton's iteration on all the rows at once, with a column for each period.
const NEWTON: &str = "x = numpy.ones(p.shape[1])
for _ in range(10):
    value, slope = p[-1].copy(), numpy.zeros_like(x)
    for column in p[-2::-1]:
        slope *= x; slope += value; value *= x; value += column
    x -= value / slope";
const SPLINE: &str = "from scipy.interpolate import PPoly; \
    s = PPoly(p[:, ::-1].T.copy(), numpy.arange(len(p) + 1.0))";

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    started.elapsed().as_secs_f64()
}

/// The time to write the real roots of each row in an interval into `roots`.
fn ours(
    solver: &Solver,
    rows: &[f64],
    terms: usize,
    ends: [f64; 2],
    roots: &mut [f64],
) -> Result<f64> {
    let started = Instant::now();
    let faults =
        solver.solve_real_into(rows.chunks(terms), &[ends], Slots::new(roots, terms - 1))?;
    ensure!(faults.is_empty(), "a row has no answer");
    Ok(started.elapsed().as_secs_f64())
}

/// The same for polycool on [0, 1], to 12 digits.
fn polycool(rows: &[f64], terms: usize, roots: &mut [f64]) -> f64 {
    macro_rules! each {
        ($($terms:literal),*) => {
            match terms {
                $($terms => seconds(|| {
                    for (&row, slots) in rows.as_chunks::<$terms>().0.iter().zip(roots.chunks_mut($terms - 1)) {
                        let found = polycool::Poly::new(row).roots_between(0.0, 1.0, 1e-12);
                        slots.fill(f64::NAN);
                        slots[..found.len()].copy_from_slice(&found);
                    }
                }),)*
                _ => f64::NAN,
            }
        };
    }
    each!(4, 5, 6, 7, 8, 9)
}

/// A loan, and 360 payments that are each 0.4% to 1.2% of it.
fn cash_flows(rows: usize) -> Vec<f64> {
    let mut rng = rng();
    (0..361 * rows)
        .map(|k| if k % 361 == 0 { -1000.0 } else { rng.random_range(4.0..12.0) })
        .collect()
}

/// Monic polynomials that were multiplied out in floats from random roots in [0, 1].
fn crowded(degree: usize, rows: usize) -> Vec<f64> {
    let mut rng = rng();
    let row = |_| {
        let mut p = vec![1.0];
        for _ in 0..degree {
            let root: f64 = rng.random();
            p.insert(0, 0.0);
            (1..p.len()).for_each(|k| p[k - 1] -= root * p[k]);
        }
        p
    };
    (0..rows).flat_map(row).collect()
}

/// Catmull and Rom's cubic pieces through these values, at whole numbers.
fn pieces(values: &[f64]) -> Vec<f64> {
    let piece = |&[a, b, c, d]: &[f64; 4]| {
        let from = (c - a) / 2.0;
        let to = (d - b) / 2.0;
        [b, from, 3.0 * (c - b) - 2.0 * from - to, 2.0 * (b - c) + from + to]
    };
    values.array_windows().flat_map(piece).collect()
}

impl Bench<'_> {
    pub(super) fn options(&mut self) -> Result<()> {
        self.intervals()?;
        self.kinds_of_rows()
    }

    fn intervals(&mut self) -> Result<()> {
        self.report.table(
            "Real roots into flat arrays",
            "each of | roots | peer | its time | times faster",
        );
        let solver = Solver::new().threads(1);
        for terms in 4..=9 {
            let rows = gaussians(200_000 * terms, &mut rng());
            let mut roots = vec![0.0; 200_000 * (terms - 1)];
            let rounds = Rounds::of(|| {
                Ok([
                    ours(&solver, &rows, terms, [0.0, 1.0], &mut roots)?,
                    polycool(&rows, terms, &mut roots),
                ])
            })?;
            let [own, theirs] = [0, 1].map(|i| time(rounds.median(|times| times[i]) / 2e5));
            let gain = figure(rounds.median(|[own, theirs]| theirs / own));
            self.report.row(&format!(
                "Gaussian rows of degree {}, on [0, 1] | {own} | polycool | {theirs} | {gain}",
                terms - 1
            ));
        }

        let rows = cash_flows(20_000);
        let mut roots = vec![0.0; 20_000 * 360];
        let (own, result) = fastest(|| ours(&solver, &rows, 361, [0.0, f64::INFINITY], &mut roots));
        let file = result.and_then(|_| self.stack("flows", &rows, 361, false))?;
        let numpy = self.programs.python(&file, "p = p.T.copy()", NEWTON, 5).each(20_000);
        let own = own / 2e4;
        self.report.row(&format!(
            "cash flows of 360 periods, on [0, ∞) | {} | ten Newton steps in numpy | {}",
            time(own),
            numpy.against(own)
        ));

        let values = gaussians(1_000_003, &mut rng());
        let whole: Vec<_> = values.iter().map(|y| (2.0 * y).round()).collect();
        for (name, values) in [("Gaussian data", values), ("small whole numbers", whole)] {
            let pieces = pieces(&values);
            let knots = (0..=1_000_000).map(f64::from).collect();
            let file = self.stack("spline", &pieces, 4, false)?;
            let spline = Spline::of_powers(knots, pieces)?;
            let (own, found) = fastest(|| solver.solve_spline(&spline));
            ensure!(found.is_ok(), "a piece has no answer");
            let scipy = self.programs.python(&file, SPLINE, "s.roots(False, False)", 2);
            let own = own / 1e6;
            let scipy = Peer::each(scipy, 1_000_000);
            self.report.row(&format!(
                "10^6 cubic pieces through {name} | {} | SciPy | {}",
                time(own),
                scipy.against(own)
            ));
        }
        Ok(())
    }

    fn kinds_of_rows(&mut self) -> Result<()> {
        self.report.table(
            "Batches with options, for each polynomial",
            "batch | time | over plain Gaussian rows",
        );
        let quintics = gaussians(6 * 200_000, &mut rng());
        let plain = self.stack("plain", &quintics, 6, false)?;
        let text = self.programs.file("rows.txt");
        let line = |row: &[f64]| {
            row.iter().map(|a| format!("{a:.18e}")).collect::<Vec<_>>().join(" ") + "\n"
        };
        fs::write(&text, quintics.chunks(6).map(line).collect::<String>())?;
        let scaled: Vec<_> =
            quintics.iter().zip((0..6).cycle()).map(|(a, k)| a * 10f64.powi(40 * k)).collect();
        let scaled = self.stack("scaled", &scaled, 6, false)?;
        let long = self.stack("long", &gaussians(21 * 10_000, &mut rng()), 21, false)?;
        let hard = self.stack("hard", &crowded(20, 10_000), 21, false)?;
        let batches: [(&str, &PathBuf, &str, &PathBuf, f64); 7] = [
            ("quintics, on [0, 1]", &plain, " --region interval:0,1", &plain, 2e5),
            ("quintics as text of 19 digits", &text, "", &plain, 2e5),
            ("quintics as Chebyshev series", &plain, " --basis chebyshev", &plain, 2e5),
            (
                "quintics as Bernstein forms, on [0, 1]",
                &plain,
                " --basis bernstein --region interval:0,1",
                &plain,
                2e5,
            ),
            ("quintics with coefficient k times 10^(40k)", &scaled, "", &plain, 2e5),
            ("quintics to 16 digits", &plain, " --digits 16", &plain, 2e5),
            ("degree 20, from roots in [0, 1]", &hard, "", &long, 1e4),
        ];
        for (name, file, options, usual, rows) in batches {
            let words = format!("solve --many --order ascending --threads 1{options}");
            let rounds = Rounds::of(|| {
                Ok([
                    self.programs.roots_once(&words, &[file], "roots.npy")?.seconds,
                    self.batch(usual, 1)?,
                ])
            })?;
            let each = rounds.median(|[own, _]| own / rows);
            let ratio = rounds.median(|[own, usual]| own / usual);
            self.report.row(&format!("{name} | {} | {}", time(each), figure(ratio)));
        }
        Ok(())
    }
}
