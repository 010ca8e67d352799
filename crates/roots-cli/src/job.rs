//! What `solve` and `certify` share: reading the polynomial, limits, Ctrl-C and progress.

use std::io::IsTerminal;
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use polyfile::{Input, ReadError, Reader};
use roots::{Cancel, Coefficients, Polynomial, Solver, Weighted};

use crate::args::{Job, Order};
use crate::failure::{Failure, counted, say};
use crate::files;

/// A shorter run shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(700);

/// The bytes that this process can still take, if the system says.
pub fn available_memory() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    let in_group = system
        .cgroup_limits()
        .map_or(u64::MAX, |limits| limits.total_memory.saturating_sub(limits.rss));
    Some(system.available_memory().min(in_group)).filter(|&bytes| bytes > 0)
}

impl Job {
    /// Starts the threads that reading, solving and writing all use.
    pub fn start_threads(&self) -> Result<(), Failure> {
        let Some(threads) = self.threads else { return Ok(()) };
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(|error| Failure::Input(format!("cannot start threads: {error}")))
    }

    pub fn reader(&self) -> Reader {
        let reader = Reader::new().order(self.order.map(Into::into).unwrap_or_default());
        self.comma.map_or(reader, |comma| reader.comma(comma.into()))
    }

    pub fn read_file(&self, path: &Path) -> Result<Weighted<Polynomial>, Failure> {
        self.accept(&files::name(path), self.reader().read(&files::read(path)?))
    }

    /// Tells the user how the input was read, and applies the basis.
    pub fn accept(
        &self,
        name: &str,
        input: Result<Input, ReadError>,
    ) -> Result<Weighted<Polynomial>, Failure> {
        let input = warn_of_notes(name, input)?;
        if !input.form().is_bare() && self.order.is_some() {
            say(format_args!("warning: {name} gives its own powers, so --order has no effect"));
        } else if input.form().is_bare() && !self.quiet {
            let order = match self.order {
                Some(Order::Descending) => "descending order, the highest power first",
                Some(Order::Ascending) => "ascending order, the constant term first",
                None => {
                    "ascending order, the constant term first (for a list from numpy.roots or MATLAB, pass --order descending)"
                }
            };
            say(format_args!(
                "read {} in {order}",
                counted(input.polynomial().terms(), "coefficient")
            ));
        }
        Ok(Weighted::new(input.into_polynomial(), self.basis.into()))
    }

    /// Runs `work` with a solver that has this job's limits, stops on Ctrl-C, and shows its progress.
    pub fn run<T>(
        &self,
        degree: usize,
        mut solver: Solver,
        work: impl FnOnce(&Solver) -> Result<T, roots::Error>,
    ) -> Result<T, Failure> {
        if let Some(bits) = self.max_precision {
            solver = solver.max_precision(bits);
        }
        if let Some(limit) = self.time_limit {
            solver = solver.time_limit(limit);
        }
        let large = solver.memory_estimate(degree, false) > 1 << 28;
        if let Some(bytes) = self.max_memory.or_else(|| large.then(available_memory)?) {
            solver = solver.memory_limit(bytes);
        }
        let cancel = Cancel::new();
        solver = solver.cancel_with(cancel.clone());
        // A second Ctrl-C ends the program at once. Without a handler, so does the first.
        _ = ctrlc::set_handler(move || {
            if cancel.is_cancelled() { std::process::exit(130) } else { cancel.cancel() }
        });

        let bar = (!self.quiet && std::io::stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template("{msg:12} {wide_bar} {percent:>3}% {elapsed}");
            ProgressBar::no_length()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        });
        if let Some(bar) = bar.clone() {
            let started = Instant::now();
            solver = solver.on_progress(move |progress| {
                if started.elapsed() > PATIENCE {
                    bar.set_length(progress.total() as u64);
                    bar.set_position(progress.done() as u64);
                    bar.set_message(progress.stage().to_string());
                }
            });
        }
        let result = work(&solver);
        bar.inspect(ProgressBar::finish_and_clear);
        Ok(result?)
    }
}

/// Prints what the reader has to say about an input, or turns its error into a failure.
pub fn warn_of_notes(name: &str, input: Result<Input, ReadError>) -> Result<Input, Failure> {
    let input = input.map_err(|error| Failure::Input(format!("{name}: {error}")))?;
    input.notes().iter().for_each(|note| say(format_args!("warning: {name}: {note}")));
    Ok(input)
}
