//! The jobs around a solve, at degree 10^5 and on one thread.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use fastevals::{Table, evaluate_precisely};
use roots::{Complex64, Curve, Point, Solver, Uncertainty, from_roots};

use super::Bench;
use super::inputs::{gaussians, rng};
use super::signals::{hamming, low_pass};
use crate::table::{figure, time};

const DEGREE: usize = 100_000;

/// A job, which says whether it succeeded.
type Job<'a> = &'a dyn Fn() -> bool;

impl Bench<'_> {
    pub(super) fn parts(&mut self) -> Result<()> {
        rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| self.around_a_solve())
    }

    /// The medians of rounds in which the two jobs take turns.
    fn beside(&mut self, name: &str, job: Job, (usual_name, usual): (&str, Job)) -> Result<()> {
        let started = Instant::now();
        let mut rounds = Vec::new();
        while rounds.len() < 3 || (rounds.len() < 15 && started.elapsed().as_secs() < 3) {
            let [own, other] =
                [job, usual].map(|job| (Instant::now(), black_box(job()), Instant::now()));
            ensure!(own.1 && other.1, "{name} is incomplete");
            let [own, other] = [own, other].map(|(from, _, to)| (to - from).as_secs_f64());
            rounds.push((own / other, own));
        }
        rounds.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (ratio, own) = rounds[rounds.len() / 2];
        self.report.row(&format!("{name} | {} | {} | {usual_name}", time(own), figure(ratio)));
        Ok(())
    }

    fn around_a_solve(&mut self) -> Result<()> {
        self.report.table("Around a solve of degree 10^5", "job | time | ratio | to");
        let noise = gaussians(DEGREE + 1, &mut rng());
        let filter = low_pass(DEGREE, hamming);
        let circle = Curve::unit_circle();
        let solves = |solver: Solver, p: &[f64]| {
            solver.solve(p).is_ok_and(|solution| solution.is_complete())
        };
        let counts = |solver: Solver, p: &[f64]| {
            solver.count(p, &circle).is_ok_and(|count| count.is_complete())
        };
        let plain: (&str, Job) = ("a solve", &|| solves(Solver::new(), &noise));
        for share in [1e-12, 1e-10, 1e-8, 1e-6, 1e-4] {
            let solver = Solver::new().uncertainty(Uncertainty::relative(share)?);
            self.beside(
                &format!("noise within {share:e}"),
                &|| solves(solver.clone(), &noise),
                plain,
            )?;
        }
        let solver = Solver::new().uncertainty(Uncertainty::relative(1e-12)?);
        self.beside("its count within 1e-12", &|| counts(solver.clone(), &noise), plain)?;

        let sided = || Solver::new().sides(circle.clone());
        self.beside(
            "a filter's zeros with their sides",
            &|| solves(sided(), &filter),
            ("its count", &|| counts(Solver::new(), &filter)),
        )?;
        let minimum_phase =
            || {
                let solution = sided().solve(&filter).ok()?;
                let zeros = solution.to_complex().ok()?.into_iter().zip(solution.sides());
                let reflected = zeros.map(|(z, side)| {
                    if side.is_some_and(|side| side.is_gt()) { z.conj().inv() } else { z }
                });
                from_roots(&reflected.collect::<Vec<_>>())
            };
        self.beside(
            "making it minimum-phase",
            &|| minimum_phase().is_some(),
            ("its solve", &|| solves(Solver::new(), &filter)),
        )?;

        let sixty: (&str, Job) =
            ("a solve to 60 digits", &|| solves(Solver::new().digits(60), &noise));
        let parts = gaussians(2 * DEGREE, &mut rng());
        let scattered: Vec<_> = parts.chunks(2).map(|z| Complex64::new(z[0], z[1])).collect();
        let on_circle = scattered.iter().map(|z| z / z.norm()).collect();
        for (name, points) in
            [("Gaussian points", scattered), ("points of the unit circle", on_circle)]
        {
            let points: Vec<_> = points.into_iter().map(Point::from).collect();
            let values = || {
                Table::new(&noise)
                    .is_ok_and(|table| evaluate_precisely(&table, &points, 200).len() == DEGREE)
            };
            self.beside(&format!("p and p′ to 200 bits at 10^5 {name}"), &values, sixty)?;
        }
        for digits in [12, 40] {
            let rough = Solver::new().digits(digits).solve(&noise)?;
            let refines = || {
                Solver::new().digits(60).refine(&rough, &noise).is_ok_and(|fine| fine.is_complete())
            };
            self.beside(&format!("refining from {digits} to 60 digits"), &refines, sixty)?;
        }
        Ok(())
    }
}
