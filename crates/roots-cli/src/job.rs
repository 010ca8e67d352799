//! What the commands share: the polynomial as it was read, and a solver with the job's limits.

use std::path::Path;

use polyfile::{Form, Input, NamedBasis, Order, ReadError, Reader};
use roots::{Coefficients, Equation, Expansion, Memory, Series, SeriesKind, Solver, Weighted};

use crate::args::{Job, Reading, Source};
use crate::failure::{Failure, counted, flag, refusal, say, warn};
use crate::tolerance::Tolerance;
use crate::watch::Watch;
use crate::{files, output, progress};

/// Coefficients and the basis that they are in, or else a formula.
#[derive(Clone)]
pub struct Given {
    /// With a formula, it is empty.
    pub written: Expansion<'static>,
    pub weights: roots::Basis,
    pub series: Option<Series>,
    pub equation: Option<Equation>,
    /// The name of the variable, if the input has one.
    pub variable: Option<String>,
    /// The column `radius`, if it was asked for.
    pub radii: Option<Vec<roots::Number>>,
}

impl Given {
    pub fn coefficients(&self) -> Weighted<&Expansion<'static>> {
        Weighted::new(&self.written, self.weights)
    }

    /// The same with a formula expanded, for a job that needs coefficients.
    pub fn expanded(self) -> Result<Self, Failure> {
        let Some(equation) = &self.equation else { return Ok(self) };
        let refused = |error| {
            Failure::Input(format!(
                "this command needs the coefficients of the formula, and {error}"
            ))
        };
        Ok(Self { written: equation.expand().map_err(refused)?, equation: None, ..self })
    }

    /// Whether it has an irrational constant.
    pub fn is_irrational(&self) -> bool {
        self.written.as_exact().is_none()
            || self.equation.as_ref().is_some_and(|equation| !equation.is_exact())
    }

    /// The degree as it is written.
    pub fn degree(&self) -> usize {
        self.equation.as_ref().map_or_else(|| self.written.terms() - 1, Equation::degree)
    }

    /// The number of leading zeros, if the true degree is this. A formula has none.
    pub fn at_infinity(&self, degree: usize) -> usize {
        self.written.terms().saturating_sub(1 + degree)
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

    /// A title for a picture.
    pub fn title(&self) -> String {
        let name =
            self.file.as_deref().filter(|path| !files::is_standard(path)).and_then(Path::file_name);
        self.expression
            .clone()
            .or(name.map(|name| name.to_string_lossy().into_owned()))
            .unwrap_or("standard input".into())
    }

    pub fn read(&self, reading: &Reading, tolerance: Option<&Tolerance>) -> Result<Given, Failure> {
        let has_radii = matches!(tolerance, Some(Tolerance::Column));
        match (self.path()?, &self.expression) {
            (Some(path), _) => reading.read_file(path, has_radii),
            (None, text) => {
                let input = reading
                    .polynomial_reader()
                    .radii(has_radii)
                    .read_expression(text.as_deref().unwrap_or_default());
                reading.accept("the expression", input, has_radii)
            }
        }
    }
}

impl Reading {
    /// Checks the options that depend on one another, and starts the threads that all the work uses. This
    /// thread is one of them.
    pub fn start(&self, many: bool) -> Result<(), Failure> {
        if self.basis.is_some() {
            self.series(None)?;
        }
        crate::threads::start(self.threads.map(usize::from), many)
    }

    pub fn memory(&self) -> Memory {
        self.max_memory.map_or_else(files::available, |bytes| Memory::default().at_most(bytes))
    }

    pub fn reader(&self) -> Reader {
        let mut reader = Reader::new().memory(self.memory());
        if let Some(basis) = &self.basis {
            reader = reader.basis(basis);
        }
        if let Some(order) = self.order {
            reader = reader.order(order.into());
        }
        if let Some(comma) = self.comma {
            reader = reader.comma(comma.into());
        }
        reader
    }

    fn polynomial_reader(&self) -> Reader {
        self.columns.into_iter().fold(self.reader().series(true).formulas(true), Reader::columns)
    }

    pub fn read_file(&self, path: &Path, has_radii: bool) -> Result<Given, Failure> {
        let (name, bytes) = (files::name(path), files::read(path, self.memory())?);
        match self.polynomial_reader().radii(has_radii).read(&bytes) {
            Err(error) if !error.is_out_of_memory() && self.reader().has_many(&bytes) => {
                let cause = error.describe(flag);
                let hint = if cause.contains("--many") {
                    ""
                } else {
                    " (if it holds many polynomials, pass --many)"
                };
                Err(Failure::Input(format!("{name}: {cause}{hint}")))
            }
            input => self.accept(&name, input, has_radii),
        }
    }

    /// The series that the options ask for, or that the input declares.
    pub fn series(&self, declared: Option<&Series>) -> Result<Option<Series>, Failure> {
        if declared.is_some()
            && self
                .basis
                .as_ref()
                .is_some_and(|basis| basis.series(None, None).is_ok_and(|series| series.is_none()))
        {
            return Err(Failure::Input(
                "the input declares the Chebyshev basis, and --basis names another".into(),
            ));
        }
        let series = self.basis.clone().unwrap_or_default().series(declared, self.domain.clone());
        series.map_err(|error| {
            Failure::Input(
                error.to_string().replace("a domain needs the basis", "--domain needs --basis"),
            )
        })
    }

    pub fn weights(&self) -> roots::Basis {
        self.basis.as_ref().map_or(roots::Basis::Monomial, NamedBasis::weights)
    }

    /// Tells the user how the input was read, and applies the basis.
    fn accept(
        &self,
        name: &str,
        input: Result<Input, ReadError>,
        has_radii: bool,
    ) -> Result<Given, Failure> {
        let input = warn_of_notes(name, input)?;
        let series = self.series(input.series())?;
        if series.is_some()
            && (input.equation().is_some()
                || input.form() == Form::Expression && input.variable().is_some())
        {
            return Err(Failure::Input(format!(
                "{name} is written in powers; a series takes a list of its coefficients"
            )));
        }
        let own = if input.is_reversed() { Order::Descending } else { Order::Ascending };
        if self.order.is_some_and(|order| Order::from(order) != own) {
            say(format_args!("warning: {name} gives its own powers, so --order has no effect"));
        }
        if !self.quiet {
            self.describe(&input, series.as_ref());
        }
        let (equation, weights) = (input.equation().cloned(), self.weights());
        let radii = has_radii.then(|| input.radii()).flatten();
        let variable = input.variable().map(str::to_owned);
        let given = Given {
            written: input.into_coefficients(),
            weights,
            series,
            equation,
            variable,
            radii,
        };
        // Weights belong to coefficients.
        if weights == roots::Basis::Monomial { Ok(given) } else { given.expanded() }
    }

    /// Shows what was read.
    fn describe(&self, input: &Input, series: Option<&Series>) {
        let terms = input.polynomial().terms();
        if let Some(order) = self.order.filter(|_| input.form().is_bare()) {
            let order = order_in_words(order.into());
            say(format_args!("read {} in {order}", counted(terms, "coefficient")));
        }
        let (basis, degree) = match (series.map(Series::kind), self.weights()) {
            (Some(SeriesKind::Chebyshev), _) => (Some("T"), input.degree()),
            (Some(SeriesKind::Bernstein), _) => (Some("B"), terms - 1),
            (Some(SeriesKind::Hermite), _) => (Some("H"), input.degree()),
            (Some(SeriesKind::HermiteE), _) => (Some("He"), input.degree()),
            (Some(SeriesKind::Laguerre), _) => (Some("L"), input.degree()),
            (Some(_), _) => (Some("P"), input.degree()),
            (None, roots::Basis::Monomial) => (None, input.degree()),
            (None, _) => (Some("b"), input.degree()),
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
    /// The solver with this job's basis and its limits on precision and memory.
    pub fn limited(&self, solver: Solver, series: Option<Series>) -> Solver {
        let solver = series.into_iter().fold(solver, Solver::series);
        let solver = self.max_precision.into_iter().fold(solver, Solver::max_precision);
        self.reading
            .max_memory
            .into_iter()
            .fold(solver.within_available_memory(), Solver::memory_limit)
    }

    /// Runs `work` with a solver that has this job's limits, stops on Ctrl-C, and shows its progress.
    pub fn run<T>(
        &self,
        watch: &Watch,
        given: &Given,
        solver: Solver,
        work: impl FnOnce(&Solver) -> Result<T, roots::Error>,
    ) -> Result<T, Failure> {
        let solver = watch.limited(self.limited(solver, given.series.clone()), given.degree());
        let (has_bar, heartbeat) = (progress::is_shown(), watch.heartbeat());
        progress::update("solving", 0, 1);
        let result = work(&solver.on_progress(move |now| {
            heartbeat();
            if has_bar {
                progress::update(now.stage(), now.done() as u64, now.total() as u64);
            }
        }));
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

/// Names the roots that the polynomial lacks because its leading coefficients are zero.
pub fn tell_of_infinity(count: usize) {
    if count > 0 {
        say(format_args!(
            "{} at infinity, since the true degree is below what was written",
            counted(count, "root")
        ));
    }
}
