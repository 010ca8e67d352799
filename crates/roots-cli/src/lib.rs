//! The `roots` program. It is a library only so that the benchmarks can hold it too.

mod args;
mod certify;
mod count;
mod draft;
mod failure;
mod files;
mod flags;
mod job;
mod many;
mod output;
mod plot;
mod poly;
mod progress;
mod random;
mod recheck;
mod relay;
mod small;
mod solve;
mod start;
mod system;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command};
use failure::INCOMPLETE;

/// Runs the program on the arguments of this process.
pub fn main() -> ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(limit) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        numeric_runtime::fit_arenas_to(limit);
    }
    let outcome = match Cli::parse().command {
        Command::Solve(args) => solve::run(&args),
        Command::Count(args) => count::run(&args),
        Command::Random(args) => random::run(&args).map(|()| true),
        Command::System(args) => system::run(&args),
        Command::Poly(args) => poly::run(&args).map(|()| true),
        Command::Certify(args) => certify::run(&args),
        Command::Recheck(args) => recheck::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "roots", &mut script);
            output::write(None, |out| out.write_all(&script)).map(|()| true)
        }
    };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => INCOMPLETE.into(),
        Err(failure) => failure.report().into(),
    }
}
