//! Running the `roots` program and its peers.

use std::f64::consts::LOG2_10;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use roots::IBig;
use tempfile::TempDir;
use wait_timeout::ChildExt;

use crate::measure::{fastest, peak_memory};
use crate::table::{figure, time};

/// The threads that every program gets.
pub const THREADS: usize = 2;

const MSOLVE_LIMIT: Duration = Duration::from_secs(40);
/// With this variable set, this executable is the `roots` program, so that one build serves for both.
pub const AS_ROOTS: &str = "XTASK_AS_ROOTS";

pub struct Programs {
    roots: PathBuf,
    /// Where the results go.
    pub output: PathBuf,
    scratch: TempDir,
    pub timeout: Duration,
}

/// A run that succeeded.
#[derive(Clone, Copy)]
pub struct Run {
    pub seconds: f64,
    pub memory: Option<f64>,
}

/// How a peer did.
#[derive(Clone, Copy)]
pub enum Peer {
    Absent,
    Failed,
    /// It was stopped after this many seconds.
    TimedOut(f64),
    Took(f64),
}

impl Peer {
    /// The time for each of so many.
    pub fn each(self, count: usize) -> Self {
        if let Self::Took(seconds) = self { Self::Took(seconds / count as f64) } else { self }
    }

    /// Two cells of a table: its time, and that over ours.
    pub fn against(self, ours: f64) -> String {
        match self {
            Self::Absent => "– | –".into(),
            Self::Failed => "failed | –".into(),
            Self::TimedOut(limit) => format!("> {} | > {}", time(limit), figure(limit / ours)),
            Self::Took(seconds) => format!("{} | {}", time(seconds), figure(seconds / ours)),
        }
    }
}

/// Runs a command to its end or the limit, and watches its memory.
fn watch(command: &mut Command, limit: Duration) -> Result<Run, Peer> {
    let started = Instant::now();
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::null()).spawn().map_err(|_| Peer::Absent)?;
    let mut memory = None;
    while started.elapsed() < limit {
        match child.wait_timeout(Duration::from_millis(10)).map_err(|_| Peer::Failed)? {
            Some(status) if status.success() => {
                return Ok(Run { seconds: started.elapsed().as_secs_f64(), memory });
            }
            Some(_) => return Err(Peer::Failed),
            None => memory = peak_memory(child.id()).or(memory),
        }
    }
    child.kill().and_then(|()| child.wait()).map_err(|_| Peer::Failed)?;
    Err(Peer::TimedOut(limit.as_secs_f64()))
}

/// Runs a command that prints its own time in seconds.
fn self_timed(command: &mut Command) -> Peer {
    let text = command.output().map(|output| output.stdout).unwrap_or_default();
    String::from_utf8_lossy(&text).trim().parse().map_or(Peer::Absent, Peer::Took)
}

impl Programs {
    pub fn prepare(timeout: Duration) -> Result<Self> {
        let roots = std::env::current_exe()?;
        let target = roots.ancestors().nth(2).context("this program is not in a target folder")?;
        let output = target.join("bench");
        std::fs::create_dir_all(&output)?;
        Ok(Self { roots, scratch: TempDir::new_in(&output)?, output, timeout })
    }

    /// The path of a scratch file.
    pub fn file(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// The file with what the last run of `roots` said.
    pub fn messages(&self) -> PathBuf {
        self.file("messages.txt")
    }

    /// One run of `roots` with these words and then these files, the last of them after `-o`.
    pub fn roots_once(&self, words: &str, inputs: &[&Path], output: &str) -> Result<Run> {
        // Replacing a long file takes the file system tens of milliseconds.
        _ = fs::remove_file(self.file(output));
        let mut command = Command::new(&self.roots);
        command
            .env(AS_ROOTS, "1")
            .args(words.split(' '))
            .args(inputs)
            .arg("-o")
            .arg(self.file(output));
        if !words.starts_with("random") {
            command.arg("--quiet").env("RAYON_NUM_THREADS", THREADS.to_string());
        }
        // Its warnings would be repeated for each run, so they show only if it fails.
        let log = self.messages();
        watch(command.stderr(fs::File::create(&log)?), Duration::MAX).ok().with_context(|| {
            format!(
                "`roots {words}` failed on {inputs:?}\n{}",
                fs::read_to_string(&log).unwrap_or_default()
            )
        })
    }

    /// The fastest of several such runs.
    pub fn roots(&self, words: &str, inputs: &[&Path], output: &str) -> Result<Run> {
        let mut seconds = f64::INFINITY;
        let (_, run) = fastest(|| {
            self.roots_once(words, inputs, output).inspect(|run| seconds = seconds.min(run.seconds))
        });
        Ok(Run { seconds, ..run? })
    }

    /// The faster of MPSolve's two algorithms.
    pub fn mpsolve(&self, goal: &str, file: &Path) -> Peer {
        let run = |algorithm: &str, limit: Duration| {
            let mut command = Command::new("mpsolve");
            command
                .args(goal.split(' '))
                .args([algorithm, &format!("-j{THREADS}")])
                .arg(file)
                .stderr(Stdio::null());
            watch(&mut command, limit).map_or_else(|outcome| outcome, |run| Peer::Took(run.seconds))
        };
        match run("-as", self.timeout) {
            Peer::Took(first) => match run("-au", Duration::from_secs_f64(first)) {
                Peer::Took(second) => Peer::Took(first.min(second)),
                _ => Peer::Took(first),
            },
            first => match run("-au", self.timeout) {
                Peer::Failed => first,
                second => second,
            },
        }
    }

    /// The real solutions of a system, by msolve on one thread.
    pub fn msolve(&self, file: &Path) -> Peer {
        let mut command = Command::new("msolve");
        command.arg("-f").arg(file).stderr(Stdio::null());
        watch(&mut command, MSOLVE_LIMIT)
            .map_or_else(|outcome| outcome, |run| Peer::Took(run.seconds))
    }

    /// A statement on the array `p` of an `.npy` file, timed by Python itself, on one thread. It is the least
    /// of so many runs.
    pub fn python(&self, file: &Path, setup: &str, statement: &str, runs: usize) -> Peer {
        let program = "import sys, timeit, numpy\n\
            p = numpy.load(sys.argv[1]); exec(sys.argv[2])\n\
            timer = timeit.Timer(sys.argv[3], globals=globals()); first = timer.timeit(1)\n\
            print(min([first] + timer.repeat(int(sys.argv[4]) - 1 if first < 5 else 0, 1)))";
        let mut command = Command::new("python3");
        command
            .args(["-c", program])
            .arg(file)
            .args([setup, statement, &runs.to_string()])
            .env("OMP_NUM_THREADS", "1");
        self_timed(&mut command)
    }

    /// Statements of PARI/GP, timed by its own clock of milliseconds. They are repeated for a fifth of a second.
    pub fn pari(&self, setup: &str, statements: &str) -> Result<Peer> {
        let file = self.file("job.gp");
        let timed = format!(
            "runs = 0; start = getabstime(); until(getabstime() > start + 200, {statements}; runs++)"
        );
        let report = "printf(\"%.6f\", (getabstime() - start)/1000./runs); quit";
        fs::write(&file, format!("{setup};\n{timed}; {report}\n"))?;
        let mut command = Command::new("gp");
        command.args(["-q", "-f", "-s", "1G", "-D", "nbthreads=1"]).arg(file).stdin(Stdio::null());
        Ok(self_timed(&mut command))
    }

    /// FLINT's proved roots of a square-free polynomial, through python-flint. It is the least of three runs.
    pub fn flint(&self, coefficients: &[IBig], is_real: bool, digits: usize) -> Result<Peer> {
        let file = self.file("flint.txt");
        let bits = (digits as f64 * LOG2_10).ceil();
        fs::write(&file, coefficients.iter().map(|a| format!("{a}\n")).collect::<String>())?;
        let mut command = Command::new("python3");
        command.args(["-c", include_str!("flint.py")]).arg(file);
        Ok(self_timed(command.args([if is_real { "real" } else { "all" }, &bits.to_string()])))
    }
}
