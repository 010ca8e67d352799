//! `cargo xtask`: benchmarks of the whole solver, beside its peers, the check of the released examples, and the tutorial's pictures.

mod bench;
mod corpus;
mod figures;
mod measure;
mod programs;
mod released;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, Subcommand};

/// Benchmarks of the whole solver, beside its peers, the check of the released examples, and the tutorial's pictures
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
struct Cli {
    #[command(subcommand)]
    task: Task,
    /// Seconds after which MPSolve is stopped
    #[arg(long, global = true, default_value_t = 5)]
    timeout: u64,
}

#[derive(Subcommand)]
enum Task {
    /// Run benchmarks, and write their tables and a chart to target/bench
    Bench {
        /// The suites to run [default: all but `quick` and `huge`]
        suites: Vec<bench::Suite>,
    },
    /// Solve each .pol file of a folder, beside MPSolve
    Corpus { folder: PathBuf },
    /// Compile the Rust examples of the released user docs against this tree
    Released,
    /// Draw the pictures of docs/tutorial.md again
    Figures,
}

fn main() -> anyhow::Result<ExitCode> {
    if std::env::var_os(programs::AS_ROOTS).is_some() {
        return Ok(roots_cli::main());
    }
    let cli = Cli::parse();
    let programs = || programs::Programs::prepare(Duration::from_secs(cli.timeout));
    match cli.task {
        Task::Bench { suites } => bench::run(&programs()?, &suites),
        Task::Corpus { folder } => corpus::run(&programs()?, &folder),
        Task::Figures => figures::run(),
        Task::Released => released::run(),
    }?;
    Ok(ExitCode::SUCCESS)
}
