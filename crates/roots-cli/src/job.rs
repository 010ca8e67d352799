//! What the commands share: the polynomial as it was read, and the options of a running job.

use std::path::Path;

use polyfile::{Form, Input, Order, ReadError};
use roots::{Coefficients, Error, Given, Options, Refusal, Series, SeriesKind, Solver};

use crate::args::{Job, Reading, Source};
use crate::failure::{Failure, counted, flag, refusal, refuse, say, warn};
use crate::watch::Watch;
use crate::{files, output, progress};

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::Input(refusal.describe(flag))
    }
}

impl Source {
    /// The file to read, or `None` for an expression.
    pub fn path(&self) -> Result<Option<&Path>, Failure> {
        files::source(
            self.file.as_deref(),
            self.expression.is_some(),
            "roots solve -p 'x^5 - x - 1'",
        )
    }

    /// The polynomial, and the name of its variable if it has one.
    pub fn read(&self, reading: &Reading) -> Result<(Given, Option<String>), Failure> {
        let Some(path) = self.path()? else {
            let text = self.expression.as_deref().unwrap_or_default();
            return reading
                .accept("the expression", reading.options().reader().read_expression(text));
        };
        reading.read_file(path)
    }
}

impl Reading {
    /// The options for the work, if those that depend on one another agree.
    pub fn checked(&self) -> Result<Options, Failure> {
        let mut options = self.options().clone();
        if options.basis.is_some() {
            options.series(None)?;
        }
        options.threads = None;
        options.base = Some(Solver::new().single_use(true));
        Ok(options)
    }

    /// Starts the threads that all the work uses. This thread is one of them.
    pub fn start_threads(&self, many: bool) -> Result<(), Failure> {
        let threads = self.options().threads;
        // Floats may finish one polynomial, so by default rayon starts them when they are first used.
        if threads.is_some() || many {
            let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
            let pool = builder.use_current_thread().build_global();
            pool.map_err(|error| Failure::Input(format!("cannot start threads: {error}")))?;
        }
        Ok(())
    }

    pub fn read_file(&self, path: &Path) -> Result<(Given, Option<String>), Failure> {
        let options = self.options();
        let name = files::name(path);
        let bytes = files::read(path, options.memory())?;
        match options.reader().read(&bytes) {
            Err(error)
                if !error.is_out_of_memory()
                    && options.matrix != Some(true)
                    && options.list_reader().has_many(&bytes) =>
            {
                let cause = error.describe(flag);
                let hint = if cause.contains("--many") {
                    ""
                } else {
                    " (if it holds many polynomials, pass --many)"
                };
                refuse(format!("{name}: {cause}{hint}"))
            }
            input => self.accept(&name, input),
        }
    }

    /// Applies the basis, and tells the user how the input was read.
    fn accept(
        &self,
        name: &str,
        input: Result<Input, ReadError>,
    ) -> Result<(Given, Option<String>), Failure> {
        let input = warn_of_notes(name, input)?;
        let own = if input.is_reversed() { Order::Descending } else { Order::Ascending };
        if input.matrix().is_none() && self.options().order.is_some_and(|order| order != own) {
            say(format_args!("warning: {name} gives its own powers, so --order has no effect"));
        }
        if !self.quiet {
            self.describe(&input, self.options().series(input.series())?.as_ref());
        }
        let variable = input.variable().map(str::to_owned);
        // While the input is read, the watch keeps the time.
        let mut options = self.options().clone();
        options.time_limit = None;
        Ok((Given::of_input(input, &options)?, variable))
    }

    /// Shows what was read.
    fn describe(&self, input: &Input, series: Option<&Series>) {
        if let Some(matrix) = input.matrix() {
            return say(format_args!(
                "read {} of {}",
                input.description(),
                counted(matrix.rows(), "row")
            ));
        }
        let terms = input.polynomial().terms();
        if let Some(order) = self.options().order.filter(|_| input.form().is_bare()) {
            let order = order_in_words(order);
            say(format_args!("read {} in {order}", counted(terms, "coefficient")));
        }
        if input
            .equation()
            .is_some_and(|equation| equation.is_analytic() || input.form() == Form::Terms)
        {
            return say(format_args!("read {}: {}", input.description(), input.sketch(None)));
        }
        let kind = series.map(Series::kind);
        let degree = if kind == Some(SeriesKind::Bernstein) { terms - 1 } else { input.degree() };
        let basis = match kind {
            Some(SeriesKind::Chebyshev) => Some("T"),
            Some(SeriesKind::Bernstein) => Some("B"),
            Some(SeriesKind::Hermite) => Some("H"),
            Some(SeriesKind::HermiteE) => Some("He"),
            Some(SeriesKind::Laguerre) => Some("L"),
            Some(_) => Some("P"),
            None if self.options().weights() == roots::Basis::Monomial => None,
            None => Some("b"),
        };
        let series = series.filter(|series| series.kind().has_interval());
        let domain = series.map(|series| series.domain().each_ref().map(roots::Number::to_f64));
        let domain = domain.map_or(String::new(), |[from, to]| format!(", on [{from}, {to}]"));
        say(format_args!(
            "read {}, of degree {degree}: {}{domain}",
            input.description(),
            input.sketch(basis)
        ));
    }
}

impl Job {
    /// Runs `work` with options that have the time that is left, stop on Ctrl-C, and show the progress.
    pub fn run<T>(
        &self,
        watch: &Watch,
        given: &Given,
        options: &Options,
        work: impl FnOnce(&Options) -> Result<T, Refusal>,
    ) -> Result<T, Failure> {
        let mut options = watch.hand_over(options, (!given.is_analytic()).then(|| given.degree()));
        let report = watch.reporter();
        let solver = options.base.unwrap_or_default();
        options.base =
            Some(solver.on_progress(move |now| report(&now.stage(), now.done(), now.total())));
        progress::update("solving", 0, 1);
        let result = work(&options);
        if let Err(Refusal::Job(Error::Stopped(_))) = result {
            watch.give_up();
        }
        watch.answered();
        progress::update("writing", 1, 1);
        if output::is_terminal(self.output.as_deref()) {
            progress::clear();
        }
        Ok(result?)
    }
}

/// The order of bare lists, in words.
pub fn order_in_words(order: Order) -> &'static str {
    match order {
        Order::Descending => "descending order, the highest power first",
        _ => "ascending order, the constant term first",
    }
}

/// Prints what the reader has to say about an input, or turns its error into a failure.
pub fn warn_of_notes(name: &str, input: Result<Input, ReadError>) -> Result<Input, Failure> {
    let input = input.map_err(|error| refusal(name, &error))?;
    warn(name, input.notes());
    Ok(input)
}

/// What to say of the roots whose sides rounding may decide, if there are any.
pub fn of_marginal(count: usize) -> Option<String> {
    (count > 0).then(|| {
        format!(
            "{}: rounding the input by half an ulp could move {} across the curve",
            counted(count, "marginal root"),
            if count == 1 { "it" } else { "them" }
        )
    })
}

/// Names the roots that the polynomial lacks because its leading coefficients are zero.
pub fn tell_of_infinity(count: usize) {
    if count > 0 {
        say(format_args!(
            "{} at infinity, since the true degree is below what was written",
            counted(count, "root")
        ));
    }
}
