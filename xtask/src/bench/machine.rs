//! What threads and instruction sets gain.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use roots::InstructionSet;

use super::Bench;
use super::inputs::Kind;
use crate::measure::{Rounds, solve};
use crate::programs::Programs;
use crate::table::{figure, time};

const DEGREE: usize = 1_000_000;

/// The times of one thread, of two, of two processes side by side, and that in which only one of two threads works.
fn round(programs: &Programs, input: &Path, ending: &str) -> Result<[f64; 4]> {
    let output = |name: &str| format!("{name}.{ending}");
    let run = |options: &str, name: &str| {
        let words = format!("solve --order ascending {options}");
        programs.roots_once(&words, &[input], &output(name)).map(|run| run.seconds)
    };
    let times = [run("--threads 1", "one")?, run("--threads 2", "two")?];
    let [one, two] = ["one", "two"].map(|name| fs::read(programs.file(&output(name))));
    ensure!(one? == two?, "the output depends on the number of threads");
    let (left, right) = rayon::join(|| run("--threads 1", "one"), || run("--threads 1", "two"));
    run("--threads 2 --stats", "two")?;
    let stats = fs::read_to_string(programs.messages())?;
    let line = stats.lines().find(|line| line.starts_with("serial:"));
    let serial = line.and_then(|line| line.split(' ').find_map(|word| word.parse().ok()));
    Ok([times[0], times[1], left?.midpoint(right?), serial.context("no serial time was printed")?])
}

impl Bench<'_> {
    pub(super) fn machine(&mut self) -> Result<()> {
        self.threads()?;
        self.instruction_sets()
    }

    fn threads(&mut self) -> Result<()> {
        self.report.table(
            "Threads, at degree 10^6",
            "family | in | out | one | two | gain | over that of two processes | serial share",
        );
        for complex in [false, true] {
            let kind = Kind { complex, ..Kind::KAC };
            for (from, to) in [("npy", "npy"), ("npy", "csv"), ("csv", "csv")] {
                let input = self.input(kind, DEGREE, &format!("p.{from}"))?;
                let rounds = Rounds::of(|| round(self.programs, &input, to))?;
                let times = [0, 1].map(|i| time(rounds.median(|times| times[i]))).join(" | ");
                let gain = figure(rounds.median(|[one, two, ..]| one / two));
                let share = figure(rounds.median(|[_, two, pair, _]| pair / two / 2.0));
                let serial = 100.0 * rounds.median(|[one, .., serial]| serial / one);
                self.report.row(&format!(
                    "{kind} | {from} | {to} | {times} | {gain} | {share} | {serial:.1}%"
                ));
            }
        }
        Ok(())
    }

    fn instruction_sets(&mut self) -> Result<()> {
        self.report.table(
            "Instruction sets, for real Kac of degree 10^6",
            "set | time | over the fastest",
        );
        let polynomial = Kind::KAC.polynomial(DEGREE);
        let usual = InstructionSet::current();
        let mut first = None;
        for set in InstructionSet::available().filter(|set| set.select()) {
            let (seconds, _) = solve(&self.solver, &polynomial)?;
            let ratio = figure(seconds / *first.get_or_insert(seconds));
            self.report.row(&format!("{set} | {} | {ratio}", time(seconds)));
        }
        usual.select();
        Ok(())
    }
}
