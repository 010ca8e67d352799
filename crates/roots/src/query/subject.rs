//! What a caller hands in.

use bigfloat_series::Coefficients;
use polyformula::Equation;

use super::origin::Origin;
use crate::control::Alarm;
use crate::error::Error;
use crate::input::evaluator::{Evaluator, of_evaluator};
use crate::input::{Shared, quotient, series, written};
use crate::settings::{Job, Scale, Settings};

#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    /// In the basis of the settings.
    Coefficients(&'a dyn Coefficients),
    Equation(&'a Equation),
    Evaluator(&'a dyn Evaluator),
}

impl<'a> Subject<'a> {
    /// Does `work` on a formula. One that gains nothing by its form is its coefficients, and so is one with a tolerance.
    pub fn of_equation<T>(
        equation: &Equation,
        settings: &Settings,
        alarm: Alarm,
        work: impl FnOnce(Subject) -> Result<T, Error>,
    ) -> Result<T, Error> {
        Subject::Equation(equation).check(settings)?;
        let expand = || settings.budgeted(alarm, |budget| equation.expand_within(budget));
        let result = match (settings.uncertainty.is_some() || equation.is_plain()).then(expand) {
            Some(Ok(expansion)) => {
                work(Subject::Coefficients(&expansion.stopped_by(move || alarm.reason().is_some())))
            }
            Some(Err(error)) if settings.uncertainty.is_some() => Err(error),
            _ => work(Subject::Equation(equation)),
        };
        // A bit stream that was stopped may have been too imprecise for a table.
        match (result, alarm.reason()) {
            (Err(Error::Polynomial(_)), Some(reason)) => Err(Error::Stopped(reason)),
            (result, _) => result,
        }
    }

    /// Refuses settings that make no sense, or do not for it.
    fn check(self, settings: &Settings) -> Result<(), Error> {
        settings.check()?;
        let is_in_basis = settings.series.is_none() || matches!(self, Self::Coefficients(_));
        Error::unless(is_in_basis, "a series", "given by its coefficients")?;
        let has_terms = settings.uncertainty.is_none() || !matches!(self, Self::Evaluator(_));
        Error::unless(has_terms, "an uncertainty", "that of a list of coefficients")
    }

    /// What the limits of its job depend on. It is an error if the job is sure to need a table, and that would not fit with
    /// `extra` more bytes.
    pub fn scale(self, settings: &Settings, extra: u64) -> Result<Scale, Error> {
        self.check(settings)?;
        Ok(match self {
            Self::Coefficients(source) => {
                let scale = Scale::of(source);
                let may_tile =
                    settings.series.is_none() && (settings.is_search() || settings.sides.is_some());
                if may_tile && extra == 0 && written::few_powers(source).is_some() {
                    return Ok(scale.without_table());
                }
                settings.check_source(source, extra)?;
                scale
            }
            Self::Equation(equation) => {
                settings.check_memory(equation.preparation_bytes())?;
                Scale { degree: equation.degree(), exact: equation.is_exact(), table: None }
            }
            Self::Evaluator(evaluator) => {
                Scale { degree: evaluator.degree(), exact: false, table: None }
            }
        })
    }

    pub fn input(self, job: Job<'a>) -> Result<Shared<'a>, Error> {
        match (self, &job.settings.series) {
            (Self::Coefficients(source), None) => written::of_powers(source, job),
            (Self::Coefficients(source), Some(series)) => series::of_series(series, source, job),
            (Self::Equation(equation), _) => quotient::of_equation(equation, job),
            (Self::Evaluator(evaluator), _) => of_evaluator(evaluator, job.control),
        }
    }

    /// What a solution remembers of it. Unless `is_kept`, that is only its kind.
    #[inline]
    pub fn origin(self, settings: &Settings, is_kept: bool) -> Origin {
        let unknown = Origin::unknown(settings.series.is_some(), settings.has_tolerance());
        match self {
            Self::Coefficients(source) if is_kept => unknown.of_coefficients(source, settings),
            Self::Equation(equation) if is_kept => unknown.of_equation(equation),
            _ => unknown,
        }
    }
}
