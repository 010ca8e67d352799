//! Every option that has a name, in one table.

use std::time::Duration;

use bigfloat_series::exact::Stop;
use numeric_runtime::{Instant, environment, share};
use polyfile::{Columns, Comma, Input, NamedBasis, Order, ReadError, Reader};

use super::refusal::Refusal;
use super::values::{self, Tolerance};
use crate::control::Alarm;
use crate::{
    Basis, Budget, Cancel, Curve, Error, FormulaError, Memory, Method, Number, Region, Series,
    SeriesKind, Solver,
};

/// Each entry is a name, a field, the function that reads its text, and any method of `Solver` that takes its value.
macro_rules! options {
    ($($(#[$doc:meta])* $name:literal $field:ident: $type:ty = $parse:ident $(=> $apply:ident)?;)*) => {
        /// The options of a job, which can be [set](Self::set) by the names that the program gives them. One that is `None`
        /// has its default.
        ///
        /// ```
        /// use roots::{Given, Options};
        ///
        /// let mut options = Options::default();
        /// options.set("region", "interval:0,inf")?;
        /// options.digits = Some(30);
        /// let solution = Given::parse("x^2 = 2", &options)?.solve(&options)?;
        /// assert!(solution.roots()[0].to_string().starts_with("1.41421356237309504880168872420"));
        /// # Ok::<(), roots::Refusal>(())
        /// ```
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        pub struct Options {
            $($(#[$doc])* pub $field: Option<$type>,)*
            /// A token that stops the job.
            pub cancel: Option<Cancel>,
            /// The solver that these options are added to, for what has no name, such as a report of progress.
            pub base: Option<Solver>,
        }

        impl Options {
    /// The most bytes that may be read [in a moment](Self::in_a_moment).
    pub const BRIEF: usize = 4096;

            /// The names of all the options.
            pub const NAMES: &[&str] = &[$($name),*];

            /// Sets an option from text. A value that is refused changes nothing.
            pub fn set(&mut self, name: &str, text: &str) -> Result<(), Refusal> {
                match name {
                    $($name => {
                        let refused = |cause| {
                            Refusal::Value { option: $name, value: format!("{text:.40}"), cause }
                        };
                        let value: $type = values::$parse(text.trim()).map_err(refused)?;
                        $(
                            let checked = Solver::new().$apply(Clone::clone(&value)).check_options();
                            checked.map_err(|error| refused(error.to_string()))?;
                        )?
                        self.$field = Some(value);
                    })*
                    _ => return Err(Refusal::Unknown(name.into())),
                }
                Ok(())
            }

            /// The names of the options that are set.
            pub fn names(&self) -> impl Iterator<Item = &'static str> {
                [$(self.$field.as_ref().map(|_| $name)),*].into_iter().flatten()
            }

            /// Adds the options that a solver takes as they are.
            fn added_to(&self, mut solver: Solver) -> Solver {
                $($(if let Some(value) = &self.$field {
                    solver = solver.$apply(Clone::clone(value));
                })?)*
                solver
            }
        }
    };
}

options! {
    /// See [`Solver::digits`].
    "digits" digits: usize = whole => digits;
    /// See [`Solver::real_only`]. Text is `true` or `false`.
    "real" real: bool = switch => real_only;
    /// See [`Solver::region`].
    "region" region: Region = parsed => region;
    /// See [`Solver::clusters`].
    "clusters" clusters: bool = switch => clusters;
    /// See [`Solver::uncertainty`].
    "uncertainty" uncertainty: Tolerance = tolerance;
    /// See [`Solver::sides`].
    "sides" sides: Curve = parsed => sides;
    /// See [`Solver::method`].
    "method" method: Method = method => method;
    /// See [`Solver::kappa`].
    "kappa" kappa: f64 = parsed => kappa;
    /// What the coefficients multiply.
    "basis" basis: NamedBasis = parsed;
    /// The interval of a series. Text is `A,B`.
    "domain" domain: [Number; 2] = ends;
    /// Whether a text or a file holds a matrix, whose eigenvalues are wanted.
    "matrix" matrix: bool = switch;
    /// Whether the poles of a quotient are wanted, in the place of its zeros.
    "poles" poles: bool = switch;
    /// See [`Solver::float_bits`].
    "float-bits" float_bits: usize = whole => float_bits;
    /// The order of a bare list in a text.
    "order" order: Order = order;
    /// What the comma in `1,5` is, if a text does not show it.
    "comma" comma: Comma = comma;
    /// Names for the columns of a table.
    "columns" columns: Columns = parsed;
    /// See [`Solver::threads`].
    "threads" threads: usize = whole => threads;
    /// See [`Solver::max_precision`].
    "max-precision" max_precision: usize = whole => max_precision;
    /// See [`Solver::memory_limit`]. Text is in GiB, and the default is what is available.
    "max-memory" max_memory: u64 = gibibytes => memory_limit;
    /// See [`Solver::time_limit`]. Text is in seconds.
    "time-limit" time_limit: Duration = seconds => time_limit;
}

impl Options {
    /// A solver for coefficients in the basis of these options, such as the rows of a batch. The caller gives them their
    /// [weights](Self::weights).
    pub fn solver(&self) -> Result<Solver, Refusal> {
        self.check_for_list()?;
        if self.poles == Some(true) {
            return Err(Refusal::NotForLists("poles"));
        }
        self.solver_in(self.series(None)?, self.weights(), self.uncertainty.as_ref())
    }

    /// Refuses to take coefficients for a matrix.
    pub(super) fn check_for_list(&self) -> Result<(), Refusal> {
        if self.matrix == Some(true) { Err(Refusal::NotForLists("matrix")) } else { Ok(()) }
    }

    /// The digits that are asked for, which are 12 by default.
    pub fn digits(&self) -> usize {
        self.digits.unwrap_or(12)
    }

    /// The weights that the basis gives the powers.
    pub fn weights(&self) -> Basis {
        self.basis.as_ref().map_or(Basis::Monomial, NamedBasis::weights)
    }

    /// The memory that a job may take.
    pub fn memory(&self) -> Memory {
        match self.max_memory {
            Some(bytes) => Memory::default().at_most(bytes),
            None => Memory::default().within(crate::available_memory),
        }
    }

    /// A reader for lists of numbers, answers and batches.
    pub fn list_reader(&self) -> Reader {
        let mut reader = Reader::new().memory(self.memory()).poles(self.poles == Some(true));
        if let Some(basis) = &self.basis {
            reader = reader.basis(basis);
        }
        if let Some(order) = self.order {
            reader = reader.order(order);
        }
        if let Some(comma) = self.comma {
            reader = reader.comma(comma);
        }
        reader
    }

    /// A reader for one polynomial, whose input is for [`Given::of_input`](crate::Given::of_input).
    pub fn reader(&self) -> Reader {
        let has_radii = matches!(self.uncertainty, Some(Tolerance::Column));
        let reader = self
            .list_reader()
            .series(true)
            .formulas(true)
            .radii(has_radii)
            .matrix(self.matrix == Some(true));
        self.columns.map_or(reader, |columns| reader.columns(columns))
    }

    /// What that reader makes of a file's bytes, within the time limit and until the token is cancelled.
    pub fn read(&self, bytes: &[u8]) -> Result<Input, Refusal> {
        self.until_stopped(|stop| self.reader().read_until(bytes, stop))
    }

    /// The same for a typed expression.
    pub fn read_expression(&self, text: &str) -> Result<Input, Refusal> {
        self.until_stopped(|stop| self.reader().read_expression_until(text, stop))
    }

    /// Tries to `read` so many bytes on the calling thread, with options that stop all but slight work. `None` if they are many, or
    /// if it fails. No clock decides that.
    pub fn in_a_moment<T, E>(
        &self,
        bytes: usize,
        read: impl FnOnce(&Self) -> Result<T, E>,
    ) -> Option<T> {
        if bytes > Self::BRIEF {
            return None;
        }
        let max_memory = Some(self.max_memory.unwrap_or(u64::MAX).min(1 << 20));
        let hurried = Self { time_limit: Some(Duration::ZERO), max_memory, ..self.clone() };
        share::alone(|| environment::standard(|| read(&hurried))).ok()
    }

    fn until_stopped(
        &self,
        read: impl FnOnce(Stop) -> Result<Input, ReadError>,
    ) -> Result<Input, Refusal> {
        let alarm = Alarm::new(self.time_limit, self.cancel.as_ref());
        read(&|| alarm.reason().is_some()).map_err(|error| match alarm.reason() {
            Some(reason) if error.is_stopped() => Error::Stopped(reason).into(),
            _ => error.into(),
        })
    }

    /// The same options with the time that is left, for a later part of a call that `started` then.
    pub fn since(&self, started: Instant) -> Self {
        let time_limit = self.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
        Self { time_limit, ..self.clone() }
    }

    /// The series that they name, or that an input has `declared`, on their domain.
    pub fn series(&self, declared: Option<&Series>) -> Result<Option<Series>, Refusal> {
        let named = self.basis.as_ref().map(|basis| basis.series(None, None)).transpose()?;
        let series = match (named, declared) {
            (None, _) => declared.cloned(),
            (Some(named), None) => named,
            (Some(Some(named)), Some(own)) if named.kind() == own.kind() => Some(own.clone()),
            _ => return Err(Refusal::OtherBasis),
        };
        let Some([from, to]) = self.domain.clone() else { return Ok(series) };
        let series = series.filter(|series| series.kind().has_interval()).ok_or(Refusal::Domain)?;
        let value = format!("{},{}", from.to_f64(), to.to_f64());
        match series.on(from, to) {
            Ok(series) => Ok(Some(series)),
            Err(error) => Err(Refusal::Value { option: "domain", value, cause: error.to_string() }),
        }
    }

    /// Does work on a formula within their limits.
    pub(super) fn budgeted<T>(
        &self,
        work: impl FnOnce(Budget) -> Result<T, FormulaError>,
    ) -> Result<T, Refusal> {
        let settings = self.solver_in(None, Basis::Monomial, None)?.settings;
        Ok(settings.budgeted(settings.limits.start(), work)?)
    }

    /// A solver for coefficients of this basis and tolerance.
    pub(super) fn solver_in(
        &self,
        series: Option<Series>,
        weights: Basis,
        tolerance: Option<&Tolerance>,
    ) -> Result<Solver, Refusal> {
        let mut solver =
            self.added_to(self.base.clone().unwrap_or_default().within_available_memory());
        if self.region.is_some() {
            solver = solver.count_in_region(true);
        }
        if let Some(token) = &self.cancel {
            solver = solver.cancel_with(token.clone());
        }
        if let Some(tolerance) = tolerance {
            if let Some(basis) = other_basis(series.as_ref(), weights) {
                return Err(Refusal::UncertainBasis(basis));
            }
            let Tolerance::Stated(uncertainty) = tolerance else { return Err(Refusal::NoRadii) };
            solver = solver.uncertainty(uncertainty.clone());
        }
        if let Some(series) = series {
            solver = solver.series(series);
        }
        Ok(solver)
    }
}

/// The name of a basis, unless it is that of the plain powers.
fn other_basis(series: Option<&Series>, weights: Basis) -> Option<String> {
    match (series.map(Series::kind), weights) {
        (None, Basis::Monomial) => None,
        (None, weights) => Some(format!("{weights:?}").to_lowercase()),
        (Some(SeriesKind::HermiteE), _) => Some("hermite-e".into()),
        (Some(kind), _) => Some(format!("{kind:?}").to_lowercase()),
    }
}
