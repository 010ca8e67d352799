//! `cargo xtask bench`.

mod analytic;
mod applications;
mod chart;
mod digits;
mod families;
mod formulas;
mod inputs;
mod library;
mod local;
mod machine;
mod options;
mod parts;
mod process;
mod quick;
mod scaling;
mod series;
mod signals;
mod small;
mod systems;

use std::time::Duration;

use anyhow::Result;
use clap::ValueEnum;
use roots::{InstructionSet, Solver};

use crate::measure::{fft_unit, processor};
use crate::programs::{Programs, THREADS};
use crate::table::{Report, time};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Suite {
    /// The headline figures, within a minute
    Quick,
    /// Families by degrees, with stages, memory and a chart
    Scaling,
    /// Filters, recordings and other signals
    Signals,
    /// Families whose terms cancel
    Cancelling,
    /// Repeated roots and clusters
    Repeated,
    /// Chebyshev series beside numpy and chebpy, and counts
    Series,
    /// Recurrences, products, sums, sparse input and the classical bases
    Formulas,
    /// Analytic functions, beside cxroots and QPmR
    Analytic,
    /// Eigenvalues, weights, residues and marginal roots, beside Arb, FLINT, numpy and SciPy
    Applications,
    /// Batches of small polynomials, beside numpy and the aberth crate
    Many,
    /// Batches with intervals, other bases and more digits, beside polycool, numpy and SciPy
    Options,
    /// Tolerances, sides, coefficients from roots, precise values and refining
    Parts,
    /// Two equations in two unknowns, beside msolve
    Systems,
    /// Whole processes beside MPSolve
    Mpsolve,
    /// The paper's four algorithms
    Paper,
    /// The real line and regions
    Search,
    /// Small questions about hard polynomials, quotients and small calls, beside PARI, FLINT and numpy
    Local,
    /// Many digits, beside FLINT
    Digits,
    /// Signals whose roots come in tight groups
    Groups,
    /// One hard spot in an easy polynomial
    Hard,
    /// One thread against two, and each instruction set
    Machine,
    /// Low degrees, beside numpy and the aberth crate
    Small,
    /// Coefficients that are not Gaussian
    Shapes,
    /// Reading, writing, certifying, and degree 10^7
    Files,
    /// Degree 10^8, which needs 12 GiB
    Huge,
}

impl Suite {
    /// Roughly how long it takes on two cores, if MPSolve is stopped after `timeout`.
    fn seconds(self, timeout: Duration) -> u64 {
        match self {
            Self::Mpsolve => 30 + 10 * timeout.as_secs(),
            Self::Formulas => 420,
            Self::Huge | Self::Files | Self::Series => 240,
            Self::Digits | Self::Many | Self::Systems => 150,
            Self::Local | Self::Machine | Self::Scaling | Self::Signals | Self::Groups => 80,
            Self::Analytic
            | Self::Applications
            | Self::Options
            | Self::Parts
            | Self::Cancelling => 60,
            _ => 30,
        }
    }
}

fn duration(seconds: u64) -> String {
    if seconds < 100 {
        format!("about {seconds} seconds")
    } else {
        format!("about {} minutes", seconds.div_ceil(60))
    }
}

/// What the suites share.
struct Bench<'a> {
    programs: &'a Programs,
    solver: Solver,
    report: Report,
}

pub fn run(programs: &Programs, suites: &[Suite]) -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(THREADS).build_global()?;
    let mut bench = Bench { programs, solver: Solver::new(), report: Report::default() };
    let machine = format!("{}, {}, {THREADS} threads.", processor(), InstructionSet::current());
    bench
        .report
        .line(&format!("{machine} The unit, one FFT of length 2^20, takes {}.", time(fft_unit())));
    let is_wanted = |suite: &Suite| match suites {
        [] => ![Suite::Quick, Suite::Huge].contains(suite),
        _ => suites.contains(suite),
    };
    let wanted: Vec<_> = Suite::value_variants().iter().copied().filter(is_wanted).collect();
    let left = |done: usize| {
        duration(wanted[done..].iter().map(|suite| suite.seconds(programs.timeout)).sum())
    };
    eprintln!(
        "This takes {}, with all the peers installed. `cargo xtask bench quick` takes under a minute.",
        left(0)
    );
    for (done, suite) in wanted.iter().enumerate() {
        let name = format!("{suite:?}").to_lowercase();
        eprintln!("\n[{}/{}] {name}; {} to go", done + 1, wanted.len(), left(done));
        match suite {
            Suite::Quick => bench.quick(),
            Suite::Parts => bench.parts(),
            Suite::Systems => bench.systems(),
            Suite::Scaling => bench.scaling(),
            Suite::Signals => bench.signals(),
            Suite::Cancelling => bench.cancelling(),
            Suite::Repeated => bench.repeated(),
            Suite::Series => bench.series(),
            Suite::Formulas => bench.formulas(),
            Suite::Analytic => bench.analytic(),
            Suite::Applications => bench.applications(),
            Suite::Many => bench.many(),
            Suite::Options => bench.options(),
            Suite::Mpsolve => bench.mpsolve(),
            Suite::Paper => bench.paper(),
            Suite::Search => bench.search(),
            Suite::Local => bench.local(),
            Suite::Digits => bench.digits(),
            Suite::Groups => bench.groups(),
            Suite::Hard => bench.hard(),
            Suite::Machine => bench.machine(),
            Suite::Small => bench.small(),
            Suite::Shapes => bench.shapes(),
            Suite::Files => bench.files(),
            Suite::Huge => bench.huge(),
        }?;
        std::fs::write(programs.output.join("bench.md"), bench.report.text())?;
    }
    eprintln!("\nWritten to {}", programs.output.display());
    Ok(())
}
