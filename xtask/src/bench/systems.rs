//! Two dense equations, beside msolve. Both run as whole processes on one thread.

use std::fs;

use anyhow::Result;
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::Bench;
use super::inputs::rng;
use crate::programs::Peer;
use crate::table::{figure, time};

/// All the terms up to a total degree, with coefficients of 10 bits.
fn dense(degree: usize, rng: &mut ChaCha8Rng) -> String {
    let powers = (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j)));
    let term = |(i, j)| format!("{:+}*x^{i}*y^{j}", 2 * rng.random_range(-512..512) + 1);
    // A leading plus crashes msolve.
    powers.map(term).collect::<String>().trim_start_matches('+').into()
}

impl Bench<'_> {
    pub(super) fn systems(&mut self) -> Result<()> {
        self.report.table("Two dense equations", "total degree | solutions | all of them | peak memory | msolve, for the real ones | times faster");
        let ours = self.programs.file("system.txt");
        let theirs = self.programs.file("system.ms");
        for degree in [10, 30, 50, 100] {
            let mut rng = rng();
            let [f, g] = [(); 2].map(|()| dense(degree, &mut rng));
            fs::write(&ours, format!("{f}\n{g}\n"))?;
            fs::write(&theirs, format!("x,y\n0\n{f},\n{g}\n"))?;
            let once = if degree < 100 {
                crate::programs::Programs::roots
            } else {
                crate::programs::Programs::roots_once
            };
            let run = once(self.programs, "system --threads 1", &[&ours], "solutions.csv")?;
            let msolve = if degree < 100 { self.programs.msolve(&theirs) } else { Peer::Absent };
            let memory =
                run.memory.map_or("–".into(), |bytes| format!("{} MB", figure(bytes / 1e6)));
            self.report.row(&format!(
                "{degree} | {} | {} | {memory} | {}",
                degree * degree,
                time(run.seconds),
                msolve.against(run.seconds)
            ));
        }
        Ok(())
    }
}
