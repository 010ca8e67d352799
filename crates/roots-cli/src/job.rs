//! What `solve` and `certify` share: reading the polynomial, limits, Ctrl-C and progress.

use std::io::IsTerminal;
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use polyfile::{Input, ReadError, Reader};
use roots::{Coefficients, Polynomial, Solver, Weighted};

use crate::args::{Job, Order};
use crate::failure::{Failure, counted, say};
use crate::watch::Watch;
use crate::{files, memory};

/// A shorter run shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(700);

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

    pub fn polynomial_reader(&self) -> Reader {
        self.columns.into_iter().fold(self.reader(), Reader::columns)
    }

    pub fn read_file(&self, path: &Path) -> Result<Weighted<Polynomial>, Failure> {
        self.accept(&files::name(path), self.polynomial_reader().read(&files::read(path)?))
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
        }
        if !self.quiet {
            self.describe(&input);
        }
        Ok(Weighted::new(input.into_polynomial(), self.basis.into()))
    }

    /// Shows what was read.
    fn describe(&self, input: &Input) {
        let (terms, degree) = (input.polynomial().terms(), input.degree());
        if input.form().is_bare() {
            let order = match self.order {
                Some(Order::Descending) => "descending order, the highest power first",
                Some(Order::Ascending) => "ascending order, the constant term first",
                None => {
                    "ascending order, the constant term first (for a list from numpy.roots or MATLAB, pass --order descending)"
                }
            };
            say(format_args!("read {} in {order}", counted(terms, "coefficient")));
        }
        say(format_args!(
            "read {}, of degree {degree}: {}",
            input.description(),
            input.sketch(None)
        ));
    }

    /// Runs `work` with a solver that has this job's limits, stops on Ctrl-C, and shows its progress.
    pub fn run<T>(
        &self,
        watch: &Watch,
        degree: usize,
        solver: Solver,
        work: impl FnOnce(&Solver) -> Result<T, roots::Error>,
    ) -> Result<T, Failure> {
        let mut solver = watch.limited(solver, degree);
        if let Some(bits) = self.max_precision {
            solver = solver.max_precision(bits);
        }
        let large = solver.memory_estimate(degree, false) > 1 << 25;
        if let Some(bytes) = self.max_memory.or_else(|| large.then(memory::available)?) {
            solver = solver.memory_limit(bytes);
        }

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
        watch.answered();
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
