//! The program as scripts see it: its output, its messages and its exit codes.

mod applications;
mod formulas;
mod limits;
mod many;
mod measured;
#[cfg(unix)]
mod output;
mod problems;
mod reading;
mod recheck;
mod solve;
mod stored;
mod system;

use std::fs;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// A scratch folder to run the program in.
struct Shell(TempDir);

struct Outcome {
    code: i32,
    out: String,
    err: String,
}

impl Shell {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// Starts the program. Spaces separate its arguments.
    fn start(&self, line: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_roots"));
        command
            .args(line.split(' '))
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command.spawn().unwrap()
    }

    fn finish(child: Child) -> Outcome {
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Outcome { code: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    fn run(&self, line: &str, code: i32) -> Outcome {
        let outcome = Self::finish(self.start(line));
        assert_eq!(outcome.code, code, "roots {line}: {}", outcome.err);
        outcome
    }

    /// Runs a line of `sh`, in which `$ROOTS` is the program.
    #[cfg(unix)]
    fn sh(&self, line: &str) -> Outcome {
        let mut command = Command::new("sh");
        command
            .args(["-c", line])
            .env("ROOTS", env!("CARGO_BIN_EXE_roots"))
            .current_dir(self.0.path());
        Self::finish(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }
}

/// The first cell of each row after the header.
fn first_cells(csv: &str) -> Vec<&str> {
    csv.lines().skip(1).filter_map(|line| line.split(',').next()).collect()
}
